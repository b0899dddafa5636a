#include "engine/learn/learn.h"

#include "engine/galil/lengths.h"

static bool dies_within(const summary *s, uint32_t length) {
    for (size_t k = 0; k < s->sweeps.count; k++)
        if (s->sweeps.at[k].period)
            return false;
    return s->complete && s->time <= length;
}

static bool at_landmark(const void *landmark, pair p) {
    return p.landmark == *(const uint32_t *)landmark;
}

static size_t terms_above(const landmarks *l, uint32_t landmark) {
    size_t count = 0;
    for (size_t i = 0; i < l->by_value.count; i++)
        count += bits_has(l->kept, l->by_value.at[i]) &&
                 l->zone[l->by_value.at[i]] > 2 * (int32_t)landmark;
    return count;
}

/* If the runs die out below several terms, those need no order among themselves. Gives the room
 * that they must leave above s->highest. */
static uint32_t find_ceiling(lesson *s) {
    const check *c = s->check;
    uint32_t highest = 0, room = 0;
    for (size_t i = 0; i < c->nodes.count; i++)
        if (c->zones.at[c->nodes.at[i].rung] / 2 > highest)
            highest = c->zones.at[c->nodes.at[i].rung] / 2;
    s->highest = landmarks_top(c->layout);
    if (terms_above(c->layout, highest) < 2)
        return 0;
    batches list = check_entries(c, (filter){at_landmark, &highest});
    uint32_t length = length_clamped(landmarks_length(c->layout, highest));
    bool dies = true;
    for (size_t i = 0; i < list.count; i++) {
        if (list.at[i].from == WALL_LOWER) {
            summary *upward = check_summary(c, &list.at[i]);
            dies = summary_extend(c->cache, upward, length) && dies_within(upward, length);
            room = upward->time;
        }
    }
    batches_free(&list);
    s->highest = dies ? highest : s->highest;
    return room;
}

typedef struct zone_search {
    lesson *lesson;
    VECTOR(arc) stack; /* from a zone, in a state */
} zone_search;

static void mark_useful(zone_search *z, const step *x, uint32_t zone) {
    const check *c = z->lesson->check;
    if (zone > 2 * z->lesson->highest + 1 || !check_admits(c, x->from) ||
        !bits_has(landmarks_enabled(c->layout, zone), x->guard) ||
        !set_add(&z->lesson->useful[zone], x->from, c->cache->u->states))
        return;
    if (zone % 2 || !check_reached(c, (pair){x->from, zone / 2}) ||
        (z->lesson->recurring && bits_has(z->lesson->recurring, x->from)))
        vector_push(&z->stack, (arc){zone, x->from});
}

static void mark_useful_anywhere(zone_search *z, const step *x, uint32_t lowest) {
    for (uint32_t zone = lowest; zone <= 2 * z->lesson->highest + 1; zone++)
        mark_useful(z, x, zone);
}

/* Searches backwards, letting every gap have any length at any moment. Above s->highest the
 * order is open, so whatever might climb there counts too. */
void lesson_find_useful(lesson *s, const bits *targets) {
    if (s->useful)
        return;
    const unary *u = s->check->cache->u;
    const landmarks *l = s->check->layout;
    zone_search z = {s, {0}};
    s->useful = mem_zero(2 * (size_t)s->highest + 2, sizeof *s->useful);
    BITS_EACH (e, targets, bits_words(u->count))
        mark_useful_anywhere(&z, &u->steps[e], 0);
    for (uint32_t e = 0; s->highest < landmarks_top(l) && e < u->count; e++)
        if (u->steps[e].delta == 1)
            mark_useful_anywhere(&z, &u->steps[e], 2 * s->highest);
    while (z.stack.count && !budget_spent(u->ctx)) {
        arc here = vector_pop(&z.stack);
        GRAPH_EACH (e, &u->in, here.to) {
            const step *x = &u->steps[u->in.origin[e]];
            uint32_t before[2], count = 0;
            if (x->delta != STEP_RESET)
                count = landmarks_neighbours(l, here.from, -x->delta, before);
            else if (here.from == 0)
                mark_useful_anywhere(&z, x, 0);
            while (count)
                mark_useful(&z, x, before[--count]);
        }
    }
    vector_free(&z.stack);
}

static bool is_useful(const void *data, pair p) {
    const lesson *s = data;
    return set_has(&s->useful[2 * (size_t)p.landmark], p.state);
}

/* The pairs on one landmark that matter but were not reached. */
typedef struct outside {
    const check *check;
    filter matter;
    uint32_t landmark;
} outside;

