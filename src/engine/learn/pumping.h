/* Learning from a success, along the run that was found. A few of its cycles may be taken any
 * number of times, so the counter at the end of each is a variable. The run's guards are a
 * condition on those and the parameters, and the cell is its shadow. No order among the tested
 * terms is needed, so `c != x` has no side, and a disjunction mostly stays whole. */
#ifndef OCAP_ENGINE_LEARN_PUMPING_H
#define OCAP_ENGINE_LEARN_PUMPING_H

#include "witness/run.h"

/* Valuations, the run's own among them, that have such a run. NULL if it is too long to write out,
 * or its loop too irregular. The cycles are those that move the counter furthest, or the `latest`.
 */
const cond *cell_by_pumping(const automaton *a, const run *r, bool latest);

#endif
