#include "logic/flat/fairness.h"

#include "base/limits.h"
#include "logic/tableau.h"

typedef struct extraction {
    ltl_pool *pool;
    size_t parameters;
    streett_pairs *found;
} extraction;

/* The operand of F or G, as `kind` says; else NULL. */
static const ltl *under(const ltl *f, ltl_kind kind) {
    return f && ltl_is_unary(f, kind) ? f->operands[1] : NULL;
}

/* Does it speak of one position alone? Sets `*tests` if it has any. Shared parts could make the
 * walk exponential, so it has only `*room` steps. */
static bool is_local(const extraction *x, const ltl *f, bool *tests, size_t *room) {
    if (!f || f->kind > LTL_OR || !*room)
        return false;
    --*room;
    *tests |= f->kind == LTL_TEST;
    if (f->kind == LTL_TEST)
        return f->atom == NONE && (size_t)f->test->top <= x->parameters;
    for (uint32_t i = 0; i < f->count; i++)
        if (!is_local(x, f->operands[i], tests, room))
            return false;
    return true;
}

/* With `always`, `f` is a conjunct under a G. */
static bool take_pair(const extraction *x, const ltl *f, bool always) {
    bool tests = false;
    size_t room = x->pool->formulas.count;
    streett_pair pair = {NULL, always ? under(f, LTL_UNTIL) : NULL};
    for (uint32_t i = 0; f->kind == LTL_OR && f->count == 2 && i < 2 && !pair.settled; i++)
        pair = (streett_pair){under(under(f->operands[i], LTL_UNTIL), LTL_RELEASE),
                              under(under(f->operands[1 - i], LTL_RELEASE), LTL_UNTIL)};
    bool taken = is_local(x, pair.recurring, &tests, &room) &&
                 (f->kind == LTL_OR ? is_local(x, pair.settled, &tests, &room) : tests);
    if (taken)
        vector_push(x->found, pair);
    return taken;
}

static const ltl *without_pairs(const extraction *x, const ltl *f, bool always) {
    const ltl *const *conjuncts = f->kind == LTL_AND ? f->operands : &f;
    ltls rest = {0};
    for (uint32_t i = 0; i < (f->kind == LTL_AND ? f->count : 1); i++) {
        const ltl *kept = always ? NULL : under(conjuncts[i], LTL_RELEASE);
        if (kept)
            kept = ltl_temporal(x->pool, LTL_RELEASE, NULL, without_pairs(x, kept, true));
        if (kept || !take_pair(x, conjuncts[i], always))
            vector_push(&rest, kept ? kept : conjuncts[i]);
    }
    f = ltl_junction(x->pool, LTL_AND, rest.at, rest.count);
    vector_free(&rest);
    return f;
}

const ltl *fairness_extract(ltl_pool *p, const ltl *f, size_t parameters, size_t least,
                            streett_pairs *found) {
    const ltl *rest = without_pairs(&(extraction){p, parameters, found}, f, false);
    found->count = found->count < least ? 0 : found->count;
    return found->count ? rest : f;
}

size_t fairness_switches(const streett_pairs *list) {
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++)
        count += list->at[i].settled != NULL;
    return count;
}

/* A state of the result is a state of the product and a level: it waits for the pair of that
 * number, or after the last for a final state. Before that, the run need not have settled. */
#define UNSETTLED NONE

typedef struct leveller {
    context *ctx;
    flat_product *fp;
    const labelling *labels;
    const streett_pairs *list;
    flat_product before;
    graph control;
    map numbers, first_demand; /* by state and level; by letter */
    VECTOR(arc) states;        /* from a state, to a level */
    conds demands;             /* for a letter: what each level waits for, then what must last */
} leveller;

static const cond *at_state(const leveller *l, const ltl *f, uint32_t q) {
    if (f->kind == LTL_TEST)
        return f->test;
    if (f->kind == LTL_LITERAL)
        return cond_truth(
            l->ctx, f->negative != (f->atom == PROPOSITION_FINAL
                                        ? l->fp->model->states.at[q].final
                                        : letter_has(l->labels, l->labels->letter_of[q], f->atom)));
    conds each = {0};
    for (uint32_t i = 0; i < f->count; i++)
        vector_push(&each, at_state(l, f->operands[i], q));
    bool all = f->kind == LTL_AND || f->kind == LTL_TRUE;
    const cond *c = (all ? cond_all : cond_any)(l->ctx, each.at, each.count);
    vector_free(&each);
    return c;
}

