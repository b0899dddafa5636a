/* One guard at a time: sum up, for each block, the offsets at which it tests the guard; then
 * descend from the sites whose counter values are known, halving repeats, wherever that summary
 * proves nothing. */
#include "witness/refine.h"

#include "base/graph.h"
#include "base/tuning.h"

/* The sites of the present guard in one block. */
typedef struct block_sites {
    const cond *guard; /* the guard that this is about */
    size_t first, end; /* in `chosen` */
    progression offsets;
} block_sites;

/* One enclosing repeat: it adds 0, stride, ..., last * stride. */
typedef struct axis {
    mpz_t stride, last;
} axis;

/* To prove: a site's block or step is in order from exactly the counter values base + axes. */
typedef struct task {
    const site *site;
    const cond *guard; /* what is still in doubt */
    mpz_t period;      /* of that, or 0 */
    mpz_t base;
    axis axes[TUNE_REFINE_AXES];
    size_t count;
} task;

typedef struct refiner {
    progression_judge *j;
    const sites *all;
    uint64_t work_limit;
    graph uses; /* from a block to the sites that name it */
    block_sites *summaries;
    indices chosen;
    VECTOR(task *) tasks; /* those past `pending` are spare */
    size_t pending;
    table seen;
    text key;
    progression values;
    mpz_t stride, span, scratch;
    uint32_t culprit;
    mpz_ptr counter;
} refiner;

static task *task_new(void) {
    task *t = mem_zero(1, sizeof *t);
    mpz_inits(t->period, t->base, NULL);
    for (size_t i = 0; i < TUNE_REFINE_AXES; i++)
        mpz_inits(t->axes[i].stride, t->axes[i].last, NULL);
    return t;
}

static void task_free(task *t) {
    mpz_clears(t->period, t->base, NULL);
    for (size_t i = 0; i < TUNE_REFINE_AXES; i++)
        mpz_clears(t->axes[i].stride, t->axes[i].last, NULL);
    free(t);
}

static void task_copy(task *t, const task *from) {
    t->site = from->site;
    t->guard = from->guard;
    t->count = from->count;
    mpz_set(t->period, from->period);
    mpz_set(t->base, from->base);
    for (size_t i = 0; i < from->count; i++) {
        mpz_set(t->axes[i].stride, from->axes[i].stride);
        mpz_set(t->axes[i].last, from->axes[i].last);
    }
}

static task *push_copy(refiner *r, const task *from) {
    if (r->pending == r->tasks.count)
        vector_push(&r->tasks, task_new());
    task *t = r->tasks.at[r->pending++];
    task_copy(t, from);
    r->j->work++;
    return t;
}

static void drop_axis(task *t, size_t i) {
    t->count--;
    mpz_swap(t->axes[i].stride, t->axes[t->count].stride);
    mpz_swap(t->axes[i].last, t->axes[t->count].last);
}

/* Two axes are one if the fine one fills the gaps of the coarse one. */
static bool absorb(refiner *r, axis *fine, const axis *coarse) {
    if (!mpz_divisible_p(coarse->stride, fine->stride))
        return false;
    mpz_divexact(r->scratch, coarse->stride, fine->stride);
    mpz_add_ui(r->span, fine->last, 1);
    if (mpz_cmp(r->scratch, r->span) > 0)
        return false;
    mpz_addmul(fine->last, r->scratch, coarse->last);
    return true;
}

static void push_site(refiner *r, const task *outer, const site *s) {
    task *t = push_copy(r, outer);
    t->site = s;
    mpz_add(t->base, t->base, s->offset);
    if (!s->gain)
        return;
    if (mpz_sgn(s->gain) < 0)
        mpz_addmul(t->base, s->gain, s->last);
    size_t added = t->count++;
    mpz_abs(t->axes[added].stride, s->gain);
    mpz_set(t->axes[added].last, s->last);
    for (size_t i = 0; i < added; i++) {
        bool into_old = absorb(r, &t->axes[i], &t->axes[added]);
        if (into_old || absorb(r, &t->axes[added], &t->axes[i])) {
            drop_axis(t, into_old ? added : i);
            return;
        }
    }
}

/* Sets r->stride to the stride that is nearest 0 among those that the guard cannot tell apart. */
static void effective_stride(refiner *r, const task *t, const axis *x) {
    mpz_set(r->stride, x->stride);
    if (mpz_sgn(t->period) == 0)
        return;
    mpz_mod(r->stride, r->stride, t->period);
    mpz_sub(r->scratch, r->stride, t->period);
    if (mpz_cmpabs(r->scratch, r->stride) < 0)
        mpz_swap(r->stride, r->scratch);
}

