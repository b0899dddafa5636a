#include "arith/linear/polyset.h"
#include "arith/notation.h"

#include <inttypes.h>
#include <string.h>

void term_to_row(polyspace *s, const term *t, int64_t *row) {
    row[0] = polyspace_entry(s, t->constant);
    for (uint32_t i = 0; i < t->count; i++)
        row[t->parts[i].variable + 1] = polyspace_entry(s, t->parts[i].factor);
}

const cond *polyhedron_cond(context *ctx, const polyhedron *p) {
    conds all = {0};
    for (uint32_t i = 0; i < p->count; i++) {
        const int64_t *row = polyhedron_row(p, i);
        const term *sum = term_small(ctx, (long)row[0]);
        for (uint32_t v = 0; v < p->dimension; v++)
            sum = term_add(ctx, sum,
                           term_scale(ctx, term_variable(ctx, (variable)v),
                                      number_small(ctx, (long)row[v + 1])));
        vector_push(&all, cond_compare(ctx, sum, row[p->dimension + 1] ? REL_GT : REL_GE,
                                       term_small(ctx, 0)));
    }
    const cond *c = cond_all(ctx, all.at, all.count);
    vector_free(&all);
    return c;
}

const cond *polyset_cond(context *ctx, const polyset *set) {
    conds options = {0};
    for (size_t i = 0; i < set->count; i++)
        vector_push(&options, polyhedron_cond(ctx, &set->at[i].shape));
    const cond *c = cond_any(ctx, options.at, options.count);
    vector_free(&options);
    return c;
}

/* A row as it is read: its first factor is positive. */
typedef struct row_reading {
    const int64_t *row;
    uint32_t dimension;
    int64_t sign;
    relation rel;
} row_reading;

typedef VECTOR(row_reading) row_readings;

/* By the number of variables, then by the first ones, and lower bounds first. */
static int by_terms(const row_reading *a, const row_reading *b) {
    int more = 0;
    for (uint32_t k = 1; k <= a->dimension; k++)
        more += (a->row[k] != 0) - (b->row[k] != 0);
    for (uint32_t k = 1; !more && k <= a->dimension; k++)
        more = (b->row[k] != 0) - (a->row[k] != 0);
    return more;
}

static int by_factors(const row_reading *a, const row_reading *b) {
    for (uint32_t k = a->dimension + 1; k--;)
        if (a->sign * a->row[k] != b->sign * b->row[k])
            return a->sign * a->row[k] > b->sign * b->row[k] ? -1 : 1;
    return 0;
}

static int in_reading_order(const void *first, const void *second) {
    const row_reading *a = first, *b = second;
    int order = by_terms(a, b);
    if (!order)
        order = (int)(b->sign - a->sign);
    if (!order)
        order = by_factors(a, b);
    return order ? order : (int)a->rel - (int)b->rel;
}

static row_reading reading_of(const int64_t *row, uint32_t dimension) {
    uint32_t first = 1, rising = 0;
    while (first < dimension && !row[first])
        first++;
    for (uint32_t k = 1; k <= dimension; k++)
        rising += row[k] > 0;
    bool strict = row[dimension + 1];
    if (row[first] > 0)
        return (row_reading){row, dimension, 1, strict ? REL_GT : REL_GE};
    bool is_zero = !rising && !row[0] && !strict;
    return (row_reading){row, dimension, -1, is_zero ? REL_EQ : strict ? REL_LT : REL_LE};
}

static row_readings readings_of(const polyhedron *p) {
    row_readings list = {0};
    vector_reserve(&list, p->count);
    for (uint32_t i = 0; i < p->count; i++) {
        row_reading c = reading_of(polyhedron_row(p, i), p->dimension);
        size_t twin = 0;
        while (twin < list.count &&
               (list.at[twin].sign == c.sign || by_factors(&list.at[twin], &c)))
            twin++;
        if (twin < list.count)
            list.at[twin].rel = REL_EQ;
        else
            vector_push(&list, c);
    }
    vector_sort(&list, in_reading_order);
    return list;
}

static int by_readings(const void *first, const void *second) {
    const row_readings *a = first, *b = second;
    for (size_t i = 0; i < a->count && i < b->count; i++)
        if (in_reading_order(&a->at[i], &b->at[i]))
            return in_reading_order(&a->at[i], &b->at[i]);
    return (a->count > b->count) - (a->count < b->count);
}

