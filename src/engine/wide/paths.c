#include "engine/wide/paths.h"

typedef struct link {
    uint32_t parent, origin;
} link;

/* Breadth-first search, until it meets `to`. */
static bits *explore(const graph *g, const bits *usable, uint32_t from, uint32_t to, link *links) {
    bits *seen = bits_new(g->nodes);
    indices queue = {0};
    bits_set(seen, from);
    vector_push(&queue, from);
    for (size_t i = 0; i < queue.count && queue.at[i] != to; i++)
        GRAPH_EACH (e, g, queue.at[i])
            if ((!usable || bits_has(usable, g->origin[e])) && bits_add(seen, g->to[e])) {
                if (links)
                    links[g->to[e]] = (link){queue.at[i], g->origin[e]};
                vector_push(&queue, g->to[e]);
            }
    vector_free(&queue);
    return seen;
}

bits *paths_reach(const graph *g, const bits *usable, uint32_t from) {
    return explore(g, usable, from, NONE, NULL);
}

bool path_between(const graph *g, const bits *usable, uint32_t from, uint32_t to, indices *path) {
    link *links = mem_zero(g->nodes, sizeof *links);
    bits *seen = explore(g, usable, from, to, links);
    bool found = bits_has(seen, to);
    indices backwards = {0};
    for (uint32_t at = to; found && at != from; at = links[at].parent)
        vector_push(&backwards, links[at].origin);
    while (backwards.count)
        vector_push(path, vector_pop(&backwards));
    vector_free(&backwards);
    free(links);
    free(seen);
    return found;
}
