/* Several exact forms of a set are built, and the lightest is kept. */
#include "arith/valuations.h"

#include "arith/simplify/cover.h"
#include "base/graph.h"
#include "base/tuning.h"

#include <math.h>

/* A set that weighs no more than this is not worth a search for progressions. */
enum { LIGHTEST_SCATTERED = 4 * ATOM_WEIGHT };

static const cond *simplify(context *ctx, const cond *set, unsigned depth);

/* Gives operands that are joined by shared parameters the same number, below the result. */
static uint32_t label_parts(const cond *c, uint32_t **labels) {
    arcs ties = {0};
    indices used = {0};
    map first_user = {0};
    for (uint32_t i = 0; i < c->count; i++) {
        cond_parameters(c->operands[i], &used);
        for (size_t j = 0; j < used.count; j++) {
            uint32_t *first = map_at(&first_user, used.at[j]);
            *first = *first == NONE ? i : *first;
            vector_push(&ties, (arc){i, *first});
            vector_push(&ties, (arc){*first, i});
        }
    }
    graph g = graph_build(c->count, ties.at, ties.count, false);
    *labels = mem_alloc(c->count, sizeof **labels);
    uint32_t parts = graph_components(&g, *labels);
    graph_free(&g);
    map_free(&first_user);
    vector_free(&ties);
    vector_free(&used);
    return parts;
}

/* NULL unless the junction falls into parts that share no parameter. */
static const cond *simplify_parts(context *ctx, const cond *c, unsigned depth) {
    if (!c->count || depth >= TUNE_SIMPLIFY_DEPTH)
        return NULL;
    uint32_t *labels = NULL, count = label_parts(c, &labels);
    const cond *(*join)(context *, const cond *const *, size_t) =
        c->kind == COND_AND ? cond_all : cond_any;
    conds *parts = mem_zero(count, sizeof *parts), results = {0};
    for (uint32_t i = 0; count > 1 && i < c->count; i++)
        vector_push(&parts[labels[i]], c->operands[i]);
    for (uint32_t i = 0; count > 1 && i < count; i++) {
        vector_push(&results, simplify(ctx, join(ctx, parts[i].at, parts[i].count), depth + 1));
        vector_free(&parts[i]);
    }
    const cond *joined = count > 1 ? join(ctx, results.at, results.count) : NULL;
    vector_free(&results);
    free(parts);
    free(labels);
    return joined;
}

/* What holds all over the set, without redundancy; `exact` if that is the set. */
static const cond *find_hull(context *ctx, const cond *set, const topics *known, bool *exact) {
    oracle o;
    conds region = {0}, atoms = {0};
    oracle_start(&o, ctx, (size_t)set->top, known, TUNE_SIMPLIFY_WORK);
    vector_push(&region, set);
    answer filled = oracle_ask(&o, &region, NULL);
    if (filled == ANSWER_YES)
        implied_atoms(&o, &region, &atoms);
    o.effort.limit = o.effort.spent + TUNE_SIMPLIFY_WORK;
    cube_reduce(&o, &atoms, cond_not(ctx, cond_all(ctx, atoms.at, atoms.count)));
    *exact = filled == ANSWER_NO || oracle_ask(&o, &atoms, cond_not(ctx, set)) == ANSWER_NO;
    const cond *hull =
        filled == ANSWER_NO ? cond_truth(ctx, false) : cond_all(ctx, atoms.at, atoms.count);
    oracle_end(&o);
    vector_free(&region);
    vector_free(&atoms);
    return hull;
}

/* If the hull fixes parameters: the set with their values put in, and their equations beside it.
 * Otherwise NULL. */
static const cond *with_fixed_values(context *ctx, const cond *set, const cond *hull) {
    conds list = {0};
    hull = cond_tidy(ctx, hull);
    const term **images = fixed_values(ctx, hull, &list);
    const cond *result = NULL;
    if (list.count) {
        substitution values = {NULL, images, (size_t)hull->top};
        vector_push(&list, cond_substitute(ctx, set, &values));
        result = cond_all(ctx, list.at, list.count);
    }
    free(images);
    vector_free(&list);
    return result;
}

static const cond *pruned(context *ctx, const cond *set) {
    oracle o;
    oracle_start(&o, ctx, (size_t)set->top, NULL, TUNE_SIMPLIFY_WORK);
    set = cond_prune(&o, set);
    oracle_end(&o);
    return set;
}

/* Many atoms, which name many parameters or sparse numbers: dense ones may be progressions. */
static bool is_list(const cond *c) {
    bool sparse = false;
    for (uint32_t i = 0; i < c->count; i++) {
        const term *t = c->operands[i]->term;
        if (!t)
            return false;
        sparse |= t->count > 1 || t->top != c->top ||
                  mpz_cmpabs_ui(t->constant, (unsigned long)c->count * TUNE_SIMPLIFY_SPARSE) > 0;
    }
    return sparse && c->count >= TUNE_SIMPLIFY_LIST;
}

static bool holds_list(const cond *c) {
    bool found = is_list(c);
    for (uint32_t i = 0; !found && i < c->count; i++)
        found = is_list(c->operands[i]);
    return found;
}

static const cond *thinned(context *ctx, const cond *set) {
    oracle o;
    oracle_start(&o, ctx, (size_t)set->top, NULL, TUNE_SIMPLIFY_WORK);
    set = cond_thin(&o, set);
    oracle_end(&o);
    return set;
}

