/* Coarsening, projection and small systems, each against a search of the values. */
#include "arith/expr/residues.h"
#include "arith/expr/shadow.h"
#include "arith/linear/small_system.h"
#include "generators/conditions.h"

/* A condition on x, y and the counter, which stands where z did. */
static const cond *random_guard(context *ctx, rng *r) {
    const term *images[] = {NULL, NULL, term_variable(ctx, COUNTER)};
    const cond *c = random_cond(ctx, r, 3, TERMS_DIVIDING, rng_between(r, 0, 2));
    return cond_substitute(ctx, c, &(substitution){NULL, images, 3});
}

static unsigned long period_of(const cond *c) {
    mpz_t period;
    mpz_init_set_ui(period, 1);
    cond_counter_period(period, c);
    unsigned long small = mpz_get_ui(period);
    mpz_clear(period);
    return small;
}

static void coarse_guards_enclose_the_guard(void) {
    unsigned shortened = 0, informative = 0, rounds = test_rounds(600);
    mpz_t *at = numbers_new(3);
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {round};
        context *ctx = context_new();
        unsigned long modulus = (unsigned long[]){1, 1, 2, 3, 6}[rng_below(&r, 5)];
        const cond *c = random_guard(ctx, &r), *same = cond_shorten_period(ctx, c);
        const cond *weak = cond_coarsen(ctx, c, modulus, true);
        const cond *strong = cond_coarsen(ctx, c, modulus, false);
        bool right = modulus % period_of(weak) == 0 && modulus % period_of(strong) == 0;
        for (int point = 0; point < 200; point++) {
            for (int i = 0; i < 3; i++)
                mpz_set_ui(at[i], rng_below(&r, 24));
            bool truth = cond_holds(c, at, at[2]);
            right &= cond_holds(same, at, at[2]) == truth && cond_holds(weak, at, at[2]) >= truth &&
                     cond_holds(strong, at, at[2]) <= truth;
        }
        CU_ASSERT(right);
        shortened += period_of(same) < period_of(c);
        informative += weak != c && weak->kind != COND_TRUE && strong->kind != COND_FALSE;
        context_free(ctx);
    }
    numbers_free(at, 3);
    CU_ASSERT(shortened > rounds / 50 && informative > rounds / 20);
}

/* Do some integers within `reach`, for the variables from `keep` on, make it true? */
static bool extends(const cond *c, mpz_t *at, size_t keep, long reach) {
    if (keep == GRID_PARAMETERS)
        return cond_holds(c, at, NULL);
    for (long k = 0; k <= 2 * reach; k++) {
        mpz_set_si(at[keep], k % 2 ? (k + 1) / 2 : -k / 2);
        if (extends(c, at, keep + 1, reach))
            return true;
    }
    return false;
}

static void a_shadow_holds_its_point_and_only_what_extends(void) {
    unsigned general = 0, rounds = test_rounds(1500);
    mpz_t *at = numbers_new(GRID_PARAMETERS);
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {round + 7000};
        context *ctx = context_new();
        size_t keep = round % 3 ? 2 : 1;
        for (int i = 0; i < GRID_PARAMETERS; i++)
            mpz_set_ui(at[i], rng_below(&r, 20));
        const cond *c = cond_truth(ctx, true);
        for (int parts = rng_between(&r, 1, 4); parts > 0; parts--) {
            term_style style = keep == 1 ? TERMS_DIFFERENCES : (term_style)rng_below(&r, 3);
            const cond *one = random_cond(ctx, &r, 3, style, rng_between(&r, 0, 1));
            c = cond_and(ctx, c, cond_holds(one, at, NULL) ? one : cond_not(ctx, one));
        }
        const cond *shadow = cond_shadow_at(ctx, c, at, keep, GRID_PARAMETERS, round % 2);
        bool right = (size_t)shadow->top <= keep && cond_holds(shadow, at, NULL);
        unsigned members = 0;
        for (int point = 0; right && point < 20; point++) {
            for (size_t i = 0; i < keep; i++)
                mpz_set_ui(at[i], rng_below(&r, 20));
            bool inside = cond_holds(shadow, at, NULL);
            members += inside;
            right = !inside || extends(c, at, keep, 40) ||
                    extends(c, at, keep, keep == 1 ? 300 : 20000);
        }
        if (!right) {
            show_xyz("condition", c);
            show_xyz("shadow", shadow);
        }
        CU_ASSERT(right);
        general += members > 5;
        context_free(ctx);
    }
    numbers_free(at, GRID_PARAMETERS);
    CU_ASSERT(general > rounds / 2);
}

