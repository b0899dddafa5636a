#include "sat/trees/moves.h"

#include "base/tuning.h"

enum { COST_MOST = 1 << 30 };

/* The variables of a frame's comparisons: a block of values by points, and one of constants by
 * values. */
static int less_literal(const value_frame *f, int first, uint32_t a, uint32_t b) {
    return first + (int)(a < f->values ? a * f->points + b
                                       : f->values * f->points + (a - f->values) * f->values + b);
}

/* "Less" is asymmetric, and a < c implies a < b or b < c. Constants need only their neighbours. */
static void encode_order(tree_moves *m, const value_frame *f, int first) {
#define LESS(a, b) less_literal(f, first, a, b)
    for (uint32_t a = 0; a < f->values && !stopped(m->ctx); a++) {
        for (uint32_t b = 0; b < f->points; b++) {
            SAT_CLAUSE(m->sat, -LESS(a, b), -LESS(b, a));
            for (uint32_t c = 0; a != b && c < (b < f->values ? f->points : f->values); c++) {
                if (c == a || c == b)
                    continue;
                SAT_CLAUSE(m->sat, -LESS(a, c), LESS(a, b), LESS(b, c));
                if (c >= f->values)
                    SAT_CLAUSE(m->sat, -LESS(c, a), LESS(c, b), LESS(b, a));
            }
            if (b < f->values || b + 1 == f->points)
                continue;
            SAT_CLAUSE(m->sat, LESS(b, a), LESS(a, b + 1));
            if (f->adjacent.at[b - f->values])
                SAT_CLAUSE(m->sat, -LESS(b, a), -LESS(a, b + 1));
        }
    }
#undef LESS
}

static int new_variables(tree_moves *m, size_t count) {
    int first = sat_variable(m->sat);
    for (; count > 1; count--)
        sat_variable(m->sat);
    return first;
}

/* CaDiCaL first tries the highest variables as false, so those that cost most come last. */
static void number_variables(tree_moves *m) {
    const closure *c = m->c;
    int propositions = new_variables(m, table_count(&c->problem->propositions));
    int *frames = mem_alloc(c->frames->list.count, sizeof *frames);
    for (size_t i = 0; i < c->frames->list.count; i++) {
        const value_frame *f = &c->frames->list.at[i];
        frames[i] = new_variables(m, (size_t)f->values * (2 * f->points - f->values));
        encode_order(m, f, frames[i]);
    }
    for (uint32_t kind = CLOSURE_AND; kind <= CLOSURE_STEP; kind++) {
        for (uint32_t f = 0; f < table_count(&c->nodes); f++) {
            const closure_node *n = closure_at(c, f);
            if (n->kind != kind)
                continue;
            int sign = n->flag ? -1 : 1;
            if (kind == CLOSURE_PROPOSITION)
                m->literal[f] = sign * (propositions + (int)n->first);
            else if (kind == CLOSURE_LESS)
                m->literal[f] = sign * less_literal(&c->frames->list.at[n->third], frames[n->third],
                                                    n->first, n->second);
            else
                m->literal[f] = sat_variable(m->sat);
            if (kind >= CLOSURE_ALL)
                vector_push(&m->outputs, f);
        }
    }
    for (uint32_t role = 0; role < c->roles; role++)
        m->has_child[role] = sat_variable(m->sat);
    free(frames);
}

static uint32_t cost_of(const tree_moves *m, const closure_node *n) {
    static const uint32_t fixed[] = {[CLOSURE_LESS] = 1,
                                     [CLOSURE_STATE] = TUNE_TREE_COST_SOME,
                                     [CLOSURE_ALL] = TUNE_TREE_COST_ALL,
                                     [CLOSURE_SOME] = TUNE_TREE_COST_SOME,
                                     [CLOSURE_STEP] = TUNE_TREE_COST_STEP};
    if (n->kind > CLOSURE_OR)
        return n->kind == CLOSURE_PROPOSITION ? !n->flag : fixed[n->kind];
    uint32_t cost = 0;
    for (uint32_t i = 0; i < n->count; i++) {
        uint32_t piece = m->cost[n->operands[i]];
        cost = n->kind == CLOSURE_AND ? cost + piece : piece > cost ? piece : cost;
        cost = cost > COST_MOST ? COST_MOST : cost;
    }
    return cost;
}

