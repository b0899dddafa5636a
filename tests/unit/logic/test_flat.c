/* The pre-compiler against the semantics, evaluated directly on lassos and finite runs. */
#include "engine/solve.h"
#include "logic/flat/flat.h"
#include "logic/flat/flatness.h"
#include "oracles/explicit_search.h"
#include "oracles/lasso_semantics.h"
#include "witness/validate.h"

#include <stdio.h>
#include <string.h>

/* X_VALUES: the parameter values tried. */
enum { X_VALUES = 4, LONGEST_TRIED = 5, VARIABLES = 16 };

typedef struct trial {
    context *ctx;
    automaton *model;
    formula *formula;
    flat_options options;
    mpz_t *variables; /* x, then the registers */
} trial;

static bool take(const trial *t, uint32_t index, long *value) {
    const transition *step = &t->model->transitions.at[index];
    mpz_t counter;
    mpz_init_set_si(counter, *value);
    bool enabled = cond_holds(step->guard, t->variables, counter);
    mpz_clear(counter);
    *value = step->update ? *value + mpz_get_si(step->update) : 0;
    return enabled && *value >= 0;
}

/* The word of the run that takes `steps` from `start`, and then those from `stem` on for ever, if
 * there are any. False if that is no run, or none that counts. */
static bool word_of(counter_word *w, const trial *t, uint32_t start, const indices *steps,
                    size_t stem) {
    long count = (long)steps->count, loop = count - (long)stem;
    *w = (counter_word){t->model, t->formula, count + !loop, loop, 0, {start}, {0}, t->variables};
    bool accepts = !t->options.accepting;
    long value = 0, rounds = 3 * (mpz_get_si(t->variables[0]) + (long)3 * SLACK);
    size_t next = 0;
    for (long i = 0; i < count + loop * rounds; i++) {
        uint32_t step = steps->at[next];
        next = next + 1 < steps->count ? next + 1 : stem;
        if (!take(t, step, &value))
            return false;
        if (i < count + loop) {
            w->states[i + 1] = t->model->transitions.at[step].to;
            w->values[i + 1] = value;
            accepts = accepts || (i >= count && t->model->states.at[w->states[i + 1]].final);
        }
    }
    w->gain = w->values[count + loop] - w->values[count];
    return loop ? accepts && w->gain >= 0 : t->model->states.at[w->states[count]].final;
}

static bool is_wanted(const trial *t, uint32_t start, const indices *steps, size_t stem) {
    counter_word w;
    return word_of(&w, t, start, steps, stem) &&
           counter_word_holds(&w, t->formula->root, 0, 1) != t->options.negated;
}

/* Tries every short run that extends `steps`. */
static bool has_short_run(const trial *t, indices *steps, uint32_t here, size_t longest) {
    if (t->options.finite && is_wanted(t, 0, steps, steps->count))
        return true;
    for (size_t stem = 0; !t->options.finite && stem < steps->count; stem++)
        if (t->model->transitions.at[steps->at[stem]].from == here && is_wanted(t, 0, steps, stem))
            return true;
    bool found = false;
    for (uint32_t i = 0; i < t->model->transitions.count && steps->count < longest && !found; i++) {
        if (t->model->transitions.at[i].from != here)
            continue;
        vector_push(steps, i);
        found = has_short_run(t, steps, t->model->transitions.at[i].to, longest);
        steps->count--;
    }
    return found;
}

static bool unroll(const run *r, uint32_t block, indices *steps) {
    for (size_t i = 0; i < r->blocks.at[block].count; i++) {
        run_item item = r->blocks.at[block].items[i];
        for (long k = 0; k < (item.times ? mpz_get_si(item.times) : 1); k++) {
            if (steps->count == LONGEST_WORD || (item.is_block && !unroll(r, item.index, steps)))
                return false;
            if (!item.is_block)
                vector_push(steps, item.index);
        }
    }
    return true;
}

