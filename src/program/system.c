/* Which commands step together. Without a `system` block, all modules that have an action do. */
#include "program/internal.h"

#include <string.h>

typedef struct joint_action {
    uint32_t action; /* NONE: it has none, or is hidden */
    program_sync sync;
} joint_action;

typedef struct subsystem {
    VECTOR(joint_action) joints;
    indices alphabet; /* may have repeats */
} subsystem;

static void subsystem_free(subsystem *s) {
    vector_free(&s->joints);
    vector_free(&s->alphabet);
}

static subsystem of_module(program *p, uint32_t module) {
    subsystem s = {0};
    for (uint32_t g = 0; g < p->groups.count; g++)
        if (p->groups.at[g].module == module) {
            uint32_t action = p->groups.at[g].action;
            program_sync alone = {NULL, arena_copy(&p->storage, &g, 1, sizeof g), 1};
            vector_push(&s.joints, (joint_action){action, alone});
            if (action != NONE)
                vector_push(&s.alphabet, action);
        }
    return s;
}

static bits *action_set(const program *p, const indices *actions) {
    bits *set = bits_new(table_count(&p->actions));
    for (size_t i = 0; i < actions->count; i++)
        bits_set(set, actions->at[i]);
    return set;
}

static joint_action together(program *p, joint_action a, program_sync b) {
    uint32_t *groups = arena_alloc(&p->storage, a.sync.count + b.count, sizeof *groups);
    memcpy(groups, a.sync.groups, a.sync.count * sizeof *groups);
    memcpy(groups + a.sync.count, b.groups, b.count * sizeof *groups);
    return (joint_action){a.action, {NULL, groups, a.sync.count + b.count}};
}

/* They synchronise on `chosen` or, with NULL, on the actions that both have. Frees both. */
static subsystem compose(program *p, subsystem left, subsystem right, const indices *chosen) {
    bits *in_left = action_set(p, chosen ? chosen : &left.alphabet);
    bits *in_right = action_set(p, chosen ? chosen : &right.alphabet);
    subsystem whole = {0};
    for (size_t i = 0; i < left.joints.count + right.joints.count && !stopped(p->ctx); i++) {
        bool is_left = i < left.joints.count;
        joint_action own = is_left ? left.joints.at[i] : right.joints.at[i - left.joints.count];
        if (own.action != NONE && bits_has(in_left, own.action) && bits_has(in_right, own.action)) {
            for (size_t k = 0; is_left && k < right.joints.count; k++)
                if (right.joints.at[k].action == own.action)
                    vector_push(&whole.joints, together(p, own, right.joints.at[k].sync));
        } else {
            vector_push(&whole.joints, own);
        }
        if (whole.joints.count > LIMIT_SYNCHRONISATIONS)
            fail(p->ctx, (place){p->source->file, 0, 0},
                 "the modules synchronise in more than %d ways, the limit", LIMIT_SYNCHRONISATIONS);
    }
    vector_concat(&left.alphabet, &right.alphabet);
    whole.alphabet = left.alphabet;
    indices_sort(&whole.alphabet);
    vector_free(&left.joints);
    subsystem_free(&right);
    free(in_left);
    free(in_right);
    return whole;
}

static uint32_t known_action(program *p, lexeme name) {
    uint32_t action = table_find(&p->actions, name.at, name.length);
    if (action == NONE)
        fail(p->ctx, name.where, "there is no action '%.*s'", SPELLING(name));
    return action;
}

static uint32_t image_of(program *p, const syntax *list, uint32_t action) {
    for (uint32_t i = 0; i < list->count; i++) {
        const syntax *item = list->children[i];
        if (known_action(p, item->token) != action)
            continue;
        if (!item->count)
            return NONE;
        lexeme name = item->children[0]->token;
        return table_intern(&p->actions, name.at, name.length, NULL);
    }
    return action;
}

