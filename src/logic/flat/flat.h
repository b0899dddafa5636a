/* The pre-compiler: a model and a flat formula become one counter automaton, whose accepting runs
 * are the model's runs that satisfy the formula. */
#ifndef OCAP_LOGIC_FLAT_FLAT_H
#define OCAP_LOGIC_FLAT_FLAT_H

#include "logic/flat/past.h"
#include "witness/run.h"

typedef struct flat_options {
    bool negated;   /* look for runs that violate the formula */
    bool accepting; /* only runs that visit final states infinitely often */
    bool finite;    /* finite runs that end in a final state */
    bool progress;  /* only runs on which the counter grows beyond every bound */
    /* Keep every run, and name the states. Otherwise, where neither counter nor parameters
     * matter, the automaton may be one run. */
    bool whole;
    size_t least_pairs; /* fewer Streett pairs stay in the tableau; 0 for the default */
} flat_options;

/* What a transition of the automaton stands for. */
typedef struct step_origin {
    uint32_t transition;     /* of the model; NONE where a finite run ends */
    const uint32_t *freezes; /* the nodes of the formula that freeze the counter before it */
    size_t freeze_count;
} step_origin;

/* It borrows the model and the formula. */
typedef struct flat_product {
    const automaton *model;
    const formula *formula;
    future_form future; /* if the formula has past operators; `formula` is then this one's */
    automaton *automaton;
    goal goal;
    size_t registers;      /* its last parameters, with the switches of fairness.h */
    uint32_t *register_of; /* as in `lowered` */
    indices state_origins;
    VECTOR(step_origin) step_origins;
} flat_product;

/* The formula, or its negation if that is asked for, must be flat, with no timed past. NULL after a
 * recorded stop. */
flat_product *flat_compile(const automaton *model, const formula *f, flat_options options);
void flat_free(flat_product *fp);

/* The model's run that a run of the automaton stands for. The caller frees it. */
run *flat_model_run(const flat_product *fp, const run *r);

typedef struct frozen_value {
    const subformula *freeze;
    mpz_srcptr value;
    mpz_srcptr position; /* how many transitions come before */
    uint32_t state;      /* of the model */
} frozen_value;

typedef VECTOR(frozen_value) frozen_values;

/* The freezes that a run of the automaton relies on, in the order of their positions. The context
 * owns the numbers. */
frozen_values flat_frozen_values(const flat_product *fp, const run *r);

#endif
