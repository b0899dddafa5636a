/* The successors of a node.
 *
 * A test compares the zone's part of the counted clock with a whole number: a slope, minus the
 * counter, plus a constant. So a move splits into cases by the values of an unknown at which the
 * test cuts the zone, and one more where it holds throughout. Neighbouring cases with one result
 * are joined again. */
#include "timed/zones/explore.h"

#include "base/assert.h"

#include <string.h>

typedef struct successors {
    explorer *x;
    uint64_t limit;
    /* The node and the move at hand. */
    uint32_t from;
    node_key key;
    const clock_layout *source;
    const move *move;
    const mode *target;
    uint32_t *origin;
    /* For each unknown: what the node implies, the same without gains, and the present case. */
    tick_span *implied, *open, *ranges;
    tick_span fixed; /* the unknown of an atom that has none */
    /* The latest case, held back in case the next one joins it. */
    bool holding;
    tick_span *held_ranges;
    dbm_entry *held, *fresh, *base;
    VECTOR(dbm_entry *) levels;
    int64_t *lower, *upper;
    VECTOR(zone_demand) demands;
} successors;

static dbm_entry *new_zone(const explorer *x) {
    size_t clocks = x->discrete->net->clocks.count;
    return mem_alloc(clocks * clocks, sizeof(dbm_entry));
}

successors *successors_new(explorer *x) {
    size_t clocks = x->discrete->net->clocks.count;
    successors *s = mem_zero(1, sizeof *s);
    s->x = x;
    s->origin = mem_zero(clocks, sizeof *s->origin);
    s->implied = mem_zero(4 * x->unknowns, sizeof *s->implied);
    s->open = s->implied + x->unknowns;
    s->ranges = s->open + x->unknowns;
    s->held_ranges = s->ranges + x->unknowns;
    s->held = new_zone(x);
    s->fresh = new_zone(x);
    s->base = new_zone(x);
    s->lower = mem_zero(2 * clocks, sizeof *s->lower);
    s->upper = s->lower + clocks;
    vector_reserve(&s->demands, x->unknowns);
    return s;
}

void successors_free(successors *s) {
    for (size_t i = 0; i < s->levels.count; i++)
        free(s->levels.at[i]);
    vector_free(&s->levels);
    vector_free(&s->demands);
    free(s->origin);
    free(s->implied);
    free(s->held);
    free(s->fresh);
    free(s->base);
    free(s->lower);
    free(s);
}

static size_t zone_bytes(const clock_layout *l) {
    return (size_t)l->size * l->size * sizeof(dbm_entry);
}

/* A copy of a zone of the source, for use at this depth of the case distinction. */
static dbm_entry *copy_at(successors *s, size_t depth, const dbm_entry *z) {
    while (s->levels.count <= depth)
        vector_push(&s->levels, new_zone(s->x));
    return memcpy(s->levels.at[depth], z, zone_bytes(s->source));
}

static bool is_counting(const successors *s) { return s->key.flags & NODE_COUNTING; }

/* Tests */

/* An atom's right side is factor * unknown + constant. */
typedef struct test {
    tick_span *unknown;
    int64_t factor;
} test;

static test on_form(successors *s, tick_span *ranges, uint32_t index) {
    const slope *sl = &s->x->scaling->slopes.at[index];
    s->fixed = (tick_span){0, 0};
    return (test){index ? &ranges[sl->form] : &s->fixed, sl->factor};
}

static test test_of(successors *s, clock_atom a) {
    return a.clock && is_counting(s) ? (test){&s->ranges[s->x->forms + a.slope], 1}
                                     : on_form(s, s->ranges, a.slope);
}

/* The values of the unknown at which the atom holds somewhere in the zone or, if `throughout`,
 * everywhere. With `negated`, the other values. */
