#include "engine/wide/wide.h"

#include "arith/guesser.h"
#include "engine/wide/derived.h"
#include "engine/wide/facts.h"
#include "engine/wide/portfolio.h"

/* The parameters that the assumption leaves one value, which then stands in their place. */
typedef struct constants {
    context *ctx;
    const term **values;
    size_t count;
} constants;

static answer find_constants(constants *c, const cond *assume) {
    context *ctx = c->ctx;
    guesser *g = guesser_new(ctx, c->count);
    mpz_t *first = numbers_new(c->count), *other = numbers_new(c->count);
    bits *varies = bits_new(c->count + 1);
    indices named = {0};
    cond_parameters(assume, &named);
    guesser_add(g, assume);
    answer allowed = guesser_next(g, NULL, first);
    for (size_t i = 0; i < named.count && allowed == ANSWER_YES; i++) {
        uint32_t p = named.at[i];
        if (bits_has(varies, p))
            continue;
        const term *value = term_number(ctx, first[p]);
        const cond *differs = cond_compare(ctx, term_variable(ctx, (variable)p), REL_NE, value);
        answer moves = guesser_next(g, differs, other);
        if (moves == ANSWER_NO)
            c->values[p] = value;
        for (size_t q = 0; moves == ANSWER_YES && q < c->count; q++)
            if (mpz_cmp(first[q], other[q]) != 0)
                bits_set(varies, q);
        allowed = moves == ANSWER_UNKNOWN ? moves : allowed;
    }
    vector_free(&named);
    free(varies);
    numbers_free(first, c->count);
    numbers_free(other, c->count);
    guesser_free(g);
    return allowed;
}

static const cond *with_constants(void *data, const cond *guard) {
    const constants *c = data;
    return cond_substitute(c->ctx, guard, &(substitution){NULL, c->values, c->count});
}

/* A trimmed copy under this assumption. Says whether that allows any valuation. */
static answer prepare(const automaton *a, goal g, const cond *assume, derived *d) {
    constants c = {a->ctx, mem_zero(a->parameters.count + 1, sizeof *c.values),
                   a->parameters.count};
    answer allowed = find_constants(&c, assume);
    *d = derived_with(a, g, with_constants, &c);
    d->a->assume = assume;
    free((void *)c.values);
    return allowed;
}

answer wide_find(const automaton *a, goal g, const cond *within, run **found) {
    derived d;
    answer result = prepare(a, g, cond_and(a->ctx, a->assume, within), &d);
    if (result == ANSWER_YES)
        result = (facts_suffice(d.a) ? facts_find : portfolio_find)(d.a, g, found);
    if (result == ANSWER_YES)
        *found = derived_run(&d, *found, a->parameters.count);
    derived_free(&d);
    return result;
}

const cond *wide_set(const automaton *a, goal g, const cond **known) {
    derived d;
    answer allowed = prepare(a, g, a->assume, &d);
    const cond *good = cond_truth(a->ctx, false);
    bool complete = allowed == ANSWER_NO;
    if (allowed == ANSWER_YES)
        complete = (facts_suffice(d.a) ? facts_set : portfolio_set)(d.a, g, &good);
    derived_free(&d);
    *known = cond_and(a->ctx, a->assume, good);
    return complete && !stopped(a->ctx) ? *known : NULL;
}
