/* Negation normal form. A finite word becomes an infinite one with a proposition that ends. */
#include "sat/words/lower.h"

#include "sat/words/timed/state_graph.h"

static const ltl *lower(void *data, const subformula *node, bool negated);

/* The position exists and has `a`; or, if `weak`, has it if it exists. */
static const ltl *if_alive(spec *s, const ltl *a, bool weak) {
    return s->alive == NONE
               ? a
               : ltl_pair(&s->pool, and_unless(weak), spec_proposition(s, s->alive, weak), a);
}

const ltl *lower_next(spec *s, const ltl *a, bool weak) {
    return ltl_next(&s->pool, if_alive(s, a, weak), false);
}

/* F b is b, or F (!b & X b). With X b written in primes, one step refutes that wherever !b is an
 * inductive invariant, however many orders the variables can be in. NULL if it does not apply. */
static const ltl *by_induction(spec_builder *b, const subformula *node, bool negated,
                               const ltl *wanted) {
    spec *s = b->spec;
    const ltl *next =
        s->space && node->count == 1 && wanted->kind == LTL_OR ? lower_primed(s, wanted) : NULL;
    if (!next)
        return NULL;
    const ltl *turn[3] = {next, lower(b, node->operands[0], !negated)};
    turn[2] = lower_next(s, ltl_truth(&s->pool, true), false);
    const ltl *later =
        ltl_temporal(&s->pool, LTL_UNTIL, NULL, ltl_junction(&s->pool, LTL_AND, turn, 3));
    return ltl_pair(&s->pool, LTL_OR, wanted, later);
}

static const ltl *lower_temporal(spec_builder *b, const subformula *node, bool negated) {
    spec *s = b->spec;
    bool past = kind_is_past(node->kind),
         universal = (kind_is_dual(node->kind) || node->kind == FORMULA_WEAK_UNTIL) != negated;
    uint32_t *above = past ? &b->here.past : &b->here.future;
    ++*above;
    const ltl *left =
        node->count == 2 ? lower(b, node->operands[0], negated) : ltl_truth(&s->pool, !universal);
    const ltl *right = lower(b, node->operands[node->count - 1], negated);
    --*above;
    if (node->kind == FORMULA_WEAK_UNTIL) { /* a W b is b R (a | b) */
        const ltl *either = ltl_pair(&s->pool, and_unless(!negated), left, right);
        left = right;
        right = either;
    }
    const ltl *result = past && node->interval_count && b->forwards
                            ? lower_timed_past(b, node, left, right, universal)
                            : NULL;
    if (result)
        return result;
    /* The operands cannot name this register, and have closed their own. */
    uint32_t reg = FIRST_REGISTER + (uint32_t)b->freezes.count;
    if (node->interval_count) {
        const ltl *inside = past && b->relaxed ? ltl_truth(&s->pool, true)
                                               : lower_intervals(b, node, reg, universal);
        s->timed_past |= past && inside->kind > LTL_TRUE;
        right = ltl_pair(&s->pool, and_unless(universal), inside, right);
    }
    result = !past && !universal && node->kind != FORMULA_NEXT
                 ? by_induction(b, node, negated, right)
                 : NULL;
    if (result)
        return result;
    if (node->kind == FORMULA_NEXT)
        result = lower_next(s, right, universal);
    else if (!past)
        result = ltl_temporal(&s->pool, universal ? LTL_RELEASE : LTL_UNTIL, left,
                              if_alive(s, right, universal));
    else if (node->kind <= FORMULA_WEAK_PREVIOUS)
        result = spec_previous(s, right, universal);
    else
        result = spec_since(s, left, right, universal);
    return node->interval_count ? spec_freeze(s, reg, result) : result;
}

static const ltl *lower_freeze(spec_builder *b, const subformula *node, bool negated) {
    vector_push(&b->freezes, b->here);
    const ltl *body = lower(b, node->operands[0], negated);
    return spec_freeze(b->spec, FIRST_REGISTER + (uint32_t)--b->freezes.count, body);
}

