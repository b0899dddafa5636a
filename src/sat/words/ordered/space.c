/* Comparisons of variables, as atoms of a specification.
 *
 * Over the integers, only so many values fit between two constants. More room never hurts, so at
 * first there is room without end. Where a lasso proves cramped, the values in the narrowest gap
 * are listed, and each variable must say on which side of each it lies. */
#include "sat/words/ordered/space.h"

#include "base/graph.h"
#include "base/numbers.h"
#include "base/tuning.h"
#include "sat/words/lower.h"

#define LIMIT_ROOM 10000

/* Over the integers, makes `x rel *bound` one of <= and >=, and returns that. */
static relation tighten(mpq_ptr bound, relation rel) {
    mpz_ptr whole = mpq_numref(bound);
    (rel == REL_LE || rel == REL_GT ? mpz_fdiv_q : mpz_cdiv_q)(whole, whole, mpq_denref(bound));
    mpz_set_ui(mpq_denref(bound), 1);
    (rel == REL_LT ? mpz_sub_ui : mpz_add_ui)(whole, whole, rel == REL_LT || rel == REL_GT);
    return rel < REL_EQ ? REL_LE : REL_GE;
}

static void note_constant(spec_builder *b, const order_test *test, rational_list *list) {
    static const relation sides[] = {REL_LT, REL_GE, REL_LE, REL_GT};
    bool integer = b->question->domains[test->left.variable] != DOMAIN_REAL;
    mpq_t bound;
    mpq_init(bound);
    for (int i = 0; i < 4; i++) {
        mpq_set(bound, test->constant);
        if (test->rel != REL_EQ && test->rel != REL_NE &&
            (test->rel == REL_LT || test->rel == REL_GE) != (i < 2))
            continue;
        if (integer)
            tighten(bound, sides[i]);
        vector_push(list, arena_rational(&b->spec->storage, bound));
    }
    mpq_clear(bound);
}

/* Finds for each variable its leader, its places, and the constants that it meets. */
static void survey(spec_builder *b, uint32_t *leaders, rational_list *met) {
    const formula *f = b->question->formula;
    variable_places *of = b->spec->space->of;
    order_test test;
    mpq_init(test.constant);
    for (uint32_t x = 0; x < f->parameters; x++) {
        leaders[x] = x;
        of[x].count = 1;
        if (b->question->domains[x] == DOMAIN_NAT)
            vector_push(&met[x], arena_rational(&b->spec->storage, test.constant));
    }
    for (size_t i = 0; i < f->nodes.count && !stopped(b->spec->ctx); i++) {
        if (f->nodes.at[i]->kind != FORMULA_COMPARISON ||
            !order_test_read(b->spec->ctx, b->question, f->nodes.at[i], &test) ||
            test.left.variable == NONE)
            continue;
        for (int k = 0; k < 2; k++) {
            order_side side = k ? test.right : test.left;
            if (side.variable != NONE && side.primes > of[side.variable].count)
                of[side.variable].count = side.primes;
        }
        if (test.right.variable == NONE) {
            note_constant(b, &test, &met[test.left.variable]);
        } else {
            uint32_t one = leader_of(leaders, test.left.variable),
                     other = leader_of(leaders, test.right.variable);
            leaders[one > other ? one : other] = one > other ? other : one;
        }
    }
    mpq_clear(test.constant);
}

static const ltl *ordered(spec *s, uint32_t index, uint32_t low, uint32_t high, bool strict) {
    return spec_literal(
        s, (spec_atom){SPEC_ORDER, strict, .index = index, .clock = low, .other = high}, false);
}

static uint32_t constant_point(const value_group *g, mpq_srcptr value) {
    const mpq_srcptr *found = bsearch((const void *)&value, (const void *)g->constants,
                                      g->constant_count, sizeof *g->constants, rationals_ascending);
    return 2 * g->places + (uint32_t)(found - g->constants);
}

