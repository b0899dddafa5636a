/* Cores: the few terms and facts on which a verdict rests. */
#ifndef OCAP_ENGINE_LEARN_CORE_H
#define OCAP_ENGINE_LEARN_CORE_H

#include "engine/check.h"

/* Decides a layout: a reachability check, or a Büchi check. */
typedef struct judge {
    answer (*decide)(void *data, landmarks *l);
    void *data;
    summaries *cache; /* whose `spare` bounds its work */
    size_t allowance; /* for one try at a smaller core, which can cost far more than the whole */
    bool try_none;    /* is it worth dropping the only suspect? That never depends on the guess. */
    bits *const *lately; /* by verdict, or NULL: the subjects of the last core, to be tried first */
    bool has_lists;      /* long ones */
    pair (*origin)(void *data); /* after yes: where its run starts; the state NONE if unknown */
    size_t most_loose;          /* terms that a failure may loosen */
} judge;

/* Given the verdict on the whole layout, drops and moves terms and facts for as long as it
 * stands: against a no, dropped ones count as true; against a yes, as false. Only what guards a
 * way to the `targets` (steps) can matter. The judge's last run is on the core, and gives the
 * result: the verdict, or unknown. */
answer core_find(judge j, landmarks *l, answer verdict, const indices *targets);

#endif
