/* No one way to split the counted clock suits every model, so several run in turns, with equal and
 * growing shares of work, until one has finished. */
#include "timed/reduce.h"

#define FIRST_SHARE 500
/* An unfinished graph is first tried on the engine at this many nodes, and then at multiples. */
#define FIRST_TRIAL 4000
#define TRIAL_GROWTH 8

typedef struct race {
    reduction *r;
    reduction_options options;
    explorer *runners[STRATEGY_COUNT];
    size_t trial_size[STRATEGY_COUNT];
} race;

static void enter_runners(race *e) {
    const ruler *r = &e->r->ruler;
    int64_t cap = r->parametric ? ruler_cap(r, r->spans.at) : 2 * LIMIT_CLOCK_CONSTANT;
    int64_t stride = r->largest + 1, horizon = 4 * stride;
    const strategy all[STRATEGY_COUNT] = {
        [STRATEGY_CASES] = {"cases", true, cap <= 4 * LIMIT_CLOCK_CONSTANT ? cap + 1 : horizon,
                            stride},
        [STRATEGY_TICKS] = {"ticks", false, 1, 1},
        [STRATEGY_STRIDES] = {"strides", false, horizon, stride}};
    unsigned chosen = e->options.strategies ? e->options.strategies
                      : !r->counted         ? 1U << STRATEGY_CASES
                                            : ~0U;
    for (unsigned i = 0; i < STRATEGY_COUNT; i++) {
        e->runners[i] = chosen >> i & 1 ? explorer_new(e->r->control, all[i]) : NULL;
        e->trial_size[i] = FIRST_TRIAL;
    }
}

/* Does the unfinished graph already have all the runs that are wanted? */
static bool suffices(const race *e, const explorer *x) {
    compiled so_far = compile_zones(x, TARGET_MET);
    outcome found = {.answer = ANSWER_NO};
    if (so_far.model->transitions.count && !stopped(so_far.model->ctx))
        solve(&(question){.model = so_far.model,
                          .goal = reduction_goal(x->ruler->net),
                          .every = !e->options.one_run},
              &found);
    bool enough = found.answer == ANSWER_YES;
    outcome_free(&found);
    compiled_free(&so_far);
    return enough;
}

/* Reports a fault that some run meets. */
static bool is_faultless(const explorer *x) {
    compiled faults = compile_zones(x, TARGET_FAULT);
    context *ctx = faults.model->ctx;
    outcome found = {.answer = ANSWER_NO};
    if (faults.model->transitions.count && !stopped(ctx))
        solve(&(question){.model = faults.model, .goal = GOAL_REACH}, &found);
    /* The run takes just one transition into the final state. */
    bits *used = bits_new(found.run ? found.run->blocks.count : 0);
    if (found.run)
        bits_set(used, found.run->stem);
    for (size_t b = found.run ? found.run->blocks.count : 0; b--;)
        for (size_t i = 0; bits_has(used, b) && i < found.run->blocks.at[b].count; i++) {
            run_item item = found.run->blocks.at[b].items[i];
            const zone_link *l = item.is_block ? NULL : compiled_link(&faults, item.index, NULL);
            if (!l)
                bits_set(used, item.index);
            else if (l->to == TARGET_FAULT)
                fault_report(ctx, l->move->fault);
        }
    free(used);
    outcome_free(&found);
    compiled_free(&faults);
    return !stopped(ctx);
}

/* The index of the runner that has finished, or STRATEGY_COUNT once control_halted(). */
static unsigned run_race(race *e) {
    control *c = e->r->control;
    for (uint64_t limit = FIRST_SHARE; !control_halted(c); limit += limit / 2) {
        for (unsigned i = 0; i < STRATEGY_COUNT; i++) {
            explorer *x = e->runners[i];
            if (x && explorer_run(x, limit))
                return is_faultless(x) ? i : STRATEGY_COUNT;
        }
        for (unsigned i = 0; i < STRATEGY_COUNT && !c->ruler->stale; i++) {
            const explorer *x = e->runners[i];
            if (!x || (x->nodes.count < e->trial_size[i] && !c->runaway))
                continue;
            e->trial_size[i] = x->nodes.count * TRIAL_GROWTH;
            if (suffices(e, x))
                return i;
        }
    }
    return STRATEGY_COUNT;
}

/* False if the ruler has become stale. */
static bool attempt(reduction *r, reduction_options options) {
    race e = {.r = r, .options = options};
    r->control = control_new(&r->ruler);
    if (!control_halted(r->control))
        enter_runners(&e);
    unsigned winner = run_race(&e);
    for (unsigned i = 0; i < STRATEGY_COUNT; i++)
        if (i == winner)
            r->explorer = e.runners[i];
        else
            explorer_free(e.runners[i]);
    if (r->explorer || !r->ruler.stale)
        return true;
    control_free(r->control);
    r->control = NULL;
    return false;
}

reduction *reduce_network(network *net, const cond *assume, reduction_options options) {
    context *ctx = net->ctx;
    reduction *r = mem_zero(1, sizeof *r);
    r->ruler = ruler_new(net, cond_and(ctx, net->assume, assume));
    ignore_idle_variables(net);
    while (ruler_measure(&r->ruler) && !attempt(r, options))
        stat_add(ctx, "zone_restarts", 1);
    if (r->explorer)
        r->compiled = compile_zones(r->explorer, TARGET_MET);
    else if (r->control && r->control->runaway)
        give_up(ctx,
                "the variable '%s' has taken %u values and may grow without bound; bound it "
                "with a guard",
                r->control->runaway, r->control->runaway_values);
    if (stopped(ctx) || !r->explorer) {
        timed_reduction_free(r);
        return NULL;
    }
    stat_word(ctx, "zone_strategy", r->explorer->strategy.name);
    stat_add(ctx, "discrete_states", r->control->modes.count - 1);
    stat_add(ctx, "zones", r->explorer->nodes.count);
    stat_add(ctx, "compiled_states", r->compiled.model->states.count);
    stat_add(ctx, "compiled_transitions", r->compiled.model->transitions.count);
    return r;
}

void timed_reduction_free(reduction *r) {
    if (!r)
        return;
    compiled_free(&r->compiled);
    explorer_free(r->explorer);
    control_free(r->control);
    ruler_free(&r->ruler);
    free(r);
}
