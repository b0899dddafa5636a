/* The query "is this file a timed run of the model?". */
#include "api/pta/query.h"
#include "api/result.h"
#include "io/file.h"
#include "io/json.h"
#include "timed/run/file.h"

#include <string.h>

typedef struct run_query {
    const ocap_pta *model;
    const pta_query *asked; /* the caller's property, or NULL */
    const char *path;
} run_query;

typedef struct run_finding {
    run_file file;
    timed_question own; /* the file's property, or one that every run of its shape meets */
    const timed_question *question;
    VECTOR(override) overrides;
    size_t callers; /* the first so many overrides; the rest are the file's */
    network *net;
    text why;
} run_finding;

static bool refute(run_finding *f, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!f->why.length)
        text_vformat(&f->why, format, arguments);
    va_end(arguments);
    return false;
}

static bool has_loop(const run_finding *f) { return f->file.loop != SIZE_MAX; }

static bool read_run(context *ctx, const char *path, run_file *file) {
    text content = {0};
    bool read = file_read(ctx, path, &content) &&
                (!holds_certificate(ctx, file_name(path), &content) ||
                 refuse_certificate(ctx, file_name(path))) &&
                run_file_parse(ctx, file_name(path), text_string(&content), content.length, file);
    text_free(&content);
    return read;
}

static bool choose_question(ocap_result *r, run_finding *f) {
    const run_query *q = r->query->data;
    passage stated = f->file.property;
    f->question = q->asked ? &q->asked->question : &f->own;
    if (q->asked && stated.at && strcmp(stated.at, f->question->asked.at) != 0)
        add_note(r->ctx, "the property that the file states was not checked, only yours");
    if (q->asked)
        return true;
    if (r->query->insists)
        return fail(r->ctx, (place){"--claim", 0, 0},
                    "a timed model has no final states; name a property file, or use --query");
    if (!stated.at) {
        add_note(r->ctx, "the file states no property; to check one, name its file or use --query");
        stated = (passage){has_loop(f) ? "Cycle" : "EF(True)", NOWHERE};
    }
    return property_open(r->ctx, stated, property_is_uppaal(stated.at), &f->own.property);
}

static bool is_overridden(const run_finding *f, const char *name) {
    for (size_t i = 0; i < f->overrides.count; i++)
        if (strcmp(f->overrides.at[i].name, name) == 0)
            return true;
    return false;
}

static bool is_parameter(const network *net, const char *name) {
    return names_find(net->parameters.at, net->parameters.count, name) < net->parameters.count;
}

/* Adds the file's values that neither the caller nor the network has a place for. */
static void add_overrides(ocap_result *r, run_finding *f, const named_values *list, bool fixed) {
    for (size_t i = 0; i < list->count; i++) {
        named_value given = list->at[i];
        const setting *s = result_setting(r, given.name);
        if (s && !mpq_equal(s->value, given.value))
            refute(f, "it has %s = %Qd, not %Qd", given.name, given.value, s->value);
        if (s || (!fixed && (is_overridden(f, given.name) || is_parameter(f->net, given.name))))
            continue;
        if (r->query->insists && !is_overridden(f, given.name))
            refute(f, "it sets %s itself; allow that with --set or --parameter", given.name);
        vector_push(&f->overrides, (override){given.name, fixed ? given.value : NULL, false});
    }
}

static bool rebuild(ocap_result *r, run_finding *f) {
    const run_query *q = r->query->data;
    network_free(f->net);
    f->net = timed_network(q->model->source, f->question, f->overrides.at, f->overrides.count);
    return f->net;
}

/* Only a network tells which of the file's parameters are constants of the model. */
static bool build(ocap_result *r, run_finding *f) {
    const run_query *q = r->query->data;
    for (size_t i = 0; i < r->settings.count; i++)
        vector_push(&f->overrides,
                    (override){r->settings.at[i].name, r->settings.at[i].value, false});
    for (size_t i = 0; i < q->model->parameters.count; i++)
        vector_push(&f->overrides, (override){q->model->parameters.at[i], NULL, false});
    f->callers = f->overrides.count;
    add_overrides(r, f, &f->file.settings, true);
    /* An optimum's objective may be among those constants, so the first network has no property. */
    timed_question neutral = {0};
    const timed_question *real = f->question;
    f->question = &neutral;
    bool built = property_open(r->ctx, (passage){"Cycle", NOWHERE}, false, &neutral.property) &&
                 rebuild(r, f);
    f->question = real;
    if (built)
        add_overrides(r, f, &f->file.parameters, false);
    return built && rebuild(r, f);
}

static bool check_overrides(ocap_result *r, run_finding *f) {
    for (size_t i = 0; i < f->overrides.count; i++) {
        const override *o = &f->overrides.at[i];
        if (i < r->settings.count)
            r->settings.at[i].taken = o->used;
        else if (!o->used && i < f->callers)
            return fail(r->ctx, (place){"--parameter", 0, 0}, "the model has no constant '%s'",
                        o->name);
        else if (!o->used || (!o->value && i >= f->callers && !is_parameter(f->net, o->name)))
            refute(f, "the model has no parameter or constant \"%s\"", o->name);
    }
    return true;
}

