/* Dates and times of day, in the Gregorian calendar and without leap seconds. */
#ifndef OCAP_IO_DATE_H
#define OCAP_IO_DATE_H

#include "base/text.h"

#include <stdint.h>

/* What is left of a text that is not terminated. */
typedef struct char_cursor {
    const char *at, *end;
} char_cursor;

static inline bool cursor_take(char_cursor *s, char c) {
    bool found = s->at < s->end && *s->at == c;
    s->at += found;
    return found;
}

/* What a value is measured from. Values on different scales cannot be compared. */
typedef enum time_scale {
    SCALE_NUMBER, /* no time at all */
    SCALE_CLOCK,  /* midnight */
    SCALE_LOCAL,  /* 1970-01-01 in a zone that is not given */
    SCALE_ZONED   /* 1970-01-01 00:00 UTC */
} time_scale;

typedef struct timestamp {
    time_scale scale;
    int64_t seconds;
    const char *fraction; /* the `places` digits after the decimal mark, without final zeros */
    size_t places;
    bool bare_zone;     /* the zone is a signed number without a colon */
    bool lacks_year;    /* it is taken to be 1970 */
    char own_places[3]; /* where `fraction` points if the text does not spell it */
} timestamp;

/* Reads the longest time that starts at `at`, and returns its length, or 0. */
size_t timestamp_scan(timestamp *t, const char *at, const char *end);
/* Reads all of the text by a format like strptime's, in English whatever the locale. %S takes a
 * fraction too, %f is a fraction's digits, and %L is a number of milliseconds. */
bool timestamp_parse(timestamp *t, const char *at, const char *end, const char *format);
/* NULL, or what is wrong with a format, to follow its name. */
const char *time_format_fault(const char *format);
/* Tries the usual formats other than ISO 8601, and returns the one that fits, or NULL. */
const char *timestamp_guess(timestamp *t, const char *at, const char *end);
/* As in 2025-01-14 09:00:00, for the years 1 to 9999. */
void text_date(text *out, int64_t seconds, bool with_day, bool with_time);
/* The length of the three numbers joined by one of - / . that start here, or 0. One at an end has
 * four digits, and the others one or two. So it looks like a date, in whatever order. */
size_t date_lookalike(const char *at, const char *end);

#endif
