#include "engine/solve.h"

#include "arith/expr/residues.h"
#include "base/assert.h"
#include "base/race.h"
#include "base/tuning.h"
#include "engine/backend.h"
#include "model/reduce.h"
#include "witness/validate.h"

/* One method's go at a question, in the context that the race gives it. */
typedef struct attempt {
    question q;
    bool symbolic;
    /* The first method takes the reduced model over. The other seldom starts on a large one, and
     * reduces the question's for itself. */
    const reduction *reduced;
    context *ctx;
    backend backend;
    outcome result;
    size_t length; /* of the set as it is written, unless that is short or one comparison */
} attempt;

void outcome_free(outcome *result) {
    numbers_free(result->values, result->count);
    run_free(result->run);
    *result = (outcome){.answer = ANSWER_UNKNOWN};
}

static void set_values(outcome *result, mpz_t *values) {
    result->values = result->values ? result->values : numbers_new(result->count);
    for (size_t i = 0; i < result->count; i++)
        mpz_set(result->values[i], values[i]);
    run_free(result->run);
    result->run = NULL;
}

/* Finds a run within the condition, and makes it the outcome's. */
static answer find_run(attempt *s, const cond *within) {
    run *r = NULL;
    answer found = backend_find_run(&s->backend, within, &r);
    if (found == ANSWER_YES) {
        set_values(&s->result, r->values);
        s->result.run = r;
    }
    return found;
}

/* Makes this valuation the outcome's, with a run if it is good. */
static bool exhibit(attempt *s, mpz_t *values, bool good) {
    set_values(&s->result, values);
    if (good && find_run(s, cond_point(s->ctx, values, s->result.count)) == ANSWER_NO)
        internal_error(s->ctx, "a good valuation has no run");
    return !stopped(s->ctx);
}

static answer pick_from(attempt *s, const cond *set, mpz_t *values) {
    guesser *g = guesser_new(s->ctx, s->result.count);
    guesser_add(g, set);
    answer found = guesser_next(g, NULL, values);
    guesser_free(g);
    return found;
}

static bool synthesize(attempt *s) {
    bool done = backend_synthesize(&s->backend);
    knowledge known = s->backend.known;
    s->result.inside = cond_and(s->ctx, s->q.model->assume, s->q.negated ? known.bad : known.good);
    s->result.outside = cond_and(s->ctx, s->q.model->assume, s->q.negated ? known.good : known.bad);
    return done;
}

/* Looks for the valuation that would settle the question: an example or a counterexample. */
static answer find_evidence(attempt *s, mpz_t *values) {
    bool good = s->q.negated == s->q.every;
    answer found = ANSWER_UNKNOWN;
    if (s->result.inside)
        found = pick_from(s, s->q.every ? s->result.outside : s->result.inside, values);
    else if (good)
        return find_run(s, cond_truth(s->ctx, true));
    else
        found = backend_find_bad(&s->backend, values);
    return found == ANSWER_YES && !exhibit(s, values, good) ? ANSWER_UNKNOWN : found;
}

static bool optimize(attempt *s, mpz_t *values) {
    outcome *result = &s->result;
    const term *objective = s->q.maximize ? term_negate(s->ctx, s->q.objective) : s->q.objective;
    if (!(result->inside ? valuations_minimize(s->ctx, result->inside, objective, result->count,
                                               values, &result->optimum)
                         : backend_minimize(&s->backend, objective, values, &result->optimum)))
        return false;
    bool has_member =
        result->optimum == OPTIMUM_FOUND || (result->optimum == OPTIMUM_UNBOUNDED && s->q.every);
    return !has_member || exhibit(s, values, !s->q.negated);
}

