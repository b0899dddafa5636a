/* The tableau of TPTL as a zone graph over the integers.
 *
 * Each freeze starts a clock. When a clock reaches the least amount that the duties ask of it, they
 * are rewritten, so at a position every test of age is known, and steps do not depend on the zone.
 * A clock ends when no duty names it.
 *
 * Time can grow without bound only on a cycle in which it can pass, and in which the oldest clock
 * ends. With no such fair cycle there is no model. With one, there is a model if it has times. */
#include "sat/words/timed/zones.h"

#include "base/tuning.h"
#include "sat/words/methods.h"
#include "sat/words/search/moves.h"
#include "timed/zones/dbm.h"

enum { OWES_DELAY = 1, OWES_OLDEST = 2 };

/* The key of a node: its zone is closed under delay, up to the amounts. */
typedef struct timed_node {
    uint32_t duties, clocks;
    dbm_entry zone[];
} timed_node;

typedef struct node_progress {
    const int64_t *amounts;
    uint32_t moves; /* taken so far; NONE once they are all */
    bool started;
    uint32_t sibling; /* the node before it with the same duties */
} node_progress;

typedef struct timed_tableau {
    spec *spec;
    bool covers; /* an arc may lead to a larger zone, which can make cycles that have no times */
    map latest;  /* for each set of duties, its last node */
    step_system system;
    move_lists moves;
    table nodes;
    VECTOR(node_progress) progress;
    fair_graph graph;
    VECTOR(zone_event) events; /* of the arcs */
    indices stack, queue;
    size_t head, bytes;
    arena storage;
} timed_tableau;

static clock_uses uses_of(timed_tableau *t, uint32_t duty) {
    return t->system.duties.at[duty].kind == DUTY_HOLD
               ? spec_uses(t->spec, t->system.duties.at[duty].formula)
               : (clock_uses){0};
}

/* The duty with every clock as the fresh one. */
static uint32_t shape_of(timed_tableau *t, uint32_t duty) {
    const ltl *f = t->system.duties.at[duty].formula;
    clock_uses uses = uses_of(t, duty);
    for (size_t i = 0; i < uses.count; i++)
        f = spec_rename(t->spec, f, uses.at[i].clock, CLOCK_FRESH);
    return f->id;
}

static uint32_t youth(uint32_t clock) { return clock == CLOCK_FRESH ? NONE : clock; }

/* Among duties that differ only in their one clock, a deadline is strongest on the oldest, and a
 * wait on the youngest. An until on the oldest stays even so, or it might be put off for ever. */
static bool is_implied(timed_tableau *t, const indices *duties, uint32_t duty) {
    clock_uses own = uses_of(t, duty);
    if (own.count != 1 || own.at->above == own.at->below)
        return false;
    bool older = false, younger = false;
    uint32_t shape = shape_of(t, duty);
    for (size_t i = 0; i < duties->count; i++) {
        clock_uses other = uses_of(t, duties->at[i]);
        if (other.count == 1 && other.at->least == own.at->least &&
            shape_of(t, duties->at[i]) == shape) {
            older |= youth(other.at->clock) < youth(own.at->clock);
            younger |= youth(other.at->clock) > youth(own.at->clock);
        }
    }
    return own.at->below ? older : younger && (older || !own.at->awaited);
}

static void drop_implied(timed_tableau *t, indices *duties) {
    indices kept = {0};
    for (size_t i = 0; i < duties->count; i++)
        if (!is_implied(t, duties, duties->at[i]))
            vector_push(&kept, duties->at[i]);
    vector_free(duties);
    *duties = kept;
}

