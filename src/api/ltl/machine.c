/* Any formula, on a model that has one valuation, and one run or a counter that never falls. */
#include "trace/machine.h"
#include "api/ltl/query.h"
#include "arith/signs.h"
#include "base/assert.h"
#include "sat/words/timed/state_graph.h"
#include "witness/measure.h"
#include "witness/validate.h"

static const cond *allowed(const ocap_result *r) {
    return cond_and(r->ctx, ltl_model_of(r)->assume, r->assume);
}

static answer find_only_valuation(const ocap_result *r, mpz_t *values, text *why_not) {
    size_t count = r->parameters.count;
    if (!count && allowed(r)->kind == COND_TRUE)
        return ANSWER_YES;
    mpz_t *others = numbers_new(count);
    const indices *is_signed = &ltl_model_of(r)->signed_parameters;
    answer found = signs_find(r->ctx, allowed(r), count, is_signed, values);
    if (found == ANSWER_NO)
        text_add(why_not, "the assumptions allow no valuation");
    if (found == ANSWER_YES &&
        signs_find(r->ctx,
                   cond_and(r->ctx, allowed(r),
                            cond_not(r->ctx, cond_point(r->ctx, values, r->parameters.count))),
                   count, is_signed, others) == ANSWER_YES) {
        size_t i = 0;
        while (mpz_cmp(values[i], others[i]) == 0)
            i++;
        text_format(why_not, "%s is free (--set fixes it)", r->parameters.at[i]);
        found = ANSWER_NO;
    }
    numbers_free(others, count);
    return stopped(r->ctx) ? ANSWER_UNKNOWN : found;
}

answer ltl_find_only_run(ocap_result *r, text *why_not) {
    ltl_result *data = r->data;
    mpz_t *values = numbers_new(r->parameters.count);
    answer found = find_only_valuation(r, values, why_not);
    if (found == ANSWER_YES) {
        text where = {0};
        found = machine_run(ltl_model_of(r), values, &data->only_run, &where);
        if (found == ANSWER_NO)
            text_format(why_not, "this one branches: %s", text_string(&where));
        text_free(&where);
    }
    numbers_free(values, r->parameters.count);
    return found;
}

/* Is there a run of the kind that the query counts? */
static answer counts(const ocap_result *r, const run *only) {
    flat_options options = ltl_query_of(r)->options;
    text ignored = {0};
    answer result = only->loop == NONE ? ANSWER_NO : ANSWER_YES;
    if (options.finite) {
        formula *anything = formula_parse(r->ctx, &(scope){0}, "true", NOWHERE);
        run *prefix = NULL;
        if (!anything)
            return ANSWER_UNKNOWN;
        anything->parameters = r->parameters.count;
        result = run_prefix_satisfies(ltl_model_of(r), only, anything, false, &prefix);
        run_free(prefix);
        formula_free(anything);
    } else if (options.accepting && result == ANSWER_YES) {
        result = run_validate(ltl_model_of(r), only, true, &ignored);
    }
    measure *m =
        options.progress && result == ANSWER_YES ? measure_new(ltl_model_of(r), only) : NULL;
    if (m && mpz_sgn(m->gain) <= 0)
        result = ANSWER_NO;
    measure_free(m);
    text_free(&ignored);
    return result;
}

/* The run that satisfies the formula or, for "all runs", violates it. NULL if there is none. */
static run *find_evidence(ocap_result *r) {
    ltl_result *data = r->data;
    const ltl_query *q = ltl_query_of(r);
    const automaton *model = ltl_model_of(r);
    run *evidence = NULL;
    if (q->options.finite) {
        if (run_prefix_satisfies(model, data->only_run, q->formula, q->options.negated,
                                 &evidence) == ANSWER_YES &&
            q->options.negated)
            run_satisfies(model, evidence, q->formula, &data->why);
    } else if (run_satisfies(model, data->only_run, q->formula, &data->why) ==
               (q->options.negated ? ANSWER_NO : ANSWER_YES)) {
        evidence = data->only_run;
        data->only_run = NULL;
    }
    return evidence;
}

static void fill_outcome(ocap_result *r, mpz_t *values, bool inside) {
    outcome *o = &r->outcome;
    const question *q = &r->question;
    o->answer = inside ? ANSWER_YES : ANSWER_NO;
    if (inside != q->every || (inside && q->objective) || o->run) {
        o->count = r->parameters.count;
        o->values = numbers_new(o->count);
        for (size_t i = 0; i < o->count; i++)
            mpz_set(o->values[i], values[i]);
    }
    if (q->synthesize) {
        o->inside =
            inside ? cond_point(r->ctx, values, r->parameters.count) : cond_truth(r->ctx, false);
        o->outside =
            inside ? cond_truth(r->ctx, false) : cond_point(r->ctx, values, r->parameters.count);
    }
    if (inside && q->objective) {
        o->optimum = OPTIMUM_FOUND;
        mpz_t best;
        mpz_init(best);
        term_value(best, q->objective, values, NULL);
        o->best = number_of(r->ctx, best);
        mpz_clear(best);
    }
}

void ltl_decide_on_only_run(ocap_result *r) {
    const run *only = ((ltl_result *)r->data)->only_run;
    ASSERT(only && !r->outcome.run);
    stat_word(r->ctx, "method", "deterministic");
    answer exists = counts(r, only);
    if (exists == ANSWER_NO)
        ltl_note_vacuous(r, NULL);
    if (exists == ANSWER_YES)
        r->outcome.run = find_evidence(r);
    if (!stopped(r->ctx))
        fill_outcome(r, only->values, (r->outcome.run != NULL) != ltl_query_of(r)->options.negated);
}

bool ltl_has_state_graph(const ocap_result *r, text *why_not) {
    mpz_t *valuation = numbers_new(r->parameters.count);
    bool has = is_state_graph(ltl_model_of(r), why_not) &&
               find_only_valuation(r, valuation, why_not) == ANSWER_YES;
    numbers_free(valuation, r->parameters.count);
    return has;
}

void ltl_decide_on_state_graph(ocap_result *r) {
    const ltl_query *q = ltl_query_of(r);
    mpz_t *valuation = numbers_new(r->parameters.count);
    text ignored = {0};
    if (find_only_valuation(r, valuation, &ignored) == ANSWER_YES)
        state_graph_search(ltl_model_of(r), valuation, q->formula, q->options, &r->outcome.run);
    if (!stopped(r->ctx))
        fill_outcome(r, valuation, (r->outcome.run != NULL) != q->options.negated);
    text_free(&ignored);
    numbers_free(valuation, r->parameters.count);
}
