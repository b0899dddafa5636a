/* While a variable is eliminated it takes the counter's place, and is called u here. */
#include "arith/expr/shadow.h"

#include "arith/expr/residues.h"
#include "base/tuning.h"

/* u and the term agree modulo the modulus. */
typedef struct residue_tie {
    const term *term;
    mpz_srcptr modulus;
} residue_tie;

typedef VECTOR(const term *) term_list;

typedef struct elimination {
    context *ctx;
    mpz_t *point;
    mpz_srcptr value; /* of u at the point */
    const cond *with, *without;
    /* An implicant of `with` that holds at the point: */
    term_list bounds[2]; /* lower, upper */
    VECTOR(residue_tie) ties;
    conds facts;
    size_t remainder_top; /* a new remainder may name the variables below this */
} elimination;

static bool holds(const elimination *e, const cond *c) { return cond_holds(c, e->point, e->value); }

static const cond *with_value(const elimination *e, const term *u) {
    return cond_at_counter(e->ctx, e->with, u);
}

/* The term that an equality among the conjuncts gives u, or NULL. */
static const term *equal_term(const elimination *e, const cond *c) {
    if (c->kind == COND_EQ && c->has_counter) {
        c = cond_at_residue(e->ctx, c, e->value);
        return c->has_counter ? atom_counter_bound(e->ctx, c) : NULL;
    }
    const term *found = NULL;
    for (uint32_t i = 0; !found && c->kind == COND_AND && i < c->count; i++)
        found = equal_term(e, c->operands[i]);
    return found;
}

static void add_tie(elimination *e, const term *t, mpz_srcptr modulus) {
    VECTOR_EACH (const residue_tie, known, &e->ties)
        if (known->term == t && known->modulus == modulus)
            return;
    vector_push(&e->ties, (residue_tie){t, modulus});
}

/* Takes an atom of the form (u + t) % m == r or (t - u) % m == r. */
static bool take_congruence(elimination *e, const cond *atom) {
    context *ctx = e->ctx;
    congruence g;
    if (atom->kind != COND_EQ || !cond_as_congruence(ctx, atom, &g) ||
        mpz_cmp_ui(term_period(ctx, g.inner), 1) > 0 ||
        mpz_cmpabs_ui(g.inner->parts[0].factor, 1) != 0)
        return false;
    const term *t =
        term_subtract(ctx, term_number(ctx, g.residue), term_without_counter(ctx, g.inner));
    add_tie(e, term_scale(ctx, t, g.inner->parts[0].factor), g.modulus);
    return true;
}

static void take_atom(elimination *e, const cond *atom) {
    context *ctx = e->ctx;
    mpz_srcptr period = term_period(ctx, atom->term);
    if (mpz_cmp_ui(period, 1) > 0) {
        if (take_congruence(e, atom))
            return;
        add_tie(e, term_remainder(ctx, term_number(ctx, e->value), period), period);
        atom = cond_at_residue(ctx, atom, e->value);
    }
    if (!atom->has_counter) {
        vector_push(&e->facts, atom);
        return;
    }
    for (int side = 0; side < 2; side++) {
        relation rel = atom->kind == COND_NE ? (side ? REL_LT : REL_GT) : (side ? REL_LE : REL_GE);
        const cond *bound = cond_compare(ctx, atom->term, rel, term_small(ctx, 0));
        if (atom->kind == COND_GE ? !side : holds(e, bound))
            vector_push(&e->bounds[mpz_sgn(bound->term->parts[0].factor) < 0],
                        atom_counter_bound(ctx, bound));
    }
}

/* Of a disjunction it takes what does not name u if that will do, and an equality last. */
static void take_implicant(elimination *e, const cond *c) {
    if (!c->has_counter) {
        vector_push(&e->facts, c);
        return;
    }
    if (c->term)
        take_atom(e, c);
    for (uint32_t i = 0; c->kind == COND_AND && i < c->count; i++)
        take_implicant(e, c->operands[i]);
    if (c->kind != COND_OR)
        return;
    conds free_of_u = {0};
    const cond *chosen = NULL;
    for (uint32_t i = 0; i < c->count; i++)
        if (!c->operands[i]->has_counter)
            vector_push(&free_of_u, c->operands[i]);
        else if ((!chosen || chosen->kind == COND_EQ) && holds(e, c->operands[i]))
            chosen = c->operands[i];
    const cond *regardless = cond_any(e->ctx, free_of_u.at, free_of_u.count);
    vector_free(&free_of_u);
    take_implicant(e, !chosen || holds(e, regardless) ? regardless : chosen);
}

