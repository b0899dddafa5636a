/* Constraint automata in XML, as a problem whose models are their accepting runs.
 *
 * States, letters and acceptance sets are propositions, and direction i is the functional role i.
 * A state says in which sets it is and in which not, so where several states hold at one node,
 * following any one of them gives the same verdict. */
#include "base/limits.h"
#include "io/xml.h"
#include "sat/trees/paths.h"
#include "sat/trees/read/branching.h"

#include <string.h>

#define LIMIT_DEGREE 1000
#define BLANKS " \t\r\n"

typedef struct run_state {
    place first_use;
    bool declared, initial;
    indices sets;        /* the acceptance sets that hold it */
    indices transitions; /* what each asks */
} run_state;

typedef struct automaton_reader {
    context *ctx;
    tree_problem *p;
    unsigned long degree;
    table ids;
    VECTOR(run_state) states;
    VECTOR(const char *) names;
    VECTOR(value_domain) domains;
    uint32_t pairs;
    bool has_final, has_transitions;
    uint32_t source; /* of the open transition, or NONE */
    indices asked;   /* by it */
    uint32_t children;
    arena storage;
} automaton_reader;

/* Names that no two kinds share. */
static tree_ref named(automaton_reader *r, const char *kind, const char *name) {
    text whole = {0};
    text_format(&whole, "%s %s", kind, name);
    tree_ref f = tree_proposition(r->p, whole.at, whole.length);
    text_free(&whole);
    return f;
}

/* Set 2k is to be seen infinitely often, and set 2k + 1 only finitely often. */
static tree_ref acceptance_set(automaton_reader *r, uint32_t set) {
    text name = {0};
    text_format(&name,
                r->has_final ? "final"
                : set % 2    ? "finitely %u"
                             : "infinitely %u",
                set / 2 + 1);
    tree_ref f = tree_proposition(r->p, name.at, name.length);
    text_free(&name);
    return f;
}

static uint32_t state_number(automaton_reader *r, const xml_element *e, const char *id,
                             size_t length) {
    uint32_t number = table_intern(&r->ids, id, length, NULL);
    if (number == r->states.count)
        vector_push(&r->states, (run_state){.first_use = e->where});
    return number;
}

static bool read_root(automaton_reader *r, const xml_element *e) {
    static const char *const names[] = {"version", "name", "degree", NULL};
    const char *found[3];
    mpz_t degree;
    mpz_init_set_ui(degree, 1);
    bool ok = xml_root(r->ctx, e, "constraint-automaton") && xml_take(r->ctx, e, names, 0, found) &&
              (!found[2] || xml_integer(r->ctx, e, "degree", found[2], degree));
    if (ok && (mpz_sgn(degree) <= 0 || mpz_cmp_ui(degree, LIMIT_DEGREE) > 0))
        ok = fail(r->ctx, e->where, "the degree is from 1 to %d", LIMIT_DEGREE);
    r->degree = ok ? mpz_get_ui(degree) : 0;
    mpz_clear(degree);
    for (unsigned long i = 0; i < r->degree; i++) {
        text name = {0};
        text_format(&name, "%lu", i);
        tree_role(r->p, name.at, name.length);
        r->p->functional.at[i] = true;
        text_free(&name);
    }
    return ok;
}

static bool read_variable(automaton_reader *r, const xml_element *e) {
    static const char *const names[] = {"name", "domain", NULL};
    static const char *const domains[] = {
        [DOMAIN_INT] = "int", [DOMAIN_NAT] = "nat", [DOMAIN_REAL] = "real"};
    const char *found[2];
    if (!xml_take(r->ctx, e, names, 1, found))
        return false;
    value_domain domain =
        found[1] ? (value_domain)names_find(domains, DOMAIN_REAL + 1, found[1]) : DOMAIN_INT;
    if (domain > DOMAIN_REAL)
        return fail(r->ctx, e->where, "the domain is int, nat or real");
    if (r->has_transitions)
        return fail(r->ctx, e->where, "variables come before the transitions");
    if (!name_is_valid(found[0]))
        return fail(r->ctx, e->where, "\"%.60s\" cannot name a variable; use letters, digits and _",
                    found[0]);
    if (tree_variable(r->p, found[0], strlen(found[0]), domain) != r->names.count)
        return fail(r->ctx, e->where, "the variable %s is declared twice; keep one", found[0]);
    vector_push(&r->names, arena_keep(&r->storage, found[0]));
    vector_push(&r->domains, domain);
    return r->names.count <= LIMIT_PARAMETERS ||
           fail(r->ctx, e->where, "there are more than %d variables", LIMIT_PARAMETERS);
}