static tick_span values_where(const successors *s, const dbm_entry *z, clock_atom a, test t,
                              bool throughout, bool negated) {
    size_t at = s->source->position[a.clock];
    dbm_entry end = a.upper == throughout ? z[at * s->source->size] : z[at];
    if (end == DBM_INFINITY)
        return negated != throughout ? (tick_span){1, 0} : *t.unknown;
    /* For a lower bound, everything is mirrored. */
    int64_t sign = a.upper ? 1 : -1;
    int64_t least = throughout ? dbm_constant(end) + (a.strict && !dbm_is_strict(end))
                               : -dbm_constant(end) + (a.strict || dbm_is_strict(end));
    least -= sign * a.constant;
    return negated ? span_narrow(*t.unknown, -sign * t.factor, 1 - least)
                   : span_narrow(*t.unknown, sign * t.factor, least);
}

/* Narrows the case to the values at which each test holds somewhere in the zone. */
static bool admit(successors *s, const dbm_entry *z, atoms guard) {
    for (uint32_t i = guard.plain; i < guard.count; i++) {
        test t = test_of(s, guard.at[i]);
        *t.unknown = values_where(s, z, guard.at[i], t, false, false);
        if (span_is_empty(*t.unknown))
            return false;
    }
    return true;
}

/* While counting, an upper bound that holds is at least the horizon. */
static bool learn(successors *s, atoms guard) {
    for (uint32_t i = guard.plain; i < guard.count && is_counting(s); i++) {
        clock_atom a = guard.at[i];
        if (!a.clock || !a.upper || !s->x->strategy.remembers)
            continue;
        test t = on_form(s, s->ranges, a.slope);
        *t.unknown = span_narrow(*t.unknown, t.factor, s->x->strategy.horizon - a.constant);
        if (span_is_empty(*t.unknown))
            return false;
    }
    return true;
}

/* Links */

static uint32_t intern_demands(successors *s, const tick_span *ranges) {
    s->demands.count = 0;
    for (size_t i = 0; i < s->x->unknowns; i++) {
        tick_span now = ranges[i], known = s->implied[i];
        if (!span_equals(now, known))
            vector_push(&s->demands, (zone_demand){(int64_t)i,
                                                   {now.low == known.low ? -ENDLESS : now.low,
                                                    now.high == known.high ? ENDLESS : now.high}});
    }
    return table_intern(&s->x->demand_lists, s->demands.at, s->demands.count * sizeof(zone_demand),
                        NULL);
}

static void add_link(successors *s, uint32_t to, const tick_span *ranges, const cond *also,
                     int64_t update) {
    zone_link made = {s->from, to, intern_demands(s, ranges), also, update, s->move};
    vector_push(&s->x->links, made);
}

/* Must the counted clock be kept exactly, because its bounds reach past the horizon? */
static bool is_open(const explorer *x, const clock_layout *l, uint32_t box) {
    if (!l->counted)
        return false;
    if (x->scaling->parametric)
        return (l->parametric_lower[l->counted] || l->parametric_upper[l->counted]) &&
               x->facts.at[box].cap > x->strategy.horizon;
    return l->lower[l->counted] > x->strategy.horizon || l->upper[l->counted] > x->strategy.horizon;
}

/* `cap` stands for the parametric bounds; with ENDLESS the counted clock is kept exactly. */
static void widen(successors *s, dbm_entry *z, const clock_layout *l, int64_t cap) {
    memcpy(s->lower, l->lower, l->size * sizeof *s->lower);
    memcpy(s->upper, l->upper, l->size * sizeof *s->upper);
    if ((cap == ENDLESS || l->parametric_lower[l->counted]) && cap > s->lower[l->counted])
        s->lower[l->counted] = cap;
    if ((cap == ENDLESS || l->parametric_upper[l->counted]) && cap > s->upper[l->counted])
        s->upper[l->counted] = cap;
    dbm_extrapolate(z, l->size, s->lower, s->upper);
}

static bool let_time_pass(successors *s, dbm_entry *z, const mode *m, tick_span *box,
                          bool counting) {
    const clock_layout *l = m->layout;
    if (!m->urgent)
        dbm_delay(z, l->size);
    for (uint32_t i = 0; i < (counting ? m->invariant.plain : m->invariant.count); i++) {
        clock_atom a = m->invariant.at[i];
        test t = on_form(s, box, a.slope);
        int64_t top = span_top(*t.unknown, t.factor);
        if (top < 4 * LIMIT_CLOCK_CONSTANT &&
            !dbm_bound(z, l->size, l->position[a.clock], true, a.strict, top + a.constant))
            return false;
    }
    return true;
}

