/* Checking a witness against a program. Only the valuations that the file names are built, and a
 * condition becomes a formula over labels and the counter, for the path checker. */
#include "api/prism/program.h"
#include "api/result.h"
#include "io/xml.h"
#include "trace/machine.h"

#include <string.h>

typedef struct witness_survey {
    ocap_result *r;
    table ids, parameters;
    ocap_result own; /* only for the settings that the file makes */
} witness_survey;

/* The witness reader comes later, and finds what is malformed. */
static bool survey_element(void *data, const xml_element *e) {
    static const char *const naming_states[] = {"start", "from", "to"};
    witness_survey *s = data;
    for (size_t i = 0; i < sizeof naming_states / sizeof *naming_states; i++) {
        const char *id = xml_get(e, naming_states[i]);
        if (id)
            table_intern_string(&s->ids, id, NULL);
    }
    const char *name = xml_get(e, "name"), *value = xml_get(e, "value");
    if (name && xml_is(e, "parameter"))
        table_intern_string(&s->parameters, name, NULL);
    return !name || !value || !xml_is(e, "constant") ||
           read_setting(&s->own, arena_keep(&s->r->storage, name), value, e->where);
}

static bool has_value(const program_source *source, const char *name) {
    for (size_t i = 0; i < source->declarations.count; i++)
        if (lexeme_is(source->declarations.at[i].name, name))
            return source->declarations.at[i].value != NULL;
    return false;
}

/* The caller's settings are demands where the file speaks too, and else count as the file's. */
static void merge_settings(witness_survey *s, const ocap_model *model, text *why) {
    ocap_result *r = s->r;
    for (size_t i = 0; i < s->own.settings.count; i++) {
        const setting *used = &s->own.settings.at[i], *wanted = result_setting(r, used->name);
        if (!why->length && wanted && !mpq_equal(wanted->value, used->value))
            text_format(why, "it has %s = %s, not %s", used->name, used->written, wanted->written);
        if (!why->length && !wanted && r->query->insists && has_value(model->source, used->name))
            text_format(why, "it changes the model's constant %s; allow that with --set",
                        used->name);
        add_note(r->ctx, "the witness sets %s = %s", used->name, used->written);
    }
    for (size_t i = 0; i < r->settings.count; i++) {
        setting *wanted = &r->settings.at[i];
        wanted->taken = table_find_string(&s->parameters, wanted->name) == NONE;
        if (wanted->taken && !result_setting(&s->own, wanted->name))
            read_setting(&s->own, wanted->name, wanted->written, NOWHERE);
    }
}

bool adapt_to_witness(ocap_result *r, ocap_model *model, const char *name, const text *content,
                      text *why) {
    witness_survey s = {r, .own = {.ctx = r->ctx}};
    if (xml_parse(r->ctx, name, text_string(content), content->length,
                  &(xml_handlers){survey_element, NULL}, &s))
        merge_settings(&s, model, why);
    if (!stopped(r->ctx) && adapt_constants(&s.own, model)) {
        const char **ids = mem_alloc(table_count(&s.ids), sizeof *ids);
        for (uint32_t i = 0; i < table_count(&s.ids); i++)
            ids[i] = table_key(&s.ids, i);
        r->excerpt = program_excerpt(model->program, ids, table_count(&s.ids));
        model->automaton = r->excerpt ? r->excerpt : model->automaton;
        free((void *)ids);
    }
    release_settings(&s.own);
    arena_free(&s.own.storage);
    table_free(&s.ids);
    table_free(&s.parameters);
    return !stopped(r->ctx);
}

typedef struct condition_spelling {
    const ocap_model *model;
    const run *run;
    automaton *labelled;
    indices *labels; /* of each state */
    text formula;
} condition_spelling;

