/* One register on a periodic word, whatever the constants (Feng, Lohrey and Quaas, Theorem 4.12).
 *
 * Closed formulas are periodic, so only the stem and the first lap need an answer. With the
 * register fixed, each test changes its truth at each row of the loop in at most two laps. Between
 * such laps the word repeats exactly, and evaluating backwards becomes stable after a few laps. */
#include "base/assert.h"
#include "base/tuning.h"
#include "trace/methods/checker.h"
#include "trace/methods/shorten.h"

#include <string.h>

enum { MOST_ROWS = 1 << 24 };

/* The stem, or one lap. */
typedef struct section {
    size_t first, count;
    bits **truth; /* for each node */
} section;

/* A test's truth at a row differs between this lap and the one before. */
typedef struct change {
    mpz_t lap;
    uint32_t test, row;
} change;

typedef struct laps {
    checker base;
    word *flat; /* the stem and the first lap */
    section stem, lap;
    mpz_t gain, value, result;
    mpz_t *registers;

    /* The last evaluation: its node, its register, and the nodes whose truth it computed. */
    const node *subject;
    mpz_t stored;
    VECTOR(const node *) program;
    bool *after; /* for each node: its obligation's truth at the start of what has been passed */
    VECTOR(change) changes;
    /* The first place after the first lap at which the subject is settled. */
    mpz_t settled_lap;
    size_t settled_row;
} laps;

static void gather(laps *l, const node *n) {
    if (!n || (n != l->subject && node_is_closed(n)))
        return;
    gather(l, n->left);
    gather(l, n->right);
    vector_push(&l->program, n);
}

static void add_change(laps *l, mpz_srcptr lap, const node *test, size_t row) {
    if (mpz_sgn(lap) <= 0)
        return;
    vector_push(&l->changes, (change){.test = test->id, .row = (uint32_t)row});
    mpz_init_set(vector_last(&l->changes).lap, lap);
}

/* The test's term is `result` at this row of the first lap. */
static void find_changes(laps *l, const node *n, size_t row) {
    mpz_ptr lap = l->result, slope = l->value;
    mpz_mul(slope, l->gain, term_factor(n->test.term, COUNTER));
    mpz_neg(lap, lap);
    if (n->test.equality && !mpz_divisible_p(lap, slope))
        return;
    if (n->test.equality || mpz_sgn(slope) > 0) {
        mpz_cdiv_q(lap, lap, slope);
        add_change(l, lap, n, row);
    } else {
        mpz_fdiv_q(lap, lap, slope);
    }
    mpz_add_ui(lap, lap, 1);
    if (n->test.equality || mpz_sgn(slope) < 0)
        add_change(l, lap, n, row);
}

static void evaluate_leaf(laps *l, const node *n, const section *s) {
    bits *truth = s->truth[n->id];
    memset(truth, 0, bits_words(s->count) * sizeof *truth);
    for (size_t row = 0; row < s->count && spend(&l->base, 1); row++) {
        if (n->kind == NODE_PROPOSITION) {
            if (bits_has(l->flat->holds[n->proposition], s->first + row))
                bits_set(truth, row);
            continue;
        }
        values_get(&l->flat->values, s->first + row, l->value);
        term_value(l->result, n->test.term, l->registers, l->value);
        if (atom_accepts(&n->test, mpz_sgn(l->result)))
            bits_set(truth, row);
        if (s == &l->lap && n->test.shape == ATOM_DIFFERENCE)
            find_changes(l, n, row);
    }
}

static bool is_leaf(const node *n) { return n->kind == NODE_PROPOSITION || n->kind == NODE_TEST; }

/* Passes a section backwards; if `endless`, one that repeats for ever. Says whether it left all
 * obligations as they were. */
