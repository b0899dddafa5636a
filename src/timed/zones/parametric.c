/* Zones whose bounds are linear in the parameters, after Hune, Romijn, Stoelinga and Vaandrager.
 *
 * They need no counter, and their cost does not depend on the size of constants, but the search
 * need not end. A zone comes with a polytope of valuations, which is split wherever the order of
 * two bounds depends on the valuation. In the graph every node has the first box, and links carry
 * the polytopes. */
#include "base/tuning.h"
#include "timed/zones/explore.h"
#include "timed/zones/extents.h"
#include "timed/zones/polytope.h"

#include <string.h>

#define LARGEST_ENTRY ((int64_t)1 << 52)

/* entry + 2 * direction * parameters. In a stored zone, the first cell's direction is the polytope.
 */
typedef struct parameter_cell {
    dbm_entry entry;
    int64_t direction;
} parameter_cell;

typedef struct parametric {
    explorer *x;
    polytopes ps;
    uint32_t *directions; /* of the slopes */
    uint32_t polytope;    /* of the case at hand; NONE once it is empty */
    indices others;       /* the polytopes of the cases still to do */
    indices won;
    VECTOR(indices) by_mode; /* nodes that nothing covers */
    parameter_cell *before, *after;
} parametric;

static const parameter_cell zero = {1, 0};

static parameter_cell sum(parametric *p, parameter_cell a, parameter_cell b) {
    dbm_entry g = dbm_add(a.entry, b.entry);
    if (g > LARGEST_ENTRY || g < -LARGEST_ENTRY) {
        p->ps.overflowed = true;
        return zero;
    }
    return (parameter_cell){
        g, direction_combine(&p->ps, (uint32_t)a.direction, (uint32_t)b.direction, false)};
}

/* The inequality a <= b, for finite bounds. */
static inequality at_most(parametric *p, parameter_cell a, parameter_cell b) {
    return (inequality){
        direction_combine(&p->ps, (uint32_t)b.direction, (uint32_t)a.direction, true),
        -floor_quotient(b.entry - a.entry, 2)};
}

static bool always_at_most(parametric *p, uint32_t polytope, parameter_cell a, parameter_cell b) {
    if (a.direction == b.direction || a.entry == DBM_INFINITY || b.entry == DBM_INFINITY)
        return a.entry <= b.entry;
    return polytope_implies(&p->ps, polytope, at_most(p, a, b));
}

/* Is the new bound to replace the old? Where that depends, the other case is put aside. */
static bool improves(parametric *p, parameter_cell fresh, parameter_cell old) {
    if (p->polytope == NONE || always_at_most(p, p->polytope, old, fresh))
        return false;
    if (always_at_most(p, p->polytope, fresh, old))
        return true;
    inequality stays = at_most(p, old, fresh);
    uint32_t other = polytope_cut(&p->ps, p->polytope, inequality_opposite(&p->ps, stays));
    if (other != NONE)
        vector_push(&p->others, other);
    p->polytope = polytope_cut(&p->ps, p->polytope, stays);
    return false;
}

static void relax(parametric *p, parameter_cell *row, parameter_cell first,
                  const parameter_cell *via, size_t size) {
    for (size_t k = 0; k < size; k++) {
        if (via[k].entry == DBM_INFINITY)
            continue;
        parameter_cell path = sum(p, first, via[k]);
        if (improves(p, path, row[k]))
            row[k] = path;
    }
}

static bool constrain(parametric *p, parameter_cell *z, const clock_layout *l, clock_atom a) {
    size_t size = l->size, at = l->position[a.clock], i = a.upper ? at : 0, j = a.upper ? 0 : at;
    parameter_cell limit = {dbm_entry_of(a.upper ? a.constant : -a.constant, a.strict),
                            direction_combine(&p->ps, 0, p->directions[a.slope], !a.upper)};
    if (p->polytope != NONE && z[j * size + i].entry != DBM_INFINITY)
        p->polytope =
            polytope_cut(&p->ps, p->polytope, at_most(p, zero, sum(p, limit, z[j * size + i])));
    if (!at || !improves(p, limit, z[i * size + j]))
        return p->polytope != NONE;
    for (size_t row = 0; row < size; row++)
        if (row != j && z[row * size + i].entry != DBM_INFINITY)
            relax(p, z + row * size, sum(p, z[row * size + i], limit), z + j * size, size);
    return p->polytope != NONE;
}

static bool constrain_all(parametric *p, parameter_cell *z, const clock_layout *l, atoms list) {
    for (uint32_t i = 0; i < list.count; i++)
        if (!constrain(p, z, l, list.at[i]))
            return false;
    return true;
}

