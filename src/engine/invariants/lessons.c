/* An invariant from the learning engine. It says, for each lesson, "the clause, or its reason";
 * and in each state, that the clauses of the steps on some way there hold. In a final state that
 * contradicts the assumption, which is why the search ended. */
#include "arith/guess/solver.h"
#include "base/dominators.h"
#include "base/tuning.h"
#include "engine/invariants/methods.h"
#include "engine/invariants/reason.h"
#include "engine/learn/guess_check_learn.h"

/* Most nodes need no reason for most lessons; these are the others. */
typedef struct reason_entry {
    uint32_t image, lesson;
    const cond *reason;
} reason_entry;

typedef struct syllabus {
    context *ctx;
    const automaton *a;
    const unary *u;
    conds clauses;
    arcs targets; /* from a step to a lesson that it needs */
    VECTOR(reason_entry) reasons;
    const cond **scratch; /* by image */
    bits *used;           /* the lessons that go into the invariant */
    dominators tree;
    indices order; /* the nodes in reverse postorder */
} syllabus;

static bool observe(void *data, lesson *s, const indices *targets) {
    syllabus *y = data;
    if (!lesson_reason(s, y->scratch))
        return false;
    uint32_t number = (uint32_t)y->clauses.count;
    vector_push(&y->clauses, cond_any(y->ctx, s->ways_out.at, s->ways_out.count));
    for (size_t i = 0; i < targets->count; i++)
        vector_push(&y->targets, (arc){targets->at[i], number});
    for (uint32_t i = 0; i < y->u->images.count; i++)
        if (y->scratch[i]->kind != COND_TRUE)
            vector_push(&y->reasons, (reason_entry){i, number, y->scratch[i]});
    return true;
}

static void order_nodes(syllabus *y) {
    const graph *g = &y->u->out;
    bits *seen = bits_new(g->nodes);
    arcs stack = {0}; /* a node, and its next arc */
    for (uint32_t root = 0; root < y->u->initial.count; root++) {
        if (bits_add(seen, root))
            vector_push(&stack, (arc){root, g->first[root]});
        while (stack.count) {
            arc *top = &vector_last(&stack);
            if (top->to == g->first[top->from + 1]) {
                vector_push(&y->order, vector_pop(&stack).from);
                continue;
            }
            uint32_t next = g->to[top->to++];
            if (bits_add(seen, next))
                vector_push(&stack, (arc){next, g->first[next]});
        }
    }
    indices_reverse(&y->order, 0);
    vector_free(&stack);
    free(seen);
}

/* What `needs` says beyond `known`, which it implies conjunct by conjunct. */
static const cond *beyond(context *ctx, const cond *needs, const cond *known, conds *list) {
    if (needs == known || known->kind == COND_TRUE)
        return needs == known ? cond_truth(ctx, true) : needs;
    list->count = 0;
    cond_conjuncts_beyond(needs, known, list);
    return cond_all(ctx, list->at, list->count);
}

/* A node needs what its dominator does, and what one step into it does. */
static const cond *node_needs(const syllabus *y, const graph *lessons, const cond **needs,
                              uint32_t q) {
    context *ctx = y->ctx;
    if (q < y->u->initial.count)
        return cond_truth(ctx, true);
    const cond *known =
        y->tree.parent[q] == NONE ? cond_truth(ctx, true) : needs[y->tree.parent[q]];
    conds ways = {0}, parts = {0};
    GRAPH_EACH (e, &y->u->in, q) {
        uint32_t from = y->u->in.to[e];
        if (!y->tree.size[from] || dominates(&y->tree, q, from))
            continue;
        const cond *before = beyond(ctx, needs[from], known, &parts);
        parts.count = 0;
        vector_push(&parts, before);
        GRAPH_EACH (k, lessons, y->u->in.origin[e])
            if (bits_has(y->used, lessons->to[k]))
                vector_push(&parts, y->clauses.at[lessons->to[k]]);
        vector_push(&ways, cond_all(ctx, parts.at, parts.count));
    }
    const cond *all = cond_and(ctx, known, cond_any(ctx, ways.at, ways.count));
    vector_free(&ways);
    vector_free(&parts);
    return all;
}

/* For each node, a condition on the parameters without which it is not reached. Each round is
 * inductive; only where a cycle has several entries can the next one say more. */
static const cond **find_needs(const syllabus *y, unsigned rounds) {
    const cond **needs = mem_alloc(y->u->states, sizeof *needs);
    graph lessons = graph_build(y->u->count, y->targets.at, y->targets.count, false);
    for (uint32_t q = 0; q < y->u->states; q++)
        needs[q] = cond_truth(y->ctx, y->tree.size[q] != 0);
    while (rounds--)
        for (size_t i = 0; i < y->order.count && !stopped(y->ctx); i++)
            needs[y->order.at[i]] = node_needs(y, &lessons, needs, y->order.at[i]);
    graph_free(&lessons);
    return needs;
}

static answer goal_is_possible(const syllabus *y, unsigned rounds, effort *e) {
    const cond **needs = find_needs(y, rounds);
    solver *s = solver_new(y->ctx, e, y->a->parameters.count, false);
    solver_add(s, y->a->assume);
    solver_add(s, needs[y->u->goal]);
    answer found = solver_check(s, NULL, 0);
    solver_free(s);
    free((void *)needs);
    effort_spend(e, y->u->count);
    return found;
}