/* Numbers the clocks that are still in use from 1, the oldest first, and fills in the event. */
static void renumber(timed_tableau *t, indices *duties, zone_event *e) {
    uint32_t *numbers = mem_zero(e->clocks + 1, sizeof *numbers);
    uint32_t *origins = arena_alloc(&t->storage, e->clocks + 2, sizeof *origins);
    for (size_t i = 0; i < duties->count; i++)
        for (clock_uses uses = uses_of(t, duties->at[i]); uses.count--;)
            numbers[uses.at[uses.count].clock] = 1;
    e->kept = 0;
    for (uint32_t x = 1; x <= e->clocks + 1; x++) {
        uint32_t old = x % (e->clocks + 1);
        if (numbers[old])
            origins[numbers[old] = ++e->kept] = old;
    }
    e->origins = origins;
    for (size_t i = 0; i < duties->count; i++) {
        clock_uses uses = uses_of(t, duties->at[i]);
        const ltl *f = t->system.duties.at[duties->at[i]].formula;
        for (size_t k = 0, fresh = uses.count && uses.at->clock == CLOCK_FRESH; k < uses.count;
             k++) {
            uint32_t old = uses.at[(k + fresh) % uses.count].clock;
            f = spec_rename(t->spec, f, old, numbers[old]);
        }
        if (uses.count)
            duties->at[i] = system_duty(&t->system, DUTY_HOLD, f);
    }
    free(numbers);
}

static void amounts_of(timed_tableau *t, const indices *duties, uint32_t clocks, int64_t *amounts) {
    for (uint32_t x = 0; x <= clocks; x++)
        amounts[x] = INT64_MAX;
    for (size_t i = 0; i < duties->count; i++) {
        clock_uses uses = uses_of(t, duties->at[i]);
        for (const clock_use *u = uses.at; uses.count--; u++)
            amounts[u->clock] = u->least < amounts[u->clock] ? u->least : amounts[u->clock];
    }
}

/* The first node with these duties whose zone includes this one, or NONE. */
static uint32_t find_cover(timed_tableau *t, const timed_node *node) {
    uint32_t found = NONE;
    for (uint32_t v = map_get(&t->latest, node->duties); v != NONE; v = t->progress.at[v].sibling) {
        const timed_node *other = table_key(&t->nodes, v);
        found = dbm_within(node->zone, other->zone, node->clocks + 1) ? v : found;
    }
    return found;
}

/* The node after the event, from the zone in which it takes place. */
static uint32_t arrive(timed_tableau *t, indices *duties, const dbm_entry *zone, zone_event *e) {
    drop_implied(t, duties);
    renumber(t, duties, e);
    uint32_t size = e->kept + 1;
    size_t bytes = sizeof(timed_node) + (size_t)size * size * sizeof(dbm_entry);
    timed_node *node = mem_alloc(1, bytes);
    int64_t *amounts = mem_alloc(size, sizeof *amounts);
    node->duties = spec_set(t->spec, duties);
    node->clocks = e->kept;
    amounts_of(t, duties, e->kept, amounts);
    dbm_rearrange(node->zone, size, zone, e->clocks + 1, e->origins);
    dbm_delay(node->zone, size);
    for (uint32_t x = 1; x < size; x++)
        dbm_bound(node->zone, size, x, true, false, amounts[x]);
    bool fresh = false;
    uint32_t number = t->covers ? find_cover(t, node) : NONE;
    if (number == NONE)
        number = table_intern(&t->nodes, node, bytes, &fresh);
    if (fresh) {
        vector_push(&t->progress, (node_progress){.amounts = arena_copy(&t->storage, amounts, size,
                                                                        sizeof *amounts)});
        vector_last(&t->progress).sibling = map_get(&t->latest, node->duties);
        *map_at(&t->latest, node->duties) = number;
        vector_push(&t->stack, number);
        vector_push(&t->queue, number);
        t->bytes += bytes + duties->count * sizeof *duties->at + 100;
    }
    free(amounts);
    free(node);
    return number;
}

/* The zone in which the event can take place, or NULL. Clocks that reach their amounts together do
 * so from the oldest on. */
static dbm_entry *guarded(const timed_node *node, const zone_event *e) {
    uint32_t size = node->clocks + 1;
    dbm_entry *zone = mem_copy(node->zone, (size_t)size * size, sizeof *zone);
    bool possible =
        !e->reached || dbm_bound(zone, size, e->reached, false, false, e->amounts[e->reached]);
    for (uint32_t x = 1; possible && x < (e->reached ? e->reached : size); x++)
        possible = dbm_bound(zone, size, x, true, false, e->amounts[x] - 1);
    if (possible && e->youngest)
        possible = dbm_bound(zone, size, node->clocks, e->youngest<0, false, e->youngest> 0);
    if (possible)
        return zone;
    free(zone);
    return NULL;
}

