/* The steps of a state are listed anew for each of its zones, which rules most of them out early: a
 * broadcast then costs what the zone allows, not a case for each set of receivers.
 *
 * States that lie on no cycle that counts are searched breadth first, and a zone hides those that
 * it includes. The others are searched depth first for a component with an accepting state
 * (Couvreur, 1999). There only a zone whose whole future is known to have none hides others:
 * inclusion in any other could close a cycle that no run has. */
#include "timed/zones/direct.h"

#include "base/assert.h"
#include "base/methods.h"
#include "base/tuning.h"
#include "timed/zones/discrete_graph.h"
#include "timed/zones/symmetry.h"
#include "timed/zones/zone_store.h"

#include <string.h>

/* A zone's mark. Any other is one more than its position on the stack of open components. */
#define WAITING 0
#define COVERED (NONE - 1) /* while it was waiting */
#define FINISHED NONE

typedef struct direct_state {
    const clock_layout *layout;
    const clock_atom *invariant;
    stored_zone *zones;
    uint32_t bounds; /* in the invariant */
    bool urgent, accepting, recurrent;
} direct_state;

typedef struct component_root {
    uint32_t mark;
    bool accepting;
} component_root;

typedef VECTOR(stored_zone *) stored_zones;

typedef struct direct_search {
    network *net;
    discrete_graph *c; /* only its states, layouts and stepper */
    stepper probe;     /* tells if a state is urgent */
    bool has_urgent_channels, has_asides;
    bool withdrawn; /* the search has ended early */
    bool found;     /* at a run */
    VECTOR(direct_state) states;
    zone_store store;
    stored_zones queue;
    /* Depth first: the zones to try, with a NULL under each zone's own; the open ones; the path. */
    stored_zones pending, open;
    indices path;
    VECTOR(component_root) roots;
    uint64_t zones;
    /* The zone at hand. */
    const clock_layout *layout;
    dbm_entry *source, *guarded, *arrived;
    int32_t *packed;
    uint32_t *origin;
    /* After a step, clock c holds what `moved[c]` would, and `placed` is the inverse. */
    symmetry *symmetry;
    uint32_t *moved, *placed;
    int32_t *sorted;
} direct_search;

static bool withdraw(direct_search *d) {
    d->withdrawn = true;
    return false;
}

static void find_run(direct_search *d) {
    d->found = d->found || !d->withdrawn;
    d->withdrawn = true;
}

static bool atom_of(direct_search *d, const clock_literal *l, clock_atom *a) {
    return (scaling_atom(d->c->scaling, l, a) && !a->minus) || withdraw(d);
}

/* A clock that the zone leaves out may have any value. */
static bool constrain(dbm_entry *z, const clock_layout *l, clock_atom a) {
    uint32_t at = l->position[a.clock];
    return (a.clock && !at) || dbm_bound(z, l->size, at, a.upper, a.strict, a.constant);
}

/* The part of the zone at hand where the literals hold, which lasts until the next call; or NULL.
 */
static const dbm_entry *restricted(direct_search *d, clock_literals guard) {
    const clock_layout *l = d->layout;
    const dbm_entry *z = d->source;
    for (size_t i = 0; i < guard.count; i++) {
        clock_atom a;
        if (!atom_of(d, &guard.at[i], &a))
            return NULL;
        if (!i)
            z = memcpy(d->guarded, z, (size_t)l->size * l->size * sizeof *z);
        if (!constrain(d->guarded, l, a))
            return NULL;
    }
    return z;
}

static bool is_feasible(void *data, clock_literals guard) {
    direct_search *d = data;
    clock_atom a;
    if (guard.count != 1 || !guard.at[0].clock)
        return restricted(d, guard);
    if (!atom_of(d, guard.at, &a))
        return false;
    size_t at = d->layout->position[a.clock];
    dbm_entry opposite = d->source[a.upper ? at : at * d->layout->size];
    return !at || opposite == DBM_INFINITY ||
           dbm_add(opposite, dbm_entry_of(a.upper ? a.constant : -a.constant, a.strict)) >=
               dbm_entry_of(0, false);
}

static bool is_never_feasible(void *data, clock_literals guard) {
    (void)data, (void)guard;
    return false;
}

/* States */

