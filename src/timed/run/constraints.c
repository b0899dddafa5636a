#include "timed/run/constraints.h"

typedef enum pacing {
    PACING_EVEN,  /* every step has the repeat's period */
    PACING_PROBE, /* no pace is imposed, to see which the steps take */
    PACING_GIVEN
} pacing;

typedef struct constraint_builder {
    run_constraints *p;
    constraints_shape shape;
    pacing pacing;
    stepper stepper;
    const int32_t *state;
    VECTOR(clock_literal) invariant;
    /* By clock, twice over: an instant, and the value in fine units that it counts as having had.
     */
    uint32_t *last_reset;
    mpz_t *offsets;
    size_t paces;
    mpq_t value;
    mpz_t gap;
} constraint_builder;

static uint32_t instant(const run_constraints *p, size_t index) {
    return (uint32_t)(p->net->clocks.count + index);
}

static void in_fine_units(constraint_builder *d, const clock_literal *l, mpz_ptr result) {
    literal_value(d->value, d->p->net, l, d->p->values);
    mpz_mul_si(result, mpq_numref(d->value), (long)d->p->scale);
    mpz_mul(result, result, d->p->grain);
    mpz_fdiv_q(result, result, mpq_denref(d->value));
}

static void require_literals(constraint_builder *d, uint32_t now, const clock_literal *list,
                             size_t count) {
    run_constraints *p = d->p;
    for (size_t i = 0; i < count; i++) {
        const clock_literal *l = &list[i];
        if (!l->clock)
            continue;
        in_fine_units(d, l, d->gap);
        mpz_sub(d->gap, d->gap, d->offsets[l->clock]);
        mpz_add(d->gap, d->gap, d->offsets[l->minus]);
        bool upper = l->rel == REL_LT || l->rel == REL_LE;
        if (upper)
            mpz_neg(d->gap, d->gap);
        mpz_add_ui(d->gap, d->gap, l->rel == REL_LT || l->rel == REL_GT);
        uint32_t reset = d->last_reset[l->clock], read = l->minus ? d->last_reset[l->minus] : now;
        differences_require(&p->line, upper ? read : reset, upper ? reset : read, d->gap);
    }
}

static void update_clocks(constraint_builder *d, const network_step *s, uint32_t now) {
    size_t spare = d->p->net->clocks.count;
    VECTOR_EACH (const clock_literal, u, &s->updates) {
        in_fine_units(d, u, d->gap);
        mpz_add(d->offsets[spare + u->clock], d->gap, d->offsets[u->minus]);
        d->last_reset[spare + u->clock] = u->minus ? d->last_reset[u->minus] : now;
    }
    for (size_t i = 0; i < s->reset_count; i++) {
        d->last_reset[s->resets[i]] = now;
        mpz_set_ui(d->offsets[s->resets[i]], 0);
    }
    VECTOR_EACH (const clock_literal, u, &s->updates) {
        mpz_swap(d->offsets[u->clock], d->offsets[spare + u->clock]);
        d->last_reset[u->clock] = d->last_reset[spare + u->clock];
    }
}

static void require_gap(constraint_builder *d, uint32_t earlier, uint32_t later, mpz_srcptr gap) {
    differences_require(&d->p->line, earlier, later, gap);
    mpz_neg(d->gap, gap);
    differences_require(&d->p->line, later, earlier, d->gap);
}

static bool add_event(constraint_builder *d, uint32_t ordinal, bool constrained) {
    run_constraints *p = d->p;
    context *ctx = p->net->ctx;
    if (p->events.count >= LIMIT_TIMED_STEPS || !stepper_list(&d->stepper, d->state))
        return false;
    if (ordinal >= d->stepper.steps.count || d->stepper.steps.at[ordinal].fault.what)
        return internal_error(ctx, "the run takes a step that the model lacks");
    const network_step *s = &d->stepper.steps.at[ordinal];
    uint32_t now = instant(p, p->events.count);
    mpz_srcptr zero = number_small(ctx, 0);
    for (uint32_t c = 1; !p->events.count && c < p->net->clocks.count; c++)
        if (p->net->clocks.at[c].start == START_UNSET && !p->reads_unset)
            require_gap(d, c, now, zero);
    if (constrained) {
        if (p->events.count)
            differences_require(&p->line, now - 1, now, zero);
        if (p->events.count && d->stepper.urgent)
            differences_require(&p->line, now, now - 1, zero);
        require_literals(d, now, d->invariant.at, d->invariant.count);
        require_literals(d, now, s->guard.at, s->guard.count);
    }
    update_clocks(d, s, now);
    if (constrained)
        require_literals(d, now, s->invariant.at, s->invariant.count);
    d->invariant.count = 0;
    vector_concat(&d->invariant, &s->invariant);
    size_t bytes = p->net->sys.initial.count * sizeof *s->next;
    uint64_t before = d->state ? hash_bytes(d->stepper.in.slots, bytes) : 0;
    vector_push(&p->events,
                (event){s->origin, s->next ? 3 * before + hash_bytes(s->next, bytes) : 0});
    d->state = s->next;
    return true;
}

static bool add_turns(constraint_builder *d, const repeated_steps *l, size_t turns,
                      bool constrained) {
    for (size_t turn = 0; turn < turns; turn++)
        for (size_t i = 0; i < l->count; i++)
            if (!add_event(d, d->p->path->ordinals.at[l->first + i], constrained))
                return false;
    return true;
}

