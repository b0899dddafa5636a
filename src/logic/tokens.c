#include "logic/tokens.h"

#include <string.h>

typedef struct spelling {
    const char *text;
    formula_kind meaning;
} spelling;

/* A sign comes before its own prefixes. */
static const spelling signs[] = {
    {"<->", FORMULA_IFF},       {"<=>", FORMULA_IFF},      {"↔", FORMULA_IFF},
    {"->", FORMULA_IMPLIES},    {"=>", FORMULA_IMPLIES},   {"→", FORMULA_IMPLIES},
    {"||", FORMULA_OR},         {"|", FORMULA_OR},         {"∨", FORMULA_OR},
    {"&&", FORMULA_AND},        {"&", FORMULA_AND},        {"∧", FORMULA_AND},
    {"!", FORMULA_NOT},         {"~", FORMULA_NOT},        {"¬", FORMULA_NOT},
    {"[]", FORMULA_ALWAYS},     {"□", FORMULA_ALWAYS},     {"↓", FORMULA_FREEZE},
    {"<>", FORMULA_EVENTUALLY}, {"◇", FORMULA_EVENTUALLY}, {NULL, FORMULA_FALSE}};

static const spelling words[] = {{"true", FORMULA_TRUE},    {"false", FORMULA_FALSE},
                                 {"and", FORMULA_AND},      {"or", FORMULA_OR},
                                 {"not", FORMULA_NOT},      {"freeze", FORMULA_FREEZE},
                                 {"X", FORMULA_NEXT},       {"next", FORMULA_NEXT},
                                 {"F", FORMULA_EVENTUALLY}, {"eventually", FORMULA_EVENTUALLY},
                                 {"G", FORMULA_ALWAYS},     {"always", FORMULA_ALWAYS},
                                 {"U", FORMULA_UNTIL},      {"until", FORMULA_UNTIL},
                                 {"R", FORMULA_RELEASE},    {"W", FORMULA_WEAK_UNTIL},
                                 {NULL, FORMULA_FALSE}};

size_t symbol_start(const char *source, size_t offset) {
    for (;;) {
        if (source[offset] == '#')
            offset += strcspn(source + offset, "\n");
        else if (source[offset] && strchr(" \t\r\n\f\v", source[offset]))
            offset++;
        else if (strncmp(source + offset, "\xC2\xA0", 2) == 0) /* a no-break space */
            offset += 2;
        else
            return offset;
    }
}

static symbol word_at(const char *source, span at) {
    size_t length = at.end - at.start;
    for (const spelling *s = words; s->text; s++)
        if (strlen(s->text) == length && memcmp(s->text, source + at.start, length) == 0)
            return (symbol){SYMBOL_OPERATOR, s->meaning, at};
    return (symbol){.kind = SYMBOL_NAME, .at = at};
}

symbol symbol_at(const char *source, size_t offset) {
    size_t start = symbol_start(source, offset);
    const char *here = source + start;
    span one = {start, start + 1};
    switch (*here) {
    case '\0':
        return (symbol){.kind = SYMBOL_END, .at = {start, start}};
    case '(':
        return (symbol){.kind = SYMBOL_OPEN, .at = one};
    case ')':
        return (symbol){.kind = SYMBOL_CLOSE, .at = one};
    case '{':
        return (symbol){.kind = SYMBOL_BRACE, .at = one};
    default:
        break;
    }
    for (const spelling *s = signs; s->text; s++)
        if (*here == s->text[0] && strncmp(here, s->text, strlen(s->text)) == 0)
            return (symbol){SYMBOL_OPERATOR, s->meaning, {start, start + strlen(s->text)}};
    size_t length = name_length(here);
    if (length)
        return word_at(source, (span){start, start + length});
    while (((unsigned char)source[one.end] & 0xC0) == 0x80)
        one.end++;
    return (symbol){.kind = SYMBOL_OTHER, .at = one};
}
