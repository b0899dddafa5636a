/* Plays one beat of a timed run. */
#include "timed/run/player.h"

#include <string.h>

static bool holds(player *p, const clock_literal *l) {
    literal_value(p->value, p->net, l, p->t->values);
    const bound *b = &p->net->bounds.at[l->sum.bound];
    for (size_t i = 0; i < b->other_count; i++) {
        mpq_mul(p->difference, b->others[i].factor, p->clocks[b->others[i].parameter]);
        mpq_sub(p->value, p->value, p->difference);
    }
    mpq_set(p->difference, p->clocks[l->clock]);
    if (l->minus && !b->other_count)
        mpq_sub(p->difference, p->difference, p->clocks[l->minus]);
    int sign = !l->clock ? -mpq_sgn(p->value) : mpq_cmp(p->difference, p->value);
    return relation_holds(l->rel, sign);
}

static void note_read(player *p, uint32_t clock, unsigned char how) {
    if (!(p->usage[clock] & IS_RESET))
        p->usage[clock] |= how;
}

/* If neither clock has been reset in the loop, their difference is that at its start. */
static void note_difference(player *p, const clock_literal *l) {
    uint32_t high = l->rel < REL_EQ ? l->minus : l->clock, low = l->clock + l->minus - high;
    if ((p->usage[high] | p->usage[low]) & IS_RESET) {
        note_read(p, high, READ_FROM_BELOW);
        note_read(p, low, READ_FROM_ABOVE);
    } else {
        vector_push(&p->kept_apart, (arc){high, low});
    }
}

/* Also records what the run relies on. */
static bool all_hold(player *p, const clock_literal *list, size_t count) {
    for (const clock_literal *l = list; count; count--, l++) {
        if (!holds(p, l))
            return false;
        if (l->clock)
            mpz_lcm(p->scale, p->scale, mpq_denref(p->value));
        if (l->minus && p->in_loop)
            note_difference(p, l);
        else
            note_read(p, l->clock, l->rel < REL_EQ ? READ_FROM_ABOVE : READ_FROM_BELOW);
    }
    return true;
}

bool player_satisfies(player *p, clock_literals c, bool relied_on) {
    for (size_t i = 0; i < c.count; i++)
        if (!holds(p, &c.at[i]))
            return false;
    return !relied_on || all_hold(p, c.at, c.count);
}

bool player_enables(player *p, const network_step *s) {
    return player_satisfies(p, s->guard, false) && !s->fault.what;
}

void player_pass_time(player *p) {
    for (size_t c = 0; c < p->net->clocks.count; c++)
        mpq_add(p->clocks[c], p->clocks[c], p->delay);
}

const char *step_action(const network *net, const int32_t *slots, const network_step *s) {
    evaluation in = {.sys = &net->sys, .slots = slots};
    const expr *named = s->edge_count ? net->sys.edges.at[s->edges[0]].channel : NULL;
    named = named ? evaluate_element(&in, named) : NULL;
    return named ? net->sys.channels.at[named->index].name : NULL;
}

static void describe(player *p, beat *b, const network_step *s) {
    network *net = p->net;
    b->edge_count = s->edge_count;
    b->edges = s->edge_count
                   ? arena_copy(&net->sys.storage, s->edges, s->edge_count, sizeof *s->edges)
                   : NULL;
    b->action = step_action(net, p->state.at, s);
    text changes = {0};
    for (uint32_t v = 0; s->edge_count && v < net->sys.variables.count; v++) {
        fraction before = load_variable(&net->sys, p->state.at, v),
                 after = load_variable(&net->sys, s->next, v);
        fraction_export(p->value, after);
        if (before.num != after.num || before.den != after.den)
            text_format(&changes, "%s%s = %Qd", changes.length ? ", " : "",
                        net->sys.variables.at[v].name, p->value);
    }
    b->changes = network_string(net, text_string(&changes));
    text_free(&changes);
    b->restarts = false;
    for (size_t i = 0; i < s->reset_count; i++)
        b->restarts = b->restarts || s->resets[i] == p->t->watched;
}

static void update_clocks(player *p, const network_step *s) {
    mpq_t *fresh = p->clocks + p->net->clocks.count;
    VECTOR_EACH (const clock_literal, u, &s->updates) {
        literal_value(fresh[u->clock], p->net, u, p->t->values);
        mpz_lcm(p->scale, p->scale, mpq_denref(fresh[u->clock]));
        if (!u->minus)
            continue;
        mpq_add(fresh[u->clock], fresh[u->clock], p->clocks[u->minus]);
        note_read(p, u->minus, READ_FROM_ABOVE | READ_FROM_BELOW);
        p->copied = true;
    }
    for (size_t i = 0; i < s->reset_count; i++) {
        mpq_set_ui(p->clocks[s->resets[i]], 0, 1);
        p->usage[s->resets[i]] |= IS_RESET;
    }
    VECTOR_EACH (const clock_literal, u, &s->updates)
        mpq_swap(p->clocks[u->clock], fresh[u->clock]);
}

static void enter(player *p, const network_step *s) {
    update_clocks(p, s);
    p->ended = !s->next;
    if (p->ended)
        return;
    p->state.count = p->invariant.count = 0;
    vector_append(&p->state, s->next, p->net->sys.initial.count);
    vector_concat(&p->invariant, &s->invariant);
    for (size_t i = 0; p->in_loop && !p->net->keep && i < p->net->targets.count; i++) {
        evaluation in = {.sys = &p->net->sys, .slots = s->next};
        fraction truth;
        p->met[i] = p->met[i] || (evaluate(&in, p->net->targets.at[i], &truth) && truth.num);
    }
}

