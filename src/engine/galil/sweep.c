#include "engine/galil/sweep.h"

#include "base/assert.h"

enum { POLL_MASK = 0xfff };

/* The base of the rolling hash, and its inverse modulo 2^64. */
#define BASE UINT64_C(0x9e3779b97f4a7c15)
#define INVERSE UINT64_C(0xf1de83e19937733d)

static uint64_t mixed(uint64_t key) {
    key = (key + 1) * BASE;
    return (key ^ key >> 32) * 0xbf58476d1ce4e5b9U;
}

sweep sweep_new(gap *g, wall from, configs seeds) {
    ASSERT(seeds.count > 0);
    return (sweep){
        .gap = g, .from = from, .start = seeds.at[0].level, .longest = 1, .seeds = seeds};
}

sweep sweep_entering(gap *g, wall from, const uint32_t *states, size_t count) {
    configs seeds = {0};
    vector_reserve(&seeds, count);
    for (size_t i = 0; i < count; i++)
        vector_push(&seeds, (config){states[i], 0, NONE});
    return sweep_new(g, from, seeds);
}

void sweep_close(sweep *s) {
    s->ended = true;
    sets_free(s->levels.at, s->levels.count);
    s->levels.at = NULL;
    vector_free(&s->levels);
    vector_free(&s->seeds);
    vector_free(&s->next);
    vector_free(&s->landings);
    map_free(&s->last_seen);
}

void sweep_free(sweep *s) {
    sweep_close(s);
    vector_free(&s->log);
    vector_free(&s->flights);
    vector_free(&s->stages);
}

uint32_t leading_period(const cycles *c, wall from, uint32_t q) {
    const component *k = &c->components[c->component_of[q]];
    return (from == WALL_LOWER ? k->rises : k->falls) ? k->period : 0;
}

static inline void log_config(sweep *s, config c, uint32_t ceiling) {
    configs *into = c.level > ceiling ? &s->next : &s->log;
    vector_push(into, c);
}

static void follow_rows(sweep *s, uint32_t index, uint32_t ceiling) {
    config c = s->log.at[index];
    uint32_t states = s->gap->u->states;
    size_t words = bits_words(states);
    for (int delta = -1; delta <= 1; delta++) {
        uint32_t level = c.level + (uint32_t)(delta * ahead_from(s->from));
        if (level == NONE)
            continue;
        const bits *row = s->gap->rows[c.state] + (size_t)(delta + 1) * words;
        bits *seen = set_dense(&s->levels.at[level], states);
        if (bits_subset(row, seen, words))
            continue;
        for (size_t w = 0; w < words; w++)
            for (bits fresh = row[w] & ~seen[w]; fresh; fresh &= fresh - 1)
                log_config(
                    s, (config){(uint32_t)(w * 64 + (size_t)__builtin_ctzll(fresh)), level, index},
                    ceiling);
        bits_unite(seen, row, words);
    }
}

static void make_levels(sweep *s, uint32_t highest) {
    while (s->levels.count <= highest)
        vector_push(&s->levels, (state_set){0});
}

static void take_off(sweep *s, config end, uint32_t last, uint32_t ceiling) {
    while (s->landings.count <= end.level)
        vector_push(&s->landings, 0);
    vector_push(&s->flights, (flight){end, last, s->landings.at[end.level]});
    s->landings.at[end.level] = (uint32_t)s->flights.count;
    uint64_t hash = mixed(end.state), power = BASE;
    for (uint32_t rest = end.level - ceiling - 1; rest; rest /= 2, power *= power)
        hash *= rest % 2 ? power : 1;
    s->aloft += hash;
}

/* A leap that would pass the wall ends beside it. */
static void follow_leap(sweep *s, uint32_t index, leap l, uint32_t ceiling) {
    uint32_t level = s->log.at[index].level, length = (uint32_t)abs(l.change);
    config end = {l.end, level + (uint32_t)(l.change * ahead_from(s->from)), index};
    s->longest = length > s->longest ? length : s->longest;
    if (l.change * ahead_from(s->from) < 0 && length > level) {
        if (!level)
            return;
        end = (config){leap_passes(s->gap->chains, l, level), 0, index};
    }
    make_levels(s, end.level);
    if (!set_add(&s->levels.at[end.level], end.state, s->gap->u->states))
        return;
    if (end.level > ceiling + 1)
        take_off(s, end, l.place + length - 2, ceiling);
    else
        log_config(s, end, ceiling);
}

static void follow(sweep *s, uint32_t index, uint32_t ceiling) {
    const gap *g = s->gap;
    config c = s->log.at[index];
    if (g->rows && g->rows[c.state]) {
        follow_rows(s, index, ceiling);
        return;
    }
    int ahead = ahead_from(s->from);
    GRAPH_EACH (e, &g->u->out, c.state) {
        const step *x = &g->u->steps[e];
        uint32_t level = c.level + (uint32_t)(x->delta * ahead);
        if (!gap_allows(g, x))
            continue;
        leap l = gap_leap(g, x);
        if (l.place != NONE)
            follow_leap(s, index, l, ceiling);
        else if (level != NONE && set_add(&s->levels.at[level], x->to, g->u->states))
            log_config(s, (config){x->to, level, index}, ceiling);
    }
}

