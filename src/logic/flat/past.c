#include "logic/flat/past.h"

#include "logic/labels.h"

#include <string.h>

enum { LIMIT_PAST_BITS = 64, LIMIT_PAST_GUESSES = 10 };

typedef struct monitor_state {
    uint64_t state, memory;
} monitor_state;

typedef struct past_monitor {
    const automaton *original;
    future_form form;
    uint32_t first;                        /* the proposition of the first bit */
    VECTOR(const subformula *) remembered; /* by each bit */
    uint64_t guessed;
    VECTOR(bool) settled; /* for each part: labels and bits decide it */
    labelling labels;
    table states;
} past_monitor;

const subformula *find_timed_past(const formula *f) {
    bool *timed = mem_zero(f->nodes.count, sizeof *timed);
    const subformula *found = NULL;
    for (size_t id = 0; id < f->nodes.count && !found; id++) {
        const subformula *node = f->nodes.at[id];
        timed[id] = node->kind == FORMULA_FREEZE || node->interval_count ||
                    (node->kind == FORMULA_COMPARISON &&
                     (size_t)node->test.difference->top > f->parameters);
        for (uint32_t i = 0; i < node->count; i++)
            timed[id] |= timed[node->operands[i]->id];
        found = timed[id] && kind_is_past(node->kind) ? node : NULL;
    }
    free(timed);
    return found;
}

static const subformula *add(past_monitor *m, subformula node, const subformula *const *operands) {
    formula *f = m->form.formula;
    bool settled = node.kind != FORMULA_COMPARISON && node.kind != FORMULA_FREEZE &&
                   !kind_is_future(node.kind);
    for (uint32_t i = 0; i < node.count; i++)
        settled &= m->settled.at[operands[i]->id];
    node.id = (uint32_t)f->nodes.count;
    node.operands =
        node.count ? arena_copy(&f->storage, operands, node.count, sizeof *operands) : NULL;
    vector_push(&m->settled, settled);
    vector_push(&f->nodes, arena_copy(&f->storage, &node, 1, sizeof node));
    return vector_last(&f->nodes);
}

static const subformula *apply(past_monitor *m, formula_kind kind, const subformula *a,
                               const subformula *b) {
    return add(m, (subformula){kind, .count = b ? 2U : a != NULL}, (const subformula *[]){a, b});
}

static const subformula *negate_if(past_monitor *m, bool negated, const subformula *a) {
    return negated ? apply(m, FORMULA_NOT, a, NULL) : a;
}

static const subformula *bit_of(past_monitor *m, size_t index) {
    return add(m, (subformula){FORMULA_PROPOSITION, .proposition = m->first + (uint32_t)index},
               NULL);
}

/* a S b is b | (a & Y (a S b)). Z, H and T are the duals of Y, O and S. */
static const subformula *remember(past_monitor *m, const subformula *node,
                                  const subformula *const *operands) {
    bool dual = kind_is_dual(node->kind);
    text name = {0};
    text_format(&name, "}%zu", m->remembered.count); /* no formula can spell this */
    table_intern(&m->form.formula->propositions, name.at, name.length, NULL);
    vector_push(&m->form.formula->first_uses, node->head);
    vector_push(&m->form.model->labels, arena_keep(&m->form.model->storage, text_string(&name)));
    text_free(&name);
    const subformula *result = bit_of(m, m->remembered.count),
                     *held = negate_if(m, dual, operands[node->count - 1]);
    if (node->count == 2)
        result = apply(m, FORMULA_AND, negate_if(m, dual, operands[0]), result);
    if (node->kind > FORMULA_WEAK_PREVIOUS)
        held = result = apply(m, FORMULA_OR, held, result);
    if (!m->settled.at[held->id] && m->remembered.count < LIMIT_PAST_BITS)
        m->guessed |= (uint64_t)1 << m->remembered.count;
    vector_push(&m->remembered, held);
    return negate_if(m, dual, result);
}

static void rewrite(past_monitor *m, const formula *f, bool negated) {
    const subformula **image = (const subformula **)mem_alloc(2 * f->nodes.count, sizeof *image),
                     **operands = image + f->nodes.count;
    for (size_t id = 0; id < f->nodes.count; id++) {
        const subformula *node = f->nodes.at[id];
        for (uint32_t i = 0; i < node->count; i++)
            operands[i] = image[node->operands[i]->id];
        image[id] =
            kind_is_past(node->kind) ? remember(m, node, operands) : add(m, *node, operands);
    }
    const subformula *whole = image[f->root->id];
    for (size_t i = 0; i < m->remembered.count && i < LIMIT_PAST_BITS; i++) {
        if (!(m->guessed >> i & 1))
            continue;
        const subformula *goes_on =
            apply(m, FORMULA_NEXT, apply(m, FORMULA_TRUE, NULL, NULL), NULL);
        const subformula *right =
            apply(m, FORMULA_IFF, apply(m, FORMULA_NEXT, bit_of(m, i), NULL), m->remembered.at[i]);
        const subformula *always =
            apply(m, FORMULA_ALWAYS, apply(m, FORMULA_IMPLIES, goes_on, right), NULL);
        whole = apply(m, negated ? FORMULA_IMPLIES : FORMULA_AND, always, whole);
    }
    m->form.formula->root = whole;
    free((void *)image);
}