static void encode_node(tree_moves *m, uint32_t f) {
    const closure_node *n = closure_at(m->c, f);
    int self = m->literal[f];
    m->cost[f] = cost_of(m, n);
    if (n->kind == CLOSURE_OR) {
        for (uint32_t i = 0; i < n->count; i++)
            sat_add(m->sat, m->literal[n->operands[i]]);
        SAT_CLAUSE(m->sat, -self);
    } else if (n->kind == CLOSURE_AND || n->kind == CLOSURE_STEP) {
        for (uint32_t i = 0; i < n->count; i++)
            SAT_CLAUSE(m->sat, -self, m->literal[n->operands[i]]);
    } else if (n->kind == CLOSURE_STATE) {
        SAT_CLAUSE(m->sat, -self, m->literal[m->c->states.at[n->first].body]);
    } else if (n->kind == CLOSURE_SOME) {
        SAT_CLAUSE(m->sat, -self, m->has_child[n->first]);
    }
}

tree_moves *moves_new(const closure *c) {
    uint32_t count = table_count(&c->nodes);
    tree_moves *m = mem_alloc(1, sizeof *m);
    *m = (tree_moves){.c = c,
                      .ctx = c->ctx,
                      .effort = effort_of(c->ctx, EFFORT_UNLIMITED),
                      .literal = mem_zero(count, sizeof *m->literal),
                      .has_child = mem_zero(c->roles, sizeof *m->has_child),
                      .cost = mem_zero(count, sizeof *m->cost),
                      .seen = mem_zero(count, sizeof *m->seen)};
    m->sat = sat_new(&m->effort);
    sat_force_false(m->sat);
    number_variables(m);
    for (uint32_t f = 0; f < count && !stopped(m->ctx); f++)
        encode_node(m, f);
    SAT_CLAUSE(m->sat, m->literal[c->axiom]);
    return m;
}

void moves_free(tree_moves *m) {
    sat_free(m->sat);
    table_free(&m->labels);
    vector_free(&m->outputs);
    free(m->literal);
    free(m->has_child);
    free(m->cost);
    free(m->seen);
    free(m);
}

/* The true operand that costs least; one that is needed anyway costs nothing. */
static uint32_t choose(const tree_moves *m, const closure_node *any) {
    uint32_t best = NONE;
    for (uint32_t i = 0; i < any->count; i++) {
        uint32_t f = any->operands[i];
        if (m->seen[f] == m->round)
            return f;
        if ((best == NONE || m->cost[f] < m->cost[best]) && sat_is_true(m->sat, m->literal[f]))
            best = f;
    }
    return best;
}

/* The part of CaDiCaL's assignment that the label and the axioms need. Marks all that it visits. */
static void justify(tree_moves *m, id_set label, indices *chosen) {
    indices pending = {0}, choices = {0};
    m->round++;
    chosen->count = 0;
    for (size_t i = 0; i <= label.count; i++)
        vector_push(&pending, i < label.count ? label.at[i] : m->c->axiom);
    for (size_t decided = 0; pending.count || decided < choices.count;) {
        uint32_t f = pending.count ? vector_pop(&pending)
                                   : choose(m, closure_at(m->c, choices.at[decided++]));
        if (m->seen[f] == m->round)
            continue;
        m->seen[f] = m->round;
        const closure_node *n = closure_at(m->c, f);
        if (n->kind == CLOSURE_OR)
            vector_push(&choices, f);
        else if (n->kind == CLOSURE_STATE)
            vector_push(&pending, m->c->states.at[n->first].body);
        else if (n->kind != CLOSURE_AND && !(n->kind == CLOSURE_PROPOSITION && n->flag))
            vector_push(chosen, f);
        for (uint32_t i = 0; (n->kind == CLOSURE_AND || n->kind == CLOSURE_STEP) && i < n->count;
             i++)
            vector_push(&pending, n->operands[i]);
    }
    vector_free(&pending);
    vector_free(&choices);
}

