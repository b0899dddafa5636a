#include "base/bits.h"

bool bits_unite(bits *into, const bits *from, size_t words) {
    bits fresh = 0;
    for (size_t w = 0; w < words; w++) {
        fresh |= from[w] & ~into[w];
        into[w] |= from[w];
    }
    return fresh != 0;
}

void bits_unite_range(bits *into, size_t at, const bits *from, size_t start, size_t count) {
    for (size_t end = at + count, piece = 0; at < end; at += piece, start += piece) {
        piece = 64 - (at % 64 > start % 64 ? at % 64 : start % 64);
        piece = piece < end - at ? piece : end - at;
        into[at / 64] |= (from[start / 64] >> start % 64 & ~(bits)0 >> (64 - piece)) << at % 64;
    }
}

bool bits_meet(const bits *a, const bits *b, size_t words) {
    for (size_t w = 0; w < words; w++)
        if (a[w] & b[w])
            return true;
    return false;
}

bool bits_subset(const bits *part, const bits *whole, size_t words) {
    for (size_t w = 0; w < words; w++)
        if (part[w] & ~whole[w])
            return false;
    return true;
}

size_t bits_count(const bits *b, size_t words) {
    size_t count = 0;
    for (size_t w = 0; w < words; w++)
        if (b[w])
            count += (size_t)__builtin_popcountll(b[w]);
    return count;
}
