/* Comparisons of clocks and parameters, brought to the form of a bound. */
#include "timed/network.h"

typedef struct summand {
    const expr *leaf; /* a clock or a parameter */
    mpq_t factor;
} summand;

typedef struct linear {
    network *net;
    place where;
    VECTOR(summand) summands;
    mpq_t constant;
    exprs rest; /* the summands that depend on the discrete state */
} linear;

static void add_leaf(linear *sum, const expr *leaf, mpq_srcptr factor) {
    size_t i = 0;
    while (i < sum->summands.count && (sum->summands.at[i].leaf->kind != leaf->kind ||
                                       sum->summands.at[i].leaf->index != leaf->index))
        i++;
    if (i == sum->summands.count) {
        vector_push(&sum->summands, (summand){.leaf = leaf});
        mpq_init(sum->summands.at[i].factor);
    }
    mpq_add(sum->summands.at[i].factor, sum->summands.at[i].factor, factor);
}

static const expr *scaled(const linear *sum, const expr *e, mpq_srcptr factor) {
    if (!mpq_cmp_si(factor, 1, 1))
        return e;
    const expr *number = expr_number(&sum->net->sys, factor, sum->where);
    return expr_binary(&sum->net->sys, EXPR_MULTIPLY, number, e, sum->where);
}

static bool add_rest(linear *sum, const expr *e, mpq_srcptr factor) {
    vector_push(&sum->rest, scaled(sum, e, factor));
    return vector_last(&sum->rest);
}

static bool gather(linear *sum, const expr *e, mpq_srcptr factor);

/* `product` is scratch space. */
static bool gather_parts(linear *sum, const expr *e, mpq_srcptr factor, mpq_ptr product) {
    if (e->kind == EXPR_NUMBER) {
        mpq_mul(product, factor, e->number);
        mpq_add(sum->constant, sum->constant, product);
        return true;
    }
    const expr *a = e->operands[0], *b = e->operands[1];
    if (e->kind == EXPR_ADD || e->kind == EXPR_SUBTRACT) {
        (e->kind == EXPR_ADD ? mpq_set : mpq_neg)(product, factor);
        return gather(sum, a, factor) && gather(sum, b, product);
    }
    if (b->kind == EXPR_NUMBER) {
        (e->kind == EXPR_MULTIPLY ? mpq_mul : mpq_div)(product, factor, b->number);
        return gather(sum, a, product);
    }
    if (a->kind == EXPR_NUMBER && e->kind == EXPR_MULTIPLY) {
        mpq_mul(product, factor, a->number);
        return gather(sum, b, product);
    }
    return fail(sum->net->ctx, e->where,
                "non-linear bounds are not supported: a clock or parameter can be multiplied or "
                "divided by constants only");
}

static bool gather(linear *sum, const expr *e, mpq_srcptr factor) {
    if (e->kind == EXPR_SYMBOLIC || e->kind == EXPR_PARAMETER) {
        add_leaf(sum, e, factor);
        return true;
    }
    if (e->kind != EXPR_NUMBER && !(e->has & (HAS_SYMBOLIC | HAS_PARAMETER)))
        return add_rest(sum, e, factor);
    mpq_t product;
    mpq_init(product);
    bool ok = gather_parts(sum, e, factor, product);
    mpq_clear(product);
    return ok;
}

/* Sets the bound's clocks, and `factor` to that of the first. */
static bool find_clocks(const linear *sum, bound *b, mpq_ptr factor) {
    network *net = sum->net;
    weight *others = NULL;
    VECTOR_EACH (summand, s, &sum->summands) {
        if (s->leaf->kind != EXPR_SYMBOLIC || !mpq_sgn(s->factor))
            continue;
        if (!b->clock) {
            b->clock = s->leaf->index;
            mpq_set(factor, s->factor);
            continue;
        }
        if (!others)
            b->others = others =
                arena_alloc(&net->sys.storage, sum->summands.count, sizeof *others);
        mpq_div(s->factor, s->factor, factor);
        others[b->other_count++] = (weight){s->leaf->index, network_number(net, s->factor)};
        b->minus = others[0].parameter;
    }
    if (others && b->other_count == 1 && !mpq_cmp_si(others[0].factor, -1, 1))
        b->other_count = 0;
    if (!b->other_count)
        return true;
    vector_push(&net->sums, (uint32_t)net->bounds.count);
    b->sum = (uint16_t)net->sums.count;
    return system_has_room(&net->sys, net->sums.count - 1, LIMIT_CLOCK_SUMS, "sums of clocks",
                           sum->where);
}

static int by_parameter(const void *a, const void *b) {
    uint32_t left = ((const weight *)a)->parameter, right = ((const weight *)b)->parameter;
    return (left > right) - (left < right);
}

