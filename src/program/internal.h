/* What the parts of src/program share. */
#ifndef OCAP_PROGRAM_INTERNAL_H
#define OCAP_PROGRAM_INTERNAL_H

#include "arith/guess/guesser.h"
#include "program/program.h"

/* Of an expression with its formulas written out. */
#define LIMIT_EXPRESSION_PARTS 10000000
/* That a finite variable may get from the counter or a parameter in one update. */
#define LIMIT_SPLIT_VALUES 65536
#define LIMIT_OBSERVATIONS 1000
/* Of modules that the system block can make. */
#define LIMIT_SYNCHRONISATIONS 1000000

/* A truth, or else a fraction. The bottom is never 0, and is positive if it is constant. */
typedef struct program_value {
    const cond *truth;
    const term *top, *bottom;
} program_value;

/* Typed, with formulas written out and constants folded. */
typedef struct program_expr {
    program_op op;
    program_type type;
    uint32_t index; /* of a parameter, or of the variable that is read or assigned */
    uint32_t count;
    const struct program_expr *const *operands;
    program_value literal;
    place where;
    const lexeme *missing; /* a constant in it that has no value and is no parameter */
    bool is_open;          /* it uses a constant that the file leaves without a value */
    bool has_parameter, has_variable;
    uint32_t id, depth, size;
    /* From program_classify(). */
    bool is_symbolic; /* it reads the counter or a parameter */
    bool is_quick;    /* machine integers will mostly do */
    int64_t small;    /* a quick literal */
    uint64_t *reads;  /* the bits of a packed valuation */
} program_expr;

typedef VECTOR(const program_expr *) program_exprs;

typedef struct program_variable {
    const char *name;
    const program_declaration *declared;
    uint32_t module;
    const program_expr *read, *low, *high, *first; /* a plain int has no bounds */
    /* A finite variable is packed as its distance from `least`. */
    int64_t least, most;
    uint32_t word, shift;
    uint64_t mask;
} program_variable;

typedef struct program_branch {
    const program_expr *sign; /* of its weight; NULL if that is known to be positive */
    const program_expr **assignments;
    uint32_t count;
} program_branch;

typedef struct program_command {
    const program_expr *guard;
    const program_branch *branches;
    uint32_t count, line;
    uint32_t word; /* the guard needs (valuation[word] & mask) == bits */
    uint64_t mask, bits;
} program_command;

/* One module's commands with one action. */
typedef struct command_group {
    uint32_t module, action; /* NONE: no action */
    VECTOR(program_command) commands;
} command_group;

/* Groups that step together, with one command each. */
typedef struct program_sync {
    const char *action; /* may be NULL */
    const uint32_t *groups;
    uint32_t count;
} program_sync;

/* Where `when` holds, an expression has this value or this fault. The cases of an expression
 * exclude each other, and cover all that the counter's range allows. */
typedef struct program_case {
    const cond *when;
    const term *value; /* NULL: `small`; a truth is 0 or 1 */
    int64_t small;
    uint32_t fault; /* or NONE */
} program_case;

typedef struct program_cases {
    const program_case *at;
    size_t count;
} program_cases;

/* A step from the present valuation. */
typedef struct program_step {
    const cond *guard;
    const term *next; /* the counter afterwards; NULL: as before */
    const char *action;
    uint32_t line, fault;
    size_t target; /* where its valuation starts in `targets` */
} program_step;

typedef struct program_observation {
    const program_expr *condition;
    uint32_t label; /* NONE: it gives the final states */
} program_observation;

/* `from` is NONE at the start. */
typedef struct faulty_step {
    uint32_t from, fault;
    const cond *guard;
} faulty_step;

typedef struct bound_name {
    const program_declaration *declared;
    const program_expr *meaning;
    bool in_progress;
} bound_name;

struct program {
    context *ctx;
    const program_source *source;
    automaton *automaton;
    arena storage;

    table names, actions, modules;
    VECTOR(bound_name) meanings; /* for each of `names` */
    VECTOR(program_expr *) exprs;
    VECTOR(program_variable) variables;
    uint32_t counter; /* among the variables, or NONE */
    size_t words;     /* of a packed valuation; 0 until the counter is chosen */
    VECTOR(command_group) groups;
    VECTOR(program_sync) syncs;
    const program_expr *initial;
    const program_expr *aim; /* if not NULL, state 0 is where its tests lead */
    VECTOR(program_observation) observations;

    /* The present valuation. */
    uint64_t *packed;
    int64_t *values;

    const cond *always, *never;
    const cond *invariant; /* the counter is in its range */
    bool may_be_negative;  /* within the invariant */
    guesser *solver;
    map possible, conjunctions, preconditions;
    conds conjoined;
    table known; /* expressions, with what they read */
    VECTOR(program_cases) known_cases;
    table fault_keys;
    VECTOR(program_fault) faults;
    bool noted_rounding, noted_negative;

