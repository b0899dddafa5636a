/* The race of the methods for words. Each has a thread and a specification of its own. */
#include "sat/words/words.h"

#include "base/race.h"
#include "base/tuning.h"
#include "sat/words/methods.h"
#include "sat/words/ordered/space.h"
#include "sat/words/timed/bounded.h"

typedef struct word_attempt {
    word_problem problem;
    answer (*search)(spec *s, word_lasso *lasso); /* NULL: by segments */
    answer found;
    word_lasso lasso;
} word_attempt;

void words_release(word_lasso *lasso) {
    if (lasso->spec)
        spec_free(lasso->spec);
    free(lasso->spec);
    lasso_free(lasso);
}

/* Says whether to try again, with more values listed. */
static bool attempt_once(word_attempt *a, context *ctx) {
    spec *s = mem_alloc(1, sizeof *s);
    a->found = !spec_build(s, ctx, &a->problem) ? ANSWER_UNKNOWN
               : a->search                      ? a->search(s, &a->lasso)
                           : search_segments(s, a->problem.question, &a->lasso);
    a->lasso.spec = s;
    order_fit fit = a->found == ANSWER_YES && s->space ? lasso_find_values(&a->lasso) : FIT_VALUES;
    if (fit != FIT_VALUES || (a->found == ANSWER_YES ? a->problem.relaxed : s->narrowed))
        a->found = ANSWER_UNKNOWN;
    if (fit != FIT_CRAMPED)
        return false;
    a->problem.room = s->space->next_room;
    words_release(&a->lasso);
    return a->problem.room ||
           give_up(ctx, "too many values between two constants would have to be listed");
}

static turn_end take_turn(void *data, effort *e) {
    word_attempt *a = data;
    while (attempt_once(a, e->ctx))
        stat_add(e->ctx, "rooms_listed", 1);
    if (a->found != ANSWER_UNKNOWN && !stopped(e->ctx))
        return TURN_ANSWERED;
    words_release(&a->lasso);
    return TURN_WITHDRAWN;
}

enum { MOST_METHODS = 6 };

typedef struct word_race {
    const word_problem *problem;
    word_attempt attempts[MOST_METHODS];
    entrant entrants[MOST_METHODS];
    size_t count;
    sat_question relaxed;
    VECTOR(conjunct) rest;
} word_race;

/* The first has a moment to itself, so that small formulas get the same model every time. */
static word_attempt *enter(word_race *r, const char *name, answer (*search)(spec *, word_lasso *),
                           double share) {
    r->attempts[r->count] = (word_attempt){*r->problem, search, .found = ANSWER_UNKNOWN};
    r->attempts[r->count].problem.forwards =
        search == search_zones || search == search_covering_zones;
    r->entrants[r->count] = (entrant){name, take_turn, &r->attempts[r->count], share,
                                      .delay = r->count ? TUNE_WORDS_HEAD_START : 0};
    return &r->attempts[r->count++];
}

/* Zones lack congruences and some times of the past, and with one position for each unit they count
 * the units. What has no model without all that has none with it. */
static void enter_timed(word_race *r, const spec *s) {
    const sat_question *q = r->problem->question;
    bounded_formula f = {0};
    if (!r->problem->graph && bounded_formula_read(&f, q))
        enter(r, "segments", NULL, 4);
    bounded_formula_free(&f);
    bool exact = !s->periodic && !s->timed_past;
    if (exact)
        enter(r, "zones", search_zones, 1);
    for (size_t i = 0; i < q->count; i++)
        if (!is_synchrony(q->conjuncts[i]))
            vector_push(&r->rest, q->conjuncts[i]);
    r->relaxed = *q;
    r->relaxed.conjuncts = r->rest.at;
    r->relaxed.count = r->rest.count;
    bool relaxes = !exact || s->narrowed || r->rest.count < q->count;
    for (int covers = !relaxes; covers < 2; covers++) {
        word_attempt *a =
            enter(r, "zones", covers ? search_covering_zones : search_zones, covers ? 0.5 : 1);
        a->problem.question = &r->relaxed;
        a->problem.relaxed = relaxes;
    }
}

static void enter_methods(word_race *r, const spec *s) {
    if (s->timed)
        enter_timed(r, s);
    enter(r, "descent", search_descent, s->space ? 4 : s->longest > TUNE_MANY_TICKS ? 0.25 : 1);
    if (s->space)
        enter(r, "compositions", search_compositions, 1);
    else if (!r->problem->graph && s->longest <= TUNE_MANY_TICKS)
        enter(r, "unrolling", search_unrolling, 1);
}

/* A finite word ends where its hidden proposition does. */
static void end_word(word_lasso *l) {
    size_t count = 0;
    while (count < l->rows.count &&
           id_set_has(spec_members(l->spec, l->rows.at[count].letter), l->spec->alive))
        count++;
    l->rows.count = l->loop = count;
    l->valued = l->valued ? count : 0;
    l->drifts = false;
}

answer words_search(const word_problem *problem, word_lasso *lasso) {
    context *ctx = problem->question->ctx;
    word_race methods = {problem, .count = 0};
    spec first;
    word_problem for_zones = *problem;
    for_zones.forwards = true;
    if (spec_build(&first, ctx, &for_zones))
        enter_methods(&methods, &first);
    spec_free(&first);
    race all = {ctx, methods.entrants, methods.count, .allowance = 0};
    uint32_t winner = methods.count ? race_apart(&all) : NONE;
    answer found = winner == NONE ? ANSWER_UNKNOWN : methods.attempts[winner].found;
    *lasso = (word_lasso){0};
    if (winner != NONE)
        stat_word(ctx, "method", methods.entrants[winner].name);
    else if (!stopped(ctx))
        give_up(ctx, "none of the methods that were chosen can decide this");
    if (found == ANSWER_YES) {
        *lasso = methods.attempts[winner].lasso;
        methods.attempts[winner].lasso = (word_lasso){0};
        lasso->spec->ctx = lasso->spec->pool.guards.ctx = ctx;
        if (problem->question->finite)
            end_word(lasso);
    }
    for (size_t i = 0; i < methods.count; i++)
        words_release(&methods.attempts[i].lasso);
    race_free(&all);
    vector_free(&methods.rest);
    return found;
}

answer words_decide(const sat_question *q, sat_evidence *model) {
    word_lasso lasso;
    answer found = words_search(&(word_problem){.question = q}, &lasso);
    if (found == ANSWER_YES && model) {
        progress(q->ctx, "checking the model", 0);
        if (lasso_satisfies(&lasso, q) == ANSWER_NO)
            internal_error(q->ctx, "the word that was found does not satisfy the formula");
        if (!stopped(q->ctx)) {
            *model = lasso_evidence(lasso, q);
            return found;
        }
    }
    words_release(&lasso);
    return stopped(q->ctx) ? ANSWER_UNKNOWN : found;
}
