/* What IMITATOR's and UPPAAL's constructs mean, and which are refused. */
#include "ocap/pta.h"
#include "unit/harness.h"

#include "arith/expr/syntax.h"

#include <string.h>

/* The constraint, or else the message. UPPAAL's constant p is a parameter. */
static char *outcome_of(const char *content, const char *property) {
    ocap_context *ctx = ocap_context_new();
    ocap_pta *model = ocap_pta_parse(ctx, "m", content, strlen(content));
    if (model && strstr(content, "const int p = 0"))
        ocap_pta_parameter(model, "p");
    ocap_query *query = model ? ocap_query_pta(model, property) : NULL;
    if (query)
        ocap_query_synthesize(query, OCAP_SET);
    ocap_result *result = query ? ocap_solve(query) : NULL;
    char *said = result && ocap_result_answer(result) != OCAP_UNKNOWN
                     ? ocap_result_constraint(result, OCAP_SET, OCAP_PLAIN)
                     : ocap_failure_report(ocap_last_status(ctx), ocap_last_message(ctx), 0);
    ocap_result_free(result);
    ocap_query_free(query);
    ocap_pta_free(model);
    ocap_context_free(ctx);
    return said;
}

/* Compares two constraints near 0 and near 10^20, however they are written. */
static bool same_set(const char *said, const char *expected) {
    context *ctx = context_new();
    scope names = {"c", false, (const char *[]){"p"}, 1};
    const cond *a = parse_cond(ctx, &names, said, NOWHERE);
    const cond *b = a ? parse_cond(ctx, &names, expected, NOWHERE) : NULL;
    mpz_t *value = numbers_new(1);
    bool same = b;
    for (unsigned long i = 0; same && i < 40; i++) {
        mpz_ui_pow_ui(value[0], 10, i < 20 ? 0 : 20);
        mpz_add_ui(value[0], value[0], i % 20);
        mpz_sub_ui(value[0], value[0], 1);
        same = cond_holds(a, value, NULL) == cond_holds(b, value, NULL);
    }
    numbers_free(value, 1);
    context_free(ctx);
    return same || text_equals(said, expected);
}

/* An expectation that starts with '!' is part of a message. */
static void expect(const char *content, const char *property, const char *expected) {
    char *said = outcome_of(content, property);
    CU_ASSERT(*expected == '!' ? text_mentions(said, expected + 1) : same_set(said, expected));
    free(said);
}

/* Can the automaton get from s to t? Its locations start on line 3. */
static void imitator(const char *declarations, const char *locations, const char *init,
                     const char *expected) {
    text model = {0};
    text_format(&model,
                "var x, y : clock; p : parameter; %s\nautomaton a actions: go;\n%s\n"
                "loc t: invariant True end\ninit := loc[a] = s & %s;",
                declarations, locations, init ? init : "x = 0 & y = 0");
    expect(text_string(&model), "EF(loc[a] = t)", expected);
    text_free(&model);
}

static void guard(const char *declarations, const char *condition, const char *expected) {
    text locations = {0};
    text_format(&locations, "loc s: invariant y <= 6 when %s goto t;", condition);
    imitator(declarations, text_string(&locations), NULL, expected);
    text_free(&locations);
}

static void imitator_bounds(void) {
    guard("", "x >= 2 p", "p <= 3");
    guard("", "& 1/2 p + .5 < x", "p <= 10");
    guard("", "p - 2 * (x - 1) <= -(4) (* a (* nested *) comment *)", "p <= 6");
    guard("k = 3, half = 1/2, : constant;", "k * x = p && x <= half + 1", "p <= 4");
    guard("q = 2 : parameter; : discrete;", "x inside [q + p, 9]", "p <= 4");
    guard("", "p <> 2 & p < 4", "p <= 3 and p != 2");
    guard("", "x = p + 100000000000000000000 - 99999999999999999995", "p <= 1");
    guard("", "x + 100000000000000000000 = p & p < 100000000000000000001",
          "p == 100000000000000000000");
}

