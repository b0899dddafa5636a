#include "arith/guess/cell.h"

#include "arith/guess/group.h"
#include "base/graph.h"
#include "base/tuning.h"

#include <string.h>

struct cell_solver {
    group group;
    uint32_t *leader; /* union and find, over the parameters */
    mpz_t *earlier;   /* what isl last gave each parameter */
    indices scratch;
    VECTOR(struct ranked_literal) order;
    literals conflict, trial;
    bool
        was_small; /* the last cell to fail needed no isl, so neither does shrinking its conflict */
};

typedef struct ranked_literal {
    uint64_t key;
    const literal *literal;
} ranked_literal;

cell_solver *cell_solver_new(context *ctx, effort *e, size_t parameters) {
    cell_solver *s = mem_zero(1, sizeof *s);
    group *g = &s->group;
    *g = (group){.ctx = ctx, .effort = e, .zero = (uint32_t)parameters};
    g->nodes = mem_zero(parameters + 1, sizeof *g->nodes);
    g->values = numbers_new(parameters + 1);
    for (group_node *n = g->nodes; n <= g->nodes + parameters; n++)
        mpz_inits(n->offset, n->residue, n->modulus, NULL);
    mpz_inits(g->sum, g->step, NULL);
    s->leader = mem_alloc(parameters + 1, sizeof *s->leader);
    s->earlier = numbers_new(parameters + 1);
    return s;
}

void cell_solver_free(cell_solver *s) {
    group *g = &s->group;
    for (group_node *n = g->nodes; n <= g->nodes + g->zero; n++)
        mpz_clears(n->offset, n->residue, n->modulus, NULL);
    for (size_t i = 0; i < g->lines_made; i++)
        line_clear(&g->lines.at[i]);
    mpz_clears(g->sum, g->step, NULL);
    numbers_free(g->values, (size_t)g->zero + 1);
    numbers_free(s->earlier, (size_t)g->zero + 1);
    free(g->nodes);
    free(s->leader);
    vector_free(&g->members);
    vector_free(&g->lines);
    vector_free(&g->links);
    vector_free(&g->core);
    vector_free(&s->scratch);
    vector_free(&s->order);
    vector_free(&s->conflict);
    vector_free(&s->trial);
    free(s);
}

mpz_t *cell_values(const cell_solver *s) { return s->group.values; }

static void add_members(group *g, const term *body) {
    size_t kept = g->members.count;
    term_parameters(body, &g->members);
    for (size_t i = kept; i < g->members.count; i++) {
        group_node *n = &g->nodes[g->members.at[i]];
        if (n->listed)
            continue;
        n->listed = true;
        n->own = NULL;
        n->place = (uint32_t)kept;
        g->members.at[kept++] = g->members.at[i];
    }
    g->members.count = kept;
}

static void add_link(group *g, const line *l) {
    const part *p = l->body->parts;
    if (!term_is_linear(l->body) || mpz_cmp_ui(p[0].factor, 1) != 0)
        return;
    if (l->body->count == 1) {
        g->nodes[p[0].variable].own = l;
        vector_push(&g->links, (link){l, (uint32_t)p[0].variable, g->zero});
    } else if (l->body->count == 2 && mpz_cmp_si(p[1].factor, -1) == 0) {
        vector_push(&g->links, (link){l, (uint32_t)p[0].variable, (uint32_t)p[1].variable});
    }
}

static answer blame_all(group *g, const literal *const *list, size_t count) {
    g->blame = BLAME_ROUGH;
    for (size_t i = 0; i < count; i++)
        vector_push(&g->core, list[i]);
    return ANSWER_NO;
}

