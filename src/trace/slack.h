/* How far the counter may be shifted without changing what the guards say along a part of a run. */
#ifndef OCAP_TRACE_SLACK_H
#define OCAP_TRACE_SLACK_H

#include "trace/atom.h"

/* Some tests allow shifts down by room[0] and up by room[1], NULL being no bound, and all shifts by
 * multiples of `period`, which is 0 for tests that are not periodic. */
typedef struct leeway {
    mpz_srcptr period;
    mpz_srcptr room[2];
} leeway;

/* One leeway for each period. Its numbers live in the arenas that the functions are given. */
typedef VECTOR(leeway) slack;

void slack_add(slack *s, leeway more);
/* Adds the leeway of a test of the counter alone. */
void slack_add_test(slack *s, const atom *a, mpz_srcptr counter, arena *storage);

/* How many shifts by `step` in a row are allowed. False if there is no end to them. */
bool slack_steps(const leeway *s, size_t count, mpz_srcptr step, mpz_ptr steps);
/* Adds what is left of the leeways after an allowed shift. */
void slack_add_shifted(slack *s, const leeway *from, size_t count, mpz_srcptr shift,
                       arena *storage);

#endif
