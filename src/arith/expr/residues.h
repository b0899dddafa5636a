/* Conditions in which the counter stands under / or %. Such a condition has a *period*: among the
 * counter values of one residue modulo that, it is free of those divisions. */
#ifndef OCAP_ARITH_EXPR_RESIDUES_H
#define OCAP_ARITH_EXPR_RESIDUES_H

#include "arith/expr/cond.h"

static inline const term *term_without_counter(context *ctx, const term *t) {
    return term_substitute(ctx, t, &(substitution){term_small(ctx, 0), NULL, 0});
}

/* For an atom with the counter and no period: the term that it compares the counter with. For an
 * equality that is the one value at which it can hold. */
const term *atom_counter_bound(context *ctx, const cond *atom);

mpz_srcptr term_period(context *ctx, const term *t);
/* The sign of the term's change over one period. */
int term_drift(context *ctx, const term *t);
/* Raises `period` to a multiple of the condition's. */
void cond_counter_period(mpz_ptr period, const cond *c);
/* The condition for counter values that are `residue` modulo its period. */
const cond *cond_at_residue(context *ctx, const cond *c, mpz_srcptr residue);

/* A term that is negative exactly where `t` is, without its quotient `p`, whose factor is 1 or -1.
 */
const term *term_clear_quotient(context *ctx, const term *t, const part *p);
/* The same condition, with a shorter period if its quotients allow: c / 5 <= x is c <= 5*x + 4. */
const cond *cond_shorten_period(context *ctx, const cond *c);

/* A condition whose period divides `modulus`, and that is `weaker` than `c`, or else stronger. In
 * the atoms of any other period, each remainder takes its most or its least helpful value. */
const cond *cond_coarsen(context *ctx, const cond *c, unsigned long modulus, bool weaker);

#endif
