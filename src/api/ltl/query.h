/* What the files behind ocap/ltl.h share. */
#ifndef OCAP_API_LTL_QUERY_H
#define OCAP_API_LTL_QUERY_H

#include "api/query.h"
#include "io/scanner.h"
#include "logic/flat/flat.h"

/* For each check that the answer can do without. */
enum { ASIDE_SECONDS = 10 };

typedef struct ltl_query {
    formula *formula; /* for a program, NULL until the query is adapted */
    passage source;
    flat_options options; /* `negated` stands for "all runs" */
} ltl_query;

/* A frozen value, as it is reported. */
typedef struct shown_register {
    const subformula *freeze;
    const char *name, *value, *position, *state;
} shown_register;

typedef struct ltl_result {
    flat_product *product; /* NULL on the one run of a deterministic model */
    run *run;              /* of the model, from the product's */
    run *only_run;         /* of a deterministic model */
    bool followed;         /* the path checker itself chose the run */
    VECTOR(shown_register) registers;
    text why; /* what makes the formula false on that one run */
} ltl_result;

extern const query_kind ltl_kind;

static inline const ltl_query *ltl_query_of(const ocap_result *r) { return r->query->data; }
static inline const automaton *ltl_model_of(const ocap_result *r) {
    return r->query->model->automaton;
}

/* report.c: the hooks of the same names. */
bool ltl_translate(ocap_result *r);
void ltl_verdict(const ocap_result *r, bool inside, text *out);
void ltl_explain(const ocap_result *r, text *out);
void ltl_explain_json(const ocap_result *r, text *out);
/* Notes that there is no run to speak of, under any values or, if not NULL, under these. */
void ltl_note_vacuous(const ocap_result *r, mpz_t *values);

/* machine.c. Yes, with `only_run` set, if the query allows one valuation and the model has
 * one run under it. On no, `why_not` says what stands in the way. */
answer ltl_find_only_run(ocap_result *r, text *why_not);
void ltl_decide_on_only_run(ocap_result *r);
/* Likewise, for one valuation and a counter that never falls. */
bool ltl_has_state_graph(const ocap_result *r, text *why_not);
void ltl_decide_on_state_graph(ocap_result *r);

#endif