/* The terms whose factors have this sign. The constant goes to the right. */
static void print_side(text *out, const row_reading *c, int64_t sign, const char *const *names) {
    size_t start = out->length;
    for (uint32_t v = 0; v < c->dimension; v++) {
        int64_t factor = sign * c->sign * c->row[v + 1];
        if (factor > 0 && out->length > start)
            text_add(out, " + ");
        if (factor > 1)
            text_format(out, "%" PRId64 "*", factor);
        if (factor > 0)
            text_add(out, names[v]);
    }
    int64_t constant = sign < 0 ? -c->sign * c->row[0] : 0;
    if (out->length == start)
        text_format(out, "%" PRId64, constant);
    else if (constant)
        text_format(out, " %c %" PRId64, constant < 0 ? '-' : '+',
                    constant < 0 ? -constant : constant);
}

static void print_conjunction(text *out, const row_readings *list, const char *const *names) {
    static const char *const signs[] = {[REL_LT] = " < ",
                                        [REL_LE] = " <= ",
                                        [REL_EQ] = " == ",
                                        [REL_GE] = " >= ",
                                        [REL_GT] = " > "};
    for (size_t i = 0; i < list->count; i++) {
        text_add(out, i ? " and " : "");
        print_side(out, &list->at[i], 1, names);
        text_add(out, signs[list->at[i].rel]);
        print_side(out, &list->at[i], -1, names);
    }
}

static row_reading *find(const row_readings *list, const row_reading *c) {
    return list->count ? bsearch(c, list->at, list->count, sizeof *c, in_reading_order) : NULL;
}

/* Takes out of the lists what all of them have. */
static row_readings factor_out(row_readings *lists, size_t count) {
    row_readings shared = {0};
    for (size_t i = 0; i < lists[0].count;) {
        row_reading c = lists[0].at[i];
        size_t k = 1;
        while (k < count && find(&lists[k], &c))
            k++;
        i += k < count;
        if (k < count)
            continue;
        vector_push(&shared, c);
        for (row_readings *list = lists; list < lists + count; list++) {
            row_reading *at = find(list, &c);
            memmove(at, at + 1, (size_t)(list->at + --list->count - at) * sizeof *at);
        }
    }
    return shared;
}

static void print_alternatives(text *out, row_readings *lists, size_t count,
                               const char *const *names) {
    row_readings shared = factor_out(lists, count);
    qsort(lists, count, sizeof *lists, by_readings);
    print_conjunction(out, &shared, names);
    bool some = lists[0].count;
    text_add(out, shared.count ? some ? " and (" : "" : some ? "" : "true");
    for (size_t i = 0; some && i < count; i++) {
        text_format(out, "%s%s", i ? " or " : "", lists[i].count > 1 ? "(" : "");
        print_conjunction(out, &lists[i], names);
        text_add(out, lists[i].count > 1 ? ")" : "");
    }
    text_add(out, shared.count && some ? ")" : "");
    vector_free(&shared);
}

void polyset_print(text *out, const polyset *set, const char *const *names) {
    row_readings *lists = mem_alloc(set->count, sizeof *lists);
    for (size_t i = 0; i < set->count; i++)
        lists[i] = readings_of(&set->at[i].shape);
    if (set->count)
        print_alternatives(out, lists, set->count, names);
    else
        text_add(out, "false");
    for (size_t i = 0; i < set->count; i++)
        vector_free(&lists[i]);
    free(lists);
}

static void smt_row(text *out, const int64_t *row, uint32_t dimension, const char *const *names) {
    text_add(out, row[dimension + 1] ? " (> (+" : " (>= (+");
    for (uint32_t k = 0; k <= dimension; k++) {
        if (k && !row[k])
            continue;
        text_format(out, row[k] < 0 ? " %s(- %lld.0)" : " %s%lld.0", k ? "(* " : "", llabs(row[k]));
        if (k) {
            text_char(out, ' ');
            smt_symbol(out, names[k - 1]);
            text_char(out, ')');
        }
    }
    text_add(out, ") 0.0)");
}

void polyset_print_smt(text *out, const polyset *set, const char *const *names, size_t count) {
    text_add(out, "(define-fun constraint (");
    for (size_t v = 0; v < count; v++) {
        text_add(out, v ? " (" : "(");
        smt_symbol(out, names[v]);
        text_add(out, " Real)");
    }
    text_add(out, ") Bool (and true");
    for (size_t v = 0; v < count; v++) {
        text_add(out, " (>= ");
        smt_symbol(out, names[v]);
        text_add(out, " 0.0)");
    }
    text_add(out, set->count ? " (or false" : " false");
    VECTOR_EACH (const polyset_member, m, set) {
        text_add(out, m->shape.count ? " (and true" : " true");
        for (uint32_t i = 0; i < m->shape.count; i++)
            smt_row(out, polyhedron_row(&m->shape, i), m->shape.dimension, names);
        text_add(out, m->shape.count ? ")" : "");
    }
    text_add(out, set->count ? ")))" : "))");
}
