/* There are three looks: Fourier and Motzkin's elimination of the bounds, a search modulo each
 * modulus, and a search of the values between the bounds. Where those have no end, the system is
 * first cut down to one period in each endless direction. */
#include "arith/linear/small_system.h"

#include "base/numbers.h"
#include "base/tuning.h"

enum { ROWS = 192 };

typedef struct small_system {
    effort *effort;
    int columns;
    small_rows rows;                  /* borrowed */
    small_rows bounds[SMALL_COLUMNS]; /* what follows for each column from those before it */
    int64_t *value;
    long steps_left;
    bool empty, exhaustive;
} small_system;

static int64_t floor_mod(int64_t a, int64_t m) { return (a % m + m) % m; }

small_row small_row_scaled(const small_row *r, int64_t scale) {
    small_row result = *r;
    for (int k = 0; k < SMALL_COLUMNS; k++)
        result.factor[k] *= scale;
    result.constant *= scale;
    return result;
}

/* Files `r >= 0` under its last column. One that only follows from others may be left out. */
static void add_bound(small_system *s, small_row r, bool derived) {
    int64_t common = 0, largest = 0;
    for (int k = 0; k < s->columns; k++) {
        common = small_gcd(common, r.factor[k]);
        r.last = r.factor[k] ? k : r.last;
    }
    s->empty |= !common && r.constant < 0;
    if (!common)
        return;
    for (int k = 0; k < s->columns; k++) {
        r.factor[k] /= common;
        largest = llabs(r.factor[k]) > largest ? llabs(r.factor[k]) : largest;
    }
    r.constant = floor_quotient(r.constant, common);
    small_rows *list = &s->bounds[r.last];
    if (derived &&
        (largest > SMALL_FACTOR || llabs(r.constant) > SMALL_NUMBER || list->count >= ROWS))
        return;
    VECTOR_EACH (small_row, known, list) {
        int k = 0;
        while (k <= r.last && known->factor[k] == r.factor[k])
            k++;
        if (k > r.last) {
            known->constant = r.constant < known->constant ? r.constant : known->constant;
            return;
        }
    }
    vector_push(list, r);
}

static void eliminate(small_system *s) {
    VECTOR_EACH (const small_row, r, &s->rows) {
        if (r->kind != ROW_RANGE)
            continue;
        add_bound(s, *r, false);
        small_row upper = small_row_scaled(r, -1);
        upper.constant += r->size == NO_BOUND ? 0 : r->size;
        if (r->size != NO_BOUND)
            add_bound(s, upper, false);
    }
    for (int k = s->columns; k-- > 0 && !s->empty;) {
        const small_rows *list = &s->bounds[k];
        for (size_t i = 0; i < list->count; i++) {
            for (size_t j = 0; list->at[i].factor[k] > 0 && j < list->count; j++) {
                if (list->at[j].factor[k] > 0)
                    continue;
                small_row sum = small_row_scaled(&list->at[i], -list->at[j].factor[k]);
                for (int c = 0; c <= k; c++)
                    sum.factor[c] += list->at[i].factor[k] * list->at[j].factor[c];
                sum.constant += list->at[i].factor[k] * list->at[j].constant;
                add_bound(s, sum, true);
                s->effort->spent += 2;
            }
        }
    }
}

/* Over the columns before `end`. */
static int64_t sum_of(const small_system *s, const small_row *r, int end) {
    int64_t sum = r->constant;
    for (int k = 0; k < end; k++)
        sum += r->factor[k] * s->value[k];
    return sum;
}

static bool speaks_modulo(const small_row *r, int64_t m) {
    return r->kind == ROW_RANGE ? r->size < m - 1 : m % r->size == 0;
}

/* False if no residues of the columns from k on will do. */
static bool solvable_modulo(small_system *s, const small_rows *rows, int64_t m, int k) {
    bool named = false;
    for (size_t i = 0; k < s->columns && i < rows->count; i++)
        named |= rows->at[i].factor[k] != 0;
    for (int64_t residue = 0; k < s->columns && residue < (named ? m : 1); residue++) {
        s->value[k] = residue;
        bool holds = true;
        VECTOR_WHILE (const small_row, r, rows, holds)
            if (r->last == k)
                holds = r->kind == ROW_RANGE
                            ? floor_mod(sum_of(s, r, k + 1), m) <= r->size
                            : (sum_of(s, r, k + 1) % r->size == 0) == (r->kind == ROW_CLASS);
        if (--s->steps_left < 0 || (holds && solvable_modulo(s, rows, m, k + 1)))
            return true;
    }
    return k == s->columns;
}

