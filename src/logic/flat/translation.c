/* Runs of the compiled automaton, in the terms of the model and the formula. */
#include "logic/flat/flat.h"

run *flat_model_run(const flat_product *fp, const run *r) {
    uint32_t *image = mem_alloc(fp->step_origins.count, sizeof *image);
    for (size_t i = 0; i < fp->step_origins.count; i++)
        image[i] = fp->step_origins.at[i].transition;
    run *mapped = run_map(r, image, fp->model->parameters.count);
    mapped->start = fp->state_origins.at[r->start];
    free(image);
    return mapped;
}

typedef struct scan {
    const flat_product *fp;
    const run *r;
    mpz_t *lengths; /* of the blocks */
    bits *entered, *reported;
    mpz_t position;
    frozen_values found;
} scan;

static void advance(const scan *s, mpz_ptr position, run_item item, bool once_done) {
    mpz_t times;
    mpz_init_set_ui(times, 1);
    if (item.times)
        mpz_set(times, item.times);
    mpz_sub_ui(times, times, once_done);
    if (item.is_block)
        mpz_addmul(position, times, s->lengths[item.index]);
    else
        mpz_add(position, position, times);
    mpz_clear(times);
}

static void report(scan *s, uint32_t step) {
    const flat_product *fp = s->fp;
    context *ctx = fp->model->ctx;
    step_origin origin = fp->step_origins.at[step];
    for (size_t i = 0; i < origin.freeze_count; i++) {
        uint32_t id = origin.freezes[i], index = fp->register_of[id];
        if (!bits_add(s->reported, id))
            continue;
        frozen_value v = {.freeze = fp->formula->nodes.at[id],
                          .position = number_of(ctx, s->position),
                          .state = fp->state_origins.at[fp->automaton->transitions.at[step].from]};
        v.value = index == NONE ? number_small(ctx, 0)
                                : number_of(ctx, s->r->values[fp->model->parameters.count + index]);
        vector_push(&s->found, v);
    }
}

typedef struct product_cursor {
    run_item item; /* a block */
    size_t next;
} product_cursor;

/* Walks through each block the first time that it is met, and steps over it after that. */
static void walk(scan *s, uint32_t block) {
    VECTOR(product_cursor) stack = {0};
    vector_push(&stack, (product_cursor){{true, block, NULL}, 0});
    while (stack.count) {
        product_cursor *top = &vector_last(&stack);
        const run_block *b = &s->r->blocks.at[top->item.index];
        if (top->next == b->count) {
            advance(s, s->position, vector_pop(&stack).item, true);
            continue;
        }
        run_item item = b->items[top->next++];
        if (item.is_block && bits_add(s->entered, item.index)) {
            vector_push(&stack, (product_cursor){item, 0});
            continue;
        }
        if (!item.is_block)
            report(s, run_transition(s->r, item.index));
        advance(s, s->position, item, false);
    }
    vector_free(&stack);
}

static int in_order(const void *left, const void *right) {
    const frozen_value *a = left, *b = right;
    int order = mpz_cmp(a->position, b->position);
    size_t first = a->freeze->head.start, second = b->freeze->head.start;
    return order ? order : (first > second) - (first < second);
}

frozen_values flat_frozen_values(const flat_product *fp, const run *r) {
    scan s = {.fp = fp,
              .r = r,
              .lengths = numbers_new(r->blocks.count),
              .entered = bits_new(r->blocks.count),
              .reported = bits_new(fp->formula->nodes.count)};
    mpz_init(s.position);
    for (size_t b = 0; b < r->blocks.count; b++)
        for (size_t i = 0; i < r->blocks.at[b].count; i++)
            advance(&s, s.lengths[b], r->blocks.at[b].items[i], false);
    walk(&s, r->stem);
    if (r->loop != NONE)
        walk(&s, r->loop);
    vector_sort(&s.found, in_order);
    mpz_clear(s.position);
    numbers_free(s.lengths, r->blocks.count);
    free(s.entered);
    free(s.reported);
    return s.found;
}
