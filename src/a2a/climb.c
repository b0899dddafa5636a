/* A climbing run ends up in one component of the control graph above all parameters, which has a
 * final state and a rising cycle. It can reach each state there as high as it likes, so one loop
 * for each such component is enough. */
#include "a2a/climb.h"

#include <string.h>

typedef struct climber {
    const automaton *model;
    graph above;      /* the control graph above all parameters, without resets */
    uint32_t *labels; /* the transition of each arc */
    graph members;    /* of each component */
    uint32_t *component;
    int64_t *height; /* Bellman and Ford's, with the transition that last raised it */
    uint32_t *raised_by;
} climber;

void a2a_shortest_path(const graph *g, const uint32_t *labels, uint32_t from, uint32_t to,
                       indices *path) {
    size_t start = path->count;
    graph_walk(g, NULL, from, to, path);
    for (size_t i = start; i < path->count; i++)
        path->at[i] = labels[path->at[i]];
}

static const transition *step(const climber *c, uint32_t index) {
    return &c->model->transitions.at[index];
}

/* One round of Bellman and Ford's. Returns a state that it raised, or NONE. */
static uint32_t raise_heights(climber *c, uint32_t component) {
    uint32_t raised = NONE;
    GRAPH_EACH (m, &c->members, component) {
        uint32_t q = c->members.to[m];
        GRAPH_EACH (e, &c->above, q) {
            uint32_t index = c->labels[c->above.origin[e]], to = c->above.to[e];
            int64_t height = c->height[q] + mpz_get_si(step(c, index)->update);
            if (c->component[to] == component && height > c->height[to]) {
                c->height[to] = height;
                c->raised_by[to] = index;
                raised = to;
            }
        }
    }
    return raised;
}

/* Fills in the state and the loop, if the component has a cycle that raises the counter. */
static bool rising_cycle(climber *c, uint32_t component, a2a_climb *climb) {
    uint32_t size = c->members.first[component + 1] - c->members.first[component], q = NONE;
    for (uint32_t round = 0; round <= size; round++)
        if ((q = raise_heights(c, component)) == NONE || stopped(c->model->ctx))
            return false;
    for (uint32_t i = 0; i < size; i++)
        q = step(c, c->raised_by[q])->from;
    climb->state = q;
    do {
        vector_push(&climb->loop, c->raised_by[q]);
        q = step(c, c->raised_by[q])->from;
    } while (q != climb->state);
    indices_reverse(&climb->loop, 0);
    return true;
}

/* The sum of the updates, and in `dip` how far the counter sinks on the way. */
static int64_t gain_of(const climber *c, const indices *path, int64_t *dip) {
    int64_t gain = *dip = 0;
    for (size_t i = 0; i < path->count; i++) {
        gain += mpz_get_si(step(c, path->at[i])->update);
        if (-gain > *dip)
            *dip = -gain;
    }
    return gain;
}

/* Makes the loop visit a final state, repeating it often enough to pay for the detour. */
static void visit_final(const climber *c, uint32_t final, a2a_climb *climb) {
    indices *loop = &climb->loop;
    for (size_t i = 0; i < loop->count; i++)
        if (c->model->states.at[step(c, loop->at[i])->from].final)
            return;
    indices detour = {0};
    a2a_shortest_path(&c->above, c->labels, climb->state, final, &detour);
    a2a_shortest_path(&c->above, c->labels, final, climb->state, &detour);
    int64_t dip, rise = gain_of(c, loop, &dip);
    size_t length = loop->count;
    for (int64_t gain = rise + gain_of(c, &detour, &dip); gain <= 0 && !stopped(c->model->ctx);
         gain += rise)
        for (size_t i = 0; i < length; i++)
            vector_push(loop, loop->at[i]);
    vector_concat(loop, &detour);
    vector_free(&detour);
}

static uint32_t final_member(const climber *c, uint32_t component) {
    GRAPH_EACH (m, &c->members, component)
        if (c->model->states.at[c->members.to[m]].final)
            return c->members.to[m];
    return NONE;
}

static void build_graphs(climber *c, mpz_t *values, int64_t top) {
    uint32_t states = (uint32_t)c->model->states.count;
    mpz_srcptr counter = number_small(c->model->ctx, (long)top);
    arcs list = {0};
    c->labels = mem_alloc(c->model->transitions.count, sizeof *c->labels);
    for (uint32_t i = 0; i < c->model->transitions.count; i++) {
        const transition *d = step(c, i);
        if (d->update && cond_holds(d->guard, values, counter)) {
            c->labels[list.count] = i;
            vector_push(&list, (arc){d->from, d->to});
        }
    }
    c->above = graph_build(states, list.at, list.count, false);
    graph_components(&c->above, c->component);
    list.count = 0;
    for (uint32_t q = 0; q < states; q++)
        vector_push(&list, (arc){c->component[q], q});
    c->members = graph_build(states, list.at, list.count, false);
    vector_free(&list);
}

a2a_climbs a2a_find_climbs(const automaton *model, mpz_t *values, int64_t top) {
    size_t states = model->states.count;
    climber c = {.model = model,
                 .component = mem_alloc(states, sizeof *c.component),
                 .height = mem_zero(states, sizeof *c.height),
                 .raised_by = mem_zero(states, sizeof *c.raised_by)};
    build_graphs(&c, values, top);
    a2a_climbs climbs = {0};
    for (uint32_t component = 0; component < states; component++) {
        uint32_t final = final_member(&c, component);
        a2a_climb climb = {0};
        if (final == NONE || !rising_cycle(&c, component, &climb))
            continue;
        visit_final(&c, final, &climb);
        gain_of(&c, &climb.loop, &climb.floor);
        climb.floor += top;
        vector_push(&climbs, climb);
    }
    graph_free(&c.above);
    graph_free(&c.members);
    free(c.labels);
    free(c.component);
    free(c.height);
    free(c.raised_by);
    return climbs;
}

void a2a_climbs_free(a2a_climbs *climbs) {
    for (size_t i = 0; i < climbs->count; i++)
        vector_free(&climbs->at[i].loop);
    vector_free(climbs);
}
