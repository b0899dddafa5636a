#include "engine/landmarks.h"

#include "base/assert.h"
#include "base/tuning.h"

#include <string.h>

landmarks *landmarks_new(const guardset *tests) {
    size_t count = tests->subjects.count;
    landmarks *l = mem_zero(1, sizeof *l);
    l->guards = tests;
    l->value = numbers_new(count);
    l->length = numbers_new(count);
    l->kept = bits_new(count);
    l->listed = bits_new(count);
    l->known = bits_new(2 * count);
    l->alias = mem_alloc(count, sizeof *l->alias);
    l->zone = mem_zero(count, sizeof *l->zone);
    for (uint32_t i = 0; i < count; i++)
        if (tests->subjects.at[i].term)
            vector_push(&l->by_value, i);
    return l;
}

void landmarks_free(landmarks *l) {
    if (!l)
        return;
    numbers_free(l->value, l->guards->subjects.count);
    numbers_free(l->length, l->guards->subjects.count);
    for (size_t zone = 0; zone < l->enabled.count; zone++)
        free(l->enabled.at[zone]);
    vector_free(&l->enabled);
    graph_free(&l->by_zone);
    vector_free(&l->by_value);
    vector_free(&l->landmarks);
    vector_free(&l->pins);
    vector_free(&l->loose);
    free(l->pinned);
    free(l->listed);
    free(l->kept);
    free(l->known);
    free(l->alias);
    free(l->zone);
    free(l);
}

typedef struct ranked_landmark {
    mpz_srcptr value;
    uint32_t subject;
    int looseness;
} ranked_landmark;

/* Among equals, the term that best stands for a landmark comes first. */
static int by_value(const void *left, const void *right) {
    const ranked_landmark *a = left, *b = right;
    int order = mpz_cmp(a->value, b->value);
    order = order ? order : a->looseness - b->looseness;
    return order ? order : (a->subject > b->subject) - (a->subject < b->subject);
}

void landmarks_place(landmarks *l, mpz_t *values) {
    const subject *all = l->guards->subjects.at;
    l->loose.count = 0;
    for (size_t i = 0; i < l->guards->subjects.count; i++) {
        if (all[i].term)
            term_value(l->value[i], all[i].term, values, NULL);
        else
            mpz_set_ui(l->value[i], cond_holds(all[i].fact, values, NULL));
    }
    ranked_landmark *terms = mem_alloc(l->by_value.count, sizeof *terms);
    for (size_t i = 0; i < l->by_value.count; i++) {
        uint32_t t = l->by_value.at[i];
        int looseness = (all[t].caps != all[t].floors) * 2 + !term_is_constant(all[t].term);
        terms[i] = (ranked_landmark){l->value[t], t, t == SUBJECT_ZERO ? -1 : looseness};
    }
    qsort(terms, l->by_value.count, sizeof *terms, by_value);
    for (size_t i = 0; i < l->by_value.count; i++)
        l->by_value.at[i] = terms[i].subject;
    free(terms);
    landmarks_restore(l);
}

void landmarks_move(landmarks *l, loose_term *t, long amount) {
    mpz_ptr value = l->value[t->subject];
    (amount < 0 ? mpz_sub_ui : mpz_add_ui)(value, value, (unsigned long)labs(amount));
    t->moved += amount;
}

void landmarks_restore(landmarks *l) {
    VECTOR_EACH (loose_term, t, &l->loose)
        landmarks_move(l, t, -t->moved);
    l->loose.count = 0;
    l->located = false;
    l->pins.count = 0;
    for (uint32_t i = 0; i < l->guards->subjects.count; i++) {
        bits_set(l->kept, i);
        l->alias[i] = i;
    }
    landmarks_arrange(l);
}

