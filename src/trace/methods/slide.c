/* An until whose register serves only for its intervals, on ascending values, and for one test of a
 * key such as `id == k`. One pass against its direction keeps, for each key, the nearest row that
 * fulfils it and the nearest that breaks it. So the time is linear. */
#include "trace/methods/rows.h"

#include <string.h>

/* The nearest of some rows, for an obligation with any key. */
typedef struct nearest {
    /* The rows that count for obligations with another key than theirs, and with the same. */
    bits *rows[2];
    uint32_t *own; /* for each key */
    /* Of the first kind: the nearest, its key, and the nearest with another key. */
    uint32_t first, first_key, second;
} nearest;

typedef struct slide {
    rows *r;
    const node *until;
    const atom *key; /* or NULL */
    uint32_t *keys;  /* of each row, as the test reads it there, and as it is stored there */
    uint32_t *stored_keys;
    size_t key_count;
    nearest target, obstacle;
} slide;

/* `c == r`: the value is a key like any other. */
static bool keys_by_value(const atom *a) {
    return !a->sources && !a->column && a->equality && a->shape == ATOM_DIFFERENCE &&
           a->term->has_counter && a->term->top == 1 && !mpz_sgn(a->term->constant);
}

static bool fits(slide *s, const node *n) {
    if (!n || complete_truth(s->r, n))
        return true;
    if (node_is_closed(n) || node_is_temporal(n))
        return false;
    if (n->kind != NODE_TEST)
        return fits(s, n->left) && fits(s, n->right);
    s->key = s->key ? s->key : &n->test;
    return atoms_test_same_key(s->key, &n->test) ||
           (keys_by_value(s->key) && keys_by_value(&n->test));
}

/* The node's truth at all rows, if the test of the key has the given one. */
static bits *truth_given(const slide *s, const node *n, bool same) {
    size_t words = bits_words(s->r->count);
    if (complete_truth(s->r, n))
        return mem_copy(complete_truth(s->r, n), words, sizeof(bits));
    if (n->kind == NODE_TEST)
        return memset(bits_new(s->r->count), same ? 0xff : 0, words * sizeof(bits));
    bits *left = n->left ? truth_given(s, n->left, same) : NULL;
    bits *truth = truth_given(s, n->right, same);
    bits_connect(n, left, truth, s->r->count, truth);
    free(left);
    return truth;
}

/* Equal values get equal numbers. The texts of a whole log are numbered already. */
static uint32_t *number_keys(slide *s, const values *v, map *numbers, bool dense) {
    uint32_t *keys = mem_alloc(v->count, sizeof *keys);
    for (size_t row = 0; row < v->count; row++) {
        uint32_t direct = (uint32_t)v->small[row];
        uint32_t *key = dense ? &direct : map_at(numbers, (uint64_t)(v->small[row] + SMALL_LIMIT));
        keys[row] = *key = *key == NONE ? (uint32_t)s->key_count : *key;
        s->key_count = keys[row] < s->key_count ? s->key_count : keys[row] + 1;
    }
    return keys;
}

static bool is_dense(const values *v) {
    size_t row = 0;
    while (row < v->count && (uint64_t)v->small[row] < 2 * v->count)
        row++;
    return row == v->count;
}

static bool find_keys(slide *s) {
    const values *read = s->r->axes[s->key->column].values;
    const values *stored = s->r->axes[atom_source_of(s->key, 0).column].values;
    if (!read->small || !stored->small)
        return false;
    map numbers = {0};
    bool dense = is_dense(read) && is_dense(stored);
    s->keys = number_keys(s, read, &numbers, dense);
    s->stored_keys = stored == read ? s->keys : number_keys(s, stored, &numbers, dense);
    map_free(&numbers);
    return true;
}

static void forget(const slide *s, nearest *n) {
    memset(n->own, 0xff, s->key_count * sizeof *n->own);
    n->first = n->first_key = n->second = NONE;
}

static inline void approach(const slide *s, nearest *n, size_t i) {
    size_t row = mirror(s->r, s->until->past, i);
    uint32_t key = s->keys ? s->keys[row] : 0;
    if (bits_has(n->rows[true], row))
        n->own[key] = (uint32_t)i;
    if (!s->keys || !bits_has(n->rows[false], row))
        return;
    n->second = key == n->first_key ? n->second : n->first;
    n->first = (uint32_t)i;
    n->first_key = key;
}

