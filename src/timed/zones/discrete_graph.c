#include "timed/zones/discrete_graph.h"

#include "base/tuning.h"

#include <string.h>

const clock_layout *discrete_layout(discrete_graph *c, const int64_t *view) {
    uint32_t count = (uint32_t)c->net->clocks.count, counted = c->scaling->counted;
    bool fresh;
    uint32_t index =
        table_intern(&c->views, view, view_clock_columns(c->net) * sizeof *view, &fresh);
    if (!fresh)
        return c->layouts.at[index];
    clock_layout *l = arena_alloc(&c->storage, 1, sizeof *l);
    uint32_t *clocks = arena_alloc(&c->storage, 2 * (size_t)count, sizeof *clocks);
    int64_t *lower = arena_alloc(&c->storage, 2 * (size_t)count, sizeof *lower);
    uint32_t *position = clocks + count;
    int64_t *upper = lower + count;
    bool *open = arena_alloc(&c->storage, 2 * (size_t)count, sizeof *open);
    *l = (clock_layout){1, clocks, position, lower, upper, 0, open, open + count};
    for (uint32_t x = 1; x < count; x++) {
        if (!view_uses(view, x))
            continue;
        lower[l->size] = view[view_column(x, false, false)];
        upper[l->size] = view[view_column(x, true, false)];
        open[l->size] = view[view_column(x, false, true)] != UNUSED;
        open[count + l->size] = view[view_column(x, true, true)] != UNUSED;
        clocks[l->size] = x;
        position[x] = l->size++;
    }
    l->counted = position[counted];
    vector_push(&c->layouts, l);
    return l;
}

static bool is_test(const discrete_graph *c, clock_atom a) {
    return !a.clock || a.clock == c->scaling->counted;
}

/* Does `a` imply `b`? */
static bool implies(clock_atom a, clock_atom b) {
    if (a.clock != b.clock || a.minus != b.minus || a.sum != b.sum || a.slope != b.slope ||
        a.upper != b.upper)
        return false;
    return a.constant == b.constant ? a.strict >= b.strict : (a.constant < b.constant) == a.upper;
}

/* False if the atom never holds. */
static bool gather(discrete_graph *c, clock_atom a) {
    if (a.slope && c->scaling->relaxed)
        return true;
    if (!a.slope && !a.minus && !(a.clock && c->scaling->signed_clocks)) {
        bool at_zero = a.constant ? (a.constant > 0) == a.upper : !a.strict;
        if (!a.clock || at_zero != a.upper)
            return at_zero;
    }
    for (size_t i = 0; i < c->gathered.count; i++) {
        if (implies(c->gathered.at[i], a))
            return true;
        if (implies(a, c->gathered.at[i])) {
            c->gathered.at[i] = a;
            return true;
        }
    }
    vector_push(&c->gathered, a);
    return true;
}

static atoms take_gathered(discrete_graph *c) {
    clock_atom *all = arena_alloc(&c->storage, c->gathered.count, sizeof *all);
    atoms taken = {all, 0, 0};
    /* Ordinary clocks, then what needs no case distinction, then the rest. */
    for (int pass = 0; pass < 3; pass++) {
        for (size_t i = 0; i < c->gathered.count; i++) {
            clock_atom a = c->gathered.at[i];
            if (pass == (!is_test(c, a) ? 0 : !a.clock || !a.slope ? 1 : 2))
                all[taken.count++] = a;
        }
        if (!pass)
            taken.plain = taken.count;
    }
    c->gathered.count = 0;
    return taken;
}

