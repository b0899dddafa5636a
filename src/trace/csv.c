/* Words in CSV files, as spreadsheets and loggers save them. */
#include "trace/cell.h"
#include "trace/read.h"

#include <string.h>

enum { MOST_TITLE_LINES = 200, SHOWN_BYTES = 40 };

static const char *const value_names[] = {"value", "time", "timestamp", "c"};

/* The start of a record. */
typedef struct spot {
    const char *at;
    size_t line;
} spot;

/* A cell that is remembered, to be complained of later. */
typedef struct sighting {
    spot record;
    cell cell;
    size_t row;
} sighting;

typedef struct reader {
    word *w;
    const char *name, *column;
    const formula *f;
    char separator;
    record header, row;
    spot header_spot, spot;
    size_t width, value_column, next_line;
    size_t *columns; /* of each proposition */

    datum datum;
    datum_kind kind;
    char mark;
    bool mark_is_decimal;
    sighting first_mark;
} reader;

static bool is_named(const reader *r, cell c) {
    for (uint32_t p = 0; p < r->w->propositions; p++)
        if (cell_spells(c, formula_proposition(r->f, p), true))
            return true;
    return false;
}

static bool names_values(const reader *r, cell c) {
    if (r->column)
        return cell_spells(c, r->column, true);
    for (size_t i = 0; i < sizeof value_names / sizeof *value_names; i++)
        if (cell_spells(c, value_names[i], true))
            return true;
    return false;
}

static place place_in(const reader *r, spot record_start, const char *at) {
    return place_after((place){r->name, record_start.line, 1}, record_start.at,
                       (size_t)(at - record_start.at));
}

static void quote(text *out, cell c) {
    size_t shown = c.length < SHOWN_BYTES ? c.length : SHOWN_BYTES;
    while (shown < c.length && shown && (c.at[shown] & 0xc0) == 0x80)
        shown--;
    text_char(out, '"');
    for (size_t i = 0; i < shown; i++)
        text_bytes(out, (unsigned char)c.at[i] < ' ' ? " " : &c.at[i], 1);
    text_add(out, shown < c.length ? "...\"" : "\"");
}

static bool fail_cell(const reader *r, sighting s, size_t column, const char *problem) {
    text subject = {0};
    quote(&subject, r->header.cells.at[column]);
    text_add(&subject, s.cell.length ? ": " : ": the cell");
    if (s.cell.length)
        quote(&subject, s.cell);
    fail(r->w->ctx, place_in(r, s.record, s.cell.at), "row %zu, column %s %s", s.row,
         text_string(&subject), problem);
    text_free(&subject);
    return false;
}

static sighting seen(const reader *r, size_t column) {
    return (sighting){r->spot, r->row.cells.at[column], r->w->values.count};
}

/* The header */

static spot next_line(spot s) { return (spot){strchr(s.at, '\n') + 1, s.line + 1}; }

/* How much the row looks like the header: 0 if it names no values, and then more for each
 * proposition. Sets `column` to that of the values. */
static size_t likeness(const reader *r, size_t *column) {
    size_t named = 0;
    *column = SIZE_MAX;
    for (size_t i = r->row.broken ? 0 : r->row.cells.count; i-- > 0;) {
        named += is_named(r, r->row.cells.at[i]);
        *column = names_values(r, r->row.cells.at[i]) ? i : *column;
    }
    return *column == SIZE_MAX ? 0 : 1 + named;
}

static bool is_data(reader *r, spot s) {
    record_read(&r->row, s.at, r->separator);
    return !r->row.broken && r->row.cells.count >= r->width && record_width(&r->row) <= r->width &&
           !datum_read(&r->datum, r->row.cells.at[r->value_column]);
}

/* Makes the line the header, unless an earlier one is more like it. */
static void consider_header(reader *r, spot s, const char *separators, size_t *best) {
    for (; *separators; separators++) {
        record_read(&r->row, s.at, *separators);
        size_t column, score = likeness(r, &column);
        bool same_line = r->header_spot.at == s.at;
        if (!score || score < *best ||
            (same_line && score == *best && r->row.cells.count <= r->header.cells.count))
            continue;
        *best = score;
        r->header_spot = s;
        r->separator = *separators;
        r->value_column = column;
        record_read(&r->header, s.at, r->separator);
        r->width = record_width(&r->header);
    }
}

