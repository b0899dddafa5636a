#include "engine/invariants/number_set.h"

#include "base/table.h"

typedef VECTOR(uint64_t) naturals;

static int order(uint64_t a, uint64_t b) { return (a > b) - (a < b); }

/* Endless rays first, the finest of them first. */
static int by_owner(const void *left, const void *right) {
    const number_ray *a = left, *b = right;
    if (a->owner != b->owner)
        return order(a->owner, b->owner);
    return a->stride != b->stride ? order(a->stride - 1, b->stride - 1) : order(a->first, b->first);
}

void number_rays_sort(number_rays *list) { vector_sort(list, by_owner); }

size_t number_rays_end(const number_rays *list, size_t begin) {
    size_t end = begin;
    while (end < list->count && list->at[end].owner == list->at[begin].owner)
        end++;
    return end;
}

const cond *progression_cond(context *ctx, const term *t, mpz_srcptr first, mpz_srcptr stride,
                             mpz_srcptr last) {
    if (last && mpz_cmp(first, last) == 0)
        return cond_compare(ctx, t, REL_EQ, term_number(ctx, first));
    const cond *parts[] = {cond_congruent(ctx, t, first, stride), cond_truth(ctx, true),
                           cond_truth(ctx, true)};
    if (mpz_cmp(first, stride) >= 0)
        parts[1] = cond_compare(ctx, t, REL_GE, term_number(ctx, first));
    if (last)
        parts[2] = cond_compare(ctx, t, REL_LE, term_number(ctx, last));
    return cond_all(ctx, parts, 3);
}

/* A congruence costs a solver more than two equations do. */
static void add_runs(context *ctx, const mpz_srcptr *values, size_t count, const term *t,
                     mpz_srcptr most, conds *pieces) {
    enum { SHORTEST_SPARSE_RUN = 4 };
    mpz_t stride, next;
    mpz_inits(stride, next, NULL);
    for (size_t first = 0, last = 0; first < count && !stopped(ctx); first = ++last) {
        mpz_set_ui(stride, 1);
        if (first + 1 < count)
            mpz_sub(stride, values[first + 1], values[first]);
        for (; last + 1 < count; last++) {
            mpz_add(next, values[last], stride);
            if (mpz_cmp(next, values[last + 1]) != 0)
                break;
        }
        if (last - first + 1 < SHORTEST_SPARSE_RUN && mpz_cmp_ui(stride, 1) != 0)
            last = first;
        mpz_add(next, values[last], stride);
        bool to_the_end = last > first && most && mpz_cmp(next, most) > 0;
        vector_push(pieces, progression_cond(ctx, t, values[first], stride,
                                             to_the_end ? NULL : values[last]));
    }
    mpz_clears(stride, next, NULL);
}

const cond *numbers_cond(context *ctx, const mpz_srcptr *values, size_t count, const term *t) {
    conds pieces = {0};
    add_runs(ctx, values, count, t, NULL, &pieces);
    const cond *any = cond_any(ctx, pieces.at, pieces.count);
    vector_free(&pieces);
    return any;
}

/* The endless rays kept so far, by stride and residue. */
typedef struct ray_index {
    number_rays rays;
    naturals strides;
    map by_class;
    map singles;
} ray_index;

static uint64_t class_key(uint64_t stride, uint64_t value) {
    return pair_key((uint32_t)stride, (uint32_t)(value % stride));
}

/* The ray of this value, or for a ray one that holds all of it. */
static bool is_covered(const ray_index *x, uint64_t value, uint64_t stride) {
    for (size_t i = 0; i < x->strides.count; i++) {
        uint32_t ray = map_get(&x->by_class, class_key(x->strides.at[i], value));
        if (stride % x->strides.at[i] == 0 && ray != NONE && x->rays.at[ray].first <= value)
            return true;
    }
    return false;
}

static void keep_ray(ray_index *x, number_ray ray) {
    while (ray.first >= ray.stride && map_get(&x->singles, ray.first - ray.stride) != NONE)
        ray.first -= ray.stride;
    if (is_covered(x, ray.first, ray.stride))
        return;
    if (!x->strides.count || vector_last(&x->strides) != ray.stride)
        vector_push(&x->strides, ray.stride);
    *map_at(&x->by_class, class_key(ray.stride, ray.first)) = (uint32_t)x->rays.count;
    vector_push(&x->rays, ray);
}

/* Rays of one stride that are evenly spread, each just after the other, are one finer ray. */
static void keep_rays(ray_index *x, const number_ray *rays, size_t count) {
    uint64_t stride = rays[0].stride;
    map firsts = {0};
    for (size_t i = 0; i < count; i++)
        *map_at(&firsts, rays[i].first) = 0;
    for (uint64_t parts = count < stride ? count : stride; parts > 0; parts--) {
        for (size_t i = 0; stride % parts == 0 && i < count; i++) {
            uint64_t finer = stride / parts, k = 1;
            if (is_covered(x, rays[i].first, finer))
                continue;
            while (k < parts && map_get(&firsts, rays[i].first + k * finer) != NONE)
                k++;
            if (k == parts)
                keep_ray(x, (number_ray){0, rays[i].first, finer});
        }
    }
    map_free(&firsts);
}

const cond *number_rays_cond(context *ctx, const number_ray *slice, size_t count, const term *t,
                             uint64_t most) {
    ray_index x = {0};
    size_t endless = 0;
    while (endless < count && slice[endless].stride)
        endless++;
    for (size_t i = endless; endless && i < count; i++)
        *map_at(&x.singles, slice[i].first) = 0;
    for (size_t begin = 0, end = 0; begin < endless; begin = end) {
        while (end < endless && slice[end].stride == slice[begin].stride)
            end++;
        keep_rays(&x, slice + begin, end - begin);
    }
    conds pieces = {0};
    for (size_t i = 0; i < x.rays.count; i++)
        vector_push(&pieces, progression_cond(ctx, t, number_small(ctx, (long)x.rays.at[i].first),
                                              number_small(ctx, (long)x.rays.at[i].stride), NULL));
    VECTOR(mpz_srcptr) rest = {0};
    for (size_t i = endless; i < count; i++)
        if ((i == endless || slice[i].first != slice[i - 1].first) &&
            !is_covered(&x, slice[i].first, 0))
            vector_push(&rest, number_small(ctx, (long)slice[i].first));
    add_runs(ctx, rest.at, rest.count, t, most < UINT32_MAX ? number_small(ctx, (long)most) : NULL,
             &pieces);
    const cond *any = cond_any(ctx, pieces.at, pieces.count);
    vector_free(&pieces);
    vector_free(&rest);
    vector_free(&x.rays);
    vector_free(&x.strides);
    map_free(&x.by_class);
    map_free(&x.singles);
    return any;
}
