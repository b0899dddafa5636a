/* A position is a label with one of its eventualities in focus. The focus stays while that is put
 * off, and then goes to the next in turn, so none is put off for ever if each focus is met in time.
 *
 * The search gives each position a move, and takes moves back when a child turns out impossible.
 * A position with a focus gets its move only after the children that keep the focus have theirs.
 * To get there it learns, as IC3 does, sets that cannot meet the focus within some number of steps,
 * and always moves to children that may be closer. Sets that can only lead to each other never meet
 * it, and are impossible. */
#include "sat/trees/focus.h"

typedef struct focus_position {
    uint32_t label, focus;
    tree_move *move, *trial; /* the latter waits for its children */
    uint32_t *children;      /* of either */
    uint32_t users;          /* moves that lead here */
    indices parents;         /* those that ever had such a move */
} focus_position;

/* A label that includes `set` puts the focus off at the first `steps` nodes of some branch. */
typedef struct remote_set {
    uint32_t set, steps;
    size_t first, end; /* in a look for impossible sets: the reasons why it could not escape */
} remote_set;

typedef struct eventuality {
    VECTOR(remote_set) remote;
    VECTOR(int) within; /* [k] makes children avoid the sets with more than k steps */
    size_t patience;    /* the sets to learn before the next look for impossible ones */
} eventuality;

struct focus_search {
    tree_moves *m;
    const closure *c;
    VECTOR(focus_position) positions;
    map position_of, refuted;   /* the latter from labels to their cores */
    eventuality *eventualities; /* by state */
    indices pending;
};

focus_search *focus_new(tree_moves *m) {
    focus_search *s = mem_alloc(1, sizeof *s);
    *s = (focus_search){
        .m = m, .c = m->c, .eventualities = mem_zero(m->c->states.count, sizeof *s->eventualities)};
    return s;
}

static void drop_move(focus_position *p) {
    free(p->move);
    free(p->trial);
    free(p->children);
    p->move = p->trial = NULL;
    p->children = NULL;
}

void focus_free(focus_search *s) {
    stat_add(s->c->ctx, "positions", s->positions.count);
    for (size_t i = 0; i < s->positions.count; i++) {
        drop_move(&s->positions.at[i]);
        vector_free(&s->positions.at[i].parents);
    }
    for (size_t i = 0; i < s->c->states.count; i++) {
        vector_free(&s->eventualities[i].remote);
        vector_free(&s->eventualities[i].within);
    }
    vector_free(&s->positions);
    vector_free(&s->pending);
    map_free(&s->position_of);
    map_free(&s->refuted);
    free(s->eventualities);
    free(s);
}

static focus_position *at(const focus_search *s, uint32_t v) { return &s->positions.at[v]; }

static uint32_t core_of(const focus_search *s, uint32_t v) {
    return map_get(&s->refuted, at(s, v)->label);
}

static bool keeps_focus(const focus_search *s, uint32_t focus, const tree_move *move, uint32_t i) {
    uint32_t delay = focus == NONE ? NONE : closure_delay(s->c, focus);
    return delay != NONE && id_set_has(move->chosen, delay) &&
           move_reaches(s->c, delay, &move->children[i]);
}

/* The position whose focus is the label's first eventuality from `from` on, in a circle. */
static uint32_t position_for(focus_search *s, uint32_t label, uint32_t from) {
    id_set members = id_set_at(&s->m->labels, label);
    uint32_t focus = NONE;
    for (size_t i = 0; i < members.count && (focus == NONE || focus < from); i++)
        if (closure_delay(s->c, members.at[i]) != NONE && (focus == NONE || members.at[i] >= from))
            focus = members.at[i];
    uint32_t v = map_intern(&s->position_of, pair_key(label, focus), s->positions.count);
    if (v == s->positions.count)
        vector_push(&s->positions, (focus_position){.label = label, .focus = focus});
    return v;
}

