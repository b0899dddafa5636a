/* Each symbolic method on small random models, against explicit search and expansion. */
#include "arith/guess/guesser.h"
#include "engine/solve.h"
#include "engine/wide/derived.h"
#include "engine/wide/portfolio.h"
#include "engine/wide/wide.h"
#include "oracles/explicit_search.h"
#include "witness/validate.h"

#include <stdio.h>

#define BOUND 5
#define SOME_UNITS 1000000
#define AMPLE_UNITS 2000000000

typedef struct tally {
    unsigned answers[3];
} tally;

static void check(bool right, const automaton *a, goal g, const char *what, technique t) {
    CU_ASSERT(right);
    if (right)
        return;
    (void)printf("\n%s (goal %d, technique %d)", what, g, t);
    show_model(a, NULL);
}

static bool is_witness(const automaton *a, goal g, const run *r) {
    text why = {0};
    bool valid = run_validate(a, r, true, &why) == ANSWER_YES;
    text_free(&why);
    return valid && (r->loop != NONE) == (g == GOAL_BUCHI);
}

static const cond *unchanged(void *unused, const cond *guard) {
    (void)unused;
    return guard;
}

static bool accepts_in_box(const automaton *a, goal g) {
    mpz_t *values = numbers_new(a->parameters.count);
    bool any = false;
    do
        any = cond_holds(a->assume, values, NULL) && naive_accepts(a, g, values);
    while (!any && next_valuation(values, a->parameters.count, BOUND));
    numbers_free(values, a->parameters.count);
    return any;
}

/* Does the set hold only good valuations of the box and, if `complete`, all? */
static bool set_is_right(const automaton *a, goal g, const cond *set, bool complete) {
    mpz_t *values = numbers_new(a->parameters.count);
    bool right = true;
    do {
        bool good = cond_holds(a->assume, values, NULL) && naive_accepts(a, g, values);
        right = cond_holds(set, values, NULL) ? good : !(good && complete);
    } while (right && next_valuation(values, a->parameters.count, BOUND));
    numbers_free(values, a->parameters.count);
    return right;
}

static bool is_small(const automaton *a) {
    for (size_t i = 0; i < a->transitions.count; i++)
        if (a->transitions.at[i].update && mpz_cmpabs_ui(a->transitions.at[i].update, 1000) > 0)
            return false;
    return true;
}

/* A yes needs a witness, and a no must stand up to the box. */
static answer try_find(const automaton *a, goal g, technique t, uint64_t units) {
    derived d = derived_with(a, g, unchanged, NULL);
    run *r = NULL;
    answer result = technique_find(d.a, g, t, units, &r);
    if (result == ANSWER_YES) {
        r = derived_run(&d, r, a->parameters.count);
        check(is_witness(a, g, r), a, g, "bad witness", t);
        run_free(r);
    }
    check(result != ANSWER_NO || !is_small(a) || !accepts_in_box(a, g), a, g, "wrong no", t);
    check(a->ctx->status == STATUS_OK, a, g, "recorded a failure", t);
    derived_free(&d);
    return result;
}

static bool try_set(const automaton *a, goal g, technique t, uint64_t units) {
    derived d = derived_with(a, g, unchanged, NULL);
    const cond *set = cond_truth(a->ctx, false);
    bool complete = technique_set(d.a, g, t, units, &set);
    check(set_is_right(a, g, set, complete), a, g, "wrong set", t);
    derived_free(&d);
    return complete;
}

static automaton *any_model(context *ctx, rng *r) {
    model_shape shape = {.states = rng_between(r, 2, 5), .resets = true};
    shape.parameters = rng_between(r, 0, 2);
    shape.widest = rng_between(r, 2, 6);
    shape.guards = (guard_style)rng_between(r, GUARDS_PLAIN, GUARDS_ANY);
    return random_model(ctx, r, shape);
}

