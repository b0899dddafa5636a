#include "api/prism/program.h"

#include "api/result.h"
#include "ocap/prism.h"
#include "witness/measure.h"
#include "witness/validate.h"

#include <string.h>

enum { ADVICE_SECONDS = 10 };

bool ocap_model_is_prism(const ocap_model *model) { return model->source != NULL; }

bool adapt_constants(ocap_result *r, ocap_model *model) {
    program_setting *list = mem_alloc(r->settings.count, sizeof *list);
    for (size_t i = 0; i < r->settings.count; i++) {
        setting *s = &r->settings.at[i];
        list[i] = (program_setting){s->name, s->value, s->is_truth};
        s->taken = true;
    }
    model->program = program_new(model->source, list, r->settings.count);
    free(list);
    if (model->program)
        model->automaton = program_automaton(model->program);
    return model->program != NULL;
}

static size_t atom_length(void *p, const char *at, const char *const *registers, size_t count) {
    return program_atom_length(p, at, registers, count);
}

const term *adapt_constant_value(void *p, const char *name, size_t length) {
    return program_constant(p, name, length);
}

formula *adapt_formula(const ocap_model *model, const char *source, place where) {
    const automaton *a = model->automaton;
    scope names = automaton_scope(a, true);
    model_atoms atoms = {atom_length, adapt_constant_value, model->program};
    formula *f = formula_parse_with(a->ctx, &names, source, where, &atoms);
    for (size_t i = 0; f && a->lacks_counter && i < f->nodes.count; i++)
        if (f->nodes.at[i]->kind == FORMULA_FREEZE || f->nodes.at[i]->interval_count) {
            formula_refuse(a->ctx, f, f->nodes.at[i],
                           "speaks of the counter, and the model has none; declare one as an int");
            formula_free(f);
            return NULL;
        }
    return f;
}

static bool explore(const ocap_model *model, bool only_reaches) {
    const program_source *s = model->source;
    if (s->has_weights || s->has_rewards)
        add_note(s->ctx, "this says what is possible, not how likely it is%s",
                 s->has_rewards ? "; rewards were skipped" : "");
    passage target = {model->target, {"--target", 1, 1}};
    if (target.at && !(only_reaches ? program_aim(model->program, target)
                                    : program_observe(model->program, target, NULL)))
        return false;
    return program_explore(model->program);
}

bool adapt_states(const ocap_model *model) { return explore(model, false); }

bool adapt_whole(ocap_result *r, ocap_query *query, ocap_model *model) {
    if (!adapt_constants(r, model))
        return false;
    if (!model->target && !query->exports)
        return fail(r->ctx, (place){model->source->file, 0, 0},
                    "a model in PRISM's language has no final states; give a condition, as in "
                    "--target 'x > 0' or --target '\"label\"'");
    if (query_shows_model(query))
        program_observe_labels(model->program);
    return explore(model, query->goal == GOAL_REACH && !query_shows_model(query));
}

bool result_adapt(ocap_result *r) {
    const ocap_query *asked = r->query;
    if (!asked->model || !asked->model->source)
        return true;
    progress(r->ctx, "compiling", 0);
    ocap_model *model = arena_copy(&r->storage, asked->model, 1, sizeof *model);
    ocap_query *query = arena_copy(&r->storage, asked, 1, sizeof *query);
    query->model = model;
    r->query = query;
    r->asked = asked;
    return (query->kind->adapt ? query->kind->adapt : adapt_whole)(r, query, model);
}

/* The assumption that keeps every run from the faults, if it is found in time. */
static void advise(text *out, const ocap_result *r, question faults) {
    const automaton *a = faults.model;
    if (!a->parameters.count)
        return;
    outcome safe;
    faults.negated = faults.synthesize = true;
    budget_begin_aside(r->ctx, ADVICE_SECONDS);
    solve(&faults, &safe);
    budget_end_aside(r->ctx);
    context_clear(r->ctx);
    if (safe.answer == ANSWER_YES) {
        scope names = automaton_scope(a, false);
        text_add(out, "; avoid it with --assume '");
        print_cond(out, &names, valuations_present(r->ctx, safe.inside));
        text_char(out, '\'');
    } else if (safe.answer == ANSWER_NO) {
        text_add(out, "; no allowed values avoid a fault");
    }
    outcome_free(&safe);
}

static void report_fault(const ocap_result *r, const question *faults, const run *found) {
    const automaton *a = faults->model;
    measure *m = measure_new(a, found);
    if (!m)
        return;
    program_fault fault = program_fault_at(r->query->model->program, m->end_state);
    text message = {0};
    text_add(&message, fault.message);
    text_add(&message, strchr(fault.message, ';') ? ". It happens" : "");
    for (size_t i = 0; i < a->parameters.count; i++)
        text_format(&message, "%s%s = %Zd", i ? ", " : " when ", a->parameters.at[i],
                    found->values[i]);
    if (mpz_cmp_ui(m->stem_length, 1) > 0)
        text_format(&message, "%s in step %Zd of a run", a->parameters.count ? "," : "",
                    m->stem_length);
    measure_free(m);
    advise(&message, r, *faults);
    fail(r->ctx, fault.where, "%s", text_string(&message));
    text_free(&message);
}

bool result_check_faults(ocap_result *r) {
    const ocap_model *model = r->query->model;
    if (!r->asked || model->automaton != program_automaton(model->program))
        return true;
    automaton *a = program_faults(model->program, r->assume);
    if (!a)
        return !stopped(r->ctx);
    progress(r->ctx, "checking ranges", 0);
    question faults = {.model = a, .goal = GOAL_REACH};
    outcome found;
    solve(&faults, &found);
    if (found.answer == ANSWER_YES)
        report_fault(r, &faults, found.run);
    outcome_free(&found);
    automaton_free(a);
    return !stopped(r->ctx);
}

bool result_show_excerpt(ocap_result *r) {
    if (!r->asked || !r->shown.run)
        return true;
    r->excerpt = program_excerpt_of_run(r->query->model->program, r->shown.run, &r->excerpt_run);
    if (stopped(r->ctx))
        return false;
    r->shown.model = r->excerpt;
    r->shown.run = r->excerpt_run;
    text why = {0};
    if (run_validate(r->excerpt, r->excerpt_run, false, &why) == ANSWER_NO)
        internal_error(r->ctx, "the run that was found is none of the program (%s)",
                       text_string(&why));
    text_free(&why);
    return !stopped(r->ctx);
}

void result_release_adapted(ocap_result *r) {
    if (!r->asked)
        return;
    if (r->query->data != r->asked->data)
        r->query->kind->release_query(r->query->data);
    run_free(r->excerpt_run);
    automaton_free(r->excerpt);
    program_free(r->query->model->program);
}