static void try_moduli(small_system *s) {
    small_rows rows = {0};
    for (size_t i = 0; i < s->rows.count && !s->empty; i++) {
        int64_t m = s->rows.at[i].size;
        bool greatest = s->rows.at[i].kind != ROW_RANGE;
        for (size_t j = 0; greatest && j < s->rows.count; j++) {
            const small_row *r = &s->rows.at[j];
            greatest = r->kind == ROW_RANGE || r->size % m || (r->size == m && j >= i);
        }
        rows.count = 0;
        for (size_t j = 0; greatest && j < s->rows.count; j++)
            if (speaks_modulo(&s->rows.at[j], m))
                vector_push(&rows, s->rows.at[j]);
        s->steps_left = TUNE_SMALL_MODULAR_STEPS;
        s->empty = rows.count > 1 && !solvable_modulo(s, &rows, m, 0);
        s->effort->spent += (uint64_t)(TUNE_SMALL_MODULAR_STEPS - s->steps_left);
    }
    vector_free(&rows);
}

/* The values of one column, given those before it. */
typedef struct candidates {
    int64_t next, stride, most;
    int64_t period; /* in strides: after that many its holes repeat */
} candidates;

/* Narrows them to a class. False if none is in it, or the numbers grow too large to tell. */
static bool keep_class(small_system *s, const small_row *r, candidates *c) {
    int64_t factor = r->factor[r->last], rest = sum_of(s, r, r->last);
    int64_t step = floor_mod(factor * c->stride, r->size), common = small_gcd(step, r->size);
    int64_t residue = floor_mod(rest + factor * c->next, r->size);
    if (residue % common)
        return false;
    for (; residue && c->next <= c->most && c->next <= SMALL_NUMBER; s->steps_left--) {
        residue = (residue + step) % r->size;
        c->next += c->stride;
    }
    if (c->next > c->most)
        return false;
    c->stride *= r->size / common;
    if (c->stride <= SMALL_NUMBER && c->next <= SMALL_NUMBER)
        return true;
    return s->exhaustive = false;
}

static bool find_candidates(small_system *s, int k, candidates *c) {
    *c = (candidates){-SMALL_NUMBER, 1, NO_BOUND, 1};
    for (size_t i = 0; i < s->bounds[k].count; i++) {
        const small_row *r = &s->bounds[k].at[i];
        int64_t bound = floor_quotient(sum_of(s, r, k), llabs(r->factor[k]));
        if (r->factor[k] > 0)
            c->next = -bound > c->next ? -bound : c->next;
        else
            c->most = bound < c->most ? bound : c->most;
    }
    s->steps_left -= (long)s->bounds[k].count;
    if (c->next == -SMALL_NUMBER) {
        s->exhaustive = false;
        c->next = c->most < 0 ? c->most : 0;
    }
    if (llabs(c->next) > SMALL_NUMBER)
        return s->exhaustive = false;
    VECTOR_EACH (const small_row, r, &s->rows)
        if (r->last == k && r->kind == ROW_CLASS && !keep_class(s, r, c))
            return false;
    VECTOR_EACH (const small_row, r, &s->rows)
        if (r->last == k && r->kind == ROW_HOLE && c->period < SMALL_MODULUS) {
            int64_t own = r->size / small_gcd(r->size, c->stride);
            c->period *= own / small_gcd(own, c->period);
        }
    return true;
}

static bool avoids_holes(const small_system *s, int k) {
    VECTOR_EACH (const small_row, r, &s->rows)
        if (r->last == k && r->kind == ROW_HOLE && sum_of(s, r, k + 1) % r->size == 0)
            return false;
    return true;
}

static bool find_values(small_system *s, int k) {
    candidates c;
    if (k == s->columns || !find_candidates(s, k, &c))
        return k == s->columns;
    for (int64_t tried = 0; c.next <= c.most; c.next += c.stride, tried++) {
        if (k + 1 == s->columns && tried == c.period)
            break;
        /* An endless column must leave steps for other values of those before it. */
        if (--s->steps_left < 0 || c.next > SMALL_NUMBER ||
            (k && c.most == NO_BOUND && tried == TUNE_SMALL_TRIES))
            return s->exhaustive = false;
        s->value[k] = c.next;
        if (avoids_holes(s, k) && find_values(s, k + 1))
            return true;
    }
    return false;
}

static small_system system_of(effort *e, small_rows rows, int columns, int64_t *values) {
    small_system s = {e, columns, rows, .exhaustive = true};
    s.value = values;
    eliminate(&s);
    return s;
}

static void release(small_system *s) {
    for (int k = 0; k < s->columns; k++)
        vector_free(&s->bounds[k]);
}

/* Releases the system. */
static answer search_values(small_system *s, long steps) {
    s->steps_left = steps;
    bool found = !s->empty && find_values(s, 0);
    s->effort->spent += (uint64_t)(steps - s->steps_left);
    release(s);
    return found ? ANSWER_YES : s->exhaustive ? ANSWER_NO : ANSWER_UNKNOWN;
}

