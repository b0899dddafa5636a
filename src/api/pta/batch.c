/* All the queries stored with a timed model.
 *
 * A query about reachability that has to search the whole zone graph looks for the targets of the
 * others on its way. Those that it never meets need no search of their own. */
#include "api/pta/query.h"

#include "api/result.h"
#include "base/share.h"
#include "io/file.h"
#include "io/json.h"

#include <string.h>

typedef struct batch_entry {
    passage source;
    const char *line;    /* its text, on one line */
    const char *skipped; /* its kind, if we do not answer it */
    const char *refuted; /* the settings under which no run reaches its target, or NULL */
    const char *report;  /* in JSON */
    bool recorded;
} batch_entry;

struct ocap_pta_batch {
    const ocap_pta *model;
    VECTOR(batch_entry) entries;
    bool uppaal; /* the queries' language */
    bool some_no, some_open;
    table notes;
    arena storage;
};

/* Without comments. */
static const char *one_line(ocap_pta_batch *b, passage source) {
    const lexicon *tokens = b->uppaal ? &uppaal_dialect.tokens : &imitator_dialect.tokens;
    text line = {0};
    for (lexer lx = lexer_start(b->model->source->ctx, tokens, source); lx.now.kind != LEXEME_END;
         lexer_advance(&lx)) {
        text_add(&line, line.length && lx.before.at + lx.before.length < lx.now.at ? " " : "");
        text_bytes(&line, lx.now.at, lx.now.length);
    }
    text_flatten(&line, 0);
    return text_keep(&line, &b->storage);
}

DEEP(ocap_pta_batch *, ocap_pta_batch_read, (const ocap_pta *, model), (const char *, path)) {
    context *ctx = model->source->ctx;
    if (!api_enter(ctx))
        return NULL;
    ocap_pta_batch *b = mem_copy(&(ocap_pta_batch){.model = model}, 1, sizeof *b);
    text content = {0};
    passage asked = {NULL, NOWHERE};
    if (path && file_read(ctx, path, &content) && timed_decode(ctx, file_name(path), &content))
        asked = (passage){text_string(&content), {file_name(path), 1, 1}};
    b->uppaal = !asked.at || property_is_uppaal(asked.at);
    passages found = {0};
    timed_queries(model->source, asked, &b->storage, &found);
    for (size_t i = 0; i < found.count; i++)
        vector_push(&b->entries,
                    (batch_entry){found.at[i], one_line(b, found.at[i]),
                                  b->uppaal ? property_unsupported(ctx, found.at[i]) : NULL, NULL,
                                  NULL, false});
    vector_free(&found);
    text_free(&content);
    if (!stopped(ctx))
        return b;
    ocap_pta_batch_free(b);
    return NULL;
}

void ocap_pta_batch_free(ocap_pta_batch *b) {
    if (!b)
        return;
    vector_free(&b->entries);
    table_free(&b->notes);
    arena_free(&b->storage);
    free(b);
}

size_t ocap_pta_batch_count(const ocap_pta_batch *b) { return b->entries.count; }

static batch_entry *entry_of(const ocap_pta_batch *b, size_t number) {
    return number && number <= b->entries.count ? &b->entries.at[number - 1] : NULL;
}

const char *ocap_pta_batch_skipped(const ocap_pta_batch *b, size_t number) {
    return entry_of(b, number) ? entry_of(b, number)->skipped : NULL;
}

static bool has_entry(const ocap_pta_batch *b, size_t number) {
    return entry_of(b, number) ||
           fail(b->model->source->ctx, NOWHERE, "there is no query %zu; the last is %zu", number,
                b->entries.count);
}

DEEP(ocap_query *, ocap_pta_batch_query, (ocap_pta_batch *, b), (size_t, number)) {
    if (!api_enter(b->model->source->ctx) || !has_entry(b, number))
        return NULL;
    pta_query *q =
        mem_copy(&(pta_query){.model = b->model, .chosen = true, .batch = b}, 1, sizeof *q);
    q->question = (timed_question){.asked = entry_of(b, number)->source, .number = number};
    property_open(b->model->source->ctx, q->question.asked, b->uppaal, &q->question.property);
    return pta_query_new(q);
}

ocap_result *ocap_solve_within(ocap_query *query, double seconds, bool *late) {
    budget_begin_share(query->ctx, seconds);
    ocap_result *r = ocap_solve(query);
    *late = budget_end_share(query->ctx) && r && r->reason;
    return r;
}

/* Sharing */

/* All that the network depends on, besides the query. */
static const char *settings_of(ocap_pta_batch *b, const ocap_result *r) {
    text all = {0};
    text_format(&all, "%zu", b->model->parameters.count);
    for (size_t i = 0; i < r->settings.count; i++)
        text_format(&all, " %s=%Qd", r->settings.at[i].name, r->settings.at[i].value);
    return text_keep(&all, &b->storage);
}

