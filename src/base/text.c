#include "base/text.h"

#include "base/utf8.h"
#include "base/vector.h"

#include <string.h>

/* Room for `more` bytes and a terminator. */
static char *room(text *t, size_t more) {
    if (!t->at || t->length + more + 1 > t->capacity)
        t->at = vector_grow(t->at, &t->capacity, t->length + more + 32, 1);
    return t->at + t->length;
}

void text_bytes(text *t, const char *bytes, size_t length) {
    char *end = room(t, length);
    if (length)
        memcpy(end, bytes, length);
    end[length] = '\0';
    t->length += length;
}

void text_add(text *t, const char *string) { text_bytes(t, string, strlen(string)); }

void text_char(text *t, char c) { text_bytes(t, &c, 1); }

void text_number(text *t, mpz_srcptr number) {
    t->length += strlen(mpz_get_str(room(t, mpz_sizeinbase(number, 10) + 1), 10, number));
}

void text_vformat(text *t, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    char *end = room(t, 64);
    size_t left = t->capacity - t->length;
    int written = gmp_vsnprintf(end, left, format, arguments);
    size_t length = written > 0 ? (size_t)written : 0;
    if (length >= left)
        gmp_vsnprintf(room(t, length), length + 1, format, again);
    va_end(again);
    t->length += length;
    t->at[t->length] = '\0';
}

void text_format(text *t, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_vformat(t, format, arguments);
    va_end(arguments);
}

bool text_refute(text *why, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    text_vformat(why, format, arguments);
    va_end(arguments);
    return false;
}

#define REPLACEMENT "\xef\xbf\xbd"

/* Copies `string`, with `ascii` deciding each ASCII character; bytes that are no UTF-8, as a file
 * name may hold, become U+FFFD. */
static void escape(text *t, const char *string, void (*ascii)(text *, char)) {
    while (*string) {
        size_t length = utf8_length(string);
        /* XML forbids U+FFFE and U+FFFF. */
        if (length == 3 && !memcmp(string, "\xef\xbf", 2) && (unsigned char)string[2] > 0xbd)
            length = 0;
        if (length == 1)
            ascii(t, *string);
        else if (length)
            text_bytes(t, string, length);
        else
            text_add(t, REPLACEMENT);
        string += length ? length : 1;
    }
}

static void dot_character(text *t, char c) {
    if (c == '"' || c == '\\' || c == '\n')
        text_char(t, '\\');
    if (c == '&')
        text_add(t, "&amp;");
    else if (c == '\n')
        text_char(t, 'n');
    else
        text_char(t, (char)(c < ' ' ? ' ' : c));
}

static void json_character(text *t, char c) {
    if (c == '\n')
        text_add(t, "\\n");
    else if (c < ' ')
        text_format(t, "\\u%04x", c);
    else if (c == '"' || c == '\\')
        text_bytes(t, (char[]){'\\', c}, 2);
    else
        text_char(t, c);
}

static void xml_character(text *t, char c) {
    if (c == '&' || c == '<' || c == '>' || c == '"')
        text_add(t, c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '>' ? "&gt;" : "&quot;");
    else if (c == '\t' || c == '\n' || c == '\r')
        text_format(t, "&#%d;", c);
    else if (c < ' ')
        text_add(t, REPLACEMENT);
    else
        text_char(t, c);
}

void text_json(text *t, const char *string) {
    text_char(t, '"');
    escape(t, string, json_character);
    text_char(t, '"');
}

void text_xml(text *t, const char *string) { escape(t, string, xml_character); }

void text_dot(text *t, const char *string) { escape(t, string, dot_character); }

void text_flatten(text *t, size_t from) {
    for (size_t i = from; i < t->length; i++)
        if ((unsigned char)t->at[i] < ' ' || t->at[i] == '\x7f')
            t->at[i] = t->at[i] >= '\t' && t->at[i] <= '\r' ? ' ' : '?';
}

const char *text_string(const text *t) { return t->at && t->length ? t->at : ""; }

char *text_take(text *t) {
    *room(t, 0) = '\0';
    char *string = t->at;
    *t = (text){0};
    return string;
}

char *text_keep(text *t, arena *storage) {
    char *kept = arena_string(storage, t->at, t->length);
    text_free(t);
    return kept;
}

void text_free(text *t) {
    free(t->at);
    *t = (text){0};
}

void text_rational(text *out, mpq_srcptr value) {
    enum { MOST_PLACES = 40 };
    mpz_t scaled;
    mpz_init(scaled);
    mpz_abs(scaled, mpq_numref(value));
    int places = 0;
    for (; places <= MOST_PLACES && !mpz_divisible_p(scaled, mpq_denref(value)); places++)
        mpz_mul_ui(scaled, scaled, 10);
    if (!places || places > MOST_PLACES) {
        text_format(out, "%Qd", value);
    } else {
        text digits = {0};
        mpz_divexact(scaled, scaled, mpq_denref(value));
        text_format(&digits, "%0*Zd", places + 1, scaled);
        size_t whole = digits.length - (size_t)places;
        text_format(out, "%s%.*s.%s", mpq_sgn(value) < 0 ? "-" : "", (int)whole, digits.at,
                    digits.at + whole);
        text_free(&digits);
    }
    mpz_clear(scaled);
}
