/* The time of a row, which may be spread over several columns. */
#include "trace/read/log.h"

static const char *const date_names[] = {"date", "day", "datum", "fecha", NULL};
static const char *const calendar_names[] = {"month", "year", "week", "weekday", "am/pm", NULL};
static const char *const zone_names[] = {"tz", "zone", "timezone", "time zone", "utc offset", NULL};
static const char *const time_names[] = {"time", "timestamp", NULL};

static bool is_date(csv_field c) {
    timestamp t;
    return c.length && !memchr(c.at, ':', c.length) &&
           (timestamp_scan(&t, c.at, c.at + c.length) == c.length ||
            timestamp_guess(&t, c.at, c.at + c.length));
}

static size_t leading_digits(csv_field c) {
    size_t count = 0;
    while (count < c.length && c.at[count] >= '0' && c.at[count] <= '9')
        count++;
    return count;
}

/* Below a billion, a number called time is no epoch time, and may start each day anew. */
static bool is_small_time(const log_reader *l) {
    return !l->time_names.count && field_is_one_of(l->header.cells.at[l->time.index], time_names) &&
           leading_digits(l->row.cells.at[l->time.index]) < 10;
}

/* Would the times be wrong if this column changed, and were ignored? By the first row. */
static bool qualifies_time(const log_reader *l, size_t column, time_scale scale) {
    csv_field name = l->header.cells.at[column], c = l->row.cells.at[column];
    bool dated = c.length && date_lookalike(c.at, c.at + c.length) == c.length;
    if (scale == SCALE_NUMBER)
        return is_small_time(l) && field_is_one_of(name, date_names) &&
               (dated || leading_digits(c) >= 5);
    if (scale == SCALE_CLOCK && l->time_parts.count == 1 &&
        (field_is_one_of(name, date_names) || field_is_one_of(name, calendar_names) || dated))
        return true;
    return scale != SCALE_ZONED && field_is_one_of(name, zone_names) &&
           ((c.length && (*c.at == '+' || *c.at == '-')) || !field_spells(name, "zone", true));
}

/* Called on the first row, unless the user has said all. */
static bool find_time_columns(log_reader *l) {
    csv_field value = l->row.cells.at[l->time.index];
    time_scale scale = SCALE_CLOCK; /* also 12:30, which a date makes clear */
    if (!datum_read(&l->time.datum, value))
        scale = l->time.datum.scale;
    else if (!value.length || !memchr(value.at, ':', value.length < 3 ? value.length : 3))
        return true;
    size_t dates = 0, date = 0;
    for (size_t i = 0; scale == SCALE_CLOCK && i < l->width; i++)
        if (field_is_one_of(l->header.cells.at[i], date_names) && is_date(l->row.cells.at[i])) {
            date = i;
            dates++;
        }
    if (dates == 1) {
        l->time_parts.at[0] = (uint32_t)date;
        vector_push(&l->time_parts, (uint32_t)l->time.index);
    }
    for (size_t i = 0; i < l->width; i++) {
        csv_field c = l->row.cells.at[i];
        if (i != l->time.index && qualifies_time(l, i, scale))
            vector_push(
                &l->fixed,
                (fixed_column){i, {arena_string(&l->w->storage, c.at, c.length), c.length}});
    }
    timestamp t;
    return scale != SCALE_NUMBER || !l->fixed.count || !l->needs_time || value.length != 6 ||
           !timestamp_parse(&t, value.at, value.at + value.length, "%H%M%S") ||
           log_fail_cell(l, l->time.index,
                         "could be a number or a time of day; say which, with --value, or as in "
                         "--time Date,Time --time-format '%y%m%d %H%M%S'");
}

static void join_parts(log_reader *l) {
    l->time.text = l->row.cells.at[l->time.index];
    if (l->time_parts.count == 1)
        return;
    l->time.copy.length = 0;
    for (size_t i = 0; i < l->time_parts.count; i++) {
        csv_field c = l->row.cells.at[l->time_parts.at[i]];
        text_bytes(&l->time.copy, " ", i > 0);
        text_bytes(&l->time.copy, c.at, c.length);
    }
    l->time.text = (csv_field){l->time.copy.at, l->time.copy.length};
}

static bool fail_time(log_reader *l, const char *problem) {
    size_t column = l->time.index;
    text why = {0};
    if (l->time_parts.count > 1 && !l->options.time &&
        !is_date(l->row.cells.at[l->time_parts.at[0]])) {
        column = l->time_parts.at[0];
        problem = "is no date; write it like 2025-01-14";
    } else if (l->time_parts.count > 1) {
        text_add(&why, "makes the time ");
        field_quote(&why, l->time.text);
        text_add(&why, ", which ");
    }
    text_add(&why, problem);
    log_fail_cell(l, column, text_string(&why));
    text_free(&why);
    return false;
}

