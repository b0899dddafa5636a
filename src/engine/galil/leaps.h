/* An update by more than 1 passes a chain of states with one step each. The other states are
 * *junctions*. Searches leap from junction to junction. */
#ifndef OCAP_ENGINE_GALIL_LEAPS_H
#define OCAP_ENGINE_GALIL_LEAPS_H

#include "model/unary.h"

/* Where a state, or a step, leads without a choice. A junction stays where it is. */
typedef struct leap {
    uint32_t end;
    int32_t change; /* of the counter */
    uint32_t place; /* of the first state on the way, in `inner` */
} leap;

typedef struct leap_table {
    leap *from;    /* by state */
    indices inner; /* each chain's states, in the order in which runs pass them */
} leap_table;

/* At most one rising and one falling chain end in each junction. */
leap_table leap_table_of(const unary *u);
void leap_table_free(leap_table *c);

static inline bool in_chain(const leap_table *c, uint32_t q) { return c->from[q].change != 0; }

/* The step, and the chain that goes on from it in the same direction. */
static inline leap leap_of_step(const leap_table *c, const step *s) {
    leap rest = c->from[s->to];
    return rest.change * s->delta > 0 ? (leap){rest.end, rest.change + s->delta, rest.place}
                                      : (leap){s->to, s->delta, NONE};
}

/* The state `count` steps after the start of a step's leap, and before its end. */
static inline uint32_t leap_passes(const leap_table *c, leap l, uint32_t count) {
    return c->inner.at[l.place + count - 1];
}

#endif