/* The bound that is nearest to u at the point, with the distance. */
static const term *nearest(const elimination *e, int side, mpz_ptr distance) {
    const term *best = NULL;
    mpz_t own;
    mpz_init(own);
    for (size_t i = 0; i < e->bounds[side].count; i++) {
        term_value(own, e->bounds[side].at[i], e->point, NULL);
        mpz_sub(own, e->value, own);
        if (!best || mpz_cmpabs(own, distance) < 0) {
            best = e->bounds[side].at[i];
            mpz_set(distance, own);
        }
    }
    mpz_clear(own);
    return best;
}

/* Pugh's dark shadow: the ties agree in pairs, and the bounds leave room for a whole period. */
static const cond *with_room(elimination *e, mpz_srcptr period) {
    context *ctx = e->ctx;
    const term *room = term_shift(ctx, term_number(ctx, period), -1);
    for (size_t i = 0; i < e->bounds[0].count; i++)
        for (size_t j = 0; j < e->bounds[1].count; j++)
            vector_push(&e->facts, cond_compare(ctx, term_add(ctx, e->bounds[0].at[i], room),
                                                REL_LE, e->bounds[1].at[j]));
    mpz_t common;
    mpz_init(common);
    VECTOR_EACH (const residue_tie, a, &e->ties)
        for (const residue_tie *b = e->ties.at; b < a; b++) {
            mpz_gcd(common, a->modulus, b->modulus);
            vector_push(&e->facts, cond_congruent(ctx, term_subtract(ctx, a->term, b->term),
                                                  number_small(ctx, 0), common));
        }
    mpz_clear(common);
    return cond_all(ctx, e->facts.at, e->facts.count);
}

/* The tie that leaves the most cases once the others are fixed, if a remainder is worth it; sets
 * `stride` to the period of those others. */
static const residue_tie *widest_tie(const elimination *e, const term *bound, mpz_srcptr period,
                                     mpz_ptr stride) {
    const residue_tie *best = NULL;
    mpz_t others, cases;
    mpz_inits(others, cases, NULL);
    VECTOR_EACH (const residue_tie, tie, &e->ties) {
        const term *distance = term_subtract(e->ctx, tie->term, bound);
        mpz_set_ui(others, 1);
        VECTOR_EACH (const residue_tie, other, &e->ties)
            if (other != tie)
                mpz_lcm(others, others, other->modulus);
        mpz_divexact(cases, period, others);
        if (distance->top && (size_t)distance->top <= e->remainder_top &&
            term_is_linear(distance) && term_is_linear(bound) &&
            mpz_cmp_ui(cases, TUNE_SHADOW_FEWEST_CASES) >= 0 &&
            mpz_cmp_ui(cases, TUNE_SHADOW_MOST_CASES) <= 0 &&
            (!best || mpz_cmp(others, stride) < 0)) {
            best = tie;
            mpz_set(stride, others);
        }
    }
    mpz_clears(others, cases, NULL);
    return best;
}

/* u is the first of `from`, `from` + `stride`, ... that meets the tie; the stride may be negative.
 * A remainder says which that is, for all the tie's residues at once. */
static const cond *by_remainder(elimination *e, const residue_tie *tie, const term *from,
                                mpz_srcptr stride) {
    context *ctx = e->ctx;
    mpz_t common, inverse, cases;
    mpz_inits(common, inverse, cases, NULL);
    mpz_gcdext(common, inverse, NULL, stride, tie->modulus);
    mpz_divexact(cases, tie->modulus, common);
    const term *distance = term_subtract(ctx, tie->term, from);
    const term *count =
        term_remainder(ctx, term_scale(ctx, term_quotient(ctx, distance, common), inverse), cases);
    const term *u = term_add(ctx, from, term_scale(ctx, count, stride));
    VECTOR_EACH (const residue_tie, other, &e->ties)
        vector_push(&e->facts,
                    cond_congruent(ctx, term_subtract(ctx, other->term, from), number_small(ctx, 0),
                                   other == tie ? common : other->modulus));
    for (int side = 0; side < 2; side++)
        for (size_t i = 0; i < e->bounds[side].count; i++) {
            const term *bound = e->bounds[side].at[i];
            /* On its own side the start will do, if that holds here. */
            const cond *plain = cond_compare(ctx, from, side ? REL_LE : REL_GE, bound);
            bool behind = side == (mpz_sgn(stride) < 0) && holds(e, plain);
            vector_push(&e->facts,
                        behind ? plain : cond_compare(ctx, u, side ? REL_LE : REL_GE, bound));
        }
    mpz_clears(common, inverse, cases, NULL);
    return cond_all(ctx, e->facts.at, e->facts.count);
}

/* The ties whose distance from the bound depends on the variables. */
static size_t loose_ties(const elimination *e, const term *bound) {
    size_t count = 0;
    VECTOR_EACH (const residue_tie, tie, &e->ties)
        count += term_subtract(e->ctx, tie->term, bound)->top > 0;
    return count;
}

