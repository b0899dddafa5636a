/* Invariants that are exact sets, found with no solver. */
#include "base/tuning.h"
#include "engine/invariants/methods.h"
#include "engine/invariants/number_set.h"

/* Substitution */

static const term *counter_plus(context *ctx, mpz_srcptr amount) {
    return term_add(ctx, term_variable(ctx, COUNTER), term_number(ctx, amount));
}

/* The guard, and that the counter stays natural. */
static const cond *enabling(context *ctx, const transition *t) {
    if (!t->update || mpz_sgn(t->update) >= 0)
        return t->guard;
    return cond_and(ctx, t->guard,
                    cond_compare(ctx, counter_plus(ctx, t->update), REL_GE, term_small(ctx, 0)));
}

/* What runs reach in the state; NULL if that takes a quantifier. */
static const cond *reached(const automaton *a, const graph *before, const cond **sets, uint32_t q) {
    context *ctx = a->ctx;
    const term *counter = term_variable(ctx, COUNTER);
    conds ways = {0};
    if (a->states.at[q].initial)
        vector_push(&ways, cond_compare(ctx, counter, REL_EQ, term_small(ctx, 0)));
    bool resets = false;
    GRAPH_EACH (e, before, q) {
        const transition *t = &a->transitions.at[before->origin[e]];
        resets = resets || !t->update;
        if (!resets)
            vector_push(&ways,
                        cond_at_counter(ctx, cond_and(ctx, sets[t->from], enabling(ctx, t)),
                                        term_subtract(ctx, counter, term_number(ctx, t->update))));
    }
    const cond *any = resets ? NULL : cond_any(ctx, ways.at, ways.count);
    vector_free(&ways);
    return any;
}

/* What leads from the state to no final one. */
static const cond *harmless(const automaton *a, const graph *next, const cond **sets, uint32_t q) {
    context *ctx = a->ctx;
    conds ways = {0};
    vector_push(&ways, cond_truth(ctx, !a->states.at[q].final));
    GRAPH_EACH (e, next, q) {
        const transition *t = &a->transitions.at[next->origin[e]];
        const term *later = t->update ? counter_plus(ctx, t->update) : term_small(ctx, 0);
        vector_push(&ways, cond_or(ctx, cond_not(ctx, enabling(ctx, t)),
                                   cond_at_counter(ctx, sets[t->to], later)));
    }
    const cond *all = cond_all(ctx, ways.at, ways.count);
    vector_free(&ways);
    return all;
}

/* The states, with every transition leading to a later one. Empty if there is a cycle. */
static indices topological_order(const graph *next) {
    uint32_t *component = mem_alloc(next->nodes, sizeof *component);
    bool acyclic = graph_components(next, component) == next->nodes;
    indices order = {0};
    vector_reserve(&order, next->nodes);
    for (uint32_t q = 0; acyclic && q < next->nodes; q++) {
        order.at[next->nodes - 1 - component[q]] = q;
        GRAPH_EACH (e, next, q)
            acyclic = acyclic && next->to[e] != q;
    }
    order.count = acyclic ? next->nodes : 0;
    free(component);
    return order;
}

static size_t size_of(const cond *set) {
    conds atoms = {0};
    cond_atoms(set, &atoms);
    size_t count = atoms.count;
    vector_free(&atoms);
    return count;
}

/* The early states get what is reached, and the late ones what is harmless. The smaller side goes
 * on, so that n choices of an amount give sets of 2^(n/2) values. That the sides fit where they
 * meet is just the answer, so it is taken on trust. */
answer invariant_by_substitution(const automaton *a, const cond **sets) {
    graph next = automaton_graph(a, false), before = automaton_graph(a, true);
    indices order = topological_order(&next);
    size_t first = 0, end = order.count, ahead = 0, behind = 0, total = 0;
    bool fits = order.count == a->states.count && order.count <= TUNE_SUBSTITUTION_STATES;
    while (fits && first < end && !stopped(a->ctx)) {
        uint32_t q = order.at[ahead < behind ? first : end - 1];
        if (ahead >= behind) {
            sets[q] = harmless(a, &next, sets, q);
            total += behind = size_of(sets[q]);
            end--;
        } else if (!a->states.at[q].final && (sets[q] = reached(a, &before, sets, q))) {
            total += ahead = size_of(sets[q]);
            first++;
        } else {
            ahead = SIZE_MAX;
        }
        fits = total <= TUNE_SUBSTITUTION_ATOMS;
    }
    vector_free(&order);
    graph_free(&next);
    graph_free(&before);
    return fits && !stopped(a->ctx) ? ANSWER_NO : ANSWER_UNKNOWN;
}

/* Listing */

typedef struct listed {
    uint32_t state;
    mpz_srcptr counter; /* the context's, so that equal values are equal pointers */
} listed;

typedef struct config_list {
    VECTOR(listed) all;
    table seen;
    const mpz_srcptr *ceilings; /* by state, or NULL; nothing above them is listed */
} config_list;

static void list_config(config_list *l, uint32_t q, mpz_srcptr counter) {
    if (l->ceilings && l->ceilings[q] && mpz_cmp(counter, l->ceilings[q]) > 0)
        return;
    uintptr_t key[] = {q, (uintptr_t)counter};
    bool fresh;
    table_intern(&l->seen, key, sizeof key, &fresh);
    if (fresh)
        vector_push(&l->all, (listed){q, counter});
}

