#include "logic/normal.h"

#include "base/assert.h"
#include "base/tuning.h"

void ltl_pool_free(ltl_pool *p) {
    guards_free(&p->guards);
    vector_free(&p->formulas);
    table_free(&p->keys);
    arena_free(&p->storage);
}

static void classify(const ltl_pool *p, ltl *f) {
    bool inherits = f->kind != LTL_LITERAL && f->kind != LTL_TEST;
    f->eventual = f->universal = inherits && !(f->kind == LTL_NEXT && p->finite);
    for (uint32_t i = 0; i < f->count; i++) {
        f->eventual = f->eventual && f->operands[i]->eventual;
        f->universal = f->universal && f->operands[i]->universal;
    }
    f->eventual = f->eventual || ltl_is_unary(f, LTL_UNTIL);
    f->universal = f->universal || ltl_is_unary(f, LTL_RELEASE);
}

static const ltl *share(ltl_pool *p, ltl f) {
    indices key = {0};
    vector_push(&key, (uint32_t)f.kind * 2 + f.negative);
    vector_push(&key, f.atom);
    vector_push(&key, f.test ? f.test->id : NONE);
    for (uint32_t i = 0; i < f.count; i++)
        vector_push(&key, f.operands[i]->id);
    bool fresh = false;
    f.id = table_intern_list(&p->keys, &key, &fresh);
    vector_free(&key);
    if (fresh) {
        if (f.count)
            f.operands = arena_copy(&p->storage, f.operands, f.count, sizeof *f.operands);
        classify(p, &f);
        vector_push(&p->formulas, arena_copy(&p->storage, &f, 1, sizeof f));
    }
    return p->formulas.at[f.id];
}

const ltl *ltl_truth(ltl_pool *p, bool value) {
    return share(p, (ltl){.kind = value ? LTL_TRUE : LTL_FALSE});
}

const ltl *ltl_literal(ltl_pool *p, uint32_t proposition, bool negative) {
    const ltl *holds = share(p, (ltl){.kind = LTL_LITERAL, .atom = proposition});
    const ltl *fails = share(p, (ltl){.kind = LTL_LITERAL, .atom = proposition, .negative = true});
    ASSERT(fails->id == holds->id + 1);
    return negative ? fails : holds;
}

const ltl *ltl_test(ltl_pool *p, const cond *test, uint32_t freeze) {
    if (test->kind == COND_FALSE || (test->kind == COND_TRUE && freeze == NONE))
        return ltl_truth(p, test->kind == COND_TRUE);
    p->has_tests = p->has_tests || test->kind != COND_TRUE;
    return share(p, (ltl){.kind = LTL_TEST, .atom = freeze, .test = test});
}

const ltl *ltl_next(ltl_pool *p, const ltl *a, bool weak) {
    if (p->finite ? a->kind == (weak ? LTL_TRUE : LTL_FALSE) : a->eventual && a->universal)
        return a;
    return share(
        p, (ltl){.kind = LTL_NEXT, .negative = weak && p->finite, .count = 1, .operands = &a});
}

const ltl *ltl_temporal(ltl_pool *p, ltl_kind kind, const ltl *a, const ltl *b) {
    ASSERT(kind == LTL_UNTIL || kind == LTL_RELEASE);
    bool until = kind == LTL_UNTIL;
    if (!a)
        a = ltl_truth(p, until);
    if (until ? b->eventual || ltl_implies(p, a, b) : b->universal || ltl_implies(p, b, a))
        return b;
    /* F (x U y) is F y, and a U (x U y) is x U y if a implies x. Likewise for G and R. */
    if (b->kind == kind && a->kind <= LTL_TRUE)
        return ltl_temporal(p, kind, a, b->operands[1]);
    if (b->kind == kind &&
        (until ? ltl_implies(p, a, b->operands[0]) : ltl_implies(p, b->operands[0], a)))
        return b;
    /* With X outside, G F X p becomes G F p. */
    if (!p->finite && b->kind == LTL_NEXT && (a->kind == LTL_NEXT || a->kind <= LTL_TRUE))
        return ltl_next(p, ltl_temporal(p, kind, a->count ? a->operands[0] : a, b->operands[0]),
                        false);
    const ltl *operands[] = {a, b};
    return share(p, (ltl){.kind = kind, .count = 2, .operands = operands});
}

/* Operands of one junction that can be written as one: X a & X b as X (a & b), G a & G b as
 * G (a & b), F G a & F G b as F G (a & b), and their duals. Tests join into one test. */
typedef enum operator_family { NEXTS, WEAK_NEXTS, OUTERS, LIMITS, TESTS, FAMILIES } operator_family;

static operator_family family_of(const ltl *f, ltl_kind junction) {
    ltl_kind outer = junction == LTL_AND ? LTL_RELEASE : LTL_UNTIL;
    ltl_kind dual = junction == LTL_AND ? LTL_UNTIL : LTL_RELEASE;
    if (f->kind == LTL_NEXT)
        return f->negative ? WEAK_NEXTS : NEXTS;
    if (ltl_is_unary(f, outer))
        return OUTERS;
    if (ltl_is_unary(f, dual) && f->operands[1]->universal && junction == LTL_AND)
        return LIMITS;
    if (ltl_is_unary(f, dual) && f->operands[1]->eventual && junction == LTL_OR)
        return LIMITS;
    return f->kind == LTL_TEST && f->atom == NONE ? TESTS : FAMILIES;
}

static const ltl *join_tests(ltl_pool *p, ltl_kind kind, const ltls *members) {
    conds tests = {0};
    for (size_t i = 0; i < members->count; i++)
        vector_push(&tests, members->at[i]->test);
    const cond *joined =
        (kind == LTL_AND ? cond_all : cond_any)(p->guards.ctx, tests.at, tests.count);
    vector_free(&tests);
    return ltl_test(p, guard_tidy(&p->guards, joined), NONE);
}

