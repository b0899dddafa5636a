/* Deadlocks and maximal runs, as questions of reachability and of cycles.
 *
 * An observer runs beside the network. Its state is slot 0, and its own steps are silent: they take
 * no edge. They test single clocks against the model's own bounds, so whatever decides the network
 * decides the product, with parameters too.
 *
 * A run that takes finitely many edges is maximal if it waits for ever, or until the invariant
 * stops it with no step enabled. So a deadlock can be reached just if the end of some delay has no
 * enabled step, which needs no difference of clocks. At a strict bound the end is a limit.
 *
 * A predicate that is to hold throughout a delay is cut into convex pieces. In each the observer
 * has the piece's closure as an invariant. Every way out demands that the present point satisfy
 * this piece or the next, and so covers the boundaries. */
#include "timed/conjunction.h"

typedef enum observer_phase {
    PHASE_FREE,  /* the network runs unwatched */
    PHASE_ENTER, /* at once, a piece of `keep` is chosen */
    PHASE_KEEP,
    PHASE_HALT,  /* at once, a piece of the points with no enabled step is chosen */
    PHASE_STALL, /* the network waits within those */
    PHASE_READY, /* it waits for an enabled step, to show that it was not deadlocked */
    PHASE_DONE   /* a maximal run has ended */
} observer_phase;

/* Slot 0 is a phase, plus this while a strict bound is approached, plus a multiple of PIECE. */
enum { AT_LIMIT = 8, PIECE = 16 };

typedef struct observer {
    stepper *s;
    const network *net;
    int32_t state;
    clock_literals invariant;
    dnf enabled; /* made on demand */
    bool knows_enabled;
    size_t plain; /* the first steps are the network's */
} observer;

static dnf single(stepper *s, clock_literals c) {
    return (dnf){arena_copy(&s->scratch, &c, 1, sizeof c), 1};
}

/* Faults become steps. */
static dnf truth_of(observer *o, const expr *e, bool deadlocked) {
    o->s->in.deadlocked = deadlocked;
    dnf d = dnf_of(o->s, &o->s->in, e, true);
    return stepper_faulted(o->s) ? DNF_FALSE : d;
}

static dnf enabled_now(observer *o) {
    if (o->knows_enabled)
        return o->enabled;
    clock_literals *all = arena_alloc(&o->s->scratch, o->plain, sizeof *all);
    size_t count = 0;
    VECTOR_WHILE (const network_step, step, &o->s->steps, step < o->s->steps.at + o->plain)
        if (step->edge_count || step->fault.what)
            all[count++] = step_enabling(o->s, step);
    o->knows_enabled = true;
    return o->enabled = (dnf){all, count};
}

static void go(observer *o, dnf guard, int32_t state, clock_literals invariant) {
    const network *net = o->net;
    if (!guard.count)
        return;
    /* All ends are one state. */
    const int32_t *slots = state == PHASE_DONE ? net->sys.initial.at : o->s->in.slots;
    int32_t *next = arena_copy(&o->s->scratch, slots, net->sys.initial.count, sizeof *next);
    next[0] = state;
    bool accepts = state == PHASE_DONE || state == PHASE_ENTER ||
                   (state == PHASE_KEEP && !(net->keep->has & HAS_BOUND));
    stepper_add(o->s, (network_step){.next = next, .invariant = invariant, .meets_target = accepts},
                guard);
}

static void succeed(observer *o, dnf guard) {
    if (o->net->cycle)
        go(o, guard, PHASE_DONE, no_literals);
    else
        stepper_add(o->s, (network_step){0}, guard);
}

/* The points of `within` at which none of `enabled` holds: `inside` the invariant, or else in its
 * closure. */
static dnf stuck(observer *o, bool inside, clock_literals within, dnf enabled) {
    clock_literals given = inside ? o->invariant : conjunction_closure(o->s, o->invariant);
    dnf d = dnf_subtract(o->s, literals_join(o->s, given, within), DNF_TRUE, enabled);
    d = dnf_and(o->s, single(o->s, within), d);
    if (inside)
        d = dnf_feasible(o->s, d);
    o->s->negates_guards |= d.count && !dnf_is_true(d);
    return d;
}

/* Ends */

static clock_literals tight(stepper *s, const clock_literal *upper) {
    return dnf_literal(s, *upper, REL_GE).at[0];
}

/* The points of the closed invariant that a strict bound keeps out, with no step just before. */
static dnf stuck_at_limit(observer *o) {
    stepper *s = o->s;
    dnf enabled = enabled_now(o), ends = DNF_FALSE;
    clock_literals *before = arena_alloc(&s->scratch, enabled.count, sizeof *before);
    for (size_t i = 0; i < enabled.count; i++)
        before[i] = conjunction_just_before(s, enabled.at[i]);
    for (size_t i = 0; i < o->invariant.count; i++)
        if (literal_is_upper(&o->invariant.at[i]) && o->invariant.at[i].rel == REL_LT)
            ends = dnf_or(
                s, ends,
                stuck(o, false, tight(s, &o->invariant.at[i]), (dnf){before, enabled.count}));
    return ends;
}

