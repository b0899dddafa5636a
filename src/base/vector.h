/* Growing arrays of any type. A zeroed vector is empty. The macros evaluate `v` more than once. */
#ifndef OCAP_BASE_VECTOR_H
#define OCAP_BASE_VECTOR_H

#include "base/memory.h"

#include <stdint.h>

#define VECTOR(type)                                                                               \
    struct {                                                                                       \
        type *at;                                                                                  \
        size_t count, capacity;                                                                    \
    }

typedef VECTOR(uint32_t) indices;

MEM_RESULT void *vector_grow(void *block, size_t *capacity, size_t wanted, size_t size);

#define vector_reserve(v, wanted)                                                                  \
    ((void)((wanted) > (v)->capacity || !(v)->at                                                   \
                ? (v)->at = vector_grow((v)->at, &(v)->capacity, (wanted), sizeof *(v)->at)        \
                : 0))

/* The value must not itself change the vector. */
#define vector_push(v, ...)                                                                        \
    (vector_reserve(v, (v)->count + 1), (v)->at[(v)->count] = (__VA_ARGS__), (void)(v)->count++)

#define vector_pop(v) ((v)->at[--(v)->count])
#define vector_last(v) ((v)->at[(v)->count - 1])
#define vector_free(v)                                                                             \
    (free((void *)(v)->at), (v)->at = NULL, (void)((v)->count = (v)->capacity = 0))

/* `p` points at each element in turn. An empty vector may have no block, and C11 allows neither
 * an offset from NULL nor NULL as an argument of qsort, whatever the count. */
// NOLINTBEGIN(bugprone-macro-parentheses): a type and a name cannot have them
#define VECTOR_WHILE(type, p, v, condition)                                                        \
    for (type *p = (v)->at; p && p < (v)->at + (v)->count && (condition); p++)
// NOLINTEND(bugprone-macro-parentheses)
#define VECTOR_EACH(type, p, v) VECTOR_WHILE (type, p, v, 1)

#define vector_sort(v, compare)                                                                    \
    ((v)->count > 1 ? qsort((void *)(v)->at, (v)->count, sizeof *(v)->at, compare) : (void)0)

/* Sorts and removes repeats. */
void indices_sort(indices *list);

#endif
