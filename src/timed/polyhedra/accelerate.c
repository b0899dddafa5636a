/* What a loop does when it is taken for ever, for the valuations at which it can be.
 *
 * Let a way lead from a zone A to a zone B of the same mode. Wherever B holds A, the way can be
 * taken again and again. If it is accepting, that is an infinite run. And if B holds A with a clock
 * raised a little, where the way never sets that clock and nothing ahead bounds it from above, the
 * turns raise it without limit (as in Karp and Miller's trees). */
#include "base/tuning.h"
#include "timed/polyhedra/search.h"

typedef struct mode_loop {
    uint32_t first, last;
    bool accepts;
    bits *assigned;
} mode_loop;

/* Adds the valuations at which `earlier` has a point outside `later`, or on a limit that `later`
 * sets on the variable `raised`, if that is not NONE. */
static void find_failures(polysearch *s, const polyhedron *earlier, const polyhedron *later,
                          uint32_t raised, polyset *failures) {
    polyspace *space = &s->post.space;
    polyhedron *p = &s->scratch;
    for (uint32_t i = 0; i < later->count; i++) {
        bool limits = raised != NONE && polyhedron_row(later, i)[raised + 1] < 0;
        polyhedron_copy(p, earlier);
        polyhedron_append(space, p, later, i, true);
        for (uint32_t k = 0; limits && k < p->count; k++)
            polyhedron_row(p, k)[p->dimension + 1] = 0;
        if (polyhedron_load(space, p) && polyhedron_project(space, p, s->post.parameters))
            polyset_add(space, failures, p);
    }
}

/* The valuations at which the loop can go on; none if that takes long to tell. */
static polyset lasting_valuations(polysearch *s, const mode_loop *loop, uint32_t raised) {
    polyspace *space = &s->post.space;
    const polyhedron *earlier = &s->nodes.at[loop->first].zone.shape;
    polyset all = {0}, failures = {0}, lasting = {0};
    uint32_t integral = space->integral;
    space->integral = 0;
    polysearch_try(s, TUNE_ACCELERATION_WORK);
    polyhedron_copy(&s->scratch, earlier);
    if (polyhedron_project(space, &s->scratch, s->post.parameters))
        polyset_add(space, &all, &s->scratch);
    find_failures(s, earlier, &s->nodes.at[loop->last].zone.shape, raised, &failures);
    polyset_subtract(space, &lasting, &all, &failures);
    if (!polysearch_end_try(s))
        polyset_free(&lasting);
    space->integral = integral;
    polyset_free(&all);
    polyset_free(&failures);
    return lasting;
}

static indices ordinals_of(const polysearch *s, const mode_loop *loop) {
    indices ordinals = {0};
    for (uint32_t at = loop->last; at != loop->first; at = s->nodes.at[at].parent)
        vector_push(&ordinals, 0);
    for (uint32_t at = loop->last, i = (uint32_t)ordinals.count; i--; at = s->nodes.at[at].parent)
        ordinals.at[i] = s->nodes.at[at].entry->ordinal;
    return ordinals;
}

static void win_lasso(polysearch *s, const mode_loop *loop) {
    polyset lasting = lasting_valuations(s, loop, NONE);
    for (size_t i = 0; i < lasting.count; i++) {
        indices ordinals = ordinals_of(s, loop);
        polyhedron_clear(&s->scratch, s->post.parameters);
        polyhedron_intersect(&s->post.space, &s->scratch, &lasting.at[i].shape);
        polysearch_win(s, &s->scratch, loop->first, &ordinals);
    }
    polyset_free(&lasting);
}

static void raise_clock(polysearch *s, const mode_loop *loop, uint32_t position) {
    polyspace *space = &s->post.space;
    polyset lasting = lasting_valuations(s, loop, post_variable(&s->post, position));
    polyhedron raised = {0};
    for (size_t i = 0; i < lasting.count; i++) {
        polyhedron_copy(&raised, &s->nodes.at[loop->first].zone.shape);
        post_release(&s->post, &raised, position, 1);
        polyhedron_intersect(space, &raised, &lasting.at[i].shape);
        if (polyhedron_minimize(space, &raised))
            polysearch_add(s,
                           (polynode){.mode = s->nodes.at[loop->first].mode, .parent = loop->first},
                           &raised);
    }
    polyhedron_free(&raised);
    polyset_free(&lasting);
}

static void accelerate(polysearch *s, const mode_loop *loop) {
    const mode *m = polynode_mode(s, loop->first);
    const clock_layout *l = m->layout;
    if (loop->accepts)
        win_lasso(s, loop);
    for (uint32_t at = 1; !m->recurrent && at < l->size; at++)
        if (l->upper[at] == UNUSED && !l->parametric_upper[at] &&
            !bits_has(loop->assigned, l->clocks[at]) &&
            !bits_has(s->post.scaling->related, l->clocks[at]))
            raise_clock(s, loop, at);
}

/* A node that has been outdone at some valuations, by acceleration, and whose others are won. */
static bool is_outdone(polysearch *s, uint32_t index) {
    const polyset *rivals = &s->by_mode.at[s->nodes.at[index].mode].rivals;
    polyset others = {0};
    for (size_t i = 0; i < rivals->count; i++)
        if (rivals->at[i].tag != index)
            vector_push(&others, rivals->at[i]);
    vector_concat(&others, &s->won);
    polysearch_try(s, TUNE_ACCELERATION_WORK);
    bool covered = polyset_covers(&s->post.space, &others, &s->nodes.at[index].zone.shape);
    vector_free(&others);
    return polysearch_end_try(s) && covered;
}

static void retire(polysearch *s, uint32_t index) {
    polyset *rivals = &s->by_mode.at[s->nodes.at[index].mode].rivals;
    s->nodes.at[index].state = POLYNODE_COVERED;
    for (size_t i = rivals->count; i--;)
        if (rivals->at[i].tag == index) {
            rivals->at[i] = vector_last(rivals);
            rivals->count--;
        }
}

void accelerate_loops(polysearch *s, uint32_t index) {
    size_t clocks = s->discrete->net->clocks.count, left = TUNE_ACCELERATED_LOOPS;
    mode_loop loop = {index, index, false, bits_new(clocks)};
    while (left && s->nodes.at[loop.first].entry && !s->done) {
        const move *entry = s->nodes.at[loop.first].entry;
        loop.accepts = loop.accepts || polynode_mode(s, loop.first)->accepting;
        for (size_t i = 0; i < bits_words(clocks); i++)
            loop.assigned[i] |= entry->resets[i];
        loop.first = s->nodes.at[loop.first].parent;
        if (s->nodes.at[loop.first].mode == s->nodes.at[index].mode) {
            accelerate(s, &loop);
            left--;
        }
    }
    free(loop.assigned);
    if (s->nodes.at[index].state == POLYNODE_WAITING && !polynode_mode(s, index)->recurrent &&
        is_outdone(s, index))
        retire(s, index);
}
