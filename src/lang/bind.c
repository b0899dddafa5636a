/* Expressions. */
#include "lang/bind.h"

#include "base/limits.h"

static const expr *refuse_token(binder *b, const char *format, lexeme token) {
    fail(b->ctx, token.where, format, SPELLING(token));
    return NULL;
}

static const expr *bind_number(binder *b, lexeme token) {
    mpq_t value;
    mpq_init(value);
    bool ok = decimal_value(value, token.at, token.length) ||
              fail(b->ctx, token.where, "the number has more than %d digits", LIMIT_DIGITS);
    const expr *e = ok ? expr_number(b->sys, value, token.where) : NULL;
    mpq_clear(value);
    return e;
}

static const expr *bind_name(binder *b, lexeme name) {
    denotation meaning = symbol_find(b->names, name);
    if (meaning.value)
        return meaning.value;
    return refuse_token(b,
                        meaning.function ? "the function '%.*s' needs its arguments in parentheses"
                        : meaning.type   ? "the type '%.*s' stands where a value is needed"
                                         : "'%.*s' is not declared",
                        name);
}

/* A name, with the arguments that tell a template's instances apart. NONE after a failure. */
static uint32_t bind_process(binder *b, const syntax *s) {
    if (s->kind != SYNTAX_NAME && s->kind != SYNTAX_CALL)
        fail(b->ctx, syntax_start(s), "expected the name of an automaton");
    text full = {0};
    text_bytes(&full, s->token.at, s->token.length);
    for (uint32_t i = 1; i < s->count && !stopped(b->ctx); i++) {
        int32_t argument = 0;
        expr_integer(b->sys, bind_expression(b, s->children[i]), s->token.where, &argument);
        text_format(&full, "%c%d%s", i == 1 ? '(' : ',', argument, i + 1 == s->count ? ")" : "");
    }
    uint32_t index = table_find(&b->processes, full.at, full.length);
    if (index == NONE)
        fail(b->ctx, s->token.where, "the model has no automaton '%s'", text_string(&full));
    text_free(&full);
    return stopped(b->ctx) ? NONE : index;
}

/* Is the tree a process's name rather than a record's? */
static bool names_process(const binder *b, const syntax *s) {
    if (!b->sees_processes || (s->kind != SYNTAX_NAME && s->kind != SYNTAX_CALL))
        return false;
    denotation meaning = symbol_find(b->names, s->token);
    return s->kind == SYNTAX_CALL ? s->children[0]->kind == SYNTAX_NAME && !meaning.function
                                  : !meaning.value || !meaning.value->fields;
}

static denotation bind_in_process(binder *b, const syntax *s) {
    uint32_t index = bind_process(b, s->children[0]);
    denotation meaning =
        index == NONE ? (denotation){0} : symbol_own(b->locals.at[index], s->token);
    bool found = s->kind == SYNTAX_AT ? meaning.value && meaning.value->kind == EXPR_AT
                                      : meaning.value || meaning.function;
    if (index == NONE || found)
        return meaning;
    fail(b->ctx, s->token.where, "'%s' has no location '%.*s'", b->sys->processes.at[index].name,
         SPELLING(s->token));
    return (denotation){0};
}

static const expr *bind_member(binder *b, const syntax *s) {
    if (s->kind == SYNTAX_AT || names_process(b, s->children[0])) {
        const expr *e = bind_in_process(b, s).value;
        return e ? e
                 : refuse_token(b, "the function '%.*s' needs its arguments in parentheses",
                                s->token);
    }
    const expr *whole = bind_expression(b, s->children[0]);
    const expr *sample = whole ? expr_sample(whole) : NULL;
    for (uint32_t i = 0; sample && sample->fields && i < sample->count; i++)
        if (lexeme_is(s->token, sample->fields[i]))
            return expr_part(b->sys, whole, i);
    return refuse_token(b, "there is no field '%.*s' here", s->token);
}

static const expr *bind_callee(binder *b, const syntax *s) {
    const syntax *callee = s->children[0];
    denotation meaning = callee->kind == SYNTAX_NAME ? symbol_find(b->names, s->token)
                         : b->sees_processes         ? bind_in_process(b, callee)
                                                     : (denotation){0};
    if (meaning.function)
        return bind_call(b, meaning.function, s);
    if (!lexeme_is(s->token, "abs") || s->count != 2)
        return refuse_token(
            b, "there is no function '%.*s', or it is a built-in one that is not supported",
            s->token);
    place where = s->token.where;
    const expr *e = bind_expression(b, s->children[1]);
    if (e && e->has & (HAS_EFFECT | HAS_WRITE))
        return refuse_token(b, "the argument of %.*s cannot assign", s->token);
    return expr_binary(b->sys, EXPR_MAXIMUM, e,
                       expr_binary(b->sys, EXPR_SUBTRACT, expr_small(b->sys, 0, where), e, where),
                       where);
}

