#include "logic/flat/dead_ends.h"

#include "base/tuning.h"

typedef struct dead_end {
    way formulas;
    uint32_t older;
} dead_end;

static way formulas_of(const tableau *t, uint32_t due) {
    id_set m = set_members(t, due);
    return way_of(m.at, m.count);
}

void dead_ends_add(dead_ends *d, const tableau *t, uint32_t from, uint32_t due) {
    way formulas = formulas_of(t, due);
    if (!formulas.count)
        return;
    /* Any member would do; this choice spreads the entries. */
    uint32_t *latest = map_at(&d->latest, pair_key(from, formulas.demands[due % formulas.count]));
    vector_push(&d->entries, (dead_end){formulas, *latest});
    *latest = (uint32_t)d->entries.count - 1;
}

bool dead_ends_include(const dead_ends *d, const tableau *t, uint32_t from, uint32_t due) {
    way formulas = formulas_of(t, due);
    for (uint32_t i = 0; i < formulas.count; i++) {
        uint32_t entry = map_get(&d->latest, pair_key(from, formulas.demands[i]));
        for (int tried = 0; entry != NONE && tried < TUNE_DEAD_ENDS_TRIED; tried++) {
            if (way_within(&d->entries.at[entry].formulas, &formulas))
                return true;
            entry = d->entries.at[entry].older;
        }
    }
    return false;
}

void dead_ends_free(dead_ends *d) {
    map_free(&d->latest);
    vector_free(&d->entries);
}