/* Runs `body` on seeded models, for both goals, and tallies its answers. */
static tally for_models(uint64_t seed, unsigned rounds, automaton *(*make)(context *, rng *),
                        answer (*body)(const automaton *, goal)) {
    rng r = {seed};
    tally count = {0};
    for (unsigned round = 0; round < test_rounds(rounds); round++) {
        context *ctx = context_new();
        automaton *a = make(ctx, &r);
        count.answers[body(a, round % 2 ? GOAL_BUCHI : GOAL_REACH)]++;
        automaton_free(a);
        context_free(ctx);
    }
    if (getenv("OCAP_TEST_ROUNDS"))
        (void)printf(" (%u no, %u yes, %u unknown) ", count.answers[ANSWER_NO],
                     count.answers[ANSWER_YES], count.answers[ANSWER_UNKNOWN]);
    CU_ASSERT(count.answers[ANSWER_YES] > rounds / 10 && count.answers[ANSWER_NO] > rounds / 10);
    CU_ASSERT(count.answers[ANSWER_UNKNOWN] <= test_rounds(rounds) / 10);
    return count;
}

static answer find_by_all(const automaton *a, goal g) {
    answer agreed = ANSWER_UNKNOWN;
    for (technique t = 0; t < TECHNIQUE_COUNT; t++) {
        answer result = try_find(a, g, t, SOME_UNITS);
        check(result == ANSWER_UNKNOWN || agreed == ANSWER_UNKNOWN || result == agreed, a, g,
              "disagreement", t);
        agreed = result == ANSWER_UNKNOWN ? agreed : result;
    }
    return agreed;
}

static void methods_are_sound_on_any_model(void) { for_models(1, 60, any_model, find_by_all); }

static answer set_both_ways(const automaton *a, goal g) {
    bool forward = try_set(a, g, TECHNIQUE_FORWARD, SOME_UNITS);
    if (!try_set(a, g, TECHNIQUE_BACKWARD, SOME_UNITS) && !forward)
        return ANSWER_UNKNOWN;
    return accepts_in_box(a, g) ? ANSWER_YES : ANSWER_NO;
}

static void sets_are_sound_on_any_model(void) { for_models(2, 30, any_model, set_both_ways); }

static void add_random_step(automaton *a, rng *r, uint32_t from, uint32_t to, int widest) {
    context *ctx = a->ctx;
    const cond *guard = rng_percent(r, 45)
                            ? random_guard(ctx, r, (int)a->parameters.count, GUARDS_ANY)
                            : cond_truth(ctx, true);
    mpz_srcptr update = number_small(ctx, rng_between(r, -widest / 2, widest));
    automaton_add_transition(a, from, to, guard, rng_percent(r, 6) ? NULL : update);
}

/* A chain of simple cycles, each entered and left anywhere. */
static automaton *flat_model(context *ctx, rng *r) {
    automaton *a = automaton_new(ctx);
    if (rng_percent(r, 80))
        automaton_add_parameter(a, "x");
    for (int cycles = rng_between(r, 1, 3); cycles > 0; cycles--) {
        uint32_t base = (uint32_t)a->states.count, length = (uint32_t)rng_between(r, 1, 3);
        for (uint32_t i = 0; i < length; i++)
            automaton_add_state(a, NULL, base + i == 0, cycles == 1 && i == length - 1);
        for (uint32_t i = 0; i < length; i++)
            add_random_step(a, r, base + i, base + (i + 1) % length, 5);
        for (int entries = base ? rng_between(r, 1, 2) : 0; entries > 0; entries--)
            add_random_step(a, r, base - 1 - rng_below(r, base < 2 ? 1 : 2),
                            base + rng_below(r, length), 5);
    }
    return a;
}

static answer settle_flat(const automaton *a, goal g) {
    answer forward = try_find(a, g, TECHNIQUE_FORWARD, AMPLE_UNITS);
    check(forward != ANSWER_UNKNOWN, a, g, "no answer", TECHNIQUE_FORWARD);
    check(try_find(a, g, TECHNIQUE_BACKWARD, AMPLE_UNITS) == forward, a, g, "disagreement",
          TECHNIQUE_BACKWARD);
    check(try_set(a, g, TECHNIQUE_FORWARD, AMPLE_UNITS), a, g, "no set", TECHNIQUE_FORWARD);
    return forward;
}

