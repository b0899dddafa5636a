#include "logic/flat/flatness.h"

static uint8_t operand_polarity(const subformula *node, uint32_t i, uint8_t polarity) {
    if (node->kind == FORMULA_IFF)
        return TO_HOLD | TO_FAIL;
    if (!operand_is_negated(node, i) || polarity == (TO_HOLD | TO_FAIL))
        return polarity;
    return polarity == TO_HOLD ? TO_FAIL : TO_HOLD;
}

uint8_t *formula_polarities(const formula *f, bool negated) {
    uint8_t *polarities = mem_zero(f->nodes.count, sizeof *polarities);
    polarities[f->root->id] = negated ? TO_FAIL : TO_HOLD;
    for (size_t id = f->nodes.count; id-- > 0;) {
        const subformula *node = f->nodes.at[id];
        for (uint32_t i = 0; i < node->count; i++)
            polarities[node->operands[i]->id] = operand_polarity(node, i, polarities[id]);
    }
    return polarities;
}

bool subformula_freezes(const subformula *node) {
    return node->kind == FORMULA_FREEZE || (node->interval_count && node->kind != FORMULA_NEXT);
}

/* The polarity under which the operator needs this operand at many positions, or 0. */
static uint8_t repeats_when(const subformula *node, uint32_t i) {
    switch (node->kind) {
    case FORMULA_ALWAYS:
        return TO_HOLD;
    case FORMULA_EVENTUALLY:
        return TO_FAIL;
    case FORMULA_UNTIL:
    case FORMULA_WEAK_UNTIL:
        return i == 0 ? TO_HOLD : TO_FAIL;
    case FORMULA_RELEASE:
        return i == 0 ? TO_FAIL : TO_HOLD;
    default:
        return 0;
    }
}

offence find_offence(const formula *f, bool negated) {
    uint8_t *polarities = formula_polarities(f, negated);
    offence *above = mem_zero(f->nodes.count, sizeof *above);
    offence found = {0};
    for (size_t id = f->nodes.count; id-- > 0;) {
        const subformula *node = f->nodes.at[id];
        if (above[id].around && subformula_freezes(node) &&
            (!found.freeze || node->head.start < found.freeze->head.start)) {
            found = above[id];
            found.freeze = node;
        }
        for (uint32_t i = 0; i < node->count; i++) {
            int repeats = repeats_when(node, i) & polarities[id];
            above[node->operands[i]->id] =
                repeats ? (offence){NULL, node, repeats == TO_FAIL} : above[id];
        }
    }
    free(above);
    free(polarities);
    return found;
}

void describe_offence(text *out, const formula *f, offence found) {
    const subformula *around = found.around;
    text_char(out, '\'');
    formula_quote(out, f, found.freeze->head);
    text_add(out, found.freeze->kind == FORMULA_FREEZE ? "' " : "', which freezes the counter, ");
    if (around->count == 1)
        text_add(out, "stands under");
    else
        text_format(out, "stands on the %s of",
                    found.freeze->head.start < around->head.start ? "left" : "right");
    text_add(out, found.negated ? " the negated '" : " the '");
    formula_quote(out, f, around->head);
    text_add(out, "' at ");
    formula_locate(out, f, around->head);
    text_add(out, ", so it would store a new value at position after position");
}
