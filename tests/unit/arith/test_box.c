/* The listing of a box, against evaluation at each point. */
#include "arith/guess/box.h"
#include "arith/guess/guesser.h"
#include "arith/guess/rows.h"
#include "generators/conditions.h"

static bool row_agrees(row_tables *tables, uint32_t number, const cond *c, mpz_t *at,
                       int parameters, uint32_t side) {
    box_row points;
    bool same = true;
    row_start(tables, at, &points);
    row_keep(tables, number, &points);
    for (uint32_t last = 0; last < side; last++) {
        mpz_set_ui(at[parameters - 1], last);
        bool kept =
            last / 64 >= points.first && last / 64 < points.end && bits_has(points.word, last);
        same &= kept == cond_holds(c, at, NULL);
    }
    return same;
}

static void rows_match_evaluation(void) {
    unsigned suited = 0, rounds = test_rounds(900);
    mpz_t *at = numbers_new(GRID_PARAMETERS);
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {round};
        context *ctx = context_new();
        effort e = effort_of(ctx, EFFORT_UNLIMITED);
        int parameters = rng_between(&r, 1, GRID_PARAMETERS);
        uint32_t side = 64 * (uint32_t)rng_between(&r, 1, 3);
        row_tables *tables = row_tables_new(ctx, &e, (size_t)parameters, side);
        const cond *c =
            random_cond(ctx, &r, parameters, (term_style)(round % 3), rng_between(&r, 0, 3));
        uint32_t number = row_condition(tables, c);
        suited += number != NONE;
        for (int row = 0; number != NONE && row < 12; row++) {
            for (int i = 0; i < parameters; i++)
                mpz_set_ui(at[i], row ? rng_below(&r, row % 2 ? side : 12) : side - 1);
            CU_ASSERT(row_agrees(tables, number, c, at, parameters, side));
        }
        row_tables_free(tables);
        context_free(ctx);
    }
    numbers_free(at, GRID_PARAMETERS);
    CU_ASSERT(suited > rounds / 2);
}

/* Each point that it gives is then excluded, until the box is empty. */
static void a_box_gives_each_point_once(void) {
    context *ctx = context_new();
    effort e = effort_of(ctx, EFFORT_UNLIMITED);
    mpz_t *at = numbers_new(2);
    const cond *set = read_xyz(ctx, "x <= 90 and y <= 100 and (x - y) % 17 == 3 and x % 11 == 0");
    const cond *never = read_xyz(ctx, "x % 11 == 1");
    box_scan *b = box_new(ctx, &e, 2);
    box_add(b, set);
    CU_ASSERT_EQUAL(box_search(b, &never, 1, at), ANSWER_NO);
    unsigned listed = 0, members = 0;
    for (; box_search(b, NULL, 0, at) == ANSWER_YES && listed < 1000; listed++) {
        CU_ASSERT(cond_holds(set, at, NULL) && !cond_holds(box_outside(b), at, NULL));
        box_add(b, cond_not(ctx, cond_point(ctx, at, 2)));
    }
    mpz_set_ui(at[0], 0);
    mpz_set_ui(at[1], 0);
    do
        members += cond_holds(set, at, NULL);
    while (grid_step(at, 2, 101));
    CU_ASSERT(members > 40 && listed == members);
    const cond *huge = read_xyz(ctx, "x + y >= 100000000000000000000");
    CU_ASSERT_EQUAL(box_search(b, &huge, 1, at), ANSWER_UNKNOWN);
    CU_ASSERT_EQUAL(box_search(b, &never, 1, at), ANSWER_NO);
    box_free(b);
    numbers_free(at, 2);
    context_free(ctx);
}

/* The solver turns to the box on the way, which must not hide what lies beyond it. */
static void a_solution_outside_the_box_is_found(void) {
    context *ctx = context_new();
    mpz_t *at = numbers_new(2);
    const term *x = term_variable(ctx, 0);
    guesser *g = guesser_new(ctx, 2);
    conds listed = {0};
    for (long k = 0; k < 60; k++)
        vector_push(&listed, cond_compare(ctx, x, REL_EQ, term_small(ctx, 7 * k + 1)));
    vector_push(&listed, read_xyz(ctx, "x % 9973 == 9972 and x % 101 == 5"));
    guesser_add(g, cond_any(ctx, listed.at, listed.count));
    guesser_add(g, read_xyz(ctx, "(x - y) % 7 == 0 and (y % 7 == 3 or y % 7 == 4)"));
    CU_ASSERT_EQUAL(guesser_next(g, NULL, at), ANSWER_YES);
    CU_ASSERT_EQUAL(mpz_fdiv_ui(at[0], 9973), 9972);
    guesser_add(g, read_xyz(ctx, "x <= 9000"));
    CU_ASSERT_EQUAL(guesser_next(g, NULL, at), ANSWER_NO);
    guesser_free(g);
    vector_free(&listed);
    numbers_free(at, 2);
    context_free(ctx);
}

CU_TestInfo tests[] = {TEST(rows_match_evaluation), TEST(a_box_gives_each_point_once),
                       TEST(a_solution_outside_the_box_is_found), CU_TEST_INFO_NULL};
