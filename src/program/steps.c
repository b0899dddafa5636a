/* The steps from one valuation: each module's choices, and their products. */
#include "program/internal.h"

#include <string.h>

typedef struct enabled_command {
    const program_command *command;
    const cond *guard;
} enabled_command;

typedef struct group_state {
    size_t enabled, enabled_end; /* SIZE_MAX until the guards are evaluated */
    size_t choices, choices_end; /* likewise, the updates */
} group_state;

typedef struct program_stepper {
    program *p;
    group_state *groups;
    VECTOR(enabled_command) enabled;
    VECTOR(program_step) choices; /* `target` is where a mask, and then the bits, lie in `writes` */
    VECTOR(program_step) partial;
    VECTOR(uint64_t) writes;
} program_stepper;

/* A guard mostly starts by fixing a location, which one comparison of bits can test. */
static void find_filter(const program *p, program_command *c) {
    const program_expr *g = c->guard;
    for (uint32_t i = 0; i < (g->op == DO_AND ? g->count : 1); i++) {
        const program_expr *e = g->op == DO_AND ? g->operands[i] : g;
        if (e->op != DO_EQ || !e->is_quick || e->operands[0]->op != DO_VARIABLE ||
            e->operands[1]->op != DO_LITERAL)
            continue;
        const program_variable *x = &p->variables.at[e->operands[0]->index];
        int64_t value = e->operands[1]->small;
        if (value < x->least || value > x->most || (c->mask && c->word != x->word) ||
            (c->mask & x->mask))
            continue;
        c->word = x->word;
        c->mask |= x->mask;
        c->bits |= program_packed(x, value);
    }
}

static program_stepper *stepper_new(program *p) {
    program_stepper s = {p, .groups = mem_alloc(p->groups.count, sizeof(group_state))};
    for (size_t g = 0; g < p->groups.count; g++)
        for (size_t c = 0; c < p->groups.at[g].commands.count; c++)
            find_filter(p, &p->groups.at[g].commands.at[c]);
    return mem_copy(&s, 1, sizeof s);
}

void program_stepper_free(program_stepper *s) {
    if (!s)
        return;
    free(s->groups);
    vector_free(&s->enabled);
    vector_free(&s->choices);
    vector_free(&s->partial);
    vector_free(&s->writes);
    free(s);
}

static bool is_plainly_false(const program *p, const program_expr *guard) {
    int64_t value;
    for (uint32_t i = 0; guard->op == DO_AND && !guard->is_quick && i < guard->count; i++)
        if (program_quick(p, guard->operands[i], &value) && !value)
            return true;
    return false;
}

static bool find_enabled(program_stepper *s, uint32_t group) {
    program *p = s->p;
    group_state *g = &s->groups[group];
    if (g->enabled != SIZE_MAX)
        return g->enabled < g->enabled_end;
    g->enabled = s->enabled.count;
    VECTOR_EACH (const program_command, c, &p->groups.at[group].commands) {
        if ((p->packed[c->word] & c->mask) != c->bits || is_plainly_false(p, c->guard))
            continue;
        program_case single;
        program_cases cases = program_cases_of(p, c->guard, &single);
        VECTOR_EACH (const program_case, k, &cases)
            if (k->fault != NONE)
                vector_push(&p->steps, (program_step){k->when, .fault = k->fault});
            else if (k->small)
                vector_push(&s->enabled, (enabled_command){c, k->when});
    }
    g->enabled_end = s->enabled.count;
    return g->enabled < g->enabled_end;
}

/* A copy of the writes at `from`, or with SIZE_MAX, none. */
static size_t add_writes(program_stepper *s, size_t from) {
    size_t at = s->writes.count, size = 2 * s->p->words;
    vector_reserve(&s->writes, at + size);
    for (size_t w = 0; w < size; w++)
        s->writes.at[at + w] = from == SIZE_MAX ? 0 : s->writes.at[from + w];
    s->writes.count += size;
    return at;
}

static void assign(program_stepper *s, program_step *step, uint32_t index, const program_case *k) {
    const program *p = s->p;
    const program_variable *x = &p->variables.at[index];
    step->fault = k->fault;
    if (k->fault == NONE && index == p->counter) {
        step->next = k->value ? k->value : term_small(p->ctx, k->small);
    } else if (k->fault == NONE) {
        s->writes.at[step->target + x->word] |= x->mask;
        s->writes.at[step->target + p->words + x->word] |= program_packed(x, k->small);
    }
}

/* Applies an assignment to the choices from `first` on, which it may split. */
static void apply(program_stepper *s, size_t first, const program_expr *e) {
    program_case single;
    program_cases cases = program_cases_of(s->p, e, &single);
    for (size_t i = first, end = s->choices.count; i < end; i++) {
        program_step before = s->choices.at[i];
        bool replaced = false;
        for (size_t k = 0; k < cases.count && before.fault == NONE; k++) {
            program_step after = before;
            after.guard = program_conjoin(s->p, before.guard, cases.at[k].when);
            if (after.guard == s->p->never)
                continue;
            after.target = cases.count > 1 ? add_writes(s, before.target) : before.target;
            assign(s, &after, e->index, &cases.at[k]);
            if (replaced)
                vector_push(&s->choices, after);
            else
                s->choices.at[i] = after;
            replaced = true;
        }
    }
}

