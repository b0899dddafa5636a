/* LTL queries: which method takes a formula, and the way through it. */
#include "ocap/ltl.h"

#include "api/ltl/query.h"
#include "api/prism/program.h"
#include "base/methods.h"
#include "base/race.h"
#include "base/tuning.h"
#include "io/file.h"
#include "logic/flat/flatness.h"
#include "logic/labels.h"

#include <string.h>

static bool is_flat(const ltl_query *q) {
    return !find_offence(q->formula, q->options.negated).freeze && !find_timed_past(q->formula);
}

static void advise(text *out, const ltl_query *q, offence found) {
    bool all_runs = q->options.negated;
    text_add(out, "\n  Model checking is undecidable beyond the flat fragment.");
    if (!find_offence(q->formula, !all_runs).freeze)
        text_add(out, all_runs ? "\n  The formula itself is flat: without --all-runs, ocap decides "
                                 "whether some run satisfies it."
                               : "\n  The negation is flat: with --all-runs, ocap decides whether "
                                 "every run satisfies the formula.");
    const subformula *body = found.freeze->operands[0];
    if (found.freeze->kind == FORMULA_FREEZE && body->kind == FORMULA_NEXT)
        text_add(out, "\n  To compare the counter with its next value, use X[a,b], which may stand "
                      "anywhere.");
}

static bool refuse(const ocap_result *r, const char *not_single, const char *not_graph) {
    const ltl_query *q = ltl_query_of(r);
    const formula *f = q->formula;
    offence found = find_offence(f, q->options.negated);
    const subformula *culprit = found.freeze ? found.freeze : find_timed_past(f);
    text message = {0};
    text_add(&message, q->options.negated && found.freeze
                           ? "--all-runs needs the formula's negation to be flat, but there "
                           : "the formula is not flat: ");
    if (found.freeze) {
        describe_offence(&message, f, found);
        advise(&message, q, found);
    } else {
        text_add(&message, "this past operator sees an interval or a register");
    }
    text_format(&message,
                "\n  A deterministic model without free parameters takes any formula, but %s.",
                not_single);
    if (strcmp(not_single, not_graph) != 0)
        text_format(&message,
                    "\n  A model without free parameters whose counter never falls takes any "
                    "formula of TPTL, but %s.",
                    not_graph);
    fail(r->ctx, formula_place(f, culprit->head), "%s", text_string(&message));
    text_free(&message);
    return false;
}

static bool has_wide_update(const automaton *model) {
    for (size_t i = 0; i < model->transitions.count; i++) {
        mpz_srcptr update = model->transitions.at[i].update;
        if (update && mpz_cmpabs_ui(update, TUNE_MACHINE_UPDATE) > 0)
            return true;
    }
    return false;
}

static bool compile_product(ocap_result *r) {
    const ltl_query *q = ltl_query_of(r);
    ltl_result *data = r->data;
    flat_options options = q->options;
    options.whole = query_shows_model(r->query);
    data->product = flat_compile(ltl_model_of(r), q->formula, options);
    if (!data->product)
        return false;
    r->question.model = data->product->automaton;
    r->question.hidden = data->product->registers;
    r->question.negated = options.negated;
    if (r->query->emit && options.negated)
        add_note(r->ctx,
                 "the emitted model has the runs that violate the formula: a yes from "
                 "'ocap %s' on it is a counterexample",
                 options.finite ? "reach" : "buchi");
    return true;
}

/* A formula that is not flat needs the one run, or a timed state graph. --emit needs the product,
 * before any search. */
static bool compile(ocap_result *r) {
    const ltl_query *q = ltl_query_of(r);
    r->data = mem_zero(1, sizeof(ltl_result));
    r->question.goal = q->options.finite ? GOAL_REACH : GOAL_BUCHI;
    if (is_flat(q))
        return !query_shows_model(r->query) || compile_product(r);
    text not_graph = {0}, not_single = {0};
    if (!ltl_has_state_graph(r, &not_graph) && ltl_find_only_run(r, &not_single) == ANSWER_NO)
        refuse(r, text_string(&not_single), text_string(&not_graph));
    text_free(&not_graph);
    text_free(&not_single);
    return !stopped(r->ctx);
}

/* Has the model a run of the kind that the query counts, under `assume`? */
static outcome find_any_run(const ocap_result *r, const cond *assume, bool every) {
    flat_options options = ltl_query_of(r)->options;
    automaton *plain = automaton_copy(ltl_model_of(r));
    plain->assume = cond_and(r->ctx, plain->assume, assume);
    for (size_t q = 0; q < plain->states.count && !options.accepting && !options.finite; q++)
        plain->states.at[q].final = true;
    question any = {
        .model = plain, .goal = r->question.goal, .every = every, .method = r->question.method};
    scope names = automaton_scope(plain, true);
    formula *anything = options.progress ? formula_parse(r->ctx, &names, "true", NOWHERE) : NULL;
    flat_product *rising =
        anything
            ? flat_compile(plain, anything, (flat_options){.accepting = true, .progress = true})
            : NULL;
    any.model = rising ? rising->automaton : plain;
    outcome found;
    solve(&any, &found);
    flat_free(rising);
    formula_free(anything);
    automaton_free(plain);
    return found;
}

