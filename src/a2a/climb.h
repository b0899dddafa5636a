/* Loops that climb for ever: the second case of Lemma 13. */
#ifndef OCAP_A2A_CLIMB_H
#define OCAP_A2A_CLIMB_H

#include "model/automaton.h"

/* From `state`, with the counter at `floor` or more, the loop can be repeated for ever. It visits
 * a final state. */
typedef struct a2a_climb {
    uint32_t state;
    int64_t floor;
    indices loop;
} a2a_climb;

typedef VECTOR(a2a_climb) a2a_climbs;

/* Every run that visits final states for ever, and none of them twice at one counter value, can
 * reach one of these. From `top` on, no guard changes its truth. */
a2a_climbs a2a_find_climbs(const automaton *model, mpz_t *values, int64_t top);
void a2a_climbs_free(a2a_climbs *climbs);

/* Appends the labels of a shortest path of at least one arc, if there is one. */
void a2a_shortest_path(const graph *g, const uint32_t *labels, uint32_t from, uint32_t to,
                       indices *path);

#endif