/* Of a settled part. */
static bool holds(const past_monitor *m, const subformula *node, monitor_state here) {
    if (node->kind == FORMULA_PROPOSITION)
        return node->proposition >= m->first
                   ? here.memory >> (node->proposition - m->first) & 1
                   : letter_has(&m->labels, m->labels.letter_of[here.state], node->proposition);
    if (node->kind == FORMULA_IFF)
        return holds(m, node->operands[0], here) == holds(m, node->operands[1], here);
    bool all = node->kind == FORMULA_AND || node->kind == FORMULA_TRUE;
    for (uint32_t i = 0; i < node->count; i++)
        if ((holds(m, node->operands[i], here) != operand_is_negated(node, i)) != all)
            return !all;
    return all;
}

static uint32_t state_of(past_monitor *m, monitor_state key) {
    bool fresh;
    uint32_t number = table_intern(&m->states, &key, sizeof key, &fresh);
    if (!fresh)
        return number;
    state copy = m->original->states.at[key.state];
    uint32_t *labels = arena_alloc(&m->form.model->storage, copy.label_count + m->remembered.count,
                                   sizeof *labels);
    for (uint32_t i = 0; i < copy.label_count; i++)
        labels[i] = copy.labels[i];
    for (size_t i = 0; i < m->remembered.count; i++)
        if (key.memory >> i & 1)
            labels[copy.label_count++] = (uint32_t)(m->original->labels.count + i);
    copy.labels = labels;
    copy.initial &= !key.memory;
    vector_push(&m->form.model->states, copy);
    vector_push(&m->form.states, (uint32_t)key.state);
    return number;
}

static void explore(past_monitor *m) {
    const automaton *a = m->original;
    graph control = automaton_graph(a, false);
    for (size_t q = 0; q < a->states.count; q++)
        state_of(m, (monitor_state){q, 0});
    for (uint32_t v = 0; v < table_count(&m->states) && !stopped(a->ctx); v++) {
        monitor_state here = *(const monitor_state *)table_key(&m->states, v);
        uint64_t known = 0, guess = 0;
        for (size_t i = 0; i < m->remembered.count; i++)
            known |= (uint64_t)(!(m->guessed >> i & 1) && holds(m, m->remembered.at[i], here)) << i;
        do {
            GRAPH_EACH (e, &control, here.state) {
                transition t = a->transitions.at[control.origin[e]];
                t.from = v;
                t.to = state_of(m, (monitor_state){t.to, known | guess});
                vector_push(&m->form.model->transitions, t);
                vector_push(&m->form.transitions, control.origin[e]);
            }
        } while ((guess = (guess - m->guessed) & m->guessed));
        if (m->form.transitions.count > LIMIT_STATES)
            give_up(a->ctx, "with the past operators' bits, the model has more than %d transitions",
                    LIMIT_STATES);
    }
    graph_free(&control);
}

future_form future_form_of(const automaton *model, const formula *f, bool negated) {
    past_monitor m = {model,
                      {automaton_like(model), mem_alloc(1, sizeof *f), .states = {0}},
                      .first = table_count(&f->propositions)};
    formula *own = m.form.formula;
    *own = (formula){f->source, f->where, .parameters = f->parameters, .registers = f->registers};
    for (uint32_t p = 0; p < m.first; p++) {
        table_intern_string(&own->propositions, formula_proposition(f, p), NULL);
        vector_push(&own->first_uses, f->first_uses.at[p]);
    }
    m.form.model->labels.count = 0;
    vector_concat(&m.form.model->labels, &model->labels);
    rewrite(&m, f, negated);
    if (m.remembered.count > LIMIT_PAST_BITS ||
        __builtin_popcountll(m.guessed) > LIMIT_PAST_GUESSES)
        give_up(model->ctx,
                "the product takes at most %d past operators, and %d over tests or the future",
                LIMIT_PAST_BITS, LIMIT_PAST_GUESSES);
    else if (labelling_build(&m.labels, model, f))
        explore(&m);
    labelling_free(&m.labels);
    table_free(&m.states);
    vector_free(&m.remembered);
    vector_free(&m.settled);
    return m.form;
}

void future_form_free(future_form *form) {
    automaton_free(form->model);
    formula_free(form->formula);
    vector_free(&form->states);
    vector_free(&form->transitions);
}
