#include "sat/words/timed/bounded.h"

#include "base/tuning.h"
#include "sat/words/lower.h"

static bool read_window(const subformula *node, time_window *w) {
    mpz_t end;
    mpz_init(end);
    *w = (time_window){0, BOUNDED_HORIZON};
    bool fits = node->interval_count <= 1;
    for (int upper = 0; fits && node->interval_count && upper < 2; upper++)
        if (interval_end(end, node->intervals[0], upper, 0))
            fits = time_from_number(end, upper ? &w->high : &w->low);
    mpz_clear(end);
    w->low = w->low < 0 ? 0 : w->low;
    if (node->kind == FORMULA_NEXT && w->low <= 1 && w->high >= 1)
        *w = (time_window){1, 1};
    else if (node->kind == FORMULA_NEXT || w->high < w->low)
        *w = (time_window){1, 0};
    return fits && w->high < BOUNDED_HORIZON;
}

static bool is_plain(const subformula *node, formula_kind kind) {
    return node->kind == kind && !node->interval_count;
}

bool is_synchrony(conjunct c) {
    if (c.negated || !is_plain(c.part, FORMULA_ALWAYS))
        return false;
    const subformula *step = c.part->operands[0];
    if (step->kind == FORMULA_NEXT) {
        const interval *only = step->interval_count == 1 ? step->intervals : NULL;
        return step->operands[0]->kind == FORMULA_TRUE && only && only->low && only->high &&
               mpq_cmp_ui(only->low, 1, 1) == 0 && mpq_cmp_ui(only->high, 1, 1) == 0;
    }
    if (step->kind != FORMULA_FREEZE || !is_plain(step->operands[0], FORMULA_NEXT))
        return false;
    const subformula *test = step->operands[0]->operands[0];
    const term *t =
        test->kind == FORMULA_COMPARISON && test->test.rel == REL_EQ ? test->test.difference : NULL;
    if (!t || t->count != 2 || t->parts[1].kind != PART_VARIABLE)
        return false;
    const part *now = &t->parts[t->parts[1].variable == COUNTER],
               *then = &t->parts[t->parts[1].variable != COUNTER];
    return mpz_cmp(then->factor, t->constant) == 0 && mpz_cmpabs(now->factor, then->factor) == 0 &&
           mpz_cmp(now->factor, then->factor) != 0;
}

static int ascending(const void *left, const void *right) {
    int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;
    return (a > b) - (a < b);
}

/* The part is needed between these cuts. Only so many are handed down, but the last always is. */
static bool read_part(bounded_formula *f, const subformula *node, const int64_t *cuts, size_t count,
                      unsigned depth) {
    f->depth = depth > f->depth ? depth : f->depth;
    int64_t later[3 * TUNE_SEGMENT_CUTS];
    if (kind_is_future(node->kind)) {
        time_window *w = &f->windows[node->id];
        if (!read_window(node, w) || cuts[count - 1] + w->high >= BOUNDED_HORIZON)
            return false;
        size_t found = 0;
        for (size_t i = 0; i < count; i++) {
            later[found++] = cuts[i] + (w->low <= w->high ? w->low : 0);
            later[found++] = cuts[i] + w->high;
            if (node->count == 2)
                later[found++] = cuts[i];
        }
        found = sort_unique(later, found, sizeof *later, ascending);
        vector_append(&f->cuts, later, found);
        count = found < TUNE_SEGMENT_CUTS ? found : TUNE_SEGMENT_CUTS;
        later[count - 1] = later[found - 1];
        cuts = later;
        f->operators++;
        depth++;
    } else if (kind_is_past(node->kind) || node->kind == FORMULA_FREEZE ||
               node->kind == FORMULA_COMPARISON) {
        return false;
    }
    for (uint32_t i = 0; i < node->count; i++)
        if (!read_part(f, node->operands[i], cuts, count, depth))
            return false;
    return true;
}

/* Says whether one of them is the synchrony. */
static bool add_conjuncts(bounded_formula *f, conjunct c) {
    if (is_synchrony(c))
        return true;
    bool found = false, splits = c.part->kind == FORMULA_AND && !c.negated;
    for (uint32_t i = 0; splits && i < c.part->count; i++)
        found |= add_conjuncts(f, (conjunct){c.part->operands[i], false});
    if (!splits)
        vector_push(&f->conjuncts, c);
    return found;
}

bool bounded_formula_read(bounded_formula *f, const sat_question *q) {
    static const int64_t start[] = {0, 1};
    *f = (bounded_formula){q->formula,
                           .windows = mem_zero(q->formula->nodes.count, sizeof *f->windows)};
    vector_push(&f->cuts, start[0]);
    vector_push(&f->cuts, start[1]);
    bool fits = false;
    for (size_t i = 0; i < q->count && !q->finite; i++)
        fits |= add_conjuncts(f, q->conjuncts[i]);
    for (size_t i = 0; fits && i < f->conjuncts.count; i++)
        fits = read_part(f, f->conjuncts.at[i].part, start, 2, 0);
    vector_sort_unique(&f->cuts, ascending);
    return fits;
}

void bounded_formula_free(bounded_formula *f) {
    vector_free(&f->conjuncts);
    free(f->windows);
    vector_free(&f->cuts);
}
