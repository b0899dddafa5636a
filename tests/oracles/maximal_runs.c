#include "oracles/maximal_runs.h"

#include "base/table.h"

#include <string.h>

/* A clock is its whole part times UNIT, plus twice the rank of its fraction; or BEYOND. */
enum { UNIT = 2 * MINI_CLOCKS + 2, BEYOND = (MINI_LARGEST + 1) * UNIT };

typedef struct mini_state {
    int at[MINI_PROCESSES], clocks[MINI_CLOCKS], v;
} mini_state;

typedef struct mini_node {
    indices actions;
    uint32_t later; /* the next region in time, which may be this one; or NONE */
    bool dead;
} mini_node;

typedef struct mini_graph {
    const mini_network *n;
    int p;
    table states;
    VECTOR(mini_node) nodes;
    mini_state now;
    indices actions;
} mini_graph;

static bool related(int a, const char *rel, int b) {
    return *rel == '!' ? a != b : a == b ? rel[1] == '=' : a < b ? *rel == '<' : *rel == '>';
}

static bool atom_holds(const mini_graph *g, const mini_state *s, bool dead, mini_atom a) {
    switch (a.kind) {
    case MINI_CLOCK:
        return related(s->clocks[a.subject], a.rel, UNIT * (a.number < 0 ? g->p : a.number));
    case MINI_VARIABLE:
        return related(s->v, a.rel, a.number);
    case MINI_AT:
        return related(s->at[a.subject], a.rel, a.number);
    case MINI_DEADLOCK:
        return related(dead, a.rel, true);
    default:
        return true;
    }
}

static bool formula_holds(const mini_graph *g, const mini_state *s, bool dead,
                          const mini_formula *f) {
    for (int i = 0; i < f->terms; i++)
        if (atom_holds(g, s, dead, f->atoms[i][0]) && atom_holds(g, s, dead, f->atoms[i][1]))
            return true;
    return false;
}

/* The state's number, or NONE if it breaks an invariant. */
static uint32_t number_of_state(mini_graph *g, mini_state s) {
    mini_state ranked = s;
    for (int c = 0; c < MINI_CLOCKS; c++) {
        ranked.clocks[c] = s.clocks[c] > MINI_LARGEST * UNIT ? BEYOND : s.clocks[c] / UNIT * UNIT;
        for (int part = 1; ranked.clocks[c] != BEYOND && part <= s.clocks[c] % UNIT; part++) {
            bool occurs = false;
            for (int k = 0; k < MINI_CLOCKS; k++)
                occurs =
                    occurs || (s.clocks[k] <= MINI_LARGEST * UNIT && s.clocks[k] % UNIT == part);
            ranked.clocks[c] += 2 * occurs;
        }
    }
    for (int i = 0; i < g->n->process_count; i++)
        if (!formula_holds(g, &ranked, false, &g->n->processes[i].invariants[s.at[i]]))
            return NONE;
    return table_intern(&g->states, &ranked, sizeof ranked, NULL);
}

static bool some_is(const mini_graph *g, char urgency) {
    for (int i = 0; i < g->n->process_count; i++)
        if (g->n->processes[i].urgency[g->now.at[i]] == urgency)
            return true;
    return false;
}

static uint32_t later_region(mini_graph *g) {
    if (some_is(g, 'u') || some_is(g, 'c'))
        return NONE;
    mini_state s = g->now;
    int step = UNIT;
    bool whole = false;
    for (int c = 0; c < MINI_CLOCKS; c++) {
        whole = whole || (s.clocks[c] != BEYOND && !(s.clocks[c] % UNIT));
        step = UNIT - s.clocks[c] % UNIT < step ? UNIT - s.clocks[c] % UNIT : step;
    }
    for (int c = 0; c < MINI_CLOCKS; c++)
        s.clocks[c] += whole ? 1 : step;
    return number_of_state(g, s);
}

static bool is_offered(const mini_graph *g, int process, const mini_edge *e) {
    return e->from == g->now.at[process] && formula_holds(g, &g->now, false, &e->guard);
}

