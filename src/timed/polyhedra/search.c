#include "timed/polyhedra/search.h"

#include "base/tuning.h"
#include "timed/initial.h"
#include "timed/zones/extents.h"

uint64_t polysearch_work(const polysearch *s) {
    return s->post.space.work.spent / TUNE_POLYHEDRON_WORK_PER_UNIT;
}

void polysearch_try(polysearch *s, uint64_t work) {
    effort *e = &s->post.space.work;
    e->limit = s->post.space.overflowed ? 0 : e->spent + work * TUNE_POLYHEDRON_WORK_PER_UNIT;
}

bool polysearch_end_try(polysearch *s) {
    polyspace *space = &s->post.space;
    bool sound = polyspace_sound(space);
    space->overflowed = !space->work.limit;
    space->work.limit = EFFORT_UNLIMITED;
    return sound;
}

bool polysearch_settles(polysearch *s, const polyhedron *p) {
    if (!s->won.count)
        return false;
    polysearch_try(s, TUNE_COVER_WORK + polysearch_work(s) / TUNE_COVER_SHARE);
    bool covered = polyset_covers(&s->post.space, &s->won, p);
    return polysearch_end_try(s) && covered;
}

/* The store */

static mode_nodes *nodes_of(polysearch *s, uint32_t index) {
    return vector_slot(&s->by_mode, index);
}

/* Does `whole` hold the points of `p` at whole valuations? */
static bool holds_hull(polysearch *s, polyset_member whole, const polyhedron *p) {
    polyhedron piece = {0};
    polyhedron_copy(&piece, p);
    bool held = !polyset_escape(&s->post.space, &(polyset){&whole, 1, 1}, &piece, true);
    polyhedron_free(&piece);
    return held;
}

/* The last rival before `end` that holds `p`, or NONE. It leaves `p` loaded. */
static uint32_t find_cover(polysearch *s, const polyset *rivals, size_t end, const polyhedron *p,
                           const int64_t *point) {
    if (!s->options.hulls)
        return polyset_find_superset(&s->post.space, rivals, end);
    while (end--)
        if (polyhedron_violated(&rivals->at[end].shape, point) == NONE &&
            holds_hull(s, rivals->at[end], p))
            return (uint32_t)end;
    return NONE;
}

static bool lies_within(polysearch *s, const polyset_member *piece, const polyset_member *whole) {
    if (!s->options.hulls)
        return polyset_member_within(&s->post.space, piece, &whole->shape);
    return polyhedron_violated(&whole->shape, piece->point) == NONE &&
           holds_hull(s, *whole, &piece->shape);
}

/* Several rivals may cover what none does alone. The test is tried while it pays. */
static bool union_covers(polysearch *s, const polyset *rivals, const polyhedron *p) {
    if (rivals->count < 2 || s->union_work > s->union_gain + polysearch_work(s) / TUNE_UNION_SHARE)
        return false;
    uint64_t before = polysearch_work(s);
    polysearch_try(s, TUNE_COVER_WORK);
    bool covered = polyset_covers(&s->post.space, rivals, p);
    s->union_work += polysearch_work(s) - before;
    s->union_gain += covered ? TUNE_UNION_GAIN : 0;
    return polysearch_end_try(s) && covered;
}

static uint32_t keep_node(polysearch *s, polynode made) {
    polyhedron *shape = &made.zone.shape;
    shape->cells.at = arena_copy(&s->storage, shape->cells.at,
                                 (size_t)shape->count * (shape->dimension + 2), sizeof(int64_t));
    made.zone.point =
        arena_copy(&s->storage, made.zone.point, 1 + 2 * (size_t)shape->dimension, sizeof(int64_t));
    made.zone.tag = (uint32_t)s->nodes.count;
    vector_push(&s->nodes, made);
    if (made.state != POLYNODE_WAITING)
        return made.zone.tag;
    polyset *rivals = &nodes_of(s, made.mode)->rivals;
    if (!rivals->capacity)
        vector_push(&s->fresh, made.zone.tag);
    vector_push(rivals, made.zone);
    vector_push(&s->queue, made.zone.tag);
    return made.zone.tag;
}