/* The run satisfies the formula, and has each reported value at its reported position. */
static bool witness_is_right(const trial *t, const flat_product *fp, const run *found) {
    run *r = flat_model_run(fp, found);
    indices steps = {0};
    bool is_short = unroll(r, r->stem, &steps);
    size_t stem = steps.count;
    is_short = is_short && (r->loop == NONE || unroll(r, r->loop, &steps));
    text why = {0};
    bool right =
        run_validate(t->model, r, t->options.accepting || t->options.finite, &why) == ANSWER_YES &&
        (r->loop == NONE) == t->options.finite;
    counter_word w;
    if (right && is_short) {
        right = word_of(&w, t, r->start, &steps, stem) && is_wanted(t, r->start, &steps, stem);
        frozen_values frozen = flat_frozen_values(fp, found);
        for (size_t i = 0; right && i < frozen.count; i++) {
            long position = mpz_get_si(frozen.at[i].position);
            right = mpz_cmp_si(frozen.at[i].value, counter_word_value(&w, position)) == 0 &&
                    frozen.at[i].state == w.states[counter_word_index(&w, position)];
        }
        vector_free(&frozen);
    }
    text_free(&why);
    vector_free(&steps);
    run_free(r);
    return right;
}

/* A yes must have a right witness, and a no must not be refuted by any short run. */
static answer check_value(const trial *t, const flat_product *fp, long x, size_t longest) {
    context *ctx = t->ctx;
    mpz_set_si(t->variables[0], x);
    fp->automaton->assume = cond_compare(ctx, term_variable(ctx, 0), REL_EQ, term_small(ctx, x));
    outcome o;
    solve(&(question){.model = fp->automaton, .goal = fp->goal, .hidden = fp->registers}, &o);
    indices steps = {0};
    answer given = o.answer;
    bool right = given == ANSWER_YES ? witness_is_right(t, fp, o.run)
                                     : given == ANSWER_NO && !has_short_run(t, &steps, 0, longest);
    if (!right) {
        printf("\n%s (negated %d, accepting %d, finite %d, whole %d): answer %d %s\n",
               t->formula->source, t->options.negated, t->options.accepting, t->options.finite,
               t->options.whole, (int)given, text_string(&ctx->message));
        show_model(t->model, t->variables);
    }
    CU_ASSERT(right);
    vector_free(&steps);
    outcome_free(&o);
    return given;
}

static const char *pick(rng *r, const char *const *choices, size_t count) {
    return choices[rng_below(r, (uint32_t)count)];
}

#define PICK(r, ...)                                                                               \
    pick(r, (const char *const[]){__VA_ARGS__},                                                    \
         sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *))

typedef struct writer {
    rng *r;
    bool tests; /* else the formula is plain LTL */
    text out;
} writer;

static void write_atom(writer *w, int registers) {
    rng *r = w->r;
    if (!w->tests || rng_percent(r, registers ? 25 : 75)) {
        text_add(&w->out, rng_percent(r, 5) ? PICK(r, "true", "false") : PICK(r, "p", "q"));
        return;
    }
    const char *other = !registers || rng_percent(r, 10) ? PICK(r, "x0", "1")
                        : registers == 1                 ? "r"
                                                         : PICK(r, "r", "s");
    if (rng_percent(r, 10)) {
        text_format(&w->out, "(c - %s) %% 2 == 0", other);
        return;
    }
    const char *sign = PICK(r, "==", "==", "!=", "<", "<=", ">", ">=");
    text_format(&w->out, "c %s %s%s", sign, other, PICK(r, "", "", "", " + 1", " - 1", " + 2"));
}

static void write_interval(writer *w, const char *name) {
    if (w->tests && strchr("XFGUR", name[0]) && rng_percent(w->r, 20))
        text_add(&w->out, PICK(w->r, "[0,0]", "[1,2]", "[-1,0]", "[1,inf]", "[-inf,-1]",
                               "[-2,-1|2,3]", "[0.5,1.5]"));
}

