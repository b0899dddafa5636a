#include "a2a/a2a.h"

a2a *a2a_new(context *ctx) {
    a2a *t = mem_zero(1, sizeof *t);
    t->ctx = ctx;
    vector_push(&t->formulas, (a2a_formula){.kind = A2A_FALSE, .size = 1});
    vector_push(&t->formulas, (a2a_formula){.kind = A2A_TRUE, .size = 1});
    return t;
}

void a2a_free(a2a *t) {
    if (!t)
        return;
    table_free(&t->letters);
    table_free(&t->states);
    vector_free(&t->accepting);
    vector_free(&t->formulas);
    vector_free(&t->operands);
    vector_free(&t->transitions);
    free(t);
}

static bool fits(a2a *t, size_t size) {
    return size <= A2A_LIMIT_SIZE ||
           give_up(t->ctx, "the two-way automaton is larger than the limit of %d symbols",
                   A2A_LIMIT_SIZE);
}

static uint32_t add_name(a2a *t, table *names, const char *name) {
    text unique = {0};
    text_add(&unique, name);
    while (table_find(names, text_string(&unique), unique.length) != NONE)
        text_char(&unique, '\'');
    uint32_t index = table_intern(names, text_string(&unique), unique.length, NULL);
    text_free(&unique);
    fits(t, ++t->size);
    return index;
}

uint32_t a2a_add_letter(a2a *t, const char *name) { return add_name(t, &t->letters, name); }

uint32_t a2a_add_state(a2a *t, const char *name, bool accepting) {
    vector_push(&t->accepting, accepting);
    return add_name(t, &t->states, name);
}

static uint32_t add_formula(a2a *t, a2a_formula f) {
    if (!fits(t, t->formulas.count) || !fits(t, t->operands.count))
        return A2A_FALSE;
    vector_push(&t->formulas, f);
    return (uint32_t)t->formulas.count - 1;
}

uint32_t a2a_move(a2a *t, uint32_t state, int direction) {
    return add_formula(
        t, (a2a_formula){.kind = A2A_MOVE, .state = state, .direction = direction, .size = 1});
}

/* The junction of the operands from `first` on. */
static uint32_t close_junction(a2a *t, a2a_kind kind, size_t first) {
    size_t count = t->operands.count - first, size = count - 1;
    a2a_formula f = {.kind = kind, .first = (uint32_t)first, .count = (uint32_t)count};
    for (size_t i = first; i < t->operands.count; i++) {
        const a2a_formula *operand = &t->formulas.at[t->operands.at[i]];
        size += operand->size;
        if (operand->depth >= f.depth)
            f.depth = operand->depth + 1;
    }
    if (f.depth > A2A_LIMIT_DEPTH) {
        give_up(t->ctx, "a formula is nested deeper than the limit of %d", A2A_LIMIT_DEPTH);
        return A2A_FALSE;
    }
    f.size = (uint32_t)size;
    return fits(t, size) ? add_formula(t, f) : A2A_FALSE;
}

uint32_t a2a_junction(a2a *t, a2a_kind kind, const uint32_t *operands, size_t count) {
    uint32_t neutral = kind == A2A_AND ? A2A_TRUE : A2A_FALSE;
    uint32_t absorbing = kind == A2A_AND ? A2A_FALSE : A2A_TRUE;
    for (size_t i = 0; i < count; i++)
        if (operands[i] == absorbing)
            return absorbing;
    size_t first = t->operands.count;
    for (size_t i = 0; i < count; i++)
        if (operands[i] != neutral)
            vector_push(&t->operands, operands[i]);
    if (t->operands.count == first)
        return neutral;
    if (t->operands.count == first + 1)
        return vector_pop(&t->operands);
    return close_junction(t, kind, first);
}

void a2a_add_transition(a2a *t, uint32_t state, uint32_t test, uint32_t formula) {
    size_t size = t->size + t->formulas.at[formula].size;
    if (!fits(t, size))
        return;
    t->size = size;
    vector_push(&t->transitions, (a2a_transition){state, test, formula});
}

graph a2a_by_state(const a2a *t) {
    arcs list = {0};
    for (size_t i = 0; i < t->transitions.count; i++)
        vector_push(&list, (arc){t->transitions.at[i].state, 0});
    graph g = graph_build(table_count(&t->states), list.at, list.count, false);
    vector_free(&list);
    return g;
}
