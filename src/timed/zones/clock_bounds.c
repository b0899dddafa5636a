#include "timed/zones/clock_bounds.h"

#include "base/graph.h"
#include "lang/hazard.h"
#include "timed/network.h"

#include <string.h>

#define LIMIT_CLOCK_BOUNDS 100000000

typedef struct use {
    uint32_t location, column;
    int64_t value;
} use;

/* One process's part of the views: a row for each of its locations, over the columns it uses. */
typedef struct process_bounds {
    indices columns;
    int64_t *rows;
} process_bounds;

struct clock_bounds {
    const network *net;
    const scaling *scaling;
    size_t width, first_variable;
    uint32_t hazard;           /* the column that is used where a run-time error may lie ahead */
    uint32_t *location_column; /* NONE unless a target names the location */
    process_bounds *by_process;
    int64_t *always, *view;
    VECTOR(use) uses;
};

enum { POSITIVE = 1, NEGATIVE = 2, BOTH = 3 };

/* Idle variables */

/* Arcs from `reader` to each variable that `e` reads. */
static void link_reads(const network *net, arcs *list, uint32_t reader, const expr *e) {
    if (!e || !(e->has & (HAS_STATE | HAS_BOUND)))
        return;
    if (e->kind == EXPR_VARIABLE)
        vector_push(list, (arc){reader, e->index});
    /* A plain assignment matters only if its variable does, or if it can go wrong. */
    if (e->kind == EXPR_ASSIGN && e->operands[0]->kind == EXPR_VARIABLE && !may_fault(&net->sys, e))
        link_reads(net, list, e->operands[0]->index, e->operands[1]);
    else
        for (uint32_t i = 0; i < e->count; i++)
            link_reads(net, list, reader, e->operands[i]);
}

void ignore_idle_variables(network *net) {
    uint32_t root = (uint32_t)net->sys.variables.count;
    arcs list = {0};
    for (uint32_t v = 0; v < root; v++)
        if (net->sys.variables.at[v].ranged)
            vector_push(&list, (arc){root, v});
    for (size_t i = 0; i < net->sys.edges.count; i++) {
        link_reads(net, &list, root, net->sys.edges.at[i].guard);
        link_reads(net, &list, root, net->sys.edges.at[i].channel);
        link_reads(net, &list, root, net->sys.edges.at[i].update);
    }
    for (size_t i = 0; i < net->sys.locations.count; i++)
        link_reads(net, &list, root, net->sys.locations.at[i].invariant);
    for (size_t i = 0; i < net->targets.count; i++)
        link_reads(net, &list, root, net->targets.at[i]);
    graph g = graph_build(root + 1, list.at, list.count, false);
    bits *needed = bits_new(root + 1);
    bits_set(needed, root);
    graph_close(&g, needed);
    for (uint32_t v = 0; v < root; v++)
        net->sys.variables.at[v].ignored = !bits_has(needed, v);
    free(needed);
    graph_free(&g);
    vector_free(&list);
}

/* Uses */

enum { MOST_USES = 4 };

/* What the atom needs of its clocks; gives the number of uses. A difference is known if both clocks
 * are known up to its constant, beyond what either may be set to. */
static size_t atom_uses(const scaling *r, clock_atom a, use uses[MOST_USES]) {
    bool needs = r->signed_clocks || a.constant > 0 || (!a.constant && a.upper != a.strict);
    if (!a.clock || (a.slope ? r->relaxed : !a.minus && !needs))
        return 0;
    int64_t value = a.minus ? llabs(a.constant) + r->largest_update : a.constant;
    size_t count = a.minus ? MOST_USES : 1;
    for (size_t i = 0; i < count; i++)
        uses[i] = (use){
            .column = (uint32_t)view_column(i < 2 ? a.clock : a.minus, a.upper != i % 2, a.slope),
            .value = a.slope || value < 0 ? 0 : value};
    return count;
}