static void write_formula(writer *w, int depth, int registers) {
    text_char(&w->out, '(');
    if (depth == 0 || rng_percent(w->r, 8)) {
        write_atom(w, registers);
    } else if (w->tests && registers < 3 && rng_percent(w->r, 30)) {
        text_format(&w->out, "freeze %s. ", registers == 1 ? "s" : "r");
        write_formula(w, depth, registers + 1);
    } else {
        bool binary = rng_percent(w->r, 55);
        if (binary)
            write_formula(w, depth - 1, registers);
        const char *name = binary ? PICK(w->r, "&", "&", "|", "|", "->", "<->", "U", "U", "R", "W")
                                  : PICK(w->r, "!", "X", "X", "F", "G");
        text_add(&w->out, name);
        write_interval(w, name);
        write_formula(w, depth - 1, registers);
    }
    text_char(&w->out, ')');
}

static formula *random_flat_formula(const trial *t, rng *r, bool freezes) {
    scope names = automaton_scope(t->model, true);
    for (;;) {
        writer w = {r, freezes, {0}};
        write_formula(&w, rng_between(r, 2, freezes ? 4 : 5), 0);
        formula *f = formula_parse(t->ctx, &names, text_string(&w.out), NOWHERE);
        text_free(&w.out);
        if (!find_offence(f, t->options.negated).freeze && (!freezes || f->registers))
            return f;
        formula_free(f);
    }
}

static void add_labels(automaton *a, rng *r) {
    static const uint32_t both[] = {0, 1};
    vector_push(&a->labels, "p");
    vector_push(&a->labels, "q");
    for (size_t q = 0; q < a->states.count; q++) {
        bool first = rng_percent(r, 50);
        a->states.at[q].labels = both + !first;
        a->states.at[q].label_count = (uint32_t)first + rng_percent(r, 50);
    }
}

/* One path into one cycle, without guards; `extra` more transitions make it branch. */
static automaton *random_lasso(context *ctx, rng *r, int least_update, int extra) {
    automaton *a = automaton_new(ctx);
    automaton_add_parameter(a, "x0");
    uint32_t count = 1 + rng_below(r, 5);
    for (uint32_t q = 0; q < count; q++)
        automaton_add_state(a, NULL, q == 0, rng_percent(r, 60));
    for (uint32_t i = 0; i < count + (uint32_t)extra; i++) {
        uint32_t from = i < count ? i : rng_below(r, count);
        uint32_t to = i + 1 < count ? i + 1 : rng_below(r, count);
        int update = rng_between(r, i ? least_update : 0, 2);
        automaton_add_transition(a, from, to, cond_truth(ctx, true),
                                 rng_percent(r, 10) ? NULL : number_small(ctx, update));
    }
    return a;
}

typedef enum setting { ON_LASSOS, ON_COUNTER_MODELS, PLAIN_LTL } setting;

static automaton *random_subject(context *ctx, rng *r, setting where) {
    if (where == ON_COUNTER_MODELS)
        return random_model(ctx, r, (model_shape){3, 1, 6, 2, true, GUARDS_PLAIN});
    return where == ON_LASSOS ? random_lasso(ctx, r, -2, 0)
                              : random_lasso(ctx, r, 0, rng_between(r, 0, 3));
}