static bool is_urgent(direct_search *d, const int32_t *slots) {
    const process_system *sys = &d->net->sys;
    bool urgent = network_is_observed(d->net) && observer_is_urgent(slots);
    for (size_t p = 0; p < sys->processes.count && !urgent; p++)
        urgent =
            system_location(sys, slots, p)->urgent || system_location(sys, slots, p)->committed;
    return urgent || (d->has_urgent_channels && stepper_list(&d->probe, slots) && d->probe.urgent);
}

/* The other methods tell when a variable may grow without bound. */
static bool may_run_away(const process_system *sys, const int32_t *slots) {
    VECTOR_EACH (const discrete, v, &sys->variables)
        if (!v->ranged && (llabs(slots[v->slot]) > LIMIT_VALUES ||
                           (v->rational && slots[v->slot + 1] > LIMIT_VALUES)))
            return true;
    return false;
}

static const int32_t *representative(direct_search *d, const int32_t *slots) {
    if (!d->symmetry)
        return slots;
    for (uint32_t c = 0; c < d->net->clocks.count; c++)
        d->moved[c] = c;
    memcpy(d->sorted, slots, d->net->sys.initial.count * sizeof *slots);
    /* The observer's pieces are numbered by the order of the processes. */
    if (!slots[0])
        symmetry_sort(d->symmetry, d->sorted, d->moved);
    for (uint32_t c = 0; c < d->net->clocks.count; c++)
        d->placed[d->moved[c]] = c;
    return d->sorted;
}

/* NONE if the step leads nowhere. */
static uint32_t enter_state(direct_search *d, const network_step *s) {
    discrete_graph *c = d->c;
    size_t bytes = d->net->sys.initial.count * sizeof *c->slots;
    const int32_t *next = representative(d, s->next);
    /* A state that is known has nothing to forget. */
    uint32_t index = table_find(&c->states, next, bytes);
    if (index != NONE)
        return index;
    const int64_t *view = clock_bounds_view(c->bounds, next);
    if (!d->has_asides && !clock_bounds_has_hope(c->bounds))
        return NONE;
    clock_bounds_forget(c->bounds, memcpy(c->slots, next, bytes));
    index = table_intern(&c->states, c->slots, bytes, NULL);
    if (index < d->states.count)
        return index;
    clock_atom *invariant = arena_alloc(&c->storage, s->invariant.count, sizeof *invariant);
    for (size_t i = 0; i < s->invariant.count; i++) {
        atom_of(d, &s->invariant.at[i], &invariant[i]);
        invariant[i].clock = d->placed[s->invariant.at[i].clock];
    }
    vector_push(&d->states, (direct_state){discrete_layout(c, view), invariant, NULL,
                                           (uint32_t)s->invariant.count, is_urgent(d, next),
                                           s->meets_target, step_may_recur(d->net, s)});
    if (index > LIMIT_MODES || may_run_away(&d->net->sys, next))
        withdraw(d);
    return index;
}

/* Zones */

/* Sets `arrived`. False if it is empty. */
static bool arrive(direct_search *d, const dbm_entry *from, const network_step *s,
                   const direct_state *to) {
    const clock_layout *l = to->layout;
    dbm_entry *z = d->arrived;
    for (uint32_t i = 0; i < l->size; i++)
        d->origin[i] = d->layout->position[d->moved[l->clocks[i]]];
    for (size_t i = 0; i < s->reset_count; i++)
        d->origin[l->position[d->placed[s->resets[i]]]] = 0;
    dbm_rearrange(z, l->size, from, d->layout->size, d->origin);
    for (size_t i = 0; i < s->updates.count; i++) {
        clock_atom a;
        if (!atom_of(d, &s->updates.at[i], &a))
            return false;
        uint32_t at = l->position[d->placed[a.clock]];
        if (at)
            dbm_rewind(z, l->size, at, -a.constant);
    }
    for (uint32_t i = 0; i < to->bounds; i++)
        if (!to->invariant[i].upper && !constrain(z, l, to->invariant[i]))
            return false;
    if (!to->urgent)
        dbm_delay(z, l->size);
    for (uint32_t i = 0; i < to->bounds; i++)
        if (to->invariant[i].upper && !constrain(z, l, to->invariant[i]))
            return false;
    return true;
}

/* A zone that stands for `packed`, or NULL. */
static stored_zone *find_cover(const direct_search *d, const direct_state *in) {
    uint32_t size = in->layout->size;
    for (stored_zone *z = in->zones; z; z = z->next)
        if (in->recurrent && z->mark != FINISHED
                ? !memcmp(d->packed, z->entries, (size_t)size * size * sizeof *d->packed)
                : zone_within(d->packed, z->entries, size))
            return z;
    return NULL;
}

