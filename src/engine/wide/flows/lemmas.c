#include "engine/wide/flows/lemmas.h"

#include "arith/linear/integers.h"

typedef struct prover {
    const flow_network *n;
    context *ctx;
    const leg *l;
    const leg_flow *flow;
    mpz_t *parameters;
    size_t count;
    effort *e;
    const term *start, *uses; /* as in a demand */
    mpz_t total;              /* what the flow gives for `uses` */
} prover;

/* How many edges of the leg leave the state; the first two go to `found`. */
static size_t exits(const prover *p, uint32_t s, uint32_t found[2]) {
    const graph *g = &p->n->graph[FORWARD];
    size_t count = 0;
    GRAPH_EACH (i, g, s)
        if (bits_has(p->l->edges, g->origin[i]) && count++ < 2)
            found[count - 1] = g->origin[i];
    return count;
}

/* The cycle that an edge from the leg's start begins, if there is no choice on the way round. */
static bool forced_cycle(const prover *p, uint32_t first, indices *word) {
    uint32_t next[2] = {first, NONE};
    while (word->count < p->n->states) {
        vector_push(word, next[0]);
        uint32_t reached = p->n->seen[FORWARD][next[0]].to;
        if (reached == p->l->end[FORWARD])
            return true;
        if (exits(p, reached, next) != 1)
            return false;
    }
    return false;
}

static const term *plus_times(context *ctx, const term *t, const term *times, mpz_srcptr amount) {
    return term_add(ctx, t, term_scale(ctx, times, amount));
}

/* The least number of rounds, below the flow's, after which `blocked` can hold of the counter,
 * each round adding `rise` or `fall` (which may be NULL). `value` is that counter. */
static bool first_blocked(prover *p, const cond *blocked, mpz_srcptr rise, mpz_srcptr fall,
                          mpz_ptr rounds, mpz_ptr value) {
    context *ctx = p->ctx;
    const term *steps = term_variable(ctx, 0);
    const term *at = plus_times(ctx, term_number(ctx, p->flow->value[FORWARD]), steps, rise);
    if (fall) {
        steps = term_add(ctx, steps, term_variable(ctx, 1));
        at = plus_times(ctx, at, term_variable(ctx, 1), fall);
    }
    blocked = cond_at_counter(ctx, cond_at(ctx, blocked, p->parameters, p->count), at);
    mpz_t *point = numbers_new(2);
    mpz_set(rounds, p->total);
    /* By turns any smaller number, as the last one found is often the least, and bisection. */
    mpz_t least, bound;
    mpz_inits(least, bound, NULL);
    for (bool halve = false; mpz_cmp(least, rounds) < 0 && effort_remains(p->e); halve = !halve) {
        mpz_add(bound, rounds, halve ? least : rounds);
        mpz_cdiv_q_2exp(bound, bound, 1);
        const cond *sooner = cond_compare(ctx, steps, REL_LT, term_number(ctx, bound));
        if (integers_solve(p->e, cond_and(ctx, blocked, sooner), 2, point) != ANSWER_YES) {
            mpz_set(least, bound);
            continue;
        }
        term_value(rounds, steps, point, NULL);
        term_value(value, at, point, NULL);
    }
    mpz_clears(least, bound, NULL);
    numbers_free(point, 2);
    return mpz_cmp(rounds, p->total) < 0;
}

/* The least n with n * step = distance modulo `modulus`, if there is one; always natural. */
static const term *rounds_to(context *ctx, const term *distance, mpz_srcptr step,
                             mpz_srcptr modulus) {
    mpz_t gcd, inverse, period;
    mpz_inits(gcd, inverse, period, NULL);
    mpz_gcdext(gcd, inverse, NULL, step, modulus);
    mpz_divexact(period, modulus, gcd);
    const term *scaled = term_scale(ctx, term_quotient(ctx, distance, gcd), inverse);
    const term *rounds = term_remainder(ctx, scaled, period);
    mpz_clears(gcd, inverse, period, NULL);
    return rounds;
}

