/* Formulas from text, by precedence climbing. */
#include "arith/expr/token.h"
#include "io/scanner.h"
#include "logic/tokens.h"

#include <string.h>

#define LIMIT_FORMULA_NODES 10000000

typedef VECTOR(const subformula *) subformulas;

typedef struct formula_parser {
    context *ctx;
    formula *f;
    size_t offset; /* the end of the last symbol taken */
    unsigned depth;
    const char *counter;
    VECTOR(const char *) names; /* the parameters, then the registers in force */
    table ended;                /* registers whose freeze has ended */
    indices heights;            /* of each node */
    const operand_reader *own;
    bool on_log;
    log_scope log;
    const model_atoms *atoms;
} formula_parser;

enum { LEVEL_NONE, LEVEL_IFF, LEVEL_IMPLIES, LEVEL_OR, LEVEL_AND, LEVEL_UNTIL, LEVEL_PREFIX };

static const subformula *parse_level(formula_parser *p, int level);

static symbol peek(const formula_parser *p) { return symbol_at(p->f->source, p->offset); }

static formula_kind soft_meaning(const formula_parser *p, symbol s) {
    return s.kind == SYMBOL_NAME ? soft_keyword(p->f->source + s.at.start, s.at.end - s.at.start)
                                 : FORMULA_FALSE;
}

/* After an operand. */
static symbol peek_infix(const formula_parser *p) {
    symbol s = peek(p);
    formula_kind meaning = soft_meaning(p, s);
    return meaning >= FORMULA_AND ? (symbol){SYMBOL_OPERATOR, meaning, s.at} : s;
}

static int level_of(symbol s) {
    if (s.kind != SYMBOL_OPERATOR || s.meaning < FORMULA_AND)
        return LEVEL_NONE;
    switch (s.meaning) {
    case FORMULA_IFF:
        return LEVEL_IFF;
    case FORMULA_IMPLIES:
        return LEVEL_IMPLIES;
    case FORMULA_OR:
        return LEVEL_OR;
    case FORMULA_AND:
        return LEVEL_AND;
    default:
        return LEVEL_UNTIL;
    }
}

/* `format` has one %s, for the source at `at`. */
static const subformula *refuse(formula_parser *p, span at, const char *format) {
    text quoted = {0};
    formula_quote(&quoted, p->f, at);
    fail(p->ctx, formula_place(p->f, at), format, text_string(&quoted));
    text_free(&quoted);
    return NULL;
}

static const subformula *expected(formula_parser *p, const char *what) {
    symbol s = peek(p);
    text format = {0};
    text_format(&format, "expected %s, but %s", what,
                s.kind == SYMBOL_END ? "the formula ends here%s" : "found '%s'");
    refuse(p, s.at, text_string(&format));
    text_free(&format);
    return NULL;
}

static const subformula *too_deep(formula_parser *p, span at) {
    fail(p->ctx, formula_place(p->f, at), "the formula is nested more than %d deep", LIMIT_NESTING);
    return NULL;
}

/* Stores a node that began at `start` and ends here. */
static const subformula *finish(formula_parser *p, subformula node, size_t start,
                                const subformula *const *operands, size_t count) {
    uint32_t height = 0;
    for (size_t i = 0; i < count; i++)
        if (p->heights.at[operands[i]->id] > height)
            height = p->heights.at[operands[i]->id];
    if (height >= LIMIT_NESTING)
        return too_deep(p, node.head);
    if (p->f->nodes.count == LIMIT_FORMULA_NODES)
        fail(p->ctx, formula_place(p->f, node.head), "the formula has more than %d parts",
             LIMIT_FORMULA_NODES);
    if (stopped(p->ctx))
        return NULL;
    node.id = (uint32_t)p->f->nodes.count;
    node.whole = (span){start, p->offset};
    node.count = (uint32_t)count;
    if (count)
        node.operands = arena_copy(&p->f->storage, operands, count, sizeof *operands);
    const subformula *kept = arena_copy(&p->f->storage, &node, 1, sizeof node);
    vector_push(&p->f->nodes, kept);
    vector_push(&p->heights, height + 1);
    return kept;
}

static const subformula *finish_atom(formula_parser *p, subformula node, span at) {
    node.head = at;
    p->offset = at.end;
    return finish(p, node, at.start, NULL, 0);
}

