/* Random assumptions of the kinds that both engines take. */
#ifndef OCAP_TESTS_ASSUMPTIONS_H
#define OCAP_TESTS_ASSUMPTIONS_H

#include "arith/cond.h"
#include "harness.h"

const cond *random_assumption(context *ctx, rng *r, int parameters);

#endif
