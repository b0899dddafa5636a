/* Precedence climbing. */
#include "lang/syntax.h"

bool within_nesting(context *ctx, size_t depth, place where) {
    return depth <= LIMIT_NESTING ||
           fail(ctx, where, "this nests more than %d deep; split it", LIMIT_NESTING);
}

const syntax *syntax_copy(syntax_parser *p, syntax made) {
    made.depth = 0;
    for (size_t i = 0; i < made.count; i++) {
        const syntax *child = made.children[i];
        bool chained = child && !i && made.kind == SYNTAX_INFIX && child->kind == SYNTAX_INFIX;
        if (child && child->depth >= made.depth)
            made.depth = child->depth + !chained;
    }
    if (stopped(p->lx->ctx) || !within_nesting(p->lx->ctx, made.depth, made.token.where))
        return NULL;
    if (made.count)
        made.children = arena_copy(p->storage, made.children, made.count, sizeof *made.children);
    return arena_copy(p->storage, &made, 1, sizeof made);
}

const syntax *syntax_of_list(syntax_parser *p, int kind, lexeme token, syntaxes *items) {
    const syntax *s =
        syntax_copy(p, (syntax){kind, token, NULL, (uint32_t)items->count, 0, items->at});
    vector_free(items);
    return s;
}

const syntax *syntax_leaf(syntax_parser *p, int kind) {
    lexer_advance(p->lx);
    return syntax_copy(p, (syntax){.kind = kind, .token = p->lx->before});
}

place syntax_start(const syntax *s) {
    while (s->kind >= SYNTAX_POSTFIX && s->kind <= SYNTAX_CALL)
        s = s->children[0];
    return s->token.where;
}

const syntax *syntax_chain(const syntax *s, syntaxes *links) {
    for (; s->kind == SYNTAX_INFIX; s = s->children[0])
        vector_push(links, s);
    return s;
}

const syntax *parse_nested(syntax_parser *p, const syntax *(*part)(syntax_parser *p)) {
    const syntax *s = within_nesting(p->lx->ctx, ++p->depth, p->lx->now.where) ? part(p) : NULL;
    p->depth--;
    return s;
}

static const syntax *parse_items(syntax_parser *p, syntax made, const syntax *first,
                                 const syntax *(*item)(syntax_parser *p), const char *separators,
                                 const char *closer) {
    lexer *lx = p->lx;
    syntaxes items = {0};
    if (first)
        vector_push(&items, first);
    bool more = closer ? !lexer_at(lx, closer) : lx->now.kind != LEXEME_END;
    for (; more; more = lexer_take(lx, separators))
        vector_push(&items, item(p));
    (void)(closer ? lexer_need(lx, closer) : lexer_need_end(lx));
    return syntax_of_list(p, made.kind, made.token, &items);
}

const syntax *parse_list(syntax_parser *p, const syntax *(*item)(syntax_parser *p),
                         const char *separators, const char *closer) {
    syntax made = {.kind = SYNTAX_LIST, .token = p->lx->now};
    return parse_items(p, made, NULL, item, separators, closer);
}

static const syntax_operator *operator_at(const lexer *lx, const syntax_operator *op) {
    for (; op && op->level; op++)
        if (lexer_at(lx, op->spellings))
            return op;
    return NULL;
}

static const syntax *parse_primary(syntax_parser *p) {
    lexer *lx = p->lx;
    const syntax *s = p->grammar->primary ? p->grammar->primary(p) : NULL;
    if (s || stopped(lx->ctx))
        return s;
    if (lexer_take(lx, "(")) {
        s = parse_expression(p);
        return lexer_need(lx, ")") ? s : NULL;
    }
    lexeme_kind kind = lx->now.kind;
    if (kind != LEXEME_NUMBER && kind != LEXEME_NAME && kind != LEXEME_STRING)
        lexer_expected(lx, "a name, a number or '('");
    return syntax_leaf(p, kind == LEXEME_NUMBER ? SYNTAX_NUMBER
                          : kind == LEXEME_NAME ? SYNTAX_NAME
                                                : SYNTAX_STRING);
}

/* `s` with the next subscript, member, arguments or postfix operator; `s` itself if none follows.
 */
static const syntax *parse_suffix(syntax_parser *p, const syntax *s) {
    lexer *lx = p->lx;
    const syntax_grammar *g = p->grammar;
    lexeme token = lx->now;
    const syntax_operator *op = operator_at(lx, g->postfix);
    if (op) {
        lexer_advance(lx);
        return SYNTAX(p, SYNTAX_POSTFIX, token, op, s);
    }
    if (g->subscripts && lexer_take(lx, "[")) {
        const syntax *subscript = parse_expression(p);
        lexer_need(lx, "]");
        return SYNTAX(p, SYNTAX_INDEX, token, NULL, s, subscript);
    }
    if (g->members && lexer_take(lx, ".")) {
        lexer_need_name(lx, "the name of a location or member", &token);
        return SYNTAX(p, SYNTAX_MEMBER, token, NULL, s);
    }
    if (g->calls && (s->kind == SYNTAX_NAME || s->kind == SYNTAX_MEMBER) && lexer_take(lx, "("))
        return parse_items(p, (syntax){.kind = SYNTAX_CALL, .token = s->token}, s, parse_expression,
                           ",", ")");
    return s;
}

static const syntax *parse_operand(syntax_parser *p) {
    lexeme token = p->lx->now;
    const syntax_operator *op = operator_at(p->lx, p->grammar->prefix);
    if (op) {
        lexer_advance(p->lx);
        const syntax *operand = parse_level(p, op->level);
        return SYNTAX(p, SYNTAX_PREFIX, token, op, operand);
    }
    const syntax *s = parse_primary(p), *shorter = NULL;
    while (s && s != shorter) {
        shorter = s;
        s = parse_suffix(p, s);
    }
    return s;
}

/* As parse_suffix(), for the next infix operator of at least this level. */
static const syntax *parse_infix(syntax_parser *p, const syntax *s, int level) {
    lexer *lx = p->lx;
    const syntax_grammar *g = p->grammar;
    lexeme token = lx->now;
    if (g->choice_level >= level && lexer_take(lx, "?")) {
        const syntax *yes = parse_expression(p);
        const syntax *no = lexer_need(lx, ":") ? parse_level(p, g->choice_level) : NULL;
        return SYNTAX(p, SYNTAX_CHOICE, token, NULL, s, yes, no);
    }
    const syntax_operator *written = operator_at(lx, g->infix);
    const syntax_operator *op = written || !g->implied ? written : g->implied(p);
    if (!op || op->level < level)
        return s;
    if (written)
        lexer_advance(lx);
    const syntax *right = parse_level(p, op->level + (op->groups != GROUPS_RIGHT));
    const syntax_operator *next = op->groups == GROUPS_NEVER ? operator_at(lx, g->infix) : NULL;
    if (next && next->level == op->level)
        fail(lx->ctx, lx->now.where, "comparisons cannot be chained; write a <= b & b <= c");
    return SYNTAX(p, SYNTAX_INFIX, token, op, s, right);
}

const syntax *parse_level(syntax_parser *p, int level) {
    const syntax *s = parse_nested(p, parse_operand), *shorter = NULL;
    p->depth++;
    while (s && s != shorter) {
        shorter = s;
        s = parse_infix(p, s, level);
    }
    p->depth--;
    return s;
}