static const subformula *proposition(formula_parser *p, span name, span at) {
    bool fresh = false;
    subformula node = {.kind = FORMULA_PROPOSITION};
    node.proposition =
        table_intern(&p->f->propositions, p->f->source + name.start, name.end - name.start, &fresh);
    if (fresh)
        vector_push(&p->f->first_uses, name);
    return finish_atom(p, node, at);
}

static const subformula *parse_braces(formula_parser *p, span open) {
    const char *source = p->f->source;
    size_t close = open.end + strcspn(source + open.end, "}\n");
    if (source[close] != '}')
        return refuse(p, open, "this '%s' is not closed on its line");
    span name = {open.end + strspn(source + open.end, " \t"), close};
    while (name.end > name.start && strchr(" \t", source[name.end - 1]))
        name.end--;
    if (name.start == name.end)
        return refuse(p, open, "expected a name after '%s'");
    return proposition(p, name, (span){open.start, close + 1});
}

static bool in_force(const formula_parser *p, const char *name) {
    return names_find(p->names.at, p->names.count, name) < p->names.count;
}

/* The usual reason for an unknown name is a freeze that covers less than its author meant. */
static void explain_ended_register(formula_parser *p, size_t offset) {
    const char *source = p->f->source;
    for (symbol s = symbol_at(source, offset); s.kind != SYMBOL_END && s.kind != SYMBOL_OPERATOR;
         s = symbol_at(source, s.at.end)) {
        uint32_t index = table_find(&p->ended, source + s.at.start, s.at.end - s.at.start);
        if (index != NONE && !in_force(p, table_key(&p->ended, index))) {
            context_clear(p->ctx);
            refuse(p, s.at,
                   "the register '%s' is used outside its freeze; a freeze binds as tightly as "
                   "'!', so put parentheses around all that it should cover");
            return;
        }
    }
}

static const subformula *parse_test(formula_parser *p, size_t start) {
    scope names = {p->counter, true, p->names.at, p->names.count};
    subformula node = {.kind = FORMULA_COMPARISON};
    size_t end = start;
    p->f->date = p->f->clock = (span){0};
    if (!parse_comparison(p->ctx, &names, p->f->source, &end, p->f->where, p->own, &node.test)) {
        if (p->ctx->status == STATUS_ERROR)
            explain_ended_register(p, start);
        return NULL;
    }
    log_scope_keep(p->f, &p->log, &node);
    node.has_date = p->f->date.end;
    node.has_clock = p->f->clock.end;
    while (end > start && (unsigned char)p->f->source[end - 1] <= ' ')
        end--;
    return finish_atom(p, node, (span){start, end});
}

static const subformula *parse_parentheses(formula_parser *p, span open) {
    p->offset = open.end;
    const subformula *inner = parse_level(p, LEVEL_IFF);
    if (!inner)
        return NULL;
    symbol close = peek(p);
    if (close.kind == SYMBOL_END)
        return refuse(p, open, "this '%s' is never closed");
    if (close.kind != SYMBOL_CLOSE)
        return expected(p, "')' or an operator such as &, |, -> or U");
    p->offset = close.at.end;
    return inner;
}

/* After the = of a freeze. */
static bool parse_stored_column(formula_parser *p, subformula *node) {
    const char *source = p->f->source;
    span name = stored_column_at(source, p->offset);
    if (name.end == name.start)
        return expected(p, "the name of a column, as in freeze k = id. F (id == k)");
    p->offset = name.end;
    if (source[name.start] == 'c' && name.end == name.start + 1)
        return true;
    test_operand stored = {node->frozen, COUNTER, 0, NONE, column_name(p->f, name), name.start};
    node->reads = arena_copy(&p->f->storage, &stored, 1, sizeof stored);
    node->read_count = 1;
    return true;
}

