/* A group with few parameters and small numbers, in machine words. Most are settled by one of three
 * looks, each a hundred times cheaper than isl: Fourier and Motzkin's elimination of the bounds, a
 * search modulo each modulus, and a search of the values between the bounds. */
#include "arith/guess/group.h"

#include "base/numbers.h"
#include "base/tuning.h"

/* With these no sum below leaves 63 bits. */
enum { COLUMNS = 7, ROWS = 192, FACTOR_MOST = 1 << 15, MODULUS_MOST = 1 << 20 };
#define NUMBER_MOST (INT64_C(1) << 40)
#define NO_BOUND INT64_MAX

typedef enum row_kind { ROW_RANGE, ROW_CLASS, ROW_HOLE } row_kind;

/* The sum lies from 0 to `size`; or it is, or is not, a multiple of `size`. */
typedef struct small_row {
    int64_t factor[COLUMNS], constant, size;
    row_kind kind;
    int last; /* the last column with a factor */
} small_row;

typedef VECTOR(small_row) small_rows;

/* The columns are the members, and then their quotients. */
typedef struct small_system {
    group *group;
    int columns;
    const part *quotient[COLUMNS];
    small_rows rows;            /* as given */
    small_rows bounds[COLUMNS]; /* what follows for each column from those before it */
    int64_t value[COLUMNS];
    long steps_left;
    bool fits, empty, exhaustive;
} small_system;

static int64_t floor_mod(int64_t a, int64_t m) { return (a % m + m) % m; }

static int64_t word_of(small_system *s, mpz_srcptr number, int64_t most) {
    s->fits &= mpz_fits_sint_p(number) && llabs(mpz_get_si(number)) <= most;
    return s->fits ? mpz_get_si(number) : 1;
}

static void add_term(small_system *s, small_row *r, const term *t, int64_t scale);

static void add_row(small_system *s, small_row r, row_kind kind, int64_t from, int64_t size) {
    r.kind = kind;
    r.constant -= from;
    r.size = size;
    for (int k = 0; k < COLUMNS; k++) {
        r.last = r.factor[k] ? k : r.last;
        s->fits &= llabs(r.factor[k]) <= FACTOR_MOST;
    }
    s->fits &= llabs(r.constant) <= NUMBER_MOST;
    vector_push(&s->rows, r);
}

static int quotient_column(small_system *s, const part *p) {
    for (int k = (int)s->group->members.count; k < s->columns; k++)
        if (s->quotient[k]->inner == p->inner && s->quotient[k]->divisor == p->divisor)
            return k;
    small_row rest = {0};
    add_term(s, &rest, p->inner, 1);
    if (s->columns == COLUMNS) {
        s->fits = false;
        return 0;
    }
    int64_t divisor = word_of(s, p->divisor, FACTOR_MOST);
    rest.factor[s->columns] = -divisor;
    add_row(s, rest, ROW_RANGE, 0, divisor - 1);
    s->quotient[s->columns] = p;
    return s->columns++;
}

static void add_term(small_system *s, small_row *r, const term *t, int64_t scale) {
    s->fits &= llabs(scale) <= FACTOR_MOST;
    r->constant += s->fits ? scale * word_of(s, t->constant, NUMBER_MOST) : 0;
    for (const part *p = t->parts; s->fits && p < t->parts + t->count; p++) {
        int64_t factor = scale * word_of(s, p->factor, FACTOR_MOST);
        if (p->kind == PART_VARIABLE) {
            r->factor[s->group->nodes[p->variable].place] += factor;
        } else if (p->kind == PART_QUOTIENT) {
            r->factor[quotient_column(s, p)] += factor;
        } else {
            r->factor[quotient_column(s, p)] -= factor * word_of(s, p->divisor, FACTOR_MOST);
            add_term(s, r, p->inner, factor);
        }
    }
}

static small_row scaled(const small_row *r, int64_t scale) {
    small_row result = *r;
    for (int k = 0; k < COLUMNS; k++)
        result.factor[k] *= scale;
    result.constant *= scale;
    return result;
}