static void compare(setting where, unsigned rounds) {
    unsigned answers[3] = {0};
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {(uint64_t)round * 3 + where};
        trial t = {.ctx = context_new(), .variables = numbers_new(VARIABLES)};
        t.model = random_subject(t.ctx, &r, where);
        add_labels(t.model, &r);
        t.options.negated = rng_percent(&r, 50);
        t.options.finite = rng_percent(&r, 25);
        t.options.accepting = !t.options.finite && rng_percent(&r, 25);
        t.options.whole = rng_percent(&r, 50);
        t.formula = random_flat_formula(&t, &r, where != PLAIN_LTL);
        flat_product *fp = flat_compile(t.model, t.formula, t.options);
        if (!fp)
            abort();
        answers[check_value(&t, fp, rng_below(&r, X_VALUES),
                            where == ON_LASSOS ? 12 : LONGEST_TRIED)]++;
        flat_free(fp);
        formula_free(t.formula);
        automaton_free(t.model);
        numbers_free(t.variables, VARIABLES);
        context_free(t.ctx);
    }
    CU_ASSERT(answers[ANSWER_YES] > rounds / 10 && answers[ANSWER_NO] > rounds / 10);
}

static void write_local(writer *w) {
    text_add(&w->out, PICK(w->r, "(", "(", "!("));
    write_atom(w, 0);
    if (rng_percent(w->r, 30)) {
        text_add(&w->out, PICK(w->r, " & ", " | "));
        write_atom(w, 0);
    }
    text_char(&w->out, ')');
}

static formula *random_fair_formula(const trial *t, rng *r) {
    writer w = {r, true, {0}};
    text_add(&w.out, t->options.negated ? "!(" : "(");
    for (int count = rng_between(r, 1, 3); count > 0; count--) {
        bool strong = rng_percent(r, 70);
        text_add(&w.out, "(G F ");
        write_local(&w);
        text_add(&w.out, strong ? " -> G F " : "");
        if (strong)
            write_local(&w);
        text_add(&w.out, ") & ");
    }
    text_add(&w.out, PICK(r, "true", "true", "G F p", "F q", "G (p -> F q)", "F G c > 0"));
    text_char(&w.out, ')');
    scope names = automaton_scope(t->model, true);
    formula *f = formula_parse(t->ctx, &names, text_string(&w.out), NOWHERE);
    text_free(&w.out);
    return f;
}

/* Against the semantics, and against the tableau, which short runs alone cannot replace. */
static void fairness_as_streett_pairs(void) {
    unsigned rounds = test_rounds(250), satisfied = 0, switched = 0;
    for (unsigned round = 0; round < rounds; round++) {
        rng r = {round + 9000};
        trial t = {.ctx = context_new(), .variables = numbers_new(VARIABLES)};
        t.model = random_subject(t.ctx, &r, ON_COUNTER_MODELS);
        add_labels(t.model, &r);
        t.options = (flat_options){.negated = rng_percent(&r, 50), .accepting = round % 4 == 0};
        t.formula = random_fair_formula(&t, &r);
        long x = rng_below(&r, X_VALUES);
        answer given[2];
        for (int in_tableau = 0; in_tableau < 2; in_tableau++) {
            t.options.least_pairs = in_tableau ? SIZE_MAX : 1;
            flat_product *fp = flat_compile(t.model, t.formula, t.options);
            given[in_tableau] = check_value(&t, fp, x, in_tableau ? 0 : LONGEST_TRIED);
            switched += fp->registers > 0;
            flat_free(fp);
        }
        ASSERT_TEXT(given[0] == given[1] ? "" : t.formula->source, "");
        satisfied += given[0] == ANSWER_YES;
        formula_free(t.formula);
        automaton_free(t.model);
        numbers_free(t.variables, VARIABLES);
        context_free(t.ctx);
    }
    CU_ASSERT(satisfied > rounds / 10 && satisfied < rounds - rounds / 10 && switched > rounds / 3);
}

static void freezes_on_lassos(void) { compare(ON_LASSOS, test_rounds(600)); }
static void freezes_on_branching_models(void) { compare(ON_COUNTER_MODELS, test_rounds(400)); }
static void plain_ltl(void) { compare(PLAIN_LTL, test_rounds(600)); }

