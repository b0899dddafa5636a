#include "arith/notation.h"
#include "base/tuning.h"
#include "model/names.h"
#include "witness/certificate/duties.h"
#include "witness/certificate/symbols.h"

#include <ctype.h>
#include <string.h>

/* A junction that occurs in the sets. */
typedef struct script_part {
    uint32_t uses;
    const char *call; /* once it is defined */
} script_part;

typedef struct script {
    text *out;
    const automaton *a;
    const certificate *c;
    model_names names;
    scope symbols;
    const char *arguments, *formals; /* of the parameters, each after a space */
    map numbers;                     /* from a junction to its part */
    VECTOR(script_part) parts;
    uint32_t defined;
    text scratch;
} script;

void invariant_symbol(text *out, const char *id) {
    text_add(out, "inv ");
    for (const unsigned char *at = (const unsigned char *)id; *at; at++) {
        bool looks_escaped = *at == '!' && isxdigit(at[1]) && isxdigit(at[2]);
        if (looks_escaped || *at < ' ' || strchr("|\\\x7f", *at))
            text_format(out, "!%02x", *at);
        else
            text_char(out, (char)*at);
    }
}

static const char *symbol_of(script *s, const char *name) {
    smt_symbol(&s->scratch, name);
    return text_keep(&s->scratch, &s->names.storage);
}

static void name_variables(script *s) {
    size_t count = s->names.scope.count;
    const char **symbols = arena_alloc(&s->names.storage, count + 1, sizeof *symbols);
    for (size_t i = 0; i < count; i++)
        symbols[i] = symbol_of(s, s->names.scope.parameters[i]);
    symbols[count] = "|amount added|";
    s->symbols = (scope){symbol_of(s, s->names.scope.counter), true, symbols, count};
    for (size_t i = 0; i < count; i++)
        text_format(&s->scratch, " %s", symbols[i]);
    s->arguments = text_keep(&s->scratch, &s->names.storage);
    for (size_t i = 0; i < count; i++)
        text_format(&s->scratch, "%s(%s Int)", i ? " " : "", symbols[i]);
    s->formals = text_keep(&s->scratch, &s->names.storage);
}

static script_part *part_of(const script *s, const cond *c) {
    return &s->parts.at[map_get(&s->numbers, c->id)];
}

static void count_uses(script *s, const cond *c) {
    if (!c->count)
        return;
    uint32_t *number = map_at(&s->numbers, c->id);
    if (*number != NONE) {
        s->parts.at[*number].uses++; // NOLINT(clang-analyzer-core.NullDereference): it has a part
        return;
    }
    *number = (uint32_t)s->parts.count;
    vector_push(&s->parts, (script_part){1, NULL});
    for (uint32_t i = 0; i < c->count; i++)
        count_uses(s, c->operands[i]);
}

static void put_cond(script *s, const cond *c) {
    if (!c->count) {
        smt_cond(s->out, &s->symbols, c);
    } else if (part_of(s, c)->call) {
        text_add(s->out, part_of(s, c)->call);
    } else {
        text_add(s->out, c->kind == COND_AND ? "(and" : "(or");
        for (uint32_t i = 0; i < c->count; i++) {
            text_char(s->out, ' ');
            put_cond(s, c->operands[i]);
        }
        text_char(s->out, ')');
    }
}

/* A helper takes only the variables that it names. */
static void define_part(script *s, const cond *c) {
    indices named = {0};
    cond_parameters(c, &named);
    text_format(s->out, "(define-fun |part %u| (", ++s->defined);
    text_format(&s->scratch, "(|part %u|", s->defined);
    for (size_t i = 0; i < named.count + c->has_counter; i++) {
        const char *name =
            i < named.count ? s->symbols.parameters[named.at[i]] : s->symbols.counter;
        text_format(s->out, "%s(%s Int)", i ? " " : "", name);
        text_format(&s->scratch, " %s", name);
    }
    text_char(&s->scratch, ')');
    const char *call = text_keep(&s->scratch, &s->names.storage);
    text_add(s->out, ") Bool ");
    put_cond(s, c);
    text_add(s->out, ")\n");
    part_of(s, c)->call = call;
    vector_free(&named);
}

/* Defines what repeats inside `c`, and gives the depth of what is then left to write. Deep parts
 * become helpers too, so that the text stays within a reader's limit. */
static unsigned define_parts(script *s, const cond *c) {
    if (!c->count || part_of(s, c)->call || stopped(s->a->ctx))
        return 0;
    unsigned depth = 0;
    for (uint32_t i = 0; i < c->count; i++) {
        unsigned own = define_parts(s, c->operands[i]);
        depth = own > depth ? own : depth;
    }
    bool tiny = c->count == 2 && !c->operands[0]->count && !c->operands[1]->count;
    if ((part_of(s, c)->uses < 2 || tiny) && depth < TUNE_CERTIFICATE_DEPTH)
        return depth + 1;
    define_part(s, c);
    return 0;
}

static bool is_narrowed(const script *s) { return s->c->claimed->kind != COND_TRUE; }

static void put_claim(script *s) {
    text_format(s->out, *s->arguments ? "(|" CLAIM_SYMBOL "|%s)" : "|" CLAIM_SYMBOL "|%s",
                s->arguments);
}

