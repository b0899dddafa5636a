#include "timed/zones/compiled.h"

#include <string.h>

enum { STATE_START, STATE_END };

typedef struct zone_compiler {
    const explorer *x;
    context *ctx;
    compiled result;
    uint32_t *state_of; /* by node; NONE until it is needed */
    const cond **demand_conds, **box_conds;
    table made;
} zone_compiler;

static const cond *within(context *ctx, const term *t, tick_span s) {
    if (s.low == s.high)
        return cond_compare(ctx, t, REL_EQ, term_small(ctx, (long)s.low));
    const cond *all = cond_truth(ctx, true);
    return cond_and(
        ctx, s.low == -ENDLESS ? all : cond_compare(ctx, t, REL_GE, term_small(ctx, (long)s.low)),
        s.high == ENDLESS ? all : cond_compare(ctx, t, REL_LE, term_small(ctx, (long)s.high)));
}

/* What the box says beyond the first one. */
static const cond *box_cond(const explorer *x, uint32_t index) {
    context *ctx = x->scaling->net->ctx;
    const tick_span *box = explorer_box(x, index), *all = explorer_box(x, 0);
    const cond *c = cond_truth(ctx, true);
    for (size_t i = 0; i < x->forms; i++) {
        tick_span s = {box[i].low == all[i].low ? -ENDLESS : box[i].low,
                       box[i].high == all[i].high ? ENDLESS : box[i].high};
        c = cond_and(ctx, c, within(ctx, x->scaling->forms.at[i], s));
    }
    return c;
}

static const cond *demands_cond(const explorer *x, uint32_t index) {
    context *ctx = x->scaling->net->ctx;
    const zone_demand *list = table_key(&x->demand_lists, index);
    const cond *c = cond_truth(ctx, true);
    for (size_t i = 0; i < table_key_size(&x->demand_lists, index) / sizeof *list; i++) {
        size_t u = (size_t)list[i].unknown;
        const term *t =
            u < x->forms
                ? x->scaling->forms.at[u]
                : term_subtract(ctx, scaling_slope_term(x->scaling, (uint32_t)(u - x->forms)),
                                term_variable(ctx, COUNTER));
        c = cond_and(ctx, c, within(ctx, t, list[i].within));
    }
    return c;
}

static bool is_sure(const explorer *x, uint32_t index) {
    return x->nodes.at[index].key.flags & NODE_SURE;
}

static bool is_gain(const explorer *x, const zone_link *l) {
    return l->to == TARGET_MET && is_sure(x, l->from) && !l->also;
}

static const cond *link_guard(zone_compiler *b, const zone_link *l) {
    if (!b->demand_conds[l->demands])
        b->demand_conds[l->demands] = demands_cond(b->x, l->demands);
    const cond *guard = b->demand_conds[l->demands];
    if (is_sure(b->x, l->from)) {
        uint32_t box = b->x->nodes.at[l->from].key.box;
        if (!b->box_conds[box])
            b->box_conds[box] = box_cond(b->x, box);
        guard = cond_and(b->ctx, guard, b->box_conds[box]);
    }
    return l->also ? cond_and(b->ctx, guard, l->also) : guard;
}

static uint32_t state_of(zone_compiler *b, uint32_t index, bool cycles) {
    if (index >= TARGET_FAULT)
        return STATE_END;
    if (is_sure(b->x, index))
        return STATE_START;
    if (b->state_of[index] == NONE)
        b->state_of[index] =
            automaton_add_state(b->result.model, NULL, false,
                                cycles && b->x->nodes.at[index].key.flags & NODE_ACCEPTING);
    return b->state_of[index];
}

static void add_transition(zone_compiler *b, uint32_t from, uint32_t to, const cond *guard,
                           int64_t update, uint32_t link) {
    int64_t key[] = {from, to, guard->id, update};
    bool fresh;
    table_intern(&b->made, key, sizeof key, &fresh);
    if (!fresh || guard->kind == COND_FALSE)
        return;
    automaton_add_transition(b->result.model, from, to, guard,
                             update == UPDATE_RESET ? NULL : number_small(b->ctx, (long)update));
    vector_push(&b->result.links, link);
}

