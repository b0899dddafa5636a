/* A group with few parameters and small numbers, as a system in machine words. */
#include "arith/guess/group.h"

#include "arith/linear/small_system.h"
#include "base/tuning.h"

/* The columns are the members, and then their quotients. */
typedef struct small_reading {
    group *group;
    int columns;
    const part *quotient[SMALL_COLUMNS];
    int member[SMALL_COLUMNS]; /* the last that a column depends on */
    small_rows rows;
    bool fits;
} small_reading;

static int64_t word_of(small_reading *s, mpz_srcptr number, int64_t most) {
    s->fits &= mpz_fits_sint_p(number) && llabs(mpz_get_si(number)) <= most;
    return s->fits ? mpz_get_si(number) : 1;
}

static void add_term(small_reading *s, small_row *r, const term *t, int64_t scale);

static void add_row(small_reading *s, small_row r, row_kind kind, int64_t from, int64_t size) {
    r.kind = kind;
    r.constant -= from;
    r.size = size;
    for (int k = 0; k < SMALL_COLUMNS; k++)
        s->fits &= llabs(r.factor[k]) <= SMALL_FACTOR;
    s->fits &= llabs(r.constant) <= SMALL_NUMBER;
    vector_push(&s->rows, r);
}

static int quotient_column(small_reading *s, const part *p) {
    for (int k = (int)s->group->members.count; k < s->columns; k++)
        if (s->quotient[k]->inner == p->inner && s->quotient[k]->divisor == p->divisor)
            return k;
    small_row rest = {0};
    add_term(s, &rest, p->inner, 1);
    if (s->columns == SMALL_COLUMNS) {
        s->fits = false;
        return 0;
    }
    int64_t divisor = word_of(s, p->divisor, SMALL_FACTOR);
    for (int k = 0; k < s->columns; k++)
        if (rest.factor[k] && s->member[k] > s->member[s->columns])
            s->member[s->columns] = s->member[k];
    rest.factor[s->columns] = -divisor;
    add_row(s, rest, ROW_RANGE, 0, divisor - 1);
    s->quotient[s->columns] = p;
    return s->columns++;
}

static void add_term(small_reading *s, small_row *r, const term *t, int64_t scale) {
    s->fits &= llabs(scale) <= SMALL_FACTOR;
    r->constant += s->fits ? scale * word_of(s, t->constant, SMALL_NUMBER) : 0;
    for (const part *p = t->parts; s->fits && p < t->parts + t->count; p++) {
        int64_t factor = scale * word_of(s, p->factor, SMALL_FACTOR);
        if (p->kind == PART_VARIABLE) {
            r->factor[s->group->nodes[p->variable].place] += factor;
        } else if (p->kind == PART_QUOTIENT) {
            r->factor[quotient_column(s, p)] += factor;
        } else {
            r->factor[quotient_column(s, p)] -= factor * word_of(s, p->divisor, SMALL_FACTOR);
            add_term(s, r, p->inner, factor);
        }
    }
}

static void add_line(small_reading *s, const line *l) {
    small_row body = {0};
    add_term(s, &body, l->body, 1);
    int64_t least = l->has_least ? word_of(s, l->least, SMALL_NUMBER) : 0;
    int64_t most = l->has_most ? word_of(s, l->most, SMALL_NUMBER) : 0;
    if (l->has_least)
        add_row(s, body, ROW_RANGE, least, l->has_most ? most - least : NO_BOUND);
    else if (l->has_most)
        add_row(s, small_row_scaled(&body, -1), ROW_RANGE, -most, NO_BOUND);
    for (size_t i = 0; i < l->count; i++) {
        const literal *x = l->literals[i];
        if (x->modulus)
            add_row(s, body, x->kind == CONGRUENT ? ROW_CLASS : ROW_HOLE,
                    word_of(s, x->value, SMALL_MODULUS), word_of(s, x->modulus, SMALL_MODULUS));
    }
}

/* Puts each quotient just after the last column of its dividend, where it prunes the search. */
static void interleave(small_reading *s, int *position) {
    int members = (int)s->group->members.count, next = 0;
    for (int k = 0; k < members; k++) {
        position[k] = next++;
        for (int q = members; q < s->columns; q++)
            if (s->member[q] == k)
                position[q] = next++;
    }
    VECTOR_EACH (small_row, r, &s->rows) {
        small_row old = *r;
        r->last = 0;
        for (int k = 0; k < s->columns; k++) {
            r->factor[position[k]] = old.factor[k];
            r->last = old.factor[k] && position[k] > r->last ? position[k] : r->last;
        }
    }
}

answer group_small(group *g) {
    if (g->members.count > TUNE_SMALL_MEMBERS)
        return ANSWER_UNKNOWN;
    small_reading s = {g, (int)g->members.count, .fits = true};
    for (size_t k = 0; k < g->members.count; k++) {
        small_row natural = {0};
        natural.factor[k] = 1;
        s.member[k] = (int)k;
        add_row(&s, natural, ROW_RANGE, 0, NO_BOUND);
    }
    for (size_t i = 0; i < g->lines.count && s.fits; i++)
        add_line(&s, &g->lines.at[i]);
    int64_t values[SMALL_COLUMNS] = {0};
    int position[SMALL_COLUMNS] = {0};
    interleave(&s, position);
    answer found = s.fits ? small_solve(g->effort, &s.rows, s.columns, values) : ANSWER_UNKNOWN;
    for (size_t k = 0; found == ANSWER_YES && k < g->members.count; k++)
        mpz_set_d(g->values[g->members.at[k]], (double)values[position[k]]);
    vector_free(&s.rows);
    return found;
}
