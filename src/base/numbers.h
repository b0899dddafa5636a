/* What C and GMP lack for numbers. */
#ifndef OCAP_BASE_NUMBERS_H
#define OCAP_BASE_NUMBERS_H

#include "base/vector.h"

static inline int64_t small_gcd(int64_t a, int64_t b) {
    while (b) {
        int64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a < 0 ? -a : a;
}

/* `b` is positive. */
static inline int64_t floor_quotient(int64_t a, int64_t b) { return a / b - (a % b < 0); }

static inline bool rational_is_whole(mpq_srcptr q) { return mpz_cmp_ui(mpq_denref(q), 1) == 0; }

typedef VECTOR(mpq_srcptr) rational_list;

/* The order of such a list, for sorting and searching. */
static inline int rationals_ascending(const void *a, const void *b) {
    return mpq_cmp(*(const mpq_srcptr *)a, *(const mpq_srcptr *)b);
}

#endif
