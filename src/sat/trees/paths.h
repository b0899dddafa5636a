/* The tableau of a path formula: an automaton for the paths that satisfy it, alone or in product
 * with a graph. State formulas are its letters. */
#ifndef OCAP_SAT_TREES_PATHS_H
#define OCAP_SAT_TREES_PATHS_H

#include "logic/fair.h"
#include "sat/trees/problem.h"

#define LIMIT_PATH_ARCS 20000000

/* A graph, and the nodes of it at which a state formula holds. */
typedef struct path_structure {
    const graph *graph;
    const bits *(*truth)(void *data, tree_ref f);
    void *data;
} path_structure;

/* Vertex v is the start at node v of the structure; with none, there is only node 0. */
typedef struct path_tableau {
    table sets;            /* of formulas, sorted */
    indices nodes, duties; /* by vertex: its node, and the set that the path must satisfy */
    indices
        guards;   /* by arc: the set of state formulas that must hold; with a structure, they do */
    fair_graph g; /* a path is accepted unless it postpones one until for ever */
} path_tableau;

/* `on` may be NULL. Incomplete after a stop. */
path_tableau path_tableau_of(tree_problem *p, tree_ref path, const path_structure *on);
void path_tableau_free(path_tableau *t);

#endif
