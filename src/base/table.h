/* Hash tables. A zeroed table is empty. */
#ifndef OCAP_BASE_TABLE_H
#define OCAP_BASE_TABLE_H

#include "base/vector.h"

#include <stdbool.h>

/* No index: what a failed lookup gives. */
#define NONE UINT32_MAX

uint64_t hash_bytes(const void *bytes, size_t size);

/* The first place of the name in a short list, or `count`. */
size_t names_find(const char *const *names, size_t count, const char *name);

/* Numbers distinct byte strings 0, 1, 2, ... in the order in which they arrive. */
typedef struct table {
    VECTOR(struct table_entry *) entries;
    uint64_t *slots;
    size_t mask;
    arena keys;
} table;

/* The key's number; the key is copied if it is new. `fresh` may be NULL. */
uint32_t table_intern(table *t, const void *key, size_t size, bool *fresh);
uint32_t table_find(const table *t, const void *key, size_t size);
static inline uint32_t table_intern_string(table *t, const char *key, bool *fresh) {
    return table_intern(t, key, strlen(key), fresh);
}
static inline uint32_t table_find_string(const table *t, const char *key) {
    return table_find(t, key, strlen(key));
}
static inline uint32_t table_intern_list(table *t, const indices *key, bool *fresh) {
    return table_intern(t, key->count ? (const void *)key->at : "", key->count * sizeof *key->at,
                        fresh);
}
/* The stored copy: aligned to 8, followed by a zero byte, and never moved. */
const void *table_key(const table *t, uint32_t index);
size_t table_key_size(const table *t, uint32_t index);
static inline uint32_t table_count(const table *t) { return (uint32_t)t->entries.count; }
void table_free(table *t);

/* From 64-bit keys (any but UINT64_MAX) to indices. */
typedef struct map {
    struct map_slot *slots;
    size_t mask, count;
} map;

/* The key's value, NONE if the key is new. The pointer lasts until the next call. */
uint32_t *map_at(map *m, uint64_t key);
uint32_t map_get(const map *m, uint64_t key);
/* The key's value, which becomes `next` if the key is new: the count of a list, say, to which the
 * caller then adds. */
static inline uint32_t map_intern(map *m, uint64_t key, size_t next) {
    uint32_t *value = map_at(m, key);
    return *value = *value == NONE ? (uint32_t)next : *value;
}
/* For a map that serves as a set: adds the key, and says whether it is new. */
static inline bool map_add(map *m, uint64_t key) {
    size_t before = m->count;
    *map_at(m, key) = 0;
    return m->count > before;
}
void map_free(map *m);
static inline uint64_t pair_key(uint32_t high, uint32_t low) { return (uint64_t)high << 32 | low; }

#endif
