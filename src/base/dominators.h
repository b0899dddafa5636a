/* Dominators: the nodes that lie on every path from a root to a given node. */
#ifndef OCAP_BASE_DOMINATORS_H
#define OCAP_BASE_DOMINATORS_H

#include "base/graph.h"

typedef struct dominators {
    uint32_t *parent;       /* the nearest other dominator; NONE if there is none */
    uint32_t *place, *size; /* each subtree is a range of places; size 0 if out of reach */
} dominators;

/* The roots are the nodes below `roots`; `backward` is `forward` reversed. */
dominators dominators_find(const graph *forward, const graph *backward, uint32_t roots);
void dominators_free(dominators *d);

static inline bool dominates(const dominators *d, uint32_t a, uint32_t b) {
    return d->place[b] - d->place[a] < d->size[a];
}

#endif
