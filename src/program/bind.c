/* From syntax trees to expressions. As in PRISM, formulas are written out before a module's names
 * are renamed. */
#include "base/limits.h"
#include "program/internal.h"

#include <string.h>

enum { MOST_LISTED = 12 };

typedef struct builtin {
    const char *name;
    program_op op;
    uint32_t arity; /* 0: two or more */
} builtin;

static const builtin builtins[] = {
    {"min", DO_MIN, 0},     {"max", DO_MAX, 0}, {"floor", DO_FLOOR, 1}, {"ceil", DO_CEIL, 1},
    {"round", DO_ROUND, 1}, {"pow", DO_POW, 2}, {"mod", DO_MOD, 2},     {"log", DO_LOG, 2}};

static const builtin *builtin_named(lexeme name) {
    for (size_t i = 0; i < sizeof builtins / sizeof *builtins; i++)
        if (lexeme_is(name, builtins[i].name))
            return &builtins[i];
    return NULL;
}

static bool same_text(lexeme a, lexeme b) {
    return a.length == b.length && memcmp(a.at, b.at, a.length) == 0;
}

lexeme program_renamed_by(const syntax *renamings, lexeme name) {
    for (uint32_t i = 0; i < renamings->count; i++)
        if (same_text(renamings->children[i]->token, name))
            return renamings->children[i]->children[0]->token;
    return name;
}

/* In a copy of a copy, the earlier renamings come first. */
static lexeme renamed_in(const program *p, const program_module *m, lexeme name) {
    if (!m || !m->renamings)
        return name;
    uint32_t base = table_find(&p->modules, m->base.at, m->base.length);
    return program_renamed_by(m->renamings, renamed_in(p, &p->source->modules.at[base], name));
}

lexeme program_renamed(const program_binder *b, lexeme name) {
    return renamed_in(b->p, b->copy, name);
}

bound_name *program_lookup(const program *p, lexeme name) {
    uint32_t index = table_find(&p->names, name.at, name.length);
    return index == NONE ? NULL : &p->meanings.at[index];
}

static bound_name *label_named(const program *p, lexeme name) {
    text quoted = {0};
    text_format(&quoted, "\"%.*s\"", (int)name.length, name.at);
    bound_name *found = program_lookup(p, (lexeme){.at = quoted.at, .length = quoted.length});
    text_free(&quoted);
    return found;
}

static const program_expr *refuse_name(const program_binder *b, lexeme name) {
    const program *p = b->p;
    bool is_label = name.kind == LEXEME_STRING;
    text known = {0};
    for (size_t i = 0, listed = 0; p->meanings.at && i < p->meanings.count && listed <= MOST_LISTED;
         i++)
        if (p->meanings.at[i].declared->kind == (is_label ? DECLARED_LABEL : DECLARED_VARIABLE)) {
            text_add(&known, listed     ? ", "
                             : is_label ? "; the labels are "
                                        : "; the variables are ");
            text_add(&known, listed++ < MOST_LISTED ? table_key(&p->names, (uint32_t)i) : "...");
        }
    fail(p->ctx, name.where,
         is_label ? "there is no label %.*s%s"
                  : "there is no variable, constant or formula '%.*s'%s",
         SPELLING(name), text_string(&known));
    text_free(&known);
    return NULL;
}

static const program_expr *program_bind(program_binder *b, const syntax *s);

static const program_expr *bind_definition(program_binder *b, bound_name *n, lexeme use) {
    program *p = b->p;
    const program_declaration *d = n->declared;
    bool renames = b->copy && d->kind == DECLARED_FORMULA;
    const program_expr **known = renames ? &b->formulas[n - p->meanings.at] : &n->meaning;
    if (*known)
        return *known;
    if (n->in_progress) {
        fail(p->ctx, use.where, "'%.*s' is defined in terms of itself", SPELLING(use));
        return NULL;
    }
    n->in_progress = true;
    program_binder plain = {p, .in_question = d->kind == DECLARED_LABEL, .depth = b->depth};
    const program_expr *e = program_bind(renames ? b : &plain, d->value);
    n->in_progress = false;
    if (d->kind != DECLARED_FORMULA)
        e = program_typed(p, e, d->type, syntax_start(d->value));
    if (e && d->kind == DECLARED_CONSTANT && e->has_variable)
        fail(p->ctx, d->name.where, "a constant cannot depend on a variable; make it a formula");
    if (e && d->kind == DECLARED_CONSTANT && e->type != d->type)
        e = PROGRAM_APPLY(p, DO_MULTIPLY, d->name.where, e, program_small(p, TYPE_DOUBLE, 1));
    return *known = e;
}

