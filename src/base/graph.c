#include "base/graph.h"

graph graph_build(uint32_t nodes, const arc *list, size_t count, bool reversed) {
    graph g = {nodes, mem_zero((size_t)nodes + 2, sizeof *g.first), mem_alloc(count, sizeof *g.to),
               mem_alloc(count, sizeof *g.origin)};
    for (size_t i = 0; i < count; i++)
        g.first[(size_t)(reversed ? list[i].to : list[i].from) + 2]++;
    for (size_t v = 2; v < (size_t)nodes + 2; v++)
        g.first[v] += g.first[v - 1];
    for (size_t i = 0; i < count; i++) {
        uint32_t e = g.first[(reversed ? list[i].to : list[i].from) + 1]++;
        g.to[e] = reversed ? list[i].from : list[i].to;
        g.origin[e] = (uint32_t)i;
    }
    return g;
}

void graph_free(graph *g) {
    free(g->first);
    free(g->to);
    free(g->origin);
    *g = (graph){0};
}

void graph_close(const graph *g, bits *set) {
    indices stack = {0};
    BITS_EACH (v, set, bits_words(g->nodes))
        vector_push(&stack, (uint32_t)v);
    while (stack.count) {
        uint32_t v = vector_pop(&stack);
        GRAPH_EACH (e, g, v)
            if (bits_add(set, g->to[e]))
                vector_push(&stack, g->to[e]);
    }
    vector_free(&stack);
}

/* Tarjan's algorithm, with its own stack. */
uint32_t graph_components(const graph *g, uint32_t *component) {
    typedef struct frame {
        uint32_t node, next, number;
    } frame;
    VECTOR(frame) path = {0};
    indices open = {0};
    uint32_t *low = mem_zero(g->nodes, sizeof *low); /* 0 unseen, NONE finished */
    uint32_t seen = 0, count = 0;
    for (uint32_t root = 0; root < g->nodes; root++) {
        uint32_t enter = low[root] ? NONE : root;
        while (enter != NONE || path.count) {
            if (enter != NONE) {
                low[enter] = ++seen;
                vector_push(&path, (frame){enter, g->first[enter], seen});
                vector_push(&open, enter);
                enter = NONE;
            }
            frame *top = &vector_last(&path);
            uint32_t v = top->node;
            if (top->next < g->first[v + 1]) {
                uint32_t w = g->to[top->next];
                if (!low[w]) {
                    enter = w;
                    continue;
                }
                low[v] = low[w] < low[v] ? low[w] : low[v];
                top->next++;
                continue;
            }
            if (low[v] == top->number) {
                for (uint32_t w = NONE; w != v;) {
                    w = vector_pop(&open);
                    component[w] = count;
                    low[w] = NONE;
                }
                count++;
            }
            path.count--;
        }
    }
    free(low);
    vector_free(&open);
    vector_free(&path);
    return count;
}

indices graph_shortest_path(const graph *g, const bits *allowed, uint32_t from, uint32_t to) {
    arc *came_by = mem_alloc(g->nodes, sizeof *came_by);
    bits *seen = bits_new(g->nodes);
    indices queue = {0}, path = {0};
    vector_push(&queue, from);
    for (size_t i = 0; !bits_has(seen, to) && i < queue.count; i++) {
        GRAPH_EACH (e, g, queue.at[i]) {
            if ((!allowed || bits_has(allowed, e)) && bits_add(seen, g->to[e])) {
                came_by[g->to[e]] = (arc){queue.at[i], e};
                vector_push(&queue, g->to[e]);
            }
        }
    }
    for (uint32_t v = to; bits_has(seen, to) && (!path.count || v != from); v = came_by[v].from)
        vector_push(&path, came_by[v].to);
    vector_free(&queue);
    free(seen);
    free(came_by);
    return path;
}