/* `taken` has an edge or NULL for each process. */
static void take(mini_graph *g, const mini_edge *const *taken) {
    mini_state s = g->now;
    bool allowed = !some_is(g, 'c');
    for (int i = 0; i < g->n->process_count; i++) {
        if (!taken[i])
            continue;
        allowed = allowed || g->n->processes[i].urgency[s.at[i]] == 'c';
        s.at[i] = taken[i]->to;
        s.v ^= taken[i]->flips;
        for (int c = 0; c < MINI_CLOCKS; c++)
            s.clocks[c] = taken[i]->resets >> c & 1 ? 0 : s.clocks[c];
    }
    uint32_t next = allowed ? number_of_state(g, s) : NONE;
    if (next != NONE)
        vector_push(&g->actions, next);
}

/* Chooses receivers among the processes from `i` on. */
static void receive(mini_graph *g, const mini_edge **taken, char channel, int i) {
    if (i == g->n->process_count) {
        if (channel == 'b')
            take(g, taken);
        return;
    }
    bool sends = taken[i], listens = false;
    for (const mini_edge *e = g->n->processes[i].edges;
         !sends && e < g->n->processes[i].edges + MINI_EDGES; e++) {
        if (e->channel != channel || e->direction != '?' || !is_offered(g, i, e))
            continue;
        listens = true;
        taken[i] = e;
        if (channel == 'b')
            receive(g, taken, channel, i + 1);
        else
            take(g, taken);
        taken[i] = NULL;
    }
    if (!listens || channel == 'c')
        receive(g, taken, channel, i + 1);
}

static void explore(mini_graph *g) {
    number_of_state(g, (mini_state){{0}, {0}, 0});
    for (uint32_t index = 0; index < table_count(&g->states); index++) {
        memcpy(&g->now, table_key(&g->states, index), sizeof g->now);
        g->actions = (indices){0};
        for (int i = 0; i < g->n->process_count; i++)
            for (int k = 0; k < MINI_EDGES; k++) {
                const mini_edge *taken[MINI_PROCESSES] = {0}, *e = &g->n->processes[i].edges[k];
                taken[i] = e;
                if (!e->channel && is_offered(g, i, e))
                    take(g, taken);
                else if (e->direction == '!' && is_offered(g, i, e))
                    receive(g, taken, e->channel, 0);
            }
        uint32_t later = later_region(g);
        vector_push(&g->nodes, (mini_node){g->actions, later, true});
    }
    VECTOR_EACH (mini_node, node, &g->nodes)
        for (const mini_node *at = node, *before = NULL; at != before;) {
            node->dead = node->dead && !at->actions.count;
            before = at;
            at = at->later == NONE ? at : &g->nodes.at[at->later];
        }
}

static bool holds_in(const mini_graph *g, uint32_t index, const mini_formula *f) {
    return formula_holds(g, table_key(&g->states, index), g->nodes.at[index].dead, f);
}

/* Narrows the set to the states with a maximal run that stays in it. */
static void keep_for_ever(const mini_graph *g, bool *set) {
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = g->nodes.count; i--;) {
            const mini_node *node = &g->nodes.at[i];
            bool stays = node->later == NONE ? !node->actions.count : set[node->later];
            for (size_t k = 0; k < node->actions.count; k++)
                stays = stays || set[node->actions.at[k]];
            changed = changed || (set[i] && !stays);
            set[i] = set[i] && stays;
        }
    }
}

bool mini_holds(const mini_network *n, int p) {
    mini_graph g = {.n = n, .p = p};
    explore(&g);
    bool *set = mem_zero(g.nodes.count, sizeof *set), found = false;
    bool negated = n->query == MINI_INEVITABLE || n->query == MINI_LEADS_TO;
    for (uint32_t i = 0; i < g.nodes.count; i++)
        set[i] = holds_in(&g, i, &n->predicate) != negated;
    if (n->query != MINI_REACH)
        keep_for_ever(&g, set);
    for (uint32_t i = 0; i < g.nodes.count; i++) {
        bool starts =
            n->query == MINI_LEADS_TO ? holds_in(&g, i, &n->premise) : n->query == MINI_REACH || !i;
        found = found || (starts && set[i]);
        vector_free(&g.nodes.at[i].actions);
    }
    free(set);
    vector_free(&g.nodes);
    table_free(&g.states);
    return found != negated;
}