static bool pass(laps *l, const section *s, bool endless) {
    bool stable = true;
    for (size_t i = 0; s->count && i < l->program.count; i++) {
        const node *n = l->program.at[i];
        const bits *left = n->left ? s->truth[n->left->id] : NULL;
        const bits *right = n->right ? s->truth[n->right->id] : NULL;
        bits *truth = s->truth[n->id];
        if (node_is_temporal(n)) {
            bool after =
                endless ? bits_until(n, left, right, s->count, n->weak, truth) : l->after[n->id];
            l->after[n->id] = bits_until(n, left, right, s->count, after, truth);
            stable = stable && after == l->after[n->id];
        } else if (!is_leaf(n)) {
            bits_connect(n, left, right, s->count, truth);
        }
    }
    spend(&l->base, 1 + l->program.count * bits_words(s->count) / 16);
    return stable;
}

static size_t first_settled(const section *s, const node *until, size_t from) {
    const bits *left = s->truth[until->left->id], *right = s->truth[until->right->id];
    for (size_t w = from / 64; w < bits_words(s->count); w++) {
        bits settled = (right[w] | ~left[w]) & (~(bits)0 << (w == from / 64 ? from % 64 : 0));
        size_t row = settled ? w * 64 + (size_t)__builtin_ctzll(settled) : SIZE_MAX;
        if (settled)
            return row < s->count ? row : SIZE_MAX;
    }
    return SIZE_MAX;
}

static void note_settled(laps *l, mpz_srcptr lap) {
    size_t row = l->subject->kind == NODE_UNTIL ? first_settled(&l->lap, l->subject, 0) : SIZE_MAX;
    if (row != SIZE_MAX) {
        mpz_set(l->settled_lap, lap);
        l->settled_row = row;
    }
}

/* Passes the laps from `lap` - 1 down to `first`, in which the tests do not change. */
static void pass_stretch(laps *l, mpz_ptr lap, mpz_srcptr first) {
    while (mpz_cmp(lap, first) > 0 && !stopped(l->base.ctx)) {
        if (pass(l, &l->lap, false))
            mpz_set(lap, first);
        else
            mpz_sub_ui(lap, lap, 1);
        note_settled(l, lap);
    }
}

static void toggle(laps *l, const change *c) {
    l->lap.truth[c->test][c->row / 64] ^= (bits)1 << (c->row % 64);
}

static int later_first(const void *a, const void *b) {
    return mpz_cmp(((const change *)b)->lap, ((const change *)a)->lap);
}

static void pass_all_laps(laps *l) {
    vector_sort(&l->changes, later_first);
    for (size_t i = 0; i < l->changes.count; i++)
        toggle(l, &l->changes.at[i]);
    mpz_t lap;
    mpz_init_set_ui(lap, 1);
    if (l->changes.count)
        mpz_set(lap, l->changes.at[0].lap);
    l->settled_row = SIZE_MAX;
    pass(l, &l->lap, true);
    note_settled(l, lap);
    for (size_t i = 0; i < l->changes.count; i++) {
        pass_stretch(l, lap, l->changes.at[i].lap);
        toggle(l, &l->changes.at[i]);
        mpz_clear(l->changes.at[i].lap);
    }
    l->changes.count = 0;
    pass_stretch(l, lap, number_small(l->base.ctx, 1));
    pass(l, &l->lap, false);
    mpz_clear(lap);
}

/* Computes the node's truth in the stem and the first lap, with its one register at `stored`. */
static void evaluate(laps *l, const node *n, mpz_srcptr stored) {
    ASSERT(n->read_count <= 1);
    if (n == l->subject && !mpz_cmp(stored, l->stored))
        return;
    l->subject = n;
    mpz_set(l->stored, stored);
    if (n->read_count)
        mpz_set(l->registers[n->reads[0]], stored);
    l->program.count = 0;
    gather(l, n);
    for (size_t i = 0; i < l->program.count; i++) {
        if (is_leaf(l->program.at[i])) {
            evaluate_leaf(l, l->program.at[i], &l->stem);
            evaluate_leaf(l, l->program.at[i], &l->lap);
        }
    }
    pass_all_laps(l);
    pass(l, &l->stem, false);
}

static bool truth_at(const laps *l, const node *n, size_t row) {
    const section *s = row < l->stem.count ? &l->stem : &l->lap;
    return bits_has(s->truth[n->id], row - s->first);
}

