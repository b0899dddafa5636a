/* Abstractions of a model that tests the counter's residues. Each keeps the tests of one modulus,
 * and makes the others weaker, or stronger. Its unary form is smaller, and what it teaches does not
 * depend on the residues that it forgets. A clause of a weaker model holds of the model itself, and
 * so do a cell and a run of a stronger one. */
#ifndef OCAP_ENGINE_LEARN_ABSTRACTIONS_H
#define OCAP_ENGINE_LEARN_ABSTRACTIONS_H

#include "engine/learn/guess_check_learn.h"

typedef struct abstractions abstractions;

/* Borrows the automaton, whose unary form must fit. NULL if it is large, or tests no residue. */
abstractions *abstractions_new(const automaton *a, goal g, learner_options options);
void abstractions_free(abstractions *all);

/* The learner of the least modulus that gives the model's own verdict on these values, just after
 * that check. NULL if there is none. */
learner *abstractions_agreeing(abstractions *all, mpz_t *values, answer verdict);

#endif
