#include "model/series.h"

#include "base/dominators.h"

typedef struct splitter {
    const automaton *a;
    const term **pinned; /* by state: the counter there, where it is always the same */
    indices chain;       /* the states that every run passes, in order */
    uint32_t *depth;     /* by state: how many of those it lies at or behind */
} splitter;

/* The counter after the transition, if that is known. */
static const term *value_after(context *ctx, const transition *t, const term *before) {
    if (!t->update)
        return term_small(ctx, 0);
    bool several = t->guard->kind == COND_AND;
    for (uint32_t i = 0; i < (several ? t->guard->count : 1); i++) {
        const cond *c = several ? t->guard->operands[i] : t->guard;
        if (c->kind != COND_EQ || !c->has_counter)
            continue;
        const term *value = term_subtract(ctx, term_variable(ctx, COUNTER), c->term);
        if (!value->has_counter)
            return term_add(ctx, value, term_number(ctx, t->update));
    }
    return mpz_sgn(t->update) ? NULL : before;
}

static void find_pins(splitter *s) {
    const automaton *a = s->a;
    graph control = automaton_graph(a, false);
    bits *seen = bits_new(a->states.count);
    indices stack = {0};
    for (uint32_t q = 0; q < a->states.count; q++) {
        if (a->states.at[q].initial && bits_add(seen, q)) {
            s->pinned[q] = term_small(a->ctx, 0);
            vector_push(&stack, q);
        }
    }
    while (stack.count) {
        uint32_t q = vector_pop(&stack);
        GRAPH_EACH (e, &control, q) {
            const term *value =
                value_after(a->ctx, &a->transitions.at[control.origin[e]], s->pinned[q]);
            const term **known = &s->pinned[control.to[e]];
            bool fresh = bits_add(seen, control.to[e]);
            if (!fresh && (!*known || *known == value))
                continue;
            *known = fresh ? value : NULL;
            vector_push(&stack, control.to[e]);
        }
    }
    vector_free(&stack);
    free(seen);
    graph_free(&control);
}

/* Node 0 leads to the initial states, node q + 1 is state q, and the last follows the final ones.
 */
static dominators dominators_of(const automaton *a) {
    uint32_t nodes = (uint32_t)a->states.count + 2;
    arcs list = {0};
    for (uint32_t q = 0; q < a->states.count; q++) {
        if (a->states.at[q].initial)
            vector_push(&list, (arc){0, q + 1});
        if (a->states.at[q].final)
            vector_push(&list, (arc){q + 1, nodes - 1});
    }
    for (size_t t = 0; t < a->transitions.count; t++)
        vector_push(&list, (arc){a->transitions.at[t].from + 1, a->transitions.at[t].to + 1});
    graph forward = graph_build(nodes, list.at, list.count, false);
    graph backward = graph_build(nodes, list.at, list.count, true);
    dominators d = dominators_find(&forward, &backward, 1);
    graph_free(&forward);
    graph_free(&backward);
    vector_free(&list);
    return d;
}

static void find_chain(splitter *s) {
    dominators d = dominators_of(s->a);
    indices backwards = {0};
    for (uint32_t v = d.parent[s->a->states.count + 1]; v != NONE && v != 0; v = d.parent[v])
        vector_push(&backwards, v - 1);
    while (backwards.count)
        vector_push(&s->chain, vector_pop(&backwards));
    for (uint32_t q = 0; q < s->a->states.count; q++) {
        uint32_t low = 0, high = (uint32_t)s->chain.count;
        while (low < high) {
            uint32_t middle = low + (high - low) / 2;
            if (dominates(&d, s->chain.at[middle] + 1, q + 1))
                low = middle + 1;
            else
                high = middle;
        }
        s->depth[q] = low;
    }
    vector_free(&backwards);
    dominators_free(&d);
}

/* What is known of the chain's states; entry k is about the k-th, counting from 1. */
typedef struct joint {
    const term *value; /* on first entry */
    bool entered, tests_parameters;
    uint32_t leads_back_to; /* the least depth that a transition from here or later reaches */
    uint32_t part;
} joint;

