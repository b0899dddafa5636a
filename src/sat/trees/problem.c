#include "sat/trees/problem.h"

#include <string.h>

static tree_ref make(tree_problem *p, const tree_node *head, const tree_ref *operands) {
    size_t size = sizeof *head + head->count * sizeof *operands;
    tree_node *made = mem_alloc(1, size);
    *made = *head;
    for (uint32_t i = 0; i < head->count; i++) {
        made->operands[i] = operands[i];
        made->is_path |= head->kind == TREE_AND && tree_is_path(p, operands[i]);
    }
    tree_ref f = 2 * table_intern(&p->nodes, made, size, NULL);
    free(made);
    return f;
}

tree_problem *tree_problem_new(context *ctx) {
    tree_problem *p = mem_zero(1, sizeof *p);
    p->ctx = ctx;
    p->goal = make(p, &(tree_node){.kind = TREE_TRUE}, NULL);
    return p;
}

void tree_problem_free(tree_problem *p) {
    if (!p)
        return;
    arena_free(&p->storage);
    table *tables[] = {&p->nodes, &p->propositions, &p->roles, &p->variables, &p->numerals};
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
        table_free(tables[i]);
    vector_free(&p->axioms);
    vector_free(&p->pairs);
    vector_free(&p->functional);
    vector_free(&p->integer);
    vector_free(&p->constants);
    free(p);
}

tree_ref tree_proposition(tree_problem *p, const char *name, size_t length) {
    uint32_t number = table_intern(&p->propositions, name, length, NULL);
    return make(p, &(tree_node){.kind = TREE_PROPOSITION, .first = number}, NULL);
}

uint32_t tree_role(tree_problem *p, const char *name, size_t length) {
    uint32_t role = table_intern(&p->roles, name, length, NULL);
    if (role == p->functional.count)
        vector_push(&p->functional, false);
    return role;
}

uint32_t tree_variable(tree_problem *p, const char *name, size_t length, value_domain domain) {
    uint32_t v = table_intern(&p->variables, name, length, NULL);
    if (v < p->integer.count)
        return v;
    vector_push(&p->integer, domain != DOMAIN_REAL);
    if (domain == DOMAIN_NAT) {
        mpq_t zero;
        mpq_init(zero);
        tree_ref natural = tree_compare(p, tree_value_of(v, 0), REL_GE, tree_constant(p, zero));
        vector_push(&p->axioms, natural);
        mpq_clear(zero);
    }
    return v;
}

tree_value tree_constant(tree_problem *p, mpq_srcptr number) {
    text numeral = {0};
    text_format(&numeral, "%Qd", number);
    uint32_t index = table_intern(&p->numerals, numeral.at, numeral.length, NULL);
    text_free(&numeral);
    if (index == p->constants.count)
        vector_push(&p->constants, arena_rational(&p->storage, number));
    return TREE_CONSTANT | index;
}

/* An integer is below 2.5 if it is below 3, and above 2.5 if it is above 2. */
static tree_value rounded(tree_problem *p, tree_value constant, tree_value other, bool up) {
    if (!(constant & TREE_CONSTANT) || !p->integer.at[value_variable(other)])
        return constant;
    mpq_srcptr exact = p->constants.at[constant & ~TREE_CONSTANT];
    mpq_t whole;
    mpq_init(whole);
    (up ? mpz_cdiv_q : mpz_fdiv_q)(mpq_numref(whole), mpq_numref(exact), mpq_denref(exact));
    constant = tree_constant(p, whole);
    mpq_clear(whole);
    return constant;
}

static tree_ref less(tree_problem *p, tree_value a, tree_value b) {
    if (a & b & TREE_CONSTANT)
        return mpq_cmp(p->constants.at[a & ~TREE_CONSTANT], p->constants.at[b & ~TREE_CONSTANT]) < 0
                   ? TREE_TOP
                   : TREE_BOTTOM;
    if (a == b)
        return TREE_BOTTOM;
    tree_node head = {.kind = TREE_LESS, .first = rounded(p, a, b, false)};
    head.second = rounded(p, b, a, true);
    return make(p, &head, NULL);
}

tree_ref tree_compare(tree_problem *p, tree_value left, relation rel, tree_value right) {
    if (rel == REL_LT || rel == REL_GE)
        return less(p, left, right) ^ (rel == REL_GE);
    tree_ref above = less(p, right, left);
    if (rel == REL_GT || rel == REL_LE)
        return above ^ (rel == REL_LE);
    return tree_or(p, less(p, left, right), above) ^ (rel == REL_EQ);
}

