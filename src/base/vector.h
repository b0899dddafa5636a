/* Growing arrays of any type. A zeroed vector is empty. The macros evaluate `v` more than once. */
#ifndef OCAP_BASE_VECTOR_H
#define OCAP_BASE_VECTOR_H

#include "base/memory.h"

#include <stdint.h>
#include <string.h>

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

/* The items must not lie in the vector. */
#define vector_append(v, items, n)                                                                 \
    ((n) ? (vector_reserve(v, (v)->count + (n)), (void)sizeof((v)->at == (items)),                 \
            memcpy((void *)((v)->at + (v)->count), (const void *)(items), (n) * sizeof *(v)->at),  \
            (void)((v)->count += (n)))                                                             \
         : (void)0)
#define vector_concat(v, other) vector_append(v, (other)->at, (other)->count)

/* The address of an element, after adding zeroed ones up to it. */
#define vector_slot(v, index)                                                                      \
    ((index) < (v)->count ? (void)0                                                                \
                          : (vector_reserve(v, (size_t)(index) + 1),                               \
                             memset((void *)((v)->at + (v)->count), 0,                             \
                                    ((size_t)(index) + 1 - (v)->count) * sizeof *(v)->at),         \
                             (void)((v)->count = (size_t)(index) + 1)),                            \
     &(v)->at[index])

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

/* These sort and remove repeats. The first returns how many are left. */
size_t sort_unique(void *block, size_t count, size_t size,
                   int (*compare)(const void *, const void *));
#define vector_sort_unique(v, compare)                                                             \
    ((v)->count > 1                                                                                \
         ? (void)((v)->count = sort_unique((void *)(v)->at, (v)->count, sizeof *(v)->at, compare)) \
         : (void)0)
void indices_sort(indices *list);

#endif