static void imitator_variables(void) {
    imitator("r : discrete;",
             "loc s: True when True do {r := r + 7/3; r <- 2 r} goto u;"
             "loc u: while y <= r wait {} when x >= p goto t;",
             NULL, "p <= 4");
    imitator("i : int; b : bool; n = 3 : int; list3 : int array(3);",
             "loc s: invariant True when i < n do {list3[i] := mod(i + 2, n), i := i + 1, "
             "if i = n then b := not(b) end} goto s;"
             "when (b & list3[0] = 2 | i > 7) & p = rational_of_int(list3[2]) goto t;",
             NULL, "p == 1");
    imitator("d : discrete;", "loc s: invariant True when p < d do {x' = 0} goto t;", "d = 2",
             "p <= 1");
    imitator("unread : discrete;",
             "loc s: invariant True when True do {unread := unread + 1} goto s; when p = 1 goto t;",
             NULL, "p == 1");
    imitator("n : discrete;",
             "loc s: invariant True when True do {n := n + 1} goto s; when n < 0 goto t;", NULL,
             "!unknown: the variable 'n'");
    imitator("n : int;",
             "loc s: invariant True when True do {n := 2 * n + 1} goto s; when n < 0 goto t;", NULL,
             "!unknown: 'n' outgrows");
    imitator("n : int;", "loc s: invariant True when 1 / n = 1 goto t;", NULL,
             "!m:3:30: division by zero");
}

static void imitator_starts(void) {
    const char *waits = "loc s: invariant y <= 2 when x >= p goto t;";
    imitator("", waits, "y = 0 & x >= 0", "true");
    imitator("", waits, "y = 0 & 1 <= x & x < 3 & p > 0.5 &", "p >= 1 and p <= 4");
    imitator("", waits, "y = 0", "true");
    imitator("", "loc s: True when y = 1 do {x := 0} goto u; loc u: y <= 2 when x >= p goto t;",
             "y = 0", "p <= 1");
    expect("var v : int; automaton a synclabs: go; loc s: invariant True\n"
           "when v = 1 do {v := 5} sync go goto s; end\n"
           "automaton b actions: go,; urgent accepting loc s: invariant True stop {}\n"
           "when True sync go do {v := v * 2} goto s; end\n"
           "init = { continuous = ; discrete = , loc[a] <- s, b is in s, (v := 1), ; }; end",
           "property := #synth EF(v = 10 & accepting);", "true");
    expect("automaton a loc s: True end init := True;", "Cycle", "!gives 'a' no location");
}

static void imitator_refusals(void) {
    imitator("", "loc s: invariant x + y <= 1", NULL, "!m:3:24: sums and multiples");
    guard("", "x <= p * p", "!non-linear");
    guard("", "True do {x := 2 y}", "!m:3:39: this update of");
    guard("i : int;", "True do {i := p}", "!a parameter can only");
    guard("", "f(x)", "!no function 'f'");
    guard("", "True sync stay", "!does not declare 'stay'");
    guard("", "z > 1", "!'z' is not declared");
    guard("", "x > 1 (* open", "!never ends");
    guard("fn f() : int begin return 1 end", "True", "!m:1:34: functions");
    guard("#include \"more.imi\";", "True", "!#include");
    guard("q : int queue;", "True", "!queues");
    imitator("", "loc s: invariant True stop {x}", NULL, "!m:3:23: stopwatches");
    imitator("", "loc s: invariant True flow {y' = 1, x' = 2}", NULL, "!flows");
    imitator("", "loc s[2]: invariant True", NULL, "!costs");
    imitator("", "loc s: invariant (x < 1 | y < 2) when True goto t;", NULL, "!alternatives");
}

static void deep_nesting(void) {
    static const char *const openings[] = {"(", "-", "not ", "1 + ("};
    for (size_t i = 0; i < sizeof openings / sizeof *openings; i++) {
        text deep = {0};
        text_add(&deep, "x + ");
        for (int k = 0; k < 100000; k++)
            text_add(&deep, openings[i]);
        guard("", text_string(&deep), "!nests more than");
        text_free(&deep);
    }
}