static bool read_state(automaton_reader *r, const xml_element *e) {
    static const char *const names[] = {"id", "initial", "final", NULL};
    const char *found[3];
    if (!xml_take(r->ctx, e, names, 1, found))
        return false;
    uint32_t number = state_number(r, e, found[0], strlen(found[0]));
    run_state *s = &r->states.at[number];
    if (s->declared || strpbrk(found[0], BLANKS))
        return fail(r->ctx, e->where,
                    s->declared ? "the state \"%.60s\" is declared twice"
                                : "the id \"%.60s\" has a space",
                    found[0]);
    bool final;
    s->declared = true;
    if (!xml_flag(r->ctx, e, "initial", found[1], &s->initial) ||
        !xml_flag(r->ctx, e, "final", found[2], &final))
        return false;
    if (final)
        vector_push(&s->sets, 0);
    r->has_final |= final;
    return true;
}

static bool read_pair(automaton_reader *r, const xml_element *e) {
    static const char *const names[] = {"infinitely", "finitely", NULL};
    const char *found[2];
    if (!xml_take(r->ctx, e, names, 1, found))
        return false;
    for (uint32_t side = 0; side < 2; side++) {
        for (const char *at = found[side]; at && *(at += strspn(at, BLANKS));) {
            size_t length = strcspn(at, BLANKS);
            uint32_t number = state_number(r, e, at, length);
            vector_push(&r->states.at[number].sets, 2 * r->pairs + side);
            at += length;
        }
    }
    r->pairs++;
    return true;
}

/* A fault is placed at the element, and then within the guard. */
static tree_ref read_guard(automaton_reader *r, const xml_element *e, const char *source) {
    formula *f = formula_parse_specification(r->ctx, r->names.at, r->names.count, source,
                                             (place){"guard", 1, 1});
    sat_question q = {.ctx = r->ctx, .formula = f, .names = r->names.at, .domains = r->domains.at};
    tree_ref guard = f ? tree_of_formula(r->p, &q, f->root, true) : TREE_BOTTOM;
    formula_free(f);
    if (r->ctx->status != STATUS_ERROR)
        return guard;
    char *why = arena_keep(&r->storage, text_string(&r->ctx->message));
    const char *advice = strstr(why, "--int");
    context_clear(r->ctx);
    fail(r->ctx, e->where, "%.*s%s", (int)(advice ? (size_t)(advice - why) : strlen(why)), why,
         advice ? "<variable>" : "");
    return guard;
}

static bool add_child(automaton_reader *r, const xml_element *e, const char *to,
                      const char *guard) {
    if (r->children == r->degree)
        return fail(r->ctx, e->where, "this transition has more children than the degree, %lu",
                    r->degree);
    state_number(r, e, to, strlen(to));
    tree_ref child = guard ? read_guard(r, e, guard) : TREE_TOP;
    child = tree_some(r->p, r->children++, tree_and(r->p, child, named(r, "state", to)));
    vector_push(&r->asked, child);
    return !stopped(r->ctx);
}

static bool read_transition(automaton_reader *r, const xml_element *e) {
    static const char *const names[] = {"from", "letter", "to", "guard", NULL};
    const char *found[4];
    if (!xml_take(r->ctx, e, names, 1, found))
        return false;
    r->has_transitions = true;
    r->source = state_number(r, e, found[0], strlen(found[0]));
    r->children = 0;
    if (found[1])
        vector_push(&r->asked, named(r, "letter", found[1]));
    if (found[3] && !found[2])
        return fail(r->ctx, e->where, "a guard belongs with \"to\", here or on a <child>");
    return !found[2] || add_child(r, e, found[2], found[3]);
}