static void add_branch(program_stepper *s, enabled_command c, const program_branch *b) {
    program *p = s->p;
    program_case single = {p->always, NULL, 1, NONE};
    program_cases signs =
        b->sign ? program_cases_of(p, b->sign, &single) : (program_cases){&single, 1};
    size_t first = s->choices.count;
    VECTOR_EACH (const program_case, k, &signs) {
        const cond *guard = program_conjoin(p, c.guard, k->when);
        if (guard == p->never)
            continue;
        if (k->small < 0 && !p->noted_negative)
            add_note(p->ctx,
                     "line %u: a probability or rate may be negative; such a branch is not "
                     "taken",
                     c.command->line);
        p->noted_negative |= k->small < 0;
        if (k->fault != NONE || k->small > 0)
            vector_push(&s->choices, (program_step){guard, NULL, NULL, c.command->line, k->fault,
                                                    add_writes(s, SIZE_MAX)});
    }
    for (uint32_t i = 0; i < b->count && first < s->choices.count; i++)
        apply(s, first, b->assignments[i]);
}

static void find_choices(program_stepper *s, group_state *g) {
    if (g->choices != SIZE_MAX)
        return;
    g->choices = s->choices.count;
    for (size_t i = g->enabled; i < g->enabled_end; i++)
        for (uint32_t b = 0; b < s->enabled.at[i].command->count; b++)
            add_branch(s, s->enabled.at[i], &s->enabled.at[i].command->branches[b]);
    g->choices_end = s->choices.count;
}

static program_step together(program_stepper *s, program_step a, const program_step *b) {
    program *p = s->p;
    a.guard = program_conjoin(p, a.guard, b->guard);
    a.target = add_writes(s, a.target);
    bool clash = a.next && b->next;
    for (size_t w = 0; w < 2 * p->words; w++) {
        clash |= w < p->words && (s->writes.at[a.target + w] & s->writes.at[b->target + w]);
        s->writes.at[a.target + w] |= s->writes.at[b->target + w];
    }
    a.next = a.next ? a.next : b->next;
    a.fault = a.fault != NONE ? a.fault : b->fault;
    if (clash && a.fault == NONE)
        a.fault = program_add_fault(p, (place){p->source->file, b->line, 0},
                                    "this command steps together with another that updates the "
                                    "same global variable");
    return a;
}

static void add_step(program *p, program_step step, const uint64_t *writes) {
    step.target = p->targets.count;
    for (size_t w = 0; w < p->words; w++)
        vector_push(&p->targets,
                    writes ? (p->packed[w] & ~writes[w]) | writes[p->words + w] : p->packed[w]);
    if (step.next && step.next->has_counter && mpz_sgn(step.next->constant) == 0)
        step.next = NULL;
    vector_push(&p->steps, step);
}

static void add_sync(program_stepper *s, const program_sync *sync) {
    program *p = s->p;
    for (uint32_t i = 0; i < sync->count; i++)
        if (!find_enabled(s, sync->groups[i]))
            return;
    size_t first = s->partial.count = 0;
    for (uint32_t i = 0; i < sync->count; i++) {
        group_state *g = &s->groups[sync->groups[i]];
        find_choices(s, g);
        size_t end = s->partial.count;
        for (size_t k = g->choices; k < g->choices_end && !i; k++)
            vector_push(&s->partial, s->choices.at[k]);
        for (; first < end && !stopped(p->ctx); first++)
            for (size_t k = g->choices; k < g->choices_end; k++) {
                program_step both = together(s, s->partial.at[first], &s->choices.at[k]);
                if (both.guard != p->never)
                    vector_push(&s->partial, both);
            }
    }
    for (; first < s->partial.count && !stopped(p->ctx); first++) {
        s->partial.at[first].action = sync->action;
        add_step(p, s->partial.at[first], s->writes.at + s->partial.at[first].target);
    }
}

/* As in PRISM, a state with no step loops. */
static void add_deadlock(program *p) {
    for (size_t i = 0; i < p->steps.count; i++)
        if (p->steps.at[i].guard == p->always)
            return;
    const cond *stuck = p->always;
    for (size_t i = 0; i < p->steps.count && stuck != p->never; i++)
        stuck = program_conjoin(p, stuck, cond_not(p->ctx, p->steps.at[i].guard));
    if (stuck != p->never)
        add_step(p, (program_step){stuck, .fault = NONE}, NULL);
}

void program_find_steps(program *p) {
    program_stepper *s = p->stepper = p->stepper ? p->stepper : stepper_new(p);
    memset(s->groups, 0xff, p->groups.count * sizeof *s->groups);
    s->enabled.count = s->choices.count = s->writes.count = 0;
    p->steps.count = p->targets.count = 0;
    for (size_t i = 0; i < p->syncs.count; i++)
        add_sync(s, &p->syncs.at[i]);
    add_deadlock(p);
}
