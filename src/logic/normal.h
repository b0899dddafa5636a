/* Plain LTL in negation normal form, over propositions and tests. Formulas are shared, and
 * simplified as they are built. */
#ifndef OCAP_LOGIC_NORMAL_H
#define OCAP_LOGIC_NORMAL_H

#include "logic/flat/guards.h"
#include "logic/formula.h"

typedef enum ltl_kind {
    LTL_FALSE,
    LTL_TRUE,
    LTL_LITERAL,
    LTL_TEST,
    LTL_AND,
    LTL_OR,
    LTL_NEXT,
    LTL_UNTIL,
    LTL_RELEASE
} ltl_kind;

typedef struct ltl {
    uint32_t id; /* dense; a negative literal's follows the positive one's */
    ltl_kind kind;
    uint32_t atom;    /* a literal's proposition; the freeze that a test stands for, or NONE */
    bool negative;    /* a negated literal; a weak X, which holds at a finite run's end */
    bool eventual;    /* it equals F of itself */
    bool universal;   /* it equals G of itself */
    const cond *test; /* for LTL_TEST */
    uint32_t count;
    const struct ltl *const *operands;
} ltl;

typedef VECTOR(const ltl *) ltls;

/* Set `guards.ctx` and `finite`, and zero the rest. */
typedef struct ltl_pool {
    guards guards;
    bool finite; /* the formulas speak of finite runs */
    bool has_tests;
    unsigned joining, joins_left; /* the depth, and the allowance, of nested simplification */
    ltls formulas;
    table keys;
    arena storage;
} ltl_pool;

void ltl_pool_free(ltl_pool *p);

const ltl *ltl_truth(ltl_pool *p, bool value);
const ltl *ltl_literal(ltl_pool *p, uint32_t proposition, bool negative);
const ltl *ltl_test(ltl_pool *p, const cond *test, uint32_t freeze);
/* `kind` is LTL_AND or LTL_OR. */
const ltl *ltl_junction(ltl_pool *p, ltl_kind kind, const ltl *const *operands, size_t count);
const ltl *ltl_pair(ltl_pool *p, ltl_kind kind, const ltl *a, const ltl *b);
const ltl *ltl_next(ltl_pool *p, const ltl *a, bool weak);
/* `kind` is LTL_UNTIL or LTL_RELEASE. A NULL `a` makes F b or G b. */
const ltl *ltl_temporal(ltl_pool *p, ltl_kind kind, const ltl *a, const ltl *b);

/* Negation normal form is pushed through the connectives here, and through all else by `lower`. */
typedef struct ltl_lowering {
    ltl_pool *pool;
    const ltl *(*lower)(void *data, const subformula *node, bool negated);
    void *data;
    ltl_kind iff; /* the outer junction of <->: LTL_OR for cases, LTL_AND for clauses */
} ltl_lowering;

/* NULL unless the part is a truth or a Boolean connective. */
const ltl *ltl_of_connective(ltl_lowering l, const subformula *node, bool negated);

static inline ltl_kind and_unless(bool negated) { return negated ? LTL_OR : LTL_AND; }

/* F a or G a, as `kind` says. */
static inline bool ltl_is_unary(const ltl *f, ltl_kind kind) {
    return f->kind == kind && f->operands[0]->kind == (kind == LTL_UNTIL ? LTL_TRUE : LTL_FALSE);
}

/* The operands of a conjunction, nothing of true, and else the formula alone. */
static inline size_t conjunct_count(const ltl *f) {
    return f->kind == LTL_AND ? f->count : f->kind != LTL_TRUE;
}
static inline const ltl *conjunct_at(const ltl *f, size_t i) {
    return f->kind == LTL_AND ? f->operands[i] : f;
}

/* implication.c. Both are sound and incomplete, and take bounded time. */
bool ltl_implies(ltl_pool *p, const ltl *a, const ltl *b);
/* Does each way to meet `a` at a position include a way to meet `b` there? Only then may a
 * tableau forget `b`: G X F p implies F p, but never makes it come true. */
bool ltl_covers(ltl_pool *p, const ltl *a, const ltl *b);

#endif