static bool on_open(void *data, const xml_element *e) {
    static const char *const parts[] = {"variable", "state", "transition", "pair", NULL};
    static bool (*const readers[])(automaton_reader *, const xml_element *) = {
        read_variable, read_state, read_transition, read_pair};
    automaton_reader *r = data;
    if (e->depth == 0)
        return read_root(r, e);
    if (e->depth == 1) {
        int which = xml_choose(r->ctx, e, parts);
        return which >= 0 && readers[which](r, e);
    }
    if (e->depth > 2 || r->source == NONE || !xml_is(e, "child"))
        return fail(r->ctx, e->where,
                    "<%s> has no place here; only <transition> has parts, each a <child>", e->name);
    const char *found[2];
    return xml_take(r->ctx, e, (const char *[]){"to", "guard", NULL}, 1, found) &&
           add_child(r, e, found[0], found[1]);
}

static bool on_close(void *data, const xml_element *e) {
    automaton_reader *r = data;
    if (e->depth == 1 && r->source != NONE) {
        if (r->children < r->degree)
            return fail(r->ctx, e->where,
                        "this transition needs one child for each of the %lu directions",
                        r->degree);
        vector_push(&r->states.at[r->source].transitions, tree_junction(r->p, false, &r->asked));
        r->source = NONE;
    }
    return xml_no_content(r->ctx, e);
}

static void add_state(automaton_reader *r, uint32_t number, indices *initial) {
    run_state *s = &r->states.at[number];
    const char *id = table_key(&r->ids, number);
    if (!s->declared)
        fail(r->ctx, s->first_use, "unknown state \"%.60s\"", id);
    indices asked = {0};
    vector_push(&asked, tree_junction(r->p, true, &s->transitions));
    indices_sort(&s->sets);
    for (uint32_t set = 0; set < (r->has_final ? 1 : 2 * r->pairs); set++)
        vector_push(&asked, acceptance_set(r, set) ^ !id_set_has(id_set_of(&s->sets), set));
    tree_ref self = named(r, "state", id),
             axiom = tree_or(r->p, self ^ 1, tree_junction(r->p, false, &asked));
    vector_push(&r->p->axioms, axiom);
    if (s->initial)
        vector_push(initial, self);
}

static void finish(automaton_reader *r, place file) {
    tree_problem *p = r->p;
    if (r->has_final && r->pairs)
        fail(r->ctx, file, "the automaton has both final states and pairs; keep one kind");
    indices initial = {0};
    for (uint32_t number = 0; number < r->states.count && !stopped(r->ctx); number++)
        add_state(r, number, &initial);
    if (!initial.count)
        fail(r->ctx, file, "no state is initial; mark one initial=\"true\"");
    if (!r->has_final && !r->pairs)
        add_note(r->ctx, "no run is accepting: mark a state final=\"true\", or add a <pair>");
    tree_require(p, tree_junction(p, true, &initial));
    for (uint32_t set = 0; set < 2 * r->pairs; set += 2) {
        rabin_pair pair = {.often = tree_at(p, acceptance_set(r, set))->first};
        pair.rarely = tree_at(p, acceptance_set(r, set + 1))->first;
        vector_push(&p->pairs, pair);
    }
    if (!r->pairs) {
        tree_ref final = r->has_final ? acceptance_set(r, 0) : TREE_BOTTOM;
        tree_ref often = tree_always(p, tree_until(p, TREE_TOP, final));
        tree_require(p, tree_exists(p, often ^ 1) ^ 1);
    }
}

tree_problem *constraint_automaton_parse(context *ctx, const char *name, const char *bytes,
                                         size_t size) {
    automaton_reader r = {.ctx = ctx, .p = tree_problem_new(ctx), .source = NONE};
    r.p->total = true;
    if (xml_parse(ctx, name, bytes, size, &(xml_handlers){on_open, on_close}, &r))
        finish(&r, (place){name, 0, 0});
    for (size_t i = 0; i < r.states.count; i++) {
        vector_free(&r.states.at[i].sets);
        vector_free(&r.states.at[i].transitions);
    }
    table_free(&r.ids);
    vector_free(&r.states);
    vector_free(&r.names);
    vector_free(&r.domains);
    vector_free(&r.asked);
    arena_free(&r.storage);
    return r.p;
}