static const expr *bind_list(binder *b, const syntax *s) {
    exprs items = {0};
    for (uint32_t i = 0; i < s->count; i++)
        vector_push(&items, bind_expression(b, s->children[i]));
    const expr *array = expr_aggregate(b->sys, &items, 0, NULL, s->token.where);
    vector_free(&items);
    return array && array->has & HAS_CHANNEL
               ? refuse_token(b, "a list cannot hold channels ('%.*s')", s->token)
               : array;
}

static const expr *within(process_system *sys, const expr *e, const expr *ends, place where) {
    if (ends->kind != EXPR_ARRAY || ends->count != 2) {
        fail(sys->ctx, where, "expected an interval, such as [1, 2]");
        return NULL;
    }
    const expr *low = expr_compare(sys, e, REL_GE, ends->operands[0], where);
    return expr_binary(sys, EXPR_AND, low, expr_compare(sys, e, REL_LE, ends->operands[1], where),
                       where);
}

/* 0 after fail(). */
static uint32_t array_length(process_system *sys, const expr *e, place where) {
    const expr *sample = e ? expr_sample(e) : NULL;
    if (sample && sample->kind == EXPR_ARRAY)
        return sample->count;
    return fail(sys->ctx, where, "this function takes an array");
}

static const expr *member(process_system *sys, const expr *e, const expr *array, place where) {
    exprs tests = {0};
    for (uint32_t i = 0, count = array_length(sys, array, where); i < count; i++)
        vector_push(&tests, expr_compare(sys, e, REL_EQ, expr_part(sys, array, i), where));
    const expr *any = stopped(sys->ctx) ? NULL : expr_join(sys, EXPR_OR, &tests, where);
    vector_free(&tests);
    return any;
}

static const expr *append(process_system *sys, const expr *const arrays[2], place where) {
    exprs parts = {0};
    for (int side = 0; side < 2; side++)
        for (uint32_t i = 0, count = array_length(sys, arrays[side], where); i < count; i++)
            vector_push(&parts, expr_part(sys, arrays[side], i));
    const expr *both = stopped(sys->ctx) ? NULL : expr_aggregate(sys, &parts, 0, NULL, where);
    vector_free(&parts);
    return both;
}

static const expr *apply(process_system *sys, int meaning, const expr *a, const expr *b,
                         place where) {
    if (!a || !b)
        return NULL;
    if (meaning >= OPERATOR_COMPARE)
        return expr_compare(sys, a, (relation)(meaning - OPERATOR_COMPARE), b, where);
    unsigned has = a->has | b->has;
    switch (meaning) {
    case EXPR_ASSIGN:
        return expr_assign(sys, a, b, where);
    case OPERATOR_WITHIN:
        return within(sys, a, b, where);
    case OPERATOR_MEMBER:
        return member(sys, a, b, where);
    case OPERATOR_APPEND:
        return append(sys, (const expr *[]){a, b}, where);
    case OPERATOR_IMPLY:
        return apply(sys, EXPR_OR, expr_not(sys, a, where), b, where);
    case OPERATOR_XOR: {
        if (!(has & HAS_BOUND))
            return expr_compare(sys, expr_not(sys, a, where), REL_NE, expr_not(sys, b, where),
                                where);
        const expr *first = apply(sys, EXPR_AND, a, expr_not(sys, b, where), where);
        return apply(sys, EXPR_OR, first, apply(sys, EXPR_AND, expr_not(sys, a, where), b, where),
                     where);
    }
    default:
        if (meaning == EXPR_DIVIDE && has & HAS_INT && !(has & (HAS_SYMBOLIC | HAS_PARAMETER)))
            meaning = EXPR_DIVIDE_EXACTLY;
        return expr_binary(sys, (expr_kind)meaning, a, b, where);
    }
}

/* `target OP= value`, with the target's subscripts evaluated once. */
static const expr *update(binder *b, int meaning, const expr *target, const expr *value,
                          place where) {
    if (!target || !value)
        return NULL;
    exprs statements = {0};
    if (target->has & (HAS_EFFECT | HAS_WRITE))
        target = pin_subscripts(b, target, &statements);
    value = apply(b->sys, meaning - OPERATOR_UPDATE, target, value, where);
    const expr *e = expr_assign(b->sys, target, value, where);
    if (statements.count) {
        vector_push(&statements, e);
        e = expr_node(b->sys, EXPR_LAST, statements.at, statements.count, where);
    }
    vector_free(&statements);
    return e;
}

