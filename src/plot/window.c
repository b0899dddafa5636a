#include "plot/window.h"

enum {
    MOST_ATOMS = 200,
    MOST_CORNER_ATOMS = 24,
    FARTHEST_BITS = 1 << 13,
    LEAST_END = 10,
    MOST_ON_LINE = 150, /* cells along an axis, when there is one, and when there are two */
    MOST_ON_PLANE = 80,
    MARGIN = 3
};

typedef struct window_finder {
    context *ctx;
    const conds *atoms;
    size_t atom_count;
    mpz_t *values;
    mpz_t result;
} window_finder;

static int by_value(const void *a, const void *b) {
    return mpz_cmp(*(const mpz_srcptr *)a, *(const mpz_srcptr *)b);
}

void sort_plot_numbers(plot_numbers *list) { vector_sort(list, by_value); }

static mpz_srcptr value_at(window_finder *f, const term *t, uint32_t parameter, mpz_srcptr value) {
    mpz_set(f->values[parameter], value);
    term_value(f->result, t, f->values, NULL);
    return f->result;
}

static bool is_negative(window_finder *f, const term *t, uint32_t parameter, mpz_srcptr value) {
    return mpz_sgn(value_at(f, t, parameter, value)) < 0;
}

/* Notes a value at which the term changes sign, if its signs at the two ends differ. */
static bool find_crossing(window_finder *f, const term *t, uint32_t parameter, mpz_srcptr from,
                          mpz_srcptr to, plot_numbers *features) {
    bool negative = is_negative(f, t, parameter, from);
    if (negative == is_negative(f, t, parameter, to))
        return false;
    mpz_t low, high, middle;
    mpz_init_set(low, from);
    mpz_init_set(high, to);
    mpz_init(middle);
    while (!stopped(f->ctx)) {
        mpz_add(middle, low, high);
        mpz_fdiv_q_2exp(middle, middle, 1);
        if (mpz_cmp(middle, low) == 0)
            break;
        mpz_swap(is_negative(f, t, parameter, middle) == negative ? low : high, middle);
    }
    vector_push(features, number_of(f->ctx, negative ? high : low));
    mpz_clears(low, high, middle, NULL);
    return true;
}

/* Two full cycles of a remainder show its pattern. */
static bool search_cycles(window_finder *f, const term *t, const part *p, uint32_t parameter,
                          plot_numbers *features) {
    mpz_t from, to, slope;
    mpz_inits(from, to, slope, NULL);
    mpz_set(slope, value_at(f, p->inner, parameter, p->divisor));
    mpz_sub(slope, slope, value_at(f, p->inner, parameter, from));
    bool moves = mpz_sgn(slope) != 0;
    for (int cycle = 0; moves && cycle < 3; cycle++) {
        mpz_mod(to, value_at(f, p->inner, parameter, from), p->divisor);
        if (mpz_sgn(slope) > 0)
            mpz_sub(to, p->divisor, to);
        else
            mpz_add_ui(to, to, 1);
        mpz_mul(to, to, p->divisor);
        mpz_abs(f->result, slope);
        mpz_cdiv_q(to, to, f->result);
        mpz_add(to, to, from);
        mpz_sub_ui(to, to, 1);
        if (!find_crossing(f, t, parameter, from, to, features))
            vector_push(features, number_of(f->ctx, from));
        mpz_add_ui(from, to, 1);
    }
    mpz_clears(from, to, slope, NULL);
    return moves;
}

/* Along one parameter, with the others as they are in f->values. */
static void find_features(window_finder *f, uint32_t parameter, plot_numbers *features) {
    mpz_t far;
    mpz_init(far);
    for (size_t i = 0; i < f->atom_count && !stopped(f->ctx); i++) {
        const term *t = f->atoms->at[i]->term;
        bool found = false;
        for (uint32_t k = 0; k < t->count; k++)
            if (t->parts[k].kind == PART_REMAINDER)
                found = search_cycles(f, t, &t->parts[k], parameter, features) || found;
        for (unsigned long size = 8; !found && size <= FARTHEST_BITS; size *= 4) {
            mpz_ui_pow_ui(far, 2, size);
            found = find_crossing(f, t, parameter, number_small(f->ctx, 0), far, features);
        }
    }
    mpz_set_ui(f->values[parameter], 0);
    mpz_clear(far);
}

/* The term as line[0] * x + line[1] * y + line[2], if it is linear. */
static bool as_line(window_finder *f, const term *t, const plot_axis *axes, mpz_t *line) {
    mpz_set_ui(line[0], 0);
    mpz_set_ui(line[1], 0);
    term_value(line[2], t, f->values, NULL);
    for (const part *p = t->parts; p < t->parts + t->count; p++) {
        if (p->kind != PART_VARIABLE)
            return false;
        for (int k = 0; k < 2; k++)
            if ((uint32_t)p->variable == axes[k].parameter)
                mpz_set(line[k], p->factor);
    }
    return true;
}

