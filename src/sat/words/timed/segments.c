/* Bounded operators on words with one position for each unit of time: a finite problem.
 *
 * Time is cut into segments on which the propositions are constant, and a literal says that a part
 * of the formula holds throughout one. So a solution is a model. The segments are cut finer until
 * that loses nothing: each is one position long or, if no operators nest, each range between the
 * ends of intervals has a segment for each operator's witness. */
#include "arith/sat.h"
#include "base/tuning.h"
#include "sat/words/methods.h"
#include "sat/words/timed/bounded.h"

enum { LIT_TRUE = 1 };

/* The literals of a part or its negation, for the segments from `first` to `last`. */
typedef struct segment_row {
    size_t first, last;
    int *lits; /* NULL before they are made */
    bool needed;
} segment_row;

typedef struct segment_problem {
    const bounded_formula *f;
    sat_solver *sat;
    VECTOR(int64_t) starts; /* the last segment has no end */
    segment_row *rows;      /* for each part: itself, then its negation */
    map letters, ranges;
    arena storage;
} segment_problem;

static int64_t last_time(const segment_problem *p, size_t segment) {
    return segment + 1 < p->starts.count ? p->starts.at[segment + 1] - 1 : 2 * BOUNDED_HORIZON;
}

static size_t segment_at(const segment_problem *p, int64_t time) {
    size_t low = 0, high = p->starts.count;
    while (low + 1 < high) {
        size_t half = low + (high - low) / 2;
        *(p->starts.at[half] <= time ? &low : &high) = half;
    }
    return low;
}

static int gate(segment_problem *p, bool both, int a, int b) {
    int neutral = both ? LIT_TRUE : -LIT_TRUE;
    if (a == neutral || b == -neutral || a == b)
        return b;
    if (b == neutral || a == -neutral)
        return a;
    int out = sat_variable(p->sat);
    SAT_CLAUSE(p->sat, -out, a, both ? a : b);
    if (both)
        SAT_CLAUSE(p->sat, -out, b);
    return out;
}

static int lit_at(const segment_row *r, size_t segment) { return r->lits[segment - r->first]; }

/* All, or any, of the segments from `inner` out to `outer`. These are shared. */
static int chain(segment_problem *p, const segment_row *r, bool all, size_t inner, size_t outer,
                 uint32_t name) {
    size_t k = outer;
    uint32_t tag = (uint32_t)inner * 8 + name * 2 + all;
    while (k != inner && map_get(&p->ranges, pair_key(tag, (uint32_t)k)) == NONE)
        k += k < inner ? 1 : (size_t)-1;
    int lit = k == inner ? lit_at(r, k)
                         : (int)(map_get(&p->ranges, pair_key(tag, (uint32_t)k)) ^ 1U << 31);
    while (k != outer) {
        k += k < outer ? 1 : (size_t)-1;
        lit = gate(p, all, lit, lit_at(r, k));
        *map_at(&p->ranges, pair_key(tag, (uint32_t)k)) = (uint32_t)lit ^ 1U << 31;
    }
    return lit;
}

/* Split where the two numbers first differ, windows of one width need a few gates each. `name`
 * tells an operator's rows apart. */
static int over(segment_problem *p, const segment_row *r, uint32_t name, bool all, int64_t from,
                int64_t to) {
    size_t first = segment_at(p, from), last = segment_at(p, to);
    if (first >= last)
        return first == last ? lit_at(r, first) : all ? LIT_TRUE : -LIT_TRUE;
    unsigned shift = 63 - (unsigned)__builtin_clzll(first ^ last);
    size_t split = last >> shift << shift;
    int before = chain(p, r, all, split - 1, first, name);
    return gate(p, all, before, chain(p, r, all, split, last, name));
}

/* From each position of the segment, the row holds at all or some of those in the window. */
static int in_window(segment_problem *p, const segment_row *r, uint32_t name, bool all,
                     size_t segment, time_window w) {
    int64_t from = p->starts.at[segment], to = last_time(p, segment);
    if (w.low > w.high)
        return all ? LIT_TRUE : -LIT_TRUE;
    if (all)
        return over(p, r, name, true, from + w.low, to + w.high);
    if (to + w.low <= from + w.high)
        return over(p, r, name, false, to + w.low, from + w.high);
    int early = over(p, r, name, true, from + w.low, to + w.low);
    return gate(p, false, early, over(p, r, name, true, from + w.high, to + w.high));
}

