#include "engine/galil/lengths.h"

#include "base/tuning.h"
#include "engine/galil/arrivals.h"

/* Lengths below `horizon` are listed; from there on the progressions tell. */
typedef struct listing {
    context *ctx;
    const term *length;
    uint32_t horizon;
    bits *members, *covered;
    conds pieces;
} listing;

uint32_t learning_horizon(uint32_t length) {
    uint64_t horizon = (uint64_t)length * TUNE_LENGTHS_HORIZON_GROWTH + TUNE_LENGTHS_HORIZON;
    return horizon < ENDLESS ? (uint32_t)horizon : ENDLESS;
}

bool extend_for_learning(summaries *cache, const summary_request *lengths, size_t count) {
    summary_request *demands = mem_copy(lengths, count, sizeof *demands);
    for (size_t i = 0; i < count; i++)
        demands[i].length = learning_horizon(lengths[i].length);
    bool done = summaries_extend(cache, demands, count);
    size_t cheap = 0;
    for (size_t i = 0; i < count; i++)
        if (!cache->frugal && demands[i].summary->size < TUNE_LENGTHS_CHEAP_CONFIGS)
            demands[cheap++] = (summary_request){demands[i].summary, ENDLESS};
    cache->spare = TUNE_LENGTHS_CHEAP_CONFIGS;
    summaries_extend(cache, demands, cheap);
    cache->spare = SIZE_MAX;
    free(demands);
    return done && !budget_spent(cache->u->ctx);
}

static const cond *compared(const listing *l, relation rel, uint32_t value) {
    return cond_compare(l->ctx, l->length, rel, term_small(l->ctx, value));
}

static const cond *in_class(const listing *l, uint32_t member, uint32_t stride) {
    return cond_congruent(l->ctx, l->length, number_small(l->ctx, member),
                          number_small(l->ctx, stride));
}

/* first, first + stride, ... up to `last`, or for ever if that is ENDLESS. */
static void add_progression(listing *l, uint32_t first, uint32_t stride, uint32_t last) {
    for (uint64_t d = first; d <= last && d < l->horizon; d += stride)
        bits_set(l->covered, d);
    const cond *piece = first == last ? compared(l, REL_EQ, first) : in_class(l, first, stride);
    if (first != last && first >= stride)
        piece = cond_and(l->ctx, piece, compared(l, REL_GE, first));
    if (first != last && last != ENDLESS)
        piece = cond_and(l->ctx, piece, compared(l, REL_LE, last));
    vector_push(&l->pieces, piece);
}

/* The endless progression of this class, begun as early as the listed members allow. */
static void add_tail(listing *l, uint32_t residue, uint32_t stride) {
    uint32_t first = l->horizon + (residue + stride - l->horizon % stride) % stride;
    while (first >= stride && bits_has(l->members, first - stride))
        first -= stride;
    add_progression(l, first, stride, ENDLESS);
}

/* If few residues are missing, and the others begin together: all lengths but those. */
static bool add_all_but_few(listing *l, const bits *residues, uint32_t period) {
    size_t present = bits_count(residues, bits_words(period)), early = 0;
    if (period < TUNE_LENGTHS_DENSE || (period - present) * TUNE_LENGTHS_DENSE > period ||
        present == period)
        return false;
    uint32_t first = l->horizon;
    while (first && (bits_has(l->members, first - 1) || !bits_has(residues, (first - 1) % period)))
        first--;
    for (uint32_t d = 0; d < first; d++)
        early += bits_has(l->members, d) && bits_has(residues, d % period);
    if (early * TUNE_LENGTHS_DENSE > period)
        return false;
    conds parts = {0};
    if (first)
        vector_push(&parts, compared(l, REL_GE, first));
    for (uint32_t r = 0; r < period; r++)
        if (!bits_has(residues, r))
            vector_push(&parts, cond_not(l->ctx, in_class(l, r, period)));
    for (uint32_t d = first; d < l->horizon; d++)
        if (bits_has(residues, d % period))
            bits_set(l->covered, d);
    vector_push(&l->pieces, cond_all(l->ctx, parts.at, parts.count));
    vector_free(&parts);
    return true;
}

/* Splits a set of residues into whole classes of the period's divisors, the coarsest first. */
static void add_tails(listing *l, const bits *residues, uint32_t period) {
    bits *done = bits_new(period);
    for (uint32_t stride = 1; stride <= period; stride++) {
        for (uint32_t first = 0; period % stride == 0 && first < stride; first++) {
            bool whole = true, fresh = false;
            for (uint32_t r = first; whole && r < period; r += stride) {
                whole = bits_has(residues, r);
                fresh |= !bits_has(done, r);
            }
            if (!whole || !fresh)
                continue;
            for (uint32_t r = first; r < period; r += stride)
                bits_set(done, r);
            add_tail(l, first, stride);
        }
    }
    free(done);
}

static void add_leftovers(listing *l) {
    size_t words = bits_words(l->horizon);
    BITS_EACH (first, l->members, words) {
        if (bits_has(l->covered, first))
            continue;
        size_t second = bits_next(l->members, words, first + 1), last = first;
        size_t stride = second == SIZE_MAX ? 1 : second - first, gained = 0;
        for (; last + stride < l->horizon && bits_has(l->members, last + stride); last += stride)
            gained += !bits_has(l->covered, last + stride);
        bool worth_it = gained >= (stride == 1 ? 1 : 2);
        add_progression(l, (uint32_t)first, (uint32_t)stride, (uint32_t)(worth_it ? last : first));
    }
}

/* Adds the sweep's members, and gives the residues at which its periodic part has one. */
static bits *list_sweep(listing *l, const sweep *w, bool (*wanted)(const void *, uint32_t),
                        const void *data) {
    bits *residues = bits_new(w->period), *times = arrival_times(w, wanted, data);
    bits_unite(l->members, times, bits_words(sweep_end(w)));
    for (uint32_t time = sweep_end(w) - w->period; time < sweep_end(w); time++) {
        if (bits_has(times, time)) {
            bits_set(residues, time % w->period);
            for (uint32_t later = time; later < l->horizon; later += w->period)
                bits_set(l->members, later);
        }
    }
    free(times);
    return residues;
}

const cond *crossing_lengths(const summary *s, bool (*wanted)(const void *, uint32_t),
                             const void *data, const term *length) {
    listing l = {s->gap->u->ctx, length, s->time, bits_new(s->time), bits_new(s->time), {0}};
    bits **residues = mem_alloc(s->sweeps.count, sizeof *residues);
    for (size_t k = 0; k < s->sweeps.count; k++)
        residues[k] = list_sweep(&l, &s->sweeps.at[k], wanted, data);
    for (size_t k = 0; k < s->sweeps.count; k++) {
        if (!add_all_but_few(&l, residues[k], s->sweeps.at[k].period))
            add_tails(&l, residues[k], s->sweeps.at[k].period);
        free(residues[k]);
    }
    add_leftovers(&l);
    const cond *lengths = cond_any(l.ctx, l.pieces.at, l.pieces.count);
    free(residues);
    free(l.members);
    free(l.covered);
    vector_free(&l.pieces);
    return lengths;
}
