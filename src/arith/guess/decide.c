/* A group as one polyhedron for isl. Each quotient and each congruence gets a column of its own,
 * which is far cheaper than building the set from isl's expressions. */
#include "arith/guess/group.h"

#include "arith/isl/bridge.h"
#include "base/tuning.h"

#include <isl/ilp.h>
#include <isl/local_space.h>
#include <isl/mat.h>
#include <isl/space.h>

enum { SMALL = 8 };

/* Column 0 is the constant; the members follow. */
typedef struct matrix_entry {
    uint32_t row, column;
    mpz_srcptr value;
    int sign;
} matrix_entry;

typedef struct matrix {
    VECTOR(matrix_entry) entries;
    uint32_t rows;
} matrix;

typedef struct integer_problem {
    group *group;
    matrix equal, at_least_zero;
    uint32_t columns;
    map part_columns; /* by the id of the part as a term */
    mpz_srcptr one;
} integer_problem;

static void put(matrix *m, uint32_t row, uint32_t column, mpz_srcptr value, int sign) {
    vector_push(&m->entries, (matrix_entry){row, column, value, sign});
}

static uint32_t column_of(integer_problem *p, const part *subject);

static uint32_t add_row(integer_problem *p, matrix *m, const term *t, int sign) {
    uint32_t row = m->rows++;
    put(m, row, 0, t->constant, sign);
    for (uint32_t i = 0; i < t->count; i++)
        put(m, row, column_of(p, &t->parts[i]), t->parts[i].factor, sign);
    return row;
}

/* t == divisor * q + r with 0 <= r < divisor. Gives the column of q; that of r follows it. */
static uint32_t add_division(integer_problem *p, const term *t, mpz_srcptr divisor) {
    uint32_t quotient = p->columns, rest = quotient + 1, row = 0;
    p->columns += 2;
    row = add_row(p, &p->equal, t, 1);
    put(&p->equal, row, quotient, divisor, -1);
    put(&p->equal, row, rest, p->one, -1);
    put(&p->at_least_zero, p->at_least_zero.rows++, rest, p->one, 1);
    row = p->at_least_zero.rows++;
    put(&p->at_least_zero, row, 0, divisor, 1);
    put(&p->at_least_zero, row, 0, p->one, -1);
    put(&p->at_least_zero, row, rest, p->one, -1);
    return quotient;
}

static uint32_t column_of(integer_problem *p, const part *subject) {
    if (subject->kind == PART_VARIABLE)
        return p->group->nodes[subject->variable].place + 1;
    part division = *subject;
    division.kind = PART_QUOTIENT;
    uint32_t id = term_of_part(p->group->ctx, &division)->id;
    uint32_t column = map_get(&p->part_columns, id);
    if (column == NONE) {
        column = add_division(p, subject->inner, subject->divisor);
        *map_at(&p->part_columns, id) = column;
    }
    return column + (subject->kind == PART_REMAINDER);
}

static void add_line(integer_problem *p, const line *l) {
    if (line_is_fixed(l)) {
        put(&p->equal, add_row(p, &p->equal, l->body, 1), 0, l->least, -1);
        return;
    }
    if (l->has_least)
        put(&p->at_least_zero, add_row(p, &p->at_least_zero, l->body, 1), 0, l->least, -1);
    if (l->has_most)
        put(&p->at_least_zero, add_row(p, &p->at_least_zero, l->body, -1), 0, l->most, 1);
    if (mpz_cmp_ui(l->modulus, 1) > 0) {
        uint32_t row = add_row(p, &p->equal, l->body, 1);
        put(&p->equal, row, 0, l->residue, -1);
        put(&p->equal, row, p->columns++, l->modulus, -1);
    }
}

static void add_hole(integer_problem *p, const literal *hole) {
    context *ctx = p->group->ctx;
    const term *shifted = term_subtract(ctx, hole->body, term_number(ctx, hole->value));
    uint32_t rest = add_division(p, shifted, hole->modulus) + 1, row = p->at_least_zero.rows++;
    put(&p->at_least_zero, row, rest, p->one, 1);
    put(&p->at_least_zero, row, 0, p->one, -1);
}

/* Adds the holes that the values are in, and says whether there were any. */
static bool add_holes_met(integer_problem *p) {
    group *g = p->group;
    bool any = false;
    VECTOR_EACH (const line, l, &g->lines) {
        term_value(g->sum, l->body, g->values, NULL);
        const literal *hole = line_hole_at(l, g->sum);
        if (hole)
            add_hole(p, hole);
        any |= hole != NULL;
    }
    return any;
}

