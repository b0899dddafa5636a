/* The query "is this file a witness for the model?". */
#include "witness/validate.h"
#include "api/prism/program.h"
#include "api/result.h"
#include "io/file.h"
#include "io/json.h"
#include "ocap/ltl.h"
#include "trace/machine.h"

#include <string.h>

typedef struct witness_query {
    const char *path;
    claim wanted; /* only its formula counts, if it has one */
} witness_query;

typedef struct finding {
    witness proof;
    text why;
    bool is_read, is_certificate;
    text content;
} finding;

static finding *read_file(ocap_result *r) {
    const witness_query *own = r->query->data;
    finding *f = r->data = r->data ? r->data : mem_zero(1, sizeof *f);
    if (!f->is_read && file_read(r->ctx, own->path, &f->content))
        f->is_certificate = holds_certificate(r->ctx, file_name(own->path), &f->content);
    f->is_read = true;
    if (f->is_certificate && own->wanted.formula)
        refuse_certificate(r->ctx, file_name(own->path));
    return stopped(r->ctx) ? NULL : f;
}

static bool adapt(ocap_result *r, ocap_query *query, ocap_model *model) {
    const witness_query *own = query->data;
    finding *f = read_file(r);
    if (f && query->insists && !model->target)
        return fail(r->ctx, NOWHERE,
                    "a model in PRISM's language has no final states; give the --target that you "
                    "insist on");
    query->exports = f && f->is_certificate && model->target;
    return f && (f->is_certificate
                     ? adapt_whole(r, query, model)
                     : adapt_to_witness(r, model, file_name(own->path), &f->content, &f->why));
}

/* Checks what the witness reader cannot: a formula, and a program's target. */
static answer meets(const ocap_result *r, finding *f, const claim *c, const char *target) {
    const ocap_model *model = r->query->model;
    return model->source ? excerpt_meets(model, f->proof.run, c, target, &f->why)
                         : run_meets_claim(model->automaton, f->proof.run, c, &f->why);
}

static bool prepare(ocap_result *r) {
    const ocap_query *q = r->query;
    if (q->sets || q->objective || q->every)
        return fail(r->ctx, NOWHERE, "checking a witness takes only values and assumptions");
    vector_concat(&r->parameters, &q->model->automaton->parameters);
    return true;
}

static bool compile(ocap_result *r) { return read_file(r) != NULL; }

static bool is_aimed(const ocap_result *r) {
    return r->query->model->targeted || r->query->insists;
}

/* What the caller demands, whatever the file claims. */
static answer check_demands(const ocap_result *r, finding *f) {
    const ocap_query *q = r->query;
    const automaton *a = q->model->automaton;
    const run *found = f->proof.run;
    claim_kind wanted = q->claimed == GOAL_BUCHI ? CLAIM_BUCHI : CLAIM_REACH;
    if (q->insists && f->proof.claim.kind != wanted) {
        text_format(&f->why, "it claims %s, not %s", claim_name(f->proof.claim.kind),
                    claim_name(wanted));
        return ANSWER_NO;
    }
    for (size_t i = 0; i < a->parameters.count; i++)
        if (r->fixed[i] && mpz_cmp(r->fixed[i], found->values[i]) != 0) {
            text_format(&f->why, "it has %s = %Zd, not %Zd", a->parameters.at[i], found->values[i],
                        r->fixed[i]);
            return ANSWER_NO;
        }
    if (q->insists_on_no_run || !cond_holds(r->assume, found->values, NULL)) {
        text_add(&f->why, q->insists_on_no_run ? "it is a run, and a certificate was asked for"
                                               : "its values break your assumptions");
        return ANSWER_NO;
    }
    answer verdict = is_aimed(r) ? run_validate(a, found, true, &f->why) : ANSWER_YES;
    const witness_query *own = q->data;
    return verdict == ANSWER_YES ? meets(r, f, &own->wanted, q->model->target) : verdict;
}

/* The formula that the verdict speaks of, if any. */
static const claim *formula_claim(const ocap_result *r) {
    const witness_query *own = r->query->data;
    const finding *f = r->data;
    return own->wanted.formula ? &own->wanted : f->proof.claim.formula ? &f->proof.claim : NULL;
}

static void note_unchecked(const ocap_result *r, const witness *w) {
    const char *name = r->query->model->automaton->name;
    if (w->model && (!name || strcmp(w->model, name) != 0))
        add_note(r->ctx, "the witness was written for a model named \"%s\"", w->model);
    if (w->claim.register_count)
        add_note(r->ctx, "its registers were not checked");
    if (w->claim.kind > CLAIM_BUCHI && !formula_claim(r))
        add_note(r->ctx, "the witness states no formula; to check one, use --formula");
}

