#include "arith/guesser.h"
#include "random_conds.h"

enum { SIDE = 9 };

static bool has_point(const cond *c, int parameters, int side) {
    mpz_t *values = numbers_new(GRID_PARAMETERS);
    bool found = false;
    do
        found = cond_holds(c, values, NULL);
    while (!found && grid_step(values, parameters, side));
    numbers_free(values, GRID_PARAMETERS);
    return found;
}

/* A yes proves itself; a no must leave the grid empty. */
static answer judged_guess(context *ctx, guesser *g, const cond *all, const cond *also, int count) {
    mpz_t *values = numbers_new(GRID_PARAMETERS);
    answer found = guesser_next(g, also, values);
    const cond *wanted = also ? cond_and(ctx, all, also) : all;
    bool right = found == ANSWER_YES
                     ? cond_holds(wanted, values, NULL)
                     : found == ANSWER_NO && !has_point(wanted, count, count == 1 ? 400 : SIDE);
    if (!right)
        show_xyz(text_string(&ctx->message), wanted);
    CU_ASSERT(right);
    numbers_free(values, GRID_PARAMETERS);
    return found;
}

static void agrees_with_enumeration(void) {
    rng r = {1};
    uint64_t isl_calls = 0;
    for (unsigned round = 0; round < test_rounds(600); round++) {
        context *ctx = context_new();
        int count = rng_between(&r, 1, GRID_PARAMETERS);
        term_style style = (term_style)(round % 3);
        guesser *g = guesser_new(ctx, (size_t)count);
        const cond *all = round % 2 ? grid_box(ctx, count, SIDE) : cond_truth(ctx, true);
        guesser_add(g, all);
        for (int i = 0; i < 30 && judged_guess(ctx, g, all, NULL, count) == ANSWER_YES; i++) {
            judged_guess(ctx, g, all, random_cond(ctx, &r, count, style, 1), count);
            const cond *next = random_cond(ctx, &r, count, style, rng_between(&r, 0, 2));
            guesser_add(g, next);
            all = cond_and(ctx, all, next);
        }
        isl_calls += stat_get(ctx, "isl_calls");
        guesser_free(g);
        context_free(ctx);
    }
    CU_ASSERT(isl_calls > 0);
}

CU_TestInfo tests[] = {TEST(agrees_with_enumeration), CU_TEST_INFO_NULL};
