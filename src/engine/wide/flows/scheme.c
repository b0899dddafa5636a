#include "engine/wide/flows/scheme.h"

#include "arith/linear/integers.h"

static range any_value(context *ctx) { return (range){number_small(ctx, 0), NULL}; }

scheme scheme_whole(const flow_network *n, arena *memory) {
    bits *all = arena_alloc(memory, n->words, sizeof *all);
    for (uint32_t e = 0; e < n->edges; e++)
        bits_set(all, e);
    mpz_srcptr zero = number_small(n->ctx, 0);
    leg only = {{n->source, n->sink}, {{zero, zero}, any_value(n->ctx)}, all, NULL, NONE};
    return (scheme){arena_copy(memory, &only, 1, sizeof only), 1};
}

scheme scheme_copy(scheme s, arena *memory) {
    return (scheme){arena_copy(memory, s.legs, s.count, sizeof *s.legs), s.count};
}

bits *edges_without(const flow_network *n, const bits *set, size_t e, arena *memory) {
    bits *rest = arena_copy(memory, set, n->words, sizeof *set);
    bits_clear(rest, e);
    return rest;
}

uint32_t edges_reset(const flow_network *n, const bits *set) {
    BITS_EACH (e, set, n->words)
        if (!n->seen[FORWARD][e].update)
            return (uint32_t)e;
    return NONE;
}

/* A shortest run takes only one of such edges, as they lead to the same configuration. */
static bool resets_alike(const net_arc *a, const net_arc *b) {
    return !a->update && !b->update && a->to == b->to;
}

scheme scheme_pin(const flow_network *n, scheme s, size_t index, uint32_t e, direction way,
                  arena *memory) {
    scheme pinned = {arena_alloc(memory, s.count + 1, sizeof *s.legs), s.count + 1};
    for (size_t i = 0; i < pinned.count; i++)
        pinned.legs[i] = s.legs[i - (i > index)];
    leg *before = &pinned.legs[index], *after = before + 1;
    before->end[BACKWARD] = n->seen[FORWARD][e].from;
    after->end[FORWARD] = n->seen[FORWARD][e].to;
    before->value[BACKWARD] = after->value[FORWARD] = any_value(n->ctx);
    before->demands = after->demands = NULL;
    before->pin = e;
    leg *clear = way == FORWARD ? before : after;
    clear->edges = edges_without(n, clear->edges, e, memory);
    for (leg *l = pinned.legs; flow_network_is_single_use(n, e) && l < pinned.legs + pinned.count;
         l++) {
        bits *rest = edges_without(n, l->edges, e, memory);
        BITS_EACH (other, rest, n->words)
            if (resets_alike(&n->seen[FORWARD][e], &n->seen[FORWARD][other]))
                bits_clear(rest, other);
        l->edges = rest;
    }
    return pinned;
}

/* For each state, an interval around the values with which a leg can be there. */
typedef struct hull {
    const flow_network *n;
    direction way;
    bool *reached, *endless;
    mpz_t *low, *high;
    mpz_t from, to; /* an edge's results; `to` counts unless `to_endless` */
    bool to_endless;
    bool dropped; /* has this pass dropped an edge? */
} hull;

/* The values after edge `e` from those of its state. False if there are none. */
static bool cross(hull *h, size_t e) {
    const net_arc *at = &h->n->seen[h->way][e];
    if (!h->reached[at->from])
        return false;
    range r = {h->low[at->from], h->endless[at->from] ? NULL : h->high[at->from]};
    r = range_meet(r, at->enabled);
    if (range_is_empty(r))
        return false;
    if (!at->update) {
        mpz_srcptr zero = number_small(h->n->ctx, 0);
        r = h->way == FORWARD ? (range){zero, zero} : h->n->seen[FORWARD][e].enabled;
    }
    mpz_set(h->from, r.low);
    mpz_set(h->to, r.high ? r.high : r.low);
    h->to_endless = !r.high;
    if (at->update) {
        mpz_add(h->from, h->from, at->update);
        mpz_add(h->to, h->to, at->update);
    }
    return true;
}

/* Takes the last results into a state's interval. With `widen`, a bound that moves is dropped. */
static bool absorb(hull *h, uint32_t s, bool widen) {
    bool first = !h->reached[s];
    bool lower = first || mpz_cmp(h->from, h->low[s]) < 0;
    bool higher = first || (!h->endless[s] && (h->to_endless || mpz_cmp(h->to, h->high[s]) > 0));
    h->reached[s] = true;
    widen = widen && !first;
    if (lower)
        mpz_set(h->low[s], widen ? number_small(h->n->ctx, 0) : h->from);
    if (higher) {
        mpz_set(h->high[s], h->to);
        h->endless[s] = h->to_endless || widen;
    }
    return lower || higher;
}

