#include "engine/learn/pumping.h"

#include "arith/expr/residues.h"
#include "arith/expr/shadow.h"
#include "base/table.h"
#include "base/tuning.h"

#include <string.h>

typedef struct pumper {
    context *ctx;
    const automaton *a;
    mpz_t *values; /* of the parameters, and then of a variable for the end of each cycle */
    size_t variables;
    indices path;         /* the transitions */
    VECTOR(long) counter; /* before each, and after the last */
    const term *now;      /* the counter where the cell so far ends */
    conds cell;
    bool latest; /* pump only the last cycle, not the widest ones */
    unsigned long longest;
} pumper;

/* `rounds` times the `length` transitions from `start` on. */
typedef struct repetition {
    size_t start, length, rounds;
    long effect;
} repetition;

static bool write_out(pumper *p, const run *r, uint32_t block, unsigned depth) {
    const run_block *b = &r->blocks.at[block];
    for (const run_item *item = b->items; item < b->items + b->count; item++) {
        if (depth > TUNE_PUMPING_DEPTH || (item->times && mpz_cmp_ui(item->times, p->longest) > 0))
            return false;
        for (unsigned long k = item->times ? mpz_get_ui(item->times) : 1; k > 0; k--) {
            if (item->is_block ? !write_out(p, r, item->index, depth + 1)
                               : p->path.count == p->longest)
                return false;
            if (item->is_block)
                continue;
            /* The updates were expanded into unit steps, so these sums are small. */
            mpz_srcptr update = p->a->transitions.at[item->index].update;
            long after = update ? vector_last(&p->counter) + mpz_get_si(update) : 0;
            vector_push(&p->path, item->index);
            vector_push(&p->counter, after);
        }
    }
    return true;
}

static const transition *step_at(const pumper *p, size_t i) {
    return &p->a->transitions.at[p->path.at[i]];
}

static const term *term_at(context *ctx, const term *t, const term *counter) {
    return term_substitute(ctx, t, &(substitution){.counter = counter});
}

static const cond *signed_as(context *ctx, const term *t, relation rel) {
    return cond_compare(ctx, t, rel, term_small(ctx, 0));
}

/* The counter values first, first + stride, ... up to `last`, or for ever if that is NULL. */
typedef struct sweep_of_values {
    context *ctx;
    const term *first, *last;
    long stride;
} sweep_of_values;

/* A condition under which the atom holds at all those values. */
static const cond *atom_throughout(void *data, const cond *atom) {
    const sweep_of_values *v = data;
    context *ctx = v->ctx;
    const term *next = term_shift(ctx, term_variable(ctx, COUNTER), v->stride);
    const term *change = term_subtract(ctx, term_at(ctx, atom->term, next), atom->term);
    if (!term_is_constant(change))
        return cond_map(ctx, cond_coarsen(ctx, cond_shorten_period(ctx, atom), 1, false),
                        atom_throughout, data);
    int sign = mpz_sgn(change->constant);
    if (sign == 0 || (atom->kind == COND_GE && sign > 0))
        return cond_at_counter(ctx, atom, v->first);
    if (atom->kind != COND_NE)
        return atom->kind == COND_GE && v->last ? cond_at_counter(ctx, atom, v->last)
                                                : cond_truth(ctx, false);
    /* The term rises, and misses 0 by starting above it, ending below it or stepping over it. */
    const term *rising = sign > 0 ? atom->term : term_negate(ctx, atom->term);
    const term *first = term_at(ctx, rising, v->first);
    mpz_srcptr step = (sign > 0 ? change : term_negate(ctx, change))->constant;
    const cond *ways[] = {signed_as(ctx, first, REL_GT),
                          cond_not(ctx, cond_congruent(ctx, first, number_small(ctx, 0), step)),
                          v->last ? signed_as(ctx, term_at(ctx, rising, v->last), REL_LT)
                                  : cond_truth(ctx, false)};
    return cond_any(ctx, ways, sizeof ways / sizeof *ways);
}

/* The guard, and that the counter stays natural. */
static const cond *enabling(const pumper *p, size_t i) {
    const transition *t = step_at(p, i);
    if (!t->update || mpz_sgn(t->update) >= 0)
        return t->guard;
    const term *after = term_shift(p->ctx, term_variable(p->ctx, COUNTER), mpz_get_si(t->update));
    return cond_and(p->ctx, t->guard, signed_as(p->ctx, after, REL_GE));
}

