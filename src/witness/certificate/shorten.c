/* Shortens an invariant in three steps. It is joined with the best one made of plain atoms; only
 * the conjuncts that the final states depend on are kept, plain ones by preference; and inside
 * those, each part is tried as true and as false. A step that runs out of work changes nothing. */
#include "arith/simplify/tidy.h"
#include "arith/valuations.h"
#include "base/tuning.h"
#include "witness/certificate/houdini.h"

typedef struct shortener {
    context *ctx;
    const automaton *a;
    const cond **sets;
    duty_prover prover;
    graph before, next;
    /* For the search for support, by state: */
    conds *offered, *needed;
    arcs unsupported; /* a state, and a place among its needed conjuncts */
} shortener;

static bool works(shortener *s) { return effort_spend(&s->prover.effort, 1); }

static void renew_work(shortener *s) { s->prover.effort.spent = 0; }

/* Support */

static void require(shortener *s, uint32_t q, const cond *conjunct) {
    vector_push(&s->unsupported, (arc){q, (uint32_t)s->needed[q].count});
    vector_push(&s->needed[q], conjunct);
}

/* Do the state's needed conjuncts, and the offered ones from `first` on, contradict `breach`? */
static bool excludes(shortener *s, uint32_t q, size_t first, const cond *breach) {
    conds *offered = &s->offered[q];
    vector_reserve(offered, 1);
    const cond *parts[] = {breach, cond_all(s->ctx, s->needed[q].at, s->needed[q].count),
                           cond_all(s->ctx, offered->at + first, offered->count - first)};
    return works(s) && prover_allows(&s->prover, cond_all(s->ctx, parts, 3)) == ANSWER_NO;
}

/* The offers are ordered heaviest first. Takes the first that cannot be done without, until those
 * taken are enough; so a conjunct is taken only if all lighter ones together would not do. */
static void support(shortener *s, uint32_t q, const cond *breach) {
    conds *offered = &s->offered[q];
    for (size_t low = 0; works(s) && !excludes(s, q, offered->count, breach);) {
        for (size_t high = offered->count; low + 1 < high;) {
            size_t middle = low + (high - low) / 2;
            *(excludes(s, q, middle, breach) ? &low : &high) = middle;
        }
        if (low >= offered->count) {
            effort_spend(&s->prover.effort, EFFORT_UNLIMITED);
            return;
        }
        require(s, q, offered->at[low++]);
    }
}

static void keep_support(shortener *s) {
    const automaton *a = s->a;
    s->offered = mem_zero(a->states.count, sizeof *s->offered);
    s->needed = mem_zero(a->states.count, sizeof *s->needed);
    const cond *anything = cond_truth(s->ctx, true);
    for (uint32_t q = 0; q < a->states.count; q++) {
        cond_conjuncts_beyond(s->sets[q], anything, &s->offered[q]);
        vector_reserve(&s->offered[q], 1);
        sort_heaviest_first(&s->offered[q]);
        if (a->states.at[q].final)
            require(s, q, cond_truth(s->ctx, false));
    }
    for (size_t i = 0; i < s->unsupported.count && works(s); i++) {
        arc wanted = s->unsupported.at[i];
        GRAPH_EACH (e, &s->before, wanted.from) {
            const transition *t = &a->transitions.at[s->before.origin[e]];
            support(s, t->from, leaving(a, t, s->needed[wanted.from].at[wanted.to], anything));
        }
    }
    bool done = works(s);
    for (uint32_t q = 0; q < a->states.count; q++) {
        s->sets[q] = done ? cond_all(s->ctx, s->needed[q].at, s->needed[q].count) : s->sets[q];
        vector_free(&s->offered[q]);
        vector_free(&s->needed[q]);
    }
    free(s->offered);
    free(s->needed);
    vector_free(&s->unsupported);
}

/* Pruning */

static bool meets(shortener *s, duty_kind kind, uint32_t index) {
    return works(s) && prover_meets(&s->prover, s->sets, (proof_duty){kind, index}) == ANSWER_YES;
}

static bool all_meet(shortener *s, const graph *g, uint32_t q) {
    GRAPH_EACH (e, g, q)
        if (!meets(s, DUTY_STEP, g->origin[e]))
            return false;
    return true;
}

/* Makes it the state's set, if it is lighter and breaks no duty. */
static bool try_set(shortener *s, uint32_t q, const cond *set) {
    const cond *old = s->sets[q];
    const state *here = &s->a->states.at[q];
    s->sets[q] = set;
    bool kept = cond_weight(set, 0) < cond_weight(old, 0) &&
                (!here->initial || meets(s, DUTY_START, q)) &&
                (!here->final || meets(s, DUTY_FINAL, q)) && all_meet(s, &s->next, q) &&
                all_meet(s, &s->before, q);
    s->sets[q] = kept ? set : old;
    return kept;
}

/* The set with the part of this number, counted from the top, replaced. */
static const cond *replaced(context *ctx, const cond *set, size_t *number, const cond *by) {
    if ((*number)-- == 0)
        return by;
    conds operands = {0};
    for (uint32_t i = 0; i < set->count; i++) {
        const cond *own =
            *number == SIZE_MAX ? set->operands[i] : replaced(ctx, set->operands[i], number, by);
        vector_push(&operands, own);
    }
    if (set->count)
        set = (set->kind == COND_AND ? cond_all : cond_any)(ctx, operands.at, operands.count);
    vector_free(&operands);
    return set;
}