static const subformula *parse_freeze(formula_parser *p, span word) {
    const char *source = p->f->source;
    p->offset = word.end;
    symbol name = peek(p);
    if (name.kind != SYMBOL_NAME)
        return expected(p, "a register's name, as in freeze r. F (c == r)");
    subformula node = {.kind = FORMULA_FREEZE, .frozen = (variable)p->names.count};
    node.name = arena_string(&p->f->storage, source + name.at.start, name.at.end - name.at.start);
    if (!name_is_valid(node.name) || (p->counter && strcmp(node.name, p->counter) == 0))
        return refuse(p, name.at, "'%s' cannot name a register; choose another name");
    p->offset = name.at.end;
    symbol dot = peek(p);
    if (p->on_log && dot.kind == SYMBOL_OTHER && source[dot.at.start] == '=') {
        p->offset = dot.at.end;
        if (!parse_stored_column(p, &node))
            return NULL;
        dot = peek(p);
    }
    if (source[dot.at.start] == '.')
        p->offset = dot.at.end;
    else if (source[word.start] == 'f')
        return expected(p, "'.' after the register's name");
    node.head = (span){word.start, p->offset};

    vector_push(&p->names, node.name);
    vector_push(&p->log.registers, (log_register){node.name, node.reads ? node.reads->name : NULL});
    if (p->names.count - p->f->parameters > p->f->registers)
        p->f->registers++;
    const subformula *body = parse_level(p, LEVEL_PREFIX);
    p->names.count--;
    p->log.registers.count--;
    table_intern_string(&p->ended, node.name, NULL);
    return body ? finish(p, node, word.start, &body, 1) : NULL;
}

static bool starts_formula(symbol s) {
    return s.kind != SYMBOL_END && s.kind != SYMBOL_CLOSE && level_of(s) == LEVEL_NONE;
}

/* CTL's E[p U q]. */
static const subformula *parse_brackets(formula_parser *p, span open) {
    p->offset = open.end;
    const subformula *inner = parse_level(p, LEVEL_IFF);
    symbol close = peek(p);
    if (inner && p->f->source[close.at.start] != ']')
        return expected(p, "']' or an operator such as &, |, -> or U");
    p->offset = close.at.end;
    return inner;
}

static const subformula *parse_prefix(formula_parser *p, formula_kind kind, span word) {
    subformula node = {.kind = kind};
    p->offset = word.end;
    if (!starts_formula(peek(p)) && name_length(p->f->source + word.start))
        return refuse(p, word,
                      "expected a formula after '%s'; if that is a name, put it in braces");
    bool quantifies = kind_is_path_quantifier(kind);
    if (kind != FORMULA_NOT && !quantifies && !parse_intervals(p->ctx, p->f, &p->offset, &node))
        return NULL;
    node.head = (span){word.start, p->offset};
    symbol next = peek(p);
    bool bracketed = quantifies && next.kind == SYMBOL_OTHER && p->f->source[next.at.start] == '[';
    const subformula *body = bracketed ? parse_brackets(p, next.at) : parse_level(p, LEVEL_PREFIX);
    return body ? finish(p, node, word.start, &body, 1) : NULL;
}

/* Does the name have an operand after it, so that it cannot be a proposition? */
static bool has_operand(const formula_parser *p, symbol name) {
    const char *source = p->f->source;
    symbol next = symbol_at(source, name.at.end);
    if (!starts_formula(next) || source[next.at.start] == ']')
        return false;
    if (soft_meaning(p, next) >= FORMULA_AND && starts_formula(symbol_at(source, next.at.end)) &&
        !comparison_ahead(source + next.at.start, p->own))
        return false;
    return next.kind == SYMBOL_OPEN || !comparison_ahead(source + name.at.start, p->own);
}

/* The operator that the name is or, as in GF p and AG p, starts with. FORMULA_FALSE if none. */
static symbol leading_operator(const formula_parser *p, symbol name) {
    const char *at = p->f->source + name.at.start;
    symbol found = {SYMBOL_OPERATOR, soft_meaning(p, name), name.at};
    if (name.kind == SYMBOL_NAME && strspn(at, "XFGAE") == name.at.end - name.at.start) {
        const char letter[] = {*at, '\0'};
        found.meaning = strchr("AE", *at) ? soft_keyword(at, 1) : symbol_at(letter, 0).meaning;
        found.at.end = name.at.start + 1;
    }
    if (found.meaning >= FORMULA_AND || (found.meaning && !has_operand(p, name)))
        found.meaning = FORMULA_FALSE;
    return found;
}

