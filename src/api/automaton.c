/* Models, and the two questions that need nothing else. */
#include "api/query.h"
#include "base/limits.h"
#include "io/file.h"
#include "model/read.h"
#include "ocap/prism.h"
#include "program/source.h"

#include <string.h>

static ocap_model *wrap(automaton *a) {
    return a ? mem_copy(&(ocap_model){.automaton = a}, 1, sizeof(ocap_model)) : NULL;
}

/* XML is decoded by its own reader, which heeds a declared encoding. */
static bool decodes_as_program(context *ctx, const char *name, const char *bytes, size_t size,
                               text *decoded) {
    if (size > LIMIT_FILE_BYTES || (size && *bytes == '<'))
        return false;
    text_bytes(decoded, size ? bytes : "", size);
    program_blank_comments(decoded);
    bool read = file_decode(ctx, name, decoded);
    if (ctx->status == STATUS_ERROR)
        context_clear(ctx);
    return read && program_recognise(name, text_string(decoded));
}

DEEP(ocap_model *, ocap_model_parse, (ocap_context *, ctx), (const char *, name),
     (const char *, xml), (size_t, size)) {
    progress(ctx, "reading", 0);
    if (!api_enter(ctx))
        return NULL;
    text decoded = {0};
    bool is_program = decodes_as_program(ctx, name, xml, size, &decoded);
    program_source *source =
        is_program ? program_source_parse(ctx, name, text_string(&decoded)) : NULL;
    text_free(&decoded);
    if (!source)
        return is_program ? NULL : wrap(model_parse(ctx, name, xml, size));
    ocap_model *model = wrap(automaton_new(ctx));
    model->source = source;
    return model;
}

ocap_model *ocap_model_read(ocap_context *ctx, const char *path) {
    progress(ctx, "reading", 0);
    text content = {0};
    ocap_model *model =
        api_enter(ctx) && file_read(ctx, path, &content)
            ? ocap_model_parse(ctx, file_name(path), text_string(&content), content.length)
            : NULL;
    text_free(&content);
    return model;
}

void ocap_model_free(ocap_model *model) {
    if (!model)
        return;
    automaton_free(model->automaton);
    program_source_free(model->source);
    free(model->target);
    free(model);
}

static void aim_program(ocap_model *model, const char *const *conditions, size_t count) {
    text any = {0};
    for (size_t i = 0; i < count; i++)
        text_format(&any, count == 1 ? "%s%s" : "%s(%s)", i ? " | " : "", conditions[i]);
    text_add(&any, count ? "" : "false");
    free(model->target);
    model->target = text_take(&any);
    model->targeted = model->retargeted = true;
}

static bool all_are_states(const automaton *a, const table *names) {
    bits *found = bits_new(table_count(names));
    for (size_t s = 0; s < a->states.count; s++) {
        uint32_t i = table_find_string(names, a->states.at[s].id);
        if (i != NONE)
            bits_set(found, i);
    }
    uint32_t i = 0;
    while (i < table_count(names) && bits_has(found, i))
        i++;
    free(found);
    return i == table_count(names) || fail(a->ctx, (place){"--target", 0, 0},
                                           "unknown state \"%s\"; name states of %s by their ids",
                                           (const char *)table_key(names, i), a->file);
}

bool ocap_model_target(ocap_model *model, const char *const *states, size_t count) {
    automaton *a = model->automaton;
    if (!api_enter(a->ctx))
        return false;
    if (model->source) {
        aim_program(model, states, count);
        return true;
    }
    table names = {0};
    for (size_t i = 0; i < count; i++)
        table_intern_string(&names, states[i], NULL);
    bool known = all_are_states(a, &names);
    for (size_t s = 0; known && s < a->states.count; s++) {
        bool final = table_find_string(&names, a->states.at[s].id) != NONE;
        model->retargeted |= final != a->states.at[s].final;
        a->states.at[s].final = final;
    }
    model->targeted |= known;
    table_free(&names);
    return known;
}

char *ocap_model_export(const ocap_model *model, ocap_export format) {
    ocap_query *query = ocap_query_reach(model);
    char *out = ocap_query_export(query, format);
    ocap_query_free(query);
    return out;
}

static bool compile(ocap_result *r) {
    const automaton *a = r->question.model = r->query->model->automaton;
    size_t s = 0;
    while (s < a->states.count && !a->states.at[s].final)
        s++;
    if (s == a->states.count && !a->of_program)
        add_note(r->ctx, "no state is final; mark one final=\"true\", or name it with --target");
    return true;
}

static void verdict(const ocap_result *r, bool inside, text *out) {
    text_format(out, "%s %s state %s", inside ? "a" : "no",
                r->query->model->retargeted ? "target" : "final",
                r->query->goal == GOAL_REACH ? "is reachable" : "can be visited infinitely often");
}

static ocap_query *ask(const ocap_model *model, goal wanted) {
    static const query_kind kind = {.compile = compile, .verdict = verdict};
    ocap_query *query = query_new(model->automaton->ctx, &kind, model, NULL);
    query->goal = wanted;
    return query;
}

ocap_query *ocap_query_reach(const ocap_model *model) { return ask(model, GOAL_REACH); }

ocap_query *ocap_query_buchi(const ocap_model *model) { return ask(model, GOAL_BUCHI); }
