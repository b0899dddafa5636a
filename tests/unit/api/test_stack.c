/* Input nested to the limits, through the public functions, on threads with small stacks. */
#include "base/stack.h"
#include "base/text.h"
#include "ocap/a2a.h"
#include "ocap/ltl.h"
#include "ocap/pta.h"
#include "ocap/sat.h"
#include "ocap/trace.h"
#include "unit/harness.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SMALL_STACK = 256 * 1024, DEPTH = 990 };

typedef struct scene {
    void (*play)(struct scene *);
    ocap_context *ctx;
    char path[32]; /* of a scratch file */
} scene;

static void *perform(void *data) {
    scene *s = data;
    s->ctx = ocap_context_new();
    s->play(s);
    ocap_context_free(s->ctx);
    return NULL;
}

/* The second stack is about the least on which the library stays on the caller's thread. */
static void on_small_stacks(void (*play)(scene *)) {
    const size_t sizes[] = {SMALL_STACK, STACK_PROMISED + SMALL_STACK};
    for (int i = 0; i < 2; i++) {
        scene s = {.play = play, .path = "/tmp/ocap-stack-XXXXXX"};
        CU_ASSERT_EQUAL_FATAL(close(mkstemp(s.path)), 0);
        pthread_attr_t attributes;
        pthread_attr_init(&attributes);
        CU_ASSERT_EQUAL_FATAL(pthread_attr_setstacksize(&attributes, sizes[i]), 0);
        pthread_t thread;
        CU_ASSERT_EQUAL_FATAL(pthread_create(&thread, &attributes, perform, &s), 0);
        pthread_join(thread, NULL);
        pthread_attr_destroy(&attributes);
        unlink(s.path);
    }
}

/* The frame with its one %s replaced by open^depth core close^depth. */
static char *nested(const char *frame, const char *open, const char *core, const char *close,
                    int depth) {
    text nest = {0}, whole = {0};
    for (int i = 0; i < depth; i++)
        text_add(&nest, open);
    text_add(&nest, core);
    for (int i = 0; i < depth; i++)
        text_add(&nest, close);
    text_format(&whole, frame, text_string(&nest));
    text_free(&nest);
    return text_take(&whole);
}

static void take(char *string) {
    CU_ASSERT(string && *string);
    free(string);
}

/* Solves the query, asks the result for all that it has, and frees both. */
static void answers(scene *s, ocap_query *query, ocap_answer expected) {
    ocap_result *r = query ? ocap_solve(query) : NULL;
    ASSERT_TEXT(ocap_last_message(s->ctx), "");
    if (r) {
        CU_ASSERT_EQUAL(ocap_result_answer(r), expected);
        take(ocap_result_report(r, 0, OCAP_PLAIN));
        take(ocap_result_report(r, OCAP_REPORT_JSON, OCAP_SMTLIB));
        free(ocap_result_constraint(r, OCAP_SET, OCAP_ISL));
        CU_ASSERT(!ocap_result_has_plot(r) || ocap_result_write_plot(r, s->path));
        CU_ASSERT(!ocap_result_has_witness(r) || ocap_result_write_witness(r, s->path));
    }
    ocap_result_free(r);
    ocap_query_free(query);
}

static const char counter[] =
    "<automaton version='1'><parameter name='x'/>"
    "<state id='up' initial='true' labels='p'/><state id='goal' final='true' labels='q'/>"
    "<transition from='up' to='up' update='1'/><transition from='goal' to='goal'/>"
    "<transition from='up' to='goal' guard='%s'/></automaton>";

static const char program[] = "mdp const int N; module m n : int init 0; done : bool;\n"
                              "[] !done -> (n'=n+1); [] (%s) = N -> (done'=true); endmodule";

static const char records[] =
    "{\"time\": 0, \"p\": true, \"deep\": %s}\n{\"time\": 1, \"p\": false}\n";

/* Takes the text. */
static ocap_model *model_of(scene *s, char *xml) {
    ocap_model *model = ocap_model_parse(s->ctx, "deep", xml, strlen(xml));
    ASSERT_TEXT(ocap_last_message(s->ctx), "");
    free(xml);
    return model;
}

static void ask_of_guard(scene *s, const char *open, const char *close, int depth) {
    ocap_model *model = model_of(s, nested(counter, open, "c == x", close, depth));
    if (!model)
        return;
    for (int format = OCAP_EXPORT_XML; format <= OCAP_EXPORT_SMT2; format++)
        take(ocap_model_export(model, (ocap_export)format));
    ocap_query *query = ocap_query_reach(model);
    char *assumption = nested("%s", "x > 2 and (x == 1 or ", "x == 7", ")", DEPTH);
    ocap_query_assume(query, assumption);
    free(assumption);
    ocap_query_synthesize(query, OCAP_SET);
    answers(s, query, OCAP_YES);
    answers(s, ocap_query_validate(model, s->path), OCAP_YES);
    answers(s, ocap_query_buchi(model), OCAP_YES);
    ocap_a2a *two_way = ocap_a2a_from_model(model, OCAP_A2A_REACH);
    ASSERT_TEXT(ocap_last_message(s->ctx), "");
    ocap_a2a_free(two_way);
    ocap_model_free(model);
}