/* Is the clock surely above its greatest lower, or upper, bound? */
static bool is_past(parametric *p, const parameter_cell *z, const clock_layout *l, size_t at,
                    bool upper) {
    if ((upper ? l->parametric_upper : l->parametric_lower)[at])
        return false;
    parameter_cell limit = {dbm_entry_of(-(upper ? l->upper : l->lower)[at] - 1, false), 0};
    return limit.entry == zero.entry || always_at_most(p, p->polytope, z[at], limit);
}

/* As dbm_extrapolate(), wherever a rule applies at every valuation. */
static void extrapolate(parametric *p, parameter_cell *z, const clock_layout *l) {
    size_t size = l->size;
    bool changed = false;
    for (size_t i = 1; i < size; i++) {
        bool past = is_past(p, z, l, i, false), exact = l->parametric_lower[i];
        parameter_cell beyond = {dbm_entry_of(l->lower[i] + 1, true), 0};
        for (size_t j = 0; j < size; j++) {
            parameter_cell *c = &z[i * size + j];
            if (i != j && c->entry != DBM_INFINITY &&
                (past || (!exact && always_at_most(p, p->polytope, beyond, *c)) ||
                 (j && is_past(p, z, l, j, true)))) {
                *c = (parameter_cell){DBM_INFINITY, 0};
                changed = true;
            }
        }
    }
    for (size_t j = 1; j < size; j++)
        if (is_past(p, z, l, j, true)) {
            z[j] = l->upper[j] < 0 ? zero : (parameter_cell){dbm_entry_of(-l->upper[j], true), 0};
            changed = true;
        }
    for (size_t k = 0; changed && k < size; k++)
        for (size_t i = 0; i < size; i++)
            if (i != k && z[i * size + k].entry != DBM_INFINITY)
                relax(p, z + i * size, z[i * size + k], z + k * size, size);
}

/* Nodes */

static const parameter_cell *zone_of(const parametric *p, uint32_t index) {
    return table_key(&p->x->zones, p->x->nodes.at[index].key.zone);
}

static bool covers(parametric *p, const parameter_cell *whole, const parameter_cell *piece,
                   size_t size) {
    p->ps.effort += 4;
    for (size_t i = 1; i < size * size; i++)
        if (piece[i].entry > whole[i].entry &&
            (piece[i].direction == whole[i].direction || piece[i].entry == DBM_INFINITY))
            return false;
    uint32_t polytope = (uint32_t)piece[0].direction;
    if (!polytope_within(&p->ps, polytope, (uint32_t)whole[0].direction))
        return false;
    for (size_t i = 1; i < size * size; i++)
        if (!always_at_most(p, polytope, piece[i], whole[i]))
            return false;
    return true;
}

/* False if another node covers the zone. Else retires those that it covers. */
static bool make_room(parametric *p, indices *rivals, const parameter_cell *z, size_t size) {
    for (size_t i = rivals->count; i--;)
        if (covers(p, zone_of(p, rivals->at[i]), z, size))
            return false;
    for (size_t i = rivals->count; i--;)
        if (covers(p, z, zone_of(p, rivals->at[i]), size)) {
            p->x->nodes.at[rivals->at[i]].covered = true;
            rivals->at[i] = vector_pop(rivals);
        }
    return true;
}

static void add_link(parametric *p, uint32_t from, uint32_t to, const move *m) {
    zone_link made = {from, to, 0, polytope_condition(&p->ps, p->polytope), 0, m};
    vector_push(&p->x->links, made);
}

static void add_node(parametric *p, uint32_t from, const move *m, parameter_cell *z) {
    explorer *x = p->x;
    zone_node made = {.key.mode = m ? m->target : 0, .parent = from, .entry = m};
    const mode *at = x->discrete->modes.at[made.key.mode];
    size_t size = at->layout->size;
    bool sure = !m || (x->nodes.at[from].key.flags & NODE_SURE && !at->recurrent), fresh;
    z[0].direction = p->polytope;
    indices *rivals = vector_slot(&p->by_mode, made.key.mode);
    if (sure && !make_room(p, rivals, z, size))
        return;
    made.key.zone = table_intern(&x->zones, z, size * size * sizeof *z, NULL);
    made.key.flags = sure ? NODE_SURE : at->accepting ? NODE_ACCEPTING : 0;
    uint32_t index = table_intern(&x->keys, &made.key, sizeof made.key, &fresh);
    if (fresh)
        vector_push(&x->nodes, made);
    if (sure)
        vector_push(rivals, index);
    else
        add_link(p, from, index, m);
}

static bool is_won(parametric *p) {
    for (size_t i = 0; i < p->won.count; i++)
        if (polytope_within(&p->ps, p->polytope, p->won.at[i]))
            return true;
    return false;
}

