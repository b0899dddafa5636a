#include "logic/labels.h"

#include "base/id_set.h"

#include <string.h>

enum { LABELS_SHOWN = 12 };

static bool is_variable(const automaton *model, const char *name) {
    size_t count = model->parameters.count;
    return names_find(model->parameters.at, count, name) < count ||
           strcmp(model->counter, name) == 0;
}

static bool is_register(const formula *f, const char *name) {
    for (size_t i = 0; i < f->nodes.count; i++)
        if (f->nodes.at[i]->kind == FORMULA_FREEZE && strcmp(f->nodes.at[i]->name, name) == 0)
            return true;
    return false;
}

static void advise(text *out, const automaton *model, const formula *f, const char *name) {
    size_t operators = strspn(name, "XFG");
    if (is_variable(model, name) || is_register(f, name)) {
        text_format(out, "it is a number, so compare it, as in %s > 0", name);
    } else if (operators && name[operators] >= 'a' && name[operators] <= 'z') {
        text_format(out, "for the operator, leave a space, as in %.*s %s", (int)operators, name,
                    name + operators);
    } else if (!model->labels.count) {
        text_add(out, "it has no labels, so name a state's id");
    } else {
        text_add(out, "its labels are ");
        for (size_t i = 0; i < model->labels.count && i < LABELS_SHOWN; i++)
            text_format(out, "%s%s", i ? ", " : "", model->labels.at[i]);
        if (model->labels.count > LABELS_SHOWN)
            text_format(out, " and %zu more", model->labels.count - LABELS_SHOWN);
    }
}

static bool refuse_name(const automaton *model, const formula *f, uint32_t proposition) {
    const char *name = formula_proposition(f, proposition);
    text advice = {0};
    advise(&advice, model, f, name);
    fail(model->ctx, formula_place(f, f->first_uses.at[proposition]),
         "the model has no label or state '%s'; %s", name, text_string(&advice));
    text_free(&advice);
    return false;
}

static uint32_t find_proposition(const formula *f, const char *name, bits *known) {
    uint32_t found = name ? table_find_string(&f->propositions, name) : NONE;
    if (found != NONE)
        bits_set(known, found);
    return found;
}

bool labelling_build(labelling *l, const automaton *model, const formula *f) {
    *l = (labelling){.letter_of = mem_alloc(model->states.count, sizeof(uint32_t))};
    uint32_t count = table_count(&f->propositions);
    bits *known = bits_new(count);
    uint32_t *of_label = mem_alloc(model->labels.count, sizeof *of_label);
    for (size_t i = 0; i < model->labels.count; i++)
        of_label[i] = find_proposition(f, model->labels.at[i], known);

    indices letter = {0};
    for (size_t q = 0; q < model->states.count; q++) {
        const state *s = &model->states.at[q];
        letter.count = 0;
        uint32_t own = find_proposition(f, s->id, known);
        if (own != NONE)
            vector_push(&letter, own);
        for (uint32_t i = 0; i < s->label_count; i++)
            if (of_label[s->labels[i]] != NONE)
                vector_push(&letter, of_label[s->labels[i]]);
        l->letter_of[q] = id_set_intern(&l->letters, &letter);
    }
    uint32_t missing = 0;
    while (missing < count && bits_has(known, missing))
        missing++;
    vector_free(&letter);
    free(of_label);
    free(known);
    return missing == count || refuse_name(model, f, missing);
}

void labelling_free(labelling *l) {
    free(l->letter_of);
    table_free(&l->letters);
}

bool letter_has(const labelling *l, uint32_t letter, uint32_t proposition) {
    return id_set_has(id_set_at(&l->letters, letter), proposition);
}