static void add_corner(window_finder *f, mpz_t *one, mpz_t *other, plot_numbers *features) {
    mpz_t minors[3];
    for (int k = 0; k < 3; k++) {
        mpz_init(minors[k]);
        mpz_mul(minors[k], one[(k + 1) % 3], other[(k + 2) % 3]);
        mpz_submul(minors[k], one[(k + 2) % 3], other[(k + 1) % 3]);
    }
    int sign = mpz_sgn(minors[2]);
    bool natural = sign && mpz_sgn(minors[0]) != -sign && mpz_sgn(minors[1]) != -sign;
    for (int k = 0; natural && k < 2; k++) {
        mpz_fdiv_q(minors[k], minors[k], minors[2]);
        vector_push(&features[k], number_of(f->ctx, minors[k]));
    }
    mpz_clears(minors[0], minors[1], minors[2], NULL);
}

static void find_corners(window_finder *f, const plot_axis *axes, plot_numbers *features) {
    mpz_t *lines = numbers_new(6);
    for (size_t i = 0; i < f->atom_count && i < MOST_CORNER_ATOMS; i++)
        for (size_t k = 0; k < i; k++)
            if (as_line(f, f->atoms->at[i]->term, axes, lines) &&
                as_line(f, f->atoms->at[k]->term, axes, lines + 3))
                add_corner(f, lines, lines + 3, features);
    numbers_free(lines, 6);
}

/* The end of an unbroken axis that shows all the features, or 0 if that would pass `most`. */
static long unbroken_end(plot_numbers *features, long most) {
    sort_plot_numbers(features);
    if (mpz_cmp_si(vector_last(features), most - MARGIN) > 0)
        return 0;
    long last = mpz_get_si(vector_last(features)), end = last + last / 4 + MARGIN;
    return end < LEAST_END ? LEAST_END : end > most ? most : end;
}

static void add_around(context *ctx, plot_axis *axis, mpz_srcptr centre, long margin) {
    mpz_t value;
    mpz_init(value);
    for (long offset = -margin; offset <= margin; offset++) {
        mpz_add(value, centre, number_small(ctx, offset));
        if (mpz_cmp(value, vector_last(&axis->values)) > 0)
            vector_push(&axis->values, number_of(ctx, value));
    }
    mpz_clear(value);
}

static void fill_axis(context *ctx, plot_axis *axis, plot_numbers *features, long end, long most) {
    for (long value = 0; value <= (end ? end : 2L * MARGIN); value++)
        vector_push(&axis->values, number_small(ctx, value));
    if (end)
        return;
    for (size_t i = 0; i < features->count && (long)axis->values.count < most / 2; i++)
        add_around(ctx, axis, features->at[i], MARGIN);
    add_around(ctx, axis, vector_last(features), MARGIN);
}

/* A slanted border passes through each cluster of one axis somewhere on the other. */
static void follow_borders(window_finder *f, const plot_axis *axes, plot_numbers *features) {
    size_t known[] = {features[0].count, features[1].count};
    for (size_t k = 0; k < 2; k++)
        for (size_t i = 0; i < known[k] && i < MOST_CORNER_ATOMS; i++) {
            mpz_set(f->values[axes[k].parameter], features[k].at[i]);
            find_features(f, axes[1 - k].parameter, &features[1 - k]);
        }
}

static void choose_plane(window_finder *f, plot_axis *axes, plot_numbers *features, long *ends) {
    find_corners(f, axes, features);
    /* A steep border leaves the window within the first few values. */
    for (size_t k = 0; k < 2; k++)
        for (unsigned long early = 1; early <= 2; early++) {
            mpz_set_ui(f->values[axes[k].parameter], early);
            find_features(f, axes[1 - k].parameter, &features[1 - k]);
            mpz_set_ui(f->values[axes[k].parameter], 0);
        }
    for (size_t k = 0; k < 2; k++)
        ends[k] = unbroken_end(&features[k], MOST_ON_PLANE);
    if (ends[0] && ends[1]) {
        /* Near a square, so that slopes look as they are. */
        for (size_t k = 0; k < 2; k++)
            ends[k] = ends[k] < ends[1 - k] / 2 ? ends[1 - k] / 2 : ends[k];
        return;
    }
    follow_borders(f, axes, features);
    for (size_t k = 0; k < 2; k++)
        ends[k] = unbroken_end(&features[k], MOST_ON_PLANE / 2);
}

void choose_window(context *ctx, const conds *atoms, mpz_t *values, plot_axis *axes, size_t count) {
    window_finder f = {ctx, atoms, atoms->count < MOST_ATOMS ? atoms->count : MOST_ATOMS,
                       .values = values};
    mpz_init(f.result);
    plot_numbers features[2] = {{0}, {0}};
    long ends[2] = {0, 0};
    for (size_t k = 0; k < count; k++)
        mpz_set_ui(values[axes[k].parameter], 0);
    for (size_t k = 0; k < 2; k++)
        vector_push(&features[k], number_small(ctx, 0));
    for (size_t k = 0; k < count; k++)
        find_features(&f, axes[k].parameter, &features[k]);
    if (count == 2)
        choose_plane(&f, axes, features, ends);
    else
        ends[0] = unbroken_end(&features[0], MOST_ON_LINE);
    for (size_t k = 0; k < 2; k++) {
        if (k < count)
            fill_axis(ctx, &axes[k], &features[k], ends[k],
                      count == 2 ? MOST_ON_PLANE : MOST_ON_LINE);
        vector_free(&features[k]);
    }
    mpz_clear(f.result);
}