static void assert_shadow(const char *source, long x, long y, long z, const char *expected) {
    context *ctx = context_new();
    mpz_t *at = numbers_new(3);
    for (int i = 0; i < 3; i++)
        mpz_set_si(at[i], (long[]){x, y, z}[i]);
    const cond *shadow = cond_shadow_at(ctx, read_xyz(ctx, source), at, 1, 3, false);
    CU_ASSERT(grid_agrees(shadow, read_xyz(ctx, expected), 1, 3000));
    numbers_free(at, 3);
    context_free(ctx);
}

static void shadows_of_cycles_are_wide(void) {
    /* Up by 34 to y, and down by 33 to x. */
    assert_shadow("y % 34 == 0 and y >= z and (y - z) % 33 == 0 and z == x", 1, 34, 1, "true");
    /* Two coins: with room for a whole period, and without. */
    const char *coins = "y % 48 == 0 and y >= 0 and z >= y and (z - y) % 23 == 0 and z == x";
    assert_shadow(coins, 2348, 48, 2348, "x >= 1103");
    assert_shadow(coins, 278, 48, 278, "x >= 48 and x % 23 == 2");
}

static bool row_holds(const small_row *r, const int64_t *at) {
    int64_t sum = r->constant;
    for (int k = 0; k <= r->last; k++)
        sum += r->factor[k] * at[k];
    return r->kind == ROW_RANGE ? sum >= 0 && sum <= r->size
                                : (sum % r->size == 0) == (r->kind == ROW_CLASS);
}

static bool rows_hold(const small_rows *rows, const int64_t *at) {
    VECTOR_EACH (const small_row, r, rows)
        if (!row_holds(r, at))
            return false;
    return true;
}

/* Narrow strips and many congruences, so that most have no end and many no solution. */
static small_rows random_system(rng *r, int columns) {
    small_rows rows = {0};
    for (int i = 0, count = columns + rng_between(r, 3, 9); i < count; i++) {
        small_row row = {.size = NO_BOUND,
                         .last = i < columns ? i : rng_between(r, 0, columns - 1)};
        row.factor[row.last] = i < columns || rng_percent(r, 50) ? 1 : -rng_between(r, 1, 2);
        if (i >= columns) {
            int other = rng_between(r, 0, row.last);
            row.factor[other] += other < row.last ? (row.factor[row.last] > 0 ? -1 : 1) : 0;
            row.constant = rng_between(r, -9, 9);
            row.kind = (row_kind)rng_below(r, 3);
            row.size = row.kind != ROW_RANGE ? rng_between(r, 2, 5)
                       : rng_percent(r, 70)  ? rng_between(r, 0, 3)
                                             : NO_BOUND;
        }
        vector_push(&rows, row);
    }
    return rows;
}

static void small_systems_match_a_search(void) {
    context *ctx = context_new();
    unsigned counts[3] = {0}, rounds = test_rounds(3000);
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {round + 9000};
        int columns = round % 8 ? 2 : 3;
        small_rows rows = random_system(&r, columns);
        effort e = effort_of(ctx, EFFORT_UNLIMITED);
        int64_t at[SMALL_COLUMNS] = {0}, side = columns == 2 ? 130 : 64;
        answer found = small_solve(&e, &rows, columns, at);
        bool right = found != ANSWER_YES || rows_hold(&rows, at);
        for (int64_t k = 0; found == ANSWER_NO && k < side * side * (columns == 2 ? 1 : side); k++)
            right &= !rows_hold(&rows, (int64_t[]){k % side, k / side % side, k / side / side});
        CU_ASSERT(right);
        counts[found]++;
        vector_free(&rows);
    }
    CU_ASSERT(counts[ANSWER_YES] > rounds / 10 && counts[ANSWER_NO] > rounds / 10);
    CU_ASSERT(counts[ANSWER_UNKNOWN] <= rounds / 500);
    context_free(ctx);
}

