/* Checks a model against the formula as it was written. A timed word goes to the path checker. On
 * others the formula is evaluated position by position, and a comparison counts only where the
 * orders entail it, so the result holds for all values that follow the orders. */
#include "trace/check.h"
#include "sat/words/ordered/space.h"
#include "sat/words/words.h"

/* For checking a timed formula in one piece. */
enum { WHOLE_SECONDS = 2 };

typedef struct lasso_judge {
    const word_lasso *lasso;
    const sat_question *question;
    size_t length,
        loop;       /* unrolled until the past repeats too; `loop` is `length` if it is finite */
    bits **known;   /* for each part: where it is sure to hold, then to fail */
    order **orders; /* for each row, those of the groups */
} lasso_judge;

static unsigned past_depth(const subformula *sub) {
    unsigned deepest = 0;
    for (uint32_t i = 0; i < sub->count; i++) {
        unsigned depth = past_depth(sub->operands[i]);
        deepest = depth > deepest ? depth : deepest;
    }
    return deepest + kind_is_past(sub->kind);
}

/* Do the bounds on the point entail that it is below the constant, or if `above` above it? */
static bool bounds_entail(const value_group *g, const order *o, uint32_t point, mpq_srcptr constant,
                          bool above, bool strict) {
    for (uint32_t k = 0; k < g->constant_count; k++) {
        uint32_t low = above ? 2 * g->places + k : point, high = above ? point : 2 * g->places + k;
        int slack = above ? mpq_cmp(g->constants[k], constant) : mpq_cmp(constant, g->constants[k]);
        if (slack >= 0 && order_has(o, low, high, strict && !slack))
            return true;
    }
    return false;
}

static bool entails(const lasso_judge *j, size_t index, const order_test *test, relation rel) {
    if (rel == REL_EQ)
        return entails(j, index, test, REL_LE) && entails(j, index, test, REL_GE);
    if (rel == REL_NE)
        return entails(j, index, test, REL_LT) || entails(j, index, test, REL_GT);
    const value_space *v = j->lasso->spec->space;
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a variable is compared
    uint32_t number = v->of[test->left.variable].group, left = space_point(v, test->left);
    const order *o = j->orders[index * v->count + number];
    bool above = rel > REL_NE, strict = rel == REL_LT || rel == REL_GT;
    if (test->right.variable == NONE)
        return bounds_entail(&v->groups[number], o, left, test->constant, above, strict);
    uint32_t right = space_point(v, test->right);
    return order_has(o, above ? right : left, above ? left : right, strict);
}

/* False if the first values say otherwise. */
static bool values_agree(const word_lasso *l, size_t position, const order_test *test,
                         relation rel) {
    if (position + test->left.primes >= l->valued || position + test->right.primes >= l->valued)
        return true;
    mpq_srcptr left = lasso_value(l, position + test->left.primes, test->left.variable);
    mpq_srcptr right = test->right.variable == NONE
                           ? test->constant
                           : lasso_value(l, position + test->right.primes, test->right.variable);
    int sign = mpq_cmp(left, right);
    return relation_holds(rel, (sign > 0) - (sign < 0));
}

static void judge_comparison(const lasso_judge *j, const subformula *sub, bool negated,
                             bits *sure) {
    order_test test;
    mpq_init(test.constant);
    bool constant = !sub->test.difference->count;
    if (!constant)
        order_test_read(j->question->ctx, j->question, sub, &test);
    for (size_t i = 0; i < j->length; i++) {
        relation rel = constant ? sub->test.rel : test.rel;
        rel = negated ? relation_negated(rel) : rel;
        bool holds = negated;
        if (constant)
            holds = relation_holds(rel, mpz_sgn(sub->test.difference->constant));
        else if (j->loop < j->length ||
                 (i + test.left.primes < j->length && i + test.right.primes < j->length))
            holds = entails(j, lasso_row_at(j->lasso, i), &test, rel) &&
                    values_agree(j->lasso, i, &test, rel);
        if (holds)
            bits_set(sure, i);
    }
    mpq_clear(test.constant);
}

static const bits *judge_part(lasso_judge *j, const subformula *sub, bool negated);

