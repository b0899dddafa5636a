/* Questions about timed automata whose parameters are rational. No counter automaton is involved:
 * the answer is read off a union of polyhedra. */
#include "api/pta/result.h"
#include "base/tuning.h"
#include "plot/polygons.h"
#include "timed/initial.h"
#include "timed/read/imitator.h"

#include <string.h>

/* The members of a set that are looked at for a round example. */
enum { MOST_CANDIDATES = 16 };

static void define_name(network_reader *reader, const char *name, const expr *value) {
    lexeme spelt = {.kind = LEXEME_NAME, .at = name, .length = strlen(name)};
    symbol_define_value(&reader->b, &reader->b.globals, spelt, value);
}

static void read_objective(ocap_result *r, network_reader *reader) {
    pta_result *own = r->data;
    network *net = own->net;
    place where = {r->query->maximize ? "--maximize" : "--minimize", 1, 1};
    reader_open(reader, &imitator_dialect, (passage){r->query->objective, where});
    const expr *value = read_expression(reader), *zero = expr_small(&net->sys, 0, where);
    if (value && value->has & HAS_BOUND)
        fail(r->ctx, where, "the objective must be a linear term, not a comparison");
    if (value && lexer_need_end(&reader->lx) &&
        compare_linear(net, r->query->maximize ? value : zero, REL_EQ,
                       r->query->maximize ? zero : value, where))
        own->cost = vector_pop(&net->bounds);
}

static bool read_narrowing(ocap_result *r) {
    pta_result *own = r->data;
    network *net = own->net;
    network_reader reader;
    reader_start(&reader, net, NULL, 0);
    for (uint32_t i = 0; i < net->parameters.count; i++)
        define_name(&reader, net->parameters.at[i],
                    expr_leaf(&net->sys, EXPR_PARAMETER, i, NOWHERE));
    for (size_t i = 0; i < r->settings.count; i++)
        define_name(&reader, r->settings.at[i].name,
                    expr_number(&net->sys, r->settings.at[i].value, NOWHERE));
    for (size_t i = 0; i < r->query->assumptions.count && !stopped(r->ctx); i++) {
        reader_open(&reader, &imitator_dialect,
                    (passage){r->query->assumptions.at[i], {"--assume", 1, 1}});
        const expr *assumed = read_condition(&reader);
        if (assumed && lexer_need_end(&reader.lx))
            vector_push(&net->premises, assumed);
    }
    if (r->query->objective && !stopped(r->ctx))
        read_objective(r, &reader);
    reader_end(&reader);
    if (r->query->assumptions.count && !stopped(r->ctx))
        initial_find_allowed(net);
    return !stopped(r->ctx);
}

static void simplify(polyspace *s, polyset *set) {
    bool overflowed = s->overflowed;
    s->work.limit =
        s->work.spent + (uint64_t)TUNE_POLYSET_SIMPLIFY_WORK * TUNE_POLYHEDRON_WORK_PER_UNIT;
    polyset_simplify(s, set);
    s->work.limit = EFFORT_UNLIMITED;
    s->overflowed = overflowed;
}

/* Valuations */

typedef struct rational_solver {
    ocap_result *r;
    pta_result *own;
    polyspace space;
    size_t count;
    mpq_t *values, *candidate;
    bool has_values;
    polyhedron piece;
} rational_solver;

/* Smaller denominators first, and then smaller values. */
static bool is_rounder(const rational_solver *s) {
    for (size_t i = 0; i < s->count; i++)
        if (mpz_cmp(mpq_denref(s->candidate[i]), mpq_denref(s->values[i])))
            return mpz_cmp(mpq_denref(s->candidate[i]), mpq_denref(s->values[i])) < 0;
    for (size_t i = 0; i < s->count; i++)
        if (!mpq_equal(s->candidate[i], s->values[i]))
            return mpq_cmp(s->candidate[i], s->values[i]) < 0;
    return false;
}

static void consider_piece(rational_solver *s) {
    if (!polyhedron_choose(&s->space, &s->piece, s->candidate) || (s->has_values && !is_rounder(s)))
        return;
    for (size_t i = 0; i < s->count; i++)
        mpq_swap(s->values[i], s->candidate[i]);
    s->has_values = true;
}