tree_ref tree_junction(tree_problem *p, bool any, indices *list) {
    for (size_t i = 0; i < list->count; i++)
        list->at[i] ^= any;
    vector_push(list, TREE_TOP);
    indices_sort(list);
    bool clash = false;
    for (size_t i = 1; i < list->count; i++)
        clash |= list->at[i] == (list->at[i - 1] ^ 1);
    tree_node head = {.kind = TREE_AND, .count = (uint32_t)list->count - 1};
    tree_ref f = clash            ? TREE_BOTTOM
                 : head.count < 2 ? vector_last(list)
                                  : make(p, &head, list->at + 1);
    vector_free(list);
    return f ^ any;
}

tree_ref tree_and(tree_problem *p, tree_ref a, tree_ref b) {
    indices list = {0};
    vector_push(&list, a);
    vector_push(&list, b);
    return tree_junction(p, false, &list);
}

tree_ref tree_some(tree_problem *p, uint32_t role, tree_ref f) {
    return f == TREE_BOTTOM
               ? f
               : make(p, &(tree_node){.kind = TREE_SOME, .first = role, .count = 1}, &f);
}

tree_ref tree_exists(tree_problem *p, tree_ref path) {
    return tree_is_path(p, path) ? make(p, &(tree_node){.kind = TREE_EXISTS, .count = 1}, &path)
                                 : path;
}

/* Paths are infinite, so X commutes with negation. */
tree_ref tree_next(tree_problem *p, tree_ref f) {
    tree_ref plain = f & ~1U;
    tree_node head = {.kind = TREE_NEXT, .is_path = true, .count = 1};
    return plain == TREE_TOP ? f : make(p, &head, &plain) ^ (f & 1);
}

tree_ref tree_until(tree_problem *p, tree_ref a, tree_ref b) {
    const tree_node *right = tree_at(p, b);
    bool repeats = right->kind == TREE_UNTIL && !(b & 1) && right->operands[0] == a;
    if (b <= TREE_BOTTOM || a == TREE_BOTTOM || a == b || repeats)
        return b;
    return make(p, &(tree_node){.kind = TREE_UNTIL, .is_path = true, .count = 2},
                (tree_ref[]){a, b});
}

static void require(tree_problem *p, tree_ref f, bool everywhere, indices *goals, map *seen) {
    if (!map_add(seen, pair_key(f, everywhere)))
        return;
    const tree_node *n = tree_at(p, f);
    const tree_node *path = n->kind == TREE_EXISTS && f & 1 && !(n->operands[0] & 1)
                                ? tree_at(p, n->operands[0])
                                : NULL;
    if (n->kind == TREE_AND && !(f & 1)) {
        for (uint32_t i = 0; i < n->count; i++)
            require(p, n->operands[i], everywhere, goals, seen);
    } else if (path && path->kind == TREE_UNTIL && path->operands[0] == TREE_TOP) {
        require(p, tree_exists(p, path->operands[1]) ^ 1, true, goals, seen);
    } else {
        indices *list = everywhere ? &p->axioms : goals;
        vector_push(list, f);
    }
}

void tree_require(tree_problem *p, tree_ref f) {
    indices goals = {0};
    map seen = {0};
    vector_push(&goals, p->goal);
    require(p, f, false, &goals, &seen);
    p->goal = tree_junction(p, false, &goals);
    map_free(&seen);
}

static bool is_kept(tree_value v, uint32_t x, uint32_t y) {
    return v & TREE_CONSTANT || value_variable(v) == x || value_variable(v) == y;
}

/* Every node keeps its number, as do names and constants. */
tree_problem *tree_problem_restrict(const tree_problem *p, uint32_t x, uint32_t y) {
    tree_problem *copy = tree_problem_new(p->ctx);
    for (uint32_t i = 0; i < table_count(&p->propositions); i++)
        table_intern(&copy->propositions, &i, sizeof i, NULL);
    for (uint32_t i = 0; i < p->functional.count; i++) {
        tree_role(copy, (const char *)&i, sizeof i);
        copy->functional.at[i] = p->functional.at[i];
    }
    for (uint32_t i = 0; i < p->integer.count; i++)
        tree_variable(copy, (const char *)&i, sizeof i, DOMAIN_INT);
    for (size_t i = 0; i < p->constants.count; i++)
        tree_constant(copy, p->constants.at[i]);
    for (uint32_t i = 1; i < table_count(&p->nodes); i++) {
        const tree_node *n = tree_at(p, 2 * i);
        uint32_t fresh = table_count(&copy->propositions);
        if (n->kind == TREE_LESS && !(is_kept(n->first, x, y) && is_kept(n->second, x, y)))
            tree_proposition(copy, (const char *)&fresh, sizeof fresh);
        else
            make(copy, n, n->operands);
    }
    vector_concat(&copy->axioms, &p->axioms);
    vector_concat(&copy->pairs, &p->pairs);
    copy->goal = p->goal;
    copy->total = p->total;
    return copy;
}
