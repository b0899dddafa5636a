/* An allowance of work, for methods that may not end. It counts operations, not time, so that
 * answers do not depend on the machine. A unit is roughly one operation on a few words. */
#ifndef OCAP_ARITH_EFFORT_H
#define OCAP_ARITH_EFFORT_H

#include "base/context.h"

typedef struct effort {
    context *ctx;
    uint64_t left;
} effort;

/* False once the allowance is used up, which records nothing, or the context has stopped. */
static inline bool effort_spend(effort *e, uint64_t units) {
    e->left = e->left > units ? e->left - units : 0;
    return e->left > 0 && !stopped(e->ctx);
}

static inline bool effort_remains(effort *e) { return effort_spend(e, 0); }

/* Sets half of the allowance aside for one task. The caller adds back what that leaves. */
static inline effort effort_lend(effort *e) {
    effort share = {e->ctx, e->left / 2};
    e->left -= share.left;
    return share;
}

#endif
