/* Automata in which no comparison names both the counter and a parameter. A valuation then only
 * switches comparisons, *facts*, on and off, and a run stays a run when more are on. So guess a
 * valuation, decide the automaton without parameters that it gives, and learn which facts count. */
#ifndef OCAP_ENGINE_WIDE_FACTS_H
#define OCAP_ENGINE_WIDE_FACTS_H

#include "engine/wide/portfolio.h"

bool facts_suffice(const automaton *a);

/* As portfolio_find and portfolio_set, under any assumption. */
answer facts_find(const automaton *a, goal g, patience p, run **found);
bool facts_set(const automaton *a, goal g, patience p, const cond **good);

#endif
