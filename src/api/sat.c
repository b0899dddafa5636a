/* Queries of satisfiability and emptiness: validity and cores are the same for every logic. */
#include "ocap/sat.h"

#include "api/query.h"
#include "io/file.h"
#include "io/json.h"
#include "sat/trees/trees.h"
#include "sat/words/words.h"

#include <string.h>

typedef struct sat_query {
    const char *source, *name;
    unsigned flags;
    VECTOR(const char *) variables;
    VECTOR(value_domain) domains;
} sat_query;

typedef struct culprit {
    const char *text;
    place where;
    conjunct conjunct;
} culprit;

typedef struct sat_result {
    formula *formula;
    VECTOR(conjunct) conjuncts;
    sat_evidence model;
    VECTOR(culprit) core;
} sat_result;

static const sat_query *query_of(const ocap_result *r) { return r->query->data; }
static bool asks(const ocap_result *r, unsigned flag) { return query_of(r)->flags & flag; }

static bool check_variables(context *ctx, const sat_query *q) {
    if (q->variables.count > LIMIT_PARAMETERS)
        return fail(ctx, NOWHERE, "there are more than %d variables", LIMIT_PARAMETERS);
    table seen = {0};
    for (size_t i = 0; i < q->variables.count; i++) {
        const char *name = q->variables.at[i];
        bool fresh;
        table_intern_string(&seen, name, &fresh);
        if (!name_is_valid(name))
            fail(ctx, NOWHERE, "\"%s\" cannot name a variable; use letters, digits and _", name);
        else if (!fresh)
            fail(ctx, NOWHERE, "the variable %s is declared twice; keep one", name);
        else if (q->domains.at[i] > DOMAIN_REAL)
            fail(ctx, NOWHERE, "the variable %s has an unknown domain", name);
    }
    table_free(&seen);
    return !stopped(ctx);
}

static bool check_propositions(context *ctx, const sat_query *q, const formula *f) {
    for (size_t i = 0; i < q->variables.count; i++) {
        const char *name = q->variables.at[i];
        uint32_t found = table_find_string(&f->propositions, name);
        if (found != NONE)
            return fail(ctx, formula_place(f, f->first_uses.at[found]),
                        "'%s' is a variable, so compare it, as in %s > 0", name, name);
    }
    return true;
}

static void add_conjuncts(sat_result *own, const subformula *node) {
    if (node->kind != FORMULA_AND)
        vector_push(&own->conjuncts, (conjunct){node, false});
    for (uint32_t i = 0; node->kind == FORMULA_AND && i < node->count; i++)
        vector_push(&own->conjuncts, (conjunct){node->operands[i], false});
}

static bool compile_krss(ocap_result *r) {
    const sat_query *q = query_of(r);
    sat_result *own = r->data;
    if (q->variables.count || asks(r, OCAP_SAT_FINITE))
        return fail(
            r->ctx, (place){"--krss", 0, 0},
            "a terminology takes neither --finite nor variables; its features are integers");
    own->formula = krss_parse(r->ctx, q->source, (place){q->name, 1, 1});
    if (!own->formula)
        return false;
    add_conjuncts(own, own->formula->root);
    vector_last(&own->conjuncts).negated = asks(r, OCAP_SAT_VALID);
    return true;
}

static bool compile(ocap_result *r) {
    const sat_query *q = query_of(r);
    sat_result *own = r->data = mem_zero(1, sizeof *own);
    if (asks(r, OCAP_SAT_KRSS))
        return compile_krss(r);
    if (!check_variables(r->ctx, q))
        return false;
    own->formula = formula_parse_specification(r->ctx, q->variables.at, q->variables.count,
                                               q->source, (place){q->name, 1, 1});
    if (!own->formula || !check_propositions(r->ctx, q, own->formula))
        return false;
    const subformula *root = own->formula->root;
    if (!asks(r, OCAP_SAT_VALID)) {
        add_conjuncts(own, root);
        return true;
    }
    /* The premises of a valid implication conflict with the negation of its conclusion. */
    for (; root->kind == FORMULA_IMPLIES; root = root->operands[1])
        add_conjuncts(own, root->operands[0]);
    vector_push(&own->conjuncts, (conjunct){root, true});
    return true;
}