/* Sets the group up for literals that are sorted. Yes if no single line is empty. */
static answer read_lines(group *g, const literal *const *list, size_t count) {
    for (size_t i = 0; i < g->members.count; i++)
        g->nodes[g->members.at[i]].listed = false;
    g->members.count = g->lines.count = g->links.count = g->core.count = 0;
    g->periodic = false;
    vector_reserve(&g->lines, count);
    for (size_t from = 0, to = 0; from < count; from = to) {
        while (to < count && list[to]->body == list[from]->body)
            g->periodic |= list[to++]->modulus != NULL;
        line *l = &g->lines.at[g->lines.count++];
        if (g->lines.count > g->lines_made)
            line_init(&g->lines.at[g->lines_made++]);
        answer filled = line_read(g->ctx, g->effort, l, list + from, to - from);
        if (filled != ANSWER_YES)
            return filled == ANSWER_NO ? blame_all(g, list + from, to - from) : filled;
        add_members(g, l->body);
        add_link(g, l);
    }
    g->nodes[g->zero].place = (uint32_t)g->members.count;
    return effort_spend(g->effort, 2 * count) ? ANSWER_YES : ANSWER_UNKNOWN;
}

/* The methods that need no isl and no luck. */
static answer deduce(group *g, const literal *const *list, size_t count) {
    answer found = read_lines(g, list, count);
    if (found == ANSWER_YES && g->lines.count == 1 && g->links.count == 1 &&
        g->members.count == 1) {
        mpz_set(g->values[g->members.at[0]], g->lines.at[0].member);
        return found;
    }
    if (found == ANSWER_YES)
        found = group_order(g);
    if (found != ANSWER_YES || (!g->periodic && g->links.count == g->lines.count))
        return found;
    if (group_residues(g, 0) == ANSWER_NO)
        return ANSWER_NO;
    found = group_climb(g, false);
    return found == ANSWER_NO ? blame_all(g, list, count) : found;
}

static bool earlier_point_holds(cell_solver *s) {
    group *g = &s->group;
    VECTOR_EACH (const line, l, &g->lines) {
        term_value(g->sum, l->body, s->earlier, NULL);
        if (!line_holds(l, g->sum))
            return false;
    }
    return true;
}

static void copy_members(const group *g, mpz_t *into, mpz_t *from) {
    for (size_t i = 0; i < g->members.count; i++)
        mpz_set(into[g->members.at[i]], from[g->members.at[i]]);
}

/* Goes on where deduce() found no answer. */
static answer search(cell_solver *s, bool small) {
    group *g = &s->group;
    if (!effort_spend(g->effort, 0))
        return ANSWER_UNKNOWN;
    for (unsigned long shift = 0; shift < (g->periodic ? TUNE_GUESS_SHIFTS : 1); shift++) {
        group_order(g);
        group_residues(g, shift);
        if (group_climb(g, true) == ANSWER_YES)
            return ANSWER_YES;
    }
    if (earlier_point_holds(s)) {
        copy_members(g, g->values, s->earlier);
        return ANSWER_YES;
    }
    answer found = group_decide(g, small);
    if (found == ANSWER_YES)
        copy_members(g, s->earlier, g->values);
    return found;
}

/* Are the first `count` of the conflict known to fail? */
static bool fails(cell_solver *s, size_t count, bool with_isl) {
    s->trial.count = 0;
    for (size_t i = 0; i < count; i++)
        vector_push(&s->trial, s->conflict.at[i]);
    literals_sort(&s->trial);
    answer found = deduce(&s->group, s->trial.at, count);
    if (found == ANSWER_UNKNOWN && with_isl)
        found = group_small(&s->group);
    return (found == ANSWER_UNKNOWN && with_isl && !s->was_small ? search(s, false) : found) ==
           ANSWER_NO;
}

/* The literals known to be needed gather at the front. Each round finds, by steps that double
 * and then by bisection, the shortest prefix that fails: its last literal is needed too. */
static void shrink_conflict(cell_solver *s, bool with_isl) {
    literals *c = &s->conflict;
    for (size_t needed = 0; needed < c->count; needed++) {
        size_t low = needed, step = 1;
        while (low < c->count) {
            size_t half = (c->count - low + 1) / 2;
            size_t length = c->count - (needed && step < half ? step : half);
            step *= 2;
            if (fails(s, length, with_isl))
                c->count = length;
            else
                low = length + 1;
        }
        if (c->count == needed || !effort_spend(s->group.effort, 0))
            return;
        const literal *last = vector_last(c);
        memmove(c->at + needed + 1, c->at + needed, (c->count - 1 - needed) * sizeof *c->at);
        c->at[needed] = last;
    }
}

