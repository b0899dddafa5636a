/* Breadth-first search over the valuations of the finite variables. */
#include "arith/signs.h"
#include "base/limits.h"
#include "program/internal.h"

#include <string.h>

typedef struct program_explorer {
    program *p;
    automaton *a;
    size_t key_words;
    uint64_t *key; /* of the state that is being entered */
    bool splits;   /* some observation reads the counter or a parameter */
    bool goes_negative;
    uint32_t from; /* NONE at the start */
    VECTOR(program_step) found;
    indices labels;
} program_explorer;

const cond *program_residual(program *p, const program_expr *e) {
    program_case single;
    program_cases cases = program_cases_of(p, e, &single);
    const cond *holds = p->never;
    for (size_t i = 0; i < cases.count; i++)
        if (cases.at[i].fault == NONE && cases.at[i].small)
            holds = holds == p->never ? cases.at[i].when : cond_or(p->ctx, holds, cases.at[i].when);
    return holds;
}

static void observe(program *p, const program_expr *condition, const char *name) {
    automaton *a = p->automaton;
    vector_push(&p->observations,
                (program_observation){condition, name ? (uint32_t)a->labels.count : NONE});
    if (name)
        vector_push(&a->labels, arena_keep(&a->storage, name));
}

static bool has_room(program *p, place where) {
    return p->observations.count < LIMIT_OBSERVATIONS ||
           fail(p->ctx, where, "more than the limit of %d conditions and labels",
                LIMIT_OBSERVATIONS);
}

bool program_observe(program *p, passage condition, const char *name) {
    const program_expr *e = program_bind_condition(p, condition);
    if (e && has_room(p, condition.where))
        observe(p, e, name);
    return !stopped(p->ctx);
}

bool program_aim(program *p, passage condition) {
    const program_expr *e = program_bind_condition(p, condition);
    if (e && e->is_symbolic)
        p->aim = e;
    else if (e)
        observe(p, e, NULL);
    return e != NULL;
}

void program_observe_labels(program *p) {
    for (size_t i = 0; i < p->meanings.count && !stopped(p->ctx); i++) {
        const bound_name *n = &p->meanings.at[i];
        lexeme name = n->declared->name;
        if (n->declared->kind != DECLARED_LABEL)
            continue;
        if (program_has_values(p, n->meaning) && has_room(p, name.where))
            observe(p, n->meaning, arena_string(&p->storage, name.at + 1, name.length - 2));
    }
}

static void print_name(const void *data, uint32_t index, text *out) {
    const program *p = data;
    const uint64_t *key = table_key(&p->states, index);
    if (p->aim && index == 0) {
        text_add(out, "target");
        return;
    }
    program_print_valuation(out, p, key);
    for (size_t i = 0; i < p->observations.count; i++) {
        program_observation o = p->observations.at[i];
        if (o.condition->is_symbolic && bits_has(key + p->words, i))
            text_format(out, " %s", o.label == NONE ? "target" : p->automaton->labels.at[o.label]);
    }
}

static uint32_t enter(program_explorer *x) {
    bool fresh;
    uint32_t index = table_intern(&x->p->states, x->key, x->key_words * sizeof *x->key, &fresh);
    if (fresh)
        automaton_add_state(x->a, NULL, false, false);
    return index;
}

static void add_faulty(program_explorer *x, const cond *guard, uint32_t fault) {
    vector_push(&x->p->faulty, (faulty_step){x->from, fault, guard});
}

/* Splits a step into the present valuation by the observations from the i-th on. `known` is what
 * holds when it is taken, and needs no test. */
static void split(program_explorer *x, program_step step, const cond *known, size_t i) {
    program *p = x->p;
    while (i < p->observations.count && !p->observations.at[i].condition->is_symbolic)
        i++;
    if (i == p->observations.count) {
        step.target = enter(x);
        vector_push(&x->found, step);
        return;
    }
    program_case single;
    program_cases cases = program_cases_of(p, p->observations.at[i].condition, &single);
    for (size_t k = 0; k < cases.count && !stopped(p->ctx); k++) {
        program_step piece = step;
        const cond *when = program_before(p, cases.at[k].when, step.next);
        const cond *narrower = program_conjoin(p, known, when);
        if (narrower == p->never)
            continue;
        /* A start keeps its equation, even where the observation implies it. */
        if (narrower != known)
            piece.guard = x->from == NONE ? cond_and(p->ctx, step.guard, when)
                                          : program_conjoin(p, step.guard, when);
        (cases.at[k].small ? bits_set : bits_clear)(x->key + p->words, i);
        if (cases.at[k].fault != NONE)
            add_faulty(x, piece.guard, cases.at[k].fault);
        else
            split(x, piece, narrower, i + 1);
    }
}

