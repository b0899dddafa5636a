/* PRISM's language, feature by feature. */
#include "base/text.h"
#include "ocap/prism.h"
#include "unit/harness.h"

#include <string.h>

/* The set for which the target is reachable, or "!" and a part of the error. */
static void expect(const char *source, const char *target, const char *wanted) {
    ocap_context *ctx = ocap_context_new();
    ocap_model *model = ocap_model_parse(ctx, "m.prism", source, strlen(source));
    CU_ASSERT(!model || (ocap_model_is_prism(model) && ocap_model_target(model, &target, 1)));
    ocap_query *query = model ? ocap_query_reach(model) : NULL;
    if (query)
        ocap_query_synthesize(query, OCAP_SET);
    ocap_result *r = query ? ocap_solve(query) : NULL;
    char *set = r ? ocap_result_constraint(r, OCAP_SET, OCAP_PLAIN) : NULL;
    const char *said = set ? set : ocap_last_message(ctx);
    CU_ASSERT(*wanted == '!' ? text_mentions(said, wanted + 1) : text_equals(said, wanted));
    free(set);
    ocap_result_free(r);
    ocap_query_free(query);
    ocap_model_free(model);
    ocap_context_free(ctx);
}

#define IDLE "module m x:[0..1]; endmodule "
#define CLIMB(update) "const N; module m c:[0..N]; [] c<N -> (c'=" update "); endmodule "

static void expressions_follow_the_manual(void) {
    const char *const truths[] = {
        "22/7 > 3 & 1/2 = 0.5 & 1e-1 = .1",
        "1-0.9-0.1 = 0",
        "-2^2 = 4 & 2^3^2 = 64 & 2*3^2 = 18",
        "round(-1.5) = -1 & round(1.5) = 2 & floor(-0.5) = -1 & ceil(-0.5) = 0",
        "mod(-1, 5) = 4 & func(max, 1, 3, 2) = 3 & min(1, 0.5) = 0.5",
        "pow(2, 100) - 1 = 1267650600228229401496703205375",
        "pow(9.0, 0.5) = 3 & pow(2.0, -1) = 0.5",
        "floor(log(100, 2)) = 6",
        "false => false => false",
        "!x = 1",
        "(true | false & false)",
        "(false ? 1 : true ? 2 : 3) = 2",
        "1 < 2 = 2 < 3",
        "(x + 4611686018427387904) * 4 > 0",
        "x = 0 | 1/x > 0",
        "\"init\" & \"deadlock\""};
    for (size_t i = 0; i < sizeof truths / sizeof *truths; i++)
        expect(IDLE, truths[i], "true");
    expect(IDLE, "1/x > 0", "!--target:1:2: this divides by zero");
    expect("const N; module m c:[0..N]; [] c<N -> c*(N-c)+c : (c'=c+1); [] c=0 & N>0 -> (c'=1); "
           "endmodule",
           "c=3", "N >= 3");
    expect("const N; module m c:[0..N]; [] c<N -> c*(c-N)+1 : (c'=c+1); endmodule", "c=3",
           "!not linear");
    expect(IDLE, "x", "!a condition is needed here, but this is an integer");
    expect(IDLE, "y = 1", "!no variable, constant or formula 'y'; the variables are x");
    expect(IDLE "const h = 1/2;", "true", "!use floor or ceil");
    expect(IDLE "formula f = g; formula g = f;", "true", "!defined in terms of itself");
}

static void modules_rename_and_synchronise(void) {
    expect(
        "const A=1; const B=2; formula up = x<A; module m x:[0..2]; [] up -> (x'=x+1); endmodule "
        "module n = m[x=y, A=B] endmodule",
        "x=1 & y=2 & \"deadlock\"", "true");
#define PAIR "module m x:bool; [a] !x -> (x'=true); endmodule module n = m[x=y] endmodule "
    expect(PAIR, "x != y", "false");
    expect(PAIR "system m ||| n endsystem", "x != y", "true");
    expect(PAIR "system m |[a]| n endsystem", "x != y", "false");
    expect(PAIR "system m/{a} || n endsystem", "x != y", "true");
    expect(PAIR "system m{a<-b} |[a]| n endsystem", "y", "false");
    expect(PAIR "system m{a<-b} || (n{a<-b}) endsystem", "x != y", "false");
    expect(PAIR "system m endsystem", "x", "!leaves out the module 'n'");
    expect(IDLE "module n = m[a=b] endmodule", "true", "!must rename its variable 'x'");
    const char *chain = "const A; const B; module m x:[0..2]; [] x<min(A,2) -> (x'=x+1); endmodule "
                        "module n = m[x=y, A=B] endmodule module o = n[y=z] endmodule";
    expect(chain, "z=2", "B >= 2");
    expect(IDLE "module n = o[x=y] endmodule module o = n[y=z] endmodule", "true",
           "!must be declared earlier");
    expect(IDLE "module n [] true -> (x'=1); endmodule", "true", "!belongs to another module");
    expect("global g:bool; module m [a] true -> (g'=true); endmodule module n = m[b=c] endmodule",
           "g", "!the same global variable");
}

