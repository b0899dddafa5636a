/* The complete search over the integers (Demri and Quaas, section 4).
 *
 * The runs that meet condition (★) form a regular set, so if there is one, there is a lasso.
 * Whether a loop meets it depends only on the composition of its orders, and weaker orders never
 * hurt. So within each component this lists the weakest compositions of the paths from each node.
 */
#include "sat/words/methods.h"
#include "sat/words/ordered/space.h"
#include "sat/words/search/moves.h"

/* A path from the home node. */
typedef struct composed_path {
    uint32_t parent, arc; /* of its last step */
    arc_debts owed;
    order **orders; /* of each group, if it is of integers; NULL once a weaker path is known */
} composed_path;

typedef struct order_tableau {
    spec *spec;
    step_system system;
    fair_graph graph;
    word_steps steps; /* of the arcs */
    VECTOR(composed_path) paths;
    indices *ending; /* for each node, its paths */
} order_tableau;

static void build(order_tableau *t) {
    move_lists moves = {.system = &t->system};
    map numbers = {0};
    indices states = {0};
    vector_push(&states, t->system.start);
    *map_at(&numbers, t->system.start) = 0;
    for (uint32_t v = 0; v < states.count; v++) {
        word_step step;
        progress(t->spec->ctx, "listing orders", v);
        for (size_t i = 0; state_move(&moves, states.at[v], i, &step); i++) {
            uint32_t number = map_intern(&numbers, step.next, states.count);
            if (number == states.count)
                vector_push(&states, step.next);
            vector_push(&t->graph.arcs, (arc){v, number});
            vector_push(&t->graph.debts, (arc_debts){step.postponed, 0});
            vector_push(&t->steps, step);
        }
    }
    t->graph.nodes = (uint32_t)states.count;
    vector_free(&states);
    map_free(&numbers);
    move_lists_free(&moves);
}

static void drop_orders(const order_tableau *t, composed_path *p) {
    for (uint32_t i = 0; p->orders && i < t->spec->space->count; i++)
        free(p->orders[i]);
    free((void *)p->orders);
    p->orders = NULL;
}

static bool is_weaker(const order_tableau *t, const composed_path *a, const composed_path *b) {
    bool weaker =
        a->orders && b->orders &&
        id_set_within(spec_members(t->spec, a->owed.untils), spec_members(t->spec, b->owed.untils));
    for (uint32_t i = 0; weaker && i < t->spec->space->count; i++)
        weaker = !a->orders[i] || order_within(a->orders[i], b->orders[i]);
    return weaker;
}

/* Adds the path that takes one more arc, unless a weaker one is known. */
static bool extend(order_tableau *t, uint32_t parent, uint32_t e) {
    const value_space *space = t->spec->space;
    composed_path p = {parent, e, t->graph.debts.at[e],
                       (order **)mem_zero(space->count, sizeof *p.orders)};
    if (parent != NONE)
        p.owed = debts_meet(&t->spec->sets, p.owed, t->paths.at[parent].owed);
    for (uint32_t i = 0; i < space->count; i++) {
        order *last =
            space->groups[i].integer ? order_of_needs(t->spec, t->steps.at[e].needs, i) : NULL;
        p.orders[i] =
            last && parent != NONE ? order_compose(t->paths.at[parent].orders[i], last) : last;
        if (p.orders[i] != last)
            free(last);
    }
    indices *rivals = &t->ending[t->graph.arcs.at[e].to];
    for (size_t i = 0; i < rivals->count; i++) {
        if (is_weaker(t, &t->paths.at[rivals->at[i]], &p)) {
            drop_orders(t, &p);
            return false;
        }
    }
    for (size_t i = rivals->count; i-- > 0;) {
        if (rivals->at[i] != parent && is_weaker(t, &p, &t->paths.at[rivals->at[i]])) {
            drop_orders(t, &t->paths.at[rivals->at[i]]);
            uint32_t last = vector_pop(rivals);
            rivals->at[i] = last;
        }
    }
    vector_push(rivals, (uint32_t)t->paths.count);
    vector_push(&t->paths, p);
    return true;
}

static bool is_good_loop(const order_tableau *t, const composed_path *p) {
    bool good = debts_are_paid(&t->spec->sets, p->owed);
    for (uint32_t i = 0; good && i < t->spec->space->count; i++)
        good = !p->orders[i] || order_loop_is_integral(p->orders[i]);
    return good;
}

/* Appends a good loop through the node that avoids all earlier nodes, whose turn is over. */
static bool find_loop(order_tableau *t, uint32_t home, indices *path) {
    const graph *g = &t->graph.graph;
    bool found = false;
    for (uint32_t p = NONE; !found && (p == NONE || p < t->paths.count) && !stopped(t->spec->ctx);
         p++) {
        uint32_t here = p == NONE ? home : t->graph.arcs.at[t->paths.at[p].arc].to;
        for (uint32_t e = g->first[here];
             e < g->first[here + 1] && !found && (p == NONE || t->paths.at[p].orders); e++)
            found = g->to[e] >= home && t->graph.component[g->to[e]] == t->graph.component[home] &&
                    extend(t, p, g->origin[e]) && g->to[e] == home &&
                    is_good_loop(t, &vector_last(&t->paths));
    }
    size_t stem = path->count;
    for (uint32_t p = (uint32_t)t->paths.count - 1; found && p != NONE; p = t->paths.at[p].parent)
        vector_push(path, t->paths.at[p].arc);
    indices_reverse(path, stem);
    while (t->paths.count) {
        t->ending[t->graph.arcs.at[vector_last(&t->paths).arc].to].count = 0;
        drop_orders(t, &vector_pop(&t->paths));
    }
    return found;
}

static void read_lasso(order_tableau *t, uint32_t home, const indices *loop, word_lasso *lasso) {
    indices stem = {0};
    word_steps steps = {0};
    graph_path(&t->graph.graph, NULL, 0, home, &stem);
    for (size_t i = 0; i < stem.count + loop->count; i++)
        vector_push(&steps, t->steps.at[i < stem.count ? stem.at[i] : loop->at[i - stem.count]]);
    steps_to_lasso(t->spec, steps.at, steps.count, stem.count, lasso);
    vector_free(&steps);
    vector_free(&stem);
}

answer search_compositions(spec *s, word_lasso *lasso) {
    order_tableau t = {.spec = s};
    step_system_init(&t.system, s, 0);
    build(&t);
    fair_analyse(&t.graph, &s->sets);
    t.ending = mem_zero(t.graph.nodes, sizeof *t.ending);
    indices loop = {0};
    for (uint32_t v = 0; v < t.graph.nodes && !loop.count && !stopped(s->ctx); v++)
        if (bits_has(t.graph.fair, t.graph.component[v]) && find_loop(&t, v, &loop))
            read_lasso(&t, v, &loop, lasso);
    answer found = loop.count ? ANSWER_YES : stopped(s->ctx) ? ANSWER_UNKNOWN : ANSWER_NO;
    stat_add(s->ctx, "order_states", t.graph.nodes);
    for (uint32_t v = 0; v < t.graph.nodes; v++)
        vector_free(&t.ending[v]);
    free(t.ending);
    vector_free(&loop);
    vector_free(&t.paths);
    vector_free(&t.steps);
    fair_graph_free(&t.graph);
    step_system_free(&t.system);
    return found;
}
