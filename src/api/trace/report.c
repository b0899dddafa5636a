/* What is printed and drawn for a trace. */
#include "api/trace/query.h"
#include "io/json.h"
#include "trace/plot.h"

#include <string.h>

static const trace_query *query_of(const ocap_result *r) { return r->query->data; }

static const log_verdict *verdict_of(const ocap_result *r) {
    return &((const trace_result *)r->data)->verdict;
}

static const char *key_at(const trace_query *q, uint32_t column, size_t row, arena *storage) {
    if (q->by)
        return table_key(&q->word->texts, q->word->keys.at[row]);
    if (!column)
        return NULL;
    text key = {0};
    print_cell(&key, q->word, q->formula, column, row);
    return text_keep(&key, storage);
}

void trace_list_violations(const trace_query *q, trace_result *data) {
    const word *w = q->word;
    const log_verdict *v = &data->verdict;
    uint32_t column = formula_key_column(q->formula);
    BITS_EACH (row, v->verdict.violations, bits_words(q->listed)) {
        const char *time = w->times.at + w->time_starts.at[row];
        vector_push(&data->violations, (violation){row, word_line(w, row), *time ? time : NULL,
                                                   key_at(q, column, row, &data->storage),
                                                   v->missed && !bits_has(v->missed, row)});
    }
}

/* Tells a missed deadline from an obligation that is still open. */
static void print_outlook(text *out, const trace_query *q, const log_verdict *v) {
    size_t count = v->verdict.causes.count;
    const cause *first = v->verdict.causes.at, *last = count ? first + count - 1 : NULL;
    if (v->mendable == ANSWER_YES)
        text_add(out,
                 count
                     ? "this is still open: more rows could mend it (--allow-open forgives that)\n"
                     : "some obligations are still open at the end\n");
    if (v->mendable != ANSWER_NO || !count)
        return;
    size_t row = mpz_get_ui(first->position);
    bool open = v->missed && bits_has(v->verdict.violations, row) ? !bits_has(v->missed, row)
                                                                  : !q->by && v->first_missed > row;
    bool bounded =
        last->part->interval_count && last->part->intervals[last->part->interval_count - 1].high;
    if (open)
        text_format(out, "this is still open, but more rows cannot mend the failure at row %zu\n",
                    v->first_missed);
    else if (bounded && kind_is_future(last->part->kind) &&
             last->truth == kind_is_dual(last->part->kind))
        text_add(out, "the deadline was missed\n");
}

/* Lines are gathered first, as appending each costs more than spelling it. */
static void print_positions(const ocap_result *r, text *out) {
    enum { GATHERED = 8192, USUAL_LINE = 32 };
    const word *w = query_of(r)->word;
    const bits *truth = verdict_of(r)->verdict.truth;
    bool small = w->plain && w->values.small && w->values.places <= SMALL_DECIMAL_PLACES;
    char lines[GATHERED + 2 * SMALL_DECIMAL_BYTES + 8], *at = lines;
    /* Growing would copy, and room that stays untouched costs nothing. */
    size_t room = out->length + query_of(r)->request.check.positions * USUAL_LINE;
    if (room > out->capacity)
        out->at = vector_grow(out->at, &out->capacity, room, 1);
    text_add(out, "row\tvalue\tholds\n");
    mpz_t position, value;
    mpz_inits(position, value, NULL);
    for (size_t row = 0; row < query_of(r)->request.check.positions && !stopped(r->ctx); row++) {
        at = spell_small_decimal(at, (int64_t)row, 0);
        *at++ = '\t';
        if (!small || at - lines > GATHERED - SMALL_DECIMAL_BYTES) {
            text_bytes(out, lines, (size_t)(at - lines));
            at = lines;
        }
        if (small) {
            at = spell_small_decimal(at, w->values.small[row], w->values.places);
        } else {
            mpz_set_ui(position, row);
            word_at(w, position, value);
            text_decimal(out, value, w->values.places);
        }
        bool holds = bits_has(truth, row);
        memcpy(at, holds ? "\tyes\n" : "\tno\n ", sizeof "\tyes\n");
        at += 4 + holds;
    }
    text_bytes(out, lines, (size_t)(at - lines));
    mpz_clears(position, value, NULL);
}

static const char *failing_key(const trace_query *q, const verdict *v) {
    return q->by && v->causes.count ? key_at(q, 0, mpz_get_ui(v->causes.at[0].position), NULL)
                                    : NULL;
}

void trace_explain(const ocap_result *r, text *out) {
    const trace_query *q = query_of(r);
    const trace_result *data = r->data;
    const log_verdict *v = verdict_of(r);
    size_t start = out->length;
    if (failing_key(q, &v->verdict)) {
        text_format(out, "for %zu of %zu values of %s, first for \"%s\":", v->failing_keys, v->keys,
                    q->by, failing_key(q, &v->verdict));
        text_flatten(out, start);
        text_char(out, '\n');
    }
    print_causes(out, q->word, q->formula, &v->verdict, "row");
    print_outlook(out, q, v);
    for (size_t i = 0; i < data->violations.count && !stopped(r->ctx); i++)
        print_violation(out, &data->violations.at[i]);
    if (q->request.check.positions)
        print_positions(r, out);
}

void trace_explain_json(const ocap_result *r, text *out) {
    const trace_query *q = query_of(r);
    const trace_result *data = r->data;
    const log_verdict *v = verdict_of(r);
    if (q->by) {
        json_integer(out, "keys", (int64_t)v->keys);
        json_integer(out, "failing_keys", (int64_t)v->failing_keys);
    }
    if (failing_key(q, &v->verdict))
        json_string(out, "key", failing_key(q, &v->verdict));
    if (v->verdict.causes.count) {
        json_name(out, "causes");
        print_causes_json(out, q->word, q->formula, &v->verdict);
    }
    if (v->mendable != ANSWER_UNKNOWN)
        json_bool(out, "open", v->mendable == ANSWER_YES);
    if (q->listed) {
        json_array(out, "violations");
        for (size_t i = 0; i < data->violations.count && !stopped(r->ctx); i++)
            json_violation(out, &data->violations.at[i]);
        json_end_array(out);
    }
    if (!q->request.check.positions)
        return;
    json_array(out, "positions");
    for (size_t row = 0; row < q->request.check.positions; row++)
        json_bool(out, NULL, bits_has(v->verdict.truth, row));
    json_end_array(out);
}

bool trace_plot(const ocap_result *r, text *out) {
    const trace_query *q = query_of(r);
    text title = {0};
    text_add(&title, r->outcome.answer == ANSWER_YES ? "Holds: " : "Fails: ");
    formula_quote(&title, q->formula, q->formula->root->whole);
    bool drawn =
        word_plot(q->word, q->property, q->plotted, verdict_of(r), text_string(&title), out);
    text_free(&title);
    return drawn;
}
