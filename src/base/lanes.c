/* The race apart. Each method has a lane: a thread, and a context that a supervisor can pause or
 * stop. The supervisor wakes now and then, and lets those run that have had least time. The first
 * method, which mostly wins, stays on the caller's thread, whose stack and heap are paged in. */
#include "base/race.h"

#include "base/stack.h"
#include "base/system.h"
#include "base/tuning.h"

#include <math.h>

enum { SUPERVISOR_STACK = 256 * 1024 };

typedef struct track {
    race *race;
    struct lane *lanes;
    struct lane *home; /* on the caller's thread */
    pthread_mutex_t lock;
    pthread_cond_t news, resumed;
    uint32_t winner;
    uint64_t flaw;   /* of its answer */
    double overtime; /* with a flaw: the time that each of the others may have had */
    double close;    /* and when that ends at the latest, by the clock */
    double reported; /* the seconds added to an outer lane's `nested` */
    bool failed;
    unsigned at_work; /* the lanes that are chosen */
} track;

typedef struct lane {
    track *track;
    entrant *entrant;
    pthread_t thread;
    bool started, timed, ended, chosen;
    clockid_t clock; /* valid while `timed` */
    double own;      /* the seconds of its thread */
    double nested;   /* and of the races that it holds in turn */
} lane;

void budget_pause(const context *ctx) {
    track *t = ctx->lane->track;
    pthread_mutex_lock(&t->lock);
    while (atomic_load(&ctx->paused))
        pthread_cond_wait(&t->resumed, &t->lock);
    pthread_mutex_unlock(&t->lock);
}

static void begin_overtime(track *t, double seconds) {
    const context *ctx = t->race->ctx;
    double now = seconds_now();
    t->overtime = seconds + fmin(seconds / 2 + TUNE_OVERTIME_LEAST, TUNE_OVERTIME_MOST);
    t->close = ctx->seconds > 0 ? now + (ctx->deadline - now) / 2 : INFINITY;
}

static void *run_lane(void *data) {
    lane *l = data;
    track *t = l->track;
    entrant *e = l->entrant;
    pthread_mutex_lock(&t->lock);
    l->clock = system_thread_clock();
    l->own -= system_seconds(l->clock);
    l->timed = true;
    pthread_mutex_unlock(&t->lock);

    effort unlimited = effort_of(e->ctx, EFFORT_UNLIMITED);
    bool answered = e->turn(e->data, &unlimited) == TURN_ANSWERED;
    answered = answered && !stopped(e->ctx);
    uint64_t flaw = answered && e->flaw ? e->flaw(e->data) : 0;
    race_note_turn(e, e->ctx, answered ? TURN_ANSWERED : TURN_WITHDRAWN);

    pthread_mutex_lock(&t->lock);
    l->own += system_seconds(l->clock);
    l->timed = false;
    l->ended = true;
    t->failed |= e->ctx->status == STATUS_ERROR || e->ctx->status == STATUS_FAULT;
    if (answered && t->winner == NONE)
        begin_overtime(t, l->own + l->nested);
    if (answered && (t->winner == NONE || flaw < t->flaw)) {
        t->winner = (uint32_t)(l - t->lanes);
        t->flaw = flaw;
    }
    pthread_cond_signal(&t->news);
    pthread_mutex_unlock(&t->lock);
    return NULL;
}

static void open_lane(lane *l) {
    const context *parent = l->track->race->ctx;
    context *ctx = l->entrant->ctx = context_new();
    ctx->seconds = parent->seconds;
    ctx->deadline = parent->deadline;
    ctx->memory_bytes = parent->memory_bytes;
    ctx->threads = parent->threads;
    ctx->methods_forced = parent->methods_forced;
    ctx->methods_off = parent->methods_off;
    ctx->log = parent->log;
    ctx->lane = l;
}

