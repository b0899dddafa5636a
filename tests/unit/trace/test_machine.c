/* Deterministic machines against stepping through them, and the checker as a judge of the flat
 * pre-compiler, with which it shares only the parser. */
#include "engine/solve.h"
#include "logic/flat/flat.h"
#include "logic/flat/flatness.h"
#include "oracles/direct_semantics.h"
#include "oracles/explicit_search.h"
#include "trace/machine.h"
#include "witness/measure.h"
#include "witness/validate.h"

#include <stdio.h>

enum { STEPS = 400, VARIABLES = 16 };

static void add_labels(automaton *a, rng *r) {
    static const uint32_t both[] = {0, 1};
    vector_push(&a->labels, "p");
    vector_push(&a->labels, "q");
    for (size_t s = 0; s < a->states.count; s++) {
        bool p = rng_percent(r, 50);
        a->states.at[s].labels = both + !p;
        a->states.at[s].label_count = (uint32_t)p + rng_percent(r, 40);
    }
}

static const cond *random_test(context *ctx, rng *r, int largest) {
    if (rng_percent(r, 30))
        return random_guard(ctx, r, 0, GUARDS_ANY);
    const term *c = term_variable(ctx, COUNTER);
    if (rng_percent(r, 30))
        c = term_remainder(ctx, c, number_small(ctx, rng_between(r, 2, largest)));
    return cond_compare(ctx, c, (relation)rng_below(r, 6),
                        term_small(ctx, rng_between(r, 0, largest)));
}

/* Each state has a test and its negation; now and then another test, so that it may branch. */
static automaton *random_machine(context *ctx, rng *r, int largest) {
    automaton *a = automaton_new(ctx);
    uint32_t count = 1 + rng_below(r, 4);
    for (uint32_t s = 0; s < count; s++)
        automaton_add_state(a, NULL, s == 0, rng_percent(r, 30));
    for (uint32_t s = 0; s < count; s++) {
        const cond *test = random_test(ctx, r, largest);
        for (int side = 0; side < 2; side++) {
            mpz_srcptr update = number_small(ctx, rng_between(r, side ? -3 : -1, 4));
            automaton_add_transition(a, s, rng_below(r, count), test,
                                     rng_percent(r, 7) ? NULL : update);
            test = rng_percent(r, 90) ? cond_not(ctx, test) : random_test(ctx, r, largest);
        }
    }
    add_labels(a, r);
    return a;
}

typedef struct configuration {
    uint32_t state;
    long counter;
} configuration;

/* Returns how many different successors there are, up to 2, and moves to one of them. */
static int step(const automaton *a, configuration *at) {
    configuration from = *at;
    int found = 0;
    VECTOR_EACH (const transition, t, &a->transitions) {
        configuration next = {t->to, t->update ? from.counter + mpz_get_si(t->update) : 0};
        if (t->from != from.state || next.counter < 0 ||
            !cond_holds(t->guard, NULL, number_small(a->ctx, from.counter)))
            continue;
        if (found && (next.state != at->state || next.counter != at->counter))
            return 2;
        found = 1;
        *at = next;
    }
    return found;
}

static bool is_valid(const automaton *a, const run *r, bool accepting) {
    text why = {0};
    bool valid = run_validate(a, r, accepting, &why) == ANSWER_YES;
    ASSERT_TEXT(text_string(&why), "");
    text_free(&why);
    return valid;
}

/* A valid run of a machine that never has a choice is its run; it must also end where that does. */
static void runs_match_stepping(void) {
    unsigned rounds = test_rounds(1500), ends[3] = {0};
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {round};
        context *ctx = context_new();
        automaton *a = random_machine(ctx, &r, 30);
        run *found;
        text where = {0}, expected = {0};
        answer unique = machine_run(a, NULL, &found, &where);
        configuration at = {0, 0};
        long steps = 0;
        int successors;
        while ((successors = step(a, &at)) == 1 && (steps < STEPS || !found || found->loop == NONE))
            steps++;
        ends[successors]++;
        CU_ASSERT_FATAL(unique == (successors == 2 ? ANSWER_NO : ANSWER_YES));
        text_format(&expected, "after %ld step", steps);
        if (found) {
            CU_ASSERT_FATAL(is_valid(a, found, false));
            measure *m = measure_new(a, found);
            CU_ASSERT(successors ? found->loop != NONE
                                 : found->loop == NONE && !mpz_cmp_si(m->stem_length, steps));
            measure_free(m);
        } else {
            ASSERT_MENTIONS(text_string(&where), text_string(&expected));
        }
        text_free(&where);
        text_free(&expected);
        run_free(found);
        automaton_free(a);
        context_free(ctx);
    }
    CU_ASSERT(ends[0] > rounds / 30 && ends[1] > rounds / 3 && ends[2] > rounds / 100);
}

static sample_row row_of(const automaton *a, configuration at) {
    const state *s = &a->states.at[at.state];
    return (sample_row){at.counter, s->label_count && s->labels[0] == 0,
                        s->label_count && s->labels[s->label_count - 1] == 1};
}