static bool fail_no_header(const reader *r, spot first) {
    place where = {r->name, first.line, 1};
    if (!first.at[strspn(first.at, " \t\n")])
        return fail(r->w->ctx, (place){r->name, 0, 0},
                    "the file is empty; a word is a CSV file with a header, such as \"time,p,q\"");
    if (r->column)
        return fail(r->w->ctx, where, "no header names the column \"%s\" that --value asks for",
                    r->column);
    return fail(r->w->ctx, where,
                "no header names a column of values; call it value, time, timestamp or c, or name "
                "it with --value, and part the columns by commas, semicolons or tabs");
}

static bool find_header(reader *r, const char *content) {
    char separators[] = ",;\t";
    spot first = {content, 1};
    if (!strncmp(content, "sep=", 4) && content[4] && strchr(",;\t|", content[4]) &&
        content[5] == '\n') {
        separators[0] = content[4];
        separators[1] = '\0';
        first = next_line(first);
    }
    size_t best = 0, lines = 0;
    for (spot s = first; *s.at && lines < MOST_TITLE_LINES && !(best && is_data(r, s));
         s = next_line(s)) {
        lines += *s.at != '\n';
        consider_header(r, s, separators, &best);
    }
    if (!best)
        return fail_no_header(r, first);
    for (spot s = first; s.at != r->header_spot.at; s = next_line(s))
        if (is_data(r, s))
            return fail(r->w->ctx, (place){r->name, s.line, 1},
                        "this looks like a row, but the header is below it, in line %zu; move the "
                        "header up, or remove this line",
                        r->header_spot.line);
    return true;
}

static bool fail_twice(const reader *r, size_t first, size_t second, const char *problem) {
    text names = {0};
    quote(&names, r->header.cells.at[first]);
    text_add(&names, " and ");
    quote(&names, r->header.cells.at[second]);
    fail(r->w->ctx, place_in(r, r->header_spot, r->header.cells.at[second].at),
         "columns %zu and %zu, %s, %s", first + 1, second + 1, text_string(&names), problem);
    text_free(&names);
    return false;
}

/* The exact spelling wins over one in another case. SIZE_MAX if there is none. */
static bool find_column(const reader *r, const char *name, size_t *column) {
    *column = SIZE_MAX;
    for (int any_case = 0; any_case < 2 && *column == SIZE_MAX; any_case++) {
        for (size_t i = 0; i < r->width; i++) {
            if (!cell_spells(r->header.cells.at[i], name, any_case))
                continue;
            if (*column != SIZE_MAX)
                return fail_twice(r, *column, i, "have the same name; rename one");
            *column = i;
        }
    }
    return true;
}

static bool find_values(reader *r) {
    if (r->column)
        return find_column(r, r->column, &r->value_column);
    bool found = false;
    for (size_t i = 0; i < r->width; i++) {
        cell c = r->header.cells.at[i];
        if (!names_values(r, c) || is_named(r, c))
            continue;
        if (found)
            return fail_twice(r, r->value_column, i,
                              "could both hold the values; choose one with --value");
        r->value_column = i;
        found = true;
    }
    return true;
}

static bool fail_proposition(const reader *r, uint32_t p) {
    text names = {0};
    for (size_t i = 0, shown = 0; i < r->width && shown <= 12; i++) {
        if (i == r->value_column)
            continue;
        text_add(&names, shown++ ? ", " : "; the propositions there are ");
        quote(&names, shown > 12 ? cell_of("...") : r->header.cells.at[i]);
    }
    fail(r->w->ctx, formula_place(r->f, r->f->first_uses.at[p]),
         r->columns[p] == SIZE_MAX ? "%s has no column \"%s\"%s"
                                   : "in %s, \"%s\" is the column of values, which a formula "
                                     "calls c%s",
         r->name, formula_proposition(r->f, p), text_string(&names));
    text_free(&names);
    return false;
}

static bool find_columns(reader *r) {
    if (!find_values(r))
        return false;
    for (uint32_t p = 0; p < r->w->propositions; p++) {
        if (!find_column(r, formula_proposition(r->f, p), &r->columns[p]))
            return false;
        if (r->columns[p] == SIZE_MAX || r->columns[p] == r->value_column)
            return fail_proposition(r, p);
    }
    return true;
}

/* The rows */