static size_t model_atom_length(const formula_parser *p, const char *at) {
    size_t registers = p->names.count - p->f->parameters;
    const char *const *names = registers ? p->names.at + p->f->parameters : NULL;
    return p->atoms ? p->atoms->length(p->atoms->data, at, names, registers) : 0;
}

static const subformula *parse_operand(formula_parser *p) {
    const char *source = p->f->source;
    symbol s = peek(p);
    if (!starts_formula(s))
        return expected(p, "a formula");
    symbol leading = leading_operator(p, s);
    if (leading.meaning != FORMULA_FALSE)
        return parse_prefix(p, leading.meaning, leading.at);
    if (s.kind == SYMBOL_OPERATOR) {
        if (s.meaning == FORMULA_FALSE || s.meaning == FORMULA_TRUE)
            return finish_atom(p, (subformula){.kind = s.meaning}, s.at);
        return s.meaning == FORMULA_FREEZE ? parse_freeze(p, s.at)
                                           : parse_prefix(p, s.meaning, s.at);
    }
    if (s.kind == SYMBOL_BRACE && !(p->on_log && comparison_ahead(source + s.at.start, p->own)))
        return parse_braces(p, s.at);
    span condition = {s.at.start, s.at.start + model_atom_length(p, source + s.at.start)};
    if (condition.end > condition.start)
        return proposition(p, condition, condition);
    if (comparison_ahead(source + s.at.start, p->own))
        return parse_test(p, s.at.start);
    if (s.kind == SYMBOL_OPEN)
        return parse_parentheses(p, s.at);
    if (s.kind == SYMBOL_NAME && p->on_log)
        s.at.end = s.at.start + column_name_length(source + s.at.start);
    if (s.kind == SYMBOL_NAME)
        return proposition(p, s.at, s.at);
    return expected(p, "a formula (a comparison needs two sides, as in c > 0)");
}

/* Reads the operator `s` and what follows it: for & and |, the whole chain. */
static const subformula *parse_infix(formula_parser *p, symbol s, const subformula *left,
                                     size_t start) {
    int level = level_of(s);
    subformula node = {.kind = s.meaning};
    p->offset = s.at.end;
    if (level == LEVEL_UNTIL && !parse_intervals(p->ctx, p->f, &p->offset, &node))
        return NULL;
    node.head = (span){s.at.start, p->offset};
    bool chains = level == LEVEL_AND || level == LEVEL_OR;
    subformulas operands = {0};
    vector_push(&operands, left);
    const subformula *right = NULL;
    while ((right = parse_level(p, chains || level == LEVEL_IFF ? level + 1 : level))) {
        vector_push(&operands, right);
        s = peek(p);
        if (!chains || level_of(s) != level)
            break;
        p->offset = s.at.end;
    }
    const subformula *whole = right ? finish(p, node, start, operands.at, operands.count) : NULL;
    vector_free(&operands);
    return whole;
}

/* A formula whose operators bind at least as tightly as `level`. */
static const subformula *parse_level(formula_parser *p, int level) {
    size_t start = symbol_start(p->f->source, p->offset);
    /* An operator and a pair of parentheses around its operand make one level of the tree. */
    if (p->depth == 2 * LIMIT_NESTING)
        return too_deep(p, (span){start, start});
    p->depth++;
    const subformula *left = parse_operand(p);
    while (left) {
        symbol s = peek_infix(p);
        if (level_of(s) < level)
            break;
        left = parse_infix(p, s, left, start);
    }
    p->depth--;
    return left;
}

static const subformula *parse_whole(formula_parser *p) {
    const subformula *root = parse_level(p, LEVEL_IFF);
    symbol s = peek(p);
    if (!root || s.kind == SYMBOL_END)
        return root;
    if (s.kind == SYMBOL_CLOSE)
        return refuse(p, s.at, "this '%s' closes nothing");
    return expected(p, "an operator such as &, |, -> or U");
}

static size_t own_length(void *data, const char *at) {
    (void)data;
    return log_operand_length(at);
}

static scaled_term own_read(void *data, size_t start, size_t end) {
    formula_parser *p = data;
    return log_operand_read(p->ctx, p->f, &p->log, (span){start, end});
}

