#include "model/guardset.h"

#include "base/tuning.h"

static uint32_t push_node(guardset *g, guard node) {
    vector_push(&g->nodes, node);
    return (uint32_t)g->nodes.count - 1;
}

static uint32_t term_subject(guardset *g, const term *t) {
    uint32_t *slot = map_at(&g->by_term, t->id);
    if (*slot == NONE) {
        *slot = (uint32_t)g->subjects.count;
        vector_push(&g->subjects, (subject){.term = t});
    }
    return *slot;
}

guardset *guardset_new(context *ctx) {
    guardset *g = mem_zero(1, sizeof *g);
    g->ctx = ctx;
    *map_at(&g->by_cond, cond_truth(ctx, true)->id) = push_node(g, (guard){.kind = GUARD_ALL});
    term_subject(g, term_small(ctx, 0));
    return g;
}

void guardset_free(guardset *g) {
    if (!g)
        return;
    vector_free(&g->nodes);
    vector_free(&g->operands);
    vector_free(&g->subjects);
    map_free(&g->by_cond);
    map_free(&g->by_term);
    free(g);
}

static uint32_t join(guardset *g, guard_kind kind, const uint32_t *operands, uint32_t count) {
    guard node = {.kind = kind, .first = (uint32_t)g->operands.count, .count = count};
    for (uint32_t i = 0; i < count; i++)
        vector_push(&g->operands, operands[i]);
    return push_node(g, node);
}

/* Solves `factor * counter + rest REL 0` for the counter. */
static uint32_t add_test(guardset *g, const cond *c) {
    context *ctx = g->ctx;
    mpz_srcptr factor = c->term->parts[0].factor;
    const term *bound = atom_counter_bound(ctx, c);
    relation rel = c->kind == COND_EQ    ? REL_EQ
                   : c->kind == COND_NE  ? REL_NE
                   : mpz_sgn(factor) > 0 ? REL_GE
                                         : REL_LE;
    uint32_t test = push_node(g, (guard){.kind = GUARD_TEST, .rel = rel, .term = bound});
    if (c->kind == COND_GE || mpz_cmp_ui(factor, 1) == 0)
        return test;
    const cond *whole =
        cond_congruent(ctx, term_without_counter(ctx, c->term), number_small(ctx, 0), factor);
    uint32_t both[] = {test, guardset_add(g, rel == REL_EQ ? whole : cond_not(ctx, whole))};
    return join(g, rel == REL_EQ ? GUARD_ALL : GUARD_ANY, both, 2);
}

/* Is it a junction of atoms on one parameter each, no two on the same? Such atoms recur in many
 * combinations, so each is a fact of its own. */
static bool joins_switches(const cond *c) {
    bool apart = c->count > 0 && c->count <= TUNE_FACTS_SPLIT;
    for (uint32_t i = 0; apart && i < c->count; i++) {
        apart = c->operands[i]->term && c->operands[i]->term->count == 1;
        for (uint32_t j = 0; j < i; j++)
            apart &= c->operands[j]->top != c->operands[i]->top;
    }
    return apart;
}

uint32_t guardset_add(guardset *g, const cond *c) {
    uint32_t node = map_get(&g->by_cond, c->id);
    if (node != NONE)
        return node;
    if (!c->has_counter && !joins_switches(c)) {
        node = push_node(g, (guard){.kind = GUARD_FACT, .subject = (uint32_t)g->subjects.count});
        vector_push(&g->subjects, (subject){.fact = c});
    } else if (c->term) {
        node = add_test(g, c);
    } else {
        uint32_t *operands = mem_alloc(c->count, sizeof *operands);
        for (uint32_t i = 0; i < c->count; i++)
            operands[i] = guardset_add(g, c->operands[i]);
        node = join(g, c->kind == COND_AND ? GUARD_ALL : GUARD_ANY, operands, c->count);
        free(operands);
    }
    *map_at(&g->by_cond, c->id) = node;
    return node;
}

/* Makes a bound strict if that gives a term that is tested anyway, or a simpler one. */
static void prefer_known_term(guardset *g, guard *test) {
    const term *strict = term_shift(g->ctx, test->term, test->rel == REL_GE ? -1 : 1);
    if (map_get(&g->by_term, test->term->id) != NONE)
        return;
    if (map_get(&g->by_term, strict->id) != NONE ||
        mpz_cmpabs(strict->constant, test->term->constant) < 0) {
        test->term = strict;
        test->rel = test->rel == REL_GE ? REL_GT : REL_LT;
    }
}

void guardset_finish(guardset *g) {
    for (int bounds = 0; bounds < 2; bounds++) {
        for (size_t i = 0; i < g->nodes.count; i++) {
            guard *test = &g->nodes.at[i];
            if (test->kind != GUARD_TEST || (test->rel != REL_EQ && test->rel != REL_NE) != bounds)
                continue;
            if (bounds)
                prefer_known_term(g, test);
            test->subject = term_subject(g, test->term);
            g->subjects.at[test->subject].caps |= test->rel < REL_GE;
            g->subjects.at[test->subject].floors |= test->rel > REL_LE;
        }
    }
}