static void play_guards(scene *s) {
    ask_of_guard(s, "(", ")", DEPTH);
    ask_of_guard(s, "not not ", "", DEPTH / 2);
    ask_of_guard(s, "c > 0 and (c > x or ", ")", DEPTH);
}

static void play_formulas(scene *s) {
    static const char *const shapes[][3] = {
        {"(", "F q", ")"}, {"X ", "q", ""}, {"!!(", "p", ")"}, {"p & (q | ", "F q", ")"}};
    ocap_model *model = model_of(s, nested(counter, "", "c == x", "", 0));
    static const char rows[] = "time,p,q\n0,1,0\n1,0,1\n";
    ocap_word *word = ocap_word_parse(s->ctx, "rows", rows, sizeof rows - 1);
    ocap_word_loop(word, 1, "1");
    for (size_t i = 0; model && i < sizeof shapes / sizeof *shapes; i++) {
        char *formula =
            nested("%s", shapes[i][0], shapes[i][1], shapes[i][2], DEPTH / (i < 2 ? 1 : 2));
        answers(s, ocap_query_ltl(model, formula, 0), OCAP_YES);
        answers(s, ocap_query_trace(word, formula, OCAP_TRACE_POSITIONS), OCAP_YES);
        free(formula);
    }
    ocap_word_free(word);
    ocap_model_free(model);
}

static void play_words(scene *s) {
    char *xml = nested("<word labels='p q'>%s<row value='9' labels='q'/></word>",
                       "<repeat times='2'>", "<row value='1' labels='p'/>", "</repeat>", DEPTH);
    ocap_word *word = ocap_word_parse(s->ctx, "deep", xml, strlen(xml));
    answers(s, ocap_query_trace(word, "p U q", 0), OCAP_YES);
    ocap_word_free(word);
    free(xml);
}

static void ask_of_network(scene *s, const char *frame, const char *open, const char *close,
                           int depth, const char *property) {
    char *source = nested(frame, open, "i", close, depth);
    ocap_pta *model = ocap_pta_parse(s->ctx, "deep", source, strlen(source));
    answers(s, model ? ocap_query_pta(model, property) : NULL, OCAP_YES);
    ocap_pta_free(model);
    free(source);
}

static void play_networks(scene *s) {
    static const char imitator[] =
        "var x : clock; p : parameter; i : int;\n"
        "automaton m actions: ; loc a: invariant True when x = p & %s = 0 goto b;\n"
        "loc b: invariant True end\n"
        "init := { discrete = loc[m] := a, i := 0; continuous = x = 0 & p >= 0; } end";
    static const char uppaal[] =
        "<nta><declaration>clock x; int i;</declaration><template><name>m</name>"
        "<location id='a'/><location id='b'><name>b</name></location><init ref='a'/>"
        "<transition><source ref='a'/><target ref='b'/><label kind='guard'>x == 1 and %s == 0"
        "</label></transition></template><system>system m;</system></nta>";
    char *query = nested("E<> %s", "(", "m.b", ")", DEPTH);
    ask_of_network(s, imitator, "(", ")", DEPTH, "property := #synth EF(loc[m] = b);");
    ask_of_network(s, imitator, "i + ", "", DEPTH, "property := #synth EF(loc[m] = b);");
    ask_of_network(s, uppaal, "(", ")", DEPTH, query);
    ask_of_network(s, uppaal, "i * ", "", DEPTH, "E<> m.b");
    ask_of_network(s, uppaal, "1 - 1 + ", "", 50 * DEPTH, "E<> m.b");
    free(query);
}

static void play_two_way(scene *s) {
    ocap_a2a *t = ocap_a2a_new(s->ctx);
    size_t letter = ocap_a2a_add_letter(t, "a"), start = ocap_a2a_add_state(t, "start", true);
    size_t move = ocap_a2a_add_move(t, start, 1), formula = ocap_a2a_add_move(t, start, 0);
    for (int i = 0; i < 2 * DEPTH; i++)
        formula = ocap_a2a_add_junction(t, i % 2 ? OCAP_A2A_OR : OCAP_A2A_AND,
                                        (size_t[]){formula, move}, 2);
    CU_ASSERT(ocap_a2a_add_transition(t, start, letter, formula));
    CU_ASSERT_EQUAL(ocap_a2a_accepts(t, &letter, 1, letter), OCAP_YES);
    for (int format = OCAP_A2A_TEXT; format <= OCAP_A2A_DOT; format++)
        take(ocap_a2a_print(t, (ocap_a2a_format)format));
    ocap_a2a_free(t);
}

