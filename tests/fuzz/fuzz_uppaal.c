/* UPPAAL's declarations and labels. The input's parts, between '@', fill the texts of one model;
 * or the input is a whole file. */
#include "timed.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const frame[] = {
        "<nta><declaration>",
        "</declaration><template><name>T</name><parameter>",
        "</parameter><declaration>",
        "</declaration><location id='a'><name>s</name><label kind='invariant'>",
        ("</label></location><location id='b'><name>t</name></location><init ref='a'/>"
         "<transition><source ref='a'/><target ref='b'/><label kind='select'>"),
        "</label><label kind='guard'>",
        "</label><label kind='synchronisation'>",
        "</label><label kind='assignment'>",
        ("</label></transition><transition><source ref='b'/><target ref='a'/></transition>"
         "</template><system>"),
        "</system><queries><query><formula>"};
    const char *at = (const char *)data, *end = at + size;
    if (size && *at == '<') {
        fuzz_timed(at, size, NULL);
        return 0;
    }
    text model = {0};
    for (size_t i = 0; i < sizeof frame / sizeof *frame; i++) {
        text_format(&model, "%s<![CDATA[", frame[i]);
        for (; at < end && *at != '@'; at++)
            text_char(&model, *at);
        at += at < end;
        text_add(&model, "]]>");
    }
    text_add(&model, "</formula></query></queries></nta>");
    fuzz_timed(model.at, model.length, NULL);
    text_free(&model);
    return 0;
}