/* Where "all runs" holds for some values, the ones reported, or any in a synthesised set, may be
 * values under which the model has no run. */
static void check_vacuous_values(const ocap_result *r) {
    const outcome *o = &r->outcome;
    bool reported = o->values && !o->run;
    if (!r->question.negated || !r->parameters.count || !(reported || r->question.synthesize))
        return;
    outcome found =
        r->question.synthesize
            ? find_any_run(r, r->assume, true)
            : find_any_run(r, cond_point(r->ctx, o->values, r->parameters.count), false);
    if (found.answer == ANSWER_NO)
        ltl_note_vacuous(r, found.values ? found.values : o->values);
    outcome_free(&found);
}

/* Whether the model has a run can be far harder than the question, and only earns a note. */
static void check_vacuity(const ocap_result *r) {
    budget_begin_aside(r->ctx, ASIDE_SECONDS);
    answer has_run = ANSWER_YES;
    if (!r->outcome.run) {
        outcome found = find_any_run(r, r->assume, false);
        has_run = found.answer;
        outcome_free(&found);
    }
    if (has_run == ANSWER_NO)
        ltl_note_vacuous(r, NULL);
    else if (has_run == ANSWER_YES)
        check_vacuous_values(r);
    api_end_aside(r->ctx, "whether the model has a run at all is unknown");
}

/* What a method that gave up has left behind. */
static void forget_attempt(ocap_result *r) {
    outcome_free(&r->outcome);
    r->outcome = (outcome){.answer = ANSWER_UNKNOWN};
    text_free(&((ltl_result *)r->data)->why);
}

static void forget_product(ocap_result *r) {
    ltl_result *data = r->data;
    forget_attempt(r);
    r->question.model = NULL;
    flat_free(data->product);
    data->product = NULL;
}

static turn_end try_product(void *result, effort *e) {
    ocap_result *r = result;
    if (!is_flat(ltl_query_of(r)))
        return TURN_WITHDRAWN;
    forget_attempt(r);
    if (r->question.model || compile_product(r))
        result_solve(r);
    return stopped(e->ctx) ? TURN_WITHDRAWN : TURN_ANSWERED;
}

static turn_end try_only_run(void *result, effort *e) {
    ocap_result *r = result;
    ltl_result *data = r->data;
    text why_not = {0};
    bool applies = data->only_run || ltl_find_only_run(r, &why_not) == ANSWER_YES;
    text_free(&why_not);
    if (!applies)
        return TURN_WITHDRAWN;
    forget_product(r);
    ltl_decide_on_only_run(r);
    data->followed = !stopped(e->ctx);
    return stopped(e->ctx) ? TURN_WITHDRAWN : TURN_ANSWERED;
}

/* Its refusals, as of a sum of times, are errors; so a flat formula comes here only by choice. */
static turn_end try_state_graph(void *result, effort *e) {
    ocap_result *r = result;
    text why_not = {0};
    bool applies = (!is_flat(ltl_query_of(r)) || method_forced(r->ctx, "state-graph")) &&
                   ltl_has_state_graph(r, &why_not);
    text_free(&why_not);
    if (!applies)
        return TURN_WITHDRAWN;
    forget_product(r);
    ltl_decide_on_state_graph(r);
    return stopped(e->ctx) ? TURN_WITHDRAWN : TURN_ANSWERED;
}

/* Each method has limits of its own, so one turn each is enough. */
static void decide(ocap_result *r) {
    bool follow_first = !query_shows_model(r->query) && has_wide_update(ltl_model_of(r));
    entrant methods[3] = {[2] = {"state-graph", try_state_graph, .data = r}};
    methods[follow_first] = (entrant){"product", try_product, .data = r};
    methods[!follow_first] = (entrant){"only-run", try_only_run, .data = r};
    race all = {r->ctx, methods, 3, .allowance = EFFORT_UNLIMITED};
    uint32_t winner = race_run(&all);
    race_free(&all);
    if ((winner == follow_first || winner == 2) && (!r->outcome.run || r->question.negated))
        check_vacuity(r);
}

static void release_result(ocap_result *r) {
    ltl_result *data = r->data;
    if (!data)
        return;
    flat_free(data->product);
    run_free(data->run);
    run_free(data->only_run);
    vector_free(&data->registers);
    text_free(&data->why);
    free(data);
}