static answer list_configs(const automaton *a, config_list *l) {
    context *ctx = a->ctx;
    graph next = automaton_graph(a, false);
    mpz_t value;
    mpz_init(value);
    for (uint32_t q = 0; q < a->states.count; q++)
        if (a->states.at[q].initial)
            list_config(l, q, number_small(ctx, 0));
    size_t i = 0;
    for (; i < l->all.count && l->all.count <= TUNE_LISTING_CONFIGS && !stopped(ctx); i++) {
        listed here = l->all.at[i];
        if (a->states.at[here.state].final)
            break;
        GRAPH_EACH (e, &next, here.state) {
            const transition *t = &a->transitions.at[next.origin[e]];
            mpz_set_ui(value, 0);
            if (t->update)
                mpz_add(value, here.counter, t->update);
            if (mpz_sgn(value) >= 0 && cond_holds(t->guard, NULL, here.counter))
                list_config(l, t->to, number_of(ctx, value));
        }
    }
    mpz_clear(value);
    graph_free(&next);
    /* The assumption may allow nothing, so a final state proves no run. */
    return i == l->all.count ? ANSWER_NO : ANSWER_UNKNOWN;
}

static int by_state(const void *left, const void *right) {
    const listed *a = left, *b = right;
    return a->state != b->state ? (a->state > b->state) - (a->state < b->state)
                                : mpz_cmp(a->counter, b->counter);
}

static answer list_below(const automaton *a, const mpz_srcptr *ceilings, const cond **sets) {
    for (size_t t = 0; t < a->transitions.count; t++)
        if (a->transitions.at[t].guard->top)
            return ANSWER_UNKNOWN;
    const term *counter = term_variable(a->ctx, COUNTER);
    config_list l = {.ceilings = ceilings};
    answer found = list_configs(a, &l);
    if (found == ANSWER_NO)
        vector_sort(&l.all, by_state);
    VECTOR(mpz_srcptr) values = {0};
    for (size_t q = 0, i = 0; found == ANSWER_NO && q < a->states.count; q++) {
        for (values.count = 0; i < l.all.count && l.all.at[i].state == q; i++)
            vector_push(&values, l.all.at[i].counter);
        sets[q] = numbers_cond(a->ctx, values.at, values.count, counter);
        if (ceilings && ceilings[q])
            sets[q] =
                cond_or(a->ctx, sets[q],
                        cond_compare(a->ctx, counter, REL_GT, term_number(a->ctx, ceilings[q])));
    }
    vector_free(&values);
    vector_free(&l.all);
    table_free(&l.seen);
    return stopped(a->ctx) ? ANSWER_UNKNOWN : found;
}

answer invariant_by_listing(const automaton *a, const cond **sets) {
    return list_below(a, NULL, sets);
}

/* Ceilings. The context owns the numbers, and NULL is infinity. */

static bool is_lower(mpz_srcptr a, mpz_srcptr b) { return a && (!b || mpz_cmp(a, b) < 0); }

/* Above this the guard is false. Shared junctions could take exponential time, hence the depth. */
static mpz_srcptr guard_ceiling(context *ctx, const cond *guard, unsigned depth) {
    const term *t = guard->term;
    if (!guard->has_counter || depth > TUNE_INTERVALS_GUARD_DEPTH)
        return NULL;
    if (t && (t->count > 1 || t->parts[0].inner || guard->kind == COND_NE))
        return NULL;
    if (t && guard->kind == COND_EQ)
        return number_of(ctx, term_negate(ctx, t)->constant);
    if (t)
        return mpz_sgn(t->parts[0].factor) < 0 ? number_of(ctx, t->constant) : NULL;
    mpz_srcptr ceiling = guard_ceiling(ctx, guard->operands[0], depth + 1);
    for (uint32_t i = 1; i < guard->count; i++) {
        mpz_srcptr own = guard_ceiling(ctx, guard->operands[i], depth + 1);
        ceiling = is_lower(own, ceiling) == (guard->kind == COND_AND) ? own : ceiling;
    }
    return ceiling;
}

/* From above this, the transition is blocked or ends above `later`. */
static mpz_srcptr ceiling_before(context *ctx, const transition *t, mpz_srcptr later) {
    mpz_srcptr ceiling = guard_ceiling(ctx, t->guard, 0);
    if (!later || !t->update)
        return ceiling;
    const term *before = term_subtract(ctx, term_number(ctx, later), term_number(ctx, t->update));
    return is_lower(before->constant, ceiling) ? number_of(ctx, before->constant) : ceiling;
}

/* For each state, a value from above which no run reaches a final state. */
static mpz_srcptr *find_ceilings(const automaton *a) {
    graph before = automaton_graph(a, true);
    mpz_srcptr *ceilings = mem_alloc(a->states.count, sizeof *ceilings);
    uint32_t *changes = mem_zero(a->states.count, sizeof *changes);
    indices queue = {0};
    for (uint32_t q = 0; q < a->states.count; q++) {
        ceilings[q] = a->states.at[q].final ? NULL : number_small(a->ctx, -1);
        if (a->states.at[q].final)
            vector_push(&queue, q);
    }
    for (size_t i = 0; i < queue.count && !stopped(a->ctx); i++) {
        GRAPH_EACH (e, &before, queue.at[i]) {
            const transition *t = &a->transitions.at[before.origin[e]];
            mpz_srcptr own = ceiling_before(a->ctx, t, ceilings[t->to]);
            if (!is_lower(ceilings[t->from], own))
                continue;
            ceilings[t->from] = ++changes[t->from] > TUNE_CEILING_CHANGES ? NULL : own;
            vector_push(&queue, t->from);
        }
    }
    vector_free(&queue);
    free(changes);
    graph_free(&before);
    return ceilings;
}

answer invariant_by_ceilings(const automaton *a, const cond **sets) {
    mpz_srcptr *ceilings = find_ceilings(a);
    answer found = list_below(a, ceilings, sets);
    free((void *)ceilings);
    return found;
}
