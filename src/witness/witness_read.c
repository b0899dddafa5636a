#include "witness/witness.h"

#include "io/xml.h"
#include "model/names.h"
#include "witness/measure.h"
#include "witness/validate.h"

#include <string.h>

/* Between two states with several transitions. */
#define AMBIGUOUS (NONE - 1)

typedef struct witness_reader {
    context *ctx;
    const automaton *a;
    model_names names;
    witness w;
    text *why;
    bool refuted; /* the file may be well formed, but it is not about this model */
    table states, parameters, transition_ids;
    indices named_transitions; /* for each of `transition_ids` */
    map between;               /* from a pair of states to its transition; made when needed */
    graph moves;               /* of a program */
    table given, block_ids;
    indices blocks; /* for each of `block_ids`; NONE while it is open */
    indices targets;
    VECTOR(claim_register) registers;
    bool holds_items; /* the open child of the root */
    run_items items;
    mpz_srcptr gain;
    mpz_t number;
} witness_reader;

/* Reading goes on, since a malformed file is an error whatever it claims. Returns true. */
static bool refute(witness_reader *r, const xml_element *e, const char *format, ...) {
    if (!r->refuted) {
        va_list arguments;
        va_start(arguments, format);
        if (e)
            text_format(r->why, "line %zu: ", e->where.line);
        text_vformat(r->why, format, arguments);
        va_end(arguments);
    }
    return r->refuted = true;
}

static uint32_t find_state(witness_reader *r, const xml_element *e, const char *id) {
    uint32_t index = table_find_string(&r->states, id);
    if (index == NONE)
        refute(r, e, "the model has no state \"%s\"", id);
    return index;
}

/* Leaves `kept` alone if the value is NULL. */
static bool read_number(witness_reader *r, const xml_element *e, const char *name,
                        const char *value, arena *storage, mpz_srcptr *kept) {
    if (value && !xml_integer(r->ctx, e, name, value, r->number))
        return false;
    if (value)
        *kept = arena_number(storage, r->number);
    return true;
}

static bool read_root(witness_reader *r, const xml_element *e) {
    static const char *const names[] = {"claim", "version", "model", NULL};
    const char *found[3];
    if (!xml_root(r->ctx, e, "witness") || !xml_take(r->ctx, e, names, 1, found))
        return false;
    r->w.model = arena_keep(&r->w.storage, found[2]);
    for (claim_kind kind = CLAIM_REACH; kind <= CLAIM_INFINITE_RUN; kind++)
        if (strcmp(found[0], claim_name(kind)) == 0) {
            r->w.claim.kind = kind;
            return true;
        }
    return fail(r->ctx, e->where,
                "there is no claim \"%.60s\"; write reach, buchi, finite-run or infinite-run",
                found[0]);
}

static bool read_parameter(witness_reader *r, const xml_element *e) {
    static const char *const names[] = {"name", "value", NULL};
    const char *found[2];
    if (!xml_take(r->ctx, e, names, 2, found) ||
        !xml_integer(r->ctx, e, names[1], found[1], r->number))
        return false;
    bool fresh;
    table_intern_string(&r->given, found[0], &fresh);
    if (!fresh)
        return fail(r->ctx, e->where, "the parameter \"%s\" has two values; remove one", found[0]);
    uint32_t index = table_find_string(&r->parameters, found[0]);
    if (index == NONE)
        return refute(r, e, "the model has no parameter \"%s\"", found[0]);
    mpz_set(r->w.run->values[index], r->number);
    return true;
}

static bool read_target(witness_reader *r, const xml_element *e) {
    const char *const names[] = {r->a->of_program ? "condition" : "state", NULL};
    const char *id;
    if (!xml_take(r->ctx, e, names, 1, &id))
        return false;
    if (r->w.claim.kind > CLAIM_BUCHI)
        return fail(r->ctx, e->where, "only the claims reach and buchi have targets; remove this");
    if (r->a->of_program) {
        bool first = !r->w.claim.condition;
        r->w.claim.condition = arena_keep(&r->w.storage, id);
        return first || fail(r->ctx, e->where, "a witness has one condition; join them with |");
    }
    uint32_t index = find_state(r, e, id);
    vector_push(&r->targets, index);
    return true;
}

/* The caller has put its value into the program. */
static bool read_constant(witness_reader *r, const xml_element *e) {
    static const char *const names[] = {"name", "value", NULL};
    const char *found[2];
    return xml_take(r->ctx, e, names, 2, found) &&
           (r->a->of_program || refute(r, e, "the model has no constant \"%s\"", found[0]));
}

