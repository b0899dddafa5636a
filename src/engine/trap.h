/* Runs that enter a gap, never leave it, and visit final states for ever: by going round a cycle
 * of configurations (a trap), or by climbing in the top gap. */
#ifndef OCAP_ENGINE_TRAP_H
#define OCAP_ENGINE_TRAP_H

#include "engine/trail.h"

/* Do the summary's runs reach a trap in a gap of this length? On yes, s->trap is the least such
 * length. On no, there is none up to s->trap_free, which is ENDLESS if there is none at all.
 * Unknown as when summaries_extend() fails. */
answer trap_within(summaries *cache, summary *s, uint32_t length);
/* For a summary of the top gap. */
answer trap_climbs(summaries *cache, summary *s);

/* After yes, these make the run's loop, then put the way to it before the trail. They give the
 * state in which it enters the gap, or NONE if the budget is spent. */
uint32_t trap_retrace(const summary *s, trail *t);
uint32_t climb_retrace(const summary *s, trail *t);

#endif
