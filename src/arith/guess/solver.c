#include "arith/guess/solver.h"

#include "arith/guess/box.h"
#include "arith/guess/lemmas.h"
#include "arith/sat.h"
#include "base/tuning.h"

/* What the justification knows of a Boolean variable. */
typedef struct usage {
    uint64_t round[2]; /* the last in which v, and -v, was needed */
    int choice;        /* the operand that last justified it, if it is a disjunction */
} usage;

struct solver {
    context *ctx;
    effort *effort;
    size_t parameters;
    encoding encoding;
    lemmas lemmas;
    cell_solver *cells;
    sat_solver *sat; /* started when the first disjunction needs it */
    truths roots, assumed, pending, choices;
    VECTOR(usage) usage;
    uint64_t round;
    literals cell;
    mpz_t *values;
    box_scan *box;    /* NULL with too many parameters */
    uint64_t refuted; /* cells, in all checks */
    int tier;         /* those below it are given up for good */
};

solver *solver_new(context *ctx, effort *e, size_t parameters, bool small) {
    solver *s = mem_zero(1, sizeof *s);
    *s = (solver){.ctx = ctx, .effort = e, .parameters = parameters};
    s->values = numbers_new(parameters);
    s->cells = cell_solver_new(ctx, e, parameters);
    encoding_init(&s->encoding, ctx, s->values, small);
    s->lemmas.encoding = &s->encoding;
    s->box = parameters && parameters <= TUNE_BOX_PARAMETERS ? box_new(ctx, e, parameters) : NULL;
    return s;
}

void solver_free(solver *s) {
    sat_free(s->sat);
    box_free(s->box);
    cell_solver_free(s->cells);
    encoding_free(&s->encoding);
    numbers_free(s->values, s->parameters);
    vector_free(&s->roots);
    vector_free(&s->assumed);
    vector_free(&s->pending);
    vector_free(&s->choices);
    vector_free(&s->usage);
    vector_free(&s->cell);
    free(s);
}

void solver_add(solver *s, const cond *c) {
    int truth = encode(&s->encoding, c);
    vector_push(&s->roots, truth);
    encode_clause(&s->encoding, truth, 0, 0);
    if (s->box)
        box_add(s->box, c);
}

mpz_t *solver_values(const solver *s) { return s->values; }

static bool is_needed(const solver *s, int truth) {
    return s->usage.at[abs(truth)].round[truth < 0] == s->round;
}

/* Adds what the truth implies to the cell, and its disjunctions to the choices. */
static void need(solver *s, int truth) {
    vector_push(&s->pending, truth);
    while (s->pending.count) {
        truth = vector_pop(&s->pending);
        if (is_needed(s, truth))
            continue;
        s->usage.at[abs(truth)].round[truth < 0] = s->round;
        const boolean *b = &s->encoding.variables.at[abs(truth)];
        if (b->sides)
            vector_push(&s->cell, &b->sides[truth < 0]);
        else if (b->any)
            vector_push(&s->choices, truth);
        for (uint32_t i = 0; !b->any && i < b->count; i++)
            vector_push(&s->pending, b->operands[i]);
        s->effort->spent += 1 + b->count / 2;
    }
}

static bool holds_at_point(const solver *s, int truth) {
    return abs(truth) == TRUTH ? truth > 0
                               : cond_holds(meaning(&s->encoding, truth), s->values, NULL);
}

static int needed_operand(const solver *s, const boolean *b) {
    for (uint32_t i = 0; i < b->count; i++)
        if (is_needed(s, b->operands[i]))
            return b->operands[i];
    return 0;
}

/* The true operand that disturbs least: one that is needed anyway, the same as last time, or
 * one that holds at the last point. */
static int choose(solver *s, int gate) {
    const boolean *b = &s->encoding.variables.at[gate];
    int needed = needed_operand(s, b), *choice = &s->usage.at[gate].choice;
    if (needed)
        return needed;
    if (*choice && sat_is_true(s->sat, *choice))
        return *choice;
    *choice = 0;
    for (uint32_t i = 0; i < b->count; i++) {
        int operand = b->operands[i];
        if (!sat_is_true(s->sat, operand))
            continue;
        if (holds_at_point(s, operand))
            return *choice = operand;
        *choice = *choice ? *choice : operand;
    }
    return *choice;
}

static void clear_cell(solver *s) {
    while (s->usage.count < s->encoding.variables.count)
        vector_push(&s->usage, (usage){0});
    s->round++;
    s->cell.count = s->choices.count = 0;
}

void solver_cell(solver *s, const cond *c, conds *cell) {
    int truth = encode(&s->encoding, c);
    clear_cell(s);
    need(s, truth);
    for (size_t i = 0; i < s->choices.count; i++) {
        const boolean *b = &s->encoding.variables.at[s->choices.at[i]];
        int chosen = needed_operand(s, b);
        for (uint32_t j = 0; !chosen && j < b->count; j++)
            chosen = holds_at_point(s, b->operands[j]) ? b->operands[j] : 0;
        need(s, chosen ? chosen : -TRUTH);
    }
    cell->count = 0;
    for (size_t i = 0; i < s->cell.count; i++)
        vector_push(cell, meaning(&s->encoding, s->cell.at[i]->tag));
    if (is_needed(s, -TRUTH))
        internal_error(s->ctx, "a point is outside its set");
}

