/* Gap summaries and the top gap's search against explicit search, at lengths far past the point
 * where they stop and extrapolate. */
#include "engine/galil/checks.h"
#include "engine/galil/lengths.h"
#include "engine/galil/top_gap.h"
#include "engine/learn/guess_check_learn.h"
#include "oracles/explicit_search.h"
#include "witness/validate.h"

#include <string.h>

enum { LONGEST = 700, CEILING = 4000 };

typedef struct fixture {
    context *ctx;
    guardset *guards;
    unary *u;
    bits enabled;
} fixture;

/* Rings of several lengths and directions, and a few steps between them. */
static fixture random_rings(rng *r, bool dense) {
    fixture f = {.ctx = context_new(), .enabled = 1};
    f.guards = guardset_new(f.ctx);
    steps list = {0};
    uint32_t states = 1;
    for (int ring = rng_between(r, 2, 5); ring > 0; ring--) {
        uint32_t size = (uint32_t)rng_between(r, 1, 13), first = states;
        int way = rng_percent(r, 75) ? 1 : -1;
        for (; states < first + size; states++) {
            uint32_t next = states + 1 == first + size ? first : states + 1;
            int delta = rng_percent(r, 85) ? way : rng_between(r, -1, 1);
            vector_push(&list, (step){states, next, GUARD_TRUE, NONE, delta});
        }
        uint32_t source = rng_percent(r, 60) ? 0 : rng_below(r, first);
        vector_push(&list, (step){source, first, GUARD_TRUE, NONE, rng_between(r, 0, 1)});
    }
    for (int extra = rng_between(r, 0, 2); extra > 0; extra--)
        vector_push(&list, (step){rng_below(r, states), rng_below(r, states), GUARD_TRUE, NONE,
                                  rng_between(r, -1, 1)});
    for (uint32_t hub = rng_below(r, states), i = 0; dense && i < 20; i++)
        vector_push(&list,
                    (step){hub, rng_below(r, states), GUARD_TRUE, NONE, rng_between(r, -1, 1)});
    f.u = unary_new(f.ctx, f.guards, states, &list);
    vector_free(&list);
    return f;
}

/* A few junctions with wide steps between them. Chains into one junction are shared. */
static fixture random_chains(rng *r) {
    enum { MOST = 5, WIDEST = 80 };
    fixture f = {.ctx = context_new(), .enabled = 1};
    f.guards = guardset_new(f.ctx);
    steps list = {0};
    uint32_t junctions = (uint32_t)rng_between(r, 1, MOST), states = junctions;
    uint32_t before[MOST][2][WIDEST] = {0};
    int widest = rng_percent(r, 20) ? WIDEST : 12;
    for (uint32_t i = 0; i < 2 * junctions + 1; i++) {
        uint32_t from = i < junctions ? (i ? rng_below(r, i) : 0) : rng_below(r, junctions);
        uint32_t end = i < junctions ? i : rng_percent(r, 70) ? from : rng_below(r, junctions);
        int delta = rng_percent(r, 65) ? 1 : rng_between(r, -1, 0);
        uint32_t to = end;
        for (int k = 0, length = delta ? rng_between(r, 0, widest) : 0; k < length; k++) {
            uint32_t *link = &before[end][delta > 0][k];
            if (!*link) {
                *link = states++;
                vector_push(&list, (step){*link, to, GUARD_TRUE, NONE, delta});
            }
            to = *link;
        }
        vector_push(&list, (step){from, to, GUARD_TRUE, i, delta});
    }
    f.u = unary_new(f.ctx, f.guards, states, &list);
    vector_free(&list);
    return f;
}

static void fixture_free(fixture *f) {
    unary_free(f->u);
    guardset_free(f->guards);
    context_free(f->ctx);
}

/* What state 0 at level 0 reaches on the levels below `length`, and its arrivals at `length`. */
static bits *flood(const unary *u, uint32_t length) {
    bits *seen = bits_new((size_t)(length + 1) * u->states);
    indices stack = {0};
    bits_set(seen, 0);
    vector_push(&stack, 0);
    while (stack.count) {
        // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): state 0 exists
        uint32_t here = vector_pop(&stack), level = here / u->states;
        GRAPH_EACH (s, &u->out, here % u->states) {
            uint32_t next = level + (uint32_t)u->steps[s].delta;
            if (level < length && next != NONE && bits_add(seen, next * u->states + u->steps[s].to))
                vector_push(&stack, next * u->states + u->steps[s].to);
        }
    }
    vector_free(&stack);
    return seen;
}

static bool anywhere(const bits *seen, const unary *u, uint32_t q, uint32_t length) {
    for (size_t level = 0; level < length; level++)
        if (bits_has(seen, level * u->states + q))
            return true;
    return false;
}