static void add_line(small_system *s, const line *l) {
    small_row body = {0};
    add_term(s, &body, l->body, 1);
    int64_t least = l->has_least ? word_of(s, l->least, NUMBER_MOST) : 0;
    int64_t most = l->has_most ? word_of(s, l->most, NUMBER_MOST) : 0;
    if (l->has_least)
        add_row(s, body, ROW_RANGE, least, l->has_most ? most - least : NO_BOUND);
    else if (l->has_most)
        add_row(s, scaled(&body, -1), ROW_RANGE, -most, NO_BOUND);
    for (size_t i = 0; i < l->count; i++) {
        const literal *x = l->literals[i];
        if (x->modulus)
            add_row(s, body, x->kind == CONGRUENT ? ROW_CLASS : ROW_HOLE,
                    word_of(s, x->value, MODULUS_MOST), word_of(s, x->modulus, MODULUS_MOST));
    }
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
        (largest > FACTOR_MOST || llabs(r.constant) > NUMBER_MOST || list->count >= ROWS))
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
        small_row upper = scaled(r, -1);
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
                small_row sum = scaled(&list->at[i], -list->at[j].factor[k]);
                for (int c = 0; c <= k; c++)
                    sum.factor[c] += list->at[i].factor[k] * list->at[j].factor[c];
                sum.constant += list->at[i].factor[k] * list->at[j].constant;
                add_bound(s, sum, true);
                s->group->effort->spent += 2;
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

static void begin_steps(small_system *s) { s->steps_left = TUNE_SMALL_STEPS; }

static void charge_steps(small_system *s) {
    s->group->effort->spent += (uint64_t)(TUNE_SMALL_STEPS - s->steps_left);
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
        begin_steps(s);
        s->empty = rows.count > 1 && !solvable_modulo(s, &rows, m, 0);
        charge_steps(s);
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
    for (; residue && c->next <= c->most && c->next <= NUMBER_MOST; s->steps_left--) {
        residue = (residue + step) % r->size;
        c->next += c->stride;
    }
    if (c->next > c->most)
        return false;
    c->stride *= r->size / common;
    if (c->stride <= NUMBER_MOST && c->next <= NUMBER_MOST)
        return true;
    return s->exhaustive = false;
}

static bool find_candidates(small_system *s, int k, candidates *c) {
    *c = (candidates){-NUMBER_MOST, 1, NO_BOUND, 1};
    for (size_t i = 0; i < s->bounds[k].count; i++) {
        const small_row *r = &s->bounds[k].at[i];
        int64_t bound = floor_quotient(sum_of(s, r, k), llabs(r->factor[k]));
        if (r->factor[k] > 0)
            c->next = -bound > c->next ? -bound : c->next;
        else
            c->most = bound < c->most ? bound : c->most;
    }
    s->steps_left -= (long)s->bounds[k].count;
    if (c->next == -NUMBER_MOST || c->next > NUMBER_MOST)
        return s->exhaustive = false;
    VECTOR_EACH (const small_row, r, &s->rows)
        if (r->last == k && r->kind == ROW_CLASS && !keep_class(s, r, c))
            return false;
    VECTOR_EACH (const small_row, r, &s->rows)
        if (r->last == k && r->kind == ROW_HOLE && c->period < MODULUS_MOST) {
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
        if (--s->steps_left < 0 || c.next > NUMBER_MOST ||
            (k && c.most == NO_BOUND && tried == TUNE_SMALL_TRIES))
            return s->exhaustive = false;
        s->value[k] = c.next;
        if (avoids_holes(s, k) && find_values(s, k + 1))
            return true;
    }
    return false;
}

static answer solve_small(small_system *s) {
    eliminate(s);
    try_moduli(s);
    if (s->empty)
        return ANSWER_NO;
    begin_steps(s);
    bool found = find_values(s, 0);
    charge_steps(s);
    return found ? ANSWER_YES : s->exhaustive ? ANSWER_NO : ANSWER_UNKNOWN;
}

answer group_small(group *g) {
    if (g->members.count > TUNE_SMALL_MEMBERS)
        return ANSWER_UNKNOWN;
    small_system s = {g, (int)g->members.count, .fits = true, .exhaustive = true};
    for (size_t k = 0; k < g->members.count; k++) {
        small_row natural = {0};
        natural.factor[k] = 1;
        add_row(&s, natural, ROW_RANGE, 0, NO_BOUND);
    }
    for (size_t i = 0; i < g->lines.count && s.fits; i++)
        add_line(&s, &g->lines.at[i]);
    answer found = s.fits ? solve_small(&s) : ANSWER_UNKNOWN;
    for (size_t k = 0; found == ANSWER_YES && k < g->members.count; k++)
        mpz_set_d(g->values[g->members.at[k]], (double)s.value[k]);
    vector_free(&s.rows);
    for (int k = 0; k < COLUMNS; k++)
        vector_free(&s.bounds[k]);
    return found;
}
