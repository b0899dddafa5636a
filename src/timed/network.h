/* Networks of parametric timed automata: what both readers build. */
#ifndef OCAP_TIMED_NETWORK_H
#define OCAP_TIMED_NETWORK_H

#include "lang/system.h"

#define LIMIT_CLOCKS 1000
#define LIMIT_CLOCK_SUMS 60000

typedef struct weight {
    uint32_t parameter;
    mpq_srcptr factor;
} weight;

/* clock - minus REL weights + constant + rest. Clock 0 is always zero, so parameters can be tested.
 */
typedef struct bound {
    uint32_t clock, minus;
    uint32_t unreset; /* the bound that zones use while a shifted clock has not been reset */
    bool is_update;   /* it gives the clock its new value, from the old one of `minus` */
    relation rel;
    const weight *weights; /* by ascending parameter */
    size_t count;
    /* If there are any, these multiples of further clocks take the place of `- minus`, which is the
     * first of them. `sum` is the bound's place in the network's `sums`, from 1. */
    const weight *others;
    uint16_t other_count, sum;
    mpq_srcptr constant;
    const expr *rest; /* over discrete variables, or NULL */
    place where;
} bound;

typedef VECTOR(bound) bound_list;

typedef enum clock_start {
    START_UNSET,   /* any real number */
    START_CAPPED,  /* perhaps bounded from above, or compared with negative numbers */
    START_SHIFTED, /* perhaps below 0: until it is reset, zones hold its excess over `floor` */
    START_BOUNDED,
    START_ZERO
} clock_start;

typedef struct timer {
    const char *name;
    clock_start start;
    uint32_t slot;  /* if it may start below 0: 1 there until its first reset */
    uint32_t floor; /* a lower bound on its first value */
} timer;

/* The target of another query, which a search may settle on its way. It tests no clock. */
typedef struct aside_target {
    const expr *target;
    size_t index; /* the caller's */
    bool unreached;
} aside_target;

typedef struct network {
    context *ctx;
    process_system sys; /* its symbolic variables are the clocks */
    VECTOR(const char *) parameters;
    const cond *assume;
    VECTOR(timer) clocks;
    clock_start first_start; /* of a clock when it is declared */
    bound_list bounds;
    indices sums; /* the bounds that add clocks up */
    exprs start;  /* bounds on the clocks' first values */
    place start_place;
    VECTOR(weight) pinned;  /* parameters that `init` confines to one fraction, the factor */
    bool rational;          /* parameters are not just natural; `assume` is then true */
    const bool *projection; /* the parameters to show sets over, or NULL for all */
    exprs premises;         /* what `init` says of the parameters alone */
    /* The valuations with an initial state: those that meet all bounds of some list. */
    VECTOR(bound_list) allowed;
    /* The question: reach a state that satisfies the one target or, with `cycle`, take infinitely
     * many steps and meet each target infinitely often. */
    exprs targets;
    bool cycle;
    /* Or, with `cycle` too: make a maximal run on which `keep` always holds, from the start or from
     * a point that satisfies `premise`. The one target then only names what is read. */
    const expr *keep, *premise;
    VECTOR(aside_target) asides;
} network;

/* Does the question need the observer of observer.c? */
static inline bool network_is_observed(const network *net) {
    return net->keep || (net->targets.count && net->targets.at[0]->has & HAS_DEADLOCK);
}

network *network_new(context *ctx);
void network_free(network *net);

static inline const char *network_string(network *net, const char *string) {
    return system_string(&net->sys, string);
}
static inline mpq_srcptr network_number(network *net, mpq_srcptr number) {
    return system_number(&net->sys, number);
}

/* read/linear.c: the bound that says a REL b. */
const expr *compare_linear(network *net, const expr *a, relation rel, const expr *b, place where);
/* The bound that gives a clock this value. */
const expr *update_linear(network *net, uint32_t clock, const expr *value, place where);
/* `b` with `sign` times the weights and the constant of `other` added to its right side. */
bound bound_add(network *net, bound b, int sign, const bound *other);
/* Can the weights and the constant add up to less than 0? */
bool bound_may_be_negative(const bound *b);

/* The weights and the constant, times the least number that makes them whole. */
const term *bound_term(const network *net, const bound *b);
/* A bound with neither clock nor rest, as a condition on the parameters. */
const cond *bound_condition(const network *net, const bound *b);

#endif