/* Steps through the stem and two rounds of the loop, of which the second repeats. */
static sample step_through(const automaton *a, const run *r, indices *states) {
    measure *m = measure_new(a, r);
    long stem = mpz_get_si(m->stem_length), loop = mpz_get_si(m->loop_length);
    measure_free(m);
    sample s = {.loop = loop ? stem + loop : -1};
    configuration at = {0, 0};
    long largest = 0;
    for (long i = 0; i < (loop ? stem + 2 * loop : stem + 1); i++, step(a, &at)) {
        vector_push(&s.rows, row_of(a, at));
        vector_push(states, at.state);
        largest = at.counter > largest ? at.counter : largest;
    }
    s.offset = loop && s.rows.at ? at.counter - s.rows.at[s.loop].value : 0;
    s.patience = stem + loop * (8 + (s.offset ? (largest + 7) / s.offset : 0));
    return s;
}

static bool sample_satisfies(const sample *s, const formula *f) {
    mpz_t *variables = numbers_new(VARIABLES);
    bool truth = direct_holds(s, f, f->root, 0, variables);
    numbers_free(variables, VARIABLES);
    return truth;
}

/* The steps of the shortest fitting prefix, among those of at most `most`; or -1. */
static long shortest_prefix(const automaton *a, const sample *whole, const indices *states,
                            const formula *f, bool negated, long most) {
    sample prefix = {.loop = -1};
    long count = (long)states->count, steps = 0;
    for (; states->at && steps <= most && (steps < count || whole->loop >= 0); steps++) {
        vector_push(&prefix.rows, sample_at(whole, steps));
        long row = steps < count ? steps : whole->loop + (steps - count) % (count - whole->loop);
        if (a->states.at[states->at[row]].final && sample_satisfies(&prefix, f) != negated) {
            vector_free(&prefix.rows);
            return steps;
        }
    }
    vector_free(&prefix.rows);
    return -1;
}

static bool prefixes_agree(const automaton *a, const run *r, const sample *s, const indices *states,
                           const formula *f, bool negated) {
    run *prefix;
    answer found = run_prefix_satisfies(a, r, f, negated, &prefix);
    if (found != ANSWER_YES)
        return found == ANSWER_NO && shortest_prefix(a, s, states, f, negated, 60) < 0;
    measure *m = measure_new(a, prefix);
    long steps = mpz_get_si(m->stem_length);
    bool same =
        is_valid(a, prefix, true) && shortest_prefix(a, s, states, f, negated, steps) == steps;
    measure_free(m);
    run_free(prefix);
    return same;
}

static void compare_formulas(unsigned rounds, bool finite) {
    unsigned holding = 0;
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {(uint64_t)round * 2 + finite};
        context *ctx = context_new();
        automaton *a = random_machine(ctx, &r, finite ? 30 : 12);
        formula_style style = {2, 2, .intervals = true, .congruences = !finite, .absolute = true};
        formula *f = random_formula(ctx, &r, style);
        run *only;
        text where = {0};
        if (machine_run(a, NULL, &only, &where) == ANSWER_YES) {
            indices states = {0};
            sample s = step_through(a, only, &states);
            bool truth = sample_satisfies(&s, f);
            holding += truth;
            if (finite ? !prefixes_agree(a, only, &s, &states, f, truth)
                       : run_satisfies(a, only, f, &where) != (truth ? ANSWER_YES : ANSWER_NO)) {
                printf("\n%s\n%s\n", f->source, text_string(&ctx->message));
                show_model(a, NULL);
                CU_FAIL("the checker and the semantics differ");
            }
            vector_free(&states);
            vector_free(&s.rows);
        }
        text_free(&where);
        run_free(only);
        formula_free(f);
        automaton_free(a);
        context_free(ctx);
    }
    CU_ASSERT(holding > rounds / 5 && holding < rounds - rounds / 5);
}

static void formulas_on_runs(void) { compare_formulas(test_rounds(500), false); }
static void formulas_on_prefixes(void) { compare_formulas(test_rounds(80), true); }

/* `expected` is the length of a finite run, of an infinite run's loop or, with a formula, of the
 * shortest prefix; empty if there is no such prefix. */
static void expect_steps(const char *sketch, const char *source, const char *expected) {
    context *ctx = context_new();
    automaton *a = sketch_model(ctx, "", sketch);
    run *only, *prefix = NULL;
    text found = {0};
    CU_ASSERT_FATAL(machine_run(a, NULL, &only, &found) == ANSWER_YES);
    CU_ASSERT(is_valid(a, only, false));
    formula *f = source ? formula_parse(ctx, &(scope){"c", true, NULL, 0}, source, NOWHERE) : NULL;
    CU_ASSERT(!f || run_prefix_satisfies(a, only, f, false, &prefix) != ANSWER_UNKNOWN);
    if (!f || prefix) {
        measure *m = measure_new(a, prefix ? prefix : only);
        text_number(&found, only->loop == NONE || f ? m->stem_length : m->loop_length);
        measure_free(m);
    }
    ASSERT_TEXT(text_string(&found), expected);
    text_free(&found);
    formula_free(f);
    run_free(prefix);
    run_free(only);
    automaton_free(a);
    context_free(ctx);
}

