/* A search of a gap under a ceiling that rises one level at a time, so that it answers for every
 * length at once. Stage t finds what the levels 0..t allow and 0..t-1 did not; it starts from its
 * *arrivals*, the states in which a run first meets level t.
 *
 * A stage reads only the levels that it changes, and those one leap away. So once the last stages
 * repeat those one period earlier, as far down as a period's stages read, they repeat for ever. */
#ifndef OCAP_ENGINE_GALIL_SWEEP_H
#define OCAP_ENGINE_GALIL_SWEEP_H

#include "engine/galil/gap.h"
#include "engine/galil/stateset.h"

/* Marks a parent in the log of another sweep. */
#define FOREIGN 0x80000000U

typedef struct config {
    uint32_t state, level;
    uint32_t parent; /* in the log; NONE where a run enters the gap */
} config;

typedef VECTOR(config) configs;

/* A leap through the ceiling. The states that it passes are arrivals, but are in no log. */
typedef struct flight {
    config end;
    uint32_t last; /* the place of the state before its end */
    uint32_t next; /* that ends on the same level, plus one */
} flight;

static inline uint32_t flight_place(const flight *f, uint32_t level) {
    return f->last + 1 - (f->end.level - level);
}

typedef struct stage {
    uint32_t begin, arrivals; /* in the log, arrivals first */
    uint32_t dip;             /* how far below the ceiling it found anything */
    uint32_t flights;         /* the first that it started */
    uint64_t signature;
} stage;

typedef struct sweep {
    gap *gap;
    wall from;
    uint32_t start; /* the first stage */
    configs log;
    VECTOR(flight) flights;
    uint32_t longest; /* of the leaps so far, either way */
    VECTOR(stage) stages;
    uint32_t period; /* once found: the last `period` stages repeat for ever */
    bool ended;      /* nothing arrives at the next level, or the period is found */
    bool broken;     /* the last stage was cut short, and no other may follow */
    bool endless;    /* do not look for a period */
    /* Arrivals in components whose cycles lead ahead are logged but not followed. */
    const cycles *held;
    configs seeds; /* further arrivals, by level */
    size_t seeds_used;
    configs next;
    VECTOR(state_set) levels;
    indices landings; /* by level: a flight that ends there, plus one */
    uint64_t aloft;   /* a rolling hash of the flights under way, as the next stage sees them */
    map last_seen;
    uint32_t candidate, streak, needed;
} sweep;

/* Takes over the seeds, of which there is at least one. */
sweep sweep_new(gap *g, wall from, configs seeds);
/* A sweep of the runs that enter the gap in these states. */
sweep sweep_entering(gap *g, wall from, const uint32_t *states, size_t count);
void sweep_free(sweep *s);

/* Runs one more stage. False, with the sweep broken, if the budget or the log's room ran out. */
bool sweep_advance(sweep *s);
/* Ends the sweep here, keeping only its log, flights and stages. */
void sweep_close(sweep *s);

/* The first stage that has not run. */
static inline uint32_t sweep_end(const sweep *s) { return s->start + (uint32_t)s->stages.count; }

/* Where the log of the stages before `time` ends. */
static inline uint32_t sweep_logged(const sweep *s, uint32_t time) {
    return time >= sweep_end(s) ? (uint32_t)s->log.count
           : time <= s->start   ? 0
                                : s->stages.at[time - s->start].begin;
}

/* The stage at `time`, or the one that it repeats; NULL if there is none. */
const stage *sweep_stage(const sweep *s, mpz_srcptr time);

/* The period of the state's component if that has a cycle that leads ahead, else 0. */
uint32_t leading_period(const cycles *c, wall from, uint32_t q);

#endif
