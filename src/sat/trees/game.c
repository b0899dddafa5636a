/* The game is built only as far as needed. It is solved with the builder's moves found so far. If
 * she wins, she wins the whole game. If not, she gets more moves at the positions that the
 * refuter's strategy can lead to; and if there are none, that strategy wins the whole game. */
#include "sat/trees/game.h"

#include "base/tuning.h"
#include "sat/trees/parity.h"
#include "sat/trees/safra.h"

enum { REFUTER, BUILDER };

typedef struct game_move {
    tree_move *move;
    thread_arcs squeezes; /* the steps of pairs of values, which are the same for all children */
} game_move;

typedef struct label_moves {
    VECTOR(game_move) list;
    int others; /* while this literal is true, the solver finds only moves that ask something less
                 */
    bool exhausted;
} label_moves;

/* A vertex is one of three: a position of the builder, with a label, a memory and so many of
 * the label's moves; one of those moves; or the way into a position, which has the priority. */
typedef struct game_vertex {
    uint32_t label, memory, moves;
    const tree_move *move;
    uint32_t *children; /* positions */
} game_vertex;

struct tree_game {
    tree_moves *m;
    const closure *c;
    focus_search *pruner;
    bool star;
    table trees;
    table memories; /* each lists Rabin's pairs in some order, and then a Safra tree */
    VECTOR(label_moves) by_label;
    VECTOR(game_vertex) vertices;
    VECTOR(parity_vertex) rules;
    arcs arcs;
    map positions, entrances;
    indices fresh; /* positions that have no move yet */
    arena storage;
};

tree_game *game_new(tree_moves *m, focus_search *pruner, bool star) {
    return mem_copy(&(tree_game){.m = m, .c = m->c, .pruner = pruner, .star = star}, 1,
                    sizeof(tree_game));
}

void game_free(tree_game *g) {
    stat_add(g->c->ctx, "game_positions", g->positions.count);
    for (size_t label = 0; label < g->by_label.count; label++) {
        label_moves *known = &g->by_label.at[label];
        for (size_t i = 0; i < known->list.count; i++) {
            free(known->list.at[i].move);
            vector_free(&known->list.at[i].squeezes);
        }
        vector_free(&known->list);
    }
    table_free(&g->trees);
    table_free(&g->memories);
    vector_free(&g->by_label);
    vector_free(&g->vertices);
    vector_free(&g->rules);
    vector_free(&g->arcs);
    vector_free(&g->fresh);
    map_free(&g->positions);
    map_free(&g->entrances);
    arena_free(&g->storage);
    free(g);
}

/* The next value closest to a present one, on its upper or lower side; of equals, the first. */
static uint32_t follower(const order *o, uint32_t v, bool above) {
    uint32_t best = NONE, now = order_point(o, v, false);
    for (uint32_t w = 0; w < o->points - o->variables; w++) {
        uint32_t next = order_point(o, w, true), held = order_point(o, best, true);
        if (above
                ? order_has(o, now, next, false) && (best == NONE || order_has(o, next, held, true))
                : order_has(o, next, now, false) &&
                      (best == NONE || order_has(o, held, next, true)))
            best = w;
    }
    return best;
}

/* A thread follows a pair a < b that no constant parts, and is bad when the pair closes in. It need
 * not guess: if any chain of values closes in for ever, then so does one that always keeps as wide
 * as it can, since only finitely many values can stay put. */
static void add_squeezes(const order *o, uint32_t first, thread_arcs *found) {
    uint32_t values = o->points - o->variables;
    indices pairs = {0};
    order_close_pairs(o, false, &pairs);
    for (size_t i = 0; i < pairs.count; i++) {
        uint32_t a = pairs.at[i] / values, b = pairs.at[i] % values;
        uint32_t low = follower(o, a, true), high = follower(o, b, false);
        if (low == NONE || high == NONE ||
            !order_has(o, order_point(o, low, true), order_point(o, high, true), true))
            continue;
        bool closes = order_has(o, order_point(o, a, false), order_point(o, low, true), true) ||
                      order_has(o, order_point(o, high, true), order_point(o, b, false), true);
        vector_push(found, (thread_arc){first + pairs.at[i], first + low * values + high, closes});
    }
    vector_free(&pairs);
}

static thread_arcs squeezes_of(const tree_game *g, const tree_move *move) {
    const closure *c = g->c;
    thread_arcs found = {0};
    uint32_t first = table_count(&c->nodes);
    for (uint32_t frame = 0; g->star && frame < c->frames->list.count; frame++) {
        if (!c->frames->list.at[frame].integer || !c->frames->list.at[frame].depth)
            continue;
        order *o = move_order(c, move, frame);
        add_squeezes(o, first, &found);
        first += o->points * o->points;
        free(o);
    }
    return found;
}

