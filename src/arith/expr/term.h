/* Integer terms: sums of variables, floored quotients and remainders, with constant factors.
 *
 * Terms and conditions are immutable, normalised and shared: the context owns them, and two are
 * the same expression exactly when they are the same pointer. Only one thread may build them. */
#ifndef OCAP_ARITH_EXPR_TERM_H
#define OCAP_ARITH_EXPR_TERM_H

#include "base/context.h"

/* Parameters, then any registers, count from 0. */
typedef int32_t variable;
#define COUNTER ((variable)-1)

typedef struct term term;

typedef enum part_kind { PART_VARIABLE, PART_QUOTIENT, PART_REMAINDER } part_kind;

/* factor * variable, factor * floor(inner / divisor) or factor * (inner mod divisor). */
typedef struct part {
    mpz_srcptr factor; /* never 0 */
    part_kind kind;
    variable variable;
    const term *inner;  /* never constant */
    mpz_srcptr divisor; /* at least 2 */
} part;

struct term {
    uint32_t id; /* dense, in order of creation */
    uint32_t count;
    const part *parts; /* variables first, ascending */
    mpz_srcptr constant;
    bool has_counter;
    variable top; /* one more than the highest parameter in it, 0 if none */
};

/* The context's shared copy of a number: equal numbers are equal pointers. */
mpz_srcptr number_of(context *ctx, mpz_srcptr value);
mpz_srcptr number_small(context *ctx, long value);

const term *term_number(context *ctx, mpz_srcptr value);
const term *term_small(context *ctx, long value);
const term *term_variable(context *ctx, variable v);
const term *term_add(context *ctx, const term *a, const term *b);
const term *term_subtract(context *ctx, const term *a, const term *b);
const term *term_sum(context *ctx, const term *const *terms, size_t count);
const term *term_shift(context *ctx, const term *t, long amount);
const term *term_negate(context *ctx, const term *t);
const term *term_scale(context *ctx, const term *t, mpz_srcptr factor);
/* The divisor is positive. Quotients round down, and remainders are never negative. */
const term *term_quotient(context *ctx, const term *t, mpz_srcptr divisor);
const term *term_remainder(context *ctx, const term *t, mpz_srcptr divisor);
/* The term without its constant. */
const term *term_body(context *ctx, const term *t);
/* One part as a term, without its factor. */
const term *term_of_part(context *ctx, const part *p);

static inline bool term_is_constant(const term *t) { return t->count == 0; }

/* Has it no quotient or remainder? */
static inline bool term_is_linear(const term *t) {
    return !t->count || t->parts[t->count - 1].kind == PART_VARIABLE;
}

/* Simultaneous replacement. A NULL entry, or a parameter past `count`, stays. */
typedef struct substitution {
    const term *counter;
    const term *const *parameters;
    size_t count;
} substitution;

const term *term_substitute(context *ctx, const term *t, const substitution *s);

/* The same term in this context, from any other. */
const term *term_import(context *ctx, const term *t);

/* `values` covers the term's parameters; `counter` may be NULL if the term has none. `result`
 * must be neither. */
void term_value(mpz_ptr result, const term *t, mpz_t *values, mpz_srcptr counter);

/* The same, but far quicker; false unless all the numbers are small. */
bool term_slight_value(int64_t *result, const term *t, mpz_t *values, mpz_srcptr counter);

/* Appends the term's parameters, perhaps with repeats. */
void term_parameters(const term *t, indices *found);

/* Raises `period` to a multiple M such that t(c + M) - t(c) does not depend on any variable. */
void term_counter_period(mpz_ptr period, const term *t);

#endif