/* The first search stops long before the least solution, and cannot know that there is none. */
static void endless_strips_are_decided(void) {
    context *ctx = context_new();
    effort e = effort_of(ctx, EFFORT_UNLIMITED);
    for (int64_t offset = 3; offset <= 6; offset += 3) {
        small_row list[] = {
            {{1}, -5000, NO_BOUND, ROW_RANGE, 0}, {{-1, 1}, 0, 4, ROW_RANGE, 1},
            {{1}, -1, 49, ROW_CLASS, 0},          {{0, 1}, -1 - offset, 49, ROW_CLASS, 1},
            {{0, 1}, -5, 1009, ROW_CLASS, 1},     {{-1, 1}, 0, 2, ROW_HOLE, 1}};
        small_rows rows = {list, sizeof list / sizeof *list, 0};
        int64_t at[SMALL_COLUMNS] = {0};
        CU_ASSERT_EQUAL(small_solve(&e, &rows, 2, at), offset == 3 ? ANSWER_YES : ANSWER_NO);
        CU_ASSERT(offset != 3 || rows_hold(&rows, at));
    }
    context_free(ctx);
}

/* z lies between two bounds and in two classes, with too little room for a whole period. */
static void a_remainder_stands_for_its_cases(void) {
    unsigned general = 0, rounds = test_rounds(150);
    mpz_t *at = numbers_new(3);
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {round};
        context *ctx = context_new();
        int m = rng_between(&r, 2, 12), n = rng_between(&r, 8, 30), z = rng_between(&r, 20, 60);
        int x = z + rng_between(&r, 0, 20), y = rng_between(&r, 0, 60);
        bool below = round % 2;
        text source = {0};
        text_format(&source, "z >= %d and z <= x and (%s) %% %d == %d and (z + y) %% %d == %d",
                    z - rng_between(&r, 0, 20), below ? "z" : "x - z", m, (below ? z : x - z) % m,
                    n, (z + y) % n);
        const cond *c = read_xyz(ctx, text_string(&source));
        for (int i = 0; i < 3; i++)
            mpz_set_si(at[i], (int[]){x, y, z}[i]);
        const cond *shadow = cond_shadow_at(ctx, c, at, 2, 3, true);
        bool right = cond_holds(shadow, at, NULL), other_class = false;
        for (int point = 0; point < 150; point++) {
            mpz_set_si(at[0], point % 2 ? x : rng_between(&r, 0, 120));
            mpz_set_si(at[1], rng_between(&r, 0, 120));
            if (!cond_holds(shadow, at, NULL))
                continue;
            other_class |= point % 2 && (mpz_get_si(at[1]) - y) % n != 0;
            for (mpz_set_ui(at[2], 0); mpz_cmp_ui(at[2], 120) <= 0 && !cond_holds(c, at, NULL);)
                mpz_add_ui(at[2], at[2], 1);
            right &= cond_holds(c, at, NULL);
        }
        CU_ASSERT(right);
        general += other_class;
        text_free(&source);
        context_free(ctx);
    }
    numbers_free(at, 3);
    CU_ASSERT(general > rounds / 3);
}

CU_TestInfo tests[] = {TEST(a_remainder_stands_for_its_cases),
                       TEST(coarse_guards_enclose_the_guard),
                       TEST(a_shadow_holds_its_point_and_only_what_extends),
                       TEST(shadows_of_cycles_are_wide),
                       TEST(small_systems_match_a_search),
                       TEST(endless_strips_are_decided),
                       CU_TEST_INFO_NULL};
