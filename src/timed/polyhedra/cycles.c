/* Accepting cycles among the nodes.
 *
 * Valuations only ever get fewer along an arc, so all nodes of a cycle have the same ones, and each
 * of those has an infinite run. That stays true with arcs from a node to one that it holds. Arcs to
 * a node's cover can make up cycles, but hide none; so where they close one, the covered nodes are
 * taken up after all (after Herbreteau, Srivathsan, Tran and Walukiewicz). */
#include "base/graph.h"
#include "timed/polyhedra/search.h"

typedef struct node_graph {
    VECTOR(polyarc) arcs;
    graph g;
    uint32_t *component;
    bits *accepting; /* the components with a move into an accepting mode */
} node_graph;

static bool is_inner(const node_graph *n, const polyarc *a) {
    return n->component[a->from] == n->component[a->to];
}

static bool accepts(const polysearch *s, const polyarc *a) {
    return a->move && polynode_mode(s, a->to)->accepting;
}

static void forget_components(node_graph *n) {
    graph_free(&n->g);
    free(n->component);
    free(n->accepting);
}

/* Also drops the arcs that lie on no accepting cycle. */
static void find_components(const polysearch *s, node_graph *n) {
    for (int pass = 0; pass < 2; pass++) {
        arcs list = {0};
        for (size_t i = 0; i < n->arcs.count; i++)
            vector_push(&list, (arc){n->arcs.at[i].from, n->arcs.at[i].to});
        if (n->component)
            forget_components(n);
        n->g = graph_build((uint32_t)s->nodes.count, list.at, list.count, false);
        n->component = mem_alloc(n->g.nodes, sizeof *n->component);
        n->accepting = bits_new(n->g.nodes);
        graph_components(&n->g, n->component);
        vector_free(&list);
        VECTOR_EACH (const polyarc, a, &n->arcs)
            if (is_inner(n, a) && accepts(s, a))
                bits_set(n->accepting, n->component[a->to]);
        size_t kept = 0;
        VECTOR_EACH (const polyarc, a, &n->arcs)
            if (is_inner(n, a) && bits_has(n->accepting, n->component[a->to]))
                n->arcs.at[kept++] = *a;
        n->arcs.count = kept;
    }
}

static node_graph node_graph_of(const polysearch *s, bool with_covers) {
    node_graph n = {0};
    VECTOR_EACH (const polyarc, a, &s->arcs)
        if (s->nodes.at[a->from].state != POLYNODE_SETTLED && (a->move || !with_covers))
            vector_push(&n.arcs, *a);
    for (uint32_t i = 0; with_covers && i < s->nodes.count; i++)
        if (s->nodes.at[i].state == POLYNODE_COVERED && s->nodes.at[i].cover != NONE)
            vector_push(&n.arcs, (polyarc){i, s->nodes.at[i].cover, NULL});
    find_components(s, &n);
    return n;
}

static void node_graph_free(node_graph *n) {
    forget_components(n);
    vector_free(&n->arcs);
}

static void record_cycle(polysearch *s, const node_graph *n, const polyarc *closing) {
    indices way = {0}, ordinals = {0};
    if (closing->from != closing->to)
        graph_path(&n->g, NULL, closing->to, closing->from, &way);
    vector_push(&ordinals, closing->move->ordinal);
    for (size_t i = 0; i < way.count; i++)
        if (n->arcs.at[way.at[i]].move)
            vector_push(&ordinals, n->arcs.at[way.at[i]].move->ordinal);
    polyhedron_copy(&s->scratch, &s->nodes.at[closing->from].zone.shape);
    polysearch_win(s, &s->scratch, closing->from, &ordinals);
    vector_free(&way);
}

static void record_cycles(polysearch *s) {
    node_graph n = node_graph_of(s, false);
    VECTOR_WHILE (const polyarc, a, &n.arcs, !s->done)
        if (accepts(s, a) && bits_has(n.accepting, n.component[a->to])) {
            bits_clear(n.accepting, n.component[a->to]);
            record_cycle(s, &n, a);
        }
    for (size_t i = 0; i < n.arcs.count && !s->done; i++)
        s->nodes.at[n.arcs.at[i].from].state = POLYNODE_SETTLED;
    node_graph_free(&n);
}