/* The nodes from which the aim can be reached. */
static bits *useful_nodes(const explorer *x, uint32_t aim, bool cycles) {
    bits *useful = bits_new(x->nodes.count);
    arcs list = {0};
    for (size_t i = 0; i < x->links.count; i++) {
        const zone_link *l = &x->links.at[i];
        if (l->to < TARGET_FAULT)
            vector_push(&list, (arc){l->from, l->to});
        else if (l->to == aim)
            bits_set(useful, l->from);
    }
    graph back = graph_build((uint32_t)x->nodes.count, list.at, list.count, true);
    if (cycles) {
        uint32_t *component = mem_alloc(x->nodes.count, sizeof *component);
        graph_components(&back, component);
        for (size_t i = 0; i < list.count; i++)
            if (x->nodes.at[list.at[i].to].key.flags & NODE_ACCEPTING &&
                component[list.at[i].from] == component[list.at[i].to])
                bits_set(useful, list.at[i].to);
        free(component);
    }
    graph_close(&back, useful);
    graph_free(&back);
    vector_free(&list);
    return useful;
}

/* The parameters keep their names, so the counter gives way. */
static const char *counter_name(automaton *a) {
    text name = {0};
    text_char(&name, 'c');
    for (size_t i = 0; i < a->parameters.count;) {
        bool taken = !strcmp(a->parameters.at[i], text_string(&name));
        text_add(&name, taken ? "_" : "");
        i = taken ? 0 : i + 1;
    }
    return text_keep(&name, &a->storage);
}

static automaton *bare_model(const scaling *r, bool cycles) {
    automaton *a = automaton_new(r->net->ctx);
    for (size_t i = 0; i < r->net->parameters.count; i++)
        automaton_add_parameter(a, r->net->parameters.at[i]);
    a->counter = counter_name(a);
    a->assume = r->assume;
    automaton_add_state(a, "start", true, false);
    automaton_add_state(a, "target", false, !cycles);
    return a;
}

compiled compile_zones(const explorer *x, uint32_t aim) {
    bool cycles = aim == TARGET_MET && x->scaling->net->cycle;
    zone_compiler b = {.x = x,
                       .ctx = x->scaling->net->ctx,
                       .result = {.explorer = x, .model = bare_model(x->scaling, cycles)},
                       .state_of = mem_alloc(x->nodes.count, sizeof *b.state_of),
                       .demand_conds = mem_zero(table_count(&x->demand_lists), sizeof(cond *)),
                       .box_conds = mem_zero(table_count(&x->boxes), sizeof(cond *))};
    memset(b.state_of, 0xFF, x->nodes.count * sizeof *b.state_of);
    for (size_t i = 0; i < x->gains.count && aim == TARGET_MET; i++)
        if (!x->gains.at[i].merged)
            add_transition(&b, STATE_START, STATE_END, box_cond(x, x->gains.at[i].box), 0, NONE);
    bits *useful = useful_nodes(x, aim, cycles);
    bool gains_suffice = aim == TARGET_MET && x->facts.at[0].trimmed == NONE;
    for (uint32_t i = 0; i < x->links.count && !gains_suffice && !stopped(b.ctx); i++) {
        const zone_link *l = &x->links.at[i];
        if ((l->to < TARGET_FAULT ? !bits_has(useful, l->to) : l->to != aim) || is_gain(x, l))
            continue;
        uint32_t from = state_of(&b, l->from, cycles);
        add_transition(&b, from, state_of(&b, l->to, cycles), link_guard(&b, l), l->update, i);
    }
    free(useful);
    free(b.state_of);
    free((void *)b.demand_conds);
    free((void *)b.box_conds);
    table_free(&b.made);
    return b.result;
}

compiled compile_valuations(const scaling *r, const cond *valuations) {
    context *ctx = r->net->ctx;
    automaton *a = bare_model(r, false);
    if (valuations->kind != COND_FALSE)
        automaton_add_transition(a, STATE_START, STATE_END, valuations, number_small(ctx, 0));
    if (valuations->kind != COND_FALSE && r->net->cycle)
        automaton_add_transition(a, STATE_END, STATE_END, cond_truth(ctx, true),
                                 number_small(ctx, 0));
    return (compiled){.model = a};
}

void compiled_free(compiled *c) {
    if (c->model)
        automaton_free(c->model);
    vector_free(&c->links);
    *c = (compiled){0};
}

const zone_link *compiled_link(const compiled *c, uint32_t index, mpz_t *values) {
    const explorer *x = c->explorer;
    if (c->links.at[index] != NONE)
        return &x->links.at[c->links.at[index]];
    mpz_srcptr zero = number_small(c->model->ctx, 0);
    for (size_t i = 0; i < x->links.count; i++) {
        const zone_link *l = &x->links.at[i];
        if (is_gain(x, l) && cond_holds(box_cond(x, x->nodes.at[l->from].key.box), values, zero) &&
            cond_holds(demands_cond(x, l->demands), values, zero))
            return l;
    }
    return NULL;
}