static void add_transient(polysearch *s, polynode made) {
    polyset *rivals = &nodes_of(s, made.mode)->rivals;
    if (find_cover(s, rivals, rivals->count, &made.zone.shape, made.zone.point) != NONE ||
        union_covers(s, rivals, &made.zone.shape))
        return;
    for (size_t i = rivals->count; i--;)
        if (lies_within(s, &rivals->at[i], &made.zone)) {
            s->nodes.at[rivals->at[i].tag].state = POLYNODE_COVERED;
            rivals->at[i] = vector_last(rivals);
            rivals->count--;
        }
    keep_node(s, made);
}

/* On a cycle, a covered node is kept in case the cover turns out to matter. */
static uint32_t add_recurrent(polysearch *s, polynode made) {
    const mode_nodes *own = nodes_of(s, made.mode);
    const polyset *rivals = &own->rivals;
    for (size_t i = rivals->count; i--;) {
        if (!lies_within(s, &rivals->at[i], &made.zone))
            continue;
        uint32_t smaller = rivals->at[i].tag;
        if (lies_within(s, &made.zone, &rivals->at[i]))
            return smaller;
    }
    uint32_t cover = NONE, index = (uint32_t)s->nodes.count;
    if (!own->exact && polyhedron_load(&s->post.space, &made.zone.shape))
        cover = find_cover(s, rivals, rivals->count, &made.zone.shape, made.zone.point);
    if (cover != NONE) {
        made.state = POLYNODE_COVERED;
        made.cover = rivals->at[cover].tag;
    }
    for (size_t i = 0; cover == NONE && i < rivals->count; i++)
        if (lies_within(s, &rivals->at[i], &made.zone))
            vector_push(&s->arcs, (polyarc){index, rivals->at[i].tag, NULL});
    return keep_node(s, made);
}

static void store(polysearch *s, polynode made, polyhedron *p) {
    polyspace *space = &s->post.space;
    const mode *at = s->discrete->modes.at[made.mode];
    post_extrapolate(&s->post, p, at->layout);
    if (s->options.hulls) {
        polyhedron piece = {0};
        polyhedron_copy(&piece, p);
        bool some = polyset_escape(space, &(polyset){0}, &piece, true);
        polyhedron_free(&piece);
        if (!some)
            return;
    }
    const int64_t *point = polyspace_point(space, p->dimension);
    made.zone = (polyset_member){*p, mem_copy(point, space->point.count, sizeof *point), 0, 0};
    made.cover = NONE;
    if (!at->recurrent) {
        add_transient(s, made);
    } else {
        polyarc entered = {made.parent, add_recurrent(s, made), made.entry};
        if (made.entry)
            vector_push(&s->arcs, entered);
    }
    free(made.zone.point);
}

/* Splits the loaded `p` until each clock is all below or all above its bounds. At each of finitely
 * many valuations there are then finitely many zones. */
static void split(polysearch *s, polynode made, polyhedron *p, uint32_t first) {
    const scaling *r = s->post.scaling;
    const clock_layout *l = s->discrete->modes.at[made.mode]->layout;
    int64_t cap = scaling_cap(r, r->spans.at);
    polyhedron above = {0};
    bool some = true;
    for (uint32_t at = first; some && at < l->size; at++) {
        int64_t top = l->parametric_lower[at] || l->parametric_upper[at] ? cap : 0;
        top = l->lower[at] > top ? l->lower[at] : top;
        top = l->upper[at] > top ? l->upper[at] : top;
        polyhedron_copy(&above, p);
        post_require(&s->post, &above, l, (clock_atom){l->clocks[at], 0, top, false, true, 0, 0});
        if (polyhedron_minimize(&s->post.space, &above))
            split(s, made, &above, at + 1);
        post_require(&s->post, p, l, (clock_atom){l->clocks[at], 0, top, true, false, 0, 0});
        some = polyhedron_minimize(&s->post.space, p);
    }
    polyhedron_free(&above);
    if (some)
        store(s, made, p);
}

