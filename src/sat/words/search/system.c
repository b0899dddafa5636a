#include "sat/words/search/system.h"

#define LIMIT_DOUBTS 200000

int system_variable(step_system *s) { return ++s->variables; }

void system_clause(step_system *s, const int *lits, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (lits[i] == SYSTEM_TRUE)
            return;
    if (s->sat)
        sat_clause(s->sat, lits, count);
    for (size_t i = 0; !s->sat && i <= count; i++)
        vector_push(&s->record, i < count ? lits[i] : 0);
}

static int new_cost(step_system *s) {
    vector_push(&s->costs, system_variable(s));
    return vector_last(&s->costs);
}

static uint64_t duty_key(duty_sort kind, const ltl *f) { return (uint64_t)f->id * 3 + kind; }

uint32_t system_duty(step_system *s, duty_sort kind, const ltl *f) {
    uint32_t *number = map_at(&s->duty_numbers, duty_key(kind, f));
    if (*number == NONE) {
        *number = (uint32_t)s->duties.count;
        vector_push(&s->duties,
                    (state_duty){kind, f, .now = kind == DUTY_HOLD ? 0 : system_variable(s)});
        vector_last(&s->duties).next = new_cost(s);
        if (kind != DUTY_HOLD)
            vector_push(&s->doubts, *number);
    }
    return *number;
}

void system_duties(step_system *s, const ltl *f, indices *list) {
    for (size_t i = 0; i < conjunct_count(f); i++)
        vector_push(list, system_duty(s, DUTY_HOLD, conjunct_at(f, i)));
}

/* Where both literals are true, `f` is due next. */
static void hand_on(step_system *s, int first, int second, const ltl *f) {
    if (f->kind == LTL_FALSE)
        SYSTEM_CLAUSE(s, -first, -second);
    for (size_t i = 0; f->kind != LTL_FALSE && i < conjunct_count(f); i++) {
        uint32_t number = system_duty(s, DUTY_HOLD, conjunct_at(f, i));
        SYSTEM_CLAUSE(s, -first, -second, s->duties.at[number].next);
    }
}

/* A doubt must be in every state from the first on, so none may turn up late. */
static int doubted(step_system *s, bool weak, const ltl *f) {
    uint32_t number = map_get(&s->duty_numbers, duty_key(DUTY_DOUBT + weak, f));
    if (number != NONE)
        return s->duties.at[number].now;
    if (!stopped(s->spec->ctx))
        internal_error(s->spec->ctx, "a past formula was not foreseen");
    return SYSTEM_TRUE;
}

/* b, and a or `beyond`; or else b, or a and `beyond`. */
static int expand(step_system *s, bool both, const ltl *a, const ltl *b, int beyond) {
    int left = system_holds(s, a), right = system_holds(s, b), whole = system_variable(s);
    if (both) {
        SYSTEM_CLAUSE(s, -whole, right);
        SYSTEM_CLAUSE(s, -whole, left, beyond);
    } else {
        SYSTEM_CLAUSE(s, -whole, right, left);
        SYSTEM_CLAUSE(s, -whole, right, beyond);
    }
    return whole;
}

static int encode_literal(step_system *s, const ltl *f) {
    const spec_atom *a = spec_meaning(s->spec, f);
    switch (a->kind) {
    case SPEC_PROPOSITION: {
        int *known = vector_slot(&s->propositions, a->index);
        *known = *known ? *known : system_variable(s);
        return f->negative ? -*known : *known;
    }
    case SPEC_AGE: /* once it is reached, the atom is gone */
        return f->negative ? SYSTEM_TRUE : -SYSTEM_TRUE;
    case SPEC_PREVIOUS:
        return -doubted(s, a->dual, a->first);
    case SPEC_SINCE:
        return expand(s, a->dual, a->first, a->second, -doubted(s, a->dual, f));
    case SPEC_ORDER:
        return new_cost(s);
    case SPEC_TRANSITION:
        return SYSTEM_TRUE;
    default:
        return system_holds(s, spec_unfold(s->spec, a));
    }
}

static int encode_junction(step_system *s, const ltl *f) {
    sat_literals clause = {0};
    for (uint32_t i = 0; i < f->count; i++)
        vector_push(&clause, system_holds(s, f->operands[i]));
    int whole = system_variable(s);
    for (uint32_t i = 0; f->kind == LTL_AND && i < f->count; i++)
        SYSTEM_CLAUSE(s, -whole, clause.at[i]);
    vector_push(&clause, -whole);
    if (f->kind == LTL_OR)
        system_clause(s, clause.at, clause.count);
    vector_free(&clause);
    return whole;
}

