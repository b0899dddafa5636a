#include "engine/learn/widen.h"

#include "base/tuning.h"
#include "engine/galil/lengths.h"

/* For each length of a gap, the pairs in which runs would come out of it and that are new. */
typedef struct offers {
    pairs all;
    indices ends; /* of each length's in `all` */
} offers;

static void add_offers(offers *o, const check *c, const summary *s, uint32_t landmark) {
    VECTOR_EACH (const sweep, w, &s->sweeps)
        VECTOR_EACH (const stage, st, &w->stages) {
            for (uint32_t i = 0; i < st->arrivals; i++) {
                pair p = {w->log.at[st->begin + i].state, landmark};
                if (!check_reached(c, p) && check_admits(c, p.state))
                    vector_push(&o->all, p);
            }
            if (o->all.count > (o->ends.count ? vector_last(&o->ends) : 0))
                vector_push(&o->ends, (uint32_t)o->all.count);
        }
}

/* Those of the highest gap below `*above` whose length varies, which becomes `*above`. */
static offers offers_of(const check *c, uint32_t *above) {
    offers o = {0};
    batches list = check_entries(c, (filter){NULL, NULL});
    uint32_t highest = NONE;
    VECTOR_EACH (const batch, b, &list)
        if (b->gap < *above && (highest == NONE || b->gap > highest) &&
            landmarks_gap_varies(c->layout, b->gap))
            highest = b->gap;
    summaries_trim(c->cache);
    VECTOR_EACH (const batch, b, &list) {
        if (b->gap != highest)
            continue;
        summary_request request = {check_summary(c, b),
                                   length_clamped(landmarks_length(c->layout, b->gap))};
        if (extend_for_learning(c->cache, &request, 1))
            add_offers(&o, c, request.summary, b->gap + 1 - b->from);
    }
    batches_free(&list);
    *above = highest;
    return o;
}

/* Adds the pairs of each length that has no harmful one. */
static void take_offers(const offers *o, const map *harmful, pairs *starts) {
    map taken = {0};
    for (size_t k = 0, begin = 0; k < o->ends.count; begin = o->ends.at[k++]) {
        size_t i = begin;
        while (i < o->ends.at[k] && map_get(harmful, key_of_pair(o->all.at[i])) == NONE)
            i++;
        for (size_t n = begin; i == o->ends.at[k] && n < i; n++)
            if (map_add(&taken, key_of_pair(o->all.at[n])))
                vector_push(starts, o->all.at[n]);
    }
    map_free(&taken);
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
static void widen_gap(widening *w, const offers *o) {
    size_t safe = w->starts->count;
    for (; w->tries; w->tries -= w->tries > 0) {
        take_offers(o, &w->harmful, w->starts);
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
        widen_gap(&w, &o);
        vector_free(&o.all);
        vector_free(&o.ends);
        if (w.verdict != ANSWER_NO)
            w.verdict = j.decide(j.data, c->layout);
        gaps = above == NONE ? 0 : gaps;
    }
    record->failures = starts->count == before && !w.tries ? record->failures + 1 : 0;
    record->pause = record->failures < TUNE_WIDEN_PAUSE ? record->failures : TUNE_WIDEN_PAUSE;
    map_free(&w.harmful);
    return w.verdict;
}
