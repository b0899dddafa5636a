/* Comparisons of times, as ages of registers and propositions about absolute time. */
#include "sat/words/lower.h"

/* The residues at which a congruence is evaluated, over all of its times together. */
#define LIMIT_RESIDUES 100000

/* A time is a register, by its depth among the freezes, or the present one. */
#define PRESENT (NONE - 1)

static uint32_t time_of(const spec_builder *b, variable v) {
    return v == COUNTER ? PRESENT : (uint32_t)((size_t)v - b->question->formula->parameters);
}

/* A literal about the present position, or what it was where a register was frozen. */
static const ltl *as_of(spec *s, uint32_t time, const ltl *holds, const ltl *fails, bool negated) {
    if (time == PRESENT || holds->kind <= LTL_TRUE)
        return negated ? fails : holds;
    return spec_literal(
        s,
        (spec_atom){SPEC_SNAPSHOT, .clock = FIRST_REGISTER + time, .first = holds, .second = fails},
        negated);
}

static const ltl *proposition_as_of(spec *s, uint32_t time, uint32_t index, bool negated) {
    const ltl *holds = spec_proposition(s, index, false);
    return as_of(s, time, holds, spec_proposition(s, index, true), negated);
}

/* time >= k. A hidden proposition says so, which past operators can then look at. */
static const ltl *absolute_at_least(spec_builder *b, uint32_t time, int64_t k, bool negated) {
    spec *s = b->spec;
    if (k <= 0)
        return ltl_truth(&s->pool, !negated);
    uint32_t *index = map_at(&b->moments, (uint64_t)k);
    if (*index == NONE) {
        *index = s->propositions++;
        for (int early = 0; early < 2; early++) {
            const ltl *denied = spec_proposition(s, *index, !early);
            vector_push(&b->definitions,
                        ltl_pair(&s->pool, LTL_OR, denied, spec_age(s, CLOCK_FRESH, k, early)));
        }
    }
    return proposition_as_of(s, time, *index, negated);
}

/* `inner` minus `outer`, where the first is frozen within the second's scope; or `inner` alone. */
typedef struct time_gap {
    uint32_t inner, outer;
    bool forward, backward; /* the operators that lead from the outer to the inner */
} time_gap;

static const ltl *gap_at_least(spec_builder *b, time_gap g, int64_t k, bool negated) {
    spec *s = b->spec;
    if (g.outer == NONE)
        return absolute_at_least(b, g.inner, k, negated);
    if (!g.forward && !g.backward)
        return ltl_truth(&s->pool, (k <= 0) != negated);
    if (g.backward && b->relaxed)
        return ltl_truth(&s->pool, true);
    int64_t age = g.forward ? k : 1 - k;
    s->timed_past |= g.backward && age > 0;
    const ltl *holds = spec_age(s, FIRST_REGISTER + g.outer, age, g.backward);
    return as_of(s, g.inner, holds, spec_age(s, FIRST_REGISTER + g.outer, age, g.forward), negated);
}

static const char too_large[] = "has a time beyond 10^18, the limit; use a larger unit";

/* factor * gap + constant REL 0 */
static const ltl *compare_gap(spec_builder *b, time_gap g, mpz_srcptr factor, mpz_srcptr constant,
                              relation rel, const char **complaint) {
    rel = mpz_sgn(factor) < 0 ? relation_mirrored(rel) : rel;
    mpz_t quotient;
    mpz_init(quotient);
    mpz_cdiv_q(quotient, constant, factor);
    int64_t ceiling;
    bool fits = time_from_number(quotient, &ceiling);
    mpz_clear(quotient);
    if (!fits) {
        *complaint = too_large;
        return NULL;
    }
    /* The least gaps that are above the bound, and not below it. */
    int64_t above = 1 - ceiling, reaching = above - (mpz_divisible_p(constant, factor) != 0);
    if (rel != REL_EQ && rel != REL_NE)
        return gap_at_least(b, g, rel == REL_GE || rel == REL_LT ? reaching : above, rel < REL_EQ);
    const ltl *low = gap_at_least(b, g, reaching, rel == REL_NE);
    return ltl_pair(&b->spec->pool, rel == REL_EQ ? LTL_AND : LTL_OR, low,
                    gap_at_least(b, g, above, rel == REL_EQ));
}

