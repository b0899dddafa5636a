/* The landmarks of one valuation: 0 and the values of the tested terms, in order.
 * Zone 2i is landmark i, and zone 2i + 1 the gap above it; the top gap is endless. */
#ifndef OCAP_ENGINE_LANDMARKS_H
#define OCAP_ENGINE_LANDMARKS_H

#include "base/graph.h"
#include "model/guardset.h"

enum { ZONE_NEGATIVE = -1 };

/* A guard whose dropped tests count for what they are, throughout one zone. */
typedef struct pin {
    uint32_t zone, guard;
} pin;

typedef struct loose_term {
    uint32_t subject;
    long moved;
} loose_term;

typedef struct landmarks {
    const guardset *guards;
    mpz_t *value;     /* by subject; 1 or 0 for a fact */
    indices by_value; /* the terms */
    /* The caller may change these three, and then calls landmarks_arrange(). */
    bits *kept;      /* by subject; 0 itself is always kept */
    bool generous;   /* do dropped tests and facts count as true? */
    uint32_t *alias; /* by subject: the kept, unmoved term whose value it takes; at first itself */

    /* The terms of long lists, as in `c == x or c == y or ...`, would have too many orders. So when
     * a listed term is dropped, a test on it can still count in the zones that do not hold the
     * term: everywhere with `located`, and otherwise in the guards of the pins that are `pinned`.
     */
    bits *listed; /* by subject */
    bool located;
    VECTOR(pin) pins; /* ascending by zone */
    bits *pinned;

    /* Kept terms with slack, whose values are moved that way. Conditions name the i-th by the
     * variable `first_loose` + i. */
    VECTOR(loose_term) loose;
    variable first_loose;

    indices landmarks; /* an unmoved term for each */
    int32_t *zone;     /* by term */
    mpz_t *length;     /* by gap */
    VECTOR(bits *) enabled;
    bits *known;   /* by zone: is `enabled` up to date? */
    graph by_zone; /* leads to guards; made on demand */
} landmarks;

landmarks *landmarks_new(const guardset *tests);
void landmarks_free(landmarks *l);

/* Arranges all subjects, under these parameter values. */
void landmarks_place(landmarks *l, mpz_t *values);
/* Keeps all subjects again, and moves none. */
void landmarks_restore(landmarks *l);
void landmarks_arrange(landmarks *l);
/* Adds to the value of a loose term, which must not pass a kept one. */
void landmarks_move(landmarks *l, loose_term *t, long amount);

static inline uint32_t landmarks_top(const landmarks *l) {
    return (uint32_t)l->landmarks.count - 1;
}

/* The number of values in the gap above a landmark; NULL for the top gap. */
static inline mpz_srcptr landmarks_length(const landmarks *l, uint32_t above) {
    return above == landmarks_top(l) ? NULL : l->length[above];
}

/* The same as a term over the parameters; not for the top gap. */
const term *landmarks_length_term(const landmarks *l, uint32_t above);

/* Does the gap have an end, and a length that depends on the parameters? */
static inline bool landmarks_gap_varies(const landmarks *l, uint32_t above) {
    return above < landmarks_top(l) && !term_is_constant(landmarks_length_term(l, above));
}

/* The guards that hold in a zone. Valid until the next arrangement. */
const bits *landmarks_enabled(landmarks *l, uint32_t zone);

/* The zones to which a step of -1, 0 or +1 can lead from `zone`, whatever the gaps' lengths.
 * Gives their count. */
uint32_t landmarks_neighbours(const landmarks *l, uint32_t zone, int delta, uint32_t found[2]);

/* 1 if raising the term errs to the side that `generous` names, -1 if lowering it does, else 0. */
int landmarks_slack(const landmarks *l, uint32_t term);

/* Ends `located`, and makes a pin for each zone in which that mattered to one of these guards. All
 * are pinned. */
void landmarks_find_pins(landmarks *l, const indices *guards);

/* Appends conditions, all true here, under which the kept facts, the pinned guards and the order of
 * the kept terms are as here or differ only by their slack. Terms above landmark `highest` need
 * only leave `room` values above it. */
void landmarks_conditions(const landmarks *l, uint32_t highest, uint32_t room, conds *found);

#endif
