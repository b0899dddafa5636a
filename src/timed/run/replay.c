/* Replays a timed run with exact clock values. It uses no zone, scaling or counter.
 *
 * A repeat is replayed until two turns in a row take the same steps, and then in its last turn.
 * From the second of those turns on, a clock that the turn resets has values that are linear in the
 * turn's number, and any other only grows; so a bound that holds there and in the last turn holds
 * in all. That fails if clocks are set from others, and then every turn is replayed. */
#include "timed/network.h"
#include "timed/run/player.h"

#include <string.h>

/* A repeat of at most this many turns is played in full. */
enum { FEW_TURNS = 4 };

static int32_t *copy_state(const player *p) {
    return mem_copy(p->state.at, p->state.count, sizeof *p->state.at);
}

/* Sets `alike` if the beats keep their ordinals. */
static bool play_turn(player *p, const timed_stretch *s, mpz_srcptr turn, manner how, bool *alike) {
    *alike = true;
    for (size_t i = 0; i < s->count; i++) {
        beat *b = &p->t->beats.at[s->first + i];
        uint32_t before = b->ordinal;
        if (!play_beat(p, b, turn, how))
            return false;
        *alike = *alike && b->ordinal == before;
    }
    return true;
}

/* Lets the time of the turns from `first` to just before `end` pass. */
static void skip_turns(player *p, const timed_stretch *s, mpz_srcptr first, mpz_srcptr end) {
    mpq_t count, middle;
    mpq_inits(count, middle, NULL);
    mpz_sub(mpq_numref(count), end, first);
    mpz_add(mpq_numref(middle), first, end);
    mpz_sub_ui(mpq_numref(middle), mpq_numref(middle), 1);
    mpq_div_2exp(middle, middle, 1);
    mpq_set_ui(p->delay, 0, 1);
    for (size_t i = 0; i < s->count; i++) {
        const beat *b = &p->t->beats.at[s->first + i];
        mpq_mul(p->value, middle, b->drift);
        mpq_add(p->value, p->value, b->delay);
        mpq_add(p->delay, p->delay, p->value);
    }
    mpq_mul(p->delay, p->delay, count);
    player_pass_time(p);
    mpq_clears(count, middle, NULL);
}

/* From `turn` on, all turns take the steps of the one before. Two or more are left. */
static bool play_last_turns(player *p, const timed_stretch *s, mpz_srcptr turn) {
    mpz_t late;
    mpz_init(late);
    mpz_sub_ui(late, s->times, 2);
    skip_turns(p, s, turn, late);
    bool alike, ok = play_turn(p, s, late, PLAY_BLIND, &alike);
    mpz_add_ui(late, late, 1);
    ok = ok && play_turn(p, s, late, PLAY_PINNED, &alike);
    mpz_clear(late);
    return ok;
}

static bool play_long_repeat(player *p, const timed_stretch *s) {
    mpz_t turn, left;
    mpz_init(turn);
    mpz_init_set(left, s->times);
    bool ok = true, returned = false, settled = false;
    for (manner how = PLAY_ONCE; ok && !settled && mpz_sgn(left); how += how < PLAY_AS_EVER) {
        int32_t *before = copy_state(p);
        bool alike, broken = p->broken;
        p->broken = p->uneven = p->copied = false;
        ok = play_turn(p, s, turn, how, &alike);
        mpz_add_ui(turn, turn, 1);
        mpz_sub_ui(left, left, 1);
        settled = ok && returned && alike && !p->copied && mpz_cmp_ui(left, 2) >= 0;
        /* Only a convex predicate holds in the turns between two in which it does. */
        settled = settled && !(p->names && p->uneven);
        p->watching = p->watching && !(settled && p->broken);
        p->doubt = p->doubt || (settled && p->names && p->net->premise && !p->watching);
        p->broken = p->broken || broken;
        returned = ok && player_same_state(p, before, p->state.at);
        free(before);
        if (ok && !returned && !p->names && how != PLAY_ONCE)
            ok = wrong(p, "a repeat does not return to its state");
    }
    ok = ok && (!settled || play_last_turns(p, s, turn));
    mpz_clears(turn, left, NULL);
    return ok;
}

static bool play_stretch(player *p, const timed_stretch *s) {
    if (s->times && mpz_cmp_ui(s->times, FEW_TURNS) > 0)
        return play_long_repeat(p, s);
    mpz_t turn;
    mpz_init(turn);
    bool ok, alike;
    do {
        ok = play_turn(p, s, turn, PLAY_ONCE, &alike);
        mpz_add_ui(turn, turn, 1);
    } while (ok && s->times && mpz_cmp(turn, s->times) < 0);
    mpz_clear(turn);
    return ok;
}