/* Ties the four turns of a repeat together. */
static void set_pace(constraint_builder *d, const repeat *r) {
    run_constraints *p = d->p;
    mpz_t distance;
    mpz_init(distance);
    for (size_t i = 0; i < r->count; i++) {
        uint32_t first = instant(p, r->first + i), turn = (uint32_t)r->count;
        if (d->pacing != PACING_GIVEN)
            vector_push(&p->paces, r->period);
        mpz_srcptr pace = p->paces.at[r->pace + i];
        mpz_sub_ui(distance, r->turns, 3);
        mpz_mul(distance, distance, pace);
        require_gap(d, first + turn, first + 2 * turn, distance);
        if (d->pacing == PACING_PROBE)
            continue;
        require_gap(d, first, first + turn, pace);
        require_gap(d, first + 2 * turn, first + 3 * turn, pace);
    }
    mpz_clear(distance);
}

static bool add_leg(constraint_builder *d, const repeated_steps *l) {
    run_constraints *p = d->p;
    context *ctx = p->net->ctx;
    size_t margin = d->shape.margin, bundle = d->shape.bundle;
    if (!l->times || mpz_cmp_ui(l->times, 2 * margin + 6 * bundle) < 0)
        return add_turns(d, l, l->times ? mpz_get_ui(l->times) : 1, true);
    if (!add_turns(d, l, margin, true))
        return false;
    repeat r = {.first = p->events.count, .count = l->count * bundle, .pace = d->paces};
    mpz_sub_ui(d->gap, l->times, 2 * margin);
    size_t left = mpz_fdiv_q_ui(d->gap, d->gap, bundle);
    r.turns = number_of(ctx, d->gap);
    mpz_mul_ui(d->gap, l->period, bundle);
    mpz_mul(d->gap, d->gap, p->grain);
    r.period = number_of(ctx, d->gap);
    /* The third turn only says when the clocks that the fourth tests were reset. */
    for (int turn = 0; turn < 4; turn++)
        if (!add_turns(d, l, bundle, turn != 2))
            return false;
    d->paces += r.count;
    set_pace(d, &r);
    vector_push(&p->repeats, r);
    return add_turns(d, l, margin + left, true);
}

static constraints_result draft(run_constraints *p, constraints_shape shape, pacing how) {
    const untimed_path *it = p->path;
    differences_free(&p->line);
    p->events.count = p->repeats.count = p->turn_starts.count = 0;
    if (how != PACING_GIVEN)
        p->paces.count = 0;
    constraint_builder d = {.p = p, .shape = shape, .pacing = how, .stepper.net = p->net};
    vector_reserve(&d.invariant, 1);
    d.offsets = numbers_new(2 * p->net->clocks.count);
    d.last_reset = mem_alloc(2 * p->net->clocks.count, sizeof *d.last_reset);
    for (uint32_t c = 0; c < p->net->clocks.count; c++)
        d.last_reset[c] = c;
    mpq_init(d.value);
    mpz_init(d.gap);
    bool ok = true;
    for (size_t turn = 0; ok && turn <= shape.loop_turns; turn++) {
        for (size_t i = turn ? it->loop : 0; ok && i < (turn ? it->legs.count : it->loop); i++)
            ok = add_leg(&d, &it->legs.at[i]);
        vector_push(&p->turn_starts, (uint32_t)p->events.count);
    }
    mpq_clear(d.value);
    mpz_clear(d.gap);
    free(d.last_reset);
    numbers_free(d.offsets, 2 * p->net->clocks.count);
    vector_free(&d.invariant);
    stepper_free(&d.stepper);
    p->line.count = instant(p, p->events.count);
    return !ok                                        ? DELAYS_TOO_LONG
           : differences_solve(&p->line, p->net->ctx) ? DELAYS_FOUND
                                                      : DELAYS_NONE;
}

constraints_result constraints_solve(run_constraints *p, constraints_shape shape) {
    constraints_result result = draft(p, shape, PACING_EVEN);
    if (result != DELAYS_NONE || !p->repeats.count)
        return result;
    /* Strict bounds can force steps to creep, by a few fine units a turn. */
    result = draft(p, shape, PACING_PROBE);
    if (result != DELAYS_FOUND)
        return result;
    mpz_t pace;
    mpz_init(pace);
    VECTOR_EACH (const repeat, r, &p->repeats)
        for (size_t i = 0; i < r->count; i++) {
            mpz_sub(pace, constraints_time(p, r->first + r->count + i),
                    constraints_time(p, r->first + i));
            p->paces.at[r->pace + i] = number_of(p->net->ctx, pace);
        }
    mpz_clear(pace);
    return draft(p, shape, PACING_GIVEN);
}

run_constraints constraints_new(const network *net, const untimed_path *it,
                                const mpq_srcptr *values, int64_t scale) {
    /* Far more than all the creeping that the whole run can do. */
    mpz_t grain;
    mpz_init_set_ui(grain, 1);
    for (size_t i = 0; i < it->legs.count; i++)
        if (it->legs.at[i].times)
            mpz_add(grain, grain, it->legs.at[i].times);
    mpz_mul_2exp(grain, grain, 40);
    run_constraints p = {.net = net,
                         .path = it,
                         .values = values,
                         .scale = scale,
                         .grain = number_of(net->ctx, grain)};
    mpz_clear(grain);
    return p;
}

void constraints_free(run_constraints *p) {
    differences_free(&p->line);
    vector_free(&p->events);
    vector_free(&p->repeats);
    vector_free(&p->paces);
    vector_free(&p->turn_starts);
}
