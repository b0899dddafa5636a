/* Search of single configurations, for automata that reach only a few. */
#ifndef OCAP_ENGINE_WIDE_EXPLICIT_H
#define OCAP_ENGINE_WIDE_EXPLICIT_H

#include "witness/run.h"

#define LIMIT_CONFIGURATIONS 5000000

/* The guards name no parameter. Unknown, with nothing recorded, if there are too many
 * configurations for `units` of effort. */
answer explicit_find(const automaton *a, goal g, uint64_t units, run **found);

#endif
