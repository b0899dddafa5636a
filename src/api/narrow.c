/* From the settings and assumptions of a query to one condition. */
#include "api/result.h"
#include "arith/signs.h"
#include "base/limits.h"
#include "base/numbers.h"
#include "program/program.h"

#include <string.h>

enum { MOST_LISTED = 12 };

static const place in_setting = {"--set", 0, 0};

/* Reads 5, -5, 2.5, 1e-3 or 5/2. */
static bool read_rational(mpq_ptr value, const char *source) {
    static const lexicon numbers = {.numbers = NUMBERS_SCIENTIFIC};
    lexeme top = lexeme_scan(&numbers, source + (*source == '-' || *source == '+')), last = top;
    mpq_t divisor;
    mpq_init(divisor);
    bool divides = top.at[top.length] == '/';
    if (divides)
        last = lexeme_scan(&numbers, top.at + top.length + 1);
    bool read = top.kind == LEXEME_NUMBER && last.kind == LEXEME_NUMBER && !last.at[last.length] &&
                decimal_value(value, top.at, top.length) &&
                (!divides || (decimal_value(divisor, last.at, last.length) && mpq_sgn(divisor)));
    if (read && divides)
        mpq_div(value, value, divisor);
    if (*source == '-')
        mpq_neg(value, value);
    mpq_clear(divisor);
    return read;
}

setting *result_setting(const ocap_result *r, const char *name) {
    for (size_t i = 0; i < r->settings.count; i++)
        if (strcmp(r->settings.at[i].name, name) == 0)
            return &r->settings.at[i];
    return NULL;
}

bool read_setting(ocap_result *r, const char *name, const char *source, place where) {
    if (strlen(source) > LIMIT_DIGITS)
        return fail(r->ctx, where, "the value of %s has more than %d digits", name, LIMIT_DIGITS);
    setting s = {.name = name, .written = arena_keep(&r->storage, source)};
    s.is_truth = strcmp(source, "true") == 0 || strcmp(source, "false") == 0;
    mpq_init(s.value);
    const setting *earlier = result_setting(r, name);
    if (!read_rational(s.value, !s.is_truth ? source : *source == 't' ? "1" : "0")) {
        fail(r->ctx, where, "the value of %s, \"%s\", is not a number", name, source);
    } else if (!earlier) {
        vector_push(&r->settings, s);
        return true;
    } else if (!mpq_equal(earlier->value, s.value)) {
        fail(r->ctx, where, "%s is set to both %Qd and %Qd; keep one", name, earlier->value,
             s.value);
    }
    mpq_clear(s.value);
    return !stopped(r->ctx);
}

void release_settings(ocap_result *r) {
    for (size_t i = 0; i < r->settings.count; i++)
        mpq_clear(r->settings.at[i].value);
    vector_free(&r->settings);
}

bool read_settings(ocap_result *r) {
    const ocap_query *query = r->query;
    for (size_t i = 0; i < query->setting_names.count; i++)
        if (!read_setting(r, query->setting_names.at[i], query->setting_values.at[i], in_setting))
            return false;
    return true;
}

static bool unknown_parameter(const ocap_result *r, const char *name) {
    text known = {0};
    text_add(&known, r->parameters.count ? "the free parameters are " : "there is no free one");
    for (size_t i = 0; i < r->parameters.count && i <= MOST_LISTED; i++)
        text_format(&known, "%s%s", i ? ", " : "", i < MOST_LISTED ? r->parameters.at[i] : "...");
    fail(r->ctx, in_setting, "unknown parameter \"%s\"; %s", name, text_string(&known));
    text_free(&known);
    return false;
}