static size_t without(const literal **list, size_t count, const literal *unwanted) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (list[i] != unwanted)
            list[kept++] = list[i];
    return kept;
}

/* Reports the conflict just found, and then others that are cheap to find. Spoils the list. */
static void report_conflicts(cell_solver *s, const literal **list, size_t count, bool with_isl,
                             conflict_listener *listener, void *data) {
    group *g = &s->group;
    for (int found = 1;; found++) {
        blame kind = g->blame;
        s->conflict.count = 0;
        for (size_t i = 0; i < g->core.count; i++)
            vector_push(&s->conflict, g->core.at[i]);
        if (kind == BLAME_ROUGH)
            shrink_conflict(s, with_isl);
        listener(data, &s->conflict, kind == BLAME_CHAIN);
        count = without(list, count, s->conflict.at[s->conflict.count / 2]);
        if (with_isl || found == TUNE_GUESS_CONFLICTS_PER_GROUP ||
            deduce(g, list, count) != ANSWER_NO)
            return;
    }
}

static int by_group(const void *left, const void *right) {
    const ranked_literal *a = left, *b = right;
    return a->key != b->key ? (a->key < b->key ? -1 : 1) : literal_compare(a->literal, b->literal);
}

/* Orders the cell by group, then by line, and keeps only the strongest of rival bounds. The high
 * half of each key tells the group. */
static void sort_into_groups(cell_solver *s, literals *cell) {
    s->order.count = 0;
    for (size_t i = 0; i < cell->count; i++) {
        s->scratch.count = 0;
        term_parameters(cell->at[i]->body, &s->scratch);
        uint32_t first = leader_of(s->leader, s->scratch.at[0]);
        for (size_t j = 1; j < s->scratch.count; j++)
            s->leader[leader_of(s->leader, s->scratch.at[j])] = first;
        vector_push(&s->order, (ranked_literal){first, cell->at[i]});
    }
    for (ranked_literal *r = s->order.at; r < s->order.at + cell->count; r++)
        r->key = pair_key(leader_of(s->leader, (uint32_t)r->key), r->literal->body->id);
    qsort(s->order.at, cell->count, sizeof *s->order.at, by_group);
    size_t kept = 0;
    for (size_t i = 0; i < cell->count; i++) {
        const literal *l = s->order.at[i].literal, *last = kept ? cell->at[kept - 1] : NULL;
        bool rival = last && !l->modulus && last->body == l->body && last->kind == l->kind;
        if (rival && (mpz_cmp(l->value, last->value) > 0) != (l->kind == AT_LEAST))
            continue;
        kept -= rival;
        s->order.at[kept] = s->order.at[i];
        cell->at[kept++] = l;
    }
    cell->count = kept;
}

answer cell_solve(cell_solver *s, literals *cell, bool small, conflict_listener *listener,
                  void *data) {
    group *g = &s->group;
    for (uint32_t v = 0; v < g->zero; v++) {
        s->leader[v] = v;
        if (mpz_sgn(g->values[v]))
            mpz_set_ui(g->values[v], 0);
    }
    if (cell->count)
        sort_into_groups(s, cell);
    answer result = ANSWER_YES;
    for (size_t from = 0, to = 0; from < cell->count; from = to) {
        while (to < cell->count && s->order.at[to].key >> 32 == s->order.at[from].key >> 32)
            to++;
        answer found = deduce(g, cell->at + from, to - from);
        bool with_isl = found == ANSWER_UNKNOWN && result == ANSWER_YES;
        found = with_isl ? group_small(g) : found;
        s->was_small = found != ANSWER_UNKNOWN;
        if (with_isl && !s->was_small)
            found = search(s, small);
        if (with_isl && found == ANSWER_NO)
            blame_all(g, cell->at + from, to - from);
        if (found == ANSWER_NO && listener)
            report_conflicts(s, cell->at + from, to - from, with_isl, listener, data);
        if (found != ANSWER_YES && result == ANSWER_YES)
            result = found;
        if (result == ANSWER_UNKNOWN || (result == ANSWER_NO && !listener))
            break;
    }
    return stopped(g->ctx) ? ANSWER_UNKNOWN : result;
}
