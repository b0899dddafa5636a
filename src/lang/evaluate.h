/* The value of expressions, and the effect of statements, in a discrete state. */
#ifndef OCAP_LANG_EVALUATE_H
#define OCAP_LANG_EVALUATE_H

#include "lang/system.h"

/* Of all the loops in one call. */
#define LIMIT_TURNS 10000000

/* Why an evaluation has no result. */
typedef struct fault {
    const char *what; /* NULL if there is none */
    const char *name; /* of the variable concerned, or NULL */
    place where;
    bool is_limit; /* ours, and no error in the model */
} fault;

/* What a symbolic variable was assigned: 0, with the bound NONE, or what the owner made a bound. */
typedef struct symbolic_assignment {
    uint32_t target, bound;
    fraction discrete_part; /* the bound's, at that moment */
} symbolic_assignment;

typedef VECTOR(symbolic_assignment) symbolic_assignments;

/* Zero it, and set the first two members. */
typedef struct evaluation {
    const process_system *sys;
    const int32_t *slots;
    bool deadlocked;
    fault fault;

    int32_t *writable;
    symbolic_assignments *assigned;
    uint32_t calls, turns;
    bool returned;
} evaluation;

/* These are false, or NULL, after setting the fault. */
static inline bool model_error(evaluation *in, place where, const char *what) {
    in->fault = (fault){what, NULL, where, false};
    return false;
}
bool evaluate(evaluation *in, const expr *e, fraction *value);
/* Follows subscripts, tests and calls to what they choose. */
const expr *evaluate_element(evaluation *in, const expr *e);
/* `slots` are those of `in`. Appends the symbolic variables that are assigned. */
bool execute(evaluation *in, int32_t *slots, const expr *statement, symbolic_assignments *assigned);
bool store_value(evaluation *in, int32_t *slots, const discrete *v, fraction value, place where);

fraction load_variable(const process_system *sys, const int32_t *slots, uint32_t index);
void fraction_export(mpq_ptr number, fraction value);
/* Fails or gives up, as the fault demands. Returns false. */
bool fault_report(context *ctx, const fault *f);

/* execute.c, for evaluate.c. */
bool evaluate_statement(evaluation *in, const expr *e, fraction *value);
bool evaluate_call(evaluation *in, const expr *e);
bool evaluate_same(evaluation *in, const expr *e, fraction *value);

#endif
