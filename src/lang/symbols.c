/* Names and their scopes. */
#include "lang/bind.h"

#include "base/assert.h"

#include <string.h>

static void symbol_table_free(symbol_table *t) {
    table_free(&t->names);
    vector_free(&t->meanings);
}

void binder_start(binder *b, process_system *sys) {
    *b = (binder){.ctx = sys->ctx, .sys = sys, .globals.outer = &b->builtins, .names = &b->globals};
    static const char *const truths[] = {"false", "true", "False", "True"};
    for (size_t i = 0; i < 4; i++)
        symbol_predefine(b, truths[i], (denotation){.value = expr_small(sys, i % 2 == 1, NOWHERE)});
}

void binder_end(binder *b) {
    for (size_t i = 0; i < b->locals.count; i++) {
        symbol_table_free(b->locals.at[i]);
        free(b->locals.at[i]);
    }
    vector_free(&b->locals);
    symbol_table_free(&b->globals);
    symbol_table_free(&b->builtins);
    table_free(&b->processes);
    table_free(&b->instance_keys);
    vector_free(&b->instances);
}

bool binder_add_process(binder *b, const char *name, place where) {
    bool fresh;
    table_intern_string(&b->processes, name, &fresh);
    if (!fresh)
        return fail(b->ctx, where, "there are two automata named '%s'; rename one", name);
    vector_push(&b->locals,
                mem_copy(&(symbol_table){.outer = &b->globals}, 1, sizeof(symbol_table)));
    return system_add_process(b->sys, name, where) != NONE;
}

void scope_open(binder *b, symbol_table *t) {
    *t = (symbol_table){.outer = b->names};
    b->names = t;
}

void scope_close(binder *b, symbol_table *t) {
    ASSERT(b->names == t);
    b->names = t->outer;
    symbol_table_free(t);
}

static bool is_empty(denotation d) { return !d.value && !d.type && !d.function; }

denotation symbol_own(const symbol_table *t, lexeme name) {
    const symbol_table *own = t->original ? t->original : t;
    uint32_t index = table_find(&own->names, name.at, name.length);
    return index == NONE || (t->original && index >= t->prefix) ? (denotation){0}
                                                                : own->meanings.at[index];
}

denotation symbol_find(const symbol_table *t, lexeme name) {
    denotation meaning = {0};
    for (; t && is_empty(meaning); t = t->outer)
        meaning = symbol_own(t, name);
    return meaning;
}

bool symbol_define(binder *b, symbol_table *t, lexeme name, denotation meaning) {
    if (is_empty(meaning))
        return false;
    bool fresh;
    table_intern(&t->names, name.at, name.length, &fresh);
    if (!fresh)
        return fail(b->ctx, name.where, "'%.*s' is declared twice; rename one", SPELLING(name));
    vector_push(&t->meanings, meaning);
    return true;
}

bool symbol_define_value(binder *b, symbol_table *t, lexeme name, const expr *value) {
    return symbol_define(b, t, name, (denotation){.value = value});
}

void symbol_predefine(binder *b, const char *name, denotation meaning) {
    symbol_define(b, &b->builtins, (lexeme){.at = name, .length = strlen(name)}, meaning);
}