/* What the first time shows. */
static bool judge_first(log_reader *l) {
    const datum *d = &l->time.datum;
    timestamp t;
    csv_field c = l->time.text;
    if (d->lacks_year)
        word_note(l->w, "the times have no year, and are read as in 1970");
    if (d->scale != SCALE_NUMBER || l->options.time_format || !l->needs_time)
        return true;
    bool calendar = c.length == 14 && timestamp_parse(&t, c.at, c.at + c.length, "%Y%m%d%H%M%S");
    if (l->f->unit.end && leading_digits(c) > 11)
        return fail_time(
            l, calendar ? "is hardly in seconds; say --time-format %Y%m%d%H%M%S"
                        : "is hardly in seconds; say --time-format epoch-ms, epoch-us or epoch-ns");
    if (calendar)
        word_note(l->w, "the values are read as numbers; if they are times, say --time-format "
                        "%%Y%%m%%d%%H%%M%%S");
    return true;
}

static bool read_time(log_reader *l) {
    log_column *time = &l->time;
    if (!l->rows && !l->options.time && !l->options.time_format && !find_time_columns(l))
        return false;
    join_parts(l);
    VECTOR_EACH (const fixed_column, c, &l->fixed)
        if (!fields_agree(l->row.cells.at[c->index], c->first))
            return log_fail_cell(l, c->index,
                                 "is not as in the first row, so it matters for the time; name the "
                                 "time's columns and form, as in --time Date,Time --time-format "
                                 "'%d/%m/%Y %H:%M:%S'");
    const char *problem = l->options.time_format
                              ? datum_read_as(&time->datum, time->text, l->options.time_format)
                              : datum_read_guessing(&time->datum, time->text, &time->format);
    if (problem)
        return fail_time(l, problem);
    return log_check_style(l, time) && (l->rows || judge_first(l));
}

bool log_drop_time(log_reader *l) {
    context *ctx = l->w->ctx;
    if (l->needs_time || log_name_count(l) == l->w->propositions || ctx->status != STATUS_ERROR)
        return false;
    word_note(l->w,
              "the formula needs no time, so each row's value is its number; the time could not be "
              "read: %s",
              text_string(&ctx->message));
    context_clear(ctx);
    l->counts_rows = true;
    l->time.scale = SCALE_NUMBER;
    l->time.mark_is_decimal = true;
    values_free(&l->w->values);
    for (size_t row = 0; !l->take && row < l->rows; row++)
        values_push_small(&l->w->values, (int64_t)row);
    return true;
}

/* The commonest case, for speed: whole numbers in one column, after the first row. */
static bool read_whole_time(log_reader *l) {
    if (!l->time.has_numbers || l->time.scale != SCALE_NUMBER || l->fixed.count ||
        l->time_parts.count != 1)
        return false;
    csv_field c = l->time.text = l->row.cells.at[l->time.index];
    uint64_t value = 0;
    size_t i = 0;
    for (; i < c.length && c.at[i] >= '0' && c.at[i] <= '9'; i++)
        value = value * 10 + (uint64_t)(c.at[i] - '0');
    datum_set_small(&l->time.datum, (int64_t)(value & INT64_MAX));
    return i == c.length && i && i <= SMALL_DIGITS;
}

bool log_read_time(log_reader *l) {
    if (!l->counts_rows && (read_whole_time(l) || read_time(l)))
        return true;
    if (!l->counts_rows && !log_drop_time(l))
        return false;
    if (l->time_parts.count)
        join_parts(l);
    datum_set_small(&l->time.datum, (int64_t)l->rows);
    return true;
}

void log_note_midnight(word *w) {
    mpz_t half_day, before, after;
    mpz_inits(before, after, NULL);
    mpz_init_set_ui(half_day, 43200);
    number_refine(half_day, w->values.places);
    for (size_t row = 1; w->scale == SCALE_CLOCK && row < w->values.count; row++) {
        if (values_compare(&w->values, row - 1, row) <= 0)
            continue;
        values_get(&w->values, row - 1, before);
        values_get(&w->values, row, after);
        mpz_add(after, after, half_day);
        if (mpz_cmp(after, before) < 0) {
            word_note(w,
                      "in line %zu the time of day falls by over 12 hours; if that is the next "
                      "day, add a column named date",
                      word_line(w, row));
            break;
        }
    }
    mpz_clears(half_day, before, after, NULL);
}
