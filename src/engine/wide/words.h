/* Building compressed runs. */
#ifndef OCAP_ENGINE_WIDE_WORDS_H
#define OCAP_ENGINE_WIDE_WORDS_H

#include "witness/run.h"

static inline run_item step_item(uint32_t t) { return (run_item){false, t, NULL}; }
static inline run_item block_item(uint32_t block) { return (run_item){true, block, NULL}; }

/* One item that takes these transitions in order. */
run_item word_item(run *r, const uint32_t *transitions, size_t count);
/* One item that takes all of `items`, which it empties. */
run_item words_join(run *r, run_items *items);
/* Appends `times` rounds of `item`; none if that is 0. */
void words_repeat(run *r, run_items *out, run_item item, mpz_srcptr times);
void words_reverse(run_items *items);

/* Copies the blocks of `from` into `r`, and gives the copy of its stem. */
run_item words_import(run *r, const run *from);

/* Two cycles through one state: one adds `rise`, the other takes away `fall`. */
typedef struct seesaw {
    run_item up, down;
    mpz_srcptr rise, fall;
} seesaw;

/* Appends `ups` rounds of `up`, at least one. Before each it puts as many of `down` as a height,
 * at first `height`, allows without going below 0; their number goes to `downs`. This is a
 * mechanical word, which Euclid's algorithm spells in a few blocks for each digit. */
void words_seesaw(run *r, run_items *out, const seesaw *s, mpz_srcptr height, mpz_srcptr ups,
                  mpz_ptr downs);

#endif
