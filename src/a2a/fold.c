#include "a2a/replay.h"

enum { LONGEST_PERIOD = 256 };

/* How many steps at the start are two or more rounds of one period, which is the best; else 0. */
static size_t best_repeat(const uint32_t *steps, size_t count, size_t *best_period) {
    size_t best = 0;
    for (size_t period = 1; period <= LONGEST_PERIOD && 2 * period <= count; period++) {
        size_t end = period;
        while (end < count && steps[end] == steps[end - period])
            end++;
        end -= end % period;
        if (end >= 2 * period && end > best) {
            best = end;
            *best_period = period;
        }
    }
    return best;
}

/* The recursion is shallow: a period is at most half of its list. */
uint32_t a2a_fold(context *ctx, run *r, const uint32_t *steps, size_t count) {
    run_items items = {0};
    for (size_t at = 0; at < count && !stopped(ctx);) {
        size_t period = 1, length = best_repeat(steps + at, count - at, &period);
        run_item item = {false, steps[at],
                         length ? number_small(ctx, (long)(length / period)) : NULL};
        if (period > 1) {
            item.is_block = true;
            item.index = a2a_fold(ctx, r, steps + at, period);
        }
        vector_push(&items, item);
        at += length ? length : 1;
    }
    uint32_t block = run_add_block(r, items.at, items.count);
    vector_free(&items);
    return block;
}
