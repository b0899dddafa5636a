/* The query "is this file a witness for the model?". */
#include "witness/validate.h"
#include "api/query.h"
#include "witness/witness.h"

typedef struct finding {
    witness proof;
    text why;
} finding;

static bool prepare(ocap_result *r) {
    const ocap_query *q = r->query;
    if (r->settings.count || q->assumptions.count || q->sets || q->objective || q->every)
        return fail(r->ctx, NOWHERE, "checking a witness takes no settings: it has its own values");
    return true;
}

static bool compile(ocap_result *r) {
    r->data = mem_zero(1, sizeof(finding));
    return true;
}

static void decide(ocap_result *r) {
    const automaton *a = r->query->model->automaton;
    finding *f = r->data;
    progress(r->ctx, "validating", 0);
    r->outcome.answer = witness_check_file(a, r->query->data, &f->proof, &f->why);
    /* The caller's targets must be met too, whatever the file claims. */
    if (r->outcome.answer == ANSWER_YES && r->query->model->targeted)
        r->outcome.answer = run_validate(a, f->proof.run, true, &f->why);
    if (r->outcome.answer != ANSWER_YES)
        return;
    r->outcome.count = a->parameters.count;
    r->outcome.values = numbers_new(a->parameters.count);
    r->fixed = arena_alloc(&r->storage, a->parameters.count, sizeof *r->fixed);
    for (size_t i = 0; i < a->parameters.count; i++) {
        vector_push(&r->parameters, a->parameters.at[i]);
        mpz_set(r->outcome.values[i], f->proof.run->values[i]);
        r->fixed[i] = r->outcome.values[i];
    }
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
    if (!inside) {
        text_format(out, "the witness is not valid: %s", text_string(&f->why));
        return;
    }
    text_format(out, "the witness is valid: it is %s", claims[c->kind]);
    if (c->kind != CLAIM_REACH && c->kind != CLAIM_BUCHI)
        return;
    text_add(out, c->target_count ? "its own target " : "a final state");
    for (size_t i = 0; i < c->target_count; i++)
        text_format(out, "%s%s", i ? " or " : "", target_id(r, i));
}

static void explain_json(const ocap_result *r, text *out) {
    const finding *f = r->data;
    const claim *c = &f->proof.claim;
    if (r->outcome.answer == ANSWER_NO) {
        text_add(out, ", \"reason\": ");
        text_json(out, text_string(&f->why));
        return;
    }
    text_format(out, ", \"claim\": \"%s\"", claim_name(c->kind));
    for (size_t i = 0; i < c->target_count; i++) {
        text_add(out, i ? ", " : ", \"targets\": [");
        text_json(out, target_id(r, i));
    }
    text_add(out, c->target_count ? "]" : "");
}

static void release(ocap_result *r) {
    finding *f = r->data;
    if (!f)
        return;
    witness_free(&f->proof);
    text_free(&f->why);
    free(f);
}

ocap_query *ocap_query_validate(const ocap_model *model, const char *witness_path) {
    static const query_kind kind = {.prepare = prepare,
                                    .compile = compile,
                                    .decide = decide,
                                    .verdict = verdict,
                                    .explain_json = explain_json,
                                    .release_result = release,
                                    .release_query = free};
    return query_new(model->automaton->ctx, &kind, model, mem_string(witness_path));
}
