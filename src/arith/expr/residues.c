#include "arith/expr/residues.h"

const term *atom_counter_bound(context *ctx, const cond *atom) {
    mpz_srcptr factor = atom->term->parts[0].factor;
    const term *rest = term_without_counter(ctx, atom->term);
    if (mpz_sgn(factor) < 0)
        return term_quotient(ctx, rest, term_negate(ctx, term_number(ctx, factor))->constant);
    rest = term_negate(ctx, rest);
    if (atom->kind == COND_GE)
        rest = term_shift(ctx, term_add(ctx, rest, term_number(ctx, factor)), -1);
    return term_quotient(ctx, rest, factor);
}

mpz_srcptr term_period(context *ctx, const term *t) {
    mpz_t period;
    mpz_init_set_ui(period, 1);
    term_counter_period(period, t);
    mpz_srcptr shared = number_of(ctx, period);
    mpz_clear(period);
    return shared;
}

void cond_counter_period(mpz_ptr period, const cond *c) {
    conds atoms = {0};
    cond_atoms(c, &atoms);
    for (size_t i = 0; i < atoms.count; i++)
        term_counter_period(period, atoms.at[i]->term);
    vector_free(&atoms);
}

typedef struct residue_class {
    context *ctx;
    mpz_srcptr residue;
} residue_class;

/* With c = period * k + r the term is slope * k + rest; times the period, that is
 * slope * (c - r) + period * rest. */
static const cond *atom_at_residue(void *data, const cond *c) {
    const residue_class *at = data;
    context *ctx = at->ctx;
    mpz_srcptr period = term_period(ctx, c->term);
    if (mpz_cmp_ui(period, 1) == 0)
        return c;
    const term *r = term_remainder(ctx, term_number(ctx, at->residue), period);
    const term *counter = term_variable(ctx, COUNTER);
    const term *spread = term_add(ctx, term_scale(ctx, counter, period), r);
    const term *linear = term_substitute(ctx, c->term, &(substitution){spread, NULL, 0});
    const term *t = term_scale(ctx, term_without_counter(ctx, linear), period);
    if (linear->has_counter)
        t = term_add(ctx, t,
                     term_scale(ctx, term_subtract(ctx, counter, r), linear->parts[0].factor));
    relation rel = c->kind == COND_GE ? REL_GE : c->kind == COND_EQ ? REL_EQ : REL_NE;
    return cond_compare(ctx, t, rel, term_small(ctx, 0));
}

const cond *cond_at_residue(context *ctx, const cond *c, mpz_srcptr residue) {
    return cond_map(ctx, c, atom_at_residue, &(residue_class){ctx, residue});
}

static const cond *not_negative(context *ctx, const term *t) {
    return cond_compare(ctx, t, REL_GE, term_small(ctx, 0));
}

/* For a whole s, s + u / d >= 0 is d * s + u >= 0, and s - u / d >= 0 is d * (s + 1) - u - 1 >= 0.
 */
const term *term_clear_quotient(context *ctx, const term *t, const part *p) {
    bool added = mpz_sgn(p->factor) > 0;
    const term *s = term_subtract(ctx, t, term_scale(ctx, term_of_part(ctx, p), p->factor));
    s = term_scale(ctx, term_shift(ctx, s, !added), p->divisor);
    return term_shift(ctx, term_add(ctx, s, term_scale(ctx, p->inner, p->factor)), -!added);
}

/* A term of the shortest period that is negative exactly where `t` is. */
static const term *clear_quotients(context *ctx, const term *t) {
    const term *best = t;
    for (uint32_t i = 0; i < t->count; i++) {
        const part *p = &t->parts[i];
        if (p->kind != PART_QUOTIENT || !p->inner->has_counter || mpz_cmpabs_ui(p->factor, 1) != 0)
            continue;
        const term *s = term_clear_quotient(ctx, t, p);
        if (mpz_cmp(term_period(ctx, s), term_period(ctx, best)) < 0)
            best = s;
    }
    return best == t ? t : clear_quotients(ctx, best);
}

static const cond *shorten_atom(void *ctx, const cond *atom) {
    const term *t = atom->has_counter ? clear_quotients(ctx, atom->term) : atom->term;
    if (t == atom->term)
        return atom;
    if (atom->kind == COND_GE)
        return not_negative(ctx, t);
    const term *opposite = clear_quotients(ctx, term_negate(ctx, atom->term));
    const cond *equal = cond_and(ctx, not_negative(ctx, t), not_negative(ctx, opposite));
    return atom->kind == COND_EQ ? equal : cond_not(ctx, equal);
}

const cond *cond_shorten_period(context *ctx, const cond *c) {
    return cond_map(ctx, c, shorten_atom, ctx);
}

/* An upper bound on scale * t, with no period. The scale is a multiple of the period of `t`. */
static const term *upper_bound(context *ctx, const term *t, mpz_srcptr scale) {
    const term *bound = term_scale(ctx, term_number(ctx, t->constant), scale);
    mpz_t factor;
    mpz_init(factor);
    for (uint32_t i = 0; i < t->count; i++) {
        const part *p = &t->parts[i];
        mpz_mul(factor, scale, p->factor);
        if (!p->inner || !p->inner->has_counter) {
            bound = term_add(ctx, bound, term_scale(ctx, term_of_part(ctx, p), factor));
            continue;
        }
        /* A quotient is its dividend less the remainder, over the divisor. */
        if (p->kind == PART_QUOTIENT) {
            mpz_divexact(factor, factor, p->divisor);
            bound = term_add(ctx, bound, upper_bound(ctx, p->inner, factor));
            mpz_neg(factor, factor);
        }
        const term *largest = term_shift(ctx, term_number(ctx, p->divisor), -1);
        if (mpz_sgn(factor) > 0)
            bound = term_add(ctx, bound, term_scale(ctx, largest, factor));
    }
    mpz_clear(factor);
    return bound;
}

int term_drift(context *ctx, const term *t) {
    t = t->has_counter ? upper_bound(ctx, t, term_period(ctx, t)) : t;
    return t->has_counter ? mpz_sgn(t->parts[0].factor) : 0;
}

/* That t >= 0 may hold, or that it must. */
static const cond *coarse_bound(context *ctx, const term *t, bool weaker) {
    t = weaker ? t : term_shift(ctx, term_negate(ctx, t), -1);
    const cond *may = not_negative(ctx, upper_bound(ctx, t, term_period(ctx, t)));
    return weaker ? may : cond_not(ctx, may);
}

typedef struct coarsening {
    context *ctx;
    mpz_srcptr modulus;
    bool weaker;
} coarsening;

static const cond *coarsen_atom(void *data, const cond *atom) {
    const coarsening *how = data;
    context *ctx = how->ctx;
    if (mpz_divisible_p(how->modulus, term_period(ctx, atom->term)))
        return atom;
    bool weaker = how->weaker != (atom->kind == COND_NE);
    const cond *c = coarse_bound(ctx, atom->term, weaker);
    if (atom->kind != COND_GE)
        c = cond_and(ctx, c, coarse_bound(ctx, term_negate(ctx, atom->term), weaker));
    return atom->kind == COND_NE ? cond_not(ctx, c) : c;
}

const cond *cond_coarsen(context *ctx, const cond *c, unsigned long modulus, bool weaker) {
    return cond_map(ctx, c, coarsen_atom,
                    &(coarsening){ctx, number_small(ctx, (long)modulus), weaker});
}
