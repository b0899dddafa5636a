#include "a2a/oneway.h"

#include "a2a/position.h"

#include <string.h>

/* A summary is kept as the rows of single exits, one for each entry, and then each clause after
 * the number of its entry. */
struct oneway {
    a2a_position *position;
    size_t words, row_words; /* in one row, and in all rows of single exits */
    table summaries;
    VECTOR(bits) packed;
    map steps, verdicts; /* by letter and summary */
};

oneway *oneway_new(const a2a *t) {
    a2a_position *p = a2a_position_new(t);
    if (!p)
        return NULL;
    oneway *o = mem_zero(1, sizeof *o);
    o->position = p;
    o->words = demand_words(p->exits.count);
    o->row_words = o->words * p->entries.count;
    return o;
}

void oneway_free(oneway *o) {
    if (!o)
        return;
    a2a_position_free(o->position);
    table_free(&o->summaries);
    vector_free(&o->packed);
    map_free(&o->steps);
    map_free(&o->verdicts);
    free(o);
}

static void pack_row(oneway *o, const bits *row) {
    for (size_t w = 0; w < o->words; w++)
        vector_push(&o->packed, row[w]);
}

/* The summary that the position has just computed. */
static uint32_t store(oneway *o) {
    const a2a_position *p = o->position;
    o->packed.count = 0;
    vector_reserve(&o->packed, o->row_words);
    for (size_t i = 0; i < p->entries.count; i++)
        pack_row(o, p->value[p->entries.at[i]].any);
    for (size_t i = 0; i < p->entries.count; i++) {
        const demand *d = &p->value[p->entries.at[i]];
        for (size_t at = 0; at < d->clauses.count; at += o->words) {
            vector_push(&o->packed, i);
            pack_row(o, d->clauses.at + at);
        }
    }
    return table_intern(&o->summaries, o->packed.at, o->packed.count * sizeof(bits), NULL);
}

static size_t stored_words(const oneway *o, uint32_t summary) {
    return table_key_size(&o->summaries, summary) / sizeof(bits);
}

/* Puts the summary to the right of the position. */
static void load(oneway *o, uint32_t summary) {
    demand *next = o->position->next;
    const bits *packed = table_key(&o->summaries, summary);
    for (size_t i = 0; i < o->position->entries.count; i++) {
        memcpy(next[i].any, packed + i * o->words, o->words * sizeof(bits));
        next[i].clauses.count = 0;
    }
    for (size_t at = o->row_words; at < stored_words(o, summary); at += o->words + 1)
        for (size_t w = 1; w <= o->words; w++)
            vector_push(&next[packed[at]].clauses, packed[at + w]);
}

uint32_t oneway_tail(oneway *o, uint32_t letter) {
    a2a_position_solve_tail(o->position, letter);
    return store(o);
}

uint32_t oneway_prepend(oneway *o, uint32_t letter, uint32_t summary) {
    uint32_t *known = map_at(&o->steps, pair_key(letter, summary));
    if (*known == NONE) {
        load(o, summary);
        a2a_position_solve(o->position, letter, false);
        *known = store(o);
    }
    return *known;
}

bool oneway_accepts(oneway *o, uint32_t letter, uint32_t summary) {
    uint32_t *known = map_at(&o->verdicts, pair_key(letter, summary));
    if (*known == NONE) {
        a2a_position *p = o->position;
        load(o, summary);
        a2a_position_solve(p, letter, true);
        *known = demand_is_true(&p->value[p->t->initial]);
    }
    return *known;
}

uint32_t oneway_summaries(const oneway *o) { return table_count(&o->summaries); }

bool oneway_subsumes(const oneway *o, uint32_t greater, uint32_t lesser) {
    return greater == lesser || (bits_subset(table_key(&o->summaries, lesser),
                                             table_key(&o->summaries, greater), o->row_words) &&
                                 stored_words(o, lesser) == o->row_words);
}

size_t oneway_weight(const oneway *o, uint32_t summary) {
    return bits_count(table_key(&o->summaries, summary), o->row_words);
}

answer a2a_accepts(const a2a *t, const uint32_t *word, size_t length, uint32_t tail) {
    oneway *o = oneway_new(t);
    if (!o)
        return ANSWER_UNKNOWN;
    uint32_t summary = oneway_tail(o, tail);
    for (size_t i = length; i > 1 && !stopped(t->ctx); i--)
        summary = oneway_prepend(o, word[i - 1], summary);
    bool accepted = oneway_accepts(o, length ? word[0] : tail, summary);
    stat_add(t->ctx, "summaries", oneway_summaries(o));
    oneway_free(o);
    return stopped(t->ctx) ? ANSWER_UNKNOWN : accepted ? ANSWER_YES : ANSWER_NO;
}