static const expr *bind_unary(binder *b, const syntax *s) {
    process_system *sys = b->sys;
    place where = s->token.where;
    const expr *e = bind_expression(b, s->children[0]);
    int meaning = s->op->meaning;
    if (meaning == EXPR_NOT)
        return expr_not(sys, e, where);
    if (meaning == OPERATOR_LENGTH) {
        uint32_t count = array_length(sys, e, where);
        return count ? expr_as_int(sys, expr_small(sys, count, where)) : NULL;
    }
    if (meaning == OPERATOR_AS_INT)
        return expr_as_int(sys, e);
    if (meaning == OPERATOR_AS_RATIONAL)
        return expr_as_rational(sys, expr_discrete(sys, e, where));
    if (meaning < OPERATOR_UPDATE)
        return apply(sys, meaning, expr_small(sys, 0, where), e, where);
    const expr *one = expr_small(sys, 1, where);
    e = update(b, meaning, e, one, where);
    int inverse = meaning == OPERATOR_UPDATE + EXPR_ADD ? EXPR_SUBTRACT : EXPR_ADD;
    return s->kind == SYNTAX_POSTFIX ? apply(sys, inverse, e, one, where) : e;
}

typedef struct enumeration {
    binder *b;
    const syntax *const *declarations;
    size_t count;
    bool (*visit)(void *data, const exprs *values);
    void *data;
    exprs values;
} enumeration;

static bool enumerate(enumeration *n) {
    binder *b = n->b;
    if (n->values.count == n->count)
        return n->visit(n->data, &n->values);
    const syntax *d = n->declarations[n->values.count];
    const data_type *type = bind_bounded(b, d);
    if (!type)
        return false;
    bool ok = within_nesting(b->ctx, ++b->depth, d->token.where);
    symbol_table own;
    scope_open(b, &own);
    ok = ok && symbol_define(b, &own, d->token, (denotation){.type = type});
    for (int64_t i = type->variable.low; ok && i <= type->variable.high; i++) {
        own.meanings.at[0].value = expr_small(b->sys, i, d->token.where);
        vector_push(&n->values, own.meanings.at[0].value);
        ok = !stopped(b->ctx) && enumerate(n);
        n->values.count--;
    }
    scope_close(b, &own);
    b->depth--;
    return ok;
}

bool bind_each(binder *b, const syntax *const *declarations, size_t count,
               bool (*visit)(void *data, const exprs *values), void *data) {
    enumeration n = {b, declarations, count, visit, data, {0}};
    bool ok = enumerate(&n);
    vector_free(&n.values);
    return ok;
}

typedef struct quantified {
    binder *b;
    const syntax *body;
    exprs bodies;
} quantified;

static bool add_body(void *data, const exprs *values) {
    (void)values;
    quantified *q = data;
    vector_push(&q->bodies, bind_expression(q->b, q->body));
    return vector_last(&q->bodies);
}

static const expr *bind_quantifier(binder *b, const syntax *s) {
    quantified q = {b, s->children[1], {0}};
    const expr *e = bind_each(b, s->children, 1, add_body, &q)
                        ? expr_join(b->sys, (expr_kind)s->op->meaning, &q.bodies, s->token.where)
                        : NULL;
    vector_free(&q.bodies);
    return e;
}

/* The children are bound in their order, so that the first error is the one reported. */
static const expr *bind_operation(binder *b, const syntax *s) {
    const expr *first = bind_expression(b, s->children[0]);
    const expr *second = bind_expression(b, s->children[1]);
    if (s->kind == SYNTAX_INDEX)
        return expr_element(b->sys, first, second, s->token.where);
    return expr_choice(b->sys, first, second, bind_expression(b, s->children[2]), s->token.where);
}

/* The associative operation that can stand for the link, or EXPR_NUMBER if there is none. */
static expr_kind joined_by(const syntax *link) {
    int meaning = link->op->meaning == EXPR_SUBTRACT ? EXPR_ADD : link->op->meaning;
    bool associative = meaning == EXPR_AND || meaning == EXPR_OR || meaning == EXPR_ADD ||
                       meaning == EXPR_MULTIPLY || meaning == EXPR_MINIMUM ||
                       meaning == EXPR_MAXIMUM ||
                       (meaning >= EXPR_BIT_AND && meaning <= EXPR_BIT_XOR);
    return associative ? (expr_kind)meaning : EXPR_NUMBER;
}

