/* From the source and the settings to constants, variables and commands. */
#include "base/limits.h"
#include "base/numbers.h"
#include "program/internal.h"

#include <string.h>

static bool add_name(program *p, lexeme name, const program_declaration *d, const program_expr *e) {
    const bound_name *old = program_lookup(p, name);
    if (old && old->declared == d)
        return fail(p->ctx, name.where, "a renamed module must rename its variable '%.*s'",
                    SPELLING(name));
    if (old)
        return fail(p->ctx, name.where, "'%.*s' was already declared on line %zu", SPELLING(name),
                    old->declared->name.where.line);
    table_intern(&p->names, name.at, name.length, NULL);
    vector_push(&p->meanings, (bound_name){d, e, false});
    return !stopped(p->ctx);
}

static const program_expr *set_value(program *p, const program_declaration *d,
                                     const program_setting *s) {
    static const char *const wanted[] = {"true or false", "an integer", "a number"};
    if (s->is_truth != (d->type == TYPE_BOOL) ||
        (d->type == TYPE_INT && !rational_is_whole(s->value)))
        fail(p->ctx, (place){"--set", 0, 0}, "%s must be %s", s->name, wanted[d->type]);
    const program_expr *e = program_literal(p, d->type, s->value);
    if (e)
        vector_last(&p->exprs)->is_open = !d->value;
    return e;
}

/* NULL if it is defined by an expression, which is bound on first use. */
static const program_expr *first_meaning(program *p, const program_declaration *d,
                                         const program_setting *settings, size_t count) {
    for (size_t i = 0; i < count && d->kind == DECLARED_CONSTANT; i++)
        if (lexeme_is(d->name, settings[i].name))
            return set_value(p, d, &settings[i]);
    if (d->value)
        return NULL;
    if (d->type != TYPE_INT)
        return program_make(p, (program_expr){DO_LITERAL, d->type, .missing = &d->name});
    automaton *a = p->automaton;
    if (a->parameters.count == LIMIT_PARAMETERS)
        fail(p->ctx, d->name.where, "more than the limit of %d parameters", LIMIT_PARAMETERS);
    vector_push(&a->parameters, arena_string(&a->storage, d->name.at, d->name.length));
    return program_make(p, (program_expr){DO_PARAMETER, TYPE_INT, (uint32_t)a->parameters.count - 1,
                                          .has_parameter = true});
}

static bool check_settings(program *p, const program_setting *settings, size_t count) {
    for (const program_setting *s = settings; count && s < settings + count; s++) {
        const bound_name *n = program_lookup(p, (lexeme){.at = s->name, .length = strlen(s->name)});
        if (n && n->declared->kind == DECLARED_CONSTANT)
            continue;
        text open = {0};
        for (size_t i = 0; i < p->meanings.count; i++)
            if (p->meanings.at[i].declared->kind == DECLARED_CONSTANT &&
                !p->meanings.at[i].declared->value)
                text_format(&open, "%s%s", open.length ? ", " : "; those without a value are ",
                            table_key(&p->names, (uint32_t)i));
        fail(p->ctx, (place){"--set", 0, 0}, "the model has no constant \"%s\"%s", s->name,
             text_string(&open));
        text_free(&open);
    }
    return !stopped(p->ctx);
}

/* The module whose text this one has. */
static uint32_t base_of(program *p, uint32_t module) {
    for (size_t depth = 0; p->source->modules.at[module].renamings; depth++) {
        lexeme name = p->source->modules.at[module].base;
        uint32_t base = table_find(&p->modules, name.at, name.length);
        if (base == NONE || (base >= module && p->source->modules.at[base].renamings))
            fail(p->ctx, name.where,
                 base == NONE ? "there is no module '%.*s'"
                              : "'%.*s' is itself a copy, so it must be declared earlier",
                 SPELLING(name));
        if (stopped(p->ctx) || !within_nesting(p->ctx, depth, name.where))
            break;
        module = base;
    }
    return module;
}

static void check_renamings(program *p, const syntax *renamings) {
    for (uint32_t i = 0; renamings && i < renamings->count; i++) {
        const syntax *r = renamings->children[i];
        const bound_name *n = program_lookup(p, r->token);
        if (program_renamed_by(renamings, r->token).at != r->children[0]->token.at)
            fail(p->ctx, r->token.where, "'%.*s' is renamed twice", SPELLING(r->token));
        else if (n && n->declared->kind == DECLARED_FORMULA)
            fail(p->ctx, r->token.where,
                 "the formula '%.*s' is written out before renaming; rename what it uses instead",
                 SPELLING(r->token));
    }
}

static program_binder binder_for(program *p, uint32_t module) {
    const program_module *m = module == NONE ? NULL : &p->source->modules.at[module];
    return (program_binder){p, .copy = m && m->renamings && !stopped(p->ctx) ? m : NULL};
}

