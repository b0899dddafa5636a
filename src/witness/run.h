/* Compressed runs: straight-line programs over a model's transitions. */
#ifndef OCAP_WITNESS_RUN_H
#define OCAP_WITNESS_RUN_H

#include "model/automaton.h"

/* One transition or one block, `times` times in a row. */
typedef struct run_item {
    bool is_block;
    uint32_t index;
    mpz_srcptr times; /* positive; NULL means once */
} run_item;

typedef VECTOR(run_item) run_items;

/* A block names only earlier blocks. It may be empty. Blocks nest to any depth. */
typedef struct run_block {
    const run_item *items;
    size_t count;
} run_block;

/* From `start` with the counter at 0: the stem, then the loop for ever if there is one. */
typedef struct run {
    size_t parameters;
    mpz_t *values;
    uint32_t start;
    VECTOR(run_block) blocks;
    uint32_t stem, loop; /* blocks; `loop` is NONE in a finite run */
    arena storage;
} run;

/* Copies `values`, unless it is NULL. */
run *run_new(size_t parameters, mpz_t *values);
void run_free(run *r);

/* Copies the items and their counts into a new block, and returns its index. */
uint32_t run_add_block(run *r, const run_item *items, size_t count);

/* The same run with each transition t renamed to image[t], or dropped where that is NONE, and
 * with the first `parameters` values. `start` is copied: the caller renames it. */
run *run_map(const run *r, const uint32_t *image, size_t parameters);

#endif
