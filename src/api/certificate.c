/* Certificates for results, and the check of one from a file. */
#include "ocap/certificate.h"

#include "api/result.h"
#include "base/tuning.h"
#include "io/json.h"
#include "model/names.h"

#include <math.h>
#include <string.h>

/* On a terminal, more than this explains nothing. */
enum { USUAL_STATES = 40, USUAL_LENGTH = 600 };

/* Of one set in the model's notation, which cannot share what repeats. */
#define LIMIT_PRINTED_ATOMS 100000

void ocap_query_certify(ocap_query *query) { query->certifies = true; }

void ocap_query_explain(ocap_query *query) { query->certifies = query->explains = true; }

/* The valuations of which the answer says that they have no run; NULL if it names none. */
static const cond *without_run(const ocap_result *r) {
    context *ctx = r->ctx;
    const question *q = &r->question;
    const outcome *o = &r->outcome;
    if (o->answer == (q->negated ? ANSWER_YES : ANSWER_NO) && q->every == q->negated)
        return r->assume;
    if (q->synthesize)
        return cond_and(ctx, r->assume, q->negated ? o->inside : cond_not(ctx, o->inside));
    if (o->optimum == OPTIMUM_FOUND && !q->negated)
        return cond_and(ctx, r->assume,
                        cond_compare(ctx, q->objective, q->maximize ? REL_GT : REL_LT,
                                     term_number(ctx, o->best)));
    return o->values && !o->run ? cond_point(ctx, o->values, o->count) : NULL;
}

/* That there is no accepting run may be for want of a cycle, which no invariant shows. */
static bool finals_are_unreachable(const automaton *a) {
    outcome found;
    solve(&(question){.model = a, .goal = GOAL_REACH}, &found);
    if (found.answer == ANSWER_YES)
        give_up(a->ctx, "a final state can be reached, though not infinitely often, and an "
                        "invariant cannot show that");
    outcome_free(&found);
    return !stopped(a->ctx);
}

/* A script goes on to a solver, but what is printed is believed. */
static void check_explanation(ocap_result *r) {
    text why = {0};
    if (certificate_check(r->question.model, &r->certificate, TUNE_EXPLAIN_CHECK_WORK, &why) ==
        ANSWER_NO)
        internal_error(r->ctx, "%s", text_string(&why));
    text_free(&why);
}

static void find_certificate(ocap_result *r, const cond *claimed) {
    if (claim_is_void(r->question.model, claimed)) {
        give_up(r->ctx, "there is no allowed value without a run");
        return;
    }
    automaton view = *r->question.model;
    view.assume = cond_and(r->ctx, view.assume, claimed);
    bool explains = r->query->explains;
    if (r->question.goal == GOAL_REACH || finals_are_unreachable(&view))
        r->certificate = (certificate){find_invariant(&view, explains), claimed};
    if (r->certificate.sets && certificate_shorten(r->question.model, &r->certificate, explains) &&
        explains)
        check_explanation(r);
}

/* Of the second search, --stats shows only the methods: its counts would blur the first's. */
static void restore_statistics(context *ctx, const context *first) {
    context second = {.statistics = ctx->statistics};
    ctx->statistics = first->statistics;
    for (size_t i = 0; i < second.statistics.count; i++) {
        statistic s = second.statistics.at[i];
        if (strcmp(s.name, "invariant_method") == 0)
            stat_word(ctx, s.name, s.word);
        else if (strstr(s.name, "_microseconds"))
            stat_add(ctx, s.name, s.number);
        free(s.word);
    }
    vector_free(&second.statistics);
}

void result_certify(ocap_result *r) {
    context *ctx = r->ctx;
    const char *thing = r->query->explains ? "invariant" : "certificate";
    bool compiled = r->question.model && !r->has_no_counter;
    const cond *claimed = compiled ? without_run(r) : NULL;
    if (!claimed) {
        add_note(ctx, "there is no %s: %s", thing,
                 compiled ? "this answer rests on a run; with --synth, the values that "
                            "have none get one"
                          : "this question was decided without a counter automaton");
        return;
    }
    context first = {.statistics = ctx->statistics};
    ctx->statistics = (context){0}.statistics;
    budget_begin_aside(ctx, INFINITY);
    find_certificate(r, claimed);
    bool cut_short = budget_end_aside(ctx);
    restore_statistics(ctx, &first);
    if (!cut_short && !context_gave_up(ctx))
        return;
    if (!r->certificate.sets)
        add_note(ctx, "no %s was found: %s", thing,
                 cut_short ? "the search for one met the limit on time or memory"
                           : text_string(&ctx->message));
    context_clear(ctx);
}

