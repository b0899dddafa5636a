#include "logic/tableau.h"

#include "base/tuning.h"

typedef VECTOR(ways) ways_list;

static uint32_t set_of(tableau *t, const indices *sorted) {
    return sorted->count ? table_intern_list(&t->sets, sorted, NULL) : EMPTY_SET;
}

uint32_t set_intersection(tableau *t, uint32_t a, uint32_t b) {
    if (a == NONE || b == EMPTY_SET || a == b)
        return b;
    if (b == NONE || a == EMPTY_SET)
        return a;
    uint32_t *known = map_at(&t->intersections, pair_key(a, b));
    if (*known == NONE)
        *known = id_set_intersect(&t->sets, a, b);
    return *known;
}

void tableau_init(tableau *t, ltl_pool *pool, const labelling *labels) {
    *t = (tableau){.pool = pool, .labels = labels};
    table_intern(&t->sets, "", 0, NULL);
}

void tableau_free(tableau *t) {
    table_free(&t->sets);
    map_free(&t->expansions);
    map_free(&t->departures);
    map_free(&t->covers);
    map_free(&t->reductions);
    map_free(&t->intersections);
    vector_free(&t->known_ways);
    vector_free(&t->known_moves);
    arena_free(&t->storage);
}

static uint64_t reading_key(uint32_t id, reading here) {
    return pair_key(id, here.letter * 4 + here.final * 2U + here.last);
}

static ways expand(tableau *t, const ltl *f, reading here);

static ways truth(bool value) {
    static const way asks_nothing = {0};
    return (ways){&asks_nothing, value};
}

/* Demands `f` of the next position. With G F p goes F p, so that a way that demands both is seen
 * to be no worse than one that demands the first. */
static void demand_next(indices *demands, const ltl *f) {
    for (size_t i = 0; i < conjunct_count(f); i++) {
        const ltl *due = conjunct_at(f, i);
        vector_push(demands, demand(DEMAND_NEXT, due));
        for (size_t j = 0; due->kind == LTL_RELEASE && j < conjunct_count(due->operands[1]); j++) {
            const ltl *implied = conjunct_at(due->operands[1], j);
            if (implied->kind >= LTL_UNTIL || implied->kind == LTL_LITERAL)
                vector_push(demands, demand(DEMAND_NEXT, implied));
        }
    }
}

/* The way that leaves an X, U or R to the next position, or that makes a test. */
static ways defer(tableau *t, const ltl *f) {
    indices demands = {0};
    if (f->kind == LTL_TEST)
        vector_push(&demands, demand(DEMAND_TEST, f));
    else
        demand_next(&demands, f->kind == LTL_NEXT ? f->operands[0] : f);
    if (f->kind == LTL_UNTIL && !t->pool->finite)
        vector_push(&demands, demand(DEMAND_POSTPONED, f));
    ways result = ways_single(t->pool, &t->storage, &demands);
    vector_free(&demands);
    return result;
}

static bool settles(ltl_kind junction, ways w) {
    return junction == LTL_AND ? !w.count : ways_are_free(w);
}

static ways combine(tableau *t, arena *storage, ltl_kind junction, const ways *operands,
                    size_t count) {
    size_t relevant = 0;
    ways last = truth(junction == LTL_AND);
    for (size_t i = 0; i < count; i++) {
        if (settles(junction, operands[i]))
            return operands[i];
        if (!settles(junction == LTL_AND ? LTL_OR : LTL_AND, operands[i])) {
            last = operands[i];
            relevant++;
        }
    }
    if (relevant < 2)
        return last;
    return (junction == LTL_AND ? ways_all : ways_any)(t->pool, storage, operands, count);
}

static ways expand_junction(tableau *t, arena *storage, const ltl *f, reading here) {
    ways_list operands = {0};
    for (uint32_t i = 0; i < f->count && !(i && settles(f->kind, vector_last(&operands))); i++)
        vector_push(&operands, expand(t, f->operands[i], here));
    ways result = combine(t, storage, f->kind, operands.at, operands.count);
    vector_free(&operands);
    return result;
}

/* a U b is b | (a & X (a U b)), and a R b is b & (a | X (a R b)). */
static ways expand_temporal(tableau *t, const ltl *f, reading here) {
    ltl_kind outer = f->kind == LTL_UNTIL ? LTL_OR : LTL_AND;
    ways cases[2] = {expand(t, f->operands[1], here)};
    if (here.last || settles(outer, cases[0]))
        return cases[0];
    ways later[2] = {expand(t, f->operands[0], here), defer(t, f)};
    cases[1] = combine(t, &t->storage, outer == LTL_OR ? LTL_AND : LTL_OR, later, 2);
    return combine(t, &t->storage, outer, cases, 2);
}

static ways expand_afresh(tableau *t, const ltl *f, reading here) {
    if (f->kind == LTL_AND || f->kind == LTL_OR)
        return expand_junction(t, &t->storage, f, here);
    if (f->kind == LTL_NEXT && here.last)
        return truth(f->negative);
    return f->kind >= LTL_UNTIL ? expand_temporal(t, f, here) : defer(t, f);
}

