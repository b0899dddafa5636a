#include "sat/trees/read/branching.h"

#include <string.h>

static tree_value value_of(order_side side, unsigned steps) {
    return tree_value_of(side.variable, steps - side.primes);
}

/* It is tested at the last of the nodes that it mentions. */
static tree_ref read_comparison(tree_problem *p, const sat_question *q, const subformula *piece,
                                bool guard) {
    order_test test;
    mpq_init(test.constant);
    tree_ref f = TREE_BOTTOM;
    bool read = order_test_read(p->ctx, q, piece, &test);
    unsigned steps = !read                                  ? 0
                     : test.left.primes > test.right.primes ? test.left.primes
                                                            : test.right.primes;
    if (steps > (guard ? 1 : LIMIT_TREE_AGE)) {
        fail(p->ctx, formula_place(q->formula, piece->whole),
             "a variable has at most %d prime%s here", guard ? 1 : LIMIT_TREE_AGE,
             guard ? "" : "s");
    } else if (read && test.left.variable == NONE) {
        f = test.rel == REL_EQ ? TREE_TOP : TREE_BOTTOM;
    } else if (read) {
        tree_value left = value_of(test.left, guard ? 1 : steps);
        f = tree_compare(p, left, test.rel,
                         test.right.variable == NONE ? tree_constant(p, test.constant)
                                                     : value_of(test.right, guard ? 1 : steps));
        while (!guard && steps--)
            f = tree_next(p, f);
    }
    mpq_clear(test.constant);
    return f;
}

static tree_ref combine(tree_problem *p, formula_kind kind, tree_ref a, tree_ref b) {
    switch (kind) {
    case FORMULA_NOT:
        return a ^ 1;
    case FORMULA_NEXT:
        return tree_next(p, a);
    case FORMULA_EVENTUALLY:
        return tree_until(p, TREE_TOP, a);
    case FORMULA_ALWAYS:
        return tree_always(p, a);
    case FORMULA_SOME_PATH:
        return tree_exists(p, a);
    case FORMULA_ALL_PATHS:
        return tree_exists(p, a ^ 1) ^ 1;
    case FORMULA_IMPLIES:
        return tree_or(p, a ^ 1, b);
    case FORMULA_IFF: {
        tree_ref forth = tree_or(p, a ^ 1, b);
        return tree_and(p, forth, tree_or(p, a, b ^ 1));
    }
    case FORMULA_UNTIL:
        return tree_until(p, a, b);
    case FORMULA_RELEASE:
        return tree_until(p, a ^ 1, b ^ 1) ^ 1;
    case FORMULA_WEAK_UNTIL:
        return tree_until(p, b ^ 1, tree_or(p, a, b) ^ 1) ^ 1;
    default:
        return kind == FORMULA_TRUE ? TREE_TOP : TREE_BOTTOM;
    }
}

static bool is_allowed(tree_problem *p, const sat_question *q, const subformula *piece,
                       bool guard) {
    formula_kind kind = piece->kind;
    const char *complaint = NULL;
    if (guard && (kind == FORMULA_PROPOSITION || kind == FORMULA_FREEZE || kind_is_past(kind) ||
                  kind_is_future(kind) || kind_is_path_quantifier(kind)))
        complaint = "has no place in a guard, which only compares variables";
    else if (kind_is_past(kind))
        complaint = "looks into the past, which is not supported together with A and E";
    else if (kind == FORMULA_FREEZE || piece->interval_count)
        complaint = "speaks of time, which is not supported together with A and E";
    return !complaint || formula_refuse(p->ctx, q->formula, piece, complaint);
}

tree_ref tree_of_formula(tree_problem *p, const sat_question *q, const subformula *piece,
                         bool guard) {
    if (stopped(p->ctx) || !is_allowed(p, q, piece, guard))
        return TREE_BOTTOM;
    if (piece->kind == FORMULA_COMPARISON)
        return read_comparison(p, q, piece, guard);
    if (piece->kind == FORMULA_PROPOSITION) {
        const char *name = formula_proposition(q->formula, piece->proposition);
        return tree_proposition(p, name, strlen(name));
    }
    indices operands = {0};
    for (uint32_t i = 0; i < piece->count; i++) {
        tree_ref operand = tree_of_formula(p, q, piece->operands[i], guard);
        vector_push(&operands, operand);
    }
    if (piece->kind == FORMULA_AND || piece->kind == FORMULA_OR)
        return tree_junction(p, piece->kind == FORMULA_OR, &operands);
    tree_ref f = combine(p, piece->kind, operands.count ? operands.at[0] : TREE_TOP,
                         operands.count ? vector_last(&operands) : TREE_TOP);
    vector_free(&operands);
    return f;
}

/* A part that speaks of a path, and lies under no quantifier; or NULL. */
static const subformula *unquantified(tree_problem *p, const sat_question *q,
                                      const subformula *piece) {
    if (kind_is_future(piece->kind))
        return piece;
    if (piece->kind == FORMULA_COMPARISON)
        return tree_is_path(p, read_comparison(p, q, piece, false)) ? piece : NULL;
    const subformula *found = NULL;
    if (!kind_is_path_quantifier(piece->kind))
        for (uint32_t i = 0; !found && i < piece->count; i++)
            found = unquantified(p, q, piece->operands[i]);
    return found;
}

answer trees_decide(const sat_question *q, sat_evidence *model) {
    tree_problem *p = tree_problem_new(q->ctx);
    p->total = true;
    if (q->finite)
        fail(q->ctx, (place){"--finite", 0, 0}, "the paths of A and E are infinite; leave it out");
    for (size_t x = 0; x < q->formula->parameters; x++)
        tree_variable(p, q->names[x], strlen(q->names[x]), q->domains[x]);
    indices parts = {0};
    for (size_t i = 0; i < q->count && !stopped(q->ctx); i++) {
        tree_ref piece = tree_of_formula(p, q, q->conjuncts[i].part, false);
        const subformula *loose = unquantified(p, q, q->conjuncts[i].part);
        if (loose)
            formula_refuse(q->ctx, q->formula, loose,
                           "speaks of a path, but of which? Put it under A or E");
        vector_push(&parts, piece ^ q->conjuncts[i].negated);
    }
    tree_require(p, tree_junction(p, false, &parts));
    return tree_problem_decide(p, model);
}
