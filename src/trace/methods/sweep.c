/* An until, perhaps under some Xs, whose operands read one register, but not under another
 * temporal operator.
 *
 * One pass against its direction keeps the set of register values for which the obligation holds.
 * At each row the tests cut the values into a few ranges; a range joins the set where the right
 * operand holds, and leaves it where neither does. That takes near-linear time, whatever the
 * values' order. */
#include "trace/methods/rows.h"

#include <string.h>

enum { MOST_CUTS = 63, MOST_RESIDUES = 64, LEVELS = 6 };

/* A set of ranks, as the starts of its runs: a tree of bit vectors finds the nearest. */
typedef struct painting {
    bits *starts[LEVELS], *inside;
    uint32_t size;
} painting;

static painting painting_new(uint32_t size, bool full) {
    painting p = {.inside = bits_new((size_t)size + 1), .size = size};
    for (size_t level = 0, count = (size_t)size + 1; level < LEVELS; level++) {
        p.starts[level] = bits_new(count);
        bits_set(p.starts[level], 0);
        count = bits_words(count);
    }
    if (full)
        bits_set(p.inside, 0);
    return p;
}

static void painting_free(painting *p) {
    for (size_t level = 0; level < LEVELS; level++)
        free(p->starts[level]);
    free(p->inside);
}

static size_t highest(bits b) { return 63 - (size_t)__builtin_clzll(b); }

/* Rank 0 always starts a run. */
static size_t run_start(const painting *p, size_t rank) {
    size_t level = 0;
    bits below;
    while (!(below = p->starts[level][rank / 64] & (~(bits)0 >> (63 - rank % 64)))) {
        rank = rank / 64 - 1;
        level++;
    }
    rank = rank / 64 * 64 + highest(below);
    while (level-- > 0)
        rank = rank * 64 + highest(p->starts[level][rank]);
    return rank;
}

static void start_run(painting *p, size_t rank, bool inside) {
    (inside ? bits_set : bits_clear)(p->inside, rank);
    for (size_t level = 0; level < LEVELS && bits_add(p->starts[level], rank); level++)
        rank /= 64;
}

static void drop_run(painting *p, size_t rank) {
    for (size_t level = 0; level < LEVELS; level++, rank /= 64) {
        bits_clear(p->starts[level], rank);
        if (p->starts[level][rank / 64])
            break;
    }
}

static void paint(painting *p, uint32_t from, uint32_t end, bool inside) {
    if (from >= end)
        return;
    size_t last = run_start(p, end);
    bool beyond = bits_has(p->inside, last);
    if (last <= from && beyond == inside)
        return;
    for (; last > from; last = run_start(p, last))
        drop_run(p, last);
    start_run(p, from, inside);
    if (beyond != inside)
        start_run(p, end, beyond);
}

/* For each rank of the value, the first rank of the register at which a linear term, turned so that
 * it rises with the register, has at least a given sign. */
typedef struct rank_cut {
    uint32_t *first;
    bits beyond; /* at the present row: the ranges from the cut on */
} rank_cut;

/* One node of the operands. Its truth is a bit for each range. */
typedef struct instruction {
    const node *node;
    const bits *truth; /* if it is closed */
    size_t left, right;
    rank_cut *reached, *passed; /* of a linear test: where its term gets to 0, and beyond */
    bool falls;
    bits result;
} instruction;

typedef struct rank_sweep {
    rows *r;
    variable stored;
    uint32_t column; /* the only one that the tests read; NONE before the first */
    const row_axis *axis;
    values distinct; /* by rank */
    size_t nexts;    /* the Xs between the freeze and the until */
    VECTOR(instruction) program;
    rank_cut cuts[MOST_CUTS];
    size_t cut_count;
    unsigned long residues;
} rank_sweep;

