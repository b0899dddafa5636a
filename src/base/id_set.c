#include "base/id_set.h"

uint32_t id_set_find(id_set set, uint32_t member) {
    size_t low = 0, high = set.count;
    while (low < high) {
        size_t half = low + (high - low) / 2;
        if (set.at[half] < member)
            low = half + 1;
        else
            high = half;
    }
    return low < set.count && set.at[low] == member ? (uint32_t)low : NONE;
}

uint32_t id_set_intern(table *sets, indices *list) {
    indices_sort(list);
    return table_intern_list(sets, list, NULL);
}

uint32_t id_set_intersect(table *sets, uint32_t a, uint32_t b) {
    if (a == NONE || b == NONE || a == b)
        return a == NONE ? b : a;
    id_set left = id_set_at(sets, a), right = id_set_at(sets, b);
    if (id_set_within(left, right))
        return a;
    indices both = {0};
    for (size_t i = 0; i < left.count; i++)
        if (id_set_has(right, left.at[i]))
            vector_push(&both, left.at[i]);
    uint32_t set = table_intern_list(sets, &both, NULL);
    vector_free(&both);
    return set;
}
