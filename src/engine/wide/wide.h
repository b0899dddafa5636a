/* Symbolic methods for updates, and moduli on the counter, that are too large to expand. */
#ifndef OCAP_ENGINE_WIDE_WIDE_H
#define OCAP_ENGINE_WIDE_WIDE_H

#include "witness/run.h"

/* Is there a run that meets the goal, under a valuation that satisfies both the model's
 * assumption and `within`? On yes the caller owns `*found`. Unknown follows give_up(). */
answer wide_find(const automaton *a, goal g, const cond *within, run **found);

/* Exactly the allowed valuations that have such a run, or NULL after give_up(). Even then,
 * `*known` holds only valuations that have one. */
const cond *wide_set(const automaton *a, goal g, const cond **known);

#endif