/* Runs that take little time
 *
 * If each accepting move of a component bounds a clock that the component never sets, time
 * converges on its accepting runs. They cannot then take a move for ever that waits for some clock
 * to reach a positive bound, and resets it. */

static bool is_bounded(atoms list, uint32_t clock) {
    for (uint32_t i = 0; i < list.count; i++)
        if (list.at[i].clock == clock && list.at[i].upper && !list.at[i].minus)
            return true;
    return false;
}

static bool takes_time(polysearch *s, const polyarc *a) {
    for (uint32_t i = 0; a->move && i < a->move->guard.count; i++) {
        clock_atom wait = a->move->guard.at[i];
        if (!wait.clock || wait.upper || wait.minus || !bits_has(a->move->resets, wait.clock))
            continue;
        polyhedron_copy(&s->scratch, &s->nodes.at[a->from].zone.shape);
        post_require(&s->post, &s->scratch, NULL,
                     (clock_atom){.slope = wait.slope, .constant = wait.constant});
        if (!polyhedron_load(&s->post.space, &s->scratch) || polysearch_settles(s, &s->scratch))
            return true;
    }
    return false;
}

static void drop_slow_moves(polysearch *s, node_graph *n) {
    bits *converges = bits_new(n->g.nodes), *diverges = NULL;
    for (uint32_t clock = 1; clock < s->discrete->net->clocks.count; clock++) {
        diverges = bits_new(n->g.nodes);
        VECTOR_EACH (const polyarc, a, &n->arcs)
            if (a->move && (a->move->update_count || bits_has(a->move->resets, clock) ||
                            (accepts(s, a) && !is_bounded(a->move->guard, clock) &&
                             !is_bounded(polynode_mode(s, a->to)->invariant, clock))))
                bits_set(diverges, n->component[a->to]);
        VECTOR_EACH (const polyarc, a, &n->arcs)
            if (!bits_has(diverges, n->component[a->to]))
                bits_set(converges, n->component[a->to]);
        free(diverges);
    }
    size_t kept = 0;
    VECTOR_EACH (const polyarc, a, &n->arcs)
        if (!bits_has(converges, n->component[a->to]) || !takes_time(s, a))
            n->arcs.at[kept++] = *a;
    n->arcs.count = kept;
    free(converges);
}

static void drop_settled(polysearch *s, node_graph *n) {
    bits *tested = bits_new(s->nodes.count);
    size_t kept = 0;
    VECTOR_EACH (const polyarc, a, &n->arcs) {
        polynode *from = &s->nodes.at[a->from];
        if (bits_add(tested, a->from) && polysearch_settles(s, &from->zone.shape))
            from->state = POLYNODE_SETTLED;
        if (from->state != POLYNODE_SETTLED)
            n->arcs.at[kept++] = *a;
    }
    n->arcs.count = kept;
    free(tested);
}

void review_cycles(polysearch *s) {
    record_cycles(s);
    node_graph n = node_graph_of(s, true);
    bool accelerates = !s->options.only && !s->options.hulls;
    for (size_t i = 0; accelerates && i < n.arcs.count && !s->done; i++)
        if (!n.arcs.at[i].move)
            accelerate_loops(s, n.arcs.at[i].from);
    drop_settled(s, &n);
    find_components(s, &n);
    drop_slow_moves(s, &n);
    find_components(s, &n);
    VECTOR_EACH (const polyarc, a, &n.arcs) {
        polynode *covered = &s->nodes.at[a->from];
        if (a->move)
            continue;
        covered->state = POLYNODE_WAITING;
        s->by_mode.at[covered->mode].exact = true;
        vector_push(&s->by_mode.at[covered->mode].rivals, covered->zone);
        vector_push(&s->queue, a->from);
    }
    node_graph_free(&n);
}