static int64_t slope_of(const small_row *r, const int64_t *direction) {
    int64_t slope = 0;
    for (int k = 0; k <= r->last; k++)
        slope += r->factor[k] * direction[k];
    return slope;
}

static bool is_bounded_side(const small_system *s, int k, int sign) {
    VECTOR_EACH (const small_row, r, &s->bounds[k])
        if (r->factor[k] * sign < 0)
            return true;
    return false;
}

/* A direction in which no bound is ever met, and the first column that it moves; else -1. */
static int find_ray(const small_system *s, int64_t *ray) {
    int k = 0;
    while (k < s->columns && is_bounded_side(s, k, 1) && is_bounded_side(s, k, -1))
        k++;
    if (k == s->columns)
        return -1;
    int64_t sign = is_bounded_side(s, k, 1) ? -1 : 1;
    small_system cone = {s->effort, s->columns, .exhaustive = true};
    cone.value = ray;
    for (int j = 0; j < s->columns; j++) {
        for (size_t i = 0; j > k && i < s->bounds[j].count; i++) {
            vector_push(&cone.bounds[j], s->bounds[j].at[i]);
            vector_last(&cone.bounds[j]).constant = 0;
        }
        for (int64_t side = -1; j <= k && side <= 1; side += 2) {
            small_row r = {.last = j};
            r.factor[j] = side;
            r.constant = j < k ? 0 : side == sign ? -1 : TUNE_SMALL_RAY;
            vector_push(&cone.bounds[j], r);
        }
    }
    return search_values(&cone, TUNE_SMALL_FIRST_STEPS) == ANSWER_YES ? k : -1;
}

/* Elimination may have left out some bounds. */
static bool is_ray(const small_system *s, const int64_t *ray) {
    VECTOR_EACH (const small_row, r, &s->rows)
        if (r->kind == ROW_RANGE &&
            (r->size == NO_BOUND ? slope_of(r, ray) < 0 : slope_of(r, ray) != 0))
            return false;
    return true;
}

/* Lengthens the ray until it keeps every residue. False if it gets too long. */
static bool make_periodic(const small_system *s, int64_t *ray) {
    bool fits = true;
    for (int k = 0; k < s->columns; k++)
        fits &= llabs(ray[k]) <= SMALL_MODULUS;
    VECTOR_WHILE (const small_row, r, &s->rows, fits) {
        int64_t times = r->kind == ROW_RANGE ? 1 : r->size / small_gcd(r->size, slope_of(r, ray));
        for (int k = 0; k < s->columns; k++)
            fits &= llabs(ray[k] *= times) <= SMALL_MODULUS;
    }
    return fits;
}

static answer solve_by_periods(small_system *s);

/* A bound that the ray leads away from can always be met, by going further. Without those bounds
 * the system repeats along the ray, so one period of column k is enough. */
static answer solve_one_period(const small_system *s, const int64_t *ray, int k) {
    small_rows rows = {0};
    small_row period = {.size = llabs(ray[k]) - 1, .kind = ROW_RANGE, .last = k};
    period.factor[k] = 1;
    vector_push(&rows, period);
    VECTOR_EACH (const small_row, r, &s->rows)
        if (r->kind != ROW_RANGE || slope_of(r, ray) == 0)
            vector_push(&rows, *r);
    small_system cut = system_of(s->effort, rows, s->columns, s->value);
    answer found = solve_by_periods(&cut);
    vector_free(&rows);
    int64_t times = INT64_MIN;
    VECTOR_WHILE (const small_row, r, &s->rows, found == ANSWER_YES) {
        int64_t slope = r->kind == ROW_RANGE ? slope_of(r, ray) : 0;
        int64_t own = slope ? -floor_quotient(sum_of(s, r, s->columns), slope) : times;
        times = own > times ? own : times;
    }
    for (int j = 0; times != INT64_MIN && j < s->columns; j++)
        if (llabs(times) > SMALL_NUMBER || llabs(s->value[j] += times * ray[j]) > SMALL_NUMBER)
            return ANSWER_UNKNOWN;
    return found;
}

/* Releases the system. */
static answer solve_by_periods(small_system *s) {
    int64_t ray[SMALL_COLUMNS] = {0};
    int k = s->empty ? -1 : find_ray(s, ray);
    if (k < 0 || !is_ray(s, ray) || !make_periodic(s, ray))
        return search_values(s, TUNE_SMALL_STEPS);
    release(s);
    return solve_one_period(s, ray, k);
}

answer small_solve(effort *e, const small_rows *rows, int columns, int64_t *values) {
    small_system s = system_of(e, *rows, columns, values);
    answer found = search_values(&s, TUNE_SMALL_FIRST_STEPS);
    if (found != ANSWER_UNKNOWN)
        return found;
    s = system_of(e, *rows, columns, values);
    try_moduli(&s);
    return solve_by_periods(&s);
}