void view_add(const scaling *r, int64_t *view, clock_atom a) {
    const bound *sum = a.sum ? &r->net->bounds.at[r->net->sums.at[a.sum - 1]] : NULL;
    for (size_t i = 0; sum && i < sum->other_count; i++)
        view_add(r, view, copy_of(sum->others[i].parameter));
    use uses[MOST_USES];
    for (size_t i = atom_uses(r, a, uses); i--;)
        if (uses[i].value > view[uses[i].column])
            view[uses[i].column] = uses[i].value;
}

static void view_reset(int64_t *view, uint32_t clock) {
    for (size_t i = 0; i < VIEW_COLUMNS; i++)
        view[view_column(clock, false, false) + i] = UNUSED;
}

static void note_atom(clock_bounds *o, uint32_t at, clock_atom a) {
    use uses[MOST_USES];
    for (size_t i = atom_uses(o->scaling, a, uses); i--;)
        vector_push(&o->uses, (use){at, uses[i].column, uses[i].value});
}

static void note_bound(clock_bounds *o, uint32_t at, uint32_t index, unsigned sign) {
    const bound *b = &o->net->bounds.at[index];
    const scaled_bound *m = &o->scaling->scaled[index];
    for (size_t i = 0; i < b->other_count; i++)
        note_atom(o, at, copy_of(b->others[i].parameter));
    if (b->is_update) {
        note_atom(o, at, copy_of(b->minus));
        return;
    }
    bool is_upper = b->rel == REL_LT || b->rel == REL_LE;
    bool two_sided = b->rel == REL_EQ || b->rel == REL_NE;
    for (int upper = 0; upper < 2; upper++) {
        if (!two_sided && !(sign & (upper == is_upper ? POSITIVE : NEGATIVE)))
            continue;
        /* x >= 0 needs no clock; any other test at 0 is taken as one that does. */
        bool trivial = !upper && b->rel == (is_upper ? REL_LT : REL_GE);
        note_atom(o, at,
                  (clock_atom){b->clock, m->slope, m->top, upper, !upper && !trivial,
                               (uint16_t)b->minus, 0});
    }
}

static void note(clock_bounds *o, uint32_t at, const expr *e, unsigned sign) {
    if (!e || !(e->has & (HAS_STATE | HAS_BOUND)))
        return;
    if (e->kind == EXPR_VARIABLE)
        vector_push(&o->uses, (use){at, (uint32_t)o->first_variable + e->index, 0});
    if (e->kind == EXPR_BOUND) {
        note_bound(o, at, e->index, sign);
        if (o->net->bounds.at[e->index].unreset)
            note_bound(o, at, o->net->bounds.at[e->index].unreset, sign);
    }
    bool plain = e->kind == EXPR_ASSIGN && e->operands[0]->kind == EXPR_VARIABLE;
    if (plain && o->net->sys.variables.at[e->operands[0]->index].ignored)
        return;
    for (uint32_t i = plain; i < e->count; i++)
        note(o, at, e->operands[i], e->kind == EXPR_NOT && sign != BOTH ? sign ^ BOTH : sign);
}

static void note_part(clock_bounds *o, uint32_t at, const expr *e, unsigned sign) {
    note(o, at, e, sign);
    if (may_fault(&o->net->sys, e))
        vector_push(&o->uses, (use){at, o->hazard, 0});
}

static bool may_be_broadcast(const network *net, const edge *e) {
    return e->sync == SYNC_RECEIVE &&
           net->sys.channels.at[expr_sample(e->channel)->index].broadcast;
}

static void note_process(clock_bounds *o, const process *p) {
    const network *net = o->net;
    o->uses.count = 0;
    for (uint32_t at = p->first; at < p->first + p->count && !stopped(net->ctx); at++) {
        const location *l = &net->sys.locations.at[at];
        note_part(o, at, l->invariant, o->scaling->two_sided ? BOTH : POSITIVE);
        if (o->location_column[at] != NONE)
            vector_push(&o->uses, (use){at, o->location_column[at], 0});
        for (size_t i = 0; i < l->edges.count; i++) {
            const edge *e = &net->sys.edges.at[l->edges.at[i]];
            note_part(o, at, e->guard,
                      o->scaling->two_sided || may_be_broadcast(net, e) ? BOTH : POSITIVE);
            note_part(o, at, e->channel, POSITIVE);
            note_part(o, at, e->update, POSITIVE);
        }
    }
}