static void play_trees(scene *s) {
    char *formula = nested("%s", "p & E X (q | ", "p", ")", DEPTH / 4);
    answers(s, ocap_query_sat(s->ctx, formula, 0), OCAP_YES);
    free(formula);
    char *concept = nested("(concept-satisfiable? %s)", "(some r ", "a", ")", DEPTH);
    answers(s, ocap_query_sat(s->ctx, concept, OCAP_SAT_KRSS), OCAP_YES);
    free(concept);
    char *xml =
        nested("<constraint-automaton><variable name='x'/><state id='a' initial='1' final='1'/>"
               "<transition from='a' to='a' guard='%s'/></constraint-automaton>",
               "(", "x > 0", ")", DEPTH);
    answers(s, ocap_query_nonempty(s->ctx, "deep", xml, strlen(xml)), OCAP_YES);
    free(xml);
}

static void ask_of_program(scene *s, const char *open, const char *close, int depth) {
    ocap_model *model = model_of(s, nested(program, open, "n", close, depth));
    if (!model)
        return;
    char *target = nested("%s", "(", "done", ")", DEPTH);
    CU_ASSERT(ocap_model_target(model, (const char *[]){target}, 1));
    free(target);
    ocap_query *query = ocap_query_reach(model);
    ocap_query_synthesize(query, OCAP_SET);
    answers(s, query, OCAP_YES);
    answers(s, ocap_query_validate(model, s->path), OCAP_YES);
    answers(s, ocap_query_ltl(model, "F done", 0), OCAP_YES);
    ocap_model_free(model);
}

static void play_programs(scene *s) {
    ask_of_program(s, "(", ")", DEPTH);
    ask_of_program(s, "1 + ", "", DEPTH);
    ask_of_program(s, "done ? 0 : ", "", DEPTH);
    ask_of_program(s, "max(0, ", ")", DEPTH);
}

static void ask_of_records(scene *s, const char *open, const char *close) {
    char *lines = nested(records, open, "1", close, DEPTH);
    ocap_word *word = ocap_word_parse(s->ctx, "deep", lines, strlen(lines));
    answers(s, ocap_query_trace(word, "p & X !p", OCAP_TRACE_POSITIONS), OCAP_YES);
    ocap_word_free(word);

    word = ocap_word_stream(s->ctx, "deep");
    ocap_monitor *m = ocap_monitor_new(word, "G (p -> F !p)", 0);
    CU_ASSERT(m && ocap_monitor_bytes(m, lines, strlen(lines)) && ocap_monitor_end(m) &&
              ocap_monitor_answer(m) == OCAP_YES);
    ocap_monitor_free(m);
    ocap_word_free(word);
    free(lines);
}

static void play_records(scene *s) {
    ask_of_records(s, "[", "]");
    ask_of_records(s, "{\"a\": ", "}");
}

/* Each reader goes down to its limit before it refuses. */
static void play_refusals(scene *s) {
    char *xml = nested(counter, "(", "c == x", ")", 3 * DEPTH);
    CU_ASSERT_PTR_NULL(ocap_model_parse(s->ctx, "deep", xml, strlen(xml)));
    ASSERT_MENTIONS(ocap_last_message(s->ctx), "1000");
    free(xml);
    ocap_model *model = model_of(s, nested(counter, "", "c == x", "", 0));
    char *formula = nested("%s", "(", "p", ")", 3 * DEPTH);
    CU_ASSERT_PTR_NULL(ocap_query_ltl(model, formula, 0));
    ASSERT_MENTIONS(ocap_last_message(s->ctx), "1000");
    free(formula);
    ocap_model_free(model);
    char *source = nested(program, "(", "n", ")", 3 * DEPTH);
    CU_ASSERT_PTR_NULL(ocap_model_parse(s->ctx, "deep", source, strlen(source)));
    ASSERT_MENTIONS(ocap_last_message(s->ctx), "1000");
    free(source);
    char *lines = nested(records, "[", "1", "]", 3 * DEPTH);
    ocap_word *word = ocap_word_parse(s->ctx, "deep", lines, strlen(lines));
    CU_ASSERT_PTR_NULL(ocap_query_trace(word, "p", 0));
    ASSERT_MENTIONS(ocap_last_message(s->ctx), "1000");
    ocap_word_free(word);
    free(lines);
}

static void guards_and_assumptions(void) { on_small_stacks(play_guards); }
static void formulas(void) { on_small_stacks(play_formulas); }
static void compressed_words(void) { on_small_stacks(play_words); }
static void timed_networks(void) { on_small_stacks(play_networks); }
static void two_way_automata(void) { on_small_stacks(play_two_way); }
static void trees(void) { on_small_stacks(play_trees); }
static void programs(void) { on_small_stacks(play_programs); }
static void json_lines(void) { on_small_stacks(play_records); }
static void nesting_past_the_limit(void) { on_small_stacks(play_refusals); }

CU_TestInfo tests[] = {
    TEST(guards_and_assumptions), TEST(formulas),   TEST(compressed_words), TEST(timed_networks),
    TEST(two_way_automata),       TEST(trees),      TEST(programs),         TEST(json_lines),
    TEST(nesting_past_the_limit), CU_TEST_INFO_NULL};