static range range_of(const hull *h, mpz_srcptr low, mpz_srcptr high) {
    return (range){number_of(h->n->ctx, low), high ? number_of(h->n->ctx, high) : NULL};
}

static size_t states_touched(const flow_network *n, const leg *l) {
    size_t edges = bits_count(l->edges, n->words);
    return edges < n->states ? edges + 1 : n->states;
}

/* Interval analysis: a bound that still moves after one round for each state comes from a cycle,
 * and is widened. Drops the edges that cannot be taken, and tightens the far end. */
static bool narrow_leg(hull *h, leg *l, effort *e, arena *memory) {
    const flow_network *n = h->n;
    for (uint32_t s = 0; s < n->states; s++)
        h->reached[s] = false;
    range start = l->value[h->way];
    mpz_set(h->from, start.low);
    mpz_set(h->to, start.high ? start.high : start.low);
    h->to_endless = !start.high;
    absorb(h, l->end[h->way], false);
    size_t patience = states_touched(n, l);
    bool moved = true;
    for (size_t round = 0; moved && effort_spend(e, n->edges); round++) {
        moved = false;
        BITS_EACH (i, l->edges, n->words)
            if (effort_spend(e, 4) && cross(h, i))
                moved = absorb(h, n->seen[h->way][i].to, round >= patience) || moved;
    }
    bits *kept = NULL;
    BITS_EACH (i, l->edges, n->words) {
        if (cross(h, i))
            continue;
        if (!kept)
            l->edges = kept = edges_without(n, l->edges, i, memory);
        bits_clear(kept, i);
        h->dropped = true;
    }
    uint32_t far = l->end[!h->way];
    if (!h->reached[far] || !effort_remains(e))
        return false;
    range found = range_of(h, h->low[far], h->endless[far] ? NULL : h->high[far]);
    l->value[!h->way] = range_meet(l->value[!h->way], found);
    return !range_is_empty(l->value[!h->way]);
}

static bool narrow_along(hull *h, scheme s, effort *e, arena *memory) {
    for (size_t k = 0; k < s.count; k++) {
        leg *l = &s.legs[h->way == FORWARD ? k : s.count - 1 - k];
        if (range_is_empty(l->value[h->way]) || !narrow_leg(h, l, e, memory))
            return false;
        if (k + 1 == s.count)
            break;
        leg *next = h->way == FORWARD ? l + 1 : l - 1;
        if (!cross(h, h->way == FORWARD ? l->pin : next->pin))
            return false;
        range found = range_of(h, h->from, h->to_endless ? NULL : h->to);
        next->value[h->way] = range_meet(next->value[h->way], found);
    }
    return true;
}

bool scheme_narrow(const flow_network *n, scheme s, effort *e, arena *memory) {
    hull h = {.n = n, .low = numbers_new(n->states), .high = numbers_new(n->states)};
    h.reached = mem_zero(n->states, sizeof *h.reached);
    h.endless = mem_zero(n->states, sizeof *h.endless);
    mpz_inits(h.from, h.to, NULL);
    bool alive = true;
    for (int pass = 0; alive && (pass < 3 || h.dropped); pass++) {
        h.way = pass % 2 ? BACKWARD : FORWARD;
        h.dropped = false;
        alive = narrow_along(&h, s, e, memory);
    }
    mpz_clears(h.from, h.to, NULL);
    numbers_free(h.low, n->states);
    numbers_free(h.high, n->states);
    free(h.reached);
    free(h.endless);
    return alive;
}

typedef VECTOR(const term *) summands;

/* After the parameters, each leg has a variable for its last value and one for each edge. */
typedef struct equations {
    const flow_network *n;
    conds all;
    variable next;
} equations;

static void require_sum(equations *q, summands *sum, relation rel, const term *right) {
    context *ctx = q->n->ctx;
    vector_push(&q->all, cond_compare(ctx, term_sum(ctx, sum->at, sum->count), rel, right));
    vector_free(sum);
}

static void require_within(equations *q, const term *value, range r) {
    context *ctx = q->n->ctx;
    relation rel = range_is_point(r) ? REL_EQ : REL_GE;
    if (rel == REL_EQ || mpz_sgn(r.low) > 0)
        vector_push(&q->all, cond_compare(ctx, value, rel, term_number(ctx, r.low)));
    if (rel != REL_EQ && r.high)
        vector_push(&q->all, cond_compare(ctx, value, REL_LE, term_number(ctx, r.high)));
}

