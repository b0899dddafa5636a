/* Bit vectors, as plain arrays of words whose length the caller keeps. */
#ifndef OCAP_BASE_BITS_H
#define OCAP_BASE_BITS_H

#include "base/memory.h"

#include <stdbool.h>
#include <stdint.h>

typedef uint64_t bits;

static inline size_t bits_words(size_t count) { return (count + 63) / 64; }
static inline bits *bits_new(size_t count) { return mem_zero(bits_words(count), sizeof(bits)); }
static inline bool bits_has(const bits *b, size_t i) { return b[i / 64] >> (i % 64) & 1; }
static inline void bits_set(bits *b, size_t i) { b[i / 64] |= (bits)1 << (i % 64); }
static inline void bits_clear(bits *b, size_t i) { b[i / 64] &= ~((bits)1 << (i % 64)); }

/* Sets the bit, and says whether it was clear. */
static inline bool bits_add(bits *b, size_t i) {
    bool fresh = !bits_has(b, i);
    bits_set(b, i);
    return fresh;
}

/* The least member that is at least `from`, or SIZE_MAX. */
static inline size_t bits_next(const bits *b, size_t words, size_t from) {
    size_t w = from / 64;
    if (w >= words)
        return SIZE_MAX;
    bits rest = b[w] & (~(bits)0 << (from % 64));
    while (!rest) {
        if (++w == words)
            return SIZE_MAX;
        rest = b[w];
    }
    return w * 64 + (size_t)__builtin_ctzll(rest);
}

#define BITS_EACH(i, b, words)                                                                     \
    for (size_t i = bits_next(b, words, 0); (i) != SIZE_MAX; (i) = bits_next(b, words, (i) + 1))

/* into |= from; says whether `into` grew. */
bool bits_unite(bits *into, const bits *from, size_t words);
/* The same for `count` bits from these positions on. */
void bits_unite_range(bits *into, size_t at, const bits *from, size_t start, size_t count);
bool bits_meet(const bits *a, const bits *b, size_t words);
bool bits_subset(const bits *part, const bits *whole, size_t words);
size_t bits_count(const bits *b, size_t words);

#endif
