/* The model reader. What it accepts must be exported, and read back. */
#include "model/export.h"
#include "model/read.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void export_all(const automaton *a) {
    text out = {0};
    export_xml(&out, a);
    automaton *again = model_parse(a->ctx, "export", out.at, out.length);
    if (!again || again->states.count != a->states.count)
        abort();
    automaton_free(again);
    export_dot(&out, a);
    export_horn(&out, a);
    text_free(&out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    context *ctx = context_new();
    automaton *a = model_parse(ctx, "model", (const char *)data, size);
    if (!a != stopped(ctx))
        abort();
    if (a)
        export_all(a);
    automaton_free(a);
    context_free(ctx);
    return 0;
}
