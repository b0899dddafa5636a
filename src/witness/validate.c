/* Two passes over the blocks, each linear. Upwards: where each block leads, and what it does to the
 * counter. Downwards: the least progression that holds every counter value at which a block is
 * entered, and each step's guard on it. What that leaves in doubt goes to refine_sites. */
#include "witness/validate.h"

#include "base/assert.h"
#include "io/svg.h"
#include "model/names.h"
#include "witness/measure.h"
#include "witness/refine.h"

enum { SHOWN_DIGITS = 60, WORK_PER_SITE = 100, LIMIT_STORED_BYTES = 1 << 30 };

/* Of a block or a step. */
typedef struct shape {
    uint32_t from, to; /* NONE if it is empty */
    bool resets, meets_final;
    mpz_srcptr effect; /* the counter afterwards if it resets, else the change */
} shape;

typedef struct validator {
    const automaton *a;
    const run *r;
    text *why;
    progression_judge judge;
    bits *used;
    shape *shapes;
    progression **entries; /* NULL until a block is entered, and again once it is checked */
    sites sites;
    bool in_doubt;
    arena storage;
    mpz_srcptr zero;
    progression values;
    mpz_t offset, last;
} validator;

/* The format has a %s for each state; the second may be NONE. */
static bool reject_states(validator *v, const char *format, uint32_t first, uint32_t second) {
    text one = {0}, other = {0};
    print_state(&one, v->a, first);
    if (second != NONE)
        print_state(&other, v->a, second);
    text_refute(v->why, format, text_string(&one), text_string(&other));
    text_free(&one);
    text_free(&other);
    return false;
}

static void name_transition(validator *v, uint32_t index) {
    const transition *t = &v->a->transitions.at[index];
    if (t->id)
        text_refute(v->why, "transition \"%s\"", t->id);
    else
        text_refute(v->why, "transition %u", index + 1);
    reject_states(v, " (%s -> %s", t->from, t->to);
    text_refute(v->why, t->line ? ", line %u)" : ")", t->line);
}

static bool reject_guard(validator *v, uint32_t step, mpz_srcptr counter) {
    uint32_t index = run_transition(v->r, step);
    scope names = automaton_scope(v->a, true);
    name_transition(v, index);
    text_refute(v->why, " is taken at %s = ", v->a->counter);
    text_short_number(v->why, counter, SHOWN_DIGITS);
    text_refute(v->why, ", where its guard is false: ");
    print_cond(v->why, &names, v->a->transitions.at[index].guard);
    return false;
}

static bool check_valuation(validator *v) {
    const automaton *a = v->a;
    if (v->r->parameters != a->parameters.count)
        return text_refute(v->why,
                           "the run has %zu parameter values, but the model has %zu parameters",
                           v->r->parameters, a->parameters.count);
    for (size_t i = 0; i < a->parameters.count; i++)
        if (mpz_sgn(v->r->values[i]) < 0 && !automaton_may_be_negative(a, i))
            return text_refute(v->why, "the parameter %s is negative", a->parameters.at[i]);
    if (cond_holds(a->assume, v->r->values, v->zero))
        return true;
    scope names = automaton_scope(a, false);
    text_refute(v->why, "the parameters' values break the assumption ");
    print_cond(v->why, &names, a->assume);
    return false;
}

/* A step has an amount exactly if its transition has a range. */
static bool check_amount(validator *v, uint32_t step) {
    const run_choice *choice = run_choice_of(v->r, step);
    uint32_t index = run_transition(v->r, step);
    const transition *t = &v->a->transitions.at[index];
    if (choice ? transition_has_range(t) &&
                     !(t->jump->low && mpz_cmp(choice->amount, t->jump->low) < 0) &&
                     !(t->jump->high && mpz_cmp(choice->amount, t->jump->high) > 0)
               : !transition_has_range(t))
        return true;
    name_transition(v, index);
    return choice ? text_refute(v->why, " cannot add %Zd", choice->amount)
                  : text_refute(v->why, " has a range, so its step needs an amount");
}

static bool mark_items(validator *v, uint32_t b) {
    const run_block *block = &v->r->blocks.at[b];
    for (const run_item *item = block->items; item != block->items + block->count; item++) {
        if (item->is_block ? item->index >= b
                           : run_transition(v->r, item->index) >= v->a->transitions.count)
            return text_refute(v->why, "the run names a transition or block that does not exist");
        if (!item->is_block && !check_amount(v, item->index))
            return false;
        if (item->times && mpz_sgn(item->times) <= 0)
            return text_refute(v->why, "the run has a repeat whose count is not positive");
        if (item->is_block)
            bits_set(v->used, item->index);
    }
    return true;
}