static void count_values(discrete_graph *c, const int32_t *slots) {
    const network *net = c->net;
    const char *busiest = "";
    uint32_t most = 0;
    for (uint32_t v = 0; v < net->sys.variables.count; v++) {
        if (net->sys.variables.at[v].ranged)
            continue;
        fraction value = load_variable(&net->sys, slots, v);
        int64_t key[] = {v, value.num, value.den};
        c->value_counts[v] += map_add(&c->values, hash_bytes(key, sizeof key) >> 1);
        if (c->value_counts[v] > most) {
            most = c->value_counts[v];
            busiest = net->sys.variables.at[v].name;
        }
    }
    if (most > LIMIT_VALUES || (most > 100 && c->modes.count > LIMIT_MODES / 5)) {
        c->runaway = busiest;
        c->runaway_values = most;
    } else if (c->modes.count > LIMIT_MODES) {
        give_up(net->ctx, "the model has more than %d discrete states", LIMIT_MODES);
    }
}

/* The mode that the step enters, or NONE if that leads nowhere. */
static uint32_t enter_mode(discrete_graph *c, const network_step *s) {
    size_t bytes = c->net->sys.initial.count * sizeof *c->slots;
    const int64_t *view = clock_bounds_view(c->bounds, s->next);
    if (!clock_bounds_has_hope(c->bounds))
        return NONE;
    memcpy(c->slots, s->next, bytes);
    clock_bounds_forget(c->bounds, c->slots);
    bool fresh;
    uint32_t index = table_intern(&c->states, c->slots, bytes, &fresh);
    if (!fresh)
        return index;
    c->gathered.count = 0;
    for (size_t i = 0; i < s->invariant.count; i++) {
        clock_atom a;
        if (scaling_atom(c->scaling, &s->invariant.at[i], &a) && a.upper && a.clock && !a.minus)
            gather(c, a);
    }
    mode m = {.invariant = take_gathered(c),
              .accepting = s->meets_target,
              .recurrent = step_may_recur(c->net, s),
              .layout = discrete_layout(c, view)};
    vector_push(&c->modes, (mode *)arena_copy(&c->storage, &m, 1, sizeof m));
    count_values(c, c->slots);
    return index;
}

static bool left_to(const discrete_graph *c, const move *m, clock_atom a) {
    if (c->net->cycle || m->target >= TARGET_FAULT || bits_has(m->resets, a.clock))
        return false;
    const atoms *next = &c->modes.at[m->target]->invariant;
    for (uint32_t i = next->plain; i < next->count; i++)
        if (implies(next->at[i], a))
            return true;
    return false;
}

static bool gather_guard(discrete_graph *c, const mode *from, const network_step *s,
                         const move *m) {
    clock_atom a;
    c->gathered.count = 0;
    for (size_t i = 0; i < s->guard.count; i++)
        if (!scaling_atom(c->scaling, &s->guard.at[i], &a) || !gather(c, a))
            return false;
    for (uint32_t i = from->invariant.plain; i < from->invariant.count; i++)
        if (!left_to(c, m, from->invariant.at[i]))
            gather(c, from->invariant.at[i]);
    for (size_t i = 0; i < s->invariant.count; i++) {
        if (!scaling_atom(c->scaling, &s->invariant.at[i], &a))
            return false;
        if (a.clock && !a.minus && a.slope && a.upper && m->target != TARGET_MET)
            continue;
        if (!s->updates.count && !a.minus) {
            a.clock = bits_has(m->resets, a.clock) ? 0 : a.clock;
        } else {
            clock_literal before = literal_before(&c->stepper, s, s->invariant.at[i]);
            if (!scaling_atom(c->scaling, &before, &a))
                return false;
        }
        if (!gather(c, a))
            return false;
    }
    return true;
}

static bool take_updates(discrete_graph *c, const network_step *s, move *m) {
    if (!s->updates.count)
        return true;
    clock_atom *updates = arena_alloc(&c->storage, s->updates.count, sizeof *updates);
    m->updates = updates;
    m->update_count = (uint16_t)s->updates.count;
    for (size_t i = 0; i < s->updates.count; i++)
        if (!scaling_atom(c->scaling, &s->updates.at[i], &updates[i]))
            return false;
    return true;
}