static void take_move(parametric *p, uint32_t from, const clock_layout *source, const move *m) {
    memcpy(p->before, zone_of(p, from),
           (size_t)source->size * source->size * sizeof(parameter_cell));
    p->before[0] = zero;
    if (!constrain_all(p, p->before, source, m->guard))
        return;
    if (m->target >= TARGET_FAULT && !is_won(p)) {
        add_link(p, from, m->target, m);
        if (m->target == TARGET_MET)
            vector_push(&p->won, p->polytope);
    }
    const mode *target = m->target < TARGET_FAULT ? discrete_mode(p->x->discrete, m->target) : NULL;
    if (!target)
        return;
    const clock_layout *l = target->layout;
    p->ps.effort += TUNE_POLYTOPE_WORK_PER_SUCCESSOR + (size_t)l->size * l->size * l->size;
    for (size_t i = 0; i < l->size; i++)
        for (size_t j = 0; j < l->size; j++) {
            size_t row = move_origin(m, source, l->clocks[i]);
            p->after[i * l->size + j] =
                i && !j && !target->urgent
                    ? (parameter_cell){DBM_INFINITY, 0}
                    : p->before[row * source->size + move_origin(m, source, l->clocks[j])];
        }
    if (!constrain_all(p, p->after, l, target->invariant))
        return;
    extrapolate(p, p->after, l);
    if (p->polytope != NONE && !p->ps.overflowed)
        add_node(p, from, m, p->after);
}

bool parametric_add(parametric *p, uint32_t index, uint64_t limit) {
    explorer *x = p->x;
    const mode *m = discrete_mode(x->discrete, x->nodes.at[index].key.mode);
    uint32_t polytope = p->polytope = (uint32_t)zone_of(p, index)[0].direction;
    bool needed = m && !is_won(p), ok = m;
    for (uint32_t i = 0; ok && needed && i < m->move_count; i++) {
        p->others.count = 0;
        vector_push(&p->others, polytope);
        while (ok && p->others.count) {
            p->polytope = vector_pop(&p->others);
            take_move(p, index, m->layout, &m->moves[i]);
            x->work = p->ps.effort / TUNE_POLYTOPE_WORK_PER_SUCCESSOR;
            ok = x->work <= limit && !p->ps.overflowed && !discrete_halted(x->discrete);
        }
    }
    x->abandoned = p->ps.overflowed;
    return ok && !x->abandoned;
}

bool parametric_suits(const scaling *r) {
    for (size_t i = 0; i < r->net->bounds.count; i++)
        if (r->net->bounds.at[i].minus || r->net->bounds.at[i].is_update)
            return false;
    for (size_t i = 0; i < r->forms.count; i++)
        if (mpz_sgn(r->forms.at[i]->constant))
            return false;
    return r->net->parameters.count <= LIMIT_POLYTOPE_PARAMETERS;
}

/* Holds every allowed valuation. */
static uint32_t first_polytope(parametric *p) {
    const scaling *r = p->x->scaling;
    extents known = extents_of(p->ps.ctx, r->assume, p->ps.parameters);
    uint32_t polytope = 0;
    for (size_t i = 0; i < known.known.count && polytope != NONE; i++) {
        const term *t = known.known.at[i];
        if (mpz_cmpabs_ui(t->constant, LIMIT_CLOCK_CONSTANT) <= 0)
            polytope = polytope_cut(
                &p->ps, polytope, (inequality){direction_of(&p->ps, t), -mpz_get_si(t->constant)});
    }
    extents_free(&known);
    return polytope == NONE ? 0 : polytope;
}

parametric *parametric_new(explorer *x) {
    const network *net = x->discrete->net;
    parametric *p = mem_zero(1, sizeof *p);
    p->x = x;
    p->ps = (polytopes){.ctx = net->ctx, .parameters = net->parameters.count};
    polytopes_start(&p->ps);
    p->directions = mem_zero(x->scaling->slopes.count, sizeof *p->directions);
    for (uint32_t i = 1; i < x->scaling->slopes.count; i++)
        p->directions[i] = direction_of(&p->ps, scaling_slope_term(x->scaling, i));
    p->before = mem_alloc(net->clocks.count * net->clocks.count, sizeof(parameter_cell));
    p->after = mem_alloc(net->clocks.count * net->clocks.count, sizeof(parameter_cell));
    table_intern(&x->demand_lists, "", 0, NULL);
    p->polytope = first_polytope(p);
    size_t size = x->discrete->modes.at[0]->layout->size;
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < size; j++)
            p->after[i * size + j] = !i || i == j ? zero : (parameter_cell){DBM_INFINITY, 0};
    add_node(p, NONE, NULL, p->after);
    return p;
}

void parametric_free(parametric *p) {
    for (size_t i = 0; i < p->by_mode.count; i++)
        vector_free(&p->by_mode.at[i]);
    vector_free(&p->by_mode);
    vector_free(&p->others);
    vector_free(&p->won);
    polytopes_free(&p->ps);
    free(p->directions);
    free(p->before);
    free(p->after);
    free(p);
}
