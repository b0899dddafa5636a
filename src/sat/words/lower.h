/* From a question to its specification. */
#ifndef OCAP_SAT_WORDS_LOWER_H
#define OCAP_SAT_WORDS_LOWER_H

#include "sat/question.h"
#include "sat/words/spec.h"

typedef struct word_problem {
    const sat_question *question;
    const struct state_graph *graph; /* NULL, or the words must be runs of it */
    uint32_t room; /* the values between two constants are listed where they are this close */
    bool relaxed;  /* congruences and tests of past times count as true, so models are more */
    bool forwards; /* intervals on the past become requirements on the future, for zones */
} word_problem;

/* It builds no term, so `ctx` may be any thread's own. spec_free() is due in any case. */
bool spec_build(spec *s, context *ctx, const word_problem *problem);

/* The rest is for the files that do so. */

/* How many operators of each direction stand above a part. */
typedef struct operators_above {
    uint32_t future, past;
} operators_above;

typedef struct spec_builder {
    spec *spec;
    const sat_question *question;
    const term *const *tests; /* NULL, or what stands for each comparison's term */
    bool relaxed, forwards;
    const ltl **known; /* for each part: itself, then its negation */
    operators_above here;
    VECTOR(operators_above) freezes; /* those around the present part */
    ltls definitions;                /* of hidden propositions; they hold at every position */
    map moments, moduli;             /* to those propositions */
} spec_builder;

/* timed/tests.c. `t REL 0`, over time and the registers in force. NULL with a `complaint`, or
 * after fail(). */
const ltl *lower_time_test(spec_builder *b, const term *t, relation rel, const char **complaint);
/* The register's age lies in one of the part's intervals, or if `negated` in none. */
const ltl *lower_intervals(spec_builder *b, const subformula *node, uint32_t reg, bool negated);

/* timed/past.c. A past operator with intervals, without clocks that run backwards. NULL if an
 * operand names a register. */
const ltl *lower_timed_past(spec_builder *b, const subformula *node, const ltl *left,
                            const ltl *right, bool universal);

/* ordered/space.c. These are false or NULL after fail(). */
bool lower_space(spec_builder *b, uint32_t room);
const ltl *lower_order_test(spec_builder *b, const subformula *node, bool negated);

/* A formula about the present alone that compares variables, as a formula about the next values.
 * NULL for any other. */
const ltl *lower_primed(spec *s, const ltl *f);

/* timed/state_graph.c */
const ltl *lower_state_graph(spec_builder *b, const struct state_graph *g);

/* X a, on a word that may end. */
const ltl *lower_next(spec *s, const ltl *a, bool weak);

#endif
