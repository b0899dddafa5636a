/* Where the context keeps its shared numbers, terms and conditions. */
#ifndef OCAP_ARITH_EXPR_POOL_H
#define OCAP_ARITH_EXPR_POOL_H

#include "arith/expr/cond.h"
#include "base/table.h"

enum { SMALL_NUMBERS = 512 };

typedef struct pool {
    arena storage;
    table number_keys, term_keys, cond_keys;
    VECTOR(mpz_srcptr) numbers;
    VECTOR(const term *) terms;
    conds conditions, negations; /* by id; a negation is NULL until it is asked for */
    mpz_srcptr small[2 * SMALL_NUMBERS + 1];
    VECTOR(uint64_t) key;
} pool;

pool *pool_of(context *ctx);

/* The shared copies of expressions that are already in normal form. */
const term *pool_term(context *ctx, const part *parts, size_t count, mpz_srcptr constant);
const cond *pool_cond(context *ctx, cond_kind kind, const term *t, const cond *const *operands,
                      size_t count);

#endif
