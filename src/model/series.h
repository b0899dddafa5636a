/* Automata in series. A *gate* is a state that every run to the goal passes, that leads back to
 * nothing before it, and that runs first enter with the counter at one known term. The automaton
 * has a run exactly when each part between two gates has one. */
#ifndef OCAP_MODEL_SERIES_H
#define OCAP_MODEL_SERIES_H

#include "model/automaton.h"

/* Runs must reach a final state in each part but the last, whose final states are the original's.
 * Each has all the parameters and the assumption. */
typedef VECTOR(automaton *) series;

/* For a trimmed automaton. Empty unless two or more parts test parameters. */
series series_of(const automaton *a);
void series_free(series *parts);

#endif
