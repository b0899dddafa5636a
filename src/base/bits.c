#include "base/bits.h"

bool bits_unite_portable(bits *into, const bits *from, size_t words) {
    bits fresh = 0;
    for (size_t w = 0; w < words; w++) {
        fresh |= from[w] & ~into[w];
        into[w] |= from[w];
    }
    return fresh != 0;
}

bool bits_meet_portable(const bits *a, const bits *b, size_t words) {
    for (size_t w = 0; w < words; w++)
        if (a[w] & b[w])
            return true;
    return false;
}

bool bits_subset_portable(const bits *part, const bits *whole, size_t words) {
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

#if defined(__x86_64__) && !defined(OCAP_NO_AVX2)
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2")))
#define LOAD(p) _mm256_loadu_si256((const void *)(p))

AVX2 static bool unite_avx2(bits *into, const bits *from, size_t words) {
    __m256i fresh = _mm256_setzero_si256();
    size_t w = 0;
    for (; w + 4 <= words; w += 4) {
        __m256i old = LOAD(into + w), more = LOAD(from + w);
        fresh = _mm256_or_si256(fresh, _mm256_andnot_si256(old, more));
        _mm256_storeu_si256((void *)(into + w), _mm256_or_si256(old, more));
    }
    return bits_unite_portable(into + w, from + w, words - w) || !_mm256_testz_si256(fresh, fresh);
}

AVX2 static bool meet_avx2(const bits *a, const bits *b, size_t words) {
    size_t w = 0;
    for (; w + 4 <= words; w += 4)
        if (!_mm256_testz_si256(LOAD(a + w), LOAD(b + w)))
            return true;
    return bits_meet_portable(a + w, b + w, words - w);
}

AVX2 static bool subset_avx2(const bits *part, const bits *whole, size_t words) {
    size_t w = 0;
    for (; w + 4 <= words; w += 4)
        if (!_mm256_testc_si256(LOAD(whole + w), LOAD(part + w)))
            return false;
    return bits_subset_portable(part + w, whole + w, words - w);
}

bool bits_use_avx2(void) { return __builtin_cpu_supports("avx2"); }
#define KERNEL(name, ...)                                                                          \
    (words >= 8 && bits_use_avx2() ? name##_avx2(__VA_ARGS__) : bits_##name##_portable(__VA_ARGS__))
#else
bool bits_use_avx2(void) { return false; }
#define KERNEL(name, ...) bits_##name##_portable(__VA_ARGS__)
#endif

bool bits_unite(bits *into, const bits *from, size_t words) {
    return KERNEL(unite, into, from, words);
}

bool bits_meet(const bits *a, const bits *b, size_t words) { return KERNEL(meet, a, b, words); }

bool bits_subset(const bits *part, const bits *whole, size_t words) {
    return KERNEL(subset, part, whole, words);
}