static inline uint32_t nearest_for(const nearest *n, uint32_t key) {
    uint32_t other = key == n->first_key ? n->second : n->first;
    return other < n->own[key] ? other : n->own[key];
}

/* Without values, there is no window. */
static void pass(slide *s, const int64_t *value, int64_t low, int64_t high, bits *truth) {
    const rows *r = s->r;
    bool past = s->until->past;
    int64_t sign = past ? -1 : 1;
    forget(s, &s->target);
    forget(s, &s->obstacle);
    for (size_t i = r->count, reached = r->count; i-- > 0;) {
        size_t row = mirror(r, past, i), from = i + s->until->later;
        if (from < r->count)
            approach(s, &s->obstacle, from);
        while (reached > from &&
               (!value || sign * (value[mirror(r, past, reached - 1)] - value[row]) >= low))
            approach(s, &s->target, --reached);
        uint32_t key = s->keys ? s->stored_keys[row] : 0, target = nearest_for(&s->target, key);
        bool holds = target <= nearest_for(&s->obstacle, key) &&
                     (target == NONE
                          ? s->until->weak
                          : !value || sign * (value[mirror(r, past, target)] - value[row]) <= high);
        truth[row / 64] |= (bits)holds << (row % 64);
    }
}

/* Without a key, the nearest rows are only moved on, in the until's own direction. */
static inline void pass_plainly(const slide *s, bool past, int64_t low, int64_t high, bits *truth) {
    const int64_t *value = s->r->axes[0].values->small;
    const bits *targets = s->target.rows[true], *obstacles = s->obstacle.rows[true];
    size_t count = s->r->count, later = s->until->later, target = 0, obstacle = 0, last = count - 1;
    for (size_t i = 0; i < count; i++) {
        size_t row = past ? last - i : i;
        int64_t gain = 0;
        for (target = target < i + later ? i + later : target; target < count; target++) {
            gain = past ? value[row] - value[last - target] : value[target] - value[row];
            if (gain >= low && bits_has(targets, past ? last - target : target))
                break;
        }
        obstacle = obstacle < i + later ? i + later : obstacle;
        while (obstacle < target && !bits_has(obstacles, past ? last - obstacle : obstacle))
            obstacle++;
        truth[row / 64] |= (bits)(target < count && obstacle >= target && gain <= high)
                           << (row % 64);
    }
}

/* False if the bound is a number that is not small. */
static bool small_bound(mpz_srcptr bound, int64_t infinite, int64_t *small) {
    *small = infinite;
    return !bound || number_is_small(bound, small);
}

static bool pass_windows(slide *s, bits *truth) {
    const node *n = s->until;
    if (!n->window_count)
        pass(s, NULL, 0, 0, truth);
    for (const window *w = n->windows; w && w < n->windows + n->window_count; w++) {
        int64_t low, high;
        if (!small_bound(w->low, INT64_MIN, &low) || !small_bound(w->high, INT64_MAX, &high) ||
            stopped(s->r->base.ctx))
            return false;
        if (s->keys)
            pass(s, s->r->axes[0].values->small, low, high, truth);
        else if (n->past)
            pass_plainly(s, true, low, high, truth);
        else
            pass_plainly(s, false, low, high, truth);
    }
    return true;
}

bool rows_slide(rows *r, const node *n, bits *truth) {
    slide s = {.r = r, .until = n, .key_count = 1};
    const node *target = n->window_count ? n->target : n->right;
    if (!target || !fits(&s, n->left) || !fits(&s, target) ||
        (n->window_count && (!r->axes[0].values->small || !rows_ascend(r, 0))) ||
        (s.key && !find_keys(&s)))
        return false;
    for (int same = 0; same < 2; same++) {
        s.target.rows[same] = truth_given(&s, target, same);
        bits *left = s.obstacle.rows[same] = truth_given(&s, n->left, same);
        bits_connect(&(node){.kind = NODE_NOT}, NULL, left, r->count, left);
    }
    s.target.own = mem_alloc(2 * s.key_count, sizeof *s.target.own);
    s.obstacle.own = s.target.own + s.key_count;
    bool done = pass_windows(&s, truth);
    for (int same = 0; same < 2; same++) {
        free(s.target.rows[same]);
        free(s.obstacle.rows[same]);
    }
    free(s.target.own);
    if (s.stored_keys != s.keys)
        free(s.stored_keys);
    free(s.keys);
    return done;
}
