#include "engine/wide/portfolio.h"

#include "arith/simplify/tidy.h"
#include "base/methods.h"
#include "base/race.h"
#include "base/tuning.h"
#include "engine/wide/acceleration/accelerate.h"
#include "engine/wide/explicit.h"
#include "engine/wide/flows/anchors.h"
#include "engine/wide/flows/flows.h"
#include "engine/wide/lasso.h"

/* The work of each method's last try, unless there is a time limit. */
#define LIMIT_WORK (1024 * TUNE_WIDE_FIRST_WORK)

static const struct {
    const char *name, *title;
} techniques[] = {{"explicit", "explicit search"},
                  {"flows", "flows"},
                  {"forward", "forward acceleration"},
                  {"backward", "backward acceleration"}};

static bool names_parameters(const automaton *a) {
    for (size_t t = 0; t < a->transitions.count; t++)
        if (a->transitions.at[t].guard->top > 0)
            return true;
    return false;
}

/* The lasso is built at once, and can be quadratic: a time limit is no reason to fill the memory.
 */
static bool lasso_fits(const automaton *a, uint64_t units) {
    return lasso_size(a) <= (units < LIMIT_WORK ? units : LIMIT_WORK) / TUNE_WORK_PER_TRANSITION;
}

static answer by_acceleration(const automaton *a, goal g, bool backward, uint64_t units,
                              run **found) {
    if (g == GOAL_REACH)
        return accelerate_find(a, backward, units, found);
    if (!lasso_fits(a, units))
        return ANSWER_UNKNOWN;
    derived lasso = lasso_automaton(a, 0, (uint32_t)a->states.count);
    answer result = accelerate_find(lasso.a, backward, units, found);
    if (result == ANSWER_YES)
        *found = lasso_run(&lasso, *found);
    derived_free(&lasso);
    return result;
}

static answer dispatch(const automaton *a, goal g, technique t, uint64_t units, run **found) {
    if (t == TECHNIQUE_FORWARD || t == TECHNIQUE_BACKWARD)
        return by_acceleration(a, g, t == TECHNIQUE_BACKWARD, units, found);
    bool closed = !names_parameters(a);
    if (t == TECHNIQUE_EXPLICIT)
        return closed ? explicit_find(a, g, units / 2, found) : ANSWER_UNKNOWN;
    /* Questions about anchors and final states each get only half of what is left. */
    effort e = effort_of(a->ctx, TUNE_FLOWS_WEIGHT * units * (closed || g == GOAL_BUCHI ? 2 : 1));
    if (closed)
        return anchors_find(a, g, &e, found);
    return (g == GOAL_REACH ? flows_reach : flows_buchi)(a, &e, found);
}

answer technique_find(const automaton *a, goal g, technique t, uint64_t units, run **found) {
    answer result = dispatch(a, g, t, units, found);
    if (result == ANSWER_NO && stopped(a->ctx))
        return ANSWER_UNKNOWN;
    if (result != ANSWER_UNKNOWN)
        stat_word(a->ctx, "method", techniques[t].title);
    return result;
}

/* The search for a witness comes later, and takes over "method". */
static void note_set_method(context *ctx, technique t) {
    const char *name = t == TECHNIQUE_FLOWS ? "acceleration and flows" : techniques[t].title;
    stat_word(ctx, "method", name);
    stat_word(ctx, "set_method", name);
}

bool technique_set(const automaton *a, goal g, technique t, uint64_t units, const cond **good) {
    bool backward = t == TECHNIQUE_BACKWARD, complete = false;
    if (g == GOAL_REACH) {
        complete = accelerate_set(a, backward, units, a->parameters.count, good);
    } else if (lasso_fits(a, units)) {
        derived lasso = lasso_automaton(a, 0, (uint32_t)a->states.count);
        complete = accelerate_set(lasso.a, backward, units, a->parameters.count, good);
        derived_free(&lasso);
    }
    if (complete)
        note_set_method(a->ctx, t);
    return complete;
}

/* A search that does not converge may still have found every good valuation, or all but a few.
 * Flows can show that. */
