#include "engine/trail.h"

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

static void step_between(trail *t, const sweep *w, config before, config after) {
    int delta = ((int)after.level - (int)before.level) * ahead_from(w->from);
    trail_step(t, gap_step(w->gap, before.state, after.state, delta));
}

/* Follows parents while they lie in this sweep, and until the log is before `stop`. */
static uint32_t follow_back(trail *t, const sweep *w, uint32_t index, uint32_t stop) {
    for (config c = w->log.at[index]; index >= stop && !(c.parent & FOREIGN);
         c = w->log.at[index]) {
        step_between(t, w, w->log.at[c.parent], c);
        index = c.parent;
    }
    return index;
}

uint32_t trail_config(trail *t, const sweep *w, uint32_t index) {
    return w->log.at[follow_back(t, w, index, 0)].state;
}

static uint32_t follow_across_sweeps(trail *t, const summary *s, uint32_t k, uint32_t index) {
    const sweep *all = s->sweeps.at;
    if (k > 1)
        index = all[k].log.at[follow_back(t, &all[k], index, 0)].parent & ~FOREIGN;
    if (k > 0) {
        config seed = all[1].log.at[follow_back(t, &all[1], index, 0)];
        index = seed.parent & ~FOREIGN;
        step_between(t, all, all[0].log.at[index], seed);
    }
    return trail_config(t, all, index);
}

uint32_t trail_sighting(trail *t, const summary *s, const sighting *end) {
    return follow_across_sweeps(t, s, end->sweep, end->index);
}

static uint32_t arrival(const sweep *w, const stage *st, uint32_t q) {
    for (uint32_t i = 0; st && i < st->arrivals; i++)
        if (w->log.at[st->begin + i].state == q)
            return st->begin + i;
    return NONE;
}

/* From an arrival in the last period, back to the same state one period later than the arrival
 * just before that period from which it came. */
static uint32_t one_period_back(trail *t, const sweep *w, uint32_t index) {
    uint32_t before = sweep_end(w) - w->period - 1;
    const stage *st = &w->stages.at[before - w->start];
    index = follow_back(t, w, index, st->begin + st->arrivals);
    return arrival(w, &vector_last(&w->stages), w->log.at[index].state);
}

/* Goes back through `laps` periods that the sweep did not run. The states in which the laps
 * begin soon repeat, and from then on so do the laps. */
static uint32_t unwind(trail *t, const sweep *w, uint32_t index, mpz_ptr laps) {
    VECTOR(size_t) marks = {0};
    map begun = {0};
    for (bool folded = false; mpz_sgn(laps) > 0;) {
        uint32_t *lap = map_at(&begun, index);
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
        index = one_period_back(t, w, index);
        mpz_sub_ui(laps, laps, 1);
    }
    vector_free(&marks);
    map_free(&begun);
    return index;
}

uint32_t trail_crossing(trail *t, const summary *s, mpz_srcptr length, uint32_t q) {
    for (uint32_t k = 0; k < s->sweeps.count; k++) {
        const sweep *w = &s->sweeps.at[k];
        uint32_t index = arrival(w, sweep_stage(w, length), q);
        if (index == NONE)
            continue;
        mpz_t laps;
        mpz_init(laps);
        mpz_sub_ui(laps, length, w->log.at[index].level);
        if (mpz_sgn(laps))
            mpz_divexact_ui(laps, laps, w->period);
        index = unwind(t, w, index, laps);
        mpz_clear(laps);
        return follow_across_sweeps(t, s, k, index);
    }
    abort();
}