static const cond *stops_or(const prover *p, const term *rounds, const cond *otherwise) {
    return cond_or(p->ctx, cond_compare(p->ctx, p->uses, REL_LE, rounds), otherwise);
}

/* The first lemma if it refutes the flow, else the second. The first kind holds the flow to a
 * value whatever the start, the second to a number of rounds. */
static const cond *refuting(const prover *p, const cond *general, const cond *particular) {
    mpz_t *values = numbers_new(p->count + 1);
    for (size_t i = 0; i <= p->count; i++)
        mpz_set(values[i], i < p->count ? p->parameters[i] : p->total);
    bool refutes = general && !cond_holds(general, values, p->flow->value[FORWARD]);
    numbers_free(values, p->count + 1);
    return refutes ? general : particular;
}

/* For an edge that fires once a round, `guard` being its guard at the round's start. */
static const cond *cycle_lemma(prover *p, const cond *guard, mpz_srcptr effect) {
    context *ctx = p->ctx;
    mpz_t rounds, value, period;
    mpz_inits(rounds, value, NULL);
    mpz_init_set_ui(period, 1);
    const cond *lemma = NULL;
    if (first_blocked(p, cond_not(ctx, guard), effect, NULL, rounds, value)) {
        cond_counter_period(period, guard);
        const term *distance = term_subtract(ctx, term_number(ctx, value), p->start);
        const term *when[] = {rounds_to(ctx, distance, effect, period), term_number(ctx, rounds)};
        const cond *both[2];
        for (int i = 0; i < 2; i++)
            both[i] =
                stops_or(p, when[i],
                         cond_at_counter(ctx, guard, plus_times(ctx, p->start, when[i], effect)));
        lemma = refuting(p, range_is_point(p->l->value[FORWARD]) ? NULL : both[0], both[1]);
    }
    mpz_clears(rounds, value, period, NULL);
    return lemma;
}

static const cond *against_cycle(prover *p, const indices *word, bits *counted) {
    mpz_t effect, offset;
    mpz_inits(effect, offset, NULL);
    guard_of_word(p->n->d.a, word->at, word->count, effect);
    const cond *lemma = NULL;
    for (size_t i = 0; i < word->count && !lemma; i++) {
        uint32_t e = word->at[i];
        const term *here = term_add(p->ctx, p->start, term_number(p->ctx, offset));
        mpz_set(p->total, p->flow->counts[e]);
        if (!guard_is_convex(flow_network_guard(p->n, e)) &&
            (lemma = cycle_lemma(p, cond_at_counter(p->ctx, flow_network_guard(p->n, e), here),
                                 effect)))
            bits_set(counted, e);
        mpz_add(offset, offset, p->n->seen[FORWARD][e].update);
    }
    mpz_clears(effect, offset, NULL);
    return lemma;
}

/* The guard's inequalities in which the counter has this sign. */
static const cond *bounds_of(context *ctx, const cond *guard, int sign) {
    const cond *const *tests, *all = cond_truth(ctx, true);
    for (size_t i = conjuncts(&guard, &tests); i-- > 0;)
        if (tests[i]->kind == COND_GE && guard_is_bound(tests[i]) &&
            mpz_sgn(tests[i]->term->parts[0].factor) == sign)
            all = cond_and(ctx, all, tests[i]);
    return all;
}

/* A start within rise - fall of a blocked value is taken right to it, if their residues allow. */
static const cond *heads_for(const prover *p, mpz_srcptr value, const cond *open, mpz_srcptr rise,
                             mpz_srcptr fall) {
    context *ctx = p->ctx;
    const term *hole = term_number(ctx, value), *distance = term_subtract(ctx, hole, p->start);
    const term *width = term_subtract(ctx, term_number(ctx, rise), term_number(ctx, fall));
    mpz_t gcd;
    mpz_init(gcd);
    mpz_gcd(gcd, rise, fall);
    const cond *escapes[] = {
        cond_at_counter(ctx, open, hole), cond_compare(ctx, distance, REL_GE, width),
        cond_compare(ctx, term_negate(ctx, distance), REL_GE, width),
        cond_not(ctx, cond_congruent(ctx, distance, number_small(ctx, 0), gcd))};
    mpz_clear(gcd);
    return stops_or(p, rounds_to(ctx, distance, rise, width->constant), cond_any(ctx, escapes, 4));
}

