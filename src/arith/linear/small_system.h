/* Bounds and congruences on a few integer variables, in machine words. Most such systems are
 * settled here, a hundred times faster than by isl. */
#ifndef OCAP_ARITH_LINEAR_SMALL_SYSTEM_H
#define OCAP_ARITH_LINEAR_SMALL_SYSTEM_H

#include "base/effort.h"
#include "base/vector.h"

/* With these no sum leaves 63 bits. */
enum { SMALL_COLUMNS = 9, SMALL_FACTOR = 1 << 15, SMALL_MODULUS = 1 << 20 };
#define SMALL_NUMBER (INT64_C(1) << 40)
#define NO_BOUND INT64_MAX

typedef enum row_kind { ROW_RANGE, ROW_CLASS, ROW_HOLE } row_kind;

/* The sum lies from 0 to `size`; or it is, or is not, a multiple of `size`. */
typedef struct small_row {
    int64_t factor[SMALL_COLUMNS], constant, size;
    row_kind kind;
    int last; /* the last column with a factor */
} small_row;

typedef VECTOR(small_row) small_rows;

small_row small_row_scaled(const small_row *r, int64_t scale);

/* Yes, with a solution in `values`, the earlier columns low; unknown if the search is too long. */
answer small_solve(effort *e, const small_rows *rows, int columns, int64_t *values);

#endif