static bool holds_now(lasso_judge *j, const subformula *sub, bool negated, size_t i) {
    if (sub->kind == FORMULA_PROPOSITION) {
        id_set letter =
            spec_members(j->lasso->spec, j->lasso->rows.at[lasso_row_at(j->lasso, i)].letter);
        return id_set_has(letter, sub->proposition) != negated;
    }
    if (sub->kind == FORMULA_IFF) {
        for (int fails = 0; fails < 2; fails++)
            if (bits_has(judge_part(j, sub->operands[0], fails), i) &&
                bits_has(judge_part(j, sub->operands[1], fails != negated), i))
                return true;
        return false;
    }
    bool all = (sub->kind == FORMULA_AND || sub->kind == FORMULA_TRUE) != negated;
    for (uint32_t k = 0; k < sub->count; k++) {
        bool flips = sub->kind == FORMULA_NOT || (sub->kind == FORMULA_IMPLIES && !k);
        if (bits_has(judge_part(j, sub->operands[k], negated != flips), i) != all)
            return !all;
    }
    return all;
}

/* Sweeps against the operator's direction, and twice round a loop. */
static void judge_temporal(lasso_judge *j, const subformula *sub, bool negated, bits *sure) {
    formula_kind kind = sub->kind;
    bool past = kind_is_past(kind),
         steps = kind == FORMULA_NEXT || kind == FORMULA_PREVIOUS || kind == FORMULA_WEAK_PREVIOUS;
    bool all = (kind == FORMULA_ALWAYS || kind == FORMULA_RELEASE || kind == FORMULA_HISTORICALLY ||
                kind == FORMULA_TRIGGER) != negated;
    bool beyond = kind == FORMULA_WEAK_UNTIL || kind == FORMULA_WEAK_PREVIOUS ? !negated : all;
    const bits *left = sub->count == 2 ? judge_part(j, sub->operands[0], negated) : NULL;
    const bits *right = judge_part(j, sub->operands[sub->count - 1], negated);
    for (size_t k = past ? j->length : 2 * j->length - j->loop; k-- > 0;) {
        size_t i = past ? j->length - 1 - k : k < j->length ? k : k - j->length + j->loop;
        bool a = left ? bits_has(left, i) : !all, b = bits_has(right, i);
        bool holds = steps ? beyond : all ? b && (a || beyond) : b || (a && beyond);
        (holds ? bits_set : bits_clear)(sure, i);
        beyond = steps ? b : holds;
    }
}

static const bits *judge_part(lasso_judge *j, const subformula *sub, bool negated) {
    bits **sure = &j->known[2 * sub->id + negated];
    if (*sure)
        return *sure;
    *sure = bits_new(j->length);
    if (stopped(j->question->ctx))
        return *sure;
    if (sub->kind == FORMULA_COMPARISON)
        judge_comparison(j, sub, negated, *sure);
    else if (kind_is_past(sub->kind) || kind_is_future(sub->kind))
        judge_temporal(j, sub, negated, *sure);
    else
        for (size_t i = 0; i < j->length; i++)
            if (holds_now(j, sub, negated, i))
                bits_set(*sure, i);
    return *sure;
}

/* Do the orders keep naturals natural, and tie the places of each variable together? */
static bool orders_are_sound(const lasso_judge *j, size_t index) {
    const value_space *v = j->lasso->spec->space;
    order_test natural = {.right = {NONE, 0}};
    mpq_init(natural.constant);
    bool sound = true;
    for (uint32_t x = 0; sound && x < v->variables; x++) {
        const order *o = j->orders[index * v->count + v->of[x].group];
        natural.left = (order_side){x, 0};
        sound = j->question->domains[x] != DOMAIN_NAT || entails(j, index, &natural, REL_GE);
        for (uint32_t k = v->of[x].first + 1; k < v->of[x].first + v->of[x].count; k++)
            sound &= order_has(o, k, o->variables + k - 1, false) &&
                     order_has(o, o->variables + k - 1, k, false);
    }
    mpq_clear(natural.constant);
    return sound;
}

