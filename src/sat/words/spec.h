/* A specification: the one form that LTL with past, TPTL, LTL over ordered numbers and timed state
 * graphs all take. It is plain LTL on infinite words, whose literals may stand for more than a
 * proposition. */
#ifndef OCAP_SAT_WORDS_SPEC_H
#define OCAP_SAT_WORDS_SPEC_H

#include "base/id_set.h"
#include "logic/normal.h"
#include "trace/values.h"

/* Of time, so that the sum of two fits a machine word. */
#define LIMIT_TIME_CONSTANT INT64_C(1000000000000000000)

/* False past that limit. */
bool time_from_number(mpz_srcptr number, int64_t *time);

/* A freeze that is reached turns its register into a clock, which starts as CLOCK_FRESH. */
enum { CLOCK_FRESH = 0, FIRST_REGISTER = 1 << 30 };

/* Only the first three are ever negated. */
typedef enum spec_atom_kind {
    SPEC_PROPOSITION, /* `index`; those beyond the formula's are hidden */
    SPEC_AGE,         /* `clock` has run for `amount` or more, which is positive */
    SPEC_SNAPSHOT,    /* `first` held, and not `second`, where the register `clock` was frozen */
    SPEC_FREEZE,      /* `first`, with the register `clock` frozen here */
    SPEC_PREVIOUS,    /* `first` held at the previous position; if `dual`, or there is none */
    SPEC_SINCE,       /* `first` S `second`; if `dual`, T */
    SPEC_PHASE,       /* the propositions from `index` on spell `amount`, which is below `other` */
    SPEC_ORDER,       /* in the group `index`, point `clock` <= point `other`; if `dual`, < */
    SPEC_STATE,       /* the formula states[index], which may name this atom after an X */
    SPEC_TRANSITION   /* true; it notes the transition `index` that a state graph takes */
} spec_atom_kind;

/* Without padding, as it is hashed. */
typedef struct spec_atom {
    uint16_t kind, dual;
    uint32_t index, clock, other;
    int64_t amount;
    const ltl *first, *second;
} spec_atom;

/* How a formula depends on one clock or register. */
typedef struct clock_use {
    uint32_t clock;
    bool above, below; /* it asks for an age of at least, or less than, some amount */
    bool awaited;      /* under an until */
    int64_t least;     /* of the amounts */
} clock_use;

typedef struct clock_uses {
    const clock_use *at; /* by ascending clock */
    size_t count;
} clock_uses;

typedef struct spec {
    context *ctx;
    ltl_pool pool;
    const ltl *root;              /* CLOCK_FRESH in it is absolute time */
    uint32_t shown, propositions; /* the formula's, and all */
    uint32_t alive;               /* for finite words: it holds up to their end. Else NONE */
    bool timed, progress;         /* the word has times; and they grow beyond every bound */
    bool past, timed_past, periodic;
    bool narrowed;   /* it may lack some of the question's models */
    int64_t longest; /* amount */
    ltls states;
    struct value_space *space; /* NULL without variables */

    table atoms, changes, sets;
    map rewritten;
    VECTOR(clock_uses) uses; /* of each formula, on demand */
    arena storage;
} spec;

void spec_free(spec *s);

const ltl *spec_literal(spec *s, spec_atom meaning, bool negative);
static inline const spec_atom *spec_meaning(const spec *s, const ltl *literal) {
    return table_key(&s->atoms, literal->atom);
}

const ltl *spec_proposition(spec *s, uint32_t index, bool negative);
/* For any amount. */
const ltl *spec_age(spec *s, uint32_t clock, int64_t amount, bool negative);
const ltl *spec_previous(spec *s, const ltl *a, bool weak);
const ltl *spec_since(spec *s, const ltl *a, const ltl *b, bool trigger);
/* Takes the register's snapshots out of the body, by cases. */
const ltl *spec_freeze(spec *s, uint32_t reg, const ltl *body);

/* For SPEC_FREEZE, SPEC_PHASE and SPEC_STATE: what the atom asks of the present position. Else
 * NULL. */
const ltl *spec_unfold(spec *s, const spec_atom *a);

clock_uses spec_uses(spec *s, const ltl *f);
const ltl *spec_rename(spec *s, const ltl *f, uint32_t from, uint32_t to);
/* What is left to ask one unit of time later, of a formula whose only clock is CLOCK_FRESH. This
 * is the time step of Alur and Henzinger, Lemma 1. */
const ltl *spec_tick(spec *s, const ltl *f);
/* What is left to ask once the clock has reached the least amount that is asked of it. */
const ltl *spec_reach(spec *s, const ltl *f, uint32_t clock, int64_t amount);

/* Sets of numbers are shared, and go by a number of their own. This sorts the list. */
static inline uint32_t spec_set(spec *s, indices *list) { return id_set_intern(&s->sets, list); }
static inline id_set spec_members(const spec *s, uint32_t set) { return id_set_at(&s->sets, set); }

#endif