static bool mark_used(validator *v) {
    const run *r = v->r;
    if (r->start >= v->a->states.count || r->stem >= r->blocks.count ||
        (r->loop != NONE && r->loop >= r->blocks.count))
        return text_refute(v->why, "the run lacks its start, its stem or its loop");
    bits_set(v->used, r->stem);
    if (r->loop != NONE)
        bits_set(v->used, r->loop);
    for (uint32_t b = (uint32_t)r->blocks.count; b-- > 0;)
        if (bits_has(v->used, b) && r->blocks.at[b].count > 0 && !mark_items(v, b))
            return false;
    return true;
}

static shape shape_of(const validator *v, const run_item *item) {
    if (item->is_block)
        return v->shapes[item->index];
    run_effect e = run_effect_of(v->a, v->r, item->index);
    const transition *t = e.transition;
    return (shape){t->from, t->to, e.resets, v->a->states.at[t->to].final, e.amount};
}

/* NULL for a block. */
static const cond *guard_of(const validator *v, const run_item *item) {
    return item->is_block ? NULL : v->a->transitions.at[run_transition(v->r, item->index)].guard;
}

static bool repeats(const run_item *item) { return item->times && mpz_cmp_ui(item->times, 1) > 0; }

static void advance(mpz_ptr counter, const shape *s, mpz_srcptr times) {
    if (s->resets)
        mpz_set(counter, s->effect);
    else if (times)
        mpz_addmul(counter, s->effect, times);
    else
        mpz_add(counter, counter, s->effect);
}

static mpz_srcptr keep(validator *v, mpz_srcptr number) {
    if (v->storage.total > LIMIT_STORED_BYTES)
        give_up(v->a->ctx, "the run's counter values take more than the limit of 1 GiB");
    return mpz_sgn(number) ? arena_number(&v->storage, number) : v->zero;
}

static bool joins(validator *v, uint32_t arrival, uint32_t departure) {
    return arrival == departure ||
           reject_states(v, "the run is in state %s, but its next step leaves from %s", arrival,
                         departure);
}

static bool find_shape(validator *v, uint32_t b) {
    const run_block *block = &v->r->blocks.at[b];
    shape whole = {.from = NONE, .to = NONE};
    mpz_set_ui(v->offset, 0);
    for (size_t i = 0; i < block->count && !stopped(v->a->ctx); i++) {
        const run_item *item = &block->items[i];
        shape s = shape_of(v, item);
        if (s.from == NONE)
            continue;
        if (whole.from == NONE)
            whole.from = whole.to = s.from;
        if (!joins(v, whole.to, s.from) || (repeats(item) && !joins(v, s.to, s.from)))
            return false;
        whole.to = s.to;
        whole.resets = whole.resets || s.resets;
        whole.meets_final = whole.meets_final || s.meets_final;
        advance(v->offset, &s, item->times);
    }
    whole.effect = keep(v, v->offset);
    v->shapes[b] = whole;
    return !stopped(v->a->ctx);
}

static bool check_loop(validator *v, uint32_t entry, bool accepting) {
    const shape *loop = &v->shapes[v->r->loop];
    if (loop->from == NONE)
        return text_refute(v->why, "the loop is empty");
    if (!joins(v, entry, loop->from))
        return false;
    if (loop->to != loop->from)
        return reject_states(v, "the loop starts in state %s, but ends in %s", loop->from,
                             loop->to);
    if (!loop->resets && mpz_sgn(loop->effect) < 0 && !v->a->is_signed)
        return text_refute(v->why, "the loop lowers the counter, so it cannot go on for ever");
    return !accepting || loop->meets_final ||
           text_refute(v->why, "the loop visits no target state");
}

