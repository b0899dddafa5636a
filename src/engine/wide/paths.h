/* Shortest paths in finite graphs. */
#ifndef OCAP_ENGINE_WIDE_PATHS_H
#define OCAP_ENGINE_WIDE_PATHS_H

#include "base/graph.h"

/* Appends the origins of the arcs on a shortest path, which is empty from a node to itself. Only
 * arcs whose origins are in `usable` count, unless that is NULL. False if there is no path. */
bool path_between(const graph *g, const bits *usable, uint32_t from, uint32_t to, indices *path);
/* The nodes that `from` reaches along such arcs. The caller frees them. */
bits *paths_reach(const graph *g, const bits *usable, uint32_t from);

#endif