static bool read_register(witness_reader *r, const xml_element *e) {
    static const char *const names[] = {"name", "value", "position", NULL};
    const char *found[3];
    claim_register read = {0};
    if (!xml_take(r->ctx, e, names, 2, found) ||
        !read_number(r, e, names[1], found[1], &r->w.storage, &read.value) ||
        !read_number(r, e, names[2], found[2], &r->w.storage, &read.position))
        return false;
    read.name = arena_keep(&r->w.storage, found[0]);
    vector_push(&r->registers, read);
    return true;
}

static bool read_formula(witness_reader *r, const xml_element *e) {
    static const char *const names[] = {"holds", NULL};
    const char *value;
    bool holds;
    if (r->w.claim.formula)
        return fail(r->ctx, e->where, "a witness has only one <formula>");
    if (!xml_take(r->ctx, e, names, 1, &value) || !xml_flag(r->ctx, e, names[0], value, &holds))
        return false;
    r->w.claim.violated = !holds;
    return true;
}

static bool read_block(witness_reader *r, const xml_element *e) {
    static const char *const names[] = {"id", NULL};
    const char *id;
    if (!xml_take(r->ctx, e, names, 1, &id))
        return false;
    bool fresh;
    table_intern_string(&r->block_ids, id, &fresh);
    vector_push(&r->blocks, NONE);
    return fresh || fail(r->ctx, e->where, "two blocks have the id \"%s\"; rename one", id);
}

static bool is_first(witness_reader *r, const xml_element *e, uint32_t earlier) {
    return earlier == NONE || fail(r->ctx, e->where, "a witness has only one <%s>", e->name);
}

static bool read_stem(witness_reader *r, const xml_element *e) {
    static const char *const names[] = {"start", "counter", NULL};
    const char *found[2];
    if (!is_first(r, e, r->w.run->stem) || !xml_take(r->ctx, e, names, 1, found))
        return false;
    r->w.run->start = find_state(r, e, found[0]);
    return !found[1] || xml_integer(r->ctx, e, names[1], found[1], r->w.run->counter);
}

static bool read_loop(witness_reader *r, const xml_element *e) {
    static const char *const names[] = {"gain", NULL};
    const char *gain;
    return is_first(r, e, r->w.run->loop) && xml_take(r->ctx, e, names, 0, &gain) &&
           read_number(r, e, names[0], gain, &r->w.storage, &r->gain);
}

static bool push_item(witness_reader *r, const xml_element *e, run_item item, const char *times) {
    if (!read_number(r, e, "times", times, &r->w.run->storage, &item.times))
        return false;
    vector_push(&r->items, item);
    return !times || mpz_sgn(item.times) > 0 ||
           fail(r->ctx, e->where, "\"times\" must be 1 or more; to skip this, remove it");
}

static bool read_call(witness_reader *r, const xml_element *e) {
    static const char *const names[] = {"block", "times", NULL};
    const char *found[2];
    if (!xml_take(r->ctx, e, names, 1, found))
        return false;
    uint32_t id = table_find_string(&r->block_ids, found[0]);
    if (id == NONE || r->blocks.at[id] == NONE)
        return fail(r->ctx, e->where,
                    "no block \"%s\" ends above this line; define each block before its first use",
                    found[0]);
    return push_item(r, e, (run_item){true, r->blocks.at[id], NULL}, found[1]);
}

static uint32_t transition_between(witness_reader *r, const char *from, const char *to) {
    if (r->between.count == 0)
        for (uint32_t i = 0; i < r->a->transitions.count; i++) {
            const transition *t = &r->a->transitions.at[i];
            uint32_t *slot = map_at(&r->between, pair_key(t->from, t->to));
            *slot = *slot == NONE ? i : AMBIGUOUS;
        }
    uint32_t source = table_find_string(&r->states, from),
             target = table_find_string(&r->states, to);
    return source == NONE || target == NONE ? NONE : map_get(&r->between, pair_key(source, target));
}

enum { STEP_NUMBER, STEP_FROM, STEP_TO, STEP_TIMES, STEP_ID, STEP_AMOUNT, STEP_FIELDS };

/* Sets `index` by the most exact thing that the step says; to NONE if nothing fits. */
static bool find_transition(witness_reader *r, const xml_element *e, const char **found,
                            uint32_t *index) {
    *index = NONE;
    if (found[STEP_NUMBER]) {
        if (!xml_integer(r->ctx, e, "number", found[STEP_NUMBER], r->number))
            return false;
        if (mpz_sgn(r->number) > 0 && mpz_cmp_ui(r->number, r->a->transitions.count) <= 0)
            *index = (uint32_t)mpz_get_ui(r->number) - 1;
    } else if (found[STEP_ID]) {
        uint32_t id = table_find_string(&r->transition_ids, found[STEP_ID]);
        *index = id == NONE ? NONE : r->named_transitions.at[id];
    } else {
        *index = found[STEP_FROM] && found[STEP_TO]
                     ? transition_between(r, found[STEP_FROM], found[STEP_TO])
                     : AMBIGUOUS;
    }
    return *index != AMBIGUOUS ||
           fail(r->ctx, e->where,
                "this <step> does not single out a transition; add transition=\"ID\", or "
                "number=\"N\" for the model's Nth");
}