/* Has the event take place, if it can, and leave these duties. */
static void add_arc(timed_tableau *t, uint32_t source, zone_event e, id_set next, uint32_t untils) {
    const timed_node *node = table_key(&t->nodes, source);
    e.clocks = node->clocks;
    e.amounts = t->progress.at[source].amounts;
    dbm_entry *zone = guarded(node, &e);
    indices duties = {0};
    bool possible = zone != NULL;
    for (size_t i = 0; possible && i < next.count; i++) {
        state_duty d = t->system.duties.at[next.at[i]];
        const ltl *f = e.reached ? spec_reach(t->spec, d.formula, e.reached, e.amounts[e.reached])
                       : e.youngest < 0 ? spec_rename(t->spec, d.formula, CLOCK_FRESH, e.clocks)
                                        : d.formula;
        if (d.kind != DUTY_HOLD)
            vector_push(&duties, next.at[i]);
        else if ((possible = f->kind != LTL_FALSE))
            system_duties(&t->system, f, &duties);
    }
    if (possible) {
        indices_sort(&duties);
        uint32_t target = arrive(t, &duties, zone, &e), size = e.clocks + 1;
        bool delays = !e.clocks || dbm_constant(zone[(size_t)e.clocks * size]) > 0 || e.reached;
        bool oldest_stays = e.kept && e.origins[1] == 1;
        vector_push(&t->graph.arcs, (arc){source, target});
        vector_push(&t->graph.debts, (arc_debts){untils, (delays ? 0U : OWES_DELAY) |
                                                             (oldest_stays ? OWES_OLDEST : 0U)});
        vector_push(&t->events, e);
        t->bytes += 100 + size * sizeof *e.origins;
    }
    vector_free(&duties);
    free(zone);
}

/* Would the step start a clock, while two duties differ only in theirs? Then clocks with equal
 * values must be joined, or there is no end to them. */
static bool repeats_shape(timed_tableau *t, id_set next) {
    indices duties = {0};
    for (size_t i = 0; i < next.count; i++)
        if (uses_of(t, next.at[i]).count)
            vector_push(&duties, next.at[i]);
    drop_implied(t, &duties);
    bool starts = false;
    size_t count = duties.count;
    for (size_t i = 0; i < count; i++) {
        starts |= uses_of(t, duties.at[i]).at->clock == CLOCK_FRESH;
        duties.at[i] = shape_of(t, duties.at[i]);
    }
    indices_sort(&duties);
    bool repeats = duties.count < count;
    vector_free(&duties);
    return starts && repeats;
}

/* An until with a clock cannot wait for ever, as the clock ends. */
static uint32_t clockless(spec *s, uint32_t untils) {
    id_set all = spec_members(s, untils);
    indices kept = {0};
    for (size_t i = 0; i < all.count; i++)
        if (!spec_uses(s, s->pool.formulas.at[all.at[i]]).count)
            vector_push(&kept, all.at[i]);
    uint32_t set = spec_set(s, &kept);
    vector_free(&kept);
    return set;
}

/* Adds the arcs of one more step. False if there is none. */
static bool expand(timed_tableau *t, uint32_t v) {
    const timed_node *node = table_key(&t->nodes, v);
    word_step step;
    if (t->progress.at[v].moves == NONE)
        return false;
    for (uint32_t x = 1; x <= node->clocks && !t->progress.at[v].started; x++)
        add_arc(t, v, (zone_event){.reached = x}, spec_members(t->spec, node->duties), NONE);
    t->progress.at[v].started = true;
    dbm_entry *zone = guarded(node, &(zone_event){.amounts = t->progress.at[v].amounts});
    free(zone);
    if (!zone || !state_move(&t->moves, node->duties, t->progress.at[v].moves++, &step)) {
        t->progress.at[v].moves = NONE;
        return false;
    }
    id_set next = spec_members(t->spec, step.next);
    int split = node->clocks && repeats_shape(t, next);
    for (int youngest = -split; youngest <= split; youngest += 2)
        add_arc(t, v, (zone_event){step.letter, step.needs, .youngest = youngest}, next,
                clockless(t->spec, step.postponed));
    return true;
}