static void drop_included(direct_search *d, direct_state *in) {
    for (stored_zone **link = &in->zones, *z; (z = *link);) {
        if (!zone_within(z->entries, d->packed, in->layout->size)) {
            link = &z->next;
            continue;
        }
        *link = z->next;
        if (z->mark == FINISHED)
            zone_release(&d->store, z, in->layout->size);
        else
            z->mark = COVERED;
    }
}

static void add_zone(direct_search *d, uint32_t index) {
    direct_state *in = &d->states.at[index];
    const clock_layout *l = in->layout;
    /* Most zones are covered, and extrapolation is the dearest part of making one. */
    if (!in->recurrent && in->zones && zone_pack(d->packed, d->arrived, l->size) &&
        find_cover(d, in))
        return;
    dbm_extrapolate(d->arrived, l->size, l->lower, l->upper);
    if (!zone_pack(d->packed, d->arrived, l->size) && !withdraw(d))
        return;
    stored_zone *z = find_cover(d, in);
    if (!z) {
        if (!in->recurrent)
            drop_included(d, in);
        z = zone_keep(&d->store, d->packed, l->size);
        z->next = in->zones;
        z->state = index;
        z->mark = WAITING;
        in->zones = z;
        d->zones++;
        if (!in->recurrent)
            vector_push(&d->queue, z);
    }
    if (in->recurrent && z->mark != FINISHED)
        vector_push(&d->pending, z);
}

static void look_aside(direct_search *d) {
    stepper *s = &d->c->stepper;
    VECTOR_EACH (aside_target, a, &d->net->asides)
        for (int dead = 0; a->unreached && dead <= !!(a->target->has & HAS_DEADLOCK); dead++) {
            evaluation in = {.sys = &d->net->sys, .slots = s->in.slots, .deadlocked = dead};
            fraction truth;
            a->unreached = evaluate(&in, a->target, &truth) &&
                           !(truth.num && (!dead || observer_may_deadlock(s)));
        }
}

/* With NULL, the steps into the initial state. */
static void expand(direct_search *d, const int32_t *slots) {
    stepper *s = &d->c->stepper;
    bool whole = !slots || (network_is_observed(d->net) && observer_numbers_guards(slots));
    s->feasible = whole ? NULL : is_feasible;
    if (!stepper_list(s, slots) || !discrete_is_current(d->c))
        withdraw(d);
    for (size_t i = 0; i < s->steps.count && !d->withdrawn; i++) {
        const network_step *step = &s->steps.at[i];
        const dbm_entry *z = restricted(d, step->guard);
        if (z && step->fault.what)
            withdraw(d);
        if (z && !step->next)
            find_run(d);
        if (!z || !step->next)
            continue;
        uint32_t index = enter_state(d, step);
        if (index == NONE || !arrive(d, z, step, &d->states.at[index]))
            continue;
        if (step->meets_target && !d->net->cycle)
            find_run(d);
        add_zone(d, index);
    }
    if (d->has_asides && slots && !slots[0])
        look_aside(d);
}

static bool is_alone(const direct_search *d) {
    return d->c->stepper.widest >= TUNE_WIDE_BROADCAST || method_forced(d->net->ctx, "direct");
}

static void expand_zone(direct_search *d, const stored_zone *z) {
    d->layout = d->states.at[z->state].layout;
    zone_unpack(d->source, z->entries, d->layout->size);
    expand(d, table_key(&d->c->states, z->state));
    /* A small graph of modes can be pruned before any zone is made. */
    if (d->zones > TUNE_DIRECT_ZONES && d->states.count < TUNE_EAGER_MODES && !is_alone(d))
        withdraw(d);
    progress(d->net->ctx, "exploring zones", d->zones);
}

/* The search */

static void leave(direct_search *d) {
    uint32_t mark = vector_pop(&d->path);
    if (vector_last(&d->roots).mark != mark)
        return;
    d->roots.count--;
    while (d->open.count >= mark)
        vector_pop(&d->open)->mark = FINISHED;
}

