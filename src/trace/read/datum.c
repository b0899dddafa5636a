#include "trace/read/datum.h"

#include "base/assert.h"
#include "base/limits.h"

#include <string.h>

static bool is_word(csv_field c, const char *lower) {
    for (size_t i = 0; i < c.length; i++)
        if ((c.at[i] | 0x20) != lower[i])
            return false;
    return true;
}

int field_truth(csv_field c) {
    bool digit = c.length && (c.at[0] == '0' || c.at[0] == '1');
    switch (c.length) {
    case 1:
        return digit                                ? c.at[0] - '0'
               : is_word(c, "y") || is_word(c, "t") ? 1
               : is_word(c, "n") || is_word(c, "f") ? 0
                                                    : -1;
    case 2:
        return is_word(c, "no") ? 0 : is_word(c, "on") ? 1 : -1;
    case 3:
        if (digit && (c.at[1] == '.' || c.at[1] == ',') && c.at[2] == '0')
            return c.at[0] - '0';
        return is_word(c, "yes") ? 1 : is_word(c, "off") ? 0 : -1;
    case 4:
        return is_word(c, "true") ? 1 : -1;
    case 5:
        return is_word(c, "false") ? 0 : -1;
    default:
        return -1;
    }
}

/* Numbers and times */

static const char *const NO_VALUE =
    "is no number and no ISO 8601 time; write it like 12, -0.5, "
    "2024-03-01T12:00:00Z or 12:00:00, or give its form, as in --time-format '%d/%m/%Y %H:%M'";
static const char *const TOO_LONG = "has more digits or decimal places than the limits allow";

enum { SMALL_TIME_PLACES = 9, LARGEST_EXPONENT = 1000 };

static csv_field digits(char_cursor *s) {
    const char *start = s->at;
    while (s->at < s->end && *s->at >= '0' && *s->at <= '9')
        s->at++;
    return (csv_field){start, (size_t)(s->at - start)};
}

static int64_t append_digits(int64_t number, csv_field c) {
    for (size_t i = 0; i < c.length; i++)
        number = number * 10 + (c.at[i] - '0');
    return number;
}

static csv_field without_final_zeros(csv_field c) {
    while (c.length && c.at[c.length - 1] == '0')
        c.length--;
    return c;
}

static void set_large(mpz_ptr number, csv_field whole, csv_field fraction) {
    text all = {0};
    text_char(&all, '0');
    text_bytes(&all, whole.at, whole.length);
    text_bytes(&all, fraction.at, fraction.length);
    mpz_set_str(number, text_string(&all), 10);
    text_free(&all);
}

void datum_refine(datum *d, unsigned places) {
    ASSERT(places >= d->places);
    if (d->is_small)
        number_set(d->large, d->small);
    number_refine(d->large, places - d->places);
    d->is_small = false;
    d->places = places;
}

static const char *apply_exponent(datum *d, char_cursor *s) {
    bool down = !cursor_take(s, '+') && cursor_take(s, '-');
    csv_field written = digits(s);
    if (!written.length || s->at != s->end)
        return NO_VALUE;
    int64_t exponent = written.length > SMALL_DIGITS ? INT64_MAX : append_digits(0, written);
    if (exponent > LARGEST_EXPONENT)
        return TOO_LONG;
    unsigned places = d->places;
    datum_refine(d, places + (down ? 0 : (unsigned)exponent));
    d->places = places + (down ? (unsigned)exponent : 0);
    for (; d->places && mpz_divisible_ui_p(d->large, 10); d->places--)
        mpz_divexact_ui(d->large, d->large, 10);
    d->thousands = false;
    return d->places > LIMIT_DECIMAL_PLACES ? TOO_LONG : NULL;
}

static const char *read_number(datum *d, char_cursor s) {
    bool negative = !cursor_take(&s, '+') && cursor_take(&s, '-');
    csv_field whole = digits(&s), fraction = {s.at, 0};
    d->scale = SCALE_NUMBER;
    d->mark = 0;
    if (cursor_take(&s, '.') || cursor_take(&s, ',')) {
        d->mark = s.at[-1];
        fraction = digits(&s);
    }
    bool exponent = cursor_take(&s, 'e') || cursor_take(&s, 'E');
    if ((!whole.length && !fraction.length) || (!exponent && s.at != s.end))
        return NO_VALUE;
    d->thousands = fraction.length == 3 && whole.length && whole.length <= 3 && *whole.at != '0';
    fraction = without_final_zeros(fraction);
    if (whole.length > LIMIT_DIGITS || fraction.length > LIMIT_DECIMAL_PLACES)
        return TOO_LONG;
    d->places = (unsigned)fraction.length;
    d->is_small = whole.length + fraction.length <= SMALL_DIGITS;
    if (d->is_small) {
        d->small = append_digits(append_digits(0, whole), fraction) * (negative ? -1 : 1);
    } else {
        set_large(d->large, whole, fraction);
        mpz_mul_si(d->large, d->large, negative ? -1 : 1);
    }
    return exponent ? apply_exponent(d, &s) : NULL;
}

