#include "engine/wide/lasso.h"

#include "engine/wide/guards.h"
#include "engine/wide/words.h"

typedef struct lasso_builder {
    const automaton *a;
    derived d;
    components parts;
    graph out;
    const term *mark; /* the counter at the start of the loop */
    uint32_t goal;
} lasso_builder;

/* A loop's states in the order of their copies, and the transitions between them. */
typedef struct orbit {
    indices states, transitions;
    map copy;
} orbit;

static orbit orbit_of(const lasso_builder *b, uint32_t final) {
    orbit o = {0};
    vector_push(&o.states, final);
    *map_at(&o.copy, final) = 0;
    for (size_t i = 0; i < o.states.count; i++)
        GRAPH_EACH (e, &b->out, o.states.at[i]) {
            uint32_t to = b->out.to[e];
            if (b->parts.of[to] != b->parts.of[final] || (to < final && b->a->states.at[to].final))
                continue;
            vector_push(&o.transitions, b->out.origin[e]);
            if (map_get(&o.copy, to) != NONE)
                continue;
            *map_at(&o.copy, to) = (uint32_t)o.states.count;
            vector_push(&o.states, to);
        }
    return o;
}

/* Copies the orbit, to be entered by a step from the final state and left there if `closes`. */
static void add_loop(lasso_builder *b, const orbit *o, bool climbing, const cond *closes) {
    context *ctx = b->a->ctx;
    const cond *opens = cond_compare(ctx, term_variable(ctx, COUNTER), REL_EQ, b->mark);
    uint32_t base = (uint32_t)b->d.states.count;
    for (size_t i = 0; i < o->states.count; i++)
        derived_state(&b->d, NONE, false, false);
    for (size_t i = 0; i < o->transitions.count; i++) {
        uint32_t index = o->transitions.at[i];
        const transition *t = &b->a->transitions.at[index];
        if (climbing && !t->update)
            continue;
        const cond *guard = climbing ? guard_lasting(ctx, t->guard) : t->guard;
        uint32_t from = base + map_get(&o->copy, t->from), to = base + map_get(&o->copy, t->to);
        derived_transition(&b->d, index, from, to, guard, t->update);
        if (from == base)
            derived_transition(&b->d, index, t->from, to, cond_and(ctx, guard, opens), t->update);
    }
    derived_transition(&b->d, NONE, base, b->goal, closes, number_small(ctx, 0));
}

static void add_loops(lasso_builder *b, uint32_t final) {
    context *ctx = b->a->ctx;
    orbit o = orbit_of(b, final);
    mpz_t period;
    mpz_init_set_ui(period, 1);
    bool all_last = true;
    for (size_t i = 0; i < o.transitions.count; i++) {
        const transition *t = &b->a->transitions.at[o.transitions.at[i]];
        const cond *lasting = guard_lasting(ctx, t->guard);
        all_last = all_last && t->update && lasting == t->guard;
        if (t->update)
            cond_counter_period(period, lasting);
    }
    const term *gain = term_subtract(ctx, term_variable(ctx, COUNTER), b->mark);
    const term *zero = term_small(ctx, 0);
    add_loop(b, &o, true,
             cond_and(ctx, cond_compare(ctx, gain, REL_GE, zero),
                      cond_congruent(ctx, gain, zero->constant, period)));
    if (!all_last)
        add_loop(b, &o, false, cond_compare(ctx, gain, REL_EQ, zero));
    mpz_clear(period);
    vector_free(&o.states);
    vector_free(&o.transitions);
    map_free(&o.copy);
}

derived lasso_automaton(const automaton *a, uint32_t first, uint32_t last) {
    lasso_builder b = {a, derived_from(a), components_of(a), automaton_graph(a, false), NULL, 0};
    b.mark = term_variable(a->ctx, (variable)automaton_add_parameter(b.d.a, "loop start"));
    for (uint32_t s = 0; s < a->states.count; s++)
        derived_state(&b.d, s, a->states.at[s].initial, false);
    for (uint32_t i = 0; i < a->transitions.count; i++) {
        const transition *t = &a->transitions.at[i];
        derived_transition(&b.d, i, t->from, t->to, t->guard, t->update);
    }
    b.goal = derived_state(&b.d, NONE, false, true);
    for (uint32_t s = first; s < last && !stopped(a->ctx); s++)
        if (a->states.at[s].final)
            add_loops(&b, s);
    components_free(&b.parts);
    graph_free(&b.out);
    derived_trim(&b.d, GOAL_REACH);
    return b.d;
}

uint64_t lasso_size(const automaton *a) {
    components parts = components_of(a);
    uint64_t size = a->transitions.count;
    for (size_t s = 0; s < a->states.count; s++)
        if (a->states.at[s].final)
            size += 4 * (uint64_t)parts.inner[parts.of[s]] + 2;
    components_free(&parts);
    return size;
}

/* Copies the steps of `r` that belong to the loop, or those that belong to the stem. */
static uint32_t import_part(run *into, const derived *lasso, const run *r, bool loop) {
    uint32_t *image = mem_alloc(lasso->transitions.count + 1, sizeof *image);
    for (size_t t = 0; t < lasso->transitions.count; t++) {
        bool in_loop = lasso->states.at[lasso->a->transitions.at[t].to] == NONE;
        image[t] = in_loop == loop ? lasso->transitions.at[t] : NONE;
    }
    run *part_only = run_map(r, image, 0);
    uint32_t block = words_import(into, part_only).index;
    run_free(part_only);
    free(image);
    return block;
}

run *lasso_run(const derived *lasso, run *r) {
    run *whole = run_new(r->parameters - 1, r->values);
    whole->start = lasso->states.at[r->start];
    whole->stem = import_part(whole, lasso, r, false);
    whole->loop = import_part(whole, lasso, r, true);
    run_free(r);
    return whole;
}