static void search_cycles(direct_search *d) {
    while (d->pending.count && !d->withdrawn) {
        stored_zone *z = vector_pop(&d->pending);
        if (!z) {
            leave(d);
        } else if (z->mark == WAITING) {
            vector_push(&d->open, z);
            z->mark = (uint32_t)d->open.count;
            vector_push(&d->path, z->mark);
            vector_push(&d->roots, (component_root){z->mark, d->states.at[z->state].accepting});
            vector_push(&d->pending, NULL);
            expand_zone(d, z);
        } else if (z->mark != FINISHED) {
            bool accepting = false;
            while (vector_last(&d->roots).mark > z->mark)
                accepting |= vector_pop(&d->roots).accepting;
            if (accepting || vector_last(&d->roots).accepting)
                find_run(d);
        }
    }
}

static void search_all(direct_search *d) {
    stored_zones level = {0};
    for (size_t next = 0; search_cycles(d), !d->withdrawn;) {
        if (next == level.count) {
            stored_zones done = level;
            level = d->queue;
            d->queue = done;
            d->queue.count = next = 0;
            if (!level.count)
                break;
        }
        stored_zone *z = level.at[next++];
        if (z->mark == COVERED) {
            zone_release(&d->store, z, d->states.at[z->state].layout->size);
            continue;
        }
        z->mark = FINISHED;
        expand_zone(d, z);
    }
    vector_free(&level);
}

bool direct_suits(const scaling *r) {
    return !r->forms.count && !r->counted && !r->general && !r->signed_clocks;
}

static void direct_free(direct_search *d) {
    discrete_free(d->c);
    stepper_free(&d->probe);
    zone_store_free(&d->store);
    vector_free(&d->states);
    vector_free(&d->queue);
    symmetry_free(d->symmetry);
    free(d->sorted);
    vector_free(&d->pending);
    vector_free(&d->open);
    vector_free(&d->path);
    vector_free(&d->roots);
    free(d->source);
    free(d->packed);
    free(d->origin);
}

answer direct_decide(network *net, scaling *r) {
    ASSERT(!net->cycle || !net->asides.count);
    size_t clocks = net->clocks.count, targets = net->targets.count;
    /* What the asides read must not be forgotten. */
    for (size_t i = 0; i < net->asides.count; i++) {
        vector_push(&net->targets, net->asides.at[i].target);
        net->asides.at[i].unreached = true;
    }
    direct_search d = {net,
                       discrete_open(r),
                       {.net = net, .unobserved = true, .feasible = is_never_feasible},
                       .has_asides = net->asides.count,
                       .source = mem_alloc(3 * clocks * clocks, sizeof(dbm_entry)),
                       .packed = mem_alloc(clocks * clocks, sizeof(int32_t)),
                       .origin = mem_alloc(3 * clocks, sizeof(uint32_t)),
                       .sorted = mem_alloc(net->sys.initial.count, sizeof(int32_t))};
    net->targets.count = targets;
    d.moved = d.origin + clocks;
    d.placed = d.moved + clocks;
    for (uint32_t c = 0; c < clocks; c++)
        d.moved[c] = d.placed[c] = c;
    d.symmetry = method_off(net->ctx, "symmetry") ? NULL : symmetry_find(net);
    for (size_t i = 0; d.symmetry && i < net->asides.count; i++)
        net->asides.at[i].unreached = symmetry_keeps(d.symmetry, net->asides.at[i].target);
    d.guarded = d.source + clocks * clocks;
    d.arrived = d.guarded + clocks * clocks;
    d.c->stepper.filter_data = &d;
    for (size_t i = 0; i < net->sys.channels.count; i++)
        d.has_urgent_channels = d.has_urgent_channels || net->sys.channels.at[i].urgent;
    if (!stopped(net->ctx)) {
        d.layout = discrete_layout(d.c, clock_bounds_view(d.c->bounds, NULL));
        dbm_fill(d.source, d.layout->size);
        expand(&d, NULL);
        search_all(&d);
    }
    bool refuted = !d.withdrawn && !r->stale && !stopped(net->ctx);
    for (size_t i = 0; !refuted && i < net->asides.count; i++)
        net->asides.at[i].unreached = false;
    bool proved = d.found && is_alone(&d) && !r->stale && !stopped(net->ctx);
    if (refuted || proved) {
        stat_add(net->ctx, "discrete_states", d.states.count);
        stat_add(net->ctx, "zones", d.zones);
        if (d.symmetry)
            stat_word(net->ctx, "reduction", "symmetry");
    }
    direct_free(&d);
    return refuted ? ANSWER_NO : proved ? ANSWER_YES : ANSWER_UNKNOWN;
}
