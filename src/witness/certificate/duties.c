#include "witness/certificate/duties.h"

#include "base/tuning.h"
#include "io/svg.h"

enum { SHOWN_DIGITS = 60 };

static const cond *bounded(context *ctx, const term *t, relation rel, mpz_srcptr bound) {
    return bound ? cond_compare(ctx, t, rel, term_number(ctx, bound)) : cond_truth(ctx, true);
}

step_effect effect_of(const automaton *a, const transition *t) {
    context *ctx = a->ctx;
    const term *counter = term_variable(ctx, COUNTER);
    step_effect e = {t->guard, term_small(ctx, 0)};
    if (transition_has_range(t)) {
        const term *amount = term_variable(ctx, (variable)a->parameters.count);
        const cond *parts[] = {t->guard, bounded(ctx, amount, REL_GE, t->jump->low),
                               bounded(ctx, amount, REL_LE, t->jump->high)};
        e = (step_effect){cond_all(ctx, parts, 3), term_add(ctx, counter, amount)};
    } else if (t->jump) {
        e.later = t->jump->set;
    } else if (t->update) {
        e.later = term_add(ctx, counter, term_number(ctx, t->update));
    }
    if (!a->is_signed && (t->jump || mpz_sgn(e.later->constant) < 0))
        e.enabled = cond_and(ctx, e.enabled, bounded(ctx, e.later, REL_GE, number_small(ctx, 0)));
    return e;
}

const cond *leaving(const automaton *a, const transition *t, const cond *set, const cond *known) {
    context *ctx = a->ctx;
    step_effect e = effect_of(a, t);
    if (e.later != term_variable(ctx, COUNTER))
        set = cond_at_counter(ctx, set, e.later);
    conds open = {0};
    cond_conjuncts_beyond(set, known, &open);
    const cond *outside = cond_not(ctx, cond_all(ctx, open.at, open.count));
    vector_free(&open);
    return cond_and(ctx, e.enabled, outside);
}

static bool has_falling_range(const automaton *a) {
    for (size_t i = 0; i < a->transitions.count; i++) {
        const transition *t = &a->transitions.at[i];
        if (transition_has_range(t) && (!t->jump->low || mpz_sgn(t->jump->low) < 0))
            return true;
    }
    return false;
}

static const cond *in_naturals(const duty_prover *p, const cond *c) {
    return cond_substitute(p->a->ctx, c, &p->to_naturals);
}

void prover_start(duty_prover *p, const automaton *a, const cond *claimed, uint64_t work) {
    uint32_t count = (uint32_t)a->parameters.count;
    indices signs = {0};
    vector_concat(&signs, &a->signed_parameters);
    if (has_falling_range(a))
        vector_push(&signs, count);
    if (a->is_signed)
        vector_push(&signs, count + 1);
    *p = (duty_prover){.a = a,
                       .split = sign_split_new(a->ctx, count + 2, count + 2, &signs),
                       .effort = effort_of(a->ctx, work),
                       .point = numbers_new(count + 2)};
    const term *const *images = p->split.to_naturals.parameters;
    p->to_naturals = (substitution){images[count + 1], images, signs.count ? count + 1 : 0};
    p->allowed = in_naturals(p, cond_and(a->ctx, a->assume, claimed));
    p->counter = p->point[count + 1];
    vector_free(&signs);
}

void prover_end(duty_prover *p) {
    if (p->solver)
        solver_free(p->solver);
    numbers_free(p->point, p->split.count);
    sign_split_free(&p->split);
    map_free(&p->refuted);
}

/* A solver keeps what it has learnt, but is slowed by all the atoms that it has met. */
static void renew_solver(duty_prover *p) {
    if (p->solver && p->questions++ < TUNE_CERTIFICATE_QUESTIONS_PER_SOLVER)
        return;
    if (p->solver)
        solver_free(p->solver);
    p->solver = solver_new(p->a->ctx, &p->effort, p->split.natural_count, false);
    solver_add(p->solver, p->allowed);
    p->questions = 0;
}

answer prover_allows(duty_prover *p, const cond *c) {
    if (c->kind == COND_FALSE || map_get(&p->refuted, c->id) != NONE)
        return ANSWER_NO;
    const cond *asked = in_naturals(p, c);
    renew_solver(p);
    answer possible = solver_check(p->solver, &asked, 1);
    if (possible == ANSWER_NO)
        *map_at(&p->refuted, c->id) = 0;
    if (possible == ANSWER_YES)
        signs_join_values(&p->split, solver_values(p->solver), p->point, p->split.count);
    return possible;
}

static const cond *breach(const automaton *a, const cond *const *sets, proof_duty d) {
    context *ctx = a->ctx;
    if (d.kind == DUTY_FINAL)
        return sets[d.index];
    if (d.kind == DUTY_STEP) {
        const transition *t = &a->transitions.at[d.index];
        return cond_and(ctx, leaving(a, t, sets[t->to], sets[t->from]), sets[t->from]);
    }
    const cond *start = a->states.at[d.index].start;
    if (start)
        return cond_and(ctx, start, cond_not(ctx, sets[d.index]));
    const term *zero = term_small(ctx, 0);
    return cond_and(ctx, cond_compare(ctx, term_variable(ctx, COUNTER), REL_EQ, zero),
                    cond_not(ctx, cond_at_counter(ctx, sets[d.index], zero)));
}

answer prover_meets(duty_prover *p, const cond *const *sets, proof_duty d) {
    answer broken = prover_allows(p, breach(p->a, sets, d));
    return broken == ANSWER_UNKNOWN ? broken : broken == ANSWER_NO ? ANSWER_YES : ANSWER_NO;
}

void prover_print_point(text *out, const duty_prover *p, bool with_counter) {
    size_t count = p->a->parameters.count;
    for (size_t i = 0; i < count + with_counter; i++) {
        text_format(out, "%s%s = ", i ? ", " : " at ",
                    i < count ? p->a->parameters.at[i] : p->a->counter);
        text_short_number(out, i < count ? p->point[i] : p->counter, SHOWN_DIGITS);
    }
}
