/* Functions. They do not recurse, so each has one set of local variables. A body is bound once for
 * each list of things that its references stand for, and so names those directly. */
#include "lang/bind.h"

struct function {
    const syntax *tree;
    symbol_table visible; /* what was declared before it */
    bool parametric;      /* it names a parameter */
    bool open;            /* it is being bound */
};

static bool names_parameter(const symbol_table *names, const syntax *s) {
    for (; s->kind == SYNTAX_INFIX; s = s->children[0])
        if (names_parameter(names, s->children[1]))
            return true;
    denotation meaning = s->kind == SYNTAX_NAME ? symbol_find(names, s->token) : (denotation){0};
    bool found = (meaning.value && meaning.value->has & HAS_PARAMETER) ||
                 (meaning.function && meaning.function->parametric);
    for (uint32_t i = 0; i < s->count && !found; i++)
        found = s->children[i] && names_parameter(names, s->children[i]);
    return found;
}

bool bind_function(binder *b, const syntax *s) {
    function *f = arena_alloc(&b->sys->storage, 1, sizeof *f);
    *f = (function){
        s,
        {.outer = b->names->outer, .original = b->names, .prefix = b->names->meanings.count + 1},
        names_parameter(b->names, s->children[2]),
        false};
    return symbol_define(b, b->names, s->token, (denotation){.function = f});
}

/* A function of nothing but `if` and `return`, as one expression. NULL if it is another. `rest`
 * is what follows `s`. */
static const expr *as_expression(binder *b, const syntax *s, const expr *rest) {
    if (!s)
        return rest;
    if (s->kind == SYNTAX_RETURN)
        return bind_expression(b, s->children[0]);
    if (s->kind == SYNTAX_IF) {
        const expr *test = bind_expression(b, s->children[0]);
        const expr *yes = as_expression(b, s->children[1], rest);
        return expr_choice(b->sys, test, yes, as_expression(b, s->children[2], rest),
                           s->token.where);
    }
    for (uint32_t i = s->count; s->kind == SYNTAX_BLOCK && i--;)
        rest = as_expression(b, s->children[i], rest);
    return s->kind == SYNTAX_BLOCK ? rest : NULL;
}

static bool only_chooses(const syntax *s) {
    bool plain = !s || s->kind == SYNTAX_RETURN || s->kind == SYNTAX_IF || s->kind == SYNTAX_BLOCK;
    for (uint32_t i = s && s->kind == SYNTAX_IF;
         plain && s && s->kind != SYNTAX_RETURN && i < s->count; i++)
        plain = only_chooses(s->children[i]);
    return plain;
}

/* What a variable of this type would hold, its range aside. */
static const expr *converted(binder *b, const syntax *type_tree, const expr *e) {
    const data_type *type = e && !stopped(b->ctx) ? bind_type(b, type_tree) : NULL;
    if (!type || type->kind != EXPR_VARIABLE || !type->variable.boolean)
        return e;
    return expr_not(b->sys, expr_not(b->sys, e, e->where), e->where);
}

/* Lets a parameter reach a bound through a function. */
static const expr *substitute(binder *b, const function *f, const exprs *arguments, place where) {
    const syntax *const *parameters = f->tree->children[1]->children;
    for (size_t i = 0; i < arguments->count; i++)
        symbol_define_value(b, b->names, parameters[i]->token,
                            converted(b, parameters[i]->children[0], arguments->at[i]));
    const expr *e = as_expression(b, f->tree->children[2], NULL);
    e = converted(b, f->tree->children[0], e);
    if (!e || e->has & (HAS_EFFECT | HAS_WRITE))
        return expr_refuse(b->sys, where,
                           "a function of a parameter must return a value and assign nothing; fix "
                           "the parameter with --set");
    return e;
}

static function_instance bind_body(binder *b, const function *f, const data_type *const *types,
                                   const expr *const *references) {
    const syntax *parameters = f->tree->children[1], *returned = f->tree->children[0];
    const expr **locals = arena_alloc(&b->sys->storage, parameters->count, sizeof *locals);
    function_instance made = {locals, NULL, NULL};
    if (!lexeme_is(returned->token, "void"))
        made.result = declare_local(b, f->tree->token, bind_type(b, returned));
    for (uint32_t i = 0; i < parameters->count; i++) {
        lexeme name = parameters->children[i]->token;
        locals[i] = references[i] ? NULL : declare_local(b, name, types[i]);
        symbol_define_value(b, b->names, name, references[i] ? references[i] : locals[i]);
    }
    const expr *outer = b->result;
    b->result = made.result;
    made.body = bind_statement(b, f->tree->children[2]);
    b->result = outer;
    return made;
}

