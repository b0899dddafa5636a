/* The engine against explicit search, on seeded random models. */
#include "engine/learn/guess_check_learn.h"
#include "engine/learn/pumping.h"
#include "oracles/explicit_search.h"
#include "witness/validate.h"

#include <limits.h>
#include <stdio.h>

static model_shape random_shape(rng *r) {
    return (model_shape){.states = rng_between(r, 2, 6),
                         .parameters = rng_between(r, 1, 3),
                         .widest = rng_between(r, 1, 3),
                         .resets = rng_percent(r, 40),
                         .guards = (guard_style)rng_between(r, GUARDS_PLAIN, GUARDS_ANY)};
}

static bool complain(const automaton *a, mpz_t *values, const char *what) {
    show_model(a, values);
    (void)printf("  %s %s\n", what, text_string(&a->ctx->message));
    return false;
}

static bool run_is_valid(learner *f, const automaton *a, goal g, mpz_t *values) {
    run *r = learner_run(f);
    text why = {0};
    bool valid =
        r && (r->loop != NONE) == (g == GOAL_BUCHI) && run_validate(a, r, true, &why) == ANSWER_YES;
    valid = valid || complain(a, values, text_string(&why));
    run_free(r);
    text_free(&why);
    return valid;
}

/* Each parameter takes `bound` values: the least ones or, with `far`, also some near its multiples.
 */
typedef struct grid {
    unsigned bound, far;
    size_t points;
    VECTOR(bool) truth;
} grid;

static void grid_point(const grid *g, size_t index, mpz_t *values, size_t count) {
    for (size_t i = 0; i < count; i++, index /= g->bound) {
        unsigned long digit = index % g->bound;
        mpz_set_ui(values[i], g->far ? digit % 3 * g->far + digit / 3 : digit);
    }
}

/* A cell must imply a run, and a run must imply a clause, at every point. */
static bool lesson_is_true(const automaton *a, const cond *lesson, bool is_cell, const grid *g) {
    mpz_t *values = numbers_new(a->parameters.count);
    bool true_so_far = true;
    for (size_t i = 0; true_so_far && i < g->truth.count; i++) {
        grid_point(g, i, values, a->parameters.count);
        if (g->truth.at[i] != is_cell && cond_holds(lesson, values, NULL) == is_cell) {
            text out = {0};
            scope names = automaton_scope(a, false);
            text_add(&out, is_cell ? "wrong cell " : "wrong clause ");
            print_cond(&out, &names, lesson);
            true_so_far = complain(a, values, text_string(&out));
            text_free(&out);
        }
    }
    numbers_free(values, a->parameters.count);
    return true_so_far;
}

static bool point_agrees(learner *f, const automaton *a, goal g, mpz_t *values, bool truth,
                         const grid *all) {
    if (learner_check(f, values) != (truth ? ANSWER_YES : ANSWER_NO))
        return complain(a, values, truth ? "should be yes" : "should be no");
    if (truth && (!run_is_valid(f, a, g, values) || learner_check(f, values) != ANSWER_YES))
        return false;
    const cond *pumped = truth ? learner_cell_of_run(f) : NULL;
    if (pumped && !lesson_is_true(a, pumped, true, all))
        return false;
    const cond *lesson = truth ? learner_cell(f) : learner_clause(f);
    pumped = truth && lesson ? learner_cell_of_run(f) : NULL;
    if (pumped && !lesson_is_true(a, pumped, true, all))
        return false;
    return lesson ? lesson_is_true(a, lesson, truth, all) : complain(a, values, "no lesson");
}

/* Counts the models whose answer depends on the valuation. */
static bool model_agrees(const automaton *a, goal g, rng *r, unsigned far, unsigned *mixed) {
    size_t count = a->parameters.count, yes = 0;
    grid all = {.bound = count == 1 ? 30 : count == 2 ? 8 : count == 3 ? 4 : 3};
    all.bound = far && count < 3 ? (count == 1 ? 18 : 6) : all.bound;
    all.far = far;
    all.points = 1;
    for (size_t i = 0; i < count; i++)
        all.points *= all.bound;
    mpz_t *values = numbers_new(count);
    for (size_t i = 0; i < all.points; i++) {
        grid_point(&all, i, values, count);
        vector_push(&all.truth, naive_accepts(a, g, values));
        yes += vector_last(&all.truth);
    }
    *mixed += yes && yes < all.truth.count;
    learner_options options = LEARNER_DEFAULTS;
    options.longest_walk = (uint32_t[]){0, 0, 2, 24}[rng_below(r, 4)];
    options.frugal = rng_percent(r, 40);
    options.listed_terms = rng_percent(r, 30) ? 2 : options.listed_terms;
    options.long_list = options.listed_terms == 2 && rng_percent(r, 60) ? 2 : options.long_list;
    options.few_parameters = rng_percent(r, 50) ? SIZE_MAX : 0;
    options.abstracts = rng_percent(r, 70);
    options.plain_lessons = rng_percent(r, 70) ? 0 : UINT_MAX;
    learner *f = learner_new(a, g, options);
    bool agrees = f != NULL;
    for (size_t i = 0; agrees && i < all.truth.count; i++) {
        grid_point(&all, i, values, count);
        if (rng_below(r, (uint32_t)all.truth.count) < (far ? 12 : 30))
            agrees = point_agrees(f, a, g, values, all.truth.at[i], &all);
    }
    learner_free(f);
    numbers_free(values, count);
    vector_free(&all.truth);
    return agrees;
}

