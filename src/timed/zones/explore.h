/* The zone graph of a network, with the counted clock split into the counter and a remainder.
 *
 * A node is a mode, a zone and a box: an interval for each form, which holds whenever a run is
 * at the node. The counter is 0 until the counted clock passes a horizon. From then until the
 * clock stops mattering the node is *counting*, and the zone holds the clock minus the counter.
 * A node is *sure* if every valuation in its box reaches it, with the counter at 0. A sure node
 * makes any node with a smaller zone and box needless. That would break cycles, so in a recurrent
 * mode no node counts as sure. */
#ifndef OCAP_TIMED_ZONES_EXPLORE_H
#define OCAP_TIMED_ZONES_EXPLORE_H

#include "timed/zones/dbm.h"
#include "timed/zones/discrete_graph.h"

typedef struct strategy {
    const char *name;
    bool parametric; /* zones hold the parameters, and the rest does not apply */
    bool remembers;  /* boxes keep what tests have shown; else all are the first one */
    int64_t horizon; /* the counter takes over when the clock reaches this */
    int64_t stride;  /* while counting, steps are taken with the remainder below this */
} strategy;

enum { NODE_SURE = 1, NODE_COUNTING = 2, NODE_ACCEPTING = 4 };

typedef struct node_key {
    uint32_t mode, zone, box, flags;
} node_key;

typedef struct zone_node {
    node_key key;
    bool covered;
    /* How a sure node was reached. */
    uint32_t parent;
    const move *entry;
} zone_node;

/* The unknowns are the forms, and then each slope minus the counter. An end that the source's box
 * implies is ENDLESS. */
typedef struct zone_demand {
    int64_t unknown;
    tick_span within;
} zone_demand;

#define UPDATE_RESET ((int64_t)-1)

/* Links into sure nodes are left out: their boxes say when they are reached. */
typedef struct zone_link {
    uint32_t from, to; /* `to` may be TARGET_MET or TARGET_FAULT */
    uint32_t demands;  /* an array in `demand_lists` */
    const cond *also;  /* a further condition on the parameters, or NULL */
    int64_t update;
    const move *move; /* NULL if the link only moves time from the zone to the counter */
} zone_link;

typedef struct box_facts {
    int64_t cap;
    uint32_t trimmed; /* a box that holds what is left of it without the first `seen` gains */
    uint32_t seen;
} box_facts;

/* A box of valuations that surely meet the target. */
typedef struct gain {
    uint32_t box;
    bool merged; /* into a later one */
} gain;

/* The sure nodes of one mode and box. */
typedef struct zone_shelf {
    uint32_t box;
    VECTOR(struct shelved {
        const dbm_entry *zone;
        uint32_t node;
    }) items;
} zone_shelf;

typedef VECTOR(zone_shelf) shelves;

typedef struct explorer {
    discrete_graph *discrete;
    const scaling *scaling;
    strategy strategy;
    size_t forms, unknowns;
    table keys, zones, boxes, demand_lists;
    VECTOR(zone_node) nodes;
    VECTOR(zone_link) links;
    VECTOR(box_facts) facts; /* by box; box 0 holds every allowed valuation */
    VECTOR(gain) gains;
    VECTOR(shelves) by_mode;
    uint32_t expanded; /* nodes, in their order */
    uint64_t work;
    bool abandoned; /* its numbers grew too large */
    /* One of these makes the nodes. */
    struct successors *successors;
    struct parametric *parametric;
} explorer;

explorer *explorer_new(discrete_graph *c, strategy s);
void explorer_free(explorer *x);

/* Explores until `work` passes the limit or discrete_halted(). True if there is nothing left. */
bool explorer_run(explorer *x, uint64_t limit);

static inline const tick_span *explorer_box(const explorer *x, uint32_t box) {
    return table_key(&x->boxes, box);
}

/* For successors.c. */
uint32_t explorer_intern_box(explorer *x, const tick_span *box);
/* What is left of the box without the gains, or more; NONE if nothing is. */
uint32_t explorer_trim(explorer *x, uint32_t box);
void explorer_gain(explorer *x, const tick_span *box);
/* The node with this zone and the rest of `made`; NONE if a sure one covers it. */
uint32_t explorer_node(explorer *x, zone_node made, const dbm_entry *z);

struct successors *successors_new(explorer *x);
void successors_free(struct successors *s);
/* Adds a node's successors and links. False if it was cut short. */
bool successors_add(struct successors *s, uint32_t index, uint64_t limit);

/* parametric.c: the same for zones that hold the parameters. It adds the first node itself. */
bool parametric_suits(const scaling *r);
struct parametric *parametric_new(explorer *x);
void parametric_free(struct parametric *p);
bool parametric_add(struct parametric *p, uint32_t index, uint64_t limit);

#endif
