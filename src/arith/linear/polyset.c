#include "arith/linear/polyset.h"

#include <string.h>

static void member_free(polyset_member *m) {
    polyhedron_free(&m->shape);
    free(m->point);
}

void polyset_free(polyset *set) {
    for (size_t i = 0; i < set->count; i++)
        member_free(&set->at[i]);
    vector_free(set);
}

static void drop_member(polyset *set, size_t index) {
    member_free(&set->at[index]);
    set->count--;
    set->at[index] = set->at[set->count];
}

static polyset_member member_of(const polyhedron *p, const int64_t *point) {
    polyset_member made = {.point = mem_copy(point, 1 + 2 * (size_t)p->dimension, sizeof *point)};
    polyhedron_copy(&made.shape, p);
    return made;
}

void polyset_fill(polyset *set, uint32_t dimension) {
    polyset_free(set);
    polyset_member all = {.shape.dimension = dimension,
                          .point = mem_zero(1 + 2 * (size_t)dimension, sizeof *all.point)};
    all.point[0] = 1;
    vector_push(set, all);
}

void polyset_copy(polyset *set, const polyset *source) {
    polyset_free(set);
    for (size_t i = 0; i < source->count; i++)
        vector_push(set, member_of(&source->at[i].shape, source->at[i].point));
}

static bool misses(polyset_member *m, const int64_t *point) {
    const polyhedron *p = &m->shape;
    if (m->likely < p->count && row_fails(polyhedron_row(p, m->likely), p->dimension, point))
        return true;
    m->likely = polyhedron_violated(p, point);
    return m->likely != NONE;
}

bool polyset_member_within(polyspace *s, const polyset_member *m, const polyhedron *p) {
    s->work.spent += 2 * (uint64_t)p->dimension;
    return polyhedron_violated(p, m->point) == NONE && polyhedron_load(s, &m->shape) &&
           polyspace_within(s, p) && polyspace_sound(s);
}

/* Each test that fails ends at another vertex, which then rules out most members at a glance. */
uint32_t polyset_find_superset(polyspace *s, const polyset *set, size_t end) {
    const int64_t *point = polyspace_point(s, s->loaded);
    while (end--) {
        s->work.spent += 2 * (uint64_t)s->loaded;
        if (misses(&set->at[end], point))
            continue;
        if (polyspace_within(s, &set->at[end].shape))
            return polyspace_sound(s) ? (uint32_t)end : NONE;
        point = polyspace_point(s, s->loaded);
    }
    return NONE;
}

void polyset_add(polyspace *s, polyset *set, const polyhedron *p) {
    if (!polyhedron_load(s, p))
        return;
    polyset_member made = member_of(p, polyspace_point(s, p->dimension));
    for (size_t i = set->count; i--;)
        if (polyset_member_within(s, &set->at[i], p))
            drop_member(set, i);
    vector_push(set, made);
}

/* Escaping */

/* A polyhedron that is being left, by each of its rows in turn. */
typedef struct obstacle {
    const polyhedron *shape; /* NULL for `strip` */
    polyhedron strip;
    uint32_t next, base;
    uint64_t idle; /* those of its first rows that held throughout when it was met */
} obstacle;

/* Makes `strip` the gap between two whole values of a variable, if the point lies in one. */
static bool find_strip(const polyspace *s, const int64_t *point, polyhedron *strip) {
    for (uint32_t v = 0; v < s->integral; v++) {
        int64_t value = point[1 + 2 * v], nudge = point[2 + 2 * v];
        if (value % point[0] == 0 && !nudge)
            continue;
        int64_t below = value / point[0] - (value % point[0] == 0 && nudge < 0);
        polyhedron_clear(strip, s->integral);
        for (int64_t sign = 1; sign >= -1; sign -= 2) {
            int64_t *row = polyhedron_new_row(strip);
            row[0] = sign > 0 ? -below : below + 1;
            row[v + 1] = sign;
            row[s->integral + 1] = -1;
        }
        return true;
    }
    return false;
}

