#include "timed/zones/polytope.h"

#include "lang/fraction.h"

#include <string.h>

#define LARGEST_COEFFICIENT ((int64_t)1 << 30)
#define LARGEST_ENTRY ((int64_t)1 << 56)

static const int64_t *coefficients(const polytopes *ps, int64_t direction) {
    return table_key(&ps->directions, (uint32_t)direction);
}

static uint32_t intern_direction(polytopes *ps, int64_t *vector) {
    for (size_t i = 0; i < ps->parameters; i++)
        if (vector[i] > LARGEST_COEFFICIENT || vector[i] < -LARGEST_COEFFICIENT) {
            ps->overflowed = true;
            vector[i] = 0;
        }
    return table_intern(&ps->directions, vector, ps->parameters * sizeof *vector, NULL);
}

void polytopes_start(polytopes *ps) {
    intern_direction(ps, (int64_t[LIMIT_POLYTOPE_PARAMETERS]){0});
    table_intern(&ps->all, "", 0, NULL);
    mpz_init(ps->value);
}

void polytopes_free(polytopes *ps) {
    table_free(&ps->directions);
    table_free(&ps->all);
    map_free(&ps->combinations[0]);
    map_free(&ps->combinations[1]);
    map_free(&ps->minima);
    vector_free(&ps->minimum_values);
    lp_free(&ps->lp);
    mpz_clear(ps->value);
    vector_free(&ps->rows);
    vector_free(&ps->conditions);
}

uint32_t direction_of(polytopes *ps, const term *t) {
    int64_t vector[LIMIT_POLYTOPE_PARAMETERS] = {0};
    for (uint32_t i = 0; i < t->count; i++)
        vector[t->parts[i].variable] =
            mpz_fits_slong_p(t->parts[i].factor) ? mpz_get_si(t->parts[i].factor) : INT64_MAX;
    return intern_direction(ps, vector);
}

uint32_t direction_combine(polytopes *ps, uint32_t a, uint32_t b, bool subtract) {
    if (!b || (!a && !subtract))
        return a + b;
    uint32_t *known = map_at(&ps->combinations[subtract], pair_key(a, b));
    if (*known == NONE) {
        int64_t vector[LIMIT_POLYTOPE_PARAMETERS];
        for (size_t i = 0; i < ps->parameters; i++)
            vector[i] = coefficients(ps, a)[i] + (subtract ? -1 : 1) * coefficients(ps, b)[i];
        *known = intern_direction(ps, vector);
    }
    return *known;
}

inequality inequality_opposite(polytopes *ps, inequality q) {
    return (inequality){direction_combine(ps, 0, (uint32_t)q.direction, true), 1 - q.least};
}

/* The least value over the rationals, rounded up or down. ENDLESS if there is no point, and
 * -ENDLESS if there is no least value. */
static int64_t minimize(polytopes *ps, const inequality *rows, size_t count, int64_t objective,
                        bool round_up) {
    lp *t = &ps->lp;
    uint32_t last = (uint32_t)count, columns = (uint32_t)ps->parameters;
    effort work = effort_of(ps->ctx, EFFORT_UNLIMITED);
    lp_start(t, &work, last + 1, columns + 1, columns + last);
    for (uint32_t j = 0; j < columns; j++)
        t->column_variable.at[j + 1] = j;
    for (uint32_t i = 0; i <= last; i++) {
        int64_t *row = lp_row(t, i);
        row[0] = i < last ? -rows[i].least : 0;
        memcpy(row + 1, coefficients(ps, i < last ? rows[i].direction : objective),
               columns * sizeof *row);
        t->row_variable.at[i] = columns + i;
    }
    int64_t least = !lp_satisfy(t)                               ? ENDLESS
                    : lp_push(t, last, -1, false) == AT_INFINITY ? -ENDLESS
                                                                 : 0;
    if (!least) {
        lp_round(t, last, round_up, ps->value);
        ps->overflowed |= mpz_cmpabs_ui(ps->value, LARGEST_ENTRY) > 0;
        least = ps->overflowed ? 0 : mpz_get_si(ps->value);
    }
    ps->effort += work.spent / 6;
    return least;
}