static void starts_and_weights(void) {
    expect("const N; module m c:[0..N]; b:bool; endmodule init c > 2 & b = (c = N) endinit", "!b",
           "N >= 4");
    expect("const N; module m x:[0..3] init min(N, 3); endmodule", "x = 2", "N == 2");
    expect("const N; module m c:int init -N; [] true -> (c'=c-2); endmodule", "c = -7",
           "N <= 7 and N % 2 == 1");
    expect("ctmc const N; module m c:[0..N+1]; [] c<=N -> (N-c)*(c+1)/3 : (c'=c+1); endmodule "
           "rewards \"r\" [] true : 1; endrewards",
           "\"deadlock\" & c = 4", "N == 4");
    expect("const double p; module m x:bool; [] true -> p : (x'=true); endmodule", "x",
           "!--set p=");
    expect("module m x:[0..999999999999]; [] x<999999999999 -> (x'=x+1); endmodule",
           "x = 999999999999", "true");
}

static void what_no_counter_can_do_is_refused(void) {
    expect(CLIMB("c+2"), "true",
           "!m.prism:1:40: this update takes c out of its range when N = 1; avoid it with --assume "
           "'N % 2 == 0'");
    expect(CLIMB("min(N, 2*c+1)"), "true", "!multiplies or divides the counter c");
    expect("const N; module m c:int; [] true -> (c'=c+N); endmodule", "true",
           "!adds a parameter to the counter c");
    expect(CLIMB("c+1"), "c*c = N", "!not linear");
    expect("const N; module m c:[1..N]; endmodule", "true",
           "!the range of c is empty when N = 0; avoid it with --assume 'N >= 1'");
    expect("const A; const B; const K; module m x:[0..A+B]; y:[0..K]; endmodule", "true",
           "!x and y are both counters, as neither has a fixed range, and a model may have one; "
           "use --set K=VALUE");
    expect("pta module m x:clock; endmodule", "true", "!not supported");
    expect("module m x:[0..1]; [] x=0 -> x'=1; endmodule", "true",
           "!m.prism:1:30: expected an update in parentheses");
}

static void chains_have_any_length(void) {
    /* The target is the start, 3,000 copies of the link, and the end. */
    static const char *const chains[][4] = {{"N = 0", " + 3 - 1", "", "N == 6000"},
                                            {"N = 0", " + 3 * x - x - 1", "", "N == 3000"},
                                            {"0", " + N - x - x", " = 0", "N == 2"},
                                            {"N = x", " * x", " * 5", "N == 5"},
                                            {"true", " & x = 1", " & N = 4", "N == 4"},
                                            {"false", " | x = 0", " | N = 4", "N == 4"},
                                            {"true", " & x = 1", " & x", "!a condition is needed"},
                                            {"N = x", " / x", "", "!nests more than"}};
    for (size_t i = 0; i < sizeof chains / sizeof *chains; i++) {
        text target = {0};
        text_add(&target, chains[i][0]);
        for (int k = 0; k < 3000; k++)
            text_add(&target, chains[i][1]);
        text_add(&target, chains[i][2]);
        expect("const N; module m x:[0..1] init 1; endmodule", text_string(&target), chains[i][3]);
        text_free(&target);
    }
}

static void limits_are_stated(void) {
    text source = {0};
    text_add(&source, IDLE "formula f0 = x;");
    for (int i = 1; i < 60; i++)
        text_format(&source, "formula f%d = f%d + f%d;", i, i - 1, i - 1);
    expect(text_string(&source), "true", "!more than 10000000 parts");
    source.length = 0;
    for (int i = 0; i < 5000; i++)
        text_char(&source, '(');
    expect(IDLE, text_string(&source), "!nests more than 1000 deep");
    expect(IDLE, "pow(10, 1000000000) > 0", "!limit of digits");
    text_free(&source);
}

CU_TestInfo tests[] = {TEST(expressions_follow_the_manual),
                       TEST(modules_rename_and_synchronise),
                       TEST(starts_and_weights),
                       TEST(chains_have_any_length),
                       TEST(what_no_counter_can_do_is_refused),
                       TEST(limits_are_stated),
                       CU_TEST_INFO_NULL};
