#include "engine/wide/acceleration/regions.h"

#include "base/tuning.h"

void regions_begin(regions *all, uint64_t units) {
    all->fuse = points_begin(all->ctx, units / TUNE_ISL_WORK_PER_OPERATION + 1,
                             TUNE_ISL_LEAST_SECONDS + (double)units * TUNE_ISL_SECONDS_PER_UNIT);
}

void regions_end(regions *all) {
    points_end(all->ctx, all->fuse);
    all->fuse = NULL;
}

/* The natural points of `c`, over the parameters, the counter and `extra` further variables. */
static points *naturals(const regions *all, const cond *c, size_t extra) {
    size_t count = all->parameters + 1 + extra;
    variable *variables = mem_alloc(count, sizeof *variables);
    for (size_t i = 0; i < count; i++)
        variables[i] = i == all->parameters ? COUNTER : (variable)(i - (i > all->parameters));
    points *set = points_natural(all->ctx, variables, count, c);
    free(variables);
    return set;
}

points *region_of(const regions *all, const cond *c) { return naturals(all, c, 0); }

points *region_valuations(const regions *all, points *r, size_t visible) {
    return points_project(r, visible, all->parameters + 1 - visible);
}

points *region_widen(const regions *all, points *r, size_t visible) {
    r = points_insert(region_valuations(all, r, visible), visible, all->parameters + 1 - visible);
    return points_meet(r, region_of(all, cond_truth(all->ctx, true)));
}

const term *move_after(const regions *all) {
    return term_variable(all->ctx, (variable)all->parameters);
}

const term *move_helper(const regions *all) {
    return term_variable(all->ctx, (variable)all->parameters + 1);
}

static points *without_helper(const regions *all, points *set) {
    return points_project(set, all->parameters + 2, 1);
}

points *move_of(const regions *all, const cond *link) {
    return without_helper(all, naturals(all, link, 2));
}

/* The one round at which `test` must be checked, if there is one: the first if adding `effect`
 * keeps it true, the last if it keeps it false. */
static const cond *deciding_round(const regions *all, const cond *test, mpz_srcptr effect) {
    context *ctx = all->ctx;
    const term *step = term_number(ctx, effect);
    const term *next = term_add(ctx, term_variable(ctx, COUNTER), step);
    if (cond_at_counter(ctx, test, next) == test)
        return test;
    if (test->kind != COND_GE && test->kind != COND_EQ)
        return NULL;
    const term *moved = term_substitute(ctx, test->term, &(substitution){.counter = next});
    const term *change = term_subtract(ctx, moved, test->term);
    if (!term_is_constant(change))
        return NULL;
    const cond *last = cond_at_counter(ctx, test, term_subtract(ctx, move_after(all), step));
    if (test->kind == COND_EQ)
        return cond_and(ctx, test, last);
    return mpz_sgn(change->constant) >= 0 ? test : last;
}

/* The points (parameters, before, rounds) at which one of the rounds fails `test`. */
static points *interrupted(const regions *all, const cond *test, mpz_srcptr effect) {
    context *ctx = all->ctx;
    const term *rounds = move_after(all), *round = move_helper(all);
    const term *value = term_add(ctx, term_variable(ctx, COUNTER), term_scale(ctx, round, effect));
    const cond *fails = cond_and(ctx, cond_compare(ctx, round, REL_LT, rounds),
                                 cond_not(ctx, cond_at_counter(ctx, test, value)));
    return without_helper(all, naturals(all, fails, 2));
}

points *move_repeat(const regions *all, const cond *guard, mpz_srcptr effect) {
    context *ctx = all->ctx;
    const term *before = term_variable(ctx, COUNTER), *after = move_after(all);
    const term *gain = term_scale(ctx, move_helper(all), effect);
    const cond *ends = cond_compare(ctx, after, REL_EQ, term_add(ctx, before, gain));
    points *clear = naturals(all, cond_truth(ctx, true), 1);
    bool conjunction = guard->kind == COND_AND;
    for (uint32_t i = 0; clear && i < (conjunction ? guard->count : 1); i++) {
        const cond *test = conjunction ? guard->operands[i] : guard;
        const cond *once = deciding_round(all, test, effect);
        if (once)
            ends = cond_and(ctx, ends, once);
        else
            clear = points_minus(clear, interrupted(all, test, effect));
    }
    clear = points_insert(clear, all->parameters + 1, 1);
    points *set = without_helper(all, points_meet(clear, naturals(all, ends, 2)));
    points *stay = naturals(all, cond_compare(ctx, after, REL_EQ, before), 1);
    if (points_within(stay, set) != ANSWER_YES)
        set = points_join(set, points_copy(stay));
    points_free(stay);
    return set;
}

points *region_image(const regions *all, const points *r, const points *m, bool backward) {
    size_t before = all->parameters, after = before + 1;
    points *set = points_insert(points_copy(r), backward ? before : after, 1);
    set = points_project(points_meet(set, points_copy(m)), backward ? after : before, 1);
    return points_pieces(set, NULL);
}
