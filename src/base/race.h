/* The race of methods: each gets an allowance of work that doubles, until one has the answer. So no
 * input is much slower than under its best method. The user's choice of methods applies, each
 * one's time goes into the statistics, and an error or a fault in any of them ends the race.
 *
 * Methods run *in turns* on the caller's context, where they may share anything and the outcome is
 * the same on every machine; or *apart*, each with a thread and a context of its own. */
#ifndef OCAP_BASE_RACE_H
#define OCAP_BASE_RACE_H

#include "base/effort.h"
#include "base/table.h"

/* If a method calls give_up(), the race takes the reason out of the context, and reports it only
 * if no method answers. */
typedef enum turn_end {
    TURN_UNFINISHED, /* it wants another turn */
    TURN_ANSWERED,
    TURN_WITHDRAWN /* it does not apply, or no allowance would help */
} turn_end;

typedef struct entrant {
    const char *name; /* from methods.def */
    /* Works, afresh or from where it was, in e->ctx and up to e->limit. Apart, it is called just
     * once, with no limit, and is paused at its polls of stopped() or budget_spent(). It must then
     * build no term in another context: see cond_import(). */
    turn_end (*turn)(void *data, effort *e);
    void *data;
    double weight; /* its allowances are this many times the race's; 0 means 1 */
    /* Apart: the seconds that the methods before it have to themselves. Those that have counted
     * little work keep them somewhat longer, so that a small input has one winner on every machine.
     */
    double delay;
    /* Apart, or NULL: how poor its answer is. Above 0 the others get a little longer, and of those
     * that answer the least poor wins. */
    uint64_t (*flaw)(void *data);

    /* Set by the race. */
    turn_end state;
    context *ctx; /* apart: its own, once it has started, until race_free() */
    double seconds;
    char *reason;
} entrant;

typedef struct race {
    context *ctx;
    entrant *entrants;
    size_t count;
    uint64_t allowance; /* in turns: that of the next round */
    uint64_t most;      /* in turns: no round has more; 0 for no limit */
    bool begun;
} race;

/* In turns. Gives the first entrant that answers, or NONE. Then the context has the reasons of
 * those that gave up; if there are none, and nothing has stopped, it has no record. Called again
 * after an answer, it goes on with the others. */
uint32_t race_run(race *r);

/* For a caller that has something to do between rounds: one round, up to the first answer. It
 * records no reasons. */
uint32_t race_round(race *r);
/* Would another round give anyone a turn? */
bool race_is_open(race *r);

/* As race_run(), with as many methods at work at a time as the context has threads. Here work is
 * processor time, so that all of it counts, whatever library does it. The winner's statistics and
 * notes move to the caller's context; with no winner, everyone's statistics do. A lone entrant
 * runs on the caller's thread and context. */
uint32_t race_apart(race *r);

/* The threads that such a race would have now: within a lane, those that the other lanes leave. */
unsigned race_threads(const context *ctx);

/* Due in every case, once the results are imported. */
void race_free(race *r);

/* Between race.c and lanes.c. */
void race_begin(race *r);
/* After a turn on `ctx`: takes a method's own reason out of it. */
void race_note_turn(entrant *e, context *ctx, turn_end end);
void race_explain(race *r);

#endif
