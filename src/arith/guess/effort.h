/* A count of work, the same on every machine, for searches that may be abandoned. */
#ifndef OCAP_ARITH_GUESS_EFFORT_H
#define OCAP_ARITH_GUESS_EFFORT_H

#include "base/context.h"

/* One unit is about one look at an atom. */
typedef struct effort {
    uint64_t spent;
    uint64_t limit; /* 0: none */
} effort;

static inline bool effort_over(const effort *e) { return e->limit && e->spent > e->limit; }

/* False once the work has to end. Running out of effort records nothing. */
static inline bool effort_spend(context *ctx, effort *e, uint64_t amount) {
    e->spent += amount;
    return !effort_over(e) && !stopped(ctx);
}

#endif
