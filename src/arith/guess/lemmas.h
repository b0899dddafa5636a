/* Turns conflicts into clauses, and into more that rule out their likes. */
#ifndef OCAP_ARITH_GUESS_LEMMAS_H
#define OCAP_ARITH_GUESS_LEMMAS_H

#include "arith/guess/cell.h"
#include "arith/guess/encoding.h"

enum { MOST_ORDERED = 32 };

/* Zeroed but for the encoding. */
typedef struct lemmas {
    encoding *encoding;
    /* Parameters met in cycles of comparisons. CaDiCaL knows that the order among the first
     * `ordered` of them is transitive. */
    variable met[MOST_ORDERED];
    size_t met_count, ordered, cycles;
    int at_least[MOST_ORDERED][MOST_ORDERED];
} lemmas;

/* `data` is the lemmas. */
conflict_listener learn_conflict;

#endif
