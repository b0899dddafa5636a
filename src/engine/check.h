/* The check of one valuation: a search of the pairs (state, landmark). It walks through short
 * gaps value by value and asks summaries about long ones, so its time follows the digits of
 * the parameters. */
#ifndef OCAP_ENGINE_CHECK_H
#define OCAP_ENGINE_CHECK_H

#include "engine/galil/top_gap.h"
#include "engine/landmarks.h"

typedef struct pair {
    uint32_t state, landmark;
} pair;

typedef VECTOR(pair) pairs;

static inline uint64_t key_of_pair(pair p) { return pair_key(p.landmark, p.state); }

/* How a node was reached: by a step from its parent node, through a batch's gap, or from
 * a foothold in the top gap. */
typedef enum check_way { WAY_START, WAY_STEP, WAY_CROSS, WAY_RETURN, WAY_LEAP, WAY_TOP } check_way;

/* A state on a rung, which is one counter value: a landmark, or a value in a short gap. */
typedef struct rung_node {
    uint32_t state, rung;
    uint32_t parent; /* a node, a batch or a foothold */
    uint32_t step;   /* the last one, unless it started here or crossed */
    check_way way;
} rung_node;

typedef struct gap_entry {
    uint32_t node, step;
} gap_entry;

/* The steps by which runs entered one gap together. */
typedef struct batch {
    uint32_t gap;
    wall from;
    VECTOR(gap_entry) entries;
} batch;

typedef VECTOR(batch) batches;

typedef struct stretch {
    uint32_t rung; /* of the landmark below */
    bool walked;
    state_set entered[2], seen;
    uint32_t open[2]; /* the batches still gathering */
    size_t seen_count, work;
} stretch;

typedef struct check {
    summaries *cache;
    landmarks *layout;
    const bits *targets, *confined;
    uint32_t longest_walk;
    VECTOR(stretch) gaps;
    indices zones; /* by rung */
    VECTOR(state_set) reached;
    VECTOR(rung_node) nodes;
    batches batches;
    top_gap top;
    size_t firsts_used, at_wall_used; /* of `top` */
    bits *touched;                    /* the states that were reached anywhere */
    bool hit, start_over;
    rung_node last; /* with `hit`: the target step */
} check;

/* Gaps of up to `longest_walk` values are walked at first; longer ones once that seems cheaper. */
check *check_new(summaries *cache, uint32_t longest_walk);
void check_free(check *c);

/* From now on only these states count (NULL: all), such as those that lead to the targets. */
void check_confine(check *c, const bits *states);
static inline bool check_admits(const check *c, uint32_t q) {
    return !c->confined || bits_has(c->confined, q);
}

/* Can a run from these pairs take one of the target steps (NULL: none)? After no, the check
 * holds all that they reach. Unknown means that summaries_extend() failed. */
answer check_run(check *c, landmarks *l, const pairs *starts, const bits *targets);

static inline bool check_reached(const check *c, pair p) {
    return set_has(&c->reached.at[c->gaps.at[p.landmark].rung], p.state);
}

/* Sets `found` to the pairs reached, in the order of their nodes. */
void check_pairs(const check *c, pairs *found);

/* Says which pairs are of interest. With no `test`, all are. */
typedef struct filter {
    bool (*test)(const void *data, pair p);
    const void *data;
} filter;

static inline bool filter_passes(filter f, pair p) { return !f.test || f.test(f.data, p); }

/* All steps into gaps, walked or not, from the reached pairs that pass the filter: one batch for
 * each gap and wall that has any. */
batches check_entries(const check *c, filter sources);
void batches_free(batches *list);

/* The summary of a batch. */
summary *check_summary(const check *c, const batch *b);

/* Puts the way to a node, such as `last`, before the trail. Gives the pair at which it starts,
 * or one with the state NONE if summaries_extend() failed. */
pair check_retrace(const check *c, rung_node end, trail *t);
/* Likewise, the way to a foothold, as in top_gap_retrace(). */
pair check_retrace_top(const check *c, uint32_t index, size_t least_level, trail *t);
/* Likewise, the way to the step of the batch that enters in the state `first`. */
pair check_retrace_entry(const check *c, const batch *b, uint32_t first, trail *t);

#endif
