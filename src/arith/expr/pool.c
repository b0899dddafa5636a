#include "arith/expr/pool.h"

#include "base/assert.h"

static void pool_free(void *data) {
    pool *p = data;
    arena_free(&p->storage);
    table_free(&p->number_keys);
    table_free(&p->term_keys);
    table_free(&p->cond_keys);
    vector_free(&p->numbers);
    vector_free(&p->terms);
    vector_free(&p->conditions);
    vector_free(&p->negations);
    vector_free(&p->key);
    free(p);
}

pool *pool_of(context *ctx) {
    if (!ctx->extensions[EXTENSION_POOL].data)
        context_extend(ctx, EXTENSION_POOL, mem_zero(1, sizeof(pool)), pool_free, NULL);
    return ctx->extensions[EXTENSION_POOL].data;
}

/* Numbers the key that was built in p->key, and empties it. */
static uint32_t intern_key(pool *p, table *t, bool *fresh) {
    uint32_t index = table_intern(t, p->key.at, p->key.count * sizeof *p->key.at, fresh);
    p->key.count = 0;
    return index;
}

static mpz_srcptr intern_number(pool *p, mpz_srcptr value) {
    vector_push(&p->key, mpz_sgn(value) < 0);
    for (size_t i = 0; i < mpz_size(value); i++)
        vector_push(&p->key, mpz_getlimbn(value, (mp_size_t)i));
    bool fresh = false;
    uint32_t index = intern_key(p, &p->number_keys, &fresh);
    if (fresh)
        vector_push(&p->numbers, arena_number(&p->storage, value));
    return p->numbers.at[index];
}

mpz_srcptr number_of(context *ctx, mpz_srcptr value) {
    pool *p = pool_of(ctx);
    mp_limb_t size = mpz_getlimbn(value, 0);
    if (mpz_size(value) > 1 || size > SMALL_NUMBERS)
        return intern_number(p, value);
    mpz_srcptr *slot = &p->small[SMALL_NUMBERS + mpz_sgn(value) * (int)size];
    return *slot = *slot ? *slot : intern_number(p, value);
}

mpz_srcptr number_small(context *ctx, long value) {
    _Static_assert(sizeof(mp_limb_t) >= sizeof value, "a long fits into a limb");
    mp_limb_t size = value < 0 ? -(mp_limb_t)value : (mp_limb_t)value;
    mpz_t number = MPZ_ROINIT_N(&size, (value > 0) - (value < 0));
    return number_of(ctx, number);
}

const term *pool_term(context *ctx, const part *parts, size_t count, mpz_srcptr constant) {
    pool *p = pool_of(ctx);
    term shape = {.count = (uint32_t)count, .constant = number_of(ctx, constant)};
    vector_push(&p->key, (uintptr_t)shape.constant);
    for (size_t i = 0; i < count; i++) {
        const part *x = &parts[i];
        ASSERT(mpz_sgn(x->factor) != 0 && (!x->inner || !term_is_constant(x->inner)));
        vector_push(&p->key, (uintptr_t)x->factor);
        vector_push(&p->key, pair_key(x->kind, x->inner ? x->inner->id : (uint32_t)x->variable));
        if (x->inner)
            vector_push(&p->key, (uintptr_t)x->divisor);
        variable top = x->inner ? x->inner->top : x->variable + 1;
        shape.top = top > shape.top ? top : shape.top;
        shape.has_counter |= x->inner ? x->inner->has_counter : x->variable == COUNTER;
    }
    bool fresh = false;
    shape.id = intern_key(p, &p->term_keys, &fresh);
    if (fresh) {
        shape.parts = arena_copy(&p->storage, parts, count, sizeof *parts);
        vector_push(&p->terms, arena_copy(&p->storage, &shape, 1, sizeof shape));
    }
    return p->terms.at[shape.id];
}

const cond *pool_cond(context *ctx, cond_kind kind, const term *t, const cond *const *operands,
                      size_t count) {
    pool *p = pool_of(ctx);
    ASSERT(t ? !term_is_constant(t) && count == 0 : count != 1);
    ASSERT(count != 1 && (t != NULL) == (kind >= COND_GE && kind <= COND_NE));
    cond shape = {.kind = kind, .term = t, .count = (uint32_t)count};
    vector_push(&p->key, pair_key(kind, t ? t->id : 0));
    if (t) {
        shape.has_counter = t->has_counter;
        shape.top = t->top;
    }
    for (size_t i = 0; i < count; i++) {
        ASSERT(operands[i]->kind != kind && (i == 0 || operands[i - 1]->id < operands[i]->id));
        vector_push(&p->key, operands[i]->id);
        shape.has_counter |= operands[i]->has_counter;
        shape.top = operands[i]->top > shape.top ? operands[i]->top : shape.top;
    }
    bool fresh = false;
    shape.id = intern_key(p, &p->cond_keys, &fresh);
    if (fresh) {
        shape.operands = arena_copy(&p->storage, operands, count, sizeof *operands);
        vector_push(&p->conditions, arena_copy(&p->storage, &shape, 1, sizeof shape));
        vector_push(&p->negations, NULL);
    }
    return p->conditions.at[shape.id];
}