/* Hides or renames. */
static void relabel(program *p, subsystem *s, const syntax *list) {
    for (size_t i = 0; i < s->joints.count; i++)
        s->joints.at[i].action = image_of(p, list, s->joints.at[i].action);
    size_t kept = 0;
    for (size_t i = 0; i < s->alphabet.count; i++) {
        s->alphabet.at[kept] = image_of(p, list, s->alphabet.at[i]);
        kept += s->alphabet.at[kept] != NONE;
    }
    s->alphabet.count = kept;
}

static subsystem of_tree(program *p, const syntax *s, bits *used) {
    if (s->kind == SYNTAX_NAME) {
        uint32_t module = table_find(&p->modules, s->token.at, s->token.length);
        if (module != NONE && bits_add(used, module))
            return of_module(p, module);
        fail(p->ctx, s->token.where,
             module == NONE ? "there is no module '%.*s'" : "the system names '%.*s' twice",
             SPELLING(s->token));
        return (subsystem){0};
    }
    subsystem left = of_tree(p, s->children[0], used);
    if (s->kind != SYNTAX_PARALLEL) {
        relabel(p, &left, s->children[1]);
        return left;
    }
    subsystem right = of_tree(p, s->children[1], used);
    indices chosen = {0};
    for (uint32_t i = 0; s->children[2] && i < s->children[2]->count; i++) {
        uint32_t action = known_action(p, s->children[2]->children[i]->token);
        if (action != NONE)
            vector_push(&chosen, action);
    }
    subsystem whole = compose(p, left, right, lexeme_is(s->token, "||") ? NULL : &chosen);
    vector_free(&chosen);
    return whole;
}

bool program_synchronise(program *p) {
    const program_source *source = p->source;
    bits *used = bits_new(source->modules.count);
    subsystem whole = source->system ? of_tree(p, source->system, used) : (subsystem){0};
    for (uint32_t m = 0; m < source->modules.count && !stopped(p->ctx); m++)
        if (!source->system)
            whole = compose(p, whole, of_module(p, m), NULL);
        else if (!bits_has(used, m))
            fail(p->ctx, syntax_start(source->system), "the system leaves out the module '%.*s'",
                 SPELLING(source->modules.at[m].name));
    for (size_t i = 0; i < whole.joints.count; i++) {
        joint_action joint = whole.joints.at[i];
        joint.sync.action = joint.action == NONE ? NULL : table_key(&p->actions, joint.action);
        vector_push(&p->syncs, joint.sync);
    }
    subsystem_free(&whole);
    free(used);
    return !stopped(p->ctx);
}

static const program_expr *is_enabled(program *p, const program_command *c, place where) {
    program_exprs positive = {0}, both = {0};
    for (const program_branch *b = c->branches; b < c->branches + c->count; b++)
        vector_push(&positive,
                    b->sign ? PROGRAM_APPLY(p, DO_GT, where, b->sign, program_small(p, TYPE_INT, 0))
                            : program_small(p, TYPE_BOOL, true));
    vector_push(&both, c->guard);
    vector_push(&both, program_join(p, DO_OR, &positive, where));
    return program_join(p, DO_AND, &both, where);
}

const program_expr *program_deadlock(program *p, place where) {
    program_exprs any = {0};
    for (size_t i = 0; i < p->syncs.count; i++) {
        program_exprs all = {0};
        for (uint32_t k = 0; k < p->syncs.at[i].count; k++) {
            const command_group *g = &p->groups.at[p->syncs.at[i].groups[k]];
            program_exprs commands = {0};
            for (size_t c = 0; c < g->commands.count; c++)
                vector_push(&commands, is_enabled(p, &g->commands.at[c], where));
            vector_push(&all, program_join(p, DO_OR, &commands, where));
        }
        vector_push(&any, program_join(p, DO_AND, &all, where));
    }
    return PROGRAM_APPLY(p, DO_NOT, where, program_join(p, DO_OR, &any, where));
}