static segment_row *operand_row(const segment_problem *p, const subformula *node, uint32_t i,
                                bool negated) {
    return &p->rows[2 * node->operands[i]->id + (negated != operand_is_negated(node, i))];
}

/* a U[l,h] b is G[0,l-1] a, F[l,l] (a U b) and F[l,h] b. Release is the dual. */
static void encode_temporal(segment_problem *p, const subformula *node, bool negated,
                            segment_row *own) {
    bool all = kind_is_dual(node->kind) != negated;
    time_window w = p->f->windows[node->id];
    const segment_row *left = operand_row(p, node, 0, negated),
                      *right = operand_row(p, node, node->count - 1, negated);
    segment_row unbounded = *right;
    unbounded.lits = mem_alloc(right->last - right->first + 1, sizeof(int));
    int later = -LIT_TRUE;
    for (size_t k = right->last + 1; node->count == 2 && k-- > right->first;)
        later = unbounded.lits[k - right->first] =
            gate(p, all, lit_at(right, k), gate(p, !all, lit_at(left, k), later));
    for (size_t k = own->first; k <= own->last; k++) {
        int lit = in_window(p, right, 0, all, k, w);
        if (node->count == 2 && w.low <= w.high) {
            lit = gate(p, !all, lit, in_window(p, left, 1, !all, k, (time_window){0, w.low - 1}));
            lit = gate(p, !all, lit,
                       in_window(p, &unbounded, 2, true, k, (time_window){w.low, w.low}));
        }
        own->lits[k - own->first] = lit;
    }
    map_free(&p->ranges);
    free(unbounded.lits);
}

static int encode_present(segment_problem *p, const subformula *node, bool negated, size_t k) {
    if (node->kind == FORMULA_PROPOSITION) {
        uint32_t *known = map_at(&p->letters, pair_key(node->proposition, (uint32_t)k));
        *known = *known == NONE ? (uint32_t)sat_variable(p->sat) : *known;
        return negated ? -(int)*known : (int)*known;
    }
    if (node->kind == FORMULA_IFF) {
        int cases[2];
        for (int fails = 0; fails < 2; fails++)
            cases[fails] = gate(p, true, lit_at(operand_row(p, node, 0, fails), k),
                                lit_at(operand_row(p, node, 1, fails != negated), k));
        return gate(p, false, cases[0], cases[1]);
    }
    bool both = (node->kind == FORMULA_AND || node->kind == FORMULA_TRUE) != negated;
    int lit = both ? LIT_TRUE : -LIT_TRUE;
    for (uint32_t i = 0; i < node->count; i++)
        lit = gate(p, both, lit, lit_at(operand_row(p, node, i, negated), k));
    return lit;
}

static void need(segment_row *r, size_t first, size_t last) {
    *r = (segment_row){r->needed && r->first < first ? r->first : first,
                       r->needed && r->last > last ? r->last : last, NULL, true};
}

/* Finds the segments on which each part is needed, and returns their sum. */
static size_t find_needs(segment_problem *p) {
    const formula *f = p->f->source;
    size_t cells = 0;
    for (size_t i = 0; i < p->f->conjuncts.count; i++)
        need(&p->rows[2 * p->f->conjuncts.at[i].part->id + p->f->conjuncts.at[i].negated], 0, 0);
    for (size_t id = 2 * f->nodes.count; id-- > 0;) {
        const subformula *node = f->nodes.at[id / 2];
        const segment_row *own = &p->rows[id];
        time_window w = p->f->windows[node->id];
        cells += own->needed ? own->last - own->first + 1 : 0;
        for (uint32_t i = 0; own->needed && i < node->count; i++) {
            int64_t from =
                p->starts.at[own->first] + (i + 1 == node->count && w.low <= w.high ? w.low : 0);
            size_t first = segment_at(p, from),
                   last = segment_at(p, last_time(p, own->last) + w.high);
            need(operand_row(p, node, i, id % 2), first, last);
            if (node->kind == FORMULA_IFF)
                need(operand_row(p, node, i, !(id % 2)), first, last);
        }
    }
    return cells;
}

