#include "engine/cell.h"

#include "engine/lengths.h"

typedef struct cell {
    layout *layout;
    uint32_t highest, room;
    conds parts;
} cell;

static bool is_state(const void *wanted, uint32_t q) { return q == *(const uint32_t *)wanted; }

static summary *summary_from_first(cell *c, const visit *v) {
    uint32_t first = v->first;
    summaries_trim(v->cache);
    return summary_of(v->cache, layout_enabled(c->layout, 2 * v->gap + 1), v->from,
                      &(indices){&first, 1, 1});
}

static bool add_visit(cell *c, const visit *v) {
    context *ctx = c->layout->guards->ctx;
    if (v->gap == layout_top(c->layout))
        return true;
    const term *length = layout_length_term(c->layout, v->gap);
    if (term_is_constant(length) && v->gap < c->highest)
        return true;
    if (v->kind == VISIT_CROSS) {
        summary *s = summary_from_first(c, v);
        if (!summary_extend(v->cache, s, learning_horizon(layout_length(c->layout, v->gap))))
            return false;
        vector_push(&c->parts, crossing_lengths(s, is_state, &v->last, length));
        return true;
    }
    uint32_t room = v->room;
    if (v->kind != VISIT_STAY) {
        const sighting *end =
            summary_find(v->cache, summary_from_first(c, v), v->last, v->kind == VISIT_RETURN);
        if (!end)
            return false;
        room = end->time + 1;
    }
    if (v->gap < c->highest)
        vector_push(&c->parts, cond_compare(ctx, length, REL_GE, term_small(ctx, room)));
    else if (room > c->room)
        c->room = room;
    return true;
}

const cond *cell_of_trail(layout *l, const trail *t) {
    cell c = {.layout = l};
    for (size_t i = 0; i < t->visits.count; i++) {
        const visit *v = &t->visits.at[i];
        uint32_t landmark = v->gap + (v->kind == VISIT_CROSS || v->from == WALL_UPPER);
        c.highest = landmark > c.highest ? landmark : c.highest;
    }
    bool done = true;
    for (size_t i = 0; done && i < t->visits.count; i++)
        done = add_visit(&c, &t->visits.at[i]);
    layout_conditions(l, c.highest, c.room, &c.parts);
    const cond *result = done ? cond_all(l->guards->ctx, c.parts.at, c.parts.count) : NULL;
    vector_free(&c.parts);
    return result;
}
