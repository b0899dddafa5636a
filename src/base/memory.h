/* Allocation. None of these returns NULL: when the system refuses memory, the refusal goes to
 * GMP's allocation function, so that one handler covers both. Release with free(). */
#ifndef OCAP_BASE_MEMORY_H
#define OCAP_BASE_MEMORY_H

/* Before gmp.h, which declares its va_list functions only then. */
#include <stdarg.h>

#include <gmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

#define MEM_RESULT __attribute__((returns_nonnull, warn_unused_result))

MEM_RESULT void *mem_alloc(size_t count, size_t size);
MEM_RESULT void *mem_zero(size_t count, size_t size);
MEM_RESULT void *mem_resize(void *block, size_t count, size_t size);
MEM_RESULT void *mem_copy(const void *block, size_t count, size_t size);
MEM_RESULT char *mem_string(const char *string);

/* `count` numbers, each 0, and their release. */
MEM_RESULT mpz_t *numbers_new(size_t count);
void numbers_free(mpz_t *numbers, size_t count);
MEM_RESULT mpq_t *rationals_new(size_t count);
void rationals_free(mpq_t *rationals, size_t count);

/* Memory that is released all at once. A zeroed arena is empty. */
typedef struct arena {
    struct arena_chunk *chunks;
    char *next;
    size_t left, total;
} arena;

/* Zeroed, and aligned for pointers and 64-bit numbers. */
MEM_RESULT void *arena_alloc(arena *a, size_t count, size_t size);
MEM_RESULT void *arena_copy(arena *a, const void *block, size_t count, size_t size);
/* A terminated copy of `length` bytes. */
MEM_RESULT char *arena_string(arena *a, const char *string, size_t length);
/* A copy of the whole string, or NULL for NULL. */
char *arena_keep(arena *a, const char *string);
/* A read-only copy, which needs no mpz_clear. */
MEM_RESULT mpz_srcptr arena_number(arena *a, mpz_srcptr number);
MEM_RESULT mpq_srcptr arena_rational(arena *a, mpq_srcptr number);
void arena_free(arena *a);

#endif
