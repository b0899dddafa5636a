/* Checks what a run claims of deadlocks, and of predicates that hold throughout. It shares nothing
 * with the observer: each delay is sampled wherever a bound is met, and between those times. */
#include "base/numbers.h"
#include "timed/run/player.h"

typedef struct delay_samples {
    player *p;
    rational_list times; /* from now, ascending */
    arena storage;
} delay_samples;

static void add_time(delay_samples *d, mpq_srcptr time) {
    vector_push(&d->times, arena_rational(&d->storage, time));
}

static void add_crossings(delay_samples *d, dnf condition) {
    player *p = d->p;
    for (size_t i = 0; i < condition.count; i++)
        for (size_t k = 0; k < condition.at[i].count; k++) {
            const clock_literal *l = &condition.at[i].at[k];
            if (!l->clock || l->minus)
                continue;
            literal_value(p->value, p->net, l, p->t->values);
            mpq_sub(p->value, p->value, p->clocks[l->clock]);
            if (mpq_sgn(p->value) > 0)
                add_time(d, p->value);
        }
}

/* Adds 0, a time between each two, and one beyond the last. */
static void fill_samples(delay_samples *d) {
    mpq_ptr time = d->p->value;
    mpq_set_ui(time, 0, 1);
    add_time(d, time);
    vector_sort_unique(&d->times, rationals_ascending);
    size_t count = d->times.count;
    for (size_t i = 1; i < count; i++) {
        mpq_add(time, d->times.at[i - 1], d->times.at[i]);
        mpq_div_2exp(time, time, 1);
        add_time(d, time);
    }
    mpq_set(time, d->times.at[count - 1]);
    mpz_add(mpq_numref(time), mpq_numref(time), mpq_denref(time));
    add_time(d, time);
    vector_sort(&d->times, rationals_ascending);
}

static void samples_free(delay_samples *d) {
    vector_free(&d->times);
    arena_free(&d->storage);
}

static bool holds_at(player *p, dnf condition, mpq_srcptr time, bool relied_on) {
    for (size_t c = 0; c < p->net->clocks.count; c++)
        mpq_add(p->clocks[c], p->clocks[c], time);
    bool found = false;
    for (size_t i = 0; i < condition.count && !found; i++)
        found = player_satisfies(p, condition.at[i], relied_on);
    for (size_t c = 0; c < p->net->clocks.count; c++)
        mpq_sub(p->clocks[c], p->clocks[c], time);
    return found;
}

/* A predicate with a run-time error does not hold. */
static dnf truth_now(player *p, const expr *e, bool deadlocked) {
    evaluation in = {.sys = &p->net->sys, .slots = p->state.at, .deadlocked = deadlocked};
    dnf d = e ? dnf_of(&p->stepper, &in, e, true) : DNF_FALSE;
    return in.fault.what ? DNF_FALSE : d;
}

static void watch_point(player *p, dnf keep, dnf premise, mpq_srcptr time) {
    bool kept = holds_at(p, keep, time, true);
    p->broken = p->broken || !kept;
    p->watching = kept && (p->watching || holds_at(p, premise, time, false));
}

/* Drops the samples that the state does not live to see. Gives the first in a deadlock, or their
 * count. */
static size_t sample_future(delay_samples *d, bool *endless) {
    player *p = d->p;
    stepper *s = &p->stepper;
    clock_literals *enabling = arena_alloc(&d->storage, s->steps.count, sizeof *enabling);
    for (size_t i = 0; i < s->steps.count; i++)
        enabling[i] = step_enabling(s, &s->steps.at[i]);
    clock_literals bounds = {p->invariant.at, p->invariant.count};
    dnf enabled = {enabling, s->steps.count}, invariant = {&bounds, 1};
    add_crossings(d, enabled);
    add_crossings(d, invariant);
    fill_samples(d);
    size_t alive = 1;
    while (!s->urgent && alive < d->times.count &&
           holds_at(p, invariant, d->times.at[alive], false))
        alive++;
    *endless = alive == d->times.count;
    size_t dead = d->times.count = alive;
    while (dead && !holds_at(p, enabled, d->times.at[dead - 1], false))
        dead--;
    return dead;
}

