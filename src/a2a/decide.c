#include "a2a/decide.h"

#include "a2a/assumption.h"
#include "a2a/emptiness.h"
#include "a2a/from_model.h"
#include "a2a/replay.h"
#include "witness/validate.h"

bool a2a_word_values(const indices *word, size_t parameters, mpz_t *values) {
    bits *seen = bits_new(parameters);
    bool proper = word->count == 0 || word->at[0] == A2A_BLANK;
    size_t level = 0;
    for (size_t i = 1; i < word->count && proper; i++) {
        if (word->at[i] == A2A_BLANK) {
            level++;
        } else {
            proper = bits_add(seen, word->at[i] - 1);
            mpz_set_ui(values[word->at[i] - 1], level);
        }
    }
    proper = proper && bits_count(seen, bits_words(parameters)) == parameters;
    free(seen);
    return proper;
}

/* The parameters that a guard or the assumption names, ascending. */
static indices relevant_parameters(const automaton *model, const cond *residue) {
    indices all = {0}, some = {0};
    cond_parameters(residue, &all);
    for (size_t i = 0; i < model->transitions.count; i++) {
        cond_parameters(model->transitions.at[i].guard, &some);
        vector_concat(&all, &some);
    }
    indices_sort(&all);
    vector_free(&some);
    return all;
}

static answer find_valuation(const automaton *model, goal aim, bool good, mpz_t *values) {
    a2a *t = a2a_from_model(model, aim, NULL);
    const cond *residue = t ? residue_start(model) : NULL;
    answer found = ANSWER_UNKNOWN;
    if (residue) {
        stat_word(model->ctx, "method", "a2a");
        stat_add(model->ctx, "a2a_states", table_count(&t->states));
        indices relevant = relevant_parameters(model, residue), word = {0};
        found = a2a_find_word(t, residue, &relevant, good, &word);
        if (found == ANSWER_YES)
            a2a_word_values(&word, model->parameters.count, values);
        vector_free(&relevant);
        vector_free(&word);
    }
    a2a_free(t);
    return found;
}

static run *validated_run(const automaton *model, goal aim, mpz_t *values) {
    run *r = a2a_replay(model, aim, values);
    if (!r)
        return NULL;
    text why = {0};
    answer valid = run_validate(model, r, true, &why);
    if (valid == ANSWER_NO)
        internal_error(model->ctx, "the run of the two-way automaton is invalid: %s",
                       text_string(&why));
    text_free(&why);
    if (valid == ANSWER_YES)
        return r;
    run_free(r);
    return NULL;
}

answer a2a_decide(const automaton *model, goal aim, bool good, mpz_t *values, run **witness) {
    *witness = NULL;
    answer found = find_valuation(model, aim, good, values);
    if (found != ANSWER_YES || !good)
        return found;
    *witness = validated_run(model, aim, values);
    return *witness ? ANSWER_YES : ANSWER_UNKNOWN;
}
