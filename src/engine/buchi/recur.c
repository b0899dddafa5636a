#include "engine/buchi/recur.h"

#include "base/tuning.h"

struct recurrence {
    const check *base;
    const cycles *lasting;
    /* State q + `states` is q after a final state. */
    uint32_t states;
    unary *doubled;
    summaries *cache;
    check *round;
    pairs alive;
    VECTOR(state_set) candidates; /* by landmark */
};

recurrence *recurrence_new(const check *base, const cycles *lasting) {
    const unary *u = base->cache->u;
    recurrence *r = mem_zero(1, sizeof *r);
    *r = (recurrence){.base = base, .lasting = lasting, .states = u->states};
    steps list = {0};
    BITS_EACH (s, lasting->lasting_steps, bits_words(u->count)) {
        step before = u->steps[s], after = before;
        after.from += u->states;
        after.to += u->states;
        before.to = bits_has(u->final, before.from) ? after.to : before.to;
        vector_push(&list, before);
        vector_push(&list, after);
    }
    r->doubled = unary_new(u->ctx, u->guards, 2 * u->states, &list);
    r->cache = summaries_new(r->doubled, base->cache->most_configs);
    r->cache->frugal = base->cache->frugal;
    r->cache->leaps = base->cache->leaps;
    r->round = check_new(r->cache, base->longest_walk);
    vector_free(&list);
    return r;
}

static void forget_candidates(recurrence *r) {
    while (r->candidates.count)
        set_free(&vector_pop(&r->candidates));
}

void recurrence_free(recurrence *r) {
    if (!r)
        return;
    forget_candidates(r);
    vector_free(&r->candidates);
    vector_free(&r->alive);
    check_free(r->round);
    summaries_free(r->cache);
    unary_free(r->doubled);
    free(r);
}

/* States in zones, and the steps between them when gaps may have any length. On landmarks it has
 * only the pairs that are alive. */
typedef struct zone_graph {
    map number;
    arcs nodes; /* from a zone, in a state */
    steps moves;
} zone_graph;

static uint32_t zone_node(zone_graph *g, uint32_t zone, uint32_t q) {
    uint32_t *slot = map_at(&g->number, pair_key(zone, q));
    if (*slot == NONE) {
        *slot = (uint32_t)g->nodes.count;
        vector_push(&g->nodes, (arc){zone, q});
    }
    return *slot;
}

static void explore_zones(const recurrence *r, zone_graph *g) {
    const unary *u = r->base->cache->u;
    landmarks *l = r->base->layout;
    for (size_t i = 0; i < r->alive.count; i++)
        if (bits_has(r->lasting->lasting, r->alive.at[i].state))
            zone_node(g, 2 * r->alive.at[i].landmark, r->alive.at[i].state);
    for (uint32_t v = 0; v < g->nodes.count && !budget_spent(u->ctx); v++) {
        arc here = g->nodes.at[v];
        GRAPH_EACH (s, &u->out, here.to) {
            const step *x = &u->steps[s];
            if (!bits_has(r->lasting->lasting_steps, s) ||
                !bits_has(landmarks_enabled(l, here.from), x->guard))
                continue;
            uint32_t next[2] = {0, 0};
            uint32_t count =
                x->delta == STEP_RESET ? 1 : landmarks_neighbours(l, here.from, x->delta, next);
            while (count--) {
                uint32_t target = next[count] % 2
                                      ? zone_node(g, next[count], x->to)
                                      : map_get(&g->number, pair_key(next[count], x->to));
                if (target != NONE)
                    vector_push(&g->moves, (step){v, target, GUARD_TRUE, NONE, x->delta});
            }
        }
    }
}

/* The pairs that are lasting in the zone graph: whatever the lengths, no other can recur. This
 * spares most rounds. */
static void find_candidates(recurrence *r) {
    const unary *u = r->base->cache->u;
    zone_graph g = {0};
    explore_zones(r, &g);
    unary *zones = unary_new(u->ctx, u->guards, (uint32_t)g.nodes.count, &g.moves);
    for (size_t v = 0; v < g.nodes.count; v++)
        if (bits_has(u->final, g.nodes.at[v].to))
            bits_set(zones->final, v);
    cycles *c = cycles_find(zones, NULL);
    forget_candidates(r);
    while (r->candidates.count < r->base->layout->landmarks.count)
        vector_push(&r->candidates, (state_set){0});
    for (size_t v = 0; v < g.nodes.count; v++)
        if (g.nodes.at[v].from % 2 == 0 && bits_has(c->lasting, v))
            set_add(&r->candidates.at[g.nodes.at[v].from / 2], g.nodes.at[v].to, r->states);
    cycles_free(c);
    unary_free(zones);
    map_free(&g.number);
    vector_free(&g.nodes);
    vector_free(&g.moves);
}

