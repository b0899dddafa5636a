#include "model/unary.h"

typedef struct expansion {
    const automaton *a;
    guardset *tests;
    graph control;
    const cond **guard; /* of each transition, with a short period */
    uint32_t *period;   /* of each transition's guard */
    uint32_t *modulus;  /* of each state: what its future tests before a reset */
    uint32_t *plain;    /* each state's node for the residue 0 */
    map residues, links, guard_nodes;
    unary_images queue;
    steps list;
    uint32_t nodes;
} expansion;

unary *unary_new(context *ctx, const guardset *tests, uint32_t states, const steps *list) {
    unary *u = mem_zero(1, sizeof *u);
    *u = (unary){.ctx = ctx, .guards = tests, .states = states, .goal = NONE};
    u->count = (uint32_t)list->count;
    u->final = bits_new(states);
    u->steps = mem_alloc(list->count, sizeof *u->steps);
    arc *ends = mem_alloc(list->count, sizeof *ends);
    for (size_t s = 0; s < list->count; s++)
        ends[s] = (arc){list->at[s].from, list->at[s].to};
    u->out = graph_build(states, ends, list->count, false);
    for (size_t s = 0; s < list->count; s++) {
        // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the graph was just built
        u->steps[s] = list->at[u->out.origin[s]];
        u->out.origin[s] = (uint32_t)s;
        ends[s] = (arc){u->steps[s].from, u->steps[s].to};
    }
    u->in = graph_build(states, ends, list->count, true);
    free(ends);
    return u;
}

void unary_free(unary *u) {
    if (!u)
        return;
    free(u->steps);
    free(u->final);
    graph_free(&u->out);
    graph_free(&u->in);
    vector_free(&u->initial);
    vector_free(&u->images);
    free(u);
}

static bool too_large(const expansion *x, const char *cause) {
    return give_up(x->a->ctx, "expanding %s would add more than %d states", cause, LIMIT_EXPANSION);
}

static bool find_periods(expansion *x, bool *any) {
    map first_user = {0};
    mpz_t period;
    mpz_init(period);
    bool small = true;
    for (uint32_t t = 0; small && t < x->a->transitions.count; t++) {
        const cond *c = x->guard[t] = x->a->transitions.at[t].guard;
        x->period[t] = 1;
        if (!c->has_counter)
            continue;
        uint32_t *first = map_at(&first_user, c->id);
        if (*first == NONE) {
            *first = t;
            mpz_set_ui(period, 1);
            cond_counter_period(period, x->guard[t] = cond_shorten_period(x->a->ctx, c));
            small = mpz_cmp_ui(period, LIMIT_EXPANSION) <= 0;
            x->period[t] = small ? (uint32_t)mpz_get_ui(period) : 1;
        }
        x->guard[t] = x->guard[*first];
        x->period[t] = x->period[*first];
        *any |= x->period[t] > 1;
    }
    mpz_clear(period);
    map_free(&first_user);
    return small;
}

/* Raises a state's modulus to a multiple of `period`, and queues the state if it grew. */
static bool raise_modulus(expansion *x, uint32_t q, uint32_t period, indices *changed) {
    if (x->modulus[q] % period == 0)
        return true;
    uint64_t multiple =
        x->modulus[q] * (period / mpn_gcd_1(&(mp_limb_t){period}, 1, x->modulus[q]));
    if (multiple > LIMIT_EXPANSION)
        return false;
    x->modulus[q] = (uint32_t)multiple;
    vector_push(changed, q);
    return true;
}

static bool find_moduli(expansion *x) {
    const automaton *a = x->a;
    bool any = false, small = find_periods(x, &any);
    for (size_t q = 0; q < a->states.count; q++)
        x->modulus[q] = 1;
    if (!small || !any)
        return small;
    indices changed = {0};
    graph backward = automaton_graph(a, true);
    for (size_t t = 0; small && t < a->transitions.count; t++)
        small = raise_modulus(x, a->transitions.at[t].from, x->period[t], &changed);
    while (small && changed.count) {
        uint32_t q = vector_pop(&changed);
        GRAPH_EACH (e, &backward, q)
            if (small && a->transitions.at[backward.origin[e]].update)
                small = raise_modulus(x, backward.to[e], x->modulus[q], &changed);
    }
    graph_free(&backward);
    vector_free(&changed);
    return small;
}

static uint32_t node_of(expansion *x, uint32_t q, uint32_t residue) {
    uint32_t *slot = residue ? map_at(&x->residues, pair_key(q, residue)) : &x->plain[q];
    if (*slot == NONE) {
        *slot = x->nodes++;
        vector_push(&x->queue, (unary_image){*slot, q, residue, x->modulus[q]});
    }
    return *slot;
}

