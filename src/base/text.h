/* A growing string. A zeroed text is empty. */
#ifndef OCAP_BASE_TEXT_H
#define OCAP_BASE_TEXT_H

#include "base/memory.h"

#include <stdarg.h>

typedef struct text {
    char *at;
    size_t length, capacity;
} text;

void text_bytes(text *t, const char *bytes, size_t length);
void text_add(text *t, const char *string);
void text_char(text *t, char c);
void text_number(text *t, mpz_srcptr number);
/* As gmp_printf: %Zd and %Qd work. */
void text_format(text *t, const char *format, ...);
void text_vformat(text *t, const char *format, va_list arguments);
/* As text_format(), for the reason why a check fails. Returns false. */
bool text_refute(text *why, const char *format, ...);

/* A JSON string, with its quotes. */
void text_json(text *t, const char *string);
/* The content of an XML element or double-quoted attribute. */
void text_xml(text *t, const char *string);
/* The content of a double-quoted Graphviz string. */
void text_dot(text *t, const char *string);
/* Makes one line of what follows `from`: control characters, as in a name, become spaces. */
void text_flatten(text *t, size_t from);

/* The string so far, valid until the text changes. */
const char *text_string(const text *t);
/* Hands the string to the caller, who frees it, and empties the text. */
MEM_RESULT char *text_take(text *t);
/* Likewise, but the string moves to the arena. */
MEM_RESULT char *text_keep(text *t, arena *storage);
void text_free(text *t);
/* As a decimal, if it is a short one, and else as a fraction. */
void text_rational(text *out, mpq_srcptr value);

#endif
