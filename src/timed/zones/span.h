/* Intervals of integers, and boxes: arrays of them whose length the caller keeps. */
#ifndef OCAP_TIMED_ZONES_SPAN_H
#define OCAP_TIMED_ZONES_SPAN_H

#include "base/numbers.h"

/* An end that is missing. Finite ends are far smaller. */
#define ENDLESS ((int64_t)1 << 60)

typedef struct tick_span {
    int64_t low, high;
} tick_span;

static inline bool span_is_empty(tick_span s) { return s.low > s.high; }
static inline bool span_equals(tick_span a, tick_span b) {
    return a.low == b.low && a.high == b.high;
}
static inline bool span_within(tick_span piece, tick_span whole) {
    return whole.low <= piece.low && piece.high <= whole.high;
}

/* The members u with factor * u >= least. */
static inline tick_span span_narrow(tick_span s, int64_t factor, int64_t least) {
    if (factor > 0) {
        int64_t low = -floor_quotient(-least, factor);
        s.low = low > s.low ? low : s.low;
    } else if (factor < 0) {
        int64_t high = floor_quotient(-least, -factor);
        s.high = high < s.high ? high : s.high;
    } else if (least > 0) {
        s = (tick_span){1, 0};
    }
    return s;
}

/* The greatest value of factor * u, or ENDLESS if there is none or it is huge. */
static inline int64_t span_top(tick_span s, int64_t factor) {
    int64_t end = factor > 0 ? s.high : s.low, top;
    if (factor && (end == ENDLESS || end == -ENDLESS))
        return ENDLESS;
    if (__builtin_mul_overflow(end, factor, &top) || top > ENDLESS / 4 || top < -ENDLESS / 4)
        return (end < 0) != (factor < 0) ? -ENDLESS / 4 : ENDLESS;
    return top;
}

static inline bool box_within(const tick_span *piece, const tick_span *whole, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!span_within(piece[i], whole[i]))
            return false;
    return true;
}

/* Extends `into` to its union with `other`, if they differ in one span only and that is a box. */
static inline bool box_merge(tick_span *into, const tick_span *other, size_t count) {
    size_t odd = count;
    for (size_t i = 0; i < count; i++) {
        if (span_equals(into[i], other[i]))
            continue;
        if (odd < count || into[i].low > other[i].high + 1 || other[i].low > into[i].high + 1)
            return false;
        odd = i;
    }
    if (odd < count) {
        into[odd].low = into[odd].low < other[odd].low ? into[odd].low : other[odd].low;
        into[odd].high = into[odd].high > other[odd].high ? into[odd].high : other[odd].high;
    }
    return true;
}

/* Takes `other` out of `box` if a box is left. False if nothing is left. */
static inline bool box_trim(tick_span *box, const tick_span *other, size_t count) {
    size_t odd = count;
    for (size_t i = 0; i < count; i++) {
        if (span_within(box[i], other[i]))
            continue;
        if (odd < count)
            return true;
        odd = i;
    }
    if (odd == count)
        return false;
    tick_span *s = &box[odd], o = other[odd];
    if (o.low <= s->low && o.high >= s->low)
        s->low = o.high + 1;
    else if (o.high >= s->high && o.low <= s->high)
        s->high = o.low - 1;
    return true;
}

#endif