/* Processes */

/* Clears, in the view, what the edge surely overwrites. */
static void overwrite(clock_bounds *o, const edge *e) {
    for (uint32_t i = 0; e->update && i < e->update->count; i++) {
        const expr *statement = e->update->operands[i];
        const expr *target = statement->kind == EXPR_ASSIGN ? statement->operands[0] : statement;
        if (target->kind == EXPR_SYMBOLIC)
            view_reset(o->view, target->index);
        else if (target->kind == EXPR_VARIABLE)
            o->view[o->first_variable + target->index] = UNUSED;
    }
}

static bool pull_back(clock_bounds *o, const process *p, process_bounds *s, const edge *e) {
    size_t width = s->columns.count;
    int64_t *from = s->rows + (e->from - p->first) * width;
    const int64_t *to = s->rows + (e->to - p->first) * width;
    for (size_t k = 0; k < width; k++)
        o->view[s->columns.at[k]] = to[k];
    overwrite(o, e);
    bool grew = false;
    for (size_t k = 0; k < width; k++)
        if (o->view[s->columns.at[k]] > from[k]) {
            from[k] = o->view[s->columns.at[k]];
            grew = true;
        }
    return grew;
}

static void saturate(clock_bounds *o, const process *p, process_bounds *s) {
    const network *net = o->net;
    for (bool grew = true, forwards = false; grew && !stopped(net->ctx); forwards = !forwards) {
        grew = false;
        for (uint32_t i = 0; i < p->count; i++) {
            const location *l =
                &net->sys.locations.at[p->first + (forwards ? i : p->count - 1 - i)];
            for (size_t k = 0; k < l->edges.count; k++)
                grew |= pull_back(o, p, s, &net->sys.edges.at[l->edges.at[k]]);
        }
    }
}

static int64_t *unused_row(size_t count) {
    int64_t *row = mem_alloc(count, sizeof *row);
    for (size_t i = 0; i < count; i++)
        row[i] = UNUSED;
    return row;
}

static void bound_process(clock_bounds *o, const process *p, process_bounds *s) {
    note_process(o, p);
    map local = {0};
    for (size_t i = 0; i < o->uses.count; i++) {
        uint32_t k = map_intern(&local, o->uses.at[i].column, s->columns.count);
        if (k == s->columns.count)
            vector_push(&s->columns, o->uses.at[i].column);
    }
    if (s->columns.count * p->count > LIMIT_CLOCK_BOUNDS) {
        give_up(o->net->ctx, "in '%s', locations times variables exceed %d", p->name,
                LIMIT_CLOCK_BOUNDS);
    } else {
        s->rows = unused_row(s->columns.count * p->count);
        for (size_t i = 0; i < o->uses.count; i++) {
            use u = o->uses.at[i];
            int64_t *cell =
                &s->rows[(u.location - p->first) * s->columns.count + map_get(&local, u.column)];
            *cell = u.value > *cell ? u.value : *cell;
        }
        saturate(o, p, s);
    }
    map_free(&local);
}

static void number_locations(clock_bounds *o, const expr *e) {
    if (e->kind == EXPR_AT && o->location_column[e->index] == NONE)
        o->location_column[e->index] = (uint32_t)o->width++;
    for (uint32_t i = 0; i < e->count; i++)
        number_locations(o, e->operands[i]);
}

static void raise_by(clock_bounds *o, int64_t *view, const exprs *conditions) {
    o->uses.count = 0;
    for (size_t i = 0; i < conditions->count; i++)
        note_part(o, 0, conditions->at[i], POSITIVE);
    for (size_t i = 0; i < o->uses.count; i++)
        if (o->uses.at[i].value > view[o->uses.at[i].column])
            view[o->uses.at[i].column] = o->uses.at[i].value;
}

