/* An assumption as a finite automaton that reads parameter words from right to left.
 *
 * Its states are *residues*: what remains to hold, as a condition on the parameters not yet read
 * and on the level of the present position, for which the counter's variable stands. */
#ifndef OCAP_A2A_ASSUMPTION_H
#define OCAP_A2A_ASSUMPTION_H

#include "model/automaton.h"

/* The largest number in an assumption: a parameter word is written out blank by blank. */
#define A2A_LIMIT_CONSTANT 1000000

/* The first residue. Fails on an assumption that might lead to infinitely many. */
const cond *residue_start(const automaton *model);
/* The residue after one more letter, which is not the word's first. */
const cond *residue_after(context *ctx, const cond *residue, uint32_t letter);
/* Does the residue hold if all that remains is the first blank? */
bool residue_ends(const cond *residue);

/* Where more than `threshold` blanks stand in a row, `period` more make no difference. */
void residue_pumping(const cond *start, mpz_ptr threshold, mpz_ptr period);

#endif
