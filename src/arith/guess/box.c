#include "arith/guess/box.h"

#include "arith/guess/literal.h"
#include "arith/guess/rows.h"

struct box_scan {
    context *ctx;
    effort *effort;
    size_t parameters;
    conds conditions;
    uint32_t side;
    row_tables *tables;
    indices numbers; /* of the first conditions; those that have lately told come early */
    uint64_t empty;  /* the rows before this one have no point */
};

static void set_side(box_scan *b, uint32_t side) {
    row_tables_free(b->tables);
    b->tables = row_tables_new(b->ctx, b->effort, b->parameters, b->side = side);
    b->numbers.count = b->empty = 0;
}

box_scan *box_new(context *ctx, effort *e, size_t parameters) {
    box_scan *b = mem_alloc(1, sizeof *b);
    *b = (box_scan){.ctx = ctx, .effort = e, .parameters = parameters};
    set_side(b, 64);
    return b;
}

void box_free(box_scan *b) {
    if (!b)
        return;
    row_tables_free(b->tables);
    vector_free(&b->conditions);
    vector_free(&b->numbers);
    free(b);
}

void box_add(box_scan *b, const cond *c) { vector_push(&b->conditions, c); }

static bool add_number(box_scan *b, const cond *c, indices *numbers) {
    uint32_t number = row_condition(b->tables, c);
    if (number != NONE)
        vector_push(numbers, number);
    return number != NONE;
}

/* Grows the box until the conditions' bounds lie well inside. */
static bool prepare(box_scan *b, const cond *const *assumed, size_t count, indices *own) {
    uint32_t most = b->parameters < 3 ? TUNE_BOX_SIDE : TUNE_BOX_SOLID_SIDE;
    for (;;) {
        for (own->count = 0; own->count < count;)
            if (!add_number(b, assumed[own->count], own))
                return false;
        while (b->numbers.count < b->conditions.count)
            if (!add_number(b, b->conditions.at[b->numbers.count], &b->numbers))
                return false;
        uint32_t side = b->side;
        while (side < most && side < row_largest_bound(b->tables) * TUNE_BOX_MARGIN)
            side *= 2;
        if (side == b->side)
            return true;
        set_side(b, side);
    }
}

static void sift(box_scan *b, indices *numbers, box_row *points) {
    for (size_t i = 0; i < numbers->count && points->first < points->end; i++) {
        uint32_t number = numbers->at[i];
        row_keep(b->tables, number, points);
        if (points->first == points->end) {
            numbers->at[i] = numbers->at[i / 2];
            numbers->at[i / 2] = number;
        }
    }
}

static answer scan(box_scan *b, indices *own, mpz_t *values) {
    uint64_t rows = 1;
    for (size_t i = 1; i < b->parameters; i++)
        rows *= b->side;
    for (uint64_t row = b->empty; row < rows; row++) {
        if (!effort_spend(b->effort, 0))
            return ANSWER_UNKNOWN;
        for (uint64_t i = 0, rest = row; i + 1 < b->parameters; i++, rest /= b->side)
            mpz_set_ui(values[i], (unsigned long)(rest % b->side));
        box_row points;
        row_start(b->tables, values, &points);
        sift(b, own, &points);
        sift(b, &b->numbers, &points);
        if (points.first < points.end) {
            mpz_set_ui(values[b->parameters - 1],
                       bits_next(points.word, points.end, (size_t)points.first * 64));
            return ANSWER_YES;
        }
        b->empty += !own->count;
    }
    return ANSWER_NO;
}

answer box_search(box_scan *b, const cond *const *assumed, size_t count, mpz_t *values) {
    indices own = {0};
    answer found = prepare(b, assumed, count, &own) ? scan(b, &own, values) : ANSWER_UNKNOWN;
    vector_free(&own);
    return found;
}

const cond *box_outside(const box_scan *b) {
    const cond *beyond[TUNE_BOX_PARAMETERS];
    for (size_t i = 0; i < b->parameters; i++)
        beyond[i] = at_least(b->ctx, term_variable(b->ctx, (variable)i),
                             number_small(b->ctx, (long)b->side));
    return cond_any(b->ctx, beyond, b->parameters);
}
