/* A gap: the counter values between two neighbouring landmarks, where every guard is constant.
 * It is known by the guards that hold in it, whatever its length. */
#ifndef OCAP_ENGINE_GALIL_GAP_H
#define OCAP_ENGINE_GALIL_GAP_H

#include "engine/galil/cycles.h"
#include "engine/galil/leaps.h"

#include <pthread.h>

/* The side from which a run enters. Levels count from 0, the value next to that wall. */
typedef enum wall { WALL_LOWER, WALL_UPPER } wall;

/* The change of the counter that leads away from the wall. */
static inline int ahead_from(wall from) { return from == WALL_LOWER ? 1 : -1; }

typedef struct gap {
    const unary *u;
    const leap_table *chains; /* that sweeps leap over, or NULL */
    bits *enabled;            /* by guard */
    /* For states with many steps: their targets under -1, 0 and +1, as three bit vectors. */
    bits **rows;
    size_t bytes;
    cycles *cycles;
    pthread_mutex_t lock;
} gap;

gap *gap_new(const unary *u, const leap_table *leapt, const bits *enabled);
void gap_free(gap *g);

/* Found on first use, by any thread. */
const cycles *gap_cycles(gap *g);

/* Does the step keep a run inside the gap, walls apart? */
static inline bool gap_allows(const gap *g, const step *s) {
    return s->delta != STEP_RESET && bits_has(g->enabled, s->guard);
}

/* Where a sweep goes by this step. */
static inline leap gap_leap(const gap *g, const step *s) {
    return g->chains ? leap_of_step(g->chains, s) : (leap){s->to, s->delta, NONE};
}

/* An allowed step whose leap comes to `to` with this change of the counter; there must be one. */
const step *gap_step(const gap *g, uint32_t from, uint32_t to, int change);

#endif