static bool check_style(reader *r) {
    static const char *const unlike[] = {
        [DATUM_NUMBER] = "is a time, but the first row has a number; use one form throughout",
        [DATUM_CLOCK] = "is unlike the first row, a time without a date; use one form throughout",
        [DATUM_LOCAL] = "is unlike the first row, a date without a zone; use one form throughout",
        [DATUM_ZONED] = "is unlike the first row, a time with a zone; use one form throughout",
    };
    const datum *d = &r->datum;
    if (!r->w->values.count)
        r->kind = d->kind;
    if (d->kind != r->kind)
        return fail_cell(r, seen(r, r->value_column), r->value_column, unlike[r->kind]);
    if (!d->mark)
        return true;
    if (!r->mark) {
        r->mark = d->mark;
        r->first_mark = seen(r, r->value_column);
    }
    r->mark_is_decimal |= !d->thousands || (d->mark == '.' && r->separator != ';');
    return d->mark == r->mark ||
           fail_cell(r, seen(r, r->value_column), r->value_column,
                     "has another decimal mark than an earlier row; use points or commas "
                     "throughout, and no separators of thousands");
}

static void push_value(values *v, datum *d) {
    static const int64_t powers[] = {1, 10, 100, 1000, 10000, 100000, 1000000};
    if (d->places > v->places)
        values_refine(v, d->places);
    size_t missing = v->places - d->places;
    int64_t scaled;
    if (d->is_small && missing < sizeof powers / sizeof *powers &&
        !__builtin_mul_overflow(d->small, powers[missing], &scaled)) {
        values_push_small(v, scaled);
    } else {
        datum_refine(d, v->places);
        values_push(v, d->large);
    }
}

static bool read_row(reader *r) {
    word *w = r->w;
    size_t row = w->values.count, cells = r->row.cells.count;
    if (cells < r->width || (cells > r->width && record_width(&r->row) > r->width))
        return fail(
            w->ctx,
            place_in(r, r->spot, cells < r->width ? r->row.end - 1 : r->row.cells.at[r->width].at),
            "row %zu has %zu cell%s, but the header has %zu; give each row one cell for "
            "each column, and put quotes around a cell that holds the separator",
            row, cells, cells == 1 ? "" : "s", r->width);
    const char *problem = datum_read(&r->datum, r->row.cells.at[r->value_column]);
    if (problem)
        return fail_cell(r, seen(r, r->value_column), r->value_column, problem);
    if (!check_style(r))
        return false;
    word_reserve(w, row + 1);
    for (size_t p = 0; p < w->propositions; p++) {
        int truth = cell_truth(r->row.cells.at[r->columns[p]]);
        if (truth < 0)
            return fail_cell(r, seen(r, r->columns[p]), r->columns[p],
                             r->row.cells.at[r->columns[p]].length
                                 ? "is no truth value; write 1/0, true/false or yes/no"
                                 : "is empty; write 1/0, true/false or yes/no");
        w->holds[p][row / 64] |= (bits)truth << (row % 64);
    }
    push_value(&w->values, &r->datum);
    if (r->spot.line != r->next_line) {
        vector_push(&w->breaks, (uint32_t)row);
        vector_push(&w->break_lines, (uint32_t)r->spot.line);
    }
    r->next_line = r->spot.line + 1;
    return true;
}

static bool read_rows(reader *r, size_t size) {
    context *ctx = r->w->ctx;
    r->spot = (spot){r->header.end, r->header_spot.line + r->header.lines};
    /* Few rows are shorter, and room that stays untouched costs nothing. */
    size_t most = size / (2 * r->width + 4);
    values_reserve(&r->w->values, most);
    for (; *r->spot.at; r->spot = (spot){r->row.end, r->spot.line + r->row.lines}) {
        progress(ctx, "reading rows", r->w->values.count);
        record_read(&r->row, r->spot.at, r->separator);
        if (r->row.broken)
            return fail(ctx, place_in(r, r->spot, r->row.broken),
                        "row %zu, column %zu: this quote is not closed at the end of its cell; "
                        "write a quote inside a quoted cell twice",
                        r->w->values.count, r->row.cells.count + 1);
        if (stopped(ctx) || (record_width(&r->row) && !read_row(r)))
            return false;
    }
    if (r->mark && !r->mark_is_decimal)
        return fail_cell(r, r->first_mark, r->value_column,
                         "is ambiguous, as its mark may separate thousands; remove the mark, or "
                         "write some value with more or fewer than three decimal places");
    return r->w->values.count || fail(ctx, (place){r->name, r->header_spot.line, 1},
                                      "no rows follow this header; a word has at least one");
}

bool csv_parse(word *w, const char *name, const text *content, const formula *f,
               const char *column) {
    reader r = {.w = w, .name = name, .column = column, .f = f};
    r.columns = mem_zero(w->propositions, sizeof *r.columns);
    mpz_init(r.datum.large);
    bool read = find_header(&r, content->at) && find_columns(&r) && read_rows(&r, content->length);
    mpz_clear(r.datum.large);
    free(r.columns);
    vector_free(&r.header.cells);
    vector_free(&r.row.cells);
    return read;
}
