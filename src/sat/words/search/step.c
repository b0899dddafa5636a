/* Steps from the solver's assignments. An assignment makes many literals true for no reason, so a
 * step keeps only what the state's duties rest on. */
#include "sat/words/ordered/theory.h"
#include "sat/words/search/system.h"

typedef struct step_reader {
    step_system *system;
    id_set state;
    indices next, postponed, needs;
} step_reader;

/* A formula's stamp is the system's plus one of these, or stale. */
enum { COSTLY = 0, FREE = 1, STAMPS = 2 };

static uint32_t *stamp_of(step_system *s, const ltl *f) { return vector_slot(&s->stamps, f->id); }

static bool is_true(const step_system *s, const ltl *f) {
    return sat_is_true(s->sat, s->holds.at[f->id]);
}

static bool in_doubt(const step_reader *r, bool weak, const ltl *f) {
    return id_set_has(r->state, system_duty(r->system, DUTY_DOUBT + weak, f));
}

static bool is_free(step_reader *r, const ltl *f);

static bool literal_is_free(step_reader *r, const ltl *f) {
    const spec_atom *a = spec_meaning(r->system->spec, f);
    switch (a->kind) {
    case SPEC_PROPOSITION:
    case SPEC_AGE:
        return is_true(r->system, f);
    case SPEC_PREVIOUS:
        return !in_doubt(r, a->dual, a->first);
    case SPEC_SINCE:
        if (is_free(r, a->second) != a->dual)
            return !a->dual;
        return a->dual ? !in_doubt(r, true, f) || is_free(r, a->first)
                       : !in_doubt(r, false, f) && is_free(r, a->first);
    case SPEC_ORDER:
    case SPEC_TRANSITION:
        return false;
    default:
        return is_free(r, spec_unfold(r->system->spec, a));
    }
}

static bool operator_is_free(step_reader *r, const ltl *f) {
    if (f->kind <= LTL_TRUE || f->kind == LTL_NEXT)
        return f->kind == LTL_TRUE;
    bool any = f->kind == LTL_OR || f->kind == LTL_UNTIL;
    for (uint32_t i = f->kind == LTL_UNTIL; i < f->count; i++)
        if (is_free(r, f->operands[i]) == any)
            return any;
    return !any;
}

/* Does it hold by the letter and the past alone, or by what is justified already? */
static bool is_free(step_reader *r, const ltl *f) {
    step_system *s = r->system;
    if (*stamp_of(s, f) < s->stamp) {
        bool found = (f->kind == LTL_LITERAL ? literal_is_free : operator_is_free)(r, f);
        *stamp_of(s, f) = s->stamp + (found ? FREE : COSTLY);
    }
    return *stamp_of(s, f) == s->stamp + FREE;
}

static void justify(step_reader *r, const ltl *f);

static void justify_literal(step_reader *r, const ltl *f) {
    const spec_atom *a = spec_meaning(r->system->spec, f);
    if (a->kind == SPEC_ORDER || a->kind == SPEC_TRANSITION) {
        vector_push(&r->needs, f->atom);
    } else if (a->kind != SPEC_SINCE) {
        justify(r, spec_unfold(r->system->spec, a));
    } else if (a->dual) {
        justify(r, a->second);
        if (in_doubt(r, true, f))
            justify(r, a->first);
    } else {
        bool earlier = !in_doubt(r, false, f) && is_true(r->system, a->first);
        justify(r, earlier ? a->first : a->second);
    }
}

static void justify_choice(step_reader *r, const ltl *f) {
    uint32_t chosen = 0;
    for (uint32_t i = f->count; i-- > 0;) {
        if (is_free(r, f->operands[i]))
            return;
        if (is_true(r->system, f->operands[i]))
            chosen = i;
    }
    justify(r, f->operands[chosen]);
}

static bool is_next(step_system *s, const ltl *f) {
    uint32_t number = system_duty(s, DUTY_HOLD, f);
    return sat_is_true(s->sat, s->duties.at[number].next);
}