static answer answer_question(attempt *s, mpz_t *values) {
    const question *q = &s->q;
    if ((q->synthesize || (q->objective && q->negated)) && !synthesize(s))
        return ANSWER_UNKNOWN;
    answer found = find_evidence(s, values);
    if (found == ANSWER_UNKNOWN || (q->objective && !optimize(s, values)))
        return ANSWER_UNKNOWN;
    if (q->synthesize) {
        s->result.inside = valuations_present(s->ctx, s->result.inside);
        s->result.outside = cond_and(s->ctx, q->model->assume, cond_not(s->ctx, s->result.inside));
    }
    if (stopped(s->ctx))
        return ANSWER_UNKNOWN;
    return (found == ANSWER_YES) != q->every ? ANSWER_YES : ANSWER_NO;
}

/* A set cannot be expected to be much shorter than a list in a guard, or than a few atoms on each
 * of many parameters. */
static bool is_short(const automaton *a, size_t length) {
    size_t longest = a->parameters.count > TUNE_FEW_PARAMETERS ? 3 * a->parameters.count : 0;
    for (size_t t = 0; t < a->transitions.count; t++)
        longest = a->transitions.at[t].guard->count > longest ? a->transitions.at[t].guard->count
                                                              : longest;
    return length <= TUNE_SHORT_SET + TUNE_SHORT_ATOM * longest;
}

/* Takes a run of the reduced model. */
static run *unreduced_run(const reduction *reduced, run *found) {
    run *r = run_map(found, reduced->transitions.at, found->parameters);
    r->start = reduced->states.at[found->start];
    run_free(found);
    return r;
}

static turn_end try_method(void *data, effort *e) {
    attempt *s = data;
    s->ctx = e->ctx;
    bool apart = s->ctx != s->q.model->ctx;
    reduction own = {0};
    if (!s->reduced) {
        automaton *whole = automaton_import(s->ctx, s->q.model);
        own = reduce(whole, s->q.goal);
        automaton_free(whole);
    } else if (apart) {
        automaton_move(s->ctx, s->reduced->model);
    }
    const reduction *reduced = s->reduced ? s->reduced : &own;
    s->q.model = reduced->model;
    s->q.objective = apart && s->q.objective ? term_import(s->ctx, s->q.objective) : s->q.objective;
    mpz_t *values = numbers_new(s->result.count);
    if (backend_init(&s->backend, s->q.model, s->q.goal, s->result.count, s->symbolic))
        s->result.answer = answer_question(s, values);
    backend_free(&s->backend);
    numbers_free(values, s->result.count);
    if (s->q.synthesize && s->result.answer != ANSWER_UNKNOWN && s->result.inside->count) {
        text written = {0};
        scope names = automaton_scope(s->q.model, false);
        print_cond(&written, &names, s->result.inside);
        s->length = is_short(s->q.model, written.length) ? 0 : written.length;
        text_free(&written);
    }
    s->result.run = s->result.run ? unreduced_run(reduced, s->result.run) : NULL;
    reduction_free(&own);
    return s->result.answer == ANSWER_UNKNOWN ? TURN_WITHDRAWN : TURN_ANSWERED;
}

static uint64_t length_of_set(void *data) { return ((const attempt *)data)->length; }

/* Has it an update, or a guard with a period, that is costly to expand? */
static bool is_wide(const reduction *r) {
    mpz_t period;
    mpz_init_set_ui(period, 1);
    unsigned long most = TUNE_WIDE_CLOSED_UPDATE;
    VECTOR_EACH (const transition, t, &r->model->transitions) {
        cond_counter_period(period, cond_shorten_period(r->model->ctx, t->guard));
        most = t->guard->top ? TUNE_WIDE_UPDATE : most;
    }
    bool wide = mpz_cmp_ui(period, TUNE_WIDE_UPDATE) > 0 || mpz_cmp_ui(r->widest, most) > 0;
    mpz_clear(period);
    return wide;
}

/* Adds what an attempt has found out about the sets. */
static void import_sets(context *ctx, const outcome *own, outcome *result) {
    if (!own->inside || !result->inside)
        return;
    result->inside = cond_or(ctx, result->inside, cond_import(ctx, own->inside));
    result->outside = cond_or(ctx, result->outside, cond_import(ctx, own->outside));
}