static sat_decider *decider_for(const ocap_result *r) {
    const sat_result *own = r->data;
    if (asks(r, OCAP_SAT_KRSS))
        return krss_decide;
    return formula_find(own->formula, kind_is_path_quantifier) ? trees_decide : words_decide;
}

/* Only a limit on time or memory makes the answer unknown after all. */
static void find_core(ocap_result *r, sat_question q) {
    sat_result *own = r->data;
    progress(r->ctx, "finding the core", 0);
    budget_begin_aside(r->ctx, 1e9);
    size_t count = sat_find_core(q, decider_for(r), own->conjuncts.at);
    api_end_aside(r->ctx, "the core conflicts, but may not be minimal");
    for (size_t i = 0; i < count; i++) {
        span at = own->conjuncts.at[i].part->whole;
        const char *written =
            arena_string(&r->storage, own->formula->source + at.start, at.end - at.start);
        vector_push(&own->core,
                    (culprit){written, formula_place(own->formula, at), own->conjuncts.at[i]});
    }
}

static void decide(ocap_result *r) {
    sat_result *own = r->data;
    sat_question q = {r->ctx,
                      own->formula,
                      query_of(r)->variables.at,
                      query_of(r)->domains.at,
                      own->conjuncts.at,
                      own->conjuncts.count,
                      asks(r, OCAP_SAT_FINITE)};
    answer found = decider_for(r)(&q, &own->model);
    if (found == ANSWER_UNKNOWN)
        return;
    r->outcome.answer = (found == ANSWER_YES) != asks(r, OCAP_SAT_VALID) ? ANSWER_YES : ANSWER_NO;
    r->witnessed = own->model.witness != NULL;
    if (found == ANSWER_NO && asks(r, OCAP_SAT_CORE))
        find_core(r, q);
}

static void print_answer(const ocap_result *r, bool inside, text *out) {
    text_add(out, asks(r, OCAP_SAT_KRSS) ? "the concept " : "the formula ");
    if (asks(r, OCAP_SAT_VALID))
        text_add(out, inside ? "is valid" : "is not valid; this violates it");
    else
        text_add(out, inside ? "has a model" : "has no model");
}

static void explain(const ocap_result *r, text *out) {
    const sat_result *own = r->data;
    if (own->model.text)
        own->model.text(own->model.data, out);
    if (own->core.count)
        text_add(out, asks(r, OCAP_SAT_VALID) ? "these parts are enough:\n"
                                              : "these conjuncts conflict:\n");
    for (size_t i = 0; i < own->core.count; i++) {
        conjunct c = own->core.at[i].conjunct;
        text_add(out, "  ");
        formula_locate(out, own->formula, c.part->whole);
        text_add(out, c.negated ? " (the conclusion): " : ": ");
        formula_quote(out, own->formula, c.part->whole);
        text_char(out, '\n');
    }
}

static void explain_json(const ocap_result *r, text *out) {
    const sat_result *own = r->data;
    if (own->model.json)
        own->model.json(own->model.data, out);
    if (!own->core.count)
        return;
    json_array(out, "core");
    VECTOR_EACH (const culprit, c, &own->core) {
        json_object(out, NULL);
        json_integer(out, "line", (int64_t)c->where.line);
        json_integer(out, "column", (int64_t)c->where.column);
        json_string(out, "formula", c->text);
        if (c->conjunct.negated)
            json_bool(out, "conclusion", true);
        json_end_object(out);
    }
    json_end_array(out);
}

static bool write_model(const ocap_result *r, text *out) {
    const sat_result *own = r->data;
    return own->model.witness(own->model.data, out);
}

static void release_result(ocap_result *r) {
    sat_result *own = r->data;
    if (!own)
        return;
    if (own->model.release)
        own->model.release(own->model.data);
    formula_free(own->formula);
    vector_free(&own->conjuncts);
    vector_free(&own->core);
    free(own);
}

static void release_query(void *data) {
    sat_query *q = data;
    vector_free(&q->variables);
    vector_free(&q->domains);
    free(q);
}

