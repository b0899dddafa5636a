/* Directed graphs in compressed rows: reachability, shortest paths, strongly connected components.
 */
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

/* The nodes that `from` reaches; the caller frees them. Here and below, `usable` holds the origins
 * of the arcs that count, or is NULL. */
bits *graph_reach(const graph *g, const bits *usable, uint32_t from);

/* Appends the origins of the arcs on a shortest path. False if there is none. */
bool graph_path(const graph *g, const bits *usable, uint32_t from, uint32_t to, indices *path);
/* Likewise, but with at least one arc. */
bool graph_walk(const graph *g, const bits *usable, uint32_t from, uint32_t to, indices *path);

typedef enum arc_role { ARC_BARRED, ARC_LEADS_ON, ARC_ENDS } arc_role;
typedef arc_role arc_judge(const void *data, uint32_t e);

/* Appends the arcs themselves of a shortest path from a source that ends as the judge wants.
 * Returns its last node, or NONE. */
uint32_t graph_search(const graph *g, const uint32_t *sources, size_t count, arc_judge *judge,
                      const void *data, indices *path);

/* Reverses the list from that place on. */
void indices_reverse(indices *list, size_t from);

/* Union-find: the leader of the class of `v`. A leader is its own parent. */
static inline uint32_t leader_of(uint32_t *parent, uint32_t v) {
    while (parent[v] != v)
        v = parent[v] = parent[parent[v]];
    return v;
}

/* Numbers the components so that no arc leads to a higher one, and returns their count. */
uint32_t graph_components(const graph *g, uint32_t *component);

#endif
