/* Questions about timed automata. */
#include "api/pta/result.h"
#include "io/file.h"
#include "io/json.h"
#include "io/xml.h"

DEEP(ocap_pta *, ocap_pta_parse, (ocap_context *, ctx), (const char *, name),
     (const char *, content), (size_t, size)) {
    timed_source *source = api_enter(ctx) ? timed_source_new(ctx, name, content, size) : NULL;
    return source ? mem_copy(&(ocap_pta){.source = source}, 1, sizeof(ocap_pta)) : NULL;
}

ocap_pta *pta_of_file(context *ctx, const char *path, const text *content) {
    ocap_pta *model = ocap_pta_parse(ctx, file_name(path), text_string(content), content->length);
    if (!model || timed_source_include(model->source))
        return model;
    ocap_pta_free(model);
    return NULL;
}

ocap_pta *ocap_pta_read(ocap_context *ctx, const char *path) {
    text content = {0};
    ocap_pta *model = NULL;
    if (api_enter(ctx) && file_read(ctx, path, &content))
        model = pta_of_file(ctx, path, &content);
    text_free(&content);
    return model;
}

void ocap_pta_free(ocap_pta *model) {
    if (!model)
        return;
    timed_source_free(model->source);
    for (size_t i = 0; i < model->parameters.count; i++)
        free(model->parameters.at[i]);
    vector_free(&model->parameters);
    free(model);
}

void ocap_pta_parameter(ocap_pta *model, const char *constant) {
    vector_push(&model->parameters, mem_string(constant));
}

void ocap_pta_rational(ocap_pta *model) { model->source->rational = true; }

static network *build_network(ocap_result *r, const pta_query *q) {
    size_t set = r->settings.count, count = set + q->model->parameters.count;
    override *overrides = mem_zero(count, sizeof *overrides);
    for (size_t i = 0; i < count; i++)
        overrides[i] = i < set ? (override){r->settings.at[i].name, r->settings.at[i].value, false}
                               : (override){q->model->parameters.at[i - set], NULL, false};
    pta_result *own = r->data;
    timed_question asked = q->question;
    own->refuted = q->batch && batch_before(r, &asked);
    network *net = timed_network(q->model->source, &asked, overrides, count);
    for (size_t i = 0; net && i < count; i++) {
        if (i < set)
            r->settings.at[i].taken = overrides[i].used;
        else if (!overrides[i].used)
            fail(r->ctx, (place){"--parameter", 0, 0},
                 "the model has no constant '%s'; it must be a single number, not an array or a "
                 "variable",
                 overrides[i].name);
    }
    free(overrides);
    return net;
}

static bool prepare(ocap_result *r) {
    const pta_query *q = r->query->data;
    pta_result *own = r->data = mem_zero(1, sizeof *own);
    own->net = build_network(r, q);
    if (!own->net || stopped(r->ctx))
        return false;
    vector_concat(&r->parameters, &own->net->parameters);
    own->rational = own->net->rational && r->parameters.count;
    if (r->parameters.count && !own->rational && q->model->source->language == &imitator_dialect)
        add_note(r->ctx, "parameters range over the natural numbers here; IMITATOR's are rational, "
                         "as with --rational");
    if (own->net->projection && r->sets)
        add_note(r->ctx, "by projectresult, a valuation of the named parameters counts as having a "
                         "run if some values of the others give it one");
    if (own->rational && !rational_prepare(r))
        return false;
    if (q->question.number > 1 && !q->chosen)
        add_note(r->ctx,
                 "this is query %zu of %zu; the earlier ones were skipped, as statistical or of "
                 "another kind that is not supported",
                 q->question.number, q->question.choices);
    else if (q->question.choices > 1 && !q->chosen)
        add_note(r->ctx, "this is the first of %zu queries; --query 2 asks the second",
                 q->question.choices);
    return true;
}

static bool compile(ocap_result *r) {
    const pta_query *q = r->query->data;
    pta_result *own = r->data;
    question *asked = &r->question;
    asked->negated = property_is_universal(q->question.property.kind);
    asked->goal = reduction_goal(own->net);
    partial_valuations partial = {0};
    reduction_options options = {.one_run = asked->every == asked->negated && !asked->synthesize &&
                                            !r->objective && !query_shows_model(r->query),
                                 .needs_counter = r->query->emit != NULL,
                                 .refuted = own->refuted,
                                 .partial = asked->synthesize ? &partial : NULL,
                                 .objective = asked->objective};
    own->reduction = reduce_network(own->net, r->assume, options);
    if (own->reduction && q->batch)
        batch_after(r, own->net);
    if (own->reduction)
        asked->model = own->reduction->compiled.model;
    else if (partial.known)
        pta_take_partial(r, &partial);
    partial_valuations_free(&partial);
    r->has_no_counter = own->reduction && !scaling_has_counter(&own->reduction->scaling);
    return own->reduction;
}

static void decide(ocap_result *r) {
    const pta_query *q = r->query->data;
    pta_result *own = r->data;
    if (own->rational) {
        rational_decide(r);
        return;
    }
    result_solve(r);
    if (q->question.property.objective.length && r->outcome.optimum == OPTIMUM_FOUND &&
        !stopped(r->ctx))
        own->optimal = pta_optimal_valuations(r);
    if (own->net->projection && r->sets && !stopped(r->ctx))
        pta_project_sets(r);
}

static bool translate(ocap_result *r) {
    pta_result *own = r->data;
    progress(r->ctx, "timing the run", 0);
    own->run = timed_run_of(own->net, own->reduction, r->outcome.run);
    return !stopped(r->ctx);
}

