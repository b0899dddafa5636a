#include "program/source.h"

#include "base/table.h"

#include <string.h>

#define MODEL_TYPES "dtmc mdp ctmc lts probabilistic nondeterministic stochastic"
#define OTHER_TYPES "pta pomdp popta smg csg ctmdp idtmc imdp"
#define OPENERS "const formula label global module init system rewards rate prob"
#define KEYWORDS                                                                                   \
    MODEL_TYPES " " OPENERS " bool int double clock true false func min max endmodule endinit "    \
                "endsystem endrewards"

/* The arrows of formulas are signs here too, so that they end an atom. */
static const lexicon prism_lexicon = {.signs = "-> .. <= >= != => <=> || ||| == && <-> <>",
                                      .comments = {{"//", NULL, false}},
                                      .numbers = NUMBERS_SCIENTIFIC,
                                      .quotes = "\""};

static const syntax_operator prefixes[] = {
    {"!", LEVEL_EQUALITY - 1, DO_NOT, GROUPS_LEFT}, {"-", 12, DO_NEGATE, GROUPS_LEFT}, {0}};

static const syntax_operator infixes[] = {{"=>", 2, DO_IMPLIES, GROUPS_RIGHT},
                                          {"<=>", 3, DO_IFF, GROUPS_LEFT},
                                          {"| ||", 4, DO_OR, GROUPS_LEFT},
                                          {"& &&", 5, DO_AND, GROUPS_LEFT},
                                          {"= ==", LEVEL_EQUALITY, DO_EQ, GROUPS_LEFT},
                                          {"!=", LEVEL_EQUALITY, DO_NE, GROUPS_LEFT},
                                          {"<", 8, DO_LT, GROUPS_LEFT},
                                          {"<=", 8, DO_LE, GROUPS_LEFT},
                                          {">=", 8, DO_GE, GROUPS_LEFT},
                                          {">", 8, DO_GT, GROUPS_LEFT},
                                          {"+", 9, DO_ADD, GROUPS_LEFT},
                                          {"-", 9, DO_SUBTRACT, GROUPS_LEFT},
                                          {"*", 10, DO_MULTIPLY, GROUPS_LEFT},
                                          {"/", 10, DO_DIVIDE, GROUPS_LEFT},
                                          {"%", 10, DO_MOD, GROUPS_LEFT},
                                          {"^", 11, DO_POW, GROUPS_LEFT},
                                          {0}};

static const syntax_grammar grammar = {
    .prefix = prefixes, .infix = infixes, .choice_level = 1, .calls = true};

lexer program_lexer(context *ctx, passage source) {
    return lexer_start(ctx, &prism_lexicon, source);
}

const syntax *program_parse_expression(lexer *lx, int level, arena *storage) {
    return parse_level(&(syntax_parser){.lx = lx, .grammar = &grammar, .storage = storage}, level);
}

void program_blank_comments(text *content) {
    /* UTF-16 and UTF-32 have zero bytes, and no mixture of code pages. */
    if (strlen(text_string(content)) < content->length)
        return;
    bool in_string = false, in_comment = false;
    for (char *at = content->at; at && *at; at++) {
        bool ends_line = *at == '\n' || *at == '\r';
        in_string = !ends_line && in_string != (*at == '"' && !in_comment);
        in_comment = !ends_line && (in_comment || (!in_string && at[0] == '/' && at[1] == '/'));
        if (in_comment && *at & 0x80)
            *at = '?';
    }
}

bool program_recognise(const char *name, const char *content) {
    const char *dot = name ? strrchr(name, '.') : NULL;
    lexeme first = lexeme_scan(&prism_lexicon, content);
    return lexeme_among(first, MODEL_TYPES " " OTHER_TYPES " " OPENERS) ||
           (dot && *first.at != '<' &&
            lexeme_among((lexeme){.at = dot, .length = strlen(dot)}, ".pm .nm .sm .prism"));
}

static lexeme need_name(lexer *lx, const char *what) {
    lexeme name;
    if (lexer_at(lx, KEYWORDS))
        lexer_expected(lx, what);
    lexer_need_name(lx, what, &name);
    return name;
}

static const syntax *parse_name(syntax_parser *p) {
    return syntax_copy(p, (syntax){.kind = SYNTAX_NAME, .token = need_name(p->lx, "a name")});
}

static const syntax *parse_assignment(syntax_parser *p) {
    lexer *lx = p->lx;
    if (!lexer_take(lx, "("))
        lexer_expected(lx, "an update in parentheses, as in (x'=x+1)");
    lexeme name = need_name(lx, "a variable");
    const syntax *value = lexer_need(lx, "'") && lexer_need(lx, "=") ? parse_expression(p) : NULL;
    lexer_need(lx, ")");
    return SYNTAX(p, SYNTAX_ASSIGNMENT, name, NULL, value);
}

