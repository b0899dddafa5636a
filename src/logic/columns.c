/* The operands of comparisons on logs, and how each column is to be read. */
#include "arith/expr/token.h"
#include "io/scanner.h"
#include "logic/tokens.h"

#include <string.h>

/* Above those of the registers. */
enum { FIRST_OWN_VARIABLE = 2 * LIMIT_NESTING + 1 };

size_t column_name_length(const char *at) {
    if (*at == '{') {
        size_t close = strcspn(at, "}\n");
        return at[close] == '}' ? close + 1 : 0;
    }
    size_t length = name_length(at);
    while (length && at[length] == '.' && name_length(at + length + 1))
        length += 1 + name_length(at + length + 1);
    return length;
}

/* In `freeze k = a.b.F p` the last dot is the freeze's own. */
span stored_column_at(const char *source, size_t offset) {
    span name = {symbol_start(source, offset), 0};
    name.end = name.start + column_name_length(source + name.start);
    if (source[name.start] == '{' || source[symbol_start(source, name.end)] == '.')
        return name;
    size_t dot = name.end;
    while (dot > name.start && source[dot] != '.')
        dot--;
    return dot > name.start ? (span){name.start, dot} : name;
}

size_t log_operand_length(const char *at) {
    if (*at == '"' || *at == '\'') {
        size_t length = 1;
        while (at[length] && at[length] != *at && at[length] != '\n')
            length +=
                at[length] == '\\' && (at[length + 1] == *at || at[length + 1] == '\\') ? 2 : 1;
        return length + (at[length] == *at);
    }
    bool named = *at == '{' || (name_length(at) && token_next(at, 0).kind == TOKEN_NAME);
    return named ? column_name_length(at) : constant_length(at);
}

const char *column_name(formula *f, span at) {
    if (f->source[at.start] == '{') {
        at.start += 1 + strspn(f->source + at.start + 1, " \t");
        for (at.end--; at.end > at.start && strchr(" \t", f->source[at.end - 1]);)
            at.end--;
    }
    return arena_string(&f->storage, f->source + at.start, at.end - at.start);
}

/* NONE if it is not closed. */
static uint32_t read_text(formula *f, span at) {
    const char *here = f->source + at.start + 1, *end = f->source + at.end;
    char quote = here[-1];
    text content = {0};
    for (; here < end && *here != quote; here++) {
        here += *here == '\\' && (here[1] == quote || here[1] == '\\');
        text_char(&content, *here);
    }
    uint32_t index =
        here < end ? table_intern(&f->texts, text_string(&content), content.length, NULL) : NONE;
    text_free(&content);
    return index;
}

static bool same_name(const char *a, const char *b) { return a && b ? !strcmp(a, b) : a == b; }

static variable add_operand(log_scope *s, test_operand o) {
    VECTOR_EACH (const test_operand, old, &s->operands)
        if (old->frozen == o.frozen && old->text == o.text && same_name(old->name, o.name))
            return old->variable;
    bool own = o.text != NONE || (o.name && o.frozen == COUNTER);
    o.variable = own ? FIRST_OWN_VARIABLE + (variable)s->operands.count : o.frozen;
    vector_push(&s->operands, o);
    return o.variable;
}

scaled_term log_operand_read(context *ctx, formula *f, log_scope *s, span at) {
    const char *here = f->source + at.start;
    test_operand o = {.frozen = COUNTER, .text = NONE, .offset = at.start};
    if (*here == '"' || *here == '\'') {
        if ((o.text = read_text(f, at)) == NONE)
            fail(ctx, formula_place(f, at), "this text is not closed on its line");
    } else if (*here == '{' || name_length(here)) {
        o.name = column_name(f, at);
        size_t i = *here == '{' ? 0 : s->registers.count;
        while (i && strcmp(s->registers.at[i - 1].name, o.name) != 0)
            i--;
        o.frozen = (variable)i - 1;
        if (i || (*here == 'c' && !o.name[1]))
            o.name = i ? s->registers.at[i - 1].column : NULL;
        else if (!*o.name || (*here != '{' && table_find_string(s->ended, o.name) != NONE))
            fail(ctx, formula_place(f, at), "expected the name of a column");
    } else {
        return constant_read(ctx, f, at);
    }
    if (s->operands.count == LIMIT_COLUMNS)
        fail(ctx, formula_place(f, at), "a comparison has at most %d names", LIMIT_COLUMNS);
    return (scaled_term){stopped(ctx) ? NULL : term_variable(ctx, add_operand(s, o)), 0};
}