static void acceleration_ends_on_flat_models(void) { for_models(3, 40, flat_model, settle_flat); }

/* A flat or any other model, each update z made z * 2^80 plus a little. */
static automaton *widened_model(context *ctx, rng *r) {
    automaton *a = rng_percent(r, 50) ? flat_model(ctx, r) : any_model(ctx, r);
    mpz_t update;
    mpz_init(update);
    VECTOR_EACH (transition, t, &a->transitions) {
        if (!t->update)
            continue;
        mpz_mul_2exp(update, t->update, 80);
        mpz_add_ui(update, update, rng_percent(r, 50) ? rng_below(r, 1U << 30) : 0);
        t->update = number_of(ctx, update);
    }
    mpz_clear(update);
    return a;
}

static void methods_agree_on_wide_models(void) { for_models(10, 40, widened_model, find_by_all); }

/* Any graph; mostly no guards, else c == 0, c != 0 or another constant test of these kinds. */
static automaton *zero_test_model(context *ctx, rng *r) {
    model_shape shape = {.states = rng_between(r, 2, 7), .resets = true, .guards = GUARDS_ZERO};
    shape.widest = rng_between(r, 3, 40);
    automaton *a = random_model(ctx, r, shape);
    for (size_t i = 0; i < a->transitions.count; i++) {
        transition *t = &a->transitions.at[i];
        const term *bound = term_small(ctx, rng_percent(r, 50) ? 0 : rng_between(r, 1, 60));
        bool last = t->to + 1 == a->states.count && t->from != t->to;
        relation rel = last || rng_percent(r, 50) ? REL_EQ : REL_GT;
        t->guard = last || rng_percent(r, 15)
                       ? cond_compare(ctx, term_variable(ctx, COUNTER), rel, bound)
                       : cond_truth(ctx, true);
    }
    return a;
}

static answer settle_by_flows(const automaton *a, goal g) {
    answer result = try_find(a, g, TECHNIQUE_FLOWS, AMPLE_UNITS);
    check(result != ANSWER_UNKNOWN, a, g, "no answer", TECHNIQUE_FLOWS);
    return result;
}

static void flows_decide_zero_tests(void) { for_models(4, 400, zero_test_model, settle_by_flows); }

/* Any graph and any order tests with parameters, but no falling update. */
static automaton *rising_model(context *ctx, rng *r) {
    model_shape shape = {rng_between(r, 2, 5), rng_between(r, 1, 2), 0, 7, true, GUARDS_PLAIN};
    automaton *a = random_model(ctx, r, shape);
    for (size_t i = 0; i < a->transitions.count; i++) {
        transition *t = &a->transitions.at[i];
        if (t->update)
            t->update = number_small(ctx, labs(mpz_get_si(t->update)));
    }
    return a;
}

static void flows_decide_rising_models(void) { for_models(5, 150, rising_model, settle_by_flows); }

/* With an assumption, and sometimes with guards on the parameters alone. */
static automaton *assuming_model(context *ctx, rng *r) {
    bool facts_only = rng_percent(r, 50);
    automaton *a = facts_only ? zero_test_model(ctx, r) : flat_model(ctx, r);
    automaton_add_parameter(a, "y");
    int count = (int)a->parameters.count;
    substitution to_parameter = {.counter = term_variable(ctx, 0)};
    if (rng_percent(r, 60))
        a->assume = cond_substitute(ctx, random_guard(ctx, r, count, GUARDS_ANY), &to_parameter);
    for (size_t i = 0; facts_only && i < a->transitions.count; i++)
        if (rng_percent(r, 30)) {
            const cond *fact = cond_compare(ctx, to_parameter.counter, (relation)rng_below(r, 6),
                                            term_small(ctx, rng_between(r, 0, BOUND - 2)));
            const cond **guard = &a->transitions.at[i].guard;
            *guard = (rng_percent(r, 80) ? cond_and : cond_or)(ctx, *guard, fact);
        }
    return a;
}