/* Lists the values in the narrow gaps. `cuts` gets those that have a neighbour above. */
static void fill_gaps(spec *s, rational_list *list, uint32_t room, rational_list *cuts) {
    mpq_t gap, value;
    mpq_inits(gap, value, NULL);
    for (size_t i = 1, count = list->count; i < count; i++) {
        mpq_sub(gap, list->at[i], list->at[i - 1]);
        if (mpq_cmp_ui(gap, LIMIT_ROOM, 1) > 0)
            continue;
        uint32_t width = (uint32_t)mpz_get_ui(mpq_numref(gap));
        if (width > room && (!s->space->next_room || width < s->space->next_room))
            s->space->next_room = width;
        mpq_set(value, list->at[i - 1]);
        for (uint32_t k = 0; width <= room && k < width; k++) {
            vector_push(list, arena_rational(&s->storage, value));
            vector_push(cuts, vector_last(list));
            mpz_add_ui(mpq_numref(value), mpq_numref(value), 1);
        }
    }
    vector_sort_unique(list, rationals_ascending);
    mpq_clears(gap, value, NULL);
}

static void define_variable(spec_builder *b, uint32_t x, const rational_list *cuts) {
    spec *s = b->spec;
    variable_places own = s->space->of[x];
    const value_group *g = &s->space->groups[own.group];
    for (uint32_t k = own.first + 1; k < own.first + own.count; k++) {
        vector_push(&b->definitions, ordered(s, own.group, k, g->places + k - 1, false));
        vector_push(&b->definitions, ordered(s, own.group, g->places + k - 1, k, false));
    }
    if (b->question->domains[x] == DOMAIN_NAT) {
        mpq_t zero;
        mpq_init(zero);
        vector_push(&b->definitions,
                    ordered(s, own.group, constant_point(g, zero), own.first, false));
        mpq_clear(zero);
    }
    for (size_t i = 0; i < cuts->count; i++) {
        uint32_t cut = constant_point(g, cuts->at[i]);
        const ltl *below = ordered(s, own.group, own.first, cut, false);
        vector_push(&b->definitions, ltl_pair(&s->pool, LTL_OR, below,
                                              ordered(s, own.group, cut + 1, own.first, false)));
    }
}

static void finish_group(spec_builder *b, uint32_t index, rational_list *list, uint32_t room) {
    spec *s = b->spec;
    value_group *g = &s->space->groups[index];
    rational_list cuts = {0};
    vector_sort_unique(list, rationals_ascending);
    if (g->integer)
        fill_gaps(s, list, room, &cuts);
    g->constant_count = (uint32_t)list->count;
    g->constants = (const mpq_srcptr *)arena_copy(&s->storage, (const void *)list->at, list->count,
                                                  sizeof *list->at);
    order_side *meanings = arena_alloc(&s->storage, g->places, sizeof *meanings);
    g->meanings = meanings;
    for (uint32_t x = 0; x < s->space->variables; x++) {
        if (s->space->of[x].group != index)
            continue;
        for (unsigned k = 0; k < s->space->of[x].count; k++)
            *meanings++ = (order_side){x, k};
        define_variable(b, x, &cuts);
    }
    vector_free(&cuts);
}

bool lower_space(spec_builder *b, uint32_t room) {
    spec *s = b->spec;
    value_space *v = s->space = arena_alloc(&s->storage, 1, sizeof *v);
    v->variables = (uint32_t)b->question->formula->parameters;
    v->of = arena_alloc(&s->storage, v->variables, sizeof *v->of);
    v->groups = arena_alloc(&s->storage, v->variables, sizeof *v->groups);
    uint32_t *leaders = mem_alloc(v->variables, sizeof *leaders);
    rational_list *met = mem_zero(v->variables, sizeof *met),
                  *joined = mem_zero(v->variables, sizeof *joined);
    survey(b, leaders, met);
    for (uint32_t x = 0; x < v->variables; x++) {
        uint32_t leader = leader_of(leaders, x);
        v->of[x].group = leader == x ? v->count++ : v->of[leader].group;
        value_group *g = &v->groups[v->of[x].group];
        g->integer = b->question->domains[x] != DOMAIN_REAL;
        v->of[x].first = g->places;
        g->places += v->of[x].count;
        vector_concat(&joined[v->of[x].group], &met[x]);
        vector_free(&met[x]);
    }
    for (uint32_t i = 0; i < v->count; i++) {
        finish_group(b, i, &joined[i], room);
        vector_free(&joined[i]);
    }
    free(joined);
    free(met);
    free(leaders);
    return !stopped(s->ctx);
}

