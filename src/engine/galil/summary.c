#include "engine/galil/summary.h"

#include "base/assert.h"
#include "base/parallel.h"
#include "base/tuning.h"
#include "engine/galil/arrivals.h"

summaries *summaries_new(const unary *u, size_t most_configs) {
    summaries *cache = mem_zero(1, sizeof *cache);
    cache->u = u;
    cache->chains = leap_table_of(u);
    cache->most_configs = most_configs;
    cache->spare = SIZE_MAX;
    return cache;
}

static void drop_sweeps(summary *s, size_t keep) {
    while (s->sweeps.count > keep)
        sweep_free(&vector_pop(&s->sweeps));
}

/* It starts again at its next use. */
static void forget(summary *s) {
    drop_sweeps(s, 0);
    vector_free(&s->sweeps);
    vector_free(&s->firsts);
    vector_free(&s->at_wall);
    set_free(&s->seen);
    set_free(&s->seen_at_wall);
    s->counted = 0;
}

void summaries_clear(summaries *cache) {
    for (size_t i = 0; i < cache->all.count; i++) {
        forget(cache->all.at[i]);
        free(cache->all.at[i]);
    }
    for (size_t i = 0; i < cache->gaps.count; i++)
        gap_free(cache->gaps.at[i]);
    vector_free(&cache->all);
    vector_free(&cache->gaps);
    table_free(&cache->gap_keys);
    table_free(&cache->summary_keys);
    cache->configs = cache->kept = 0;
}

void summaries_free(summaries *cache) {
    if (!cache)
        return;
    stat_add(cache->u->ctx, "summaries", cache->built);
    stat_add(cache->u->ctx, "summaries_reused", cache->reused);
    summaries_clear(cache);
    leap_table_free(&cache->chains);
    free(cache);
}

/* Most summaries are used for one guess, and fresh memory costs as much as the search. */
static void evict_idle(summaries *cache) {
    for (size_t i = 0; i < cache->all.count; i++) {
        summary *s = cache->all.at[i];
        if (s->counted && s->last_use <= cache->evicted) {
            cache->configs -= s->counted;
            forget(s);
        }
    }
    cache->kept = cache->configs;
    cache->evicted = cache->built + cache->reused;
}

void summaries_trim(summaries *cache) {
    if (cache->configs - cache->kept >
        TUNE_SUMMARY_IDLE_CONFIGS + (size_t)cache->u->states * TUNE_SUMMARY_IDLE_PER_STATE)
        evict_idle(cache);
    size_t bytes = 0;
    bool can_be_large = cache->gaps.count * cache->u->count > TUNE_SUMMARY_CACHE_BYTES / 64;
    for (size_t i = 0; can_be_large && i < cache->gaps.count; i++)
        bytes += cache->gaps.at[i]->bytes;
    if (cache->frugal || cache->configs > TUNE_SUMMARY_CACHE_CONFIGS ||
        bytes > TUNE_SUMMARY_CACHE_BYTES)
        summaries_clear(cache);
}

static uint32_t gap_number(summaries *cache, const bits *enabled) {
    bool fresh = false;
    size_t bytes = bits_words(cache->u->guards->nodes.count) * sizeof *enabled;
    uint32_t g = table_intern(&cache->gap_keys, enabled, bytes, &fresh);
    if (fresh) {
        vector_push(&cache->gaps, gap_new(cache->u, summaries_leapt(cache), enabled));
        cache->configs += vector_last(&cache->gaps)->bytes / sizeof(config);
    }
    return g;
}

gap *gap_of(summaries *cache, const bits *enabled) {
    uint32_t g = gap_number(cache, enabled);
    return cache->gaps.at[g];
}