static bool agrees(const char *stated, const char *actual) {
    return !stated || (actual && strcmp(stated, actual) == 0);
}

static bool read_step(witness_reader *r, const xml_element *e) {
    static const char *const names[] = {"number",     "from",   "to", "times",
                                        "transition", "amount", NULL};
    const char *found[STEP_FIELDS];
    uint32_t index;
    if (!xml_take(r->ctx, e, names, 0, found) || !find_transition(r, e, found, &index))
        return false;
    const transition *t = index == NONE ? NULL : &r->a->transitions.at[index];
    if (!t)
        refute(r, e, "the model has no such transition");
    else if (!agrees(found[STEP_FROM], r->names.states[t->from]) ||
             !agrees(found[STEP_TO], r->names.states[t->to]))
        refute(r, e, "in the model this transition goes from %s to %s", r->names.states[t->from],
               r->names.states[t->to]);
    else if (!agrees(found[STEP_ID], r->names.transitions[index]))
        refute(r, e, "the model's transition %u is not \"%s\"", index + 1, found[STEP_ID]);
    if (found[STEP_AMOUNT]) {
        if (!xml_integer(r->ctx, e, names[STEP_AMOUNT], found[STEP_AMOUNT], r->number))
            return false;
        index = run_choose(r->w.run, index, r->number);
    }
    return push_item(r, e, (run_item){false, index, NULL}, found[STEP_TIMES]);
}

static bool read_command(witness_reader *r, const xml_element *e) {
    static const char *const names[] = {"from", "to", "action", "update", "set", "times", NULL};
    const char *found[6];
    if (!xml_take(r->ctx, e, names, 2, found))
        return false;
    if (found[3] && found[4])
        return fail(r->ctx, e->where, "a step has \"update\" or \"set\", but not both");
    const char *stated = found[4] ? found[4] : found[3] ? found[3] : "0";
    uint32_t from = find_state(r, e, found[0]), to = find_state(r, e, found[1]), index = NONE;
    text update = {0};
    if (from != NONE)
        GRAPH_EACH (arc_index, &r->moves, from) {
            const transition *t = &r->a->transitions.at[r->moves.origin[arc_index]];
            if (t->to != to || !t->jump != !found[4] || !t->id != !found[2] ||
                !agrees(found[2], t->id))
                continue;
            update.length = 0;
            print_update(&update, &r->names.scope, t);
            index = agrees(stated, text_string(&update)) ? r->moves.origin[arc_index] : index;
        }
    text_free(&update);
    if (index == NONE)
        refute(r, e, "the model has no such step");
    return push_item(r, e, (run_item){false, index, NULL}, found[5]);
}

static bool open_element(void *data, const xml_element *e) {
    static const char *const parts[] = {"block",    "stem",    "loop",     "parameter", "target",
                                        "register", "formula", "constant", NULL};
    static const char *const items[] = {"step", "call", NULL}, *const nothing[] = {NULL};
    static bool (*const read_part[])(witness_reader *, const xml_element *) = {
        read_block,  read_stem,     read_loop,    read_parameter,
        read_target, read_register, read_formula, read_constant};
    witness_reader *r = data;
    if (e->depth == 0)
        return read_root(r, e);
    if (e->depth == 1) {
        int chosen = xml_choose(r->ctx, e, parts);
        r->holds_items = chosen < 3;
        return chosen >= 0 && read_part[chosen](r, e);
    }
    int chosen = xml_choose(r->ctx, e, e->depth == 2 && r->holds_items ? items : nothing);
    return chosen >= 0 && (chosen ? read_call : r->a->of_program ? read_command : read_step)(r, e);
}

static void finish_block(witness_reader *r, const xml_element *e) {
    run *read = r->w.run;
    uint32_t *slot = xml_is(e, "stem")   ? &read->stem
                     : xml_is(e, "loop") ? &read->loop
                                         : &vector_last(&r->blocks);
    *slot = (uint32_t)read->blocks.count;
    run_block block = {arena_copy(&read->storage, r->items.at, r->items.count, sizeof(run_item)),
                       r->items.count};
    vector_push(&read->blocks, block);
    r->items.count = 0;
}

static bool close_element(void *data, const xml_element *e) {
    witness_reader *r = data;
    if (e->depth == 1 && xml_is(e, "formula")) {
        r->w.claim.formula = arena_keep(&r->w.storage, e->content);
        return true;
    }
    if (e->depth == 1 && r->holds_items)
        finish_block(r, e);
    if (e->depth == 0 && r->w.run->stem == NONE)
        return fail(r->ctx, e->where, "the witness has no run; add <stem start=\"STATE\">");
    return xml_no_content(r->ctx, e);
}

