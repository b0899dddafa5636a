#include "a2a/oneway.h"

#include "a2a/position.h"

/* Summaries have most of their demands in common, so each demand is kept once, as its single exits
 * and then its clauses. A summary is the numbers of its entries' demands. */
struct oneway {
    a2a_position *position;
    size_t words; /* in one row */
    table demands, summaries;
    indices weights; /* of each demand */
    VECTOR(bits) packed;
    indices numbers;
    map steps, verdicts; /* by letter and summary */
};

enum { FALSE_DEMAND, TRUE_DEMAND };

static uint32_t store_demand(oneway *o, const demand *d) {
    o->packed.count = 0;
    for (size_t w = 0; w < o->words + d->clauses.count; w++)
        vector_push(&o->packed, w < o->words ? d->any[w] : d->clauses.at[w - o->words]);
    bool fresh;
    uint32_t number =
        table_intern(&o->demands, o->packed.at, o->packed.count * sizeof(bits), &fresh);
    if (fresh)
        vector_push(&o->weights, (uint32_t)bits_count(d->any, o->words));
    return number;
}

/* A read-only view. */
static demand stored_demand(const oneway *o, uint32_t number) {
    bits *packed = (bits *)table_key(&o->demands, number);
    size_t clauses = table_key_size(&o->demands, number) / sizeof(bits) - o->words;
    return (demand){o->words, packed, {packed + o->words, clauses, clauses}};
}

oneway *oneway_new(const a2a *t) {
    a2a_position *p = a2a_position_new(t);
    if (!p)
        return NULL;
    oneway *o = mem_zero(1, sizeof *o);
    o->position = p;
    o->words = demand_words(p->exits.count);
    vector_reserve(&o->numbers, p->entries.count);
    demand *constant = demands_new(1, p->exits.count);
    store_demand(o, constant);
    demand_set(constant, true);
    store_demand(o, constant);
    demands_free(constant, 1);
    return o;
}

void oneway_free(oneway *o) {
    if (!o)
        return;
    a2a_position_free(o->position);
    table_free(&o->demands);
    table_free(&o->summaries);
    vector_free(&o->weights);
    vector_free(&o->packed);
    vector_free(&o->numbers);
    map_free(&o->steps);
    map_free(&o->verdicts);
    free(o);
}

/* The summary that the position has just computed. */
static uint32_t store(oneway *o) {
    const a2a_position *p = o->position;
    for (size_t i = 0; i < p->entries.count; i++) {
        const demand *d = &p->value[p->entries.at[i]];
        o->numbers.at[i] = demand_is_true(d)    ? TRUE_DEMAND
                           : demand_is_false(d) ? FALSE_DEMAND
                                                : store_demand(o, d);
    }
    return table_intern(&o->summaries, o->numbers.at, p->entries.count * sizeof(uint32_t), NULL);
}

/* Puts the summary to the right of the position. */
static void load(oneway *o, uint32_t summary) {
    const uint32_t *numbers = table_key(&o->summaries, summary);
    for (size_t i = 0; i < o->position->entries.count; i++) {
        demand d = stored_demand(o, numbers[i]);
        demand_copy(&o->position->next[i], &d);
    }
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
    const uint32_t *more = table_key(&o->summaries, greater);
    const uint32_t *less = table_key(&o->summaries, lesser);
    for (size_t i = 0; i < o->position->entries.count; i++) {
        if (less[i] == more[i] || less[i] == FALSE_DEMAND || more[i] == TRUE_DEMAND)
            continue;
        if (less[i] == TRUE_DEMAND || more[i] == FALSE_DEMAND)
            return false;
        demand premise = stored_demand(o, less[i]), conclusion = stored_demand(o, more[i]);
        if (!demand_implies(&premise, &conclusion))
            return false;
    }
    return true;
}

size_t oneway_weight(const oneway *o, uint32_t summary) {
    const uint32_t *numbers = table_key(&o->summaries, summary);
    size_t weight = 0;
    for (size_t i = 0; i < o->position->entries.count; i++)
        weight += o->weights.at[numbers[i]];
    return weight;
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