/* Moves a blocked value up to just below a constant floor, where it is blocked under the most
 * valuations. It stays in its residue class. */
static void raise_hole(context *ctx, const cond *floor, mpz_srcptr rise, mpz_srcptr fall,
                       mpz_ptr value) {
    mpz_t gcd, room;
    mpz_inits(gcd, room, NULL);
    mpz_gcd(gcd, rise, fall);
    mpz_sub(room, guard_range(ctx, floor).low, value);
    mpz_sub_ui(room, room, 1);
    mpz_fdiv_q(room, room, gcd);
    if (mpz_sgn(room) > 0)
        mpz_addmul(value, room, gcd);
    mpz_clears(gcd, room, NULL);
}

/* After n rounds the values that can be had are rise - fall apart. If one of them is above the
 * rising cycle's ceiling and below the falling one's floor, then the others cannot be had, for the
 * last rise or fall would have broken its bound; and from that one no round goes on. */
static const cond *against_seesaw(prover *p, const indices words[2]) {
    context *ctx = p->ctx;
    mpz_t effects[2], rounds, value;
    mpz_inits(effects[0], effects[1], rounds, value, NULL);
    const cond *bounds[2], *lemma = NULL;
    for (int i = 0; i < 2; i++) {
        const cond *guard = guard_of_word(p->n->d.a, words[i].at, words[i].count, effects[i]);
        bounds[i] = bounds_of(ctx, guard, -mpz_sgn(effects[i]));
        mpz_add(p->total, p->total, p->flow->counts[words[i].at[0]]);
    }
    const cond *open = cond_or(ctx, bounds[0], bounds[1]);
    int up = mpz_sgn(effects[0]) < 0;
    mpz_srcptr rise = effects[up], fall = effects[!up];
    if (mpz_sgn(rise) > 0 && mpz_sgn(fall) < 0 &&
        first_blocked(p, cond_not(ctx, open), rise, fall, rounds, value)) {
        const term *gain =
            term_subtract(ctx, term_number(ctx, value), term_number(ctx, p->flow->value[FORWARD]));
        const cond *particular = stops_or(
            p, term_number(ctx, rounds), cond_at_counter(ctx, open, term_add(ctx, p->start, gain)));
        raise_hole(ctx, bounds[!up], rise, fall, value);
        lemma = refuting(p, heads_for(p, value, open, rise, fall), particular);
    }
    mpz_clears(effects[0], effects[1], rounds, value, NULL);
    return lemma;
}

flow_demand lemma_against(const flow_network *n, const leg *l, const leg_flow *flow,
                          mpz_t *parameters, effort *e, arena *memory) {
    prover p = {.n = n, .ctx = n->ctx, .l = l, .flow = flow, .parameters = parameters, .e = e};
    p.count = n->d.a->parameters.count;
    p.start = term_variable(n->ctx, COUNTER);
    p.uses = demand_uses(n);
    mpz_init(p.total);
    uint32_t first[2];
    indices words[2] = {{0}, {0}};
    size_t choices = exits(&p, l->end[FORWARD], first);
    bool forced = choices == 1 || (choices == 2 && l->end[FORWARD] == l->end[BACKWARD]);
    for (size_t i = 0; forced && i < choices; i++)
        forced = forced_cycle(&p, first[i], &words[i]);
    bits *counted = arena_alloc(memory, n->words, sizeof *counted);
    flow_demand found = {counted, NULL, l->demands};
    if (forced && choices == 1) {
        found.condition = against_cycle(&p, &words[0], counted);
    } else if (forced) {
        bits_set(counted, first[0]);
        bits_set(counted, first[1]);
        found.condition = against_seesaw(&p, words);
    }
    vector_free(&words[0]);
    vector_free(&words[1]);
    mpz_clear(p.total);
    return found;
}
