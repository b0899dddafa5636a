/* Model checking, on the problem as it was read. An order may leave a comparison open, so a formula
 * may hold surely, whatever the values, or only possibly. The model must satisfy it surely. */
#include "sat/trees/model.h"
#include "sat/trees/paths.h"

typedef struct model_checker {
    const tree_model *m;
    tree_problem *p;
    graph forward, backward, carriers; /* the last from propositions to nodes */
    size_t words;
    map known;
    VECTOR(bits *) sets;
} model_checker;

/* The nodes at which a state formula holds surely, or possibly. */
static const bits *truth_of(model_checker *k, tree_ref f, bool surely);

static void compare(const model_checker *k, const tree_node *n, bool surely, bits *found) {
    uint32_t points[2], frame = frames_locate(&k->m->frames, n, points);
    uint32_t a = frame_step_point(&k->m->frames.list.at[frame], points[0]);
    uint32_t b = frame_step_point(&k->m->frames.list.at[frame], points[1]);
    for (uint32_t v = 1; v < k->m->nodes; v++) {
        const order *o = table_key(&k->m->orders, k->m->steps[frame].at[v]);
        if (surely ? order_has(o, a, b, true) : !order_has(o, b, a, false))
            bits_set(found, v);
    }
}

static void before(const model_checker *k, uint32_t role, const bits *set, bits *found) {
    BITS_EACH (v, set, k->words)
        GRAPH_EACH (e, &k->backward, v)
            if (role == NONE || k->m->roles.at[k->backward.origin[e]] == role)
                bits_set(found, k->backward.to[e]);
}

/* Adds the nodes of `through` that have a successor in the set; if `all`, that have only such. */
static void grow_back(const model_checker *k, const bits *through, bool all, bits *set) {
    uint32_t *seen = mem_zero(k->m->nodes, sizeof *seen);
    indices stack = {0};
    BITS_EACH (v, set, k->words)
        vector_push(&stack, (uint32_t)v);
    while (stack.count) {
        uint32_t to = vector_pop(&stack);
        GRAPH_EACH (e, &k->backward, to) {
            uint32_t v = k->backward.to[e];
            bool enough = ++seen[v] == k->forward.first[v + 1] - k->forward.first[v] || !all;
            if (enough && bits_has(through, v) && bits_add(set, v))
                vector_push(&stack, v);
        }
    }
    vector_free(&stack);
    free(seen);
}

static void complement(const model_checker *k, bits *set) {
    for (size_t w = 0; w < k->words; w++)
        set[w] = ~set[w];
    for (size_t v = k->m->nodes; v < 64 * k->words; v++)
        bits_clear(set, v);
}

typedef struct checker_view {
    model_checker *k;
    bool surely;
} checker_view;

static const bits *truth_in_view(void *data, tree_ref f) {
    const checker_view *view = data;
    return truth_of(view->k, f, view->surely);
}

static void search_paths(model_checker *k, tree_ref path, bool surely, bits *found) {
    path_structure on = {&k->forward, truth_in_view, &(checker_view){k, surely}};
    path_tableau t = path_tableau_of(k->p, path, &on);
    graph back = graph_build(t.g.graph.nodes, t.g.arcs.at, t.g.arcs.count, true);
    bits *hopeful = bits_new(back.nodes);
    for (uint32_t v = 0; v < back.nodes; v++)
        if (bits_has(t.g.fair, t.g.component[v]))
            bits_set(hopeful, v);
    graph_close(&back, hopeful);
    for (uint32_t v = 0; v < k->m->nodes; v++)
        if (bits_has(hopeful, v))
            bits_set(found, v);
    free(hopeful);
    graph_free(&back);
    path_tableau_free(&t);
}

/* The operators of CTL need no tableau. */
static void some_path(model_checker *k, tree_ref path, bool surely, bits *found) {
    const tree_node *n = tree_at(k->p, path);
    bool negated = path & 1, simple = n->kind != TREE_AND;
    for (uint32_t i = 0; i < n->count; i++)
        simple &= !tree_is_path(k->p, n->operands[i]);
    if (!simple) {
        search_paths(k, path, surely, found);
    } else if (n->kind == TREE_NEXT) {
        before(k, NONE, truth_of(k, n->operands[0] ^ negated, surely), found);
    } else { /* E (a U b), or the negation of A (a U b) */
        bits_unite(found, truth_of(k, n->operands[1], surely != negated), k->words);
        grow_back(k, truth_of(k, n->operands[0], surely != negated), negated, found);
        if (negated)
            complement(k, found);
    }
}

static void evaluate(model_checker *k, tree_ref f, bool surely, bits *found) {
    const tree_node *n = tree_at(k->p, f);
    if (f & 1) {
        bits_unite(found, truth_of(k, f ^ 1, !surely), k->words);
        complement(k, found);
    } else if (n->kind == TREE_PROPOSITION) {
        GRAPH_EACH (e, &k->carriers, n->first)
            bits_set(found, k->carriers.to[e]);
    } else if (n->kind == TREE_LESS) {
        compare(k, n, surely, found);
    } else if (n->kind == TREE_SOME) {
        before(k, n->first, truth_of(k, n->operands[0], surely), found);
    } else if (n->kind == TREE_EXISTS) {
        some_path(k, n->operands[0], surely, found);
    } else {
        complement(k, found);
        for (uint32_t i = 0; i < n->count; i++) {
            const bits *operand = truth_of(k, n->operands[i], surely);
            for (size_t w = 0; w < k->words; w++)
                found[w] &= operand[w];
        }
    }
}

