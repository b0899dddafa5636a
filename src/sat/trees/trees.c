/* Each search here leaves something out, so that its no is final, and its yes is if the model
 * passes the check. The search with a focus leaves out all threads but eventualities, and the
 * first game leaves out condition (★). All allow any finite number of values in the wider gaps
 * between constants. Only a gap that is cut short makes a no provisional. */
#include "sat/trees/trees.h"

#include "base/methods.h"
#include "base/tuning.h"
#include "sat/trees/game.h"
#include "sat/trees/model.h"

/* The integers of a gap that are listed at first. */
enum { FIRST_ROOM = 2 };

static void add_node(tree_model *m, const closure *c, const tree_move *move) {
    for (size_t i = 0; i < move->chosen.count; i++) {
        const closure_node *n = closure_at(c, move->chosen.at[i]);
        if (n->kind == CLOSURE_PROPOSITION)
            vector_push(&m->labels, (arc){m->nodes, n->first});
    }
    for (uint32_t frame = 0; frame < m->frames.list.count; frame++) {
        order *o = move_order(c, move, frame);
        vector_push(&m->steps[frame], table_intern(&m->orders, o, order_size(o), NULL));
        free(o);
    }
}

static void add_edge(tree_model *m, map *node_of, indices *positions, uint32_t to, uint32_t role) {
    uint32_t *known = map_at(node_of, to);
    if (*known == NONE) {
        vector_push(positions, to);
        *known = (uint32_t)positions->count;
    }
    vector_push(&m->arcs, (arc){m->nodes, *known});
    vector_push(&m->roles, role < table_count(&m->problem->roles) ? role : NONE);
}

/* The model is the part of the strategy that can be reached. */
static model_verdict try_strategy(tree_model *m, const closure *c, tree_strategy strategy) {
    model_clear(m);
    m->steps = mem_zero(m->frames.list.count, sizeof *m->steps);
    for (size_t frame = 0; frame < m->frames.list.count; frame++)
        vector_push(&m->steps[frame], NONE);
    map node_of = {0};
    indices positions = {0};
    add_edge(m, &node_of, &positions, strategy.start, NONE);
    for (m->nodes = 1; m->nodes <= positions.count; m->nodes++) {
        const uint32_t *children;
        const tree_move *move = strategy.at(strategy.data, positions.at[m->nodes - 1], &children);
        add_node(m, c, move);
        for (uint32_t i = 0; i < move->count; i++) {
            uint32_t diamond = move->children[i].diamond;
            add_edge(m, &node_of, &positions, children[i],
                     diamond == NONE ? NONE : closure_at(c, diamond)->first);
        }
    }
    map_free(&node_of);
    vector_free(&positions);
    model_merge_twins(m);
    return model_check(m);
}

static bool may_use(const context *ctx, const char *name, const char *other) {
    return !method_off(ctx, name) && (method_forced(ctx, name) || !method_forced(ctx, other));
}

/* One integer, or two, may break condition (★) by themselves. Their game is far smaller than one
 * that lists the orders of all. */
static bool few_integers_refute(const tree_model *m) {
    context *ctx = m->problem->ctx;
    VECTOR_EACH (const value_frame, f, &m->frames.list) {
        for (uint32_t apart = 0; f->integer && f->depth && apart < f->width; apart++) {
            bool is_all = m->frames.list.count == 1 && f->width == (apart ? 2 : 1);
            if (is_all || (apart && f->width > TUNE_TREE_PAIRED_VARIABLES))
                continue;
            for (uint32_t i = apart; i < f->width && !stopped(ctx); i++) {
                tree_problem *few = tree_problem_restrict(m->problem, f->variables.at[i - apart],
                                                          f->variables.at[i]);
                if (tree_problem_decide(few, NULL) == ANSWER_NO)
                    return true;
                if (context_gave_up(ctx))
                    context_clear(ctx);
            }
        }
    }
    return false;
}

