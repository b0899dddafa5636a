#include "oracles/lasso_semantics.h"

#include <string.h>

long counter_word_index(const counter_word *w, long i) {
    return i < w->stem ? i : w->stem + (i - w->stem) % w->loop;
}

long counter_word_value(const counter_word *w, long i) {
    return w->values[counter_word_index(w, i)] +
           (i < w->stem ? 0 : (i - w->stem) / w->loop * w->gain);
}

/* Later positions show nothing new: the values are past all that are stored, and have been through
 * both parities. */
static long horizon(const counter_word *w, long i, size_t variables) {
    if (!w->loop)
        return w->stem;
    long top = counter_word_value(w, i), end = i > w->stem ? i : w->stem;
    for (size_t v = 0; v < variables; v++)
        if (mpz_get_si(w->variables[v]) > top)
            top = mpz_get_si(w->variables[v]);
    for (long above = 0; w->gain && above < w->loop; end++)
        above = counter_word_value(w, end) > top + SLACK ? above + 1 : 0;
    return end + 2 * w->loop;
}

static bool within(const subformula *node, long difference) {
    for (uint32_t k = 0; k < node->interval_count; k++) {
        interval bounds = node->intervals[k];
        if ((!bounds.low || mpq_cmp_si(bounds.low, difference, 1) <= 0) &&
            (!bounds.high || mpq_cmp_si(bounds.high, difference, 1) >= 0))
            return true;
    }
    return !node->interval_count;
}

/* a U b or, with `dual`, !a U !b. */
static bool until(counter_word *w, const subformula *node, long i, size_t variables, bool dual) {
    for (long j = i, end = horizon(w, i, variables); j < end; j++) {
        if (within(node, counter_word_value(w, j) - counter_word_value(w, i)) &&
            counter_word_holds(w, node->operands[node->count - 1], j, variables) != dual)
            return true;
        if (node->count == 2 && counter_word_holds(w, node->operands[0], j, variables) == dual)
            return false;
    }
    return node->kind == FORMULA_WEAK_UNTIL;
}

static bool atom_holds(const counter_word *w, const subformula *node, long i) {
    if (node->kind == FORMULA_PROPOSITION) {
        const state *s = &w->model->states.at[w->states[counter_word_index(w, i)]];
        for (uint32_t k = 0; k < s->label_count; k++)
            if (!strcmp(w->model->labels.at[s->labels[k]],
                        formula_proposition(w->formula, node->proposition)))
                return true;
        return false;
    }
    mpz_t counter, difference;
    mpz_init_set_si(counter, counter_word_value(w, i));
    mpz_init(difference);
    term_value(difference, node->test.difference, w->variables, counter);
    bool result = relation_holds(node->test.rel, mpz_sgn(difference));
    mpz_clears(counter, difference, NULL);
    return result;
}

bool counter_word_holds(counter_word *w, const subformula *node, long i, size_t variables) {
    const subformula *const *operands = node->operands;
    switch (node->kind) {
    case FORMULA_FALSE:
    case FORMULA_TRUE:
        return node->kind == FORMULA_TRUE;
    case FORMULA_PROPOSITION:
    case FORMULA_COMPARISON:
        return atom_holds(w, node, i);
    case FORMULA_NOT:
        return !counter_word_holds(w, operands[0], i, variables);
    case FORMULA_FREEZE:
        mpz_set_si(w->variables[node->frozen], counter_word_value(w, i));
        return counter_word_holds(w, operands[0], i, variables + 1);
    case FORMULA_NEXT:
        return (w->loop || i + 1 < w->stem) &&
               within(node, counter_word_value(w, i + 1) - counter_word_value(w, i)) &&
               counter_word_holds(w, operands[0], i + 1, variables);
    case FORMULA_AND:
    case FORMULA_OR:
        for (uint32_t k = 0; k < node->count; k++)
            if (counter_word_holds(w, operands[k], i, variables) == (node->kind == FORMULA_OR))
                return node->kind == FORMULA_OR;
        return node->kind == FORMULA_AND;
    case FORMULA_IMPLIES:
        return !counter_word_holds(w, operands[0], i, variables) ||
               counter_word_holds(w, operands[1], i, variables);
    case FORMULA_IFF:
        return counter_word_holds(w, operands[0], i, variables) ==
               counter_word_holds(w, operands[1], i, variables);
    case FORMULA_ALWAYS:
    case FORMULA_RELEASE:
        return !until(w, node, i, variables, true);
    default:
        return until(w, node, i, variables, false);
    }
}
