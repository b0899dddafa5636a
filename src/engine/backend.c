#include "engine/backend.h"

#include "arith/simplify/tidy.h"
#include "base/tuning.h"
#include "engine/wide/wide.h"
#include "model/series.h"

bool backend_init(backend *o, const automaton *a, goal g, size_t visible, bool symbolic) {
    *o = (backend){.model = a, .goal = g, .visible = visible};
    o->known.good = o->known.bad = cond_truth(a->ctx, false);
    o->guess = numbers_new(a->parameters.count);
    if (symbolic)
        return true;
    stat_word(a->ctx, "method", "gap summaries");
    o->learner = learner_new(a, g, LEARNER_DEFAULTS);
    return o->learner != NULL;
}

void backend_free(backend *o) {
    if (o->guesser)
        guesser_free(o->guesser);
    if (o->cells.count)
        stat_add(o->model->ctx, "cells", o->cells.count);
    learner_free(o->learner);
    numbers_free(o->guess, o->model->parameters.count);
    vector_free(&o->cells);
}

static answer search(backend *o, const cond *within) {
    o->guesser = o->guesser ? o->guesser : learner_guesser(o->learner);
    return learner_search(o->learner, o->guesser, within->kind == COND_TRUE ? NULL : within,
                          o->guess);
}

answer backend_find_run(backend *o, const cond *within, run **found) {
    if (!o->learner)
        return wide_find(o->model, o->goal, within, found);
    answer exists = search(o, within);
    if (exists != ANSWER_YES)
        return exists;
    *found = learner_run(o->learner);
    return *found ? ANSWER_YES : ANSWER_UNKNOWN;
}

static const cond *visible_part(const backend *o, const cond *set) {
    return set && (size_t)set->top > o->visible ? valuations_project(o->model->ctx, set, o->visible)
                                                : set;
}

/* False for NULL. */
static bool add_cell(backend *o, guesser *g, const cond *cell) {
    context *ctx = o->model->ctx;
    cell = visible_part(o, cell);
    if (!cell)
        return false;
    for (size_t i = 0; o->cells.count <= TUNE_FIRST_CELLS && i < o->cells.count; i++)
        if (cond_plainly_implies(ctx, o->cells.at[i], cell))
            o->cells.at[i] = cond_truth(ctx, false);
    vector_push(&o->cells, cell);
    guesser_add(g, cond_not(ctx, cell));
    return true;
}

/* After a successful search: records its cells, and keeps `g` out of them. The cell of a run keeps
 * a list as the user wrote it, and needs no core; but only those of cores are finitely many. */
static bool block_cell(backend *o, guesser *g) {
    bool alone = learner_has_lists(o->learner) && ++o->successes % TUNE_SUCCESSES_PER_CORE != 0;
    if (alone && add_cell(o, g, learner_cell_of_run(o->learner)))
        return true;
    if (stopped(o->model->ctx) || !add_cell(o, g, learner_cell(o->learner)))
        return false;
    add_cell(o, g, learner_cell_of_run(o->learner));
    return !stopped(o->model->ctx);
}

/* Is this valuation good? If so, keeps `g` away from it and as many others as can be had. */
static answer try_valuation(backend *o, guesser *g, mpz_t *values) {
    context *ctx = o->model->ctx;
    if (!o->learner) {
        run *found = NULL;
        const cond *point = cond_point(ctx, values, o->visible);
        answer good = backend_find_run(o, point, &found);
        run_free(found);
        guesser_add(g, cond_not(ctx, point));
        return good;
    }
    answer good = o->visible == o->model->parameters.count
                      ? learner_check(o->learner, values)
                      : search(o, cond_point(ctx, values, o->visible));
    return good == ANSWER_YES && !block_cell(o, g) ? ANSWER_UNKNOWN : good;
}