static bool at_updates(const lexer *lx) {
    lexer ahead = *lx;
    if (lexer_take(&ahead, "true"))
        return !lexer_at(&ahead, "?");
    lexer_take(&ahead, "(");
    return lexeme_is(lexer_peek(&ahead), "'");
}

static const syntax *parse_branch(syntax_parser *p) {
    lexer *lx = p->lx;
    lexeme first = lx->now;
    syntaxes parts = {0};
    const syntax *weight = at_updates(lx) ? NULL : parse_expression(p);
    vector_push(&parts, weight);
    if (weight && !lexer_take(lx, ":"))
        lexer_expected(lx, "':' after a probability, or an update such as (x'=1) in its place");
    ((program_source *)p->owner)->has_weights |= weight != NULL;
    if (!lexer_take(lx, "true"))
        do
            vector_push(&parts, parse_assignment(p));
        while (lexer_take(lx, "&"));
    return syntax_of_list(p, SYNTAX_BRANCH, first, &parts);
}

static const syntax *parse_command(syntax_parser *p) {
    lexer *lx = p->lx;
    lexeme action = lx->before;
    if (!lexer_at(lx, "]"))
        action = need_name(lx, "an action or ']'");
    syntaxes parts = {0};
    vector_push(&parts, lexer_need(lx, "]") ? parse_expression(p) : NULL);
    lexer_need(lx, "->");
    do
        vector_push(&parts, parse_branch(p));
    while (lexer_take(lx, "+"));
    lexer_need(lx, ";");
    return syntax_of_list(p, SYNTAX_COMMAND, action, &parts);
}

static void declare(syntax_parser *p, program_declaration d, const char *before_value) {
    program_source *s = p->owner;
    if (d.kind == DECLARED_CONSTANT || d.kind == DECLARED_VARIABLE
            ? lexer_take(p->lx, before_value)
            : lexer_need(p->lx, before_value))
        d.value = parse_expression(p);
    lexer_need(p->lx, ";");
    vector_push(&s->declarations, d);
}

static void parse_variable(syntax_parser *p, uint32_t module) {
    lexer *lx = p->lx;
    program_declaration d = {
        DECLARED_VARIABLE, TYPE_INT,
        need_name(lx, module == NONE ? "a variable" : "a variable, a command or 'endmodule'"),
        .module = module};
    lexer_need(lx, ":");
    if (lexer_take(lx, "[")) {
        d.low = parse_expression(p);
        d.high = lexer_need(lx, "..") ? parse_expression(p) : NULL;
        lexer_need(lx, "]");
    } else if (lexer_take(lx, "bool")) {
        d.type = TYPE_BOOL;
    } else if (lexer_at(lx, "clock")) {
        lexer_unsupported(lx, "clocks");
    } else if (!lexer_take(lx, "int")) {
        lexer_expected(lx, "a range such as [0..5], 'bool' or 'int'");
    }
    declare(p, d, "init");
}

static void parse_constant(syntax_parser *p) {
    lexer *lx = p->lx;
    lexer_take(lx, "const");
    program_type type = lexer_take(lx, "bool")               ? TYPE_BOOL
                        : lexer_take(lx, "double rate prob") ? TYPE_DOUBLE
                                                             : TYPE_INT;
    if (type == TYPE_INT)
        lexer_take(lx, "int");
    declare(p, (program_declaration){DECLARED_CONSTANT, type, .name = need_name(lx, "a name")},
            "=");
}

/* old=new in a module; old<-new in the system. */
static const syntax *parse_renaming(syntax_parser *p) {
    lexeme old = need_name(p->lx, "a name");
    if (lexer_take(p->lx, "<"))
        lexer_need(p->lx, "-");
    else
        lexer_need(p->lx, "=");
    const syntax *name = parse_name(p);
    return SYNTAX(p, SYNTAX_RENAMING, old, NULL, name);
}

static void parse_module(syntax_parser *p) {
    program_source *s = p->owner;
    lexer *lx = p->lx;
    program_module m = {.name = need_name(lx, "the module's name")};
    if (lexer_take(lx, "=")) {
        m.base = need_name(lx, "the name of a module");
        m.renamings = lexer_need(lx, "[") ? parse_list(p, parse_renaming, ",", "]") : NULL;
        lexer_need(lx, "endmodule");
    }
    while (!m.base.at && !stopped(s->ctx) && !lexer_take(lx, "endmodule"))
        if (lexer_take(lx, "["))
            vector_push(&m.commands, parse_command(p));
        else
            parse_variable(p, (uint32_t)s->modules.count);
    vector_push(&s->modules, m);
}