static bool finish_by_flows(const automaton *a, goal g, uint64_t units, const cond **good) {
    context *ctx = a->ctx;
    automaton *rest = automaton_copy(a);
    effort e = effort_of(ctx, units);
    answer more = ANSWER_YES;
    while (more == ANSWER_YES) {
        rest->assume = cond_and(ctx, a->assume, cond_not(ctx, *good));
        run *r = NULL;
        effort_spend(&e, TUNE_WIDE_FIRST_WORK / 4 + units / 64);
        more = (g == GOAL_REACH ? flows_reach : flows_buchi)(rest, &e, &r);
        if (more == ANSWER_YES)
            *good = cond_or(ctx, *good, cond_point(ctx, r->values, r->parameters));
        run_free(r);
    }
    automaton_free(rest);
    if (more != ANSWER_NO || stopped(ctx))
        return false;
    note_set_method(ctx, TECHNIQUE_FLOWS);
    return true;
}

/* One technique's go at a run or, with `good`, at the set. */
typedef struct wide_contender {
    const automaton *a;
    goal goal;
    technique technique;
    uint64_t units, most; /* of its next try, and of its last */
    bool waits;           /* until the race goes apart */
    answer answer;
    run *found;
    const cond *good; /* in the context of its last turn */
} wide_contender;

static bool helps_flows(const context *ctx, const char *name) {
    return !method_off(ctx, name) && (method_forced(ctx, name) || !method_forced(ctx, "flows"));
}

/* Apart, flows start from what short searches find. Each of those starts afresh, so that a complete
 * set has no leftovers in it. */
static bool try_set(wide_contender *self, const automaton *a, bool apart) {
    context *ctx = a->ctx;
    const cond *found = cond_truth(ctx, false);
    bool finishing = self->technique == TECHNIQUE_FLOWS, complete = false;
    for (technique t = TECHNIQUE_FORWARD; t <= TECHNIQUE_BACKWARD; t++)
        if (finishing ? apart && helps_flows(ctx, techniques[t].name) : t == self->technique)
            complete = technique_set(a, self->goal, t, self->units, &found);
    complete = finishing ? finish_by_flows(a, self->goal, self->units, &found) : complete;
    self->good = complete ? found : cond_or(ctx, self->good, found);
    return complete;
}

static bool try_once(wide_contender *self, const automaton *a, bool apart) {
    if (self->good)
        return try_set(self, a, apart);
    self->answer = technique_find(a, self->goal, self->technique, self->units, &self->found);
    return self->answer != ANSWER_UNKNOWN;
}

/* In turns it has one try. Apart it has all that are left; but acceleration spends its work in
 * order, so it goes straight to the last. */
static turn_end take_turn(void *data, effort *e) {
    wide_contender *self = data;
    bool apart = e->limit == EFFORT_UNLIMITED, answered = false;
    if (!apart && self->waits)
        return TURN_UNFINISHED;
    automaton *own = e->ctx == self->a->ctx ? NULL : automaton_import(e->ctx, self->a);
    self->good = self->good ? cond_import(e->ctx, self->good) : NULL;
    do {
        /* No other method waits for a try in a lane, so each can be longer still. */
        if (apart)
            self->units = self->technique >= TECHNIQUE_FORWARD || 2 * self->units > self->most
                              ? self->most
                              : 2 * self->units;
        answered = try_once(self, own ? own : self->a, apart);
        self->units *= 2;
    } while (apart && !answered && self->units <= self->most && !stopped(e->ctx));
    automaton_free(own);
    return answered ? TURN_ANSWERED : self->units <= self->most ? TURN_UNFINISHED : TURN_WITHDRAWN;
}

/* A heavy set takes far longer to simplify than to find, and another method's may be light. */
static uint64_t excess_weight(void *data) {
    const cond *good = ((const wide_contender *)data)->good;
    uint64_t weight = good ? cond_weight(good, 0) : 0;
    return weight > TUNE_WIDE_HEAVY_SET ? weight : 0;
}

/* A time-out in a further round would lose the set that is known. */
static bool has_time_for_a_round(const race *r) {
    double spent = 0;
    for (size_t i = 0; i < r->count; i++)
        spent += r->entrants[i].seconds;
    return r->ctx->seconds <= 0 ||
           r->ctx->deadline - seconds_now() > TUNE_WIDE_OVERTIME_RESERVE * spent;
}

/* In turns: gives the others a little longer if the winner's set is heavy. */
static uint32_t second_opinion(race *r, uint32_t winner) {
    wide_contender *first = r->entrants[winner].data;
    if (!excess_weight(first))
        return winner;
    uint32_t other = NONE;
    for (int rounds = TUNE_WIDE_OVERTIME_ROUNDS; rounds && other == NONE && has_time_for_a_round(r);
         rounds--)
        other = race_round(r);
    if (other != NONE && excess_weight(r->entrants[other].data) < excess_weight(first))
        return other;
    note_set_method(r->ctx, first->technique);
    return winner;
}