static void reader_start(witness_reader *r, const automaton *a, text *why) {
    *r = (witness_reader){.ctx = a->ctx, .a = a, .names = model_names_of(a), .why = why};
    r->w.run = run_new(a->parameters.count, NULL);
    mpz_init(r->number);
    if (a->of_program)
        r->moves = automaton_graph(a, false);
    for (size_t i = 0; i < a->states.count; i++)
        table_intern_string(&r->states, r->names.states[i], NULL);
    for (size_t i = 0; i < a->parameters.count; i++)
        table_intern_string(&r->parameters, r->names.scope.parameters[i], NULL);
    for (uint32_t i = 0; i < a->transitions.count; i++)
        if (r->names.transitions[i]) {
            table_intern_string(&r->transition_ids, r->names.transitions[i], NULL);
            vector_push(&r->named_transitions, i);
        }
}

static void check_form(witness_reader *r) {
    for (size_t i = 0; i < r->names.scope.count; i++)
        if (table_find_string(&r->given, r->names.scope.parameters[i]) == NONE)
            refute(r, NULL, "the witness gives no value for the parameter %s",
                   r->names.scope.parameters[i]);
    claim_kind kind = r->w.claim.kind;
    bool infinite = kind == CLAIM_BUCHI || kind == CLAIM_INFINITE_RUN;
    if (infinite != (r->w.run->loop != NONE))
        refute(r, NULL, "the claim %s needs a run %s a loop", claim_name(kind),
               infinite ? "with" : "without");
}

static answer check_run(witness_reader *r) {
    automaton *aimed = r->targets.count > 0 ? automaton_copy(r->a) : NULL;
    for (size_t i = 0; aimed && i < aimed->states.count; i++)
        aimed->states.at[i].final = false;
    for (size_t i = 0; aimed && i < r->targets.count; i++)
        aimed->states.at[r->targets.at[i]].final = true;
    answer verdict =
        run_validate(aimed ? aimed : r->a, r->w.run, r->w.claim.kind <= CLAIM_BUCHI, r->why);
    automaton_free(aimed);
    return verdict;
}

static answer check_gain(witness_reader *r) {
    measure *m = measure_new(r->a, r->w.run);
    if (!m)
        return ANSWER_UNKNOWN;
    if (mpz_cmp(m->gain, r->gain) != 0)
        refute(r, NULL, "the loop gains %Zd in each round, not %Zd", m->gain, r->gain);
    measure_free(m);
    return r->refuted ? ANSWER_NO : ANSWER_YES;
}

static answer check_witness(witness_reader *r) {
    check_form(r);
    answer verdict = r->refuted ? ANSWER_NO : check_run(r);
    return verdict == ANSWER_YES && r->gain ? check_gain(r) : verdict;
}

static void hand_over(witness_reader *r, witness *found) {
    claim *c = &r->w.claim;
    c->target_count = r->targets.count;
    c->targets = arena_copy(&r->w.storage, r->targets.at, c->target_count, sizeof *c->targets);
    c->register_count = r->registers.count;
    c->registers =
        arena_copy(&r->w.storage, r->registers.at, c->register_count, sizeof *c->registers);
    *found = r->w;
    r->w = (witness){0};
}

static answer reader_finish(witness_reader *r, bool read, witness *found) {
    answer verdict = read ? check_witness(r) : ANSWER_UNKNOWN;
    if (found)
        *found = (witness){0};
    if (found && verdict == ANSWER_YES)
        hand_over(r, found);
    witness_free(&r->w);
    table *tables[] = {&r->states, &r->parameters, &r->transition_ids, &r->given, &r->block_ids};
    for (size_t i = 0; i < sizeof tables / sizeof *tables; i++)
        table_free(tables[i]);
    map_free(&r->between);
    graph_free(&r->moves);
    vector_free(&r->named_transitions);
    vector_free(&r->blocks);
    vector_free(&r->targets);
    vector_free(&r->registers);
    vector_free(&r->items);
    model_names_free(&r->names);
    mpz_clear(r->number);
    return verdict;
}

answer witness_check(const automaton *a, const char *name, const char *bytes, size_t size,
                     witness *found, text *why) {
    static const xml_handlers handlers = {open_element, close_element};
    witness_reader r;
    reader_start(&r, a, why);
    return reader_finish(&r, xml_parse(a->ctx, name, bytes, size, &handlers, &r), found);
}

void witness_free(witness *w) {
    run_free(w->run);
    arena_free(&w->storage);
    *w = (witness){0};
}
