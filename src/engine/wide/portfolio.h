/* The race of the symbolic methods. The automata are trimmed. */
#ifndef OCAP_ENGINE_WIDE_PORTFOLIO_H
#define OCAP_ENGINE_WIDE_PORTFOLIO_H

#include "witness/run.h"

typedef enum technique {
    TECHNIQUE_EXPLICIT,
    TECHNIQUE_FLOWS,
    TECHNIQUE_FORWARD,
    TECHNIQUE_BACKWARD,
    TECHNIQUE_COUNT
} technique;

/* One method, under the automaton's assumption. If no guard names a parameter, the assumption must
 * be true. Unknown, with nothing recorded, if `units` of effort are too few. */
answer technique_find(const automaton *a, goal g, technique t, uint64_t units, run **found);
/* Adds good valuations to `*good` by forward or backward search, and says whether these are all. */
bool technique_set(const automaton *a, goal g, technique t, uint64_t units, const cond **good);

/* How much work to allow. */
typedef enum patience {
    PATIENCE_GLANCE, /* the least; running out of work records nothing */
    PATIENCE_BRIEF,  /* a little */
    PATIENCE_FULL    /* up to the limit on work or, if there is one, the time limit */
} patience;

/* Unknown follows give_up(). */
answer portfolio_find(const automaton *a, goal g, patience p, run **found);
/* As technique_set; false follows give_up(). */
bool portfolio_set(const automaton *a, goal g, patience p, const cond **good);

#endif