/* A template T with one edge from s to t, which has these labels. */
static void uppaal(const char *declarations, const char *parameters, const char *const labels[4],
                   const char *system, const char *query, const char *expected) {
    static const char *const kinds[] = {"select", "guard", "synchronisation", "assignment"};
    text model = {0};
    text_format(&model,
                "<nta><declaration><![CDATA[const int p = 0; clock x;\n%s]]></declaration>\n"
                "<template><name>T</name><parameter><![CDATA[%s]]></parameter>"
                "<declaration>int own = 1;</declaration>"
                "<location id='a'><name>s</name></location><location id='b'><name>t</name>"
                "</location><init ref='a'/><transition><source ref='a'/><target ref='b'/>\n",
                declarations, parameters);
    for (size_t i = 0; i < 4; i++)
        if (labels[i])
            text_format(&model, "<label kind='%s'><![CDATA[%s]]></label>", kinds[i], labels[i]);
    text_format(&model, "</transition></template>\n<system><![CDATA[%s]]></system></nta>", system);
    expect(text_string(&model), query, expected);
    text_free(&model);
}

#define LABELS(...) ((const char *const[4]){__VA_ARGS__})

static void uppaal_data(void) {
    uppaal("const int twice = 2 * p; const int table[2][2] = {{1, 2}, {3, 9}};", "",
           LABELS("i : int[0,1], j : int[0,0]", "x >= twice && x <= table[i][j + 1]"), "system T;",
           "E<> T.t", "p <= 4");
    uppaal("int n = -7;", "",
           LABELS(NULL, NULL, NULL, "n /= 2, own += n % 2 ? 1 << 3 : 0, --own, n := (n >? 1) | 4"),
           "system T;", "E<> T.t and p == T.own + n", "p == 13");
    uppaal("typedef int[1,3] id; bool done[id];", "const id me",
           LABELS(NULL, "forall (i : id) i < me imply done[i]", NULL, "done[me] = true"),
           "system T;", "E<> T(2).t && p == (sum (i : id) done[i])", "p >= 2 and p <= 3");

    uppaal("int a, b = 3;", "int &shared, int copy", LABELS(NULL, NULL, NULL, "shared += copy"),
           "A = T(a, 2); B := T(a, 5); system A, B;", "E<> p == a",
           "p == 0 or p == 2 or p == 5 or p == 7");
    uppaal("broadcast chan c[2]; int k = 1;", "broadcast chan &out[2]",
           LABELS(NULL, "x < p", "out[k]!"), "A = T(c); system A;", "E<> A.t", "p >= 1");
}

/* The frame, with 3,000 copies of the link in place of its %s. */
static char *chain(const char *frame, const char *link) {
    text links = {0}, whole = {0};
    for (int k = 0; k < 3000; k++)
        text_add(&links, link);
    text_format(&whole, frame, text_string(&links));
    text_free(&links);
    return text_take(&whole);
}