static void release_query(void *data) {
    formula_free(((ltl_query *)data)->formula);
    free(data);
}

static bool is_linear(context *ctx, const formula *f) {
    const subformula *found = formula_find(f, kind_is_path_quantifier);
    if (found)
        return formula_refuse(ctx, f, found,
                              found->kind == FORMULA_ALL_PATHS
                                  ? "is a path quantifier, which LTL lacks; leave it out, and ask "
                                    "about every run with --all-runs: AG p is 'G p' --all-runs"
                                  : "is a path quantifier, which LTL lacks; leave it out, and ask "
                                    "about some run, as is the default: EF p is 'F p'");
    return true;
}

/* The formula's atoms become the program's labels. */
static bool adapt(ocap_result *r, ocap_query *query, ocap_model *model) {
    ltl_query *own = query->data = mem_copy(query->data, 1, sizeof *own);
    if (!adapt_constants(r, model))
        return false;
    if (!model->target && (own->options.accepting || own->options.finite))
        return fail(r->ctx, NOWHERE, "--accepting and --finite need final states; give a --target");
    const formula *f = own->formula = adapt_formula(model, own->source.at, own->source.where);
    bool fine = f && is_linear(r->ctx, f);
    for (uint32_t i = 0; fine && i < f->first_uses.count; i++) {
        passage atom = {formula_proposition(f, i), formula_place(f, f->first_uses.at[i])};
        fine = program_observe(model->program, atom, atom.at);
    }
    return fine && adapt_states(model);
}

const query_kind ltl_kind = {.adapt = adapt,
                             .compile = compile,
                             .decide = decide,
                             .translate = ltl_translate,
                             .verdict = ltl_verdict,
                             .explain = ltl_explain,
                             .explain_json = ltl_explain_json,
                             .release_result = release_result,
                             .release_query = release_query};

static bool check_flags(context *ctx, unsigned flags) {
    if (flags &
        ~(unsigned)(OCAP_LTL_ALL_RUNS | OCAP_LTL_ACCEPTING | OCAP_LTL_FINITE | OCAP_LTL_PROGRESS))
        return fail(ctx, NOWHERE, "unknown flags for an LTL query");
    if ((flags & OCAP_LTL_PROGRESS) && (flags & OCAP_LTL_FINITE))
        return fail(ctx, NOWHERE,
                    "--progress is about infinite runs, and --finite is not; keep one");
    if ((flags & OCAP_LTL_ACCEPTING) && (flags & OCAP_LTL_FINITE))
        return fail(ctx, NOWHERE,
                    "--accepting is about infinite runs, and --finite already asks for a final "
                    "state at the end; keep one");
    return true;
}

static formula *read_formula(const automaton *a, const char *source, const char *name) {
    scope names = automaton_scope(a, true);
    formula *f = formula_parse(a->ctx, &names, source, (place){name, 1, 1});
    labelling labels = {0};
    bool known = f && is_linear(a->ctx, f) && labelling_build(&labels, a, f);
    labelling_free(&labels);
    if (!known)
        formula_free(f);
    return known ? f : NULL;
}

static ocap_query *make_query(const ocap_model *model, const char *source, const char *name,
                              unsigned flags) {
    const automaton *a = model->automaton;
    formula *f = NULL;
    if (!check_flags(a->ctx, flags) || (!model->source && !(f = read_formula(a, source, name))))
        return NULL;
    ltl_query *data = mem_alloc(1, sizeof *data);
    ocap_query *query = query_new(a->ctx, &ltl_kind, model, data);
    *data = (ltl_query){
        f,
        {arena_keep(&query->storage, source), {arena_keep(&query->storage, name), 1, 1}},
        {.negated = flags & OCAP_LTL_ALL_RUNS,
         .accepting = flags & OCAP_LTL_ACCEPTING,
         .finite = flags & OCAP_LTL_FINITE,
         .progress = flags & OCAP_LTL_PROGRESS}};
    query->every = data->options.negated;
    return query;
}

DEEP(ocap_query *, ocap_query_ltl, (const ocap_model *, model), (const char *, source),
     (unsigned, flags)) {
    return api_enter(model->automaton->ctx) ? make_query(model, source, "formula", flags) : NULL;
}

DEEP(ocap_query *, ocap_query_ltl_file, (const ocap_model *, model), (const char *, path),
     (unsigned, flags)) {
    context *ctx = model->automaton->ctx;
    text source = {0};
    ocap_query *query = NULL;
    if (api_enter(ctx) && file_read(ctx, path, &source) &&
        file_decode(ctx, file_name(path), &source))
        query = make_query(model, text_string(&source), file_name(path), flags);
    text_free(&source);
    return query;
}
