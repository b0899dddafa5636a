#include "logic/flat/registers.h"

#include "base/assert.h"
#include "logic/flat/flatness.h"

typedef struct node_facts {
    bool used;        /* it freezes a value that is tested */
    bool freezes_now; /* it, or a part of it about the same position, does */
    uint32_t later;   /* the parameters that its parts about later positions need */
    const ltl *as[2]; /* itself and its negation */
} node_facts;

typedef struct lowering {
    context *ctx;
    ltl_pool *pool;
    const formula *f;
    uint8_t *polarities;
    node_facts *facts;
    uint32_t *binders;   /* for each register in force, its freeze */
    const term **values; /* for each variable of the formula, what it becomes */
    lowered result;
} lowering;

/* Is one operand enough to bear the node out? */
static bool is_choice(const lowering *l, const subformula *node) {
    uint8_t polarity = l->polarities[node->id];
    if (node->kind == FORMULA_AND)
        return polarity == TO_FAIL;
    return polarity == TO_HOLD && (node->kind == FORMULA_OR || node->kind == FORMULA_IMPLIES);
}

static void note_uses(lowering *l, const term *t) {
    indices found = {0};
    term_parameters(t, &found);
    for (size_t i = 0; i < found.count; i++)
        if (found.at[i] >= l->f->parameters)
            l->facts[l->binders[found.at[i]]].used = true;
    vector_free(&found);
}

static void measure(lowering *l, const subformula *node) {
    node_facts *own = &l->facts[node->id];
    if (node->kind == FORMULA_COMPARISON)
        note_uses(l, node->test.difference);
    if (node->kind == FORMULA_FREEZE)
        l->binders[node->frozen] = node->id;
    else
        own->used = subformula_freezes(node);
    for (uint32_t i = 0; i < node->count; i++) {
        measure(l, node->operands[i]);
        const node_facts *inner = &l->facts[node->operands[i]->id];
        if (kind_is_future(node->kind))
            own->later += inner->freezes_now + inner->later;
        else if (!is_choice(l, node))
            own->later += inner->later;
        else if (inner->later > own->later)
            own->later = inner->later;
        own->freezes_now = own->freezes_now || (inner->freezes_now && !kind_is_future(node->kind));
    }
    own->freezes_now = own->freezes_now || own->used;
}

/* `now` holds the value at the node's position; the parameters from `spare` on are free. */
static void allocate(lowering *l, const subformula *node, uint32_t now, uint32_t spare) {
    l->result.register_of[node->id] = l->facts[node->id].used ? now : NONE;
    for (uint32_t i = 0; i < node->count; i++) {
        const node_facts *inner = &l->facts[node->operands[i]->id];
        if (kind_is_future(node->kind) && inner->freezes_now)
            now = spare++;
        allocate(l, node->operands[i], now, spare);
        if (!is_choice(l, node))
            spare += inner->later;
    }
}

static const term *frozen_value(const lowering *l, const subformula *node) {
    uint32_t index = l->result.register_of[node->id];
    ASSERT(index == NONE || index < l->result.registers);
    return index == NONE ? term_small(l->ctx, 0)
                         : term_variable(l->ctx, (variable)(l->f->parameters + index));
}

/* `body`, at a position where the counter has the node's frozen value. */
static const ltl *pin(lowering *l, const subformula *node, const ltl *body) {
    if (!l->facts[node->id].used)
        return body;
    const cond *test =
        l->result.register_of[node->id] == NONE
            ? cond_truth(l->ctx, true)
            : cond_compare(l->ctx, term_variable(l->ctx, COUNTER), REL_EQ, frozen_value(l, node));
    return ltl_pair(l->pool, LTL_AND, ltl_test(l->pool, test, node->id), body);
}

static const cond *within_interval(context *ctx, const term *t, interval bounds) {
    mpz_t low, high;
    mpz_inits(low, high, NULL);
    const cond *above = cond_truth(ctx, true), *below = above;
    if (interval_end(low, bounds, false, 0))
        above = cond_compare(ctx, t, REL_GE, term_number(ctx, low));
    if (interval_end(high, bounds, true, 0))
        below = cond_compare(ctx, t, REL_LE, term_number(ctx, high));
    const cond *result = bounds.low && bounds.high && mpz_cmp(low, high) == 0
                             ? cond_compare(ctx, t, REL_EQ, term_number(ctx, low))
                             : cond_and(ctx, above, below);
    mpz_clears(low, high, NULL);
    return result;
}

static const ltl *test(lowering *l, const cond *c, bool negated) {
    c = guard_tidy(&l->pool->guards, c);
    return ltl_test(l->pool, negated ? cond_not(l->ctx, c) : c, NONE);
}

