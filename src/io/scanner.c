#include "io/scanner.h"

#include "base/limits.h"
#include "base/utf8.h"

#include <string.h>

#define DIGITS "0123456789"

/* The character here and its length; a stray byte counts as U+FFFD. */
static uint32_t decode(const char *source, size_t *length) {
    const unsigned char *s = (const unsigned char *)source;
    size_t found = utf8_length(source);
    uint32_t code = found == 1 ? s[0] : s[0] & (0xffU >> (found + 1));
    for (size_t i = 1; i < found; i++)
        code = code << 6 | (s[i] & 0x3fU);
    *length = found ? found : 1;
    return found ? code : 0xfffd;
}

static bool is_digit(uint32_t code) { return code >= '0' && code <= '9'; }

static bool is_space(uint32_t code) {
    return code == ' ' || (code >= '\t' && code <= '\r') || code == 0xa0 || code == 0x202f ||
           (code >= 0x2000 && code <= 0x200b) || code == 0x3000 || code == 0xfeff;
}

/* Beyond ASCII, all but the blocks of punctuation, arrows and mathematical signs. */
static bool is_letter(uint32_t code) {
    if (code < 0xc0)
        return code == '_' || code == 0xb5 || ((code | 32) >= 'a' && (code | 32) <= 'z');
    bool sign = code == 0xd7 || code == 0xf7 || (code >= 0x2000 && code < 0x2070) ||
                (code >= 0x2190 && code < 0x2c00) || (code >= 0x3000 && code < 0x3040);
    return !sign && code != 0xfeff && code != 0xfffd;
}

static bool is_one_of(char c, const char *list) { return list && c && strchr(list, c); }

static size_t word_length(const char *at, const char *signs) {
    size_t total = 0, length = 0;
    for (;; total += length) {
        uint32_t code = decode(at + total, &length);
        if (!is_letter(code) && !is_digit(code) && !is_one_of(at[total], signs))
            return total;
    }
}

size_t name_length(const char *at) { return is_digit((uint8_t)*at) ? 0 : word_length(at, NULL); }

place place_after(place start, const char *source, size_t offset) {
    for (size_t i = 0; i < offset && source[i]; i++) {
        if (source[i] == '\n') {
            start.line += start.line != 0;
            start.column = 1;
        } else if (((unsigned char)source[i] & 0xc0) != 0x80) {
            start.column++;
        }
    }
    return start;
}

static bool starts(const char *at, const char *prefix) {
    return !*prefix || (*at == *prefix && strncmp(at, prefix, strlen(prefix)) == 0);
}

static const comment_form *comment_at(const lexicon *language, const char *at) {
    const comment_form *end = language->comments + sizeof language->comments / sizeof *end;
    for (const comment_form *form = language->comments; form < end && form->open; form++)
        if (starts(at, form->open))
            return form;
    return NULL;
}

/* NULL if it never ends. */
static const char *comment_end(const comment_form *form, const char *at) {
    if (!form->close)
        return at + strcspn(at, "\n");
    at += strlen(form->open);
    for (size_t depth = 1; depth;) {
        bool closes = starts(at, form->close), opens = form->nests && starts(at, form->open);
        if (!closes && !*at)
            return NULL;
        depth = depth + opens - closes;
        at += closes ? strlen(form->close) : opens ? strlen(form->open) : 1;
    }
    return at;
}

static size_t number_length(const char *at, number_form form) {
    size_t length = strspn(at, DIGITS);
    if (form != NUMBERS_WHOLE && at[length] == '.' && is_digit((uint8_t)at[length + 1]))
        length += 1 + strspn(at + length + 1, DIGITS);
    if (form != NUMBERS_SCIENTIFIC || !length || !is_one_of(at[length], "eE"))
        return length;
    size_t digits = length + 1 + is_one_of(at[length + 1], "+-");
    return is_digit((uint8_t)at[digits]) ? digits + strspn(at + digits, DIGITS) : length;
}

bool decimal_value(mpq_ptr value, const char *at, size_t length) {
    text digits = {0};
    long exponent = 0;
    size_t i = 0;
    for (bool fraction = false; i < length && !is_one_of(at[i], "eE"); i++) {
        exponent -= fraction;
        fraction |= at[i] == '.';
        text_bytes(&digits, at + i, at[i] != '.');
    }
    long written = i < length ? strtol(at + i + 1, NULL, 10) : 0;
    bool fits = digits.length <= LIMIT_DIGITS && written > -LIMIT_DIGITS && written < LIMIT_DIGITS;
    if (fits) {
        exponent += written;
        mpz_set_str(mpq_numref(value), text_string(&digits), 10);
        mpz_ui_pow_ui(mpq_denref(value), 10, (unsigned long)labs(exponent));
        if (exponent > 0) {
            mpz_mul(mpq_numref(value), mpq_numref(value), mpq_denref(value));
            mpz_set_ui(mpq_denref(value), 1);
        }
        mpq_canonicalize(value);
    }
    text_free(&digits);
    return fits;
}

