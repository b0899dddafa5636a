#include "timed/zones/scaling.h"

#include "base/bits.h"
#include "base/tuning.h"
#include "timed/zones/extents.h"

#define LIMIT_FACTOR (1L << 20)

scaling scaling_new(const network *net, const cond *assume) {
    scaling r = {
        .net = net, .assume = assume, .scaled = mem_zero(net->bounds.count, sizeof(scaled_bound))};
    r.related = bits_new(net->clocks.count);
    for (size_t i = 0; i < net->bounds.count; i++)
        r.scaled[i].denominator = 1;
    return r;
}

void scaling_free(scaling *r) {
    vector_free(&r->forms);
    vector_free(&r->spans);
    vector_free(&r->slopes);
    vector_free(&r->differences);
    vector_free(&r->cuts);
    map_free(&r->form_numbers);
    map_free(&r->slope_numbers);
    free(r->related);
    free(r->scaled);
}

static bool too_large(const scaling *r, const char *what, place where) {
    return give_up(r->net->ctx, "%s exceeds 2^40 (line %zu)", what, where.line);
}

/* Raises `multiple` so that it makes the bound whole. */
static bool make_whole(const scaling *r, size_t index, mpz_ptr multiple) {
    const bound *b = &r->net->bounds.at[index];
    mpz_lcm(multiple, multiple, mpq_denref(b->constant));
    mpz_lcm_ui(multiple, multiple, (unsigned long)r->scaled[index].denominator);
    for (size_t i = 0; i < b->count; i++)
        mpz_lcm(multiple, multiple, mpq_denref(b->weights[i].factor));
    return mpz_cmp_si(multiple, LIMIT_CLOCK_CONSTANT) <= 0 ||
           too_large(r, "the common denominator of the bounds", b->where);
}

static bool choose_multipliers(scaling *r) {
    const network *net = r->net;
    mpz_t scale, own;
    mpz_init_set_ui(scale, 1);
    mpz_init(own);
    bool ok = true;
    for (size_t i = 0; ok && i < net->bounds.count; i++) {
        mpz_set_ui(own, 1);
        ok = make_whole(r, i, net->bounds.at[i].clock ? scale : own);
        r->scaled[i].multiplier = mpz_get_si(own);
    }
    r->scale = mpz_get_si(scale);
    for (size_t i = 0; i < net->bounds.count; i++)
        if (net->bounds.at[i].clock)
            r->scaled[i].multiplier = r->scale;
    mpz_clears(scale, own, NULL);
    return ok;
}

/* The right side without its rest, in whole numbers, with known parameters put in. */
static const term *whole_term(const scaling *r, const extents *known, size_t index, mpz_ptr value) {
    context *ctx = r->net->ctx;
    const bound *b = &r->net->bounds.at[index];
    const term *sum = term_small(ctx, 0);
    for (size_t i = 0; i <= b->count; i++) {
        mpq_srcptr factor = i < b->count ? b->weights[i].factor : b->constant;
        mpz_srcptr fixed =
            i < b->count ? extents_value(known, b->weights[i].parameter) : number_small(ctx, 1);
        mpz_mul_si(value, mpq_numref(factor), (long)r->scaled[index].multiplier);
        mpz_divexact(value, value, mpq_denref(factor));
        const term *unit =
            fixed ? term_number(ctx, fixed) : term_variable(ctx, (variable)b->weights[i].parameter);
        sum = term_add(ctx, sum, term_scale(ctx, unit, value));
    }
    return sum;
}

/* `known` is NULL if no counter is used. */
static uint32_t intern_slope(scaling *r, const extents *known, const term *form, int64_t factor) {
    context *ctx = r->net->ctx;
    uint32_t *f = map_at(&r->form_numbers, form->id);
    if (*f == NONE) {
        *f = (uint32_t)r->forms.count;
        vector_push(&r->forms, form);
        vector_push(&r->spans, known ? extents_span(known, form, 2 * LIMIT_CLOCK_CONSTANT)
                                     : (tick_span){-ENDLESS, ENDLESS});
    }
    uint32_t s = map_intern(&r->slope_numbers, term_scale(ctx, form, number_small(ctx, factor))->id,
                            r->slopes.count);
    if (s == r->slopes.count)
        vector_push(&r->slopes, (slope){*f, factor, -ENDLESS});
    return s;
}

