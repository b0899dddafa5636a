#include "engine/learn/guess_check_learn.h"

#include "arith/expr/shadow.h"
#include "arith/simplify/tidy.h"
#include "base/assert.h"
#include "base/tuning.h"
#include "engine/buchi/buchi.h"
#include "engine/learn/abstractions.h"
#include "engine/learn/cell.h"
#include "engine/learn/core.h"
#include "engine/learn/cut.h"
#include "engine/learn/learn.h"
#include "engine/learn/pumping.h"
#include "engine/learn/widen.h"
#include "model/series.h"

struct learner {
    context *ctx;
    const automaton *model;
    guardset *guards;
    unary *u;
    landmarks *layout;
    summaries *cache;
    check *check;
    buchi *buchi; /* NULL when the goal is to reach a final state */
    cut *cut;
    abstractions *coarser; /* or NULL */
    pairs starts;
    widening_record widening;
    indices finals; /* the steps into the goal */
    bits *targets;  /* for the check: these, but while a cut is explained */
    mpz_t *values;
    bits *lately[2]; /* with few parameters: the last core of a no, and of a yes */
    run *core_run;   /* behind the last cell, until the next check */
    bool reached_final;
    conds clauses;
    uint64_t guesses, checks, failures;
    lesson_observer *observer;
    void *observer_data;
    learner_options options;
    /* A learner for each part in series, from the first failure on. */
    series series;
    VECTOR(learner *) parts;
    bool split, has_lists;
    size_t work; /* the most that a guess has spent on summaries */
};

static void aim(learner *f, const indices *targets, bool on) {
    for (size_t i = 0; i < targets->count; i++)
        (on ? bits_set : bits_clear)(f->targets, targets->at[i]);
}

static void note_terms(const guardset *tests, uint32_t index, indices *terms, map *seen) {
    const guard *g = &tests->nodes.at[index];
    uint32_t *slot = map_at(seen, index);
    if (*slot != NONE)
        return;
    *slot = 0;
    if (g->kind == GUARD_TEST && g->subject != SUBJECT_ZERO)
        vector_push(terms, g->subject);
    for (uint32_t i = 0; i < g->count; i++)
        note_terms(tests, tests->operands.at[g->first + i], terms, seen);
}

/* In a small model with few parameters all terms count as listed: moving them in a core gains less
 * than pins do. */
static void list_terms(learner *f) {
    bool small = f->model->parameters.count <= f->options.few_parameters &&
                 f->model->transitions.count <= TUNE_PINNED_TRANSITIONS;
    for (size_t i = 1; small && i < f->guards->subjects.count; i++)
        if (f->guards->subjects.at[i].term)
            bits_set(f->layout->listed, i);
    indices terms = {0};
    for (uint32_t q = 0; f->guards->subjects.count > f->options.listed_terms && q < f->u->states;
         q++) {
        map seen = {0};
        terms.count = 0;
        GRAPH_EACH (s, &f->u->out, q)
            if (f->u->steps[s].guard != GUARD_TRUE)
                note_terms(f->guards, f->u->steps[s].guard, &terms, &seen);
        indices_sort(&terms);
        for (size_t i = 0; terms.count >= f->options.listed_terms && i < terms.count; i++)
            bits_set(f->layout->listed, terms.at[i]);
        f->has_lists |= terms.count >= f->options.long_list;
        map_free(&seen);
    }
    vector_free(&terms);
}

