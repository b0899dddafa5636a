#include "sat/trees/frames.h"

#include "base/graph.h"
#include "base/numbers.h"

static uint32_t some_variable(const tree_node *less) {
    return value_variable(less->first & TREE_CONSTANT ? less->second : less->first);
}

static void group_variables(tree_frames *frames, const tree_problem *p) {
    uint32_t count = table_count(&p->variables), *parent = mem_alloc(count, sizeof *parent);
    bool *compared = mem_zero(count, sizeof *compared);
    for (uint32_t v = 0; v < count; v++) {
        parent[v] = v;
        frames->frame_of[v] = NONE;
    }
    for (uint32_t i = 0; i < table_count(&p->nodes); i++) {
        const tree_node *n = tree_at(p, 2 * i);
        if (n->kind != TREE_LESS)
            continue;
        uint32_t a = some_variable(n),
                 b = n->second & TREE_CONSTANT ? a : value_variable(n->second);
        compared[a] = compared[b] = true;
        a = leader_of(parent, a);
        parent[a] = leader_of(parent, b);
    }
    for (uint32_t v = 0; v < count; v++) {
        if (!compared[v])
            continue;
        uint32_t *shared = &frames->frame_of[leader_of(parent, v)];
        if (*shared == NONE) {
            *shared = (uint32_t)frames->list.count;
            vector_push(&frames->list, (value_frame){.integer = p->integer.at[v]});
        }
        value_frame *f = &frames->list.at[frames->frame_of[v] = *shared];
        frames->place_of[v] = f->width++;
        vector_push(&f->variables, v);
    }
    free(compared);
    free(parent);
}

/* UINT32_MAX stands for any more, too: far fewer are ever listed. */
static uint32_t integers_between(mpq_srcptr low, mpq_srcptr high) {
    mpz_t gap;
    mpz_init(gap);
    mpz_sub(gap, mpq_numref(high), mpq_numref(low));
    uint32_t count = mpz_cmp_ui(gap, UINT32_MAX) > 0 ? UINT32_MAX : (uint32_t)mpz_get_ui(gap) - 1;
    mpz_clear(gap);
    return count;
}

/* Sorts the constants, drops repeats, and fills the narrow gaps. */
static bool arrange_constants(tree_frames *frames, tree_problem *p, value_frame *f, uint32_t widest,
                              uint32_t room) {
    vector_sort_unique(&f->constants, rationals_ascending);
    mpq_srcptr *given = f->constants.at;
    size_t count = f->constants.count, listed = 0;
    f->constants.at = NULL;
    f->constants.count = f->constants.capacity = 0;
    mpq_t filler;
    mpq_init(filler);
    for (size_t i = 0; i < count && listed <= LIMIT_FRAME_LISTED; i++) {
        bool is_gap = i + 1 < count && f->integer;
        uint32_t between = is_gap ? integers_between(given[i], given[i + 1]) : 0;
        bool is_listed = is_gap && between <= widest;
        if (is_gap && !is_listed && (!f->narrowest || between < f->narrowest))
            f->narrowest = between;
        frames->cut_short |= is_listed && between > room;
        uint32_t added = !is_listed ? 0 : between > room ? room : between;
        listed += added;
        mpq_set(filler, given[i]);
        for (uint32_t k = 0; k <= added && listed <= LIMIT_FRAME_LISTED; k++) {
            tree_value constant = tree_constant(p, filler);
            vector_push(&f->constants, p->constants.at[constant & ~TREE_CONSTANT]);
            vector_push(&f->adjacent, is_listed);
            mpz_add_ui(mpq_numref(filler), mpq_numref(filler), 1);
        }
    }
    mpq_clear(filler);
    free((void *)given);
    return listed <= LIMIT_FRAME_LISTED ||
           give_up(p->ctx, "more than %d integers between the constants would have to be listed",
                   LIMIT_FRAME_LISTED);
}

bool frames_build(tree_frames *frames, tree_problem *p, const uint32_t *widest, uint32_t room) {
    *frames = (tree_frames){.problem = p,
                            .frame_of = mem_alloc(table_count(&p->variables), sizeof(uint32_t)),
                            .place_of = mem_alloc(table_count(&p->variables), sizeof(uint32_t))};
    group_variables(frames, p);
    for (uint32_t i = 0; frames->list.count && i < 2 * table_count(&p->nodes); i++) {
        const tree_node *n = tree_at(p, i);
        if (n->kind != TREE_LESS)
            continue;
        value_frame *f = &frames->list.at[frames->frame_of[some_variable(n)]];
        tree_value side = i % 2 ? n->second : n->first;
        if (side & TREE_CONSTANT)
            vector_push(&f->constants, p->constants.at[side & ~TREE_CONSTANT]);
        else if (value_age(side) > f->depth)
            f->depth = value_age(side);
    }
    for (size_t i = 0; i < frames->list.count; i++) {
        value_frame *f = &frames->list.at[i];
        f->values = f->width * (f->depth + 1);
        if (f->values > LIMIT_FRAME_VALUES)
            return give_up(p->ctx, "more than %d values are compared with each other at one node",
                           LIMIT_FRAME_VALUES);
        if (!arrange_constants(frames, p, f, widest[i], room))
            return false;
        f->points = f->values + (uint32_t)f->constants.count;
    }
    return true;
}

void frames_free(tree_frames *frames) {
    for (size_t i = 0; i < frames->list.count; i++) {
        vector_free(&frames->list.at[i].variables);
        vector_free(&frames->list.at[i].constants);
        vector_free(&frames->list.at[i].adjacent);
    }
    vector_free(&frames->list);
    free(frames->frame_of);
    free(frames->place_of);
}

uint32_t frames_locate(const tree_frames *frames, const tree_node *less, uint32_t points[2]) {
    uint32_t index = frames->frame_of[some_variable(less)];
    const value_frame *f = &frames->list.at[index];
    for (int i = 0; i < 2; i++) {
        tree_value side = i ? less->second : less->first;
        if (!(side & TREE_CONSTANT)) {
            points[i] = value_age(side) * f->width + frames->place_of[value_variable(side)];
            continue;
        }
        mpq_srcptr wanted = frames->problem->constants.at[side & ~TREE_CONSTANT];
        const mpq_srcptr *found = bsearch(&wanted, f->constants.at, f->constants.count,
                                          sizeof wanted, rationals_ascending);
        points[i] = f->values + (uint32_t)(found - f->constants.at);
    }
    return index;
}

uint32_t frame_step_point(const value_frame *f, uint32_t point) {
    uint32_t kept = frame_kept(f);
    if (point >= f->values)
        return 2 * kept + point - f->values;
    return point < kept ? kept + point : point - f->width;
}

order *frame_step(const value_frame *f) {
    uint32_t kept = frame_kept(f);
    order *o = order_new(kept, (uint32_t)f->constants.count);
    for (uint32_t point = f->width; point < kept; point++) {
        order_add(o, kept + point, point - f->width, false);
        order_add(o, point - f->width, kept + point, false);
    }
    return o;
}
