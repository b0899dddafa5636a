/* The one logic into which formulas, terminologies and automata are read: CTL* with roles, and with
 * comparisons of values.
 *
 * Its models are trees, so a node has one past. A comparison therefore looks back instead of ahead,
 * which makes it a state formula: x < x' is written X (x one step ago < x). */
#ifndef OCAP_SAT_TREES_PROBLEM_H
#define OCAP_SAT_TREES_PROBLEM_H

#include "sat/question.h"

/* The most steps that a comparison may look back. */
#define LIMIT_TREE_AGE 31

/* Twice the number of a node, plus one for its negation. */
typedef uint32_t tree_ref;

enum { TREE_TOP = 0, TREE_BOTTOM = 1 };

typedef enum tree_kind {
    TREE_TRUE,
    TREE_PROPOSITION, /* number `first` */
    TREE_LESS,        /* the value `first` is below the value `second` */
    TREE_AND,
    TREE_SOME,   /* a child along the role `first` satisfies the operand */
    TREE_EXISTS, /* a path satisfies the operand */
    TREE_NEXT,
    TREE_UNTIL
} tree_kind;

typedef struct tree_node {
    uint32_t kind, is_path; /* it speaks of a path, and not only of its first state */
    uint32_t first, second, count;
    tree_ref operands[];
} tree_node;

/* A variable some steps ago, or a constant. */
typedef uint32_t tree_value;

#define TREE_CONSTANT 0x80000000U

static inline tree_value tree_value_of(uint32_t v, uint32_t age) {
    return v * (LIMIT_TREE_AGE + 1) + age;
}
static inline uint32_t value_variable(tree_value v) { return v / (LIMIT_TREE_AGE + 1); }
static inline uint32_t value_age(tree_value v) { return v % (LIMIT_TREE_AGE + 1); }

/* Two propositions, by number: one to hold infinitely often, and one only finitely often. */
typedef struct rabin_pair {
    uint32_t often, rarely;
} rabin_pair;

/* Is there a tree whose root satisfies `goal`, and all of whose nodes satisfy the axioms? */
typedef struct tree_problem {
    context *ctx;
    tree_ref goal;
    indices axioms;
    bool total; /* every node has a child, as it must if there are path formulas */
    /* If there are any, each branch must meet one. What a node is asked by its parent must settle
     * their propositions. */
    VECTOR(rabin_pair) pairs;
    table nodes;
    table propositions, roles, variables; /* their names */
    VECTOR(bool) functional;              /* by role: a node has at most one such child */
    VECTOR(bool) integer;                 /* by variable */
    table numerals;                       /* the constants, written out */
    VECTOR(mpq_srcptr) constants;
    arena storage;
} tree_problem;

tree_problem *tree_problem_new(context *ctx);
void tree_problem_free(tree_problem *p);

static inline const tree_node *tree_at(const tree_problem *p, tree_ref f) {
    return table_key(&p->nodes, f / 2);
}
static inline bool tree_is_path(const tree_problem *p, tree_ref f) {
    return tree_at(p, f)->is_path;
}

/* These declare a name at its first use. */
tree_ref tree_proposition(tree_problem *p, const char *name, size_t length);
uint32_t tree_role(tree_problem *p, const char *name, size_t length);
uint32_t tree_variable(tree_problem *p, const char *name, size_t length, value_domain domain);
tree_value tree_constant(tree_problem *p, mpq_srcptr number);

/* The two are not an integer variable and a real one. */
tree_ref tree_compare(tree_problem *p, tree_value left, relation rel, tree_value right);
/* The conjunction or, if `any`, the disjunction. It empties and frees the list. */
tree_ref tree_junction(tree_problem *p, bool any, indices *list);
tree_ref tree_and(tree_problem *p, tree_ref a, tree_ref b);
static inline tree_ref tree_or(tree_problem *p, tree_ref a, tree_ref b) {
    return tree_and(p, a ^ 1, b ^ 1) ^ 1;
}
tree_ref tree_some(tree_problem *p, uint32_t role, tree_ref f);
tree_ref tree_exists(tree_problem *p, tree_ref path);
tree_ref tree_next(tree_problem *p, tree_ref f);
tree_ref tree_until(tree_problem *p, tree_ref a, tree_ref b);
static inline tree_ref tree_always(tree_problem *p, tree_ref f) {
    return tree_until(p, TREE_TOP, f ^ 1) ^ 1;
}

/* Adds a state formula to the goal. Its conjuncts of the form AG f become axioms. */
void tree_require(tree_problem *p, tree_ref f);

/* A copy that keeps only the comparisons among these two integers, which may be one, and
 * constants. Each other becomes a proposition, so the copy has a model if the problem has. */
tree_problem *tree_problem_restrict(const tree_problem *p, uint32_t x, uint32_t y);

#endif