static void begin_trial(focus_search *s, uint32_t v, tree_move *move) {
    uint32_t *children = mem_alloc(move->count, sizeof *children), focus = at(s, v)->focus;
    for (uint32_t i = 0; i < move->count; i++)
        children[i] =
            position_for(s, move->children[i].label, focus + !keeps_focus(s, focus, move, i));
    at(s, v)->trial = move;
    at(s, v)->children = children;
}

static void adopt_trial(focus_search *s, uint32_t v) {
    focus_position *p = at(s, v);
    p->move = p->trial;
    p->trial = NULL;
    for (uint32_t i = p->move->count; i-- > 0;) {
        focus_position *child = at(s, p->children[i]);
        child->users++;
        if (!child->parents.count || vector_last(&child->parents) != v)
            vector_push(&child->parents, v);
        if (!child->move)
            vector_push(&s->pending, p->children[i]);
    }
}

/* The index of `v` among the children of a position's move, or NONE. */
static uint32_t child_index(const focus_search *s, uint32_t parent, uint32_t v, bool with_focus) {
    const focus_position *p = at(s, parent);
    for (uint32_t i = 0; p->move && i < p->move->count; i++)
        if (p->children[i] == v && (!with_focus || keeps_focus(s, p->focus, p->move, i)))
            return i;
    return NONE;
}

/* Takes back a move, and those that counted on it to meet their focus. */
static void retract(focus_search *s, uint32_t first) {
    indices list = {0};
    for (vector_push(&list, first); list.count;) {
        uint32_t v = vector_pop(&list);
        focus_position *p = at(s, v);
        if (!p->move)
            continue;
        for (uint32_t i = 0; i < p->move->count; i++)
            at(s, p->children[i])->users--;
        drop_move(p);
        vector_push(&s->pending, v);
        for (size_t i = 0; p->focus != NONE && i < p->parents.count; i++)
            if (child_index(s, p->parents.at[i], v, true) != NONE)
                vector_push(&list, p->parents.at[i]);
    }
    vector_free(&list);
}

static void refute(focus_search *s, uint32_t label, uint32_t core) {
    if (map_get(&s->refuted, core) == NONE)
        moves_refute(s->m, core);
    *map_at(&s->refuted, core) = core;
    *map_at(&s->refuted, label) = core;
}

static void warn_parents(focus_search *s, uint32_t v) {
    while (at(s, v)->parents.count) {
        uint32_t parent = vector_pop(&at(s, v)->parents), i = child_index(s, parent, v, false);
        if (i == NONE)
            continue;
        moves_avoid(s->m, at(s, parent)->move, i, core_of(s, v), 0, 0);
        retract(s, parent);
    }
}

/* The set with most steps, among the first `count`, that the label includes; or one with none. */
static remote_set remotest(focus_search *s, const eventuality *e, size_t count, uint32_t label) {
    tree_moves *m = s->m;
    id_set members = id_set_at(&m->labels, label);
    m->round++;
    for (size_t i = 0; i < members.count; i++)
        m->seen[members.at[i]] = m->round;
    remote_set best = {.set = NONE};
    for (size_t i = 0; i < count; i++) {
        if (e->remote.at[i].steps <= best.steps)
            continue;
        id_set set = id_set_at(&m->labels, e->remote.at[i].set);
        size_t k = 0;
        while (k < set.count && m->seen[set.at[k]] == m->round)
            k++;
        best = k == set.count ? e->remote.at[i] : best;
    }
    return best;
}

static eventuality *eventuality_of(const focus_search *s, uint32_t focus) {
    return &s->eventualities[closure_at(s->c, focus)->first];
}

static int within(focus_search *s, eventuality *e, uint32_t steps) {
    while (e->within.count <= steps) {
        int next = sat_variable(s->m->sat);
        if (e->within.count)
            SAT_CLAUSE(s->m->sat, -vector_last(&e->within), next);
        vector_push(&e->within, next);
    }
    return e->within.at[steps];
}