/* A clock that the loop never resets, and only bounds from below, is no obstacle to repeating. */
static bool matters(const player *p, size_t clock) {
    unsigned usage = p->usage[clock];
    return clock && (usage & READ_FROM_ABOVE || usage == (IS_RESET | READ_FROM_BELOW));
}

/* The place of clock a minus clock b among the multiples of 1 / scale: even if it is one. */
static void position(player *p, mpq_t *clocks, size_t a, size_t b, mpz_ptr result) {
    mpq_set(p->value, clocks[a]);
    if (b)
        mpq_sub(p->value, p->value, clocks[b]);
    mpz_mul(result, mpq_numref(p->value), p->scale);
    bool between = !mpz_divisible_p(result, mpq_denref(p->value));
    mpz_fdiv_q(result, result, mpq_denref(p->value));
    mpz_mul_2exp(result, result, 1);
    mpz_add_ui(result, result, between);
}

/* A difference between clocks that the loop never resets stays. If it resets only the one that is
 * taken away, the difference grows from the second turn on. */
static bool differences_last(player *p, mpq_t *before) {
    VECTOR_EACH (const arc, a, &p->kept_apart) {
        if (!((p->usage[a->from] | p->usage[a->to]) & IS_RESET))
            continue;
        p->usage[a->from] |= READ_FROM_BELOW;
        p->usage[a->to] |= READ_FROM_ABOVE;
        mpq_sub(p->value, before[a->from], before[a->to]);
        mpq_sub(p->difference, p->clocks[a->from], p->clocks[a->to]);
        if (!(p->usage[a->from] & IS_RESET) && mpq_cmp(p->difference, p->value) < 0)
            return false;
    }
    return true;
}

/* States in one region allow the same steps for ever, if with other delays (Alur and Dill). */
static bool same_region(player *p, mpq_t *before) {
    mpz_t old, now;
    mpz_inits(old, now, NULL);
    bool same = differences_last(p, before);
    p->t->loop_is_exact = true;
    for (size_t a = 1; same && a < p->net->clocks.count; a++) {
        if (!matters(p, a))
            continue;
        p->t->loop_is_exact = p->t->loop_is_exact && mpq_equal(before[a], p->clocks[a]);
        for (size_t b = 0; same && b < a; b++) {
            position(p, before, a, b, old);
            position(p, p->clocks, a, b, now);
            same = (b && !matters(p, b)) || !mpz_cmp(old, now);
        }
    }
    mpz_clears(old, now, NULL);
    return same;
}

static bool play_stretches(player *p, size_t first, size_t end) {
    for (size_t i = first; i < end; i++)
        if (!play_stretch(p, &p->t->stretches.at[i]))
            return false;
    return true;
}

static bool loop_keeps(player *p) {
    const timed_run *t = p->t;
    bool moves = false;
    for (size_t k = t->loop; k < t->stretches.count; k++)
        for (size_t i = 0; i < t->stretches.at[k].count; i++)
            moves = moves || !t->beats.at[t->stretches.at[k].first + i].only_waits;
    return (moves || wrong(p, "the loop takes no edge")) &&
           ((p->watching && !p->broken) || wrong(p, "the run does not stay within the predicate"));
}

static bool play_loop(player *p) {
    size_t count = p->net->clocks.count;
    int32_t *start = copy_state(p);
    mpq_t *before = rationals_new(count);
    for (size_t c = 0; c < count; c++)
        mpq_set(before[c], p->clocks[c]);
    memset(p->usage, 0, count);
    memset(p->met, 0, p->net->targets.count * sizeof *p->met);
    mpz_set_si(p->scale, (long)p->t->scale);
    p->kept_apart.count = 0;
    p->in_loop = true;
    p->broken = false;
    bool ok = play_stretches(p, p->t->loop, p->t->stretches.count);
    if (ok)
        p->at = p->t->beats.count;
    ok = ok && (!p->net->keep || loop_keeps(p));
    for (size_t i = 0; ok && !p->net->keep && i < p->net->targets.count; i++)
        ok = p->met[i] || wrong(p, "the loop misses a target");
    ok = ok &&
         (player_same_state(p, start, p->state.at) || wrong(p, "the loop ends in another state")) &&
         (same_region(p, before) || wrong(p, "the loop does not return to its clock region")) &&
         (!p->names || !p->names->same_delays || p->t->loop_is_exact ||
          wrong(p, "the loop does not return to its clock values, so its delays cannot stay"));
    rationals_free(before, count);
    free(start);
    return ok;
}

