#include "engine/oracle.h"

#include "engine/wide/wide.h"

const cond *cond_point(context *ctx, mpz_t *values, size_t count) {
    const cond **each = mem_alloc(count, sizeof *each);
    for (size_t i = 0; i < count; i++)
        each[i] =
            cond_compare(ctx, term_variable(ctx, (variable)i), REL_EQ, term_number(ctx, values[i]));
    const cond *point = cond_all(ctx, each, count);
    free(each);
    return point;
}

bool oracle_init(oracle *o, const automaton *a, goal g, size_t visible,
                 const finder_options *options) {
    *o = (oracle){.model = a, .goal = g, .visible = visible};
    o->known.good = o->known.bad = cond_truth(a->ctx, false);
    o->guess = numbers_new(a->parameters.count);
    if (!options)
        return true;
    stat_word(a->ctx, "method", "gap summaries");
    o->finder = finder_new(a, g, *options);
    return o->finder != NULL;
}

void oracle_free(oracle *o) {
    if (o->guesser)
        guesser_free(o->guesser);
    if (o->cells.count)
        stat_add(o->model->ctx, "cells", o->cells.count);
    finder_free(o->finder);
    numbers_free(o->guess, o->model->parameters.count);
    vector_free(&o->cells);
}

static answer search(oracle *o, const cond *within) {
    o->guesser = o->guesser ? o->guesser : finder_guesser(o->finder);
    return finder_search(o->finder, o->guesser, within->kind == COND_TRUE ? NULL : within,
                         o->guess);
}

answer oracle_find_run(oracle *o, const cond *within, run **found) {
    if (!o->finder)
        return wide_find(o->model, o->goal, within, found);
    answer exists = search(o, within);
    if (exists != ANSWER_YES)
        return exists;
    *found = finder_run(o->finder);
    return *found ? ANSWER_YES : ANSWER_UNKNOWN;
}

static const cond *visible_part(const oracle *o, const cond *set) {
    return set && (size_t)set->top > o->visible ? valuations_project(o->model->ctx, set, o->visible)
                                                : set;
}

/* After a successful search: records its cell, and keeps `g` out of it. */
static bool block_cell(oracle *o, guesser *g) {
    const cond *cell = visible_part(o, finder_cell(o->finder));
    if (!cell)
        return false;
    vector_push(&o->cells, cell);
    guesser_add(g, cond_not(o->model->ctx, cell));
    return true;
}

/* Is this valuation good? If so, keeps `g` away from it and as many others as can be had. */
static answer try_valuation(oracle *o, guesser *g, mpz_t *values) {
    context *ctx = o->model->ctx;
    if (!o->finder) {
        run *found = NULL;
        const cond *point = cond_point(ctx, values, o->visible);
        answer good = wide_find(o->model, o->goal, point, &found);
        run_free(found);
        guesser_add(g, cond_not(ctx, point));
        return good;
    }
    answer good = o->visible == o->model->parameters.count
                      ? finder_check(o->finder, values)
                      : search(o, cond_point(ctx, values, o->visible));
    return good == ANSWER_YES && !block_cell(o, g) ? ANSWER_UNKNOWN : good;
}

answer oracle_find_bad(oracle *o, mpz_t *values) {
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
        if (left == ANSWER_YES && !o->finder) {
            left = oracle_synthesize(o) ? guesser_next(g, o->known.bad, values) : ANSWER_UNKNOWN;
            break;
        }
    }
    guesser_free(g);
    return left;
}

static size_t atom_count(const cond *c) {
    conds atoms = {0};
    cond_atoms(c, &atoms);
    size_t count = atoms.count;
    vector_free(&atoms);
    return count;
}

static void gather_knowledge(oracle *o, bool complete) {
    context *ctx = o->model->ctx;
    const conds *clauses = finder_clauses(o->finder);
    conds visible = {0};
    for (size_t i = 0; i < clauses->count; i++)
        if ((size_t)clauses->at[i]->top <= o->visible)
            vector_push(&visible, clauses->at[i]);
    const cond *possible = cond_all(ctx, visible.at, visible.count);
    o->known.good = cond_any(ctx, o->cells.at, o->cells.count);
    /* In the end the cells and the clauses describe one set. */
    if (complete && visible.count == clauses->count &&
        atom_count(possible) < atom_count(o->known.good))
        o->known.good = possible;
    o->known.bad = cond_not(ctx, complete ? o->known.good : possible);
    vector_free(&visible);
}

static bool synthesize_symbolically(oracle *o) {
    context *ctx = o->model->ctx;
    const cond *some = NULL, *all = visible_part(o, wide_set(o->model, o->goal, &some));
    if (all)
        o->known = (knowledge){all, cond_not(ctx, all)};
    else if (some && (size_t)some->top <= o->visible)
        o->known.good = some;
    return all != NULL;
}

bool oracle_synthesize(oracle *o) {
    if (!o->finder)
        return synthesize_symbolically(o);
    guesser *g = finder_guesser(o->finder);
    for (size_t i = 0; i < o->cells.count; i++)
        guesser_add(g, cond_not(o->model->ctx, o->cells.at[i]));
    answer left = ANSWER_YES;
    while (left == ANSWER_YES) {
        left = finder_search(o->finder, g, NULL, o->guess);
        if (left == ANSWER_YES && !block_cell(o, g))
            left = ANSWER_UNKNOWN;
    }
    guesser_free(g);
    gather_knowledge(o, left == ANSWER_NO);
    return left == ANSWER_NO;
}

/* Takes the optimum of one cell after another, each better than the last. */
bool oracle_minimize(oracle *o, const term *objective, mpz_t *values, optimum_kind *kind) {
    context *ctx = o->model->ctx;
    const cond *assume = o->model->assume, *better = cond_truth(ctx, true);
    if (!o->finder)
        return oracle_synthesize(o) &&
               valuations_minimize(ctx, cond_and(ctx, assume, o->known.good), objective, o->visible,
                                   values, kind);
    for (*kind = OPTIMUM_EMPTY; *kind != OPTIMUM_UNBOUNDED;) {
        answer found = search(o, better);
        if (found != ANSWER_YES)
            return found == ANSWER_NO;
        const cond *cell = visible_part(o, finder_cell(o->finder));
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