/* The node `length` steps of `delta` before `node`. Chains into one node are shared. */
static uint32_t chain_before(expansion *x, uint32_t node, int32_t delta, unsigned long length) {
    for (; length && !budget_spent(x->a->ctx); length--) {
        uint32_t *slot = map_at(&x->links, pair_key(node, delta > 0));
        if (*slot == NONE) {
            *slot = x->nodes++;
            vector_push(&x->list, (step){*slot, node, GUARD_TRUE, NONE, delta});
        }
        node = *slot;
    }
    return node;
}

/* NONE where the guard is false at this residue. */
static uint32_t guard_of(expansion *x, uint32_t t, uint32_t residue) {
    const cond *c = x->guard[t];
    if (c->kind == COND_TRUE)
        return GUARD_TRUE;
    residue %= x->period[t];
    uint32_t *slot = map_at(&x->guard_nodes, pair_key(c->id, residue));
    if (*slot == NONE) {
        c = x->period[t] > 1 ? cond_at_residue(x->a->ctx, c, number_small(x->a->ctx, residue)) : c;
        *slot = c->kind == COND_FALSE ? 0 : guardset_add(x->tests, c) + 1;
    }
    return *slot - 1;
}

static bool expand_transition(expansion *x, unary_image from, uint32_t t) {
    const transition *move = &x->a->transitions.at[t];
    step first = {from.node, NONE, guard_of(x, t, from.residue), t, STEP_RESET};
    if (first.guard == NONE)
        return true;
    if (!move->update) {
        first.to = node_of(x, move->to, 0);
    } else if (mpz_cmpabs_ui(move->update, LIMIT_EXPANSION) > 0) {
        return too_large(x, "the updates into unit steps");
    } else {
        uint32_t modulus = x->modulus[move->to];
        uint64_t residue = modulus > 1 ? from.residue + mpz_fdiv_ui(move->update, modulus) : 0;
        first.delta = mpz_sgn(move->update);
        first.to = node_of(x, move->to, (uint32_t)(residue % modulus));
        if (first.delta)
            first.to = chain_before(x, first.to, first.delta, mpz_get_ui(move->update) - 1);
    }
    vector_push(&x->list, first);
    if (x->nodes > x->a->states.count + LIMIT_EXPANSION ||
        x->list.count > x->a->transitions.count + (size_t)4 * LIMIT_EXPANSION)
        return too_large(x, "the updates and the counter's residues");
    return !stopped(x->a->ctx);
}

static unary *explore(expansion *x) {
    const automaton *a = x->a;
    indices initial = {0}, final = {0};
    for (uint32_t q = 0; q < a->states.count; q++)
        x->plain[q] = NONE;
    for (uint32_t q = 0; q < a->states.count; q++)
        if (a->states.at[q].initial && node_of(x, q, 0) != NONE)
            vector_push(&initial, q);
    bool fits = true;
    for (size_t i = 0; fits && i < x->queue.count; i++) {
        unary_image from = x->queue.at[i];
        if (a->states.at[from.state].final)
            vector_push(&final, from.node);
        GRAPH_EACH (e, &x->control, from.state)
            fits = fits && expand_transition(x, from, x->control.origin[e]);
    }
    unary *u = NULL;
    if (fits) {
        for (size_t i = 0; i < final.count; i++)
            vector_push(&x->list, (step){final.at[i], x->nodes, GUARD_TRUE, NONE, 0});
        guardset_finish(x->tests);
        u = unary_new(a->ctx, x->tests, x->nodes + 1, &x->list);
        u->goal = x->nodes;
        for (size_t i = 0; i < final.count; i++)
            bits_set(u->final, final.at[i]);
        u->initial = initial;
        u->images = x->queue;
        x->queue = (unary_images){0};
    } else {
        vector_free(&initial);
    }
    vector_free(&final);
    return u;
}

unary *unary_expand(const automaton *a, guardset *tests) {
    expansion x = {.a = a,
                   .tests = tests,
                   .control = automaton_graph(a, false),
                   .guard = mem_alloc(a->transitions.count, sizeof(cond *)),
                   .period = mem_alloc(a->transitions.count, sizeof(uint32_t)),
                   .modulus = mem_alloc(a->states.count, sizeof(uint32_t)),
                   .plain = mem_alloc(a->states.count, sizeof(uint32_t))};
    unary *u = find_moduli(&x) || too_large(&x, "the counter's residues") ? explore(&x) : NULL;
    graph_free(&x.control);
    free((void *)x.guard);
    free(x.period);
    free(x.modulus);
    free(x.plain);
    map_free(&x.residues);
    map_free(&x.links);
    map_free(&x.guard_nodes);
    vector_free(&x.queue);
    vector_free(&x.list);
    return u;
}