static bool sets_proposition(const closure *c, const tree_move *move, uint32_t number) {
    for (size_t i = 0; i < move->chosen.count; i++) {
        const closure_node *n = closure_at(c, move->chosen.at[i]);
        if (n->kind == CLOSURE_PROPOSITION && n->first == number)
            return true;
    }
    return false;
}

/* An index appearance record: a pair goes to the back when its `rarely` holds, so those for which
 * that ends settle at the front. Thread j lives while no pair before place j has `often` or
 * `rarely`, and is bad when the pair at j goes back, or if j is past the last. Gives the new order.
 */
static indices step_pairs(const closure *c, const tree_move *move, const uint32_t *record,
                          thread_arcs *letter) {
    const tree_problem *p = c->problem;
    indices front = {0}, back = {0};
    bool alive = p->pairs.count > 0;
    for (uint32_t j = 0; j <= p->pairs.count; j++) {
        bool past = j == p->pairs.count;
        bool spoilt = past || sets_proposition(c, move, p->pairs.at[record[j]].rarely);
        if (alive)
            vector_push(letter, (thread_arc){NONE - 1 - j, NONE - 1 - j, spoilt});
        alive = alive && !spoilt && !sets_proposition(c, move, p->pairs.at[record[j]].often);
        indices *side = spoilt ? &back : &front;
        if (!past)
            vector_push(side, record[j]);
    }
    vector_concat(&front, &back);
    vector_free(&back);
    return front;
}

static bool has_impossible_child(tree_game *g, const tree_move *move) {
    for (uint32_t i = 0; g->pruner && i < move->count; i++) {
        tree_strategy unused;
        uint32_t core;
        if (focus_solve(g->pruner, move->children[i].label, &unused, &core) == ANSWER_NO) {
            moves_avoid(g->m, move, i, core, 0, 0);
            return true;
        }
    }
    return false;
}

/* NULL if the label has no more than that many moves, leaving out those that ask too much. */
static const game_move *nth_move(tree_game *g, uint32_t label, uint32_t n) {
    label_moves *known = vector_slot(&g->by_label, label);
    while (n == known->list.count && !known->exhausted) {
        if (n && !known->others) {
            known->others = sat_variable(g->m->sat);
            moves_exclude(g->m, known->list.at[0].move, g->star, known->others);
        }
        move_request request = {.label = label, .condition = known->others, .minimal = true};
        known->exhausted = moves_propose(g->m, &request) != ANSWER_YES;
        if (known->exhausted || has_impossible_child(g, request.move)) {
            free(request.move);
            continue;
        }
        vector_push(&known->list, (game_move){request.move, squeezes_of(g, request.move)});
        if (known->others)
            moves_exclude(g->m, request.move, g->star, known->others);
    }
    if (known->exhausted && known->others) {
        SAT_CLAUSE(g->m->sat, -known->others);
        known->others = 0;
    }
    return n < known->list.count ? &known->list.at[n] : NULL;
}

static uint32_t add_vertex(tree_game *g, game_vertex v, uint8_t owner, uint32_t priority) {
    vector_push(&g->vertices, v);
    vector_push(&g->rules, (parity_vertex){.priority = priority, .owner = owner});
    return (uint32_t)g->vertices.count - 1;
}

static uint32_t position_of(tree_game *g, uint32_t label, const indices *remembered) {
    uint32_t memory = table_intern_list(&g->memories, remembered, NULL);
    uint32_t *v = map_at(&g->positions, pair_key(label, memory));
    if (*v == NONE) {
        *v = add_vertex(g, (game_vertex){.label = label, .memory = memory}, BUILDER, SAFRA_QUIET);
        vector_push(&g->arcs, (arc){*v, 0});
        vector_push(&g->fresh, *v);
    }
    return *v;
}

static uint32_t entrance_to(tree_game *g, uint32_t position, uint32_t priority) {
    if (priority == SAFRA_QUIET)
        return position;
    uint32_t *v = map_at(&g->entrances, pair_key(position, priority));
    if (*v == NONE) {
        *v = add_vertex(g, (game_vertex){0}, REFUTER, priority);
        vector_push(&g->arcs, (arc){*v, position});
    }
    return *v;
}