static answer find_bad_whole(backend *o, mpz_t *values) {
    guesser *g = guesser_new(o->model->ctx, o->visible);
    guesser_add(g, o->model->assume);
    answer left = guesser_next(g, NULL, values);
    while (left == ANSWER_YES) {
        answer good = try_valuation(o, g, values);
        if (good != ANSWER_YES) {
            left = good == ANSWER_NO ? ANSWER_YES : ANSWER_UNKNOWN;
            break;
        }
        left = guesser_next(g, NULL, values);
        /* The symbolic methods give no cells: one by one, the valuations would never end. */
        if (left == ANSWER_YES && !o->learner) {
            left = backend_synthesize(o) ? guesser_next(g, o->known.bad, values) : ANSWER_UNKNOWN;
            break;
        }
    }
    guesser_free(g);
    return left;
}

/* Takes the atoms of `c`, as it would be written, from `*room`. False once that is used up: shared
 * parts can make it exponentially longer than it is in memory. */
static bool fits(const cond *c, size_t *room) {
    *room -= *room && c->term;
    for (uint32_t i = 0; *room && i < c->count; i++)
        fits(c->operands[i], room);
    return *room > 0;
}

/* Those that name no hidden parameter, as far as they fit. Says whether these are all. */
static bool gather(const backend *o, const conds *list, size_t *room, conds *kept) {
    for (size_t i = 0; i < list->count; i++)
        if ((size_t)list->at[i]->top <= o->visible && fits(list->at[i], room))
            vector_push(kept, list->at[i]);
    return kept->count == list->count;
}

static void gather_knowledge(backend *o, bool complete) {
    context *ctx = o->model->ctx;
    conds cells = {0}, clauses = {0};
    size_t most = complete ? SIZE_MAX : TUNE_PARTIAL_ATOMS, room = most;
    gather(o, &o->cells, &room, &cells);
    o->known.good = cond_any(ctx, cells.at, cells.count);
    /* In the end the cells and the clauses describe one set. */
    room = complete ? most - room : most;
    bool shorter = gather(o, learner_clauses(o->learner), &room, &clauses);
    const cond *possible = cond_all(ctx, clauses.at, clauses.count);
    o->known.good = complete && shorter ? possible : o->known.good;
    o->known.bad = cond_not(ctx, complete ? o->known.good : possible);
    vector_free(&cells);
    vector_free(&clauses);
}

static bool synthesize_symbolically(backend *o, bool briefly) {
    context *ctx = o->model->ctx;
    const cond *some = NULL, *all = visible_part(o, (briefly ? wide_set_briefly
                                                             : wide_set)(o->model, o->goal, &some));
    if (all)
        o->known = (knowledge){all, cond_not(ctx, all)};
    else if (some && (size_t)some->top <= o->visible)
        o->known.good = some;
    return all != NULL;
}

static bool synthesize_whole(backend *o) {
    guesser *g = learner_guesser(o->learner);
    for (size_t i = 0; i < o->cells.count; i++)
        guesser_add(g, cond_not(o->model->ctx, o->cells.at[i]));
    answer left = ANSWER_YES;
    while (left == ANSWER_YES) {
        left = learner_search(o->learner, g, NULL, o->guess);
        if (left == ANSWER_YES && !block_cell(o, g))
            left = ANSWER_UNKNOWN;
    }
    guesser_free(g);
    gather_knowledge(o, left == ANSWER_NO);
    return left == ANSWER_NO;
}

/* Cells of parts in series multiply, so each part is taken by itself. Hidden parameters could tie
 * the parts together. */
static series parts_of(const backend *o) {
    return o->learner && o->visible == o->model->parameters.count ? series_of(o->model)
                                                                  : (series){0};
}

static bool init_part(backend *own, const backend *o, const series *parts, size_t i) {
    return backend_init(own, parts->at[i], i + 1 == parts->count ? o->goal : GOAL_REACH, o->visible,
                        false);
}