static void add_variables(program *p, uint32_t module) {
    uint32_t base = module == NONE ? NONE : base_of(p, module);
    program_binder b = binder_for(p, module);
    check_renamings(p, b.copy ? b.copy->renamings : NULL);
    for (size_t i = 0; i < p->source->declarations.count && !stopped(p->ctx); i++) {
        const program_declaration *d = &p->source->declarations.at[i];
        if (d->kind != DECLARED_VARIABLE || d->module != base)
            continue;
        lexeme name = program_renamed(&b, d->name);
        program_variable x = {arena_string(&p->storage, name.at, name.length), d, .module = module};
        x.read = program_make(p, (program_expr){DO_VARIABLE, d->type, (uint32_t)p->variables.count,
                                                .has_variable = true});
        add_name(p, name, d, x.read);
        vector_push(&p->variables, x);
    }
}

static bool declare_all(program *p, const program_setting *settings, size_t count) {
    const program_source *s = p->source;
    for (size_t i = 0; i < s->declarations.count && !stopped(p->ctx); i++) {
        const program_declaration *d = &s->declarations.at[i];
        if (d->kind != DECLARED_VARIABLE)
            add_name(p, d->name, d, first_meaning(p, d, settings, count));
    }
    for (uint32_t m = 0; m < s->modules.count; m++) {
        lexeme name = s->modules.at[m].name;
        if (table_intern(&p->modules, name.at, name.length, NULL) != m)
            return fail(p->ctx, name.where, "there is already a module '%.*s'", SPELLING(name));
    }
    add_variables(p, NONE);
    for (uint32_t m = 0; m < s->modules.count; m++)
        add_variables(p, m);
    return check_settings(p, settings, count);
}

static const program_expr *bind_fixed(program_binder *b, const syntax *s, program_type type) {
    const program_expr *e = s ? program_bind_as(b, s, type) : NULL;
    if (e && e->has_variable)
        fail(b->p->ctx, syntax_start(s), "this must be constant, but depends on a variable");
    return e;
}

static void bind_variable(program_binder *b, program_variable *x) {
    program *p = b->p;
    const program_declaration *d = x->declared;
    bool is_bool = d->type == TYPE_BOOL;
    x->low = is_bool ? program_small(p, TYPE_INT, 0) : bind_fixed(b, d->low, TYPE_INT);
    x->high = is_bool ? program_small(p, TYPE_INT, 1) : bind_fixed(b, d->high, TYPE_INT);
    x->first = d->value ? bind_fixed(b, d->value, d->type)
               : d->low ? x->low
                        : program_small(p, d->type, 0);
    if (d->value && p->source->initial)
        fail(p->ctx, syntax_start(d->value),
             "the file has an init block, so its variables take no 'init' of their own");
}

static const program_expr *bind_assignment(program_binder *b, const syntax *s, uint32_t module,
                                           const program_branch *so_far) {
    program *p = b->p;
    lexeme name = program_renamed(b, s->token);
    const bound_name *n = program_lookup(p, name);
    const program_variable *x =
        n && n->declared->kind == DECLARED_VARIABLE ? &p->variables.at[n->meaning->index] : NULL;
    if (!x || (x->module != NONE && x->module != module)) {
        fail(
            p->ctx, name.where,
            x ? "'%.*s' belongs to another module; only that one may update it, unless it is global"
              : "there is no variable '%.*s'",
            SPELLING(name));
        return NULL;
    }
    for (uint32_t i = 0; i < so_far->count && !stopped(p->ctx); i++)
        if (so_far->assignments[i]->index == x->read->index)
            fail(p->ctx, name.where, "'%s' is updated twice", x->name);
    const program_expr *value = program_bind_as(b, s->children[0], x->read->type);
    return program_make(p, (program_expr){DO_ASSIGN, x->read->type, x->read->index, 1, &value,
                                          .where = s->token.where});
}

static program_branch bind_branch(program_binder *b, const syntax *s, uint32_t module) {
    program *p = b->p;
    program_branch branch = {.assignments = arena_alloc(&p->storage, s->count, sizeof(void *))};
    if (s->children[0])
        branch.sign = PROGRAM_APPLY(p, DO_SIGN, s->token.where,
                                    program_bind_as(b, s->children[0], TYPE_DOUBLE));
    if (branch.sign && branch.sign->op == DO_LITERAL &&
        mpz_sgn(branch.sign->literal.top->constant) > 0)
        branch.sign = NULL;
    for (; branch.count + 1 < s->count; branch.count++)
        branch.assignments[branch.count] =
            bind_assignment(b, s->children[branch.count + 1], module, &branch);
    return branch;
}

