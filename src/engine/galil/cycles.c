#include "engine/galil/cycles.h"

#include "base/bellman_ford.h"
#include "base/numbers.h"

typedef struct cycle_survey {
    const unary *u;
    cycles *result;
    bits *inner; /* the steps that stay in their component */
    int64_t *height;
    int sign; /* by which effects are multiplied */
    bellman_ford paths;
    indices members; /* of the current component, in breadth-first order */
} cycle_survey;

/* The components of the chosen steps. Leaves chosen only those that stay inside one. */
static uint32_t split(const unary *u, bits *chosen, uint32_t *component_of) {
    arcs list = {0};
    BITS_EACH (s, chosen, bits_words(u->count))
        vector_push(&list, (arc){u->steps[s].from, u->steps[s].to});
    graph g = graph_build(u->states, list.at, list.count, false);
    uint32_t count = graph_components(&g, component_of);
    BITS_EACH (s, chosen, bits_words(u->count))
        if (component_of[u->steps[s].from] != component_of[u->steps[s].to])
            bits_clear(chosen, s);
    graph_free(&g);
    vector_free(&list);
    return count;
}

static int64_t effect(const step *s) { return s->delta == STEP_RESET ? 0 : s->delta; }

/* Lists the members, with heights along a spanning tree; the other steps give the period. */
static void walk(cycle_survey *v, uint32_t root, bits *seen, component *k) {
    v->members.count = 0;
    vector_push(&v->members, root);
    v->height[root] = 0;
    for (size_t i = 0; i < v->members.count; i++) {
        uint32_t q = v->members.at[i];
        k->has_final |= bits_has(v->u->final, q);
        GRAPH_EACH (s, &v->u->out, q) {
            const step *x = &v->u->steps[s];
            if (!bits_has(v->inner, s))
                continue;
            k->resets |= x->delta == STEP_RESET;
            if (bits_add(seen, x->to)) {
                v->height[x->to] = v->height[q] + effect(x);
                vector_push(&v->members, x->to);
            }
            k->period = (uint32_t)small_gcd(
                k->period, (uint32_t)llabs(v->height[q] + effect(x) - v->height[x->to]));
        }
    }
}

static bool raise_height(void *data, uint32_t s) {
    cycle_survey *v = data;
    const step *x = &v->u->steps[s];
    int64_t height = v->height[x->from] + v->sign * effect(x);
    if (!bits_has(v->inner, s) || height <= v->height[x->to] || budget_spent(v->u->ctx))
        return false;
    v->height[x->to] = height;
    return true;
}

/* Has the component a cycle whose effect has this sign? If not, then with effects times `sign` no
 * step leads above the height of its target. */
static bool has_cycle(cycle_survey *v, int sign) {
    for (size_t i = 0; i < v->members.count; i++)
        v->height[v->members.at[i]] = i ? INT64_MIN / 2 : 0;
    v->sign = sign;
    return bellman_ford_gains(&v->paths, v->members.at[0]);
}

/* Keeps the steps that lie level with the heights, as those of a cycle without effect do; or,
 * with `sign` 0, all. */
static void mark_level_steps(cycle_survey *v, int sign) {
    for (size_t i = 0; i < v->members.count; i++) {
        uint32_t q = v->members.at[i];
        GRAPH_EACH (s, &v->u->out, q) {
            const step *x = &v->u->steps[s];
            if (bits_has(v->inner, s) &&
                (!sign || v->height[q] + sign * effect(x) == v->height[x->to]))
                bits_set(v->result->lasting_steps, s);
        }
    }
}

static void classify(cycle_survey *v, component *k) {
    if (k->period) {
        k->rises = has_cycle(v, 1);
        for (size_t i = 0; i < v->paths.cycle.count; i++) {
            k->on_rising_cycle = v->u->steps[v->paths.cycle.at[i]].to;
            v->result->before[k->on_rising_cycle] = v->paths.cycle.at[i];
        }
        k->falls = !k->rises || has_cycle(v, -1);
    }
    if (k->has_final)
        mark_level_steps(v, k->resets || k->rises == k->falls ? 0 : k->rises ? -1 : 1);
}

static void keep_accepting_cycles(const unary *u, cycles *c) {
    uint32_t *part_of = mem_alloc(u->states, sizeof *part_of);
    bits *accepting = bits_new(split(u, c->lasting_steps, part_of));
    BITS_EACH (q, u->final, bits_words(u->states))
        bits_set(accepting, part_of[q]);
    BITS_EACH (s, c->lasting_steps, bits_words(u->count)) {
        if (bits_has(accepting, part_of[u->steps[s].from]))
            c->any_lasting |= bits_add(c->lasting, u->steps[s].from);
        else
            bits_clear(c->lasting_steps, s);
    }
    free(accepting);
    free(part_of);
}

cycles *cycles_find(const unary *u, const bits *enabled) {
    cycles *c = mem_zero(1, sizeof *c);
    c->component_of = mem_alloc(u->states, sizeof *c->component_of);
    c->before = mem_alloc(u->states, sizeof *c->before);
    c->lasting_steps = bits_new(u->count);
    c->lasting = bits_new(u->states);
    cycle_survey v = {.u = u,
                      .result = c,
                      .inner = bits_new(u->count),
                      .height = mem_alloc(u->states, sizeof *v.height),
                      .paths = {.graph = &u->out, .relax = raise_height, .data = &v}};
    for (uint32_t s = 0; s < u->count; s++)
        if (!enabled || (bits_has(enabled, u->steps[s].guard) && u->steps[s].delta != STEP_RESET))
            bits_set(v.inner, s);
    c->components = mem_zero(split(u, v.inner, c->component_of), sizeof *c->components);
    bits *seen = bits_new(u->states);
    for (uint32_t q = 0; q < u->states; q++) {
        if (bits_add(seen, q)) {
            walk(&v, q, seen, &c->components[c->component_of[q]]);
            classify(&v, &c->components[c->component_of[q]]);
        }
    }
    keep_accepting_cycles(u, c);
    free(seen);
    free(v.inner);
    free(v.height);
    bellman_ford_free(&v.paths);
    vector_free(&v.members);
    return c;
}

void cycles_free(cycles *c) {
    if (!c)
        return;
    free(c->component_of);
    free(c->components);
    free(c->before);
    free(c->lasting_steps);
    free(c->lasting);
    free(c);
}
