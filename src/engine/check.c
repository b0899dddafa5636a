#include "engine/check.h"

#include "base/tuning.h"
#include "engine/galil/checks.h"

#include <string.h>

enum { POLL_MASK = 0xfff };

check *check_new(summaries *cache, uint32_t longest_walk) {
    check *c = mem_zero(1, sizeof *c);
    c->cache = cache;
    c->longest_walk = longest_walk;
    c->touched = bits_new(cache->u->states);
    top_gap_init(&c->top, cache->u, &cache->chains);
    return c;
}

void batches_free(batches *list) {
    for (size_t i = 0; i < list->count; i++)
        vector_free(&list->at[i].entries);
    vector_free(list);
}

static void forget(check *c) {
    for (size_t i = 0; i < c->gaps.count; i++) {
        set_free(&c->gaps.at[i].entered[WALL_LOWER]);
        set_free(&c->gaps.at[i].entered[WALL_UPPER]);
        set_free(&c->gaps.at[i].seen);
    }
    for (size_t i = 0; i < c->reached.count; i++)
        set_free(&c->reached.at[i]);
    batches_free(&c->batches);
    c->gaps.count = c->zones.count = c->reached.count = c->nodes.count = 0;
    memset(c->touched, 0, bits_words(c->cache->u->states) * sizeof *c->touched);
    top_gap_restart(&c->top);
    c->firsts_used = c->at_wall_used = 0;
    c->hit = c->start_over = false;
}

void check_free(check *c) {
    if (!c)
        return;
    forget(c);
    vector_free(&c->gaps);
    vector_free(&c->zones);
    vector_free(&c->reached);
    vector_free(&c->nodes);
    top_gap_free(&c->top);
    free(c->touched);
    free(c);
}

static void build_rungs(check *c, uint32_t longest_walk) {
    for (uint32_t i = 0; i <= landmarks_top(c->layout); i++) {
        uint32_t length = length_clamped(landmarks_length(c->layout, i));
        bool walked =
            length <= longest_walk && (!length || c->zones.count < TUNE_CHECK_LONGEST_WALK);
        vector_push(
            &c->gaps,
            (stretch){.rung = (uint32_t)c->zones.count, .walked = walked, .open = {NONE, NONE}});
        for (uint32_t k = 0; k <= (walked ? length : 0); k++) {
            vector_push(&c->zones, 2 * i + (k > 0));
            vector_push(&c->reached, (state_set){0});
        }
    }
}

static inline void reach(check *c, rung_node n) {
    if (check_admits(c, n.state) && set_add(&c->reached.at[n.rung], n.state, c->cache->u->states)) {
        vector_push(&c->nodes, n);
        bits_set(c->touched, n.state);
    }
}

static void enter(check *c, uint32_t above, wall from, gap_entry e) {
    stretch *g = &c->gaps.at[above];
    if (!check_admits(c, c->cache->u->steps[e.step].to))
        return;
    if (above == landmarks_top(c->layout)) {
        c->top.enabled = landmarks_enabled(c->layout, 2 * above + 1);
        top_gap_enter(&c->top, e.step, e.node);
        return;
    }
    if (!set_add(&g->entered[from], c->cache->u->steps[e.step].to, c->cache->u->states))
        return;
    if (g->open[from] == NONE) {
        g->open[from] = (uint32_t)c->batches.count;
        vector_push(&c->batches, (batch){.gap = above, .from = from});
    }
    vector_push(&c->batches.at[g->open[from]].entries, e);
}

static bool is_target(check *c, rung_node n) {
    if (!c->targets || !bits_has(c->targets, n.step))
        return false;
    c->last = n;
    c->hit = true;
    return true;
}

static void follow(check *c, uint32_t index) {
    const unary *u = c->cache->u;
    rung_node here = c->nodes.at[index];
    uint32_t zone = c->zones.at[here.rung];
    const bits *enabled = landmarks_enabled(c->layout, zone);
    GRAPH_EACH (s, &u->out, here.state) {
        const step *x = &u->steps[s];
        if (!bits_has(enabled, x->guard) || (x->delta < 0 && here.rung == 0))
            continue;
        rung_node next = {x->to, x->delta == STEP_RESET ? 0 : here.rung + (uint32_t)x->delta, index,
                          s, WAY_STEP};
        if (is_target(c, next))
            return;
        uint32_t beside = zone / 2 - (x->delta < 0);
        if (zone % 2 == 0 && abs(x->delta) == 1 && !c->gaps.at[beside].walked)
            enter(c, beside, x->delta > 0 ? WALL_LOWER : WALL_UPPER, (gap_entry){index, s});
        else
            reach(c, next);
    }
}

summary *check_summary(const check *c, const batch *b) {
    indices entering = {0};
    for (size_t i = 0; i < b->entries.count; i++)
        vector_push(&entering, c->cache->u->steps[b->entries.at[i].step].to);
    indices_sort(&entering);
    summary *s =
        summary_of(c->cache, landmarks_enabled(c->layout, 2 * b->gap + 1), b->from, &entering);
    vector_free(&entering);
    return s;
}