static const cond *is_negative(context *ctx) {
    return cond_compare(ctx, term_variable(ctx, COUNTER), REL_LT, term_small(ctx, 0));
}

static void add_starts(void *data) {
    program_explorer *x = data;
    program *p = x->p;
    const cond *start = program_start(p);
    if (!program_possible(p, start))
        return;
    x->found.count = 0;
    memcpy(x->key, p->packed, p->words * sizeof *x->key);
    split(x, (program_step){start, .fault = NONE}, start, 0);
    for (size_t i = 0; i < x->found.count; i++) {
        state *s = &x->a->states.at[x->found.at[i].target];
        const cond *guard = x->found.at[i].guard;
        s->initial = true;
        s->start = cond_counter_value(p->ctx, guard) == term_small(p->ctx, 0) ? NULL : guard;
    }
    x->goes_negative |=
        p->may_be_negative && program_possible(p, cond_and(p->ctx, start, is_negative(p->ctx)));
    if (x->a->states.count > LIMIT_STATES)
        give_up(p->ctx, "the program has more than %d initial states", LIMIT_STATES);
}

/* Gives the present state its labels. */
static void label(program_explorer *x, const uint64_t *key) {
    program *p = x->p;
    state *s = &x->a->states.at[x->from];
    x->labels.count = 0;
    for (size_t i = 0; i < p->observations.count; i++) {
        program_observation o = p->observations.at[i];
        program_case single = {.small = o.condition->is_symbolic && bits_has(key + p->words, i),
                               .fault = NONE};
        const program_case *k =
            o.condition->is_symbolic ? &single : program_cases_of(p, o.condition, &single).at;
        if (k->fault != NONE)
            add_faulty(x, p->always, k->fault);
        else if (k->small && o.label == NONE)
            s->final = true;
        else if (k->small)
            vector_push(&x->labels, o.label);
    }
    s->label_count = (uint32_t)x->labels.count;
    if (s->label_count)
        s->labels =
            table_key(&p->label_sets, table_intern(&p->label_sets, x->labels.at,
                                                   s->label_count * sizeof *s->labels, NULL));
}

/* What the present state's observations say of the counter and the parameters. */
static const cond *state_condition(program *p, const uint64_t *key) {
    const cond *all = p->always;
    for (size_t i = 0; i < p->observations.count; i++)
        if (p->observations.at[i].condition->is_symbolic) {
            const cond *holds = program_residual(p, p->observations.at[i].condition);
            all = program_conjoin(p, all,
                                  bits_has(key + p->words, i) ? holds : cond_not(p->ctx, holds));
        }
    return all;
}

static void test_aim(program_explorer *x) {
    program *p = x->p;
    program_case single;
    program_cases cases = program_cases_of(p, p->aim, &single);
    VECTOR_EACH (const program_case, k, &cases)
        if (k->fault != NONE)
            add_faulty(x, k->when, k->fault);
        else if (k->small)
            vector_push(&x->found, (program_step){k->when, .target = 0});
}

static int by_effect(const void *left, const void *right) {
    const program_step *a = left, *b = right;
    if (a->target != b->target)
        return a->target < b->target ? -1 : 1;
    if (a->next != b->next)
        return !a->next || (b->next && a->next->id < b->next->id) ? -1 : 1;
    if (a->action == b->action)
        return 0;
    return a->action && b->action ? strcmp(a->action, b->action) : a->action ? 1 : -1;
}

static const jump *jump_to(program *p, const term *value) {
    bool fresh;
    jump made = {.set = value};
    return table_key(&p->jumps, table_intern(&p->jumps, &made, sizeof made, &fresh));
}

void program_add_transitions(program *p, automaton *a, uint32_t from, program_step *steps,
                             size_t count) {
    if (count > 1)
        qsort(steps, count, sizeof *steps, by_effect);
    for (size_t i = 0; i < count; i++) {
        const program_step *s = &steps[i];
        transition t = {from, (uint32_t)s->target, s->guard, .id = s->action, .line = s->line};
        while (i + 1 < count && by_effect(s, &steps[i + 1]) == 0) {
            const program_step *same = &steps[++i];
            t.guard = same->guard == t.guard ? t.guard : cond_or(p->ctx, t.guard, same->guard);
            t.line = !t.line || (same->line && same->line < t.line) ? same->line : t.line;
        }
        if (!s->next || s->next->has_counter)
            t.update = s->next ? s->next->constant : number_small(p->ctx, 0);
        else if (s->next->count || mpz_sgn(s->next->constant))
            t.jump = jump_to(p, s->next);
        vector_push(&a->transitions, t);
    }
}

