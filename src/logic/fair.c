#include "logic/fair.h"

#define ALL_DEBTS ((arc_debts){NONE, UINT32_MAX})

arc_debts debts_meet(table *sets, arc_debts a, arc_debts b) {
    return (arc_debts){id_set_intersect(sets, a.untils, b.untils), a.marks & b.marks};
}

bool debts_are_paid(const table *sets, arc_debts d) {
    return !d.marks && d.untils != NONE && !id_set_at(sets, d.untils).count;
}

void fair_analyse(fair_graph *g, table *sets) {
    graph_free(&g->graph);
    g->graph = graph_build(g->nodes, g->arcs.at, g->arcs.count, false);
    g->component = mem_resize(g->component, g->nodes, sizeof *g->component);
    uint32_t count = g->components = graph_components(&g->graph, g->component);
    arc_debts *common = mem_alloc(count, sizeof *common);
    for (uint32_t c = 0; c < count; c++)
        common[c] = ALL_DEBTS;
    for (size_t e = 0; e < g->arcs.count; e++) {
        uint32_t c = g->component[g->arcs.at[e].from];
        if (c == g->component[g->arcs.at[e].to])
            common[c] = debts_meet(sets, common[c], g->debts.at[e]);
    }
    g->anchors.count = 0;
    free(g->fair);
    g->fair = bits_new(count);
    for (uint32_t v = 0; v < g->nodes; v++)
        if (debts_are_paid(sets, common[g->component[v]]) && bits_add(g->fair, g->component[v]))
            vector_push(&g->anchors, v);
    free(common);
}

typedef struct fair_tour {
    const fair_graph *g;
    table *sets;
    uint32_t home;
    arc_debts owed;
} fair_tour;

static arc_role judge_arc(const void *data, uint32_t e) {
    const fair_tour *t = data;
    const fair_graph *g = t->g;
    if (g->component[g->graph.to[e]] != g->component[t->home])
        return ARC_BARRED;
    if (debts_are_paid(t->sets, t->owed))
        return g->graph.to[e] == t->home ? ARC_ENDS : ARC_LEADS_ON;
    arc_debts left = debts_meet(t->sets, t->owed, g->debts.at[g->graph.origin[e]]);
    return left.untils != t->owed.untils || left.marks != t->owed.marks ? ARC_ENDS : ARC_LEADS_ON;
}

void fair_cycle(const fair_graph *g, table *sets, uint32_t through, indices *path) {
    fair_tour t = {g, sets, through, ALL_DEBTS};
    uint32_t here = through;
    do {
        size_t done = path->count;
        here = graph_search(&g->graph, &(uint32_t){here}, 1, judge_arc, &t, path);
        for (; done < path->count; done++) {
            path->at[done] = g->graph.origin[path->at[done]];
            t.owed = debts_meet(sets, t.owed, g->debts.at[path->at[done]]);
        }
    } while (here != through || !debts_are_paid(sets, t.owed));
}

void fair_graph_free(fair_graph *g) {
    vector_free(&g->arcs);
    vector_free(&g->debts);
    graph_free(&g->graph);
    free(g->component);
    free(g->fair);
    vector_free(&g->anchors);
}