static void require_demands(equations *q, const leg *l, const term *start,
                            const term *const *count) {
    context *ctx = q->n->ctx;
    size_t parameters = q->n->d.a->parameters.count;
    const term **values = mem_zero(parameters + 1, sizeof *values);
    for (const flow_demand *d = l->demands; d; d = d->next) {
        summands uses = {0};
        BITS_EACH (e, d->edges, q->n->words)
            if (count[e])
                vector_push(&uses, count[e]);
        values[parameters] = term_sum(ctx, uses.at, uses.count);
        substitution s = {start, values, parameters + 1};
        vector_push(&q->all, cond_substitute(ctx, d->condition, &s));
        vector_free(&uses);
    }
    free((void *)values);
}

static void require_flow(equations *q, const leg *l, const term *start, const term *end) {
    const flow_network *n = q->n;
    context *ctx = n->ctx;
    const term **count = mem_zero(n->edges, sizeof *count);
    summands *outflow = mem_zero(n->states, sizeof *outflow), added = {0};
    BITS_EACH (e, l->edges, n->words) {
        const net_arc *at = &n->seen[FORWARD][e];
        count[e] = term_variable(ctx, q->next++);
        vector_push(&outflow[at->from], count[e]);
        vector_push(&outflow[at->to], term_negate(ctx, count[e]));
        if (at->update)
            vector_push(&added, term_scale(ctx, count[e], at->update));
    }
    for (uint32_t s = 0; s < n->states; s++) {
        long surplus = (s == l->end[FORWARD]) - (s == l->end[BACKWARD]);
        if (outflow[s].count || surplus)
            require_sum(q, &outflow[s], REL_EQ, term_small(ctx, surplus));
    }
    if (edges_reset(n, l->edges) == NONE)
        require_sum(q, &added, REL_EQ, term_subtract(ctx, end, start));
    require_demands(q, l, start, count);
    vector_free(&added);
    free(outflow);
    free((void *)count);
}

static const cond *equations_of(const flow_network *n, scheme s) {
    context *ctx = n->ctx;
    equations q = {.n = n, .next = (variable)n->d.a->parameters.count};
    vector_push(&q.all, n->d.a->assume);
    const term *start = term_small(ctx, 0);
    for (const leg *l = s.legs; l < s.legs + s.count; l++) {
        const term *end = term_variable(ctx, q.next++);
        require_within(&q, start, l->value[FORWARD]);
        require_within(&q, end, l->value[BACKWARD]);
        require_flow(&q, l, start, end);
        if (l->pin == NONE)
            break;
        mpz_srcptr update = n->seen[FORWARD][l->pin].update;
        vector_push(&q.all, cond_at_counter(ctx, flow_network_guard(n, l->pin), end));
        start = update ? term_add(ctx, end, term_number(ctx, update)) : term_small(ctx, 0);
    }
    const cond *all = cond_all(ctx, q.all.at, q.all.count);
    vector_free(&q.all);
    return all;
}

static solution read_solution(const flow_network *n, scheme s, mpz_t *values) {
    size_t next = n->d.a->parameters.count;
    solution found = {numbers_new(next), mem_alloc(s.count, sizeof *found.legs), s.count};
    for (size_t p = 0; p < next; p++)
        mpz_set(found.parameters[p], values[p]);
    for (size_t i = 0; i < s.count; i++) {
        leg_flow *f = &found.legs[i];
        mpz_init(f->value[FORWARD]);
        mpz_init_set(f->value[BACKWARD], values[next++]);
        mpz_srcptr update = i ? n->seen[FORWARD][s.legs[i - 1].pin].update : NULL;
        if (update)
            mpz_add(f->value[FORWARD], f[-1].value[BACKWARD], update);
        f->counts = numbers_new(n->edges);
        BITS_EACH (e, s.legs[i].edges, n->words)
            mpz_set(f->counts[e], values[next++]);
    }
    return found;
}

answer scheme_solve(const flow_network *n, scheme s, effort *e, solution *found) {
    size_t count = n->d.a->parameters.count;
    for (size_t i = 0; i < s.count; i++)
        count += 1 + bits_count(s.legs[i].edges, n->words);
    if (count > LIMIT_INTEGER_VARIABLES || !effort_spend(e, 500 * count + s.count * n->edges))
        return ANSWER_UNKNOWN;
    mpz_t *values = numbers_new(count);
    answer result = integers_solve(e, equations_of(n, s), count, values);
    if (result == ANSWER_YES)
        *found = read_solution(n, s, values);
    numbers_free(values, count);
    return result;
}

void solution_free(const flow_network *n, solution *found) {
    for (leg_flow *f = found->legs; f < found->legs + found->count; f++) {
        numbers_free(f->counts, n->edges);
        mpz_clears(f->value[FORWARD], f->value[BACKWARD], NULL);
    }
    numbers_free(found->parameters, n->d.a->parameters.count);
    free(found->legs);
}
