/* Values for a lasso of orders. */

#include "base/numbers.h"
#include "sat/words/ordered/space.h"
#include "timed/run/difference_solver.h"

/* The places of each row in turn, then the number 0. */
static uint32_t node_of(const word_lasso *l, uint32_t places, size_t index, uint32_t point) {
    if (point >= 2 * places)
        return (uint32_t)l->rows.count * places;
    return (uint32_t)lasso_row_at(l, index + point / places) * places + point % places;
}

/* Most lassos have whole values that repeat with the loop, and those are quick to find. */
static bool find_repeating(word_lasso *l, uint32_t index) {
    const value_group *g = &l->spec->space->groups[index];
    uint32_t zero = (uint32_t)l->rows.count * g->places, first = 2 * g->places;
    difference_system system = {.count = zero + 1};
    mpz_t gap;
    mpz_init(gap);
    for (size_t i = 0; i < l->rows.count; i++) {
        id_set needs = spec_members(l->spec, l->rows.at[i].needs);
        for (size_t k = 0; k < needs.count; k++) {
            const spec_atom *a = table_key(&l->spec->atoms, needs.at[k]);
            if (a->index != index)
                continue;
            mpz_set_ui(gap, a->dual);
            if (a->clock >= first)
                mpz_add(gap, gap, mpq_numref(g->constants[a->clock - first]));
            if (a->other >= first)
                mpz_sub(gap, gap, mpq_numref(g->constants[a->other - first]));
            differences_require(&system, node_of(l, g->places, i, a->clock),
                                node_of(l, g->places, i, a->other), gap);
        }
    }
    bool found = differences_solve(&system, l->spec->ctx);
    for (size_t i = 0; found && i < l->valued; i++)
        for (uint32_t k = 0; k < g->places; k++)
            if (!g->meanings[k].primes)
                mpz_sub(mpq_numref(lasso_value(l, i, g->meanings[k].variable)),
                        system.times[node_of(l, g->places, i, k)], system.times[zero]);
    mpz_clear(gap);
    differences_free(&system);
    return found;
}

static bool has_whole_constants(const value_group *g) {
    for (uint32_t i = 0; i < g->constant_count; i++)
        if (!rational_is_whole(g->constants[i]))
            return false;
    return true;
}

static bool loop_is_integral(const word_lasso *l, order *const *orders) {
    order *all = order_copy(orders[l->loop]);
    for (size_t i = l->loop + 1; all && i < l->rows.count; i++) {
        order *longer = order_compose(all, orders[i]);
        free(all);
        all = longer;
    }
    bool integral = all && order_loop_is_integral(all);
    free(all);
    return integral;
}

static void read_values(word_lasso *l, const value_group *g, const distances *d) {
    mpq_t *both = rationals_new((size_t)2 * g->places);
    distances_first(d, both);
    for (size_t i = 0; i < l->valued && !stopped(l->spec->ctx); i++) {
        mpq_t *now = both + i % 2 * g->places;
        for (uint32_t k = 0; k < g->places; k++)
            if (!g->meanings[k].primes)
                mpq_set(lasso_value(l, i, g->meanings[k].variable), now[k]);
        distances_next(d, lasso_row_at(l, i), now, both + (i + 1) % 2 * g->places);
    }
    rationals_free(both, (size_t)2 * g->places);
}

static order_fit find_moving(word_lasso *l, uint32_t index) {
    const value_group *g = &l->spec->space->groups[index];
    size_t count = l->rows.count;
    order **orders = (order **)mem_alloc(count, sizeof *orders);
    arc *steps = mem_alloc(count, sizeof *steps);
    for (size_t i = 0; i < count; i++) {
        orders[i] = order_of_needs(l->spec, l->rows.at[i].needs, index);
        steps[i] = (arc){(uint32_t)i, (uint32_t)lasso_row_at(l, i + 1)};
    }
    order_fit fit = FIT_ENDLESS;
    order_graph shape = {(uint32_t)count,
                         g->places,
                         g->constants,
                         g->integer,
                         steps,
                         (const order *const *)orders,
                         count};
    distances *d = !g->integer || loop_is_integral(l, orders)
                       ? distances_new(l->spec->ctx, &shape, &fit)
                       : NULL;
    if (d)
        read_values(l, g, d);
    distances_free(d);
    for (size_t i = 0; i < count; i++)
        free(orders[i]);
    free((void *)orders);
    free(steps);
    return fit;
}

order_fit lasso_find_values(word_lasso *lasso) {
    const value_space *space = lasso->spec->space;
    lasso->variables = space->variables;
    lasso->valued = 2 * lasso->rows.count - lasso->loop + 1;
    lasso->value_count = lasso->valued * space->variables;
    lasso->values = rationals_new(lasso->value_count);
    order_fit worst = FIT_VALUES;
    for (uint32_t i = 0; i < space->count && worst != FIT_ENDLESS; i++) {
        if (has_whole_constants(&space->groups[i]) && find_repeating(lasso, i))
            continue;
        lasso->drifts = true;
        order_fit fit = find_moving(lasso, i);
        worst = fit == FIT_VALUES ? worst : fit;
    }
    return stopped(lasso->spec->ctx) ? FIT_ENDLESS : worst;
}

/* Of a point of the only variable's order at a row, if each round is `offset` higher. */
static void shifted_value(const word_lasso *l, size_t index, uint32_t point, mpz_srcptr offset,
                          mpq_ptr value) {
    const value_group *g = l->spec->space->groups;
    if (point >= 2 * g->places) {
        mpq_set(value, g->constants[point - 2 * g->places]);
        return;
    }
    size_t position = index + point % g->places + point / g->places;
    mpq_set(value, lasso_value(l, lasso_row_at(l, position), 0));
    if (position >= l->loop)
        mpz_addmul_ui(mpq_numref(value), offset, (position - l->loop) / (l->rows.count - l->loop));
}

static bool row_takes_offset(const word_lasso *l, size_t index, mpz_srcptr offset) {
    uint32_t constants = 2 * l->spec->space->groups->places;
    id_set needs = spec_members(l->spec, l->rows.at[index].needs);
    mpq_t low, high;
    mpq_inits(low, high, NULL);
    bool fits = true;
    for (size_t k = 0; fits && k < needs.count; k++) {
        const spec_atom *a = table_key(&l->spec->atoms, needs.at[k]);
        shifted_value(l, index, a->clock, offset, low);
        shifted_value(l, index, a->other, offset, high);
        int closing = mpz_sgn(offset) * ((a->other >= constants) - (a->clock >= constants));
        fits = mpq_cmp(low, high) < !a->dual && (index < l->loop || closing <= 0);
    }
    mpq_clears(low, high, NULL);
    return fits;
}

bool lasso_has_offset(const word_lasso *l, mpz_ptr offset) {
    bool fits = l->variables == 1;
    for (size_t i = 0; fits && i < l->rows.count + l->drifts; i++)
        fits = rational_is_whole(lasso_value(l, i, 0));
    mpz_set_ui(offset, 0);
    if (fits && l->drifts)
        mpz_sub(offset, mpq_numref(lasso_value(l, l->rows.count, 0)),
                mpq_numref(lasso_value(l, l->loop, 0)));
    for (size_t i = 0; fits && l->drifts && i < l->rows.count; i++)
        fits = row_takes_offset(l, i, offset);
    return fits;
}

void lasso_free(word_lasso *lasso) {
    rationals_free(lasso->values, lasso->value_count);
    vector_free(&lasso->rows);
    *lasso = (word_lasso){0};
}
