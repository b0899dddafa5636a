/* Checks the names in a run's file against a network, and has the run replayed. */
#include "base/numbers.h"
#include "timed/initial.h"
#include "timed/network.h"
#include "timed/run/file.h"
#include "timed/zones/clock_bounds.h"

#include <string.h>

typedef struct run_checker {
    const run_file *f;
    network *net;
    text *why;
    timed_run *t;
    indices changed; /* the variable of each of the file's changes */
    mpq_t value;
} run_checker;

static bool same(const char *a, const char *b) { return strcmp(a, b) == 0; }

static bool take_values(run_checker *c, mpz_t *whole) {
    const network *net = c->net;
    for (size_t i = 0; i < net->parameters.count; i++) {
        const char *name = net->parameters.at[i];
        mpq_srcptr value = named_value_find(&c->f->parameters, name);
        if (!value)
            return text_refute(c->why, "it has no value for the parameter %s; give one with --set",
                               name);
        if (mpq_sgn(value) < 0)
            return text_refute(c->why, "the parameter %s is negative", name);
        if (!net->rational && !rational_is_whole(value))
            return text_refute(
                c->why, "the parameter %s is not a natural number; --rational allows that", name);
        mpz_set(whole[i], mpq_numref(value));
        c->t->values[i] = value;
    }
    return (net->rational ? initial_allows(net, c->t->values)
                          : cond_holds(net->assume, whole, NULL)) ||
           text_refute(c->why, "the model does not allow these values of the parameters");
}

static bool take_start(run_checker *c) {
    network *net = c->net;
    for (size_t i = 0; i < c->f->starts.count; i++) {
        const named_edge *start = &c->f->starts.at[i];
        size_t p = 0;
        while (p < net->sys.processes.count &&
               !same(net->sys.processes.at[p].name, start->automaton))
            p++;
        if (p == net->sys.processes.count)
            return text_refute(c->why, "the model has no automaton \"%s\"", start->automaton);
        const char *initial =
            net->sys.locations.at[net->sys.initial.at[net->sys.processes.at[p].slot]].name;
        if (!same(initial, start->from))
            return text_refute(c->why, "%s starts in %s, not in %s", start->automaton, initial,
                               start->from);
    }
    mpq_srcptr zero = network_number(net, c->value);
    for (size_t k = 0; k < net->clocks.count; k++)
        c->t->first_clocks[k] = zero;
    for (size_t i = 0; i < c->f->clocks.count; i++) {
        named_value clock = c->f->clocks.at[i];
        size_t k = 1;
        while (k < net->clocks.count && !same(net->clocks.at[k].name, clock.name))
            k++;
        if (k >= net->clocks.count)
            return text_refute(c->why, "the model has no clock \"%s\"", clock.name);
        c->t->first_clocks[k] = clock.value;
    }
    return true;
}

/* Variables that neither the network nor the file depends on are left out, as when a run is
 * written: a loop may count its turns in one. */
static bool take_changes(run_checker *c) {
    network *net = c->net;
    size_t targets = net->targets.count;
    table names = {0};
    indices named = {0};
    vector_reserve(&named, net->sys.variables.count);
    for (uint32_t v = 0; v < net->sys.variables.count; v++) {
        const char *name = net->sys.variables.at[v].name;
        bool fresh;
        table_intern_string(&names, name, &fresh);
        if (fresh)
            vector_push(&named, v);
    }
    bool known = true;
    for (size_t i = 0; known && i < c->f->changes.count; i++) {
        const char *name = c->f->changes.at[i].name;
        uint32_t k = table_find_string(&names, name);
        known = k != NONE || text_refute(c->why, "the model has no variable \"%s\"", name);
        const expr *read = known ? expr_leaf(&net->sys, EXPR_VARIABLE, named.at[k], NOWHERE) : NULL;
        if (read) {
            vector_push(&c->changed, named.at[k]);
            vector_push(&net->targets, read);
        }
    }
    ignore_idle_variables(net);
    net->targets.count = targets;
    table_free(&names);
    vector_free(&named);
    return known && !stopped(net->ctx);
}

