/* Büchi as reachability.
 *
 * Some run visits a final state for ever exactly if one comes back to a final state with the same
 * counter value, or with a higher one along guards that stay true as the counter climbs. So the
 * automaton gets a parameter for the first value, and for each final state a copy of its
 * component for each kind of loop. Flat automata stay flat. */
#ifndef OCAP_ENGINE_WIDE_LASSO_H
#define OCAP_ENGINE_WIDE_LASSO_H

#include "engine/wide/derived.h"

/* The loops through the final states among `first` to `last - 1`. They avoid all final states
 * before `first`, whose loops are some other call's. */
derived lasso_automaton(const automaton *a, uint32_t first, uint32_t last);
/* How many transitions that has at most, for all final states. */
uint64_t lasso_size(const automaton *a);
/* Takes a run of the lasso automaton, and gives the stem and loop that it stands for. */
run *lasso_run(const derived *lasso, run *r);

#endif