summary *summary_of(summaries *cache, const bits *enabled, wall from, const indices *entering) {
    ASSERT(entering->count > 0);
    bool fresh = false;
    uint32_t g = gap_number(cache, enabled);
    indices key = {0};
    vector_reserve(&key, entering->count + 1);
    vector_push(&key, g * 2 + from);
    for (size_t i = 0; i < entering->count; i++)
        vector_push(&key, entering->at[i]);
    uint32_t index = table_intern(&cache->summary_keys, key.at, key.count * sizeof g, &fresh);
    vector_free(&key);
    if (fresh) {
        vector_push(&cache->all, mem_zero(1, sizeof(summary)));
        cache->configs += sizeof(summary);
    }
    summary *s = cache->all.at[index];
    *(s->sweeps.count ? &cache->reused : &cache->built) += 1;
    if (!s->sweeps.count) {
        *s = (summary){cache->gaps.at[g], from,
                       (const uint32_t *)table_key(&cache->summary_keys, index) + 1,
                       entering->count, .next_split = TUNE_SUMMARY_FIRST_SPLIT};
        vector_push(&s->sweeps, sweep_entering(s->gap, from, s->entering, entering->count));
    }
    s->last_use = cache->built + cache->reused;
    return s;
}

/* Records what the stage at s->time found, in every sweep that has one. */
static void collect_stage(summary *s) {
    uint32_t states = s->gap->u->states;
    for (uint32_t k = 0; k < s->sweeps.count; k++) {
        const sweep *w = &s->sweeps.at[k];
        uint32_t begin = sweep_logged(w, s->time), end = sweep_logged(w, s->time + 1);
        s->size += end - begin + TUNE_SUMMARY_STAGE_SIZE;
        for (uint32_t i = begin; i < end; i++) {
            sighting here = {w->log.at[i].state, s->time, k, i};
            if (set_add(&s->seen, here.state, states))
                vector_push(&s->firsts, here);
            if (w->log.at[i].level == 0 && set_add(&s->seen_at_wall, here.state, states))
                vector_push(&s->at_wall, here);
        }
    }
    s->time++;
}

static bool within(const sweep *w, size_t most_configs) {
    return !w->broken && w->log.count + w->stages.count * TUNE_SUMMARY_STAGE_SIZE <= most_configs &&
           !budget_spent(w->gap->u->ctx);
}

/* Runs the sweep to its end, unless that takes more than `stages`, and adds it to the summary. */
static bool add_sweep(summary *s, sweep w, size_t stages, size_t most_configs) {
    while (!w.ended && w.stages.count < stages && within(&w, most_configs))
        sweep_advance(&w);
    vector_push(&s->sweeps, w);
    return w.ended;
}

static bool periods_mix(const summary *s, const cycles *c) {
    uint32_t first = 0;
    for (size_t i = 0; i < s->firsts.count; i++) {
        uint32_t period = leading_period(c, s->from, s->firsts.at[i].state);
        if (first && period && period != first)
            return true;
        first = first ? first : period;
    }
    return false;
}

/* Gives the stragglers' held arrivals to one sweep for each period. */
static bool sweep_by_period(summary *s, const cycles *c, size_t most_configs) {
    VECTOR(configs) groups = {0};
    map by_period = {0};
    const sweep *stragglers = &s->sweeps.at[1];
    for (size_t t = 0; t < stragglers->stages.count; t++) {
        const stage *st = &stragglers->stages.at[t];
        for (uint32_t i = st->begin; i < st->begin + st->arrivals; i++) {
            config seed = {stragglers->log.at[i].state, stragglers->log.at[i].level, FOREIGN | i};
            uint32_t period = leading_period(c, s->from, seed.state);
            if (!period)
                continue;
            uint32_t *group = map_at(&by_period, period);
            if (*group == NONE) {
                *group = (uint32_t)groups.count;
                vector_push(&groups, (configs){0});
            }
            // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a known period has its group
            vector_push(&groups.at[*group], seed);
        }
    }
    size_t stages = (size_t)s->time * TUNE_SUMMARY_SPLIT_GROWTH;
    bool ended = true;
    for (size_t g = 0; g < groups.count; g++) {
        if (ended)
            ended = add_sweep(s, sweep_new(s->gap, s->from, groups.at[g]), stages,
                              most_configs / groups.count);
        else
            vector_free(&groups.at[g]);
    }
    vector_free(&groups);
    map_free(&by_period);
    return ended;
}

/* A run that arrives in a component with a cycle that leads ahead, far enough from the wall to
 * go round it, can be shifted by all large multiples of that component's period. So a sweep from
 * such arrivals has that period. The stragglers, which arrive in no such component, die out. */
