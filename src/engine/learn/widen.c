#include "engine/learn/widen.h"

#include "base/tuning.h"
#include "engine/galil/arrivals.h"
#include "engine/galil/lengths.h"

/* The ways into one gap, and for each of its two walls the states that are new on the other. */
typedef struct offers {
    batches entries;
    bits *fresh[2];
} offers;

static uint32_t far_wall(const batch *b) { return b->gap + 1 - b->from; }

/* Those of the highest gap below `*above` whose length varies, which becomes `*above`. */
static offers offers_of(const check *c, uint32_t *above) {
    offers o = {check_entries(c, (filter){NULL, NULL}), {NULL, NULL}};
    uint32_t highest = NONE, states = c->cache->u->states;
    VECTOR_EACH (const batch, b, &o.entries)
        if (b->gap < *above && (highest == NONE || b->gap > highest) &&
            landmarks_gap_varies(c->layout, b->gap))
            highest = b->gap;
    VECTOR_EACH (const batch, b, &o.entries) {
        if (b->gap != highest)
            continue;
        o.fresh[b->from] = bits_new(states);
        for (uint32_t q = 0; q < states; q++)
            if (check_admits(c, q) && !check_reached(c, (pair){q, far_wall(b)}))
                bits_set(o.fresh[b->from], q);
    }
    *above = highest;
    return o;
}

typedef struct harm {
    const map *pairs;
    uint32_t landmark;
} harm;

static bool is_harmful(const void *data, uint32_t q) {
    const harm *h = data;
    return map_get(h->pairs, key_of_pair((pair){q, h->landmark})) != NONE;
}

/* Adds the fresh pairs of each length that has no harmful one. */
static void take_offers(const check *c, const batch *b, const bits *fresh, const map *harmful,
                        pairs *starts) {
    summaries_trim(c->cache);
    summary_request request = {check_summary(c, b),
                               length_clamped(landmarks_length(c->layout, b->gap))};
    if (!extend_for_learning(c->cache, &request, 1))
        return;
    bits *states = bits_new(c->cache->u->states);
    VECTOR_EACH (const sweep, w, &request.summary->sweeps) {
        bits *times = harmful->count ? arrival_times(w, is_harmful, &(harm){harmful, far_wall(b)})
                                     : bits_new(sweep_end(w));
        for (size_t i = 0; i < bits_words(sweep_end(w)); i++)
            times[i] = ~times[i];
        arrival_states(w, times, states);
        free(times);
    }
    BITS_EACH (q, states, bits_words(c->cache->u->states))
        if (bits_has(fresh, q))
            vector_push(starts, (pair){(uint32_t)q, far_wall(b)});
    free(states);
}

typedef struct widening {
    judge judge;
    check *check;
    pairs *starts;
    map harmful;
    unsigned tries;
    answer verdict; /* the judge's last */
} widening;

/* Each run that the new starts allow names a harmful one. */
static void widen_gap(widening *w, const offers *o, uint32_t above) {
    size_t safe = w->starts->count;
    for (; w->tries; w->tries -= w->tries > 0) {
        VECTOR_EACH (const batch, b, &o->entries)
            if (b->gap == above)
                take_offers(w->check, b, o->fresh[b->from], &w->harmful, w->starts);
        if (w->starts->count == safe)
            return;
        w->check->cache->spare = w->judge.allowance * TUNE_WIDEN_ALLOWANCES;
        w->verdict = w->judge.decide(w->judge.data, w->check->layout);
        w->check->cache->spare = SIZE_MAX;
        if (w->verdict == ANSWER_NO)
            return;
        w->starts->count = safe;
        pair culprit =
            w->verdict == ANSWER_YES ? w->judge.origin(w->judge.data) : (pair){NONE, NONE};
        if (culprit.state == NONE || !map_add(&w->harmful, key_of_pair(culprit)))
            w->tries = 0;
    }
}

answer widen_failure(judge j, check *c, pairs *starts, widening_record *record) {
    if (record->pause) {
        record->pause--;
        return ANSWER_NO;
    }
    widening w = {j, c, starts, .tries = TUNE_WIDEN_TRIES, ANSWER_NO};
    size_t before = starts->count;
    /* Widening a lower gap can narrow a higher one, so every other lesson leaves them alone. */
    unsigned gaps = ++record->lessons % 2 ? 1 : TUNE_WIDEN_GAPS;
    for (uint32_t above = NONE; gaps-- && w.tries && w.verdict == ANSWER_NO;) {
        offers o = offers_of(c, &above);
        widen_gap(&w, &o, above);
        batches_free(&o.entries);
        free(o.fresh[WALL_LOWER]);
        free(o.fresh[WALL_UPPER]);
        if (w.verdict != ANSWER_NO)
            w.verdict = j.decide(j.data, c->layout);
        gaps = above == NONE ? 0 : gaps;
    }
    record->failures = starts->count == before && !w.tries ? record->failures + 1 : 0;
    record->pause = record->failures < TUNE_WIDEN_PAUSE ? record->failures : TUNE_WIDEN_PAUSE;
    map_free(&w.harmful);
    return w.verdict;
}
