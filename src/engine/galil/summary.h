/* Gap summaries: what the runs that enter a gap in some states can do, for every length.
 *
 * In a gap of d values a run can reach what the stages before d found, and crosses to the far
 * wall in the arrivals of stage d. A summary is a sweep, run on demand until it repeats. Where
 * several periods mix, the sweep is split into one for each, so that their least common multiple
 * is never built. doc/internals/gap-summaries.md proves this right and polynomial. */
#ifndef OCAP_ENGINE_GALIL_SUMMARY_H
#define OCAP_ENGINE_GALIL_SUMMARY_H

#include "engine/galil/sweep.h"

/* A length past every stage: the top gap's, or "all lengths". */
#define ENDLESS UINT32_MAX

/* A configuration in a summary, and the stage that found it. */
typedef struct sighting {
    uint32_t state, time;
    uint32_t sweep, index;
} sighting;

typedef VECTOR(sighting) sightings;

typedef struct summary {
    gap *gap;
    wall from;
    const uint32_t *entering;
    size_t entering_count;
    /* After a split: the first part, the stragglers, then one sweep for each period. */
    VECTOR(sweep) sweeps;
    sightings firsts;  /* of each state, at any level; by time */
    sightings at_wall; /* of each state, at level 0; by time */
    state_set seen, seen_at_wall;
    uint32_t time; /* the stages before this have run */
    uint32_t next_split;
    bool complete; /* it answers for every length */
    size_t size, counted;
    uint64_t last_use;        /* as a count of the cache's requests */
    uint32_t trap_free, trap; /* see trap.h */
} summary;

/* The cache of one automaton's gaps and summaries. */
typedef struct summaries {
    const unary *u;
    leap_table chains;
    /* Set before any use: sweeps leap over the chains, and sight their states only at the wall. */
    bool leaps;
    size_t most_configs; /* in one summary */
    /* What may still be spent on extending summaries, in configurations; SIZE_MAX for no bound. */
    size_t spare;
    size_t spent;
    bool frugal; /* every trim empties it, and learning looks no further than it must */
    table gap_keys, summary_keys;
    VECTOR(gap *) gaps;
    VECTOR(summary *) all;
    size_t configs, built, reused;
    size_t kept;      /* `configs` after the last eviction, */
    uint64_t evicted; /* and the count of requests then */
} summaries;

summaries *summaries_new(const unary *u, size_t most_configs);
void summaries_free(summaries *cache);
/* These empty the cache, the second as far as it is large or idle. No summary or gap from before
 * may be used afterwards. */
void summaries_clear(summaries *cache);
void summaries_trim(summaries *cache);

/* The chains that its sweeps leap over; NULL if there are none. */
static inline const leap_table *summaries_leapt(const summaries *cache) {
    return cache->leaps && cache->chains.inner.count ? &cache->chains : NULL;
}

gap *gap_of(summaries *cache, const bits *enabled);
/* The states are ascending, and at least one. The cache owns the result. */
summary *summary_of(summaries *cache, const bits *enabled, wall from, const indices *entering);

static inline bool summary_answers_for(const summary *s, uint32_t length) {
    return s->complete || s->time > length;
}

/* A summary that is to answer for all lengths up to `length`. */
typedef struct summary_request {
    summary *summary;
    uint32_t length;
} summary_request;

/* Meets the demands, on several threads if that pays. False if the budget, `spare` or
 * `most_configs` ran out; that records nothing in the context. */
bool summaries_extend(summaries *cache, const summary_request *demands, size_t count);
bool summary_extend(summaries *cache, summary *s, uint32_t length);

/* Counts work on configurations against `spare`, and says whether any is left. */
bool summaries_charge(summaries *cache, size_t work);

/* A length as a demand: ENDLESS for NULL and for any that is too long for a sweep. */
uint32_t length_clamped(mpz_srcptr length);

/* Extends the summary until it sights the state, anywhere or at level 0; it must be there. NULL
 * if summaries_extend() failed. */
const sighting *summary_find(summaries *cache, summary *s, uint32_t q, bool at_wall);

#endif