static bool cut_zone(dbm_entry *z, const clock_layout *l, clock_atom a) {
    uint32_t i = l->position[a.clock], j = l->position[a.minus];
    return a.upper ? dbm_constrain(z, l->size, i, j, dbm_entry_of(a.constant, a.strict))
                   : dbm_constrain(z, l->size, j, i, dbm_entry_of(-a.constant, a.strict));
}

typedef struct arrival {
    zone_node made;
    int64_t cap, update;
    const tick_span *ranges;
} arrival;

static bool applies(const clock_layout *l, clock_atom cut) {
    return l->position[cut.clock] && l->position[cut.minus];
}

static clock_atom other_side(clock_atom cut) {
    cut.upper = !cut.upper;
    cut.strict = !cut.strict;
    return cut;
}

/* Extrapolation must not cross a difference that is tested (Bouyer). So the zone is split along
 * each, and every piece is kept on its sides (Bengtsson and Yi). */
static void store(successors *s, dbm_entry *z, const arrival *a, size_t next) {
    const scaling *r = s->x->scaling;
    const clock_layout *l = s->target->layout;
    for (; next < r->cuts.count; next++) {
        clock_atom cut = r->cuts.at[next];
        if (!applies(l, cut))
            continue;
        dbm_entry *beyond = mem_copy(z, 1, zone_bytes(l));
        if (cut_zone(beyond, l, other_side(cut)) && !stopped(r->net->ctx))
            store(s, beyond, a, next + 1);
        free(beyond);
        if (!cut_zone(z, l, cut))
            return;
    }
    dbm_entry *exact = r->cuts.count ? mem_copy(z, 1, zone_bytes(l)) : NULL;
    widen(s, z, l, a->cap);
    VECTOR_WHILE (const clock_atom, cut, &r->cuts, exact)
        if (applies(l, *cut)) {
            dbm_entry most = exact[l->position[cut->clock] * l->size + l->position[cut->minus]];
            cut_zone(z, l,
                     most <= dbm_entry_of(cut->constant, cut->strict) ? *cut : other_side(*cut));
        }
    free(exact);
    uint32_t to = explorer_node(s->x, a->made, z);
    if (to != NONE && !(a->made.key.flags & NODE_SURE))
        add_link(s, to, a->ranges, NULL, a->update);
}

/* Ends a move or, with no move, a tick. The zone is in the target's layout. */
static void arrive(successors *s, dbm_entry *z, tick_span *ranges) {
    explorer *x = s->x;
    const clock_layout *l = s->target->layout;
    bool counting = !s->move || (is_counting(s) && s->origin[l->counted]);
    int64_t update = counting ? -dbm_constant(z[l->counted]) : is_counting(s) ? UPDATE_RESET : 0;
    ASSERT(!counting || (l->counted && update >= 0));
    if (counting)
        dbm_rewind(z, l->size, l->counted, update);
    zone_node made = {.key.mode = s->move ? s->move->target : s->key.mode};
    made.key.box = x->strategy.remembers ? explorer_intern_box(x, ranges) : 0;
    if (s->move &&
        !let_time_pass(s, z, s->target, x->strategy.remembers ? ranges : s->implied, counting))
        return;
    bool exact = counting || is_open(x, l, made.key.box);
    int64_t cap = x->facts.at[made.key.box].cap;
    bool sure = s->key.flags & NODE_SURE && !counting && !s->target->recurrent &&
                (x->strategy.remembers || box_within(s->implied, ranges, x->forms));
    made.key.flags = (sure ? NODE_SURE : 0) | (counting ? NODE_COUNTING : 0) |
                     (s->move && s->target->accepting ? NODE_ACCEPTING : 0);
    made.parent = s->from;
    made.entry = s->move;
    store(s, z, &(arrival){made, exact ? ENDLESS : cap == ENDLESS ? 0 : cap, update, ranges}, 0);
}

