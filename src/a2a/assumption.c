/* Reading a parameter replaces it by the level, and reading a blank replaces the level by its
 * successor. Residues are finitely many because a remainder's constant wraps around, and that of
 * any other admitted atom drifts one way until the atom is decided. */
#include "a2a/assumption.h"

#include "a2a/from_model.h"

/* The conjuncts of a condition: itself, unless it is a conjunction. */
static const cond *const *conjuncts(const cond *const *c, size_t *count) {
    *count = (*c)->kind == COND_AND ? (*c)->count : 1;
    return (*c)->kind == COND_AND ? (*c)->operands : c;
}

/* What is admitted */

static bool is_small(mpz_srcptr number) { return mpz_cmpabs_ui(number, A2A_LIMIT_CONSTANT) <= 0; }

static bool has_small_numbers(const term *t) {
    for (uint32_t i = 0; i < t->count; i++) {
        const part *p = &t->parts[i];
        if (!is_small(p->factor) ||
            (p->kind != PART_VARIABLE && !(is_small(p->divisor) && has_small_numbers(p->inner))))
            return false;
    }
    return is_small(t->constant);
}

/* Has it no quotient and, unless `enclosed` by a remainder, only remainders? */
static bool is_periodic(const term *t, bool enclosed) {
    for (uint32_t i = 0; i < t->count; i++) {
        const part *p = &t->parts[i];
        if (p->kind == PART_REMAINDER ? !is_periodic(p->inner, true)
                                      : p->kind == PART_QUOTIENT || !enclosed)
            return false;
    }
    return true;
}

/* A sum whose factors have one sign, or the difference of two parameters. */
static bool drifts_one_way(const term *t) {
    uint32_t positive = 0;
    for (uint32_t i = 0; i < t->count; i++)
        positive += mpz_sgn(t->parts[i].factor) > 0;
    return term_is_linear(t) &&
           (positive == 0 || positive == t->count ||
            (t->count == 2 && mpz_cmpabs(t->parts[0].factor, t->parts[1].factor) == 0));
}

static bool admit(const automaton *model, const cond *atom) {
    bool regular = drifts_one_way(atom->term) || is_periodic(atom->term, false);
    if (regular && has_small_numbers(atom->term))
        return true;
    text shown = {0}, takes = {0};
    scope names = automaton_scope(model, false);
    print_cond(&shown, &names, atom);
    if (regular)
        text_format(&takes, "numbers up to %d", A2A_LIMIT_CONSTANT);
    else
        text_add(&takes, "only bounds on a sum of parameters, on the difference of two, or on "
                         "remainders");
    fail(model->ctx, NOWHERE,
         "the assumption \"%s\" is beyond the two-way automaton, which takes %s; the default "
         "engine (reach or buchi without --engine a2a) takes any assumption",
         text_string(&shown), text_string(&takes));
    text_free(&shown);
    text_free(&takes);
    return false;
}

/* Puts the values of the conjuncts `x == value` into the others, so that `y == 2 * x` is admitted
 * when x is set. */
static const cond *use_settings(context *ctx, const cond *assume, size_t parameters) {
    const term **values = mem_zero(parameters, sizeof *values);
    conds settings = {0};
    for (size_t before = SIZE_MAX; before != settings.count && !stopped(ctx);) {
        before = settings.count;
        size_t count;
        const cond *const *list = conjuncts(&assume, &count);
        for (size_t i = 0; i < count; i++) {
            const term *t = list[i]->term;
            if (list[i]->kind != COND_EQ || t->count != 1 || !term_is_linear(t) ||
                values[t->parts[0].variable])
                continue;
            values[t->parts[0].variable] = term_negate(ctx, term_number(ctx, t->constant));
            vector_push(&settings, list[i]);
        }
        assume = cond_substitute(ctx, assume, &(substitution){NULL, values, parameters});
    }
    vector_push(&settings, assume);
    assume = cond_all(ctx, settings.at, settings.count);
    vector_free(&settings);
    free((void *)values);
    return assume;
}

/* Simplification */

#define ENDLESS INT64_MAX

/* What is known of the level. No parameter that is still to be read exceeds it. */
typedef struct levels {
    context *ctx;
    int64_t low, high;
} levels;