static joint *survey_links(const splitter *s) {
    joint *links = mem_zero(s->chain.count + 1, sizeof *links);
    for (uint32_t k = 0; k <= s->chain.count; k++)
        links[k].leads_back_to = k;
    for (size_t t = 0; t < s->a->transitions.count; t++) {
        const transition *x = &s->a->transitions.at[t];
        joint *from = &links[s->depth[x->from]], *to = &links[s->depth[x->to]];
        from->tests_parameters |= x->guard->top > 0;
        if (s->depth[x->to] < from->leads_back_to)
            from->leads_back_to = s->depth[x->to];
        if (to > from) {
            const term *value = value_after(s->a->ctx, x, s->pinned[x->from]);
            to->value = !to->entered || to->value == value ? value : NULL;
            to->entered = true;
        }
    }
    /* A run that starts in the first of them needs nothing before it. No later one is initial. */
    if (s->chain.count && s->a->states.at[s->chain.at[0]].initial)
        links[1].value = NULL;
    for (size_t k = s->chain.count; k-- > 0;)
        if (links[k + 1].leads_back_to < links[k].leads_back_to)
            links[k].leads_back_to = links[k + 1].leads_back_to;
    return links;
}

/* Numbers the parts, cutting at a gate only between tests of parameters. Gives their count. */
static uint32_t choose_gates(joint *links, size_t count) {
    size_t last_test = count;
    while (last_test && !links[last_test].tests_parameters)
        last_test--;
    bool tested = links[0].tests_parameters;
    for (size_t k = 1; k <= count; k++) {
        bool cut = tested && k <= last_test && links[k].value && links[k].leads_back_to == k;
        links[k].part = links[k - 1].part + cut;
        tested = (tested && !cut) || links[k].tests_parameters;
    }
    return links[count].part + 1;
}

/* Adds an initial state from which runs come to `gate` with the counter at `value`. */
static void add_approach(automaton *piece, uint32_t gate, const term *value) {
    context *ctx = piece->ctx;
    uint32_t start = automaton_add_state(piece, NULL, true, false);
    if (value != term_small(ctx, 0))
        automaton_add_transition(piece, start, start, cond_truth(ctx, true), number_small(ctx, 1));
    automaton_add_transition(piece, start, gate,
                             cond_compare(ctx, term_variable(ctx, COUNTER), REL_EQ, value),
                             number_small(ctx, 0));
}

static series build_parts(const splitter *s, const joint *links, uint32_t count) {
    const automaton *a = s->a;
    series parts = {0};
    vector_reserve(&parts, count);
    for (uint32_t i = 0; i < count; i++) {
        vector_push(&parts, automaton_like(a));
        automaton_add_state(parts.at[i], NULL, false, true); /* the next gate */
    }
    uint32_t *number = mem_alloc(a->states.count, sizeof *number);
    for (uint32_t q = 0; q < a->states.count; q++)
        number[q] = automaton_add_state(parts.at[links[s->depth[q]].part], NULL,
                                        a->states.at[q].initial, a->states.at[q].final);
    for (size_t t = 0; t < a->transitions.count; t++) {
        const transition *x = &a->transitions.at[t];
        uint32_t i = links[s->depth[x->from]].part;
        automaton_add_transition(parts.at[i], number[x->from],
                                 links[s->depth[x->to]].part == i ? number[x->to] : 0, x->guard,
                                 x->update);
    }
    for (size_t k = 1; k <= s->chain.count; k++)
        if (links[k].part != links[k - 1].part)
            add_approach(parts.at[links[k].part], number[s->chain.at[k - 1]], links[k].value);
    free(number);
    return parts;
}

series series_of(const automaton *a) {
    size_t tests = 0;
    VECTOR_WHILE (const transition, t, &a->transitions, tests < 2)
        tests += t->guard->top > 0;
    if (tests < 2)
        return (series){0};
    splitter s = {.a = a,
                  .pinned = mem_zero(a->states.count, sizeof *s.pinned),
                  .depth = mem_zero(a->states.count, sizeof *s.depth)};
    find_pins(&s);
    find_chain(&s);
    joint *links = survey_links(&s);
    uint32_t count = choose_gates(links, s.chain.count);
    series parts = count > 1 ? build_parts(&s, links, count) : (series){0};
    free(links);
    free(s.pinned);
    free(s.depth);
    vector_free(&s.chain);
    return parts;
}

void series_free(series *parts) {
    for (size_t i = 0; i < parts->count; i++)
        automaton_free(parts->at[i]);
    vector_free(parts);
}
