/* The validator. It shares no code with the engines. */
#ifndef OCAP_WITNESS_VALIDATE_H
#define OCAP_WITNESS_VALIDATE_H

#include "witness/run.h"

/* Is `r` a run of `a` from an initial state, under values that `assume` allows? With
 * `accepting`, a finite run must also end in a final state, and a loop must visit one.
 * On no, `why` says what is wrong. Unknown follows a recorded stop. */
answer run_validate(const automaton *a, const run *r, bool accepting, text *why);

#endif