static bool make_move(discrete_graph *c, const mode *from, const network_step *s, move *m) {
    m->observes = !s->next;
    if (s->fault.what) {
        m->target = TARGET_FAULT;
        m->fault = arena_copy(&c->storage, &s->fault, 1, sizeof s->fault);
    } else {
        m->target = !s->next || (s->meets_target && !c->net->cycle) ? TARGET_MET : enter_mode(c, s);
    }
    if (m->target == NONE)
        return false;
    bits *resets = arena_alloc(&c->storage, bits_words(c->net->clocks.count), sizeof *resets);
    for (size_t i = 0; i < s->reset_count; i++)
        bits_set(resets, s->resets[i]);
    m->resets = resets;
    if (!take_updates(c, s, m) || !gather_guard(c, from, s, m))
        return false;
    m->guard = take_gathered(c);
    return true;
}

bool discrete_is_current(discrete_graph *c) {
    if (c->stepper.negates_guards && !c->scaling->two_sided)
        c->scaling->two_sided = c->scaling->stale = true;
    return !c->scaling->stale;
}

const mode *discrete_mode(discrete_graph *c, uint32_t index) {
    mode *m = c->modes.at[index];
    if (m->expanded)
        return m;
    if (discrete_halted(c) ||
        !stepper_list(&c->stepper, index ? table_key(&c->states, index) : NULL))
        return NULL;
    if (!discrete_is_current(c))
        return NULL;
    m->urgent = c->stepper.urgent;
    m->moves = arena_alloc(&c->storage, c->stepper.steps.count, sizeof *m->moves);
    for (uint32_t i = 0; i < c->stepper.steps.count && !stopped(c->net->ctx); i++) {
        move made = {.ordinal = i};
        const network_step *s = &c->stepper.steps.at[i];
        if (!make_move(c, m, s, &made))
            continue;
        /* A loop that can be taken again at once is all that an accepting mode needs. */
        bool suffices = m->accepting && made.target == index && !s->guard.count && !s->reset_count;
        m->move_count = suffices ? 0 : m->move_count;
        m->moves[m->move_count++] = made;
        if (suffices)
            break;
    }
    c->move_count += m->move_count;
    m->expanded = !discrete_halted(c);
    return m->expanded ? m : NULL;
}

discrete_graph *discrete_open(scaling *r) {
    const network *net = r->net;
    discrete_graph *c = mem_zero(1, sizeof *c);
    c->net = c->stepper.net = net;
    c->stepper.watches_unset = !r->signed_clocks;
    c->scaling = r;
    c->bounds = clock_bounds_new(r);
    c->slots = mem_alloc(net->sys.initial.count, sizeof *c->slots);
    c->value_counts = mem_zero(net->sys.variables.count, sizeof *c->value_counts);
    return c;
}

discrete_graph *discrete_new(scaling *r) {
    discrete_graph *c = discrete_open(r);
    if (stopped(c->net->ctx))
        return c;
    mode before = {.layout = discrete_layout(c, clock_bounds_view(c->bounds, NULL))};
    table_intern(&c->states, "", 0, NULL);
    vector_push(&c->modes, (mode *)arena_copy(&c->storage, &before, 1, sizeof before));
    uint32_t done = 0;
    while (done < c->modes.count && c->modes.count < TUNE_EAGER_MODES &&
           c->move_count < TUNE_EAGER_MOVES && discrete_mode(c, done))
        done++;
    if (done == c->modes.count)
        discrete_refine(c);
    r->frozen = true;
    return c;
}

void discrete_free(discrete_graph *c) {
    if (!c)
        return;
    clock_bounds_free(c->bounds);
    stepper_free(&c->stepper);
    table_free(&c->states);
    table_free(&c->views);
    map_free(&c->values);
    vector_free(&c->modes);
    vector_free(&c->layouts);
    vector_free(&c->gathered);
    free(c->value_counts);
    free(c->slots);
    arena_free(&c->storage);
    free(c);
}