static answer judge_untimed(const word_lasso *l, const sat_question *q) {
    size_t groups = l->spec->space ? l->spec->space->count : 0, count = l->rows.count;
    size_t further = past_depth(q->formula->root) * (count - l->loop);
    lasso_judge j = {l,
                     q,
                     count + further,
                     l->loop + further,
                     (bits **)mem_zero(2 * q->formula->nodes.count, sizeof *j.known),
                     (order **)mem_alloc(count * groups, sizeof *j.orders)};
    bool holds = true;
    for (size_t i = 0; i < count * groups; i++)
        j.orders[i] = order_of_needs(l->spec, l->rows.at[i / groups].needs, (uint32_t)(i % groups));
    for (size_t i = 0; groups && i < count; i++)
        holds &= orders_are_sound(&j, i);
    for (size_t i = 0; i < q->count; i++)
        holds &= bits_has(judge_part(&j, q->conjuncts[i].part, q->conjuncts[i].negated), 0);
    for (size_t i = 0; i < 2 * q->formula->nodes.count; i++)
        free(j.known[i]);
    for (size_t i = 0; i < count * groups; i++)
        free(j.orders[i]);
    free((void *)j.known);
    free((void *)j.orders);
    return stopped(q->ctx) ? ANSWER_UNKNOWN : holds ? ANSWER_YES : ANSWER_NO;
}

/* The rows from `first` up to `end`, from this time on, which moves to their end. */
static piece piece_of(word *w, const word_lasso *l, size_t first, size_t end, mpz_ptr time) {
    pieces list = {0};
    mpz_t wait, times;
    mpz_inits(wait, times, NULL);
    for (size_t i = first; i < end; i++) {
        number_set(wait, l->rows.at[i].wait);
        number_set(times, l->rows.at[i].times);
        vector_push(&list, word_raise(w, word_repeat(w, word_rows(w, i, 1), times, wait), time));
        mpz_addmul(time, wait, times);
    }
    piece all = word_join_all(w, list.at, list.count);
    mpz_clears(wait, times, NULL);
    vector_free(&list);
    return all;
}

static word *word_of(const word_lasso *l) {
    word *w = word_new(l->spec->ctx, l->spec->shown);
    word_reserve(w, l->rows.count);
    for (size_t i = 0; i < l->rows.count; i++) {
        values_push_small(&w->values, 0);
        id_set letter = spec_members(l->spec, l->rows.at[i].letter);
        for (size_t k = 0; k < letter.count && letter.at[k] < l->spec->shown; k++)
            bits_set(w->holds[letter.at[k]], i);
    }
    mpz_t time, offset;
    mpz_inits(time, offset, NULL);
    number_set(time, l->start);
    w->stem = piece_of(w, l, 0, l->loop, time);
    mpz_set(offset, time);
    w->loop = piece_of(w, l, l->loop, l->rows.count, offset);
    mpz_sub(offset, offset, time);
    w->offset = number_of(w->ctx, offset);
    mpz_clears(time, offset, NULL);
    return w;
}

static bool word_meets(word *w, const formula *f, conjunct c) {
    formula one = *f;
    one.root = c.part;
    property *p = property_new(w->ctx, &one, NULL, false, 0);
    verdict v = {.answer = ANSWER_UNKNOWN};
    if (p)
        word_check(w, p, (check_request){0}, &v);
    bool meets = v.answer == (c.negated ? ANSWER_NO : ANSWER_YES);
    verdict_free(&v);
    property_free(p);
    return meets;
}

/* The conjuncts make up the formula or, if the last is negated, its negation. The path checker is
 * mostly quicker on the whole, but its cost can also multiply over them. */
static answer judge_timed(const word_lasso *l, const sat_question *q) {
    word *w = word_of(l);
    budget_begin_aside(q->ctx, WHOLE_SECONDS);
    bool holds =
        word_meets(w, q->formula, (conjunct){q->formula->root, q->conjuncts[q->count - 1].negated});
    budget_end_aside(q->ctx);
    if (context_gave_up(q->ctx)) {
        context_clear(q->ctx);
        word_free(w);
        w = word_of(l);
        holds = true;
        for (size_t i = 0; holds && i < q->count; i++)
            holds = word_meets(w, q->formula, q->conjuncts[i]);
    }
    holds &= q->finite || mpz_sgn(w->offset) > 0;
    word_free(w);
    return stopped(q->ctx) ? ANSWER_UNKNOWN : holds ? ANSWER_YES : ANSWER_NO;
}

answer lasso_satisfies(const word_lasso *lasso, const sat_question *q) {
    return (lasso->spec->timed ? judge_timed : judge_untimed)(lasso, q);
}