static void start_lane(lane *l) {
    open_lane(l);
    l->started = stack_start_thread(&l->thread, run_lane, l);
    if (!l->started) {
        give_up(l->entrant->ctx, "the system refused a thread");
        race_note_turn(l->entrant, l->entrant->ctx, TURN_WITHDRAWN);
        l->ended = true;
    }
}

/* Brings the entrants' times up to date, and gives their sum. */
static double read_clocks(track *t) {
    double all = 0, beside = 0;
    for (lane *l = t->lanes; l < t->lanes + t->race->count; l++) {
        double seconds = l->own + l->nested + (l->timed ? system_seconds(l->clock) : 0);
        /* An outer lane reads the caller's thread on its own clock. */
        beside += l == t->home ? l->nested : seconds;
        all += l->entrant->seconds = seconds;
    }
    lane *outer = t->race->ctx->lane;
    if (outer) {
        pthread_mutex_lock(&outer->track->lock);
        outer->nested += beside - t->reported;
        pthread_mutex_unlock(&outer->track->lock);
    }
    t->reported = beside;
    return all;
}

static bool is_over(const track *t) {
    if (t->failed || t->winner == NONE)
        return t->failed;
    bool waiting = false;
    for (const lane *l = t->lanes; l < t->lanes + t->race->count; l++)
        waiting |= !l->ended && l->entrant->seconds < t->overtime;
    return !t->flaw || !waiting || seconds_now() >= t->close;
}

static bool is_due(const track *t, const lane *l, double elapsed) {
    double delay = l->entrant->delay, work = 0;
    for (const entrant *e = t->race->entrants; e < l->entrant; e++)
        work += e->ctx ? (double)atomic_load(&e->ctx->work) : 0;
    return l->started || delay <= 0 || elapsed >= delay + TUNE_HEAD_START_GRACE ||
           (elapsed >= delay && work >= TUNE_HEAD_START_WORK);
}

static double standing(const lane *l) { return l->entrant->seconds / l->entrant->weight; }

/* The lane that is furthest behind, among those whose delay is over and that are not chosen. */
static lane *next_lane(track *t, double elapsed) {
    lane *best = NULL;
    bool first = true;
    for (lane *l = t->lanes; l < t->lanes + t->race->count; l++) {
        if (l->ended)
            continue;
        if (!l->chosen && (first || is_due(t, l, elapsed)) &&
            (!best || standing(l) < standing(best)))
            best = l;
        first = false;
    }
    return best;
}

/* Lets up to `threads` lanes run, and pauses the others. Says whether any has not ended. */
static bool choose_lanes(track *t, unsigned threads, double elapsed) {
    lane *end = t->lanes + t->race->count, *l = NULL;
    bool open = false;
    for (l = t->lanes; l < end; l++)
        l->chosen = false;
    for (t->at_work = 0; t->at_work < threads && (l = next_lane(t, elapsed)) != NULL;
         t->at_work++) {
        l->chosen = true;
        if (!l->started)
            start_lane(l);
    }
    for (l = t->lanes; l < end; l++) {
        open |= !l->ended;
        if (l->started)
            atomic_store(&l->entrant->ctx->paused, !l->chosen && !l->ended);
    }
    pthread_cond_broadcast(&t->resumed);
    return open;
}

static void show_progress(const track *t) {
    const lane *l = t->lanes, *last = l + t->race->count - 1;
    while (l < last && (l->ended || !l->started))
        l++;
    const context *own = l->entrant->ctx;
    if (own && atomic_load(&own->phase))
        progress(t->race->ctx, atomic_load(&own->phase), atomic_load(&own->phase_steps));
}

unsigned race_threads(const context *ctx) {
    if (!ctx->lane)
        return ctx->threads;
    track *outer = ctx->lane->track;
    pthread_mutex_lock(&outer->lock);
    unsigned others = outer->at_work - ctx->lane->chosen;
    pthread_mutex_unlock(&outer->lock);
    return others < ctx->threads ? ctx->threads - others : 1;
}

