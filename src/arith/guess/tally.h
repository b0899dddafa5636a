/* A count of work, the same on every machine, for searches that may be abandoned. */
#ifndef OCAP_ARITH_GUESS_TALLY_H
#define OCAP_ARITH_GUESS_TALLY_H

#include "base/context.h"

/* One unit is about one look at an atom. */
typedef struct tally {
    uint64_t spent;
    uint64_t limit; /* 0: none */
} tally;

static inline bool tally_over(const tally *e) { return e->limit && e->spent > e->limit; }

/* False once the work has to end. Running out of effort records nothing. */
static inline bool tally_spend(context *ctx, tally *e, uint64_t amount) {
    e->spent += amount;
    return !tally_over(e) && !stopped(ctx);
}

#endif
