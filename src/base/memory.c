#include "base/memory.h"

#include "base/system.h"
#include "base/vector.h"

#include <string.h>

struct arena_chunk {
    struct arena_chunk *previous;
    uint64_t bytes[];
};

enum { FIRST_CHUNK = 2048, LARGEST_CHUNK = 1 << 20 };

/* Asks GMP's allocation function for the impossible, so that the program's one handler runs. */
static _Noreturn void refuse(void) {
    void *(*allocate)(size_t) = NULL;
    mp_get_memory_functions(&allocate, NULL, NULL);
    (void)allocate(SIZE_MAX / 2);
    abort();
}

/* Never 0, so that every block is a real one. */
static size_t total_size(size_t count, size_t size) {
    size_t total = 0;
    if (__builtin_mul_overflow(count, size, &total) || total > SIZE_MAX / 4)
        refuse();
    return total ? total : 1;
}

static void *granted(void *block) {
    if (!block)
        refuse();
    return block;
}

/* Large blocks ask for huge pages, since the faults of small ones can cost more than the work. */
static void *advised(void *block, size_t size) {
    if (size >= (size_t)4 << 20)
        system_advise_large(block);
    return block;
}

void *mem_alloc(size_t count, size_t size) {
    return advised(granted(malloc(total_size(count, size))), count * size);
}

void *mem_zero(size_t count, size_t size) { return granted(calloc(total_size(count, size), 1)); }

void *mem_resize(void *block, size_t count, size_t size) {
    return advised(granted(realloc(block, total_size(count, size))), count * size);
}

void *mem_copy(const void *block, size_t count, size_t size) {
    void *copy = mem_alloc(count, size);
    return count ? memcpy(copy, block, count * size) : copy;
}

char *mem_string(const char *string) { return mem_copy(string, strlen(string) + 1, 1); }

mpz_t *numbers_new(size_t count) {
    mpz_t *numbers = mem_alloc(count, sizeof *numbers);
    for (size_t i = 0; i < count; i++)
        mpz_init(numbers[i]);
    return numbers;
}

void numbers_free(mpz_t *numbers, size_t count) {
    for (size_t i = 0; numbers && i < count; i++)
        mpz_clear(numbers[i]);
    free(numbers);
}

mpq_t *rationals_new(size_t count) {
    mpq_t *rationals = mem_alloc(count, sizeof *rationals);
    for (size_t i = 0; i < count; i++)
        mpq_init(rationals[i]);
    return rationals;
}

void rationals_free(mpq_t *rationals, size_t count) {
    for (size_t i = 0; rationals && i < count; i++)
        mpq_clear(rationals[i]);
    free(rationals);
}

void *arena_alloc(arena *a, size_t count, size_t size) {
    size_t wanted = (total_size(count, size) + 7) & ~(size_t)7;
    if (wanted > a->left) {
        size_t room = a->total < FIRST_CHUNK ? FIRST_CHUNK : a->total;
        room = room > LARGEST_CHUNK ? LARGEST_CHUNK : room;
        bool alone = wanted > room / 4;
        room = alone ? wanted : room;
        struct arena_chunk *chunk = mem_zero(1, sizeof *chunk + room);
        chunk->previous = a->chunks;
        a->chunks = chunk;
        a->total += room;
        if (alone)
            return chunk->bytes;
        a->next = (char *)chunk->bytes;
        a->left = room;
    }
    void *block = a->next;
    a->next += wanted;
    a->left -= wanted;
    return block;
}

void *arena_copy(arena *a, const void *block, size_t count, size_t size) {
    void *copy = arena_alloc(a, count, size);
    return count ? memcpy(copy, block, count * size) : copy;
}

char *arena_string(arena *a, const char *string, size_t length) {
    char *copy = arena_alloc(a, length + 1, 1);
    return length ? memcpy(copy, string, length) : copy;
}

char *arena_keep(arena *a, const char *string) {
    return string ? arena_string(a, string, strlen(string)) : NULL;
}

mpz_srcptr arena_number(arena *a, mpz_srcptr number) {
    size_t size = mpz_size(number);
    mpz_ptr copy = arena_alloc(a, 1, sizeof(mpz_t));
    const mp_limb_t *limbs = arena_copy(a, mpz_limbs_read(number), size, sizeof *limbs);
    return mpz_roinit_n(copy, limbs, mpz_sgn(number) * (mp_size_t)size);
}

mpq_srcptr arena_rational(arena *a, mpq_srcptr number) {
    mpq_ptr copy = arena_alloc(a, 1, sizeof *copy);
    *mpq_numref(copy) = *arena_number(a, mpq_numref(number));
    *mpq_denref(copy) = *arena_number(a, mpq_denref(number));
    return copy;
}

void arena_free(arena *a) {
    while (a->chunks) {
        struct arena_chunk *chunk = a->chunks;
        a->chunks = chunk->previous;
        free(chunk);
    }
    *a = (arena){0};
}

void *vector_grow(void *block, size_t *capacity, size_t wanted, size_t size) {
    size_t doubled = *capacity ? *capacity * 2 : 4;
    *capacity = wanted > doubled ? wanted : doubled;
    return mem_resize(block, *capacity, size);
}

static int by_index(const void *a, const void *b) {
    uint32_t x = *(const uint32_t *)a, y = *(const uint32_t *)b;
    return (x > y) - (x < y);
}

size_t sort_unique(void *block, size_t count, size_t size,
                   int (*compare)(const void *, const void *)) {
    if (count < 2)
        return count;
    qsort(block, count, size, compare);
    char *first = block, *last = first;
    for (size_t i = 1; i < count; i++)
        if (compare(last, first + i * size) != 0 && (last += size) != first + i * size)
            memcpy(last, first + i * size, size);
    return (size_t)(last - first) / size + 1;
}

void indices_sort(indices *list) { vector_sort_unique(list, by_index); }
