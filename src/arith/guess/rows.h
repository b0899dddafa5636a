/* Conditions on a row of a box, where all parameters are fixed but the last. What speaks of one
 * term is tabulated once, and a row is then a shifted piece of that table. */
#ifndef OCAP_ARITH_GUESS_ROWS_H
#define OCAP_ARITH_GUESS_ROWS_H

#include "arith/expr/cond.h"
#include "base/bits.h"
#include "base/effort.h"
#include "base/table.h"
#include "base/tuning.h"

typedef struct row_tables row_tables;

typedef struct box_row {
    bits word[TUNE_BOX_SIDE / 64];
    uint32_t first, end; /* no other word has a point */
} box_row;

/* The side is a multiple of 64. */
row_tables *row_tables_new(context *ctx, effort *e, size_t parameters, uint32_t side);
void row_tables_free(row_tables *r);

/* The condition's number. NONE if it is too large, or one of its terms is. */
uint32_t row_condition(row_tables *r, const cond *c);
/* The largest number that a term has been compared with. */
int64_t row_largest_bound(const row_tables *r);

/* Moves to the row of these values, which are borrowed, and fills it. */
void row_start(row_tables *r, mpz_t *values, box_row *points);
/* Keeps the points at which the condition holds. */
void row_keep(row_tables *r, uint32_t condition, box_row *points);

#endif