static const ltl *lower_linear(spec_builder *b, const term *t, relation rel,
                               const char **complaint) {
    const part *inner = &t->parts[0], *outer = t->count == 2 ? &t->parts[1] : NULL;
    if (t->count > 2 || (outer && (mpz_cmpabs(inner->factor, outer->factor) != 0 ||
                                   mpz_sgn(inner->factor) == mpz_sgn(outer->factor)))) {
        *complaint = "has a sum or a multiple of times, which makes TPTL undecidable; compare two "
                     "times, as in c <= r + 5";
        return NULL;
    }
    if (outer && time_of(b, outer->variable) > time_of(b, inner->variable)) {
        outer = inner;
        inner = &t->parts[1];
    }
    time_gap g = {time_of(b, inner->variable), outer ? time_of(b, outer->variable) : NONE, false,
                  false};
    if (outer) {
        operators_above at = g.inner == PRESENT ? b->here : b->freezes.at[g.inner];
        g.forward = at.future > b->freezes.at[g.outer].future;
        g.backward = at.past > b->freezes.at[g.outer].past;
    }
    if (!g.forward || !g.backward)
        return compare_gap(b, g, inner->factor, t->constant, rel, complaint);
    *complaint = "reaches its register through both future and past operators, which is beyond "
                 "TPTL; give each direction a freeze or an interval of its own";
    return NULL;
}

/* Hidden propositions spell the time's residue; each unit of time turns their definition on. */
static uint32_t first_residue_bit(spec_builder *b, uint32_t modulus, uint32_t width) {
    spec *s = b->spec;
    uint32_t *first = map_at(&b->moduli, modulus);
    if (*first == NONE) {
        *first = s->propositions;
        s->propositions += width;
        s->periodic = true;
        vector_push(
            &b->definitions,
            spec_literal(s, (spec_atom){SPEC_PHASE, .index = *first, .other = modulus}, false));
    }
    return *first;
}

typedef struct periodic_test {
    const term *term;
    relation rel;
    indices times; /* its variables, plus one */
    uint32_t period, width;
    mpz_t *values;   /* likewise, so that the first is the present time */
    bool of_gap;     /* it has two times, and depends only on their difference */
    uint32_t *below; /* how many residues of the last time pass, below each number to two periods */
    uint32_t turn;   /* added to that residue */
} periodic_test;

static void tabulate(periodic_test *p) {
    mpz_t sum;
    mpz_init(sum);
    for (uint32_t r = 0; r < p->period; r++) {
        mpz_set_ui(p->values[vector_last(&p->times)], r);
        term_value(sum, p->term, p->values + 1, p->values[0]);
        p->below[r + 1] = p->below[r] + relation_holds(p->rel, mpz_sgn(sum));
    }
    for (uint32_t r = 1; r <= p->period; r++)
        p->below[p->period + r] = p->below[p->period] + p->below[r];
    mpz_clear(sum);
}

/* By cases on the lowest `width` bits of a residue that is `base` without them, and then on the
 * times after `depth`. A range of the last time's residues takes only a few cases for each bit. */
static const ltl *by_residues(spec_builder *b, periodic_test *p, size_t depth, uint32_t base,
                              uint32_t width) {
    spec *s = b->spec;
    if (depth + 1 == p->times.count) {
        if (width == p->width && !p->of_gap)
            tabulate(p);
        uint32_t end = base + (1U << width) < p->period ? base + (1U << width) : p->period,
                 passing = p->below[p->turn + end] - p->below[p->turn + base];
        if (!passing || passing == end - base)
            return ltl_truth(&s->pool, passing);
    } else if (!width) {
        mpz_set_ui(p->values[p->times.at[depth]], base);
        p->turn = p->of_gap ? p->period - base : 0;
        return by_residues(b, p, depth + 1, 0, p->width);
    }
    uint32_t bit = width - 1;
    const ltl *cases[2] = {by_residues(b, p, depth, base, bit)};
    if (base + (1U << bit) >= p->period || stopped(s->ctx))
        return cases[0];
    cases[1] = by_residues(b, p, depth, base + (1U << bit), bit);
    if (cases[0] == cases[1])
        return cases[0];
    uint32_t time = time_of(b, (variable)p->times.at[depth] - 1),
             index = first_residue_bit(b, p->period, p->width) + bit;
    for (int set = 0; set < 2; set++)
        cases[set] =
            ltl_pair(&s->pool, LTL_AND, proposition_as_of(s, time, index, !set), cases[set]);
    return ltl_junction(&s->pool, LTL_OR, cases, 2);
}