static bool check_control(validator *v, bool accepting) {
    const run *r = v->r;
    if (!v->a->states.at[r->start].initial)
        return reject_states(v, "the run starts in state %s, which is not initial", r->start, NONE);
    const cond *start = v->a->states.at[r->start].start;
    if ((start ? !cond_holds(start, r->values, r->counter) : mpz_sgn(r->counter) != 0) ||
        (mpz_sgn(r->counter) < 0 && !v->a->is_signed))
        return text_refute(v->why, "the counter cannot start at %Zd", r->counter);
    for (uint32_t b = 0; b < r->blocks.count; b++)
        if (bits_has(v->used, b) && !find_shape(v, b))
            return false;
    const shape *stem = &v->shapes[r->stem];
    if (stem->from != NONE && !joins(v, r->start, stem->from))
        return false;
    uint32_t end = stem->from == NONE ? r->start : stem->to;
    if (r->loop != NONE)
        return check_loop(v, end, accepting);
    return !accepting || v->a->states.at[end].final ||
           reject_states(v, "the run ends in state %s, which is not a target", end, NONE);
}

/* Where the downward pass is: at v->offset from `entry`, or at v->offset itself if that is NULL. */
typedef struct position {
    uint32_t block;
    const progression *entry;
} position;

/* `gain` is NULL for one round, and else goes with v->last. */
static void add_site(validator *v, position at, const run_item *item, mpz_srcptr gain) {
    const cond *guard = guard_of(v, item);
    v->in_doubt = v->in_doubt || guard;
    vector_push(&v->sites, (site){at.block, item->index, guard, keep(v, v->offset), gain,
                                  gain ? keep(v, v->last) : NULL, !at.entry});
}

static void enter_block(validator *v, uint32_t b) {
    if (v->entries[b]) {
        progression_unite(v->entries[b], &v->values);
        return;
    }
    v->entries[b] = mem_alloc(1, sizeof(progression));
    progression_init(v->entries[b]);
    progression_copy(v->entries[b], &v->values);
}

static bool stays_natural(validator *v, uint32_t step, mpz_srcptr least) {
    run_effect e = run_effect_of(v->a, v->r, step);
    if (v->a->is_signed || mpz_sgn(e.amount) >= 0 ||
        (!e.resets && mpz_sgn(least) > 0 && mpz_cmpabs(least, e.amount) >= 0))
        return true;
    name_transition(v, run_transition(v->r, step));
    return text_refute(v->why, " takes the counter below 0");
}

static bool check_rounds(validator *v, position at, const run_item *item, mpz_srcptr gain) {
    const cond *guard = guard_of(v, item);
    if (guard && !at.entry && !gain)
        return (guard->kind == COND_TRUE || cond_holds(guard, v->r->values, v->offset) ||
                reject_guard(v, item->index, v->offset)) &&
               stays_natural(v, item->index, v->offset);
    progression_point(&v->values, v->offset);
    if (at.entry)
        progression_add(&v->values, at.entry);
    if (gain)
        progression_spread(&v->values, gain, v->last);
    if (!guard)
        enter_block(v, item->index);
    if (!guard || judge_guard(&v->judge, guard, &v->values)->kind != COND_TRUE)
        add_site(v, at, item, gain);
    return !guard || stays_natural(v, item->index, v->values.low);
}

static bool check_item(validator *v, position *at, const run_item *item) {
    shape s = shape_of(v, item);
    if (s.from == NONE)
        return true;
    bool drifts = repeats(item) && !s.resets && mpz_sgn(s.effect) != 0;
    if (drifts)
        mpz_sub_ui(v->last, item->times, 1);
    if (!check_rounds(v, *at, item, drifts ? s.effect : NULL))
        return false;
    advance(v->offset, &s, item->times);
    if (!s.resets)
        return true;
    /* After a reset the counter is known, and all later rounds are like the second. */
    at->entry = NULL;
    return !repeats(item) || check_rounds(v, *at, item, NULL);
}

static void release_entry(validator *v, size_t b) {
    if (v->entries[b])
        progression_clear(v->entries[b]);
    free(v->entries[b]);
    v->entries[b] = NULL;
}

static bool check_block(validator *v, uint32_t b) {
    ASSERT(bits_has(v->used, b) && v->shapes[b].from != NONE);
    position at = {b, v->entries[b]};
    mpz_set_ui(v->offset, 0);
    if (progression_is_point(at.entry)) {
        mpz_set(v->offset, at.entry->low);
        at.entry = NULL;
    }
    const run_block *block = &v->r->blocks.at[b];
    for (size_t i = 0; i < block->count; i++)
        if (stopped(v->a->ctx) || !check_item(v, &at, &block->items[i]))
            return false;
    release_entry(v, b);
    return true;
}

