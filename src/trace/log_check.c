#include "trace/log_check.h"

#include "base/methods.h"
#include "base/tuning.h"

#include <string.h>

typedef struct log_checker {
    word *log;
    const property *plain;
    property *hopeful; /* made on demand */
    log_request request;
    log_verdict *v;
    mpz_t floor; /* of the whole log, once `hopeful` is made */
} log_checker;

property *log_property(const word *w, const formula *f, bool strict, bool hopeful) {
    size_t count = f->columns.count;
    column_form *forms = mem_alloc(count, sizeof *forms);
    for (size_t i = 0; i < count; i++)
        forms[i] = (column_form){w->columns[i].places, w->columns[count + i].count != 0};
    property *p = property_with(
        w->ctx, f, (property_options){NULL, strict, w->values.places, forms, .hopeful = hopeful});
    free(forms);
    return p;
}

/* Rows to come are taken to be no further out of order than those so far: their values are at least
 * the greatest, less the deepest fall. */
static void find_floor(const values *v, mpz_ptr floor) {
    mpz_t high, low, fall;
    mpz_inits(high, low, fall, NULL);
    size_t greatest = 0;
    for (size_t row = 1; row < v->count; row++) {
        if (values_compare(v, row, greatest) >= 0) {
            greatest = row;
            continue;
        }
        values_get(v, greatest, high);
        values_get(v, row, low);
        mpz_sub(high, high, low);
        if (mpz_cmp(high, fall) > 0)
            mpz_set(fall, high);
    }
    values_get(v, greatest, floor);
    mpz_sub(floor, floor, fall);
    mpz_clears(high, low, fall, NULL);
}

static void check_hopefully(log_checker *c, word *w, check_request request, verdict *v) {
    if (!c->hopeful) {
        c->hopeful = log_property(c->log, c->plain->source, c->request.strict, true);
        find_floor(&c->log->values, c->floor);
    }
    if (!c->hopeful)
        return;
    mpz_t own;
    mpz_init_set(own, c->floor);
    if (w != c->log)
        find_floor(&w->values, own);
    values *floor = &w->columns[c->hopeful->floor_column - 1];
    values_free(floor);
    values_push(floor, mpz_cmp(own, c->floor) > 0 ? own : c->floor);
    mpz_clear(own);
    request.positions = 0;
    word_check(w, c->hopeful, request, v);
    values_free(floor);
}

static size_t first_cause(const verdict *v) {
    return v->causes.count ? mpz_get_ui(v->causes.at[0].position) : 0;
}

static void check_whole(log_checker *c) {
    context *ctx = c->log->ctx;
    log_verdict *v = c->v;
    check_request request = c->request.check;
    word_check(c->log, c->plain, request, &v->verdict);
    if (v->verdict.answer != ANSWER_NO)
        return;
    bool needed = c->request.allows_open || request.marks;
    verdict hope = {.answer = ANSWER_UNKNOWN};
    if (!needed)
        budget_begin_aside(ctx, TUNE_OPENNESS_SECONDS);
    check_hopefully(c, c->log, request, &hope);
    if (!needed) {
        budget_end_aside(ctx);
        checker_carry_on(ctx);
    }
    v->mendable = hope.answer;
    v->first_missed = first_cause(&hope);
    v->missed = hope.violations;
    hope.violations = NULL;
    if (c->request.allows_open) {
        verdict plain = v->verdict;
        v->verdict = (verdict){hope.answer, .truth = plain.truth, .violations = plain.violations,
                               .storage = hope.storage};
        memcpy(&v->verdict.causes, &hope.causes, sizeof hope.causes);
        plain.truth = plain.violations = NULL;
        hope = plain;
    }
    verdict_free(&hope);
}

/* Keys */

typedef struct key_rows {
    const uint32_t *at;
    size_t count;
} key_rows;

static void copy_rows(word *to, const word *from, key_rows rows) {
    word_reserve(to, rows.count);
    for (size_t p = 0; p < from->propositions; p++) {
        memset(to->holds[p], 0, bits_words(rows.count) * sizeof(bits));
        for (size_t i = 0; i < rows.count; i++)
            to->holds[p][i / 64] |= (bits)bits_has(from->holds[p], rows.at[i]) << (i % 64);
    }
    for (uint32_t column = 0; column <= from->column_count; column++) {
        const values *all = word_column(from, column);
        values *own = column ? &to->columns[column - 1] : &to->values;
        if (own->large)
            values_free(own);
        own->count = 0;
        for (size_t i = 0; all->count && i < rows.count; i++)
            values_append(own, all, rows.at[i]);
    }
}

/* Returns the first of them, or SIZE_MAX. */
static size_t scatter(bits *to, const bits *from, key_rows rows) {
    size_t first = SIZE_MAX;
    for (size_t i = rows.count; to && from && i-- > 0;)
        if (bits_has(from, i))
            bits_set(to, first = rows.at[i]);
    return first;
}

