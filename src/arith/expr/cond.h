/* Conditions over terms, in negation normal form. Shared like terms; see term.h.
 * Variables are any integers here: that parameters are natural is for the solvers to know. */
#ifndef OCAP_ARITH_EXPR_COND_H
#define OCAP_ARITH_EXPR_COND_H

#include "arith/expr/term.h"

typedef enum relation { REL_LT, REL_LE, REL_EQ, REL_NE, REL_GE, REL_GT } relation;

typedef enum cond_kind {
    COND_FALSE,
    COND_TRUE,
    COND_GE, /* term >= 0 */
    COND_EQ, /* term == 0 */
    COND_NE, /* term != 0 */
    COND_AND,
    COND_OR
} cond_kind;

/* An atom's term is not constant and its factors have no common divisor; under COND_EQ and
 * COND_NE the first is positive. A junction has two or more distinct operands, none of its own
 * kind and none constant, ordered by id. */
typedef struct cond {
    uint32_t id; /* dense, in order of creation */
    cond_kind kind;
    const term *term;
    uint32_t count;
    const struct cond *const *operands;
    bool has_counter;
    variable top; /* as in a term */
} cond;

typedef VECTOR(const cond *) conds;

const cond *cond_truth(context *ctx, bool value);
const cond *cond_compare(context *ctx, const term *left, relation rel, const term *right);
/* t % modulus == residue mod modulus */
const cond *cond_congruent(context *ctx, const term *t, mpz_srcptr residue, mpz_srcptr modulus);
const cond *cond_not(context *ctx, const cond *c);
const cond *cond_and(context *ctx, const cond *a, const cond *b);
const cond *cond_or(context *ctx, const cond *a, const cond *b);
/* For more than a few operands use these: a chain of cond_and keeps every prefix. */
const cond *cond_all(context *ctx, const cond *const *operands, size_t count);
const cond *cond_any(context *ctx, const cond *const *operands, size_t count);

static inline bool cond_is_atom(const cond *c) { return c->term != NULL; }
/* Does `sign REL 0` hold? */
bool relation_holds(relation rel, int sign);
/* The relation that holds where this one fails; and the one that holds with the sides swapped. */
static inline relation relation_negated(relation rel) {
    static const relation opposite[] = {[REL_LT] = REL_GE, [REL_LE] = REL_GT, [REL_EQ] = REL_NE,
                                        [REL_NE] = REL_EQ, [REL_GE] = REL_LT, [REL_GT] = REL_LE};
    return opposite[rel];
}
static inline relation relation_mirrored(relation rel) {
    return rel == REL_EQ || rel == REL_NE ? rel : (relation)(REL_GT - rel);
}

/* Is this `inner % modulus == residue`, or the same with !=? Then 0 <= residue < modulus. */
typedef struct congruence {
    const term *inner;
    mpz_srcptr modulus, residue;
} congruence;
bool cond_as_congruence(context *ctx, const cond *atom, congruence *found);

/* Replaces each atom by what `change` gives for it. */
const cond *cond_map(context *ctx, const cond *c, const cond *(*change)(void *, const cond *),
                     void *data);
const cond *cond_substitute(context *ctx, const cond *c, const substitution *s);
static inline const cond *cond_at_counter(context *ctx, const cond *c, const term *counter) {
    return cond_substitute(ctx, c, &(substitution){.counter = counter});
}
/* The same condition in this context, from any other. */
const cond *cond_import(context *ctx, const cond *c);
/* Each in place; what they share is imported once. */
void conds_import(context *ctx, const cond **list, size_t count);
/* The condition that the first `count` parameters have these values. */
const cond *cond_point(context *ctx, mpz_t *values, size_t count);
/* Puts in the values of the first `count` parameters. */
const cond *cond_at(context *ctx, const cond *c, mpz_t *values, size_t count);

bool cond_holds(const cond *c, mpz_t *values, mpz_srcptr counter);
/* Appends the conjuncts of `c` that are not also conjuncts of `known`. */
void cond_conjuncts_beyond(const cond *c, const cond *known, conds *found);
/* Appends the distinct atoms of `c`. */
void cond_atoms(const cond *c, conds *found);
/* Sets `found` to the parameters of `c`, ascending. */
void cond_parameters(const cond *c, indices *found);

#endif
