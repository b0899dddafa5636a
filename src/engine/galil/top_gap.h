/* The search of the top gap. With no ceiling, a run that has gone round a rising cycle can go on
 * from any number of laps higher. So one entry stands for a whole progression of levels, and for
 * each state and residue only the lowest counts. */
#ifndef OCAP_ENGINE_GALIL_TOP_GAP_H
#define OCAP_ENGINE_GALIL_TOP_GAP_H

#include "engine/galil/leaps.h"
#include "engine/trail.h"

/* The state at `level`, and with a stride also at level + stride, level + 2 stride, ... */
typedef struct foothold {
    uint32_t state, level, stride;
    uint32_t parent; /* for one that enters the gap: FOREIGN and the caller's own number */
    uint32_t step;   /* for the first of a progression: FOREIGN and where its cycle began */
} foothold;

typedef struct rank {
    uint64_t key;
    uint32_t foothold;
} rank;

typedef struct top_gap {
    const unary *u;
    const bits *enabled;
    const bits *confined; /* the states that count, or NULL */
    /* The search leaps along a chain as far as the wall allows, unless it is `stepwise` or a target
     * lies on the way. It stops in the last state, unless it goes `to_junctions`. */
    const leap_table *chains;
    bool stepwise, to_junctions;
    uint32_t watched; /* the end of the chain that has a target; NONE, or FOREIGN for all */
    VECTOR(foothold) footholds;
    VECTOR(rank) heap;
    struct state_notes *notes; /* by state */
    VECTOR(struct stride_link) links;
    /* The lowest foothold of each state, stride and residue: in tables while they stay small. */
    indices tables;
    map lowest, offsets;
    uint64_t next_offset, repeats;
    uint32_t looks;          /* back, of which there is at most one for each foothold */
    indices firsts, at_wall; /* footholds: the first of each state, anywhere and at level 0 */
} top_gap;

void top_gap_init(top_gap *a, const unary *u, const leap_table *leapt);
void top_gap_free(top_gap *a);
void top_gap_restart(top_gap *a);

/* The steps, if any, that must not be leapt over. */
void top_gap_watch(top_gap *a, const bits *targets);
/* Lets a run enter by this step; a->enabled must be set. */
void top_gap_enter(top_gap *a, uint32_t step, uint32_t number);
/* Follows up to `effort` footholds. */
void top_gap_advance(top_gap *a, size_t effort);
static inline bool top_gap_done(const top_gap *a) { return a->heap.count == 0; }

/* Puts the way to a foothold before the trail, at `least_level` or above if it has a stride.
 * Gives the foothold by which that enters the gap, whose step is not put. */
foothold top_gap_retrace(const top_gap *a, uint32_t index, size_t least_level, trail *t);

#endif
