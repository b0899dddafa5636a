/* Queries about a program. ocap_solve() puts the settings in, and then treats a copy of the query
 * whose model has the automaton. */
#ifndef OCAP_API_PRISM_PROGRAM_H
#define OCAP_API_PRISM_PROGRAM_H

#include "api/query.h"
#include "logic/formula.h"
#include "program/program.h"
#include "witness/witness.h"

/* For a kind's `adapt` hook. */

/* Makes the model's program, and takes all the settings. */
bool adapt_constants(ocap_result *r, ocap_model *model);
/* The `constant` of model_atoms. */
const term *adapt_constant_value(void *p, const char *name, size_t length);
formula *adapt_formula(const ocap_model *model, const char *source, place where);
/* Explores the program, with its target if it has one. */
bool adapt_states(const ocap_model *model);
/* The default hook. */
bool adapt_whole(ocap_result *r, ocap_query *query, ocap_model *model);
/* Puts in the constants of a witness, and makes the model the excerpt that it visits. Says in `why`
 * if they are not those that the caller demands. */
bool adapt_to_witness(ocap_result *r, ocap_model *model, const char *name, const text *content,
                      text *why);
/* Does a valid run of that excerpt bear out the claim's formula and, unless NULL, meet the target?
 */
answer excerpt_meets(const ocap_model *model, const run *r, const claim *c, const char *target,
                     text *why);

/* For ocap_solve(). They do nothing for other models. */

bool result_adapt(ocap_result *r);
/* Fails if some allowed valuation has a run to a fault. */
bool result_check_faults(ocap_result *r);
/* Moves the shown run to its excerpt. */
bool result_show_excerpt(ocap_result *r);
void result_release_adapted(ocap_result *r);

#endif
