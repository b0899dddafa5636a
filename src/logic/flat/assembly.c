#include "logic/flat/assembly.h"

#include "base/assert.h"
#include "base/limits.h"

typedef struct assembly {
    context *ctx;
    flat_product *fp;
    const product *p;
    map joined; /* pairs of guards, to an index into `guards` */
    conds guards;
    map freeze_sets; /* to a transition that has the same */
} assembly;

static void assembly_free(assembly *a) {
    map_free(&a->joined);
    vector_free(&a->guards);
    map_free(&a->freeze_sets);
}

static uint32_t add_state(assembly *a, uint32_t node, bool initial, bool final) {
    product_node v = a->p->nodes.at[node];
    vector_push(&a->fp->state_origins, v.kind == NODE_END ? NONE : v.state);
    uint32_t added = automaton_add_state(a->fp->automaton, NULL, initial, final);
    if (v.kind != NODE_END)
        a->fp->automaton->states.at[added].start = a->fp->model->states.at[v.state].start;
    return added;
}

/* The model's transition for an arc from the departure that follows `position`. */
static uint32_t transition_of(const product *p, uint32_t position, uint32_t e) {
    ASSERT(p->nodes.at[position].kind == NODE_POSITION && !product_label(p, e).move);
    uint32_t first = p->control.first[p->nodes.at[position].state];
    return p->control.origin[first + product_label(p, e).choice];
}

/* The variable in the tests for X[a,b]. */
static size_t change_variable(const assembly *a) { return a->fp->automaton->parameters.count; }

/* Puts the step's effect into those tests. They hold for all amounts of a range, or for none. */
static const cond *with_change(assembly *a, const cond *test, const transition *step) {
    size_t change = change_variable(a);
    if ((size_t)test->top <= change)
        return test;
    const jump *j = step->jump;
    mpz_srcptr amount = !j ? step->update : j->low ? j->low : j->high;
    const term *next = j && j->set ? j->set : term_small(a->ctx, 0);
    const term **values = mem_zero(change + 1, sizeof *values);
    values[change] = amount ? term_number(a->ctx, amount)
                            : term_subtract(a->ctx, next, term_variable(a->ctx, COUNTER));
    test = cond_substitute(a->ctx, test, &(substitution){NULL, values, change + 1});
    free((void *)values);
    return guard_over_naturals(&a->p->tableau->pool->guards, test);
}

/* The first part of the range `rest` on which the tests for X[a,b] are constant; the remainder is
 * left in `rest`, and `more` says if there is any. */
static const jump *take_amounts(assembly *a, const cond *test, jump *rest, bool *more) {
    jump *first = arena_copy(&a->fp->automaton->storage, rest, 1, sizeof *rest);
    conds atoms = {0};
    cond_atoms(test, &atoms);
    for (size_t i = 0; i < atoms.count; i++) {
        const term *t = atoms.at[i]->term;
        if ((size_t)t->top <= change_variable(a))
            continue;
        const term *bound = term_number(a->ctx, t->constant);
        bound = mpz_sgn(t->parts[0].factor) > 0 ? term_negate(a->ctx, bound) : bound;
        for (long before = 0; before < 2; before++) {
            mpz_srcptr end = term_shift(a->ctx, bound, -before)->constant;
            if ((!first->low || mpz_cmp(end, first->low) >= 0) &&
                (!first->high || mpz_cmp(end, first->high) < 0))
                first->high = end;
        }
    }
    vector_free(&atoms);
    *more = first->high != rest->high;
    if (*more)
        rest->low = term_shift(a->ctx, term_number(a->ctx, first->high), 1)->constant;
    return first;
}

/* A transition of the model, or NONE for the end of a finite run. */
static transition model_step(const assembly *a, uint32_t index) {
    if (index != NONE)
        return a->fp->model->transitions.at[index];
    return (transition){.guard = cond_truth(a->ctx, true), .update = number_small(a->ctx, 0)};
}