static void end_at_bound(observer *o, clock_literals piece) {
    stepper *s = o->s;
    bool strict = false;
    VECTOR_EACH (const clock_literal, l, &o->invariant) {
        strict = strict || (literal_is_upper(l) && l->rel == REL_LT);
        if (!literal_is_upper(l) || l->rel == REL_LT)
            continue;
        clock_literals within = literals_join(s, piece, tight(s, l));
        if (conjunction_simplify(s, o->invariant, &within))
            succeed(o, stuck(o, true, within, enabled_now(o)));
    }
    if (strict && stuck_at_limit(o).count)
        go(o, single(s, piece), o->state + AT_LIMIT,
           conjunction_closure(s, literals_join(s, o->invariant, piece)));
}

static void end_never(observer *o, clock_literals piece, bool if_stuck, bool if_not) {
    stepper *s = o->s;
    if (if_stuck && if_not) {
        succeed(o, single(s, piece));
        return;
    }
    dnf enabled = enabled_now(o);
    clock_literals *lasting = arena_alloc(&s->scratch, enabled.count, sizeof *lasting);
    size_t count = 0;
    for (size_t i = 0; i < enabled.count; i++) {
        lasting[count] = enabled.at[i];
        count += conjunction_at_last(s, &lasting[count]);
    }
    succeed(o, if_stuck ? stuck(o, true, piece, (dnf){lasting, count})
                        : dnf_and(s, single(s, piece), (dnf){lasting, count}));
}

static bool has_upper(clock_literals c) {
    for (size_t i = 0; i < c.count; i++)
        if (literal_is_upper(&c.at[i]))
            return true;
    return false;
}

/* The ways to end a run within the piece: in a deadlock `if_stuck`, and `if_not` by waiting for
 * ever beside an enabled step. */
static void end_run(observer *o, clock_literals piece, bool if_stuck, bool if_not) {
    if (o->s->urgent) {
        if (if_stuck)
            succeed(o, stuck(o, true, piece, enabled_now(o)));
    } else if (has_upper(o->invariant)) {
        if (if_stuck)
            end_at_bound(o, piece);
    } else if (!has_upper(piece)) {
        end_never(o, piece, if_stuck, if_not);
    }
}

/* Pieces */

static void go_to_piece(observer *o, clock_literals guard, observer_phase phase, dnf pieces,
                        size_t k) {
    clock_literals closure = conjunction_closure(o->s, pieces.at[k]);
    go(o, single(o->s, guard), (int32_t)(phase + PIECE * k),
       literals_join(o->s, o->invariant, closure));
}

static bool has_strict_lower(clock_literals c) {
    for (size_t i = 0; i < c.count; i++)
        if (literal_is_lower(&c.at[i]) && c.at[i].rel == REL_GT)
            return true;
    return false;
}

/* The boundary belongs to the next piece, or to this one. */
static void switch_pieces(observer *o, observer_phase phase, dnf pieces, size_t own) {
    stepper *s = o->s;
    clock_literals closure = conjunction_closure(s, pieces.at[own]);
    for (size_t k = 0; k < pieces.count && !s->urgent && has_upper(closure); k++) {
        clock_literals now = pieces.at[k], soon = conjunction_closure(s, now);
        if (k != own && conjunction_simplify(s, closure, &now))
            go_to_piece(o, now, phase, pieces, k);
        if (k != own && has_strict_lower(pieces.at[k]) &&
            conjunction_simplify(s, pieces.at[own], &soon))
            go_to_piece(o, pieces.at[own], phase, pieces, k);
    }
}

static dnf pieces_of(observer *o, observer_phase phase) {
    if (phase == PHASE_KEEP)
        return dnf_disjoint(o->s, o->invariant, truth_of(o, o->net->keep, false));
    return stuck(o, true, no_literals, enabled_now(o));
}

/* The network's steps */

/* The phase in which `keep` starts to be watched, or PHASE_FREE if it fails at once. */
static observer_phase watch_from(const network *net, const int32_t *slots, fault *f) {
    if (net->keep->has & HAS_BOUND)
        return PHASE_ENTER;
    evaluation in = {.sys = &net->sys, .slots = slots};
    fraction live = fraction_of(0), dead = live;
    if (evaluate(&in, net->keep, &live) && !live.num && net->keep->has & HAS_DEADLOCK) {
        in.deadlocked = true;
        evaluate(&in, net->keep, &dead);
    }
    *f = in.fault;
    return live.num ? PHASE_KEEP : dead.num ? PHASE_HALT : PHASE_FREE;
}

/* False if the step leaves `keep`. */
static bool keep_step(observer *o, network_step *step, clock_literals piece) {
    step->guard = literals_join(o->s, step->guard, piece);
    if (!step->next)
        return true;
    observer_phase phase = watch_from(o->net, step->next, &step->fault);
    int32_t *next = (int32_t *)step->next; /* it is the stepper's own copy */
    next[0] = (int32_t)phase;
    step->meets_target = phase == PHASE_ENTER || phase == PHASE_KEEP;
    if (step->fault.what)
        *step = (network_step){.guard = step->guard, .origin = NONE, .fault = step->fault};
    return phase != PHASE_FREE || step->fault.what;
}