/* Gives a name its meaning, or a sign its meaning and length. */
static lexeme look_up(const lexicon *language, lexeme token) {
    bool is_sign = token.kind == LEXEME_SYMBOL;
    for (const spelling *s = language->spellings; s && s->text; s++) {
        size_t length = *s->text == *token.at ? strlen(s->text) : 0;
        if ((is_sign ? length >= token.length : length == token.length) &&
            strncmp(token.at, s->text, length) == 0) {
            token.length = length;
            token.meaning = s->meaning;
        }
    }
    for (const char *s = language->signs; is_sign && s && *s; s += *s == ' ') {
        size_t length = 0, same = 0;
        for (; *s && *s != ' '; s++, length++)
            same += same == length && *s == token.at[length];
        if (same == length && length > token.length)
            token = (lexeme){LEXEME_SYMBOL, token.at, length, NOWHERE, NO_MEANING};
    }
    return token;
}

lexeme lexeme_scan(const lexicon *language, const char *at) {
    size_t length = 0;
    for (;;) {
        while (is_space(decode(at, &length)))
            at += length;
        const comment_form *form = comment_at(language, at);
        if (!form)
            break;
        const char *end = comment_end(form, at);
        if (!end)
            return (lexeme){LEXEME_UNCLOSED, at, strlen(form->open), NOWHERE, NO_MEANING};
        at = end;
    }
    lexeme token = {LEXEME_END, at, 0, NOWHERE, NO_MEANING};
    if (is_one_of(*at, language->quotes)) {
        const char *end = strchr(at + 1, *at);
        token.kind = end ? LEXEME_STRING : LEXEME_UNCLOSED;
        token.length = end ? (size_t)(end + 1 - at) : 1;
    } else if (*at) {
        size_t number = number_length(at, language->numbers);
        size_t name = number && !language->name_signs ? 0 : word_length(at, language->name_signs);
        token.kind = name > number ? LEXEME_NAME : number ? LEXEME_NUMBER : LEXEME_SYMBOL;
        token.length = name > number ? name : number ? number : length;
        token = token.kind == LEXEME_NUMBER ? token : look_up(language, token);
    }
    return token;
}

void lexer_advance(lexer *lx) {
    lexeme last = lx->before = lx->now;
    lexeme *next = &lx->now;
    if (last.kind == LEXEME_END)
        return;
    *next = lexeme_scan(lx->language, last.at + last.length);
    next->where = place_after(last.where, last.at, (size_t)(next->at - last.at));
    if (next->kind == LEXEME_UNCLOSED) {
        const comment_form *form = comment_at(lx->language, next->at);
        fail(lx->ctx, next->where, "this %s never ends; close it with %.*s",
             form ? "comment" : "string", form ? (int)strlen(form->close) : 1,
             form ? form->close : next->at);
    }
    if (stopped(lx->ctx))
        *next = (lexeme){LEXEME_END, next->at, 0, next->where, NO_MEANING};
}

lexer lexer_start(context *ctx, const lexicon *language, passage source) {
    lexer lx = {ctx, language,
                .now = {LEXEME_SYMBOL, source.at ? source.at : "", .where = source.where}};
    lexer_advance(&lx);
    return lx;
}

lexeme lexer_peek(const lexer *lx) {
    lexer ahead = *lx;
    lexer_advance(&ahead);
    return ahead.now;
}

bool lexeme_is(lexeme token, const char *word) {
    return token.length == strlen(word) && !memcmp(token.at, word, token.length);
}

bool lexeme_among(lexeme token, const char *words) {
    if (!token.length)
        return false;
    for (const char *at = words;; at++) {
        const char *word = at;
        while (*at && *at != ' ')
            at++;
        if ((size_t)(at - word) == token.length && !memcmp(word, token.at, token.length))
            return true;
        if (!*at)
            return false;
    }
}

bool lexer_take(lexer *lx, const char *words) {
    if (!lexer_at(lx, words))
        return false;
    lexer_advance(lx);
    return true;
}

bool lexer_expected(lexer *lx, const char *what) {
    if (lx->now.kind == LEXEME_END)
        return fail(lx->ctx, lx->now.where, "expected %s, but the text ends", what);
    return fail(lx->ctx, lx->now.where, "expected %s, but found '%.*s'", what, SPELLING(lx->now));
}

bool lexer_need(lexer *lx, const char *words) {
    if (lexer_take(lx, words))
        return true;
    text quoted = {0};
    text_format(&quoted, "'%.*s'", (int)strcspn(words, " "), words);
    lexer_expected(lx, text_string(&quoted));
    text_free(&quoted);
    return false;
}

bool lexer_need_name(lexer *lx, const char *what, lexeme *name) {
    *name = lx->now;
    if (name->kind != LEXEME_NAME)
        return lexer_expected(lx, what);
    lexer_advance(lx);
    return true;
}

bool lexer_need_end(lexer *lx) {
    return lx->now.kind == LEXEME_END ? !stopped(lx->ctx) : lexer_expected(lx, "nothing more");
}

bool lexer_unsupported(lexer *lx, const char *features) {
    return fail(lx->ctx, lx->now.where, "%s are not supported ('%.*s')", features,
                SPELLING(lx->now));
}
