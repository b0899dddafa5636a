#include "timed/initial.h"

#include "arith/guess/guesser.h"
#include "base/bits.h"
#include "timed/network.h"
#include "timed/steps.h"

static bound *start_bound(const network *net, size_t i) {
    return &net->bounds.at[net->start.at[i]->index];
}

static bool is_lower(relation rel) { return rel == REL_EQ || rel == REL_GE || rel == REL_GT; }

static bound with_rest(network *net, bound b, fraction rest) {
    mpq_t sum;
    mpq_init(sum);
    fraction_export(sum, rest);
    mpq_add(sum, sum, b.constant);
    b.constant = network_number(net, sum);
    b.rest = NULL;
    mpq_clear(sum);
    return b;
}

static bool refuse_sum(const network *net, const bound *b, const char *where) {
    return fail(net->ctx, b->where,
                "sums and multiples of several clocks are not supported %s; compare one clock, or "
                "the difference of two",
                where);
}

static bool put_in_variables(network *net) {
    evaluation in = {.sys = &net->sys, .slots = net->sys.initial.at};
    for (size_t i = 0; i < net->start.count; i++) {
        bound *b = start_bound(net, i);
        fraction rest;
        if (b->sum)
            return refuse_sum(net, b, "in 'init'");
        if (b->rest && !evaluate(&in, b->rest, &rest))
            return fault_report(net->ctx, &in.fault);
        if (b->rest)
            *b = with_rest(net, *b, rest);
    }
    return true;
}

/* Makes a plain bound of x - y REL t, if either clock has an exact first value. */
static bool resolve_difference(network *net, bound *b, const bound *const *exact) {
    if (exact[b->minus]) {
        *b = bound_add(net, *b, 1, exact[b->minus]);
    } else if (exact[b->clock]) {
        bound turned = *exact[b->clock];
        turned.clock = b->minus;
        turned.rel = relation_mirrored(b->rel);
        *b = bound_add(net, turned, -1, b);
    } else {
        return false;
    }
    b->minus = 0;
    return true;
}

static void resolve_differences(network *net) {
    const bound **exact = mem_zero(net->clocks.count, sizeof *exact);
    for (bool changed = true; changed && !stopped(net->ctx);) {
        changed = false;
        for (size_t i = 0; i < net->start.count; i++) {
            bound *b = start_bound(net, i);
            if ((!b->minus || resolve_difference(net, b, exact)) && b->rel == REL_EQ &&
                !exact[b->clock]) {
                exact[b->clock] = b;
                changed = true;
            }
        }
    }
    free((void *)exact);
}

/* What the bound tells of its clock's start. */
static clock_start start_of(const bound *b) {
    if (b->minus || !is_lower(b->rel))
        return START_CAPPED;
    if (b->rel == REL_EQ && !b->count && !mpq_sgn(b->constant))
        return START_ZERO;
    return bound_may_be_negative(b) ? START_SHIFTED : START_BOUNDED;
}

bool initial_classify_clocks(network *net) {
    if (!put_in_variables(net))
        return false;
    resolve_differences(net);
    size_t kept = 0;
    for (size_t i = 0; i < net->start.count; i++) {
        const bound *b = start_bound(net, i);
        timer *c = &net->clocks.at[b->clock];
        if (start_of(b) > c->start) {
            c->start = start_of(b);
            c->floor = net->start.at[i]->index;
        }
        if (!b->clock)
            vector_push(&net->premises, net->start.at[i]);
        else if (start_of(b) != START_ZERO)
            net->start.at[kept++] = net->start.at[i];
    }
    net->start.count = kept;
    VECTOR_EACH (timer, c, &net->clocks)
        if (c->start < START_BOUNDED) {
            c->slot = (uint32_t)net->sys.initial.count;
            vector_push(&net->sys.initial, 1);
        }
    return true;
}

static void add_twin(network *net, size_t index, bound twin) {
    net->bounds.at[index].unreset = (uint32_t)net->bounds.count;
    vector_push(&net->bounds, twin);
}

