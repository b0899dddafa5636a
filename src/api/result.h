/* What the files behind ocap_solve() share. Front ends need only api/query.h. */
#ifndef OCAP_API_RESULT_H
#define OCAP_API_RESULT_H

#include "api/query.h"

static inline scope result_scope(const ocap_result *r) {
    const ocap_model *model = r->query->model;
    return (scope){model ? model->automaton->counter : "c", false, r->parameters.at,
                   r->parameters.count};
}

static inline const indices *result_signs(const ocap_result *r) {
    static const indices none;
    return r->query->model ? &r->query->model->automaton->signed_parameters : &none;
}

/* narrow.c */
/* Fills `settings` from the query. */
bool read_settings(ocap_result *r);
/* Adds one; the name is borrowed. */
bool read_setting(ocap_result *r, const char *name, const char *source, place where);
void release_settings(ocap_result *r);
/* Once `parameters` is known: sets `fixed`, `assume` and the question's objective. */
bool read_conditions(ocap_result *r);
/* The assumptions of the model and the query together. */
const cond *result_allowed(const ocap_result *r);
/* Adds a note if they allow no valuation. */
void note_if_nothing_allowed(const ocap_result *r);

/* result.c */
/* Writes `content` if it was `made`, and frees it. */
bool write_made(context *ctx, const char *path, bool made, text *content);
/* The set, if it is to be shown; else NULL. */
const cond *result_set(const ocap_result *r, ocap_set set);
void print_set(text *out, const ocap_result *r, const cond *set, ocap_notation notation);

/* certificate.c */
/* After a yes or no: sets `certificate`, or adds a note. */
void result_certify(ocap_result *r);
void result_explain_invariant(const ocap_result *r, text *out);
void result_explain_invariant_json(const ocap_result *r, text *out);
/* The model's notation cannot share what repeats, so a small condition may be too long in it. */
bool is_printable(const cond *c);
/* A member with the condition's text, or null if that is too long. */
void json_cond(text *out, const char *name, const scope *names, const cond *set);

/* validate/certificate.c */
/* If the content is a certificate, also decodes it. */
bool holds_certificate(context *ctx, const char *name, text *content);
/* Fails, where the question is compiled to another automaton than the model. */
bool refuse_certificate(context *ctx, const char *name);
answer result_check_certificate(ocap_result *r, const char *name, const char *content, text *why);
void certificate_verdict(const ocap_result *r, const text *why, text *out);
void certificate_verdict_json(const ocap_result *r, text *out);
void print_result_set(text *out, const ocap_result *r, ocap_set which, ocap_notation notation);

/* report.c: the kind's words for a valuation in S, or outside it. */
void print_verdict(text *out, const ocap_result *r, bool inside);

#endif