/* Keeps those of the network's steps that stay in `keep`, or with NULL none. */
static void filter_steps(observer *o, const clock_literals *piece) {
    stepper *s = o->s;
    size_t kept = 0;
    for (size_t i = 0; i < s->steps.count; i++)
        if (i >= o->plain || (piece && keep_step(o, &s->steps.at[i], *piece)))
            s->steps.at[kept++] = s->steps.at[i];
    s->steps.count = kept;
}

static void run_freely(observer *o) {
    const network *net = o->net;
    if (net->keep) {
        dnf premise = truth_of(o, net->premise, false);
        fault f = {0};
        observer_phase phase = premise.count ? watch_from(net, o->s->in.slots, &f) : PHASE_FREE;
        if (f.what)
            stepper_add(o->s, (network_step){.fault = f}, premise);
        else if (phase != PHASE_FREE)
            go(o, premise, (int32_t)phase, o->invariant);
        return;
    }
    dnf dead = truth_of(o, net->targets.at[0], true), live = truth_of(o, net->targets.at[0], false);
    if (dnf_is_true(dead))
        end_run(o, no_literals, true, false);
    else
        go(o, dead, PHASE_HALT, o->invariant);
    go(o, live, PHASE_READY, o->invariant);
}

static void stay_in_piece(observer *o, observer_phase phase) {
    dnf pieces = pieces_of(o, phase);
    size_t own = (size_t)o->state / PIECE;
    /* Only after a fault or a stop is the piece missing. */
    if (own >= pieces.count) {
        filter_steps(o, NULL);
        return;
    }
    const expr *keep = o->net->keep;
    bool if_stuck =
        phase == PHASE_STALL || !(keep->has & HAS_DEADLOCK) || truth_of(o, keep, true).count;
    end_run(o, pieces.at[own], if_stuck, true);
    switch_pieces(o, phase, pieces, own);
    filter_steps(o, phase == PHASE_KEEP ? &pieces.at[own] : NULL);
}

static void take_own_steps(observer *o, observer_phase phase) {
    stepper *s = o->s;
    if (o->state & AT_LIMIT) {
        succeed(o, stuck_at_limit(o));
    } else if (phase == PHASE_READY) {
        for (size_t i = 0; i < o->plain; i++)
            if (s->steps.at[i].next)
                succeed(o, single(s, step_enabling(s, &s->steps.at[i])));
    } else if (phase == PHASE_DONE) {
        succeed(o, DNF_TRUE);
    } else {
        observer_phase within = phase == PHASE_ENTER ? PHASE_KEEP : PHASE_STALL;
        dnf pieces = pieces_of(o, within);
        for (size_t k = 0; k < pieces.count; k++)
            go_to_piece(o, pieces.at[k], within, pieces, k);
        s->urgent = true;
    }
    filter_steps(o, NULL);
}

bool observer_needs_steps(const int32_t *slots) {
    return slots[0] != PHASE_ENTER && slots[0] != PHASE_DONE;
}

bool observer_is_urgent(const int32_t *slots) {
    return slots[0] == PHASE_ENTER || slots[0] == PHASE_HALT;
}

bool observer_numbers_guards(const int32_t *slots) {
    return slots[0] == PHASE_HALT || slots[0] % AT_LIMIT == PHASE_STALL;
}

bool step_may_recur(const network *net, const network_step *step) {
    return net->cycle && (!net->keep || step->next[0] != PHASE_FREE);
}

static observer observer_of(stepper *s) {
    observer o = {s, s->net, s->in.slots[0], .plain = s->steps.count};
    dnf invariant = o.state == PHASE_DONE ? DNF_TRUE : stepper_invariant(s, &s->in);
    o.invariant = invariant.count ? invariant.at[0] : no_literals;
    return o;
}

bool observer_may_deadlock(stepper *s) {
    observer o = observer_of(s);
    bool negates_guards = s->negates_guards;
    end_run(&o, no_literals, true, false);
    bool may = s->steps.count > o.plain;
    s->steps.count = o.plain;
    s->negates_guards = negates_guards;
    return may;
}

void observe(stepper *s) {
    if (!s->in.slots) {
        if (s->net->keep && !s->net->premise)
            filter_steps(&(observer){s, s->net, .plain = s->steps.count}, &no_literals);
        return;
    }
    observer o = observer_of(s);
    observer_phase phase = (observer_phase)(o.state % AT_LIMIT);
    if (o.state == PHASE_FREE)
        run_freely(&o);
    else if (!(o.state & AT_LIMIT) && (phase == PHASE_KEEP || phase == PHASE_STALL))
        stay_in_piece(&o, phase);
    else
        take_own_steps(&o, phase);
}