static answer solve_segments(segment_problem *p, context *ctx) {
    const formula *f = p->f->source;
    SAT_CLAUSE(p->sat, LIT_TRUE);
    for (size_t id = 0; id < 2 * f->nodes.count && !stopped(ctx); id++) {
        segment_row *own = &p->rows[id];
        if (!own->needed)
            continue;
        own->lits = arena_alloc(&p->storage, own->last - own->first + 1, sizeof(int));
        if (kind_is_future(f->nodes.at[id / 2]->kind))
            encode_temporal(p, f->nodes.at[id / 2], id % 2, own);
        else
            for (size_t k = own->first; k <= own->last; k++)
                own->lits[k - own->first] = encode_present(p, f->nodes.at[id / 2], id % 2, k);
    }
    for (size_t i = 0; i < p->f->conjuncts.count && !stopped(ctx); i++)
        SAT_CLAUSE(
            p->sat,
            p->rows[2 * p->f->conjuncts.at[i].part->id + p->f->conjuncts.at[i].negated].lits[0]);
    return stopped(ctx) ? ANSWER_UNKNOWN : sat_solve(p->sat);
}

static void read_lasso(const segment_problem *p, spec *s, word_lasso *lasso) {
    indices letter = {0};
    *lasso = (word_lasso){s, .loop = 0};
    uint32_t nothing = spec_set(s, &letter);
    for (size_t k = 0; k < p->starts.count; k++) {
        letter.count = 0;
        for (uint32_t i = 0; i < s->shown; i++) {
            uint32_t lit = map_get(&p->letters, pair_key(i, (uint32_t)k));
            if (lit != NONE && sat_is_true(p->sat, (int)lit))
                vector_push(&letter, i);
        }
        lasso_row next = {spec_set(s, &letter), nothing, 1, last_time(p, k) - p->starts.at[k] + 1};
        if (k && vector_last(&lasso->rows).letter == next.letter)
            vector_last(&lasso->rows).times += next.times;
        else
            vector_push(&lasso->rows, next);
    }
    lasso->loop = lasso->rows.count - 1;
    vector_last(&lasso->rows).times = 1;
    vector_free(&letter);
}

/* At every so many cuts, into at most so many segments each. Says whether those are positions. */
static bool cut(segment_problem *p, size_t stride, int64_t most) {
    const bounded_formula *f = p->f;
    bool finest = true;
    for (size_t i = 0; i + 1 < f->cuts.count; i += i ? stride : 1) {
        int64_t length = f->cuts.at[i + 1] - f->cuts.at[i], count = length < most ? length : most;
        finest &= count == length;
        for (int64_t k = 0; k < count; k++)
            vector_push(&p->starts, f->cuts.at[i] + k * (length / count) +
                                        (k < length % count ? k : length % count));
    }
    vector_push(&p->starts, vector_last(&f->cuts));
    return finest;
}

answer search_segments(spec *s, const sat_question *q, word_lasso *lasso) {
    bounded_formula f;
    answer found = ANSWER_UNKNOWN;
    bool fits = bounded_formula_read(&f, q);
    effort unlimited = effort_of(s->ctx, EFFORT_UNLIMITED);
    size_t stride = f.cuts.count;
    for (int64_t most = 1; fits && found == ANSWER_UNKNOWN && !stopped(s->ctx);) {
        segment_problem p = {&f, sat_new(&unlimited),
                             .rows = mem_zero(2 * q->formula->nodes.count, sizeof *p.rows)};
        bool exact =
            (cut(&p, stride, most) || (f.depth <= 1 && most >= 2 * (int64_t)f.operators)) &&
            stride == 1;
        most *= stride == 1 ? 4 : 1;
        stride = (stride + 3) / 4;
        progress(s->ctx, "cutting time into segments", p.starts.count);
        fits = find_needs(&p) < TUNE_SEGMENT_CELLS && p.starts.count < TUNE_SEGMENT_CELLS;
        found = fits ? solve_segments(&p, s->ctx) : ANSWER_UNKNOWN;
        if (found == ANSWER_YES)
            read_lasso(&p, s, lasso);
        else if (!exact)
            found = ANSWER_UNKNOWN;
        sat_free(p.sat);
        vector_free(&p.starts);
        free(p.rows);
        map_free(&p.letters);
        arena_free(&p.storage);
    }
    bounded_formula_free(&f);
    return found;
}