/* Outside the claim a set holds everything, so it is inductive at all allowed values. */
static void define_state(script *s, uint32_t q) {
    define_parts(s, s->c->sets[q]);
    text_add(s->out, "(define-fun |");
    invariant_symbol(s->out, s->names.states[q]);
    text_format(s->out, "| (%s%s(%s Int)) Bool ", s->formals, *s->formals ? " " : "",
                s->symbols.counter);
    if (is_narrowed(s)) {
        text_add(s->out, "(=> ");
        put_claim(s);
        text_char(s->out, ' ');
    }
    put_cond(s, s->c->sets[q]);
    text_add(s->out, is_narrowed(s) ? "))\n" : ")\n");
}

static void write_definitions(script *s) {
    count_uses(s, s->c->claimed);
    for (size_t q = 0; q < s->a->states.count; q++)
        count_uses(s, s->c->sets[q]);
    if (is_narrowed(s)) {
        define_parts(s, s->c->claimed);
        text_format(s->out, "; The values for which it is claimed.\n(define-fun |%s| (%s) Bool ",
                    CLAIM_SYMBOL, s->formals);
        put_cond(s, s->c->claimed);
        text_add(s->out, ")\n\n");
    }
    for (uint32_t q = 0; q < s->a->states.count && !stopped(s->a->ctx); q++)
        define_state(s, q);
}

static void put_holds(script *s, uint32_t q, const term *counter) {
    text_add(s->out, "(|");
    invariant_symbol(s->out, s->names.states[q]);
    text_format(s->out, "|%s ", s->arguments);
    smt_term(s->out, &s->symbols, counter);
    text_char(s->out, ')');
}

static void write_step(script *s, const transition *t) {
    step_effect e = effect_of(s->a, t);
    text_add(s->out, "  (and ");
    put_holds(s, t->from, term_variable(s->a->ctx, COUNTER));
    if (e.enabled->kind != COND_TRUE) {
        text_char(s->out, ' ');
        smt_cond(s->out, &s->symbols, e.enabled);
    }
    text_add(s->out, " (not ");
    put_holds(s, t->to, e.later);
    text_add(s->out, "))\n");
}

static void write_start(script *s, uint32_t q) {
    context *ctx = s->a->ctx;
    const cond *start = s->a->states.at[q].start;
    text_add(s->out, start ? "  (and " : " ");
    if (start)
        smt_cond(s->out, &s->symbols, start);
    text_add(s->out, " (not ");
    put_holds(s, q, start ? term_variable(ctx, COUNTER) : term_small(ctx, 0));
    text_add(s->out, start ? "))\n" : ")\n");
}

static void write_final(script *s, uint32_t q) {
    text_add(s->out, "  ");
    if (is_narrowed(s)) {
        text_add(s->out, "(and ");
        put_claim(s);
        text_char(s->out, ' ');
    }
    put_holds(s, q, term_variable(s->a->ctx, COUNTER));
    text_add(s->out, is_narrowed(s) ? ")\n" : "\n");
}

static void declare(script *s, const char *name, bool is_signed) {
    text_format(s->out, "(declare-const %s Int)", name);
    text_format(s->out, is_signed ? "\n" : " (assert (>= %s 0))\n", name);
}

static void declare_variables(script *s) {
    const automaton *a = s->a;
    text_char(s->out, '\n');
    for (size_t i = 0; i < s->symbols.count; i++)
        declare(s, s->symbols.parameters[i], automaton_may_be_negative(a, i));
    declare(s, s->symbols.counter, a->is_signed);
    size_t t = 0;
    while (t < a->transitions.count && !transition_has_range(&a->transitions.at[t]))
        t++;
    if (t < a->transitions.count)
        declare(s, s->symbols.parameters[s->symbols.count], true);
    if (a->assume->kind != COND_TRUE) {
        text_add(s->out, "(assert ");
        smt_cond(s->out, &s->symbols, a->assume);
        text_add(s->out, ")\n");
    }
}

/* One question, since cvc5 takes several only with an option that Z3 refuses. */
static void write_duties(script *s) {
    const automaton *a = s->a;
    text_add(s->out, "\n(assert (or\n  ; It fails at the start,\n");
    text_add(s->out, a->states.count ? "" : "  false\n");
    for (uint32_t q = 0; q < a->states.count; q++)
        if (a->states.at[q].initial)
            write_start(s, q);
    text_add(s->out, "  ; or a transition leaves it,\n");
    for (size_t t = 0; t < a->transitions.count && !stopped(a->ctx); t++)
        write_step(s, &a->transitions.at[t]);
    text_add(s->out, "  ; or it holds in a final state.\n");
    for (uint32_t q = 0; q < a->states.count; q++)
        if (a->states.at[q].final)
            write_final(s, q);
    text_add(s->out, "  false))\n(check-sat)\n");
}

bool certificate_write(text *out, const automaton *a, const certificate *c) {
    script s = {.out = out, .a = a, .c = c, .names = model_names_of(a)};
    name_variables(&s);
    /* A wider logic would reserve names such as sec and exp. */
    text_add(out,
             "; An inductive invariant, written by ocap. If the answer is unsat, no run reaches a\n"
             "; final state.\n(set-logic QF_LIA)\n\n");
    write_definitions(&s);
    declare_variables(&s);
    write_duties(&s);
    model_names_free(&s.names);
    map_free(&s.numbers);
    vector_free(&s.parts);
    text_free(&s.scratch);
    return !stopped(a->ctx);
}