/* Depth first finds long lassos, and breadth first is never lost in a huge dead end. */
static bool explore(timed_tableau *t, size_t wanted) {
    while (t->graph.arcs.count < wanted && t->head < t->queue.count &&
           t->bytes < TUNE_TIMED_TABLEAU_BYTES && !stopped(t->spec->ctx)) {
        progress(t->spec->ctx, "exploring zones", t->progress.count);
        uint32_t v = t->queue.at[t->head++];
        if (expand(t, v))
            vector_push(&t->queue, v);
        while (t->stack.count && t->progress.at[vector_last(&t->stack)].moves == NONE)
            t->stack.count--;
        if (t->stack.count)
            expand(t, vector_last(&t->stack));
    }
    return t->head == t->queue.count;
}

/* The times may become periodic only after some rounds, and then over several. */
static bool try_anchor(timed_tableau *t, uint32_t anchor, word_lasso *lasso) {
    indices path = {0};
    graph_path(&t->graph.graph, NULL, 0, anchor, &path);
    size_t stem = path.count;
    fair_cycle(&t->graph, &t->spec->sets, anchor, &path);
    size_t length = path.count - stem;
    VECTOR(zone_event) events = {0};
    bool found = false;
    for (size_t tried = 0; tried < TUNE_SCHEDULE_ROUNDS && !found && !stopped(t->spec->ctx);
         tried++) {
        size_t loop = stem + tried * length, end = loop + (tried ? tried : 1) * length;
        for (size_t i = events.count; i < end; i++)
            vector_push(&events, t->events.at[path.at[i < stem ? i : stem + (i - stem) % length]]);
        found = schedule_events(t->spec, events.at, end, loop, lasso);
    }
    vector_free(&events);
    vector_free(&path);
    return found;
}

static answer search(spec *s, bool covers, word_lasso *lasso) {
    timed_tableau t = {s, covers, .moves = {.system = &t.system}};
    step_system_init(&t.system, s, 0);
    id_set start = spec_members(s, t.system.start);
    indices duties = {0};
    vector_concat(&duties, &start);
    arrive(&t, &duties, &(dbm_entry){dbm_entry_of(0, false)}, &(zone_event){0});
    answer found = ANSWER_UNKNOWN;
    for (bool done = false; !done && found == ANSWER_UNKNOWN &&
                            t.bytes < TUNE_TIMED_TABLEAU_BYTES && !stopped(s->ctx);) {
        done = explore(&t, 2 * t.graph.arcs.count + 8);
        t.graph.nodes = (uint32_t)t.progress.count;
        fair_analyse(&t.graph, &s->sets);
        for (size_t i = 0;
             i < t.graph.anchors.count && i < TUNE_SCHEDULED_COMPONENTS && found != ANSWER_YES; i++)
            found = try_anchor(&t, t.graph.anchors.at[i], lasso) ? ANSWER_YES : found;
        if (done && !t.graph.anchors.count && s->progress)
            found = ANSWER_NO;
    }
    stat_add(s->ctx, "zones", t.progress.count);
    vector_free(&duties);
    move_lists_free(&t.moves);
    step_system_free(&t.system);
    table_free(&t.nodes);
    map_free(&t.latest);
    vector_free(&t.progress);
    fair_graph_free(&t.graph);
    vector_free(&t.events);
    vector_free(&t.stack);
    vector_free(&t.queue);
    arena_free(&t.storage);
    return found;
}

answer search_zones(spec *s, word_lasso *lasso) { return search(s, false, lasso); }

answer search_covering_zones(spec *s, word_lasso *lasso) { return search(s, true, lasso); }