static uint32_t *locate_cut(rank_sweep *s, const atom *a, int slope, int sign) {
    rows *r = s->r;
    mpz_srcptr factor = term_factor(a->term, COUNTER);
    bool backwards = factor && slope * mpz_sgn(factor) > 0;
    uint32_t *first = mem_alloc(s->axis->ranks, sizeof *first), at = 0;
    /* The test reads no other column, so ranks can stand for rows, which lie all over memory. */
    const values *own = s->axis->values;
    r->axes[s->column].values = &s->distinct;
    for (uint32_t i = 0; i < s->axis->ranks && !stopped(r->base.ctx); i++) {
        uint32_t rank = backwards ? s->axis->ranks - 1 - i : i;
        for (; at < s->axis->ranks; at++) {
            r->stored[s->stored] = at;
            if (slope * rows_sign(r, a, rank) >= sign)
                break;
        }
        first[rank] = at;
    }
    r->axes[s->column].values = own;
    return first;
}

static bool plan_test(rank_sweep *s, const atom *a, instruction *step) {
    variable v = a->term->top - 1;
    uint32_t column = atom_source_of(a, v).column;
    if ((a->sources && v) || (a->term->has_counter && a->column != column) ||
        (s->column != NONE && s->column != column))
        return false;
    s->column = column;
    s->axis = rows_rank(s->r, column);
    if (a->shape == ATOM_PERIODIC) {
        if (mpz_cmp_ui(a->period, MOST_RESIDUES) > 0)
            return false;
        s->residues =
            s->residues / mpz_gcd_ui(NULL, a->period, s->residues) * mpz_get_ui(a->period);
        return s->residues <= MOST_RESIDUES;
    }
    if (!a->linear || s->cut_count + 2 > MOST_CUTS)
        return false;
    values_reserve(&s->distinct, s->axis->ranks);
    while (s->distinct.count < s->axis->ranks)
        values_append(&s->distinct, s->axis->values,
                      row_of_rank(s->axis, (uint32_t)s->distinct.count));
    int slope = mpz_sgn(term_factor(a->term, v));
    step->falls = slope < 0;
    if (a->equality || !step->falls) {
        step->reached = &s->cuts[s->cut_count++];
        step->reached->first = locate_cut(s, a, slope, 0);
    }
    if (a->equality || step->falls) {
        step->passed = &s->cuts[s->cut_count++];
        step->passed->first = locate_cut(s, a, slope, 1);
    }
    return true;
}

/* Appends the node's instructions, and sets `index` to the last. */
static bool plan(rank_sweep *s, const node *n, size_t *index) {
    instruction step = {.node = n, .truth = complete_truth(s->r, n)};
    if (!step.truth) {
        if (node_is_closed(n) || node_is_temporal(n) ||
            (n->kind == NODE_TEST && !plan_test(s, &n->test, &step)) ||
            (n->left && !plan(s, n->left, &step.left)) ||
            (n->right && !plan(s, n->right, &step.right)))
            return false;
    }
    *index = s->program.count;
    vector_push(&s->program, step);
    return true;
}

/* Range i reaches from bounds[i] to bounds[i + 1]. */
static void cut_ranges(rank_sweep *s, size_t row, uint32_t *bounds) {
    uint32_t rank = s->axis->rank[row];
    for (size_t i = 0; i < s->cut_count; i++) {
        uint32_t at = s->cuts[i].first[rank];
        size_t slot = 1;
        for (size_t j = 0; j < s->cut_count; j++)
            slot += s->cuts[j].first[rank] < at + (j < i);
        bounds[slot] = at;
        s->cuts[i].beyond = ~(bits)0 << slot;
    }
}

static bits execute(rank_sweep *s, const instruction *step, size_t row) {
    const node *n = step->node;
    bits left = s->program.at[step->left].result, right = s->program.at[step->right].result;
    if (step->truth)
        return bits_has(step->truth, row) ? ~(bits)0 : 0;
    if (n->kind != NODE_TEST)
        return n->kind == NODE_NOT ? ~right : n->kind == NODE_AND ? left & right : ~(left ^ right);
    if (!n->test.linear)
        return atom_accepts(&n->test, rows_sign(s->r, &n->test, row)) ? ~(bits)0 : 0;
    return (step->reached ? step->reached->beyond : ~(bits)0) &
           ~(step->passed ? step->passed->beyond : 0);
}

