/* Which conditions on the counter and the parameters can hold. A program has few distinct ones, and
 * many states, so every answer is kept. */
#include "program/internal.h"

static bool solvable(program *p, const cond *c) {
    context *ctx = p->ctx;
    size_t count = p->automaton->parameters.count;
    const term *counter = term_subtract(ctx, term_variable(ctx, (variable)count),
                                        term_variable(ctx, (variable)count + 1));
    /* Where it cannot be negative, one natural number will do for the counter. */
    if (!p->may_be_negative)
        counter = term_variable(ctx, (variable)count);
    if (!p->solver)
        p->solver = guesser_new(ctx, count + 2);
    c = cond_substitute(ctx, c, &(substitution){counter, NULL, 0});
    mpz_t *values = numbers_new(count + 2);
    bool found = cond_holds(c, values, NULL) || guesser_next(p->solver, c, values) != ANSWER_NO;
    numbers_free(values, count + 2);
    return found;
}

bool program_possible(program *p, const cond *c) {
    if (c == p->always || c == p->never)
        return c == p->always;
    uint32_t *known = map_at(&p->possible, pair_key(p->invariant->id, c->id));
    if (*known == NONE)
        *known = solvable(p, cond_and(p->ctx, p->invariant, c));
    return *known;
}

static const cond *conjunction(program *p, const cond *a, const cond *b) {
    context *ctx = p->ctx;
    const cond *both = cond_and(ctx, a, b);
    if (!program_possible(p, both))
        return p->never;
    if (!program_possible(p, cond_and(ctx, a, cond_not(ctx, b))))
        return a;
    return program_possible(p, cond_and(ctx, b, cond_not(ctx, a))) ? both : b;
}

const cond *program_conjoin(program *p, const cond *a, const cond *b) {
    if (b == p->always || a == b)
        return a;
    uint32_t known = map_intern(&p->conjunctions, pair_key(a->id, b->id), p->conjoined.count);
    if (known == p->conjoined.count)
        vector_push(&p->conjoined, conjunction(p, a, b));
    return p->conjoined.at[known];
}

const cond *program_before(program *p, const cond *c, const term *next) {
    if (!next || !c->has_counter)
        return c;
    uint32_t known = map_intern(&p->preconditions, pair_key(c->id, next->id), p->conjoined.count);
    if (known == p->conjoined.count)
        vector_push(&p->conjoined, cond_substitute(p->ctx, c, &(substitution){next, NULL, 0}));
    return p->conjoined.at[known];
}

uint32_t program_add_fault(program *p, place where, const char *format, ...) {
    text key = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vformat(&key, format, arguments);
    va_end(arguments);
    text_format(&key, "%c%zu:%zu", 0, where.line, where.column);
    bool fresh;
    uint32_t index = table_intern(&p->fault_keys, key.at, key.length, &fresh);
    if (fresh)
        vector_push(&p->faults, (program_fault){where, table_key(&p->fault_keys, index)});
    text_free(&key);
    return index;
}