static void compare_on_grids(goal g, uint64_t seed, unsigned rounds, int parameters) {
    unsigned mixed = 0;
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {seed * 1000003 + round};
        context *ctx = context_new();
        model_shape shape = random_shape(&r);
        if (parameters)
            shape = (model_shape){7, parameters, 16, 1, shape.resets, GUARDS_PLAIN};
        automaton *a = random_model(ctx, &r, shape);
        add_initial_states(a, &r, round % 4 ? 0 : 25);
        bool agrees = model_agrees(a, g, &r, 0, &mixed);
        automaton_free(a);
        context_free(ctx);
        CU_ASSERT_FATAL(agrees);
    }
    CU_ASSERT(mixed > rounds / 10);
}

static void checks_and_lessons_match_explicit_search(void) {
    compare_on_grids(GOAL_REACH, 1, test_rounds(500), 0);
}

static void buchi_checks_and_lessons_match_explicit_search(void) {
    compare_on_grids(GOAL_BUCHI, 2, test_rounds(550), 0);
}

static void lessons_with_many_parameters_are_true(void) {
    compare_on_grids(GOAL_REACH, 3, test_rounds(80), 5);
    compare_on_grids(GOAL_BUCHI, 4, test_rounds(60), 5);
}

/* Puts a constant in place of the last parameter. */
static void fix_last_parameter(automaton *a, long value) {
    const term *images[3] = {0};
    images[--a->parameters.count] = term_small(a->ctx, value);
    for (size_t t = 0; t < a->transitions.count; t++)
        a->transitions.at[t].guard =
            cond_substitute(a->ctx, a->transitions.at[t].guard, &(substitution){NULL, images, 3});
}

/* Loops of different lengths on several states, so that periods mix and summaries split. */
static void add_loops(automaton *a, rng *r) {
    for (uint32_t q = 0; q < a->states.count; q++)
        if (rng_percent(r, 60))
            automaton_add_transition(a, q, q, cond_truth(a->ctx, true),
                                     number_small(a->ctx, rng_between(r, -5, 13)));
}

static void values_in_the_hundreds_match_explicit_search(void) {
    unsigned mixed = 0, rounds = test_rounds(80);
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {round + 31000};
        context *ctx = context_new();
        model_shape shape = random_shape(&r);
        shape.guards = rng_percent(&r, 70) ? GUARDS_PLAIN : GUARDS_LINEAR;
        if (round % 4 > 1)
            shape.transitions = shape.states + rng_between(&r, 0, 1);
        automaton *a = random_model(ctx, &r, shape);
        int far = rng_between(&r, 60, 250);
        if (round % 4 > 1)
            add_loops(a, &r);
        if (shape.parameters == 3 || (shape.parameters == 2 && rng_percent(&r, 50)))
            fix_last_parameter(a, far + rng_between(&r, 0, 2));
        bool agrees =
            model_agrees(a, round % 2 ? GOAL_BUCHI : GOAL_REACH, &r, (unsigned)far, &mixed);
        automaton_free(a);
        context_free(ctx);
        CU_ASSERT_FATAL(agrees);
    }
    CU_ASSERT(mixed > rounds / 10);
}