static void bind_command(program_binder *b, const syntax *s, uint32_t module, map *groups) {
    program *p = b->p;
    program_branch *branches = arena_alloc(&p->storage, s->count, sizeof *branches);
    program_command c = {program_bind_as(b, s->children[0], TYPE_BOOL), branches, s->count - 1,
                         .line = (uint32_t)s->token.where.line};
    for (uint32_t i = 0; i < c.count; i++)
        branches[i] = bind_branch(b, s->children[i + 1], module);
    lexeme name = program_renamed(b, s->token);
    uint32_t action =
        name.kind == LEXEME_NAME ? table_intern(&p->actions, name.at, name.length, NULL) : NONE;
    uint32_t group = map_intern(groups, action, p->groups.count);
    if (group == p->groups.count)
        vector_push(&p->groups, (command_group){module, .action = action});
    vector_push(&p->groups.at[group].commands, c);
}

/* With NONE, the global variables. */
static void bind_module(program *p, uint32_t module) {
    program_binder b = binder_for(p, module);
    b.formulas = mem_zero(b.copy ? p->meanings.count : 0, sizeof *b.formulas);
    for (size_t i = 0; i < p->variables.count; i++)
        if (p->variables.at[i].module == module)
            bind_variable(&b, &p->variables.at[i]);
    const syntaxes *commands =
        module == NONE ? NULL : &p->source->modules.at[base_of(p, module)].commands;
    map groups = {0};
    for (size_t i = 0; commands && i < commands->count && !stopped(p->ctx); i++)
        bind_command(&b, commands->at[i], module, &groups);
    map_free(&groups);
    free((void *)b.formulas);
}

static void bind_definitions(program *p, bool labels) {
    program_binder b = {p, .in_question = labels};
    for (size_t i = 0; i < p->meanings.count && !stopped(p->ctx); i++) {
        const program_declaration *d = p->meanings.at[i].declared;
        if (d->kind != DECLARED_VARIABLE && (d->kind == DECLARED_LABEL) == labels)
            program_bind_name(&b, d->name);
    }
}

static bool bind_all(program *p) {
    bind_definitions(p, false);
    bind_module(p, NONE);
    for (uint32_t m = 0; m < p->source->modules.count && !stopped(p->ctx); m++)
        bind_module(p, m);
    program_exprs firsts = {0};
    place file = {p->source->file, 0, 0};
    if (p->source->initial)
        vector_push(&firsts,
                    program_bind_as(&(program_binder){.p = p}, p->source->initial, TYPE_BOOL));
    for (size_t i = 0; i < p->variables.count && !p->source->initial; i++)
        vector_push(&firsts, PROGRAM_APPLY(p, DO_EQ, file, p->variables.at[i].read,
                                           p->variables.at[i].first));
    p->initial = program_join(p, DO_AND, &firsts, file);
    if (!stopped(p->ctx) && program_synchronise(p))
        bind_definitions(p, true);
    return !stopped(p->ctx);
}

static void name_counter(program *p) {
    automaton *a = p->automaton;
    a->lacks_counter = p->counter == NONE;
    text name = {0};
    text_add(&name, a->lacks_counter ? "c" : p->variables.at[p->counter].name);
    while (a->lacks_counter && table_find(&p->names, name.at, name.length) != NONE)
        text_char(&name, '_');
    a->counter = arena_keep(&a->storage, text_string(&name));
    text_free(&name);
}

program *program_new(const program_source *source, const program_setting *settings, size_t count) {
    context *ctx = source->ctx;
    program *p = mem_alloc(1, sizeof *p);
    *p = (program){ctx,
                   source,
                   automaton_new(ctx),
                   .counter = NONE,
                   .always = cond_truth(ctx, true),
                   .never = cond_truth(ctx, false),
                   .invariant = cond_truth(ctx, true)};
    p->automaton->file = source->file;
    p->automaton->of_program = true;
    if (declare_all(p, settings, count) && bind_all(p) && program_lay_out(p)) {
        name_counter(p);
        program_check_ranges(p);
    }
    if (!stopped(ctx))
        return p;
    program_free(p);
    return NULL;
}

automaton *program_automaton(const program *p) { return p->automaton; }

void program_free(program *p) {
    if (!p)
        return;
    table *tables[] = {&p->names,  &p->actions, &p->modules,    &p->known, &p->fault_keys,
                       &p->states, &p->excerpt, &p->label_sets, &p->jumps};
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
        table_free(tables[i]);
    for (size_t i = 0; i < p->groups.count; i++)
        vector_free(&p->groups.at[i].commands);
    void *vectors[] = {
        p->meanings.at, (void *)p->exprs.at, p->variables.at,         p->groups.at,
        p->syncs.at,    p->observations.at,  (void *)p->conjoined.at, p->known_cases.at,
        p->faults.at,   p->steps.at,         p->targets.at,           p->faulty.at};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
        free(vectors[i]);
    map_free(&p->possible);
    map_free(&p->conjunctions);
    map_free(&p->preconditions);
    if (p->solver)
        guesser_free(p->solver);
    program_stepper_free(p->stepper);
    automaton_free(p->automaton);
    arena_free(&p->storage);
    free(p);
}
