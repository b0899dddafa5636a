/* For the searches that build a graph: the least steps from each state. */
#ifndef OCAP_SAT_WORDS_SEARCH_MOVES_H
#define OCAP_SAT_WORDS_SEARCH_MOVES_H

#include "logic/fair.h"
#include "sat/words/search/system.h"

typedef struct state_moves {
    int active; /* keeps the solver off the steps found; 0 once they are all */
    word_steps steps;
} state_moves;

/* Set `system`, and zero the rest. */
typedef struct move_lists {
    step_system *system;
    map numbers;
    VECTOR(state_moves) lists;
} move_lists;

/* Any step from the state leaves at least as much to do as one of these. False past the last, and
 * after a stop. */
bool state_move(move_lists *m, uint32_t from, size_t index, word_step *step);
void move_lists_free(move_lists *m);

#endif