static uint64_t most_work(const context *ctx, patience p) {
    return p == PATIENCE_GLANCE  ? TUNE_WIDE_FIRST_WORK
           : p == PATIENCE_BRIEF ? TUNE_WIDE_BRIEF_WORK
           : ctx->seconds > 0    ? LIMIT_WORK << 24
                                 : LIMIT_WORK;
}

/* Races the techniques of a list that ends with TECHNIQUE_COUNT, and leaves the outcome in `all`.
 * Most questions are settled in turns, which saves starting threads: by one try of the quickest
 * techniques or, where no thread is spare, by a few of each. */
static bool play(wide_contender *all, const technique *list, patience p) {
    context *ctx = all->a->ctx;
    wide_contender players[TECHNIQUE_COUNT];
    entrant entrants[TECHNIQUE_COUNT];
    race r = {.ctx = ctx, .entrants = entrants, .allowance = TUNE_WIDE_FIRST_WORK};
    all->most = most_work(ctx, p);
    /* Tries that cannot get through the model would be wasted. */
    while (r.allowance < all->most &&
           r.allowance < TUNE_FIRST_WORK_PER_TRANSITION * all->a->transitions.count)
        r.allowance *= 2;
    bool spare = race_threads(ctx) > 1 && p != PATIENCE_GLANCE;
    for (; list[r.count] != TECHNIQUE_COUNT; r.count++) {
        wide_contender *one = &players[r.count];
        *one = *all;
        one->technique = list[r.count];
        one->units = r.allowance;
        one->waits = spare && one->technique >= TECHNIQUE_FORWARD;
        /* By then explicit search has met its limit on configurations. */
        if (one->technique == TECHNIQUE_EXPLICIT && one->most > 4 * LIMIT_WORK)
            one->most = 4 * LIMIT_WORK;
        entrants[r.count] =
            (entrant){techniques[one->technique].name, take_turn, one,
                      .delay = all->good && spare && r.count ? TUNE_WIDE_HEAD_START : 0,
                      .flaw = excess_weight};
    }
    uint32_t winner = NONE;
    for (int rounds = spare ? 1 : TUNE_WIDE_ROUNDS; rounds && winner == NONE; rounds--)
        winner = race_round(&r);
    for (size_t i = 0; i < r.count; i++)
        if (players[i].technique == TECHNIQUE_FLOWS)
            entrants[i].weight = all->good ? TUNE_FINISHING_WEIGHT : TUNE_FLOWS_WEIGHT;
    winner = winner == NONE ? race_apart(&r) : second_opinion(&r, winner);
    for (uint32_t i = 0; i < r.count; i++) {
        if (all->good && (winner == NONE || winner == i))
            all->good = cond_or(ctx, all->good, cond_import(ctx, players[i].good));
        if (winner == i) {
            all->answer = players[i].answer;
            all->found = players[i].found;
        } else {
            run_free(players[i].found);
        }
    }
    race_free(&r);
    if (winner == NONE && p != PATIENCE_GLANCE && !stopped(ctx))
        give_up(ctx, "the symbolic methods found %s within their limit on work%s",
                all->good ? "no end to the set of valuations"
                          : "neither a run nor a proof that there is none",
                all->most == LIMIT_WORK ? ", which --timeout replaces" : "");
    return winner != NONE;
}

answer portfolio_find(const automaton *a, goal g, patience p, run **found) {
    static const technique list[] = {TECHNIQUE_EXPLICIT, TECHNIQUE_FLOWS, TECHNIQUE_FORWARD,
                                     TECHNIQUE_BACKWARD, TECHNIQUE_COUNT};
    wide_contender all = {a, g, .answer = ANSWER_UNKNOWN};
    if (play(&all, list + names_parameters(a), p) && all.answer == ANSWER_YES)
        *found = all.found;
    return all.answer;
}

bool portfolio_set(const automaton *a, goal g, patience p, const cond **good) {
    static const technique list[] = {TECHNIQUE_FORWARD, TECHNIQUE_BACKWARD, TECHNIQUE_FLOWS,
                                     TECHNIQUE_COUNT};
    wide_contender all = {a, g, .good = cond_truth(a->ctx, false)};
    bool complete = play(&all, list, p);
    *good = complete ? all.good : cond_or(a->ctx, *good, all.good);
    return complete;
}
