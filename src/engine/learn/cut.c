#include "engine/learn/cut.h"

#include "base/dominators.h"
#include "base/tuning.h"

struct cut {
    const unary *u;
    const leap_table *leapt;
    dominators tree;
    explainer *explain;
    void *data;
    size_t subjects, facts; /* that depend on parameters */
    size_t parameters;      /* in the terms */
    /* By depth and step: what is known at one depth names only the next, so nesting is bounded. */
    map known_index;
    conds known; /* what it takes for a step to be taken */
    /* For the clause under way: */
    bits *touched;
    mpz_t *values;
    size_t allowance;
};

cut *cut_new(const unary *u, const leap_table *leapt, explainer *explain, void *data) {
    cut *c = mem_zero(1, sizeof *c);
    *c = (cut){.u = u, .leapt = leapt, .explain = explain, .data = data};
    c->tree = dominators_find(&u->out, &u->in, (uint32_t)u->initial.count);
    indices all = {0}, own = {0};
    for (size_t i = 0; i < u->guards->subjects.count; i++) {
        const subject *s = &u->guards->subjects.at[i];
        own.count = 0;
        if (s->fact)
            cond_parameters(s->fact, &own);
        else
            term_parameters(s->term, &own);
        c->subjects += own.count > 0;
        c->facts += s->fact != NULL;
        while (s->term && own.count)
            vector_push(&all, vector_pop(&own));
    }
    indices_sort(&all);
    c->parameters = all.count;
    vector_free(&all);
    vector_free(&own);
    return c;
}

void cut_free(cut *c) {
    if (!c)
        return;
    dominators_free(&c->tree);
    map_free(&c->known_index);
    vector_free(&c->known);
    free(c);
}

static const cond **known_of(cut *c, uint32_t s, unsigned depth) {
    uint32_t *slot = map_at(&c->known_index, pair_key(depth, s));
    if (*slot == NONE) {
        *slot = (uint32_t)c->known.count;
        vector_push(&c->known, cond_truth(c->u->ctx, true));
    }
    return &c->known.at[*slot];
}

static const cond *needed_for_state(cut *c, uint32_t q, unsigned depth);

static const cond *needed_for_step(cut *c, uint32_t s, unsigned depth) {
    if (!cond_holds(*known_of(c, s, depth), c->values, NULL))
        return *known_of(c, s, depth);
    uint32_t source = c->u->steps[s].from;
    const cond *more = bits_has(c->touched, source) ? c->explain(c->data, &(indices){&s, 1, 1})
                                                    : needed_for_state(c, source, depth + 1);
    if (!more)
        return NULL;
    const cond **known = known_of(c, s, depth);
    return *known = cond_and(c->u->ctx, *known, more);
}

static const cond *needed_for_each(cut *c, const indices *ways_in, unsigned depth) {
    conds each = {0};
    for (size_t i = 0; i == each.count && i < ways_in->count; i++) {
        const cond *needed = needed_for_step(c, ways_in->at[i], depth);
        if (needed)
            vector_push(&each, needed);
    }
    const cond *any =
        each.count == ways_in->count ? cond_any(c->u->ctx, each.at, each.count) : NULL;
    vector_free(&each);
    return any;
}

static bool is_leapt(const cut *c, uint32_t q) { return c->leapt && in_chain(c->leapt, q); }

/* The last step of a chain is no target that a check would see, so those after it stand in. */
static const cond *needed_to_leave(cut *c, uint32_t q) {
    indices ways_out = {0};
    GRAPH_EACH (s, &c->u->out, q)
        vector_push(&ways_out, s);
    const cond *needed = c->explain(c->data, &ways_out);
    vector_free(&ways_out);
    return needed;
}

static const cond *needed_for_state(cut *c, uint32_t q, unsigned depth) {
    for (uint32_t p = c->tree.parent[q]; p != NONE && (is_leapt(c, p) || !bits_has(c->touched, p));
         p = c->tree.parent[p])
        q = is_leapt(c, p) ? q : p;
    GRAPH_EACH (e, &c->u->in, q)
        if (is_leapt(c, c->u->in.to[e]) && !dominates(&c->tree, q, c->u->in.to[e]))
            return needed_to_leave(c, q);
    indices ways_in = {0};
    size_t fresh = 0;
    GRAPH_EACH (e, &c->u->in, q) {
        if (dominates(&c->tree, q, c->u->in.to[e]))
            continue;
        vector_push(&ways_in, c->u->in.origin[e]);
        fresh += map_get(&c->known_index, pair_key(depth, c->u->in.origin[e])) == NONE;
    }
    /* Facts have no order to be spared, so they are worth only a few steps. */
    bool worthwhile = c->parameters >= TUNE_CUT_LEAST_PARAMETERS ||
                      (c->facts >= TUNE_CUT_LEAST_FACTS && fresh <= TUNE_CUT_STEPS_FOR_FACTS);
    bool apart = worthwhile && depth < TUNE_CUT_DEPTH && fresh <= c->allowance;
    c->allowance -= apart ? fresh : 0;
    const cond *needed =
        apart ? needed_for_each(c, &ways_in, depth) : c->explain(c->data, &ways_in);
    vector_free(&ways_in);
    return needed;
}

const cond *cut_clause(cut *c, const bits *touched, mpz_t *values) {
    c->touched = mem_copy(touched, bits_words(c->u->states), sizeof *touched);
    c->values = values;
    c->allowance = TUNE_CUT_STEPS_PER_SUBJECT * c->subjects;
    const cond *clause = needed_for_state(c, c->u->goal, 0);
    free(c->touched);
    return clause;
}