static const char *from_timestamp(datum *d, const timestamp *t) {
    if (t->places > LIMIT_DECIMAL_PLACES)
        return TOO_LONG;
    csv_field fraction = {t->fraction, t->places};
    datum_set_small(d, t->seconds);
    d->scale = t->scale;
    d->lacks_year = t->lacks_year;
    if (!t->places ||
        (t->places <= SMALL_TIME_PLACES && t->seconds >= 0 && t->seconds <= UINT32_MAX)) {
        d->small = append_digits(d->small, fraction);
        d->places = (unsigned)t->places;
        return NULL;
    }
    mpz_t rest;
    mpz_init(rest);
    set_large(rest, (csv_field){fraction.at, 0}, fraction);
    datum_refine(d, (unsigned)fraction.length);
    mpz_add(d->large, d->large, rest);
    mpz_clear(rest);
    return NULL;
}

const char *datum_read(datum *d, csv_field c) {
    if (!c.length)
        return "is empty; every row needs a value";
    char_cursor s = {c.at, c.at + c.length};
    const char *problem = read_number(d, s);
    timestamp t;
    return problem == NO_VALUE && timestamp_scan(&t, s.at, s.end) == c.length
               ? from_timestamp(d, &t)
               : problem;
}

const char *datum_read_guessing(datum *d, csv_field c, const char **format) {
    timestamp t;
    if (*format && c.length && timestamp_parse(&t, c.at, c.at + c.length, *format))
        return from_timestamp(d, &t);
    const char *problem = datum_read(d, c);
    return problem == NO_VALUE && (*format = timestamp_guess(&t, c.at, c.at + c.length))
               ? from_timestamp(d, &t)
               : problem;
}

/* The places by which a count since 1970 is finer than seconds, or -1. */
static int epoch_places(const char *format) {
    static const char *const names[] = {"epoch", "epoch-ms", "epoch-us", "epoch-ns"};
    for (int i = 0; *format == 'e' && i < 4; i++)
        if (!strcmp(format, names[i]))
            return 3 * i;
    return strcmp(format, "%s") ? -1 : 0;
}

const char *datum_format_fault(const char *format) {
    return epoch_places(format) >= 0 || !strcmp(format, "spreadsheet") ? NULL
                                                                       : time_format_fault(format);
}

/* Days since 1899-12-30. They are written with too few digits to be exact, so the nearest
 * millisecond is meant. */
static void from_spreadsheet(datum *d) {
    mpz_t unit;
    mpz_init(unit);
    mpz_ui_pow_ui(unit, 10, d->places);
    datum_refine(d, d->places);
    mpz_submul_ui(d->large, unit, 25569);
    mpz_mul_ui(d->large, d->large, 2 * 86400000UL);
    mpz_add(d->large, d->large, unit);
    mpz_fdiv_q(d->large, d->large, unit);
    mpz_fdiv_q_2exp(d->large, d->large, 1);
    for (d->places = 3; d->places && mpz_divisible_ui_p(d->large, 10); d->places--)
        mpz_divexact_ui(d->large, d->large, 10);
    mpz_clear(unit);
}

const char *datum_read_as(datum *d, csv_field c, const char *format) {
    int finer = epoch_places(format);
    timestamp t;
    if (finer < 0 && strcmp(format, "spreadsheet") != 0)
        return c.length && timestamp_parse(&t, c.at, c.at + c.length, format)
                   ? from_timestamp(d, &t)
                   : "does not fit --time-format";
    if (datum_read(d, c) || d->scale != SCALE_NUMBER)
        return "is no number, as --time-format says";
    if (finer < 0)
        from_spreadsheet(d);
    else
        d->places += (unsigned)finer;
    d->scale = finer < 0 ? SCALE_LOCAL : SCALE_ZONED;
    return NULL;
}