bool batch_before(ocap_result *r, timed_question *q) {
    ocap_pta_batch *b = pta_query_of(r->query)->batch;
    batch_entry *own = entry_of(b, q->number);
    if (own->refuted && !strcmp(own->refuted, settings_of(b, r)))
        return true;
    passage *others = arena_alloc(&r->storage, b->entries.count, sizeof *others);
    for (size_t i = 0; b->uppaal && i < b->entries.count; i++)
        if (i + 1 != q->number && !b->entries.at[i].recorded && !b->entries.at[i].skipped &&
            !b->entries.at[i].refuted)
            others[i] = b->entries.at[i].source;
    q->others = others;
    q->other_count = b->entries.count;
    return false;
}

void batch_after(const ocap_result *r, const network *net) {
    ocap_pta_batch *b = pta_query_of(r->query)->batch;
    const char *settings = settings_of(b, r);
    for (size_t i = 0; i < net->asides.count; i++)
        if (net->asides.at[i].unreached)
            b->entries.at[net->asides.at[i].index].refuted = settings;
}

/* Reports */

static void add_outcome(text *line, const ocap_result *r, ocap_notation notation) {
    if (r->reason)
        text_format(line, "  (%s)", r->reason);
    for (size_t i = 0; !r->reason && !result_set(r, OCAP_SET) && i < r->parameters.count &&
                       ocap_result_value(r, i);
         i++)
        text_format(line, "%s%s = %s%s", i ? ", " : "  (at ", r->parameters.at[i],
                    ocap_result_value(r, i), i + 1 == r->parameters.count ? ")" : "");
    char *set = r->reason || !result_set(r, OCAP_SET)
                    ? NULL
                    : ocap_result_constraint(r, OCAP_SET, notation);
    if (set && r->parameters.count)
        text_format(line, "  (holds exactly when %s)", set);
    free(set);
}

static void add_json(text *out, const batch_entry *e, size_t number) {
    json_line(out, 2);
    json_object(out, NULL);
    json_integer(out, "number", (int64_t)number);
    json_string(out, "query", e->line);
    if (e->report) {
        json_name(out, "result");
        text_bytes(out, e->report, strlen(e->report) - 1);
    } else {
        json_string(out, "skipped", e->skipped);
    }
    json_end_object(out);
}

DEEP(char *, ocap_pta_batch_record, (ocap_pta_batch *, b), (size_t, number),
     (const ocap_result *, r), (unsigned, flags), (ocap_notation, notation)) {
    context *ctx = b->model->source->ctx;
    if (!has_entry(b, number))
        return NULL;
    batch_entry *e = entry_of(b, number);
    char *report = r ? ocap_result_report(r, flags | OCAP_REPORT_JSON, notation) : NULL;
    r = report ? r : NULL;
    if (!r && !e->skipped)
        report =
            ocap_failure_report(ocap_last_status(ctx), ocap_last_message(ctx), OCAP_REPORT_JSON);
    e->report = report ? arena_keep(&b->storage, report) : NULL;
    e->recorded = true;
    free(report);
    ocap_answer said = r ? ocap_result_answer(r) : OCAP_UNKNOWN;
    b->some_no |= said == OCAP_NO;
    b->some_open |= said == OCAP_UNKNOWN && !e->skipped;
    bool failed = !r && ocap_last_status(ctx) != OCAP_GAVE_UP;
    text line = {0};
    text_format(&line, "%zu %s: %s", number,
                e->skipped         ? "skipped"
                : failed           ? "error"
                : said == OCAP_YES ? "yes"
                : said == OCAP_NO  ? "no"
                                   : "unknown",
                e->line);
    if (r)
        add_outcome(&line, r, notation);
    else if (e->skipped)
        text_format(&line, "  (%s are not supported)", e->skipped);
    else
        text_format(&line, "  (%s)", ocap_last_message(ctx));
    text_flatten(&line, 0);
    text_char(&line, '\n');
    for (size_t i = 0; r && i < r->notes.count; i++)
        table_intern_string(&b->notes, r->notes.at[i], NULL);
    return text_take(&line);
}

char *ocap_pta_batch_summary(const ocap_pta_batch *b, unsigned flags) {
    text out = {0};
    if (!(flags & OCAP_REPORT_JSON)) {
        for (uint32_t i = 0; i < table_count(&b->notes); i++)
            text_format(&out, "note: %s\n", (const char *)table_key(&b->notes, i));
        return text_take(&out);
    }
    json_object(&out, NULL);
    json_string(&out, "answer", b->some_open ? "unknown" : b->some_no ? "no" : "yes");
    json_array(&out, "queries");
    for (size_t i = 0; i < b->entries.count; i++)
        if (b->entries.at[i].recorded)
            add_json(&out, &b->entries.at[i], i + 1);
    json_end_array(&out);
    json_end_object(&out);
    text_char(&out, '\n');
    return text_take(&out);
}
