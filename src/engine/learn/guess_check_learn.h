/* The engine on an automaton's unary form: checks valuations, and learns from each verdict. */
#ifndef OCAP_ENGINE_LEARN_GUESS_CHECK_LEARN_H
#define OCAP_ENGINE_LEARN_GUESS_CHECK_LEARN_H

#include "arith/guess/guesser.h"
#include "base/tuning.h"
#include "witness/run.h"

typedef struct learner learner;

typedef struct learner_options {
    size_t most_configs;   /* in one gap summary; past it the engine gives up */
    uint32_t longest_walk; /* gaps up to this length are searched value by value; 0 for none */
    bool frugal; /* keep and spend the least, as otherwise only very large models make it do */
    size_t listed_terms;    /* a state that tests this many terms lists them; see landmarks.h */
    size_t few_parameters;  /* and with no more parameters than this, every state does */
    size_t long_list;       /* with this many, lessons take shortcuts that suit long lists */
    bool abstracts;         /* learn from abstractions.h where they agree */
    unsigned plain_lessons; /* before failures are widened */
    bool auxiliary;         /* it works for another learner, which counts the guesses */
} learner_options;

#define LEARNER_DEFAULTS                                                                           \
    ((learner_options){400000000, 24, false, TUNE_LISTED_TERMS, TUNE_FEW_PARAMETERS,               \
                       TUNE_LONG_LIST, true, TUNE_PLAIN_LESSONS, false})

/* Borrows the automaton. Here and below, NULL and unknown follow a recorded stop. */
learner *learner_new(const automaton *a, goal g, learner_options options);
void learner_free(learner *f);

/* For invariants; the goal is to reach. From now on each clause is made of lessons, and the
 * observer sees each before it ends. None of `targets` is taken unless one of its ways out holds:
 * otherwise what its check reached, with the states that are not useful, is closed under the steps.
 * An observer that fails has met the limit on summaries. */
struct lesson;
typedef bool lesson_observer(void *data, struct lesson *s, const indices *targets);
const struct unary *learner_observe(learner *f, lesson_observer *observer, void *data);

/* Is there a run under these values? They are borrowed until the next check. */
answer learner_check(learner *f, mpz_t *values);

/* One of these three may follow each check. */
/* After yes: the run, which the caller frees. */
run *learner_run(learner *f);
/* After yes: a condition that these values satisfy, and only values with a run. */
const cond *learner_cell(learner *f);
/* Likewise, but from the run alone, and so with no promise that there are finitely many. It may
 * come before or after the other. NULL need not follow a stop. */
const cond *learner_cell_of_run(learner *f);
/* After no: a condition that all values with a run satisfy, and these do not. */
const cond *learner_clause(learner *f);

bool learner_has_lists(const learner *f);
/* All clauses so far. */
const conds *learner_clauses(const learner *f);
/* A new guesser that knows them, and the automaton's assumption. */
guesser *learner_guesser(const learner *f);

/* Guesses, checks and learns until values that satisfy `also` (unless NULL) have a run, as after
 * learner_check(), or none are left. */
answer learner_search(learner *f, guesser *g, const cond *also, mpz_t *values);

#endif