/* Notes the guard's period, if it has one, and cuts each axis to one cycle of it. */
static void use_period(refiner *r, task *t) {
    if (!judge_period(r->j, t->guard, t->period, r->scratch)) {
        mpz_set_ui(t->period, 0);
        return;
    }
    for (size_t i = t->count; i-- > 0;) {
        mpz_gcd(r->scratch, t->period, t->axes[i].stride);
        mpz_divexact(r->scratch, t->period, r->scratch);
        if (mpz_cmp(t->axes[i].last, r->scratch) >= 0)
            mpz_sub_ui(t->axes[i].last, r->scratch, 1);
        if (mpz_sgn(t->axes[i].last) == 0)
            drop_axis(t, i);
    }
}

static void key_number(text *key, mpz_srcptr number) {
    int64_t size = (int64_t)mpz_size(number) * mpz_sgn(number);
    text_bytes(key, (const char *)&size, sizeof size);
    text_bytes(key, (const char *)mpz_limbs_read(number), mpz_size(number) * sizeof(mp_limb_t));
}

/* A violation ends the whole search, so a task that was met before needs no second look. */
static bool is_new(refiner *r, const task *t) {
    if (r->seen.keys.total > TUNE_REFINE_MEMO_BYTES)
        table_free(&r->seen);
    uint32_t head[] = {t->site->guard ? NONE : t->site->index, t->guard->id};
    r->key.length = 0;
    text_bytes(&r->key, (const char *)head, sizeof head);
    mpz_set(r->scratch, t->base);
    if (mpz_sgn(t->period) != 0)
        mpz_mod(r->scratch, t->base, t->period);
    key_number(&r->key, r->scratch);
    for (size_t i = 0; i < t->count; i++) {
        effective_stride(r, t, &t->axes[i]);
        key_number(&r->key, r->stride);
        key_number(&r->key, t->axes[i].last);
    }
    bool fresh;
    table_intern(&r->seen, r->key.at, r->key.length, &fresh);
    return fresh;
}

static void halve(refiner *r, const task *t, size_t i) {
    task *upper = push_copy(r, t), *lower = push_copy(r, t);
    mpz_fdiv_q_2exp(lower->axes[i].last, t->axes[i].last, 1);
    mpz_add_ui(r->scratch, lower->axes[i].last, 1);
    mpz_addmul(upper->base, r->scratch, t->axes[i].stride);
    mpz_sub(upper->axes[i].last, t->axes[i].last, r->scratch);
    if (mpz_sgn(lower->axes[i].last) == 0)
        drop_axis(lower, i);
    if (mpz_sgn(upper->axes[i].last) == 0)
        drop_axis(upper, i);
}

/* Leaves its span in r->span. */
static size_t widest_axis(refiner *r, const task *t) {
    size_t widest = 0;
    mpz_set_ui(r->span, 0);
    for (size_t i = 0; i < t->count; i++) {
        effective_stride(r, t, &t->axes[i]);
        mpz_mul(r->scratch, r->stride, t->axes[i].last);
        if (mpz_cmpabs(r->scratch, r->span) > 0) {
            mpz_abs(r->span, r->scratch);
            widest = i;
        }
    }
    return widest;
}

/* The axis to halve before going into the block, or SIZE_MAX. Halving homes in on a threshold;
 * under a period it only helps tasks to coincide. */
static size_t axis_to_halve(refiner *r, const task *t, const block_sites *inside) {
    size_t widest = widest_axis(r, t);
    if (t->count == TUNE_REFINE_AXES)
        return widest;
    if (mpz_sgn(t->period) == 0) {
        mpz_sub(r->scratch, inside->offsets.high, inside->offsets.low);
        return mpz_cmp(r->span, r->scratch) > 0 ? widest : SIZE_MAX;
    }
    for (size_t i = 0; i < t->count; i++)
        if (mpz_cmp_ui(t->axes[i].last, TUNE_REFINE_FEW_ROUNDS) < 0)
            return i;
    return SIZE_MAX;
}

static void divide_task(refiner *r, const task *t, const block_sites *inside) {
    size_t i = inside ? axis_to_halve(r, t, inside) : widest_axis(r, t);
    if (!inside || i != SIZE_MAX) {
        halve(r, t, i);
        return;
    }
    for (size_t k = inside->end; k-- > inside->first;) {
        const site *s = &r->all->at[r->chosen.at[k]];
        if (!s->absolute)
            push_site(r, t, s);
    }
}

/* False on a violation. */
static bool work_on(refiner *r, task *t) {
    const block_sites *inside = t->site->guard ? NULL : &r->summaries[t->site->index];
    if (!inside && !cond_holds(t->site->guard, r->j->values, t->base)) {
        r->culprit = t->site->index;
        mpz_set(r->counter, t->base);
        return false;
    }
    progression_point(&r->values, t->base);
    for (size_t i = 0; i < t->count; i++) {
        effective_stride(r, t, &t->axes[i]);
        progression_spread(&r->values, r->stride, t->axes[i].last);
    }
    if (inside)
        progression_add(&r->values, &inside->offsets);
    t->guard = judge_guard(r->j, t->guard, &r->values);
    if (t->guard->kind == COND_TRUE)
        return true;
    use_period(r, t);
    if ((inside || t->count > 0) && is_new(r, t))
        divide_task(r, t, inside);
    return true;
}

