#include "engine/learn/core.h"

#include "base/tuning.h"

typedef struct core_search {
    judge judge;
    landmarks *layout;
    answer verdict;
    indices suspects, guards; /* `guards`: of the steps that lead to the targets */
    bits *kept;               /* by suspect: subjects, then guards with pins, then pins */
    bool by_guard;
    size_t checks_left;
    bool current; /* the judge's last run was on this layout, and gave the verdict */
} core_search;

static void suspect_guard(core_search *h, uint32_t root, bits *guards_seen, bits *subjects_seen) {
    const guardset *tests = h->layout->guards;
    if (!bits_add(guards_seen, root))
        return;
    const guard *g = &tests->nodes.at[root];
    for (uint32_t i = 0; i < g->count; i++)
        suspect_guard(h, tests->operands.at[g->first + i], guards_seen, subjects_seen);
    bool counts = g->kind == GUARD_TEST ? g->subject != SUBJECT_ZERO
                  : g->kind == GUARD_FACT
                      ? (mpz_sgn(h->layout->value[g->subject]) != 0) != h->layout->generous
                      : false;
    if (counts && bits_add(subjects_seen, g->subject))
        vector_push(&h->suspects, g->subject);
}

/* The subjects on the ways to the targets, the nearest first: a cause is usually close by. */
static void find_suspects(core_search *h, const unary *u, const indices *targets) {
    bits *states = bits_new(u->states), *guards_seen = bits_new(u->guards->nodes.count);
    bits *subjects = bits_new(u->guards->subjects.count), *roots = bits_new(u->guards->nodes.count);
    indices queue = {mem_copy(targets->at, targets->count, sizeof(uint32_t)), targets->count,
                     targets->count};
    for (size_t i = 0; i < queue.count; i++) {
        const step *s = &u->steps[queue.at[i]];
        suspect_guard(h, s->guard, guards_seen, subjects);
        if (bits_add(roots, s->guard))
            vector_push(&h->guards, s->guard);
        if (bits_add(states, s->from))
            GRAPH_EACH (e, &u->in, s->from)
                vector_push(&queue, u->in.origin[e]);
    }
    vector_free(&queue);
    free(states);
    free(guards_seen);
    free(subjects);
    free(roots);
}

static void pin_kept_guards(core_search *h) {
    landmarks *l = h->layout;
    for (size_t i = 0; i < l->pins.count; i++)
        (bits_has(h->kept, l->pins.at[i].guard) ? bits_set : bits_clear)(l->pinned, i);
}

/* An unknown counts against the smaller core, so that a costly relaxation does no harm. */
static bool stands(core_search *h) {
    if (!h->checks_left)
        return h->current = false;
    h->checks_left--;
    if (h->by_guard)
        pin_kept_guards(h);
    landmarks_arrange(h->layout);
    h->judge.cache->spare = h->judge.allowance;
    h->current = h->judge.decide(h->judge.data, h->layout) == h->verdict;
    h->judge.cache->spare = SIZE_MAX;
    return h->current;
}

static void keep(core_search *h, size_t begin, size_t end, bool kept) {
    for (size_t i = begin; i < end; i++)
        (kept ? bits_set : bits_clear)(h->kept, h->suspects.at[i]);
    h->current &= begin == end;
}

/* Junker's QuickXplain. The suspects from `begin` to `end` are dropped, and with them the verdict
 * would stand; keeps those that it needs, and says whether there are any. */
static bool explain(core_search *h, size_t begin, size_t end, bool may_need_none) {
    if (may_need_none && stands(h))
        return false;
    if (end - begin == 1 || budget_spent(h->layout->guards->ctx)) {
        keep(h, begin, end, true);
        return true;
    }
    size_t middle = begin + (end - begin) / 2;
    keep(h, begin, middle, true);
    bool later = explain(h, middle, end, true);
    keep(h, begin, middle, false);
    explain(h, begin, middle, later);
    return true;
}

