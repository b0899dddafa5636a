/* Bit kernels, graphs and escapes, against their definitions. */
#include "base/bellman_ford.h"
#include "base/dominators.h"
#include "base/id_set.h"
#include "base/text.h"
#include "unit/harness.h"

#include <string.h>

enum { WORDS = 37, NODES = 12 };

static void kernels_match_their_definitions(void) {
    rng r = {1};
    unsigned subsets = 0, meetings = 0;
    for (int round = 0; round < 4000; round++) {
        bits a[WORDS] = {0}, b[WORDS] = {0};
        uint32_t words = 1 + rng_below(&r, WORDS);
        for (int i = rng_between(&r, 0, 3); i > 0; i--) {
            uint32_t bit = rng_below(&r, words * 64);
            bits_set(b, bit);
            bits_set(a, rng_percent(&r, 50) ? bit : rng_below(&r, words * 64));
        }
        bool within = true, shared = false;
        for (uint32_t i = 0; i < words * 64; i++) {
            within &= !bits_has(b, i) || bits_has(a, i);
            shared |= bits_has(b, i) && bits_has(a, i);
        }
        subsets += within;
        meetings += shared;
        CU_ASSERT(bits_subset(b, a, words) == within && bits_meet(a, b, words) == shared);
        CU_ASSERT(bits_unite(a, b, words) != within && bits_subset(b, a, words));
    }
    CU_ASSERT(subsets > 1000 && subsets < 3000 && meetings > 1000 && meetings < 3000);
}

/* What `start` reaches without passing `avoided`. */
static bits reached(const arcs *list, bits start, uint32_t avoided) {
    bits seen = start & ~((bits)1 << avoided);
    for (int round = 0; round < NODES; round++)
        for (size_t i = 0; i < list->count; i++)
            if (bits_has(&seen, list->at[i].from) && list->at[i].to != avoided)
                bits_set(&seen, list->at[i].to);
    return seen;
}

static void components_and_dominators_match_their_definitions(void) {
    for (unsigned round = 0; round < test_rounds(1000); round++) {
        rng r = {round};
        arcs list = {0};
        for (int i = rng_between(&r, 8, 26); i > 0; i--)
            vector_push(&list, (arc){rng_below(&r, NODES), rng_below(&r, NODES)});
        graph forward = graph_build(NODES, list.at, list.count, false);
        graph backward = graph_build(NODES, list.at, list.count, true);
        uint32_t component[NODES], roots = 1 + round % 2;
        graph_components(&forward, component);
        dominators d = dominators_find(&forward, &backward, roots);
        bits all = reached(&list, (1U << roots) - 1, NODES);
        bool same = true;
        for (uint32_t a = 0; a < NODES; a++) {
            bits ahead = reached(&list, (bits)1 << a, NODES);
            bits without = reached(&list, (1U << roots) - 1, a);
            for (uint32_t b = 0; b < NODES; b++) {
                bool back = reached(&list, (bits)1 << b, NODES) >> a & 1;
                same &= (component[a] == component[b]) == (bits_has(&ahead, b) && back);
                same &= !bits_has(&ahead, b) || component[b] <= component[a];
                same &= !bits_has(&all, b) || dominates(&d, a, b) == !bits_has(&without, b);
            }
        }
        CU_ASSERT(same);
        dominators_free(&d);
        graph_free(&forward);
        graph_free(&backward);
        vector_free(&list);
    }
}

enum { UNREACHED = -1000000 };

typedef struct weighted {
    arcs list;
    int weight[32], value[NODES];
} weighted;

static bool raise_value(void *data, uint32_t i) {
    weighted *w = data;
    int from = w->value[w->list.at[i].from], *to = &w->value[w->list.at[i].to];
    bool higher = from != UNREACHED && from + w->weight[i] > *to;
    *to = higher ? from + w->weight[i] : *to;
    return higher;
}

/* Where the arcs lead, or NONE if they do not fit together. */
static uint32_t follow(const weighted *w, const indices *path, uint32_t at, int *sum) {
    for (size_t i = 0; i < path->count; i++) {
        at = w->list.at[path->at[i]].from == at ? w->list.at[path->at[i]].to : NONE;
        *sum += w->weight[path->at[i]];
    }
    return at;
}

