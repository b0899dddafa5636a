/* Formulas of freeze LTL and MTL, as written. doc/reference/formulas.md has the grammar. */
#ifndef OCAP_LOGIC_FORMULA_H
#define OCAP_LOGIC_FORMULA_H

#include "arith/expr/syntax.h"
#include "base/limits.h"
#include "base/table.h"
#include "logic/columns.h"

#define LIMIT_PRIMES 100

typedef enum formula_kind {
    FORMULA_FALSE,
    FORMULA_TRUE,
    FORMULA_PROPOSITION,
    FORMULA_COMPARISON,
    /* One operand. */
    FORMULA_NOT,
    FORMULA_FREEZE,
    FORMULA_NEXT,
    FORMULA_EVENTUALLY,
    FORMULA_ALWAYS,
    FORMULA_PREVIOUS,
    FORMULA_WEAK_PREVIOUS,
    FORMULA_ONCE,
    FORMULA_HISTORICALLY,
    FORMULA_ALL_PATHS,
    FORMULA_SOME_PATH,
    /* Two or more. */
    FORMULA_AND,
    FORMULA_OR,
    /* Two. */
    FORMULA_IMPLIES,
    FORMULA_IFF,
    FORMULA_UNTIL,
    FORMULA_RELEASE,
    FORMULA_WEAK_UNTIL, /* never has intervals */
    FORMULA_SINCE,
    FORMULA_TRIGGER
} formula_kind;

static inline bool kind_is_past(formula_kind kind) {
    return (kind >= FORMULA_PREVIOUS && kind <= FORMULA_HISTORICALLY) || kind >= FORMULA_SINCE;
}

static inline bool kind_is_future(formula_kind kind) {
    return (kind >= FORMULA_NEXT && kind <= FORMULA_ALWAYS) ||
           (kind >= FORMULA_UNTIL && kind <= FORMULA_WEAK_UNTIL);
}

/* These are the negation of a temporal node, on negated operands. */
static inline bool kind_is_dual(formula_kind kind) {
    return kind == FORMULA_ALWAYS || kind == FORMULA_RELEASE || kind == FORMULA_WEAK_PREVIOUS ||
           kind == FORMULA_HISTORICALLY || kind == FORMULA_TRIGGER;
}

static inline bool kind_is_path_quantifier(formula_kind kind) {
    return kind == FORMULA_ALL_PATHS || kind == FORMULA_SOME_PATH;
}

/* The bytes from `start` up to `end` of the source. */
typedef struct span {
    size_t start, end;
} span;

/* Never empty. A NULL end is infinite. */
typedef struct interval {
    mpq_srcptr low, high;
    bool low_open, high_open;
} interval;

/* The least or the greatest whole number of units of 10^-places in it. False if that end is
 * infinite. */
bool interval_end(mpz_ptr end, interval bounds, bool upper, unsigned places);

typedef struct subformula {
    formula_kind kind;
    uint32_t id; /* its index in `nodes` */
    uint32_t count;
    const struct subformula *const *operands;
    span whole; /* without enclosing parentheses */
    span head;  /* the (first) operator, with its intervals or register; an atom whole */

    uint32_t proposition; /* its number in `propositions` */
    comparison test;      /* over COUNTER, parameters and the registers of enclosing freezes */

    /* On logs: what each variable of the test stands for, if any is a column or a text; or the
     * column that a freeze stores. */
    test_operand *reads;
    uint32_t read_count;
    bool has_date, has_clock; /* among the test's constants */

    /* A freeze. Its variable is `parameters` plus the number of freezes around it, so freezes
     * side by side share a variable, and an inner one never overwrites an outer one. */
    variable frozen;
    const char *name;

    /* A temporal operator: the later value minus the earlier one lies in one of these. They
     * ascend and do not overlap. None means no bound, as does [-inf,inf] in the source. */
    const interval *intervals;
    uint32_t interval_count;
} subformula;

/* Is the operand under a negation, or a premise? */
static inline bool operand_is_negated(const subformula *node, uint32_t i) {
    return node->kind == FORMULA_NOT || (node->kind == FORMULA_IMPLIES && i == 0);
}

/* A tree, at most LIMIT_NESTING deep. Its terms belong to the context. */
typedef struct formula {
    const char *source;
    place where;
    const subformula *root;
    VECTOR(const subformula *) nodes; /* operands come before their operator */
    table propositions;               /* the names, in order of first use */
    VECTOR(span) first_uses;          /* of each proposition */
    size_t parameters;
    size_t registers; /* the deepest nesting of freezes */
    VECTOR(formula_column) columns;
    table texts;
    span date, clock; /* while parsing: a date and a time of day in the test; empty if none */
    span unit;        /* the first number with a unit of time; empty if none */
    arena storage;
} formula;

/* `names` gives the counter and the parameters; `where` is the place of the first character, such
 * as {"formula", 1, 1}. Copies the source and the file's name. NULL after fail(). */
formula *formula_parse(context *ctx, const scope *names, const char *source, place where);
/* What a model with variables adds to formulas. */
typedef struct model_atoms {
    /* The length of the condition that starts here and names no register, or 0. Its text becomes
     * the name of a proposition. */
    size_t (*length)(void *data, const char *at, const char *const *registers, size_t count);
    /* For the other comparisons: the value of the model's constant of this name, or NULL. */
    const term *(*constant)(void *data, const char *name, size_t length);
    void *data;
} model_atoms;

/* As formula_parse(); `atoms` may be NULL. */
formula *formula_parse_with(context *ctx, const scope *names, const char *source, place where,
                            const model_atoms *atoms);
/* For a word: the value is c, constants may be decimals, durations, dates and times of day, and
 * other names in comparisons are columns. */
formula *formula_parse_for_word(context *ctx, const char *source, place where);
/* For satisfiability: time is c, constants may be decimals, and the parameters are variables, which
 * take primes. */
formula *formula_parse_specification(context *ctx, const char *const *variables, size_t count,
                                     const char *source, place where);
void formula_free(formula *f);

/* The variable of terms that stands for x with that many primes. */
static inline variable formula_primed(const formula *f, size_t x, unsigned primes) {
    return (variable)(primes ? (size_t)2 * LIMIT_NESTING + primes * f->parameters + x : x);
}
/* The converse. False for COUNTER and for registers. */
bool formula_unprimed(const formula *f, variable v, uint32_t *x, unsigned *primes);

/* The leftmost part of a kind that is `wanted`, or NULL. */
const subformula *formula_find(const formula *f, bool (*wanted)(formula_kind));
/* Fails at the part with "'OPERATOR' " and the complaint. */
bool formula_refuse(context *ctx, const formula *f, const subformula *node, const char *complaint);

place formula_place(const formula *f, span at);
/* Appends "column 5" or, in a formula of several lines, "line 2, column 5". */
void formula_locate(text *out, const formula *f, span at);
/* Appends that part of the source on one line, shortened if it is long. */
void formula_quote(text *out, const formula *f, span at);

static inline const char *formula_proposition(const formula *f, uint32_t index) {
    return table_key(&f->propositions, index);
}

#endif