bool move_reaches(const closure *c, uint32_t f, const tree_child *child) {
    const closure_node *n = closure_at(c, f);
    if (n->kind == CLOSURE_STEP)
        return move_reaches(c, n->operands[0], child);
    if (n->kind != CLOSURE_ALL)
        return f == child->diamond;
    return n->first == ANY_ROLE ||
           (child->diamond != NONE && n->first == closure_at(c, child->diamond)->first);
}

/* A conjunction is taken apart, so that cores can name its parts. */
static void add_parts(const closure *c, uint32_t f, indices *label) {
    const closure_node *n = closure_at(c, f);
    if (n->kind != CLOSURE_AND)
        vector_push(label, f);
    for (uint32_t i = 0; n->kind == CLOSURE_AND && i < n->count; i++)
        vector_push(label, n->operands[i]);
}

static tree_move *make_move(tree_moves *m, indices *chosen) {
    indices diamonds = {0}, boxes = {0}, label = {0};
    indices_sort(chosen);
    for (size_t i = 0; i < chosen->count; i++) {
        uint32_t kind = closure_at(m->c, chosen->at[i])->kind;
        indices *list = kind == CLOSURE_SOME ? &diamonds : &boxes;
        if (kind == CLOSURE_SOME || kind == CLOSURE_ALL)
            vector_push(list, chosen->at[i]);
    }
    if (!diamonds.count && m->c->problem->total)
        vector_push(&diamonds, NONE);
    tree_move *move = mem_alloc(1, sizeof *move + diamonds.count * sizeof *move->children +
                                       chosen->count * sizeof *chosen->at);
    move->count = (uint32_t)diamonds.count;
    uint32_t *copy = (uint32_t *)(move->children + move->count);
    for (size_t i = 0; i < chosen->count; i++)
        copy[i] = chosen->at[i];
    move->chosen = (id_set){copy, chosen->count};
    for (uint32_t k = 0; k < diamonds.count; k++) {
        tree_child *child = &move->children[k];
        child->diamond = diamonds.at[k];
        label.count = 0;
        if (child->diamond != NONE)
            add_parts(m->c, closure_at(m->c, child->diamond)->operands[0], &label);
        for (size_t i = 0; i < boxes.count; i++)
            if (move_reaches(m->c, boxes.at[i], child))
                add_parts(m->c, closure_at(m->c, boxes.at[i])->operands[0], &label);
        child->label = id_set_intern(&m->labels, &label);
    }
    vector_free(&diamonds);
    vector_free(&boxes);
    vector_free(&label);
    return move;
}

static answer solve(tree_moves *m, const move_request *request) {
    id_set label = id_set_at(&m->labels, request->label);
    for (size_t i = 0; i < label.count; i++)
        sat_assume(m->sat, m->literal[label.at[i]]);
    if (request->condition)
        sat_assume(m->sat, request->condition);
    stat_add(m->ctx, "sat_calls", 1);
    answer found = sat_solve(m->sat);
    return stopped(m->ctx) ? ANSWER_UNKNOWN : found;
}

/* Is there a move that asks a proper part of what the last justified one does? */
static bool can_shrink(tree_moves *m, const move_request *request) {
    VECTOR(int) less = {0};
    for (size_t i = 0; i < m->outputs.count; i++)
        if (m->seen[m->outputs.at[i]] == m->round)
            vector_push(&less, -m->literal[m->outputs.at[i]]);
    if (!less.count)
        return false;
    sat_constrain(m->sat, less.at, less.count);
    vector_free(&less);
    for (size_t i = 0; i < m->outputs.count; i++)
        if (m->seen[m->outputs.at[i]] != m->round)
            sat_assume(m->sat, -m->literal[m->outputs.at[i]]);
    return solve(m, request) == ANSWER_YES;
}