/* Splits a term into a slope and a constant. */
static uint32_t slope_of(scaling *r, const extents *known, const term *t, int64_t *constant) {
    context *ctx = r->net->ctx;
    mpz_t common, factor;
    mpz_inits(common, factor, NULL);
    const term *form = term_small(ctx, 0);
    for (uint32_t i = 0; i < t->count; i++)
        mpz_gcd(common, common, t->parts[i].factor);
    if (t->count && mpz_sgn(t->parts[0].factor) < 0)
        mpz_neg(common, common);
    for (uint32_t i = 0; i < t->count; i++) {
        mpz_divexact(factor, t->parts[i].factor, common);
        form = term_add(ctx, form, term_scale(ctx, term_of_part(ctx, &t->parts[i]), factor));
    }
    bool small = mpz_cmpabs_ui(t->constant, LIMIT_CLOCK_CONSTANT) <= 0 &&
                 mpz_cmpabs_ui(common, LIMIT_FACTOR) <= 0;
    *constant = small ? mpz_get_si(t->constant) : 0;
    uint32_t index = !small     ? intern_slope(r, known, t, 1)
                     : t->count ? intern_slope(r, known, form, mpz_get_si(common))
                                : 0;
    mpz_clears(common, factor, NULL);
    return index;
}

static bool is_difference(const bound *b) { return b->minus && !b->is_update; }

static void scale_bound(scaling *r, const extents *known, size_t index, mpz_ptr scratch) {
    const bound *b = &r->net->bounds.at[index];
    scaled_bound *m = &r->scaled[index];
    m->slope = slope_of(r, known, whole_term(r, known, index, scratch), &m->constant);
    int64_t added = span_top((tick_span){0, m->ceiling}, m->multiplier);
    m->top = (is_difference(b) ? llabs(m->constant) : m->constant) +
             (added < LIMIT_CLOCK_CONSTANT ? added : LIMIT_CLOCK_CONSTANT);
    slope *s = &r->slopes.at[m->slope];
    if (b->clock && m->top > s->extent)
        s->extent = m->top;
}

static void note_relation(scaling *r, const bound *b, const scaled_bound *m) {
    if (b->is_update) {
        r->general |= b->minus || m->slope;
        r->signed_clocks |= !b->rest && bound_may_be_negative(b);
        r->signed_clocks |= b->rest && b->count;
        r->largest_update = m->top > r->largest_update ? m->top : r->largest_update;
    } else if (b->minus) {
        bits_set(r->related, b->clock);
    }
    if (b->minus)
        bits_set(r->related, b->minus);
    for (size_t i = 0; i < b->other_count; i++)
        bits_set(r->related, b->others[i].parameter);
    r->general |= b->sum;
}

static void classify_clocks(scaling *r) {
    const network *net = r->net;
    bits *parametric = bits_new(net->clocks.count);
    r->counted = r->parametric_clocks = 0;
    r->largest_update = 0;
    for (size_t i = 0; i < net->bounds.count; i++) {
        const bound *b = &net->bounds.at[i];
        note_relation(r, b, &r->scaled[i]);
        if (b->clock && r->scaled[i].slope && !r->relaxed && bits_add(parametric, b->clock)) {
            r->parametric_clocks++;
            r->counted = b->clock;
        }
    }
    for (uint32_t c = 1; c < net->clocks.count; c++)
        if (bits_has(r->related, c)) {
            r->general |= bits_has(parametric, c);
            r->signed_clocks |= net->clocks.at[c].start < START_BOUNDED;
        }
    r->general |= r->signed_clocks;
    r->parametric = r->parametric_clocks;
    if (!scaling_has_counter(r))
        r->counted = 0;
    free(parametric);
}

bool scaling_has_counter(const scaling *r) {
    return !r->general &&
           (r->relaxed || (r->parametric_clocks < 2 && r->slopes.count <= LIMIT_SLOPES + 1 &&
                           !(r->net->rational && r->net->parameters.count)));
}

/* The greatest constant of any clock but `skipped`, and that clock. */
static int64_t largest_constant(const scaling *r, uint32_t skipped, uint32_t *clock) {
    int64_t largest = 1;
    *clock = 0;
    for (size_t i = 0; i < r->net->bounds.count; i++) {
        uint32_t c = r->net->bounds.at[i].clock;
        if (c && c != skipped && r->scaled[i].top > largest) {
            largest = r->scaled[i].top;
            *clock = c;
        }
    }
    return largest;
}

bool scaling_measure(scaling *r) {
    const network *net = r->net;
    r->stale = r->frozen = false;
    map_free(&r->form_numbers);
    map_free(&r->slope_numbers);
    r->forms.count = r->spans.count = r->slopes.count = 0;
    vector_reserve(&r->spans, 1);
    vector_push(&r->slopes, (slope){NONE, 0, -ENDLESS});
    if (!choose_multipliers(r))
        return false;
    extents known = extents_of(net->ctx, r->assume, net->parameters.count);
    mpz_t scratch;
    mpz_init(scratch);
    for (size_t i = 0; i < net->bounds.count && !stopped(net->ctx); i++)
        scale_bound(r, &known, i, scratch);
    mpz_clear(scratch);
    extents_free(&known);
    if (stopped(net->ctx))
        return false;
    classify_clocks(r);
    size_t known_differences = r->differences.count;
    r->cuts.count = r->differences.count = 0;
    for (size_t i = 0; i < known_differences; i++) {
        clock_literal l = r->differences.at[i];
        scaling_atom(r, &l, &(clock_atom){0});
    }
    uint32_t first, second;
    r->largest = largest_constant(r, r->counted, &first);
    int64_t next = largest_constant(r, first, &second);
    if (!r->parametric && !r->relaxed && scaling_has_counter(r) && !bits_has(r->related, first) &&
        r->largest >= TUNE_CLOCKS_FAR_APART * next) {
        r->counted = first;
        r->largest = next;
    }
    return true;
}