/* Simplification needs parts that repeat, so each operator here takes earlier results. */
static formula *random_repetitive_formula(const trial *t, rng *r) {
    enum { PARTS = 9 };
    text parts[PARTS] = {0};
    text_add(&parts[0], "p");
    text_add(&parts[1], "q");
    uint32_t count = 4 + rng_below(r, PARTS - 3);
    for (uint32_t i = 2; i < count; i++) {
        const char *operands[] = {parts[i - 1].at, parts[rng_below(r, i)].at};
        uint32_t first = rng_below(r, 2);
        text_char(&parts[i], '(');
        for (uint32_t k = 0; k < 2; k++) {
            text_add(&parts[i], k ? PICK(r, " & ", " & ", " | ", " | ", " U ", " R ") : "");
            text_add(&parts[i], PICK(r, "", "", "", "!", "X ", "F ", "G ", "X F ", "G F ", "F G "));
            text_add(&parts[i], operands[k ^ first]);
        }
        text_char(&parts[i], ')');
    }
    formula *f = formula_parse(t->ctx, &(scope){0}, parts[count - 1].at, NOWHERE);
    for (uint32_t i = 0; i < count; i++)
        text_free(&parts[i]);
    return f;
}

/* On one word, without tests, the product has a transition exactly if the formula holds. */
static void simplification_and_tableau(void) {
    for (unsigned round = 0; round < test_rounds(600); round++) {
        rng r = {round};
        trial t = {.ctx = context_new(), .variables = numbers_new(VARIABLES)};
        t.formula = random_repetitive_formula(&t, &r);
        for (unsigned i = 0; i < 8; i++) {
            t.model = random_lasso(t.ctx, &r, 0, 0);
            add_labels(t.model, &r);
            for (size_t k = 0; k < t.model->transitions.count; k++)
                t.model->transitions.at[k].update = number_small(t.ctx, 0);
            t.options = (flat_options){.negated = i & 1, .finite = i >= 6};
            /* A finite run then stops short of the cycle. */
            t.model->transitions.count -= t.options.finite;
            flat_product *fp = flat_compile(t.model, t.formula, t.options);
            indices steps = {0};
            bool right = has_short_run(&t, &steps, 0, t.model->transitions.count) ==
                         (fp->automaton->transitions.count > 0);
            ASSERT_TEXT(right ? "" : t.formula->source, "");
            vector_free(&steps);
            flat_free(fp);
            automaton_free(t.model);
        }
        formula_free(t.formula);
        numbers_free(t.variables, VARIABLES);
        context_free(t.ctx);
    }
}

static void needs_registers(const char *source, size_t expected) {
    context *ctx = context_new();
    automaton *model = sketch_model(ctx, "", "a>a - +1; a>a - -1");
    scope names = automaton_scope(model, true);
    formula *f = formula_parse(ctx, &names, source, NOWHERE);
    flat_product *fp = flat_compile(model, f, (flat_options){0});
    ASSERT_TEXT(fp && fp->registers == expected ? "" : source, "");
    flat_free(fp);
    formula_free(f);
    automaton_free(model);
    context_free(ctx);
}

static void registers_share_parameters(void) {
    needs_registers("freeze r. F c > r & G[0,5] a", 0);
    needs_registers("F freeze r. G a", 0);
    needs_registers("G X[1,1] a", 0);
    needs_registers("F (F[0,3] a & freeze r. freeze s. X c == r + s)", 1);
    needs_registers("F freeze r. X c > r | X freeze r. X c < r", 1);
    needs_registers("!(G freeze r. X c > r | G freeze r. X c < r)", 2);
    needs_registers("F freeze r. X c > r & F freeze r. X c < r", 2);
}

CU_TestInfo tests[] = {TEST(freezes_on_lassos),
                       TEST(freezes_on_branching_models),
                       TEST(plain_ltl),
                       TEST(simplification_and_tableau),
                       TEST(registers_share_parameters),
                       TEST(fairness_as_streett_pairs),
                       CU_TEST_INFO_NULL};