static const query_kind sat_kind = {.compile = compile,
                                    .decide = decide,
                                    .verdict = print_answer,
                                    .explain = explain,
                                    .explain_json = explain_json,
                                    .witness = write_model,
                                    .release_result = release_result,
                                    .release_query = release_query};

static ocap_query *make_query(context *ctx, const char *source, const char *name, unsigned flags) {
    if (flags & ~(unsigned)(OCAP_SAT_VALID | OCAP_SAT_FINITE | OCAP_SAT_CORE | OCAP_SAT_KRSS)) {
        fail(ctx, NOWHERE, "unknown flags for a query of satisfiability");
        return NULL;
    }
    sat_query *q = mem_zero(1, sizeof *q);
    ocap_query *query = query_new(ctx, &sat_kind, NULL, q);
    q->source = arena_keep(&query->storage, source);
    q->name = arena_keep(&query->storage, name);
    q->flags = flags;
    return query;
}

ocap_query *ocap_query_sat(ocap_context *ctx, const char *source, unsigned flags) {
    return api_enter(ctx) ? make_query(ctx, source, "formula", flags) : NULL;
}

ocap_query *ocap_query_sat_file(ocap_context *ctx, const char *path, unsigned flags) {
    text source = {0};
    ocap_query *query = NULL;
    if (api_enter(ctx) && file_read(ctx, path, &source) &&
        file_decode(ctx, file_name(path), &source))
        query = make_query(ctx, text_string(&source), file_name(path), flags);
    text_free(&source);
    return query;
}

void ocap_query_declare(ocap_query *query, const char *name, ocap_domain domain) {
    if (query->kind != &sat_kind)
        return;
    sat_query *q = query->data;
    vector_push(&q->variables, arena_keep(&query->storage, name));
    vector_push(&q->domains, (value_domain)domain);
}

size_t ocap_result_core_count(const ocap_result *r) {
    const sat_result *own = r->query->kind == &sat_kind && !r->reason ? r->data : NULL;
    return own ? own->core.count : 0;
}

static culprit culprit_at(const ocap_result *r, size_t index) {
    return index < ocap_result_core_count(r) ? ((const sat_result *)r->data)->core.at[index]
                                             : (culprit){0};
}

const char *ocap_result_core_text(const ocap_result *r, size_t index) {
    return culprit_at(r, index).text;
}

size_t ocap_result_core_line(const ocap_result *r, size_t index) {
    return culprit_at(r, index).where.line;
}

/* Emptiness of constraint automata: a result with a model alone. */

typedef struct automaton_source {
    const char *name, *xml;
    size_t size;
} automaton_source;

static void decide_emptiness(ocap_result *r) {
    const automaton_source *source = r->query->data;
    sat_result *own = r->data = mem_zero(1, sizeof *own);
    tree_problem *p = constraint_automaton_parse(r->ctx, source->name, source->xml, source->size);
    r->outcome.answer = tree_problem_decide(p, &own->model);
    r->witnessed = r->outcome.answer == ANSWER_YES;
}

static void print_emptiness(const ocap_result *r, bool inside, text *out) {
    (void)r;
    text_add(out, inside ? "the automaton has an accepting run" : "the automaton accepts nothing");
}

ocap_query *ocap_query_nonempty(ocap_context *ctx, const char *name, const char *xml, size_t size) {
    static const query_kind kind = {.decide = decide_emptiness,
                                    .verdict = print_emptiness,
                                    .explain = explain,
                                    .explain_json = explain_json,
                                    .witness = write_model,
                                    .release_result = release_result};
    if (!api_enter(ctx))
        return NULL;
    ocap_query *query = query_new(ctx, &kind, NULL, NULL);
    automaton_source source = {arena_keep(&query->storage, name),
                               arena_string(&query->storage, xml, size), size};
    query->data = arena_copy(&query->storage, &source, 1, sizeof source);
    return query;
}

ocap_query *ocap_query_nonempty_file(ocap_context *ctx, const char *path) {
    text xml = {0};
    ocap_query *query = NULL;
    if (api_enter(ctx) && file_read(ctx, path, &xml))
        query = ocap_query_nonempty(ctx, file_name(path), text_string(&xml), xml.length);
    text_free(&xml);
    return query;
}