/* The rounds after which a loop that drifts has left 0 behind. */
static void add_rounds_to_zero(validator *v, mpz_ptr rounds) {
    measure *m = measure_new(v->a, v->r);
    if (!m)
        return;
    mpz_t last, least, greatest;
    mpz_inits(last, least, greatest, NULL);
    mpz_add(last, m->stem_length, m->loop_length);
    measure_range(m, m->stem_length, last, least, greatest);
    mpz_abs(last, mpz_cmpabs(least, greatest) > 0 ? least : greatest);
    mpz_add(rounds, rounds, last);
    mpz_clears(last, least, greatest, NULL);
    measure_free(m);
}

/* So many rounds of the loop that the later ones show nothing new: a loop that drifts is then past
 * each guard's threshold and through its period. */
static void enough_rounds(validator *v, mpz_ptr rounds) {
    mpz_set_ui(rounds, 2);
    const shape *loop = &v->shapes[v->r->loop];
    if (loop->resets || mpz_sgn(loop->effect) == 0)
        return;
    context *ctx = v->a->ctx;
    substitution mirror = {term_negate(ctx, term_variable(ctx, COUNTER)), NULL, 0};
    map seen = {0};
    mpz_t period, needed;
    mpz_inits(period, needed, NULL);
    BITS_EACH (b, v->used, bits_words(v->r->loop + 1)) {
        const run_block *block = &v->r->blocks.at[b];
        for (size_t i = 0; i < block->count && !stopped(v->a->ctx); i++) {
            const run_item *item = &block->items[i];
            const cond *guard = guard_of(v, item);
            if (!guard || !map_add(&seen, guard->id))
                continue;
            if (mpz_sgn(loop->effect) < 0)
                guard = cond_substitute(ctx, guard, &mirror);
            judge_period(&v->judge, guard, period, needed);
            mpz_add(needed, needed, period);
            if (mpz_cmp(needed, rounds) >= 0)
                mpz_add_ui(rounds, needed, 1);
        }
    }
    mpz_clears(period, needed, NULL);
    map_free(&seen);
    if (v->a->is_signed)
        add_rounds_to_zero(v, rounds);
}

static bool check_counter(validator *v) {
    const run *r = v->r;
    position top = {(uint32_t)r->blocks.count, NULL};
    mpz_set(v->offset, r->counter);
    check_item(v, &top, &(run_item){true, r->stem, NULL});
    if (r->loop != NONE) {
        mpz_t rounds;
        mpz_init(rounds);
        enough_rounds(v, rounds);
        check_item(v, &top, &(run_item){true, r->loop, rounds});
        mpz_clear(rounds);
    }
    for (uint32_t b = top.block; b-- > 0;)
        if (v->entries[b] && !check_block(v, b))
            return false;
    return true;
}

static bool settle_doubts(validator *v, uint64_t work) {
    if (!v->in_doubt)
        return true;
    v->judge.work = 0;
    uint32_t culprit;
    answer verdict = refine_sites(&v->judge, &v->sites, (uint32_t)v->r->blocks.count + 1,
                                  work + WORK_PER_SITE * v->sites.count, &culprit, v->offset);
    return verdict == ANSWER_NO ? reject_guard(v, culprit, v->offset) : verdict == ANSWER_YES;
}

answer run_validate_within(const automaton *a, const run *r, bool accepting, uint64_t work,
                           text *why) {
    text unread = {0};
    validator v = {.a = a,
                   .r = r,
                   .why = why ? why : &unread,
                   .judge = {a->ctx, r->values, 0},
                   .used = bits_new(r->blocks.count),
                   .shapes = mem_alloc(r->blocks.count, sizeof(shape)),
                   .entries = mem_zero(r->blocks.count, sizeof(progression *)),
                   .zero = number_small(a->ctx, 0)};
    progression_init(&v.values);
    mpz_inits(v.offset, v.last, NULL);
    bool valid = check_valuation(&v) && mark_used(&v) && check_control(&v, accepting) &&
                 check_counter(&v) && settle_doubts(&v, work);
    for (size_t b = 0; b < r->blocks.count; b++)
        release_entry(&v, b);
    mpz_clears(v.offset, v.last, NULL);
    progression_clear(&v.values);
    vector_free(&v.sites);
    arena_free(&v.storage);
    free((void *)v.entries);
    free(v.shapes);
    free(v.used);
    text_free(&unread);
    return stopped(a->ctx) ? ANSWER_UNKNOWN : valid ? ANSWER_YES : ANSWER_NO;
}

answer run_validate(const automaton *a, const run *r, bool accepting, text *why) {
    return run_validate_within(a, r, accepting, LIMIT_VALIDATION_WORK, why);
}
