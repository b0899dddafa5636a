/* Formulas in the form that the checkers evaluate.
 *
 * A freeze sinks to the temporal operators below it, and an interval becomes a test on one more
 * register. So only temporal nodes store values, and registers frozen at one position are one. */
#ifndef OCAP_TRACE_PROPERTY_H
#define OCAP_TRACE_PROPERTY_H

#include "logic/formula.h"
#include "trace/atom.h"

typedef enum node_kind {
    NODE_TRUE,
    NODE_PROPOSITION,
    NODE_TEST,
    NODE_NOT, /* of `right` */
    NODE_AND,
    NODE_IFF,
    NODE_NEXT, /* of `right` */
    NODE_UNTIL
} node_kind;

/* Whole bounds; NULL is infinite. */
typedef struct window {
    mpz_srcptr low, high;
} window;

/* A temporal node stores the present value if it `binds`, and then asks its *obligation* at the
 * present position or, if `later`, at the next. The obligation of NODE_NEXT is `right`; that of
 * NODE_UNTIL is "`right`, or `left` and the same at the next position". If it is never settled,
 * or its position does not exist, it counts as `weak`. If it is `past`, the next position is the
 * one before. */
typedef struct node {
    node_kind kind;
    uint32_t id; /* higher than its operands' */
    const struct node *left, *right;
    uint32_t proposition;
    atom test;

    bool later, weak, binds, past;
    variable scope; /* registers from here on are stored further in; it binds scope - 1 */
    /* The registers that the operands read, ascending, and how many of them are stored outside. */
    const uint32_t *reads;
    uint32_t read_count, free_count;
    /* The cells of stored rows that the operands read, for node_input(). The free come first. */
    const uint32_t *inputs;
    uint32_t input_count;
    uint32_t first; /* the nodes from `first` to `id` are this subformula */

    /* With intervals, `right` is `target` and a test of the windows. */
    const struct node *target;
    const window *windows;
    uint32_t window_count;
} node;

typedef struct property {
    const formula *source;
    const node *root;
    VECTOR(const node *) nodes;
    /* For each subformula: its node, and for a temporal one the temporal node in it. */
    const node **meaning, **temporal;
    size_t registers;
    size_t variables; /* no test has more */
    bool has_past, has_columns;
    uint32_t floor_column;
    arena storage;
} property;

/* For values in units of 10^-places. `parameters` has a value for each of the formula's. NULL
 * after fail(). */
property *property_new(context *ctx, const formula *f, mpz_t *parameters, bool strict,
                       unsigned places);
/* How a column of the formula is stored. */
typedef struct column_form {
    unsigned places;
    bool has_gaps; /* then column i + the number of columns is 1 where column i has a number */
} column_form;

typedef struct property_options {
    mpz_t *parameters;
    bool strict;
    unsigned places;
    const column_form *columns;
    mpz_t *texts; /* what stands for each text of the formula in its column; NULL: its number */
    /* The property is to hold unless no further rows could make the formula true. Their values are
     * taken to be at least that in the one row of `floor_column`. Each atom and each obligation is
     * judged alone, so a contradiction between them goes unnoticed. */
    bool hopeful;
} property_options;

property *property_with(context *ctx, const formula *f, property_options options);
void property_free(property *p);

static inline bool node_is_temporal(const node *n) { return n->kind >= NODE_NEXT; }
static inline bool node_is_closed(const node *n) { return !n->free_count; }

static inline bool node_needs_later_row(const node *n, bool wanted) {
    return node_is_temporal(n) && wanted && !n->past && !n->weak;
}

static inline atom_source node_input(const node *n, uint32_t i) {
    return (atom_source){(variable)(n->inputs[i] >> 16), n->inputs[i] & 0xffff};
}

/* Is it `column == k`, for a register of that column? Temporal operators in a conjunction
 * with it read the column in place of k, and mean something only where it holds. */
bool equates_key(const subformula *f);
/* For methods that know neither past operators nor columns. False after give_up(). */
bool property_is_plain(context *ctx, const property *p, const char *method);

/* What a subformula's tests ask of a word that climbs or falls for ever. */
typedef struct reach {
    bool tame;           /* no test is ATOM_OTHER */
    mpz_srcptr absolute; /* the largest constant of such tests in size, or NULL if there is none */
    mpz_srcptr difference; /* likewise */
    mpz_srcptr period;     /* of all periodic tests */
} reach;

reach node_reach(context *ctx, const property *p, const node *n);

#endif
