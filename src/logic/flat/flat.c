#include "logic/flat/flat.h"

#include "base/tuning.h"
#include "logic/flat/assembly.h"
#include "logic/flat/fairness.h"
#include "logic/flat/registers.h"

#include <string.h>

/* Can every path of the control graph be run, whatever the parameters are? */
static bool never_blocks(const automaton *model) {
    for (size_t i = 0; i < model->transitions.count; i++) {
        const transition *t = &model->transitions.at[i];
        if (t->guard->kind != COND_TRUE || (t->update && mpz_sgn(t->update) < 0))
            return false;
    }
    return !automaton_extension(model);
}

static bool starts_at_zero(const automaton *model) {
    for (size_t q = 0; q < model->states.count; q++)
        if (model->states.at[q].initial && model->states.at[q].start)
            return false;
    return true;
}

static bool claim(table *taken, const char *name) {
    bool fresh = false;
    table_intern_string(taken, name, &fresh);
    return fresh;
}

/* Adds the hidden parameters from `first` on. Each is named after one of its registers. */
static void add_hidden(flat_product *fp, size_t first) {
    automaton *a = fp->automaton;
    const char **wishes = mem_zero(fp->registers, sizeof *wishes);
    for (size_t id = 0; id < fp->formula->nodes.count; id++)
        if (fp->register_of[id] != NONE && !wishes[fp->register_of[id]])
            wishes[fp->register_of[id]] = fp->formula->nodes.at[id]->name;
    table taken = {0};
    claim(&taken, a->counter);
    for (size_t i = 0; i < a->parameters.count; i++)
        claim(&taken, a->parameters.at[i]);
    bool switches = a->states.count > 0;
    for (size_t i = first; i < fp->registers; i++) {
        text name = {0};
        text_add(&name, wishes[i] ? wishes[i] : switches ? "settles" : "origin");
        while (!claim(&taken, text_string(&name)))
            text_format(&name, "_%zu", i + 1);
        uint32_t added = automaton_add_parameter(a, text_string(&name));
        if (a->is_signed && !switches)
            vector_push(&a->signed_parameters, added);
        text_free(&name);
    }
    table_free(&taken);
    free((void *)wishes);
}

/* The number at the end keeps the names apart. */
static void name_states(flat_product *fp) {
    automaton *a = fp->automaton;
    for (size_t q = 0; q < a->states.count; q++) {
        uint32_t origin = fp->state_origins.at[q];
        const char *id = origin == NONE ? "end" : fp->model->states.at[origin].id;
        text name = {0};
        text_format(&name, "%s_%zu", id ? id : "q", q);
        a->states.at[q].id = arena_string(&a->storage, name.at, name.length);
        text_free(&name);
    }
}

/* A model needs an initial and a final state, even if no run joins them. */
static void complete(flat_product *fp) {
    automaton *a = fp->automaton;
    bool has_final = false;
    for (size_t q = 0; q < a->states.count; q++)
        has_final = has_final || a->states.at[q].final;
    if (!a->states.count)
        automaton_add_state(a, NULL, true, false);
    if (!has_final)
        automaton_add_state(a, NULL, false, true);
    while (fp->state_origins.count < a->states.count)
        vector_push(&fp->state_origins, NONE);
}

static void build(flat_product *fp, const labelling *labels, flat_options options) {
    context *ctx = fp->model->ctx;
    ltl_pool pool = {
        .guards = {.ctx = ctx,
                   .integers = fp->model->is_signed || fp->model->signed_parameters.count},
        .finite = options.finite};
    lowered plain = lower_formula(&pool, fp->formula, options.negated, starts_at_zero(fp->model));
    fp->registers = plain.registers;
    fp->register_of = plain.register_of;
    add_hidden(fp, 0);
    if (options.accepting && !options.finite) {
        const ltl *again =
            ltl_temporal(&pool, LTL_UNTIL, NULL, ltl_literal(&pool, PROPOSITION_FINAL, false));
        plain.root =
            ltl_pair(&pool, LTL_AND, plain.root, ltl_temporal(&pool, LTL_RELEASE, NULL, again));
    }

    bool one_run =
        !options.whole && !options.progress && !pool.has_tests && never_blocks(fp->model);
    streett_pairs fair = {0};
    size_t least = options.least_pairs ? options.least_pairs
                   : one_run           ? TUNE_LEAST_PAIRS_ON_THE_FLY
                                       : TUNE_LEAST_PAIRS;
    if (!options.finite)
        plain.root = fairness_extract(&pool, plain.root, fp->model->parameters.count, least, &fair);
    one_run &= !fair.count;
    tableau t;
    tableau_init(&t, &pool, labels);
    product p;
    if (product_explore(&p, fp->model, &t, plain.root, one_run) && p.starts.count)
        (one_run ? assemble_lasso : assemble_whole)(fp, &p);
    stat_add(ctx, "registers", fp->registers);
    if (fair.count && fp->automaton->states.count && !stopped(ctx)) {
        stat_add(ctx, "streett_pairs", fair.count);
        fp->registers += fairness_switches(&fair);
        add_hidden(fp, plain.registers);
        fairness_impose(fp, labels, &fair);
    }
    vector_free(&fair);
    if (options.progress && !stopped(ctx))
        demand_progress(fp);
    stat_add(ctx, "tableau_expansions", t.known_moves.count);
    stat_add(ctx, "product_states", fp->automaton->states.count);
    stat_add(ctx, "product_transitions", fp->automaton->transitions.count);
    product_free(&p);
    tableau_free(&t);
    ltl_pool_free(&pool);
}

/* From the model with the bits of the past, back to the user's. */
static void forget_past(flat_product *fp, const automaton *model) {
    fp->model = model;
    for (size_t q = 0; q < fp->state_origins.count; q++)
        if (fp->state_origins.at[q] != NONE)
            fp->state_origins.at[q] = fp->future.states.at[fp->state_origins.at[q]];
    VECTOR_EACH (step_origin, o, &fp->step_origins)
        if (o->transition != NONE)
            o->transition = fp->future.transitions.at[o->transition];
}

flat_product *flat_compile(const automaton *model, const formula *f, flat_options options) {
    flat_product *fp = mem_alloc(1, sizeof *fp);
    *fp = (flat_product){.model = model,
                         .formula = f,
                         .automaton = automaton_like(model),
                         .goal = options.finite ? GOAL_REACH : GOAL_BUCHI};
    if (formula_find(f, kind_is_past)) {
        fp->future = future_form_of(model, f, options.negated);
        fp->model = fp->future.model;
        fp->formula = fp->future.formula;
    }
    labelling labels = {0};
    if (!stopped(model->ctx) && labelling_build(&labels, fp->model, fp->formula))
        build(fp, &labels, options);
    labelling_free(&labels);
    if (fp->future.model)
        forget_past(fp, model);
    if (stopped(model->ctx)) {
        flat_free(fp);
        return NULL;
    }
    complete(fp);
    if (options.whole)
        name_states(fp);
    return fp;
}

void flat_free(flat_product *fp) {
    if (!fp)
        return;
    automaton_free(fp->automaton);
    future_form_free(&fp->future);
    free(fp->register_of);
    vector_free(&fp->state_origins);
    vector_free(&fp->step_origins);
    free(fp);
}