static bool is_candidate(const void *data, pair p) {
    const recurrence *r = data;
    return set_has(&r->candidates.at[p.landmark], p.state % r->states);
}

static bool is_lasting(const void *data, pair p) {
    const recurrence *r = data;
    return bits_has(r->lasting->lasting, p.state);
}

static bool survives(const void *data, pair p) {
    const recurrence *r = data;
    return check_reached(r->round, (pair){p.state + r->states, p.landmark});
}

/* Says whether any pair went. */
static bool keep_alive(recurrence *r, bool (*test)(const void *, pair)) {
    size_t before = r->alive.count;
    r->alive.count = 0;
    for (size_t i = 0; i < before; i++)
        if (test(r, r->alive.at[i]))
            r->alive.at[r->alive.count++] = r->alive.at[i];
    return r->alive.count < before;
}

static answer run_rounds(recurrence *r, lesson *excuse) {
    check_pairs(r->base, &r->alive);
    keep_alive(r, is_lasting);
    /* Rounds that leap over most states cost less than the zone graph does. */
    bool cheap =
        !excuse && r->cache->leaps && 2 * r->cache->chains.inner.count > r->doubled->states;
    for (size_t round = 0, next_look = cheap ? TUNE_CHEAP_ROUNDS : 0; r->alive.count; round++) {
        if (round == next_look) {
            next_look = 2 * round + 4;
            find_candidates(r);
            keep_alive(r, is_candidate);
        }
        if (check_run(r->round, r->base->layout, &r->alive, NULL) == ANSWER_UNKNOWN ||
            (excuse && !lesson_add_escapes(excuse, r->round, (filter){is_candidate, r})))
            return ANSWER_UNKNOWN;
        if (r->alive.count && !keep_alive(r, survives))
            return ANSWER_YES;
    }
    return budget_spent(r->doubled->ctx) ? ANSWER_UNKNOWN : ANSWER_NO;
}

/* The allowance is for this search alone: a retrace or a cell that follows has no bound. */
answer recurrence_find(recurrence *r, lesson *excuse) {
    r->cache->spare = r->base->cache->spare;
    answer found = run_rounds(r, excuse);
    r->cache->spare = SIZE_MAX;
    return found;
}

static map nodes_by_pair(const check *c) {
    map found = {0};
    for (uint32_t i = 0; i < c->nodes.count; i++) {
        uint32_t zone = c->zones.at[c->nodes.at[i].rung];
        if (zone % 2 == 0)
            *map_at(&found, key_of_pair((pair){c->nodes.at[i].state, zone / 2})) = i;
    }
    return found;
}

/* Where a leg begins in the trail. */
typedef struct trail_leg {
    size_t items, visits;
} trail_leg;

static void drop_before(trail *t, trail_leg first) {
    for (size_t i = first.items; i < t->reversed.count; i++)
        t->reversed.at[i - first.items] = t->reversed.at[i];
    for (size_t i = first.visits; i < t->visits.count; i++)
        t->visits.at[i - first.visits] = t->visits.at[i];
    t->reversed.count -= first.items;
    t->visits.count -= first.visits;
}

/* Every pair that is alive is reached from another, so going back must close a cycle. */
pair recurrence_retrace(recurrence *r, trail *t) {
    map nodes = nodes_by_pair(r->round), leg_of = {0};
    VECTOR(trail_leg) legs = {0};
    pair here = r->alive.at[0];
    vector_reserve(&legs, 1);
    while (here.state != NONE && map_get(&leg_of, key_of_pair(here)) == NONE) {
        *map_at(&leg_of, key_of_pair(here)) = (uint32_t)legs.count;
        vector_push(&legs, (trail_leg){t->reversed.count, t->visits.count});
        uint32_t end = map_get(&nodes, key_of_pair((pair){here.state + r->states, here.landmark}));
        here = check_retrace(r->round, r->round->nodes.at[end], t);
    }
    map_free(&nodes);
    if (here.state != NONE) {
        drop_before(t, legs.at[map_get(&leg_of, key_of_pair(here))]);
        t->run->loop = trail_close(t);
        nodes = nodes_by_pair(r->base);
        here = check_retrace(r->base, r->base->nodes.at[map_get(&nodes, key_of_pair(here))], t);
        map_free(&nodes);
    }
    map_free(&leg_of);
    vector_free(&legs);
    return here;
}