static isl_mat *matrix_for_isl(const integer_problem *p, const matrix *m) {
    context *ctx = p->group->ctx;
    isl_mat *made = isl_mat_add_zero_rows(isl_mat_alloc(bridge_isl(ctx), 0, p->columns), m->rows);
    for (size_t i = 0; made && i < m->entries.count; i++) {
        const matrix_entry *e = &m->entries.at[i];
        isl_val *old = isl_mat_get_element_val(made, (int)e->row, (int)e->column);
        isl_val *sum = (e->sign > 0 ? isl_val_add : isl_val_sub)(old, bridge_val(ctx, e->value));
        made = isl_mat_set_element_val(made, (int)e->row, (int)e->column, sum);
    }
    return made;
}

static isl_set *set_for_isl(const integer_problem *p) {
    isl_space *space = isl_space_set_alloc(bridge_isl(p->group->ctx), 0, p->columns - 1);
    return isl_set_from_basic_set(isl_basic_set_from_constraint_matrices(
        space, matrix_for_isl(p, &p->equal), matrix_for_isl(p, &p->at_least_zero), isl_dim_cst,
        isl_dim_set, isl_dim_param, isl_dim_div));
}

/* Takes the set. With a limit on `operations`, unknown need not be a stop. */
static answer take_point(const integer_problem *p, isl_set *set, bool limited) {
    group *g = p->group;
    mpz_t *point = numbers_new(p->columns);
    answer found = bridge_sample(g->ctx, set, point);
    if (limited && !bridge_unlimit(g->ctx))
        found = ANSWER_UNKNOWN;
    for (size_t i = 0; found == ANSWER_YES && i < g->members.count; i++)
        mpz_swap(g->values[g->members.at[i]], point[i]);
    numbers_free(point, p->columns);
    return found;
}

/* Roughly the effort of one pivot. */
static uint64_t size_of(const integer_problem *p) {
    return (uint64_t)p->columns * (p->equal.rows + p->at_least_zero.rows + 16);
}

static answer find_point(const integer_problem *p) {
    group *g = p->group;
    effort *e = g->effort;
    uint64_t size = size_of(p);
    if (!bridge_ok(g->ctx) || !effort_spend(e, size * TUNE_GUESS_WORK_PER_ENTRY))
        return ANSWER_UNKNOWN;
    stat_add(g->ctx, "isl_calls", 1);
    if (e->limit == EFFORT_UNLIMITED)
        return take_point(p, set_for_isl(p), false);
    /* isl does not tell what it has done, so it gets ever more until that is enough. */
    for (unsigned long operations = TUNE_GUESS_FIRST_OPERATIONS;; operations *= 4) {
        bridge_limit(g->ctx, operations);
        answer found = take_point(p, set_for_isl(p), true);
        if (found != ANSWER_UNKNOWN ||
            !effort_spend(e, 4 * operations / TUNE_GUESS_OPERATIONS_PER_PIVOT * size))
            return found;
    }
}

/* Moves to a point with the least sum, if isl finds one soon. */
static void shrink_point(const integer_problem *p) {
    group *g = p->group;
    bool large = false;
    for (size_t i = 0; i < g->members.count; i++)
        large |= mpz_cmp_ui(g->values[g->members.at[i]], SMALL) > 0;
    if (!large)
        return;
    bridge_limit(g->ctx, TUNE_GUESS_WORK_TO_SHRINK / size_of(p) + 1);
    isl_set *set = set_for_isl(p);
    isl_aff *sum = isl_aff_zero_on_domain(isl_local_space_from_space(isl_set_get_space(set)));
    for (size_t i = 0; i < g->members.count; i++)
        sum = isl_aff_set_coefficient_si(sum, isl_dim_in, (int)i, 1);
    sum = isl_aff_add_constant_val(sum, isl_val_neg(isl_set_min_val(set, sum)));
    take_point(p, isl_set_intersect(set, isl_set_from_basic_set(isl_aff_zero_basic_set(sum))),
               true);
}

answer group_decide(group *g, bool small) {
    integer_problem p = {.group = g, .columns = (uint32_t)g->members.count + 1};
    p.one = number_small(g->ctx, 1);
    for (uint32_t column = 1; column < p.columns; column++)
        put(&p.at_least_zero, p.at_least_zero.rows++, column, p.one, 1);
    for (size_t i = 0; i < g->lines.count; i++)
        add_line(&p, &g->lines.at[i]);
    answer found = ANSWER_UNKNOWN;
    do {
        found = find_point(&p);
        if (found == ANSWER_YES && small)
            shrink_point(&p);
    } while (found == ANSWER_YES && add_holes_met(&p));
    vector_free(&p.equal.entries);
    vector_free(&p.at_least_zero.entries);
    map_free(&p.part_columns);
    return found;
}
