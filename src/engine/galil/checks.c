#include "engine/galil/checks.h"

#include "base/assert.h"
#include "engine/galil/arrivals.h"

/* The far wall is the first level that the gap lacks, so a run crosses in that stage's arrivals. */
void galil_crossings(const summary *s, mpz_srcptr length, indices *states) {
    ASSERT(summary_answers_for(s, length_clamped(length)));
    states->count = 0;
    configs found = {0};
    VECTOR_EACH (const sweep, w, &s->sweeps) {
        const stage *st = sweep_stage(w, length);
        if (st)
            sweep_arrivals(w, st, &found);
    }
    VECTOR_EACH (const config, c, &found)
        vector_push(states, c->state);
    vector_free(&found);
}

/* A run returns from level 0, and what stage t finds there needs a gap of more than t values. */
void galil_returns(const summary *s, mpz_srcptr length, indices *last_steps) {
    const unary *u = s->gap->u;
    uint32_t stages = length_clamped(length);
    ASSERT(summary_answers_for(s, stages));
    last_steps->count = 0;
    for (size_t i = 0; i < s->at_wall.count && s->at_wall.at[i].time < stages; i++)
        GRAPH_EACH (e, &u->out, s->at_wall.at[i].state)
            if (u->steps[e].delta == -ahead_from(s->from) && gap_allows(s->gap, &u->steps[e]))
                vector_push(last_steps, e);
}