learner *learner_new(const automaton *a, goal g, learner_options options) {
    learner *f = mem_zero(1, sizeof *f);
    *f = (learner){.ctx = a->ctx, .model = a, .guards = guardset_new(a->ctx), .options = options};
    f->widening.pause = options.plain_lessons;
    progress(f->ctx, "expanding", 0);
    f->u = unary_expand(a, f->guards);
    if (!f->u) {
        learner_free(f);
        return NULL;
    }
    stat_add(f->ctx, "unary_states", f->u->states);
    stat_add(f->ctx, "terms_and_facts", f->guards->subjects.count - 1);
    f->layout = landmarks_new(f->guards);
    f->layout->first_loose = (variable)a->parameters.count;
    list_terms(f);
    for (int verdict = 0; verdict < 2 && a->parameters.count <= options.few_parameters; verdict++)
        f->lately[verdict] = bits_new(f->guards->subjects.count);
    f->cache = summaries_new(f->u, options.most_configs);
    f->cache->frugal = options.frugal;
    /* With more parameters, the steps into a cut are explained one by one. */
    f->cache->leaps = a->parameters.count < TUNE_CUT_LEAST_PARAMETERS;
    f->check = check_new(f->cache, options.longest_walk);
    f->targets = bits_new(f->u->count);
    for (uint32_t q = 0; q < f->u->initial.count; q++)
        vector_push(&f->starts, (pair){q, 0});
    GRAPH_EACH (e, &f->u->in, f->u->goal)
        vector_push(&f->finals, f->u->in.origin[e]);
    aim(f, &f->finals, true);
    f->coarser = options.abstracts ? abstractions_new(a, g, options) : NULL;
    if (g == GOAL_BUCHI)
        f->buchi = buchi_new(f->check, &f->starts);
    return f;
}

void learner_free(learner *f) {
    if (!f)
        return;
    stat_add(f->ctx, "checks", f->checks);
    if (!f->options.auxiliary) {
        stat_add(f->ctx, "guesses", f->guesses);
        stat_add(f->ctx, "clauses", f->clauses.count);
    }
    while (f->parts.count)
        learner_free(vector_pop(&f->parts));
    vector_free(&f->parts);
    series_free(&f->series);
    run_free(f->core_run);
    free(f->lately[ANSWER_NO]);
    free(f->lately[ANSWER_YES]);
    abstractions_free(f->coarser);
    cut_free(f->cut);
    buchi_free(f->buchi);
    check_free(f->check);
    summaries_free(f->cache);
    landmarks_free(f->layout);
    unary_free(f->u);
    guardset_free(f->guards);
    vector_free(&f->starts);
    vector_free(&f->finals);
    vector_free(&f->clauses);
    free(f->targets);
    free(f);
}

const unary *learner_observe(learner *f, lesson_observer *observer, void *data) {
    /* An invariant needs every state, and zones that its landmarks alone describe. */
    f->check->top.stepwise = f->split = true;
    f->cache->leaps = false;
    for (size_t i = 0; i < f->guards->subjects.count; i++)
        bits_clear(f->layout->listed, i);
    f->observer = observer;
    f->observer_data = data;
    return f->u;
}

/* Records why a check or a lesson was cut short. */
static void *cut_short(learner *f) {
    if (!stopped(f->ctx))
        give_up(f->ctx, "a check would hold more than %zu configurations", f->cache->most_configs);
    return NULL;
}

static void log_condition(const learner *f, const char *what, const cond *c) {
    text line = {0};
    scope names = automaton_scope(f->model, false);
    text_format(&line, "%s: ", what);
    print_cond(&line, &names, c);
    f->ctx->log.write(f->ctx->log.data, text_string(&line));
    text_free(&line);
}

/* Tidying moves a bound past the residues that fail. Along a chain of many parameters, that would
 * give the guesser two cases for each link. */
static const cond *tidied(const learner *f, const cond *c) {
    return c && f->model->parameters.count <= f->options.few_parameters ? cond_tidy(f->ctx, c) : c;
}

/* A wrong lesson would be a wrong answer or an endless loop, so each is tried on its own guess. */
static const cond *verified(learner *f, const cond *lesson_learnt, bool expected) {
    if (!lesson_learnt || stopped(f->ctx))
        return cut_short(f);
    if (f->ctx->log.write)
        log_condition(f, expected ? "cell" : "clause", lesson_learnt);
    if (cond_holds(lesson_learnt, f->values, NULL) == expected)
        return lesson_learnt;
    internal_error(f->ctx, "what was learnt does not fit its guess");
    return NULL;
}

static answer decide_reach(void *data, landmarks *l) {
    learner *f = data;
    f->checks++;
    return check_run(f->check, l, &f->starts, f->targets);
}

