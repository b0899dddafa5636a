#include "sat/distances.h"

/* A lower bound on a difference. */
typedef struct least_distance {
    enum { DISTANCE_FREE, DISTANCE_AT_LEAST, DISTANCE_ABOVE } kind;
    mpq_t value; /* initialised unless free */
} least_distance;

/* Entry (a, b) bounds b - a. The last point is the number 0. */
typedef struct distance_matrix {
    uint32_t points;
    least_distance *at;
} distance_matrix;

struct distances {
    order_graph g;
    distance_matrix *of; /* by node */
};

static distance_matrix matrix_new(uint32_t points) {
    return (distance_matrix){points, mem_zero((size_t)points * points, sizeof(least_distance))};
}

static void matrix_free(distance_matrix m) {
    for (size_t i = 0; i < (size_t)m.points * m.points; i++)
        if (m.at[i].kind != DISTANCE_FREE)
            mpq_clear(m.at[i].value);
    free(m.at);
}

static least_distance *entry_of(distance_matrix m, uint32_t a, uint32_t b) {
    return &m.at[(size_t)a * m.points + b];
}

static bool tighten(least_distance *d, mpq_srcptr value, bool strict) {
    int sign = d->kind == DISTANCE_FREE ? 1 : mpq_cmp(value, d->value);
    if (sign < 0 || (sign == 0 && (!strict || d->kind == DISTANCE_ABOVE)))
        return false;
    if (d->kind == DISTANCE_FREE)
        mpq_init(d->value);
    mpq_set(d->value, value);
    d->kind = strict ? DISTANCE_ABOVE : DISTANCE_AT_LEAST;
    return true;
}

/* Copies the bounds among a node's values between its own matrix and a step's. */
static bool transfer(distance_matrix node, distance_matrix step, uint32_t offset, bool to_node) {
    bool changed = false;
    for (uint32_t a = 0, zero = node.points - 1; a <= zero; a++) {
        for (uint32_t b = 0; b <= zero; b++) {
            least_distance *own = entry_of(node, a, b);
            least_distance *other = entry_of(step, a == zero ? 2 * zero : a + offset,
                                             b == zero ? 2 * zero : b + offset);
            const least_distance *from = to_node ? other : own;
            if (from->kind != DISTANCE_FREE && a != b)
                changed |=
                    tighten(to_node ? own : other, from->value, from->kind == DISTANCE_ABOVE);
        }
    }
    return changed;
}

/* Floyd and Warshall's closure. False if the bounds contradict each other. */
static bool matrix_close(distance_matrix m) {
    mpq_t sum;
    mpq_init(sum);
    bool consistent = true;
    for (uint32_t via = 0; via < m.points; via++) {
        for (uint32_t a = 0; consistent && a < m.points; a++) {
            const least_distance *first = entry_of(m, a, via);
            for (uint32_t b = 0; first->kind != DISTANCE_FREE && b < m.points; b++) {
                const least_distance *second = entry_of(m, via, b);
                if (second->kind == DISTANCE_FREE)
                    continue;
                mpq_add(sum, first->value, second->value);
                bool strict = first->kind == DISTANCE_ABOVE || second->kind == DISTANCE_ABOVE;
                if (a != b)
                    tighten(entry_of(m, a, b), sum, strict);
                else if (mpq_sgn(sum) + strict > 0)
                    consistent = false;
            }
        }
    }
    mpq_clear(sum);
    return consistent;
}

/* The bounds of an arc's order and of all that follows it, not yet closed. */
static distance_matrix step_matrix(const distances *d, size_t index) {
    const order *o = d->g.orders[index];
    uint32_t zero = 2 * d->g.variables;
    distance_matrix m = matrix_new(zero + 1);
    mpq_t gap;
    mpq_init(gap);
    for (uint32_t a = 0; a < o->points; a++) {
        for (uint32_t b = 0; b < (a < zero ? o->points : zero); b++) {
            if (a == b || !order_has(o, a, b, false))
                continue;
            bool strict = order_has(o, a, b, true);
            mpq_set_ui(gap, strict && d->g.integer, 1);
            if (a >= zero)
                mpq_add(gap, gap, d->g.constants[a - zero]);
            if (b >= zero)
                mpq_sub(gap, gap, d->g.constants[b - zero]);
            tighten(entry_of(m, a < zero ? a : zero, b < zero ? b : zero), gap,
                    strict && !d->g.integer);
        }
    }
    mpq_clear(gap);
    transfer(d->of[d->g.arcs[index].to], m, d->g.variables, false);
    return m;
}

static uint32_t pair_vertex(map *vertices, uint32_t at, uint32_t pair) {
    return map_intern(vertices, pair_key(at, pair), vertices->count);
}

/* Condition (★) fails: along some cycle a pair of values never moves apart, and closes in. */
static bool has_squeeze(context *ctx, const order_graph *g) {
    map vertices = {0};
    arcs all = {0}, closing = {0};
    indices now = {0}, next = {0};
    for (size_t i = 0; i < g->count && !stopped(ctx); i++) {
        const order *o = g->orders[i];
        uint32_t values = o->points - o->variables;
        order_close_pairs(o, false, &now);
        order_close_pairs(o, true, &next);
        for (size_t k = 0; k < now.count * next.count; k++) {
            uint32_t from = now.at[k / next.count], to = next.at[k % next.count];
            uint32_t low = order_point(o, from / values, false);
            uint32_t high = order_point(o, from % values, false);
            uint32_t new_low = order_point(o, to / values, true);
            uint32_t new_high = order_point(o, to % values, true);
            if (!order_has(o, low, new_low, false) || !order_has(o, new_high, high, false))
                continue;
            arc step = {.from = pair_vertex(&vertices, g->arcs[i].from, from)};
            step.to = pair_vertex(&vertices, g->arcs[i].to, to);
            vector_push(&all, step);
            if (order_has(o, low, new_low, true) || order_has(o, new_high, high, true))
                vector_push(&closing, step);
        }
    }
    graph pairs = graph_build((uint32_t)vertices.count, all.at, all.count, false);
    uint32_t *component = mem_alloc(vertices.count, sizeof *component);
    graph_components(&pairs, component);
    bool found = false;
    for (size_t i = 0; i < closing.count; i++)
        found |= component[closing.at[i].from] == component[closing.at[i].to];
    free(component);
    graph_free(&pairs);
    map_free(&vertices);
    vector_free(&all);
    vector_free(&closing);
    vector_free(&now);
    vector_free(&next);
    return found;
}