static int encode(step_system *s, const ltl *f) {
    if (f->kind <= LTL_TRUE)
        return f->kind == LTL_TRUE ? SYSTEM_TRUE : -SYSTEM_TRUE;
    if (f->kind == LTL_LITERAL)
        return encode_literal(s, f);
    if (f->kind < LTL_NEXT)
        return encode_junction(s, f);
    const ltl *later = f->kind == LTL_NEXT ? f->operands[0] : f;
    int beyond;
    if (f->kind == LTL_UNTIL) {
        beyond = *vector_slot(&s->postponed, f->id) = new_cost(s);
        vector_push(&s->untils, f->id);
        hand_on(s, beyond, SYSTEM_TRUE, f);
    } else if (later->kind == LTL_AND || later->kind <= LTL_TRUE) {
        hand_on(s, beyond = system_variable(s), SYSTEM_TRUE, later);
    } else {
        uint32_t number = system_duty(s, DUTY_HOLD, later);
        beyond = s->duties.at[number].next;
    }
    return f->kind == LTL_NEXT
               ? beyond
               : expand(s, f->kind == LTL_RELEASE, f->operands[0], f->operands[1], beyond);
}

int system_holds(step_system *s, const ltl *f) {
    int lit = *vector_slot(&s->holds, f->id);
    if (!lit) {
        lit = encode(s, f);
        *vector_slot(&s->holds, f->id) = lit;
    }
    return lit;
}

int system_now(step_system *s, uint32_t number) {
    if (s->duties.at[number].now)
        return s->duties.at[number].now;
    const ltl *f = s->duties.at[number].formula;
    int holds = system_holds(s, f), now = holds;
    if (s->tick != -SYSTEM_TRUE) {
        now = system_variable(s);
        SYSTEM_CLAUSE(s, -now, s->tick, holds);
        hand_on(s, now, s->tick, spec_tick(s->spec, f));
    }
    return s->duties.at[number].now = now;
}

/* For the formula, and for what each tick makes of it. */
static void add_doubts(step_system *s, duty_sort kind, const ltl *f, ltls *pending) {
    while (map_get(&s->duty_numbers, duty_key(kind, f)) == NONE && !stopped(s->spec->ctx)) {
        system_duty(s, kind, f);
        vector_push(pending, f);
        f = spec_tick(s->spec, f);
        if (s->doubts.count > LIMIT_DOUBTS)
            give_up(s->spec->ctx,
                    "the past operators, with one copy for each unit of their intervals, number "
                    "more than %d",
                    LIMIT_DOUBTS);
    }
}

/* Makes a doubt for each past formula that can come up. Those are closed, or hold only clocks that
 * run backwards, so unfolding each freeze once finds them all. */
static void foresee_doubts(step_system *s) {
    spec *sp = s->spec;
    ltls pending = {0};
    map met = {0};
    vector_push(&pending, sp->root);
    while (pending.count && !stopped(sp->ctx)) {
        const ltl *f = vector_pop(&pending);
        if (!f || !map_add(&met, f->id))
            continue;
        vector_append(&pending, f->operands, f->count);
        const spec_atom *a = f->kind == LTL_LITERAL ? spec_meaning(sp, f) : NULL;
        if (a && a->kind != SPEC_PREVIOUS && a->kind != SPEC_SINCE) {
            vector_push(&pending, spec_unfold(sp, a));
        } else if (a) {
            vector_push(&pending, a->first);
            vector_push(&pending, a->second);
            add_doubts(s, DUTY_DOUBT + a->dual, a->second ? f : a->first, &pending);
        }
    }
    vector_free(&pending);
    map_free(&met);
}

/* At a position, a doubt is raised unless its formula holds. A tick moves the last position one
 * unit further away. */
static void encode_doubt(step_system *s, uint32_t number) {
    state_duty d = s->duties.at[number];
    int holds = system_holds(s, d.formula);
    SYSTEM_CLAUSE(s, s->tick, holds, d.next);
    if (s->tick != -SYSTEM_TRUE)
        SYSTEM_CLAUSE(s, -s->tick,
                      -doubted(s, d.kind == DUTY_WEAK_DOUBT, spec_tick(s->spec, d.formula)),
                      d.next);
}

void step_system_init(step_system *s, spec *specification, unsigned flags) {
    *s = (step_system){specification, effort_of(specification->ctx, EFFORT_UNLIMITED),
                       .variables = SYSTEM_TRUE};
    if (!(flags & SYSTEM_RECORDED)) {
        s->sat = sat_new(&s->effort);
        sat_force_false(s->sat);
        SAT_CLAUSE(s->sat, SYSTEM_TRUE);
    }
    s->tick = flags & SYSTEM_TICKS ? system_variable(s) : -SYSTEM_TRUE;
    if (specification->past)
        foresee_doubts(s);
    indices start = {0};
    for (size_t i = 0; i < s->doubts.count && !stopped(specification->ctx); i++) {
        encode_doubt(s, s->doubts.at[i]);
        if (s->duties.at[s->doubts.at[i]].kind == DUTY_DOUBT)
            vector_push(&start, s->doubts.at[i]);
    }
    system_duties(s, specification->root, &start);
    s->start = spec_set(specification, &start);
    vector_free(&start);
}

void step_system_free(step_system *s) {
    sat_free(s->sat);
    vector_free(&s->record);
    vector_free(&s->duties);
    vector_free(&s->holds);
    vector_free(&s->postponed);
    vector_free(&s->propositions);
    vector_free(&s->costs);
    vector_free(&s->untils);
    vector_free(&s->doubts);
    map_free(&s->duty_numbers);
    vector_free(&s->stamps);
}