/* A configuration as seen from the ceiling; arrivals differ from others at the same level. */
static uint64_t relative(const sweep *s, uint32_t index, uint32_t time) {
    const stage *st = &s->stages.at[time - s->start];
    config c = s->log.at[index];
    return pair_key(index < st->begin + st->arrivals ? 0 : time - c.level + 1, c.state);
}

static bool same_stage(const sweep *s, uint32_t early, uint32_t late) {
    uint32_t a = sweep_logged(s, early), b = sweep_logged(s, late);
    uint32_t size = sweep_logged(s, early + 1) - a, alike = 0;
    if (sweep_logged(s, late + 1) - b != size)
        return false;
    while (alike < size && relative(s, a + alike, early) == relative(s, b + alike, late))
        alike++;
    map members = {0};
    for (uint32_t i = alike; i < size; i++)
        *map_at(&members, relative(s, a + i, early)) = 0;
    while (alike < size && map_get(&members, relative(s, b + alike, late)) != NONE)
        alike++;
    map_free(&members);
    return alike == size;
}

/* Signatures only suggest a period; the stages themselves prove it. */
static bool period_holds(sweep *s, uint32_t time) {
    uint32_t period = s->candidate, dip = 0;
    for (uint32_t t = time - period + 1; t <= time; t++)
        dip = s->stages.at[t - s->start].dip > dip ? s->stages.at[t - s->start].dip : dip;
    s->needed = dip + s->longest + 1;
    /* The stages compared must be clear of the wall and of the last seed. */
    uint32_t clear = vector_last(&s->seeds).level + period + s->needed;
    if (time < clear && s->streak + (clear - time) > s->needed)
        s->needed = s->streak + (clear - time);
    if (s->streak < s->needed)
        return false;
    ASSERT(time >= s->start + period + dip + s->longest);
    for (uint32_t t = time - dip - s->longest; t <= time; t++) {
        if (!same_stage(s, t - period, t)) {
            s->candidate = 0;
            return false;
        }
    }
    return true;
}

static void look_for_period(sweep *s, uint32_t time) {
    uint64_t signature = vector_last(&s->stages).signature;
    uint32_t *seen = map_at(&s->last_seen, signature >> 1);
    if (s->candidate && s->stages.at[time - s->candidate - s->start].signature == signature) {
        s->streak++;
    } else {
        s->candidate = *seen == NONE ? 0 : time - *seen;
        s->streak = 1;
        s->needed = 2;
    }
    *seen = time;
    if (s->candidate && s->streak >= s->needed && period_holds(s, time))
        s->period = s->candidate;
}

static void take_arrivals(sweep *s, uint32_t time) {
    make_levels(s, time + 1);
    for (size_t i = 0; i < s->next.count; i++)
        vector_push(&s->log, s->next.at[i]);
    s->next.count = 0;
    for (uint32_t k = time < s->landings.count ? s->landings.at[time] : 0; k;
         k = s->flights.at[k - 1].next) {
        vector_push(&s->log, s->flights.at[k - 1].end);
        s->aloft -= mixed(s->flights.at[k - 1].end.state);
    }
    for (; s->seeds_used < s->seeds.count; s->seeds_used++) {
        config seed = s->seeds.at[s->seeds_used];
        if (seed.level != time)
            break;
        if (set_add(&s->levels.at[time], seed.state, s->gap->u->states))
            vector_push(&s->log, seed);
    }
}

bool sweep_advance(sweep *s) {
    ASSERT(!s->ended && !s->broken);
    uint32_t time = sweep_end(s), begin = (uint32_t)s->log.count;
    take_arrivals(s, time);
    vector_push(&s->stages, (stage){begin, (uint32_t)s->log.count - begin, 0,
                                    (uint32_t)s->flights.count, s->aloft});
    s->aloft *= INVERSE;
    stage *st = &vector_last(&s->stages);
    for (uint32_t i = begin; i < s->log.count; i++) {
        if ((i & POLL_MASK) == 0 && (budget_spent(s->gap->u->ctx) || i >= FOREIGN / 2)) {
            s->broken = true;
            return false;
        }
        config c = s->log.at[i];
        st->signature += mixed(relative(s, i, time));
        st->dip = time - c.level > st->dip ? time - c.level : st->dip;
        if (!s->held || i >= begin + st->arrivals || !leading_period(s->held, s->from, c.state))
            follow(s, i, time);
    }
    uint64_t hill = (uint64_t)s->gap->u->states * s->gap->u->states;
    ASSERT(st->dip <= hill || time <= vector_last(&s->seeds).level + hill);
    if (s->seeds_used < s->seeds.count)
        return true;
    bool goes_on = s->next.count || s->landings.count > time + 1;
    if (goes_on && !s->endless)
        look_for_period(s, time);
    if (s->period || !goes_on)
        sweep_close(s);
    return true;
}

const stage *sweep_stage(const sweep *s, mpz_srcptr time) {
    uint32_t end = sweep_end(s);
    if (mpz_cmp_ui(time, end) < 0)
        return mpz_cmp_ui(time, s->start) < 0 ? NULL : &s->stages.at[mpz_get_ui(time) - s->start];
    if (!s->period)
        return NULL;
    uint32_t first = end - s->period;
    size_t offset = (mpz_fdiv_ui(time, s->period) + s->period - first % s->period) % s->period;
    return &s->stages.at[first - s->start + offset];
}