answer backend_find_bad(backend *o, mpz_t *values) {
    series parts = parts_of(o);
    answer found = parts.count ? ANSWER_NO : find_bad_whole(o, values);
    for (size_t i = 0; found == ANSWER_NO && i < parts.count; i++) {
        backend own;
        found = init_part(&own, o, &parts, i) ? find_bad_whole(&own, values) : ANSWER_UNKNOWN;
        backend_free(&own);
    }
    series_free(&parts);
    return found;
}

static bool synthesize_parts(backend *o, const series *parts) {
    context *ctx = o->model->ctx;
    answer any = search(o, cond_truth(ctx, true));
    gather_knowledge(o, any == ANSWER_NO);
    if (any != ANSWER_YES)
        return any == ANSWER_NO;
    conds good = {0};
    bool done = true;
    for (size_t i = 0; done && i < parts->count; i++) {
        /* Few parameters are shared by the parts, and the earlier ones leave less to ask. */
        if (o->visible <= TUNE_FEW_PARAMETERS)
            parts->at[i]->assume =
                cond_and(ctx, o->model->assume, cond_all(ctx, good.at, good.count));
        backend own;
        done = init_part(&own, o, parts, i) && synthesize_whole(&own);
        const cond *simple =
            done && own.cells.count > 1 ? valuations_simplify(ctx, own.known.good) : NULL;
        vector_push(&good, simple ? simple : done ? own.known.good : cond_not(ctx, own.known.bad));
        backend_free(&own);
    }
    const cond *possible = cond_all(ctx, good.at, good.count);
    o->known.good = done ? possible : cond_point(ctx, o->guess, o->visible);
    o->known.bad = cond_not(ctx, possible);
    vector_free(&good);
    return done;
}

bool backend_synthesize(backend *o) {
    if (!o->learner)
        return synthesize_symbolically(o, false);
    series parts = parts_of(o);
    bool done = parts.count ? synthesize_parts(o, &parts) : synthesize_whole(o);
    series_free(&parts);
    return done;
}

/* Forgets that a method gave up, unless the budget is spent. */
static bool may_go_on(context *ctx) {
    if (context_gave_up(ctx))
        context_clear(ctx);
    return !stopped(ctx);
}

/* By the set if that comes easily, else by bisection, which needs none but finds no "unbounded". */
static bool minimize_symbolically(backend *o, const term *objective, mpz_t *values,
                                  optimum_kind *kind) {
    context *ctx = o->model->ctx;
    if (!synthesize_symbolically(o, true)) {
        if (!may_go_on(ctx))
            return false;
        answer found = wide_least(o->model, o->goal, objective, o->guess);
        for (size_t i = 0; i < o->visible; i++)
            mpz_set(values[i], o->guess[i]);
        *kind = found == ANSWER_YES ? OPTIMUM_FOUND : OPTIMUM_EMPTY;
        if (found != ANSWER_UNKNOWN)
            return true;
        if (!may_go_on(ctx) || !synthesize_symbolically(o, false))
            return false;
    }
    return valuations_minimize(ctx, cond_and(ctx, o->model->assume, o->known.good), objective,
                               o->visible, values, kind);
}

/* Takes the optimum of one cell after another, each better than the last. */
bool backend_minimize(backend *o, const term *objective, mpz_t *values, optimum_kind *kind) {
    context *ctx = o->model->ctx;
    const cond *assume = o->model->assume, *better = cond_truth(ctx, true);
    if (!o->learner)
        return minimize_symbolically(o, objective, values, kind);
    for (*kind = OPTIMUM_EMPTY; *kind != OPTIMUM_UNBOUNDED;) {
        answer found = search(o, better);
        if (found != ANSWER_YES)
            return found == ANSWER_NO;
        const cond *cell = visible_part(o, learner_cell(o->learner));
        if (!cell || !valuations_minimize(ctx, cond_and(ctx, assume, cell), objective, o->visible,
                                          values, kind))
            return false;
        mpz_t best;
        mpz_init(best);
        term_value(best, objective, values, NULL);
        better = cond_compare(ctx, objective, REL_LT, term_number(ctx, best));
        mpz_clear(best);
    }
    return true;
}