static void verdict(const ocap_result *r, bool inside, text *out) {
    static const char *const words[][2] = {
        [PROPERTY_REACH] = {"the target is unreachable", "the target is reachable"},
        [PROPERTY_AVOID] = {"a bad state is reachable", "no bad state is reachable"},
        [PROPERTY_ALWAYS] = {"the property can fail", "the property always holds"},
        [PROPERTY_CYCLE] = {"there is no such cycle", "there is such a cycle"},
        [PROPERTY_PERSIST] = {"no maximal run keeps the property",
                              "some maximal run keeps the property"},
        [PROPERTY_INEVITABLE] = {"some maximal run misses the target",
                                 "every maximal run meets the target"},
        [PROPERTY_LEADS_TO] = {"the response can fail to come", "the response always comes"},
        [PROPERTY_DEADLOCK_FREE] = {"a deadlock is reachable", "no deadlock is reachable"}};
    const pta_query *q = r->query->data;
    text_add(out, words[q->question.property.kind][inside]);
}

static const timed_run *run_of(const ocap_result *r) {
    const pta_result *own = r->data;
    return own ? own->run : NULL;
}

static bool has_optimal(const pta_result *own) { return own->optimal || own->optimal_set.count; }

static void print_optimal(text *out, const ocap_result *r) {
    const pta_result *own = r->data;
    if (own->rational)
        rational_print(out, r, &own->optimal_set, OCAP_PLAIN);
    else
        print_set(out, r, own->optimal, OCAP_PLAIN);
}

static void explain(const ocap_result *r, text *out) {
    const pta_result *own = r->data;
    if (has_optimal(own) && r->parameters.count > 1) {
        text_add(out, "the optimum is attained exactly when:\n  ");
        print_optimal(out, r);
        text_char(out, '\n');
    }
    if (run_of(r))
        timed_run_text(out, run_of(r));
}

static void explain_json(const ocap_result *r, text *out) {
    const pta_result *own = r->data;
    if (has_optimal(own)) {
        text set = {0};
        print_optimal(&set, r);
        json_string(out, "optimal_constraint", text_string(&set));
        text_free(&set);
    }
    if (run_of(r))
        timed_run_json(out, run_of(r));
}

static bool has_run(const ocap_result *r) {
    return run_of(r) || fail(r->ctx, NOWHERE, "there is no timed run to write");
}

/* With all that it takes to build the network again. */
static bool witness(const ocap_result *r, text *out) {
    if (!has_run(r))
        return false;
    const pta_query *q = r->query->data;
    text head = {0};
    text_add(&head, "  <property>");
    text_xml(&head, q->question.asked.at);
    text_add(&head, "</property>\n");
    for (size_t i = 0; i < r->settings.count; i++) {
        text_add(&head, "  <set");
        xml_put(&head, "name", r->settings.at[i].name);
        text_format(&head, " value=\"%Qd\"/>\n", r->settings.at[i].value);
    }
    timed_run_xml(out, run_of(r), text_string(&head));
    text_free(&head);
    return true;
}

static bool plot(const ocap_result *r, text *out) {
    if (has_run(r))
        timed_run_draw(out, run_of(r));
    return run_of(r);
}

static void release_result(ocap_result *r) {
    pta_result *own = r->data;
    if (!own)
        return;
    timed_run_free(own->run);
    timed_reduction_free(own->reduction);
    network_free(own->net);
    polyset_free(&own->sets[0]);
    polyset_free(&own->sets[1]);
    polyset_free(&own->optimal_set);
    free(own);
}

static void release_query(void *data) {
    pta_query *q = data;
    timed_question_free(&q->question);
    free(q);
}

static const query_kind pta_kind = {.prepare = prepare,
                                    .compile = compile,
                                    .decide = decide,
                                    .translate = translate,
                                    .verdict = verdict,
                                    .explain = explain,
                                    .explain_json = explain_json,
                                    .witness = witness,
                                    .plot = plot,
                                    .release_result = release_result,
                                    .release_query = release_query};

const pta_query *pta_query_of(const ocap_query *query) {
    return query->kind == &pta_kind ? query->data : NULL;
}

ocap_query *pta_query_new(pta_query *q) {
    const ocap_pta *model = q->model;
    if (stopped(model->source->ctx)) {
        release_query(q);
        return NULL;
    }
    const timed_property *p = &q->question.property;
    ocap_query *query = query_new(model->source->ctx, &pta_kind, NULL, q);
    query->every = property_is_universal(p->kind);
    query->sets = p->synthesize ? OCAP_SET : 0;
    query->maximize = p->maximize;
    if (p->objective.length)
        query->objective = arena_string(&query->storage, p->objective.at, p->objective.length);
    return query;
}

static ocap_query *make_query(const ocap_pta *model, passage asked, size_t number) {
    pta_query *q = mem_copy(&(pta_query){.model = model, .chosen = number}, 1, sizeof *q);
    timed_question_open(&q->question, model->source, asked, number);
    return pta_query_new(q);
}

DEEP(ocap_query *, ocap_query_pta, (const ocap_pta *, model), (const char *, written)) {
    if (!api_enter(model->source->ctx))
        return NULL;
    return make_query(model, (passage){written, {"--query", 1, 1}}, 0);
}

DEEP(ocap_query *, ocap_query_pta_stored, (const ocap_pta *, model), (const char *, path),
     (size_t, number)) {
    context *ctx = model->source->ctx;
    if (!api_enter(ctx))
        return NULL;
    if (!path)
        return make_query(model, (passage){NULL, NOWHERE}, number);
    text content = {0};
    ocap_query *query = NULL;
    if (file_read(ctx, path, &content) && timed_decode(ctx, file_name(path), &content))
        query =
            make_query(model, (passage){text_string(&content), {file_name(path), 1, 1}}, number);
    text_free(&content);
    return query;
}