/* In a specification: a decimal, or a name with its primes. */
static size_t variable_length(void *data, const char *at) {
    (void)data;
    token t = token_next(at, 0);
    if (t.kind == TOKEN_NAME)
        return t.end + strspn(at + t.end, "'");
    lexeme number = lexeme_scan(&(lexicon){.numbers = NUMBERS_DECIMAL}, at);
    return number.kind == LEXEME_NUMBER && memchr(at, '.', number.length) ? number.length : 0;
}

static scaled_term variable_read(void *data, size_t start, size_t end) {
    formula_parser *p = data;
    const char *at = p->f->source + start;
    size_t length = name_length(at), primes = end - start - length, x = p->names.count;
    if (!length)
        return constant_read(p->ctx, p->f, (span){start, end});
    while (x && (strncmp(p->names.at[x - 1], at, length) != 0 || p->names.at[x - 1][length]))
        x--;
    if (primes > LIMIT_PRIMES)
        fail(p->ctx, formula_place(p->f, (span){start, end}), "a variable takes at most %d primes",
             LIMIT_PRIMES);
    else if (x && (!primes || x <= p->f->parameters))
        return (scaled_term){term_variable(p->ctx, formula_primed(p->f, x - 1, (unsigned)primes)),
                             0};
    else if (!x && end - start == 1 && *at == 'c')
        return (scaled_term){term_variable(p->ctx, COUNTER), 0};
    else if (x || (length == 1 && *at == 'c'))
        refuse(p, (span){start, end},
               "in %s, time takes no prime; for the time of the next position use X[a,b], and for "
               "a variable use --int, --nat or --real");
    else
        refuse(p, (span){start, start + length},
               "unknown variable '%s'; declare it with --int, --nat or --real");
    return (scaled_term){NULL, 0};
}

static size_t model_constant_length(void *data, const char *at) {
    const formula_parser *p = data;
    size_t length = name_length(at);
    for (size_t i = p->f->parameters; i < p->names.count; i++)
        if (lexeme_is((lexeme){.at = at, .length = length}, p->names.at[i]))
            return 0;
    return length && p->atoms->constant(p->atoms->data, at, length) ? length : 0;
}

static scaled_term model_constant_read(void *data, size_t start, size_t end) {
    const formula_parser *p = data;
    return (scaled_term){p->atoms->constant(p->atoms->data, p->f->source + start, end - start), 0};
}

static formula *parse(context *ctx, const scope *names, const char *source, place where,
                      operand_reader own, const model_atoms *atoms) {
    formula *f = mem_zero(1, sizeof *f);
    f->source = arena_keep(&f->storage, source);
    f->where = where;
    if (where.file)
        f->where.file = arena_keep(&f->storage, where.file);
    f->parameters = names->count;

    formula_parser p = {.ctx = ctx, .f = f, .counter = names->counter, .atoms = atoms};
    p.on_log = own.read == own_read;
    p.log.ended = &p.ended;
    own.data = &p;
    p.own = own.read ? &own : NULL;
    vector_append(&p.names, names->parameters, names->count);
    f->root = parse_whole(&p);
    vector_free(&p.names);
    vector_free(&p.heights);
    table_free(&p.ended);
    vector_free(&p.log.registers);
    vector_free(&p.log.operands);
    if (f->root && f->unit.end && !p.on_log)
        fail(ctx, formula_place(f, f->unit), "only the times of a log have units; write a number");
    else if (f->root && formula_resolve_columns(ctx, f))
        return f;
    formula_free(f);
    return NULL;
}

formula *formula_parse(context *ctx, const scope *names, const char *source, place where) {
    return parse(ctx, names, source, where, (operand_reader){0}, NULL);
}

formula *formula_parse_with(context *ctx, const scope *names, const char *source, place where,
                            const model_atoms *atoms) {
    operand_reader constants = {model_constant_length, atoms ? model_constant_read : NULL, NULL};
    return parse(ctx, names, source, where, constants, atoms);
}

formula *formula_parse_for_word(context *ctx, const char *source, place where) {
    return parse(ctx, &(scope){"c", true, NULL, 0}, source, where,
                 (operand_reader){own_length, own_read, NULL}, NULL);
}

formula *formula_parse_specification(context *ctx, const char *const *variables, size_t count,
                                     const char *source, place where) {
    return parse(ctx, &(scope){"c", true, variables, count}, source, where,
                 (operand_reader){variable_length, variable_read, NULL}, NULL);
}