static void choose_in(rational_solver *s, const polyset *set) {
    s->has_values = false;
    for (size_t i = 0; i < set->count && i < MOST_CANDIDATES; i++) {
        polyhedron_copy(&s->piece, &set->at[i].shape);
        consider_piece(s);
    }
}

/* The piece that an escape ends in may still meet the set, but not at the point of the escape. */
static void choose_outside(rational_solver *s, const polyset *all, const polyset *set) {
    for (size_t i = 0; i < all->count && !s->has_values; i++) {
        polyhedron_copy(&s->piece, &all->at[i].shape);
        if (!polyset_escape(&s->space, set, &s->piece, false))
            continue;
        const int64_t *point = polyspace_point(&s->space, (uint32_t)s->count);
        VECTOR_WHILE (const polyset_member, m, set, !s->space.overflowed) {
            polyhedron_append(&s->space, &s->piece, &m->shape,
                              polyhedron_violated(&m->shape, point), true);
            polyhedron_settle(&s->space, &s->piece);
        }
        consider_piece(s);
    }
}

/* Optima */

/* The least value of the factors on the set. False if there is none. */
static bool least_value(polyspace *s, const polyset *set, const int64_t *factors, mpq_ptr least,
                        bool *attained) {
    mpq_t value;
    mpq_init(value);
    bool bounded = true;
    for (size_t i = 0; bounded && i < set->count; i++) {
        bool reached = false;
        bounded = polyhedron_load(s, &set->at[i].shape) &&
                  polyspace_infimum(s, factors, s->loaded, value, &reached);
        int order = i ? mpq_cmp(value, least) : -1;
        *attained = order < 0 ? reached : *attained || (!order && reached);
        if (order < 0)
            mpq_set(least, value);
    }
    mpq_clear(value);
    return bounded;
}

const char *pta_keep_value(ocap_result *r, mpq_srcptr value) {
    text spelt = {0};
    text_format(&spelt, "%Qd", value);
    return text_keep(&spelt, &r->storage);
}

/* `least` is that of the row's factors, which are a multiple of the cost's weights. */
static void state_optimum(ocap_result *r, const bound *cost, const int64_t *row, mpq_ptr least) {
    if (cost->count) {
        mpq_t multiple;
        mpq_init(multiple);
        mpq_set_si(multiple, (long)row[cost->weights[0].parameter + 1], 1);
        mpq_div(multiple, multiple, cost->weights[0].factor);
        mpq_div(least, least, multiple);
        mpq_clear(multiple);
    }
    mpq_add(least, least, cost->constant);
    if (r->query->maximize)
        mpq_neg(least, least);
    r->best = pta_keep_value(r, least);
}

static void optimize(rational_solver *s, const polyset *set) {
    pta_result *own = s->own;
    int64_t *row = mem_zero(s->count + 2, sizeof *row);
    term_to_row(&s->space, bound_term(own->net, &own->cost), row);
    mpq_t least;
    mpq_init(least);
    bool attained = false;
    if (!polyspace_sound(&s->space) || !least_value(&s->space, set, row + 1, least, &attained)) {
        s->r->outcome.optimum = OPTIMUM_UNBOUNDED;
    } else {
        for (size_t i = 0; attained && i < set->count; i++) {
            polyhedron_copy(&s->piece, &set->at[i].shape);
            polyhedron_fix(&s->space, &s->piece, row + 1, least);
            if (polyhedron_minimize(&s->space, &s->piece))
                polyset_add(&s->space, &own->optimal_set, &s->piece);
        }
        simplify(&s->space, &own->optimal_set);
        if (attained)
            choose_in(s, &own->optimal_set);
        s->r->best_is_limit = !attained;
        state_optimum(s->r, &own->cost, row, least);
    }
    mpq_clear(least);
    free(row);
}

/* The answer */

static void find_sets(rational_solver *s, const polyset *allowed, const polyset *won) {
    const ocap_result *r = s->r;
    bool negated = r->question.negated;
    polyset *good = &s->own->sets[negated], *bad = &s->own->sets[!negated];
    polyset_copy(good, won);
    if (r->sets & (negated ? OCAP_SET : OCAP_COMPLEMENT) || (negated && r->objective)) {
        polyset_subtract(&s->space, bad, allowed, won);
        simplify(&s->space, bad);
    }
}

