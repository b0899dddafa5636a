/* Guards as combinations of tests (the counter against a term) and facts (no counter). */
#ifndef OCAP_MODEL_GUARDSET_H
#define OCAP_MODEL_GUARDSET_H

#include "arith/expr/residues.h"
#include "base/table.h"

/* A tested term or a fact: what the engine may keep or drop. */
typedef struct subject {
    const term *term; /* NULL for a fact */
    const cond *fact;
    bool caps;   /* some test fails when the term is too low */
    bool floors; /* some test fails when the term is too high */
} subject;

typedef enum guard_kind { GUARD_ALL, GUARD_ANY, GUARD_TEST, GUARD_FACT } guard_kind;

/* Operands come before the guard that joins them. A test is `counter REL term`. */
typedef struct guard {
    guard_kind kind;
    relation rel;
    const term *term;
    uint32_t subject;
    uint32_t first, count; /* in `operands` */
} guard;

enum { GUARD_TRUE = 0, SUBJECT_ZERO = 0 };

typedef struct guardset {
    context *ctx;
    VECTOR(guard) nodes;
    indices operands;
    VECTOR(subject) subjects;
    map by_cond, by_term;
} guardset;

guardset *guardset_new(context *ctx);
void guardset_free(guardset *g);

/* The node for a condition in which the counter stands under no / or %. */
uint32_t guardset_add(guardset *g, const cond *c);
/* Gives every test its subject, sharing terms where `>= t + 1` can be `> t`. Call it last. */
void guardset_finish(guardset *g);

#endif