static void try_split(summary *s, size_t most_configs) {
    const cycles *c = gap_cycles(s->gap);
    if (!periods_mix(s, c))
        return;
    configs seeds = {0};
    sweep_arrivals(&s->sweeps.at[0], NULL, &seeds);
    VECTOR_EACH (config, seed, &seeds)
        seed->parent |= FOREIGN;
    sweep stragglers = sweep_new(s->gap, s->from, seeds);
    stragglers.held = c;
    stragglers.endless = true;
    if (!add_sweep(s, stragglers, (size_t)s->time * TUNE_SUMMARY_SPLIT_GROWTH, most_configs) ||
        !sweep_by_period(s, c, most_configs)) {
        drop_sweeps(s, 1);
        return;
    }
    ASSERT(sweep_end(&s->sweeps.at[1]) <= s->time + s->gap->u->states + 1);
    sweep_close(&s->sweeps.at[0]);
    for (size_t k = 1; k < s->sweeps.count; k++)
        while (s->time < sweep_end(&s->sweeps.at[k]))
            collect_stage(s);
}

static void extend(summary *s, uint32_t length, size_t most_configs, size_t spare) {
    while (!summary_answers_for(s, length) && s->size - s->counted < spare &&
           within(&s->sweeps.at[0], most_configs)) {
        if (!sweep_advance(&s->sweeps.at[0]))
            return;
        collect_stage(s);
        if (!s->sweeps.at[0].ended && s->time == s->next_split) {
            s->next_split *= TUNE_SUMMARY_SPLIT_GROWTH;
            try_split(s, most_configs);
        }
        s->complete = s->sweeps.at[0].ended;
    }
}

typedef struct workload {
    VECTOR(summary_request) open;
    const summaries *cache;
} workload;

static void extend_task(void *data, size_t i) {
    const workload *w = data;
    extend(w->open.at[i].summary, w->open.at[i].length, w->cache->most_configs, w->cache->spare);
}

bool summaries_charge(summaries *cache, size_t work) {
    cache->spent += work;
    count_work(cache->u->ctx, work);
    if (cache->spare != SIZE_MAX)
        cache->spare -= work < cache->spare ? work : cache->spare;
    return cache->spare > 0;
}

bool summaries_extend(summaries *cache, const summary_request *demands, size_t count) {
    workload w = {.cache = cache};
    for (size_t i = 0; i < count; i++) {
        if (summary_answers_for(demands[i].summary, demands[i].length))
            continue;
        size_t j = 0;
        while (j < w.open.count && w.open.at[j].summary != demands[i].summary)
            j++;
        if (j == w.open.count)
            vector_push(&w.open, demands[i]);
        else if (demands[i].length > w.open.at[j].length)
            w.open.at[j] = demands[i];
    }
    context *ctx = cache->u->ctx;
    parallel_each(cache->u->count >= TUNE_SUMMARY_STEPS_FOR_THREADS ? ctx->threads : 1,
                  w.open.count, extend_task, &w);
    bool met = true;
    for (size_t i = 0; i < w.open.count; i++) {
        summary *s = w.open.at[i].summary;
        cache->configs += s->size - s->counted;
        summaries_charge(cache, s->size - s->counted);
        s->counted = s->size;
        met &= summary_answers_for(s, w.open.at[i].length);
    }
    vector_free(&w.open);
    return met && !budget_spent(ctx);
}

bool summary_extend(summaries *cache, summary *s, uint32_t length) {
    return summaries_extend(cache, &(summary_request){s, length}, 1);
}

uint32_t length_clamped(mpz_srcptr length) {
    return length && mpz_cmp_ui(length, ENDLESS) < 0 ? (uint32_t)mpz_get_ui(length) : ENDLESS;
}

const sighting *summary_find(summaries *cache, summary *s, uint32_t q, bool at_wall) {
    while (!set_has(at_wall ? &s->seen_at_wall : &s->seen, q))
        if (s->complete || !summary_extend(cache, s, s->time))
            return NULL;
    const sighting *found = at_wall ? s->at_wall.at : s->firsts.at;
    while (found->state != q)
        found++;
    return found;
}
