/* "No path satisfies f": the automaton for f is run on all paths and with all of its choices, and
 * none of its runs may accept. So its accepting steps are the bad ones. */
#include "sat/trees/closure.h"
#include "sat/trees/paths.h"

typedef struct universal {
    closure *c;
    path_tableau t;
    /* In a fair component, each vertex has a copy for each until that it may wait to see met. The
     * untils are awaited in turn, and a step that completes the round is bad. */
    indices *awaited; /* by component */
    uint32_t *first;  /* by vertex: the place of its first copy in `copies` */
    indices copies;
} universal;

static size_t copy_count(const indices *awaited) { return awaited->count ? awaited->count : 1; }

/* What a run that takes this arc from this copy leaves to the children. */
static uint32_t pass_on(universal *u, uint32_t index, size_t copy) {
    arc step = u->t.g.arcs.at[index];
    uint32_t component = u->t.g.component[step.from];
    bool is_thread = component == u->t.g.component[step.to] && bits_has(u->t.g.fair, component);
    const indices *awaited = &u->awaited[component];
    id_set postponed = id_set_at(&u->t.sets, u->t.g.debts.at[index].untils);
    size_t next = is_thread ? copy : 0;
    while (is_thread && next < awaited->count && !id_set_has(postponed, awaited->at[next]))
        next++;
    bool bad = next == awaited->count;
    uint32_t target = u->copies.at[u->first[step.to] + (bad ? 0 : next)];
    uint32_t box = closure_modal(u->c, CLOSURE_ALL, ANY_ROLE, target);
    if (!is_thread)
        return box;
    uint32_t source = u->copies.at[u->first[step.from] + copy];
    uint32_t made = closure_step(u->c, source, box, bad);
    if (bad && source == target)
        closure_state_of(u->c, source)->delay = made;
    return made;
}

static uint32_t body_of(universal *u, uint32_t v, size_t copy) {
    indices all = {0};
    GRAPH_EACH (e, &u->t.g.graph, v) {
        id_set guard = id_set_at(&u->t.sets, u->t.guards.at[u->t.g.graph.origin[e]]);
        indices any = {0};
        for (size_t i = 0; i <= guard.count; i++) {
            uint32_t way = i < guard.count ? closure_of(u->c, guard.at[i] ^ 1)
                                           : pass_on(u, u->t.g.graph.origin[e], copy);
            vector_push(&any, way);
        }
        uint32_t clause = closure_junction(u->c, CLOSURE_OR, &any);
        vector_push(&all, clause);
    }
    return closure_junction(u->c, CLOSURE_AND, &all);
}

static void translate_component(universal *u, const uint32_t *members, size_t count, bool cyclic) {
    uint32_t component = u->t.g.component[members[0]];
    size_t copies = copy_count(&u->awaited[component]);
    /* With nothing left to ask, the run has accepted. */
    bool accepted = !id_set_at(&u->t.sets, u->t.duties.at[members[0]]).count;
    for (size_t i = 0; i < count * copies; i++) {
        if (i % copies == 0)
            u->first[members[i / copies]] = (uint32_t)u->copies.count;
        uint32_t made = accepted ? CLOSURE_FALSE
                        : cyclic ? closure_new_state(u->c)
                                 : body_of(u, members[0], 0);
        vector_push(&u->copies, made);
    }
    if (accepted || !cyclic)
        return;
    for (size_t i = 0; i < count * copies && !stopped(u->c->ctx); i++) {
        uint32_t body = body_of(u, members[i / copies], i % copies);
        closure_state_of(u->c, u->copies.at[u->first[members[0]] + i])->body = body;
    }
    u->c->has_threads |=
        bits_has(u->t.g.fair, component) && (count > 1 || u->awaited[component].count);
}

uint32_t closure_no_path(closure *c, tree_ref path) {
    universal u = {.c = c, .t = path_tableau_of(c->problem, path, NULL)};
    u.awaited = mem_zero(u.t.g.components, sizeof *u.awaited);
    u.first = mem_zero(u.t.nodes.count, sizeof *u.first);
    bool *cyclic = mem_zero(u.t.g.components, sizeof *cyclic);
    for (size_t i = 0; i < u.t.g.arcs.count; i++) {
        uint32_t component = u.t.g.component[u.t.g.arcs.at[i].from];
        if (component != u.t.g.component[u.t.g.arcs.at[i].to])
            continue;
        cyclic[component] = true;
        id_set postponed = id_set_at(&u.t.sets, u.t.g.debts.at[i].untils);
        if (bits_has(u.t.g.fair, component))
            vector_concat(&u.awaited[component], &postponed);
    }
    arcs membership = {0};
    for (uint32_t v = 0; v < u.t.nodes.count; v++)
        vector_push(&membership, (arc){u.t.g.component[v], v});
    graph members = graph_build(u.t.g.components, membership.at, membership.count, false);
    for (uint32_t k = 0; k < u.t.g.components; k++) {
        indices_sort(&u.awaited[k]);
        if (!stopped(c->ctx))
            translate_component(&u, members.to + members.first[k],
                                members.first[k + 1] - members.first[k], cyclic[k]);
        vector_free(&u.awaited[k]);
    }
    // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): each vertex has a copy
    uint32_t start = stopped(c->ctx) ? CLOSURE_FALSE : u.copies.at[u.first[0]];
    graph_free(&members);
    vector_free(&membership);
    vector_free(&u.copies);
    path_tableau_free(&u.t);
    free(cyclic);
    free(u.first);
    free(u.awaited);
    return start;
}