/* After a yes, `verdict` judges the model. */
static answer search_closure(tree_model *m, const closure *c, model_verdict *verdict) {
    tree_moves *moves = moves_new(c);
    uint32_t label = table_intern(&moves->labels, &c->goal, sizeof c->goal, NULL), core;
    focus_search *focus = may_use(c->ctx, "focus", "game") ? focus_new(moves) : NULL;
    tree_strategy strategy;
    answer found = focus ? focus_solve(focus, label, &strategy, &core) : ANSWER_YES;
    *verdict = focus && found == ANSWER_YES ? try_strategy(m, c, strategy) : MODEL_WRONG;
    stat_word(c->ctx, "method", "focus");
    /* The game takes on condition (★) only once a model has broken it. */
    for (int star = 0; star < 2 && found == ANSWER_YES; star++) {
        if (star ? *verdict != MODEL_ENDLESS
                 : *verdict != MODEL_WRONG || (focus && !c->has_threads))
            continue;
        if (!may_use(c->ctx, "game", "focus"))
            give_up(c->ctx, "only the method \"game\" can decide this");
        if (star && few_integers_refute(m)) {
            found = ANSWER_NO;
            break;
        }
        stat_word(c->ctx, "method", "game");
        tree_game *game = game_new(moves, focus, star);
        found = game_solve(game, label, &strategy);
        *verdict = found == ANSWER_YES ? try_strategy(m, c, strategy) : MODEL_WRONG;
        game_free(game);
    }
    if (focus)
        focus_free(focus);
    moves_free(moves);
    return found;
}

static answer search_with_room(tree_model *m, const uint32_t *widest, uint32_t room,
                               model_verdict *verdict) {
    model_clear(m);
    frames_free(&m->frames);
    if (!frames_build(&m->frames, m->problem, widest, room))
        return ANSWER_UNKNOWN;
    closure *c = closure_new(m->problem, &m->frames);
    answer found = stopped(c->ctx) ? ANSWER_UNKNOWN : search_closure(m, c, verdict);
    closure_free(c);
    return found;
}

/* Once a model lacks room, its frame lists the narrowest gap that is left, so never one that is
 * wider than a model has needed. More room never hurts: a small one is tried first, and doubled
 * until there is a model or the listed gaps are whole. */
static answer search_rooms(tree_model *m, model_verdict *verdict) {
    uint32_t *widest = mem_zero(table_count(&m->problem->variables), sizeof *widest);
    answer found;
    for (uint32_t room = FIRST_ROOM;;) {
        found = search_with_room(m, widest, room, verdict);
        if (found == ANSWER_NO && m->frames.cut_short)
            room *= 2;
        else if (found == ANSWER_YES && *verdict == MODEL_CRAMPED &&
                 m->frames.list.at[m->cramped].narrowest)
            widest[m->cramped] = m->frames.list.at[m->cramped].narrowest;
        else
            break;
    }
    free(widest);
    return found;
}

static void print_text(const void *data, text *out) { model_print(data, out); }
static void print_json(const void *data, text *out) { model_json(data, out); }

static bool print_dot(const void *data, text *out) {
    model_dot(data, out);
    return true;
}

static void release(void *data) {
    tree_model *m = data;
    model_clear(m);
    frames_free(&m->frames);
    tree_problem_free(m->problem);
    free(m);
}

answer tree_problem_decide(tree_problem *p, sat_evidence *model) {
    context *ctx = p->ctx;
    tree_model *m = mem_copy(&(tree_model){.problem = p}, 1, sizeof *m);
    model_verdict verdict = MODEL_WRONG;
    answer found = stopped(ctx) ? ANSWER_UNKNOWN : search_rooms(m, &verdict);
    if (found == ANSWER_YES && verdict != MODEL_RIGHT)
        internal_error(ctx, "the tree that was found is no model");
    found = stopped(ctx) ? ANSWER_UNKNOWN : found;
    if (found == ANSWER_YES && model)
        *model = (sat_evidence){m, print_text, print_json, print_dot, release};
    else
        release(m);
    return found;
}