/* The set as progressions, or as their complement; NULL if it is neither. */
static const cond *by_progressions(context *ctx, const cond *set, const cond *hull,
                                   const topics *known) {
    if (known->count != 1 || cond_weight(set, 0) <= LIGHTEST_SCATTERED)
        return NULL;
    oracle o;
    oracle_start(&o, ctx, (size_t)set->top, known, 2 * TUNE_SIMPLIFY_WORK);
    const cond *form = as_progressions(&o, set, hull);
    if (!form && (form = as_progressions(&o, cond_not(ctx, set), cond_truth(ctx, true))) != NULL)
        form = cond_tidy(ctx, cond_not(ctx, form));
    oracle_end(&o);
    return form;
}

static const cond *by_covers(context *ctx, const cond *set, const cond *hull, const topics *known,
                             unsigned depth, uint64_t work) {
    const cond *rival = by_progressions(ctx, set, hull, known);
    const cond *form =
        lightest_cover(ctx, set, hull, known, rival ? TUNE_SIMPLIFY_BRIEF_WORK : work);
    if (!form)
        return rival;
    form = pruned(ctx, form);
    const cond *by_parts = simplify_parts(ctx, form, depth);
    form = by_parts ? cond_lighter(by_parts, form) : form;
    return rival ? cond_lighter(form, rival) : form;
}

/* A form made from the set's meaning alone, or NULL if that is too hard. */
static const cond *rebuilt(context *ctx, const cond *set, unsigned depth) {
    bool light = cond_weight(set, 0) <= TUNE_SIMPLIFY_LIGHT;
    set = cond_plain(ctx, set);
    topics known = {0};
    bool exact = false;
    topics_of(ctx, set, &known);
    const cond *hull = find_hull(ctx, set, &known, &exact);
    const cond *form = exact ? cond_tidy(ctx, hull) : NULL;
    const cond *fixed = exact ? NULL : with_fixed_values(ctx, set, hull);
    if (fixed)
        form = simplify_parts(ctx, fixed, depth);
    if (!form)
        form = by_covers(ctx, set, hull, &known, depth,
                         light ? TUNE_SIMPLIFY_BRIEF_WORK : TUNE_SIMPLIFY_WORK);
    vector_free(&known);
    return form;
}

/* The form that the set came in competes too, unless it is far behind. */
static const cond *simplify(context *ctx, const cond *set, unsigned depth) {
    set = cond_tidy(ctx, set);
    if (stopped(ctx) || cond_weight(set, 0) <= ATOM_WEIGHT + 1)
        return set;
    const cond *form = simplify_parts(ctx, set, depth);
    if (form)
        return form;
    if ((holds_list(set) || cond_weight(set, 0) > TUNE_SIMPLIFY_THINNED) && !is_list(set))
        set = thinned(ctx, set);
    if (is_list(set))
        return set;
    form = rebuilt(ctx, set, depth);
    if (!form)
        return valuations_tidy(ctx, pruned(ctx, set));
    uint64_t weight = cond_weight(form, 0);
    if (weight <= ATOM_WEIGHT + 1 || cond_weight(set, 0) > 4 * weight)
        return form;
    set = pruned(ctx, set);
    return cond_weight(set, 0) + weight / 20 + 1 < weight ? set : form;
}

static bool seen_to_differ(context *ctx, const cond *a, const cond *b) {
    oracle o;
    oracle_start(&o, ctx, (size_t)(a->top > b->top ? a->top : b->top), NULL, TUNE_SIMPLIFY_WORK);
    bool differ = oracle_differ(&o, a, b) == ANSWER_YES;
    oracle_end(&o);
    return differ;
}

const cond *valuations_tidy(context *ctx, const cond *set) {
    if (cond_weight(set, 0) > TUNE_TIDY_HEAVIEST)
        return set;
    set = cond_tidy(ctx, set);
    if (!set->count)
        return set;
    const cond *any = set->kind == COND_OR ? set : cond_not(ctx, set);
    conds cubes = {0};
    for (uint32_t i = 0; i < any->count; i++)
        vector_push(&cubes, any->operands[i]);
    const cond *factored = cond_factor(ctx, &(effort){ctx, TUNE_TIDY_WORK, 0}, &cubes);
    vector_free(&cubes);
    return set->kind == COND_OR ? factored : cond_tidy(ctx, cond_not(ctx, factored));
}

const cond *valuations_simplify(context *ctx, const cond *set) {
    const cond *simple = simplify(ctx, set, 0);
    if (simple != set && seen_to_differ(ctx, set, simple))
        internal_error(ctx, "simplifying changed a set");
    return stopped(ctx) ? NULL : simple;
}

const cond *valuations_present(context *ctx, const cond *set) {
    if (ctx->status != STATUS_OK)
        return set;
    progress(ctx, "simplifying", 0);
    budget_begin_aside(ctx, INFINITY);
    const cond *simple = valuations_simplify(ctx, set);
    if (budget_end_aside(ctx) && !simple) {
        context_clear(ctx);
        add_note(ctx, "a limit cut simplification short: the set is exact, but may be long");
    }
    return simple ? simple : valuations_tidy(ctx, set);
}
