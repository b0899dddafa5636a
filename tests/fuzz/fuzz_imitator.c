/* IMITATOR's models. What follows a '@' is the property. */
#include "timed.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const uint8_t *mark = size ? memchr(data, '@', size) : NULL;
    size_t length = mark ? (size_t)(mark - data) : size;
    text query = {0};
    if (mark)
        text_bytes(&query, (const char *)mark + 1, size - length - 1);
    fuzz_timed((const char *)data, length, mark ? text_string(&query) : "EF(accepting)");
    text_free(&query);
    return 0;
}
