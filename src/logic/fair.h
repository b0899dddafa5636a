/* Fair cycles of an explicit tableau: those that put off no until for ever. */
#ifndef OCAP_LOGIC_FAIR_H
#define OCAP_LOGIC_FAIR_H

#include "base/graph.h"
#include "base/id_set.h"

/* What an arc leaves waiting. A fair cycle leaves nothing waiting on all of its arcs. */
typedef struct arc_debts {
    uint32_t untils; /* a set; NONE for all */
    uint32_t marks;  /* bits of the caller's */
} arc_debts;

typedef struct fair_graph {
    uint32_t nodes;
    arcs arcs;
    VECTOR(arc_debts) debts;
    /* From fair_analyse(). */
    graph graph;
    uint32_t components, *component; /* no arc leads to a higher one */
    bits *fair;                      /* the components with a fair cycle */
    indices anchors;                 /* the first node of each of them */
} fair_graph;

/* `sets` numbers the sets of untils. */
arc_debts debts_meet(table *sets, arc_debts a, arc_debts b);
bool debts_are_paid(const table *sets, arc_debts d);
void fair_analyse(fair_graph *g, table *sets);
/* Appends a fair cycle through the node, as indices into `arcs`. */
void fair_cycle(const fair_graph *g, table *sets, uint32_t through, indices *path);
void fair_graph_free(fair_graph *g);

#endif