static answer decide_buchi(void *data, landmarks *l) {
    learner *f = data;
    f->checks++;
    return buchi_decide(f->buchi, l);
}

static pair origin_of(learner *f, bool for_buchi) {
    trail t = {.run = run_new(0, NULL)};
    pair start =
        for_buchi ? buchi_retrace(f->buchi, &t) : check_retrace(f->check, f->check->last, &t);
    trail_free(&t);
    return start;
}

static pair origin_of_reach(void *data) { return origin_of(data, false); }

static pair origin_of_buchi(void *data) { return origin_of(data, true); }

/* The allowance grows with the guesses, so that costly cores are found if cheap ones lead nowhere.
 */
static judge judge_of(learner *f, bool for_buchi) {
    size_t allowance = (TUNE_LEARN_LEAST_ALLOWANCE +
                        (size_t)f->u->count * TUNE_LEARN_ALLOWANCE_PER_STEP + 2 * f->work) *
                       (1 + f->guesses / TUNE_LEARN_PATIENCE);
    allowance = f->cache->frugal ? TUNE_LEARN_FRUGAL_ALLOWANCE : allowance;
    bool loosens = f->lately[ANSWER_NO] && !f->observer && f->guesses > f->options.plain_lessons;
    return (judge){for_buchi ? decide_buchi : decide_reach,
                   f,
                   f->cache,
                   allowance,
                   (f->guesses & (f->guesses - 1)) == 0,
                   f->lately,
                   f->has_lists,
                   for_buchi ? origin_of_buchi : origin_of_reach,
                   loosens ? TUNE_LOOSE_TERMS : 0};
}

answer learner_check(learner *f, mpz_t *values) {
    ASSERT(f->cache->spare == SIZE_MAX);
    size_t spent = f->cache->spent;
    f->values = values;
    run_free(f->core_run);
    f->core_run = NULL;
    progress(f->ctx, "checking guesses", ++f->guesses);
    if (f->ctx->log.write)
        log_condition(f, "guess", cond_point(f->ctx, values, f->model->parameters.count));
    landmarks_place(f->layout, values);
    answer found = decide_reach(f, f->layout);
    f->reached_final = found == ANSWER_YES;
    if (f->reached_final && f->buchi)
        found = decide_buchi(f, f->layout);
    f->work = f->cache->spent - spent > f->work ? f->cache->spent - spent : f->work;
    if (found != ANSWER_UNKNOWN && !stopped(f->ctx))
        return found;
    cut_short(f);
    return ANSWER_UNKNOWN;
}

static bool retrace(learner *f, trail *t) {
    t->run = run_new(f->model->parameters.count, f->values);
    pair start = f->buchi ? buchi_retrace(f->buchi, t) : check_retrace(f->check, f->check->last, t);
    if (start.state == NONE)
        return cut_short(f);
    t->run->stem = trail_close(t);
    t->run->start = f->u->initial.at[start.state];
    return true;
}

run *learner_run(learner *f) {
    trail t = {0};
    run *found = NULL;
    if (retrace(f, &t)) {
        found = t.run;
        t.run = NULL;
    }
    trail_free(&t);
    return found;
}

const cond *learner_cell_of_run(learner *f) {
    run *r = f->core_run ? f->core_run : learner_run(f);
    f->core_run = NULL;
    const cond *cell = r ? cell_by_pumping(f->model, r, f->has_lists) : NULL;
    run_free(r);
    return cell ? verified(f, cond_tidy(f->ctx, cell), true) : NULL;
}

/* The learner that is to explain the last verdict. */
static learner *teacher(learner *f, answer verdict) {
    bool worthwhile =
        f->u->states >= TUNE_ABSTRACTED_AT_ONCE || f->guesses > f->options.plain_lessons;
    learner *coarse = f->coarser && !f->observer && worthwhile
                          ? abstractions_agreeing(f->coarser, f->values, verdict)
                          : NULL;
    return coarse ? coarse : f;
}