/* The formula is free, or its literal is true. */
static void justify(step_reader *r, const ltl *f) {
    step_system *s = r->system;
    if (is_free(r, f))
        return;
    const ltl *const *operands = f->operands;
    if (f->kind == LTL_LITERAL) {
        justify_literal(r, f);
    } else if (f->kind == LTL_AND) {
        for (uint32_t i = 0; i < f->count; i++)
            justify(r, operands[i]);
    } else if (f->kind == LTL_OR) {
        justify_choice(r, f);
    } else if (f->kind == LTL_NEXT) {
        system_duties(s, operands[0], &r->next);
    } else if (f->kind == LTL_RELEASE) {
        justify(r, operands[1]);
        if (!is_free(r, operands[0]) && is_next(s, f))
            system_duties(s, f, &r->next);
        else
            justify(r, operands[0]);
    } else if (is_free(r, operands[1]) || is_true(s, operands[1])) {
        justify(r, operands[1]);
    } else {
        justify(r, operands[0]);
        system_duties(s, f, &r->next);
        vector_push(&r->postponed, f->id);
    }
    *stamp_of(s, f) = s->stamp + FREE;
}

static void read_position(step_reader *r) {
    step_system *s = r->system;
    for (size_t i = 0; i < r->state.count; i++)
        if (s->duties.at[r->state.at[i]].kind == DUTY_HOLD)
            justify(r, s->duties.at[r->state.at[i]].formula);
    for (size_t i = 0; i < s->doubts.count; i++) {
        state_duty d = s->duties.at[s->doubts.at[i]];
        if (!sat_is_true(s->sat, d.next))
            justify(r, d.formula);
        else if (!is_free(r, d.formula))
            vector_push(&r->next, s->doubts.at[i]);
    }
}

static void read_tick(step_reader *r) {
    step_system *s = r->system;
    for (size_t i = 0; i < r->state.count; i++)
        if (s->duties.at[r->state.at[i]].kind == DUTY_HOLD)
            system_duties(s, spec_tick(s->spec, s->duties.at[r->state.at[i]].formula), &r->next);
    for (size_t i = 0; i < s->doubts.count; i++) {
        state_duty d = s->duties.at[s->doubts.at[i]];
        if (in_doubt(r, d.kind == DUTY_WEAK_DOUBT, spec_tick(s->spec, d.formula)))
            vector_push(&r->next, s->doubts.at[i]);
    }
}

/* False if the step's orders have taught the solver something, so that it must try again. */
static bool read_step(step_system *s, id_set due, word_step *step) {
    step_reader r = {s, due, .next = {0}};
    indices letter = {0};
    bool tick = sat_is_true(s->sat, s->tick);
    if ((s->stamp += STAMPS) == 0) {
        s->stamps.count = 0;
        s->stamp = STAMPS;
    }
    (tick ? read_tick : read_position)(&r);
    for (uint32_t p = 0; !tick && p < s->propositions.count; p++)
        if (s->propositions.at[p] && sat_is_true(s->sat, s->propositions.at[p]))
            vector_push(&letter, p);
    bool stands = !s->spec->space || orders_accept(s, &r.needs, &r.next);
    if (stands && step) {
        *step = (word_step){tick, .letter = spec_set(s->spec, &letter)};
        step->needs = spec_set(s->spec, &r.needs);
        step->postponed = spec_set(s->spec, &r.postponed);
        step->next = spec_set(s->spec, &r.next);
    }
    vector_free(&letter);
    vector_free(&r.next);
    vector_free(&r.postponed);
    vector_free(&r.needs);
    return stands;
}

answer system_step(step_system *s, id_set due, step_request request, word_step *step) {
    for (size_t i = 0; i < due.count; i++)
        system_now(s, due.at[i]);
    while (!stopped(s->spec->ctx)) {
        for (size_t i = 0; i < request.count; i++)
            sat_assume(s->sat, request.assumed[i]);
        for (size_t i = 0; i < due.count; i++)
            sat_assume(s->sat, s->duties.at[due.at[i]].now);
        if (request.choices)
            sat_constrain(s->sat, request.either, request.choices);
        answer found = sat_solve(s->sat);
        if (found == ANSWER_NO ||
            (found == ANSWER_YES && ((!step && !s->spec->space) || read_step(s, due, step))))
            return found;
    }
    return ANSWER_UNKNOWN;
}

void steps_to_lasso(spec *s, const word_step *steps, size_t count, size_t loop, word_lasso *lasso) {
    *lasso = (word_lasso){s, .loop = 0};
    for (size_t i = 0; i < count; i++) {
        if (i == loop)
            lasso->loop = lasso->rows.count;
        if (!steps[i].tick)
            vector_push(&lasso->rows, (lasso_row){steps[i].letter, steps[i].needs, 0, 1});
        else
            ++*(lasso->rows.count ? &vector_last(&lasso->rows).wait : &lasso->start);
    }
    for (size_t i = loop; steps[i].tick && lasso->rows.count; i++)
        vector_last(&lasso->rows).wait++;
}