/* Up to two divisions deep, with factors of either sign. */
static const term *divided_counter(context *ctx, rng *r, int parameters, int depth) {
    const term *t = term_variable(ctx, COUNTER);
    if (depth) {
        t = divided_counter(ctx, r, parameters, rng_percent(r, 25) ? depth - 1 : 0);
        if (rng_percent(r, 30))
            t = term_subtract(ctx, t, term_variable(ctx, rng_between(r, 0, parameters - 1)));
        t = (rng_percent(r, 50) ? term_remainder
                                : term_quotient)(ctx, term_shift(ctx, t, rng_between(r, -3, 3)),
                                                 number_small(ctx, rng_between(r, 2, 3)));
    }
    return term_scale(ctx, t, number_small(ctx, (long[]){1, 1, 1, -1, 2, -3}[rng_below(r, 6)]));
}

static const cond *dividing_guard(context *ctx, rng *r, int parameters, uint32_t percent) {
    if (!rng_percent(r, percent))
        return cond_truth(ctx, true);
    if (rng_percent(r, 40))
        return random_guard(ctx, r, parameters, GUARDS_ANY);
    const term *left = divided_counter(ctx, r, parameters, 2);
    if (rng_percent(r, 40))
        left = term_add(ctx, left, divided_counter(ctx, r, parameters, rng_between(r, 0, 1)));
    const term *right = term_small(ctx, rng_between(r, -2, 4));
    if (rng_percent(r, 60))
        right = (rng_percent(r, 80) ? term_add : term_subtract)(
            ctx, right, term_variable(ctx, rng_between(r, 0, parameters - 1)));
    return cond_compare(ctx, left, (relation)rng_below(r, 6), right);
}

/* A row of loops that rise and fall, and a way back: its runs repeat several cycles. */
static automaton *row_of_loops(context *ctx, rng *r) {
    int parameters = rng_between(r, 1, 2);
    automaton *a = random_model(
        ctx, r, (model_shape){rng_between(r, 3, 5), parameters, 1, 1, false, GUARDS_PLAIN});
    uint32_t last = (uint32_t)a->states.count - 1;
    a->transitions.count = 0;
    for (uint32_t q = 0; q <= last; q++) {
        long size = rng_between(r, 1, 4);
        if (q < last || rng_percent(r, 30))
            automaton_add_transition(a, q, q, dividing_guard(ctx, r, parameters, 35),
                                     number_small(ctx, q % 2 && rng_percent(r, 80) ? -size : size));
        automaton_add_transition(
            a, q, q < last ? q + 1 : rng_below(r, last), dividing_guard(ctx, r, parameters, 75),
            rng_percent(r, 10) ? NULL : number_small(ctx, rng_between(r, -2, 2)));
    }
    return a;
}

static void lessons_from_loops_and_divisions_are_true(void) {
    unsigned mixed = 0, rounds = test_rounds(150);
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {round + 47000};
        context *ctx = context_new();
        automaton *a = row_of_loops(ctx, &r);
        bool agrees = model_agrees(a, round % 2 ? GOAL_BUCHI : GOAL_REACH, &r, 0, &mixed);
        automaton_free(a);
        context_free(ctx);
        CU_ASSERT_FATAL(agrees);
    }
    CU_ASSERT(mixed > rounds / 10);
}

/* With x = 0 the loop still closes, but never passes the final state. */
static void a_loop_keeps_the_cycle_with_its_final_state(void) {
    context *ctx = context_new();
    automaton *a = sketch_model(ctx, "x", "a>b - 0; b>f c < x +1; f>b - 0; b>a c == x reset");
    mpz_t *values = numbers_new(1);
    mpz_set_ui(values[0], 2);
    run *r = run_new(1, values);
    run_item steps[] = {{.index = 0}, {.index = 1}, {.index = 2},
                        {.index = 1}, {.index = 2}, {.index = 3}};
    r->stem = run_add_block(r, steps, 0);
    r->loop = run_add_block(r, steps, sizeof steps / sizeof *steps);
    const cond *cell = cell_by_pumping(a, r, false);
    CU_ASSERT_PTR_NOT_NULL_FATAL(cell);
    for (unsigned long x = 0; x < 9; x++) {
        mpz_set_ui(values[0], x);
        CU_ASSERT_EQUAL(cond_holds(cell, values, NULL), x > 0);
    }
    run_free(r);
    numbers_free(values, 1);
    automaton_free(a);
    context_free(ctx);
}

CU_TestInfo tests[] = {TEST(checks_and_lessons_match_explicit_search),
                       TEST(buchi_checks_and_lessons_match_explicit_search),
                       TEST(lessons_with_many_parameters_are_true),
                       TEST(values_in_the_hundreds_match_explicit_search),
                       TEST(lessons_from_loops_and_divisions_are_true),
                       TEST(a_loop_keeps_the_cycle_with_its_final_state),
                       CU_TEST_INFO_NULL};
