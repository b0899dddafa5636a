/* What the symbolic methods need to know about a guard. */
#ifndef OCAP_ENGINE_WIDE_GUARDS_H
#define OCAP_ENGINE_WIDE_GUARDS_H

#include "arith/expr/residues.h"
#include "model/automaton.h"

/* The operands of a conjunction; any other condition is its own. `*c` must stay in place. */
static inline size_t conjuncts(const cond *const *c, const cond *const **operands) {
    *operands = (*c)->kind == COND_AND ? (*c)->operands : c;
    return (*c)->kind == COND_AND ? (*c)->count : 1;
}

/* `c REL value` */
const cond *guard_compare(context *ctx, relation rel, mpz_srcptr value);
/* The transition's guard, and that the counter stays natural. */
const cond *guard_enabling(context *ctx, const transition *t);
/* When these transitions, none a reset, can be taken in order; and what they add. */
const cond *guard_of_word(const automaton *a, const uint32_t *word, size_t length, mpz_ptr effect);

/* Is it one comparison with the counter outside all quotients and remainders? */
bool guard_is_bound(const cond *guard);
/* Under every valuation, is it true on one interval of counter values, or none? May miss some. */
bool guard_is_convex(const cond *guard);
/* Under every valuation, is it true for at most one counter value? May miss some. */
bool guard_is_exact(const cond *guard);
/* Is it made of lower bounds `c >= constant` and conditions without the counter? */
bool guard_is_floor(const cond *guard);

/* An interval of natural numbers. */
typedef struct range {
    mpz_srcptr low, high; /* the context owns them; `high` is NULL if there is no bound */
} range;

/* An interval outside which the guard is false. */
range guard_range(context *ctx, const cond *guard);
range range_meet(range a, range b);
/* The natural numbers among those of `r` plus `amount`. */
range range_shift(context *ctx, range r, mpz_srcptr amount);
static inline bool range_is_point(range r) { return r.high && mpz_cmp(r.low, r.high) == 0; }
static inline bool range_is_empty(range r) { return r.high && mpz_cmp(r.low, r.high) > 0; }

/* A guard that agrees with this one on all high values, implies it, and stays true when the
 * counter grows by its period. */
const cond *guard_lasting(context *ctx, const cond *guard);

#endif