#define E20 "00000000000000000000"

static void runs_with_large_numbers(void) {
    expect_steps("a>b - +7" E20 "; b>b - -7", NULL, "100000000000000000001");
    expect_steps("a>a c < 3" E20 " +3; a>a c == 3" E20 " reset", NULL, "100000000000000000001");
    expect_steps("a>a c / 7 < 1" E20 " +1", NULL, "7" E20);
    /* Each of 10^20 laps counts to the next multiple of 10^20, in two more steps than that. */
    expect_steps("a>b c < 1" E20 E20 " +1; b>b c % 1" E20 " != 0 +1; b>a c % 1" E20 " == 0 +0",
                 NULL, "100000000000000000001" E20);
    /* A rotation by Fibonacci numbers, the worst case of Euclid's algorithm: F(90), F(91), F(92).
     */
    expect_steps("a>a c < 2880067194370816120 +4660046610375530309; "
                 "a>a c >= 2880067194370816120 -2880067194370816120",
                 NULL, "7540113804746346429");
    /* 7 * 42857142857142857143 is 3 * 10^20 + 1. */
    expect_steps("a>a c % 1" E20 " != 1 +7", NULL, "42857142857142857143");
}

static void prefixes_of_long_runs(void) {
    const char *climb = "f>f - +2";
    expect_steps(climb, "F freeze r. (c == 0 & F c == r + 2" E20 ")", "1" E20);
    expect_steps(climb, "G freeze r. X c > r", "");
    expect_steps("a>a c < 1" E20 " +1; a>f c == 1" E20 " reset", "G freeze r. F c <= r & F f",
                 "100000000000000000001");
}

static bool witness_satisfies(const automaton *a, const formula *f, flat_options options) {
    flat_product *product = flat_compile(a, f, options);
    CU_ASSERT_PTR_NOT_NULL(product);
    if (!product)
        return false;
    outcome result;
    solve(&(question){product->automaton, product->goal, .hidden = product->registers}, &result);
    CU_ASSERT(result.answer != ANSWER_UNKNOWN);
    bool found = result.run != NULL;
    run *shown = found ? flat_model_run(product, result.run) : NULL;
    if (found && (!is_valid(a, shown, options.finite || options.accepting) ||
                  run_satisfies(a, shown, f, NULL) != (options.negated ? ANSWER_NO : ANSWER_YES))) {
        printf("\n%s\n%s\n", f->source, text_string(&a->ctx->message));
        show_model(a, shown->values);
        CU_FAIL("the witness does not bear the answer out");
    }
    run_free(shown);
    outcome_free(&result);
    flat_free(product);
    return found;
}

static formula *random_flat_formula(context *ctx, rng *r, bool negated) {
    for (;;) {
        formula_style style = {3, 2, .intervals = true, .congruences = true, .absolute = true};
        formula *f = random_formula(ctx, r, style);
        if (f->registers && !find_offence(f, negated).freeze)
            return f;
        formula_free(f);
    }
}

/* On branching models each witness is judged; on deterministic ones each "no" as well. */
static void judges_the_flat_compiler(void) {
    unsigned rounds = test_rounds(300), witnesses = 0, refusals = 0;
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {round};
        context *ctx = context_new();
        automaton *a = round % 2
                           ? random_machine(ctx, &r, 8)
                           : random_model(ctx, &r, (model_shape){3, 0, 7, 2, true, GUARDS_ANY});
        if (round % 2 == 0)
            add_labels(a, &r);
        flat_options options = {.negated = rng_percent(&r, 50), .finite = rng_percent(&r, 25)};
        formula *f = random_flat_formula(ctx, &r, options.negated);
        bool found = witness_satisfies(a, f, options);
        witnesses += found;
        run *only = NULL, *prefix = NULL;
        text where = {0};
        if (!found && machine_run(a, NULL, &only, &where) == ANSWER_YES) {
            refusals++;
            if (options.finite)
                CU_ASSERT(run_prefix_satisfies(a, only, f, options.negated, &prefix) == ANSWER_NO)
            else if (only->loop != NONE)
                CU_ASSERT(run_satisfies(a, only, f, NULL) ==
                          (options.negated ? ANSWER_YES : ANSWER_NO))
        }
        text_free(&where);
        run_free(prefix);
        run_free(only);
        formula_free(f);
        automaton_free(a);
        context_free(ctx);
    }
    CU_ASSERT(witnesses > rounds / 5 && refusals > rounds / 8);
}

CU_TestInfo tests[] = {TEST(runs_match_stepping),
                       TEST(formulas_on_runs),
                       TEST(formulas_on_prefixes),
                       TEST(runs_with_large_numbers),
                       TEST(prefixes_of_long_runs),
                       TEST(judges_the_flat_compiler),
                       CU_TEST_INFO_NULL};
