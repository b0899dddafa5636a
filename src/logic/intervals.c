/* The bounds of temporal operators: [1,2], (0,5], [-0.5:inf], [:10], [1,2|7,9]. */
#include "base/limits.h"
#include "io/scanner.h"
#include "logic/tokens.h"

#include <string.h>

typedef struct interval_reader {
    context *ctx;
    formula *f;
    size_t offset;
    VECTOR(interval) found;
} interval_reader;

static bool refuse(interval_reader *r, size_t offset, const char *message) {
    return fail(r->ctx, formula_place(r->f, (span){offset, offset}), "%s", message);
}

static bool accept(interval_reader *r, const char *sign) {
    r->offset = symbol_start(r->f->source, r->offset);
    if (strncmp(r->f->source + r->offset, sign, strlen(sign)) != 0)
        return false;
    r->offset += strlen(sign);
    return true;
}

/* NULL if it is too long. */
static mpq_srcptr decimal(arena *storage, const char *digits, size_t length, long factor,
                          unsigned places) {
    mpq_t value;
    mpq_init(value);
    bool fits = decimal_value(value, digits, length);
    mpq_t unit;
    mpq_init(unit);
    mpz_set_si(mpq_numref(unit), factor);
    mpz_ui_pow_ui(mpq_denref(unit), 10, places);
    mpq_mul(value, value, unit);
    mpq_canonicalize(value);
    mpq_clear(unit);
    mpq_srcptr kept = arena_rational(storage, value);
    mpq_clear(value);
    return fits ? kept : NULL;
}

/* A bound that is left out is infinite. */
static bool read_bound(interval_reader *r, bool is_low, mpq_srcptr *bound) {
    size_t start = symbol_start(r->f->source, r->offset);
    bool negative = accept(r, "-");
    bool has_sign = negative || accept(r, "+");
    *bound = NULL;
    if (accept(r, "infinity") || accept(r, "inf") || accept(r, "∞"))
        return negative == is_low ||
               refuse(r, start,
                      is_low ? "a lower bound cannot be inf; did you mean -inf?"
                             : "an upper bound cannot be -inf; did you mean inf?");
    const char *here = r->f->source + r->offset;
    if (*here < '0' || *here > '9')
        return (!has_sign && *here && strchr(is_low ? ":" : "])|", *here)) ||
               refuse(r, r->offset,
                      "expected a number or inf as a bound; for a bound that depends on a "
                      "parameter, use a register, as in freeze r. F (p & c <= r + x)");
    size_t length = lexeme_scan(&(lexicon){.numbers = NUMBERS_DECIMAL}, here).length;
    unsigned factor = 1, places = 0;
    size_t gap = strspn(here + length, " ");
    size_t unit = unit_length(here + length + gap, &factor, &places);
    *bound = decimal(&r->f->storage, here, length, negative ? -(long)factor : (long)factor, places);
    r->offset += length + (unit ? gap + unit : 0);
    if (unit && !r->f->unit.end)
        r->f->unit = (span){start, r->offset};
    if (!unit && name_length(here + length))
        return refuse(r, r->offset, "the units of time are ns, us, ms, s, min, h and d");
    return *bound || fail(r->ctx, formula_place(r->f, (span){start, start}),
                          "this number has more than %d digits", LIMIT_DIGITS);
}

static bool read_interval(interval_reader *r, bool low_open) {
    size_t start = symbol_start(r->f->source, r->offset);
    interval found = {0};
    bool from_zero = r->f->source[start] == ':';
    if (!read_bound(r, true, &found.low))
        return false;
    if (from_zero)
        found.low = decimal(&r->f->storage, "0", 1, 1, 0);
    if (!accept(r, ",") && !accept(r, ":"))
        return refuse(r, r->offset, "expected ',' between the two bounds, as in [1,5]");
    if (!read_bound(r, false, &found.high))
        return false;
    found.low_open = low_open && found.low;
    found.high_open = found.high && r->f->source[symbol_start(r->f->source, r->offset)] == ')';
    int order = found.low && found.high ? mpq_cmp(found.low, found.high) : -1;
    if (order == 0 && (found.low_open || found.high_open))
        return refuse(r, start, "this interval is empty; include both of its ends");
    if (order > 0)
        return refuse(r, start, "this interval is empty; write the lower bound first");
    vector_push(&r->found, found);
    return true;
}

static int by_low_end(const void *left, const void *right) {
    const interval *a = left, *b = right;
    if (!a->low || !b->low)
        return (a->low != NULL) - (b->low != NULL);
    int order = mpq_cmp(a->low, b->low);
    return order ? order : a->low_open - b->low_open;
}

/* Sorts the intervals and joins those that meet; returns how many are left. */
static size_t normalise(interval *list, size_t count) {
    qsort(list, count, sizeof *list, by_low_end);
    interval *last = list;
    for (size_t i = 1; i < count && last->high; i++) {
        int gap = list[i].low ? mpq_cmp(list[i].low, last->high) : -1;
        int longer = list[i].high ? mpq_cmp(list[i].high, last->high) : 1;
        if (gap > 0 || (gap == 0 && list[i].low_open && last->high_open)) {
            *++last = list[i];
        } else if (longer > 0 || (longer == 0 && !list[i].high_open)) {
            last->high = list[i].high;
            last->high_open = list[i].high_open;
        }
    }
    return list->low || list->high ? (size_t)(last - list) + 1 : 0;
}

static bool read_union(interval_reader *r, bool low_open) {
    do {
        if (!read_interval(r, low_open && !r->found.count))
            return false;
    } while (accept(r, "|"));
    return accept(r, "]") || accept(r, ")") ||
           refuse(r, r->offset, "expected ']' after the interval, or ')' to leave its end out");
}

/* A comma after one word tells (0,5] from a formula in parentheses. */
static bool opens_interval(const char *at) {
    size_t word = strspn(at, " +-.0123456789abcdefghijklmnopqrstuvwxyz∞µ");
    return word && at[word] == ',';
}

bool interval_end(mpz_ptr end, interval bounds, bool upper, unsigned places) {
    mpq_srcptr bound = upper ? bounds.high : bounds.low;
    if (!bound)
        return false;
    bool open = upper ? bounds.high_open : bounds.low_open;
    mpz_ui_pow_ui(end, 10, places);
    mpz_mul(end, end, mpq_numref(bound));
    (upper != open ? mpz_fdiv_q : mpz_cdiv_q)(end, end, mpq_denref(bound));
    (upper ? mpz_sub_ui : mpz_add_ui)(end, end, open);
    return true;
}

bool parse_intervals(context *ctx, formula *f, size_t *offset, subformula *node) {
    interval_reader r = {.ctx = ctx, .f = f, .offset = *offset};
    bool low_open = accept(&r, "(");
    if (low_open ? !opens_interval(f->source + r.offset) : accept(&r, "[]") || !accept(&r, "["))
        return true;
    bool ok = node->kind == FORMULA_WEAK_UNTIL
                  ? refuse(&r, r.offset - 1, "W takes no interval; write it with U and G, or R")
                  : read_union(&r, low_open);
    if (ok) {
        node->interval_count = (uint32_t)normalise(r.found.at, r.found.count);
        node->intervals = arena_copy(&f->storage, r.found.at, r.found.count, sizeof(interval));
        *offset = r.offset;
    }
    vector_free(&r.found);
    return ok;
}