static void long_chains(void) {
    /* A frame, a link and the set; n is a variable that holds 1, or 0 for IMITATOR. */
    static const char *const of_uppaal[][3] = {
        {"p == 0%s", " + 3 - 1", "p == 6000"},
        {"p == 0%s", " + 3 * n - n - 1", "p == 3000"},
        {"0%s == 0", " + p - n - n", "p == 2"},
        {"p == 7%s", " * 6 / 2 / 3 % 9", "p == 7"},
        {"p == n%s * 5", " * n", "p == 5"},
        {"p == (n%s | 6)", " & n", "p == 7"},
        {"%sp == 4", "n == 1 && n > 0 and ", "p == 4"},
        {"%sn == 0 && 1 / (n - 1) == 0", "n == 1 && ", "false"},
        {"%sp == 4", "n == 0 || false or ", "p == 4"},
        {"%sp == 4", "true imply ", "p == 4"},
        {"p == n%s", " / n", "!nests more than"}};
    static const char *const of_imitator[][3] = {{"p = 0%s", " + 3 - 1", "p == 6000"},
                                                 {"p = 3%s", " * 2 / 2", "p == 3"},
                                                 {"p = 0%s", " - n + 1", "p == 3000"},
                                                 {"%sp < 4", "n = 0 & x >= 2 && ", "p <= 3"},
                                                 {"%sp < 4", "n = 1 or False | ", "p <= 3"}};
    for (size_t i = 0; i < sizeof of_uppaal / sizeof *of_uppaal; i++) {
        char *condition = chain(of_uppaal[i][0], of_uppaal[i][1]);
        uppaal("int n = 1;", "", LABELS(NULL, condition), "system T;", "E<> T.t", of_uppaal[i][2]);
        free(condition);
    }
    for (size_t i = 0; i < sizeof of_imitator / sizeof *of_imitator; i++) {
        char *condition = chain(of_imitator[i][0], of_imitator[i][1]);
        guard("n : int;", condition, of_imitator[i][2]);
        free(condition);
    }
    char *init = chain("p <= 7%s & p <> 4", " & p >= 2");
    imitator("", "loc s: True when True goto t;", init, "p >= 2 and p <= 7 and p != 4");
    free(init);
}

/* An error counts only if some valuation meets it. */
static void uppaal_faults(void) {
    const char *never = "E<> T.t && n == 9";
    uppaal("int[0,1] n;", "", LABELS(NULL, "x > p", NULL, "n = 2"), "system T;", never,
           "!'n' is assigned a value outside its range");
    uppaal("int[0,1] n;", "", LABELS(NULL, "x > 2 * p && x < p", NULL, "n = 2"), "system T;", never,
           "false");
    uppaal("int n = 2, a[2];", "", LABELS(NULL, "a[n] == 0"), "system T;", never,
           "!outside the array");
}

/* No error is hidden because the target is out of reach, or does not depend on the variable. */
static void hidden_faults(void) {
    static const char *const updates[][2] = {
        {"n++", "!outside its range"},         {"own = 32767 + n", "!outside its range"},
        {"n = n - 2", "!outside its range"},   {"own = 1 / (n - 1)", "!division by zero"},
        {"own %= n - 1", "!division by zero"}, {"a[n + 1] = 0", "!outside the array"},
        {"own = 1 << -n", "!a shift"},         {"own = 2 ** -n", "!an exponent"},
        {"n = n * 2", "!outside its range"},   {"n = 1 - n, a[n] = n", "true"}};
    for (size_t i = 0; i < sizeof updates / sizeof *updates; i++)
        uppaal("int[0,1] n = 1, a[2];", "", LABELS(NULL, NULL, NULL, updates[i][0]), "system T;",
               "A[] true", updates[i][1]);
    uppaal("int n;", "", LABELS(NULL, "x < 1 / n"), "system T;", "E<> false", "!division by zero");
    uppaal("chan c[1];", "", LABELS(NULL, NULL, "c[own]!"), "system T;", "E<> false", "!outside");
    uppaal("int n;", "", LABELS(NULL), "system T;", "E<> 1 / n == 1 && false", "!division by zero");
    guard("i : discrete;", "True do {i := 1 / i}", "!division by zero");
    guard("i, k : int;", "True do {i := mod(1, k)}", "!division by zero");
    guard("i : int; r : discrete;", "True do {r := 1/2; i := r}", "!is assigned a fraction");
    imitator("i, k : int;",
             "loc s: True when True do {k := 1} goto u; when p = 1 goto t;"
             "loc u: True when True do {i := int_div(1, k - 1)} goto u;",
             NULL, "!division by zero");
}

