#include "arith/expr/pool.h"
#include "base/assert.h"

typedef VECTOR(part) parts;

static const term *term_single(context *ctx, part p) {
    p.factor = number_small(ctx, 1);
    return pool_term(ctx, &p, 1, number_small(ctx, 0));
}

const term *term_number(context *ctx, mpz_srcptr value) { return pool_term(ctx, NULL, 0, value); }

const term *term_small(context *ctx, long value) {
    return term_number(ctx, number_small(ctx, value));
}

const term *term_variable(context *ctx, variable v) {
    return term_single(ctx, (part){.kind = PART_VARIABLE, .variable = v});
}

const term *term_of_part(context *ctx, const part *p) { return term_single(ctx, *p); }

const term *term_body(context *ctx, const term *t) {
    return mpz_sgn(t->constant) ? pool_term(ctx, t->parts, t->count, number_small(ctx, 0)) : t;
}

static int by_subject(const void *left, const void *right) {
    const part *a = left, *b = right;
    if (a->kind != b->kind)
        return a->kind < b->kind ? -1 : 1;
    if (a->kind == PART_VARIABLE)
        return (a->variable > b->variable) - (a->variable < b->variable);
    if (a->inner != b->inner)
        return a->inner->id < b->inner->id ? -1 : 1;
    return mpz_cmp(a->divisor, b->divisor);
}

/* The term of these parts, which are in order. Frees the list. */
static const term *finish(context *ctx, parts *list, mpz_srcptr constant) {
    const term *t = pool_term(ctx, list->at, list->count, constant);
    vector_free(list);
    return t;
}

static void push_part(context *ctx, parts *list, part p, mpz_srcptr factor) {
    if (mpz_sgn(factor)) {
        p.factor = number_of(ctx, factor);
        vector_push(list, p);
    }
}

const term *term_sum(context *ctx, const term *const *terms, size_t count) {
    parts all = {0}, merged = {0};
    mpz_t constant, factor;
    mpz_inits(constant, factor, NULL);
    for (size_t i = 0; i < count; i++) {
        mpz_add(constant, constant, terms[i]->constant);
        for (uint32_t j = 0; j < terms[i]->count; j++)
            vector_push(&all, terms[i]->parts[j]);
    }
    vector_sort(&all, by_subject);
    for (size_t i = 0; i < all.count; i++) {
        mpz_add(factor, factor, all.at[i].factor);
        if (i + 1 == all.count || by_subject(&all.at[i], &all.at[i + 1])) {
            push_part(ctx, &merged, all.at[i], factor);
            mpz_set_ui(factor, 0);
        }
    }
    const term *sum = finish(ctx, &merged, constant);
    vector_free(&all);
    mpz_clears(constant, factor, NULL);
    return sum;
}

const term *term_add(context *ctx, const term *a, const term *b) {
    if (term_is_constant(b) && mpz_fits_slong_p(b->constant))
        return term_shift(ctx, a, mpz_get_si(b->constant));
    return term_sum(ctx, (const term *[]){a, b}, 2);
}

const term *term_subtract(context *ctx, const term *a, const term *b) {
    return term_add(ctx, a, term_negate(ctx, b));
}

const term *term_shift(context *ctx, const term *t, long amount) {
    if (!amount)
        return t;
    mpz_t constant;
    mpz_init_set_si(constant, amount);
    mpz_add(constant, constant, t->constant);
    t = pool_term(ctx, t->parts, t->count, constant);
    mpz_clear(constant);
    return t;
}

const term *term_negate(context *ctx, const term *t) {
    return term_scale(ctx, t, number_small(ctx, -1));
}

/* Applies `operation` with `operand` to every factor and to the constant. */
static const term *map_numbers(context *ctx, const term *t,
                               void (*operation)(mpz_ptr, mpz_srcptr, mpz_srcptr),
                               mpz_srcptr operand) {
    parts list = {0};
    mpz_t result;
    mpz_init(result);
    for (uint32_t i = 0; i < t->count; i++) {
        operation(result, t->parts[i].factor, operand);
        push_part(ctx, &list, t->parts[i], result);
    }
    operation(result, t->constant, operand);
    t = finish(ctx, &list, result);
    mpz_clear(result);
    return t;
}