static void set_truth(laps *l, const node *n, const bits *truth) {
    for (size_t row = 0; row < l->flat->values.count; row++) {
        const section *s = row < l->stem.count ? &l->stem : &l->lap;
        (bits_has(truth, row) ? bits_set : bits_clear)(s->truth[n->id], row - s->first);
    }
    l->subject = NULL;
}

static void evaluate_closed(laps *l, const node *n, const uint32_t *order) {
    const values *v = &l->flat->values;
    bits *truth = bits_new(v->count);
    mpz_t stored;
    mpz_init(stored);
    for (size_t i = 0; i < v->count && !stopped(l->base.ctx); i++) {
        progress(l->base.ctx, "checking laps", i);
        if (n->binds)
            values_get(v, order[i], stored);
        evaluate(l, n, stored);
        if (truth_at(l, n, order[i]))
            bits_set(truth, order[i]);
    }
    set_truth(l, n, truth);
    mpz_clear(stored);
    free(truth);
}

/* An evaluation for each value takes quadratic time. Where the loop's gain is not tiny beside the
 * values, rows written out for smaller constants give the same truth faster. */
static bool evaluate_shortened(laps *l) {
    checker base = l->base;
    size_t count = l->flat->values.count, least, greatest;
    values_extremes(&l->flat->values, 0, count, &least, &greatest);
    values_get(&l->flat->values, least, l->value);
    values_get(&l->flat->values, greatest, l->result);
    mpz_sub(l->result, l->result, l->value);
    property *shortened = property_shorten(base.ctx, base.property, l->gain, l->result);
    base.property = shortened;
    effort allowed =
        effort_of(base.ctx, effort_left(base.effort) + TUNE_WORK_PER_ROW * base.word->values.count);
    base.effort = &allowed;
    checker *rows = rows_checker(base);
    for (size_t id = 0; id < shortened->nodes.count && !stopped(base.ctx); id++) {
        const node *n = shortened->nodes.at[id];
        if (!node_is_closed(n))
            continue;
        bits *truth = checker_truth(rows, n, count);
        set_truth(l, n, truth);
        free(truth);
    }
    bool done = !stopped(base.ctx);
    if (rows)
        rows->release(rows);
    property_free(shortened);
    checker_carry_on(base.ctx);
    return done;
}

static void evaluate_all(laps *l) {
    if (l->flat->values.count > TUNE_LAPS_FEW_ROWS && evaluate_shortened(l))
        return;
    const property *p = l->base.property;
    uint32_t *order = values_order(&l->flat->values);
    for (size_t id = 0; id < p->nodes.count && !stopped(l->base.ctx); id++)
        if (node_is_closed(p->nodes.at[id]))
            evaluate_closed(l, p->nodes.at[id], order);
    free(order);
}

/* Moves the position back into the first lap, and the register with it, and evaluates the node
 * if `fresh`. Returns the row; `lap` gets the number of laps. */
static size_t enter(laps *l, const node *n, bool fresh, moment at, mpz_ptr lap) {
    mpz_t stored;
    mpz_init(stored);
    mpz_sub_ui(lap, at.position, l->stem.count);
    size_t row = mpz_get_ui(at.position);
    if (mpz_sgn(lap) < 0)
        mpz_set_ui(lap, 0);
    else
        row = l->stem.count + mpz_fdiv_q_ui(lap, lap, l->lap.count);
    if (fresh && n->read_count) {
        word_at(l->base.word, at.stored[n->reads[0]], stored);
        mpz_submul(stored, lap, l->gain);
    }
    if (fresh)
        evaluate(l, n, stored);
    mpz_clear(stored);
    return row;
}

static bool holds(checker *c, const node *n, moment at) {
    laps *l = (laps *)c;
    mpz_t lap;
    mpz_init(lap);
    size_t row = enter(l, n, !node_is_closed(n), at, lap);
    mpz_clear(lap);
    return truth_at(l, n, row);
}

