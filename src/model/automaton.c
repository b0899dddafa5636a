#include "model/automaton.h"

#include "arith/signs.h"
#include "base/assert.h"

#include <string.h>

#define COPY_VECTOR(to, from)                                                                      \
    ((to).at = mem_copy((from).at, (from).count, sizeof *(from).at),                               \
     (to).count = (to).capacity = (from).count)

automaton *automaton_new(context *ctx) {
    automaton *a = mem_zero(1, sizeof *a);
    a->ctx = ctx;
    a->counter = "c";
    a->assume = cond_truth(ctx, true);
    return a;
}

/* It builds no condition, so that the lanes of a race can copy one model at the same time. */
automaton *automaton_like(const automaton *a) {
    automaton *copy = mem_zero(1, sizeof *copy);
    copy->ctx = a->ctx;
    copy->file = a->file;
    copy->name = a->name;
    copy->counter = a->counter;
    copy->assume = a->assume;
    copy->is_signed = a->is_signed;
    COPY_VECTOR(copy->signed_parameters, a->signed_parameters);
    COPY_VECTOR(copy->parameters, a->parameters);
    return copy;
}

automaton *automaton_copy(const automaton *a) {
    automaton *copy = automaton_like(a);
    COPY_VECTOR(copy->labels, a->labels);
    COPY_VECTOR(copy->states, a->states);
    COPY_VECTOR(copy->transitions, a->transitions);
    return copy;
}

void automaton_move(context *ctx, automaton *a) {
    ASSERT(!automaton_extension(a));
    a->ctx = ctx;
    a->assume = cond_import(ctx, a->assume);
    map first_use = {0};
    for (uint32_t t = 0; t < a->transitions.count; t++) {
        transition *x = &a->transitions.at[t];
        uint32_t first = map_intern(&first_use, x->guard->id, t);
        x->guard = first == t ? cond_import(ctx, x->guard) : a->transitions.at[first].guard;
        x->update = x->update ? number_of(ctx, x->update) : NULL;
    }
    map_free(&first_use);
}

automaton *automaton_import(context *ctx, const automaton *a) {
    automaton *copy = automaton_copy(a);
    automaton_move(ctx, copy);
    return copy;
}

void automaton_free(automaton *a) {
    if (!a)
        return;
    vector_free(&a->parameters);
    vector_free(&a->signed_parameters);
    vector_free(&a->labels);
    vector_free(&a->states);
    vector_free(&a->transitions);
    arena_free(&a->storage);
    free(a);
}

uint32_t automaton_add_parameter(automaton *a, const char *name) {
    vector_push(&a->parameters, arena_string(&a->storage, name, strlen(name)));
    return (uint32_t)a->parameters.count - 1;
}

uint32_t automaton_add_state(automaton *a, const char *id, bool initial, bool final) {
    const char *copy = id ? arena_string(&a->storage, id, strlen(id)) : NULL;
    vector_push(&a->states, (state){.id = copy, .initial = initial, .final = final});
    return (uint32_t)a->states.count - 1;
}

uint32_t automaton_add_transition(automaton *a, uint32_t from, uint32_t to, const cond *guard,
                                  mpz_srcptr update) {
    ASSERT(guard && (size_t)guard->top <= a->parameters.count);
    vector_push(&a->transitions,
                (transition){.from = from, .to = to, .guard = guard, .update = update});
    return (uint32_t)a->transitions.count - 1;
}

void automaton_substitute(automaton *a, const substitution *s) {
    map known = {0};
    conds images = {0};
    for (size_t t = 0; t < a->transitions.count && !stopped(a->ctx); t++) {
        const cond **guard = &a->transitions.at[t].guard;
        if ((*guard)->kind == COND_TRUE)
            continue;
        uint32_t *slot = map_at(&known, (*guard)->id);
        if (*slot == NONE) {
            *slot = (uint32_t)images.count;
            vector_push(&images, cond_substitute(a->ctx, *guard, s));
        }
        // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a known guard has its image
        *guard = images.at[*slot];
    }
    map_free(&known);
    vector_free(&images);
}

const char *automaton_extension(const automaton *a) {
    if (a->is_signed || a->signed_parameters.count)
        return "signs";
    for (size_t q = 0; q < a->states.count; q++)
        if (a->states.at[q].initial && a->states.at[q].start)
            return "start";
    for (size_t t = 0; t < a->transitions.count; t++)
        if (a->transitions.at[t].jump)
            return a->transitions.at[t].jump->set ? "set" : "ranges";
    return NULL;
}

bool automaton_may_be_negative(const automaton *a, size_t parameter) {
    return signs_include(&a->signed_parameters, parameter);
}

const term *cond_counter_value(context *ctx, const cond *c) {
    const term *value =
        c->kind == COND_EQ ? term_subtract(ctx, term_variable(ctx, COUNTER), c->term) : NULL;
    return value && !value->has_counter ? value : NULL;
}

scope automaton_scope(const automaton *a, bool counter_allowed) {
    return (scope){a->counter, counter_allowed, a->parameters.at, a->parameters.count};
}

graph automaton_graph(const automaton *a, bool reversed) {
    arc *list = mem_alloc(a->transitions.count, sizeof *list);
    for (size_t t = 0; t < a->transitions.count; t++) {
        list[t] = (arc){a->transitions.at[t].from, a->transitions.at[t].to};
        ASSERT(list[t].from < a->states.count && list[t].to < a->states.count);
    }
    graph g = graph_build((uint32_t)a->states.count, list, a->transitions.count, reversed);
    free(list);
    return g;
}