static void longest_paths_match_plain_rounds(void) {
    unsigned gaining = 0;
    for (unsigned round = 0; round < 2000; round++) {
        rng r = {round};
        weighted w = {0};
        for (int i = rng_between(&r, 8, 26); i > 0; i--) {
            w.weight[w.list.count] = rng_between(&r, -9, 5);
            vector_push(&w.list, (arc){rng_below(&r, NODES), rng_below(&r, NODES)});
        }
        graph g = graph_build(NODES, w.list.at, w.list.count, false);
        bellman_ford b = {.graph = &g, .relax = raise_value, .data = &w};
        for (uint32_t start = 0; start < 2; start++) {
            for (uint32_t v = 0; v < NODES; v++)
                w.value[v] = v == start ? 0 : UNREACHED;
            weighted naive = w;
            bool moved = false;
            for (uint32_t i = 0; i < NODES * w.list.count; i++)
                moved =
                    raise_value(&naive, i % (uint32_t)w.list.count) | (moved && i % w.list.count);
            CU_ASSERT_EQUAL(bellman_ford_gains(&b, start), moved);
            int stem = 0, gain = 0;
            uint32_t knot = follow(&w, &b.stem, start, &stem);
            CU_ASSERT(moved ? knot != NONE && follow(&w, &b.cycle, knot, &gain) == knot && gain > 0
                            : memcmp(w.value, naive.value, sizeof w.value) == 0);
            gaining += moved;
        }
        bellman_ford_free(&b);
        graph_free(&g);
        vector_free(&w.list);
    }
    CU_ASSERT(gaining > 400 && gaining < 3600);
}

static uint32_t numbered(table *sets, bits members) {
    indices list = {0};
    for (uint32_t i = 2 * NODES; i-- > 0;) /* descending, and each twice, among zeros */
        if (bits_has(&members, i / 2))
            *vector_slot(&list, 2 * NODES - 1 - i) = i / 2 + 1;
    vector_push(&list, 0);
    uint32_t number = id_set_intern(sets, &list);
    vector_free(&list);
    return number;
}

static void numbered_sets_match_bit_sets(void) {
    rng r = {3};
    table sets = {0};
    unsigned subsets = 0;
    for (int round = 0; round < 2000; round++) {
        bits a = rng_below(&r, 1 << NODES), b = rng_below(&r, 1 << NODES);
        a &= rng_percent(&r, 50) ? b : a;
        uint32_t first = numbered(&sets, a), second = numbered(&sets, b);
        id_set left = id_set_at(&sets, first), right = id_set_at(&sets, second);
        CU_ASSERT_EQUAL(left.count, bits_count(&a, 1) + 1);
        for (uint32_t i = 0; i <= NODES; i++)
            CU_ASSERT_EQUAL(id_set_has(left, i + 1), bits_has(&a, i));
        CU_ASSERT_EQUAL(id_set_within(left, right), !(a & ~b));
        CU_ASSERT_EQUAL(id_set_intersect(&sets, first, second), numbered(&sets, a & b));
        CU_ASSERT_EQUAL(id_set_intersect(&sets, NONE, second), second);
        subsets += !(a & ~b);
    }
    CU_ASSERT(subsets > 500 && subsets < 1500);
    table_free(&sets);
}

static void text_stays_text(void) {
    void (*escapes[])(text *, const char *) = {text_json, text_xml, text_dot};
    const char *wanted[] = {"\"é<&\\\"\\\\\\n\xef\xbf\xbd\"", "é&lt;&amp;&quot;\\&#10;\xef\xbf\xbd",
                            "é<&amp;\\\"\\\\\\n\xef\xbf\xbd"};
    for (int i = 0; i < 3; i++) {
        text out = {0};
        escapes[i](&out, "é<&\"\\\n\xff");
        ASSERT_TEXT(text_string(&out), wanted[i]);
        text_free(&out);
    }
}

CU_TestInfo tests[] = {TEST(kernels_match_their_definitions),
                       TEST(components_and_dominators_match_their_definitions),
                       TEST(longest_paths_match_plain_rounds),
                       TEST(numbered_sets_match_bit_sets),
                       TEST(text_stays_text),
                       CU_TEST_INFO_NULL};
