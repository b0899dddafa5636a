/* Congruences on differences. For each modulus, the links that fix their difference modulo it
 * span a forest, in which each node has an offset from its root; every other link within a tree
 * must agree with those offsets. */
#include "arith/guess/group.h"

#include "base/graph.h"

typedef struct forest {
    group *group;
    graph links; /* of group_arcs() */
    indices queue;
    mpz_srcptr modulus;
} forest;

/* What the line's body is congruent to, if has_residue(). */
static mpz_srcptr known_residue(const line *l, mpz_srcptr modulus) {
    return mpz_divisible_p(l->modulus, modulus) ? l->residue : l->least;
}

static bool has_residue(const line *l, mpz_srcptr modulus) {
    return mpz_divisible_p(l->modulus, modulus) || line_is_fixed(l);
}

static void grow_tree(forest *f, uint32_t root) {
    group *g = f->group;
    f->queue.count = 0;
    vector_push(&f->queue, root);
    g->nodes[root].root = root;
    g->nodes[root].depth = 0;
    mpz_set_ui(g->nodes[root].offset, 0);
    for (size_t next = 0; next < f->queue.count; next++) {
        const group_node *from = &g->nodes[f->queue.at[next]];
        GRAPH_EACH (e, &f->links, from->place) {
            uint32_t index = f->links.origin[e] / 2;
            const link *k = &g->links.at[index];
            uint32_t v = f->links.origin[e] % 2 ? k->minus : k->plus;
            group_node *to = &g->nodes[v];
            if (to->root != NONE || !has_residue(k->line, f->modulus))
                continue;
            mpz_srcptr residue = known_residue(k->line, f->modulus);
            to->root = root;
            to->depth = from->depth + 1;
            to->parent = index;
            (v == k->plus ? mpz_add : mpz_sub)(to->offset, from->offset, residue);
            vector_push(&f->queue, v);
        }
    }
}

static void blame_residue(const forest *f, const line *l) {
    group *g = f->group;
    for (size_t i = 0; i < l->count - l->holes; i++) {
        if (l->literals[i]->modulus && mpz_divisible_p(l->literals[i]->modulus, f->modulus)) {
            vector_push(&g->core, l->literals[i]);
            return;
        }
    }
    if (l->low && l->high && mpz_cmp(l->low->value, l->high->value) == 0) {
        vector_push(&g->core, l->low);
        vector_push(&g->core, l->high);
        return;
    }
    if (l->count > 1)
        g->blame = BLAME_ROUGH;
    for (size_t i = 0; i < l->count; i++)
        vector_push(&g->core, l->literals[i]);
}

static void blame_path(const forest *f, uint32_t a, uint32_t b) {
    const group *g = f->group;
    while (a != b) {
        uint32_t *deeper = g->nodes[a].depth > g->nodes[b].depth ? &a : &b;
        const link *k = &g->links.at[g->nodes[*deeper].parent];
        blame_residue(f, k->line);
        *deeper = *deeper == k->plus ? k->minus : k->plus;
    }
}

static bool link_agrees(const forest *f, const link *k) {
    group *g = f->group;
    const line *l = k->line;
    if (g->nodes[k->plus].root != g->nodes[k->minus].root)
        return true;
    mpz_sub(g->sum, g->nodes[k->plus].offset, g->nodes[k->minus].offset);
    g->blame = BLAME_EXACT;
    if (has_residue(l, f->modulus) &&
        !mpz_congruent_p(g->sum, known_residue(l, f->modulus), f->modulus))
        blame_residue(f, l);
    for (size_t i = l->count - l->holes; i < l->count && !g->core.count; i++)
        if (l->literals[i]->modulus == f->modulus &&
            mpz_congruent_p(g->sum, l->literals[i]->value, f->modulus))
            vector_push(&g->core, l->literals[i]);
    if (g->core.count)
        blame_path(f, k->plus, k->minus);
    return !g->core.count;
}

/* A root keeps its value, as nearly as the classes chosen before allow. A failed meet only
 * spoils the guess, which is checked. */
static void choose_classes(const forest *f, unsigned long shift) {
    group *g = f->group;
    uint32_t root = f->queue.at[0];
    mpz_set(g->step, g->values[root]);
    if (root != g->zero) {
        mpz_addmul_ui(g->step, g->nodes[root].modulus, shift);
        class_round(g->step, g->nodes[root].residue, g->nodes[root].modulus, 1);
    }
    for (size_t i = root == g->zero; f->queue.count > 1 && i < f->queue.count; i++) {
        group_node *n = &g->nodes[f->queue.at[i]];
        mpz_add(g->sum, g->step, n->offset);
        class_meet(n->residue, n->modulus, g->sum, f->modulus);
    }
}

static bool forest_agrees(forest *f, unsigned long shift) {
    group *g = f->group;
    for (size_t i = 0; i < g->members.count; i++)
        g->nodes[g->members.at[i]].root = NONE;
    for (size_t i = 0; i <= g->members.count; i++) {
        uint32_t v = i ? g->members.at[i - 1] : g->zero;
        if (!i || g->nodes[v].root == NONE) {
            grow_tree(f, v);
            choose_classes(f, shift);
        }
    }
    for (size_t i = 0; i < g->links.count; i++)
        if (!link_agrees(f, &g->links.at[i]))
            return false;
    return true;
}

static graph link_graph(const group *g) {
    arcs list = group_arcs(g);
    graph built = graph_build((uint32_t)g->members.count + 1, list.at, list.count, false);
    vector_free(&list);
    return built;
}

static int by_modulus(const void *left, const void *right) {
    return mpz_cmp((*(const literal *const *)left)->modulus,
                   (*(const literal *const *)right)->modulus);
}

answer group_residues(group *g, unsigned long shift) {
    literals periodic = {0};
    for (size_t i = 0; i < g->links.count; i++)
        for (size_t j = 0; j < g->links.at[i].line->count; j++)
            if (g->links.at[i].line->literals[j]->modulus)
                vector_push(&periodic, g->links.at[i].line->literals[j]);
    for (size_t i = 0; i < g->members.count; i++) {
        mpz_set_ui(g->nodes[g->members.at[i]].residue, 0);
        mpz_set_ui(g->nodes[g->members.at[i]].modulus, 1);
    }
    if (!periodic.count)
        return ANSWER_UNKNOWN;
    vector_sort(&periodic, by_modulus);
    forest f = {.group = g, .links = link_graph(g)};
    bool agree = true;
    for (size_t i = 0; i < periodic.count && agree; i++) {
        if (periodic.at[i]->modulus == f.modulus)
            continue;
        if (!effort_spend(g->effort, 4 * g->links.count))
            break;
        f.modulus = periodic.at[i]->modulus;
        agree = forest_agrees(&f, shift);
    }
    graph_free(&f.links);
    vector_free(&f.queue);
    vector_free(&periodic);
    return agree ? ANSWER_UNKNOWN : ANSWER_NO;
}
