/* The Semi-NCA algorithm (Georgiadis, Tarjan and Werneck, 2006), without recursion. It works on
 * depth-first numbers; number 0 is a node above all the roots. */
#include "base/dominators.h"

typedef struct tree {
    uint32_t count;
    uint32_t *number;                   /* by node; 0 if out of reach */
    uint32_t *node, *parent;            /* by number */
    uint32_t *semi, *ancestor, *lowest; /* by number */
} tree;

static void number_nodes(tree *t, const graph *g, uint32_t roots) {
    arcs stack = {0};
    for (uint32_t root = roots; root-- > 0;)
        vector_push(&stack, (arc){0, root});
    while (stack.count) {
        arc next = vector_pop(&stack);
        if (t->number[next.to])
            continue;
        uint32_t n = t->number[next.to] = t->count++;
        t->node[n] = next.to;
        t->parent[n] = t->ancestor[n] = next.from;
        t->semi[n] = t->lowest[n] = n;
        GRAPH_EACH (e, g, next.to)
            if (!t->number[g->to[e]])
                vector_push(&stack, (arc){n, g->to[e]});
    }
    vector_free(&stack);
}

/* The least semidominator from `n` up through the numbers above `current`; compresses that path. */
static uint32_t least_semi(tree *t, uint32_t n, uint32_t current, indices *path) {
    if (n <= current)
        return n;
    for (uint32_t k = n; t->ancestor[k] > current; k = t->ancestor[k])
        vector_push(path, k);
    while (path->count) {
        uint32_t k = vector_pop(path), above = t->ancestor[k];
        t->lowest[k] = t->lowest[above] < t->lowest[k] ? t->lowest[above] : t->lowest[k];
        t->ancestor[k] = t->ancestor[above];
    }
    return t->lowest[n];
}

static void find_parents(tree *t, const graph *backward, uint32_t roots) {
    indices path = {0};
    for (uint32_t n = t->count; --n > 0;) {
        t->semi[n] = t->node[n] < roots ? 0 : t->parent[n];
        GRAPH_EACH (e, backward, t->node[n]) {
            uint32_t source = t->number[backward->to[e]];
            uint32_t semi = source ? least_semi(t, source, n, &path) : n;
            t->semi[n] = semi < t->semi[n] ? semi : t->semi[n];
        }
        t->lowest[n] = t->semi[n];
    }
    for (uint32_t n = 1; n < t->count; n++)
        while (t->parent[n] > t->semi[n])
            t->parent[n] = t->parent[t->parent[n]];
    vector_free(&path);
}

dominators dominators_find(const graph *forward, const graph *backward, uint32_t roots) {
    size_t size = (size_t)forward->nodes + 1;
    uint32_t *all = mem_zero(6 * size, sizeof *all);
    tree t = {1, all, all + size, all + 2 * size, all + 3 * size, all + 4 * size, all + 5 * size};
    number_nodes(&t, forward, roots);
    find_parents(&t, backward, roots);
    dominators d = {mem_alloc(size, sizeof *all), mem_zero(size, sizeof *all),
                    mem_zero(size, sizeof *all)};
    for (size_t v = 0; v < size; v++)
        d.parent[v] = NONE;
    for (uint32_t n = t.count; --n > 0;) {
        d.size[t.node[n]]++;
        if (t.parent[n]) {
            d.parent[t.node[n]] = t.node[t.parent[n]];
            d.size[t.node[t.parent[n]]] += d.size[t.node[n]];
        }
    }
    uint32_t *next_place = t.semi;
    next_place[0] = 1;
    for (uint32_t n = 1; n < t.count; n++) {
        d.place[t.node[n]] = next_place[t.parent[n]];
        next_place[t.parent[n]] += d.size[t.node[n]];
        next_place[n] = d.place[t.node[n]] + 1;
    }
    free(all);
    return d;
}

void dominators_free(dominators *d) {
    free(d->parent);
    free(d->place);
    free(d->size);
}