static bool sighted(const sightings *list, uint32_t q, uint32_t length) {
    for (size_t i = 0; i < list->count; i++)
        if (list->at[i].state == q)
            return list->at[i].time < length;
    return false;
}

static bool is_state(const void *wanted, uint32_t q) { return q == *(const uint32_t *)wanted; }

static bool agrees_at(const fixture *f, const summary *s, const cond **lengths, uint32_t length) {
    bits *seen = flood(f->u, length);
    mpz_t *value = numbers_new(1);
    mpz_set_ui(value[0], length);
    bool same = true;
    for (uint32_t q = 0; q < f->u->states; q++) {
        same &= cond_holds(lengths[q], value, NULL) ==
                bits_has(seen, (size_t)length * f->u->states + q);
        if (s->gap->chains && in_chain(s->gap->chains, q))
            continue;
        same &= sighted(&s->at_wall, q, length) == (length && bits_has(seen, q));
        same &= sighted(&s->firsts, q, length) == anywhere(seen, f->u, q, length);
    }
    numbers_free(value, 1);
    free(seen);
    return same;
}

static void summaries_match_explicit_search(void) {
    unsigned split = 0, rounds = test_rounds(400);
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {round};
        fixture f = round % 2 ? random_chains(&r) : random_rings(&r, round % 5 == 0);
        summaries *cache = summaries_new(f.u, 10000000);
        cache->leaps = round % 4 > 0;
        summary *s = summary_of(cache, &f.enabled, WALL_LOWER, &(indices){&(uint32_t){0}, 1, 1});
        CU_ASSERT_FATAL(summary_extend(cache, s, ENDLESS));
        split += s->sweeps.count > 1;
        const cond **lengths = mem_alloc(f.u->states, sizeof *lengths);
        for (uint32_t q = 0; q < f.u->states; q++)
            lengths[q] = crossing_lengths(s, is_state, &q, term_variable(f.ctx, 0));
        for (int i = 0; i < 12; i++)
            CU_ASSERT(agrees_at(&f, s, lengths, rng_below(&r, i < 6 ? 60 : LONGEST)));
        free(lengths);
        summaries_free(cache);
        fixture_free(&f);
    }
    CU_ASSERT(split > rounds / 20);
}

/* By the definition: the ends of the (v,v')-runs of two or more steps from (q,v), for v' - v =
 * way * distance. Bit 2q' is for (q',v), and bit 2q' + 1 for (q',v'). */
static bits *run_ends(const unary *u, uint32_t q, int way, uint32_t distance) {
    bits *ends = bits_new(2 * (size_t)u->states), *seen = bits_new((size_t)distance * u->states);
    arcs stack = {0};
    vector_push(&stack, (arc){q, 0});
    while (stack.count) {
        arc here = vector_pop(&stack);
        GRAPH_EACH (s, &u->out, here.from) {
            arc next = {u->steps[s].to, here.to + (uint32_t)(way * u->steps[s].delta)};
            if (next.to > 0 && next.to < distance) {
                if (bits_add(seen, (size_t)next.to * u->states + next.from))
                    vector_push(&stack, next);
            } else if (here.to) {
                bits_set(ends, 2 * (size_t)next.from + (next.to == distance));
            }
        }
    }
    vector_free(&stack);
    free(seen);
    return ends;
}

static bits *checked_ends(const summary *s, mpz_srcptr length) {
    const unary *u = s->gap->u;
    bits *ends = bits_new(2 * (size_t)u->states);
    indices found = {0};
    galil_crossings(s, length, &found);
    for (size_t i = 0; i < found.count; i++)
        bits_set(ends, 2 * (size_t)found.at[i] + 1);
    galil_returns(s, length, &found);
    for (size_t i = 0; i < found.count; i++)
        bits_set(ends, 2 * (size_t)u->steps[found.at[i]].to);
    vector_free(&found);
    return ends;
}