const term *term_scale(context *ctx, const term *t, mpz_srcptr factor) {
    return mpz_cmp_ui(factor, 1) == 0 ? t : map_numbers(ctx, t, mpz_mul, factor);
}

/* Is it one remainder, and below the divisor wherever that is? */
static bool stays_below(const term *t, mpz_srcptr divisor) {
    return t->count == 1 && t->parts[0].kind == PART_REMAINDER && !mpz_sgn(t->constant) &&
           mpz_cmp_ui(t->parts[0].factor, 1) == 0 && mpz_cmp(t->parts[0].divisor, divisor) <= 0;
}

/* No factor of `t` is a multiple of the divisor. (t / a + k) / b is (t + k * a) / (a * b). */
static const term *proper_quotient(context *ctx, const term *t, mpz_srcptr divisor) {
    const part *p = t->parts;
    if (stays_below(t, divisor))
        return term_small(ctx, 0);
    if (t->count > 1 || p->kind != PART_QUOTIENT || mpz_cmp_ui(p->factor, 1) != 0)
        return term_single(
            ctx, (part){.kind = PART_QUOTIENT, .inner = t, .divisor = number_of(ctx, divisor)});
    const term *shift = term_scale(ctx, term_number(ctx, t->constant), p->divisor);
    mpz_srcptr product = term_scale(ctx, term_number(ctx, divisor), p->divisor)->constant;
    return term_quotient(ctx, term_add(ctx, p->inner, shift), product);
}

const term *term_quotient(context *ctx, const term *t, mpz_srcptr divisor) {
    parts whole = {0}, rest = {0};
    mpz_t common, quotient, remainder;
    mpz_inits(quotient, remainder, NULL);
    mpz_init_set(common, divisor);
    for (uint32_t i = 0; i < t->count; i++) {
        if (mpz_divisible_p(t->parts[i].factor, divisor)) {
            mpz_divexact(quotient, t->parts[i].factor, divisor);
            push_part(ctx, &whole, t->parts[i], quotient);
        } else {
            vector_push(&rest, t->parts[i]);
            mpz_gcd(common, common, t->parts[i].factor);
        }
    }
    mpz_fdiv_qr(quotient, remainder, t->constant, divisor);
    const term *result = finish(ctx, &whole, quotient);
    if (rest.count) {
        /* `common` divides every factor, so only the constant is rounded. */
        const term *inner = map_numbers(ctx, finish(ctx, &rest, remainder), mpz_fdiv_q, common);
        mpz_divexact(common, divisor, common);
        result = term_add(ctx, result, proper_quotient(ctx, inner, common));
    }
    mpz_clears(common, quotient, remainder, NULL);
    return result;
}

const term *term_remainder(context *ctx, const term *t, mpz_srcptr divisor) {
    ASSERT(mpz_sgn(divisor) > 0);
    parts rest = {0};
    mpz_t factor, half;
    mpz_inits(factor, half, NULL);
    mpz_fdiv_q_2exp(half, divisor, 1);
    for (uint32_t i = 0; i < t->count; i++) {
        /* The residue nearest to 0, so that x - y stays x - y. */
        mpz_fdiv_r(factor, t->parts[i].factor, divisor);
        if (mpz_cmp(factor, half) > 0)
            mpz_sub(factor, factor, divisor);
        push_part(ctx, &rest, t->parts[i], factor);
    }
    mpz_fdiv_r(factor, t->constant, divisor);
    const term *inner = finish(ctx, &rest, factor);
    mpz_clears(factor, half, NULL);
    if (term_is_constant(inner))
        return inner;
    return term_single(
        ctx, (part){.kind = PART_REMAINDER, .inner = inner, .divisor = number_of(ctx, divisor)});
}

static const term *part_substitute(context *ctx, const part *p, const substitution *s) {
    if (p->kind == PART_QUOTIENT)
        return term_quotient(ctx, term_substitute(ctx, p->inner, s), p->divisor);
    if (p->kind == PART_REMAINDER)
        return term_remainder(ctx, term_substitute(ctx, p->inner, s), p->divisor);
    const term *image = s->counter;
    if (p->variable != COUNTER)
        image = (size_t)p->variable < s->count ? s->parameters[p->variable] : NULL;
    return image ? image : term_of_part(ctx, p);
}

