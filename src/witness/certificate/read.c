/* From a script's definitions to a certificate. The script's own checks are not trusted. */
#include "model/names.h"
#include "witness/certificate/certificate.h"
#include "witness/certificate/smtlib.h"
#include "witness/certificate/symbols.h"

#include <string.h>

bool is_certificate(const char *content) {
    char first = content[strspn(content, " \t\n")];
    return first == '(' || first == ';';
}

/* The Bool of this name, over the first `count` of the parameters and the counter. NULL, with a
 * reason, if there is none. */
static const cond *defined_as(smt_script *s, const char *name, const term *const *arguments,
                              size_t count, text *why) {
    uint32_t number = table_find_string(&s->names, name);
    smt_function *f = number == NONE ? NULL : &s->functions.at[number];
    if (!f)
        text_format(why, "it does not define |%s|", name);
    else if (f->count != count || !f->body.cond)
        text_format(why, "|%s| should be a Bool of %zu arguments for this model", name, count);
    if (!f || why->length)
        return NULL;
    f->called = true;
    return smt_apply(s, f, arguments).cond;
}

static bool take_sets(smt_script *s, const model_names *names, size_t states, certificate *c,
                      text *why) {
    size_t count = names->scope.count;
    const term **arguments = mem_alloc(count + 1, sizeof *arguments);
    for (size_t i = 0; i <= count; i++)
        arguments[i] = term_variable(s->ctx, i < count ? (variable)i : COUNTER);
    if (table_find_string(&s->names, CLAIM_SYMBOL) != NONE)
        c->claimed = defined_as(s, CLAIM_SYMBOL, arguments, count, why);
    text symbol = {0};
    for (size_t q = 0; q < states && !why->length && !stopped(s->ctx); q++) {
        symbol.length = 0;
        invariant_symbol(&symbol, names->states[q]);
        c->sets[q] = defined_as(s, text_string(&symbol), arguments, count + 1, why);
    }
    text_free(&symbol);
    free((void *)arguments);
    return !why->length;
}

static void note_unused(const smt_script *s) {
    for (uint32_t i = 0; i < s->functions.count; i++) {
        if (!s->functions.at[i].called) {
            add_note(s->ctx, "the certificate defines |%.200s|, which plays no part for this model",
                     (const char *)table_key(&s->names, i));
            return;
        }
    }
}

answer certificate_read(const automaton *a, const char *name, const char *content, certificate *c,
                        text *why) {
    *c = (certificate){mem_zero(a->states.count, sizeof *c->sets), cond_truth(a->ctx, true)};
    model_names names = model_names_of(a);
    smt_script s;
    bool fits = smt_script_read(&s, a->ctx, &names.scope, name, content) &&
                take_sets(&s, &names, a->states.count, c, why);
    if (fits)
        note_unused(&s);
    smt_script_free(&s);
    model_names_free(&names);
    return stopped(a->ctx) ? ANSWER_UNKNOWN : fits ? ANSWER_YES : ANSWER_NO;
}