/* The least value of sign * t, or -ENDLESS. The limits keep all products below 2^62. */
static int64_t least_value(const levels *range, const term *t, int sign) {
    int64_t slope = 0;
    for (uint32_t i = 0; i < t->count; i++) {
        int64_t factor = sign * mpz_get_si(t->parts[i].factor);
        if (t->parts[i].variable == COUNTER || factor < 0)
            slope += factor;
    }
    if (slope < 0 && range->high == ENDLESS)
        return -ENDLESS;
    return sign * mpz_get_si(t->constant) + slope * (slope < 0 ? range->high : range->low);
}

static const cond *decide_atom(void *data, const cond *atom) {
    const levels *range = data;
    if (!term_is_linear(atom->term))
        return atom;
    int64_t least = least_value(range, atom->term, +1), most = -least_value(range, atom->term, -1);
    if (atom->kind == COND_GE)
        return least >= 0 || most < 0 ? cond_truth(range->ctx, least >= 0) : atom;
    if (least > 0 || most < 0)
        return cond_truth(range->ctx, atom->kind == COND_NE);
    return least == most ? cond_truth(range->ctx, atom->kind == COND_EQ) : atom;
}

static void narrow(levels *range, const cond *c) {
    const term *t = c->term;
    if (!t || c->kind == COND_NE || c->top > 0 || !term_is_linear(t))
        return;
    int sign = mpz_sgn(t->parts[0].factor);
    int64_t root = -sign * mpz_get_si(t->constant);
    if ((c->kind == COND_EQ || sign > 0) && root > range->low)
        range->low = root;
    if ((c->kind == COND_EQ || sign < 0) && root < range->high)
        range->high = root;
}

static const cond *level_is(context *ctx, relation rel, int64_t level) {
    return cond_compare(ctx, term_variable(ctx, COUNTER), rel, term_small(ctx, (long)level));
}

/* Merges the bounds on the level into one interval, and decides the atoms that it decides. */
static const cond *simplify(context *ctx, const cond *residue) {
    levels range = {ctx, 0, ENDLESS};
    size_t count;
    const cond *const *list = conjuncts(&residue, &count);
    for (size_t i = 0; i < count; i++)
        narrow(&range, list[i]);
    if (range.low > range.high)
        return cond_truth(ctx, false);
    const cond *parts[3] = {cond_map(ctx, residue, decide_atom, &range)};
    count = 1;
    bool known = range.low == range.high;
    if (known || range.low > 0)
        parts[count++] = level_is(ctx, known ? REL_EQ : REL_GE, range.low);
    if (!known && range.high < ENDLESS)
        parts[count++] = level_is(ctx, REL_LE, range.high);
    return cond_all(ctx, parts, count);
}

/* The automaton */

const cond *residue_start(const automaton *model) {
    context *ctx = model->ctx;
    const cond *start = use_settings(ctx, model->assume, model->parameters.count);
    conds atoms = {0};
    cond_atoms(start, &atoms);
    for (size_t i = 0; i < atoms.count && !stopped(ctx); i++)
        admit(model, atoms.at[i]);
    vector_free(&atoms);
    return stopped(ctx) ? NULL : simplify(ctx, start);
}

const cond *residue_after(context *ctx, const cond *residue, uint32_t letter) {
    const term *level = term_variable(ctx, COUNTER);
    const term **values = mem_zero(letter, sizeof *values);
    substitution change = {NULL, values, letter};
    if (letter == A2A_BLANK)
        change.counter = term_shift(ctx, level, 1);
    else
        values[letter - 1] = level;
    residue = cond_substitute(ctx, residue, &change);
    free((void *)values);
    return simplify(ctx, residue);
}

bool residue_ends(const cond *residue) {
    mpz_t zero;
    mpz_init(zero);
    bool holds = cond_holds(residue, NULL, zero);
    mpz_clear(zero);
    return holds;
}

static void raise_period(mpz_ptr period, const term *t) {
    for (uint32_t i = 0; i < t->count; i++) {
        if (t->parts[i].kind == PART_REMAINDER) {
            mpz_lcm(period, period, t->parts[i].divisor);
            raise_period(period, t->parts[i].inner);
        }
    }
}

void residue_pumping(const cond *start, mpz_ptr threshold, mpz_ptr period) {
    mpz_set_ui(threshold, 0);
    mpz_set_ui(period, 1);
    conds atoms = {0};
    cond_atoms(start, &atoms);
    for (size_t i = 0; i < atoms.count; i++) {
        const term *t = atoms.at[i]->term;
        if (term_is_linear(t) && mpz_cmpabs(t->constant, threshold) > 0)
            mpz_abs(threshold, t->constant);
        raise_period(period, t);
    }
    vector_free(&atoms);
}