/* For one of < <= >= >. */
static const ltl *compare(spec *s, const order_test *test, relation rel) {
    uint32_t index = s->space->of[test->left.variable].group,
             left = space_point(s->space, test->left), right;
    if (test->right.variable == NONE) {
        mpq_t bound;
        mpq_init(bound);
        mpq_set(bound, test->constant);
        rel = s->space->groups[index].integer ? tighten(bound, rel) : rel;
        right = constant_point(&s->space->groups[index], bound);
        mpq_clear(bound);
    } else {
        right = space_point(s->space, test->right);
    }
    return rel < REL_EQ ? ordered(s, index, left, right, rel == REL_LT)
                        : ordered(s, index, right, left, rel == REL_GT);
}

static const ltl *lower_test(spec *s, const order_test *test, bool negated) {
    relation rel = negated ? relation_negated(test->rel) : test->rel;
    if (test->left.variable == NONE)
        return ltl_truth(&s->pool, rel == REL_EQ);
    const ltl *result = compare(s, test, rel == REL_EQ ? REL_LE : rel == REL_NE ? REL_LT : rel);
    if (rel == REL_EQ || rel == REL_NE)
        result = ltl_pair(&s->pool, rel == REL_EQ ? LTL_AND : LTL_OR, result,
                          compare(s, test, rel == REL_EQ ? REL_GE : REL_GT));
    /* On a finite word, a comparison is false where its values do not exist. */
    const ltl *exists = ltl_truth(&s->pool, !negated);
    for (unsigned k = 0; k < test->left.primes || k < test->right.primes; k++)
        exists = lower_next(s, exists, negated);
    return ltl_pair(&s->pool, negated ? LTL_OR : LTL_AND, exists, result);
}

const ltl *lower_order_test(spec_builder *b, const subformula *node, bool negated) {
    order_test test;
    mpq_init(test.constant);
    const ltl *result = order_test_read(b->spec->ctx, b->question, node, &test)
                            ? lower_test(b->spec, &test, negated)
                            : NULL;
    mpq_clear(test.constant);
    return result;
}

/* `steps` bounds the work on shared formulas. */
static const ltl *primed(spec *s, const ltl *f, unsigned *steps, bool *compares) {
    const spec_atom *a = f->kind == LTL_LITERAL ? spec_meaning(s, f) : NULL;
    if (a && a->kind == SPEC_ORDER) {
        uint32_t n = s->space->groups[a->index].places;
        *compares = true;
        return a->clock / n == 1 || a->other / n == 1
                   ? NULL
                   : ordered(s, a->index, a->clock + (a->clock < n ? n : 0),
                             a->other + (a->other < n ? n : 0), a->dual);
    }
    if (a && a->kind == SPEC_PROPOSITION)
        return ltl_next(&s->pool, f, false);
    if ((f->kind != LTL_AND && f->kind != LTL_OR) || !*steps)
        return NULL;
    --*steps;
    ltls operands = {0};
    const ltl *one = f;
    for (uint32_t i = 0; i < f->count && (one = primed(s, f->operands[i], steps, compares)); i++)
        vector_push(&operands, one);
    one = one ? ltl_junction(&s->pool, f->kind, operands.at, operands.count) : NULL;
    vector_free(&operands);
    return one;
}

const ltl *lower_primed(spec *s, const ltl *f) {
    unsigned steps = TUNE_PRIMED_JUNCTIONS;
    bool compares = false;
    const ltl *next = primed(s, f, &steps, &compares);
    return compares ? next : NULL;
}

order *order_of_needs(const spec *s, uint32_t needs, uint32_t index) {
    const value_group *g = &s->space->groups[index];
    order *o = order_new(g->places, g->constant_count);
    id_set list = spec_members(s, needs);
    for (size_t i = 0; i < list.count; i++) {
        const spec_atom *a = table_key(&s->atoms, list.at[i]);
        if (a->index == index)
            order_add(o, a->clock, a->other, a->dual);
    }
    return o;
}