static void galils_checks_match_the_definition(void) {
    unsigned crossings = 0, returns = 0, rounds = test_rounds(600);
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {round + 20000};
        fixture f = round % 2 ? random_chains(&r) : random_rings(&r, round % 3 == 0);
        summaries *cache = summaries_new(f.u, 10000000);
        cache->leaps = round % 4 > 0;
        for (int i = 0; i < 8; i++) {
            wall from = i % 2 ? WALL_UPPER : WALL_LOWER;
            uint32_t q = i ? rng_below(&r, f.u->states) : 0;
            uint32_t length = 1 + rng_below(&r, i < 4 ? LONGEST : 12);
            indices entering = {0};
            GRAPH_EACH (s, &f.u->out, q)
                if (f.u->steps[s].delta == ahead_from(from))
                    vector_push(&entering, f.u->steps[s].to);
            if (!entering.count)
                continue;
            indices_sort(&entering);
            summary *s = summary_of(cache, &f.enabled, from, &entering);
            CU_ASSERT_FATAL(summary_extend(cache, s, length));
            bits *expected = run_ends(f.u, q, ahead_from(from), length + 1);
            bits *found = checked_ends(s, number_small(f.ctx, length));
            CU_ASSERT(!memcmp(expected, found, bits_words(2 * (size_t)f.u->states) * sizeof(bits)));
            BITS_EACH (end, found, bits_words(2 * (size_t)f.u->states))
                ++*(end % 2 ? &crossings : &returns);
            free(expected);
            free(found);
            vector_free(&entering);
        }
        summaries_free(cache);
        fixture_free(&f);
    }
    CU_ASSERT(crossings > rounds && returns > rounds);
}

/* The arrivals repeat only after 2 * 3 * ... * 47 levels, about 6 * 10^17. */
static void mixed_periods_are_never_multiplied(void) {
    static const uint32_t primes[] = {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47};
    enum { RINGS = sizeof primes / sizeof *primes };
    fixture f = {.ctx = context_new(), .enabled = 1};
    f.guards = guardset_new(f.ctx);
    steps list = {0};
    indices entering = {0}, found = {0};
    for (size_t k = 0; k < RINGS; k++) {
        uint32_t first = (uint32_t)list.count;
        vector_push(&entering, first);
        for (uint32_t i = 0; i < primes[k]; i++)
            vector_push(&list, (step){first + i, first + (i + 1) % primes[k], GUARD_TRUE, NONE, 1});
    }
    f.u = unary_new(f.ctx, f.guards, (uint32_t)list.count, &list);
    summaries *cache = summaries_new(f.u, 100000);
    summary *s = summary_of(cache, &f.enabled, WALL_LOWER, &entering);
    CU_ASSERT_FATAL(summary_extend(cache, s, ENDLESS));
    CU_ASSERT(s->time < f.u->states);
    mpz_t length;
    mpz_init(length);
    mpz_ui_pow_ui(length, 10, 100);
    galil_crossings(s, length, &found);
    indices_sort(&found);
    CU_ASSERT_EQUAL_FATAL(found.count, RINGS);
    for (size_t k = 0; k < RINGS; k++)
        CU_ASSERT_EQUAL(found.at[k], entering.at[k] + mpz_fdiv_ui(length, primes[k]));
    mpz_clear(length);
    vector_free(&list);
    vector_free(&entering);
    vector_free(&found);
    summaries_free(cache);
    fixture_free(&f);
}

/* The stage is left half done, and must not be taken for one at which the runs died out. */
static void a_stop_breaks_the_sweep(void) {
    rng r = {1};
    fixture f = random_rings(&r, false);
    gap *g = gap_new(f.u, NULL, &f.enabled);
    sweep w = sweep_entering(g, WALL_LOWER, &(uint32_t){0}, 1);
    budget_stop(f.ctx, STOP_INTERRUPT);
    CU_ASSERT(!sweep_advance(&w) && w.broken && !w.ended);
    sweep_free(&w);
    gap_free(g);
    fixture_free(&f);
}

static bool has_foothold(const top_gap *a, uint32_t q, uint32_t level) {
    for (size_t i = 0; i < a->footholds.count; i++) {
        foothold h = a->footholds.at[i];
        if (h.state == q && h.level <= level &&
            (h.stride ? (level - h.level) % h.stride == 0 : h.level == level))
            return true;
    }
    return false;
}

static void the_top_gap_matches_explicit_search(void) {
    for (unsigned round = 0; round < 2 * test_rounds(200); round++) {
        rng r = {round / 2 + 5000};
        fixture f = round % 3 ? random_rings(&r, false) : random_chains(&r);
        uint32_t loop = f.u->count;
        /* A step into state 0, for the search to enter by. */
        f.u->steps = mem_resize(f.u->steps, loop + 1, sizeof *f.u->steps);
        f.u->steps[loop] = (step){0, 0, GUARD_TRUE, NONE, 1};
        top_gap a;
        leap_table leaps = leap_table_of(f.u);
        top_gap_init(&a, f.u, &leaps);
        a.to_junctions = round % 4 == 0;
        a.enabled = &f.enabled;
        a.stepwise = round % 2;
        top_gap_watch(&a, NULL);
        top_gap_enter(&a, loop, 0);
        top_gap_advance(&a, 1000000);
        CU_ASSERT_FATAL(top_gap_done(&a));
        bits *seen = flood(f.u, CEILING);
        bool same = true;
        for (uint32_t i = 0; i < 400; i++) {
            uint32_t q = rng_below(&r, f.u->states), level = rng_below(&r, i % 2 ? 4 : 300);
            bool found = has_foothold(&a, q, level);
            bool reached = bits_has(seen, (size_t)level * f.u->states + q);
            /* A leap over a chain leaves no footholds inside it. */
            same &= found == reached || (reached && !a.stepwise && in_chain(&leaps, q));
        }
        CU_ASSERT(same);
        free(seen);
        top_gap_free(&a);
        leap_table_free(&leaps);
        fixture_free(&f);
    }
}