/* Decides the rows whose value has the residue of that at row `sample`. */
static void sweep_back(rank_sweep *s, const node *until, size_t left, const uint8_t *residue,
                       size_t sample, bits *truth) {
    rows *r = s->r;
    painting good = painting_new(s->axis->ranks, until->weak);
    uint32_t bounds[MOST_CUTS + 2] = {0};
    bounds[s->cut_count + 1] = s->axis->ranks;
    r->stored[s->stored] = sample;
    size_t delay = s->nexts + until->later;
    for (size_t at = r->count + until->later; at-- > delay && !stopped(r->base.ctx);) {
        if (at < r->count) {
            size_t row = mirror(r, until->past, at);
            cut_ranges(s, row, bounds);
            VECTOR_EACH (instruction, i, &s->program)
                i->result = execute(s, i, row);
            bits met = vector_last(&s->program).result, settled = met | ~s->program.at[left].result;
            for (size_t i = 0; i <= s->cut_count; i++)
                if (settled >> i & 1)
                    paint(&good, bounds[i], bounds[i + 1], met >> i & 1);
        }
        size_t asked = mirror(r, until->past, at - delay);
        if (residue[asked] == residue[sample] &&
            bits_has(good.inside, run_start(&good, s->axis->rank[asked])))
            bits_set(truth, asked);
    }
    painting_free(&good);
}

/* Periodic tests see only the register's residue, so each residue gets a pass. */
static void sweep_residues(rank_sweep *s, const node *until, size_t left, bits *truth) {
    rows *r = s->r;
    uint8_t *residue = mem_zero(r->count, sizeof *residue);
    for (size_t row = 0; s->residues > 1 && row < r->count; row++) {
        values_get(s->axis->values, row, r->value);
        residue[row] = (uint8_t)mpz_fdiv_ui(r->value, s->residues);
    }
    for (unsigned long wanted = 0; wanted < s->residues; wanted++) {
        const uint8_t *sample = memchr(residue, (int)wanted, r->count);
        if (sample)
            sweep_back(s, until, left, residue, (size_t)(sample - residue), truth);
    }
    free(residue);
}

/* From the truth of the until to that of the node above it. */
static void finish(const rank_sweep *s, const node *n, bool negated, bits *truth) {
    rows *r = s->r;
    for (size_t w = 0; negated && w < bits_words(r->count); w++)
        truth[w] = ~truth[w];
    for (size_t i = 1; (!r->period || n->past) && i <= s->nexts && i <= r->count; i++) {
        size_t row = mirror(r, n->past, r->count - i);
        (rows_holds(r, n, row) ? bits_set : bits_clear)(truth, row);
    }
}

bool rows_sweep(rows *r, const node *n, bits *truth) {
    rank_sweep s = {.r = r, .stored = n->scope - 1, .column = NONE, .residues = 1};
    const node *until = n;
    bool negated = false;
    for (; until->kind == NODE_NEXT || until->kind == NODE_NOT; until = until->right) {
        negated = negated != (until->kind == NODE_NOT);
        s.nexts += until->kind == NODE_NEXT;
        if (until->right->binds ||
            (node_is_temporal(until->right) && until->right->past != n->past))
            return false;
    }
    size_t left, right;
    bool possible =
        until->kind == NODE_UNTIL && plan(&s, until->left, &left) && plan(&s, until->right, &right);
    if (possible && s.axis && !stopped(r->base.ctx)) {
        sweep_residues(&s, until, left, truth);
        finish(&s, n, negated, truth);
    }
    for (size_t i = 0; i < s.cut_count; i++)
        free(s.cuts[i].first);
    vector_free(&s.program);
    values_free(&s.distinct);
    return possible && s.axis;
}