/* Without room, u is put as near to one of its bounds as its residue allows. */
static const cond *beside_bound(elimination *e, const term *bound[2], mpz_t distance[2],
                                mpz_srcptr period) {
    int side = mpz_cmpabs(distance[1], distance[0]) < 0;
    if (e->remainder_top && loose_ties(e, bound[!side]) < loose_ties(e, bound[side]))
        side = !side;
    mpz_t stride, offset;
    mpz_init_set(stride, period);
    mpz_init(offset);
    const residue_tie *tie = widest_tie(e, bound[side], period, stride);
    mpz_tdiv_r(offset, distance[side], stride);
    const term *from = term_add(e->ctx, bound[side], term_number(e->ctx, offset));
    if (side)
        mpz_neg(stride, stride);
    const cond *shadow = tie ? by_remainder(e, tie, from, stride) : with_value(e, from);
    mpz_clears(stride, offset, NULL);
    return shadow;
}

static const cond *between_bounds(elimination *e) {
    mpz_t period, distance[2], width;
    mpz_init_set_ui(period, 1);
    mpz_inits(distance[0], distance[1], width, NULL);
    take_implicant(e, e->with);
    VECTOR_EACH (const residue_tie, tie, &e->ties)
        mpz_lcm(period, period, tie->modulus);
    const term *bound[2] = {nearest(e, 0, distance[0]), nearest(e, 1, distance[1])};
    mpz_sub(width, distance[0], distance[1]);
    mpz_add_ui(width, width, 1);
    const cond *shadow = NULL;
    if (!bound[0] || !bound[1] ||
        (mpz_cmp(width, period) >= 0 && mpz_cmp_ui(width, 1) > 0 &&
         e->bounds[0].count * e->bounds[1].count <= TUNE_SHADOW_PAIRS)) {
        shadow = with_room(e, period);
    } else {
        shadow = beside_bound(e, bound, distance, period);
    }
    mpz_clears(period, distance[0], distance[1], width, NULL);
    vector_free(&e->bounds[0]);
    vector_free(&e->bounds[1]);
    vector_free(&e->ties);
    vector_free(&e->facts);
    return shadow;
}

static const cond *atom_far_up(void *ctx, const cond *atom) {
    int drift = term_drift(ctx, atom->term);
    return drift ? cond_truth(ctx, atom->kind == COND_GE ? drift > 0 : atom->kind == COND_NE)
                 : atom;
}

static elimination elimination_of(context *ctx, const cond *c, mpz_t *point, variable v) {
    const term **images = mem_zero((size_t)v + 1, sizeof *images);
    images[v] = term_variable(ctx, COUNTER);
    conds sides[2] = {{0}, {0}};
    for (uint32_t i = 0; i < (c->kind == COND_AND ? c->count : 1); i++) {
        const cond *one = c->kind == COND_AND ? c->operands[i] : c;
        if (one->top > v)
            one = cond_substitute(ctx, one, &(substitution){NULL, images, (size_t)v + 1});
        vector_push(&sides[one->has_counter], one);
    }
    elimination e = {ctx, point, point[v], cond_all(ctx, sides[1].at, sides[1].count),
                     .without = cond_all(ctx, sides[0].at, sides[0].count)};
    vector_free(&sides[0]);
    vector_free(&sides[1]);
    free((void *)images);
    return e;
}

/* The ways to eliminate, those that lose least first. */
typedef enum shadow_way { BY_EQUALITY, BY_RISING, BY_BOUNDS } shadow_way;

/* NULL if the way does not apply. */
static const cond *eliminate(elimination e, shadow_way way) {
    if (way == BY_EQUALITY) {
        const term *u = equal_term(&e, e.with);
        return u ? cond_and(e.ctx, e.without, with_value(&e, u)) : NULL;
    }
    e.with = way == BY_RISING ? cond_map(e.ctx, e.with, atom_far_up, e.ctx)
                              : cond_shorten_period(e.ctx, e.with);
    return holds(&e, e.with) ? cond_and(e.ctx, e.without, between_bounds(&e)) : NULL;
}

const cond *cond_shadow_at(context *ctx, const cond *c, mpz_t *point, size_t keep, size_t count,
                           bool remainders) {
    VECTOR(elimination) choices = {0};
    while ((size_t)c->top > keep) {
        choices.count = 0;
        const cond *shadow = NULL;
        for (size_t v = count; !shadow && v-- > keep;) {
            elimination e = elimination_of(ctx, c, point, (variable)v);
            e.remainder_top = remainders ? keep : 0;
            if (e.with->has_counter) {
                vector_push(&choices, e);
                shadow = eliminate(e, BY_EQUALITY);
            } else if (e.without != c) {
                shadow = e.without;
            }
        }
        for (shadow_way way = BY_RISING; !shadow; way = BY_BOUNDS)
            VECTOR_WHILE (const elimination, e, &choices, !shadow)
                shadow = eliminate(*e, way);
        c = shadow;
    }
    vector_free(&choices);
    return c;
}