/* Drops lessons, in ever smaller groups, while the rest still exclude the goal. */
static void drop_lessons(syllabus *y, unsigned rounds, uint64_t work) {
    effort e = effort_of(y->ctx, work);
    size_t count = y->clauses.count;
    for (size_t group = count / 2; group && effort_remains(&e); group /= 2) {
        for (size_t first = 0; first < count && effort_remains(&e); first += group) {
            bits *before = mem_copy(y->used, bits_words(count), sizeof *before);
            bool any = false;
            for (size_t i = first; i < first + group && i < count; i++) {
                any |= bits_has(y->used, i);
                bits_clear(y->used, i);
            }
            bool needed = any && goal_is_possible(y, rounds, &e) != ANSWER_NO;
            free(needed ? y->used : before);
            y->used = needed ? before : y->used;
        }
    }
}

static int by_image(const void *left, const void *right) {
    const reason_entry *a = left, *b = right;
    if (a->image != b->image)
        return a->image < b->image ? -1 : 1;
    return (a->reason->id > b->reason->id) - (a->reason->id < b->reason->id);
}

/* Lessons with one reason share it. `*next` is the first entry of the image, or of a later one. */
static const cond *image_set(const syllabus *y, uint32_t image, const cond *needs, size_t *next) {
    context *ctx = y->ctx;
    const reason_entry *all = y->reasons.at;
    conds parts = {0}, clauses = {0};
    vector_push(&parts, needs);
    while (*next < y->reasons.count && all[*next].image == image) {
        const cond *reason = all[*next].reason;
        clauses.count = 0;
        for (; *next < y->reasons.count && all[*next].image == image && all[*next].reason == reason;
             ++*next)
            if (bits_has(y->used, all[*next].lesson))
                vector_push(&clauses, y->clauses.at[all[*next].lesson]);
        vector_push(&parts, cond_or(ctx, reason, cond_all(ctx, clauses.at, clauses.count)));
    }
    const cond *set = cond_all(ctx, parts.at, parts.count);
    vector_free(&parts);
    vector_free(&clauses);
    return set;
}

/* A state's residues that have no node cannot occur. */
static void assemble(syllabus *y, unsigned rounds, const cond **sets) {
    context *ctx = y->ctx;
    const cond **needs = find_needs(y, rounds);
    conds *pieces = mem_zero(y->a->states.count, sizeof *pieces);
    vector_sort(&y->reasons, by_image);
    size_t next = 0;
    for (uint32_t i = 0; i < y->u->images.count && !stopped(ctx); i++) {
        unary_image image = y->u->images.at[i];
        const cond *set = image_set(y, i, needs[image.node], &next);
        if (image.modulus > 1)
            set = cond_and(ctx, set,
                           cond_congruent(ctx, term_variable(ctx, COUNTER),
                                          number_small(ctx, image.residue),
                                          number_small(ctx, image.modulus)));
        vector_push(&pieces[image.state], set);
    }
    for (size_t q = 0; q < y->a->states.count; q++) {
        sets[q] = cond_any(ctx, pieces[q].at, pieces[q].count);
        vector_free(&pieces[q]);
    }
    free(pieces);
    free((void *)needs);
}

static answer conclude(syllabus *y, const cond **sets) {
    y->tree = dominators_find(&y->u->out, &y->u->in, (uint32_t)y->u->initial.count);
    order_nodes(y);
    y->used = bits_new(y->clauses.count + 1);
    for (size_t i = 0; i < y->clauses.count; i++)
        bits_set(y->used, i);
    answer possible = ANSWER_YES;
    unsigned rounds = 0;
    effort e = effort_of(y->ctx, EFFORT_UNLIMITED);
    while (possible == ANSWER_YES && rounds <= TUNE_CUT_DEPTH)
        possible = goal_is_possible(y, ++rounds, &e);
    if (possible == ANSWER_NO) {
        drop_lessons(y, rounds, TUNE_LESSONS_DROPPING_WORK);
        assemble(y, rounds, sets);
    }
    dominators_free(&y->tree);
    vector_free(&y->order);
    free(y->used);
    return possible == ANSWER_NO && !stopped(y->ctx) ? ANSWER_NO : ANSWER_UNKNOWN;
}

answer invariant_by_lessons(const automaton *a, const cond **sets) {
    learner *f = learner_new(a, GOAL_REACH, LEARNER_DEFAULTS);
    if (!f)
        return ANSWER_UNKNOWN;
    syllabus y = {.ctx = a->ctx, .a = a};
    y.u = learner_observe(f, observe, &y);
    y.scratch = mem_alloc(y.u->images.count, sizeof *y.scratch);
    guesser *g = learner_guesser(f);
    mpz_t *values = numbers_new(a->parameters.count);
    answer found = learner_search(f, g, NULL, values);
    if (found == ANSWER_NO)
        found = conclude(&y, sets);
    numbers_free(values, a->parameters.count);
    guesser_free(g);
    learner_free(f);
    free((void *)y.scratch);
    vector_free(&y.clauses);
    vector_free(&y.targets);
    vector_free(&y.reasons);
    return found;
}