void player_watch_delay(player *p) {
    const network *net = p->net;
    dnf keep[] = {truth_now(p, net->keep, false), truth_now(p, net->keep, true)};
    dnf premise = truth_now(p, net->premise, false);
    delay_samples d = {.p = p};
    add_crossings(&d, keep[0]);
    add_crossings(&d, premise);
    add_time(&d, p->delay);
    bool endless;
    size_t dead = SIZE_MAX;
    if (net->keep->has & HAS_DEADLOCK)
        dead = sample_future(&d, &endless);
    else
        fill_samples(&d);
    for (size_t i = 0; i < d.times.count && mpq_cmp(d.times.at[i], p->delay) <= 0; i++)
        watch_point(p, keep[i >= dead], premise, d.times.at[i]);
    p->uneven = p->uneven || keep[0].count > 1;
    samples_free(&d);
}

/* Our own run gets the wait that brings it to its end. */
static void wait_until(player *p, mpq_srcptr time) {
    if (p->names)
        return;
    beat *last = &vector_last(&p->t->beats);
    last->delay = network_number(p->net, time);
    mpq_set(p->delay, time);
    player_pass_time(p);
    last->watched[0] = last->watched[1] = network_number(p->net, p->clocks[p->t->watched]);
}

bool player_end_observed(player *p) {
    const network *net = p->net;
    p->at = p->t->beats.count;
    if (!stepper_list(&p->stepper, p->state.at))
        return false;
    const expr *e = net->keep ? net->keep : net->targets.at[0];
    dnf truth[] = {truth_now(p, e, false), truth_now(p, e, true)};
    dnf premise = truth_now(p, net->premise, false);
    delay_samples d = {.p = p};
    add_crossings(&d, truth[0]);
    add_crossings(&d, truth[1]);
    add_crossings(&d, premise);
    bool endless, ok = false;
    size_t dead = sample_future(&d, &endless), at = 0;
    if (net->keep) {
        for (size_t i = 0; i < d.times.count; i++) {
            bool watched = p->watching;
            watch_point(p, truth[i >= dead], premise, d.times.at[i]);
            at = p->watching && (!watched || (i == dead && !endless)) ? i : at;
        }
        ok = (endless || dead < d.times.count ||
              wrong(p, "the run can go on, so it is not maximal")) &&
             (p->watching || wrong(p, "the run does not stay within the predicate"));
    } else {
        for (size_t i = 0; !ok && i < (p->names ? 1 : d.times.count); at = i++)
            ok = holds_at(p, truth[i >= dead], d.times.at[i], false);
        ok = ok || wrong(p, "the run ends short of the target");
    }
    p->t->ending = at >= dead ? ENDS_DEADLOCKED : net->keep ? ENDS_WAITING : ENDS_AT_TARGET;
    if (ok)
        wait_until(p, d.times.at[at]);
    samples_free(&d);
    return ok;
}

/* Joins each wait to the step that follows it in its stretch. */
static void join_waits(timed_run *t, timed_stretch *s) {
    beat *beats = t->beats.at + s->first;
    size_t count = 0;
    mpq_t sum;
    mpq_init(sum);
    for (size_t i = 0; i < s->count; i++) {
        beat b = beats[i];
        if (count && beats[count - 1].only_waits) {
            mpq_add(sum, b.delay, beats[--count].delay);
            b.delay = network_number(t->net, sum);
            mpq_add(sum, b.drift, beats[count].drift);
            b.drift = network_number(t->net, sum);
        }
        beats[count++] = b;
    }
    s->count = count;
    mpq_clear(sum);
}

bool timed_run_drop_observer(timed_run *t, size_t loop) {
    size_t used = 0;
    for (size_t i = 0; i < t->stretches.count; i++) {
        join_waits(t, &t->stretches.at[i]);
        used = t->beats.at[t->stretches.at[i].first].only_waits ? used : i + 1;
    }
    if (t->net->cycle && used > loop)
        return false;
    t->stretches.count = used;
    t->loop = SIZE_MAX;
    timed_stretch *last = &vector_last(&t->stretches);
    if (!last->times)
        last->count -= t->beats.at[last->first + last->count - 1].only_waits;
    mpq_srcptr zero = t->beats.at[0].delay;
    vector_push(&t->beats, (beat){.delay = zero, .drift = zero, .only_waits = true});
    vector_push(&t->stretches, (timed_stretch){t->beats.count - 1, 1, NULL});
    return true;
}
