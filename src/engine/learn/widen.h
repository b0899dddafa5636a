/* Widening a failure. A lesson holds of any set of pairs that includes the start, is closed at the
 * present lengths and leads to no goal. The pairs that were reached are the least such set, so
 * nearly any other length escapes from it. Here the set also takes in what other lengths would
 * reach, as far as that does no harm. Then those lengths are no escapes. */
#ifndef OCAP_ENGINE_LEARN_WIDEN_H
#define OCAP_ENGINE_LEARN_WIDEN_H

#include "engine/check.h"
#include "engine/learn/core.h"

/* Kept from one lesson to the next, so as to pause where widening gains nothing. */
typedef struct widening_record {
    unsigned lessons, failures, pause;
} widening_record;

/* After the judge's no, which it found with this check and from these starts: adds starts. Gives
 * the judge's last verdict, on them all: no, or unknown. */
answer widen_failure(judge j, check *c, pairs *starts, widening_record *record);

#endif