/* Takes the resets and target steps of a state that is reached inside a gap. */
static void leap_from(check *c, uint32_t q, const bits *enabled, uint32_t parent, check_way how) {
    const unary *u = c->cache->u;
    bits_set(c->touched, q);
    GRAPH_EACH (e, &u->out, q) {
        rung_node n = {u->steps[e].to, 0, parent, e, how};
        if (!bits_has(enabled, u->steps[e].guard))
            continue;
        if (is_target(c, n))
            return;
        if (u->steps[e].delta == STEP_RESET)
            reach(c, n);
    }
}

/* Leaps from the states seen before stage `end`, from `*next` on. */
static void leap_from_firsts(check *c, uint32_t b, const summary *s, uint32_t end, size_t *next) {
    stretch *g = &c->gaps.at[c->batches.at[b].gap];
    for (; !c->hit && *next < s->firsts.count && s->firsts.at[*next].time < end; ++*next) {
        if (set_add(&g->seen, s->firsts.at[*next].state, c->cache->u->states)) {
            g->seen_count++;
            leap_from(c, s->firsts.at[*next].state, s->gap->enabled, b, WAY_LEAP);
        }
    }
}

/* Takes the runs of a batch that come out of its gap, at either wall. */
static void come_out(check *c, uint32_t b, const summary *s) {
    const unary *u = c->cache->u;
    uint32_t above = c->batches.at[b].gap;
    mpz_srcptr length = landmarks_length(c->layout, above);
    /* Entering in a state that these runs have next to the wall would add nothing. */
    for (size_t i = 0; i < s->at_wall.count && s->at_wall.at[i].time < length_clamped(length); i++)
        set_add(&c->gaps.at[above].entered[s->from], s->at_wall.at[i].state, u->states);
    indices found = {0};
    galil_returns(s, length, &found);
    for (size_t i = 0; i < found.count; i++)
        reach(c, (rung_node){u->steps[found.at[i]].to, c->gaps.at[above + s->from].rung, b,
                             found.at[i], WAY_RETURN});
    galil_crossings(s, length, &found);
    for (size_t i = 0; i < found.count; i++)
        reach(c,
              (rung_node){found.at[i], c->gaps.at[above + 1 - s->from].rung, b, NONE, WAY_CROSS});
    vector_free(&found);
}

static uint32_t batch_length(const check *c, size_t b) {
    return length_clamped(landmarks_length(c->layout, c->batches.at[b].gap));
}

/* Looks ever further into all the gaps together, so that a target near a wall is found early and
 * threads can share the work. */
static bool look_through(check *c, size_t first, summary_request *demands, size_t count) {
    size_t *next = mem_zero(count, sizeof *next);
    bool done = true, further = true;
    for (uint32_t look = TUNE_CHECK_FIRST_LOOK; done && further && !c->hit;) {
        for (size_t i = 0; i < count; i++)
            demands[i].length =
                look < batch_length(c, first + i) ? look : batch_length(c, first + i);
        done = summaries_extend(c->cache, demands, count);
        further = false;
        for (size_t i = 0; done && i < count; i++) {
            uint32_t length = batch_length(c, first + i);
            uint32_t known = demands[i].summary->complete ? length : demands[i].length;
            leap_from_firsts(c, (uint32_t)(first + i), demands[i].summary, known, &next[i]);
            further |= known < length;
        }
        look = look > ENDLESS / 2 ? ENDLESS : look * 2;
    }
    free(next);
    return done;
}

/* Summaries of one gap overlap. Once they have cost more than walking it would, walk it. */
static bool walking_is_cheaper(check *c, const batch *b, size_t work) {
    stretch *g = &c->gaps.at[b->gap];
    uint32_t length = length_clamped(landmarks_length(c->layout, b->gap));
    /* A walk would also visit the chains that a summary leaps over. */
    size_t states = c->cache->u->states, leapt = c->cache->leaps ? c->cache->chains.inner.count : 0;
    g->work += work * (states - leapt) / states;
    return c->longest_walk && length < TUNE_CHECK_LONGEST_WALK &&
           c->zones.count + length < TUNE_CHECK_LONGEST_WALK &&
           g->work / 4 > (size_t)length * (g->seen_count + TUNE_CHECK_FIRST_LOOK);
}

/* Sends the batches from `first` on through their gaps. */
static bool send_batches(check *c, size_t first, uint32_t *longest_walk) {
    size_t count = c->batches.count - first;
    summary_request *demands = mem_alloc(count, sizeof *demands);
    size_t *sizes = mem_alloc(count, sizeof *sizes);
    summaries_trim(c->cache);
    for (size_t i = 0; i < count; i++) {
        const batch *b = &c->batches.at[first + i];
        c->gaps.at[b->gap].open[b->from] = NONE;
        demands[i] = (summary_request){check_summary(c, b), 0};
        sizes[i] = demands[i].summary->size;
    }
    bool done = look_through(c, first, demands, count);
    for (size_t i = 0; done && !c->hit && i < count; i++) {
        const batch *b = &c->batches.at[first + i];
        uint32_t length = batch_length(c, first + i);
        come_out(c, (uint32_t)(first + i), demands[i].summary);
        if (walking_is_cheaper(c, b, demands[i].summary->size - sizes[i]) &&
            length > *longest_walk) {
            *longest_walk = length;
            c->start_over = true;
        }
    }
    free(demands);
    free(sizes);
    return done;
}

