#include "witness/tidy.h"

#include "base/tuning.h"

/* An item of the block being written, with what finds repetitions that end at it. */
typedef struct block_entry {
    run_item item;
    uint64_t hash;     /* of the items up to this one */
    uint32_t kind;     /* equal for equal items */
    uint32_t previous; /* the last entry of the same kind, or NONE */
    size_t overlap;    /* of a block: how many entries before it are the end of its body */
} block_entry;

typedef struct tidy_frame {
    const run_item *next, *end;
} tidy_frame;

typedef struct tidier {
    context *ctx;
    const run *source;
    run *result;
    bool folding;
    uint8_t *uses;    /* of each block: 0, 1, or 2 for more, or for a repeat */
    run_item *images; /* what stands for each shared block; index NONE if it is empty */
    table counts, bodies;
    map kinds;
    indices latest; /* for each kind, its last entry */
    indices
        awaited; /* for each length of `entries`, a block item whose next round would end there */
    VECTOR(block_entry) entries;
    VECTOR(uint64_t) powers;
    VECTOR(tidy_frame) frames;
    VECTOR(mpz_srcptr) numbers;
    run_items items, deferred;
    indices key;
    mpz_t count;
} tidier;

#define HASH_BASE 0x9e3779b97f4a7c15U

static bool is_once(mpz_srcptr times) { return !times || mpz_cmp_ui(times, 1) == 0; }

/* 0 for once. */
static uint32_t count_number(tidier *t, mpz_srcptr times) {
    if (is_once(times))
        return 0;
    return 1 + table_intern(&t->counts, mpz_limbs_read(times), mpz_size(times) * sizeof(mp_limb_t),
                            NULL);
}

/* One lasting copy of each count. */
static mpz_srcptr shared_count(tidier *t, mpz_srcptr times, uint32_t number) {
    if (number > t->numbers.count)
        vector_push(&t->numbers, arena_number(&t->result->storage, times));
    return number ? t->numbers.at[number - 1] : NULL;
}

static uint64_t hash_before(const tidier *t, size_t end) {
    return end ? t->entries.at[end - 1].hash : 0;
}

static uint32_t kind_of(tidier *t, run_item *item) {
    uint32_t number = count_number(t, item->times);
    item->times = shared_count(t, item->times, number);
    uint32_t kind =
        map_intern(&t->kinds, pair_key(number << 1 | item->is_block, item->index), t->latest.count);
    if (kind == t->latest.count)
        vector_push(&t->latest, NONE);
    return kind;
}

static size_t body_length(const tidier *t, const run_item *item) {
    return t->folding && item->is_block ? t->result->blocks.at[item->index].count : 0;
}

static size_t overlap_with(const tidier *t, const run_item *item) {
    size_t length = body_length(t, item), count = t->entries.count, overlap = 0;
    const uint32_t *kinds = length ? table_key(&t->bodies, item->index) : NULL;
    while (overlap < length && overlap < count &&
           t->entries.at[count - 1 - overlap].kind == kinds[length - 1 - overlap])
        overlap++;
    return overlap;
}

static void push_entry(tidier *t, run_item item) {
    uint32_t kind = kind_of(t, &item), at = (uint32_t)t->entries.count;
    uint64_t hash = hash_before(t, at) * HASH_BASE + kind + 1;
    size_t overlap = overlap_with(t, &item);
    vector_push(&t->entries, (block_entry){item, hash, kind, t->latest.at[kind], overlap});
    t->latest.at[kind] = at;
    if (t->powers.count <= t->entries.count)
        vector_push(&t->powers, vector_last(&t->powers) * HASH_BASE);
    if (body_length(t, &item) == 0)
        return;
    size_t end = t->entries.count + body_length(t, &item) - overlap;
    while (t->awaited.count <= end)
        vector_push(&t->awaited, NONE);
    t->awaited.at[end] = at;
}

static void cut_to(tidier *t, size_t count) {
    while (t->entries.count > count) {
        block_entry last = vector_pop(&t->entries);
        t->latest.at[last.kind] = last.previous;
    }
}

static uint32_t add_block(tidier *t, size_t first) {
    t->items.count = 0;
    for (size_t i = first; i < t->entries.count; i++)
        vector_push(&t->items, t->entries.at[i].item);
    run_block block = {
        arena_copy(&t->result->storage, t->items.at, t->items.count, sizeof(run_item)),
        t->items.count};
    vector_push(&t->result->blocks, block);
    return (uint32_t)t->result->blocks.count - 1;
}

/* The block of the entries from `first` on. Until the stem, blocks are numbered as `bodies`. */
static uint32_t share_block(tidier *t, size_t first) {
    t->key.count = 0;
    for (size_t i = first; i < t->entries.count; i++)
        vector_push(&t->key, t->entries.at[i].kind);
    bool fresh;
    uint32_t block = table_intern_list(&t->bodies, &t->key, &fresh);
    if (fresh)
        add_block(t, first);
    return block;
}

