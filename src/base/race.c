#include "base/race.h"

#include "base/assert.h"
#include "base/methods.h"
#include "base/system.h"

void race_begin(race *r) {
    if (r->begun)
        return;
    r->begun = true;
    bool forced = false, any = !r->count;
    for (size_t i = 0; i < r->count; i++)
        forced |= method_forced(r->ctx, r->entrants[i].name);
    for (entrant *e = r->entrants; e < r->entrants + r->count; e++) {
        bool runs = !method_off(r->ctx, e->name) && (!forced || method_forced(r->ctx, e->name));
        e->state = runs ? TURN_UNFINISHED : TURN_WITHDRAWN;
        e->weight = e->weight > 0 ? e->weight : 1;
        any |= runs;
    }
    if (!any)
        r->entrants[0].reason = mem_string("every method that applies is switched off");
}

void race_note_turn(entrant *e, context *ctx, turn_end end) {
    e->state = end;
    if (!context_gave_up(ctx))
        return;
    free(e->reason);
    e->reason = text_take(&ctx->message);
    context_clear(ctx);
}

/* A limit that has ended the race comes first. */
void race_explain(race *r) {
    context *ctx = r->ctx;
    for (entrant *e = r->entrants; e < r->entrants + r->count; e++) {
        if (e->reason && !stopped(ctx))
            give_up(ctx, "%s", e->reason);
        else if (e->reason && ctx->status == STATUS_GAVE_UP && e->state == TURN_WITHDRAWN)
            text_format(&ctx->message, "; besides, %s", e->reason);
    }
}

bool race_is_open(race *r) {
    race_begin(r);
    bool open = false;
    for (size_t i = 0; i < r->count; i++)
        open |= r->entrants[i].state == TURN_UNFINISHED;
    return open && (!r->most || r->allowance <= r->most) && !stopped(r->ctx);
}

uint32_t race_round(race *r) {
    ASSERT(r->allowance > 0);
    clockid_t clock = system_thread_clock();
    for (uint32_t i = 0; i < r->count && race_is_open(r); i++) {
        entrant *e = &r->entrants[i];
        if (e->state != TURN_UNFINISHED)
            continue;
        double limit = e->weight * (double)r->allowance, start = system_seconds(clock);
        bool limited = r->allowance != EFFORT_UNLIMITED && limit < 0x1p62;
        effort allowed = effort_of(r->ctx, limited ? (uint64_t)limit : EFFORT_UNLIMITED);
        race_note_turn(e, r->ctx, e->turn(e->data, &allowed));
        e->seconds += system_seconds(clock) - start;
        if (e->state == TURN_ANSWERED)
            return stopped(r->ctx) ? NONE : i;
    }
    r->allowance = r->allowance < EFFORT_UNLIMITED / 2 ? 2 * r->allowance : EFFORT_UNLIMITED;
    return NONE;
}

uint32_t race_run(race *r) {
    uint32_t winner = NONE;
    while (winner == NONE && race_is_open(r))
        winner = race_round(r);
    if (winner == NONE)
        race_explain(r);
    return winner;
}

void race_free(race *r) {
    for (entrant *e = r->entrants; e < r->entrants + r->count; e++) {
        if (e->seconds > 0)
            stat_add(r->ctx, method_named(e->name)->statistic, (uint64_t)(e->seconds * 1e6));
        if (e->ctx != r->ctx)
            context_free(e->ctx);
        free(e->reason);
    }
}
