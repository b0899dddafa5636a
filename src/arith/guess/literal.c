#include "arith/guess/literal.h"

#include "arith/expr/residues.h"
#include "base/tuning.h"

const cond *at_least(context *ctx, const term *t, mpz_srcptr bound) {
    return cond_compare(ctx, t, REL_GE, term_number(ctx, bound));
}

const cond *at_most(context *ctx, const term *t, mpz_srcptr bound) {
    return cond_compare(ctx, t, REL_LE, term_number(ctx, bound));
}

bool term_has_sign(const term *t, int sign) {
    for (uint32_t i = 0; i < t->count; i++)
        if (t->parts[i].kind == PART_QUOTIENT || mpz_sgn(t->parts[i].factor) != sign)
            return false;
    return true;
}

static const cond *split_modulus(context *ctx, const cond *atom, const congruence *g) {
    conds factors = {0};
    mpz_t rest, power;
    mpz_init_set(rest, g->modulus);
    mpz_init(power);
    for (unsigned long p = 2; p < TUNE_GUESS_PRIME_SPLIT && mpz_cmp_ui(rest, p * p) >= 0; p++) {
        for (mpz_set_ui(power, 1); mpz_divisible_ui_p(rest, p); mpz_mul_ui(power, power, p))
            mpz_divexact_ui(rest, rest, p);
        if (mpz_cmp_ui(power, 1) > 0)
            vector_push(&factors, cond_congruent(ctx, g->inner, g->residue, power));
    }
    if (mpz_cmp_ui(rest, 1) > 0)
        vector_push(&factors, cond_congruent(ctx, g->inner, g->residue, rest));
    if (factors.count > 1) {
        const cond *all = cond_all(ctx, factors.at, factors.count);
        atom = atom->kind == COND_EQ ? all : cond_not(ctx, all);
    }
    mpz_clears(rest, power, NULL);
    vector_free(&factors);
    return atom;
}

/* A bound on one small remainder, as the residues that pass or, if fewer, those that fail. */
static const cond *list_residues(context *ctx, const term *t) {
    const part *p = &t->parts[0];
    long modulus = mpz_get_si(p->divisor), factor = mpz_sgn(p->factor);
    conds sides[2] = {{0}, {0}};
    for (long r = 0; r < modulus; r++) {
        conds *side = &sides[mpz_cmp_si(t->constant, -factor * r) >= 0];
        vector_push(side, cond_congruent(ctx, p->inner, number_small(ctx, r), p->divisor));
    }
    bool passing = sides[1].count <= sides[0].count;
    const cond *any = cond_any(ctx, sides[passing].at, sides[passing].count);
    vector_free(&sides[0]);
    vector_free(&sides[1]);
    return cond_plain(ctx, passing ? any : cond_not(ctx, any));
}

/* The product of all the divisors in the term, or TUNE_GUESS_CASES + 1 if that is more. */
static long case_count(const term *t) {
    long cases = 1;
    for (const part *p = t->parts; p < t->parts + t->count && cases <= TUNE_GUESS_CASES; p++) {
        if (p->inner && mpz_cmp_ui(p->divisor, TUNE_GUESS_CASES) > 0)
            return TUNE_GUESS_CASES + 1;
        if (p->inner)
            cases *= mpz_get_si(p->divisor) * case_count(p->inner);
    }
    return cases <= TUNE_GUESS_CASES ? cases : TUNE_GUESS_CASES + 1;
}

/* t >= 0 without the division `p`, in one case for each remainder. */
static const cond *split_division(context *ctx, const term *t, const part *p) {
    const term *rest = term_subtract(ctx, t, term_scale(ctx, term_of_part(ctx, p), p->factor));
    if (p->kind == PART_QUOTIENT)
        rest = term_scale(ctx, rest, p->divisor);
    conds cases = {0};
    for (long r = 0; mpz_cmp_si(p->divisor, r) > 0; r++) {
        const term *value =
            p->kind == PART_QUOTIENT ? term_shift(ctx, p->inner, -r) : term_small(ctx, r);
        const term *sum = term_add(ctx, rest, term_scale(ctx, value, p->factor));
        const cond *which = cond_congruent(ctx, p->inner, number_small(ctx, r), p->divisor);
        vector_push(&cases, cond_and(ctx, which, at_least(ctx, sum, number_small(ctx, 0))));
    }
    const cond *any = cond_any(ctx, cases.at, cases.count);
    vector_free(&cases);
    return cond_plain(ctx, any);
}

static const cond *plain_bound(context *ctx, const cond *atom) {
    const term *t = atom->term;
    bool holds_at_zero = mpz_sgn(t->constant) >= 0;
    if (term_has_sign(t, holds_at_zero ? 1 : -1))
        return cond_truth(ctx, holds_at_zero);
    const part *last = &t->parts[t->count - 1];
    if (last->kind == PART_REMAINDER && t->count == 1 &&
        mpz_cmp_ui(last->divisor, TUNE_GUESS_CASES) <= 0)
        return list_residues(ctx, t);
    if (last->kind == PART_QUOTIENT && mpz_cmpabs_ui(last->factor, 1) == 0 &&
        (t->count == 1 || last[-1].kind == PART_VARIABLE))
        return cond_plain(ctx,
                          at_least(ctx, term_clear_quotient(ctx, t, last), number_small(ctx, 0)));
    return last->inner && case_count(t) <= TUNE_GUESS_CASES ? split_division(ctx, t, last) : atom;
}