/* Cases */

static void release(successors *s) {
    if (s->holding)
        arrive(s, s->held, s->held_ranges);
    s->holding = false;
}

static void finish_case(successors *s, const dbm_entry *z, bool among_others) {
    const clock_layout *l = s->target->layout;
    s->x->work++;
    dbm_rearrange(s->fresh, l->size, z, s->source->size, s->origin);
    for (const clock_atom *u = s->move->updates; u && u < s->move->updates + s->move->update_count;
         u++)
        if (l->position[u->clock])
            dbm_rewind(s->fresh, l->size, l->position[u->clock], -u->constant);
    if (among_others && !s->x->scaling->cuts.count)
        widen(s, s->fresh, l, ENDLESS);
    if (s->holding && !memcmp(s->held, s->fresh, zone_bytes(l)) &&
        box_merge(s->held_ranges, s->ranges, s->x->unknowns))
        return;
    release(s);
    memcpy(s->held, s->fresh, zone_bytes(l));
    memcpy(s->held_ranges, s->ranges, s->x->unknowns * sizeof *s->ranges);
    s->holding = true;
}

static bool out_of_work(const successors *s) {
    return s->x->work > s->limit || budget_spent(s->x->discrete->net->ctx);
}

/* Distinguishes the cases of the guard's atoms from `next` on. False if it was cut short. */
static bool split(successors *s, const dbm_entry *z, uint32_t next, bool among_others) {
    if (next == s->move->guard.count) {
        finish_case(s, z, among_others);
        return true;
    }
    clock_atom a = s->move->guard.at[next];
    test t = test_of(s, a);
    tick_span before = *t.unknown, whole = values_where(s, z, a, t, true, false);
    *t.unknown = values_where(s, z, a, t, false, false);
    tick_span cutting = values_where(s, z, a, t, true, true);
    bool ok = true, has_whole = !span_is_empty(whole);
    among_others = among_others || cutting.high - cutting.low + has_whole > 0;
    /* In ascending order, so that neighbours meet. */
    bool whole_first = has_whole && whole.low < cutting.low;
    if (whole_first) {
        *t.unknown = whole;
        ok = split(s, z, next + 1, among_others);
    }
    for (int64_t u = cutting.low; ok && u <= cutting.high; u++) {
        dbm_entry *piece = copy_at(s, next - s->move->guard.plain + 1, z);
        dbm_bound(piece, s->source->size, s->source->position[a.clock], a.upper, a.strict,
                  t.factor * u + a.constant);
        *t.unknown = (tick_span){u, u};
        ok = !out_of_work(s) && split(s, piece, next + 1, among_others);
        s->x->work += u > cutting.low;
    }
    if (ok && has_whole && !whole_first) {
        *t.unknown = whole;
        ok = split(s, z, next + 1, among_others);
    }
    *t.unknown = before;
    return ok;
}

/* Requires that a lower bound on the counted clock lie below an upper one. */
static bool order_bounds(successors *s, clock_atom low, clock_atom high, const cond **also) {
    const scaling *r = s->x->scaling;
    context *ctx = r->net->ctx;
    int64_t least = low.constant - high.constant + (low.strict || high.strict);
    const slope *below = &r->slopes.at[low.slope], *above = &r->slopes.at[high.slope];
    if (low.slope && high.slope && below->form != above->form) {
        const term *floor = term_shift(ctx, scaling_slope_term(r, low.slope), (long)least);
        const cond *c = cond_compare(ctx, scaling_slope_term(r, high.slope), REL_GE, floor);
        *also = *also ? cond_and(ctx, *also, c) : c;
        return true;
    }
    test t = on_form(s, s->ranges, low.slope ? low.slope : high.slope);
    *t.unknown = span_narrow(*t.unknown, above->factor - below->factor, least);
    return !span_is_empty(*t.unknown);
}