/* Each round raises the distances before the nodes that changed. A bound that needs more rounds
 * than there are bounds depends on itself, and would grow for ever. */
static order_fit propagate(context *ctx, distances *d) {
    const order_graph *g = &d->g;
    graph back = graph_build(g->nodes, g->arcs, g->count, true);
    bool *changed = mem_alloc(g->nodes, sizeof *changed), any = true, consistent = true;
    for (uint32_t v = 0; v < g->nodes; v++)
        changed[v] = true;
    uint64_t rounds = (uint64_t)g->nodes * (2 * g->variables + 1) * (2 * g->variables + 1) + 1;
    for (; any && consistent && rounds && !stopped(ctx); rounds--) {
        any = false;
        for (uint32_t v = g->nodes; consistent && v-- > 0;) {
            if (!changed[v] || stopped(ctx))
                continue;
            changed[v] = false;
            GRAPH_EACH (e, &back, v) {
                distance_matrix m = step_matrix(d, back.origin[e]);
                consistent &= matrix_close(m);
                if (transfer(d->of[back.to[e]], m, 0, true))
                    any = changed[back.to[e]] = true;
                matrix_free(m);
            }
        }
    }
    free(changed);
    graph_free(&back);
    if (!consistent || !matrix_close(d->of[0]))
        return FIT_CRAMPED;
    return any || stopped(ctx) ? FIT_ENDLESS : FIT_VALUES;
}

distances *distances_new(context *ctx, const order_graph *g, order_fit *fit) {
    distances *d = mem_alloc(1, sizeof *d);
    *d = (distances){*g, mem_alloc(g->nodes, sizeof *d->of)};
    for (uint32_t v = 0; v < g->nodes; v++)
        d->of[v] = matrix_new(g->variables + 1);
    *fit = g->integer && has_squeeze(ctx, g) ? FIT_ENDLESS : propagate(ctx, d);
    if (*fit == FIT_VALUES)
        return d;
    distances_free(d);
    return NULL;
}

void distances_free(distances *d) {
    if (!d)
        return;
    for (uint32_t v = 0; v < d->g.nodes; v++)
        matrix_free(d->of[v]);
    free(d->of);
    free(d);
}

static bool exceeds(const least_distance *bound, mpq_srcptr value) {
    int sign = bound->kind == DISTANCE_FREE ? 1 : mpq_cmp(value, bound->value);
    return sign > 0 || (sign == 0 && bound->kind == DISTANCE_AT_LEAST);
}

/* `sides` bound the value and its negation from below. Picks the whole number nearest to 0 between
 * them, or else the middle. */
static void pick(const least_distance *sides, mpq_ptr value) {
    mpq_set_ui(value, 0, 1);
    int side = exceeds(&sides[0], value);
    if (side && exceeds(&sides[1], value))
        return;
    mpz_cdiv_q(mpq_numref(value), mpq_numref(sides[side].value), mpq_denref(sides[side].value));
    if (!exceeds(&sides[side], value))
        mpz_add_ui(mpq_numref(value), mpq_numref(value), 1);
    mpq_neg(value, value);
    if (!exceeds(&sides[!side], value)) {
        mpq_sub(value, sides[0].value, sides[1].value);
        mpq_div_2exp(value, value, 1);
    } else if (!side) {
        mpq_neg(value, value);
    }
}

/* In a closed matrix, any choice within the bounds to the points before can be completed. The
 * first `known` points have the values `before`. */
static void assign(distance_matrix m, mpq_t *before, uint32_t known, mpq_t *values) {
    mpq_t sum;
    mpq_init(sum);
    for (uint32_t b = known, zero = m.points - 1; b < zero; b++) {
        distance_matrix sides = matrix_new(2);
        for (uint32_t i = 0; i < 2 * (b + 1); i++) {
            uint32_t a = i / 2 < b ? i / 2 : zero, upper = i % 2;
            const least_distance *bound = upper ? entry_of(m, b, a) : entry_of(m, a, b);
            if (bound->kind == DISTANCE_FREE)
                continue;
            mpq_set(sum, bound->value);
            if (a != zero)
                (upper ? mpq_sub : mpq_add)(sum, sum, a < known ? before[a] : values[a - known]);
            tighten(&sides.at[upper], sum, bound->kind == DISTANCE_ABOVE);
        }
        pick(sides.at, values[b - known]);
        matrix_free(sides);
    }
    mpq_clear(sum);
}

void distances_first(const distances *d, mpq_t *values) { assign(d->of[0], NULL, 0, values); }

void distances_next(const distances *d, size_t arc_index, mpq_t *now, mpq_t *next) {
    distance_matrix m = step_matrix(d, arc_index);
    (void)matrix_close(m);
    assign(m, now, d->g.variables, next);
    matrix_free(m);
}
