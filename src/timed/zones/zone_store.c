#include "timed/zones/zone_store.h"

#include <string.h>

bool zone_pack(int32_t *packed, const dbm_entry *z, uint32_t size) {
    bool fits = true;
    for (uint32_t i = 0; i < size * size; i++) {
        packed[i] = z[i] == DBM_INFINITY ? INT32_MAX : (int32_t)z[i];
        fits &= z[i] == DBM_INFINITY || (z[i] > INT32_MIN && z[i] < INT32_MAX);
    }
    return fits;
}

void zone_unpack(dbm_entry *z, const int32_t *packed, uint32_t size) {
    for (uint32_t i = 0; i < size * size; i++)
        z[i] = packed[i] == INT32_MAX ? DBM_INFINITY : packed[i];
}

stored_zone *zone_keep(zone_store *store, const int32_t *packed, uint32_t size) {
    size_t bytes = (size_t)size * size * sizeof *packed;
    stored_zone *z = *vector_slot(&store->spare, size);
    if (z)
        store->spare.at[size] = z->next;
    else
        z = arena_alloc(&store->storage, 1, sizeof *z + bytes);
    memcpy(z->entries, packed, bytes);
    return z;
}

void zone_release(zone_store *store, stored_zone *z, uint32_t size) {
    z->next = store->spare.at[size];
    store->spare.at[size] = z;
}

void zone_store_free(zone_store *store) {
    vector_free(&store->spare);
    arena_free(&store->storage);
}