static void uppaal_operators(void) {
    static const char *const values[][2] = {{"2 * 3 ** 2", "p == 18"},
                                            {"2 ** 3 ** 2", "p == 64"},
                                            {"-2 ** 2", "p == 4"},
                                            {"(2 xor 1) + 2 * (0 xor 5)", "p == 2"},
                                            {"1 xor 1 && 0", "p == 1"},
                                            {"not 0 && 0", "p == 0"},
                                            {"not 2 == 1", "p == 0"},
                                            {"0 and 0 || 1", "p == 1"},
                                            {"INT32_MAX + INT32_MIN + UINT8_MAX", "p == 254"},
                                            {"big - UINT16_MAX - INT16_MAX", "p == 4464"}};
    for (size_t i = 0; i < sizeof values / sizeof *values; i++) {
        text query = {0};
        text_format(&query, "E<> p == (%s)", values[i][0]);
        uppaal("int32_t big = 70000; const int INT16_MAX = 1;", "", LABELS(NULL),
               "system T; progress { big; } gantt { G(i : int[0,1]): T.s -> i; }",
               text_string(&query), values[i][1]);
        text_free(&query);
    }
    uppaal("", "", LABELS(NULL, "x == 2 && (x < p xor p > 4)"), "system T;", "E<> T.t",
           "p >= 3 and p <= 4");
    uppaal("uint8_t n = 256;", "", LABELS(NULL), "system T;", "E<> T.t", "!outside its range");
}

static void uppaal_drops_nothing(void) {
    expect("<nta><template><init ref='a'/><init ref='b'/></template></nta>", "E<> true",
           "!repeats");
    expect("<nta><template><transition><target ref='a'/><target ref='b'/></transition></template>"
           "</nta>",
           "E<> true", "!repeats");
    expect("<nta><template><location id='a' urgent='true'/></template></nta>", "E<> true",
           "!the attribute 'urgent'");
    uppaal("int n;", "int[0,1] &r", LABELS(NULL), "A = T(n); system A;", "E<> A.t", "!its type");
    uppaal("", "", LABELS(NULL), "system T; gantt { } system T;", "E<> T.t", "!nothing more");
}

static void uppaal_refusals(void) {
    static const char *const declarations[][2] = {
        {"double d;", "!floating-point"},      {"chan c; chan priority c;", "!priorities"},
        {"int[1,2] n;", "!cannot start at 0"}, {"int a[p];", "!a parameter can only"},
        {"int a[2] = {1};", "!list of 2"},     {"int x;", "!declared twice"}};
    for (size_t i = 0; i < sizeof declarations / sizeof *declarations; i++)
        uppaal(declarations[i][0], "", LABELS(NULL), "system T;", "E<> T.t", declarations[i][1]);
    static const char *const guards[][2] = {{"x' == 0", "!stopwatches"},
                                            {"x <= p / 2", "!a parameter can only"}};
    for (size_t i = 0; i < sizeof guards / sizeof *guards; i++)
        uppaal("", "", LABELS(NULL, guards[i][0]), "system T;", "E<> T.t", guards[i][1]);
    uppaal("urgent chan c;", "", LABELS(NULL, "x > 1", "c!"), "system T;", "E<> T.t", "!urgent");
    uppaal("", "", LABELS(NULL), "A = T(); system A < T;", "E<> T.t", "!priorities");
    uppaal("", "int n", LABELS(NULL), "system T;", "E<> T.t", "!needs an argument");
    uppaal("", "clock &c", LABELS(NULL), "A = T(3); system A;", "E<> A.t", "!have its type");
    uppaal("", "", LABELS(NULL), "", "E<> T.t", "!names no processes");
}

CU_TestInfo tests[] = {
    TEST(imitator_bounds),   TEST(imitator_variables), TEST(imitator_starts),
    TEST(imitator_refusals), TEST(deep_nesting),       TEST(long_chains),
    TEST(uppaal_data),       TEST(uppaal_faults),      TEST(uppaal_refusals),
    TEST(hidden_faults),     TEST(uppaal_operators),   TEST(uppaal_drops_nothing),
    CU_TEST_INFO_NULL};