/* Returns the first row that counts as a failure, or SIZE_MAX. */
static size_t check_key(log_checker *c, word *w, key_rows rows) {
    log_verdict *v = c->v;
    check_request request = {false, c->request.check.positions ? rows.count : 0, rows.count};
    verdict plain, hope = {.answer = ANSWER_UNKNOWN};
    copy_rows(w, c->log, rows);
    word_check(w, c->plain, request, &plain);
    if (plain.answer == ANSWER_NO)
        check_hopefully(c, w, request, &hope);
    scatter(v->verdict.truth, plain.truth, rows);
    size_t failing = scatter(v->verdict.violations, plain.violations, rows);
    size_t missed = scatter(v->missed, hope.violations, rows);
    v->first_missed = missed < v->first_missed ? missed : v->first_missed;
    verdict_free(&plain);
    verdict_free(&hope);
    return c->request.allows_open ? missed : failing;
}

static mpz_srcptr in_file(log_checker *c, key_rows rows, mpz_srcptr position) {
    return number_small(c->log->ctx, (long)rows.at[mpz_get_ui(position)]);
}

static const frozen *registers_in_file(log_checker *c, key_rows rows, const frozen *r) {
    if (!r)
        return NULL;
    frozen moved = {r->name, in_file(c, rows, r->position), registers_in_file(c, rows, r->outer),
                    r->column};
    return arena_copy(&c->v->verdict.storage, &moved, 1, sizeof moved);
}

static void explain_key(log_checker *c, word *w, key_rows rows) {
    verdict own = {.answer = ANSWER_UNKNOWN};
    copy_rows(w, c->log, rows);
    word_set_plain(w, SIZE_MAX, NULL);
    if (c->request.allows_open)
        check_hopefully(c, w, (check_request){.explain = true}, &own);
    else
        word_check(w, c->plain, (check_request){.explain = true}, &own);
    VECTOR_EACH (const cause, why, &own.causes)
        vector_push(&c->v->verdict.causes,
                    (cause){why->part, why->truth, in_file(c, rows, why->position),
                            registers_in_file(c, rows, why->registers)});
    verdict_free(&own);
}

/* Sorts the rows by key. Those of key k are from start[k] to start[k + 1]. */
static uint32_t *sort_by_key(const word *w, uint32_t *start) {
    uint32_t *order = mem_alloc(w->keys.count, sizeof *order);
    for (size_t row = 0; row < w->keys.count; row++)
        start[w->keys.at[row]]++;
    for (uint32_t k = 0; k < table_count(&w->texts); k++)
        start[k + 1] += start[k];
    for (size_t row = w->keys.count; row-- > 0;)
        order[--start[w->keys.at[row]]] = (uint32_t)row;
    return order;
}

static void check_keys(log_checker *c) {
    word *log = c->log, *w = word_new(log->ctx, log->propositions);
    log_verdict *v = c->v;
    word_add_columns(w, log->column_count);
    w->plain = true;
    v->verdict.truth = c->request.check.positions ? bits_new(log->keys.count) : NULL;
    v->verdict.violations = bits_new(log->keys.count);
    v->missed = bits_new(log->keys.count);
    uint32_t *start = mem_zero((size_t)table_count(&log->texts) + 1, sizeof *start),
             *order = sort_by_key(log, start);
    size_t first = v->first_missed = SIZE_MAX;
    key_rows worst = {0};
    for (uint32_t k = 0; k < table_count(&log->texts) && !stopped(log->ctx); k++) {
        key_rows rows = {order + start[k], start[k + 1] - start[k]};
        size_t failing = rows.count ? check_key(c, w, rows) : SIZE_MAX;
        if (rows.count && !table_key_size(&log->texts, k))
            add_note(log->ctx, "the rows with an empty key are checked as one word; there are %zu",
                     rows.count);
        v->keys += rows.count != 0;
        v->failing_keys += failing != SIZE_MAX;
        worst = failing < first ? rows : worst;
        first = failing < first ? failing : first;
    }
    if (worst.count && !stopped(log->ctx))
        explain_key(c, w, worst);
    v->verdict.answer = worst.count ? ANSWER_NO : ANSWER_YES;
    if (bits_next(v->verdict.violations, bits_words(log->keys.count), 0) != SIZE_MAX)
        v->mendable = v->first_missed == SIZE_MAX ? ANSWER_YES : ANSWER_NO;
    free(start);
    free(order);
    word_free(w);
}

/* The words of keys have rows, but no blocks. */
static bool rows_may_run(const context *ctx) {
    return method_forced(ctx, "rows") ||
           (!method_off(ctx, "rows") && !method_forced(ctx, "laps") &&
            !method_forced(ctx, "blocks") && !method_forced(ctx, "sets"));
}

void log_check(word *w, const property *p, log_request request, log_verdict *v) {
    *v = (log_verdict){.verdict.answer = ANSWER_UNKNOWN, .mendable = ANSWER_UNKNOWN};
    log_checker c = {.log = w, .plain = p, .request = request, .v = v};
    mpz_init(c.floor);
    if (!w->plain || w->loop.block)
        word_check(w, p, request.check, &v->verdict);
    else if (w->keys.count && !rows_may_run(w->ctx))
        give_up(w->ctx, "--by needs the method rows");
    else
        (w->keys.count ? check_keys : check_whole)(&c);
    if (stopped(w->ctx))
        v->verdict.answer = ANSWER_UNKNOWN;
    mpz_clear(c.floor);
    property_free(c.hopeful);
}

void log_verdict_free(log_verdict *v) {
    verdict_free(&v->verdict);
    free(v->missed);
}
