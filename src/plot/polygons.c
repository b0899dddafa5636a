#include "plot/polygons.h"

#include "io/chart.h"

#include <math.h>

#define LEFT 90.0
#define RIGHT 590.0
#define TOP 70.0
#define TOLERANCE 1e-9

typedef VECTOR(svg_point) polygon;

/* Polygons are clipped in the unit square. */
typedef struct polygon_plot {
    chart chart;
    uint32_t axes[2]; /* the second is NONE if there is just one */
    double tops[2];
} polygon_plot;

static double factor_of(const polygon_plot *p, const int64_t *row, int axis) {
    return p->axes[axis] == NONE ? 0 : (double)row[p->axes[axis] + 1] * p->tops[axis];
}

/* Roughly, the distance to the row's line; positive on its side. */
static double distance(const polygon_plot *p, const int64_t *row, svg_point at) {
    double a = factor_of(p, row, 0), b = factor_of(p, row, 1);
    return ((double)row[0] + a * at.x + b * at.y) / (fabs(a) + fabs(b));
}

/* Sutherland and Hodgman's method. */
static void clip(const polygon_plot *p, polygon *shape, const int64_t *row) {
    polygon kept = {0};
    for (size_t i = 0; i < shape->count; i++) {
        svg_point from = shape->at[i], to = shape->at[(i + 1) % shape->count];
        double a = distance(p, row, from), b = distance(p, row, to);
        if (a >= -TOLERANCE)
            vector_push(&kept, from);
        if ((a > TOLERANCE && b < -TOLERANCE) || (a < -TOLERANCE && b > TOLERANCE))
            vector_push(&kept, (svg_point){from.x + (to.x - from.x) * a / (a - b),
                                           from.y + (to.y - from.y) * a / (a - b)});
    }
    vector_free(shape);
    *shape = kept;
}

static bool is_left_out(const polygon_plot *p, const polyhedron *member, svg_point at) {
    for (uint32_t i = 0; i < member->count; i++) {
        const int64_t *row = polyhedron_row(member, i);
        if (row[member->dimension + 1] && distance(p, row, at) < TOLERANCE)
            return true;
    }
    return false;
}

static svg_point on_page(const polygon_plot *p, svg_point at) {
    const chart *c = &p->chart;
    return (svg_point){c->left + (c->right - c->left) * at.x,
                       c->bottom - (c->bottom - c->top) * at.y};
}

/* An edge that does not belong to the set is dashed, and one that only ends the picture is bare. */
static void draw_member(polygon_plot *p, const polyhedron *member, const char *colour) {
    polygon shape = {0}, page = {0};
    for (int corner = 0; corner < 4; corner++)
        vector_push(&shape, (svg_point){corner == 1 || corner == 2, corner >= 2});
    for (uint32_t i = 0; i < member->count; i++)
        clip(p, &shape, polyhedron_row(member, i));
    double length = 0;
    for (size_t i = 0; i < shape.count; i++) {
        svg_point from = shape.at[i], to = shape.at[(i + 1) % shape.count];
        svg_point middle = {(from.x + to.x) / 2, (from.y + to.y) / 2};
        vector_push(&page, on_page(p, from));
        length += fabs(to.x - from.x) + fabs(to.y - from.y);
        if (middle.x < 1 - TOLERANCE && middle.y < 1 - TOLERANCE)
            svg_line(&p->chart.drawing, on_page(p, from), on_page(p, to),
                     (svg_pen){colour, 2, is_left_out(p, member, middle)});
    }
    if (page.count > 2)
        svg_polygon(&p->chart.drawing, page.at, page.count, colour, 0.3);
    if (page.count && length < 0.01)
        svg_dot(&p->chart.drawing, page.at[0], 3, colour);
    vector_free(&shape);
    vector_free(&page);
}

/* Takes in the least and the greatest value of the axis in each member, and each row's intercept.
 */
static void measure(polygon_plot *p, polyspace *s, const polyset *set, int axis) {
    mpq_t end;
    mpq_init(end);
    VECTOR_EACH (const polyset_member, m, set) {
        uint32_t count = m->shape.dimension, v = p->axes[axis];
        int64_t *unit = mem_zero(count, sizeof *unit);
        for (unit[v] = -1; unit[v] <= 1 && polyhedron_load(s, &m->shape); unit[v] += 2)
            if (polyspace_infimum(s, unit, count, end, &(bool){false}))
                p->tops[axis] = fmax(p->tops[axis], fabs(mpq_get_d(end)));
        free(unit);
        for (uint32_t i = 0; i < m->shape.count; i++) {
            const int64_t *row = polyhedron_row(&m->shape, i);
            if (row[v + 1])
                p->tops[axis] = fmax(p->tops[axis], fabs((double)row[0] / (double)row[v + 1]));
        }
    }
    mpq_clear(end);
}

