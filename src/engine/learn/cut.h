/* Where to learn. A failed check stops short of some state that every run to the goal passes.
 * Each step into that state is explained by itself, with its own small core, and what is known
 * about a step is kept. So parts of a model that test different parameters never put those into
 * one order. */
#ifndef OCAP_ENGINE_LEARN_CUT_H
#define OCAP_ENGINE_LEARN_CUT_H

#include "engine/galil/leaps.h"

typedef struct cut cut;

/* Gives a condition, false at present, without which none of these steps is taken; or NULL. */
typedef const cond *explainer(void *data, const indices *targets);

/* Checks tell nothing of the states in the chains that are `leapt`; that may be NULL. */
cut *cut_new(const unary *u, const leap_table *leapt, explainer *explain, void *data);
void cut_free(cut *c);

/* A condition that every valuation with a run to the goal satisfies, but not `values`, under
 * which the states `touched` are reached. NULL if the explainer fails. */
const cond *cut_clause(cut *c, const bits *touched, mpz_t *values);

#endif