static bool fits(const cond *c, size_t *room) {
    if (!c->count)
        return (*room)-- > 0;
    for (uint32_t i = 0; i < c->count; i++)
        if (!fits(c->operands[i], room))
            return false;
    return true;
}

bool is_printable(const cond *c) { return fits(c, &(size_t){LIMIT_PRINTED_ATOMS}); }

bool ocap_result_has_certificate(const ocap_result *r) {
    return r->certificate.sets && r->question.model && !r->reason;
}

static bool has_certificate(const ocap_result *r) {
    return api_enter(r->ctx) && (ocap_result_has_certificate(r) ||
                                 fail(r->ctx, NOWHERE, "this result has no certificate"));
}

DEEP(bool, ocap_result_write_certificate, (const ocap_result *, r), (const char *, path)) {
    text script = {0};
    return has_certificate(r) &&
           write_made(r->ctx, path, certificate_write(&script, r->question.model, &r->certificate),
                      &script);
}

DEEP(char *, ocap_result_invariant, (const ocap_result *, r), (const char *, state_id)) {
    if (!has_certificate(r))
        return NULL;
    model_names names = model_names_of(r->question.model);
    size_t count = r->question.model->states.count, q = names_find(names.states, count, state_id);
    text out = {0};
    if (q == count)
        fail(r->ctx, NOWHERE, "there is no state \"%s\"", state_id);
    else if (is_printable(r->certificate.sets[q]))
        print_cond(&out, &names.scope, r->certificate.sets[q]);
    else
        give_up(r->ctx, "the invariant has more than %d comparisons", LIMIT_PRINTED_ATOMS);
    model_names_free(&names);
    return out.length ? text_take(&out) : NULL;
}

/* Ends a line with the set, abridged. */
static void add_set(text *out, const scope *names, const cond *set, const char *end) {
    size_t start = out->length;
    if (is_printable(set))
        print_cond(out, names, set);
    else
        text_add(out, "(too long to print; --certificate writes it)");
    if (out->length - start > USUAL_LENGTH) {
        out->length = start + USUAL_LENGTH;
        while (out->at[out->length] != ' ')
            out->length--;
        text_add(out, " ... (abridged)");
    }
    text_add(out, end);
}

void result_explain_invariant(const ocap_result *r, text *out) {
    if (!r->query->explains || !ocap_result_has_certificate(r))
        return;
    const automaton *a = r->question.model;
    model_names names = model_names_of(a);
    bool narrowed = r->certificate.claimed->kind != COND_TRUE;
    text_add(out, narrowed ? "invariant when " : "invariant:\n");
    if (narrowed)
        add_set(out, &names.scope, r->certificate.claimed, ":\n");
    size_t shown = 0, constant[2] = {0};
    for (size_t q = 0; q < a->states.count; q++) {
        const cond *set = r->certificate.sets[q];
        if (a->states.count > USUAL_STATES && set->kind <= COND_TRUE) {
            constant[set->kind == COND_TRUE]++;
        } else if (shown++ < USUAL_STATES) {
            size_t start = out->length;
            text_format(out, "  %s: ", names.states[q]);
            text_flatten(out, start);
            add_set(out, &names.scope, set, "\n");
        }
    }
    if (shown > USUAL_STATES)
        text_format(out, "  ... %zu more conditions\n", shown - USUAL_STATES);
    if (a->states.count > USUAL_STATES)
        text_format(out, "  ... true in %zu states and false in %zu; --json lists them all\n",
                    constant[true], constant[false]);
    model_names_free(&names);
}

void json_cond(text *out, const char *name, const scope *names, const cond *set) {
    if (!is_printable(set)) {
        json_name(out, name);
        text_add(out, "null");
        return;
    }
    text plain = {0};
    print_cond(&plain, names, set);
    json_string(out, name, text_string(&plain));
    text_free(&plain);
}

void result_explain_invariant_json(const ocap_result *r, text *out) {
    if (!ocap_result_has_certificate(r))
        return;
    model_names names = model_names_of(r->question.model);
    json_cond(out, "certified", &names.scope, r->certificate.claimed);
    if (r->query->explains) {
        json_object(out, "invariant");
        for (size_t q = 0; q < r->question.model->states.count; q++)
            json_cond(out, names.states[q], &names.scope, r->certificate.sets[q]);
        json_end_object(out);
    }
    model_names_free(&names);
}
