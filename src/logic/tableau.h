/* The tableau: a generalised Büchi automaton whose states are sets of formulas that are due,
 * built on demand and against the known labels of a model's state. */
#ifndef OCAP_LOGIC_TABLEAU_H
#define OCAP_LOGIC_TABLEAU_H

#include "base/id_set.h"
#include "logic/labels.h"
#include "logic/ways.h"

/* A proposition beyond the formula's: the model's state is final. */
#define PROPOSITION_FINAL (NONE - 1)

/* Sets of numbers go by their index in the tableau's `sets`. */
enum { EMPTY_SET = 0 };

typedef struct tableau_move {
    const cond *guard;  /* on the counter at this position */
    uint32_t next;      /* the formulas due at the next position */
    uint32_t postponed; /* the untils put off; an accepting run puts off none for ever */
    uint32_t freezes;   /* the freezes made here */
} tableau_move;

typedef struct moves {
    const tableau_move *at;
    size_t count;
} moves;

typedef struct tableau {
    ltl_pool *pool;
    const labelling *labels;
    table sets;
    map expansions, departures, covers, reductions, intersections;
    VECTOR(ways) known_ways;
    VECTOR(moves) known_moves;
    arena storage;
} tableau;

/* A position of a run, as far as the tableau can see it. */
typedef struct reading {
    uint32_t letter;
    bool final; /* the state is final */
    bool last;  /* a finite run ends here */
} reading;

void tableau_init(tableau *t, ltl_pool *pool, const labelling *labels);
void tableau_free(tableau *t);

uint32_t tableau_start(tableau *t, const ltl *f);
/* The most promising come first. The tableau owns them. Incomplete after a recorded stop. */
moves tableau_moves(tableau *t, uint32_t due, reading here);

static inline id_set set_members(const tableau *t, uint32_t set) {
    return id_set_at(&t->sets, set);
}
/* NONE stands for the set of everything. */
uint32_t set_intersection(tableau *t, uint32_t a, uint32_t b);

#endif
