#include "engine/learn/pumping.h"

#include "base/table.h"
#include "base/tuning.h"
#include "model/residues.h"

typedef struct pumper {
    context *ctx;
    const automaton *a;
    mpz_t *values;
    indices path;         /* the transitions */
    VECTOR(long) counter; /* before each, and after the last */
    const term *now;      /* the counter where the cell so far ends */
    conds cell;
    bool latest; /* pump the last cycle of a stretch, not the widest */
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

static const cond *at_counter(context *ctx, const cond *c, const term *counter) {
    return cond_substitute(ctx, c, &(substitution){.counter = counter});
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
        return cond_truth(ctx, false);
    int sign = mpz_sgn(change->constant);
    if (sign == 0 || (atom->kind == COND_GE && sign > 0))
        return at_counter(ctx, atom, v->first);
    if (atom->kind != COND_NE)
        return atom->kind == COND_GE && v->last ? at_counter(ctx, atom, v->last)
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
    size_t at = begin; /* where `now` holds: a constant need not follow each step */
    for (size_t i = begin; i < end; i++) {
        if (p->now->top || step_at(p, i)->guard->top) {
            p->now = term_shift(p->ctx, p->now, p->counter.at[i] - p->counter.at[at]);
            at = i;
            vector_push(&p->cell, at_counter(p->ctx, enabling(p, i), p->now));
        }
        if (!step_at(p, i)->update) {
            p->now = term_small(p->ctx, 0);
            at = i + 1;
        }
    }
    p->now = term_shift(p->ctx, p->now, p->counter.at[end] - p->counter.at[at]);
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

/* The repeated cycle, near the end, that moves the counter furthest; no rounds if there is none. */
static repetition widest_cycle(const pumper *p, size_t begin, size_t end) {
    repetition best = {0};
    map last_visit = {0};
    for (size_t i = begin, skip_to = 0; i < end; i++) {
        *map_at(&last_visit, step_at(p, i)->from) = (uint32_t)i;
        uint32_t start = map_get(&last_visit, step_at(p, i)->to);
        if (start == NONE || i < skip_to)
            continue;
        repetition c = {start, i + 1 - start, 0, p->counter.at[i + 1] - p->counter.at[start]};
        for (skip_to = i + 1;
             skip_to < end && p->path.at[skip_to] == p->path.at[skip_to - c.length];)
            skip_to++;
        c.rounds = (skip_to - start) / c.length;
        long to_beat = p->latest ? 0 : (long)best.rounds * labs(best.effect);
        if (end - skip_to <= TUNE_PUMPING_TAIL && (long)c.rounds * labs(c.effect) > to_beat)
            best = c;
    }
    map_free(&last_visit);
    return best;
}

/* Takes the transitions from `begin` to `end`, none of them a reset, to the counter `anchor`. In
 * the loop of an infinite run the cycle must be taken at least once: it may hold the final state.
 */
static void stretch(pumper *p, size_t begin, size_t end, const term *anchor, bool looping) {
    context *ctx = p->ctx;
    repetition c = widest_cycle(p, begin, end);
    size_t after = c.start + c.length * c.rounds;
    if (c.rounds) {
        walk(p, begin, c.start);
        const term *exit = term_shift(ctx, anchor, p->counter.at[after] - p->counter.at[end]);
        const term *moved = term_subtract(ctx, exit, p->now);
        moved = c.effect > 0 ? moved : term_negate(ctx, moved);
        const cond *rounds = all_rounds(p, c, p->now, exit);
        begin = c.start;
        if (cond_holds(rounds, p->values, NULL)) {
            vector_push(&p->cell, rounds);
            vector_push(&p->cell, signed_as(ctx, moved, looping ? REL_GT : REL_GE));
            vector_push(&p->cell, cond_congruent(ctx, moved, number_small(ctx, 0),
                                                 number_small(ctx, labs(c.effect))));
            p->now = exit;
            begin = after;
        }
    }
    walk(p, begin, end);
    vector_push(&p->cell, cond_compare(ctx, p->now, REL_EQ, anchor));
    p->now = anchor;
}

/* The term that an equality in `c` gives the counter; with `choosing`, also one in a disjunction
 * that holds through nothing else. NULL if there is none. */
static const term *pinned_by(const pumper *p, const cond *c, mpz_srcptr counter, bool choosing) {
    if (c->kind == COND_EQ && c->has_counter && cond_holds(c, p->values, counter)) {
        /* Here it is `factor * counter + rest == 0`. */
        const term *t = cond_at_residue(p->ctx, c, mpz_get_ui(counter))->term;
        if (!t || !t->has_counter)
            return NULL;
        const term *rest = term_at(p->ctx, t, term_small(p->ctx, 0));
        return term_quotient(p->ctx, term_negate(p->ctx, rest), t->parts[0].factor);
    }
    const term *found = NULL;
    for (uint32_t i = 0; i < c->count && (choosing || c->kind == COND_AND); i++) {
        if (c->kind == COND_OR && !cond_holds(c->operands[i], p->values, counter))
            continue;
        const term *own = pinned_by(p, c->operands[i], counter, choosing);
        if (c->kind == COND_OR ? !own : own != NULL)
            return own;
        found = found ? found : own;
    }
    return found;
}

/* Takes the stem, or one round of the loop. An equality in a disjunction is an anchor only if no
 * firm one follows before the next cycle. */
static void take_piece(pumper *p, size_t begin, size_t end, bool looping) {
    const term **anchors = mem_zero(end - begin + 1, sizeof *anchors);
    size_t next_anchor = SIZE_MAX;
    for (size_t i = end; i-- > begin;) {
        const cond *test = step_at(p, i)->guard;
        mpz_srcptr counter = number_small(p->ctx, p->counter.at[i]);
        next_anchor = step_at(p, i)->update ? next_anchor : SIZE_MAX;
        const term *t = pinned_by(p, test, counter, false);
        if (!t && (t = pinned_by(p, test, counter, true)) != NULL && next_anchor != SIZE_MAX &&
            !widest_cycle(p, i, next_anchor).rounds)
            t = NULL;
        anchors[i - begin] = t;
        next_anchor = t ? i : next_anchor;
    }
    size_t done = begin;
    for (size_t i = begin; i < end; i++) {
        if (anchors[i - begin]) {
            stretch(p, done, i, anchors[i - begin], looping);
            done = i;
        }
        if (!step_at(p, i)->update) {
            walk(p, done, i + 1);
            done = i + 1;
        }
    }
    walk(p, done, end);
    free((void *)anchors);
}

/* A loop either comes back to its counter, from the second round on, or rises for ever. */
static void take_loop(pumper *p, size_t stem) {
    size_t length = (p->path.count - stem) / 2;
    long effect = vector_last(&p->counter) - p->counter.at[stem + length];
    if (effect) {
        vector_push(&p->cell, all_rounds(p, (repetition){stem, length, 0, effect}, p->now, NULL));
        return;
    }
    take_piece(p, stem, stem + length, true);
    const term *first = p->now;
    take_piece(p, stem + length, p->path.count, true);
    vector_push(&p->cell, cond_compare(p->ctx, p->now, REL_EQ, first));
}

static const cond *take_run(pumper *p, size_t stem) {
    p->now = term_small(p->ctx, 0);
    p->cell.count = 0;
    take_piece(p, 0, stem, false);
    if (stem < p->path.count)
        take_loop(p, stem);
    const cond *cell = cond_all(p->ctx, p->cell.at, p->cell.count);
    return cond_holds(cell, p->values, NULL) ? cell : NULL;
}

const cond *cell_by_pumping(const automaton *a, const run *r, bool latest) {
    pumper p = {a->ctx, a, r->values, .latest = latest};
    p.longest = TUNE_PUMPING_STEPS + (unsigned long)a->transitions.count * TUNE_PUMPING_TAIL;
    vector_push(&p.counter, 0);
    bool written = write_out(&p, r, r->stem, 0);
    size_t stem = p.path.count;
    for (int round = 0; r->loop != NONE && round < 2; round++)
        written = written && write_out(&p, r, r->loop, 0);
    const cond *cell = written ? take_run(&p, stem) : NULL;
    vector_free(&p.path);
    vector_free(&p.counter);
    vector_free(&p.cell);
    return cell;
}