/* Goes a little further in the top gap, and takes what leads out of it. */
static bool ascend(check *c) {
    top_gap *top = &c->top;
    size_t before = top->footholds.count;
    top_gap_advance(top, TUNE_CHECK_TOP_GAP_WORK);
    for (; !c->hit && c->firsts_used < top->firsts.count; c->firsts_used++) {
        uint32_t f = top->firsts.at[c->firsts_used];
        leap_from(c, top->footholds.at[f].state, top->enabled, f, WAY_TOP);
    }
    for (; c->at_wall_used < top->at_wall.count; c->at_wall_used++) {
        uint32_t f = top->at_wall.at[c->at_wall_used];
        GRAPH_EACH (e, &top->u->out, top->footholds.at[f].state) {
            const step *x = &top->u->steps[e];
            if (x->delta == -1 && bits_has(top->enabled, x->guard))
                reach(c, (rung_node){x->to, vector_last(&c->gaps).rung, f, e, WAY_TOP});
        }
    }
    return summaries_charge(c->cache, top->footholds.count - before) &&
           top->footholds.count < c->cache->most_configs / 4 && !budget_spent(top->u->ctx);
}

static answer search(check *c, const pairs *starts, uint32_t *longest_walk) {
    forget(c);
    build_rungs(c, *longest_walk);
    for (size_t i = 0; i < starts->count; i++)
        reach(c, (rung_node){starts->at[i].state, c->gaps.at[starts->at[i].landmark].rung, NONE,
                             NONE, WAY_START});
    for (size_t next = 0, sent = 0; !c->hit && !c->start_over;) {
        if ((next & POLL_MASK) == 0 &&
            (budget_spent(c->cache->u->ctx) || c->nodes.count > c->cache->most_configs))
            return ANSWER_UNKNOWN;
        if (next < c->nodes.count) {
            follow(c, (uint32_t)next++);
            continue;
        }
        if (sent == c->batches.count && top_gap_done(&c->top))
            break;
        if (sent == c->batches.count) {
            if (!ascend(c))
                return ANSWER_UNKNOWN;
            continue;
        }
        if (!send_batches(c, sent, longest_walk))
            return ANSWER_UNKNOWN;
        sent = c->batches.count;
    }
    return c->hit ? ANSWER_YES : ANSWER_NO;
}

void check_confine(check *c, const bits *states) { c->confined = c->top.confined = states; }

answer check_run(check *c, landmarks *l, const pairs *starts, const bits *targets) {
    c->layout = l;
    c->targets = targets;
    c->top.to_junctions = c->cache->leaps;
    top_gap_watch(&c->top, targets);
    uint32_t longest_walk = c->longest_walk;
    answer result = search(c, starts, &longest_walk);
    while (result == ANSWER_NO && c->start_over)
        result = search(c, starts, &longest_walk);
    count_work(c->cache->u->ctx, c->nodes.count + c->zones.count);
    return result;
}

void check_pairs(const check *c, pairs *found) {
    found->count = 0;
    for (size_t i = 0; i < c->nodes.count; i++) {
        uint32_t zone = c->zones.at[c->nodes.at[i].rung];
        if (zone % 2 == 0)
            vector_push(found, (pair){c->nodes.at[i].state, zone / 2});
    }
}

batches check_entries(const check *c, filter sources) {
    const unary *u = c->cache->u;
    batches list = {0};
    map by_wall = {0};
    for (uint32_t i = 0; i < c->nodes.count; i++) {
        uint32_t q = c->nodes.at[i].state, zone = c->zones.at[c->nodes.at[i].rung];
        if (zone % 2 || !filter_passes(sources, (pair){q, zone / 2}))
            continue;
        GRAPH_EACH (s, &u->out, q) {
            int delta = u->steps[s].delta;
            if (abs(delta) != 1 || (delta < 0 && zone == 0) || !check_admits(c, u->steps[s].to) ||
                !bits_has(landmarks_enabled(c->layout, zone), u->steps[s].guard))
                continue;
            batch b = {.gap = zone / 2 - (delta < 0), .from = delta < 0 ? WALL_UPPER : WALL_LOWER};
            uint32_t *slot = map_at(&by_wall, pair_key(b.gap, b.from));
            if (*slot == NONE) {
                *slot = (uint32_t)list.count;
                vector_push(&list, b);
            }
            // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a known slot has its batch
            vector_push(&list.at[*slot].entries, (gap_entry){i, s});
        }
    }
    map_free(&by_wall);
    return list;
}