clock_bounds *clock_bounds_new(const scaling *r) {
    const network *net = r->net;
    clock_bounds *o = mem_zero(1, sizeof *o);
    o->net = net;
    o->scaling = r;
    o->first_variable = view_clock_columns(net);
    o->width = o->first_variable + net->sys.variables.count;
    o->hazard = (uint32_t)o->width++;
    o->location_column = mem_alloc(net->sys.locations.count, sizeof *o->location_column);
    memset(o->location_column, 0xFF, net->sys.locations.count * sizeof *o->location_column);
    for (size_t i = 0; i < net->targets.count; i++)
        number_locations(o, net->targets.at[i]);
    o->always = unused_row(o->width);
    o->view = unused_row(o->width);
    raise_by(o, o->always, &net->targets);
    o->by_process = mem_zero(net->sys.processes.count, sizeof *o->by_process);
    for (size_t p = 0; p < net->sys.processes.count && !stopped(net->ctx); p++)
        bound_process(o, &net->sys.processes.at[p], &o->by_process[p]);
    return o;
}

void clock_bounds_free(clock_bounds *o) {
    for (size_t p = 0; p < o->net->sys.processes.count; p++) {
        vector_free(&o->by_process[p].columns);
        free(o->by_process[p].rows);
    }
    free(o->by_process);
    free(o->location_column);
    free(o->always);
    free(o->view);
    vector_free(&o->uses);
    free(o);
}

/* Views */

int64_t *clock_bounds_view(clock_bounds *o, const int32_t *slots) {
    const network *net = o->net;
    memcpy(o->view, o->always, o->width * sizeof *o->view);
    for (size_t i = 0; i < net->sys.processes.count; i++) {
        const process *p = &net->sys.processes.at[i];
        const process_bounds *s = &o->by_process[i];
        uint32_t at = (uint32_t)(slots ? slots : net->sys.initial.at)[p->slot];
        const int64_t *row = s->rows + (at - p->first) * s->columns.count;
        for (size_t k = 0; k < s->columns.count; k++)
            if (row[k] > o->view[s->columns.at[k]])
                o->view[s->columns.at[k]] = row[k];
    }
    if (slots)
        return o->view;
    raise_by(o, o->view, &net->start);
    for (uint32_t c = 1; c < net->clocks.count; c++)
        if (net->clocks.at[c].start == START_ZERO)
            view_reset(o->view, c);
    return o->view;
}

static bool may_be(const clock_bounds *o, const expr *e, bool value) {
    switch (e->kind) {
    case EXPR_NUMBER:
        return (mpq_sgn(e->number) != 0) == value;
    case EXPR_AT:
        return !value || o->view[o->location_column[e->index]] != UNUSED;
    case EXPR_NOT:
        return may_be(o, e->operands[0], !value);
    case EXPR_AND:
    case EXPR_OR:
        if ((e->kind == EXPR_AND) == value)
            return may_be(o, e->operands[0], value) && may_be(o, e->operands[1], value);
        return may_be(o, e->operands[0], value) || may_be(o, e->operands[1], value);
    default:
        return true;
    }
}

bool clock_bounds_has_hope(const clock_bounds *o) {
    for (size_t i = 0; i < o->net->targets.count; i++)
        if (!may_be(o, o->net->targets.at[i], true))
            return o->view[o->hazard] != UNUSED;
    return true;
}

void clock_bounds_forget(const clock_bounds *o, int32_t *slots) {
    const network *net = o->net;
    for (size_t i = 0; i < net->sys.variables.count; i++) {
        const discrete *v = &net->sys.variables.at[i];
        if (o->view[o->first_variable + i] == UNUSED)
            memcpy(slots + v->slot, net->sys.initial.at + v->slot,
                   (1U + v->rational) * sizeof *slots);
    }
    for (uint32_t c = 1; c < net->clocks.count; c++) {
        if (net->clocks.at[c].slot && net->clocks.at[c].start != START_CAPPED &&
            !view_uses(o->view, c))
            slots[net->clocks.at[c].slot] = 0;
    }
}