const cond *learner_cell(learner *whole) {
    learner *f = teacher(whole, ANSWER_YES);
    judge j = judge_of(f, f->buchi);
    trail t = {0};
    const cond *cell = NULL;
    if (core_find(j, f->layout, ANSWER_YES, &f->finals) == ANSWER_YES && retrace(f, &t))
        cell = cell_of_trail(f->layout, &t);
    run_free(whole->core_run);
    whole->core_run = cell ? t.run : NULL;
    t.run = cell ? NULL : t.run;
    trail_free(&t);
    return verified(f, tidied(f, cell), true);
}

static bits *states_before(const unary *u, const indices *targets) {
    bits *found = bits_new(u->states);
    for (size_t i = 0; i < targets->count; i++)
        bits_set(found, u->steps[targets->at[i]].from);
    graph_close(&u->in, found);
    return found;
}

/* Leaves the checks on a core of the failure. The starts are to be reset after the lesson. */
static bool generalise_failure(learner *f, bool for_buchi, const indices *targets) {
    judge j = judge_of(f, for_buchi);
    return core_find(j, f->layout, ANSWER_NO, targets) == ANSWER_NO &&
           (f->observer || widen_failure(j, f->check, &f->starts, &f->widening) == ANSWER_NO);
}

/* Rids a clause of the variables of loose terms. What fails with those fails wherever the terms
 * themselves are less helpful. */
static const cond *without_loose_terms(learner *f, const cond *clause) {
    const landmarks *l = f->layout;
    if (!clause || !l->loose.count)
        return clause;
    size_t count = f->model->parameters.count, all = count + l->loose.count;
    const term **images = mem_zero(all, sizeof *images);
    mpz_t *point = numbers_new(all);
    for (size_t i = 0; i < all; i++)
        mpz_set(point[i], i < count ? f->values[i] : l->value[l->loose.at[i - count].subject]);
    const cond *fails = cond_not(f->ctx, clause);
    for (size_t i = count; i < all; i++) {
        loose_term t = l->loose.at[i - count];
        const term *own = f->guards->subjects.at[t.subject].term;
        relation rel = landmarks_slack(l, t.subject) > 0 ? REL_LE : REL_GE;
        fails = cond_and(f->ctx, fails,
                         cond_compare(f->ctx, own, rel, term_variable(f->ctx, (variable)i)));
        images[i] = term_shift(f->ctx, own, t.moved);
    }
    const cond *general = cond_not(f->ctx, cond_shadow_at(f->ctx, fails, point, count, all, false));
    /* Only the clauses that keep each term at a bounded distance are finitely many. */
    if (f->failures % TUNE_LOOSE_PER_PLAIN == 0)
        general = cond_and(f->ctx, general,
                           cond_substitute(f->ctx, clause, &(substitution){NULL, images, all}));
    free((void *)images);
    numbers_free(point, all);
    return general;
}

static const cond *explain_steps(void *data, const indices *targets) {
    learner *f = data;
    const cond *clause = NULL;
    aim(f, &f->finals, false);
    aim(f, targets, true);
    bits *relevant = f->observer ? NULL : states_before(f->u, targets);
    check_confine(f->check, relevant);
    if (generalise_failure(f, false, targets)) {
        lesson excuse;
        bool done = lesson_begin(&excuse, f->check, f->targets, NULL) &&
                    (!f->observer || f->observer(f->observer_data, &excuse, targets));
        clause = without_loose_terms(f, lesson_end(&excuse, done));
        clause = f->observer ? clause : tidied(f, clause);
    }
    f->starts.count = f->u->initial.count;
    check_confine(f->check, NULL);
    free(relevant);
    aim(f, targets, false);
    aim(f, &f->finals, true);
    return clause;
}

static bool depends_on_parameters(const guardset *tests) {
    for (size_t i = 0; i < tests->subjects.count; i++)
        if (tests->subjects.at[i].fact || tests->subjects.at[i].term->top)
            return true;
    return false;
}

