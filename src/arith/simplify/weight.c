#include "arith/simplify/tidy.h"

enum { PART_WEIGHT = 4, REMAINDER_WEIGHT = 4, QUOTIENT_WEIGHT = 12, FACTOR_WEIGHT = 2 };

static uint64_t term_weight(const term *t) {
    uint64_t weight = 0;
    for (const part *p = t->parts; p < t->parts + t->count; p++) {
        weight += p > t->parts ? PART_WEIGHT : 0;
        weight += mpz_cmpabs_ui(p->factor, 1) ? FACTOR_WEIGHT : 0;
        if (p->inner)
            weight += (p->kind == PART_QUOTIENT ? QUOTIENT_WEIGHT : REMAINDER_WEIGHT) +
                      term_weight(p->inner) + (mpz_sgn(p->inner->constant) ? PART_WEIGHT : 0);
    }
    return weight;
}

uint64_t cond_weight(const cond *c, unsigned depth) {
    if (c->term)
        return ATOM_WEIGHT + term_weight(c->term) + (c->kind == COND_NE);
    /* Two levels of brackets are read easily, and a third is not. */
    uint64_t weight = depth < 3 ? 2 * depth : 2 * ATOM_WEIGHT;
    for (uint32_t i = 0; i < c->count; i++)
        weight += cond_weight(c->operands[i], depth + 1);
    return weight;
}

const cond *cond_lighter(const cond *a, const cond *b) {
    return cond_weight(b, 0) < cond_weight(a, 0) ? b : a;
}

static int heavier_first(const void *left, const void *right) {
    const cond *a = *(const cond *const *)left, *b = *(const cond *const *)right;
    uint64_t first = cond_weight(a, 0), second = cond_weight(b, 0);
    if (first != second)
        return first > second ? -1 : 1;
    if (a->top != b->top)
        return a->top > b->top ? -1 : 1;
    return (a->id < b->id) - (a->id > b->id);
}

void sort_heaviest_first(conds *list) { vector_sort(list, heavier_first); }
