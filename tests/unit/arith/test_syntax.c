/* Expressions: what is parsed and normalised means what was written, and is printed so. */
#include "arith/expr/syntax.h"
#include "base/limits.h"
#include "model/guardset.h"
#include "unit/harness.h"

static const char *const parameters[] = {"x", "größe"};
static const scope names = {"c", true, parameters, 2};

/* Writes a random term, and gives its value where c, x and größe are `at`. */
static long random_term(rng *r, text *out, const long *at, int depth) {
    int kind = rng_between(r, 0, depth ? 7 : 1);
    long k = rng_between(r, 1, 6);
    if (kind < 2) {
        text_format(out, kind ? "%s" : "%.0s%ld", k % 3 ? parameters[k % 3 - 1] : "c", k);
        return kind ? at[k % 3] : k;
    }
    text_add(out, kind == 2 ? "(-" : "(");
    long left = random_term(r, out, at, depth - 1), rest = ((left % k) + k) % k;
    if (kind > 4)
        text_format(out, " %c %ld", "*/%"[kind - 5], k);
    else if (kind > 2)
        text_add(out, kind == 3 ? " + " : " - ");
    long right = kind == 3 || kind == 4 ? random_term(r, out, at, depth - 1) : 0;
    text_char(out, ')');
    return (long[]){-left, left + right, left - right, left * k, (left - rest) / k, rest}[kind - 2];
}

static bool random_cond(rng *r, text *out, const long *at, int depth) {
    int kind = rng_between(r, 0, depth ? 3 : 0);
    if (kind == 0) {
        long left = random_term(r, out, at, rng_between(r, 1, 3));
        uint32_t rel = rng_below(r, 6);
        text_add(out, (const char *[]){" < ", " le ", " = ", " ≠ ", " >= ", " gt "}[rel]);
        long right = random_term(r, out, at, rng_between(r, 0, 1));
        return (bool[]){
            left<right, left <= right, left == right, left != right, left >= right, left>
                right}[rel];
    }
    text_add(out, kind == 1 ? "not (" : "(");
    bool left = random_cond(r, out, at, depth - 1);
    text_add(out, kind == 1 ? "" : kind == 2 ? " && " : " or ");
    bool right = kind > 1 && random_cond(r, out, at, depth - 1);
    text_char(out, ')');
    return kind == 1 ? !left : kind == 2 ? left && right : left || right;
}

static void normal_forms_keep_the_meaning(void) {
    context *ctx = context_new();
    mpz_t *values = numbers_new(3);
    for (unsigned round = 0; round < test_rounds(20000); round++) {
        rng r = {round};
        long at[3];
        for (int i = 0; i < 3; i++)
            mpz_set_si(values[i], at[i] = rng_between(&r, 0, 12));
        text source = {0}, printed = {0};
        bool truth = random_cond(&r, &source, at, 2);
        const cond *c = parse_cond(ctx, &names, text_string(&source), NOWHERE);
        CU_ASSERT_PTR_NOT_NULL_FATAL(c);
        print_cond(&printed, &names, c);
        const cond *forms[] = {c, parse_cond(ctx, &names, text_string(&printed), NOWHERE),
                               cond_at(ctx, c, values + 1, 2),
                               cond_at_residue(ctx, c, number_small(ctx, at[0]))};
        bool same = cond_holds(cond_not(ctx, c), values + 1, values[0]) != truth;
        for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
            same &= forms[i] && cond_holds(forms[i], values + 1, values[0]) == truth;
        CU_ASSERT(same || text_equals(text_string(&printed), text_string(&source)));
        CU_ASSERT(same);
        text_free(&source);
        text_free(&printed);
    }
    numbers_free(values, 3);
    context_free(ctx);
}

/* Each level names the one below twice, so a walk of every path would never end. */
static void shared_conditions_are_evaluated_once(void) {
    context *ctx = context_new();
    const term *x = term_variable(ctx, 0);
    const cond *c = cond_compare(ctx, x, REL_EQ, term_small(ctx, 7));
    for (long level = 10; level < 210; level += 2) {
        const cond *left = cond_compare(ctx, x, REL_NE, term_small(ctx, level));
        const cond *right = cond_compare(ctx, x, REL_NE, term_small(ctx, level + 1));
        c = cond_or(ctx, cond_and(ctx, c, left), cond_and(ctx, c, right));
    }
    mpz_t *value = numbers_new(1);
    for (unsigned long v = 6; v < 12; v++) {
        mpz_set_ui(value[0], v);
        CU_ASSERT(cond_holds(c, value, NULL) == (v == 7));
        CU_ASSERT(cond_holds(cond_not(ctx, c), value, NULL) == (v != 7));
    }
    numbers_free(value, 1);
    context_free(ctx);
}

static void expect(const char *source, place where, const char *wanted) {
    context *ctx = context_new();
    const cond *c = parse_cond(ctx, &names, source, where);
    text out = {0};
    if (c)
        print_cond(&out, &names, c);
    CU_ASSERT(c ? text_equals(text_string(&out), wanted)
                : text_mentions(text_string(&ctx->message), wanted));
    text_free(&out);
    context_free(ctx);
}

static void conditions_are_printed_plainly(void) {
    expect("x > c", NOWHERE, "c < x");
    expect("größe - x ≥ 1 & 2*x ≥ 3", NOWHERE, "x >= 2 and größe > x");
    expect("(x - 4) % 3 == 0", NOWHERE, "x % 3 == 1");
    expect("!(x % 2 == 0)", NOWHERE, "x % 2 == 1");
    expect("x > 13 || x < 12", NOWHERE, "x <= 11 or x >= 14");
    expect("c == 123456789012345678901234567890", NOWHERE, "c == 123456789012345678901234567890");
}

static void errors_say_where_and_what(void) {
    place file = {"f", 3, 10};
    expect("größe < y", file, "f:3:18: unknown parameter 'y'");
    expect("c * x > 1", file, "f:3:12: this term is not linear");
    expect("c % 0 == 1", file, "must be positive");
    expect("0 < c < x", file, "do not chain");
    expect("c + 1", file, "a condition is needed");
    expect("c < 1.5", file, "whole");
    expect("(c < 1", file, "add ')'");
    expect("c < 2 x", (place){"f", 3, 0}, "f:3: in \"c < 2 x\", at character 7");
}

static void repeated(const char *start, const char *middle, int times, const char *wanted) {
    text source = {0};
    text_add(&source, start);
    while (times--)
        text_add(&source, middle);
    text_add(&source, " > 0");
    expect(text_string(&source), NOWHERE, wanted);
    text_free(&source);
}

static void limits_are_refused(void) {
    repeated("", "(", LIMIT_NESTING + 1, "nested more than");
    repeated("", "9", LIMIT_DIGITS + 1, "digits");
    repeated("c", "*2/3", LIMIT_DIVISIONS + 1, "nested more than");
    repeated("", "- - ", 100000, "expected a number");
}

CU_TestInfo tests[] = {TEST(normal_forms_keep_the_meaning),
                       TEST(shared_conditions_are_evaluated_once),
                       TEST(conditions_are_printed_plainly),
                       TEST(errors_say_where_and_what),
                       TEST(limits_are_refused),
                       CU_TEST_INFO_NULL};