/* Takes the transitions from `begin` to `end` as they are. */
static void walk(pumper *p, size_t begin, size_t end) {
    context *ctx = p->ctx;
    long base = p->counter.at[begin], lowest = base; /* `now` stands for the base */
    for (size_t i = begin; i <= end; i++) {
        const transition *t = i < end ? step_at(p, i) : NULL;
        lowest = p->counter.at[i] < lowest ? p->counter.at[i] : lowest;
        if (t && (t->guard->top || (t->guard->has_counter && p->now->top)))
            vector_push(
                &p->cell,
                cond_at_counter(ctx, t->guard, term_shift(ctx, p->now, p->counter.at[i] - base)));
        if (t && t->update)
            continue;
        if (lowest < base)
            vector_push(&p->cell, signed_as(ctx, term_shift(ctx, p->now, lowest - base), REL_GE));
        p->now = t ? term_small(ctx, 0) : term_shift(ctx, p->now, p->counter.at[end] - base);
        base = lowest = 0;
    }
}

/* What it takes to go round the cycle from the counter `from` until it is `to`, or for ever. */
static const cond *all_rounds(pumper *p, repetition c, const term *from, const term *to) {
    context *ctx = p->ctx;
    conds each = {0};
    for (size_t i = c.start; i < c.start + c.length; i++) {
        long offset = p->counter.at[i] - p->counter.at[c.start];
        sweep_of_values v = {ctx, term_shift(ctx, from, offset),
                             to ? term_shift(ctx, to, offset - c.effect) : NULL, c.effect};
        vector_push(&each, cond_map(ctx, enabling(p, i), atom_throughout, &v));
    }
    const cond *all = cond_all(ctx, each.at, each.count);
    vector_free(&each);
    return all;
}

typedef VECTOR(repetition) repetitions;

static long distance_of(const repetition *c) { return (long)c->rounds * labs(c->effect); }

/* Keeps one place for each cycle: the widest, and of those the first to rise or the last to fall.
 */
static void note_cycle(const pumper *p, repetitions *found, repetition c) {
    found->count = p->latest ? 0 : found->count;
    repetition *rival = NULL;
    VECTOR_EACH (repetition, known, found)
        if (known->effect == c.effect && p->path.at[known->start] == p->path.at[c.start]) {
            rival = known;
            break;
        } else if (found->count == TUNE_PUMPING_CYCLES &&
                   (!rival || distance_of(known) < distance_of(rival))) {
            rival = known;
        }
    if (rival && distance_of(&c) + (c.effect < 0) <= distance_of(rival))
        return;
    if (rival)
        memmove(rival, rival + 1, (--found->count - (size_t)(rival - found->at)) * sizeof c);
    vector_push(found, c);
}

/* Some repeated cycles that move the counter, in their order and apart from each other. */
static repetitions find_cycles(const pumper *p, size_t begin, size_t end) {
    repetitions found = {0};
    map last_visit = {0};
    for (size_t i = begin, clear = begin; i < end; i++) {
        *map_at(&last_visit, step_at(p, i)->from) = (uint32_t)i;
        clear = step_at(p, i)->update ? clear : i + 1;
        uint32_t start = map_get(&last_visit, step_at(p, i)->to);
        if (start == NONE || start < clear || p->counter.at[i + 1] == p->counter.at[start])
            continue;
        repetition c = {start, i + 1 - start, 0, p->counter.at[i + 1] - p->counter.at[start]};
        while (i + 1 < end && p->path.at[i + 1] == p->path.at[i + 1 - c.length])
            i++;
        c.rounds = (i + 1 - start) / c.length;
        clear = start + c.rounds * c.length;
        i = clear - 1;
        note_cycle(p, &found, c);
    }
    map_free(&last_visit);
    return found;
}

/* The tests of the counter from `begin` to `end`, up to a reset, outside these cycles. */
static size_t tests_between(const pumper *p, size_t begin, size_t end, const repetition *c,
                            const repetition *last) {
    size_t tests = 0;
    for (size_t i = begin; i < end && (i == begin || step_at(p, i - 1)->update); i++)
        if (c <= last && i == c->start) {
            i += c->length * c->rounds - 1;
            c++;
        } else {
            tests += step_at(p, i)->guard->has_counter;
        }
    return tests;
}

/* As many rounds in one as it takes to keep the residues that its guards test. */
static repetition unrolled(const pumper *p, repetition c) {
    mpz_t times;
    mpz_init_set_ui(times, 1);
    for (size_t i = c.start; i < c.start + c.length; i++)
        cond_counter_period(times, step_at(p, i)->guard);
    mpz_divexact_ui(times, times, mpz_gcd_ui(NULL, times, (unsigned long)labs(c.effect)));
    size_t k = mpz_cmp_ui(times, c.rounds) <= 0 ? mpz_get_ui(times) : 1;
    mpz_clear(times);
    return (repetition){c.start, c.length * k, c.rounds / k, c.effect * (long)k};
}

