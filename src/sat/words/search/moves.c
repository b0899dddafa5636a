#include "sat/words/search/moves.h"

/* Sets `list` to the negations of what the step leaves to do. The orders that it hands on follow
 * from its needs. */
static void negated_costs(step_system *s, word_step step, sat_literals *list) {
    id_set next = spec_members(s->spec, step.next),
           postponed = spec_members(s->spec, step.postponed),
           needs = spec_members(s->spec, step.needs);
    list->count = 0;
    for (size_t i = 0; i < next.count; i++)
        if (sat_is_true(s->sat, s->duties.at[next.at[i]].next))
            vector_push(list, -s->duties.at[next.at[i]].next);
    for (size_t i = 0; i < postponed.count; i++)
        vector_push(list, -s->postponed.at[postponed.at[i]]);
    for (size_t i = 0; s->spec->space && i < needs.count; i++)
        vector_push(list, -s->holds.at[ltl_literal(&s->spec->pool, needs.at[i], false)->id]);
}

static int ascending(const void *left, const void *right) {
    int a = *(const int *)left, b = *(const int *)right;
    return (a > b) - (a < b);
}

/* Replaces the step by one that leaves less, while there is one. */
static void lighten(step_system *s, id_set due, word_step *step, sat_literals *spared) {
    sat_literals assumed = {0};
    do {
        negated_costs(s, *step, spared);
        if (!spared->count)
            break;
        vector_sort(spared, ascending);
        assumed.count = 0;
        for (size_t i = 0; i < s->costs.count; i++)
            if (!bsearch(&(int){-s->costs.at[i]}, spared->at, spared->count, sizeof *spared->at,
                         ascending))
                vector_push(&assumed, -s->costs.at[i]);
    } while (system_step(s, due,
                         (step_request){assumed.at, assumed.count, spared->at, spared->count},
                         step) == ANSWER_YES);
    vector_free(&assumed);
}

static void find_move(step_system *s, id_set due, state_moves *list) {
    word_step step;
    if (system_step(s, due, (step_request){&list->active, 1, NULL, 0}, &step) != ANSWER_YES) {
        SYSTEM_CLAUSE(s, -list->active);
        list->active = 0;
        return;
    }
    sat_literals spared = {0};
    lighten(s, due, &step, &spared);
    vector_push(&spared, -list->active);
    system_clause(s, spared.at, spared.count);
    vector_push(&list->steps, step);
    vector_free(&spared);
}

bool state_move(move_lists *m, uint32_t from, size_t index, word_step *step) {
    uint32_t number = map_intern(&m->numbers, from, m->lists.count);
    if (number == m->lists.count)
        vector_push(&m->lists, (state_moves){.active = system_variable(m->system)});
    state_moves *list = &m->lists.at[number];
    while (list->active && list->steps.count <= index)
        find_move(m->system, spec_members(m->system->spec, from), list);
    if (index >= list->steps.count || stopped(m->system->spec->ctx))
        return false;
    *step = list->steps.at[index];
    return true;
}

void move_lists_free(move_lists *m) {
    for (size_t i = 0; i < m->lists.count; i++)
        vector_free(&m->lists.at[i].steps);
    vector_free(&m->lists);
    map_free(&m->numbers);
}