/* What the children that keep the focus must avoid. */
typedef struct avoidance {
    uint32_t focus;
    size_t sets;    /* the first so many remote sets, */
    uint32_t steps; /* if they have at least so many steps */
    /* Gets the sets that ruled out a move. NULL if all are avoided, so the clauses can be kept. */
    indices *reasons;
} avoidance;

/* Teaches the solver if the move has a child that is impossible, or to be avoided. */
static bool is_rejected(focus_search *s, move_request *request, avoidance avoid) {
    const tree_move *move = request->move;
    for (uint32_t i = 0; i < move->count; i++) {
        uint32_t label = move->children[i].label, core = map_get(&s->refuted, label);
        if (core != NONE) {
            moves_avoid(s->m, move, i, core, 0, 0);
            return true;
        }
        if (!keeps_focus(s, avoid.focus, move, i))
            continue;
        eventuality *e = eventuality_of(s, avoid.focus);
        remote_set far = remotest(s, e, avoid.sets, label);
        if (far.steps < avoid.steps)
            continue;
        if (!request->condition)
            request->condition = sat_variable(s->m->sat);
        if (avoid.reasons)
            vector_push(avoid.reasons, far.set);
        int when = avoid.reasons ? request->condition : within(s, e, far.steps - 1);
        moves_avoid(s->m, move, i, far.set, when, s->m->literal[closure_delay(s->c, avoid.focus)]);
        return true;
    }
    return false;
}

static answer find_move(focus_search *s, move_request *request, avoidance avoid) {
    for (;;) {
        answer found = moves_propose(s->m, request);
        if (found != ANSWER_YES || !is_rejected(s, request, avoid))
            return found;
        free(request->move);
    }
}

static int by_steps(const void *left, const void *right) {
    const remote_set *a = left, *b = right;
    return a->steps != b->steps ? (a->steps < b->steps ? 1 : -1) : a->set < b->set ? -1 : 1;
}

/* A set that could not escape is tried again only if one of its reasons has. */
static bool is_still_closed(const remote_set *r, const indices *reasons, const bits *escaped) {
    for (size_t i = r->first; i < r->end; i++)
        if (bits_has(escaped, reasons->at[i]))
            return false;
    return true;
}

/* Finds the most sets all of whose moves pass the focus on to one of them, and refutes them. */
static void refute_closed_sets(focus_search *s, uint32_t focus) {
    eventuality *e = eventuality_of(s, focus);
    vector_sort(&e->remote, by_steps);
    size_t kept = 0;
    while (kept < e->remote.count && e->remote.at[kept].steps > 1)
        kept++;
    indices reasons = {0};
    bits *escaped = bits_new(table_count(&s->m->labels));
    for (size_t before = 0, pass = 0; before != kept; pass++) {
        before = kept;
        for (size_t i = kept; i-- > 0 && !stopped(s->c->ctx);) {
            if (pass && is_still_closed(&e->remote.at[i], &reasons, escaped))
                continue;
            move_request request = {.label = e->remote.at[i].set};
            e->remote.at[i].first = reasons.count;
            answer found = find_move(s, &request, (avoidance){focus, kept, 1, &reasons});
            e->remote.at[i].end = reasons.count;
            if (found == ANSWER_YES) {
                free(request.move);
                remote_set open = e->remote.at[i];
                bits_set(escaped, open.set);
                e->remote.at[i] = e->remote.at[--kept];
                e->remote.at[kept] = open;
            }
            if (request.condition)
                SAT_CLAUSE(s->m->sat, -request.condition);
        }
    }
    vector_free(&reasons);
    free(escaped);
    while (kept-- > 0) {
        refute(s, e->remote.at[kept].set, e->remote.at[kept].set);
        e->remote.at[kept] = vector_pop(&e->remote);
    }
    e->patience = e->remote.count;
}