/* The step together with a move. */
static transition joint_step(assembly *a, const tableau_move *m, transition step) {
    const cond *test = with_change(a, m->guard, &step);
    if (test->kind == COND_TRUE)
        return step;
    uint32_t known = map_intern(&a->joined, pair_key(test->id, step.guard->id), a->guards.count);
    if (known == a->guards.count)
        vector_push(&a->guards,
                    guard_tidy(&a->p->tableau->pool->guards, cond_and(a->ctx, test, step.guard)));
    step.guard = a->guards.at[known]; // NOLINT(clang-analyzer-core.NullDereference)
    return step;
}

static void add_step(assembly *a, arc between, transition step, const tableau_move *m,
                     uint32_t index) {
    flat_product *fp = a->fp;
    id_set freezes = set_members(a->p->tableau, m->freezes);
    step_origin origin = {index, NULL, freezes.count};
    if (freezes.count) {
        uint32_t *same = map_at(&a->freeze_sets, m->freezes);
        origin.freezes = *same != NONE ? fp->step_origins.at[*same].freezes
                                       : arena_copy(&fp->automaton->storage, freezes.at,
                                                    freezes.count, sizeof *freezes.at);
        *same = (uint32_t)fp->step_origins.count;
    }
    ASSERT(fp->step_origins.count == fp->automaton->transitions.count);
    vector_push(&fp->step_origins, origin);
    automaton_add_transition(fp->automaton, between.from, between.to, step.guard, step.update);
    vector_last(&fp->automaton->transitions).jump = step.jump;
    if (fp->step_origins.count > LIMIT_STATES)
        give_up(a->ctx, "the product of model and formula has more than %d transitions",
                LIMIT_STATES);
}

void assemble_lasso(flat_product *fp, const product *p) {
    assembly a = {.ctx = p->ctx, .fp = fp, .p = p};
    indices path = {0};
    uint32_t node = 0;
    size_t stem = product_lasso(p, &node, &path);
    uint32_t anchor = 0;
    for (size_t i = 0; i < path.count && !stopped(a.ctx); i++) {
        uint32_t from = add_state(&a, node, i == 0, i == stem);
        if (i == stem)
            anchor = from;
        const tableau_move *m = product_label(p, path.at[i]).move;
        uint32_t index = NONE;
        if (p->nodes.at[p->graph.to[path.at[i]]].kind == NODE_DEPARTURE)
            index = transition_of(p, node, path.at[++i]);
        node = p->graph.to[path.at[i]];
        arc between = {from, i + 1 == path.count ? anchor : from + 1};
        add_step(&a, between, joint_step(&a, m, model_step(&a, index)), m, index);
    }
    vector_free(&path);
    assembly_free(&a);
}

/* Degeneralisation. In an accepting component a state counts off the untils that the component can
 * postpone, and is final when it has seen them all fulfilled. Elsewhere there is no count. */
typedef struct duty {
    uint32_t until;
    bool by_position; /* each position postpones it on all its moves in the component, or none */
} duty;

typedef VECTOR(duty) duties;

typedef struct counted {
    uint32_t node, level;
} counted;

typedef struct counting {
    assembly a;
    map components; /* to an index into `lists` */
    VECTOR(duties) lists;
    uint32_t *always_postponed; /* by each position, within its component */
    map numbers;
    VECTOR(counted) states;
} counting;

static bool is_inner(const product *p, uint32_t from, uint32_t to) {
    return p->nodes.at[from].accepting && p->nodes.at[from].component == p->nodes.at[to].component;
}

static duties *duties_of(counting *c, uint32_t node) {
    uint32_t index = map_intern(&c->components, c->a.p->nodes.at[node].component, c->lists.count);
    if (index == c->lists.count)
        vector_push(&c->lists, (duties){0});
    return &c->lists.at[index];
}

static void note_duty(duties *list, uint32_t until, bool by_position) {
    size_t i = 0;
    while (i < list->count && list->at[i].until != until)
        i++;
    if (i == list->count)
        vector_push(list, (duty){until, true});
    list->at[i].by_position = list->at[i].by_position && by_position;
}