static answer work_off(refiner *r, task *current) {
    while (r->pending > 0 && !stopped(r->j->ctx)) {
        task_copy(current, r->tasks.at[--r->pending]);
        if (!work_on(r, current))
            return ANSWER_NO;
        if (r->j->work > r->work_limit)
            give_up(r->j->ctx,
                    "checking the run's guards took more than the limit of %llu operations; write "
                    "its repeats so that each comparison stays true, or false, throughout",
                    (unsigned long long)r->work_limit);
    }
    return stopped(r->j->ctx) ? ANSWER_UNKNOWN : ANSWER_YES;
}

/* Adds to the guard's steps in `chosen` the uses of each block whose entry value matters. */
static void choose_uses(refiner *r, const cond *guard) {
    for (size_t i = 0; i < r->chosen.count; i++) {
        const site *s = &r->all->at[r->chosen.at[i]];
        block_sites *owner = &r->summaries[s->owner];
        if (s->absolute || owner->guard == guard)
            continue;
        if (!owner->guard)
            progression_init(&owner->offsets);
        owner->guard = guard;
        owner->end = 0;
        GRAPH_EACH (e, &r->uses, s->owner)
            vector_push(&r->chosen, r->uses.to[e]);
    }
    indices_sort(&r->chosen);
}

static void sum_up(refiner *r) {
    for (size_t i = r->chosen.count; i-- > 0 && !stopped(r->j->ctx);) {
        const site *s = &r->all->at[r->chosen.at[i]];
        if (s->absolute)
            continue;
        progression_point(&r->values, s->offset);
        if (s->gain)
            progression_spread(&r->values, s->gain, s->last);
        if (!s->guard)
            progression_add(&r->values, &r->summaries[s->index].offsets);
        block_sites *owner = &r->summaries[s->owner];
        owner->first = i;
        if (owner->end == 0) {
            owner->end = i + 1;
            progression_copy(&owner->offsets, &r->values);
        } else {
            progression_unite(&owner->offsets, &r->values);
        }
    }
}

static answer refine_guard(refiner *r, const cond *guard) {
    choose_uses(r, guard);
    sum_up(r);
    task *origin = task_new(), *current = task_new();
    origin->guard = guard;
    answer result = ANSWER_YES;
    for (size_t i = 0; i < r->chosen.count && result == ANSWER_YES; i++) {
        const site *s = &r->all->at[r->chosen.at[i]];
        if (s->absolute) {
            push_site(r, origin, s);
            result = work_off(r, current);
        }
    }
    task_free(origin);
    task_free(current);
    table_free(&r->seen);
    return result;
}

/* A graph from each block, and then from each distinct guard, to its sites. */
static graph group_sites(const sites *all, uint32_t blocks) {
    arcs list = {0};
    map groups = {0};
    uint32_t nodes = blocks;
    for (uint32_t i = 0; i < all->count; i++) {
        const site *s = &all->at[i];
        uint32_t *group = s->guard ? map_at(&groups, s->guard->id) : NULL;
        if (group && *group == NONE)
            *group = nodes++;
        vector_push(&list, (arc){group ? *group : s->index, i});
    }
    graph g = graph_build(nodes, list.at, list.count, false);
    vector_free(&list);
    map_free(&groups);
    return g;
}

static void refiner_free(refiner *r, uint32_t blocks) {
    for (uint32_t i = 0; i < blocks; i++)
        if (r->summaries[i].guard)
            progression_clear(&r->summaries[i].offsets);
    for (size_t i = 0; i < r->tasks.count; i++)
        task_free(r->tasks.at[i]);
    free(r->summaries);
    vector_free(&r->tasks);
    vector_free(&r->chosen);
    graph_free(&r->uses);
    text_free(&r->key);
    progression_clear(&r->values);
    mpz_clears(r->stride, r->span, r->scratch, NULL);
}

answer refine_sites(progression_judge *j, const sites *all, uint32_t blocks, uint64_t work_limit,
                    uint32_t *culprit, mpz_ptr counter) {
    refiner r = {.j = j,
                 .all = all,
                 .work_limit = work_limit,
                 .uses = group_sites(all, blocks),
                 .summaries = mem_zero(blocks, sizeof(block_sites)),
                 .counter = counter};
    progression_init(&r.values);
    mpz_inits(r.stride, r.span, r.scratch, NULL);
    answer result = ANSWER_YES;
    for (uint32_t group = blocks; group < r.uses.nodes && result == ANSWER_YES; group++) {
        r.chosen.count = 0;
        GRAPH_EACH (e, &r.uses, group)
            vector_push(&r.chosen, r.uses.to[e]);
        result = refine_guard(&r, all->at[r.uses.to[r.uses.first[group]]].guard);
    }
    *culprit = r.culprit;
    refiner_free(&r, blocks);
    return stopped(j->ctx) ? ANSWER_UNKNOWN : result;
}