static void learn_remote(focus_search *s, uint32_t focus, uint32_t core, uint32_t steps) {
    indices set = {0};
    id_set members = id_set_at(&s->m->labels, core);
    vector_concat(&set, &members);
    vector_push(&set, focus);
    remote_set learnt = {.set = id_set_intern(&s->m->labels, &set), .steps = steps};
    vector_free(&set);
    eventuality *e = eventuality_of(s, focus);
    size_t i = 0;
    while (i < e->remote.count && e->remote.at[i].set != learnt.set)
        i++;
    if (i == e->remote.count)
        vector_push(&e->remote, learnt);
    e->remote.at[i] = learnt;
    if (steps > 1 && e->patience-- == 0)
        refute_closed_sets(s, focus);
}

/* Gives the position a trial move, or learns why it has none that gets closer. */
static void try_move(focus_search *s, uint32_t v) {
    move_request request = {.label = at(s, v)->label};
    avoidance avoid = {.focus = at(s, v)->focus};
    if (avoid.focus != NONE) {
        eventuality *e = eventuality_of(s, avoid.focus);
        avoid.sets = e->remote.count;
        avoid.steps = remotest(s, e, avoid.sets, request.label).steps;
        request.condition = avoid.steps ? within(s, e, avoid.steps - 1)
                                        : -s->m->literal[closure_delay(s->c, avoid.focus)];
    }
    answer found = find_move(s, &request, avoid);
    if (found == ANSWER_YES)
        begin_trial(s, v, request.move);
    else if (found == ANSWER_NO && request.conditional)
        learn_remote(s, avoid.focus, request.core, avoid.steps + 1);
    else if (found == ANSWER_NO)
        refute(s, request.label, request.core);
}

/* The first child of the trial that is impossible, or keeps the focus and has no move; or NONE. */
static uint32_t obstacle(const focus_search *s, uint32_t v) {
    const focus_position *p = at(s, v);
    for (uint32_t i = 0; i < p->trial->count; i++)
        if (core_of(s, p->children[i]) != NONE ||
            (!at(s, p->children[i])->move && keeps_focus(s, p->focus, p->trial, i)))
            return p->children[i];
    return NONE;
}

/* Ends when the position has a move, or is refuted. The path holds the positions on trial. */
static void settle(focus_search *s, uint32_t first) {
    indices path = {0};
    for (vector_push(&path, first); path.count && !stopped(s->c->ctx);) {
        uint32_t v = vector_last(&path), child = at(s, v)->trial ? obstacle(s, v) : NONE;
        if (at(s, v)->move) {
            path.count--;
        } else if (core_of(s, v) != NONE) {
            drop_move(at(s, vector_pop(&path)));
            warn_parents(s, v);
        } else if (!at(s, v)->trial) {
            try_move(s, v);
        } else if (child == NONE) {
            adopt_trial(s, v);
        } else if (core_of(s, child) != NONE) {
            drop_move(at(s, v));
        } else if (!at(s, child)->trial) {
            vector_push(&path, child);
        } else { /* a circle: what was learnt since will send that position elsewhere */
            while (vector_last(&path) != child)
                drop_move(at(s, vector_pop(&path)));
            drop_move(at(s, child));
        }
    }
    vector_free(&path);
}

static const tree_move *move_at(const void *data, uint32_t v, const uint32_t **children) {
    *children = at(data, v)->children;
    return at(data, v)->move;
}

answer focus_solve(focus_search *s, uint32_t label, tree_strategy *found, uint32_t *core) {
    uint32_t start = position_for(s, label, 0);
    at(s, start)->users++;
    vector_push(&s->pending, start);
    while (s->pending.count && core_of(s, start) == NONE && !stopped(s->c->ctx)) {
        uint32_t v = vector_pop(&s->pending);
        progress(s->c->ctx, "building a tree", s->positions.count);
        if (at(s, v)->users)
            settle(s, v);
    }
    *core = core_of(s, start);
    *found = (tree_strategy){start, move_at, s};
    return stopped(s->c->ctx) ? ANSWER_UNKNOWN : *core == NONE ? ANSWER_YES : ANSWER_NO;
}
