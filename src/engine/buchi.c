#include "engine/buchi.h"

#include "engine/lengths.h"
#include "engine/recur.h"
#include "engine/trap.h"

struct buchi {
    check *base;
    const pairs *starts;
    cycles *cycles;
    bool may_climb;
    recurrence *recurrence; /* NULL if no bounded run can accept */
    batches entries;
    const batch *stays; /* after yes: where the run stays, or NULL if it recurs */
};

buchi *buchi_new(check *base, const pairs *starts) {
    const unary *u = base->cache->u;
    buchi *b = mem_zero(1, sizeof *b);
    *b = (buchi){.base = base, .starts = starts, .cycles = cycles_find(u, NULL)};
    BITS_EACH (q, u->final, bits_words(u->states))
        b->may_climb |= cycles_climb(b->cycles, (uint32_t)q);
    if (b->cycles->any_lasting)
        b->recurrence = recurrence_new(base, b->cycles);
    return b;
}

void buchi_free(buchi *b) {
    if (!b)
        return;
    recurrence_free(b->recurrence);
    cycles_free(b->cycles);
    batches_free(&b->entries);
    free(b);
}

static bool in_top_gap(const buchi *b, const batch *entries) {
    return entries->gap == layout_top(b->base->layout);
}

static answer stays_in_gap(buchi *b, const batch *entries) {
    summaries *cache = b->base->cache;
    uint32_t length = length_clamped(layout_length(b->base->layout, entries->gap));
    bool climbs = b->may_climb && in_top_gap(b, entries);
    if (!length || (!climbs && !b->recurrence))
        return ANSWER_NO;
    summaries_trim(cache);
    summary *s = check_summary(b->base, entries);
    answer found = climbs ? trap_climbs(cache, s) : ANSWER_NO;
    return found == ANSWER_NO && b->recurrence ? trap_within(cache, s, length) : found;
}

answer buchi_decide(buchi *b, layout *l) {
    batches_free(&b->entries);
    b->stays = NULL;
    if (check_run(b->base, l, b->starts, NULL) == ANSWER_UNKNOWN)
        return ANSWER_UNKNOWN;
    b->entries = check_entries(b->base, (filter){NULL, NULL});
    for (size_t i = 0; i < b->entries.count; i++) {
        answer found = stays_in_gap(b, &b->entries.at[i]);
        if (found != ANSWER_NO) {
            b->stays = &b->entries.at[i];
            return found;
        }
    }
    return b->recurrence ? recurrence_find(b->recurrence, NULL) : ANSWER_NO;
}

static bool add_traps(buchi *b, lesson *excuse) {
    summaries *cache = b->base->cache;
    for (size_t i = 0; i < b->entries.count; i++) {
        uint32_t above = b->entries.at[i].gap;
        if (!lesson_covers(excuse, above))
            continue;
        summaries_trim(cache);
        summary *s = check_summary(b->base, &b->entries.at[i]);
        if (trap_within(cache, s, learning_horizon(layout_length(b->base->layout, above))) ==
            ANSWER_UNKNOWN)
            return false;
        if (s->trap || s->trap_free != ENDLESS)
            lesson_add_minimum(excuse, above, s->trap_free + 1);
    }
    return true;
}

const cond *buchi_clause(buchi *b, const bits *finals) {
    lesson excuse;
    bool done = lesson_begin(&excuse, b->base, finals, b->cycles->lasting);
    if (done && b->recurrence)
        done = add_traps(b, &excuse) && recurrence_find(b->recurrence, &excuse) == ANSWER_NO;
    return lesson_end(&excuse, done);
}

pair buchi_retrace(buchi *b, trail *t) {
    if (!b->stays)
        return recurrence_retrace(b->recurrence, t);
    summaries *cache = b->base->cache;
    summary *s = check_summary(b->base, b->stays);
    bool climbs = b->may_climb && in_top_gap(b, b->stays) && trap_climbs(cache, s) == ANSWER_YES;
    if (budget_spent(cache->u->ctx))
        return (pair){NONE, NONE};
    visit v = {cache, VISIT_STAY, b->stays->gap, b->stays->from, NONE, NONE, ENDLESS};
    v.first = climbs ? climb_retrace(s, t) : trap_retrace(s, t);
    v.room = climbs ? ENDLESS : s->trap;
    if (v.first == NONE)
        return (pair){NONE, NONE};
    vector_push(&t->visits, v);
    return check_retrace_entry(b->base, b->stays, v.first, t);
}
