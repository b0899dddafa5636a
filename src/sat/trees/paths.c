#include "sat/trees/paths.h"

/* An entry of a branch is 4 times a formula, plus what is asked of it. */
enum { ASKED_NOW, ASKED_NEXT, POSTPONED };

/* One way to satisfy a set. Its entries before `done` are taken apart. */
typedef struct path_branch {
    indices entries;
    size_t done;
} path_branch;

typedef struct path_builder {
    tree_problem *p;
    const path_structure *on;
    path_tableau t;
    map vertices;
    uint32_t node, successor;
    VECTOR(path_branch) open;
} path_builder;

static answer known(const path_builder *b, const path_branch *way, tree_ref f, uint32_t when) {
    if (f <= TREE_BOTTOM)
        return f == TREE_TOP ? ANSWER_YES : ANSWER_NO;
    if (b->on && when != POSTPONED && !tree_is_path(b->p, f))
        return bits_has(b->on->truth(b->on->data, f), when == ASKED_NOW ? b->node : b->successor)
                   ? ANSWER_YES
                   : ANSWER_NO;
    for (size_t i = 0; i < way->entries.count; i++)
        if ((way->entries.at[i] | 4) == 4 * (f | 1) + when)
            return way->entries.at[i] / 4 == f ? ANSWER_YES : ANSWER_NO;
    return ANSWER_UNKNOWN;
}

/* False if the formula contradicts the branch. */
static bool ask(const path_builder *b, path_branch *way, tree_ref f, uint32_t when) {
    answer already = known(b, way, f, when);
    if (already == ANSWER_UNKNOWN)
        vector_push(&way->entries, 4 * f + when);
    return already != ANSWER_NO;
}

/* Leaves a copy of the branch, with this formula, for later. */
static void fork_with(path_builder *b, const path_branch *way, tree_ref f) {
    if (known(b, way, f, ASKED_NOW) == ANSWER_NO)
        return;
    size_t count = way->entries.count;
    path_branch copy = {{mem_copy(way->entries.at, count, sizeof f), count, count}, way->done};
    ask(b, &copy, f, ASKED_NOW);
    vector_push(&b->open, copy);
}

/* The operands that are state formulas count as one. */
static bool choose_disjunct(path_builder *b, path_branch *way, const tree_node *n) {
    for (uint32_t i = 0; i < n->count; i++)
        if (known(b, way, n->operands[i] ^ 1, ASKED_NOW) == ANSWER_YES)
            return true;
    indices states = {0};
    for (uint32_t i = 0; i < n->count; i++) {
        if (tree_is_path(b->p, n->operands[i]))
            fork_with(b, way, n->operands[i] ^ 1);
        else if (!b->on)
            vector_push(&states, n->operands[i] ^ 1);
    }
    return ask(b, way, tree_junction(b->p, true, &states), ASKED_NOW);
}

/* False if this branch ends; its forks may go on. */
static bool take_apart(path_builder *b, path_branch *way, tree_ref f) {
    const tree_node *n = tree_at(b->p, f);
    uint32_t negated = f & 1;
    if (n->kind == TREE_NEXT)
        return ask(b, way, n->operands[0] ^ negated, ASKED_NEXT);
    if (n->kind == TREE_AND && negated)
        return choose_disjunct(b, way, n);
    if (n->kind == TREE_AND) {
        for (uint32_t i = 0; i < n->count; i++)
            if (!ask(b, way, n->operands[i], ASKED_NOW))
                return false;
        return true;
    }
    /* a U b is b | a & X (a U b), and its negation is !b & (!a | X !(a U b)). */
    tree_ref way_out = n->operands[!negated] ^ negated, meanwhile = n->operands[negated] ^ negated;
    if (negated && !ask(b, way, meanwhile, ASKED_NOW))
        return false;
    if (known(b, way, way_out, ASKED_NOW) == ANSWER_YES)
        return true;
    fork_with(b, way, way_out);
    return ask(b, way, meanwhile, ASKED_NOW) && ask(b, way, f, ASKED_NEXT) &&
           (negated || ask(b, way, f, POSTPONED));
}