const program_expr *program_bind_name(program_binder *b, lexeme name) {
    program *p = b->p;
    if (lexeme_among(name, "true false"))
        return program_small(p, TYPE_BOOL, lexeme_is(name, "true"));
    if (name.kind == LEXEME_STRING && !b->in_question) {
        fail(p->ctx, name.where, "a label is for questions; inside the model, use a formula");
        return NULL;
    }
    bound_name *n = program_lookup(p, name);
    if (!n || n->declared->kind != DECLARED_FORMULA)
        n = program_lookup(p, name = program_renamed(b, name));
    if (!n && b->in_question)
        n = label_named(p, name);
    if (n)
        return bind_definition(b, n, name);
    if (b->in_question && p->initial && lexeme_among(name, "\"init\" init"))
        return p->initial;
    if (b->in_question && p->initial && lexeme_among(name, "\"deadlock\" deadlock"))
        return program_deadlock(p, name.where);
    return refuse_name(b, name);
}

static const program_expr *bind_number(program *p, lexeme token) {
    mpq_t value;
    mpq_init(value);
    const program_expr *e = NULL;
    if (decimal_value(value, token.at, token.length))
        e = program_literal(
            p, strspn(token.at, "0123456789") >= token.length ? TYPE_INT : TYPE_DOUBLE, value);
    else
        fail(p->ctx, token.where, "this number has more than %d digits, the limit", LIMIT_DIGITS);
    mpq_clear(value);
    return e;
}

/* The children from `first` on are the operands. */
static const program_expr *bind_operation(program_binder *b, const syntax *s, program_op op,
                                          uint32_t first) {
    program_exprs operands = {0};
    for (uint32_t i = first; i < s->count; i++)
        vector_push(&operands, program_bind(b, s->children[i]));
    const program_expr *e = program_make(b->p, (program_expr){.op = op,
                                                              .count = (uint32_t)operands.count,
                                                              .operands = operands.at,
                                                              .where = s->token.where});
    vector_free(&operands);
    return e;
}

static const program_expr *balanced(program *p, program_op op, const program_expr *const *operands,
                                    size_t count, place where) {
    if (count == 1)
        return operands[0];
    const program_expr *left = balanced(p, op, operands, count / 2, where);
    return PROGRAM_APPLY(p, op, where, left,
                         balanced(p, op, operands + count / 2, count - count / 2, where));
}

static program_op joined_by(const syntax *link) {
    return link->op->meaning == DO_SUBTRACT ? DO_ADD : (program_op)link->op->meaning;
}

/* Takes the next links that one associative operation can stand for, and applies them to `e`. */
static const program_expr *bind_run(program_binder *b, const program_expr *e, syntaxes *links) {
    program *p = b->p;
    program_op op = joined_by(vector_last(links));
    place where = vector_last(links)->token.where;
    program_exprs operands = {0};
    vector_push(&operands, e);
    while (links->count && joined_by(vector_last(links)) == op) {
        const syntax *link = links->at[--links->count];
        const program_expr *next = program_bind(b, link->children[1]);
        if (link->op->meaning == DO_SUBTRACT)
            next = PROGRAM_APPLY(p, DO_NEGATE, link->token.where, next);
        vector_push(&operands, program_typed(p, next, op <= DO_IFF ? TYPE_BOOL : TYPE_DOUBLE,
                                             link->token.where));
    }
    if (op <= DO_IFF)
        return program_join(p, op, &operands, where);
    e = PROGRAM_APPLY(p, op, where, e, balanced(p, op, operands.at + 1, operands.count - 1, where));
    vector_free(&operands);
    return e;
}

static const program_expr *bind_infix(program_binder *b, const syntax *s) {
    syntaxes links = {0};
    const program_expr *e = program_bind(b, syntax_chain(s, &links));
    while (e && links.count) {
        s = vector_last(&links);
        program_op op = joined_by(s);
        if (op == DO_AND || op == DO_OR ||
            (e->depth >= CHAIN_DEPTH && (op == DO_ADD || op == DO_MULTIPLY))) {
            e = bind_run(b, e, &links);
            continue;
        }
        links.count--;
        e = PROGRAM_APPLY(b->p, (program_op)s->op->meaning, s->token.where, e,
                          program_bind(b, s->children[1]));
    }
    vector_free(&links);
    return e;
}

