/* Paths without a choice, each made one transition. */
#ifndef OCAP_ENGINE_WIDE_CHAINS_H
#define OCAP_ENGINE_WIDE_CHAINS_H

#include "engine/wide/derived.h"

/* Transition t of `d` stands for steps[starts[t]] to steps[starts[t + 1] - 1] of the original. */
typedef struct chains {
    derived d;
    indices steps, starts;
} chains;

/* The automaton is trimmed, and so is the result. */
chains chains_of(const automaton *a);
void chains_free(chains *c);
/* Takes a run of the shorter automaton, and gives the original's. */
run *chains_run(const chains *c, run *r);

#endif