/* Takes the next links of this kind, and joins their operands. */
static const expr *bind_run(binder *b, syntaxes *links, expr_kind kind, place where) {
    exprs operands = {0};
    while (links->count && joined_by(vector_last(links)) == kind) {
        const syntax *link = links->at[--links->count];
        const expr *e = bind_expression(b, link->children[1]);
        if (link->op->meaning == EXPR_SUBTRACT)
            e = apply(b->sys, EXPR_SUBTRACT, expr_small(b->sys, 0, where), e, link->token.where);
        vector_push(&operands, e);
    }
    const expr *joined = expr_join(b->sys, kind, &operands, where);
    vector_free(&operands);
    return joined;
}

static const expr *bind_infix(binder *b, const syntax *s) {
    syntaxes links = {0};
    const expr *e = bind_expression(b, syntax_chain(s, &links));
    while (e && links.count) {
        s = vector_last(&links);
        place where = s->token.where;
        if (e->depth >= CHAIN_DEPTH && joined_by(s) != EXPR_NUMBER) {
            e = apply(b->sys, (int)joined_by(s), e, bind_run(b, &links, joined_by(s), where),
                      where);
            continue;
        }
        links.count--;
        const expr *right = bind_expression(b, s->children[1]);
        e = s->op->meaning >= OPERATOR_UPDATE ? update(b, s->op->meaning, e, right, where)
                                              : apply(b->sys, s->op->meaning, e, right, where);
    }
    vector_free(&links);
    return e;
}

const expr *bind_expression(binder *b, const syntax *s) {
    if (!s || stopped(b->ctx))
        return NULL;
    switch (s->kind) {
    case SYNTAX_NUMBER:
        return bind_number(b, s->token);
    case SYNTAX_NAME:
        return bind_name(b, s->token);
    case SYNTAX_PREFIX:
    case SYNTAX_POSTFIX:
        return bind_unary(b, s);
    case SYNTAX_INFIX:
        return bind_infix(b, s);
    case SYNTAX_INDEX:
    case SYNTAX_CHOICE:
        return bind_operation(b, s);
    case SYNTAX_MEMBER:
    case SYNTAX_AT:
        return bind_member(b, s);
    case SYNTAX_LIST:
        return bind_list(b, s);
    case SYNTAX_QUANTIFIER:
        return bind_quantifier(b, s);
    case SYNTAX_CALL:
        return bind_callee(b, s);
    default:
        return refuse_token(b, "expected a value, but found '%.*s'", s->token);
    }
}

const expr *bind_pure(binder *b, const syntax *s) {
    const expr *e = bind_expression(b, s);
    if (!e || !(e->has & HAS_EFFECT))
        return e;
    return expr_refuse(b->sys, syntax_start(s),
                       "this assigns a variable, where only a value is allowed; compare with ==");
}

const expr *bind_condition(binder *b, const syntax *s) {
    return s ? expr_condition(b->sys, bind_pure(b, s), syntax_start(s)) : NULL;
}

static bool is_assignment(const syntax *s) {
    return s->kind == SYNTAX_INFIX && s->op->meaning == EXPR_ASSIGN;
}

/* `x = y = 0`, where y may have no discrete value to pass on, as `y = 0, x = 0`. NULL if the last
 * value is no constant. */
static const expr *bind_assignments(binder *b, const syntax *s) {
    syntaxes targets = {0};
    for (; is_assignment(s); s = s->children[1])
        vector_push(&targets, s->children[0]);
    const expr *value =
        s->kind == SYNTAX_NUMBER || s->kind == SYNTAX_NAME ? bind_expression(b, s) : NULL;
    exprs statements = {0};
    bool symbolic = false;
    for (size_t i = targets.count; value && !(value->has & HAS_DISCRETE) && i--;) {
        const expr *target = bind_expression(b, targets.at[i]);
        symbolic = symbolic || (target && target->has & HAS_SYMBOLIC);
        vector_push(&statements, expr_assign(b->sys, target, value, syntax_start(targets.at[i])));
    }
    const expr *e = symbolic ? expr_sequence(b->sys, &statements, s->token.where) : NULL;
    vector_free(&statements);
    vector_free(&targets);
    return e;
}

const expr *bind_effect(binder *b, const syntax *s) {
    const expr *e =
        is_assignment(s) && is_assignment(s->children[1]) ? bind_assignments(b, s) : NULL;
    syntax prefixed = *s;
    prefixed.kind = s->kind == SYNTAX_POSTFIX ? SYNTAX_PREFIX : s->kind;
    e = e ? e : bind_expression(b, &prefixed);
    /* A bare 1 is how older models write that nothing happens. */
    if (!e || e->kind == EXPR_NUMBER ||
        (e->has & (HAS_WRITE | HAS_CALL) && !(e->has & ~(unsigned)(HAS_DISCRETE | HAS_INT))))
        return e;
    return expr_refuse(b->sys, syntax_start(s), "expected an assignment or a call");
}
