#include "sat/question.h"

#include <string.h>

static bool read_sides(context *ctx, const formula *f, const subformula *node, order_side *sides) {
    const term *t = node->test.difference;
    if (node->test.divides)
        return formula_refuse(ctx, f, node,
                              "divides, but variables can only be compared; write a fraction as "
                              "0.5, or as in 3 * x < 1");
    for (uint32_t i = 0; i < t->count; i++) {
        order_side side;
        if (!formula_unprimed(f, t->parts[i].variable, &side.variable, &side.primes))
            return formula_refuse(ctx, f, node,
                                  "speaks of time, which cannot be mixed with variables");
        if (i < 2)
            sides[i] = side;
    }
    if (t->count < 2)
        return true;
    if (t->count > 2 || mpz_cmpabs(t->parts[0].factor, t->parts[1].factor) != 0 ||
        mpz_sgn(t->parts[0].factor) == mpz_sgn(t->parts[1].factor))
        return formula_refuse(ctx, f, node,
                              "has a sum or a multiple of variables, which makes satisfiability "
                              "undecidable; compare two variables, or one with a constant");
    return !mpz_sgn(t->constant) ||
           formula_refuse(
               ctx, f, node,
               "adds a constant to a variable, which can count, and so makes satisfiability "
               "undecidable; compare two variables, or one with a constant");
}

bool order_test_read(context *ctx, const sat_question *q, const subformula *node,
                     order_test *test) {
    const term *t = node->test.difference;
    order_side sides[2] = {{NONE, 0}, {NONE, 0}};
    if (!read_sides(ctx, q->formula, node, sides))
        return false;
    test->left = sides[0];
    test->right = sides[1];
    mpq_set_ui(test->constant, 0, 1);
    if (!t->count) {
        test->rel = relation_holds(node->test.rel, mpz_sgn(t->constant)) ? REL_EQ : REL_NE;
        return true;
    }
    test->rel =
        mpz_sgn(t->parts[0].factor) > 0 ? node->test.rel : relation_mirrored(node->test.rel);
    mpz_neg(mpq_numref(test->constant), t->constant);
    mpz_set(mpq_denref(test->constant), t->parts[0].factor);
    mpq_canonicalize(test->constant);
    return t->count == 1 ||
           (q->domains[sides[0].variable] == DOMAIN_REAL) ==
               (q->domains[sides[1].variable] == DOMAIN_REAL) ||
           formula_refuse(ctx, q->formula, node,
                          "compares an integer with a real; declare both in one domain");
}

/* Drops runs of conjuncts, which halve where they turn out to be needed and double where not. */
size_t sat_find_core(sat_question q, sat_decider *decide, conjunct *list) {
    conjunct *trial = mem_alloc(q.count, sizeof *trial);
    size_t count = q.count, needed = 0, stride = (count + 1) / 2;
    q.conjuncts = trial;
    while (needed < count && count > 1 && !stopped(q.ctx)) {
        stride = stride < count - needed ? stride : count - needed;
        q.count = count - stride;
        memcpy(trial, list, needed * sizeof *list);
        memcpy(trial + needed, list + needed + stride, (q.count - needed) * sizeof *list);
        if (decide(&q, NULL) == ANSWER_NO) {
            count = q.count;
            memcpy(list, trial, count * sizeof *list);
            stride *= 2;
        } else if (stride == 1) {
            needed++;
        } else {
            stride /= 2;
        }
    }
    free(trial);
    return count;
}