static void project_sets(rational_solver *s, polyset *allowed) {
    const bool *kept = s->own->net->projection;
    bool negated = s->r->question.negated;
    polyset *good = &s->own->sets[negated], *bad = &s->own->sets[!negated];
    polyset_forget(&s->space, allowed, kept);
    polyset_forget(&s->space, good, kept);
    simplify(&s->space, good);
    polyset_free(bad);
    polyset_subtract(&s->space, bad, allowed, good);
    simplify(&s->space, bad);
}

static void give_values(rational_solver *s, bool with_run) {
    ocap_result *r = s->r;
    mpq_srcptr *values = arena_alloc(&r->storage, s->count, sizeof *values);
    const char **spelt = arena_alloc(&r->storage, s->count + 1, sizeof *spelt);
    for (size_t i = 0; i < s->count; i++) {
        values[i] = s->values[i];
        spelt[i] = pta_keep_value(r, values[i]);
    }
    progress(r->ctx, "timing the run", 0);
    if (with_run)
        s->own->run = timed_run_at(s->own->net, s->own->reduction, values);
    r->witnessed = r->plottable = s->own->run;
    r->values = stopped(r->ctx) ? NULL : spelt;
}

static void solve_rationally(rational_solver *s) {
    ocap_result *r = s->r;
    const question *q = &r->question;
    const polysearch *search = s->own->reduction->search;
    const polyset none = {0}, *won = search ? &search->won : &none;
    polyset allowed = {0};
    initial_allowed_set(s->own->net, &s->space, &allowed);
    if (!allowed.count)
        add_note(r->ctx, "the assumptions allow no valuation at all, so the answer says nothing "
                         "about the model");
    r->narrowed = allowed.count != 1 || allowed.at[0].shape.count;
    bool with_run = q->every == q->negated;
    if (with_run)
        choose_in(s, won);
    else
        choose_outside(s, &allowed, won);
    r->outcome.answer = s->has_values != q->every ? ANSWER_YES : ANSWER_NO;
    find_sets(s, &allowed, won);
    if (r->objective && s->own->sets[0].count) {
        optimize(s, &s->own->sets[0]);
        with_run = s->own->optimal_set.count ? !q->negated : with_run;
    }
    if (r->sets && s->own->net->projection)
        project_sets(s, &allowed);
    if (s->space.overflowed)
        give_up(r->ctx, "a number in a polyhedron exceeds 2^56");
    if (s->has_values && !stopped(r->ctx))
        give_values(s, with_run);
    polyset_free(&allowed);
}

void rational_decide(ocap_result *r) {
    size_t count = r->parameters.count;
    rational_solver s = {.r = r,
                         .own = r->data,
                         .space = polyspace_over(r->ctx, 0, NONE),
                         .count = count,
                         .values = rationals_new(2 * count)};
    s.candidate = s.values + count;
    solve_rationally(&s);
    if (stopped(r->ctx))
        r->best = NULL;
    else if (r->sets)
        r->outcome.inside = r->outcome.outside = cond_truth(r->ctx, true);
    rationals_free(s.values, 2 * count);
    polyhedron_free(&s.piece);
    polyspace_free(&s.space);
}

void rational_print(text *out, const ocap_result *r, const polyset *set, ocap_notation notation) {
    if (notation == OCAP_SMTLIB)
        polyset_print_smt(out, set, r->parameters.at, r->parameters.count);
    else
        polyset_print(out, set, r->parameters.at);
}

static void print_answer_set(const ocap_result *r, ocap_set which, ocap_notation notation,
                             text *out) {
    const pta_result *own = r->data;
    rational_print(out, r, &own->sets[which != OCAP_SET], notation);
}

static bool plot_answer_set(const ocap_result *r, const char *title, text *out) {
    const pta_result *own = r->data;
    return plot_polygons(r->ctx, out, r->parameters.at, r->parameters.count, &own->sets[0],
                         r->reason ? &own->sets[1] : NULL, title);
}

bool rational_prepare(ocap_result *r) {
    static const valuation_domain rationals = {print_answer_set, plot_answer_set};
    r->domain = &rationals;
    return read_narrowing(r);
}