/* Do the remainders stay as they are when all times move alike? */
static bool is_of_gaps(const term *t) {
    mpz_t sum;
    mpz_init(sum);
    bool stay = true;
    for (const part *one = t->parts; stay && one < t->parts + t->count; one++) {
        mpz_set_ui(sum, 0);
        for (uint32_t i = 0; i < one->inner->count; i++)
            mpz_add(sum, sum, one->inner->parts[i].factor);
        stay = mpz_divisible_p(sum, one->divisor);
    }
    mpz_clear(sum);
    return stay;
}

static const ltl *lower_periodic(spec_builder *b, const term *t, relation rel,
                                 const char **complaint) {
    periodic_test p = {t, rel, .values = numbers_new((size_t)t->top + 1)};
    term_parameters(t, &p.times);
    for (size_t i = 0; i < p.times.count; i++)
        p.times.at[i]++;
    if (t->has_counter)
        vector_push(&p.times, 0);
    indices_sort(&p.times);
    p.of_gap = p.times.count == 2 && is_of_gaps(t);
    mpz_t period, residues;
    mpz_init_set_ui(period, 1);
    mpz_init(residues);
    for (uint32_t i = 0; i < t->count; i++)
        mpz_lcm(period, period, t->parts[i].divisor);
    mpz_pow_ui(residues, period, p.times.count - p.of_gap);
    const ltl *result = NULL;
    if (mpz_cmp_ui(residues, LIMIT_RESIDUES) > 0) {
        *complaint =
            "has more than 100,000 combinations of residues, the limit; use a smaller modulus";
    } else {
        p.period = (uint32_t)mpz_get_ui(period);
        p.width = 32 - (uint32_t)__builtin_clz(p.period - 1);
        p.below = mem_zero(2 * (size_t)p.period + 1, sizeof *p.below);
        if (p.of_gap)
            tabulate(&p);
        result = by_residues(b, &p, 0, 0, p.width);
    }
    mpz_clears(period, residues, NULL);
    numbers_free(p.values, (size_t)t->top + 1);
    vector_free(&p.times);
    free(p.below);
    return result;
}

const ltl *lower_time_test(spec_builder *b, const term *t, relation rel, const char **complaint) {
    if (!t->count)
        return ltl_truth(&b->spec->pool, relation_holds(rel, mpz_sgn(t->constant)));
    if (term_is_linear(t))
        return lower_linear(b, t, rel, complaint);
    for (uint32_t i = 0; i < t->count; i++) {
        if (t->parts[i].kind != PART_REMAINDER || !term_is_linear(t->parts[i].inner)) {
            *complaint = "is beyond TPTL, in which times are compared, as in c <= r + 5, or their "
                         "remainders, as in (c - r) % 2 == 0";
            return NULL;
        }
    }
    return b->relaxed ? ltl_truth(&b->spec->pool, true) : lower_periodic(b, t, rel, complaint);
}

const ltl *lower_intervals(spec_builder *b, const subformula *node, uint32_t reg, bool negated) {
    spec *s = b->spec;
    ltls cases = {0};
    mpz_t end;
    mpz_init(end);
    for (uint32_t i = 0; i < node->interval_count; i++) {
        const ltl *sides[2];
        for (int upper = 0; upper < 2; upper++) {
            int64_t k = 0;
            bool finite = interval_end(end, node->intervals[i], upper, 0);
            if (finite && !time_from_number(end, &k))
                formula_refuse(s->ctx, b->question->formula, node, too_large);
            sides[upper] = finite ? spec_age(s, reg, k + upper, negated != upper)
                                  : ltl_truth(&s->pool, !negated);
        }
        vector_push(&cases, ltl_junction(&s->pool, negated ? LTL_OR : LTL_AND, sides, 2));
    }
    const ltl *result = ltl_junction(&s->pool, negated ? LTL_AND : LTL_OR, cases.at, cases.count);
    mpz_clear(end);
    vector_free(&cases);
    return result;
}
