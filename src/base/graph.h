/* Directed graphs in compressed rows, and their strongly connected components. */
#ifndef OCAP_BASE_GRAPH_H
#define OCAP_BASE_GRAPH_H

#include "base/bits.h"
#include "base/table.h"

typedef struct arc {
    uint32_t from, to;
} arc;

typedef VECTOR(arc) arcs;

/* The arcs that leave v are first[v] .. first[v + 1] - 1; `origin` is an arc's place in the list
 * that the graph was built from. */
typedef struct graph {
    uint32_t nodes;
    uint32_t *first, *to, *origin;
} graph;

#define GRAPH_EACH(e, g, v) for (uint32_t e = (g)->first[v]; (e) < (g)->first[(v) + 1]; (e)++)

graph graph_build(uint32_t nodes, const arc *list, size_t count, bool reversed);
void graph_free(graph *g);

/* Adds to `set` all that it reaches. */
void graph_close(const graph *g, bits *set);

/* A shortest path of at least one arc, last arc first; empty if there is none. `allowed` has a
 * bit for each arc, or is NULL. The caller frees the path. */
indices graph_shortest_path(const graph *g, const bits *allowed, uint32_t from, uint32_t to);

/* Numbers the components so that no arc leads to a higher one, and returns their count. */
uint32_t graph_components(const graph *g, uint32_t *component);

#endif
