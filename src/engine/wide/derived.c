#include "engine/wide/derived.h"

derived derived_from(const automaton *original) { return (derived){.a = automaton_like(original)}; }

void derived_free(derived *d) {
    automaton_free(d->a);
    vector_free(&d->states);
    vector_free(&d->transitions);
}

uint32_t derived_state(derived *d, uint32_t original, bool initial, bool final) {
    vector_push(&d->states, original);
    return automaton_add_state(d->a, NULL, initial, final);
}

void derived_transition(derived *d, uint32_t original, uint32_t from, uint32_t to,
                        const cond *guard, mpz_srcptr update) {
    if (guard->kind == COND_FALSE)
        return;
    vector_push(&d->transitions, original);
    automaton_add_transition(d->a, from, to, guard, update);
}

run *derived_run(const derived *d, run *r, size_t parameters) {
    run *original = run_map(r, d->transitions.at, parameters);
    original->start = d->states.at[r->start];
    run_free(r);
    return original;
}

components components_of(const automaton *a) {
    components parts = {.of = mem_alloc(a->states.count + 1, sizeof *parts.of)};
    graph g = automaton_graph(a, false);
    parts.count = graph_components(&g, parts.of);
    graph_free(&g);
    parts.states = mem_zero(parts.count + 1, sizeof *parts.states);
    parts.inner = mem_zero(parts.count + 1, sizeof *parts.inner);
    for (size_t s = 0; s < a->states.count; s++)
        parts.states[parts.of[s]]++;
    for (size_t t = 0; t < a->transitions.count; t++)
        if (is_on_cycle(&parts, &a->transitions.at[t]))
            parts.inner[parts.of[a->transitions.at[t].from]]++;
    return parts;
}

void components_free(components *parts) {
    free(parts->of);
    free(parts->states);
    free(parts->inner);
}

/* Renames the ends of the transitions, and drops those that lose one. */
static void rename_ends(derived *d, const uint32_t *source, const uint32_t *target) {
    size_t kept = 0;
    for (size_t i = 0; i < d->transitions.count; i++) {
        transition t = d->a->transitions.at[i];
        t.from = source[t.from];
        t.to = target[t.to];
        if (t.from == NONE || t.to == NONE)
            continue;
        d->a->transitions.at[kept] = t;
        d->transitions.at[kept++] = d->transitions.at[i];
    }
    d->a->transitions.count = d->transitions.count = kept;
}

/* A run need not go on from a final state, or visit one that is on no cycle for ever. */
static void prune_finals(derived *d, goal g) {
    automaton *a = d->a;
    if (g == GOAL_BUCHI) {
        components parts = components_of(a);
        for (size_t s = 0; s < a->states.count; s++)
            a->states.at[s].final = a->states.at[s].final && parts.inner[parts.of[s]] > 0;
        components_free(&parts);
        return;
    }
    uint32_t *source = mem_alloc(a->states.count + 1, sizeof *source);
    uint32_t *target = mem_alloc(a->states.count + 1, sizeof *target);
    for (uint32_t s = 0; s < a->states.count; s++) {
        source[s] = a->states.at[s].final ? NONE : s;
        target[s] = s;
    }
    rename_ends(d, source, target);
    free(source);
    free(target);
}

/* The states that an initial one reaches or, if `backward`, that reach a final one. */
static bits *connected(const automaton *a, bool backward) {
    bits *set = bits_new(a->states.count + 1);
    for (size_t s = 0; s < a->states.count; s++)
        if (backward ? a->states.at[s].final : a->states.at[s].initial)
            bits_set(set, s);
    graph g = automaton_graph(a, backward);
    graph_close(&g, set);
    graph_free(&g);
    return set;
}

void derived_trim(derived *d, goal g) {
    prune_finals(d, g);
    automaton *a = d->a;
    bits *reached = connected(a, false), *useful = connected(a, true);
    uint32_t *image = mem_alloc(a->states.count + 1, sizeof *image), kept = 0;
    for (size_t s = 0; s < d->states.count; s++) {
        image[s] = bits_has(reached, s) && bits_has(useful, s) ? kept++ : NONE;
        if (image[s] == NONE)
            continue;
        a->states.at[image[s]] = a->states.at[s];
        d->states.at[image[s]] = d->states.at[s];
    }
    a->states.count = d->states.count = kept;
    rename_ends(d, image, image);
    free(image);
    free(reached);
    free(useful);
}

derived derived_with(const automaton *a, goal g, const cond *(*change)(void *, const cond *),
                     void *data) {
    derived d = derived_from(a);
    for (uint32_t s = 0; s < a->states.count; s++)
        derived_state(&d, s, a->states.at[s].initial, a->states.at[s].final);
    for (uint32_t i = 0; i < a->transitions.count; i++) {
        const transition *t = &a->transitions.at[i];
        derived_transition(&d, i, t->from, t->to, change(data, t->guard), t->update);
    }
    derived_trim(&d, g);
    return d;
}