static void expand(program_explorer *x) {
    program *p = x->p;
    const uint64_t *key = table_key(&p->states, x->from);
    program_load(p, key);
    label(x, key);
    program_find_steps(p);
    const cond *here = state_condition(p, key);
    x->found.count = 0;
    if (p->aim)
        test_aim(x);
    for (size_t i = 0; i < p->steps.count; i++) {
        program_step step = p->steps.at[i];
        const cond *known = x->splits ? program_conjoin(p, here, step.guard) : step.guard;
        if (known == p->never)
            continue;
        if (step.fault != NONE) {
            add_faulty(x, step.guard, step.fault);
            continue;
        }
        if (step.next && p->may_be_negative && !x->goes_negative) {
            const cond *below = is_negative(p->ctx);
            const cond *crosses =
                cond_and(p->ctx, cond_not(p->ctx, below), program_before(p, below, step.next));
            x->goes_negative = program_conjoin(p, step.guard, crosses) != p->never;
        }
        memcpy(x->key, p->targets.at + step.target, p->words * sizeof *x->key);
        if (x->splits)
            program_load(p, x->key);
        split(x, step, known, 0);
    }
    program_add_transitions(p, x->a, x->from, x->found.at, x->found.count);
}

bool program_explore(program *p) {
    program_explorer x = {p, p->automaton, p->words, .from = NONE};
    for (size_t i = 0; i < p->observations.count; i++)
        x.splits |= p->observations.at[i].condition->is_symbolic;
    x.key_words += x.splits ? bits_words(p->observations.count) : 0;
    x.key = mem_zero(x.key_words, sizeof *x.key);
    p->namer = (state_namer){print_name, p};
    x.a->namer = &p->namer;
    if (p->aim) {
        table_intern(&p->states, "", 0, NULL);
        automaton_add_state(x.a, NULL, false, true);
    }
    uint32_t first = (uint32_t)x.a->states.count;
    program_each_start(p, add_starts, &x);
    if (x.a->states.count == first && !p->faulty.count && !stopped(p->ctx))
        fail(p->ctx,
             p->source->initial ? syntax_start(p->source->initial) : (place){p->source->file, 0, 0},
             "no state is initial");
    for (x.from = first; x.from < x.a->states.count && !stopped(p->ctx); x.from++) {
        progress(p->ctx, "exploring", x.from);
        expand(&x);
        if (x.a->transitions.count > LIMIT_STATES)
            give_up(p->ctx, "the program has more than %d transitions", LIMIT_STATES);
    }

    x.a->is_signed = x.goes_negative;
    stat_add(p->ctx, "program_states", x.a->states.count);
    stat_add(p->ctx, "program_transitions", x.a->transitions.count);
    free(x.key);
    vector_free(&x.found);
    vector_free(&x.labels);
    return !stopped(p->ctx);
}

automaton *program_faults(program *p, const cond *assume) {
    context *ctx = p->ctx;
    automaton *a = NULL;
    uint32_t first = (uint32_t)p->automaton->states.count;
    for (size_t i = 0; i < p->faulty.count && !stopped(ctx); i++) {
        faulty_step f = p->faulty.at[i];
        bool declared = f.from == NONE && !f.guard->has_counter;
        if (declared ? signs_find(ctx, cond_and(ctx, f.guard, assume),
                                  p->automaton->parameters.count, &(indices){0}, NULL) == ANSWER_NO
                     : program_conjoin(p, f.guard, assume) == p->never)
            continue;
        if (!a) {
            a = automaton_copy(p->automaton);
            for (uint32_t q = 0; q < first; q++)
                a->states.at[q].final = false;
            for (size_t k = 0; k < p->faults.count; k++)
                automaton_add_state(a, NULL, false, true);
        }
        if (f.from == NONE) {
            f.from = automaton_add_state(a, NULL, true, false);
            a->states.at[f.from].start =
                f.guard->has_counter ? cond_and(ctx, f.guard, p->invariant) : NULL;
        }
        automaton_add_transition(a, f.from, first + f.fault, f.guard, number_small(ctx, 0));
    }
    if (a)
        a->assume = assume;
    return a;
}

program_fault program_fault_at(const program *p, uint32_t final_state) {
    return p->faults.at[final_state - p->automaton->states.count];
}