/* The rings as a model whose run climbs to x, tests it, and must come down to 0 again. */
static automaton *there_and_back(const fixture *f, rng *r, bool wide) {
    automaton *a = sketch_model(f->ctx, "x", "start>f c == 0 and c == x + 1 0");
    const term *counter = term_variable(f->ctx, COUNTER);
    const cond *always = cond_truth(f->ctx, true);
    uint32_t up = 2, down = up + f->u->states;
    while (a->states.count < down + f->u->states)
        automaton_add_state(a, NULL, a->states.count == up, false);
    for (uint32_t s = 0; s < f->u->count; s++) {
        step x = f->u->steps[s];
        x.delta *= wide ? rng_between(r, 1, 7) : 1;
        automaton_add_transition(a, up + x.from, up + x.to, always, number_small(f->ctx, x.delta));
        automaton_add_transition(a, down + x.from, down + x.to, always,
                                 number_small(f->ctx, -x.delta));
    }
    for (int i = 0; i < 6; i++) {
        automaton_add_transition(a, up + rng_below(r, f->u->states), down,
                                 cond_compare(f->ctx, counter, REL_EQ, term_variable(f->ctx, 0)),
                                 number_small(f->ctx, 0));
        automaton_add_transition(a, down + rng_below(r, f->u->states), 1,
                                 cond_compare(f->ctx, counter, REL_EQ, term_small(f->ctx, 0)),
                                 number_small(f->ctx, 0));
    }
    return a;
}

static void runs_across_huge_gaps_are_valid(void) {
    unsigned found = 0, rounds = test_rounds(400);
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {round + 9000};
        fixture f = random_rings(&r, false);
        automaton *a = there_and_back(&f, &r, round % 2);
        learner *engine = learner_new(a, GOAL_REACH, LEARNER_DEFAULTS);
        mpz_t *x = numbers_new(1);
        mpz_ui_pow_ui(x[0], 10, 40);
        mpz_add_ui(x[0], x[0], rng_below(&r, 1000));
        if (learner_check(engine, x) == ANSWER_YES) {
            run *witness = learner_run(engine);
            text why = {0};
            CU_ASSERT(witness && run_validate(a, witness, true, &why) == ANSWER_YES);
            found++;
            text_free(&why);
            run_free(witness);
        }
        numbers_free(x, 1);
        learner_free(engine);
        automaton_free(a);
        fixture_free(&f);
    }
    CU_ASSERT(found > rounds / 20);
}

static void an_idle_summary_is_evicted_and_comes_back(void) {
    fixture f = random_rings(&(rng){5}, false);
    summaries *cache = summaries_new(f.u, SIZE_MAX / 2);
    indices entering[2] = {{(uint32_t[]){0}, 1, 1}, {(uint32_t[]){1}, 1, 1}};
    summary *idle = summary_of(cache, &f.enabled, WALL_LOWER, &entering[0]);
    CU_ASSERT(summary_extend(cache, idle, ENDLESS));
    size_t size = idle->size;
    for (int round = 0; round < 2; round++) {
        summary *busy = summary_of(cache, &f.enabled, WALL_LOWER, &entering[1]);
        CU_ASSERT(summary_extend(cache, busy, ENDLESS));
        cache->configs += (size_t)2 * TUNE_SUMMARY_IDLE_CONFIGS;
        summaries_trim(cache);
        CU_ASSERT(busy->sweeps.count > 0 && (idle->sweeps.count == 0) == (round == 1));
    }
    idle = summary_of(cache, &f.enabled, WALL_LOWER, &entering[0]);
    CU_ASSERT(!idle->complete && summary_extend(cache, idle, ENDLESS) && idle->size == size);
    summaries_free(cache);
    fixture_free(&f);
}

CU_TestInfo tests[] = {TEST(an_idle_summary_is_evicted_and_comes_back),
                       TEST(summaries_match_explicit_search),
                       TEST(galils_checks_match_the_definition),
                       TEST(mixed_periods_are_never_multiplied),
                       TEST(a_stop_breaks_the_sweep),
                       TEST(the_top_gap_matches_explicit_search),
                       TEST(runs_across_huge_gaps_are_valid),
                       CU_TEST_INFO_NULL};
