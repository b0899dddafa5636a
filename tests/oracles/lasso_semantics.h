/* Freeze LTL without past, evaluated by its definition on a lasso or a finite run. */
#ifndef OCAP_TESTS_ORACLES_LASSO_SEMANTICS_H
#define OCAP_TESTS_ORACLES_LASSO_SEMANTICS_H

#include "logic/formula.h"
#include "model/automaton.h"

/* SLACK: past every constant of a formula or guard. */
enum { SLACK = 8, LONGEST_WORD = 400 };

typedef struct counter_word {
    const automaton *model;
    const formula *formula;
    long stem, loop, gain; /* a finite word has `stem` positions and no loop */
    uint32_t states[2 * LONGEST_WORD + 1];
    long values[2 * LONGEST_WORD + 1];
    mpz_t *variables;
} counter_word;

/* The place in `states` of position `i`, and the counter there. */
long counter_word_index(const counter_word *w, long i);
long counter_word_value(const counter_word *w, long i);
/* The first so many `variables` are in force. */
bool counter_word_holds(counter_word *w, const subformula *node, long i, size_t variables);

#endif