static void decide(ocap_result *r) {
    const automaton *a = r->query->model->automaton;
    const witness_query *own = r->query->data;
    finding *f = r->data;
    progress(r->ctx, "validating", 0);
    const char *name = file_name(own->path), *content = text_string(&f->content);
    if (f->why.length)
        r->outcome.answer = ANSWER_NO;
    else if (f->is_certificate)
        r->outcome.answer = result_check_certificate(r, name, content, &f->why);
    else
        r->outcome.answer = witness_check(a, name, content, f->content.length, &f->proof, &f->why);
    text_free(&f->content);
    if (r->certificate.sets) {
        r->parameters.count = 0;
        return;
    }
    const claim *c = &f->proof.claim;
    if (r->outcome.answer == ANSWER_YES && r->asked && c->kind <= CLAIM_BUCHI && !c->condition) {
        text_add(&f->why, "it names no target");
        r->outcome.answer = ANSWER_NO;
    }
    if (r->outcome.answer == ANSWER_YES)
        r->outcome.answer = meets(r, f, c, c->condition);
    if (r->outcome.answer == ANSWER_YES)
        r->outcome.answer = check_demands(r, f);
    r->outcome.values = r->outcome.answer == ANSWER_YES ? numbers_new(a->parameters.count) : NULL;
    r->outcome.count = r->outcome.values ? a->parameters.count : 0;
    r->parameters.count = r->outcome.count;
    for (size_t i = 0; i < r->outcome.count; i++) {
        mpz_set(r->outcome.values[i], f->proof.run->values[i]);
        r->fixed[i] = r->outcome.values[i];
    }
    if (r->outcome.answer == ANSWER_YES)
        note_unchecked(r, &f->proof);
}

static const char *target_id(const ocap_result *r, size_t i) {
    const finding *f = r->data;
    return r->query->model->automaton->states.at[f->proof.claim.targets[i]].id;
}

static void verdict(const ocap_result *r, bool inside, text *out) {
    static const char *const claims[] = {
        [CLAIM_REACH] = "a run that reaches ",
        [CLAIM_BUCHI] = "a run that infinitely often visits ",
        [CLAIM_FINITE_RUN] = "a finite run of the model",
        [CLAIM_INFINITE_RUN] = "an infinite run of the model",
    };
    const finding *f = r->data;
    const claim *c = &f->proof.claim;
    if (r->certificate.sets) {
        certificate_verdict(r, &f->why, out);
        return;
    }
    if (!inside) {
        text_format(out, "the witness is not valid: %s", text_string(&f->why));
        return;
    }
    text_format(out, "the witness is valid: it is %s", claims[c->kind]);
    if (c->condition)
        text_format(out, "its own target %s", c->condition);
    else if (c->kind <= CLAIM_BUCHI)
        text_add(out, c->target_count ? "its own target " : "a final state");
    for (size_t i = 0; i < c->target_count; i++)
        text_format(out, "%s%s", i ? " or " : "", target_id(r, i));
    const claim *stated = formula_claim(r);
    if (stated)
        text_format(out, ", and it %s the formula %s", stated->violated ? "violates" : "satisfies",
                    stated->formula);
}

static void explain_json(const ocap_result *r, text *out) {
    const finding *f = r->data;
    const claim *c = &f->proof.claim;
    if (r->outcome.answer == ANSWER_NO) {
        json_string(out, "reason", text_string(&f->why));
        return;
    }
    if (r->certificate.sets) {
        certificate_verdict_json(r, out);
        return;
    }
    json_string(out, "claim", claim_name(c->kind));
    if (c->condition)
        json_string(out, "target", c->condition);
    if (c->target_count) {
        json_array(out, "targets");
        for (size_t i = 0; i < c->target_count; i++)
            json_string(out, NULL, target_id(r, i));
        json_end_array(out);
    }
    const claim *stated = formula_claim(r);
    if (stated) {
        json_bool(out, "holds", !stated->violated);
        json_string(out, "formula", stated->formula);
    }
}

static void release(ocap_result *r) {
    finding *f = r->data;
    if (!f)
        return;
    witness_free(&f->proof);
    text_free(&f->why);
    text_free(&f->content);
    free(f);
}

ocap_query *ocap_query_validate(const ocap_model *model, const char *witness_path) {
    static const query_kind kind = {.adapt = adapt,
                                    .prepare = prepare,
                                    .compile = compile,
                                    .decide = decide,
                                    .verdict = verdict,
                                    .explain_json = explain_json,
                                    .release_result = release,
                                    .release_query = free};
    witness_query *own = mem_zero(1, sizeof *own);
    ocap_query *query = query_new(model->automaton->ctx, &kind, model, own);
    own->path = arena_keep(&query->storage, witness_path);
    return query;
}

void ocap_query_claim(ocap_query *query, ocap_claim wanted) {
    query->insists_on_no_run = wanted == OCAP_CLAIM_UNREACHABLE;
    query->insists = !query->insists_on_no_run;
    query->claimed = wanted == OCAP_CLAIM_BUCHI ? GOAL_BUCHI : GOAL_REACH;
}

ocap_query *ocap_query_validate_ltl(const ocap_model *model, const char *witness_path,
                                    const char *source, unsigned flags) {
    ocap_query *query = ocap_query_validate(model, witness_path);
    witness_query *own = query->data;
    own->wanted = (claim){.formula = arena_keep(&query->storage, source),
                          .violated = flags & OCAP_LTL_ALL_RUNS};
    if (flags & (OCAP_LTL_ACCEPTING | OCAP_LTL_FINITE))
        ocap_query_claim(query, flags & OCAP_LTL_FINITE ? OCAP_CLAIM_REACH : OCAP_CLAIM_BUCHI);
    return query;
}