/* Polytopes */

static const inequality *rows_of(const polytopes *ps, uint32_t polytope, size_t *count) {
    *count = table_key_size(&ps->all, polytope) / sizeof(inequality);
    return table_key(&ps->all, polytope);
}

bool polytope_implies(polytopes *ps, uint32_t polytope, inequality q) {
    if (!q.direction)
        return q.least <= 0;
    uint32_t *known = map_at(&ps->minima, pair_key(polytope, (uint32_t)q.direction));
    if (*known == NONE) {
        size_t count;
        const inequality *rows = rows_of(ps, polytope, &count);
        *known = (uint32_t)ps->minimum_values.count;
        int64_t minimum = minimize(ps, rows, count, q.direction, true);
        vector_push(&ps->minimum_values, minimum);
    }
    ps->effort += 4;
    return ps->minimum_values.at[*known] >= q.least;
}

bool polytope_within(polytopes *ps, uint32_t piece, uint32_t whole) {
    size_t count;
    const inequality *rows = rows_of(ps, whole, &count);
    for (size_t i = 0; piece != whole && i < count; i++)
        if (!polytope_implies(ps, piece, rows[i]))
            return false;
    return true;
}

static inequality tightened(polytopes *ps, inequality q) {
    int64_t common = 0, vector[LIMIT_POLYTOPE_PARAMETERS];
    for (size_t i = 0; i < ps->parameters; i++)
        common = small_gcd(common, coefficients(ps, q.direction)[i]);
    if (common <= 1)
        return q;
    for (size_t i = 0; i < ps->parameters; i++)
        vector[i] = coefficients(ps, q.direction)[i] / common;
    return (inequality){intern_direction(ps, vector), -floor_quotient(-q.least, common)};
}

static int by_direction(const void *a, const void *b) {
    int64_t left = ((const inequality *)a)->direction, right = ((const inequality *)b)->direction;
    return (left > right) - (left < right);
}

uint32_t polytope_cut(polytopes *ps, uint32_t polytope, inequality q) {
    if (polytope_implies(ps, polytope, q))
        return polytope;
    ps->overflowed |= q.least > LARGEST_ENTRY || q.least < -LARGEST_ENTRY;
    q = tightened(ps, q);
    if (ps->overflowed || polytope_implies(ps, polytope, inequality_opposite(ps, q)))
        return NONE;
    size_t count;
    const inequality *old = rows_of(ps, polytope, &count);
    vector_reserve(&ps->rows, count + 1);
    inequality *rows = memcpy(ps->rows.at, old, count * sizeof *old);
    rows[count++] = q;
    /* Drops the old rows that now follow over the rationals, so that nothing implied is lost. */
    for (size_t i = count - 1; i--;) {
        inequality tested = rows[i];
        rows[i] = rows[--count];
        if (minimize(ps, rows, count, tested.direction, false) < tested.least) {
            rows[count++] = rows[i];
            rows[i] = tested;
        }
    }
    qsort(rows, count, sizeof *rows, by_direction);
    return table_intern(&ps->all, rows, count * sizeof *rows, NULL);
}

const cond *polytope_condition(polytopes *ps, uint32_t polytope) {
    context *ctx = ps->ctx;
    if (*vector_slot(&ps->conditions, polytope))
        return ps->conditions.at[polytope];
    size_t count;
    const inequality *rows = rows_of(ps, polytope, &count);
    const cond *all = cond_truth(ctx, true);
    for (size_t i = 0; i < count; i++) {
        const term *sum = term_small(ctx, 0);
        for (size_t p = 0; p < ps->parameters; p++) {
            mpz_srcptr factor = number_small(ctx, (long)coefficients(ps, rows[i].direction)[p]);
            sum = term_add(ctx, sum, term_scale(ctx, term_variable(ctx, (variable)p), factor));
        }
        all = cond_and(ctx, all,
                       cond_compare(ctx, sum, REL_GE, term_small(ctx, (long)rows[i].least)));
    }
    ps->conditions.at[polytope] = all;
    return all;
}
