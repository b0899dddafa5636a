#include "engine/wide/flows/euler_walk.h"

#include "engine/wide/flows/pump.h"
#include "engine/wide/words.h"

#include <string.h>

snag path_snag(const net_arc *edges, const indices *path, mpz_srcptr value, mpz_srcptr times) {
    mpz_t lowest, highest;
    mpz_inits(lowest, highest, NULL);
    edges_effect(edges, path, highest);
    mpz_sub_ui(lowest, times, 1);
    mpz_mul(highest, highest, lowest);
    mpz_add(highest, highest, value);
    mpz_set(lowest, value);
    if (mpz_cmp(lowest, highest) > 0)
        mpz_swap(lowest, highest);
    snag found = NO_SNAG;
    for (size_t i = 0; i < path->count && found.edge == NONE; i++) {
        const net_arc *at = &edges[path->at[i]];
        bool too_low = mpz_cmp(lowest, at->enabled.low) < 0;
        if (too_low || (at->enabled.high && mpz_cmp(highest, at->enabled.high) > 0))
            found = (snag){path->at[i], too_low};
        mpz_add(lowest, lowest, at->update);
        mpz_add(highest, highest, at->update);
    }
    mpz_clears(lowest, highest, NULL);
    return found;
}

bits *flow_support(const flow_network *n, mpz_t *counts) {
    bits *support = bits_new(n->edges);
    for (uint32_t e = 0; e < n->edges; e++)
        if (mpz_sgn(counts[e]) > 0)
            bits_set(support, e);
    return support;
}

void flow_subtract(mpz_t *counts, const indices *path, mpz_srcptr times) {
    for (size_t i = 0; i < path->count; i++)
        mpz_sub(counts[path->at[i]], counts[path->at[i]], times);
}

uint32_t flow_stray(const flow_network *n, mpz_t *counts, uint32_t start) {
    bits *support = flow_support(n, counts);
    bits *reached = graph_reach(&n->graph[FORWARD], support, start);
    uint32_t stray = NONE;
    BITS_EACH (e, support, n->words)
        if (!bits_has(reached, n->seen[FORWARD][e].from))
            stray = (uint32_t)e;
    free(support);
    free(reached);
    return stray;
}

typedef struct cycle {
    indices path;
    mpz_t times, effect; /* `times` counts the rounds still to take */
    size_t last;         /* the last place on the spine where it can be taken */
} cycle;

typedef struct weaver {
    run_builder *l;
    const net_arc *edges;
    uint32_t start;
    indices spine;
    VECTOR(cycle) cycles;
    mpz_t value;
    run_items items;
} weaver;

static uint32_t spine_state(const weaver *w, size_t spot) {
    return spot ? w->edges[w->spine.at[spot - 1]].to : w->start;
}

static bool passes(const weaver *w, const cycle *c, uint32_t s) {
    for (size_t i = 0; i < c->path.count; i++)
        if (w->edges[c->path.at[i]].from == s)
            return true;
    return false;
}

/* Makes the cycle start in `s`, if it passes there. */
static bool turn_to(const weaver *w, cycle *c, uint32_t s) {
    if (!passes(w, c, s))
        return false;
    while (w->edges[c->path.at[0]].from != s) {
        uint32_t first = c->path.at[0];
        memmove(c->path.at, c->path.at + 1, (c->path.count - 1) * sizeof first);
        vector_last(&c->path) = first;
    }
    return true;
}

/* Takes a simple cycle through `e` out of a circulation, as often as it fits. */
static void extract_cycle(weaver *w, mpz_t *counts, uint32_t e) {
    const flow_network *n = w->l->n;
    cycle c = {0};
    bits *support = flow_support(n, counts);
    vector_push(&c.path, e);
    graph_path(&n->graph[FORWARD], support, w->edges[e].to, w->edges[e].from, &c.path);
    free(support);
    mpz_init_set(c.times, counts[e]);
    for (size_t i = 0; i < c.path.count; i++)
        if (mpz_cmp(counts[c.path.at[i]], c.times) < 0)
            mpz_set(c.times, counts[c.path.at[i]]);
    flow_subtract(counts, &c.path, c.times);
    mpz_init(c.effect);
    edges_effect(w->edges, &c.path, c.effect);
    vector_push(&w->cycles, c);
    effort_spend(w->l->e, 4 * (uint64_t)n->edges);
}