static bool play_start(player *p) {
    const timed_run *t = p->t;
    p->state.count = p->invariant.count = p->depth = p->at = 0;
    p->ended = p->in_loop = false;
    p->watching = !p->net->premise;
    mpq_set_ui(p->clocks[0], 0, 1);
    for (size_t c = 1; c < p->net->clocks.count; c++)
        mpq_set(p->clocks[c], t->first_clocks[c]);
    if (!t->stretches.count || !play_stretches(p, 0, 1))
        return false;
    for (size_t c = 1; p->names && c < p->net->clocks.count; c++)
        if (!mpq_equal(p->clocks[c], t->first_clocks[c]))
            return wrong(p, "the clocks cannot start at these values");
    return p->state.count;
}

/* A file has no beat for the observation of the target. */
static bool observe_target(player *p) {
    p->at = p->t->beats.count;
    bool listed = stepper_list(&p->stepper, p->state.at);
    for (size_t i = 0; listed && i < p->stepper.steps.count; i++)
        if (!p->stepper.steps.at[i].next && player_enables(p, &p->stepper.steps.at[i]))
            return true;
    return false;
}

static bool play_to_target(player *p) {
    network *net = p->net;
    if (network_is_observed(net))
        return play_start(p) && play_stretches(p, 1, p->t->stretches.count) &&
               player_end_observed(p);
    const expr *target = net->targets.at[0];
    /* No edge is listed from a state that meets the target, but a file may pass through one. */
    const expr *never = p->names ? expr_small(&net->sys, 0, NOWHERE) : NULL;
    net->targets.at[0] = never ? never : target;
    bool ok = play_start(p) && play_stretches(p, 1, p->t->stretches.count);
    net->targets.at[0] = target;
    return ok && ((p->names ? observe_target(p) : p->ended) ||
                  wrong(p, "the run ends short of the target"));
}

static bool play(player *p) {
    timed_run *t = p->t;
    network *net = p->net;
    if (!(t->loop != SIZE_MAX ? play_start(p) && play_stretches(p, 1, t->loop) && play_loop(p)
                              : play_to_target(p)))
        return false;
    t->duration = network_number(net, p->clocks[0]);
    t->last_state = arena_copy(&net->sys.storage, p->state.at, p->state.count, sizeof *p->state.at);
    return true;
}

/* Moves to the next way to read the file. */
static bool backtrack(player *p) {
    while (p->forks.count && ++vector_last(&p->forks).taken == vector_last(&p->forks).count)
        p->forks.count--;
    return p->forks.count && !stopped(p->net->ctx);
}

bool timed_run_search(timed_run *t, const step_names *names, const char **why, size_t *at) {
    size_t count = t->net->clocks.count;
    player p = {.t = t,
                .net = t->net,
                .stepper = {.net = t->net, .unobserved = true},
                .clocks = rationals_new(2 * count),
                .usage = mem_zero(count, 1),
                .met = mem_zero(t->net->targets.count, sizeof(bool)),
                .why = "the run is empty",
                .names = names};
    mpq_inits(p.delay, p.value, p.difference, NULL);
    mpz_init_set_ui(p.scale, 1);
    bool ok;
    *at = 0;
    do {
        ok = play(&p);
        if (p.at >= *at) {
            *why = p.why;
            *at = p.at;
        }
    } while (!ok && backtrack(&p));
    if (!ok && p.doubt)
        give_up(t->net->ctx,
                "the run fails (%s) if all turns of each repeat take the same alternative of their "
                "edges; write a repeat for each alternative",
                *why);
    mpq_clears(p.delay, p.value, p.difference, NULL);
    mpz_clear(p.scale);
    rationals_free(p.clocks, 2 * count);
    vector_free(&p.kept_apart);
    free(p.usage);
    free(p.met);
    vector_free(&p.state);
    vector_free(&p.invariant);
    vector_free(&p.forks);
    vector_free(&p.options);
    stepper_free(&p.stepper);
    return ok;
}

bool timed_run_replay(timed_run *t, const char **why) {
    size_t at;
    return timed_run_search(t, NULL, why, &at);
}