/* The slope and the constant of a literal that updates have changed. */
static void add_up(scaling *r, const bound_sum *sum, clock_atom *result) {
    context *ctx = r->net->ctx;
    const term *total = term_small(ctx, (long)result->constant);
    for (; sum; sum = sum->more) {
        const scaled_bound *m = &r->scaled[sum->bound];
        total = (sum->negated ? term_subtract : term_add)(
            ctx, total, term_shift(ctx, scaling_slope_term(r, m->slope), (long)m->constant));
    }
    size_t known = r->slopes.count;
    result->slope = slope_of(r, NULL, total, &result->constant);
    /* The counter's unknowns are fixed. */
    if (r->slopes.count > known && scaling_has_counter(r))
        r->general = r->stale = true;
}

static void note_difference(scaling *r, const clock_literal *l, clock_atom cut) {
    if (cut.clock > cut.minus)
        cut = (clock_atom){cut.minus,           0, -cut.constant, !cut.upper, cut.strict,
                           (uint16_t)cut.clock, 0};
    cut.strict = cut.strict == cut.upper;
    cut.upper = true;
    VECTOR_EACH (const clock_atom, a, &r->cuts)
        if (a->clock == cut.clock && a->minus == cut.minus && a->constant == cut.constant &&
            a->strict == cut.strict)
            return;
    vector_push(&r->cuts, cut);
    vector_push(&r->differences, *l);
    r->stale |= r->frozen;
}

/* Makes room for a rest that was not foreseen. Doubling keeps the restarts few. */
static void outgrow(scaling *r, scaled_bound *m, fraction rest, int64_t denominator) {
    m->denominator = denominator;
    int64_t whole = floor_quotient(rest.num, rest.den) + (rest.den > 1);
    if (whole > m->ceiling)
        m->ceiling = whole > 2 * m->ceiling ? whole : 2 * m->ceiling;
    r->stale = true;
}

bool scaling_atom(scaling *r, const clock_literal *l, clock_atom *result) {
    const bound *b = &r->net->bounds.at[l->sum.bound];
    scaled_bound *m = &r->scaled[l->sum.bound];
    fraction added = fraction_of(0), common = {1, m->denominator};
    if (l->rest.num && (!fraction_multiply(l->rest, fraction_of(m->multiplier), &added) ||
                        llabs(added.num / added.den) >= LIMIT_CLOCK_CONSTANT ||
                        !fraction_make(l->rest.den, m->denominator, &common) ||
                        __builtin_mul_overflow(common.num, m->denominator, &common.den)))
        return too_large(r, "a bound that depends on variables", b->where);
    bool derived = l->sum.more || l->sum.negated;
    *result = (clock_atom){l->clock,
                           m->slope,
                           (derived ? 0 : m->constant) + added.num,
                           l->rel == REL_LT || l->rel == REL_LE,
                           l->rel == REL_LT || l->rel == REL_GT,
                           (uint16_t)l->minus,
                           b->sum};
    if (derived)
        add_up(r, &l->sum, result);
    bool both_ways = is_difference(b);
    if (added.den > 1 ||
        (b->clock && !derived && (both_ways ? llabs(result->constant) : result->constant) > m->top))
        outgrow(r, m, both_ways ? (fraction){llabs(l->rest.num), l->rest.den} : l->rest,
                common.den);
    else if (b->is_update && result->constant < 0 && !r->signed_clocks)
        r->signed_clocks = r->stale = true;
    else if (l->minus && !r->general && !result->slope)
        note_difference(r, l, *result);
    return !r->stale;
}

const term *scaling_slope_term(const scaling *r, uint32_t index) {
    context *ctx = r->net->ctx;
    const slope *s = &r->slopes.at[index];
    return index ? term_scale(ctx, r->forms.at[s->form], number_small(ctx, (long)s->factor))
                 : term_small(ctx, 0);
}

int64_t scaling_cap(const scaling *r, const tick_span *box) {
    int64_t cap = 0;
    for (size_t i = 1; i < r->slopes.count; i++) {
        const slope *s = &r->slopes.at[i];
        if (s->extent == -ENDLESS)
            continue;
        int64_t top = span_top(box[s->form], s->factor);
        if (top == ENDLESS)
            return ENDLESS;
        cap = top + s->extent > cap ? top + s->extent : cap;
    }
    return cap;
}