    struct program_stepper *stepper;
    VECTOR(program_step) steps;
    VECTOR(uint64_t) targets;

    table states;            /* a valuation, then a bit for each observation */
    table excerpt;           /* the valuations of the latest */
    table label_sets, jumps; /* that states and transitions share */
    VECTOR(faulty_step) faulty;
    state_namer namer;
};

/* expr.c. Each gives NULL after a failure, and when given NULL. */
const program_expr *program_make(program *p, program_expr made);
#define PROGRAM_APPLY(p, what, at, ...)                                                            \
    program_make(p, (program_expr){.op = (what),                                                   \
                                   .where = (at),                                                  \
                                   .count = sizeof(const program_expr *[]){__VA_ARGS__} /          \
                                            sizeof(program_expr *),                                \
                                   .operands = (const program_expr *[]){__VA_ARGS__}})
/* DO_AND or DO_OR of any number. It frees the list. */
const program_expr *program_join(program *p, program_op op, program_exprs *operands, place where);
const program_expr *program_literal(program *p, program_type type, mpq_srcptr value);
const program_expr *program_small(program *p, program_type type, long value);
/* Checks that `e` may stand where this type is wanted. */
const program_expr *program_typed(program *p, const program_expr *e, program_type type,
                                  place where);
/* Once the variables are packed: fills in the last members. */
void program_classify(program *p, program_expr *e);

/* bind.c */
typedef struct program_binder {
    program *p;
    const program_module *copy;    /* the module, if it is a renamed one */
    const program_expr **formulas; /* their meanings in it */
    bool in_question;              /* labels may be used */
    size_t depth;
} program_binder;

lexeme program_renamed_by(const syntax *renamings, lexeme name);
lexeme program_renamed(const program_binder *b, lexeme name);
bound_name *program_lookup(const program *p, lexeme name);

const program_expr *program_bind_name(program_binder *b, lexeme name);
/* Also checks that it has the type, and that its constants have values. */
const program_expr *program_bind_as(program_binder *b, const syntax *s, program_type type);
/* Fails if a constant in it has no value. */
bool program_has_values(program *p, const program_expr *e);
const program_expr *program_bind_condition(program *p, passage condition);

/* system.c */
bool program_synchronise(program *p);
/* The condition that no command is enabled. */
const program_expr *program_deadlock(program *p, place where);

/* counter.c: chooses the counter, and packs the other variables. */
bool program_lay_out(program *p);

/* logic.c: conditions on the counter and the parameters, within the invariant. */
bool program_possible(program *p, const cond *c);
/* `never` if they exclude each other, and one alone if it implies the other. */
const cond *program_conjoin(program *p, const cond *a, const cond *b);
/* What must hold before a step for `c` to hold after it. */
const cond *program_before(program *p, const cond *c, const term *next);
uint32_t program_add_fault(program *p, place where, const char *format, ...);

/* evaluate.c: at the present valuation. */
void program_load(program *p, const uint64_t *packed);
/* False if `e` is not quick, overflows or has a fault. */
bool program_quick(const program *p, const program_expr *e, int64_t *result);
/* `single` may be used to hold the result. */
program_cases program_cases_of(program *p, const program_expr *e, program_case *single);

/* cases.c: adds one path's outcome, cut into such cases as a transition can stand for. */
typedef VECTOR(program_case) case_list;
void program_add_case(program *p, const program_expr *e, program_case outcome, case_list *found);

/* symbolic.c */
void program_split(program *p, const program_expr *e, case_list *found);
/* For an expression of literals. False if it has a fault. */
bool program_fold(program *p, const program_expr *e, program_value *value);

/* starts.c */
/* Sets the invariant, and records the faults of declarations. */
void program_check_ranges(program *p);
/* What the counter may be if a run starts at the present valuation. */
const cond *program_start(program *p);
/* Makes each valuation that may be initial the present one. `visit` must leave it so. */
void program_each_start(program *p, void (*visit)(void *data), void *data);

/* steps.c: fills `steps` for the present valuation. */
void program_find_steps(program *p);
void program_stepper_free(struct program_stepper *s);

/* explore.c */
/* Adds to `a` one transition for each different target, action and update among the steps, whose
 * `target` is by now a state. */
void program_add_transitions(program *p, automaton *a, uint32_t from, program_step *steps,
                             size_t count);
/* Where a condition holds at the present valuation. Its faults count as false. */
const cond *program_residual(program *p, const program_expr *e);

/* excerpt.c */
void program_print_valuation(text *out, const program *p, const uint64_t *packed);

static inline uint64_t program_packed(const program_variable *v, int64_t value) {
    return ((uint64_t)value - (uint64_t)v->least) << v->shift;
}

static inline int64_t program_unpacked(const program_variable *v, const uint64_t *packed) {
    return v->least + (int64_t)((packed[v->word] & v->mask) >> v->shift);
}

#endif