/* A release brings back its right side anyway, so G F a need not be joined by F a. */
static bool is_implied(const tree_problem *p, const indices *set, tree_ref f) {
    for (size_t i = 0; i < set->count; i++) {
        const tree_node *n = tree_at(p, set->at[i]);
        if (n->kind != TREE_UNTIL || !(set->at[i] & 1))
            continue;
        tree_ref kept = n->operands[1] ^ 1;
        const tree_node *all = tree_at(p, kept);
        if (kept == f || (all->kind == TREE_AND && !(kept & 1) &&
                          id_set_has((id_set){all->operands, all->count}, f)))
            return true;
    }
    return false;
}

static uint32_t vertex_of(path_builder *b, uint32_t at, uint32_t duties) {
    uint32_t *vertex = map_at(&b->vertices, pair_key(at, duties));
    if (*vertex == NONE) {
        *vertex = (uint32_t)b->t.nodes.count;
        vector_push(&b->t.nodes, at);
        vector_push(&b->t.duties, duties);
    }
    return *vertex;
}

static void add_arc(path_builder *b, uint32_t from, const path_branch *way) {
    indices parts[3] = {{0}}, next = {0};
    for (size_t i = 0; i < way->entries.count; i++) {
        uint32_t f = way->entries.at[i] / 4, when = way->entries.at[i] % 4;
        if (when != ASKED_NOW || !tree_is_path(b->p, f))
            vector_push(&parts[when], f);
    }
    for (size_t i = 0; i < parts[ASKED_NEXT].count; i++)
        if (!is_implied(b->p, &parts[ASKED_NEXT], parts[ASKED_NEXT].at[i]))
            vector_push(&next, parts[ASKED_NEXT].at[i]);
    arc step = {from, vertex_of(b, b->successor, id_set_intern(&b->t.sets, &next))};
    vector_push(&b->t.g.arcs, step);
    vector_push(&b->t.guards, id_set_intern(&b->t.sets, &parts[ASKED_NOW]));
    vector_push(&b->t.g.debts, (arc_debts){id_set_intern(&b->t.sets, &parts[POSTPONED]), 0});
    if (b->t.g.arcs.count > LIMIT_PATH_ARCS)
        give_up(b->p->ctx, "the automaton of a path formula has more than %d transitions",
                LIMIT_PATH_ARCS);
    for (int i = 0; i < 3; i++)
        vector_free(&parts[i]);
    vector_free(&next);
}

static void expand(path_builder *b, uint32_t vertex) {
    id_set duties = id_set_at(&b->t.sets, b->t.duties.at[vertex]);
    path_branch way = {0};
    bool alive = true;
    for (size_t i = 0; i < duties.count; i++)
        alive = alive && ask(b, &way, duties.at[i], ASKED_NOW);
    for (;; way = vector_pop(&b->open), alive = true) {
        while (alive && way.done < way.entries.count && !stopped(b->p->ctx)) {
            uint32_t next = way.entries.at[way.done++];
            if (next % 4 == ASKED_NOW && tree_is_path(b->p, next / 4))
                alive = take_apart(b, &way, next / 4);
        }
        if (alive && !stopped(b->p->ctx))
            add_arc(b, vertex, &way);
        vector_free(&way.entries);
        if (!b->open.count)
            return;
    }
}

path_tableau path_tableau_of(tree_problem *p, tree_ref path, const path_structure *on) {
    path_builder b = {.p = p, .on = on};
    uint32_t start = table_intern(&b.t.sets, &path, sizeof path, NULL);
    for (uint32_t v = 0; v < (on ? on->graph->nodes : 1); v++)
        vertex_of(&b, v, start);
    for (uint32_t v = 0; v < b.t.nodes.count && !stopped(p->ctx); v++) {
        b.node = b.t.nodes.at[v];
        if (!on) {
            expand(&b, v);
            continue;
        }
        GRAPH_EACH (e, on->graph, b.node) {
            b.successor = on->graph->to[e];
            expand(&b, v);
        }
    }
    map_free(&b.vertices);
    vector_free(&b.open);
    b.t.g.nodes = (uint32_t)b.t.nodes.count;
    fair_analyse(&b.t.g, &b.t.sets);
    return b.t;
}

void path_tableau_free(path_tableau *t) {
    table_free(&t->sets);
    vector_free(&t->nodes);
    vector_free(&t->duties);
    vector_free(&t->guards);
    fair_graph_free(&t->g);
}