static void add_times(mpz_ptr sum, mpz_srcptr times) {
    if (times)
        mpz_add(sum, sum, times);
    else
        mpz_add_ui(sum, sum, 1);
}

static void add_rounds(tidier *t, run_item *item, mpz_srcptr more) {
    if (item->times != t->count) {
        mpz_set_ui(t->count, 0);
        add_times(t->count, item->times);
    }
    add_times(t->count, more);
    item->times = t->count;
}

/* If the entries end with x (y x)^n y, where x may be empty, takes that off and gives
 * (x y)^(n + 1). */
static bool take_round(tidier *t, run_item *folded) {
    size_t end = t->entries.count;
    uint32_t at = end < t->awaited.count ? t->awaited.at[end] : NONE;
    if (at >= end)
        return false;
    block_entry repeat = t->entries.at[at];
    size_t length = body_length(t, &repeat.item), after = end - at - 1;
    if (length == 0 || repeat.overlap + after != length)
        return false;
    const uint32_t *kinds = table_key(&t->bodies, repeat.item.index);
    for (size_t i = 0; i < after; i++)
        if (t->entries.at[at + 1 + i].kind != kinds[i])
            return false;
    cut_to(t, at);
    for (size_t i = 0; i < after; i++)
        push_entry(t, t->result->blocks.at[repeat.item.index].items[i]);
    *folded = (run_item){true, share_block(t, at - repeat.overlap), repeat.item.times};
    cut_to(t, at - repeat.overlap);
    add_rounds(t, folded, NULL);
    return true;
}

static bool ends_twice(const tidier *t, size_t period) {
    size_t end = t->entries.count, middle = end - period, first = middle - period;
    uint64_t power = t->powers.at[period];
    if (hash_before(t, end) - hash_before(t, middle) * power !=
        hash_before(t, middle) - hash_before(t, first) * power)
        return false;
    for (size_t i = first; i < middle; i++)
        if (t->entries.at[i].kind != t->entries.at[i + period].kind)
            return false;
    return true;
}

/* If the entries end with the same stretch twice, takes both off and gives their repeat. */
static bool take_square(tidier *t, run_item *folded) {
    size_t end = t->entries.count;
    uint32_t other = vector_last(&t->entries).previous;
    for (int tried = 0; tried < TUNE_FOLD_CANDIDATES && other != NONE; tried++) {
        size_t period = end - 1 - other;
        if (2 * period > end)
            break;
        if (ends_twice(t, period)) {
            *folded = (run_item){true, share_block(t, end - period), number_small(t->ctx, 2)};
            cut_to(t, end - 2 * period);
            return true;
        }
        other = t->entries.at[other].previous;
    }
    return false;
}

static bool same_subject(const run_item *a, const run_item *b) {
    return a->is_block == b->is_block && a->index == b->index;
}

/* If the entries end with (x y)^m x and the item is (y x)^n, makes it (x y)^n and defers x. */
static bool rotate(tidier *t, run_item *item, size_t overlap) {
    size_t length = body_length(t, item), first = t->entries.count - overlap;
    if (overlap == 0 || first == 0 || body_length(t, &t->entries.at[first - 1].item) != length)
        return false;
    uint32_t earlier = t->entries.at[first - 1].item.index;
    const uint32_t *kinds = table_key(&t->bodies, item->index);
    const uint32_t *turned = table_key(&t->bodies, earlier);
    for (size_t i = 0; i < length; i++)
        if (turned[(i + overlap) % length] != kinds[i])
            return false;
    for (size_t i = t->entries.count; i-- > first;)
        vector_push(&t->deferred, t->entries.at[i].item);
    cut_to(t, first);
    item->index = earlier;
    return true;
}

/* Takes rounds of the item off the end of the entries, into its count. */
static void absorb_earlier(tidier *t, run_item *item) {
    while (t->entries.count > 0) {
        size_t overlap = overlap_with(t, item);
        if (same_subject(&vector_last(&t->entries).item, item)) {
            add_rounds(t, item, vector_last(&t->entries).item.times);
            cut_to(t, t->entries.count - 1);
        } else if (overlap > 0 && overlap == body_length(t, item)) {
            add_rounds(t, item, NULL);
            cut_to(t, t->entries.count - overlap);
        } else if (!rotate(t, item, overlap)) {
            return;
        }
    }
}

static void append(tidier *t, run_item item) {
    vector_push(&t->deferred, item);
    while (t->deferred.count > 0) {
        item = vector_pop(&t->deferred);
        do {
            absorb_earlier(t, &item);
            push_entry(t, item);
        } while (t->folding && (take_round(t, &item) || take_square(t, &item)));
    }
}

