/* From text as people save it to UTF-8 with LF. */
#include "base/utf8.h"
#include "io/file.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

typedef struct signature {
    const char *encoding;
    const char *mark; /* the byte-order mark */
    size_t unit;      /* bytes in the mark, and in an ASCII character */
    size_t ascii_at;  /* which of them is not zero */
} signature;

static const signature wide_encodings[] = {{"UTF-32LE", "\xff\xfe\0\0", 4, 0},
                                           {"UTF-32BE", "\0\0\xfe\xff", 4, 3},
                                           {"UTF-16LE", "\xff\xfe", 2, 0},
                                           {"UTF-16BE", "\xfe\xff", 2, 1}};

static bool starts_with(const text *t, const char *bytes, size_t size) {
    return t->length >= size && memcmp(t->at, bytes, size) == 0;
}

/* Without a mark, the zero bytes of the leading ASCII characters give the encoding away. */
static bool looks_like(const text *t, const signature *s) {
    size_t units = t->length / s->unit < 64 ? t->length / s->unit : 64, ascii = 0;
    for (size_t i = 0; i < units; i++) {
        bool fits = true;
        for (size_t k = 0; k < s->unit; k++)
            fits = fits && (t->at[i * s->unit + k] != 0) == (k == s->ascii_at);
        ascii += fits;
    }
    return 2 * ascii > units;
}

static const char *wide_encoding(const text *t) {
    size_t count = sizeof wide_encodings / sizeof *wide_encodings;
    for (size_t i = 0; i < count; i++)
        if (starts_with(t, wide_encodings[i].mark, wide_encodings[i].unit))
            return wide_encodings[i].encoding;
    for (size_t i = 0; i < count; i++)
        if (looks_like(t, &wide_encodings[i]))
            return wide_encodings[i].encoding;
    return NULL;
}

static place place_of(const char *name, const text *t, size_t offset) {
    place where = {name, 1, 1};
    for (size_t i = 0; i < offset; i++) {
        char c = t->at[i];
        if (c == '\n' || (c == '\r' && t->at[i + 1] != '\n'))
            where = (place){name, where.line + 1, 1};
        else
            where.column += (c & 0xc0) != 0x80;
    }
    return where;
}

static bool convert(context *ctx, const char *name, text *content, const char *encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return fail(ctx, (place){name, 1, 0}, "the encoding %s is unknown; save the file as UTF-8",
                    encoding);
    text result = {0};
    char *next = content->at;
    size_t left = content->length;
    bool broken = false;
    while (left > 0 && !broken && !stopped(ctx)) {
        char buffer[16384], *end = buffer;
        size_t room = sizeof buffer;
        broken = iconv(converter, &next, &left, &end, &room) == (size_t)-1 && errno != E2BIG;
        text_bytes(&result, buffer, (size_t)(end - buffer));
    }
    (void)iconv_close(converter);
    if (broken)
        fail(ctx, place_of(name, &result, result.length),
             "the bytes here are not valid %s; save the file as UTF-8", encoding);
    text_free(content);
    *content = result;
    return left == 0;
}

typedef struct byte_survey {
    size_t good, bad; /* beyond ASCII: UTF-8 characters, and bytes that are none */
    size_t first_bad;
} byte_survey;

static bool ascii_block(const unsigned char *s) {
    uint64_t words[4];
    memcpy(words, s, sizeof words);
    return !((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080U);
}

static byte_survey survey_utf8(const text *t) {
    const unsigned char *s = (const unsigned char *)t->at;
    byte_survey found = {0};
    for (size_t i = 0; i < t->length;) {
        while (t->length - i > 32 && ascii_block(s + i))
            i += 32;
        size_t length = utf8_length(t->at + i);
        found.good += length > 1;
        if (length == 0 && found.bad++ == 0)
            found.first_bad = i;
        i += length ? length : 1;
    }
    return found;
}

static bool decode_narrow(context *ctx, const char *name, text *content, const char *declared) {
    byte_survey found = survey_utf8(content);
    if (found.bad == 0)
        return true;
    bool marked = starts_with(content, "\xef\xbb\xbf", 3);
    if (declared && !marked)
        return convert(ctx, name, content, declared);
    /* Windows-1252 spells a UTF-8 character only by rare accident. */
    if (marked || 10 * found.good > found.bad)
        return fail(ctx, place_of(name, content, found.first_bad),
                    "the file is UTF-8 elsewhere, but the byte 0x%02X here is not; retype this "
                    "character and save the file as UTF-8",
                    (unsigned char)content->at[found.first_bad]);
    return convert(ctx, name, content, "Windows-1252");
}

static bool refuse_zero_bytes(context *ctx, const char *name, const text *t) {
    const char *zero = memchr(t->at, 0, t->length);
    return !zero || fail(ctx, place_of(name, t, (size_t)(zero - t->at)),
                         "a zero byte: this is not a text file; save it as plain text in UTF-8");
}

static void drop_marks(text *t) {
    size_t skip = 0;
    while (t->length - skip >= 3 && memcmp(t->at + skip, "\xef\xbb\xbf", 3) == 0)
        skip += 3;
    t->length -= skip;
    if (skip)
        memmove(t->at, t->at + skip, t->length + 1);
}

static void unify_line_ends(text *t) {
    char *to = memchr(t->at, '\r', t->length);
    if (!to)
        return;
    for (const char *from = to, *end = t->at + t->length; from < end; from++) {
        if (*from != '\r')
            *to++ = *from;
        else if (from[1] != '\n')
            *to++ = '\n';
    }
    *to = '\0';
    t->length = (size_t)(to - t->at);
}

bool file_decode_declared(context *ctx, const char *name, text *content, const char *declared) {
    if (content->length == 0)
        return true;
    const char *wide = wide_encoding(content);
    bool decoded =
        wide ? convert(ctx, name, content, wide) && refuse_zero_bytes(ctx, name, content)
             : refuse_zero_bytes(ctx, name, content) && decode_narrow(ctx, name, content, declared);
    if (decoded && content->length > 0) {
        drop_marks(content);
        unify_line_ends(content);
    }
    return decoded;
}

bool file_decode(context *ctx, const char *name, text *content) {
    return file_decode_declared(ctx, name, content, NULL);
}