/* Gives the dropped terms the zones in which their values lie. */
static void locate_dropped(landmarks *l) {
    uint32_t above = 0;
    for (size_t i = 0; i < l->by_value.count; i++) {
        uint32_t t = l->by_value.at[i];
        if (bits_has(l->kept, t) || !bits_has(l->listed, t))
            continue;
        int order = 1;
        while (above < l->landmarks.count &&
               (order = mpz_cmp(l->value[t], l->value[l->landmarks.at[above]])) > 0)
            above++;
        l->zone[t] = 2 * (int32_t)above - (order != 0);
    }
}

void landmarks_arrange(landmarks *l) {
    bits_set(l->kept, SUBJECT_ZERO);
    l->landmarks.count = 0;
    for (size_t i = 0; i < l->by_value.count; i++) {
        uint32_t t = l->by_value.at[i];
        if (!bits_has(l->kept, t) || l->alias[t] != t)
            continue;
        if (t == SUBJECT_ZERO) {
            vector_push(&l->landmarks, t);
        } else if (l->landmarks.count) {
            mpz_ptr length = l->length[landmarks_top(l)];
            mpz_sub(length, l->value[t], l->value[vector_last(&l->landmarks)]);
            mpz_sub_ui(length, length, 1);
            if (mpz_sgn(length) >= 0)
                vector_push(&l->landmarks, t);
        }
        l->zone[t] = l->landmarks.count ? (int32_t)(2 * landmarks_top(l)) : ZONE_NEGATIVE;
    }
    for (size_t i = 0; i < l->by_value.count; i++)
        l->zone[l->by_value.at[i]] = l->zone[l->alias[l->by_value.at[i]]];
    locate_dropped(l);
    graph_free(&l->by_zone);
    for (size_t w = 0; w < bits_words(2 * l->landmarks.count); w++)
        l->known[w] = 0;
    while (l->enabled.count < 2 * l->landmarks.count)
        vector_push(&l->enabled, NULL);
}

static const term *term_of(const landmarks *l, uint32_t t) {
    for (size_t i = 0; i < l->loose.count; i++)
        if (l->loose.at[i].subject == t)
            return term_variable(l->guards->ctx, l->first_loose + (variable)i);
    return l->guards->subjects.at[t].term;
}

static const term *landmark_term(const landmarks *l, uint32_t landmark) {
    return term_of(l, l->landmarks.at[landmark]);
}

const term *landmarks_length_term(const landmarks *l, uint32_t above) {
    ASSERT(above < landmarks_top(l));
    context *ctx = l->guards->ctx;
    return term_shift(ctx, term_subtract(ctx, landmark_term(l, above + 1), landmark_term(l, above)),
                      -1);
}

static bool guard_holds(const landmarks *l, const guard *g, uint32_t zone, const bits *earlier) {
    if (g->kind == GUARD_ALL || g->kind == GUARD_ANY) {
        for (uint32_t i = 0; i < g->count; i++)
            if (bits_has(earlier, l->guards->operands.at[g->first + i]) != (g->kind == GUARD_ALL))
                return g->kind != GUARD_ALL;
        return g->kind == GUARD_ALL;
    }
    if (!bits_has(l->kept, g->subject) &&
        !(l->located && bits_has(l->listed, g->subject) &&
          (zone % 2 == 0 || l->zone[g->subject] != (int32_t)zone)))
        return l->generous;
    if (g->kind == GUARD_FACT)
        return mpz_sgn(l->value[g->subject]) != 0;
    return relation_holds(g->rel, (int32_t)zone - l->zone[g->subject]);
}