static bool prepare(ocap_result *r) {
    const ocap_query *query = r->query;
    const run_query *q = query->data;
    if (query->assumptions.count || query->sets || query->objective || query->every)
        return fail(r->ctx, NOWHERE, "checking a timed run takes no settings but values");
    if (query->insists_on_no_run)
        return refuse_certificate(r->ctx, "--claim");
    run_finding *f = r->data = mem_zero(1, sizeof *f);
    if (!read_run(r->ctx, q->path, &f->file) || !choose_question(r, f) || !build(r, f))
        return false;
    if (query->insists && f->net->cycle != (query->claimed == GOAL_BUCHI))
        return fail(r->ctx, (place){"--claim", 0, 0}, "this property goes with --claim %s",
                    f->net->cycle ? "buchi" : "reach");
    return check_overrides(r, f);
}

static bool compile(ocap_result *r) { return r->data; }

static void decide(ocap_result *r) {
    run_finding *f = r->data;
    progress(r->ctx, "validating", 0);
    r->outcome.answer = f->why.length ? ANSWER_NO : run_file_check(&f->file, f->net, &f->why);
    if (r->outcome.answer != ANSWER_YES)
        return;
    size_t count = f->net->parameters.count;
    r->values = arena_alloc(&r->storage, count + 1, sizeof *r->values);
    r->fixed = arena_alloc(&r->storage, count, sizeof *r->fixed);
    for (size_t i = 0; i < count; i++) {
        const char *name = f->net->parameters.at[i];
        mpq_srcptr value = named_value_find(&f->file.parameters, name);
        vector_push(&r->parameters, name);
        r->values[i] = pta_keep_value(r, value);
        r->fixed[i] = mpq_numref(value);
    }
    for (size_t i = f->callers; i < f->overrides.count; i++) {
        override o = f->overrides.at[i];
        add_note(r->ctx, "the file itself sets %s to %Qd", o.name,
                 o.value ? o.value : named_value_find(&f->file.parameters, o.name));
    }
}

static bool has_property(const run_finding *f) {
    return f->question != &f->own || f->file.property.at;
}

static void verdict(const ocap_result *r, bool inside, text *out) {
    const run_finding *f = r->data;
    if (!inside) {
        text_format(out, "the timed run is not valid: %s", text_string(&f->why));
        return;
    }
    text_format(out, "the timed run is valid: it is %s run of the model",
                has_loop(f) ? "an infinite" : "a finite");
    property_kind kind = f->question->property.kind;
    if (has_property(f))
        text_format(out, " that %s %s property", property_is_universal(kind) ? "refutes" : "proves",
                    f->question == &f->own ? "its own" : "the");
}

static void explain(const ocap_result *r, text *out) {
    const run_finding *f = r->data;
    if (r->outcome.answer != ANSWER_YES || f->question != &f->own || !has_property(f))
        return;
    size_t start = out->length;
    text_format(out, "its property: %s", f->file.property.at);
    text_flatten(out, start);
    text_char(out, '\n');
}

static void explain_json(const ocap_result *r, text *out) {
    const run_finding *f = r->data;
    if (r->outcome.answer == ANSWER_NO) {
        json_string(out, "reason", text_string(&f->why));
    } else if (!has_property(f)) {
        json_string(out, "claim", has_loop(f) ? "infinite-run" : "finite-run");
    } else {
        json_string(out, "claim", has_loop(f) ? "buchi" : "reach");
        json_string(out, "property",
                    f->question == &f->own ? f->file.property.at : f->question->asked.at);
    }
}

static void release(ocap_result *r) {
    run_finding *f = r->data;
    if (!f)
        return;
    network_free(f->net);
    run_file_free(&f->file);
    vector_free(&f->overrides);
    text_free(&f->why);
    free(f);
}

ocap_query *ocap_query_validate_pta(const ocap_pta *model, const ocap_query *about,
                                    const char *run_path) {
    static const query_kind kind = {.prepare = prepare,
                                    .compile = compile,
                                    .decide = decide,
                                    .verdict = verdict,
                                    .explain = explain,
                                    .explain_json = explain_json,
                                    .release_result = release,
                                    .release_query = free};
    context *ctx = model->source->ctx;
    const pta_query *asked = about ? pta_query_of(about) : NULL;
    if (!api_enter(ctx))
        return NULL;
    if (about && (!asked || asked->model != model)) {
        fail(ctx, NOWHERE, "the property must be a query about the same timed model");
        return NULL;
    }
    run_query *q = mem_zero(1, sizeof *q);
    ocap_query *query = query_new(ctx, &kind, NULL, q);
    *q = (run_query){model, asked, arena_keep(&query->storage, run_path)};
    return query;
}

/* Only what fails as a counter automaton is looked at again. */
static bool looks_timed(context *ctx, const char *name, text *content) {
    text message = ctx->message;
    ctx->message = (text){0};
    context_clear(ctx);
    (void)file_decode(ctx, name, content); /* a comment in another code page does no harm */
    const char *at = text_string(content) + strspn(text_string(content), " \t\n");
    bool timed = *at == '<' ? strstr(at, "<nta") : strstr(at, "automaton");
    text_free(&ctx->message);
    ctx->message = message;
    ctx->status = STATUS_ERROR;
    return timed;
}

bool ocap_read_either(ocap_context *ctx, const char *path, ocap_model **model, ocap_pta **timed) {
    const char *name = file_name(path);
    text content = {0}, decoded = {0};
    *model = NULL;
    *timed = NULL;
    if (api_enter(ctx) && file_read(ctx, path, &content)) {
        *model = ocap_model_parse(ctx, name, text_string(&content), content.length);
        if (ctx->status == STATUS_ERROR)
            text_bytes(&decoded, text_string(&content), content.length);
        if (decoded.length && looks_timed(ctx, name, &decoded))
            *timed = pta_of_file(ctx, path, &content);
    }
    text_free(&content);
    text_free(&decoded);
    return *model || *timed;
}