static const syntax *parse_system(syntax_parser *p);

static const syntax *parse_component(syntax_parser *p) {
    lexer *lx = p->lx;
    bool bracketed = lexer_take(lx, "(");
    const syntax *s = bracketed ? parse_nested(p, parse_system) : parse_name(p);
    if (bracketed)
        lexer_need(lx, ")");
    while (lexer_at(lx, "/ {")) {
        lexeme token = lx->now;
        bool hides = lexer_take(lx, "/");
        lexer_need(lx, "{");
        const syntax *list = parse_list(p, hides ? parse_name : parse_renaming, ",", "}");
        s = SYNTAX(p, hides ? SYNTAX_HIDE : SYNTAX_RELABEL, token, NULL, s, list);
    }
    return s;
}

static const syntax *parse_system(syntax_parser *p) {
    lexer *lx = p->lx;
    const syntax *s = parse_component(p);
    size_t first = lx->now.length;
    for (bool again = false; lexer_take(lx, "| || |||"); again = true) {
        lexeme token = lx->before;
        if (again && (token.length != first || first == 1))
            fail(lx->ctx, token.where, "these compositions have no precedence; add parentheses");
        const syntax *actions = NULL;
        if (token.length == 1 && lexer_need(lx, "[")) {
            actions = parse_list(p, parse_name, ",", "]");
            lexer_need(lx, "|");
        }
        const syntax *right = parse_component(p);
        s = SYNTAX(p, SYNTAX_PARALLEL, token, NULL, s, right, actions);
    }
    return s;
}

static void parse_block(syntax_parser *p, const syntax **block,
                        const syntax *(*content)(syntax_parser *), const char *end) {
    if (*block)
        fail(p->lx->ctx, p->lx->before.where, "a file has one '%.*s' block; join the two",
             SPELLING(p->lx->before));
    *block = content(p);
    lexer_need(p->lx, end);
}

static void parse_item(syntax_parser *p) {
    program_source *s = p->owner;
    lexer *lx = p->lx;
    if (lexer_at(lx, "const rate prob")) {
        parse_constant(p);
    } else if (lexer_take(lx, "formula")) {
        declare(p, (program_declaration){DECLARED_FORMULA, .name = need_name(lx, "a name")}, "=");
    } else if (lexer_take(lx, "label")) {
        if (lx->now.kind != LEXEME_STRING)
            lexer_expected(lx, "the label's name in double quotes");
        lexer_advance(lx);
        declare(p, (program_declaration){DECLARED_LABEL, .name = lx->before}, "=");
    } else if (lexer_take(lx, "global")) {
        parse_variable(p, NONE);
    } else if (lexer_take(lx, "module")) {
        parse_module(p);
    } else if (lexer_take(lx, "init")) {
        parse_block(p, &s->initial, parse_expression, "endinit");
    } else if (lexer_take(lx, "system")) {
        parse_block(p, &s->system, parse_system, "endsystem");
    } else if (lexer_take(lx, "rewards")) {
        s->has_rewards = true;
        while (lx->now.kind != LEXEME_END && !lexer_at(lx, "endrewards " OPENERS))
            lexer_advance(lx);
        lexer_need(lx, "endrewards");
    } else if (lexer_at(lx, OTHER_TYPES)) {
        lexer_unsupported(lx, "models other than dtmc, mdp and ctmc");
    } else if (!lexer_take(lx, MODEL_TYPES)) {
        lexer_expected(lx, "'const', 'formula', 'label', 'global', 'module' or 'init'");
    }
}

program_source *program_source_parse(context *ctx, const char *name, const char *content) {
    program_source *s = mem_zero(1, sizeof *s);
    s->ctx = ctx;
    s->file = arena_keep(&s->storage, name);
    lexer lx = program_lexer(ctx, (passage){arena_keep(&s->storage, content), {s->file, 1, 1}});
    syntax_parser p = {.lx = &lx, .grammar = &grammar, .storage = &s->storage, .owner = s};
    while (lx.now.kind != LEXEME_END && !stopped(ctx))
        parse_item(&p);
    if (!s->modules.count && !stopped(ctx))
        fail(ctx, (place){s->file, 0, 0}, "the file has no module; add module NAME ... endmodule");
    if (!stopped(ctx))
        return s;
    program_source_free(s);
    return NULL;
}

void program_source_free(program_source *s) {
    if (!s)
        return;
    for (size_t i = 0; i < s->modules.count; i++)
        vector_free(&s->modules.at[i].commands);
    vector_free(&s->modules);
    vector_free(&s->declarations);
    arena_free(&s->storage);
    free(s);
}