/* Gives the position its next move. False if it has them all. */
static bool extend(tree_game *g, uint32_t position) {
    game_vertex from = g->vertices.at[position];
    const game_move *next = nth_move(g, from.label, from.moves);
    if (!next)
        return false;
    const tree_move *move = next->move;
    uint32_t *children = arena_alloc(&g->storage, move->count + 1, sizeof *children);
    uint32_t v =
        add_vertex(g, (game_vertex){.move = move, .children = children}, REFUTER, SAFRA_QUIET);
    g->vertices.at[position].moves++;
    vector_push(&g->arcs, (arc){position, v});
    if (!move->count)
        vector_push(&g->arcs, (arc){v, v});
    thread_arcs letter = {0};
    vector_concat(&letter, &next->squeezes);
    const uint32_t *record = table_key(&g->memories, from.memory);
    indices remembered = step_pairs(g->c, move, record, &letter);
    uint32_t tree = record[remembered.count];
    vector_push(&remembered, tree);
    size_t shared = letter.count;
    for (uint32_t i = 0; i < move->count; i++) {
        letter.count = shared;
        for (size_t k = 0; k < move->chosen.count; k++) {
            const closure_node *n = closure_at(g->c, move->chosen.at[k]);
            if (n->kind == CLOSURE_STEP && move_reaches(g->c, n->operands[0], &move->children[i]))
                vector_push(
                    &letter,
                    (thread_arc){n->first, closure_at(g->c, n->operands[0])->operands[0], n->flag});
        }
        uint32_t priority;
        remembered.at[remembered.count - 1] = safra_step(&g->trees, tree, &letter, &priority);
        children[i] = position_of(g, move->children[i].label, &remembered);
        uint32_t entrance = entrance_to(g, children[i], priority);
        vector_push(&g->arcs, (arc){v, entrance});
    }
    vector_free(&letter);
    vector_free(&remembered);
    return true;
}

/* The positions that the refuter's strategy can lead to. */
static indices contested(tree_game *g, uint32_t start) {
    bits *usable = bits_new(g->arcs.count);
    for (size_t i = 0; i < g->arcs.count; i++) {
        const parity_vertex *from = &g->rules.at[g->arcs.at[i].from];
        if (from->owner == BUILDER || from->choice == g->arcs.at[i].to)
            bits_set(usable, i);
    }
    graph all = graph_build((uint32_t)g->vertices.count, g->arcs.at, g->arcs.count, false);
    bits *reached = graph_reach(&all, usable, start);
    indices list = {0};
    BITS_EACH (v, reached, bits_words(all.nodes))
        if (g->rules.at[v].owner == BUILDER)
            vector_push(&list, (uint32_t)v);
    free(reached);
    free(usable);
    graph_free(&all);
    return list;
}

/* Adds moves at the open positions, and follows them up, until that has cost about as much as
 * solving the game again will. False if there was no move to add. */
static bool grow(tree_game *g, indices open) {
    size_t before = g->vertices.count, wanted = before + before / TUNE_GAME_GROWTH_SHARE + 1;
    while (open.count && g->vertices.count < wanted && !stopped(g->c->ctx)) {
        size_t kept = 0;
        g->fresh.count = 0;
        for (size_t i = 0; i < open.count && !stopped(g->c->ctx); i++)
            if (extend(g, open.at[i]))
                open.at[kept++] = open.at[i];
        open.count = kept;
        for (size_t i = 0;
             i < g->fresh.count && g->vertices.count < 2 * before + TUNE_GAME_FIRST_VERTICES &&
             !stopped(g->c->ctx);
             i++)
            extend(g, g->fresh.at[i]);
    }
    vector_free(&open);
    return g->vertices.count > before;
}

static const tree_move *move_at(const void *data, uint32_t v, const uint32_t **children) {
    const tree_game *g = data;
    const game_vertex *chosen = &g->vertices.at[g->rules.at[v].choice];
    *children = chosen->children;
    return chosen->move;
}

answer game_solve(tree_game *g, uint32_t label, tree_strategy *found) {
    context *ctx = g->c->ctx;
    /* At each position the builder may resign, by moving to vertex 0. */
    add_vertex(g, (game_vertex){0}, REFUTER, 0);
    vector_push(&g->arcs, (arc){0, 0});
    indices remembered = {0};
    for (uint32_t pair = 0; pair < g->c->problem->pairs.count; pair++)
        vector_push(&remembered, pair);
    vector_push(&remembered, safra_start(&g->trees));
    uint32_t start = position_of(g, label, &remembered);
    vector_free(&remembered);
    do {
        progress(ctx, "solving the game", g->positions.count);
        stat_add(ctx, "game_rounds", 1);
        parity_solve(ctx, g->rules.at, (uint32_t)g->rules.count, &g->arcs);
    } while (!stopped(ctx) && g->rules.at[start].winner == REFUTER && grow(g, contested(g, start)));
    *found = (tree_strategy){start, move_at, g};
    return stopped(ctx)                           ? ANSWER_UNKNOWN
           : g->rules.at[start].winner == BUILDER ? ANSWER_YES
                                                  : ANSWER_NO;
}