/* A move that ends the run needs no cases: its tests only have to share a value of the clock. */
static void end_run(successors *s, const dbm_entry *z) {
    atoms guard = s->move->guard;
    const cond *also = NULL;
    if (!admit(s, z, guard))
        return;
    for (uint32_t i = guard.plain; i < guard.count; i++)
        for (uint32_t k = guard.plain; k < guard.count; k++) {
            clock_atom low = guard.at[i], high = guard.at[k];
            if (low.clock && high.clock && !low.upper && high.upper &&
                !order_bounds(s, low, high, &also))
                return;
        }
    add_link(s, s->move->target, s->ranges, also, 0);
    if (s->key.flags & NODE_SURE && !also && s->move->target == TARGET_MET)
        explorer_gain(s->x, s->ranges);
}

static bool try_move(successors *s, const move *m) {
    const clock_layout *from = s->source;
    dbm_entry *z = copy_at(s, 0, s->base);
    s->move = m;
    for (uint32_t i = 0; i < m->guard.plain; i++) {
        clock_atom a = m->guard.at[i];
        ASSERT(from->position[a.clock] && !a.slope);
        if (!cut_zone(z, from, a))
            return true;
    }
    memcpy(s->ranges, s->open, s->x->unknowns * sizeof *s->ranges);
    if (m->target >= TARGET_FAULT) {
        end_run(s, z);
        return true;
    }
    if (!learn(s, m->guard) || !admit(s, z, m->guard))
        return true;
    s->target = discrete_mode(s->x->discrete, m->target);
    if (!s->target)
        return false;
    for (uint32_t i = 0; i < s->target->layout->size; i++)
        s->origin[i] = move_origin(m, from, s->target->layout->clocks[i]);
    bool ok = split(s, z, m->guard.plain, false);
    release(s);
    return ok;
}

/* Hands the part of the zone from `edge` on to the counter. False if no part lies below. */
static bool tick(successors *s, const mode *m, int64_t edge_value) {
    const clock_layout *l = m->layout;
    dbm_entry *z = copy_at(s, 0, s->base);
    s->move = NULL;
    s->target = m;
    memcpy(s->ranges, s->open, s->x->unknowns * sizeof *s->ranges);
    if (dbm_bound(z, l->size, l->counted, false, false, edge_value) && learn(s, m->invariant) &&
        admit(s, z, m->invariant))
        arrive(s, z, s->ranges);
    return dbm_bound(s->base, l->size, l->counted, true, true, edge_value);
}

static void set_unknowns(successors *s, uint32_t trimmed) {
    const explorer *x = s->x;
    memcpy(s->implied, explorer_box(x, s->key.box), x->forms * sizeof *s->implied);
    for (uint32_t i = 0; i < x->unknowns - x->forms; i++) {
        test t = on_form(s, s->implied, i);
        int64_t top = span_top(*t.unknown, t.factor);
        s->implied[x->forms + i] =
            (tick_span){-ENDLESS, top == ENDLESS ? ENDLESS : top - x->strategy.horizon};
    }
    memcpy(s->open, s->implied, x->unknowns * sizeof *s->open);
    if (x->strategy.remembers && s->key.flags & NODE_SURE)
        memcpy(s->open, explorer_box(x, trimmed), x->forms * sizeof *s->open);
}

bool successors_add(successors *s, uint32_t index, uint64_t limit) {
    explorer *x = s->x;
    s->from = index;
    s->key = x->nodes.at[index].key;
    s->limit = limit;
    uint32_t trimmed = explorer_trim(x, s->key.box);
    const mode *m = discrete_mode(x->discrete, s->key.mode);
    if (!m || trimmed == NONE)
        return m;
    s->source = m->layout;
    set_unknowns(s, trimmed);
    memcpy(s->base, table_key(&x->zones, s->key.zone), zone_bytes(s->source));
    x->work++;
    if ((is_counting(s) || is_open(x, s->source, s->key.box)) &&
        !tick(s, m, is_counting(s) ? x->strategy.stride : x->strategy.horizon))
        return true;
    for (uint32_t i = 0; i < m->move_count; i++)
        if (!try_move(s, &m->moves[i]))
            return false;
    return true;
}
