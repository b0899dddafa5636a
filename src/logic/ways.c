#include "logic/ways.h"

#include "base/id_set.h"
#include "base/tuning.h"

#define LIMIT_WAYS 2000000

typedef VECTOR(way) way_list;

way way_of(const uint32_t *demands, size_t count) {
    way w = {0, demands, (uint32_t)count};
    for (size_t i = 0; i < count; i++)
        w.signature |= (uint64_t)1 << ((demands[i] * UINT64_C(0x9E3779B97F4A7C15)) >> 58);
    return w;
}

static way way_copy(arena *storage, const uint32_t *demands, size_t count) {
    return way_of(count ? arena_copy(storage, demands, count, sizeof *demands) : NULL, count);
}

bool way_within(const way *a, const way *b) {
    return !(a->signature & ~b->signature) &&
           id_set_within((id_set){a->demands, a->count}, (id_set){b->demands, b->count});
}

static bool any_within(const way *list, size_t count, const way *w) {
    for (size_t i = 0; i < count; i++)
        if (way_within(&list[i], w))
            return true;
    return false;
}

static void unite(indices *out, const way *a, const way *b) {
    vector_reserve(out, (size_t)a->count + b->count);
    out->count = 0;
    for (uint32_t i = 0, j = 0; i < a->count || j < b->count;) {
        uint32_t left = i < a->count ? a->demands[i] : NONE;
        uint32_t right = j < b->count ? b->demands[j] : NONE;
        out->at[out->count++] = left < right ? left : right;
        i += left <= right;
        j += right <= left;
    }
}

static void subtract(indices *out, const way *a, const way *b) {
    out->count = 0;
    for (uint32_t i = 0, j = 0; i < a->count; i++) {
        while (j < b->count && b->demands[j] < a->demands[i])
            j++;
        if (j == b->count || b->demands[j] != a->demands[i])
            vector_push(out, a->demands[i]);
    }
}

static bool is_consistent(ltl_pool *p, const indices *demands) {
    for (size_t i = 1; i < demands->count; i++) {
        uint32_t d = demands->at[i];
        const ltl *f = demanded(p, d);
        if (demands->at[i - 1] == d - 1 && f->kind == LTL_LITERAL && f->negative)
            return false;
        for (size_t j = 0; demand_kind_of(d) == DEMAND_TEST && j < i && j < TUNE_TESTS_COMPARED;
             j++)
            if (guards_conflict(&p->guards, demanded(p, demands->at[j])->test, f->test))
                return false;
    }
    return true;
}

static int shortest_first(const void *left, const void *right) {
    const way *a = left, *b = right;
    if (a->count != b->count)
        return a->count < b->count ? -1 : 1;
    for (uint32_t i = 0; i < a->count; i++)
        if (a->demands[i] != b->demands[i])
            return a->demands[i] < b->demands[i] ? -1 : 1;
    return 0;
}

/* Keeps the ways that include no other. */
static void minimise(context *ctx, way_list *list) {
    if (list->count < 2)
        return;
    vector_sort(list, shortest_first);
    size_t kept = 1, shorter = 0;
    for (size_t i = 1; i < list->count && !stopped(ctx); i++) {
        way w = list->at[i];
        if (w.count > list->at[kept - 1].count)
            shorter = kept;
        if (!way_within(&list->at[kept - 1], &w) && !any_within(list->at, shorter, &w))
            list->at[kept++] = w;
    }
    list->count = kept;
}

/* Empties the list. */
static ways keep(arena *storage, way_list *list) {
    ways result = {NULL, list->count};
    if (list->count)
        result.at = arena_copy(storage, list->at, list->count, sizeof *list->at);
    vector_free(list);
    return result;
}

ways ways_single(ltl_pool *p, arena *storage, indices *demands) {
    indices_sort(demands);
    if (!is_consistent(p, demands))
        return (ways){0};
    way only = way_copy(storage, demands->at, demands->count);
    return (ways){arena_copy(storage, &only, 1, sizeof only), 1};
}

ways ways_any(ltl_pool *p, arena *storage, const ways *operands, size_t count) {
    way_list list = {0};
    for (size_t i = 0; i < count; i++)
        vector_concat(&list, &operands[i]);
    minimise(p->guards.ctx, &list);
    return keep(storage, &list);
}

/* A conjunction in the making: `forced`, and one of `open`. */
typedef struct conjunction {
    ltl_pool *pool;
    way forced;
    way_list open;
    indices buffer;
    arena scratch;
} conjunction;

/* What each way that agrees with the forced demands adds to them. */
static way_list remainders(conjunction *c, ways operand) {
    way_list rest = {0};
    for (size_t i = 0; i < operand.count && !stopped(c->pool->guards.ctx); i++) {
        unite(&c->buffer, &operand.at[i], &c->forced);
        if (!is_consistent(c->pool, &c->buffer))
            continue;
        subtract(&c->buffer, &operand.at[i], &c->forced);
        vector_push(&rest, way_copy(&c->scratch, c->buffer.at, c->buffer.count));
    }
    minimise(c->pool->guards.ctx, &rest);
    return rest;
}

static void multiply(conjunction *c, ways operand) {
    context *ctx = c->pool->guards.ctx;
    way_list factor = remainders(c, operand), next = {0};
    for (size_t i = 0; i < c->open.count && !stopped(ctx); i++) {
        const way *w = &c->open.at[i];
        if (any_within(factor.at, factor.count, w)) {
            vector_push(&next, *w);
            continue;
        }
        for (size_t j = 0; j < factor.count && !stopped(ctx); j++) {
            unite(&c->buffer, w, &factor.at[j]);
            if (is_consistent(c->pool, &c->buffer))
                vector_push(&next, way_copy(&c->scratch, c->buffer.at, c->buffer.count));
        }
        if (next.count > LIMIT_WAYS)
            give_up(ctx, "the formula can be met in more than %d ways at one position", LIMIT_WAYS);
    }
    if (stopped(ctx))
        next.count = 0;
    minimise(ctx, &next);
    vector_free(&factor);
    vector_free(&c->open);
    c->open = next;
}

ways ways_all(ltl_pool *p, arena *storage, const ways *operands, size_t count) {
    indices forced = {0};
    size_t choices = 0;
    for (size_t i = 0; i < count; i++) {
        choices += operands[i].count != 1;
        for (uint32_t j = 0; operands[i].count == 1 && j < operands[i].at->count; j++)
            vector_push(&forced, operands[i].at->demands[j]);
    }
    conjunction c = {.pool = p};
    ways base = ways_single(p, choices ? &c.scratch : storage, &forced);
    vector_free(&forced);
    if (!choices)
        return base;
    if (base.count) {
        c.forced = base.at[0];
        vector_push(&c.open, way_of(NULL, 0));
    }
    for (size_t i = 0; i < count && c.open.count; i++)
        if (operands[i].count != 1)
            multiply(&c, operands[i]);
    for (size_t i = 0; i < c.open.count; i++) {
        unite(&c.buffer, &c.open.at[i], &c.forced);
        c.open.at[i] = way_copy(storage, c.buffer.at, c.buffer.count);
    }
    vector_free(&c.buffer);
    arena_free(&c.scratch);
    return keep(storage, &c.open);
}