static answer through_the_interface(const automaton *a, goal g) {
    const cond *known = NULL, *set = wide_set(a, g, &known);
    check(set && set == known && set_is_right(a, g, set, true), a, g, "wrong set", TECHNIQUE_COUNT);
    run *r = NULL;
    answer result = wide_find(a, g, cond_truth(a->ctx, true), &r);
    bool right = result == ANSWER_YES ? is_witness(a, g, r) && cond_holds(known, r->values, NULL)
                                      : result == ANSWER_NO && !accepts_in_box(a, g);
    check(right, a, g, "wrong answer", TECHNIQUE_COUNT);
    run_free(r);
    r = NULL;
    check(wide_find(a, g, cond_not(a->ctx, known), &r) == ANSWER_NO, a, g, "more than the set",
          TECHNIQUE_COUNT);
    run_free(r);
    return result;
}

static void the_interface_is_exact(void) {
    for_models(6, 40, assuming_model, through_the_interface);
}

/* A rising and a falling loop under bounds, where the window may be too narrow for both. */
static automaton *buffer_model(context *ctx, rng *r) {
    text sketch = {0};
    const char *loop = rng_percent(r, 50) ? "f" : "p";
    text_format(&sketch, "s>%s - +%d; %s>%s c < x + %d +%d; %s>%s c > %d -%d; %s>final c == %d +0",
                loop, rng_between(r, 0, 30), loop, loop, rng_between(r, 0, 25),
                rng_between(r, 1, 19), loop, loop, rng_between(r, 0, 25), rng_between(r, 1, 19),
                loop, rng_between(r, 0, 30));
    automaton *a = sketch_model(ctx, "x", text_string(&sketch));
    a->assume = cond_compare(ctx, term_variable(ctx, 0), REL_LT, term_small(ctx, BOUND));
    text_free(&sketch);
    return a;
}

static void flows_decide_buffers(void) { for_models(7, 150, buffer_model, settle_by_flows); }

static answer by_flows(const automaton *a, goal g) {
    return try_find(a, g, TECHNIQUE_FLOWS, SOME_UNITS);
}

static void flows_are_sound_on_flat_models(void) { for_models(8, 100, flat_model, by_flows); }

/* The two sets must be equal everywhere, not only in the box. */
static answer beside_expansion(const automaton *a, goal g) {
    context *ctx = a->ctx;
    outcome by[2];
    for (int i = 0; i < 2; i++)
        solve(&(question){.model = a,
                          .goal = g,
                          .synthesize = true,
                          .method = i ? METHOD_SYMBOLIC : METHOD_EXPAND},
              &by[i]);
    answer result = by[1].answer;
    check(result == by[0].answer && result != ANSWER_UNKNOWN, a, g, "not as by expansion",
          TECHNIQUE_COUNT);
    guesser *difference = guesser_new(ctx, a->parameters.count);
    mpz_t *values = numbers_new(a->parameters.count);
    for (int i = 0; i < 2 && ctx->status == STATUS_OK; i++)
        check(guesser_next(difference, cond_and(ctx, by[i].inside, by[!i].outside), values) ==
                  ANSWER_NO,
              a, g, "another set than by expansion", TECHNIQUE_COUNT);
    numbers_free(values, a->parameters.count);
    guesser_free(difference);
    outcome_free(&by[0]);
    outcome_free(&by[1]);
    return result;
}

static void agrees_with_expansion(void) { for_models(9, 40, assuming_model, beside_expansion); }

CU_TestInfo tests[] = {TEST(methods_agree_on_wide_models),
                       TEST(flows_decide_buffers),
                       TEST(flows_are_sound_on_flat_models),
                       TEST(agrees_with_expansion),
                       TEST(methods_are_sound_on_any_model),
                       TEST(sets_are_sound_on_any_model),
                       TEST(acceleration_ends_on_flat_models),
                       TEST(flows_decide_zero_tests),
                       TEST(flows_decide_rising_models),
                       TEST(the_interface_is_exact),
                       CU_TEST_INFO_NULL};