static const cond *explain_failure(learner *f) {
    f->failures++;
    if (!depends_on_parameters(f->guards))
        return f->observer ? explain_steps(f, &f->finals) : cond_truth(f->ctx, false);
    if (!f->reached_final) {
        f->cut = f->cut ? f->cut : cut_new(f->u, summaries_leapt(f->cache), explain_steps, f);
        return cut_clause(f->cut, f->check->touched, f->values);
    }
    const cond *clause =
        generalise_failure(f, true, &f->finals) ? buchi_clause(f->buchi, f->targets) : NULL;
    f->starts.count = f->u->initial.count;
    return tidied(f, without_loose_terms(f, clause));
}

const cond *learner_clause(learner *f) {
    learner *one = teacher(f, ANSWER_NO);
    const cond *clause = verified(one, explain_failure(one), false);
    if (clause)
        vector_push(&f->clauses, clause);
    return clause;
}

bool learner_has_lists(const learner *f) { return f->has_lists; }

const conds *learner_clauses(const learner *f) { return &f->clauses; }

guesser *learner_guesser(const learner *f) {
    guesser *g = guesser_new(f->ctx, f->model->parameters.count);
    guesser_add(g, f->model->assume);
    for (size_t i = 0; i < f->clauses.count; i++)
        guesser_add(g, f->clauses.at[i]);
    return g;
}

static void split_into_parts(learner *f) {
    f->split = true;
    f->series = series_of(f->model);
    learner_options options = f->options;
    options.auxiliary = true;
    options.abstracts = f->coarser != NULL;
    for (size_t i = 0; i < f->series.count && !stopped(f->ctx); i++) {
        bool last = i + 1 == f->series.count;
        vector_push(&f->parts, learner_new(f->series.at[i],
                                           last && f->buchi ? GOAL_BUCHI : GOAL_REACH, options));
        /* A part only teaches clauses, for which its unary form is enough. */
        if (!options.abstracts) {
            vector_free(&f->series.at[i]->states);
            vector_free(&f->series.at[i]->transitions);
        }
    }
}

/* Checks the values on `one`, which may be the whole, and learns from a failure. */
static answer check_and_learn(learner *f, learner *one, guesser *g, mpz_t *values) {
    answer found = learner_check(one, values);
    if (found != ANSWER_NO)
        return found;
    /* The last part would pay for a Büchi check even of values that the earlier ones rule out. */
    if (!f->split && (!f->buchi || f->model->parameters.count > f->options.few_parameters))
        split_into_parts(f);
    if (one == f && f->parts.count && !stopped(f->ctx))
        return ANSWER_NO; /* the parts will tell why */
    const cond *clause = stopped(f->ctx) ? NULL : learner_clause(one);
    if (!clause)
        return ANSWER_UNKNOWN;
    if (one != f)
        vector_push(&f->clauses, clause);
    guesser_add(g, clause);
    return ANSWER_NO;
}

/* One guess teaches a clause for every part that fails. */
static answer check_parts(learner *f, guesser *g, mpz_t *values) {
    answer all = ANSWER_YES;
    for (size_t i = 0; i < f->parts.count && all != ANSWER_UNKNOWN; i++) {
        answer found = check_and_learn(f, f->parts.at[i], g, values);
        all = found == ANSWER_YES ? all : found;
    }
    for (size_t i = 0; all == ANSWER_YES && f->u->states > TUNE_ROOMY_STATES && i < f->parts.count;
         i++)
        summaries_clear(f->parts.at[i]->cache);
    return all;
}

answer learner_search(learner *f, guesser *g, const cond *also, mpz_t *values) {
    for (;;) {
        answer found = guesser_next(g, also, values);
        if (found != ANSWER_YES)
            return found;
        bool by_parts = f->parts.count > 0;
        found = check_parts(f, g, values);
        f->guesses += found != ANSWER_YES;
        if (found == ANSWER_YES && (found = check_and_learn(f, f, g, values)) == ANSWER_NO &&
            by_parts)
            internal_error(f->ctx, "each part has a run, but not the whole");
        if (found != ANSWER_NO)
            return found;
    }
}