void log_scope_keep(formula *f, log_scope *s, subformula *node) {
    bool plain = true;
    for (size_t i = 0; i < s->operands.count; i++)
        plain &= !s->operands.at[i].name && s->operands.at[i].text == NONE;
    if (!plain) {
        node->reads =
            arena_copy(&f->storage, s->operands.at, s->operands.count, sizeof *node->reads);
        node->read_count = (uint32_t)s->operands.count;
    }
    s->operands.count = 0;
}

/* Is it `a == b` or `a != b`, of cells or texts? */
static bool is_identity(const subformula *n) {
    const term *t = n->test.difference;
    for (uint32_t i = 0; i < n->read_count; i++)
        if (!n->reads[i].name && n->reads[i].text == NONE)
            return false;
    if ((n->test.rel != REL_EQ && n->test.rel != REL_NE) || n->test.divides || mpz_sgn(t->constant))
        return false;
    return t->count
               ? t->count == 2 && n->read_count == 2 && !mpz_cmpabs_ui(t->parts[0].factor, 1) &&
                     !mpz_cmpabs_ui(t->parts[1].factor, 1) &&
                     mpz_sgn(t->parts[0].factor) != mpz_sgn(t->parts[1].factor)
               : n->read_count == 1;
}

typedef struct resolver {
    context *ctx;
    formula *f;
    table numeric; /* names */
    table columns; /* a name's use, and then the name */
} resolver;

static bool is_numeric(const resolver *r, const test_operand *o) {
    return o->name && table_find_string(&r->numeric, o->name) != NONE;
}

static column_use use_in(const resolver *r, const subformula *n) {
    if (n->kind == FORMULA_COMPARISON && !is_identity(n))
        return USE_NUMBER;
    const test_operand *first = n->reads, *last = n->reads + n->read_count - 1;
    if (first->text != NONE || last->text != NONE)
        return USE_TEXT;
    return is_numeric(r, first) || is_numeric(r, last) ? USE_NUMBER : USE_KEY;
}

/* A column that is equated with a numeric one is numeric. */
static void find_numeric(resolver *r) {
    for (uint32_t before = NONE; before != table_count(&r->numeric) && !stopped(r->ctx);) {
        before = table_count(&r->numeric);
        for (size_t id = 0; id < r->f->nodes.count; id++) {
            const subformula *n = r->f->nodes.at[id];
            for (uint32_t i = 0; i < n->read_count; i++)
                if (n->reads[i].name && use_in(r, n) == USE_NUMBER)
                    table_intern_string(&r->numeric, n->reads[i].name, NULL);
        }
    }
}

static bool resolve(resolver *r, const subformula *n, test_operand *o) {
    column_use use = use_in(r, n);
    if (use == USE_NUMBER && o->text != NONE)
        return fail(r->ctx, formula_place(r->f, (span){o->offset, o->offset}),
                    "a text can only be compared with one column or its register, by == or !=; "
                    "write numbers and dates without quotes");
    if (!o->name)
        return true;
    text key = {0};
    text_format(&key, "%d%s", (int)use, o->name);
    bool fresh;
    o->column = 1 + table_intern(&r->columns, key.at, key.length, &fresh);
    text_free(&key);
    if (fresh)
        vector_push(&r->f->columns, (formula_column){o->name, use, o->offset, false});
    r->f->columns.at[o->column - 1].divided |= n->test.divides;
    return o->column <= LIMIT_COLUMNS || fail(r->ctx, formula_place(r->f, n->whole),
                                              "a formula tests at most %d columns", LIMIT_COLUMNS);
}

bool formula_resolve_columns(context *ctx, formula *f) {
    resolver r = {.ctx = ctx, .f = f};
    find_numeric(&r);
    for (size_t id = 0; id < f->nodes.count && !stopped(ctx); id++)
        for (uint32_t i = 0; i < f->nodes.at[id]->read_count; i++)
            resolve(&r, f->nodes.at[id], &f->nodes.at[id]->reads[i]);
    table_free(&r.numeric);
    table_free(&r.columns);
    return !stopped(ctx);
}