/* Rounds the top of the axis up, and draws ticks at multiples of 1, 2 or 5 times a power of ten. */
static void draw_ticks(polygon_plot *p, int axis) {
    double top = p->tops[axis] > 0 ? 1.25 * p->tops[axis] : 10;
    int power = (int)floor(log10(top / 8));
    double ratio = top / 8 / pow(10, power);
    long digit = ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10;
    long ticks = lround(ceil(top / ((double)digit * pow(10, power))));
    p->tops[axis] = (double)(ticks * digit) * pow(10, power);
    mpq_t value;
    mpq_init(value);
    for (long i = ticks; i >= 0; i--) {
        mpq_set_ui(value, 1, 1);
        mpz_ui_pow_ui(power < 0 ? mpq_denref(value) : mpq_numref(value), 10, (unsigned)abs(power));
        mpz_mul_si(mpq_numref(value), mpq_numref(value), i * digit);
        mpq_canonicalize(value);
        const char *label = chart_rational(&p->chart, "", value);
        svg_point at =
            on_page(p, (svg_point){(double)i / (double)ticks, (double)i / (double)ticks});
        if (axis)
            chart_y_tick(&p->chart, at.y, label, true);
        else
            chart_x_tick(&p->chart, at.x, label);
    }
    mpq_clear(value);
}

static void find_named(const polyset *set, indices *named) {
    VECTOR_EACH (const polyset_member, m, set)
        for (uint32_t i = 0; i < m->shape.count; i++)
            for (uint32_t v = 0; v < m->shape.dimension; v++)
                if (polyhedron_row(&m->shape, i)[v + 1])
                    vector_push(named, v);
    indices_sort(named);
}

static bool choose_axes(context *ctx, polygon_plot *p, size_t count, const polyset *const *sets) {
    indices named = {0};
    find_named(sets[0], &named);
    find_named(sets[1], &named);
    for (uint32_t v = 0; v < count && (count == 2 || !named.count); v++)
        vector_push(&named, v);
    indices_sort(&named);
    p->axes[0] = named.at[0];
    p->axes[1] = named.count > 1 ? named.at[1] : NONE;
    size_t found = named.count;
    vector_free(&named);
    return found <= 2 || give_up(ctx,
                                 "a plot shows one or two parameters, but the set depends on %zu; "
                                 "fix all but two with --set",
                                 found);
}

bool plot_polygons(context *ctx, text *out, const char *const *names, size_t count,
                   const polyset *inside, const polyset *outside, const char *title) {
    const polyset none = {0}, *sets[] = {inside, outside ? outside : &none};
    const char *const colours[] = {SVG_BLUE, SVG_ORANGE};
    polygon_plot p = {0};
    if (!choose_axes(ctx, &p, count, sets))
        return false;
    int axes = p.axes[1] == NONE ? 1 : 2;
    p.chart = (chart){.out = out,
                      .left = LEFT,
                      .right = RIGHT,
                      .top = TOP,
                      .bottom = TOP + (axes > 1 ? 400 : 50)};
    polyspace s = polyspace_over(ctx, 0, NONE);
    for (int axis = 0; axis < axes; axis++) {
        measure(&p, &s, sets[0], axis);
        measure(&p, &s, sets[1], axis);
        draw_ticks(&p, axis);
    }
    polyspace_free(&s);
    chart_axes(&p.chart, axes > 1 ? names[p.axes[1]] : "");
    for (int k = 0; k < 2; k++)
        for (size_t i = 0; i < sets[k]->count; i++)
            draw_member(&p, &sets[k]->at[i].shape, colours[k]);
    chart_caption(&p.chart, names[p.axes[0]]);
    chart_legend(&p.chart, colours[0], "in the set, but for dashed edges");
    if (outside)
        chart_legend(&p.chart, colours[1], "not in it; the rest is undecided or not allowed");
    chart_end(&p.chart, title);
    return !stopped(ctx);
}