/* Overwrites the members. */
static const ltl *join_family(ltl_pool *p, ltl_kind kind, ltls *members) {
    const ltl *first = members->at[0];
    if (members->count == 1)
        return first;
    if (first->kind == LTL_TEST)
        return join_tests(p, kind, members);
    for (size_t i = 0; i < members->count; i++)
        members->at[i] = members->at[i]->operands[first->count - 1];
    const ltl *inner = ltl_junction(p, kind, members->at, members->count);
    return first->kind == LTL_NEXT ? ltl_next(p, inner, first->negative)
                                   : ltl_temporal(p, first->kind, NULL, inner);
}

static void flatten(indices *into, ltl_kind kind, const ltl *f) {
    if (f->kind != kind)
        vector_push(into, f->id);
    for (uint32_t i = 0; f->kind == kind && i < f->count; i++)
        vector_push(into, f->operands[i]->id);
}

static void join_families(ltl_pool *p, ltl_kind kind, indices *ids) {
    ltls members[FAMILIES] = {0};
    size_t kept = 0;
    for (size_t i = 0; i < ids->count; i++) {
        const ltl *f = p->formulas.at[ids->at[i]];
        operator_family which = family_of(f, kind);
        if (which == FAMILIES)
            ids->at[kept++] = f->id;
        else
            vector_push(&members[which], f);
    }
    ids->count = kept;
    for (int which = 0; which < FAMILIES; which++) {
        if (members[which].count)
            flatten(ids, kind, join_family(p, kind, &members[which]));
        vector_free(&members[which]);
    }
}

static void drop_redundant(ltl_pool *p, ltl_kind kind, ltls *list) {
    for (size_t i = list->count; list->count <= TUNE_OPERANDS_COMPARED && i-- > 0;) {
        bool redundant = false;
        for (size_t j = 0; j < list->count && !redundant; j++)
            redundant = i != j && (kind == LTL_AND ? ltl_implies(p, list->at[j], list->at[i])
                                                   : ltl_implies(p, list->at[i], list->at[j]));
        if (redundant) {
            for (size_t j = i + 1; j < list->count; j++)
                list->at[j - 1] = list->at[j];
            list->count--;
        }
    }
}

/* Lists the operands that matter. False if one of them, or a pair, settles the junction. */
static bool gather(const ltl_pool *p, ltl_kind kind, const indices *ids, ltls *list) {
    for (size_t i = 0; i < ids->count; i++) {
        const ltl *f = p->formulas.at[ids->at[i]];
        if (f->kind == (kind == LTL_AND ? LTL_FALSE : LTL_TRUE) ||
            (f->kind == LTL_LITERAL && f->negative && i && ids->at[i - 1] == f->id - 1))
            return false;
        if (f->kind > LTL_TRUE)
            vector_push(list, f);
    }
    return true;
}

const ltl *ltl_junction(ltl_pool *p, ltl_kind kind, const ltl *const *operands, size_t count) {
    ASSERT(kind == LTL_AND || kind == LTL_OR);
    indices ids = {0};
    for (size_t i = 0; i < count; i++)
        flatten(&ids, kind, operands[i]);
    indices_sort(&ids);
    if (p->joining++ == 0)
        p->joins_left = TUNE_JOINS;
    if (p->joins_left) {
        p->joins_left--;
        join_families(p, kind, &ids);
    }
    p->joining--;
    indices_sort(&ids);

    ltls list = {0};
    const ltl *result = NULL;
    if (gather(p, kind, &ids, &list)) {
        drop_redundant(p, kind, &list);
        ltl whole = {.kind = kind, .count = (uint32_t)list.count, .operands = list.at};
        if (list.count > 1)
            result = share(p, whole);
        else
            result = list.count ? list.at[0] : ltl_truth(p, kind == LTL_AND);
    }
    vector_free(&list);
    vector_free(&ids);
    return result ? result : ltl_truth(p, kind == LTL_OR);
}

const ltl *ltl_pair(ltl_pool *p, ltl_kind kind, const ltl *a, const ltl *b) {
    const ltl *operands[] = {a, b};
    return ltl_junction(p, kind, operands, 2);
}

static const ltl *of_iff(ltl_lowering l, const subformula *node, bool negated) {
    bool clauses = l.iff == LTL_AND;
    const ltl *cases[2];
    for (int fails = 0; fails < 2; fails++) {
        const ltl *left = l.lower(l.data, node->operands[0], clauses != fails);
        cases[fails] = ltl_pair(l.pool, and_unless(clauses), left,
                                l.lower(l.data, node->operands[1], negated != fails));
    }
    return ltl_junction(l.pool, l.iff, cases, 2);
}

const ltl *ltl_of_connective(ltl_lowering l, const subformula *node, bool negated) {
    if (node->kind <= FORMULA_TRUE)
        return ltl_truth(l.pool, (node->kind == FORMULA_TRUE) != negated);
    if (node->kind == FORMULA_NOT)
        return l.lower(l.data, node->operands[0], !negated);
    if (node->kind < FORMULA_AND || node->kind > FORMULA_IMPLIES)
        return node->kind == FORMULA_IFF ? of_iff(l, node, negated) : NULL;
    ltls operands = {0};
    for (uint32_t i = 0; i < node->count; i++)
        vector_push(&operands,
                    l.lower(l.data, node->operands[i], negated != operand_is_negated(node, i)));
    const ltl *result = ltl_junction(l.pool, and_unless(negated == (node->kind == FORMULA_AND)),
                                     operands.at, operands.count);
    vector_free(&operands);
    return result;
}
