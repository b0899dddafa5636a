/* The A2A as a public data structure. */
#include "ocap/a2a.h"

#include "a2a/oneway.h"
#include "api/query.h"

#include <string.h>

_Static_assert((int)OCAP_A2A_FALSE == A2A_FALSE && (int)OCAP_A2A_TRUE == A2A_TRUE &&
                   (int)OCAP_A2A_MOVE == A2A_MOVE && (int)OCAP_A2A_AND == A2A_AND &&
                   (int)OCAP_A2A_OR == A2A_OR,
               "the kinds of formula are converted by a cast");

ocap_a2a *ocap_a2a_new(ocap_context *ctx) { return a2a_new(ctx); }

void ocap_a2a_free(ocap_a2a *t) { a2a_free(t); }

static bool exists(const a2a *t, const char *what, size_t number, size_t count) {
    return number < count ||
           fail(t->ctx, NOWHERE, "the automaton has no %s %zu; add it first", what, number);
}

static bool has_letter(const a2a *t, size_t letter) {
    return exists(t, "letter", letter, table_count(&t->letters));
}

static bool has_state(const a2a *t, size_t s) {
    return exists(t, "state", s, table_count(&t->states));
}

static bool has_formula(const a2a *t, size_t f) {
    return exists(t, "formula", f, t->formulas.count);
}

static bool is_new(const a2a *t, const table *names, const char *name) {
    return table_find_string(names, name) == NONE ||
           fail(t->ctx, NOWHERE, "the name \"%s\" is taken; choose another", name);
}

static size_t unless_stopped(const a2a *t, uint32_t number) {
    return stopped(t->ctx) ? OCAP_A2A_NONE : number;
}

size_t ocap_a2a_add_letter(ocap_a2a *t, const char *name) {
    if (!api_enter(t->ctx) || !is_new(t, &t->letters, name))
        return OCAP_A2A_NONE;
    return unless_stopped(t, a2a_add_letter(t, name));
}

size_t ocap_a2a_add_state(ocap_a2a *t, const char *name, bool accepting) {
    if (!api_enter(t->ctx) || !is_new(t, &t->states, name))
        return OCAP_A2A_NONE;
    return unless_stopped(t, a2a_add_state(t, name, accepting));
}

size_t ocap_a2a_add_move(ocap_a2a *t, size_t s, int direction) {
    if (api_enter(t->ctx) && has_state(t, s) && (direction < -1 || direction > 1))
        fail(t->ctx, NOWHERE, "a direction is -1, 0 or +1, not %d", direction);
    return stopped(t->ctx) ? OCAP_A2A_NONE : unless_stopped(t, a2a_move(t, (uint32_t)s, direction));
}

/* The numbers as indices, as far as they pass the check. */
static indices checked(const a2a *t, const size_t *numbers, size_t count,
                       bool (*check)(const a2a *, size_t)) {
    indices list = {0};
    for (size_t i = 0; i < count && check(t, numbers[i]); i++)
        vector_push(&list, (uint32_t)numbers[i]);
    return list;
}

size_t ocap_a2a_add_junction(ocap_a2a *t, ocap_a2a_kind kind, const size_t *operands,
                             size_t count) {
    if (api_enter(t->ctx) && kind != OCAP_A2A_AND && kind != OCAP_A2A_OR)
        fail(t->ctx, NOWHERE, "the kind of a junction is OCAP_A2A_AND or OCAP_A2A_OR");
    indices list = checked(t, operands, count, has_formula);
    uint32_t f = stopped(t->ctx) ? NONE : a2a_junction(t, (a2a_kind)kind, list.at, list.count);
    vector_free(&list);
    return unless_stopped(t, f);
}

bool ocap_a2a_add_transition(ocap_a2a *t, size_t s, size_t test, size_t f) {
    bool first = test == OCAP_A2A_FIRST;
    if (api_enter(t->ctx) && has_state(t, s) && (first || has_letter(t, test)) && has_formula(t, f))
        a2a_add_transition(t, (uint32_t)s, first ? A2A_FIRST : (uint32_t)test, (uint32_t)f);
    return !stopped(t->ctx);
}

static const char *name_in(const table *names, size_t number) {
    return number < table_count(names) ? table_key(names, (uint32_t)number) : NULL;
}

const char *ocap_a2a_letter_name(const ocap_a2a *t, size_t letter) {
    return name_in(&t->letters, letter);
}

const char *ocap_a2a_state_name(const ocap_a2a *t, size_t s) { return name_in(&t->states, s); }

bool ocap_a2a_is_accepting(const ocap_a2a *t, size_t s) {
    return s < t->accepting.count && t->accepting.at[s];
}

size_t ocap_a2a_initial(const ocap_a2a *t) {
    return table_count(&t->states) ? t->initial : OCAP_A2A_NONE;
}

bool ocap_a2a_transition(const ocap_a2a *t, size_t index, size_t *s, size_t *test, size_t *f) {
    if (index >= t->transitions.count)
        return false;
    const a2a_transition *d = &t->transitions.at[index];
    *s = d->state;
    *test = d->test == A2A_FIRST ? OCAP_A2A_FIRST : d->test;
    *f = d->formula;
    return true;
}

bool ocap_a2a_formula(const ocap_a2a *t, size_t number, ocap_a2a_kind *kind, size_t *s,
                      int *direction) {
    if (number >= t->formulas.count)
        return false;
    const a2a_formula *f = &t->formulas.at[number];
    *kind = (ocap_a2a_kind)f->kind;
    if (f->kind == A2A_MOVE) {
        *s = f->state;
        *direction = f->direction;
    }
    return true;
}

size_t ocap_a2a_operand(const ocap_a2a *t, size_t number, size_t index) {
    if (number >= t->formulas.count || index >= t->formulas.at[number].count)
        return OCAP_A2A_NONE;
    return a2a_operands(t, &t->formulas.at[number])[index];
}

DEEP(char *, ocap_a2a_print, (const ocap_a2a *, t), (ocap_a2a_format, format)) {
    if (!api_enter(t->ctx) || !has_state(t, t->initial))
        return NULL;
    text out = {0};
    (format == OCAP_A2A_JSON  ? a2a_print_json
     : format == OCAP_A2A_DOT ? a2a_print_dot
                              : a2a_print_text)(t, &out);
    if (!stopped(t->ctx))
        return text_take(&out);
    text_free(&out);
    return NULL;
}

DEEP(ocap_answer, ocap_a2a_accepts, (const ocap_a2a *, t), (const size_t *, word), (size_t, length),
     (size_t, tail)) {
    if (!api_enter(t->ctx) || !has_state(t, t->initial) || !has_letter(t, tail))
        return OCAP_UNKNOWN;
    indices letters = checked(t, word, length, has_letter);
    answer accepted =
        stopped(t->ctx) ? ANSWER_UNKNOWN : a2a_accepts(t, letters.at, length, (uint32_t)tail);
    vector_free(&letters);
    context_clear_reports(t->ctx);
    return accepted == ANSWER_YES ? OCAP_YES : accepted == ANSWER_NO ? OCAP_NO : OCAP_UNKNOWN;
}
