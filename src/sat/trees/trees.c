/* Each search here leaves something out, so that its no is final, and its yes is if the model
 * passes the check. The search with a focus leaves out all threads but eventualities, and the
 * first game leaves out condition (★). All allow any finite number of values in the wider gaps
 * between constants. Only a gap that is cut short makes a no provisional. */
#include "sat/trees/trees.h"

#include "base/race.h"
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

typedef struct tree_search {
    tree_model *m;
    const closure *c;
    tree_moves *moves;
    uint32_t label;
    focus_search *focus; /* if it has had its turn; the game then prunes with it */
    answer found;
    model_verdict verdict; /* after a yes */
} tree_search;

static void judge(tree_search *s, answer found, const tree_strategy *strategy) {
    s->verdict = found == ANSWER_YES ? try_strategy(s->m, s->c, *strategy) : MODEL_WRONG;
    s->found = stopped(s->c->ctx) ? ANSWER_UNKNOWN : found;
}

static turn_end try_focus(void *data, effort *e) {
    tree_search *s = data;
    tree_strategy strategy;
    uint32_t core;
    stat_word(e->ctx, "method", "focus");
    s->focus = focus_new(s->moves);
    judge(s, focus_solve(s->focus, s->label, &strategy, &core), &strategy);
    bool broken = s->verdict == MODEL_ENDLESS || (s->verdict == MODEL_WRONG && s->c->has_threads);
    return s->found == ANSWER_NO || (s->found == ANSWER_YES && !broken) ? TURN_ANSWERED
                                                                        : TURN_WITHDRAWN;
}

static void play_game(tree_search *s, bool star) {
    tree_strategy strategy;
    stat_word(s->c->ctx, "method", "game");
    tree_game *game = game_new(s->moves, s->focus, star);
    judge(s, game_solve(game, s->label, &strategy), &strategy);
    game_free(game);
}

/* The game takes on condition (★) only once a model has broken it. */
static turn_end try_game(void *data, effort *e) {
    (void)e;
    tree_search *s = data;
    if (s->found == ANSWER_YES && s->verdict == MODEL_WRONG)
        play_game(s, false);
    if (s->found == ANSWER_YES && s->verdict == MODEL_ENDLESS) {
        if (few_integers_refute(s->m))
            s->found = ANSWER_NO;
        else
            play_game(s, true);
    }
    return s->found == ANSWER_UNKNOWN ? TURN_WITHDRAWN : TURN_ANSWERED;
}

/* The game goes on from what the focus has found, so each has one turn. After a yes, `verdict`
 * judges the model. */
static answer search_closure(tree_model *m, const closure *c, model_verdict *verdict) {
    tree_search s = {m, c, moves_new(c), .found = ANSWER_YES, .verdict = MODEL_WRONG};
    s.label = table_intern(&s.moves->labels, &c->goal, sizeof c->goal, NULL);
    entrant methods[] = {{"focus", try_focus, .data = &s}, {"game", try_game, .data = &s}};
    race both = {c->ctx, methods, 2, .allowance = EFFORT_UNLIMITED};
    if (race_run(&both) == NONE && !stopped(c->ctx))
        give_up(c->ctx, "only the method \"game\" can decide this");
    race_free(&both);
    if (s.focus)
        focus_free(s.focus);
    moves_free(s.moves);
    *verdict = s.verdict;
    return stopped(c->ctx) ? ANSWER_UNKNOWN : s.found;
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
