/* Which states of a model a formula's propositions hold in. */
#ifndef OCAP_LOGIC_LABELS_H
#define OCAP_LOGIC_LABELS_H

#include "logic/formula.h"
#include "model/automaton.h"

/* A proposition holds in the states that have it as a label or as their id. States in which the
 * same propositions hold share a letter. */
typedef struct labelling {
    uint32_t *letter_of; /* for each state */
    table letters;       /* ascending lists of propositions, as uint32_t */
} labelling;

/* Fails, with its place, on a name that the model lacks. labelling_free is due in either case. */
bool labelling_build(labelling *l, const automaton *model, const formula *f);
void labelling_free(labelling *l);

bool letter_has(const labelling *l, uint32_t letter, uint32_t proposition);

#endif