void polysearch_add(polysearch *s, polynode made, polyhedron *p) {
    if (s->options.hulls)
        split(s, made, p, 1);
    else
        store(s, made, p);
}

/* The search */

static void meet_fault(polysearch *s, polyhedron *p, const fault *f) {
    const scaling *r = s->post.scaling;
    context *ctx = r->net->ctx;
    if (!polyhedron_project(&s->post.space, p, s->post.parameters) || s->post.space.overflowed)
        return;
    s->done = r->net->rational ||
              has_natural_member(r->net, cond_and(ctx, r->assume, polyhedron_cond(ctx, p)));
    s->fault = s->done ? f : NULL;
}

static void take_move(polysearch *s, uint32_t index, const mode *from, const move *m) {
    polyhedron *p = &s->scratch;
    if (!post_guard(&s->post, p, &s->nodes.at[index].zone.shape, from->layout, m))
        return;
    if (m->target == TARGET_FAULT) {
        meet_fault(s, p, m->fault);
    } else if (m->target == TARGET_MET) {
        indices last = {0};
        vector_push(&last, m->ordinal);
        if (!m->observes)
            vector_push(&last, 0);
        polysearch_win(s, p, index, &last);
    } else {
        const mode *target = discrete_mode(s->discrete, m->target);
        if (target && post_arrive(&s->post, p, from->layout, m, target))
            polysearch_add(s, (polynode){.mode = m->target, .parent = index, .entry = m}, p);
    }
}

static void expand(polysearch *s, uint32_t index) {
    polynode *n = &s->nodes.at[index];
    if (n->state != POLYNODE_WAITING)
        return;
    if (polysearch_settles(s, &n->zone.shape)) {
        n->state = POLYNODE_SETTLED;
        return;
    }
    const mode *m = discrete_mode(s->discrete, n->mode);
    for (uint32_t i = 0; m && i < m->move_count && !s->done; i++)
        take_move(s, index, m, &m->moves[i]);
    if (s->nodes.at[index].state == POLYNODE_WAITING && !discrete_halted(s->discrete))
        s->nodes.at[index].state = POLYNODE_EXPANDED;
    if (++s->expansions % 256 == 0)
        progress(s->discrete->net->ctx, "exploring polyhedra", s->expansions);
}

/* Breadth first, which meets large zones early, but for a share of steps that dive into new modes:
 * a run that is found early often settles most valuations. */
static uint32_t next_node(polysearch *s) {
    bool dives = s->expansions < TUNE_FIRST_DIVE || s->expansions % TUNE_DIVE_SHARE == 0;
    while (dives && s->fresh.count)
        if (s->nodes.at[vector_last(&s->fresh)].state == POLYNODE_WAITING)
            return vector_pop(&s->fresh);
        else
            s->fresh.count--;
    return s->queue.at[s->head++];
}

static void review(polysearch *s) {
    if (s->discrete->net->cycle)
        review_cycles(s);
    bool accelerates = !s->options.only && !s->options.hulls;
    for (size_t i = s->queue.count, left = TUNE_ACCELERATED_NODES;
         accelerates && i > s->head && left; left--)
        accelerate_loops(s, s->queue.at[--i]);
    s->next_review = s->expansions + s->expansions / 2 + TUNE_FIRST_REVIEW;
}

bool polysearch_run(polysearch *s, uint64_t limit) {
    polyspace *space = &s->post.space;
    while (!s->done && polysearch_work(s) <= limit && !discrete_halted(s->discrete) &&
           polyspace_sound(space)) {
        bool idle = s->head == s->queue.count;
        if (idle || s->expansions >= s->next_review)
            review(s);
        else
            expand(s, next_node(s));
        s->done = s->done || (idle && s->head == s->queue.count);
    }
    if (space->overflowed)
        give_up(space->work.ctx, "a number in a polyhedron exceeds 2^56");
    return s->done && polyspace_sound(space) && !s->discrete->scaling->stale;
}