answer moves_propose(tree_moves *m, move_request *request) {
    id_set label = id_set_at(&m->labels, request->label);
    indices list = {0};
    answer found = solve(m, request);
    if (found == ANSWER_YES) {
        do
            justify(m, label, &list);
        while (request->minimal && can_shrink(m, request));
        request->move = make_move(m, &list);
    } else if (found == ANSWER_NO) {
        for (size_t i = 0; i < label.count; i++)
            if (sat_failed(m->sat, m->literal[label.at[i]]))
                vector_push(&list, label.at[i]);
        request->conditional = request->condition && sat_failed(m->sat, request->condition);
        request->core = id_set_intern(&m->labels, &list);
    }
    vector_free(&list);
    return found;
}

order *move_order(const closure *c, const tree_move *move, uint32_t frame) {
    const value_frame *f = &c->frames->list.at[frame];
    order *o = frame_step(f);
    for (size_t i = 0; i < move->chosen.count; i++) {
        const closure_node *n = closure_at(c, move->chosen.at[i]);
        if (n->kind != CLOSURE_LESS || n->third != frame)
            continue;
        uint32_t a = frame_step_point(f, n->first), b = frame_step_point(f, n->second);
        if (!(n->flag ? order_add(o, b, a, false) : order_add(o, a, b, true)))
            internal_error(c->ctx, "the comparisons at one node contradict each other");
    }
    return o;
}

/* Marks the members of the core that this modal node gives, and says whether one was new. */
static bool supplies(tree_moves *m, uint32_t modal, id_set core) {
    indices parts = {0};
    add_parts(m->c, closure_at(m->c, modal)->operands[0], &parts);
    bool any = false;
    for (size_t i = 0; i < parts.count; i++) {
        if (m->seen[parts.at[i]] != m->round && id_set_has(core, parts.at[i])) {
            m->seen[parts.at[i]] = m->round;
            any = true;
        }
    }
    vector_free(&parts);
    return any;
}

void moves_avoid(tree_moves *m, const tree_move *move, uint32_t child, uint32_t core, int when,
                 int and_when) {
    const tree_child *to = &move->children[child];
    id_set members = id_set_at(&m->labels, core);
    bool any_child = m->c->problem->total;
    m->round++;
    for (size_t i = 0; i < move->chosen.count; i++) {
        uint32_t f = move->chosen.at[i];
        const closure_node *n = closure_at(m->c, f);
        if (n->kind == CLOSURE_ALL && move_reaches(m->c, f, to) && supplies(m, f, members)) {
            sat_add(m->sat, -m->literal[f]);
            any_child &= n->first == ANY_ROLE;
        }
    }
    if (to->diamond != NONE && supplies(m, to->diamond, members))
        sat_add(m->sat, -m->literal[to->diamond]);
    else if (!any_child)
        sat_add(m->sat, -m->has_child[closure_at(m->c, to->diamond)->first]);
    if (when)
        sat_add(m->sat, -when);
    if (and_when)
        sat_add(m->sat, -and_when);
    sat_add(m->sat, 0);
}

void moves_refute(tree_moves *m, uint32_t core) {
    id_set members = id_set_at(&m->labels, core);
    for (size_t i = 0; i <= members.count; i++)
        sat_add(m->sat, i < members.count ? -m->literal[members.at[i]] : 0);
}

void moves_exclude(tree_moves *m, const tree_move *move, bool star, int when) {
    for (size_t i = 0; i < move->chosen.count; i++) {
        const closure_node *n = closure_at(m->c, move->chosen.at[i]);
        if (n->kind >= CLOSURE_ALL ||
            (star && n->kind == CLOSURE_LESS && m->c->frames->list.at[n->third].integer))
            sat_add(m->sat, -m->literal[move->chosen.at[i]]);
    }
    SAT_CLAUSE(m->sat, -when);
}
