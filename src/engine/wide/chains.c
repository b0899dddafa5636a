#include "engine/wide/chains.h"

#include "engine/wide/guards.h"
#include "engine/wide/words.h"

/* The state's only transition in this graph if it may be part of a chain, or NULL. */
static const transition *only_link(const automaton *a, const graph *g, uint32_t s) {
    if (g->first[s + 1] - g->first[s] != 1)
        return NULL;
    const transition *t = &a->transitions.at[g->origin[g->first[s]]];
    return t->update && guard_is_convex(t->guard) ? t : NULL;
}

/* Numbers the states that stay. A final one may go if the one before it is final too. */
static uint32_t *keep_states(const automaton *a, const graph *out, derived *d) {
    graph in = automaton_graph(a, true);
    uint32_t *image = mem_alloc(a->states.count + 1, sizeof *image);
    for (uint32_t s = 0; s < a->states.count; s++) {
        const state *q = &a->states.at[s];
        const transition *entry = only_link(a, &in, s);
        bool goes = entry && only_link(a, out, s) && !q->initial &&
                    (!q->final || a->states.at[entry->from].final);
        image[s] = goes ? NONE : derived_state(d, s, q->initial, q->final);
    }
    graph_free(&in);
    return image;
}

chains chains_of(const automaton *a) {
    chains c = {.d = derived_from(a)};
    graph out = automaton_graph(a, false);
    uint32_t *image = keep_states(a, &out, &c.d);
    mpz_t effect;
    mpz_init(effect);
    for (uint32_t i = 0; i < a->transitions.count; i++) {
        transition t = a->transitions.at[i];
        if (image[t.from] == NONE)
            continue;
        uint32_t start = (uint32_t)c.steps.count;
        vector_push(&c.steps, i);
        for (; image[t.to] == NONE; t.to = out.to[out.first[t.to]])
            vector_push(&c.steps, out.origin[out.first[t.to]]);
        if (c.steps.count - start > 1) {
            t.guard = guard_of_word(a, c.steps.at + start, c.steps.count - start, effect);
            t.update = number_of(a->ctx, effect);
        }
        vector_push(&c.starts, start);
        automaton_add_transition(c.d.a, image[t.from], image[t.to], t.guard, t.update);
    }
    vector_push(&c.starts, (uint32_t)c.steps.count);
    mpz_clear(effect);
    free(image);
    graph_free(&out);
    return c;
}

void chains_free(chains *c) {
    derived_free(&c->d);
    vector_free(&c->steps);
    vector_free(&c->starts);
}

/* The first blocks of the result are the chains, in order. */
run *chains_run(const chains *c, run *r) {
    run *longer = run_new(r->parameters, r->values);
    uint32_t base = (uint32_t)c->starts.count - 1;
    run_items items = {0};
    for (size_t b = 0; b < base + r->blocks.count; b++) {
        items.count = 0;
        for (size_t i = b < base ? c->starts.at[b] : 0; b < base && i < c->starts.at[b + 1]; i++)
            vector_push(&items, step_item(c->steps.at[i]));
        for (size_t i = 0; b >= base && i < r->blocks.at[b - base].count; i++) {
            run_item item = r->blocks.at[b - base].items[i];
            vector_push(&items,
                        (run_item){true, item.index + (item.is_block ? base : 0), item.times});
        }
        run_add_block(longer, items.at, items.count);
    }
    longer->start = c->d.states.at[r->start];
    longer->stem = base + r->stem;
    longer->loop = r->loop == NONE ? NONE : base + r->loop;
    vector_free(&items);
    run_free(r);
    return longer;
}