bool hulls_suit(const scaling *r) {
    const network *net = r->net;
    extents known = extents_of(net->ctx, r->assume, net->parameters.count);
    bool suit = !net->rational && !r->signed_clocks && scaling_cap(r, r->spans.at) != ENDLESS;
    for (size_t i = 0; i < net->parameters.count; i++)
        suit = suit && known.bounded[i];
    for (size_t c = 0; c < net->clocks.count; c++)
        suit = suit && !bits_has(r->related, c);
    extents_free(&known);
    return suit;
}

/* For natural parameters, a polyhedron around the assumption. */
static void find_allowed(polysearch *s) {
    const scaling *r = s->post.scaling;
    polyspace *space = &s->post.space;
    if (s->options.only) {
        polyset_add(space, &s->allowed, s->options.only);
    } else if (r->net->rational) {
        initial_allowed_set(r->net, space, &s->allowed);
    } else {
        extents known = extents_of(r->net->ctx, r->assume, s->post.parameters);
        polyhedron_clear(&s->scratch, s->post.parameters);
        for (size_t i = 0; i < known.known.count; i++) {
            term_to_row(space, known.known.at[i], polyhedron_new_row(&s->scratch));
            polyhedron_settle(space, &s->scratch);
        }
        if (polyhedron_minimize(space, &s->scratch))
            polyset_add(space, &s->allowed, &s->scratch);
        extents_free(&known);
    }
}

/* A cycle of symbolic states is a run only if finitely many classes of states behave alike. */
static void refuse_endless_regions(const discrete_graph *c) {
    const network *net = c->net;
    const scaling *r = c->scaling;
    bool differences = false;
    for (size_t i = 0; i < net->bounds.count; i++)
        differences |= net->bounds.at[i].minus && !net->bounds.at[i].is_update;
    VECTOR_EACH (const bound, b, &net->bounds)
        if (b->is_update && b->minus && (b->count || b->rest || mpq_sgn(b->constant)) &&
            (differences || r->signed_clocks))
            fail(net->ctx, b->where,
                 "cycles are not supported if a clock is set to another plus a term, while clocks "
                 "are also compared with each other or may be negative");
    const clock_layout *l = c->modes.at[0]->layout;
    for (uint32_t at = 1; r->signed_clocks && at < l->size; at++)
        if (net->clocks.at[l->clocks[at]].start < START_SHIFTED)
            fail(net->ctx, net->start_place,
                 "'%s' is tested before its first reset; for cycles, 'init' must bound it from "
                 "below",
                 net->clocks.at[l->clocks[at]].name);
}

polysearch *polysearch_new(discrete_graph *c, polysearch_options options) {
    polysearch *s = mem_zero(1, sizeof *s);
    s->discrete = c;
    s->options = options;
    s->next_review = TUNE_FIRST_REVIEW;
    post_start(&s->post, c->scaling);
    if (c->net->cycle)
        refuse_endless_regions(c);
    find_allowed(s);
    for (size_t i = 0; i < s->allowed.count; i++) {
        polyhedron_clear(&s->scratch, post_dimension(&s->post, c->modes.at[0]->layout));
        polyhedron_intersect(&s->post.space, &s->scratch, &s->allowed.at[i].shape);
        if (polyhedron_minimize(&s->post.space, &s->scratch))
            store(s, (polynode){.parent = NONE}, &s->scratch);
    }
    return s;
}

void polysearch_free(polysearch *s) {
    if (!s)
        return;
    for (size_t i = 0; i < s->by_mode.count; i++)
        vector_free(&s->by_mode.at[i].rivals);
    for (size_t i = 0; i < s->findings.count; i++) {
        polyhedron_free(&s->findings.at[i].valuations);
        vector_free(&s->findings.at[i].ordinals);
    }
    vector_free(&s->nodes);
    vector_free(&s->by_mode);
    vector_free(&s->arcs);
    vector_free(&s->queue);
    vector_free(&s->fresh);
    vector_free(&s->findings);
    polyset_free(&s->allowed);
    polyset_free(&s->won);
    polyhedron_free(&s->scratch);
    post_free(&s->post);
    arena_free(&s->storage);
    free(s);
}