static void drop_suspects(core_search *h) {
    size_t count = h->suspects.count, known = 0, enough = 0;
    keep(h, 0, count, false);
    while (enough < count && ((count == 1 && !h->judge.try_none) || !stands(h))) {
        known = enough;
        enough = enough ? 2 * enough : 1;
        enough = enough < count ? enough : count;
        keep(h, known, enough, true);
    }
    if (enough <= 1)
        return;
    keep(h, known, enough, false);
    explain(h, known, enough, false);
    keep(h, 0, known, false);
    explain(h, 0, known, true);
}

static void put_first(indices *list, const bits *preferred) {
    indices sorted = {0};
    for (int others = 0; others < 2; others++)
        for (size_t i = 0; i < list->count; i++)
            if (bits_has(preferred, list->at[i]) != others)
                vector_push(&sorted, list->at[i]);
    vector_free(list);
    *list = sorted;
}

/* A constant adds no gap whose length must be learnt about. */
static void put_constants_first(core_search *h) {
    const guardset *tests = h->layout->guards;
    bits *constants = bits_new(tests->subjects.count);
    VECTOR_EACH (const uint32_t, i, &h->suspects)
        if (tests->subjects.at[*i].term && term_is_constant(tests->subjects.at[*i].term))
            bits_set(constants, *i);
    put_first(&h->suspects, constants);
    free(constants);
}

static void drop_subjects(core_search *h) {
    landmarks *l = h->layout;
    h->checks_left = TUNE_CORE_CHECKS;
    for (size_t i = 0; i < h->suspects.count; i++) {
        const term *t = l->guards->subjects.at[h->suspects.at[i]].term;
        h->checks_left += t && term_is_constant(t) ? 0 : TUNE_CORE_CHECKS_PER_SUSPECT;
        l->located |= bits_has(l->listed, h->suspects.at[i]);
    }
    for (size_t w = 0; w < bits_words(l->guards->subjects.count); w++)
        l->kept[w] = 0;
    h->kept = l->kept;
    bits *lately = h->judge.lately ? h->judge.lately[h->verdict] : NULL;
    if (lately)
        put_first(&h->suspects, lately);
    if (lately && h->suspects.count <= TUNE_CORE_CHECKS)
        put_constants_first(h);
    drop_suspects(h);
    for (size_t w = 0; lately && w < bits_words(l->guards->subjects.count); w++)
        lately[w] = l->kept[w];
}

/* Unpins whole guards, since there can be too many pins to try. */
static void drop_guards(core_search *h) {
    landmarks *l = h->layout;
    h->kept = bits_new(l->guards->nodes.count);
    for (size_t i = 0; i < l->pins.count; i++)
        bits_set(h->kept, l->pins.at[i].guard);
    h->suspects.count = 0;
    for (size_t i = 0; i < h->guards.count; i++)
        if (bits_has(h->kept, h->guards.at[i]))
            vector_push(&h->suspects, h->guards.at[i]);
    h->checks_left = TUNE_CORE_CHECKS;
    h->by_guard = true;
    drop_suspects(h);
    h->by_guard = false;
    pin_kept_guards(h);
    free(h->kept);
}

/* Without its pins, a gap that happens to be empty would have to stay so. */
static bool is_empty_gap(const landmarks *l, uint32_t zone) {
    mpz_srcptr length = zone % 2 ? landmarks_length(l, zone / 2) : NULL;
    return length && mpz_sgn(length) == 0;
}

/* Says whether any pin stays. */
static bool drop_pins(core_search *h) {
    landmarks *l = h->layout;
    if (!l->located)
        return false;
    landmarks_find_pins(l, &h->guards);
    h->current = false;
    h->judge.try_none = true;
    bool many = l->pins.count > TUNE_CORE_CHECKS || h->judge.has_lists;
    if (many)
        drop_guards(h);
    h->suspects.count = 0;
    for (uint32_t i = (uint32_t)l->pins.count; i-- > 0;)
        if (bits_has(l->pinned, i) && !(many && is_empty_gap(l, l->pins.at[i].zone)))
            vector_push(&h->suspects, i);
    h->kept = l->pinned;
    h->checks_left = TUNE_CORE_CHECKS;
    drop_suspects(h);
    if (bits_count(l->pinned, bits_words(l->pins.count)))
        return true;
    l->pins.count = 0;
    landmarks_arrange(l);
    return false;
}

