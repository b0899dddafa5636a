/* The builder's moves: ways to satisfy a set of obligations at one node. CaDiCaL finds them, so
 * that they are never listed, and learns which children to avoid. */
#ifndef OCAP_SAT_TREES_MOVES_H
#define OCAP_SAT_TREES_MOVES_H

#include "arith/sat.h"
#include "sat/trees/closure.h"
#include "sat/trees/paths.h"

typedef struct tree_child {
    uint32_t label; /* the set of its obligations */
    uint32_t
        diamond; /* the SOME that asks for it; NONE if it is there only to make the tree total */
} tree_child;

/* One block, released with free(). */
typedef struct tree_move {
    id_set chosen; /* the true propositions, comparisons, modal nodes and steps it needs */
    uint32_t count;
    tree_child children[];
} tree_move;

typedef struct tree_moves {
    const closure *c;
    context *ctx;
    effort effort;
    sat_solver *sat;
    table labels;   /* sets of nodes of the closure */
    int *literal;   /* by node: it implies that the node holds */
    int *has_child; /* by role */
    uint32_t *cost; /* by node: roughly, what it asks of children */
    uint64_t *seen, round;
    indices outputs; /* the modal nodes and steps */
} tree_moves;

tree_moves *moves_new(const closure *c);
void moves_free(tree_moves *m);

typedef struct move_request {
    uint32_t label;
    int condition; /* a further literal, or 0 */
    bool minimal;  /* no other move may ask less of the children */

    tree_move *move;  /* after a yes */
    uint32_t core;    /* after a no: a subset of the label that has no move either */
    bool conditional; /* after a no: the condition is part of the reason */
} move_request;

answer moves_propose(tree_moves *m, move_request *request);

/* Does this modal node or step apply to that child? */
bool move_reaches(const closure *c, uint32_t f, const tree_child *child);
/* What the move says about a frame, as a step from the parent. */
order *move_order(const closure *c, const tree_move *move, uint32_t frame);

/* Rules out moves that, like this one, give a child all of `core`: always, or while both literals
 * are true. A literal that is 0 counts as true. */
void moves_avoid(tree_moves *m, const tree_move *move, uint32_t child, uint32_t core, int when,
                 int and_when);
/* Learns that no node satisfies this set. */
void moves_refute(tree_moves *m, uint32_t core);
/* While the literal is true, rules out the moves that ask at least as much as this one.
 * With `star`, comparisons of integers count as asked, since that condition depends on them. */
void moves_exclude(tree_moves *m, const tree_move *move, bool star, int when);

#endif