static bool settles(checker *c, const node *until, moment at, bool certain, mpz_ptr found) {
    (void)certain;
    laps *l = (laps *)c;
    /* Evaluating with one value of the register spoils a closed node's truth at other rows. */
    bits *kept = bits_new(l->flat->values.count);
    for (size_t row = 0; row < l->flat->values.count; row++)
        if (truth_at(l, until, row))
            bits_set(kept, row);
    size_t from = enter(l, until, true, at, found), stem = l->stem.count;
    size_t row = from < stem ? first_settled(&l->stem, until, from) : SIZE_MAX;
    if (row == SIZE_MAX) {
        row = first_settled(&l->lap, until, from < stem ? 0 : from - stem);
        if (row == SIZE_MAX) {
            row = l->settled_row;
            mpz_add(found, found, l->settled_lap);
        }
        row += row == SIZE_MAX ? 0 : stem;
    }
    mpz_mul_ui(found, found, l->lap.count);
    mpz_add_ui(found, found, row);
    set_truth(l, until, kept);
    free(kept);
    return row != SIZE_MAX;
}

static void release(checker *c) {
    laps *l = (laps *)c;
    for (size_t id = 0; l->stem.truth && id < c->property->nodes.count; id++) {
        free(l->stem.truth[id]);
        free(l->lap.truth[id]);
    }
    free((void *)l->stem.truth);
    free((void *)l->lap.truth);
    word_free(l->flat);
    mpz_clears(l->gain, l->value, l->result, l->stored, l->settled_lap, NULL);
    numbers_free(l->registers, c->property->registers);
    vector_free(&l->program);
    vector_free(&l->changes);
    free(l->after);
    free(l);
}

static bool applies(const checker *c, reach needs) {
    for (size_t id = 0; id < c->property->nodes.count; id++)
        if (c->property->nodes.at[id]->read_count > 1)
            return false;
    return c->word->loop.block && mpz_sgn(c->word->offset) && needs.tame && !needs.absolute;
}

static bool write_out(laps *l) {
    checker *c = &l->base;
    reach needs = node_reach(c->ctx, c->property, c->property->root);
    if (!applies(c, needs))
        return give_up(c->ctx, "laps needs a loop with an offset, and one register");
    mpz_srcptr stem = piece_length(c->word, c->word->stem);
    mpz_srcptr lap = checker_round(c, needs.period, l->gain).block->length;
    if (mpz_cmp_ui(stem, MOST_ROWS) > 0 || mpz_cmp_ui(lap, MOST_ROWS) > 0)
        return give_up(c->ctx, "the loop is too long for laps");
    l->stem.count = l->lap.first = mpz_get_ui(stem);
    l->lap.count = mpz_get_ui(lap);
    if (c->word->values.count >= l->stem.count + l->lap.count ||
        spend(c, l->stem.count + l->lap.count))
        l->flat = word_unroll(c->word, l->stem.count + l->lap.count);
    return l->flat != NULL;
}

checker *laps_checker(checker base) {
    if (!property_is_plain(base.ctx, base.property, "laps"))
        return NULL;
    size_t nodes = base.property->nodes.count;
    laps *l = mem_zero(1, sizeof *l);
    l->base = base;
    l->base.holds = holds;
    l->base.settles = settles;
    l->base.release = release;
    mpz_inits(l->gain, l->value, l->result, l->stored, l->settled_lap, NULL);
    l->registers = numbers_new(base.property->registers);
    if (write_out(l)) {
        l->after = mem_zero(nodes, sizeof *l->after);
        l->stem.truth = mem_zero(nodes, sizeof(bits *));
        l->lap.truth = mem_zero(nodes, sizeof(bits *));
        for (size_t id = 0; id < nodes; id++) {
            l->stem.truth[id] = bits_new(l->stem.count + 1);
            l->lap.truth[id] = bits_new(l->lap.count);
        }
        evaluate_all(l);
    }
    if (!stopped(base.ctx))
        return &l->base;
    release(&l->base);
    return NULL;
}