static bool prune(shortener *s, uint32_t q) {
    const cond *before = s->sets[q];
    if (cond_weight(before, 0) > TUNE_SHORTEN_HEAVIEST)
        return false;
    for (size_t number = 0, left = SIZE_MAX; left == SIZE_MAX && works(s);) {
        bool changed = false;
        for (int truth = 1; truth >= 0 && !changed; truth--) {
            left = number;
            changed = try_set(s, q, replaced(s->ctx, s->sets[q], &left, cond_truth(s->ctx, truth)));
        }
        number += !changed;
    }
    return s->sets[q] != before;
}

/* The simplifier knows only natural parameters, so the counter becomes one. It may err where a
 * value can be negative, and is checked like any other change. */
static bool simplify(shortener *s, uint32_t q) {
    const cond *set = s->sets[q];
    size_t count = s->a->parameters.count;
    if (!set->count || cond_weight(set, 0) > TUNE_SHORTEN_HEAVIEST ||
        !effort_spend(&s->prover.effort, TUNE_SHORTEN_WORK / TUNE_SHORTEN_SIMPLIFICATIONS))
        return false;
    const term **images = mem_zero(count + 1, sizeof *images);
    images[count] = term_variable(s->ctx, COUNTER);
    substitution there = {.counter = term_variable(s->ctx, (variable)count)};
    set = valuations_simplify(s->ctx, cond_substitute(s->ctx, set, &there));
    set = set ? cond_substitute(s->ctx, set, &(substitution){NULL, images, count + 1}) : NULL;
    free((void *)images);
    return set && try_set(s, q, set);
}

static bool polish(shortener *s, bool (*change)(shortener *, uint32_t)) {
    renew_work(s);
    for (bool changed = true; changed && works(s);) {
        changed = false;
        for (size_t q = s->a->states.count; q-- && works(s);)
            changed |= change(s, (uint32_t)q);
        changed = changed && change == prune;
    }
    return works(s);
}

static bool excludes_finals(shortener *s, const cond *const *sets) {
    for (uint32_t q = 0; q < s->a->states.count; q++)
        if (s->a->states.at[q].final && prover_allows(&s->prover, sets[q]) != ANSWER_NO)
            return false;
    return true;
}

/* False if the work was too little: then the invariant is too large to be read anyway. */
static bool join_with_atoms(shortener *s) {
    size_t count = s->a->states.count;
    const cond **found = mem_copy(s->sets, count, sizeof *found);
    const cond **plain = mem_alloc(count, sizeof *plain);
    bool joined = houdini(&s->prover, s->sets, plain);
    bool enough = joined && excludes_finals(s, plain);
    for (size_t q = 0; joined && q < count; q++)
        s->sets[q] = enough ? plain[q] : cond_and(s->ctx, s->sets[q], plain[q]);
    renew_work(s);
    keep_support(s);
    for (size_t q = 0; !works(s) && q < count; q++)
        s->sets[q] = found[q];
    free((void *)found);
    free((void *)plain);
    return works(s);
}

static void shortener_start(shortener *s, const automaton *a, const certificate *c, uint64_t work) {
    *s = (shortener){a->ctx, a, c->sets, .before = automaton_graph(a, true),
                     .next = automaton_graph(a, false)};
    prover_start(&s->prover, a, c->claimed, work);
}

static void shortener_end(shortener *s) {
    prover_end(&s->prover);
    graph_free(&s->before);
    graph_free(&s->next);
}

static void count_divisions(context *ctx, const term *t, map *seen) {
    for (uint32_t i = 0; i < t->count; i++) {
        if (t->parts[i].inner) {
            *map_at(seen, term_of_part(ctx, &t->parts[i])->id) = 0;
            count_divisions(ctx, t->parts[i].inner, seen);
        }
    }
}

/* Z3 and cvc5 take thousands of bounds in their stride, but can stall on a few remainders. */
static bool burdens_solvers(const automaton *a, const certificate *c) {
    if (a->transitions.count > TUNE_EASE_TRANSITIONS)
        return false;
    conds atoms = {0};
    map seen = {0};
    for (size_t q = 0; q < a->states.count; q++)
        cond_atoms(c->sets[q], &atoms);
    for (size_t i = 0; i < atoms.count; i++)
        count_divisions(a->ctx, atoms.at[i]->term, &seen);
    bool many = seen.count > TUNE_EASE_DIVISIONS;
    map_free(&seen);
    vector_free(&atoms);
    return many;
}

bool certificate_shorten(const automaton *a, certificate *c, bool for_people) {
    if (!for_people && !burdens_solvers(a, c))
        return true;
    progress(a->ctx, "shortening the invariant", 0);
    shortener s;
    shortener_start(&s, a, c, TUNE_SHORTEN_WORK);
    if (join_with_atoms(&s) && (for_people || burdens_solvers(a, c)) && polish(&s, prune) &&
        for_people) {
        polish(&s, simplify);
        polish(&s, prune);
    }
    shortener_end(&s);
    return !stopped(a->ctx);
}

answer invariant_by_atoms(const automaton *a, const cond **sets) {
    shortener s;
    shortener_start(&s, a, &(certificate){sets, cond_truth(a->ctx, true)}, TUNE_HOUDINI_WORK);
    bool found = houdini(&s.prover, NULL, sets) && excludes_finals(&s, sets);
    renew_work(&s);
    if (found)
        keep_support(&s);
    shortener_end(&s);
    return found && !stopped(a->ctx) ? ANSWER_NO : ANSWER_UNKNOWN;
}