/* Does the operator's bound hold at the later position? For X: on the way there. */
static const ltl *bound(lowering *l, const subformula *node, bool negated) {
    if (!node->interval_count)
        return ltl_truth(l->pool, !negated);
    context *ctx = l->ctx;
    bool is_step = node->kind == FORMULA_NEXT;
    const term *difference =
        is_step ? term_variable(ctx, l->result.change)
                : term_subtract(ctx, term_variable(ctx, COUNTER), frozen_value(l, node));
    conds cases = {0};
    for (uint32_t i = 0; i < node->interval_count; i++)
        vector_push(&cases, guard_tidy(&l->pool->guards,
                                       within_interval(ctx, difference, node->intervals[i])));
    const cond *any = cond_any(ctx, cases.at, cases.count);
    vector_free(&cases);
    return test(l, is_step ? any : guard_over_naturals(&l->pool->guards, any), negated);
}

static const ltl *lower(void *data, const subformula *node, bool negated);

static const ltl *lower_comparison(lowering *l, const subformula *node, bool negated) {
    substitution renaming = {NULL, l->values, l->f->parameters + l->f->registers};
    const term *difference = term_substitute(l->ctx, node->test.difference, &renaming);
    const cond *c = cond_compare(l->ctx, difference, node->test.rel, term_small(l->ctx, 0));
    return test(l, guard_over_naturals(&l->pool->guards, c), negated);
}

static const ltl *lower_temporal(lowering *l, const subformula *node, bool negated) {
    ltl_pool *pool = l->pool;
    const ltl *left = node->count == 2 ? lower(l, node->operands[0], negated) : NULL;
    const ltl *right = lower(l, node->operands[node->count - 1], negated);
    if (node->kind == FORMULA_NEXT)
        return ltl_pair(pool, and_unless(negated), bound(l, node, negated),
                        ltl_next(pool, right, negated));
    bool until = (node->kind == FORMULA_UNTIL || node->kind == FORMULA_EVENTUALLY) != negated;
    ltl_kind kind = until ? LTL_UNTIL : LTL_RELEASE;
    /* The freezes are parameters by now, so a W b may become b R (a | b). */
    if (node->kind == FORMULA_WEAK_UNTIL)
        return ltl_temporal(pool, kind, right, ltl_pair(pool, and_unless(!negated), left, right));
    right = ltl_pair(pool, and_unless(!until), right, bound(l, node, !until));
    return pin(l, node, ltl_temporal(pool, kind, left, right));
}

static const ltl *lower_afresh(lowering *l, const subformula *node, bool negated) {
    switch (node->kind) {
    case FORMULA_PROPOSITION:
        return ltl_literal(l->pool, node->proposition, negated);
    case FORMULA_COMPARISON:
        return lower_comparison(l, node, negated);
    case FORMULA_FREEZE:
        l->values[node->frozen] = frozen_value(l, node);
        return pin(l, node, lower(l, node->operands[0], negated));
    default: {
        const ltl *joined =
            ltl_of_connective((ltl_lowering){l->pool, lower, l, LTL_OR}, node, negated);
        return joined ? joined : lower_temporal(l, node, negated);
    }
    }
}

static const ltl *lower(void *data, const subformula *node, bool negated) {
    lowering *l = data;
    const ltl **known = &l->facts[node->id].as[negated];
    if (!*known)
        *known = stopped(l->ctx) ? ltl_truth(l->pool, false) : lower_afresh(l, node, negated);
    return *known;
}

lowered lower_formula(ltl_pool *pool, const formula *f, bool negated, bool starts_at_zero) {
    size_t variables = f->parameters + f->registers;
    lowering l = {.ctx = pool->guards.ctx,
                  .pool = pool,
                  .f = f,
                  .polarities = formula_polarities(f, negated),
                  .facts = mem_zero(f->nodes.count, sizeof *l.facts),
                  .binders = mem_zero(variables, sizeof *l.binders),
                  .values = mem_zero(variables, sizeof *l.values)};
    measure(&l, f->root);
    bool first = !starts_at_zero && l.facts[f->root->id].freezes_now;
    l.result.registers = first + l.facts[f->root->id].later;
    l.result.change = (variable)(f->parameters + l.result.registers);
    l.result.register_of = mem_alloc(f->nodes.count, sizeof(uint32_t));
    for (size_t id = 0; id < f->nodes.count; id++) /* the root need not reach them all */
        l.result.register_of[id] = NONE;
    allocate(&l, f->root, first ? 0 : NONE, first);
    l.result.root = lower(&l, f->root, negated);
    free((void *)l.values);
    free(l.binders);
    free(l.facts);
    free(l.polarities);
    return l.result;
}