const term *term_substitute(context *ctx, const term *t, const substitution *s) {
    if (!(t->has_counter && s->counter) && !(t->top && s->count))
        return t;
    const term **pieces = mem_alloc((size_t)t->count + 1, sizeof *pieces);
    for (uint32_t i = 0; i < t->count; i++)
        pieces[i] = term_scale(ctx, part_substitute(ctx, &t->parts[i], s), t->parts[i].factor);
    pieces[t->count] = term_number(ctx, t->constant);
    t = term_sum(ctx, pieces, (size_t)t->count + 1);
    free(pieces);
    return t;
}

const term *term_import(context *ctx, const term *t) {
    const term **pieces = mem_alloc((size_t)t->count + 1, sizeof *pieces);
    for (uint32_t i = 0; i < t->count; i++) {
        part p = t->parts[i];
        if (p.inner) {
            p.inner = term_import(ctx, p.inner);
            p.divisor = number_of(ctx, p.divisor);
        }
        pieces[i] = term_scale(ctx, term_single(ctx, p), p.factor);
    }
    pieces[t->count] = term_number(ctx, t->constant);
    t = term_sum(ctx, pieces, (size_t)t->count + 1);
    free(pieces);
    return t;
}

/* Below 2^24 in size: sums of products of such numbers are safe in 63 bits. */
static inline bool is_slight(mpz_srcptr number, int64_t *value) {
    mp_limb_t low = mpz_getlimbn(number, 0);
    *value = mpz_sgn(number) * (int64_t)(low & 0xffffff);
    return mpz_size(number) <= 1 && low <= 0xffffff;
}

bool term_slight_value(int64_t *result, const term *t, mpz_t *values, mpz_srcptr counter) {
    if (t->count > 0x3fff || !is_slight(t->constant, result))
        return false;
    for (const part *p = t->parts; p < t->parts + t->count; p++) {
        int64_t factor = 0, value = 0, divisor = 1;
        if (!is_slight(p->factor, &factor) ||
            (p->inner ? !is_slight(p->divisor, &divisor) ||
                            !term_slight_value(&value, p->inner, values, counter) ||
                            llabs(value) > 0xffffff
                      : !is_slight(p->variable == COUNTER ? counter : values[p->variable], &value)))
            return false;
        if (p->inner) {
            int64_t quotient = value / divisor - (value % divisor < 0);
            value = p->kind == PART_QUOTIENT ? quotient : value - quotient * divisor;
        }
        *result += factor * value;
    }
    return true;
}

void term_value(mpz_ptr result, const term *t, mpz_t *values, mpz_srcptr counter) {
    ASSERT(result != counter && (counter || !t->has_counter) && (values || !t->top));
    mpz_set(result, t->constant);
    for (uint32_t i = 0; i < t->count; i++) {
        const part *p = &t->parts[i];
        if (p->kind == PART_VARIABLE) {
            mpz_addmul(result, p->factor, p->variable == COUNTER ? counter : values[p->variable]);
            continue;
        }
        mpz_t inner;
        mpz_init(inner);
        term_value(inner, p->inner, values, counter);
        if (p->kind == PART_QUOTIENT)
            mpz_fdiv_q(inner, inner, p->divisor);
        else
            mpz_fdiv_r(inner, inner, p->divisor);
        mpz_addmul(result, p->factor, inner);
        mpz_clear(inner);
    }
}

void term_parameters(const term *t, indices *found) {
    for (uint32_t i = 0; i < t->count; i++) {
        if (t->parts[i].inner)
            term_parameters(t->parts[i].inner, found);
        else if (t->parts[i].variable != COUNTER)
            vector_push(found, (uint32_t)t->parts[i].variable);
    }
}

void term_counter_period(mpz_ptr period, const term *t) {
    for (uint32_t i = 0; i < t->count; i++) {
        const part *p = &t->parts[i];
        if (!p->inner || !p->inner->has_counter)
            continue;
        mpz_t own;
        mpz_init_set_ui(own, 1);
        term_counter_period(own, p->inner);
        mpz_mul(own, own, p->divisor);
        mpz_lcm(period, period, own);
        mpz_clear(own);
    }
}
