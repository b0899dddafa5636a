/* Delays for a short run whose guards add clocks up, which difference constraints cannot say. The
 * unknowns of one polyhedron are each clock's first value, as a difference of two, and the delays.
 */
#include "arith/linear/polyset.h"
#include "timed/run/timed_run.h"

#include <string.h>

typedef struct linear_timer {
    timed_run *t;
    polyspace space;
    polyhedron all;
    polyhedron clocks, before; /* a row for the value of each clock, in units of 1 / scale */
    mpq_t value;
} linear_timer;

/* row += factor * the clock's value, for a whole factor. */
static void add_clock_value(linear_timer *w, int64_t *row, mpq_srcptr factor, uint32_t clock) {
    mpz_t sum;
    mpz_init(sum);
    for (uint32_t k = 0; k <= w->all.dimension; k++) {
        mpz_set_si(sum, (long)row[k]);
        mpz_addmul(sum, mpq_numref(factor),
                   number_small(w->space.work.ctx, (long)polyhedron_row(&w->before, clock)[k]));
        row[k] = polyspace_entry(&w->space, sum);
    }
    mpz_clear(sum);
}

/* Sets the row to the literal's left side less its right one, times a positive number. */
static void fill_row(linear_timer *w, int64_t *row, const clock_literal *l) {
    const bound *b = &w->t->net->bounds.at[l->sum.bound];
    mpq_t multiple;
    mpq_init(multiple);
    literal_value(w->value, w->t->net, l, w->t->values);
    mpz_mul_si(mpq_numref(w->value), mpq_numref(w->value), -(long)w->t->scale);
    mpq_canonicalize(w->value);
    mpz_set(mpq_numref(multiple), mpq_denref(w->value));
    for (size_t i = 0; i < b->other_count; i++)
        mpz_lcm(mpq_numref(multiple), mpq_numref(multiple), mpq_denref(b->others[i].factor));
    mpq_mul(w->value, w->value, multiple);
    row[0] = polyspace_entry(&w->space, mpq_numref(w->value));
    add_clock_value(w, row, multiple, b->is_update ? 0 : l->clock);
    for (size_t i = 0; i < b->other_count; i++) {
        mpq_mul(w->value, multiple, b->others[i].factor);
        add_clock_value(w, row, w->value, b->others[i].parameter);
    }
    mpq_neg(multiple, multiple);
    add_clock_value(w, row, multiple, b->other_count ? 0 : l->minus);
    mpq_clear(multiple);
}

static void negate_row(int64_t *row, uint32_t dimension) {
    for (uint32_t k = 0; k <= dimension; k++)
        row[k] = -row[k];
}

static void require_all(linear_timer *w, clock_literals list) {
    polyhedron_copy(&w->before, &w->clocks);
    for (const clock_literal *l = list.at; list.count--; l++) {
        int64_t *row = polyhedron_new_row(&w->all);
        fill_row(w, row, l);
        if (l->rel < REL_EQ)
            negate_row(row, w->all.dimension);
        row[w->all.dimension + 1] = -(l->rel == REL_LT || l->rel == REL_GT);
        polyhedron_settle(&w->space, &w->all);
    }
}

static void take_step(linear_timer *w, const network_step *s) {
    require_all(w, s->guard);
    for (size_t i = 0; i < s->reset_count; i++)
        memset(polyhedron_row(&w->clocks, s->resets[i]), 0,
               (w->all.dimension + 1) * sizeof(int64_t));
    for (size_t i = 0; i < s->updates.count; i++) {
        int64_t *row = polyhedron_row(&w->clocks, s->updates.at[i].clock);
        fill_row(w, row, &s->updates.at[i]);
        negate_row(row, w->all.dimension);
    }
    require_all(w, s->invariant);
}

static bool follow(linear_timer *w, const indices *ordinals) {
    const network *net = w->t->net;
    uint32_t clocks = (uint32_t)net->clocks.count;
    stepper steps = {.net = net};
    const int32_t *slots = NULL;
    VECTOR(clock_literal) invariant = {0};
    for (uint32_t i = 0; i < ordinals->count && stepper_list(&steps, slots); i++) {
        const network_step *s = &steps.steps.at[ordinals->at[i]];
        for (uint32_t c = 1; c < clocks && !steps.urgent; c++)
            polyhedron_row(&w->clocks, c)[1 + 2 * clocks + i] = 1;
        require_all(w, (clock_literals){invariant.at, invariant.count});
        take_step(w, s);
        invariant.count = 0;
        vector_concat(&invariant, &s->invariant);
        slots = s->next;
    }
    vector_free(&invariant);
    stepper_free(&steps);
    return polyspace_sound(&w->space);
}

static mpq_srcptr in_model_units(linear_timer *w) {
    mpz_mul_si(mpq_denref(w->value), mpq_denref(w->value), (long)w->t->scale);
    mpq_canonicalize(w->value);
    return network_number(w->t->net, w->value);
}

static void write_beats(linear_timer *w, const indices *ordinals, mpq_t *values) {
    timed_run *t = w->t;
    size_t clocks = t->net->clocks.count;
    for (size_t c = 0; c < clocks; c++) {
        mpq_sub(w->value, values[2 * c], values[2 * c + 1]);
        t->first_clocks[c] = in_model_units(w);
    }
    for (size_t i = 0; i < ordinals->count; i++) {
        mpq_set(w->value, values[2 * clocks + i]);
        beat made = {
            .ordinal = ordinals->at[i], .delay = in_model_units(w), .drift = t->first_clocks[0]};
        vector_push(&t->beats, made);
    }
    vector_push(&t->stretches, (timed_stretch){0, 1, NULL});
    vector_push(&t->stretches, (timed_stretch){1, ordinals->count - 1, NULL});
}

bool find_linear_delays(timed_run *t, const indices *ordinals) {
    uint32_t clocks = (uint32_t)t->net->clocks.count,
             count = 2 * clocks + (uint32_t)ordinals->count;
    if (count > LIMIT_LINEAR_DELAYS)
        return false;
    linear_timer w = {.t = t,
                      .space = polyspace_over(t->net->ctx, 0, NONE),
                      .all.dimension = count,
                      .clocks.dimension = count};
    mpq_t *values = rationals_new(count);
    mpq_init(w.value);
    for (uint32_t c = 0; c < clocks; c++) {
        int64_t *row = polyhedron_new_row(&w.clocks);
        row[1 + 2 * c] = c > 0;
        row[2 + 2 * c] = -(c > 0);
    }
    const char *why = "no delays fit its steps";
    bool found = follow(&w, ordinals) && polyhedron_choose(&w.space, &w.all, values);
    if (found)
        write_beats(&w, ordinals, values);
    found = found && timed_run_replay(t, &why);
    if (!found && polyspace_sound(&w.space))
        internal_error(t->net->ctx, "the run is not a timed run: %s", why);
    rationals_free(values, count);
    mpq_clear(w.value);
    polyhedron_free(&w.all);
    polyhedron_free(&w.clocks);
    polyhedron_free(&w.before);
    polyspace_free(&w.space);
    return found;
}
