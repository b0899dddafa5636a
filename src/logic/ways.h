/* The ways to meet a formula at one position: a disjunctive normal form in which no way asks for
 * all that another does. */
#ifndef OCAP_LOGIC_WAYS_H
#define OCAP_LOGIC_WAYS_H

#include "logic/normal.h"

/* What a way asks about a formula of the pool. */
typedef enum demand_kind {
    DEMAND_TEST,     /* it holds now */
    DEMAND_NEXT,     /* it holds at the next position */
    DEMAND_POSTPONED /* it is an until that is put off; no run may do so for ever */
} demand_kind;

enum { DEMAND_SHIFT = 30 };

static inline uint32_t demand(demand_kind kind, const ltl *f) {
    return (uint32_t)kind << DEMAND_SHIFT | f->id;
}
static inline demand_kind demand_kind_of(uint32_t d) { return (demand_kind)(d >> DEMAND_SHIFT); }
static inline const ltl *demanded(const ltl_pool *p, uint32_t d) {
    return p->formulas.at[d & ((1U << DEMAND_SHIFT) - 1)];
}

typedef struct way {
    uint64_t signature;      /* a bit for each demand, to rule out most subsets quickly */
    const uint32_t *demands; /* ascending */
    uint32_t count;
} way;

/* Borrows the list. */
way way_of(const uint32_t *demands, size_t count);
/* Does `b` ask for all that `a` does? */
bool way_within(const way *a, const way *b);

/* Shortest first. */
typedef struct ways {
    const way *at;
    size_t count;
} ways;

/* Each result lives in `storage`, and may share memory with the operands. After a recorded stop
 * it is incomplete. */
ways ways_single(ltl_pool *p, arena *storage, indices *demands);
ways ways_any(ltl_pool *p, arena *storage, const ways *operands, size_t count);
ways ways_all(ltl_pool *p, arena *storage, const ways *operands, size_t count);

static inline bool ways_are_free(ways w) { return w.count && !w.at[0].count; }

#endif
