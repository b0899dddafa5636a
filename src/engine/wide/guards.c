#include "engine/wide/guards.h"

const cond *guard_compare(context *ctx, relation rel, mpz_srcptr value) {
    return cond_compare(ctx, term_variable(ctx, COUNTER), rel, term_number(ctx, value));
}

const cond *guard_enabling(context *ctx, const transition *t) {
    if (!t->update || mpz_sgn(t->update) >= 0)
        return t->guard;
    const term *after = term_add(ctx, term_variable(ctx, COUNTER), term_number(ctx, t->update));
    return cond_and(ctx, t->guard, cond_compare(ctx, after, REL_GE, term_small(ctx, 0)));
}

const cond *guard_of_word(const automaton *a, const uint32_t *word, size_t length, mpz_ptr effect) {
    context *ctx = a->ctx;
    conds guards = {0};
    mpz_t deepest;
    mpz_init(deepest);
    mpz_set_ui(effect, 0);
    for (size_t i = 0; i < length; i++) {
        const transition *t = &a->transitions.at[word[i]];
        const cond *guard = t->guard;
        if (guard->has_counter)
            guard = cond_at_counter(
                ctx, guard, term_add(ctx, term_variable(ctx, COUNTER), term_number(ctx, effect)));
        vector_push(&guards, guard);
        mpz_add(effect, effect, t->update);
        if (mpz_cmp(effect, deepest) < 0)
            mpz_set(deepest, effect);
    }
    mpz_neg(deepest, deepest);
    vector_push(&guards, guard_compare(ctx, REL_GE, deepest));
    const cond *all = cond_all(ctx, guards.at, guards.count);
    mpz_clear(deepest);
    vector_free(&guards);
    return all;
}

/* Is the counter in none of the term's quotients and remainders? */
static bool is_linear(const term *t) {
    for (uint32_t i = 0; i < t->count; i++)
        if (t->parts[i].kind != PART_VARIABLE && t->parts[i].inner->has_counter)
            return false;
    return true;
}

bool guard_is_bound(const cond *guard) {
    return cond_is_atom(guard) && guard->has_counter && is_linear(guard->term);
}

static bool is_bound(const cond *c) { return c->kind != COND_NE && guard_is_bound(c); }

/* Such an atom's factor is 1 or -1, and under COND_EQ it is 1. */
static bool is_constant_bound(const cond *c) { return is_bound(c) && c->term->count == 1; }

bool guard_is_convex(const cond *guard) {
    const cond *const *tests;
    for (size_t i = conjuncts(&guard, &tests); i-- > 0;)
        if (tests[i]->has_counter && !is_bound(tests[i]))
            return false;
    return true;
}

bool guard_is_exact(const cond *guard) {
    const cond *const *tests;
    for (size_t i = conjuncts(&guard, &tests); i-- > 0;)
        if (tests[i]->kind == COND_EQ && is_bound(tests[i]))
            return true;
    return false;
}

bool guard_is_floor(const cond *guard) {
    const cond *const *tests;
    for (size_t i = conjuncts(&guard, &tests); i-- > 0;) {
        const cond *c = tests[i];
        if (c->has_counter &&
            !(c->kind == COND_GE && is_constant_bound(c) && mpz_sgn(c->term->parts[0].factor) > 0))
            return false;
    }
    return true;
}

range guard_range(context *ctx, const cond *guard) {
    range r = {number_small(ctx, 0), guard->kind == COND_FALSE ? number_small(ctx, -1) : NULL};
    const cond *const *tests;
    for (size_t i = conjuncts(&guard, &tests); i-- > 0;) {
        const cond *c = tests[i];
        if (!is_constant_bound(c))
            continue;
        bool rising = mpz_sgn(c->term->parts[0].factor) > 0;
        mpz_srcptr bound = number_of(ctx, (rising ? term_negate(ctx, c->term) : c->term)->constant);
        if ((rising || c->kind == COND_EQ) && mpz_cmp(bound, r.low) > 0)
            r.low = bound;
        if ((!rising || c->kind == COND_EQ) && (!r.high || mpz_cmp(bound, r.high) < 0))
            r.high = bound;
    }
    return r;
}

range range_meet(range a, range b) {
    return (range){mpz_cmp(a.low, b.low) > 0 ? a.low : b.low,
                   !a.high || (b.high && mpz_cmp(b.high, a.high) < 0) ? b.high : a.high};
}

range range_shift(context *ctx, range r, mpz_srcptr amount) {
    mpz_t bound;
    mpz_init(bound);
    mpz_add(bound, r.low, amount);
    r.low = mpz_sgn(bound) > 0 ? number_of(ctx, bound) : number_small(ctx, 0);
    if (r.high) {
        mpz_add(bound, r.high, amount);
        r.high = number_of(ctx, bound);
    }
    mpz_clear(bound);
    return r;
}

static const cond *lasting_atom(void *data, const cond *atom) {
    context *ctx = data;
    int sign = term_drift(ctx, atom->term);
    if (sign == 0 || (atom->kind == COND_GE && sign > 0))
        return atom;
    if (atom->kind != COND_NE)
        return cond_truth(ctx, false);
    return cond_compare(ctx, atom->term, sign > 0 ? REL_GT : REL_LT, term_small(ctx, 0));
}

const cond *guard_lasting(context *ctx, const cond *guard) {
    return cond_map(ctx, guard, lasting_atom, ctx);
}