bool player_same_state(const player *p, const int32_t *a, const int32_t *b) {
    return !memcmp(a + 1, b + 1, (p->net->sys.initial.count - 1) * sizeof *a);
}

static bool repeats_option(const player *p, const network_step *s) {
    for (size_t i = 0; i < p->options.count; i++) {
        const network_step *other = &p->stepper.steps.at[p->options.at[i]];
        if (player_same_state(p, s->next, other->next) && s->reset_count == other->reset_count &&
            !s->updates.count && !other->updates.count &&
            (!s->reset_count ||
             !memcmp(s->resets, other->resets, s->reset_count * sizeof *s->resets)))
            return true;
    }
    return false;
}

/* Lists the enabled steps that fit the file, and counts those that fit. In a loop or a long repeat
 * the reason why a step is enabled matters too; elsewhere only its effect does. */
static size_t list_options(player *p, const beat *b, bool first_turn, manner how, bool *faulty) {
    size_t fitting = 0;
    p->options.count = 0;
    for (uint32_t i = 0; i < p->stepper.steps.count; i++) {
        const network_step *s = &p->stepper.steps.at[i];
        if (p->at && !p->names->fit(p->names->data, p->at, p->state.at, s, first_turn))
            continue;
        fitting++;
        *faulty = *faulty || s->fault.what;
        if (!s->next || !player_enables(p, s) ||
            (how == PLAY_ONCE && !p->in_loop && repeats_option(p, s)))
            continue;
        vector_push(&p->options, i);
        if (how != PLAY_ONCE && i == b->ordinal) {
            vector_last(&p->options) = p->options.at[0];
            p->options.at[0] = i;
        }
    }
    return fitting;
}

/* Sets the ordinal of a beat from a file. */
static bool choose_step(player *p, beat *b, bool first_turn, manner how) {
    bool faulty = false;
    size_t fitting = list_options(p, b, first_turn, how, &faulty), taken = 0;
    p->doubt = p->doubt || (how != PLAY_ONCE && fitting > 1);
    if (!p->options.count)
        return wrong(p, !p->at    ? "the clocks cannot start at these values"
                        : faulty  ? "this step has a run-time error"
                        : fitting ? "a guard does not hold"
                                  : "the model has no such step here");
    if (p->options.count > 1 && !(how == PLAY_AS_EVER && p->options.at[0] == b->ordinal)) {
        if (p->depth == p->forks.count)
            vector_push(&p->forks, (branching){0, p->options.count});
        taken = p->forks.at[p->depth++].taken;
    }
    b->ordinal = p->options.at[taken];
    return true;
}

static bool wait_for(player *p, const beat *b, mpz_srcptr turn, bool checked) {
    mpq_set_z(p->delay, turn);
    mpq_mul(p->delay, p->delay, b->drift);
    mpq_add(p->delay, p->delay, b->delay);
    if (mpq_sgn(p->delay) < 0 || (mpq_sgn(p->delay) && p->stepper.urgent))
        return wrong(p, "a delay is negative, or in a state where time cannot pass");
    if (checked && p->net->keep && p->state.count)
        player_watch_delay(p);
    player_pass_time(p);
    return !checked || all_hold(p, p->invariant.at, p->invariant.count) ||
           wrong(p, "a delay breaks an invariant");
}

bool play_beat(player *p, beat *b, mpz_srcptr turn, manner how) {
    bool checked = how != PLAY_BLIND;
    p->at = (size_t)(b - p->t->beats.at);
    if (p->names && ++p->work > LIMIT_REPLAYED_STEPS + 20 * p->t->beats.count)
        give_up(p->net->ctx, "the run was not settled by replaying %llu steps",
                (unsigned long long)p->work - 1);
    if (p->ended || !stepper_list(&p->stepper, p->state.count ? p->state.at : NULL))
        return wrong(p, "a step does not exist");
    if (!wait_for(p, b, turn, checked))
        return false;
    if (b->only_waits && !p->names) {
        b->watched[1] = network_number(p->net, p->clocks[p->t->watched]);
        b->watched[0] = mpz_sgn(turn) ? b->watched[0] : b->watched[1];
        b->changes = "";
    }
    if (b->only_waits)
        return true;
    if (p->names && how < PLAY_PINNED && !choose_step(p, b, !mpz_sgn(turn), how))
        return false;
    if (b->ordinal >= p->stepper.steps.count)
        return wrong(p, "a step does not exist");
    const network_step *s = &p->stepper.steps.at[b->ordinal];
    if (s->fault.what)
        return wrong(p, "a step has a fault");
    if (checked && !all_hold(p, s->guard.at, s->guard.count))
        return wrong(p, "a guard does not hold");
    if (!p->names) {
        b->watched[1] = network_number(p->net, p->clocks[p->t->watched]);
        b->time[1] = network_number(p->net, p->clocks[0]);
    }
    if (!p->names && !mpz_sgn(turn)) {
        b->watched[0] = b->watched[1];
        b->time[0] = b->time[1];
        describe(p, b, s);
    }
    enter(p, s);
    if (!p->names && !mpz_sgn(turn) && b->restarts)
        b->restart = network_number(p->net, p->clocks[p->t->watched]);
    return !checked || all_hold(p, p->invariant.at, p->invariant.count) ||
           wrong(p, "a step breaks an invariant");
}
