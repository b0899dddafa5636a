/* Statements. */
#include "lang/evaluate.h"

#include "base/assert.h"

#include <string.h>

/* A loop is watched for a repeated state from this turn on. */
#define FIRST_WATCHED_TURN 1024

static bool store(evaluation *in, const expr *target, fraction value, place where) {
    if (target->kind == EXPR_LOCAL)
        return store_value(in, in->sys->local_values.at, &in->sys->locals.at[target->index], value,
                           where);
    ASSERT(in->writable);
    const discrete *v = &in->sys->variables.at[target->index];
    return v->ignored || store_value(in, in->writable, v, value, where);
}

typedef VECTOR(fraction) fractions;

/* Appends the values of the leaves. */
static bool flatten(evaluation *in, const expr *e, fractions *values) {
    e = evaluate_element(in, e);
    if (e && e->kind != EXPR_ARRAY) {
        vector_push(values, fraction_of(0));
        return evaluate(in, e, &vector_last(values));
    }
    for (uint32_t i = 0; e && i < e->count; i++)
        if (!flatten(in, e->operands[i], values))
            return false;
    return e;
}

static bool store_all(evaluation *in, const expr *target, const fraction **next, place where) {
    target = evaluate_element(in, target);
    if (target && target->kind != EXPR_ARRAY)
        return store(in, target, *(*next)++, where);
    for (uint32_t i = 0; target && i < target->count; i++)
        if (!store_all(in, target->operands[i], next, where))
            return false;
    return target;
}

bool evaluate_same(evaluation *in, const expr *e, fraction *value) {
    fractions all = {0};
    bool ok = flatten(in, e->operands[0], &all) && flatten(in, e->operands[1], &all);
    size_t half = all.count / 2;
    *value = fraction_of(ok && half && !memcmp(all.at, all.at + half, half * sizeof *all.at));
    vector_free(&all);
    return ok;
}

static bool assign_symbolic(evaluation *in, const expr *target, const expr *e) {
    symbolic_assignment made = {target->index, e->kind == EXPR_BOUND ? e->index : NONE,
                                fraction_of(0)};
    if (e->count && !evaluate(in, e->operands[0], &made.discrete_part))
        return false;
    ASSERT(in->assigned);
    vector_push(in->assigned, made);
    return true;
}

static bool assign(evaluation *in, const expr *e, fraction *value) {
    const expr *target = evaluate_element(in, e->operands[0]);
    if (!target)
        return false;
    if (target->kind == EXPR_SYMBOLIC)
        return assign_symbolic(in, target, e->operands[1]);
    if (target->kind == EXPR_VARIABLE && in->sys->variables.at[target->index].ignored)
        return true;
    if (target->kind != EXPR_ARRAY)
        return evaluate(in, e->operands[1], value) && store(in, target, *value, e->where) &&
               evaluate(in, target, value);
    fractions values = {0};
    bool ok = flatten(in, e->operands[1], &values);
    const fraction *next = values.at;
    ok = ok && next && store_all(in, target, &next, e->where);
    vector_free(&values);
    return ok;
}

/* Brent's search for a cycle: the state is saved whenever the count of turns doubles. */
static bool has_recurred(const evaluation *in, uint64_t turn, int32_t **saved) {
    const process_system *sys = in->sys;
    size_t own = sys->local_values.count, shared = in->writable ? sys->initial.count : 0;
    if (*saved && (!own || !memcmp(*saved, sys->local_values.at, own * sizeof **saved)) &&
        (!shared || !memcmp(*saved + own, in->writable, shared * sizeof **saved)))
        return true;
    if (turn & (turn - 1))
        return false;
    *saved = mem_resize(*saved, own + shared + 1, sizeof **saved);
    for (size_t i = 0; i < own + shared; i++)
        (*saved)[i] = i < own ? sys->local_values.at[i] : in->writable[i - own];
    return false;
}

static bool loop(evaluation *in, const expr *e) {
    int32_t *saved = NULL;
    fraction test, unused;
    bool ok = true;
    for (uint64_t turn = 1; ok && !in->returned; turn++) {
        ok = evaluate(in, e->operands[0], &test);
        if (!ok || !test.num)
            break;
        if (turn >= FIRST_WATCHED_TURN && has_recurred(in, turn, &saved))
            ok =
                model_error(in, e->where, "this loop never ends: it comes back to the same values");
        else if (++in->turns > LIMIT_TURNS || budget_spent(in->sys->ctx))
            ok = stopped(in->sys->ctx)
                     ? model_error(in, e->where, "this loop was stopped")
                     : model_error(in, e->where, "this loop does not end within 10,000,000 turns");
        else
            ok = evaluate(in, e->operands[1], &unused);
    }
    free(saved);
    return ok;
}

bool evaluate_call(evaluation *in, const expr *e) {
    fraction unused;
    in->turns = in->calls++ ? in->turns : 0;
    bool ok = evaluate(in, e->operands[0], &unused);
    in->calls--;
    if (ok && e->count == 2 && !in->returned)
        return model_error(in, e->where, "this function ends without returning a value");
    in->returned = false;
    return ok;
}

bool evaluate_statement(evaluation *in, const expr *e, fraction *value) {
    *value = fraction_of(0);
    switch (e->kind) {
    case EXPR_ASSIGN:
        return assign(in, e, value);
    case EXPR_LOOP:
        return loop(in, e);
    case EXPR_ASSERT:
        return evaluate(in, e->operands[0], value) &&
               (value->num || model_error(in, e->where, "this assertion fails"));
    case EXPR_RETURN:
        in->returned = evaluate(in, e->operands[0], value);
        return in->returned;
    default:
        ASSERT(e->kind == EXPR_SEQUENCE || e->kind == EXPR_LAST);
        for (uint32_t i = 0; i < e->count && !in->returned; i++)
            if (!evaluate(in, e->operands[i], value))
                return false;
        return true;
    }
}

bool execute(evaluation *in, int32_t *slots, const expr *statement,
             symbolic_assignments *assigned) {
    fraction unused;
    in->writable = slots;
    in->assigned = assigned;
    bool ok = evaluate(in, statement, &unused);
    in->writable = NULL;
    return ok;
}
