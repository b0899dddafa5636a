/* What the files behind a question about timed automata share. */
#ifndef OCAP_API_PTA_RESULT_H
#define OCAP_API_PTA_RESULT_H

#include "api/pta/query.h"
#include "api/result.h"
#include "timed/reduce.h"

typedef struct pta_result {
    network *net;
    timed_reduction *reduction;
    timed_run *run;
    const cond *optimal; /* the valuations at which the optimum is attained */

    bool rational; /* there are parameters, and they are; then these take the outcome's place */
    bound cost;    /* its right side is to be least */
    polyset sets[2], optimal_set; /* S and its complement */
    bool refuted;                 /* an earlier query of its batch has shown that there is no run */
} pta_result;

/* rational.c */
bool rational_prepare(ocap_result *r);
void rational_decide(ocap_result *r);
void rational_print(text *out, const ocap_result *r, const polyset *set, ocap_notation notation);

/* sets.c: for natural parameters, once the engine has answered. */
const cond *pta_optimal_valuations(ocap_result *r);
void pta_project_sets(ocap_result *r);
/* For either kind, after the search was cut short. */
void pta_take_partial(ocap_result *r, const partial_valuations *partial);

#endif