static bool find_obstacle(polyspace *s, const polyset *set, bool whole, obstacle *found) {
    const int64_t *point = polyspace_point(s, s->loaded);
    for (size_t i = set->count; i--;) {
        s->work.spent += set->at[i].shape.dimension + 2;
        const polyhedron *shape = &set->at[i].shape;
        if (misses(&set->at[i], point))
            continue;
        for (uint32_t k = 0; k < shape->count && k < 64; k++) {
            const int64_t *row = polyhedron_row(shape, k);
            if (polyspace_level(s, row + 1, shape->dimension) >= row_level(row, shape->dimension))
                found->idle |= (uint64_t)1 << k;
        }
        found->shape = shape;
        return true;
    }
    return whole && find_strip(s, point, &found->strip);
}

/* Narrows `p` to the next part outside the obstacle: within its earlier rows, and beyond this one.
 */
static bool pass(polyspace *s, polyhedron *p, obstacle *o) {
    const polyhedron *shape = o->shape ? o->shape : &o->strip;
    p->count = o->base;
    if (o->next) {
        polyhedron_append(s, p, shape, o->next - 1, false);
        o->base++;
    }
    while (o->next < 64 && o->idle >> o->next & 1)
        o->next++;
    if (o->next == shape->count)
        return false;
    polyhedron_append(s, p, shape, o->next++, true);
    return true;
}

bool polyset_escape(polyspace *s, const polyset *set, polyhedron *p, bool whole) {
    VECTOR(obstacle) stack = {0};
    bool escaped = false;
    do {
        obstacle met = {.base = p->count};
        if (polyhedron_load(s, p)) {
            if ((escaped = !find_obstacle(s, set, whole, &met)))
                break;
            vector_push(&stack, met);
        }
        while (stack.count && !pass(s, p, &vector_last(&stack)))
            polyhedron_free(&stack.at[--stack.count].strip);
    } while (stack.count && polyspace_sound(s));
    while (stack.count)
        polyhedron_free(&stack.at[--stack.count].strip);
    vector_free(&stack);
    return escaped;
}

bool polyset_covers(polyspace *s, const polyset *set, const polyhedron *p) {
    polyhedron piece = {0};
    polyhedron_copy(&piece, p);
    bool covered = !polyset_escape(s, set, &piece, false) && polyspace_sound(s);
    polyhedron_free(&piece);
    return covered;
}

/* Differences */

static bool meet(polyspace *s, const polyhedron *a, const polyhedron *b, polyhedron *both) {
    polyhedron_copy(both, a);
    for (uint32_t i = 0; i < b->count; i++)
        polyhedron_append(s, both, b, i, false);
    return polyhedron_load(s, both);
}

/* What `p` would gain without one row. */
static void beyond_row(polyspace *s, polyhedron *gained, const polyhedron *p, uint32_t index) {
    polyhedron_copy(gained, p);
    polyhedron_remove(gained, index);
    polyhedron_append(s, gained, p, index, true);
}

/* Cuts `piece`, which starts as a copy of `all`, down to a large part around the point that meets
 * no member. */
static void avoid(polyspace *s, polyhedron *piece, const polyhedron *all, const polyset *removed,
                  const int64_t *point) {
    polyhedron both = {0}, gained = {0};
    VECTOR_EACH (const polyset_member, m, removed)
        if (meet(s, piece, &m->shape, &both) && polyspace_sound(s)) {
            polyhedron_append(s, piece, &m->shape, polyhedron_violated(&m->shape, point), true);
            polyhedron_settle(s, piece);
        }
    polyhedron_minimize(s, piece);
    for (uint32_t i = piece->count; i--;) {
        beyond_row(s, &gained, piece, i);
        polyhedron_intersect(s, &gained, all);
        bool free_to_grow = polyhedron_load(s, &gained);
        for (size_t k = 0; free_to_grow && k < removed->count; k++)
            free_to_grow = !meet(s, &gained, &removed->at[k].shape, &both);
        if (free_to_grow)
            polyhedron_remove(piece, i);
    }
    polyhedron_intersect(s, piece, all);
    polyhedron_minimize(s, piece);
    polyhedron_free(&both);
    polyhedron_free(&gained);
}