static void find_duties(counting *c, uint32_t v) {
    const product *p = c->a.p;
    uint32_t always = NONE;
    GRAPH_EACH (e, &p->graph, v)
        if (is_inner(p, v, p->graph.to[e]))
            always = set_intersection(p->tableau, always, product_postponed(p, e));
    c->always_postponed[v] = always;
    GRAPH_EACH (e, &p->graph, v) {
        if (!is_inner(p, v, p->graph.to[e]))
            continue;
        id_set untils = set_members(p->tableau, product_postponed(p, e));
        for (size_t i = 0; i < untils.count; i++)
            note_duty(duties_of(c, v), untils.at[i],
                      id_set_has(set_members(p->tableau, always), untils.at[i]));
    }
}

/* The state for arriving at `node` with `level` duties done, by a move within the component, or
 * from outside it if that is NULL. */
static uint32_t arrive(counting *c, uint32_t node, uint32_t level, const tableau_move *m) {
    const product *p = c->a.p;
    bool accepting = p->nodes.at[node].accepting;
    duties list = accepting ? *duties_of(c, node) : (duties){0};
    if (!m || level == list.count)
        level = 0;
    for (; level < list.count; level++) {
        duty d = list.at[level];
        if (d.by_position ? id_set_has(set_members(p->tableau, c->always_postponed[node]), d.until)
                          : !m || id_set_has(set_members(p->tableau, m->postponed), d.until))
            break;
    }
    uint32_t *number = map_at(&c->numbers, pair_key(node, level));
    if (*number == NONE) {
        *number = add_state(&c->a, node, false, accepting && level == list.count);
        vector_push(&c->states, (counted){node, level});
    }
    return *number;
}

static void connect(counting *c, uint32_t from, const tableau_move *m, uint32_t index,
                    uint32_t node) {
    const product *p = c->a.p;
    if (!p->nodes.at[node].useful)
        return;
    transition own = model_step(&c->a, index);
    bool splits = transition_has_range(&own) && (size_t)m->guard->top > change_variable(&c->a);
    jump rest = splits ? *own.jump : (jump){0};
    for (bool more = true; more;) {
        more = false;
        if (splits)
            own.jump = take_amounts(&c->a, m->guard, &rest, &more);
        transition step = joint_step(&c->a, m, own);
        if (step.guard->kind == COND_FALSE)
            continue;
        counted source = c->states.at[from];
        uint32_t to = arrive(c, node, source.level, is_inner(p, source.node, node) ? m : NULL);
        add_step(&c->a, (arc){from, to}, step, m, index);
    }
}

static void leave(counting *c, uint32_t from) {
    const product *p = c->a.p;
    uint32_t position = c->states.at[from].node;
    GRAPH_EACH (e, &p->graph, position) {
        const tableau_move *m = product_label(p, e).move;
        uint32_t next = p->graph.to[e];
        if (p->nodes.at[next].kind == NODE_END) {
            connect(c, from, m, NONE, next);
            continue;
        }
        GRAPH_EACH (onward, &p->graph, next)
            connect(c, from, m, transition_of(p, position, onward), p->graph.to[onward]);
    }
}

void assemble_whole(flat_product *fp, const product *p) {
    counting c = {.a = {.ctx = p->ctx, .fp = fp, .p = p}};
    c.always_postponed = mem_alloc(p->nodes.count, sizeof *c.always_postponed);
    for (uint32_t v = 0; v < p->nodes.count && !stopped(p->ctx); v++)
        if (p->nodes.at[v].accepting && p->nodes.at[v].kind != NODE_DEPARTURE)
            find_duties(&c, v);
    for (size_t i = 0; i < p->starts.count && !stopped(p->ctx); i++) {
        uint32_t start = arrive(&c, p->starts.at[i], 0, NULL);
        fp->automaton->states.at[start].initial = true;
    }
    for (uint32_t from = 0; from < c.states.count && !stopped(p->ctx); from++)
        leave(&c, from);
    for (size_t i = 0; i < c.lists.count; i++)
        vector_free(&c.lists.at[i]);
    vector_free(&c.lists);
    vector_free(&c.states);
    map_free(&c.components);
    map_free(&c.numbers);
    free(c.always_postponed);
    assembly_free(&c.a);
}
