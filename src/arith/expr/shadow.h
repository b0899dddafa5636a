/* Model-based projection: of the cases in Cooper's elimination of a variable, it takes only one
 * that a given point is in. So it needs no solver, and the condition hardly grows. */
#ifndef OCAP_ARITH_EXPR_SHADOW_H
#define OCAP_ARITH_EXPR_SHADOW_H

#include "arith/expr/cond.h"

/* `c` has no counter and holds at the point, which has `count` values. Gives a condition on the
 * first `keep` variables that holds there too, and only where some integers for the others make `c`
 * true. With `remainders`, one term of the form k * (t % m) may stand for m cases. */
const cond *cond_shadow_at(context *ctx, const cond *c, mpz_t *point, size_t keep, size_t count,
                           bool remainders);

#endif
