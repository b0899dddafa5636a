/* Small exact rationals, for discrete variables. Each operation is false if it would overflow. */
#ifndef OCAP_LANG_FRACTION_H
#define OCAP_LANG_FRACTION_H

#include "base/numbers.h"

#include <stdbool.h>
#include <stdint.h>

/* In lowest terms, with den > 0 and num > INT64_MIN. */
typedef struct fraction {
    int64_t num, den;
} fraction;

static inline fraction fraction_of(int64_t whole) { return (fraction){whole, 1}; }

static inline bool fraction_make(int64_t num, int64_t den, fraction *result) {
    if (num == INT64_MIN || den == INT64_MIN || den == 0)
        return false;
    int64_t common = den == 1 ? 1 : small_gcd(num, den) * (den < 0 ? -1 : 1);
    *result = common == 1 ? (fraction){num, den} : (fraction){num / common, den / common};
    return true;
}

static inline bool fraction_add(fraction a, fraction b, fraction *result) {
    int64_t left, right, num, den;
    return !__builtin_mul_overflow(a.num, b.den, &left) &&
           !__builtin_mul_overflow(b.num, a.den, &right) &&
           !__builtin_add_overflow(left, right, &num) &&
           !__builtin_mul_overflow(a.den, b.den, &den) && fraction_make(num, den, result);
}

static inline bool fraction_subtract(fraction a, fraction b, fraction *result) {
    return fraction_add(a, (fraction){-b.num, b.den}, result);
}

static inline bool fraction_multiply(fraction a, fraction b, fraction *result) {
    int64_t num, den;
    return !__builtin_mul_overflow(a.num, b.num, &num) &&
           !__builtin_mul_overflow(a.den, b.den, &den) && fraction_make(num, den, result);
}

static inline bool fraction_divide(fraction a, fraction b, fraction *result) {
    return fraction_multiply(a, (fraction){b.den, b.num}, result);
}

#endif