static ways expand(tableau *t, const ltl *f, reading here) {
    if (f->kind <= LTL_TRUE || stopped(t->pool->guards.ctx))
        return truth(f->kind == LTL_TRUE);
    if (f->kind == LTL_LITERAL)
        return truth(f->negative != (f->atom == PROPOSITION_FINAL
                                         ? here.final
                                         : letter_has(t->labels, here.letter, f->atom)));
    uint32_t known = map_get(&t->expansions, reading_key(f->id, here));
    if (known != NONE)
        return t->known_ways.at[known];
    ways result = expand_afresh(t, f, here);
    *map_at(&t->expansions, reading_key(f->id, here)) = (uint32_t)t->known_ways.count;
    vector_push(&t->known_ways, result);
    return result;
}

static bool covers(tableau *t, uint32_t a, uint32_t b) {
    uint32_t *known = map_at(&t->covers, pair_key(a, b));
    if (*known == NONE)
        *known = ltl_covers(t->pool, t->pool->formulas.at[a], t->pool->formulas.at[b]);
    return *known;
}

/* The state for these formulas, less those that another covers. Overwrites the list. */
static uint32_t state_of(tableau *t, indices *due) {
    uint32_t whole = set_of(t, due);
    if (due->count < 2 || due->count > TUNE_OBLIGATIONS_COMPARED)
        return whole;
    uint32_t *known = map_at(&t->reductions, whole);
    if (*known != NONE)
        return *known;
    size_t kept = 0;
    for (size_t i = 0; i < due->count; i++) {
        bool covered = false;
        for (size_t j = 0; j < due->count && !covered; j++)
            covered = (j < kept || j > i) && covers(t, due->at[j], due->at[i]);
        if (!covered)
            due->at[kept++] = due->at[i];
    }
    due->count = kept;
    return *known = set_of(t, due);
}

uint32_t tableau_start(tableau *t, const ltl *f) {
    uint32_t id = f->id;
    return set_of(t, &(indices){&id, f->kind != LTL_TRUE, 1});
}

static tableau_move move_of(tableau *t, const way *w) {
    conds tests = {0};
    indices next = {0}, postponed = {0}, freezes = {0};
    for (uint32_t i = 0; i < w->count; i++) {
        const ltl *f = demanded(t->pool, w->demands[i]);
        demand_kind kind = demand_kind_of(w->demands[i]);
        if (kind == DEMAND_NEXT)
            vector_push(&next, f->id);
        else if (kind == DEMAND_POSTPONED)
            vector_push(&postponed, f->id);
        else
            vector_push(&tests, f->test);
        if (kind == DEMAND_TEST && f->atom != NONE)
            vector_push(&freezes, f->atom);
    }
    indices_sort(&freezes);
    guards *g = &t->pool->guards;
    tableau_move m = {.guard = guard_tidy(g, cond_all(g->ctx, tests.at, tests.count))};
    m.next = state_of(t, &next);
    m.postponed = set_of(t, &postponed);
    m.freezes = set_of(t, &freezes);
    vector_free(&tests);
    vector_free(&next);
    vector_free(&postponed);
    vector_free(&freezes);
    return m;
}

typedef struct ranked_move {
    tableau_move move;
    size_t rank[6];
} ranked_move;

static int by_rank(const void *left, const void *right) {
    const ranked_move *a = left, *b = right;
    for (size_t i = 0; i < sizeof a->rank / sizeof *a->rank; i++)
        if (a->rank[i] != b->rank[i])
            return a->rank[i] < b->rank[i] ? -1 : 1;
    return 0;
}

/* One move for all the ways that differ only in their tests. */
static moves moves_of(tableau *t, ways w) {
    guards *g = &t->pool->guards;
    ranked_move *list = mem_alloc(w.count, sizeof *list);
    size_t count = 0;
    for (size_t i = 0; i < w.count && !stopped(g->ctx); i++) {
        tableau_move m = move_of(t, &w.at[i]);
        if (m.guard->kind != COND_FALSE)
            list[count++] =
                (ranked_move){m,
                              {set_members(t, m.postponed).count, set_members(t, m.next).count,
                               m.next, m.postponed, m.freezes, m.guard->id}};
    }
    qsort(list, count, sizeof *list, by_rank);
    tableau_move *merged = arena_alloc(&t->storage, count, sizeof *merged);
    size_t kept = 0;
    conds cases = {0};
    for (size_t i = 0; i < count; i++) {
        const tableau_move *m = &list[i].move, *after = i + 1 < count ? &list[i + 1].move : NULL;
        vector_push(&cases, m->guard);
        if (after && after->next == m->next && after->postponed == m->postponed &&
            after->freezes == m->freezes)
            continue;
        merged[kept] = *m;
        if (cases.count > 1)
            merged[kept].guard = guard_tidy(g, cond_any(g->ctx, cases.at, cases.count));
        kept++;
        cases.count = 0;
    }
    vector_free(&cases);
    free(list);
    return (moves){merged, kept};
}

moves tableau_moves(tableau *t, uint32_t due, reading here) {
    uint32_t known = map_get(&t->departures, reading_key(due, here));
    if (known != NONE)
        return t->known_moves.at[known];
    id_set m = set_members(t, due);
    ltls formulas = {0};
    for (size_t i = 0; i < m.count; i++)
        vector_push(&formulas, t->pool->formulas.at[m.at[i]]);
    ltl all = {.kind = LTL_AND, .count = (uint32_t)formulas.count, .operands = formulas.at};
    arena scratch = {0};
    moves result = moves_of(t, expand_junction(t, &scratch, &all, here));
    arena_free(&scratch);
    vector_free(&formulas);
    *map_at(&t->departures, reading_key(due, here)) = (uint32_t)t->known_moves.count;
    vector_push(&t->known_moves, result);
    return result;
}
