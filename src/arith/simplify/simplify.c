#include "arith/valuations.h"

#include "arith/guess/literal.h"

const cond *valuations_simplify(context *ctx, const cond *set) {
    return stopped(ctx) ? NULL : cond_plain(ctx, set);
}