static void take_answer(outcome *own, outcome *result) {
    result->answer = own->answer;
    result->optimum = own->optimum;
    if (own->values)
        set_values(result, own->values);
    result->run = own->run;
    own->run = NULL;
}

/* The method that is likelier to win starts alone, for about as long as the other would need to
 * get going. */
static void race_methods(const question *q, const reduction *reduced, outcome *result) {
    context *ctx = q->model->ctx;
    size_t size = reduced->model->transitions.count;
    bool symbolic_first = size <= TUNE_SMALL_MODEL && is_wide(reduced);
    double delay = TUNE_HEAD_START + (double)size * TUNE_HEAD_START_PER_TRANSITION;
    attempt attempts[2];
    entrant entrants[2];
    race r = {.ctx = ctx, .entrants = entrants};
    for (int k = 0; k < 2; k++) {
        bool symbolic = (k == 0) == symbolic_first;
        if (q->method == (symbolic ? METHOD_EXPAND : METHOD_SYMBOLIC))
            continue;
        attempt *s = &attempts[r.count];
        *s = (attempt){*q, symbolic, .result = {.answer = ANSWER_UNKNOWN, .count = result->count}};
        s->reduced = r.count ? NULL : reduced;
        entrants[r.count++] = (entrant){symbolic ? "symbolic" : "expand", try_method, s,
                                        .delay = k * delay, .flaw = length_of_set};
    }
    uint32_t winner = race_apart(&r);
    for (uint32_t i = 0; i < r.count; i++) {
        if (winner == NONE || winner == i)
            import_sets(ctx, &attempts[i].result, result);
        if (winner == i)
            take_answer(&attempts[i].result, result);
        outcome_free(&attempts[i].result);
    }
    race_free(&r);
}

static void validate_run(const question *q, const outcome *result) {
    context *ctx = q->model->ctx;
    progress(ctx, "validating", 0);
    text why = {0};
    if (run_validate(q->model, result->run, true, &why) == ANSWER_NO ||
        (result->run->loop != NONE) != (q->goal == GOAL_BUCHI))
        internal_error(ctx, "the run that was found is wrong (%s)", text_string(&why));
    text_free(&why);
}

static void solve_reduced(const question *q, outcome *result) {
    context *ctx = q->model->ctx;
    progress(ctx, "trimming", 0);
    reduction reduced = reduce(q->model, q->goal);
    if (mpz_cmp_ui(reduced.divisor, 1) > 0) {
        text divisor = {0};
        text_number(&divisor, reduced.divisor);
        stat_word(ctx, "updates_divided_by", text_string(&divisor));
        text_free(&divisor);
    }
    race_methods(q, &reduced, result);
    ASSERT(result->answer != ANSWER_UNKNOWN || stopped(ctx));
    reduction_free(&reduced);
    if (result->run)
        validate_run(q, result);
}

void solve_uncontracted(const question *q, outcome *result) {
    if (automaton_extension(q->model)) {
        solve_lowered(q, result);
        return;
    }
    context *ctx = q->model->ctx;
    const cond *none = q->synthesize ? cond_truth(ctx, false) : NULL;
    size_t count = q->model->parameters.count - q->hidden;
    *result = (outcome){ANSWER_UNKNOWN, .count = count, .inside = none, .outside = none};
    if (!stopped(ctx))
        solve_reduced(q, result);
    if (stopped(ctx)) {
        const cond *inside = result->inside, *outside = result->outside;
        outcome_free(result);
        *result = (outcome){ANSWER_UNKNOWN, .count = count, .inside = inside, .outside = outside,
                            .partial = q->synthesize};
    } else if (result->optimum == OPTIMUM_FOUND) {
        mpz_t best;
        mpz_init(best);
        term_value(best, q->objective, result->values, NULL);
        result->best = number_of(ctx, best);
        mpz_clear(best);
    }
}
