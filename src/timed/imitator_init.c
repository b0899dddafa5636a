/* IMITATOR's initial state, in its old and its new form. */
#include "timed/imitator.h"

static bool start_at(reader *r, const expr *at, place where) {
    if (!at)
        return false;
    const process *p = &r->net->processes.at[r->net->locations.at[at->index].process];
    int32_t *slot = &r->net->initial.at[p->slot];
    if (*slot >= 0 && *slot != (int32_t)at->index)
        return fail(r->ctx, where, "'%s' is given two initial locations; keep one", p->name);
    *slot = (int32_t)at->index;
    return true;
}

static void add_bound(reader *r, const expr *e, conds *assumed) {
    network *net = r->net;
    const bound *b = &net->bounds.at[e->index];
    timer *c = &net->clocks.at[b->clock];
    bool plain = !b->count && !b->rest;
    if (!b->clock && !b->rest) {
        vector_push(assumed, bound_condition(net, b));
    } else if (plain && b->rel == REL_EQ && !mpq_sgn(b->constant)) {
        c->start = START_ZERO;
    } else {
        bool natural = !b->rest && mpq_sgn(b->constant) >= 0;
        for (size_t i = 0; i < b->count; i++)
            natural = natural && mpq_sgn(b->weights[i].factor) > 0;
        if (c->start == START_UNSET && natural && b->rel != REL_NE && b->rel >= REL_EQ)
            c->start = START_BOUNDED;
        vector_push(&net->start, e);
    }
}

static bool add_constraint(reader *r, const expr *e, place where, conds *assumed) {
    if (!e)
        return false;
    switch (e->kind) {
    case EXPR_AND:
        return add_constraint(r, e->operands[0], where, assumed) &&
               add_constraint(r, e->operands[1], where, assumed);
    case EXPR_NUMBER:
        vector_push(assumed, cond_truth(r->ctx, mpq_sgn(e->number) != 0));
        return true;
    case EXPR_AT:
        return start_at(r, e, where);
    case EXPR_BOUND:
        add_bound(r, e, assumed);
        return true;
    case EXPR_COMPARE:
        if (e->rel == REL_EQ) {
            bool swapped = e->operands[0]->kind != EXPR_VARIABLE;
            return reader_initialize(r, e->operands[swapped], e->operands[!swapped], where);
        }
        /* fall through */
    default:
        return fail(r->ctx, where,
                    "'init' takes locations, values of variables, and linear constraints on "
                    "clocks and parameters, joined by '&'");
    }
}

static bool read_constraints(reader *r) {
    lexer *lx = &r->lx;
    conds assumed = {0};
    vector_push(&assumed, r->net->assume);
    bool ok = true;
    lexer_take(lx, "& &&");
    while (ok && !lexer_at(lx, ";")) {
        place where = lx->now.where;
        ok = add_constraint(r, read_comparison(r), where, &assumed);
        if (!lexer_take(lx, "& &&"))
            break;
    }
    r->net->assume = cond_all(r->ctx, assumed.at, assumed.count);
    vector_free(&assumed);
    return ok && lexer_need(lx, ";");
}

static bool read_first_value(reader *r) {
    lexer *lx = &r->lx;
    place where = lx->now.where;
    if (lexer_take(lx, "loc")) {
        uint32_t index;
        return read_automaton(r, &index) && lexer_need(lx, ":= <-") &&
               start_at(r, read_location(r, index), where);
    }
    if (lexeme_is(lexer_peek(lx), "is")) {
        const expr *at = read_comparison(r);
        return at && (at->kind == EXPR_AT ? start_at(r, at, where)
                                          : fail(r->ctx, where, "name the initial location"));
    }
    const expr *target = read_reference(r);
    return target && lexer_need(lx, ":= <-") && reader_initialize(r, target, read_value(r), where);
}

static bool read_first_values(reader *r) {
    lexer *lx = &r->lx;
    lexer_take(lx, ",");
    while (!lexer_at(lx, ";")) {
        bool wrapped = lexer_take(lx, "(");
        if (!read_first_value(r) || (wrapped && !lexer_need(lx, ")")))
            return false;
        if (!lexer_take(lx, ","))
            break;
    }
    return lexer_need(lx, ";");
}

static bool read_sections(reader *r) {
    lexer *lx = &r->lx;
    while (!lexer_take(lx, "}")) {
        bool continuous = lexer_at(lx, "continuous");
        if (!lexer_need(lx, "discrete continuous") || !lexer_need(lx, "=") ||
            !(continuous ? read_constraints(r) : read_first_values(r)))
            return false;
    }
    lexer_take(lx, ";");
    return true;
}

bool imitator_read_init(reader *r) {
    lexer *lx = &r->lx;
    place where = lx->before.where;
    r->in_property = true;
    bool ok =
        lexer_need(lx, ":= = <-") && (lexer_take(lx, "{") ? read_sections(r) : read_constraints(r));
    r->in_property = false;
    network_track_unset_clocks(r->net);
    for (size_t i = 0; ok && i < r->net->processes.count; i++) {
        const process *p = &r->net->processes.at[i];
        if (r->net->initial.at[p->slot] < 0)
            ok = fail(r->ctx, where, "'init' gives '%s' no location; add loc[%s] := ...", p->name,
                      p->name);
    }
    return ok;
}
