/* Sets of numbers as ascending lists, and tables that give each such set a number of its own. */
#ifndef OCAP_BASE_ID_SET_H
#define OCAP_BASE_ID_SET_H

#include "base/table.h"

/* Borrowed. */
typedef struct id_set {
    const uint32_t *at;
    size_t count;
} id_set;

/* The list must ascend. */
static inline id_set id_set_of(const indices *list) { return (id_set){list->at, list->count}; }

/* The place of the member, or NONE. */
uint32_t id_set_find(id_set set, uint32_t member);
static inline bool id_set_has(id_set set, uint32_t member) {
    return id_set_find(set, member) != NONE;
}

static inline bool id_set_within(id_set small, id_set large) {
    size_t i = 0;
    for (size_t j = 0;
         i < small.count && small.count - i <= large.count - j && large.at[j] <= small.at[i]; j++)
        i += large.at[j] == small.at[i];
    return i == small.count;
}

/* Sorts the list, and gives the number of its set. */
uint32_t id_set_intern(table *sets, indices *list);
static inline id_set id_set_at(const table *sets, uint32_t number) {
    return (id_set){table_key(sets, number), table_key_size(sets, number) / sizeof(uint32_t)};
}
/* Of two numbered sets. NONE stands for the set of everything. */
uint32_t id_set_intersect(table *sets, uint32_t a, uint32_t b);

#endif