/* Starts a cell with what every solution needs. */
static void begin_cell(solver *s) {
    clear_cell(s);
    for (size_t i = 0; i < s->roots.count; i++)
        need(s, s->roots.at[i]);
    for (size_t i = 0; i < s->assumed.count; i++)
        need(s, s->assumed.at[i]);
}

/* The first tier, from this one on, that forbids anything; TIERS if there is none. */
static int tier_from(const solver *s, int tier) {
    while (tier < TIERS && !s->encoding.tiers[tier])
        tier++;
    return tier;
}

static answer run_sat(solver *s, int tier) {
    if (!s->sat)
        s->sat = sat_new(s->effort);
    encoding *e = &s->encoding;
    for (size_t i = 0; i < e->clauses.count; i++)
        sat_add(s->sat, e->clauses.at[i]);
    e->clauses.count = 0;
    for (size_t i = 0; i < s->assumed.count; i++)
        sat_assume(s->sat, s->assumed.at[i]);
    if (tier < TIERS)
        sat_limit_conflicts(s->sat, TUNE_GUESS_CONFLICTS_PER_TIER);
    for (; tier < TIERS; tier++)
        if (e->tiers[tier])
            sat_assume(s->sat, e->tiers[tier]);
    stat_add(s->ctx, "sat_calls", 1);
    s->effort->spent += 100 + 2 * e->variables.count;
    return sat_solve(s->sat);
}

/* After CaDiCaL found no model: the highest tier to blame, or -1. */
static int tier_to_blame(const solver *s, int tier) {
    for (int t = TIERS - 1; t >= tier; t--)
        if (s->encoding.tiers[t] && sat_failed(s->sat, s->encoding.tiers[t]))
            return t;
    return -1;
}

/* Either finds a point in the box, or keeps the rest of this check outside. */
static bool found_in_box(solver *s, const cond *const *assumed, size_t count) {
    answer found = box_search(s->box, assumed, count, cell_values(s->cells));
    if (found == ANSWER_NO)
        vector_push(&s->assumed, encode(&s->encoding, box_outside(s->box)));
    stat_add(s->ctx, "box_searches", 1);
    return found == ANSWER_YES;
}

static answer search(solver *s, const cond *const *assumed, size_t count) {
    int tier = tier_from(s, s->tier), rounds = 0;
    uint64_t wait = (uint64_t)TUNE_BOX_ROUNDS * (s->parameters > 2 ? TUNE_BOX_SOLID_ROUNDS : 1);
    uint64_t box_at = !s->box ? UINT64_MAX : wait + (count ? s->refuted : 0);
    for (; effort_spend(s->effort, 0); s->refuted++) {
        if (s->refuted >= box_at) {
            box_at = UINT64_MAX;
            if (found_in_box(s, assumed, count))
                return ANSWER_YES;
            tier = TIERS;
        }
        answer result = run_sat(s, tier);
        if (result == ANSWER_NO && tier_to_blame(s, tier) < 0)
            return ANSWER_NO;
        if (result == ANSWER_YES) {
            begin_cell(s);
            for (size_t i = 0; i < s->choices.count; i++)
                need(s, choose(s, s->choices.at[i]));
            answer found =
                cell_solve(s->cells, &s->cell, s->encoding.tiered, learn_conflict, &s->lemmas);
            if (found != ANSWER_NO)
                return found;
        }
        if (tier < TIERS && (result != ANSWER_YES || ++rounds % TUNE_GUESS_ROUNDS_PER_TIER == 0)) {
            s->tier = count ? s->tier : tier + 1;
            tier = tier_from(s, tier + 1);
        }
    }
    return ANSWER_UNKNOWN;
}

answer solver_check(solver *s, const cond *const *assumed, size_t count) {
    uint64_t before = s->effort->spent;
    s->assumed.count = 0;
    for (size_t i = 0; i < count; i++)
        vector_push(&s->assumed, encode(&s->encoding, assumed[i]));
    if (!effort_spend(s->effort, 10 + s->parameters / 4))
        return ANSWER_UNKNOWN;
    begin_cell(s);
    if (is_needed(s, -TRUTH))
        return ANSWER_NO;
    answer found = s->choices.count
                       ? search(s, assumed, count)
                       : cell_solve(s->cells, &s->cell, s->encoding.tiered, NULL, NULL);
    count_work(s->ctx, s->effort->spent - before);
    for (size_t i = 0; found == ANSWER_YES && i < s->parameters; i++)
        mpz_swap(s->values[i], cell_values(s->cells)[i]);
    return stopped(s->ctx) ? ANSWER_UNKNOWN : found;
}

/* Bisection; the two ends are asked for now and then, since the answer is often at one. */
void solver_descend(solver *s, conds *region, const term *t, mpz_ptr floor) {
    mpz_t best, limit;
    mpz_inits(best, limit, NULL);
    answer found = ANSWER_YES;
    for (unsigned round = 0; found != ANSWER_UNKNOWN; round++) {
        term_value(best, t, s->values, NULL);
        if (mpz_cmp(floor, best) >= 0)
            break;
        mpz_add(limit, floor, best);
        mpz_fdiv_q_2exp(limit, limit, 1);
        if (round % 4 == 0)
            mpz_sub_ui(limit, best, 1);
        else if (round == 1)
            mpz_set(limit, floor);
        vector_push(region, at_most(s->ctx, t, limit));
        found = solver_check(s, region->at, region->count--);
        if (found == ANSWER_NO)
            mpz_add_ui(floor, limit, 1);
    }
    mpz_clears(best, limit, NULL);
}
