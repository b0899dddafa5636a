#include "engine/trail.h"

#include "engine/galil/arrivals.h"

void trail_free(trail *t) {
    run_free(t->run);
    vector_free(&t->reversed);
    vector_free(&t->visits);
}

void trail_step(trail *t, const step *s) {
    if (s->origin != NONE)
        vector_push(&t->reversed, (run_item){false, s->origin, NULL});
}

static uint32_t take_block(trail *t, size_t mark) {
    vector_reserve(&t->reversed, 1);
    run_item *items = t->reversed.at + mark;
    size_t count = t->reversed.count - mark;
    for (size_t i = 0; i < count / 2; i++) {
        run_item swapped = items[i];
        items[i] = items[count - 1 - i];
        items[count - 1 - i] = swapped;
    }
    t->reversed.count = mark;
    return run_add_block(t->run, items, count);
}

uint32_t trail_close(trail *t) { return take_block(t, 0); }

void trail_repeat(trail *t, size_t mark, mpz_srcptr times) {
    run_item repeat = {true, take_block(t, mark), arena_number(&t->run->storage, times)};
    vector_push(&t->reversed, repeat);
}

static const step *step_from_to(const sweep *w, config before, config after) {
    int change = ((int)after.level - (int)before.level) * ahead_from(w->from);
    return gap_step(w->gap, before.state, after.state, change);
}

/* Follows parents while they lie in this sweep's log, at `stop` or later. */
static config follow_back(trail *t, const sweep *w, config c, uint32_t stop) {
    for (; !(c.parent & FOREIGN) && c.parent >= stop; c = w->log.at[c.parent])
        trail_step(t, step_from_to(w, w->log.at[c.parent], c));
    return c;
}

uint32_t trail_config(trail *t, const sweep *w, uint32_t index) {
    return follow_back(t, w, w->log.at[index], 0).state;
}

static uint32_t follow_across_sweeps(trail *t, const summary *s, uint32_t k, config c) {
    const sweep *all = s->sweeps.at;
    if (k > 1)
        c = all[1].log.at[follow_back(t, &all[k], c, 0).parent & ~FOREIGN];
    if (k > 0) {
        c = follow_back(t, &all[1], c, 0);
        c.parent &= ~FOREIGN;
    }
    return follow_back(t, all, c, 0).state;
}

uint32_t trail_sighting(trail *t, const summary *s, const sighting *end) {
    return follow_across_sweeps(t, s, end->sweep, s->sweeps.at[end->sweep].log.at[end->index]);
}

/* The state is NONE if there is none. */
static config arrival(const sweep *w, const stage *st, uint32_t q) {
    configs all = {0};
    config found = {NONE, 0, NONE};
    if (st)
        sweep_arrivals(w, st, &all);
    VECTOR_WHILE (const config, c, &all, found.state == NONE)
        found = c->state == q ? *c : found;
    vector_free(&all);
    return found;
}

/* From an arrival in the last period, back to the same state one period later than the arrival
 * just before that period from which it came. That one may be in the middle of a flight. */
static config one_period_back(trail *t, const sweep *w, config c) {
    uint32_t before = sweep_end(w) - w->period - 1;
    c = follow_back(t, w, c, sweep_logged(w, before));
    if (c.level > before) {
        config start = w->log.at[c.parent];
        leap l = gap_leap(w->gap, step_from_to(w, start, c));
        c.state = leap_passes(w->gap->chains, l, before - start.level);
    }
    return arrival(w, &vector_last(&w->stages), c.state);
}

/* Goes back through `laps` periods that the sweep did not run. The states in which the laps
 * begin soon repeat, and from then on so do the laps. */
static config unwind(trail *t, const sweep *w, config c, mpz_ptr laps) {
    VECTOR(size_t) marks = {0};
    map begun = {0};
    for (bool folded = false; mpz_sgn(laps) > 0;) {
        uint32_t *lap = map_at(&begun, pair_key(c.level, c.state));
        if (!folded && *lap != NONE) {
            mpz_t times;
            mpz_init(times);
            mpz_fdiv_qr_ui(times, laps, laps, marks.count - *lap);
            mpz_add_ui(times, times, 1);
            // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a known lap has its mark
            trail_repeat(t, marks.at[*lap], times);
            mpz_clear(times);
            folded = true;
            continue;
        }
        *lap = (uint32_t)marks.count;
        vector_push(&marks, t->reversed.count);
        c = one_period_back(t, w, c);
        mpz_sub_ui(laps, laps, 1);
    }
    vector_free(&marks);
    map_free(&begun);
    return c;
}

uint32_t trail_crossing(trail *t, const summary *s, mpz_srcptr length, uint32_t q) {
    for (uint32_t k = 0; k < s->sweeps.count; k++) {
        const sweep *w = &s->sweeps.at[k];
        config c = arrival(w, sweep_stage(w, length), q);
        if (c.state == NONE)
            continue;
        mpz_t laps;
        mpz_init(laps);
        mpz_sub_ui(laps, length, c.level);
        if (mpz_sgn(laps))
            mpz_divexact_ui(laps, laps, w->period);
        c = unwind(t, w, c, laps);
        mpz_clear(laps);
        return follow_across_sweeps(t, s, k, c);
    }
    abort();
}