static void *supervise(void *data) {
    track *t = data;
    context *ctx = t->race->ctx;
    double slice = TUNE_RACE_FIRST_SLICE;
    pthread_mutex_lock(&t->lock);
    while (!is_over(t) && atomic_load(&ctx->stop) == STOP_NONE) {
        /* A race within a lane that is paused pauses its own. */
        unsigned threads = atomic_load(&ctx->paused) ? 0 : race_threads(ctx);
        if (!choose_lanes(t, threads, read_clocks(t)))
            break;
        show_progress(t);
        system_wait(&t->news, &t->lock, slice);
        slice = fmin(2 * slice, TUNE_RACE_LONGEST_SLICE);
    }
    for (lane *l = t->lanes; l < t->lanes + t->race->count; l++) {
        if (l->started && !l->ended) {
            budget_stop(l->entrant->ctx, STOP_INTERRUPT);
            atomic_store(&l->entrant->ctx->paused, false);
        }
    }
    pthread_cond_broadcast(&t->resumed);
    pthread_mutex_unlock(&t->lock);
    return NULL;
}

static void run_lanes(track *t) {
    for (t->home = t->lanes; t->home->ended;)
        t->home++;
    open_lane(t->home);
    t->home->started = true;
    pthread_t supervisor;
    if (!system_start_thread(&supervisor, SUPERVISOR_STACK, supervise, t)) {
        give_up(t->race->ctx, "the system refused a thread");
        return;
    }
    run_lane(t->home);
    pthread_join(supervisor, NULL);
    for (lane *l = t->lanes; l < t->lanes + t->race->count; l++)
        if (l->started && l != t->home)
            pthread_join(l->thread, NULL);
}

static void gather(track *t) {
    race *r = t->race;
    for (uint32_t i = 0; i < r->count; i++) {
        const context *own = r->entrants[i].ctx;
        if (own && (own->status == STATUS_ERROR || own->status == STATUS_FAULT))
            context_take_record(r->ctx, own);
        int cause = own ? atomic_load(&own->stop) : STOP_NONE;
        if (t->winner == NONE && (cause == STOP_TIME || cause == STOP_MEMORY))
            budget_stop(r->ctx, (stop_cause)cause); /* its own watch saw it first */
        if (own && (t->winner == NONE || t->winner == i))
            context_take_reports(r->ctx, own, t->winner == i);
    }
}

static uint32_t run_alone(race *r) {
    for (size_t i = 0; i < r->count; i++)
        if (r->entrants[i].state == TURN_UNFINISHED)
            r->entrants[i].ctx = r->ctx;
    r->allowance = EFFORT_UNLIMITED;
    uint32_t winner = race_round(r);
    if (winner == NONE)
        race_explain(r);
    return winner;
}

uint32_t race_apart(race *r) {
    race_begin(r);
    size_t running = 0;
    for (size_t i = 0; i < r->count; i++)
        running += r->entrants[i].state == TURN_UNFINISHED;
    if (running < 2 || stopped(r->ctx))
        return run_alone(r);
    track t = {r, mem_alloc(r->count, sizeof *t.lanes), .lock = PTHREAD_MUTEX_INITIALIZER,
               .winner = NONE};
    system_signal_init(&t.news);
    system_signal_init(&t.resumed);
    for (size_t i = 0; i < r->count; i++)
        t.lanes[i] = (lane){&t, &r->entrants[i], .ended = r->entrants[i].state != TURN_UNFINISHED,
                            .own = r->entrants[i].seconds};
    run_lanes(&t);
    read_clocks(&t);
    gather(&t);
    pthread_cond_destroy(&t.news);
    pthread_cond_destroy(&t.resumed);
    pthread_mutex_destroy(&t.lock);
    free(t.lanes);
    if (t.winner == NONE)
        race_explain(r);
    return stopped(r->ctx) ? NONE : t.winner;
}
