#include "base/table.h"

#include <string.h>

struct table_entry {
    size_t size;
    char key[];
};

struct map_slot {
    uint64_t key; /* plus one, so that a zeroed slot is empty */
    uint32_t value;
};

static uint64_t mix(uint64_t h) {
    h = (h ^ h >> 32) * 0x9e3779b97f4a7c15U;
    h = (h ^ h >> 29) * 0xbf58476d1ce4e5b9U;
    return h ^ h >> 32;
}

uint64_t hash_bytes(const void *bytes, size_t size) {
    const unsigned char *next = bytes;
    uint64_t h = size, word = 0;
    for (; size >= 8; size -= 8, next += 8) {
        memcpy(&word, next, 8);
        h = (h ^ word) * 0xff51afd7ed558ccdU;
        h ^= h >> 31;
    }
    for (word = 0; size; size--)
        word = word << 8 | next[size - 1];
    return mix(h * 0x9e3779b97f4a7c15U ^ word);
}

/* A slot holds the key's 32-bit hash above its index plus one. */
static uint64_t *table_slot(const table *t, const void *key, size_t size, uint32_t hash) {
    for (size_t i = hash & t->mask;; i = (i + 1) & t->mask) {
        uint64_t *slot = &t->slots[i];
        if (!*slot)
            return slot;
        if (*slot >> 32 != hash)
            continue;
        const struct table_entry *entry = t->entries.at[(uint32_t)*slot - 1];
        if (entry->size == size && (size == 0 || memcmp(entry->key, key, size) == 0))
            return slot;
    }
}

/* Not mem_zero(), which gets no huge pages: every page is used, in no order. */
static void *empty_slots(size_t count, size_t size) {
    return memset(mem_alloc(count, size), 0, count * size);
}

static void table_grow(table *t) {
    size_t mask = t->slots ? t->mask * 2 + 1 : 15;
    uint64_t *slots = empty_slots(mask + 1, sizeof *slots);
    for (size_t i = 0; t->slots && i <= t->mask; i++) {
        if (!t->slots[i])
            continue;
        size_t j = (t->slots[i] >> 32) & mask;
        while (slots[j])
            j = (j + 1) & mask;
        slots[j] = t->slots[i];
    }
    free(t->slots);
    t->slots = slots;
    t->mask = mask;
}

size_t names_find(const char *const *names, size_t count, const char *name) {
    size_t i = 0;
    while (i < count && strcmp(names[i], name) != 0)
        i++;
    return i;
}

uint32_t table_intern(table *t, const void *key, size_t size, bool *fresh) {
    if (!t->slots || t->entries.count * 2 >= t->mask)
        table_grow(t);
    uint32_t hash = (uint32_t)hash_bytes(key, size);
    uint64_t *slot = table_slot(t, key, size, hash);
    if (fresh)
        *fresh = !*slot;
    if (!*slot) {
        struct table_entry *entry = arena_alloc(&t->keys, 1, sizeof *entry + size + 1);
        entry->size = size;
        if (size)
            memcpy(entry->key, key, size);
        vector_push(&t->entries, entry);
        *slot = pair_key(hash, table_count(t));
    }
    return (uint32_t)*slot - 1;
}

uint32_t table_find(const table *t, const void *key, size_t size) {
    if (!t->slots)
        return NONE;
    return (uint32_t)*table_slot(t, key, size, (uint32_t)hash_bytes(key, size)) - 1;
}

const void *table_key(const table *t, uint32_t index) { return t->entries.at[index]->key; }

size_t table_key_size(const table *t, uint32_t index) { return t->entries.at[index]->size; }

void table_free(table *t) {
    vector_free(&t->entries);
    free(t->slots);
    arena_free(&t->keys);
    *t = (table){0};
}

static struct map_slot *map_slot(const map *m, uint64_t stored) {
    size_t i = mix(stored) & m->mask;
    while (m->slots[i].key && m->slots[i].key != stored)
        i = (i + 1) & m->mask;
    return &m->slots[i];
}

uint32_t *map_at(map *m, uint64_t key) {
    if (!m->slots || m->count * 3 >= m->mask * 2) {
        map old = *m;
        m->mask = old.slots ? old.mask * 2 + 1 : 15;
        m->slots = empty_slots(m->mask + 1, sizeof *m->slots);
        for (size_t i = 0; old.slots && i <= old.mask; i++)
            if (old.slots[i].key)
                *map_slot(m, old.slots[i].key) = old.slots[i];
        free(old.slots);
    }
    struct map_slot *slot = map_slot(m, key + 1);
    if (!slot->key) {
        *slot = (struct map_slot){key + 1, NONE};
        m->count++;
    }
    return &slot->value;
}

uint32_t map_get(const map *m, uint64_t key) {
    if (!m->slots)
        return NONE;
    const struct map_slot *slot = map_slot(m, key + 1);
    return slot->key ? slot->value : NONE;
}

void map_free(map *m) {
    free(m->slots);
    *m = (map){0};
}