static void decompose(weaver *w, mpz_t *flow, uint32_t end) {
    const flow_network *n = w->l->n;
    mpz_t *counts = numbers_new(n->edges);
    for (uint32_t e = 0; e < n->edges; e++)
        mpz_set(counts[e], flow[e]);
    bits *support = flow_support(n, counts);
    graph_path(&n->graph[FORWARD], support, w->start, end, &w->spine);
    flow_subtract(counts, &w->spine, number_small(n->ctx, 1));
    BITS_EACH (e, support, n->words)
        while (mpz_sgn(counts[e]) > 0)
            extract_cycle(w, counts, (uint32_t)e);
    free(support);
    numbers_free(counts, n->edges);
}

/* The first or last place where the spine meets the cycle, or SIZE_MAX. */
static size_t meeting(const weaver *w, const cycle *c, bool last) {
    effort_spend(w->l->e, w->spine.count * c->path.count / 4);
    for (size_t k = 0; k <= w->spine.count; k++) {
        size_t spot = last ? w->spine.count - k : k;
        if (passes(w, c, spine_state(w, spot)))
            return spot;
    }
    return SIZE_MAX;
}

/* Moves one round of the cycle into the spine, if they meet and it brings a new state. */
static bool splice(weaver *w, cycle *c, bits *visited) {
    size_t known = 0, length = c->path.count;
    for (size_t i = 0; i < length; i++)
        known += bits_has(visited, w->edges[c->path.at[i]].from);
    if (known == 0 || known == length)
        return false;
    size_t spot = meeting(w, c, mpz_sgn(c->effect) < 0);
    turn_to(w, c, spine_state(w, spot));
    vector_reserve(&w->spine, w->spine.count + length);
    uint32_t *gap = w->spine.at + spot;
    memmove(gap + length, gap, (w->spine.count - spot) * sizeof *gap);
    w->spine.count += length;
    for (size_t i = 0; i < length; i++) {
        gap[i] = c->path.at[i];
        bits_set(visited, w->edges[gap[i]].from);
    }
    mpz_sub_ui(c->times, c->times, 1);
    return true;
}

/* Lengthens the spine until it meets every cycle. */
static void connect(weaver *w) {
    bits *visited = bits_new(w->l->n->states);
    for (size_t spot = 0; spot <= w->spine.count; spot++)
        bits_set(visited, spine_state(w, spot));
    for (bool grew = true; grew;) {
        bool all_met = true;
        VECTOR_EACH (cycle, c, &w->cycles)
            all_met = (c->last = meeting(w, c, true)) != SIZE_MAX && all_met;
        grew = false;
        for (size_t i = 0; !all_met && i < w->cycles.count; i++)
            grew = splice(w, &w->cycles.at[i], visited) || grew;
    }
    free(visited);
}

static run_item cycle_item(const weaver *w, const cycle *c) {
    return word_item(w->l->r, c->path.at, c->path.count);
}

static void count_rounds(weaver *w, cycle *c, mpz_srcptr times) {
    mpz_addmul(w->value, c->effect, times);
    mpz_sub(c->times, c->times, times);
}

static void take(weaver *w, cycle *c, mpz_srcptr times) {
    words_repeat(w->l->r, &w->items, cycle_item(w, c), times);
    count_rounds(w, c, times);
}

/* The least value from which one round keeps above all lower bounds. */
static void cycle_floor(const weaver *w, const cycle *c, mpz_ptr floor) {
    mpz_set_ui(floor, 0);
    for (size_t i = c->path.count; i-- > 0;) {
        const net_arc *at = &w->edges[c->path.at[i]];
        mpz_sub(floor, floor, at->update);
        if (mpz_cmp(floor, at->enabled.low) < 0)
            mpz_set(floor, at->enabled.low);
    }
}

/* The height of the counter over the lowest window in which the two cycles can take turns. */
static void seesaw_height(const weaver *w, const cycle *up, const cycle *down, mpz_ptr height) {
    mpz_t other;
    mpz_init(other);
    cycle_floor(w, down, height);
    mpz_add(height, height, down->effect);
    cycle_floor(w, up, other);
    mpz_sub(height, w->value, mpz_cmp(height, other) > 0 ? height : other);
    mpz_clear(other);
}

/* Takes the two in turns, as low as can be, until one has no rounds left. False if that gets
 * nowhere. */