const cond *atom_plain(context *ctx, const cond *atom) {
    congruence g;
    if (atom->kind == COND_GE)
        return plain_bound(ctx, atom);
    if (cond_as_congruence(ctx, atom, &g)) {
        /* Different plain atoms must be different literals. */
        literal l;
        bool respelt = literal_of(ctx, atom, &l) && l.body != g.inner;
        const cond *usual = respelt ? literal_cond(ctx, &l) : atom;
        return usual == atom ? split_modulus(ctx, atom, &g) : atom_plain(ctx, usual);
    }
    mpz_srcptr zero = number_small(ctx, 0);
    const cond *equal = cond_and(ctx, cond_plain(ctx, at_least(ctx, atom->term, zero)),
                                 cond_plain(ctx, at_most(ctx, atom->term, zero)));
    return atom->kind == COND_EQ ? equal : cond_not(ctx, equal);
}

static const cond *plain_step(void *ctx, const cond *atom) { return atom_plain(ctx, atom); }

const cond *cond_plain(context *ctx, const cond *c) { return cond_map(ctx, c, plain_step, ctx); }

/* (a * x - a * y) % m, however it is written, speaks of x - y. */
static void prefer_difference(context *ctx, literal *l) {
    const part *p = l->body->parts;
    if (l->body->count != 2 || !term_is_linear(l->body))
        return;
    mpz_t scale;
    mpz_init(scale);
    mpz_add(scale, p[0].factor, p[1].factor);
    if (mpz_divisible_p(scale, l->modulus) && mpz_invert(scale, p[0].factor, l->modulus)) {
        l->body = term_subtract(ctx, term_of_part(ctx, &p[0]), term_of_part(ctx, &p[1]));
        mpz_mul(scale, scale, l->value);
        mpz_fdiv_r(scale, scale, l->modulus);
        l->value = number_of(ctx, scale);
    }
    mpz_clear(scale);
}

bool literal_of(context *ctx, const cond *atom, literal *found) {
    congruence g;
    if (cond_as_congruence(ctx, atom, &g)) {
        literal_kind kind = atom->kind == COND_EQ ? CONGRUENT : INCONGRUENT;
        *found = (literal){g.inner, g.residue, g.modulus, kind, 0};
        prefer_difference(ctx, found);
        return true;
    }
    if (atom->kind != COND_GE)
        return false;
    const term *t = atom->term, *opposite = term_negate(ctx, t);
    if (mpz_sgn(t->parts[0].factor) > 0)
        *found = (literal){term_body(ctx, t), opposite->constant, NULL, AT_LEAST, 0};
    else
        *found = (literal){term_body(ctx, opposite), t->constant, NULL, AT_MOST, 0};
    return true;
}

const cond *literal_cond(context *ctx, const literal *l) {
    if (!l->modulus)
        return (l->kind == AT_LEAST ? at_least : at_most)(ctx, l->body, l->value);
    const cond *congruent = cond_congruent(ctx, l->body, l->value, l->modulus);
    return l->kind == CONGRUENT ? congruent : cond_not(ctx, congruent);
}

int literal_compare(const literal *a, const literal *b) {
    if (a->body != b->body)
        return a->body->id < b->body->id ? -1 : 1;
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    if (a->kind == INCONGRUENT && (a->modulus != b->modulus || a->value != b->value))
        return a->modulus != b->modulus ? mpz_cmp(a->modulus, b->modulus)
                                        : mpz_cmp(a->value, b->value);
    return (a->tag > b->tag) - (a->tag < b->tag);
}

static int by_line(const void *left, const void *right) {
    return literal_compare(*(const literal *const *)left, *(const literal *const *)right);
}

void literals_sort(literals *list) { vector_sort(list, by_line); }

bool class_meet(mpz_ptr residue, mpz_ptr modulus, mpz_srcptr other, mpz_srcptr other_modulus) {
    if (mpz_cmp_ui(modulus, 1) == 0) {
        mpz_fdiv_r(residue, other, other_modulus);
        mpz_set(modulus, other_modulus);
        return true;
    }
    mpz_t common, inverse, steps;
    mpz_inits(common, inverse, steps, NULL);
    mpz_gcdext(common, inverse, NULL, modulus, other_modulus);
    mpz_sub(steps, other, residue);
    bool meet = mpz_divisible_p(steps, common);
    if (meet) {
        mpz_divexact(steps, steps, common);
        mpz_mul(steps, steps, inverse);
        mpz_divexact(common, other_modulus, common);
        mpz_fdiv_r(steps, steps, common);
        mpz_addmul(residue, steps, modulus);
        mpz_mul(modulus, modulus, common);
    }
    mpz_clears(common, inverse, steps, NULL);
    return meet;
}

void class_round(mpz_ptr x, mpz_srcptr residue, mpz_srcptr modulus, int direction) {
    if (mpz_cmp_ui(modulus, 1) == 0)
        return;
    mpz_sub(x, x, residue);
    (direction > 0 ? mpz_cdiv_q : mpz_fdiv_q)(x, x, modulus);
    mpz_mul(x, x, modulus);
    mpz_add(x, x, residue);
}
