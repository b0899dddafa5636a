/* LTL results in the user's terms. */
#include "ocap/ltl.h"

#include "api/ltl/query.h"
#include "io/json.h"
#include "model/names.h"
#include "trace/machine.h"
#include "witness/measure.h"
#include "witness/validate.h"

static shown_register show_register(ocap_result *r, frozen_value v) {
    shown_register shown = {.freeze = v.freeze, .name = v.freeze->name};
    text t = {0};
    if (!shown.name) {
        formula_quote(&t, ltl_query_of(r)->formula, v.freeze->head);
        shown.name = text_keep(&t, &r->storage);
    }
    text_number(&t, v.value);
    shown.value = text_keep(&t, &r->storage);
    text_number(&t, v.position);
    shown.position = text_keep(&t, &r->storage);
    print_state(&t, ltl_model_of(r), v.state);
    shown.state = text_keep(&t, &r->storage);
    return shown;
}

/* The path checker shares only the parser with the product. A run can be far harder to check than
 * to find, so past a limit the answer stands, with a note. */
static void check_formula(ocap_result *r) {
    budget_begin_aside(r->ctx, ASIDE_SECONDS);
    answer holds = run_satisfies(r->shown.model, r->shown.run, ltl_query_of(r)->formula, NULL);
    if (api_end_aside(r->ctx,
                      "the run was checked against the model, but not against the formula") &&
        holds == (r->shown.violated ? ANSWER_YES : ANSWER_NO))
        internal_error(r->ctx, "the run that was found does not %s the formula",
                       r->shown.violated ? "violate" : "satisfy");
}

bool ltl_translate(ocap_result *r) {
    ltl_result *data = r->data;
    flat_options options = ltl_query_of(r)->options;
    r->shown.model = ltl_model_of(r);
    r->shown.accepting = options.accepting || options.finite;
    r->shown.formula = ltl_query_of(r)->formula->source;
    r->shown.violated = options.negated;
    if (data->product) {
        r->shown.run = data->run = flat_model_run(data->product, r->outcome.run);
        frozen_values found = flat_frozen_values(data->product, r->outcome.run);
        for (size_t i = 0; i < found.count; i++)
            vector_push(&data->registers, show_register(r, found.at[i]));
        vector_free(&found);
    }
    text why = {0};
    if (run_validate(r->shown.model, r->shown.run, r->shown.accepting, &why) == ANSWER_NO)
        internal_error(r->ctx, "the run that was found is no run of the model (%s)",
                       text_string(&why));
    text_free(&why);
    measure *m =
        options.progress && !stopped(r->ctx) ? measure_new(r->shown.model, r->shown.run) : NULL;
    if (m && mpz_sgn(m->gain) <= 0)
        internal_error(r->ctx, "the counter does not grow on the run that was found");
    measure_free(m);
    if (!data->followed && !stopped(r->ctx))
        check_formula(r);
    return !stopped(r->ctx);
}

static const char *kind_of_run(flat_options options) {
    if (options.finite)
        return "run to a final state";
    if (options.progress)
        return options.accepting ? "accepting run with progress" : "infinite run with progress";
    return options.accepting ? "accepting run" : "infinite run";
}

void ltl_verdict(const ocap_result *r, bool inside, text *out) {
    flat_options options = ltl_query_of(r)->options;
    if (inside == options.negated)
        text_add(out, inside ? "every" : "no");
    else
        text_add(out, options.finite ? "a" : "an");
    text_format(out, " %s %s the formula", kind_of_run(options),
                options.negated && !inside ? "violates" : "satisfies");
}

void ltl_note_vacuous(const ocap_result *r, mpz_t *values) {
    flat_options options = ltl_query_of(r)->options;
    text note = {0};
    text_format(&note, "the model has no %s", kind_of_run(options));
    for (size_t i = 0; values && i < r->parameters.count; i++)
        text_format(&note, "%s%s = %Zd", i ? ", " : " when ", r->parameters.at[i], values[i]);
    if (!values)
        text_add(&note, r->parameters.count ? " for any allowed values" : " at all");
    text_add(&note,
             options.negated ? ", so the formula holds vacuously" : ", whatever the formula");
    text_add(&note, values ? " there" : "");
    if (!values && !options.finite && !options.accepting && !options.progress)
        text_add(&note, "; for runs that end, use --finite");
    add_note(r->ctx, "%s", text_string(&note));
    text_free(&note);
}

void ltl_explain(const ocap_result *r, text *out) {
    const ltl_result *data = r->data;
    for (size_t i = 0; i < data->registers.count; i++) {
        shown_register shown = data->registers.at[i];
        text_format(out, shown.freeze->name ? "%s  %s = %s," : "%s  %s counts from %s,",
                    i ? "" : "registers:\n", shown.name, shown.value);
        text_format(out, " frozen at position %s, in state %s (formula ", shown.position,
                    shown.state);
        formula_locate(out, ltl_query_of(r)->formula, shown.freeze->head);
        text_add(out, ")\n");
    }
    text_add(out, text_string(&data->why));
    result_explain_run(r, out);
}

static void json_register(text *out, const formula *f, shown_register shown) {
    place where = formula_place(f, shown.freeze->head);
    json_object(out, NULL);
    json_string(out, "name", shown.name);
    json_string(out, "value", shown.value);
    json_string(out, "position", shown.position);
    json_string(out, "state", shown.state);
    json_integer(out, "line", (int64_t)where.line);
    json_integer(out, "column", (int64_t)where.column);
    json_end_object(out);
}

void ltl_explain_json(const ocap_result *r, text *out) {
    const ltl_result *data = r->data;
    if (data->registers.count) {
        json_array(out, "registers");
        for (size_t i = 0; i < data->registers.count; i++)
            json_register(out, ltl_query_of(r)->formula, data->registers.at[i]);
        json_end_array(out);
    }
    if (data->why.length)
        json_string(out, "explanation", text_string(&data->why));
    result_explain_run_json(r, out);
}

size_t ocap_result_register_count(const ocap_result *r) {
    const ltl_result *data = r->query->kind == &ltl_kind ? r->data : NULL;
    return data && !r->reason ? data->registers.count : 0;
}

static shown_register register_at(const ocap_result *r, size_t index) {
    if (index >= ocap_result_register_count(r))
        return (shown_register){0};
    return ((const ltl_result *)r->data)->registers.at[index];
}

const char *ocap_result_register_name(const ocap_result *r, size_t index) {
    return register_at(r, index).name;
}

const char *ocap_result_register_value(const ocap_result *r, size_t index) {
    return register_at(r, index).value;
}

const char *ocap_result_register_position(const ocap_result *r, size_t index) {
    return register_at(r, index).position;
}