static void shift_bounds(network *net) {
    for (size_t i = 0, count = net->bounds.count; i < count; i++) {
        timer *c = &net->clocks.at[net->bounds.at[i].clock];
        if (c->start == START_UNSET && mpq_sgn(net->bounds.at[i].constant) < 0)
            c->start = START_CAPPED;
        if (c->start == START_SHIFTED && !net->bounds.at[i].is_update)
            add_twin(net, i, bound_add(net, net->bounds.at[i], -1, &net->bounds.at[c->floor]));
    }
}

/* Valuations */

/* The literal as an upper bound on `clock - minus`, either of which may be 0. */
static bound as_upper_bound(network *net, clock_literal l) {
    bound b = net->bounds.at[l.sum.bound], zero = {.constant = b.constant};
    zero = bound_add(net, zero, -1, &zero);
    bool lower = is_lower(l.rel);
    b = with_rest(net, zero, lower ? (fraction){-l.rest.num, l.rest.den} : l.rest);
    for (const bound_sum *link = &l.sum; link; link = link->more)
        b = bound_add(net, b, link->negated == lower ? 1 : -1, &net->bounds.at[link->bound]);
    b.clock = lower ? l.minus : l.clock;
    b.minus = lower ? l.clock : l.minus;
    b.rel = lower ? relation_mirrored(l.rel) : l.rel;
    return b;
}

/* A value of the clock exists if each of its lower bounds lies below each upper one. */
static void eliminate_clock(network *net, bound_list *list, uint32_t clock) {
    bound_list old = *list;
    *list = (bound_list){0};
    VECTOR_WHILE (const bound, high, &old, !stopped(net->ctx)) {
        if (high->clock != clock && high->minus != clock)
            vector_push(list, *high);
        VECTOR_WHILE (const bound, low, &old, high->clock == clock) {
            if (low->minus != clock)
                continue;
            bound both = bound_add(net, *high, 1, low);
            both.clock = low->clock == high->minus ? 0 : low->clock;
            both.minus = low->clock == high->minus ? 0 : high->minus;
            both.rel = low->rel == REL_LT ? REL_LT : high->rel;
            vector_push(list, both);
        }
        if (list->count > LIMIT_NETWORK_ITEMS)
            give_up(net->ctx, "the clocks' first values have more than %d consequences",
                    LIMIT_NETWORK_ITEMS);
    }
    vector_free(&old);
}

static void allow(network *net, stepper *s, const network_step *step, clock_literals also) {
    bound_list list = {0};
    bits *named = bits_new(net->clocks.count);
    clock_literals all = literals_join(s, literals_join(s, also, step->guard), step->invariant);
    for (size_t i = 0; i < all.count; i++) {
        vector_push(&list, as_upper_bound(net, literal_before(s, step, all.at[i])));
        bits_set(named, vector_last(&list).clock);
        bits_set(named, vector_last(&list).minus);
    }
    for (uint32_t c = 1; c < net->clocks.count; c++)
        if (bits_has(named, c))
            eliminate_clock(net, &list, c);
    free(named);
    vector_push(&net->allowed, list);
}

/* By halves, since each conjunction copies its literals. */
static dnf all_premises(stepper *s, evaluation *in, size_t first, size_t count) {
    if (count < 2)
        return count ? dnf_of(s, in, s->net->premises.at[first], true) : DNF_TRUE;
    dnf left = all_premises(s, in, first, count / 2);
    return dnf_and(s, left, all_premises(s, in, first + count / 2, count - count / 2));
}

void initial_find_allowed(network *net) {
    while (net->allowed.count) {
        vector_free(&vector_last(&net->allowed));
        net->allowed.count--;
    }
    stepper s = {.net = net, .unobserved = true};
    stepper_list(&s, NULL);
    evaluation in = {.sys = &net->sys, .slots = net->sys.initial.at};
    dnf premises = all_premises(&s, &in, 0, net->premises.count);
    if (in.fault.what)
        fault_report(net->ctx, &in.fault);
    for (size_t i = 0; i < s.steps.count && !stopped(net->ctx); i++) {
        if (s.steps.at[i].fault.what)
            fault_report(net->ctx, &s.steps.at[i].fault);
        for (size_t k = 0; k < premises.count && !stopped(net->ctx); k++)
            allow(net, &s, &s.steps.at[i], premises.at[k]);
    }
    stepper_free(&s);
}