static bool has_followers(const landmarks *l, uint32_t t) {
    for (size_t i = 0; i < l->by_value.count; i++)
        if (l->by_value.at[i] != t && l->alias[l->by_value.at[i]] == t)
            return true;
    return false;
}

/* Moves a term from landmark to landmark while the verdict stands. Its place among the ones that
 * it passes then need not be learnt. */
static void move_term(core_search *h, uint32_t t, int direction) {
    landmarks *l = h->layout;
    while (l->zone[t] != ZONE_NEGATIVE) {
        uint32_t next = (uint32_t)(l->zone[t] / 2 + direction), before = l->alias[t];
        if (next > landmarks_top(l))
            return;
        l->alias[t] = l->landmarks.at[next];
        if (!stands(h)) {
            l->alias[t] = before;
            landmarks_arrange(l);
            return;
        }
    }
}

static void move_terms(core_search *h) {
    landmarks *l = h->layout;
    indices loose = {0};
    h->checks_left = SIZE_MAX;
    for (size_t i = 0; i < l->by_value.count; i++) {
        uint32_t t = l->by_value.at[i];
        if (bits_has(l->kept, t) && !term_is_constant(l->guards->subjects.at[t].term))
            vector_push(&loose, t);
    }
    for (int way = 1; way >= -1 && loose.count >= 2 && loose.count <= TUNE_CORE_TERMS_MOVED;
         way -= 2) {
        for (size_t i = 0; i < loose.count; i++) {
            uint32_t t = loose.at[way > 0 ? loose.count - 1 - i : i];
            if (landmarks_slack(l, t) == way && !has_followers(l, t))
                move_term(h, t, way);
        }
    }
    vector_free(&loose);
}

static bool is_alone(const landmarks *l, uint32_t t) {
    VECTOR_EACH (const uint32_t, other, &l->by_value)
        if (*other != t && bits_has(l->kept, *other) && l->zone[*other] == l->zone[t])
            return false;
    return true;
}

/* As far as the verdict stands, by bisection. */
static void push_term(core_search *h, loose_term *t, int way, long room) {
    for (long known = 0, amount = room; known < room; amount = (known + room + 1) / 2) {
        landmarks_move(h->layout, t, way * amount - t->moved);
        if (stands(h))
            known = amount;
        else
            room = amount - 1;
        landmarks_move(h->layout, t, way * known - t->moved);
    }
    landmarks_arrange(h->layout);
}

static void loosen_terms(core_search *h) {
    landmarks *l = h->layout;
    indices found = {0};
    h->checks_left = SIZE_MAX;
    for (uint32_t i = 1; i <= landmarks_top(l) && found.count < h->judge.most_loose; i++) {
        uint32_t t = l->landmarks.at[i];
        if (landmarks_slack(l, t) && landmarks_gap_varies(l, i - 1) && is_alone(l, t) &&
            !term_is_constant(l->guards->subjects.at[t].term) &&
            (i == landmarks_top(l) || landmarks_gap_varies(l, i)))
            vector_push(&found, t);
    }
    VECTOR_EACH (const uint32_t, t, &found) {
        int way = landmarks_slack(l, *t);
        uint32_t room = length_clamped(landmarks_length(l, (uint32_t)l->zone[*t] / 2 - (way < 0)));
        vector_push(&l->loose, (loose_term){*t, 0});
        push_term(h, &vector_last(&l->loose), way, room < TUNE_LOOSE_PUSH ? room : TUNE_LOOSE_PUSH);
    }
    vector_free(&found);
}

answer core_find(judge j, landmarks *l, answer verdict, const indices *targets) {
    core_search h = {.judge = j, .layout = l, .verdict = verdict};
    l->generous = verdict == ANSWER_NO;
    landmarks_restore(l);
    find_suspects(&h, j.cache->u, targets);
    drop_subjects(&h);
    landmarks_arrange(l);
    if (verdict == ANSWER_NO)
        loosen_terms(&h);
    if (!drop_pins(&h) && !l->loose.count)
        move_terms(&h);
    vector_free(&h.suspects);
    vector_free(&h.guards);
    h.checks_left = 1;
    h.judge.allowance = SIZE_MAX;
    return h.current || stands(&h) ? verdict : ANSWER_UNKNOWN;
}