static bool is_outside(const void *data, uint32_t q) {
    const outside *o = data;
    pair p = {q, o->landmark};
    return !check_reached(o->check, p) && filter_passes(o->matter, p);
}

/* The first stage at which a run takes a target step, or resets to a pair outside. */
static uint32_t first_leap(const summary *s, const outside *floor) {
    const bits *targets = floor->check->targets;
    const unary *u = s->gap->u;
    for (size_t i = 0; i < s->firsts.count; i++)
        GRAPH_EACH (e, &u->out, s->firsts.at[i].state)
            if (bits_has(s->gap->enabled, u->steps[e].guard) &&
                ((targets && bits_has(targets, e)) ||
                 (u->steps[e].delta == STEP_RESET && is_outside(floor, u->steps[e].to))))
                return s->firsts.at[i].time;
    return ENDLESS;
}

static uint32_t first_return(const summary *s, const outside *near) {
    const unary *u = s->gap->u;
    for (size_t i = 0; i < s->at_wall.count; i++)
        GRAPH_EACH (e, &u->out, s->at_wall.at[i].state)
            if (u->steps[e].delta == -ahead_from(s->from) && gap_allows(s->gap, &u->steps[e]) &&
                is_outside(near, u->steps[e].to))
                return s->at_wall.at[i].time;
    return ENDLESS;
}

bool lesson_covers(const lesson *s, uint32_t above) {
    return above < s->highest && landmarks_gap_varies(s->check->layout, above);
}

void lesson_add_minimum(lesson *s, uint32_t above, uint32_t length) {
    context *ctx = s->check->cache->u->ctx;
    const term *own = landmarks_length_term(s->check->layout, above);
    vector_push(&s->ways_out, cond_compare(ctx, own, REL_GE, term_small(ctx, length)));
}

static void add_gap_escapes(lesson *s, outside o, uint32_t above, const summary *g) {
    uint32_t time = first_leap(g, &o);
    o.landmark = above + g->from;
    uint32_t back = first_return(g, &o);
    time = back < time ? back : time;
    if (time != ENDLESS || !g->complete)
        lesson_add_minimum(s, above, time != ENDLESS ? time + 1 : g->time);
    o.landmark = above + 1 - g->from;
    vector_push(&s->ways_out,
                crossing_lengths(g, is_outside, &o, landmarks_length_term(o.check->layout, above)));
}

static bool below_ceiling(const void *data, pair p) {
    const outside *o = data;
    return p.landmark <= o->landmark && filter_passes(o->matter, p);
}

bool lesson_add_escapes(lesson *s, const check *c, filter matter) {
    batches list = check_entries(c, (filter){below_ceiling, &(outside){c, matter, s->highest}});
    VECTOR(summary_request) demands = {0};
    indices gaps = {0};
    summaries_trim(c->cache);
    for (size_t i = 0; i < list.count; i++) {
        if (!lesson_covers(s, list.at[i].gap))
            continue;
        vector_push(&gaps, list.at[i].gap);
        vector_push(&demands,
                    (summary_request){check_summary(c, &list.at[i]),
                                      length_clamped(landmarks_length(c->layout, list.at[i].gap))});
    }
    bool done = extend_for_learning(c->cache, demands.at, demands.count);
    for (size_t i = 0; done && i < demands.count; i++)
        add_gap_escapes(s, (outside){c, matter, 0}, gaps.at[i], demands.at[i].summary);
    vector_free(&gaps);
    vector_free(&demands);
    batches_free(&list);
    return done;
}

bool lesson_begin(lesson *s, const check *c, const bits *targets, const bits *recurring) {
    *s = (lesson){.check = c, .recurring = recurring};
    s->room = find_ceiling(s);
    landmarks_conditions(c->layout, s->highest, s->room, &s->ways_out);
    for (size_t i = 0; i < s->ways_out.count; i++)
        s->ways_out.at[i] = cond_not(c->cache->u->ctx, s->ways_out.at[i]);
    bool any = false;
    for (uint32_t above = 0; !any && above < s->highest; above++)
        any = lesson_covers(s, above);
    if (!any)
        return true;
    lesson_find_useful(s, targets);
    return lesson_add_escapes(s, c, (filter){is_useful, s});
}

const cond *lesson_end(lesson *s, bool complete) {
    context *ctx = s->check->cache->u->ctx;
    const cond *clause =
        complete && !budget_spent(ctx) ? cond_any(ctx, s->ways_out.at, s->ways_out.count) : NULL;
    sets_free(s->useful, 2 * (size_t)s->highest + 2);
    vector_free(&s->ways_out);
    return clause;
}