static void append_image(tidier *t, const run_item *use) {
    run_item item = t->images[use->index];
    if (item.index == NONE)
        return;
    if (item.times && use->times) {
        mpz_mul(t->count, item.times, use->times);
        item.times = t->count;
    } else if (use->times) {
        item.times = use->times;
    }
    append(t, item);
}

static void open_block(tidier *t, uint32_t b) {
    const run_block *block = &t->source->blocks.at[b];
    if (block->count > 0)
        vector_push(&t->frames, (tidy_frame){block->items, block->items + block->count});
}

/* A run of one plain step is counted here, so that its partial counts are never stored. */
static void append_steps(tidier *t, tidy_frame *f, const run_item *first) {
    mpz_set_ui(t->count, 0);
    add_times(t->count, first->times);
    for (; f->next < f->end && same_subject(f->next, first); f->next++)
        add_times(t->count, f->next->times);
    append(t, (run_item){false, first->index, t->count});
}

/* Leaves the block's tidied items in `entries`. */
static void write_out(tidier *t, uint32_t b) {
    cut_to(t, 0);
    open_block(t, b);
    while (t->frames.count > 0 && !stopped(t->ctx)) {
        tidy_frame *f = &vector_last(&t->frames);
        if (f->next == f->end) {
            t->frames.count--;
            continue;
        }
        const run_item *item = f->next++;
        if (!item->is_block)
            append_steps(t, f, item);
        else if (t->uses[item->index] == 1)
            open_block(t, item->index);
        else
            append_image(t, item);
    }
}

static void count_use(tidier *t, uint32_t b, mpz_srcptr times) {
    t->uses[b] = t->uses[b] == 0 && is_once(times) ? 1 : 2;
}

static void count_uses(tidier *t) {
    const run *r = t->source;
    count_use(t, r->stem, NULL);
    if (r->loop != NONE)
        count_use(t, r->loop, NULL);
    for (size_t b = r->blocks.count; b-- > 0;)
        for (size_t i = 0; t->uses[b] && i < r->blocks.at[b].count; i++) {
            const run_item *item = &r->blocks.at[b].items[i];
            if (item->is_block)
                count_use(t, item->index, item->times);
        }
}

static void write_shared(tidier *t, uint32_t b) {
    write_out(t, b);
    if (t->entries.count == 0)
        t->images[b] = (run_item){.index = NONE};
    else if (t->entries.count == 1)
        t->images[b] = t->entries.at[0].item;
    else
        t->images[b] = (run_item){true, share_block(t, 0), NULL};
}

/* Folding the loop may add blocks, so the stem's items wait until it is done. */
static void write_roots(tidier *t) {
    run *result = t->result;
    write_out(t, t->source->stem);
    add_block(t, 0);
    run_block stem = vector_pop(&result->blocks);
    if (t->source->loop != NONE)
        write_out(t, t->source->loop);
    result->stem = (uint32_t)result->blocks.count;
    vector_push(&result->blocks, stem);
    result->loop = t->source->loop == NONE ? NONE : add_block(t, 0);
}

static void tidier_free(tidier *t) {
    free(t->uses);
    free(t->images);
    table_free(&t->counts);
    table_free(&t->bodies);
    map_free(&t->kinds);
    vector_free(&t->latest);
    vector_free(&t->awaited);
    vector_free(&t->entries);
    vector_free(&t->powers);
    vector_free(&t->frames);
    vector_free(&t->numbers);
    vector_free(&t->items);
    vector_free(&t->deferred);
    vector_free(&t->key);
    mpz_clear(t->count);
}

static run *rewrite(context *ctx, const run *r, bool folding) {
    tidier t = {.ctx = ctx,
                .source = r,
                .result = run_like(r, r->parameters),
                .folding = folding,
                .uses = mem_zero(r->blocks.count, sizeof *t.uses),
                .images = mem_alloc(r->blocks.count, sizeof *t.images)};
    mpz_init(t.count);
    vector_push(&t.powers, 1);
    count_uses(&t);
    for (uint32_t b = 0; b < r->blocks.count && !stopped(ctx); b++)
        if (t.uses[b] > 1)
            write_shared(&t, b);
    write_roots(&t);
    tidier_free(&t);
    if (!stopped(ctx))
        return t.result;
    run_free(t.result);
    return NULL;
}

/* Folding can leave blocks unused or used once, which the second pass clears away. */
run *run_tidy(context *ctx, const run *r) {
    run *folded = rewrite(ctx, r, true);
    if (!folded)
        return NULL;
    run *result = rewrite(ctx, folded, false);
    run_free(folded);
    return result;
}
