#include "engine/buchi/trap.h"

/* The configurations of a sweep's first stages that could lie on a trap, and their moves. */
typedef struct strip {
    indices configs; /* in the log */
    indices steps;   /* of each move */
    graph moves;
    uint32_t on_trap; /* a final configuration on a cycle, or NONE */
} strip;

static void strip_free(strip *s) {
    vector_free(&s->configs);
    vector_free(&s->steps);
    graph_free(&s->moves);
}

static void find_final_on_cycle(strip *s, const sweep *w) {
    uint32_t *component_of = mem_alloc(s->configs.count, sizeof *component_of);
    graph_components(&s->moves, component_of);
    for (uint32_t v = 0; s->on_trap == NONE && v < s->configs.count; v++)
        GRAPH_EACH (e, &s->moves, v)
            if (component_of[s->moves.to[e]] == component_of[v] &&
                bits_has(w->gap->u->final, w->log.at[s->configs.at[v]].state))
                s->on_trap = v;
    free(component_of);
}

static strip strip_of(const sweep *w, uint32_t length) {
    const unary *u = w->gap->u;
    const cycles *c = gap_cycles(w->gap);
    strip s = {.on_trap = NONE};
    map number = {0};
    for (uint32_t i = 0; i < sweep_logged(w, length) && !budget_spent(u->ctx); i++) {
        if (bits_has(c->lasting, w->log.at[i].state)) {
            *map_at(&number, pair_key(w->log.at[i].level, w->log.at[i].state)) =
                (uint32_t)s.configs.count;
            vector_push(&s.configs, i);
        }
    }
    arcs list = {0};
    for (uint32_t v = 0; v < s.configs.count && !budget_spent(u->ctx); v++) {
        config here = w->log.at[s.configs.at[v]];
        GRAPH_EACH (e, &u->out, here.state) {
            if (!bits_has(c->lasting_steps, e))
                continue;
            leap l = gap_leap(w->gap, &u->steps[e]);
            uint32_t level = here.level + (uint32_t)(l.change * ahead_from(w->from));
            uint32_t next = map_get(&number, pair_key(level, l.end));
            if (next != NONE) {
                vector_push(&list, (arc){v, next});
                vector_push(&s.steps, e);
            }
        }
    }
    s.moves = graph_build((uint32_t)s.configs.count, list.at, list.count, false);
    find_final_on_cycle(&s, w);
    vector_free(&list);
    map_free(&number);
    return s;
}

static sweep endless_sweep(const summary *s) {
    sweep w = sweep_entering(s->gap, s->from, s->entering, s->entering_count);
    w.endless = true;
    return w;
}

static bool sweep_to(sweep *w, uint32_t length, size_t most_configs) {
    while (!w->ended && sweep_end(w) < length && w->log.count < most_configs &&
           !budget_spent(w->gap->u->ctx))
        if (!sweep_advance(w))
            return false;
    return w->ended || sweep_end(w) >= length;
}

static bool has_trap(const sweep *w, uint32_t length) {
    strip s = strip_of(w, length);
    bool found = s.on_trap != NONE;
    strip_free(&s);
    return found;
}

/* Looks for the least length with a trap, up to `limit`, by doubling and then halving. */
static bool look_for_trap(summaries *cache, summary *s, uint32_t limit) {
    sweep w = endless_sweep(s);
    uint32_t free_to = s->trap_free, trapped = 0;
    bool within = true;
    while (!trapped && free_to < limit && within) {
        uint32_t length = free_to >= limit / 2 ? limit : free_to * 2 + 1;
        within = sweep_to(&w, length, cache->most_configs);
        if (within)
            *(has_trap(&w, length) ? &trapped : &free_to) = length;
    }
    while (trapped > free_to + 1) {
        uint32_t length = free_to + (trapped - free_to) / 2;
        *(has_trap(&w, length) ? &trapped : &free_to) = length;
    }
    sweep_free(&w);
    s->trap = trapped;
    s->trap_free = free_to;
    return within && !budget_spent(cache->u->ctx);
}

static bool any_lasting(const sweep *w, uint32_t begin, const cycles *c) {
    for (uint32_t i = begin; i < w->log.count; i++)
        if (bits_has(c->lasting, w->log.at[i].state))
            return true;
    return false;
}

/* If a lasting state recurs at ever higher levels, a trap opens once it is far enough from both
 * walls. If none does, the summary's stages hold every trap that there is. */
answer trap_within(summaries *cache, summary *s, uint32_t length) {
    if (s->trap || length <= s->trap_free)
        return s->trap && s->trap <= length ? ANSWER_YES : ANSWER_NO;
    const cycles *c = gap_cycles(s->gap);
    if (c->any_lasting && !summary_extend(cache, s, length))
        return ANSWER_UNKNOWN;
    bool met = false, recurs = false;
    for (size_t k = 0; c->any_lasting && k < s->sweeps.count; k++) {
        const sweep *w = &s->sweeps.at[k];
        met |= any_lasting(w, 0, c);
        recurs |= any_lasting(w, sweep_logged(w, sweep_end(w) - w->period), c);
    }
    bool all_known = !c->any_lasting || (s->complete && !recurs);
    uint32_t limit = all_known && s->time <= length ? s->time : length;
    if ((met && !look_for_trap(cache, s, limit)) || budget_spent(cache->u->ctx))
        return ANSWER_UNKNOWN;
    if (!s->trap)
        s->trap_free = all_known && (!met || limit == s->time) ? ENDLESS : length;
    return s->trap ? ANSWER_YES : ANSWER_NO;
}

uint32_t trap_retrace(const summary *s, trail *t) {
    sweep w = endless_sweep(s);
    sweep_to(&w, s->trap, SIZE_MAX);
    strip inside = strip_of(&w, s->trap);
    uint32_t first = NONE;
    if (!budget_spent(s->gap->u->ctx)) {
        indices loop = {0};
        graph_walk(&inside.moves, NULL, inside.on_trap, inside.on_trap, &loop);
        while (loop.count)
            trail_step(t, &s->gap->u->steps[inside.steps.at[vector_pop(&loop)]]);
        t->run->loop = trail_close(t);
        // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the strip holds the trap
        first = trail_config(t, &w, inside.configs.at[inside.on_trap]);
        vector_free(&loop);
    }
    strip_free(&inside);
    sweep_free(&w);
    return first;
}