static function_instance instance_of(binder *b, const function *f, const data_type *const *types,
                                     const exprs *references) {
    VECTOR(const void *) key = {0};
    vector_push(&key, f);
    for (size_t i = 0; i < references->count; i++)
        vector_push(&key, references->at[i]);
    bool fresh;
    uint32_t index =
        table_intern(&b->instance_keys, (const void *)key.at, key.count * sizeof *key.at, &fresh);
    vector_free(&key);
    if (fresh) {
        vector_push(&b->instances, (function_instance){0});
        function_instance made = bind_body(b, f, types, references->at);
        b->instances.at[index] = made;
    }
    return b->instances.at[index];
}

/* What a reference stands for during the call, or NULL if the argument is to be copied. */
static const expr *bind_reference(binder *b, const data_type *type, const expr *argument,
                                  lexeme name, exprs *before, place where) {
    if (!type->is_reference || (type->is_const && !expr_is_assignable(argument)))
        return NULL;
    if (!type_admits(b, type, expr_sample(argument)))
        fail(b->ctx, where, "the argument for '%.*s' must be a variable of its type",
             SPELLING(name));
    return pin_subscripts(b, argument, before);
}

/* A copy that no other call of the function can overwrite. */
static const expr *copied(binder *b, lexeme name, const data_type *type, const expr *value,
                          exprs *statements, place where) {
    const expr *copy = declare_local(b, name, type);
    vector_push(statements, expr_assign(b->sys, copy, value, where));
    return copy;
}

static const expr *make_call(binder *b, const function *f, exprs *arguments, place where) {
    const syntax *parameters = f->tree->children[1];
    const data_type **types = mem_zero(arguments->count, sizeof *types);
    exprs references = {0}, statements = {0};
    vector_reserve(&references, arguments->count + 1);
    unsigned outside = 0;
    for (size_t i = 0; i < arguments->count; i++)
        outside |= arguments->at[i]->has;
    for (size_t i = 0; i < arguments->count && !stopped(b->ctx); i++) {
        lexeme name = parameters->children[i]->token;
        types[i] = bind_type(b, parameters->children[i]->children[0]);
        const expr *named =
            types[i] ? bind_reference(b, types[i], arguments->at[i], name, &statements, where)
                     : NULL;
        vector_push(&references, named);
        /* The caller's locals may be written through it. */
        outside |= named && !types[i]->is_const && named->has & HAS_LOCAL ? HAS_WRITE : 0;
        if (!named && outside & (HAS_CALL | HAS_WRITE | HAS_EFFECT))
            arguments->at[i] = copied(b, name, types[i], arguments->at[i], &statements, where);
    }
    function_instance in =
        stopped(b->ctx) ? (function_instance){0} : instance_of(b, f, types, &references);
    for (size_t i = 0; in.body && i < arguments->count; i++)
        if (in.parameters[i])
            vector_push(&statements,
                        expr_assign(b->sys, in.parameters[i], arguments->at[i], where));
    vector_push(&statements, in.body);
    const expr *call = expr_call(b->sys, expr_sequence(b->sys, &statements, where), in.result,
                                 outside, f->tree->token.where);
    if (call && in.result && in.result->kind == EXPR_ARRAY) {
        statements.count = 0;
        const expr *copy =
            copied(b, f->tree->token, bind_type(b, f->tree->children[0]), call, &statements, where);
        const expr *done = expr_node(b->sys, EXPR_RETURN, statements.at, 1, where);
        call = expr_call(b->sys, done, copy, outside, where);
    }
    vector_free(&statements);
    vector_free(&references);
    free((void *)types);
    return stopped(b->ctx) ? NULL : call;
}

const expr *bind_call(binder *b, function *f, const syntax *s) {
    place where = s->token.where;
    if (f->open)
        fail(b->ctx, where, "'%.*s' calls itself, and functions cannot recurse",
             SPELLING(s->token));
    if (s->count - 1 != f->tree->children[1]->count)
        fail(b->ctx, where, "'%.*s' is given %u arguments, but takes %u", SPELLING(s->token),
             s->count - 1, f->tree->children[1]->count);
    exprs arguments = {0};
    bool parametric = f->parametric;
    for (uint32_t i = 1; i < s->count && !stopped(b->ctx); i++) {
        vector_push(&arguments, bind_expression(b, s->children[i]));
        parametric =
            parametric || (vector_last(&arguments) && vector_last(&arguments)->has & HAS_PARAMETER);
    }
    /* The depth of the trees that are being bound. */
    b->depth += f->tree->depth;
    const expr *call = NULL;
    if (within_nesting(b->ctx, b->depth, where) && !stopped(b->ctx)) {
        symbol_table own, *outer = b->names;
        bool sees_processes = b->sees_processes;
        b->names = &f->visible;
        b->sees_processes = false;
        scope_open(b, &own);
        f->open = true;
        call = parametric && only_chooses(f->tree->children[2])
                   ? substitute(b, f, &arguments, where)
                   : make_call(b, f, &arguments, where);
        f->open = false;
        scope_close(b, &own);
        b->names = outer;
        b->sees_processes = sees_processes;
    }
    b->depth -= f->tree->depth;
    vector_free(&arguments);
    return call;
}