/* The condition for all its rounds, which end at the next variable; NULL if the run's own fail it.
 */
static const cond *pumped_rounds(pumper *p, repetition c) {
    mpz_set_si(p->values[p->variables], p->counter.at[c.start + c.length * c.rounds]);
    const cond *rounds = all_rounds(p, c, p->now, term_variable(p->ctx, (variable)p->variables));
    return cond_holds(rounds, p->values, NULL) ? rounds : NULL;
}

/* Takes the stem, or one round of the loop. There each cycle must be taken at least once: it may
 * hold the final state. */
static void take_piece(pumper *p, size_t begin, size_t end, bool looping) {
    context *ctx = p->ctx;
    repetitions cycles = find_cycles(p, begin, end);
    VECTOR_EACH (repetition, c, &cycles) {
        size_t after = c->start + c->length * c->rounds;
        if (tests_between(p, after, end, c + 1, &vector_last(&cycles)) > TUNE_PUMPING_TESTS)
            continue;
        walk(p, begin, c->start);
        begin = c->start;
        const term *exit = term_variable(ctx, (variable)p->variables);
        const cond *rounds = pumped_rounds(p, *c);
        repetition longer = rounds ? *c : unrolled(p, *c);
        if (longer.length > c->length) {
            *c = longer;
            rounds = pumped_rounds(p, longer);
        }
        if (!rounds)
            continue;
        const term *moved = term_subtract(ctx, exit, p->now);
        moved = c->effect > 0 ? moved : term_negate(ctx, moved);
        vector_push(&p->cell, rounds);
        vector_push(&p->cell, signed_as(ctx, moved, looping ? REL_GT : REL_GE));
        vector_push(&p->cell, cond_congruent(ctx, moved, number_small(ctx, 0),
                                             number_small(ctx, labs(c->effect))));
        p->variables++;
        p->now = exit;
        begin = c->start + c->length * c->rounds;
    }
    walk(p, begin, end);
    vector_free(&cycles);
}

/* A loop either comes back to its counter, from the second round on, or rises for ever. */
static void take_loop(pumper *p, size_t stem) {
    size_t length = (p->path.count - stem) / 2;
    long effect = vector_last(&p->counter) - p->counter.at[stem + length];
    if (effect) {
        vector_push(&p->cell, all_rounds(p, (repetition){stem, length, 0, effect}, p->now, NULL));
        return;
    }
    if (p->counter.at[stem] != p->counter.at[stem + length])
        take_piece(p, stem, stem + length, true);
    const term *first = p->now;
    take_piece(p, stem + length, p->path.count, true);
    vector_push(&p->cell, cond_compare(p->ctx, p->now, REL_EQ, first));
}

static const cond *take_run(pumper *p, size_t stem) {
    p->now = term_small(p->ctx, 0);
    take_piece(p, 0, stem, false);
    if (stem < p->path.count)
        take_loop(p, stem);
    const cond *cell = cond_all(p->ctx, p->cell.at, p->cell.count);
    if (!cond_holds(cell, p->values, NULL))
        return NULL;
    return cond_shadow_at(p->ctx, cell, p->values, p->a->parameters.count, p->variables, true);
}

const cond *cell_by_pumping(const automaton *a, const run *r, bool latest) {
    size_t room = r->parameters + (size_t)3 * TUNE_PUMPING_CYCLES;
    pumper p = {a->ctx, a, numbers_new(room), r->parameters, .latest = latest};
    for (size_t i = 0; i < r->parameters; i++)
        mpz_set(p.values[i], r->values[i]);
    p.longest = TUNE_PUMPING_STEPS +
                (unsigned long)a->transitions.count * TUNE_PUMPING_STEPS_PER_TRANSITION;
    vector_push(&p.counter, 0);
    bool written = write_out(&p, r, r->stem, 0);
    size_t stem = p.path.count;
    for (int round = 0; r->loop != NONE && round < 2; round++)
        written = written && write_out(&p, r, r->loop, 0);
    const cond *cell = written ? take_run(&p, stem) : NULL;
    numbers_free(p.values, room);
    vector_free(&p.path);
    vector_free(&p.counter);
    vector_free(&p.cell);
    return cell;
}