static const program_expr *bind_call(program_binder *b, const syntax *s) {
    uint32_t first = lexeme_is(s->token, "func") && s->count > 1 ? 2 : 1;
    lexeme name = s->children[first - 1]->token;
    const builtin *f = s->children[first - 1]->kind == SYNTAX_NAME ? builtin_named(name) : NULL;
    if (f && (f->arity ? s->count - first == f->arity : s->count - first >= 2))
        return bind_operation(b, s, f->op, first);
    if (f)
        fail(b->p->ctx, name.where, "'%s' takes %s", f->name,
             (const char *[]){"two or more arguments", "one argument", "two arguments"}[f->arity]);
    else
        fail(
            b->p->ctx, name.where,
            "there is no function '%.*s'; there are min, max, floor, ceil, round, pow, mod and log",
            SPELLING(name));
    return NULL;
}

static const program_expr *bind_node(program_binder *b, const syntax *s) {
    switch (s->kind) {
    case SYNTAX_NUMBER:
        return bind_number(b->p, s->token);
    case SYNTAX_NAME:
    case SYNTAX_STRING:
        return program_bind_name(b, s->token);
    case SYNTAX_CALL:
        return bind_call(b, s);
    case SYNTAX_INFIX:
        return bind_infix(b, s);
    case SYNTAX_CHOICE:
        return bind_operation(b, s, DO_CHOOSE, 0);
    default:
        return bind_operation(b, s, (program_op)s->op->meaning, 0);
    }
}

static const program_expr *program_bind(program_binder *b, const syntax *s) {
    bool fits = within_nesting(b->p->ctx, b->depth++, s->token.where) && !stopped(b->p->ctx);
    const program_expr *e = fits ? bind_node(b, s) : NULL;
    b->depth--;
    return e;
}

bool program_has_values(program *p, const program_expr *e) {
    return !e->missing ||
           fail(
               p->ctx, e->missing->where,
               "the constant %.*s needs a value, as only integers can be parameters; give one with "
               "--set %.*s=VALUE",
               SPELLING(*e->missing), SPELLING(*e->missing));
}

const program_expr *program_bind_as(program_binder *b, const syntax *s, program_type type) {
    const program_expr *e = program_typed(b->p, program_bind(b, s), type, syntax_start(s));
    return e && program_has_values(b->p, e) ? e : NULL;
}

const program_expr *program_bind_condition(program *p, passage condition) {
    lexer lx = program_lexer(p->ctx, condition);
    const syntax *s = program_parse_expression(&lx, 1, &p->storage);
    return lexer_need_end(&lx)
               ? program_bind_as(&(program_binder){p, .in_question = true}, s, TYPE_BOOL)
               : NULL;
}

/* A formula may read `X (a)` as a call, and `(a U b)` not at all. */
static bool is_own(const syntax *s, const char *const *registers, size_t count) {
    for (; s->kind == SYNTAX_INFIX; s = s->children[0])
        if (!is_own(s->children[1], registers, count))
            return false;
    for (size_t i = 0; i < count && s->kind == SYNTAX_NAME; i++)
        if (lexeme_is(s->token, registers[i]))
            return false;
    if (s->kind == SYNTAX_CALL && !builtin_named(s->token) && !lexeme_is(s->token, "func"))
        return false;
    for (uint32_t i = s->kind == SYNTAX_CALL; i < s->count; i++)
        if (!is_own(s->children[i], registers, count))
            return false;
    return true;
}

size_t program_atom_length(program *p, const char *at, const char *const *registers, size_t count) {
    if (stopped(p->ctx))
        return 0;
    arena trees = {0};
    lexer lx = program_lexer(p->ctx, (passage){at, NOWHERE});
    const syntax *s = program_parse_expression(&lx, LEVEL_EQUALITY, &trees);
    bool connective = s && s->op && s->op->meaning <= DO_IFF;
    bool own = s && !connective && is_own(s, registers, count);
    arena_free(&trees);
    if (p->ctx->status == STATUS_ERROR)
        context_clear(p->ctx);
    return own ? (size_t)(lx.before.at + lx.before.length - at) : 0;
}

const term *program_constant(program *p, const char *name, size_t length) {
    const bound_name *n = program_lookup(p, (lexeme){.at = name, .length = length});
    if (!n || n->declared->kind != DECLARED_CONSTANT || n->declared->type != TYPE_INT ||
        n->meaning->missing)
        return NULL;
    program_case single;
    program_cases cases = program_cases_of(p, n->meaning, &single);
    if (cases.count != 1 || cases.at->fault != NONE)
        return NULL;
    return cases.at->value ? cases.at->value : term_small(p->ctx, cases.at->small);
}