static bool fix(ocap_result *r, const setting *s, conds *parts) {
    size_t p = names_find(r->parameters.at, r->parameters.count, s->name);
    if (p == r->parameters.count)
        return unknown_parameter(r, s->name);
    if (s->is_truth)
        return fail(r->ctx, in_setting, "the value of %s, \"%s\", is not a number", s->name,
                    s->written);
    bool is_signed = signs_include(result_signs(r), p);
    if (!rational_is_whole(s->value) || (mpq_sgn(s->value) < 0 && !is_signed))
        return fail(r->ctx, in_setting, "%s cannot be %Qd: parameters are %s numbers", s->name,
                    s->value, is_signed ? "whole" : "natural");
    r->fixed[p] = number_of(r->ctx, mpq_numref(s->value));
    vector_push(parts, cond_compare(r->ctx, term_variable(r->ctx, (variable)p), REL_EQ,
                                    term_number(r->ctx, r->fixed[p])));
    return true;
}

/* Expressions may also name the whole-number settings that the front end took, and a program's
 * constants. */
static scope widened_scope(ocap_result *r, substitution *taken) {
    scope names = result_scope(r);
    const ocap_model *model = r->query->model;
    size_t declared = r->asked ? model->source->declarations.count : 0;
    size_t room = names.count + r->settings.count + declared;
    const char **all = arena_alloc(&r->storage, room, sizeof *all);
    const term **values = arena_alloc(&r->storage, room, sizeof *values);
    for (size_t i = 0; i < names.count; i++)
        all[i] = names.parameters[i];
    for (size_t i = 0; i < r->settings.count; i++) {
        const setting *s = &r->settings.at[i];
        if (s->taken && rational_is_whole(s->value)) {
            all[names.count] = s->name;
            values[names.count++] = term_number(r->ctx, mpq_numref(s->value));
        }
    }
    for (size_t i = 0; i < declared; i++) {
        lexeme name = model->source->declarations.at[i].name;
        if (model->source->declarations.at[i].value &&
            (values[names.count] = program_constant(model->program, name.at, name.length)))
            all[names.count++] = arena_string(&r->storage, name.at, name.length);
    }
    names.parameters = all;
    *taken = (substitution){NULL, values, names.count};
    return names;
}

static bool read_expressions(ocap_result *r, conds *parts) {
    const ocap_query *query = r->query;
    substitution taken;
    scope names = widened_scope(r, &taken);
    for (size_t i = 0; i < query->assumptions.count; i++) {
        const cond *c =
            parse_cond(r->ctx, &names, query->assumptions.at[i], (place){"--assume", 0, 0});
        if (!c)
            return false;
        vector_push(parts, cond_substitute(r->ctx, c, &taken));
    }
    if (!query->objective)
        return true;
    place where = {query->maximize ? "--maximize" : "--minimize", 0, 0};
    const term *objective = parse_term(r->ctx, &names, query->objective, where);
    if (objective)
        r->question.objective = term_substitute(r->ctx, objective, &taken);
    return objective != NULL;
}

bool read_conditions(ocap_result *r) {
    conds parts = {0};
    bool fine = true;
    r->fixed = arena_alloc(&r->storage, r->parameters.count, sizeof *r->fixed);
    for (size_t i = 0; fine && i < r->settings.count; i++)
        fine = r->settings.at[i].taken || fix(r, &r->settings.at[i], &parts);
    fine = fine && (r->domain || read_expressions(r, &parts));
    r->assume = cond_all(r->ctx, parts.at, parts.count);
    vector_free(&parts);
    return fine;
}

const cond *result_allowed(const ocap_result *r) {
    const automaton *a = r->question.model;
    if (!a && r->query->model &&
        r->parameters.count == r->query->model->automaton->parameters.count)
        a = r->query->model->automaton;
    return a ? cond_and(r->ctx, a->assume, r->assume) : r->assume;
}

void note_if_nothing_allowed(const ocap_result *r) {
    const cond *allowed = result_allowed(r);
    if (signs_find(r->ctx, allowed, (size_t)allowed->top, result_signs(r), NULL) == ANSWER_NO)
        add_note(r->ctx, "the assumptions allow no valuation at all, so the answer says nothing "
                         "about the model");
}