static bool takes_edge(const network *net, const network_step *s, const named_edge *named) {
    for (size_t i = 0; i < s->edge_count; i++) {
        const edge *e = &net->sys.edges.at[s->edges[i]];
        const location *from = &net->sys.locations.at[e->from];
        if (same(net->sys.processes.at[from->process].name, named->automaton) &&
            same(from->name, named->from) && same(net->sys.locations.at[e->to].name, named->to) &&
            (!named->line || named->line == e->where.line))
            return true;
    }
    return false;
}

static bool makes_changes(run_checker *c, const named_step *named, const network_step *s) {
    for (size_t i = named->first_change; i < named->first_change + named->change_count; i++) {
        fraction_export(c->value, load_variable(&c->net->sys, s->next, c->changed.at[i]));
        if (!mpq_equal(c->value, c->f->changes.at[i].value))
            return false;
    }
    return true;
}

/* The action and the changes are those of a repeat's first turn. */
static bool fits(void *data, size_t index, const int32_t *slots, const network_step *s,
                 bool first_turn) {
    run_checker *c = data;
    const named_step *named = &c->f->steps.at[index - 1];
    const named_edge *edges = named->edge_count ? &c->f->edges.at[named->first_edge] : NULL;
    if (s->edge_count != named->edge_count)
        return false;
    for (size_t i = 0; i < named->edge_count; i++)
        if (!takes_edge(c->net, s, &edges[i]))
            return false;
    if (!first_turn || !s->next)
        return true;
    const char *action = step_action(c->net, slots, s);
    return (!named->action || (action && same(action, named->action))) &&
           makes_changes(c, named, s);
}

static bool is_plain(run_checker *c, const named_step *named) {
    const named_edge *edges = named->edge_count ? &c->f->edges.at[named->first_edge] : NULL;
    if (!named->edge_count && (named->action || named->change_count))
        return text_refute(c->why, "line %zu: a step with no edge has no action or changes",
                           named->line);
    for (size_t i = 0; i < named->edge_count && named->edge_count <= LIMIT_PROCESSES; i++)
        for (size_t k = 0; k < i; k++)
            if (same(edges[i].automaton, edges[k].automaton))
                return text_refute(c->why, "line %zu: %s takes two edges at once", named->line,
                                   edges[i].automaton);
    return true;
}

static bool take_steps(run_checker *c) {
    const run_file *f = c->f;
    timed_run *t = c->t;
    if (!c->net->keep && c->net->cycle != (f->loop != SIZE_MAX))
        return text_refute(c->why, "the property needs a run %s a loop",
                           c->net->cycle ? "with" : "without");
    t->loop = f->loop != SIZE_MAX ? f->loop + 1 : SIZE_MAX;
    vector_push(&t->beats, (beat){.delay = t->first_clocks[0], .drift = t->first_clocks[0]});
    vector_push(&t->stretches, (timed_stretch){0, 1, NULL});
    for (size_t i = 0; i < f->steps.count; i++) {
        const named_step *named = &f->steps.at[i];
        if (!is_plain(c, named))
            return false;
        vector_push(
            &t->beats,
            (beat){.delay = named->delay, .drift = named->drift, .only_waits = !named->edge_count});
    }
    for (size_t i = 0; i < f->stretches.count; i++) {
        timed_stretch s = f->stretches.at[i];
        s.first++;
        vector_push(&t->stretches, s);
    }
    return true;
}

static bool replay(run_checker *c) {
    const char *why;
    size_t at;
    if (timed_run_search(c->t, &(step_names){fits, c, c->f->same_delays}, &why, &at))
        return true;
    if (at && at < c->t->beats.count)
        text_refute(c->why, "line %zu: ", c->f->steps.at[at - 1].line);
    return text_refute(c->why, "%s", why);
}

answer run_file_check(const run_file *f, network *net, text *why) {
    timed_run *t = timed_run_new(net);
    mpz_t *whole = numbers_new(net->parameters.count);
    run_checker c = {.f = f, .net = net, .why = why, .t = t};
    mpq_init(c.value);
    bool valid = take_values(&c, whole) && take_start(&c) && take_changes(&c) && take_steps(&c) &&
                 replay(&c);
    mpq_clear(c.value);
    vector_free(&c.changed);
    numbers_free(whole, net->parameters.count);
    timed_run_free(t);
    return stopped(net->ctx) ? ANSWER_UNKNOWN : valid ? ANSWER_YES : ANSWER_NO;
}