static const ltl *lower_comparison(spec_builder *b, const subformula *node, bool negated) {
    if (b->spec->space)
        return lower_order_test(b, node, negated);
    const char *complaint = NULL;
    relation rel = negated ? relation_negated(node->test.rel) : node->test.rel;
    const ltl *test =
        lower_time_test(b, b->tests ? b->tests[node->id] : node->test.difference, rel, &complaint);
    if (complaint)
        formula_refuse(b->spec->ctx, b->question->formula, node, complaint);
    return test;
}

static const ltl *lower_afresh(spec_builder *b, const subformula *node, bool negated) {
    switch (node->kind) {
    case FORMULA_PROPOSITION:
        return spec_proposition(b->spec, node->proposition, negated);
    case FORMULA_COMPARISON:
        return lower_comparison(b, node, negated);
    case FORMULA_FREEZE:
        return lower_freeze(b, node, negated);
    default: {
        const ltl *joined =
            ltl_of_connective((ltl_lowering){&b->spec->pool, lower, b, LTL_AND}, node, negated);
        return joined ? joined : lower_temporal(b, node, negated);
    }
    }
}

static const ltl *lower(void *data, const subformula *node, bool negated) {
    spec_builder *b = data;
    const ltl **known = &b->known[2 * node->id + negated];
    if (!*known && !stopped(b->spec->ctx))
        *known = lower_afresh(b, node, negated);
    return *known ? *known : ltl_truth(&b->spec->pool, false);
}

/* The first part that needs times. With variables, comparisons speak for themselves. */
static const subformula *find_time(const formula *f, bool variables) {
    for (size_t i = 0; i < f->nodes.count; i++) {
        const subformula *node = f->nodes.at[i];
        if (node->kind == FORMULA_FREEZE || node->interval_count ||
            (node->kind == FORMULA_COMPARISON && !variables && node->test.difference->count))
            return node;
    }
    return NULL;
}

static const ltl *lower_all(spec_builder *b, const word_problem *problem) {
    spec *s = b->spec;
    ltls parts = {0};
    for (size_t i = 0; i < b->question->count; i++) {
        const ltl *one =
            lower(b, b->question->conjuncts[i].part, b->question->conjuncts[i].negated);
        vector_push(&parts, one);
    }
    if (problem->graph)
        vector_push(&parts, lower_state_graph(b, problem->graph));
    if (s->alive != NONE) {
        const ltl *alive = spec_proposition(s, s->alive, false);
        const ltl *over =
            ltl_temporal(&s->pool, LTL_RELEASE, NULL, spec_proposition(s, s->alive, true));
        vector_push(&parts, alive);
        vector_push(&parts, ltl_temporal(&s->pool, LTL_UNTIL, alive, over));
    }
    for (size_t i = 0; i < b->definitions.count; i++)
        vector_push(&parts, ltl_temporal(&s->pool, LTL_RELEASE, NULL, b->definitions.at[i]));
    const ltl *root = ltl_junction(&s->pool, LTL_AND, parts.at, parts.count);
    vector_free(&parts);
    return root;
}

bool spec_build(spec *s, context *ctx, const word_problem *problem) {
    const formula *f = problem->question->formula;
    *s = (spec){
        ctx, {.guards = {.ctx = ctx}}, .shown = table_count(&f->propositions), .progress = true};
    s->propositions = s->shown;
    s->alive = problem->question->finite ? s->propositions++ : NONE;
    bool variables = f->parameters && !problem->graph;
    const subformula *timed = find_time(f, variables);
    if (timed && variables)
        return formula_refuse(ctx, f, timed,
                              "speaks of time, which cannot be mixed with variables");
    s->timed = timed || problem->graph;
    spec_builder b = {s, problem->question, .known = mem_zero(2 * f->nodes.count, sizeof *b.known)};
    b.relaxed = problem->relaxed;
    b.forwards = problem->forwards;
    b.tests = problem->graph ? problem->graph->tests : NULL;
    if (!variables || lower_space(&b, problem->room))
        s->root = lower_all(&b, problem);
    free((void *)b.known);
    vector_free(&b.freezes);
    vector_free(&b.definitions);
    map_free(&b.moments);
    map_free(&b.moduli);
    return !stopped(ctx);
}