static size_t first_pin(const landmarks *l, uint32_t zone) {
    size_t low = 0, high = l->pins.count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (l->pins.at[middle].zone < zone)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Lists the tests by the zones of their terms, and last the junctions. */
static void index_guards(landmarks *l) {
    uint32_t zones = 2 * (uint32_t)l->landmarks.count;
    arcs list = {0};
    for (uint32_t i = 0; i < l->guards->nodes.count; i++) {
        const guard *g = &l->guards->nodes.at[i];
        int32_t own = g->kind == GUARD_TEST ? l->zone[g->subject] : (int32_t)zones;
        if (g->kind != GUARD_FACT && own >= 0 && (g->kind != GUARD_TEST || own < (int32_t)zones))
            vector_push(&list, (arc){(uint32_t)own, i});
    }
    l->by_zone = graph_build(zones + 1, list.at, list.count, false);
    vector_free(&list);
}

static void evaluate(const landmarks *l, uint32_t index, uint32_t zone, bits *enabled) {
    (guard_holds(l, &l->guards->nodes.at[index], zone, enabled) ? bits_set : bits_clear)(enabled,
                                                                                         index);
}

/* From one zone to the next, only the tests on the terms in those two can change. */
static bool follows_from_below(landmarks *l, uint32_t zone, bits *enabled) {
    if (l->landmarks.count < TUNE_INDEXED_LANDMARKS || l->pins.count || !zone ||
        !bits_has(l->known, zone - 1))
        return false;
    if (!l->by_zone.nodes)
        index_guards(l);
    memcpy(enabled, l->enabled.at[zone - 1], bits_words(l->guards->nodes.count) * sizeof *enabled);
    const uint32_t lists[] = {zone - 1, zone, l->by_zone.nodes - 1};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        GRAPH_EACH (e, &l->by_zone, lists[i])
            evaluate(l, l->by_zone.to[e], zone, enabled);
    return true;
}

const bits *landmarks_enabled(landmarks *l, uint32_t zone) {
    ASSERT(zone < 2 * l->landmarks.count);
    bits **enabled = &l->enabled.at[zone];
    if (!bits_add(l->known, zone))
        return *enabled;
    if (!*enabled)
        *enabled = bits_new(l->guards->nodes.count);
    if (follows_from_below(l, zone, *enabled))
        return *enabled;
    for (uint32_t i = 0; i < l->guards->nodes.count; i++)
        evaluate(l, i, zone, *enabled);
    for (size_t i = first_pin(l, zone); i < l->pins.count && l->pins.at[i].zone == zone; i++)
        if (bits_has(l->pinned, i))
            (l->generous ? bits_clear : bits_set)(*enabled, l->pins.at[i].guard);
    return *enabled;
}

void landmarks_find_pins(landmarks *l, const indices *guards) {
    size_t words = bits_words(l->guards->nodes.count);
    VECTOR(pin) found = {0};
    for (uint32_t zone = 0; zone < 2 * l->landmarks.count; zone++) {
        bits *located = mem_copy(landmarks_enabled(l, zone), words, sizeof *located);
        bits_clear(l->known, zone);
        l->located = false;
        const bits *plain = landmarks_enabled(l, zone);
        l->located = true;
        for (size_t i = 0; i < guards->count; i++)
            if (bits_has(located, guards->at[i]) != bits_has(plain, guards->at[i]))
                vector_push(&found, (pin){zone, guards->at[i]});
        free(located);
        bits_clear(l->known, zone);
    }
    l->located = false;
    free(l->pinned);
    l->pinned = bits_new(found.count);
    for (size_t i = 0; i < found.count; i++) {
        vector_push(&l->pins, found.at[i]);
        bits_set(l->pinned, i);
    }
    vector_free(&found);
    landmarks_arrange(l);
}

uint32_t landmarks_neighbours(const landmarks *l, uint32_t zone, int delta, uint32_t found[2]) {
    uint32_t count = 0, first = zone % 2 || !delta ? 0 : 1, last = delta ? first + 1 : 0;
    for (uint32_t distance = first; distance <= last; distance++) {
        uint32_t next = zone + (uint32_t)delta * distance;
        if (next <= 2 * landmarks_top(l) + 1)
            found[count++] = next;
    }
    return count;
}

int landmarks_slack(const landmarks *l, uint32_t t) {
    const subject *s = &l->guards->subjects.at[t];
    if (t == SUBJECT_ZERO || s->caps == s->floors)
        return 0;
    return s->caps == l->generous ? 1 : -1;
}

static const cond *term_condition(const landmarks *l, uint32_t t, uint32_t highest, uint32_t room) {
    context *ctx = l->guards->ctx;
    const term *own = term_of(l, t);
    if (l->zone[t] == ZONE_NEGATIVE)
        return cond_compare(ctx, own, REL_LT, term_small(ctx, 0));
    uint32_t landmark = (uint32_t)l->zone[t] / 2;
    if (landmark > highest && l->alias[t] == t)
        return cond_compare(ctx, own, REL_GT, term_shift(ctx, landmark_term(l, highest), room));
    if (l->landmarks.at[landmark] == t)
        return landmark ? cond_compare(ctx, own, REL_GT, landmark_term(l, landmark - 1))
                        : cond_truth(ctx, true);
    int slack = landmarks_slack(l, t);
    const term *peer = landmark > highest ? term_of(l, l->alias[t]) : landmark_term(l, landmark);
    return cond_compare(ctx, own, slack > 0 ? REL_LE : slack < 0 ? REL_GE : REL_EQ, peer);
}

/* When the test has, throughout the zone, the value that `generous` does not give it. */
static const cond *test_counts(const landmarks *l, const guard *g, uint32_t zone) {
    context *ctx = l->guards->ctx;
    const term *floor = landmark_term(l, zone / 2);
    if (zone % 2 == 0) {
        const cond *holds = cond_compare(ctx, floor, g->rel, g->term);
        return l->generous ? cond_not(ctx, holds) : holds;
    }
    const cond *counts = cond_truth(ctx, false);
    if (relation_holds(g->rel, 1) != l->generous)
        counts = cond_compare(ctx, g->term, REL_LE, floor);
    if (relation_holds(g->rel, -1) != l->generous && zone / 2 < landmarks_top(l))
        counts = cond_or(ctx, counts,
                         cond_compare(ctx, g->term, REL_GE, landmark_term(l, zone / 2 + 1)));
    return counts;
}

/* Likewise for any guard. `known` is by guard. */
static const cond *guard_counts(const landmarks *l, uint32_t index, uint32_t zone,
                                const cond **known) {
    context *ctx = l->guards->ctx;
    const guard *g = &l->guards->nodes.at[index];
    if (known[index])
        return known[index];
    if (g->kind == GUARD_TEST && !bits_has(l->kept, g->subject) && bits_has(l->listed, g->subject))
        return known[index] = test_counts(l, g, zone);
    if (g->kind == GUARD_TEST || g->kind == GUARD_FACT)
        return known[index] = cond_truth(ctx, guard_holds(l, g, zone, NULL) != l->generous);
    conds each = {0};
    for (uint32_t i = 0; i < g->count; i++)
        vector_push(&each, guard_counts(l, l->guards->operands.at[g->first + i], zone, known));
    known[index] =
        ((g->kind == GUARD_ALL) != l->generous ? cond_all : cond_any)(ctx, each.at, each.count);
    vector_free(&each);
    return known[index];
}

static void add_pins(const landmarks *l, conds *found) {
    const cond **known = NULL;
    for (size_t i = 0, zone = SIZE_MAX; i < l->pins.count; i++) {
        if (!bits_has(l->pinned, i))
            continue;
        if (zone != l->pins.at[i].zone) {
            free((void *)known);
            known = mem_zero(l->guards->nodes.count, sizeof *known);
            zone = l->pins.at[i].zone;
        }
        vector_push(found, guard_counts(l, l->pins.at[i].guard, (uint32_t)zone, known));
    }
    free((void *)known);
}

void landmarks_conditions(const landmarks *l, uint32_t highest, uint32_t room, conds *found) {
    add_pins(l, found);
    BITS_EACH (i, l->kept, bits_words(l->guards->subjects.count)) {
        const cond *fact = l->guards->subjects.at[i].fact;
        bool holds = mpz_sgn(l->value[i]) != 0;
        if (!fact)
            vector_push(found, term_condition(l, (uint32_t)i, highest, room));
        else if (holds != l->generous)
            vector_push(found, holds ? fact : cond_not(l->guards->ctx, fact));
    }
}