static const bits *truth_of(model_checker *k, tree_ref f, bool surely) {
    surely |= !k->m->frames.list.count;
    uint32_t index = map_get(&k->known, pair_key(f, surely));
    if (index != NONE)
        return k->sets.at[index]; // NOLINT(clang-analyzer-core.NullDereference): it was pushed
    bits *found = bits_new(k->m->nodes);
    if (!stopped(k->p->ctx))
        evaluate(k, f, surely, found);
    *map_at(&k->known, pair_key(f, surely)) = (uint32_t)k->sets.count;
    vector_push(&k->sets, found);
    return found;
}

static bool has_right_shape(const model_checker *k) {
    const tree_model *m = k->m;
    bool right = true;
    for (uint32_t v = 1; k->p->total && v < m->nodes; v++)
        right &= k->forward.first[v] < k->forward.first[v + 1];
    uint32_t *last_user = mem_zero(k->p->functional.count, sizeof *last_user);
    for (size_t i = 0; i < m->arcs.count; i++) {
        uint32_t role = m->roles.at[i];
        if (role == NONE || !k->p->functional.at[role])
            continue;
        right &= last_user[role] != m->arcs.at[i].from;
        last_user[role] = m->arcs.at[i].from;
    }
    free(last_user);
    return right;
}

/* Removes the nodes with a pair's `often` from components without its `rarely`: a cycle through one
 * meets the pair. Says whether there were any. */
static bool remove_met(const model_checker *k, rabin_pair pair, const uint32_t *component,
                       bits *removed) {
    bits *spoilt = bits_new(k->m->nodes);
    GRAPH_EACH (e, &k->carriers, pair.rarely)
        bits_set(spoilt, component[k->carriers.to[e]]);
    bool any = false;
    GRAPH_EACH (e, &k->carriers, pair.often)
        if (!bits_has(spoilt, component[k->carriers.to[e]]))
            any |= bits_add(removed, k->carriers.to[e]);
    free(spoilt);
    return any;
}

/* Is no cycle left at the end? A branch that went through all of its component would meet no pair.
 */
static bool meets_pairs(const model_checker *k) {
    const tree_model *m = k->m;
    bits *removed = bits_new(m->nodes);
    uint32_t *component = mem_alloc(m->nodes, sizeof *component);
    arcs left = {0};
    bool cyclic = false;
    for (bool changed = true; changed && !stopped(k->p->ctx);) {
        left.count = 0;
        for (size_t i = 0; i < m->arcs.count; i++)
            if (!bits_has(removed, m->arcs.at[i].from))
                vector_push(&left, m->arcs.at[i]);
        graph rest = graph_build(m->nodes, left.at, left.count, false);
        graph_components(&rest, component);
        graph_free(&rest);
        changed = cyclic = false;
        for (size_t i = 0; i < left.count; i++)
            cyclic |= component[left.at[i].from] == component[left.at[i].to];
        for (size_t i = 0; i < k->p->pairs.count; i++)
            changed |= remove_met(k, k->p->pairs.at[i], component, removed);
    }
    vector_free(&left);
    free(component);
    free(removed);
    return !cyclic;
}

static bool satisfies_problem(const tree_model *m) {
    model_checker k = {.m = m,
                       .p = m->problem,
                       .forward = graph_build(m->nodes, m->arcs.at, m->arcs.count, false),
                       .backward = graph_build(m->nodes, m->arcs.at, m->arcs.count, true),
                       .carriers = graph_build(table_count(&m->problem->propositions), m->labels.at,
                                               m->labels.count, true),
                       .words = bits_words(m->nodes)};
    bool right = has_right_shape(&k) && bits_has(truth_of(&k, k.p->goal, true), 1) &&
                 (!k.p->pairs.count || meets_pairs(&k));
    for (size_t i = 0; right && i < k.p->axioms.count; i++)
        right = bits_next(truth_of(&k, k.p->axioms.at[i] ^ 1, false), k.words, 1) == SIZE_MAX;
    for (size_t i = 0; i < k.sets.count; i++)
        free(k.sets.at[i]);
    vector_free(&k.sets);
    map_free(&k.known);
    graph_free(&k.forward);
    graph_free(&k.backward);
    graph_free(&k.carriers);
    return right;
}

model_verdict model_check(tree_model *m) {
    size_t frames = m->frames.list.count;
    m->arc_orders = mem_zero(frames, sizeof *m->arc_orders);
    m->distances = mem_zero(frames, sizeof *m->distances);
    progress(m->problem->ctx, "checking the model", m->nodes);
    model_verdict verdict = satisfies_problem(m) ? MODEL_RIGHT : MODEL_WRONG;
    for (size_t i = 0; i < frames && (verdict == MODEL_RIGHT || verdict == MODEL_CRAMPED); i++) {
        const value_frame *f = &m->frames.list.at[i];
        const order **orders = m->arc_orders[i] = mem_alloc(m->arcs.count, sizeof *orders);
        for (size_t k = 0; k < m->arcs.count; k++)
            orders[k] = table_key(&m->orders, m->steps[i].at[m->arcs.at[k].to]);
        order_graph g = {m->nodes,   frame_kept(f), f->constants.at, f->integer,
                         m->arcs.at, orders,        m->arcs.count};
        order_fit fit;
        m->distances[i] = distances_new(m->problem->ctx, &g, &fit);
        if (fit == FIT_CRAMPED)
            m->cramped = (uint32_t)i;
        if (fit != FIT_VALUES)
            verdict = fit == FIT_CRAMPED ? MODEL_CRAMPED : MODEL_ENDLESS;
    }
    return stopped(m->problem->ctx) ? MODEL_WRONG : verdict;
}