/* Gives the bound all of the sum but its clocks, times `factor`, as its right side. */
static const expr *complete(linear *sum, bound b, mpq_srcptr factor) {
    network *net = sum->net;
    weight *weights = arena_alloc(&net->sys.storage, sum->summands.count, sizeof *weights);
    for (size_t i = 0; i < sum->summands.count; i++) {
        summand *s = &sum->summands.at[i];
        mpq_mul(s->factor, s->factor, factor);
        if (s->leaf->kind == EXPR_PARAMETER && mpq_sgn(s->factor))
            weights[b.count++] = (weight){s->leaf->index, network_number(net, s->factor)};
    }
    qsort(weights, b.count, sizeof *weights, by_parameter);
    b.weights = weights;
    mpq_mul(sum->constant, sum->constant, factor);
    b.constant = network_number(net, sum->constant);
    b.rest = sum->rest.count
                 ? scaled(sum, expr_join(&net->sys, EXPR_ADD, &sum->rest, sum->where), factor)
                 : NULL;
    if (sum->rest.count && !b.rest)
        return NULL;
    vector_push(&net->bounds, b);
    return expr_bound(&net->sys, (uint32_t)net->bounds.count - 1, b.rest, sum->where);
}

static void linear_free(linear *sum) {
    for (size_t i = 0; i < sum->summands.count; i++)
        mpq_clear(sum->summands.at[i].factor);
    vector_free(&sum->summands);
    vector_free(&sum->rest);
    mpq_clear(sum->constant);
}

/* From `factor * clock + others REL 0` to `clock REL' -others / factor`. */
const expr *compare_linear(network *net, const expr *a, relation rel, const expr *b, place where) {
    linear sum = {.net = net, .where = where};
    bound made = {.where = where};
    mpq_t factor, minus_one;
    mpq_inits(sum.constant, factor, minus_one, NULL);
    mpq_set_si(factor, 1, 1);
    mpq_set_si(minus_one, -1, 1);
    bool ok =
        gather(&sum, a, factor) && gather(&sum, b, minus_one) && find_clocks(&sum, &made, factor);
    made.rel = mpq_sgn(factor) < 0 ? relation_mirrored(rel) : rel;
    mpq_div(factor, minus_one, factor);
    const expr *e = ok ? complete(&sum, made, factor) : NULL;
    linear_free(&sum);
    mpq_clears(factor, minus_one, NULL);
    return e;
}

const expr *update_linear(network *net, uint32_t clock, const expr *value, place where) {
    linear sum = {.net = net, .where = where};
    bound source = {0};
    mpq_t factor;
    mpq_inits(sum.constant, factor, NULL);
    mpq_set_si(factor, 1, 1);
    bool ok = gather(&sum, value, factor) && find_clocks(&sum, &source, factor) &&
              ((!source.minus && !mpq_cmp_si(factor, 1, 1)) ||
               fail(net->ctx, where,
                    "this update of '%s' is not supported; a clock can be set to a linear term, "
                    "plus at most one clock",
                    net->clocks.at[clock].name));
    bound made = {
        .clock = clock, .minus = source.clock, .is_update = true, .rel = REL_EQ, .where = where};
    const expr *e = ok ? complete(&sum, made, factor) : NULL;
    linear_free(&sum);
    mpq_clear(factor);
    return e;
}

bound bound_add(network *net, bound b, int sign, const bound *other) {
    void (*combine)(mpq_ptr, mpq_srcptr, mpq_srcptr) = sign > 0 ? mpq_add : mpq_sub;
    weight *weights = arena_alloc(&net->sys.storage, b.count + other->count, sizeof *weights);
    size_t count = 0;
    mpq_t sum;
    mpq_init(sum);
    for (size_t i = 0, k = 0; i < b.count || k < other->count;) {
        uint32_t own = i < b.count ? b.weights[i].parameter : NONE;
        uint32_t added = k < other->count ? other->weights[k].parameter : NONE;
        mpq_set_ui(sum, 0, 1);
        if (own <= added)
            mpq_set(sum, b.weights[i++].factor);
        if (added <= own)
            combine(sum, sum, other->weights[k++].factor);
        if (mpq_sgn(sum))
            weights[count++] = (weight){own < added ? own : added, network_number(net, sum)};
    }
    combine(sum, b.constant, other->constant);
    b.constant = network_number(net, sum);
    b.weights = weights;
    b.count = count;
    mpq_clear(sum);
    return b;
}

bool bound_may_be_negative(const bound *b) {
    for (size_t i = 0; i < b->count; i++)
        if (mpq_sgn(b->weights[i].factor) < 0)
            return true;
    return mpq_sgn(b->constant) < 0;
}

const term *bound_term(const network *net, const bound *b) {
    context *ctx = net->ctx;
    mpz_t multiple, value;
    mpz_init_set(multiple, mpq_denref(b->constant));
    mpz_init(value);
    for (size_t i = 0; i < b->count; i++)
        mpz_lcm(multiple, multiple, mpq_denref(b->weights[i].factor));
    const term *right = term_small(ctx, 0);
    for (size_t i = 0; i <= b->count; i++) {
        mpq_srcptr factor = i < b->count ? b->weights[i].factor : b->constant;
        const term *unit = i < b->count ? term_variable(ctx, (variable)b->weights[i].parameter)
                                        : term_small(ctx, 1);
        mpz_divexact(value, multiple, mpq_denref(factor));
        mpz_mul(value, value, mpq_numref(factor));
        right = term_add(ctx, right, term_scale(ctx, unit, value));
    }
    mpz_clears(multiple, value, NULL);
    return right;
}

const cond *bound_condition(const network *net, const bound *b) {
    return cond_compare(net->ctx, term_small(net->ctx, 0), b->rel, bound_term(net, b));
}
