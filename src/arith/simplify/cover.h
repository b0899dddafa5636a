/* Writes a set as a disjunction of large conjunctions, or its complement so. */
#ifndef OCAP_ARITH_SIMPLIFY_COVER_H
#define OCAP_ARITH_SIMPLIFY_COVER_H

#include "arith/simplify/oracle.h"

/* The lightest of three forms of a plain set: a disjunction of conjunctions, a conjunction of
 * clauses, and `hull`, which holds all over the set, with a disjunction. NULL if none of them
 * can be found within `limit` each. */
const cond *lightest_cover(context *ctx, const cond *set, const cond *hull, const topics *known,
                           uint64_t limit);

/* A plain set whose only topic is one parameter, as `hull`, which holds all over it, and endless
 * progressions with one stride. NULL if it has no such form that is easy to find. */
const cond *as_progressions(oracle *o, const cond *set, const cond *hull);

#endif
