/* A breadth-first search of configurations under a ceiling, which doubles until the run fits.
 * The word was written out blank by blank, so the values are small enough for that. */
#include "a2a/replay.h"
#include "witness/tidy.h"

#include "a2a/climb.h"

typedef struct configuration {
    uint32_t state, counter;
    uint32_t parent, step; /* NONE at the start */
} configuration;

typedef struct replay {
    const automaton *model;
    goal aim;
    mpz_t *values;
    graph control;
    a2a_climbs climbs;
    uint32_t *climb_at; /* for each state: the climb that starts there, plus one */

    int64_t ceiling;
    bool touched_ceiling;
    VECTOR(configuration) found;
    map numbers;
    arcs moves; /* between configurations, for Büchi only, with their transitions */
    indices labels;
} replay;

static uint32_t reach(replay *p, configuration c) {
    uint32_t number = map_intern(&p->numbers, pair_key(c.state, c.counter), p->found.count);
    if (number == p->found.count)
        vector_push(&p->found, c);
    return number;
}

static void expand(replay *p, uint32_t number, mpz_ptr counter) {
    configuration from = p->found.at[number];
    mpz_set_ui(counter, from.counter);
    GRAPH_EACH (e, &p->control, from.state) {
        uint32_t step = p->control.origin[e];
        const transition *d = &p->model->transitions.at[step];
        int64_t next = d->update ? from.counter + mpz_get_si(d->update) : 0;
        if (next < 0 || !cond_holds(d->guard, p->values, counter))
            continue;
        if (next > p->ceiling) {
            p->touched_ceiling = true;
            continue;
        }
        uint32_t to = reach(p, (configuration){d->to, (uint32_t)next, number, step});
        if (p->aim == GOAL_BUCHI) {
            vector_push(&p->moves, (arc){number, to});
            vector_push(&p->labels, step);
        }
    }
}

static bool is_final(const replay *p, uint32_t number) {
    return p->model->states.at[p->found.at[number].state].final;
}

static const a2a_climb *climb_from(const replay *p, uint32_t number) {
    const configuration *c = &p->found.at[number];
    const a2a_climb *climb =
        p->climb_at[c->state] ? &p->climbs.at[p->climb_at[c->state] - 1] : NULL;
    return climb && c->counter >= climb->floor ? climb : NULL;
}

/* Returns the first configuration at which a finite run can end or a climb begin, or NONE. */
static uint32_t explore(replay *p) {
    context *ctx = p->model->ctx;
    p->touched_ceiling = false;
    p->found.count = p->moves.count = p->labels.count = 0;
    map_free(&p->numbers);
    for (uint32_t q = 0; q < p->model->states.count; q++)
        if (p->model->states.at[q].initial)
            reach(p, (configuration){q, 0, NONE, NONE});
    mpz_t counter;
    mpz_init(counter);
    uint32_t end = NONE;
    for (uint32_t i = 0; i < p->found.count && end == NONE && !stopped(ctx); i++) {
        if (p->aim == GOAL_REACH ? is_final(p, i) : climb_from(p, i) != NULL)
            end = i;
        else
            expand(p, i, counter);
        if (p->found.count + p->moves.count > A2A_LIMIT_CONFIGURATIONS)
            give_up(ctx, "the search for a run passed the limit of %d configurations and steps",
                    A2A_LIMIT_CONFIGURATIONS);
        progress(ctx, "run", i);
    }
    mpz_clear(counter);
    return end;
}

/* Returns the first final configuration that lies on a cycle, with that cycle, or NONE. */
static uint32_t find_cycle(const replay *p, indices *loop) {
    uint32_t count = (uint32_t)p->found.count, start = NONE;
    graph g = graph_build(count, p->moves.at, p->moves.count, false);
    uint32_t *component = mem_alloc(count, sizeof *component);
    graph_components(&g, component);
    for (size_t i = 0; i < p->moves.count && start == NONE; i++) {
        arc move = p->moves.at[i];
        if (is_final(p, move.from) && component[move.from] == component[move.to])
            start = move.from;
    }
    if (start != NONE)
        a2a_shortest_path(&g, p->labels.at, start, start, loop);
    free(component);
    graph_free(&g);
    return start;
}

static uint32_t add_steps(run *r, const uint32_t *steps, size_t count) {
    run_item *items = mem_alloc(count, sizeof *items);
    for (size_t i = 0; i < count; i++)
        items[i] = (run_item){false, steps[i], NULL};
    uint32_t block = run_add_block(r, items, count);
    free(items);
    return block;
}

static run *write_run(const replay *p, uint32_t end, const indices *loop) {
    context *ctx = p->model->ctx;
    size_t length = 0;
    for (uint32_t i = end; p->found.at[i].parent != NONE; i = p->found.at[i].parent)
        length++;
    uint32_t *stem = mem_alloc(length, sizeof *stem);
    for (size_t i = length; i > 0; end = p->found.at[end].parent)
        stem[--i] = p->found.at[end].step;
    run *r = run_new(p->model->parameters.count, p->values);
    r->start = p->found.at[end].state;
    r->stem = add_steps(r, stem, length);
    r->loop = loop ? add_steps(r, loop->at, loop->count) : NONE;
    free(stem);
    run *folded = run_tidy(ctx, r);
    run_free(r);
    return folded;
}

static run *run_under_ceiling(replay *p) {
    uint32_t end = explore(p);
    if (stopped(p->model->ctx))
        return NULL;
    if (p->aim == GOAL_REACH)
        return end == NONE ? NULL : write_run(p, end, NULL);
    indices cycle = {0};
    uint32_t start = find_cycle(p, &cycle);
    run *r = NULL;
    if (start != NONE)
        r = write_run(p, start, &cycle);
    else if (end != NONE)
        r = write_run(p, end, &climb_from(p, end)->loop);
    vector_free(&cycle);
    return r;
}

static void replay_free(replay *p) {
    graph_free(&p->control);
    a2a_climbs_free(&p->climbs);
    free(p->climb_at);
    vector_free(&p->found);
    map_free(&p->numbers);
    vector_free(&p->moves);
    vector_free(&p->labels);
}

run *a2a_replay(const automaton *model, goal aim, mpz_t *values) {
    context *ctx = model->ctx;
    int64_t top = 1;
    for (size_t x = 0; x < model->parameters.count; x++)
        if (mpz_get_si(values[x]) >= top)
            top = mpz_get_si(values[x]) + 1;
    replay p = {.model = model, .aim = aim, .values = values};
    p.control = automaton_graph(model, false);
    p.climb_at = mem_zero(model->states.count, sizeof *p.climb_at);
    if (aim == GOAL_BUCHI)
        p.climbs = a2a_find_climbs(model, values, top);
    for (uint32_t i = 0; i < p.climbs.count; i++)
        p.climb_at[p.climbs.at[i].state] = i + 1;
    run *r = NULL;
    for (int64_t room = 16; !r && !stopped(ctx); room *= 2) {
        p.ceiling = top + room;
        if (p.ceiling > INT32_MAX)
            give_up(ctx, "the run rises past the limit of %d", INT32_MAX);
        else if (!(r = run_under_ceiling(&p)) && !p.touched_ceiling && !stopped(ctx))
            internal_error(ctx, "the two-way automaton accepts a valuation without a run");
    }
    replay_free(&p);
    if (!stopped(ctx))
        return r;
    run_free(r);
    return NULL;
}
