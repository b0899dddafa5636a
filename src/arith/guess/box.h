/* Lists the points of a box 0 <= x, y, z < side, a machine word at a time. Where bounds and
 * congruences are many and small, a solver would refute those points nearly one by one. */
#ifndef OCAP_ARITH_GUESS_BOX_H
#define OCAP_ARITH_GUESS_BOX_H

#include "arith/expr/cond.h"
#include "base/effort.h"

typedef struct box_scan box_scan;

/* For one to TUNE_BOX_PARAMETERS parameters. */
box_scan *box_new(context *ctx, effort *e, size_t parameters);
void box_free(box_scan *b);

/* A condition for all searches from now on. */
void box_add(box_scan *b, const cond *c);

/* Yes, with a point at which these hold too; no, if the box has none. Unknown if the effort is used
 * up, or a condition does not suit. The box grows with the numbers in the conditions. */
answer box_search(box_scan *b, const cond *const *assumed, size_t count, mpz_t *values);
/* The condition that a point lies outside the box of the last search. */
const cond *box_outside(const box_scan *b);

#endif
