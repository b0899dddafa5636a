/* One-counter automata with parameters. */
#ifndef OCAP_MODEL_AUTOMATON_H
#define OCAP_MODEL_AUTOMATON_H

#include "arith/expr/syntax.h"
#include "base/graph.h"

typedef struct state {
    const char *id; /* may be NULL in a compiled automaton */
    const uint32_t *labels;
    uint32_t label_count;
    bool initial, final;
    const cond *start; /* if initial: what the counter may start at; NULL is 0 */
} state;

/* An update that is no single number. */
typedef struct jump {
    const term *set;      /* the counter's next value, over the parameters; NULL for a range */
    mpz_srcptr low, high; /* of what a range adds; NULL: without end */
} jump;

/* Tests `guard`, then applies `update` or `jump`; blocked if an unsigned counter would go below 0.
 */
typedef struct transition {
    uint32_t from, to;
    const cond *guard;
    mpz_srcptr update; /* from number_of(); NULL resets the counter to 0 */
    const char *id;    /* may be NULL */
    uint32_t line;     /* in `file`; 0 if none */
    const jump *jump;  /* if not NULL, it stands in the place of `update` */
} transition;

static inline bool transition_has_range(const transition *t) { return t->jump && !t->jump->set; }

/* Names states on demand, where there are too many to give each an id. */
typedef struct state_namer {
    void (*print)(const void *data, uint32_t state, text *out);
    const void *data;
} state_namer;

/* Builders push onto the vectors directly, and keep their strings in `storage`. */
typedef struct automaton {
    context *ctx;
    const char *file, *name; /* may be NULL */
    const char *counter;
    VECTOR(const char *) parameters;
    bool is_signed;            /* the counter may be negative */
    indices signed_parameters; /* those that may, ascending */
    const cond *assume;
    VECTOR(const char *) labels;
    VECTOR(state) states;
    VECTOR(transition) transitions;
    /* These three are not copied. In a program's automaton a state's name is like "(s=1, t=0)", and
     * a transition's id is its action, which others may share. */
    bool of_program, lacks_counter;
    const state_namer *namer; /* may be NULL */
    arena storage;
} automaton;

/* What a run is to do with the final states: reach one, or visit them for ever. */
typedef enum goal { GOAL_REACH, GOAL_BUCHI } goal;

/* Empty, with the counter `c` and no assumption. */
automaton *automaton_new(context *ctx);
/* A copy to change at will. It borrows the original's strings, so the original outlives it. */
automaton *automaton_copy(const automaton *a);
/* Makes a plain automaton one of another context. */
void automaton_move(context *ctx, automaton *a);
/* A copy, as above, in another context. */
automaton *automaton_import(context *ctx, const automaton *a);
/* A copy, as above, with the parameters and assumption but no states or transitions. */
automaton *automaton_like(const automaton *a);
void automaton_free(automaton *a);

/* These copy the name, which for a state may be NULL, and return the new index. */
uint32_t automaton_add_parameter(automaton *a, const char *name);
uint32_t automaton_add_state(automaton *a, const char *id, bool initial, bool final);
uint32_t automaton_add_transition(automaton *a, uint32_t from, uint32_t to, const cond *guard,
                                  mpz_srcptr update);

/* Applies a substitution to the guards of a plain automaton. */
void automaton_substitute(automaton *a, const substitution *s);

/* NULL for a *plain* automaton, the only kind that the engines take; model/lowering.h makes one of
 * any other. Else the name of what it uses: "signs", "start", "set" or "ranges". */
const char *automaton_extension(const automaton *a);
bool automaton_may_be_negative(const automaton *a, size_t parameter);
/* If the condition says that the counter equals a term over the parameters: that term. */
const term *cond_counter_value(context *ctx, const cond *c);

scope automaton_scope(const automaton *a, bool counter_allowed);
/* The control graph; an arc's origin is its transition. */
graph automaton_graph(const automaton *a, bool reversed);

#endif