bool has_natural_member(const network *net, const cond *set) {
    mpz_t *values = numbers_new(net->parameters.count);
    bool found = cond_holds(set, values, NULL);
    if (!found) {
        guesser *g = guesser_new(net->ctx, net->parameters.count);
        guesser_add(g, set);
        found = guesser_next(g, NULL, values) == ANSWER_YES;
        guesser_free(g);
    }
    numbers_free(values, net->parameters.count);
    return found;
}

static const cond *allowed_cond(const network *net) {
    conds options = {0}, all = {0};
    VECTOR_EACH (const bound_list, list, &net->allowed) {
        all.count = 0;
        for (size_t i = 0; i < list->count; i++)
            vector_push(&all, bound_condition(net, &list->at[i]));
        vector_push(&options, cond_all(net->ctx, all.at, all.count));
    }
    const cond *c = cond_any(net->ctx, options.at, options.count);
    vector_free(&options);
    vector_free(&all);
    return c;
}

void initial_allowed_set(const network *net, polyspace *s, polyset *set) {
    polyhedron p = {0};
    VECTOR_EACH (const bound_list, list, &net->allowed) {
        polyhedron_clear(&p, (uint32_t)net->parameters.count);
        for (size_t i = 0; i < list->count; i++) {
            int64_t *row = polyhedron_new_row(&p);
            term_to_row(s, bound_term(net, &list->at[i]), row);
            row[p.dimension + 1] = -(list->at[i].rel == REL_LT);
            polyhedron_settle(s, &p);
        }
        if (polyhedron_minimize(s, &p))
            polyset_add(s, set, &p);
    }
    polyhedron_free(&p);
}

bool initial_allows(const network *net, const mpq_srcptr *values) {
    mpq_t sum, product;
    mpq_inits(sum, product, NULL);
    bool allowed = false;
    for (size_t i = 0; i < net->allowed.count && !allowed; i++) {
        const bound_list *list = &net->allowed.at[i];
        allowed = true;
        VECTOR_WHILE (const bound, b, list, allowed) {
            mpq_set(sum, b->constant);
            for (size_t k = 0; k < b->count; k++) {
                mpq_mul(product, b->weights[k].factor, values[b->weights[k].parameter]);
                mpq_add(sum, sum, product);
            }
            allowed = relation_holds(b->rel, -mpq_sgn(sum));
        }
    }
    mpq_clears(sum, product, NULL);
    return allowed;
}

static bool has_rational_member(const network *net) {
    polyspace s = polyspace_over(net->ctx, 0, NONE);
    polyset allowed = {0};
    initial_allowed_set(net, &s, &allowed);
    bool found = allowed.count || s.overflowed;
    polyset_free(&allowed);
    polyspace_free(&s);
    return found;
}

static void refuse_sums_in(const network *net, const expr *e) {
    if (e->kind == EXPR_BOUND && net->bounds.at[e->index].sum)
        refuse_sum(net, &net->bounds.at[e->index], "in invariants");
    for (uint32_t i = 0; e->has & HAS_BOUND && i < e->count; i++)
        refuse_sums_in(net, e->operands[i]);
}

bool initial_finish(network *net) {
    if (net->sums.count && (net->cycle || network_is_observed(net)))
        return refuse_sum(net, &net->bounds.at[net->sums.at[0]], "with this kind of property");
    for (size_t i = 0; net->sums.count && i < net->sys.locations.count; i++)
        refuse_sums_in(net, net->sys.locations.at[i].invariant);
    shift_bounds(net);
    initial_find_allowed(net);
    if (stopped(net->ctx))
        return false;
    if (!net->rational)
        net->assume = allowed_cond(net);
    return (net->rational ? has_rational_member(net) : has_natural_member(net, net->assume)) ||
           fail(net->ctx, net->start_place,
                "the model has no initial state%s: its first values contradict each other, or an "
                "invariant of an initial location",
                net->parameters.count && !net->rational ? " at any natural values of its parameters"
                                                        : "");
}