/* Appends a disjunct for each different thing that is left of the condition in some state. */
static void spell_condition(condition_spelling *s, passage condition) {
    automaton *a = s->labelled;
    const cond **truths = mem_zero(a->states.count, sizeof *truths);
    scope names = automaton_scope(a, true);
    map seen = {0};
    program_residuals(s->model->program, condition, truths);
    text_add(&s->formula, " (false");
    for (size_t q = 0; q < a->states.count && !stopped(a->ctx); q++) {
        uint32_t *label = map_at(&seen, truths[q]->id);
        if (*label == NONE) {
            *label = (uint32_t)a->labels.count;
            text_add(&s->formula, " | ");
            size_t start = s->formula.length;
            text_format(&s->formula, "{%u}", *label);
            vector_push(&a->labels, arena_string(&a->storage, s->formula.at + start + 1,
                                                 s->formula.length - start - 2));
            text_add(&s->formula, " & (");
            print_cond(&s->formula, &names,
                       cond_at(a->ctx, truths[q], s->run->values, s->run->parameters));
            text_char(&s->formula, ')');
        }
        vector_push(&s->labels[q], *label);
        a->states.at[q].labels = s->labels[q].at;
        a->states.at[q].label_count = (uint32_t)s->labels[q].count;
    }
    text_add(&s->formula, ") ");
    map_free(&seen);
    free((void *)truths);
}

static void spell_formula(condition_spelling *s, const char *source) {
    formula *f = adapt_formula(s->model, source, (place){"formula", 1, 1});
    size_t copied = 0;
    for (size_t i = 0; f && i < f->nodes.count; i++) {
        const subformula *node = f->nodes.at[i];
        if (node->kind != FORMULA_PROPOSITION)
            continue;
        text_bytes(&s->formula, source + copied, node->head.start - copied);
        spell_condition(
            s, (passage){formula_proposition(f, node->proposition), formula_place(f, node->head)});
        copied = node->head.end;
    }
    text_add(&s->formula, source + copied);
    formula_free(f);
}

static size_t no_atom(void *p, const char *at, const char *const *registers, size_t count) {
    (void)p, (void)at, (void)registers, (void)count;
    return 0;
}

/* Checks the formula that was spelt, and forgets it. */
static answer holds(condition_spelling *s) {
    context *ctx = s->labelled->ctx;
    scope names = automaton_scope(s->labelled, true);
    model_atoms constants = {no_atom, adapt_constant_value, s->model->program};
    formula *f = stopped(ctx) ? NULL
                              : formula_parse_with(ctx, &names, text_string(&s->formula),
                                                   (place){"formula", 1, 1}, &constants);
    answer truth = f ? run_satisfies(s->labelled, s->run, f, NULL) : ANSWER_UNKNOWN;
    formula_free(f);
    text_free(&s->formula);
    return truth;
}

answer excerpt_meets(const ocap_model *model, const run *r, const claim *c, const char *target,
                     text *why) {
    size_t count = model->automaton->states.count;
    condition_spelling s = {model, r, automaton_copy(model->automaton),
                            .labels = mem_zero(count, sizeof(indices))};
    answer verdict = ANSWER_YES;
    if (target) {
        text_add(&s.formula, r->loop == NONE ? "F (!X true &" : "G F (");
        spell_condition(&s, (passage){target, {"target", 1, 1}});
        text_char(&s.formula, ')');
        verdict = holds(&s);
        if (verdict == ANSWER_NO)
            text_format(why, "the run does not %s %s", r->loop == NONE ? "end in" : "keep visiting",
                        target);
    }
    if (verdict == ANSWER_YES && c->formula) {
        spell_formula(&s, c->formula);
        verdict = holds(&s);
        if (verdict != ANSWER_UNKNOWN)
            verdict = (verdict == ANSWER_NO) == c->violated ? ANSWER_YES : ANSWER_NO;
        if (verdict == ANSWER_NO)
            text_format(why, "the run does not %s the formula",
                        c->violated ? "violate" : "satisfy");
    }
    for (size_t q = 0; q < count; q++)
        vector_free(&s.labels[q]);
    free(s.labels);
    automaton_free(s.labelled);
    return verdict;
}