/* Those of the model's state q. Valid until the next call. */
static const cond *const *demands_at(leveller *l, uint32_t q) {
    context *ctx = l->ctx;
    uint32_t *first = map_at(&l->first_demand,
                             pair_key(l->labels->letter_of[q], l->fp->model->states.at[q].final));
    if (*first != NONE)
        return l->demands.at + *first;
    *first = (uint32_t)l->demands.count;
    variable next = (variable)(l->fp->automaton->parameters.count - fairness_switches(l->list));
    conds lasting = {0};
    VECTOR_EACH (const streett_pair, p, l->list) {
        const cond *settles = cond_truth(ctx, false);
        if (p->settled) {
            settles = cond_compare(ctx, term_variable(ctx, next++), REL_GT, term_small(ctx, 0));
            vector_push(&lasting, cond_or(ctx, cond_not(ctx, settles), at_state(l, p->settled, q)));
        }
        vector_push(&l->demands, cond_or(ctx, settles, at_state(l, p->recurring, q)));
    }
    vector_push(&l->demands, cond_all(ctx, lasting.at, lasting.count));
    vector_free(&lasting);
    return l->demands.at + *first;
}

static uint32_t state_at(leveller *l, uint32_t q, uint32_t level) {
    uint32_t *number = map_at(&l->numbers, pair_key(q, level));
    if (*number == NONE) {
        state own = l->before.automaton->states.at[q];
        own.initial = false;
        own.final &= level == l->list->count;
        *number = (uint32_t)l->states.count;
        vector_push(&l->states, (arc){q, level});
        vector_push(&l->fp->automaton->states, own);
        vector_push(&l->fp->state_origins, l->before.state_origins.at[q]);
    }
    return *number;
}

static void copy_step(leveller *l, uint32_t from, uint32_t index, const cond *also,
                      uint32_t level) {
    transition t = l->before.automaton->transitions.at[index];
    t.guard = cond_and(l->ctx, t.guard, also);
    if (t.guard->kind == COND_FALSE)
        return;
    t.from = from;
    t.to = state_at(l, t.to, level);
    vector_push(&l->fp->automaton->transitions, t);
    vector_push(&l->fp->step_origins, l->before.step_origins.at[index]);
}

static void copy_steps(leveller *l, uint32_t from) {
    uint32_t q = l->states.at[from].from, level = l->states.at[from].to;
    uint32_t count = (uint32_t)l->list->count;
    const cond *const *demands = demands_at(l, l->before.state_origins.at[q]);
    if (level == count && l->before.automaton->states.at[q].final)
        level = 0;
    while (level < count && demands[level]->kind == COND_TRUE)
        level++;
    const cond *lasting = level == UNSETTLED ? cond_truth(l->ctx, true) : demands[count];
    GRAPH_EACH (e, &l->control, q) {
        uint32_t index = l->control.origin[e];
        copy_step(l, from, index, lasting, level);
        if (level == UNSETTLED)
            copy_step(l, from, index, lasting, 0);
        else if (level < count)
            copy_step(l, from, index, cond_and(l->ctx, lasting, demands[level]), level + 1);
    }
}

void fairness_impose(flat_product *fp, const labelling *labels, const streett_pairs *list) {
    automaton *a = fp->automaton;
    leveller l = {a->ctx, fp, labels, list, *fp, .control = automaton_graph(a, false)};
    l.before.automaton = automaton_copy(a);
    a->states.count = a->transitions.count = 0;
    fp->state_origins = (indices){0};
    fp->step_origins.at = NULL;
    vector_free(&fp->step_origins);
    for (uint32_t q = 0; q < l.before.automaton->states.count; q++) {
        if (!l.before.automaton->states.at[q].initial)
            continue;
        uint32_t start = state_at(&l, q, fairness_switches(list) ? UNSETTLED : 0);
        a->states.at[start].initial = true;
    }
    for (uint32_t from = 0; from < l.states.count && !stopped(l.ctx); from++) {
        copy_steps(&l, from);
        if (a->transitions.count > LIMIT_STATES)
            give_up(l.ctx, "the product of model and formula has more than %d transitions",
                    LIMIT_STATES);
    }
    automaton_free(l.before.automaton);
    vector_free(&l.before.state_origins);
    vector_free(&l.before.step_origins);
    graph_free(&l.control);
    map_free(&l.numbers);
    map_free(&l.first_demand);
    vector_free(&l.states);
    vector_free(&l.demands);
}