static bool take_turns(weaver *w, cycle *up, cycle *down) {
    mpz_t height, fall, ups, downs;
    mpz_inits(height, fall, ups, downs, NULL);
    seesaw_height(w, up, down, height);
    mpz_neg(fall, down->effect);
    bool below = mpz_sgn(height) < 0;
    mpz_neg(ups, height);
    if (!below) {
        mpz_addmul(ups, fall, down->times);
        mpz_add(ups, ups, fall);
    }
    mpz_cdiv_q(ups, ups, up->effect);
    if (mpz_cmp(ups, up->times) > 0)
        mpz_set(ups, up->times);
    bool moves = mpz_sgn(ups) > 0;
    if (moves && below) {
        take(w, up, ups);
    } else if (moves) {
        seesaw pair = {cycle_item(w, up), cycle_item(w, down), up->effect, fall};
        words_seesaw(w->l->r, &w->items, &pair, height, ups, downs);
        count_rounds(w, up, ups);
        count_rounds(w, down, downs);
    }
    mpz_clears(height, fall, ups, downs, NULL);
    w->l->unchecked = w->l->unchecked || moves;
    return moves;
}

static bool is_ready(const weaver *w, cycle *c, size_t spot) {
    return mpz_sgn(c->times) > 0 && turn_to(w, c, spine_state(w, spot));
}

/* Takes every cycle that fits here whole: those that rise as soon as they do, those that fall at
 * their last chance. Gives one that must be taken here but does not fit, or NULL. */
static cycle *take_fitting(weaver *w, size_t spot) {
    for (;;) {
        cycle *fitting = NULL, *stuck = NULL;
        VECTOR_EACH (cycle, c, &w->cycles) {
            effort_spend(w->l->e, 4 * c->path.count);
            if ((mpz_sgn(c->effect) < 0 && c->last != spot) || !is_ready(w, c, spot))
                continue;
            if (path_snag(w->edges, &c->path, w->value, c->times).edge != NONE)
                stuck = c->last == spot ? c : stuck;
            else if (!fitting || mpz_sgn(c->effect) > mpz_sgn(fitting->effect))
                fitting = c;
        }
        if (!fitting)
            return stuck;
        take(w, fitting, fitting->times);
    }
}

/* Pairs a stuck cycle with one that goes the other way, where the rising one meets a ceiling. */
static bool try_turns(weaver *w, cycle *stuck, size_t spot) {
    VECTOR_EACH (cycle, c, &w->cycles) {
        if (mpz_sgn(c->effect) * mpz_sgn(stuck->effect) >= 0 || !is_ready(w, c, spot))
            continue;
        cycle *up = mpz_sgn(c->effect) > 0 ? c : stuck, *down = up == c ? stuck : c;
        bool capped = false;
        for (size_t i = 0; i < up->path.count + down->path.count; i++) {
            uint32_t e = i < up->path.count ? up->path.at[i] : down->path.at[i - up->path.count];
            capped = capped || w->edges[e].enabled.high;
        }
        if (capped && take_turns(w, up, down))
            return true;
    }
    return false;
}

static snag follow_spine(weaver *w) {
    for (size_t spot = 0;; spot++) {
        for (cycle *stuck; (stuck = take_fitting(w, spot));)
            if (!effort_remains(w->l->e) || !try_turns(w, stuck, spot))
                return path_snag(w->edges, &stuck->path, w->value, stuck->times);
        if (spot == w->spine.count)
            return NO_SNAG;
        indices step = {&w->spine.at[spot], 1, 1};
        snag found = path_snag(w->edges, &step, w->value, number_small(w->l->n->ctx, 1));
        if (found.edge != NONE)
            return found;
        mpz_add(w->value, w->value, w->edges[*step.at].update);
        vector_push(&w->items, step_item(*step.at));
    }
}

snag euler_walk(run_builder *l, mpz_t *counts, const uint32_t end[2], mpz_srcptr value,
                run_items *out) {
    weaver w = {.l = l, .edges = l->seen[FORWARD], .start = end[FORWARD]};
    mpz_init_set(w.value, value);
    vector_reserve(&w.cycles, 1);
    decompose(&w, counts, end[BACKWARD]);
    connect(&w);
    snag found = follow_spine(&w);
    for (size_t i = 0; found.edge == NONE && i < w.items.count; i++)
        vector_push(out, w.items.at[i]);
    VECTOR_EACH (cycle, c, &w.cycles) {
        vector_free(&c->path);
        mpz_clears(c->times, c->effect, NULL);
    }
    vector_free(&w.cycles);
    vector_free(&w.spine);
    vector_free(&w.items);
    mpz_clear(w.value);
    return found;
}