void polyset_subtract(polyspace *s, polyset *result, const polyset *all, const polyset *removed) {
    polyset done = {0};
    polyhedron piece = {0};
    polyset_copy(&done, removed);
    VECTOR_EACH (const polyset_member, m, all)
        while (polyhedron_copy(&piece, &m->shape),
               polyset_escape(s, &done, &piece, false) && polyspace_sound(s)) {
            polyset_member seed = member_of(&m->shape, polyspace_point(s, piece.dimension));
            avoid(s, &seed.shape, &m->shape, removed, seed.point);
            if (polyspace_sound(s))
                polyset_add(s, result, &seed.shape);
            vector_push(&done, seed);
        }
    polyset_free(&done);
    polyhedron_free(&piece);
}

/* Simplification */

/* Adds the rows of `p`, closed if need be, that hold throughout `other`. */
static void add_shared_rows(polyspace *s, polyhedron *envelope, const polyhedron *p,
                            const polyhedron *other) {
    polyhedron_load(s, other);
    for (uint32_t i = 0; i < p->count; i++) {
        const int64_t *row = polyhedron_row(p, i);
        int64_t level = polyspace_level(s, row + 1, p->dimension);
        if (level < -2 * row[0])
            continue;
        int64_t *shared = polyhedron_new_row(envelope);
        memcpy(shared, row, (p->dimension + 1) * sizeof *row);
        shared[p->dimension + 1] = level < row_level(row, p->dimension) ? 0 : row[p->dimension + 1];
        polyhedron_settle(s, envelope);
    }
}

static bool touch(polyspace *s, const polyhedron *a, const polyhedron *b, polyhedron *both) {
    polyhedron_copy(both, a);
    polyhedron_intersect(s, both, b);
    for (uint32_t i = 0; i < both->count; i++) {
        polyhedron_row(both, i)[0] += s->integral > 0;
        polyhedron_row(both, i)[both->dimension + 1] = 0;
    }
    return polyhedron_load(s, both);
}

/* Lets a member grow to the envelope of itself and another (Bemporad, Fukuda and Torrisi), wherever
 * the set covers that. */
static bool join_neighbours(polyspace *s, polyset *set, size_t index, polyhedron *envelope) {
    bool joined = false;
    for (size_t k = set->count; --k > index && polyspace_sound(s);) {
        polyhedron *own = &set->at[index].shape, *other = &set->at[k].shape;
        if (!touch(s, own, other, envelope))
            continue;
        envelope->count = 0;
        add_shared_rows(s, envelope, own, other);
        add_shared_rows(s, envelope, other, own);
        if (polyhedron_minimize(s, envelope) && polyset_covers(s, set, envelope)) {
            polyhedron_copy(own, envelope);
            drop_member(set, k);
            joined = true;
        }
    }
    return joined;
}

static void widen_member(polyspace *s, polyset *set, size_t index, polyhedron *gained) {
    polyhedron *own = &set->at[index].shape;
    for (uint32_t i = own->count; i--;) {
        beyond_row(s, gained, own, i);
        if (polyset_covers(s, set, gained))
            polyhedron_remove(own, i);
    }
}

static void drop_covered(polyspace *s, polyset *set) {
    for (size_t i = set->count; i-- && polyspace_sound(s);) {
        polyset_member tested = set->at[i];
        set->at[i] = set->at[--set->count];
        if (polyset_covers(s, set, &tested.shape))
            member_free(&tested);
        else
            vector_push(set, tested);
    }
}

void polyset_simplify(polyspace *s, polyset *set) {
    polyhedron scratch = {0};
    for (bool joined = true; joined && polyspace_sound(s);) {
        joined = false;
        for (size_t i = 0; i < set->count && polyspace_sound(s); i++)
            widen_member(s, set, i, &scratch);
        drop_covered(s, set);
        for (size_t i = 0; i < set->count; i++)
            joined |= join_neighbours(s, set, i, &scratch);
    }
    polyhedron_free(&scratch);
}

void polyset_forget(polyspace *s, polyset *set, const bool *kept) {
    polyset old = *set;
    *set = (polyset){0};
    VECTOR_EACH (polyset_member, m, &old) {
        for (uint32_t v = 0; v < m->shape.dimension; v++)
            if (!kept[v])
                polyhedron_eliminate(s, &m->shape, v);
        if (polyhedron_minimize(s, &m->shape))
            polyset_add(s, set, &m->shape);
    }
    polyset_free(&old);
}
