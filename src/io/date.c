#include "io/date.h"

#include <string.h>

/* In any case, perhaps after a space. */
static bool accept_word(char_cursor *s, const char *lower) {
    char_cursor rest = *s;
    (void)cursor_take(&rest, ' ');
    for (; *lower; lower++)
        if (!cursor_take(&rest, *lower) && !cursor_take(&rest, (char)(*lower - 'a' + 'A')))
            return false;
    if (rest.at < rest.end && (*rest.at | 0x20) >= 'a' && (*rest.at | 0x20) <= 'z')
        return false;
    *s = rest;
    return true;
}

static bool at_digit(const char_cursor *s) {
    return s->at < s->end && *s->at >= '0' && *s->at <= '9';
}

/* A number of `least` to `most` digits, or -1. */
static int field(char_cursor *s, int least, int most) {
    int value = 0, count = 0;
    for (; count < most && at_digit(s); count++)
        value = value * 10 + (*s->at++ - '0');
    return count < least ? -1 : value;
}

static int days_in_month(int year, int month) {
    bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    return month == 2 ? 28 + leap : 30 + (month + month / 8) % 2;
}

static bool add_date(timestamp *t, int year, int month, int day) {
    static const int before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334};
    if (year < 0 || month < 1 || month > 12 || day < 1 || day > days_in_month(year, month))
        return false;
    int years = year + (month > 2);
    int leap_days = (years + 3) / 4 - (years + 99) / 100 + (years + 399) / 400;
    t->seconds += (int64_t)86400 * (365 * year + leap_days + before[month - 1] + day - 1 - 719528);
    return true;
}

static bool read_date(char_cursor *s, timestamp *t) {
    int year = field(s, 4, 4);
    bool marked = cursor_take(s, '-') || cursor_take(s, '/');
    const char *mark = s->at - marked;
    int month = field(s, marked ? 1 : 2, 2);
    return (!marked || cursor_take(s, *mark)) &&
           add_date(t, year, month, field(s, marked ? 1 : 2, 2));
}

static bool read_places(char_cursor *s, timestamp *t) {
    for (t->fraction = s->at; at_digit(s); s->at++)
        if (*s->at != '0')
            t->places = (size_t)(s->at + 1 - t->fraction);
    return s->at > t->fraction;
}

static void read_fraction(char_cursor *s, timestamp *t) {
    char_cursor rest = *s;
    if ((cursor_take(&rest, '.') || cursor_take(&rest, ',')) && read_places(&rest, t))
        *s = rest;
}

/* A time without a date needs its seconds, as 12:30 might be minutes and seconds. */
static bool read_clock(char_cursor *s, timestamp *t, bool alone) {
    int hour = field(s, 1, 2), second = 0;
    bool colons = cursor_take(s, ':');
    int minute = field(s, 2, 2);
    bool has_seconds = colons ? cursor_take(s, ':') : at_digit(s);
    if (has_seconds) {
        second = field(s, 2, 2);
        read_fraction(s, t);
    }
    bool morning = accept_word(s, "am"), half_day = morning || accept_word(s, "pm");
    if (half_day)
        hour = hour < 1 || hour > 12 ? -1 : hour % 12 + (morning ? 0 : 12);
    t->seconds += hour * 3600 + minute * 60 + second;
    bool midnight = hour == 24 && !minute && !second && !t->places;
    return (!alone || (colons && (has_seconds || half_day))) && hour >= 0 &&
           (hour < 24 || midnight) && minute >= 0 && minute < 60 && second >= 0 && second < 60;
}

static bool accept_utc(char_cursor *s) {
    return s->at < s->end &&
           (accept_word(s, "z") || accept_word(s, "utc") || accept_word(s, "gmt"));
}

static void read_zone(char_cursor *s, timestamp *t) {
    /* In UTC+1 the sign is east for some programs and west for others. */
    if (accept_utc(s)) {
        t->scale = SCALE_ZONED;
        return;
    }
    char_cursor rest = *s;
    (void)cursor_take(&rest, ' ');
    int sign = cursor_take(&rest, '+')   ? 1
               : cursor_take(&rest, '-') ? -1
                                         : 0,
        hours = field(&rest, 2, 2);
    bool colon = cursor_take(&rest, ':');
    int minutes = colon || at_digit(&rest) ? field(&rest, 2, 2) : 0;
    if (!sign || hours < 0 || hours > 23 || minutes < 0 || minutes > 59 || at_digit(&rest))
        return;
    t->seconds -= (int64_t)sign * (hours * 3600 + minutes * 60);
    t->scale = SCALE_ZONED;
    t->bare_zone = !colon;
    (void)accept_utc(&rest);
    *s = rest;
}

size_t timestamp_scan(timestamp *t, const char *at, const char *end) {
    char_cursor s = {at, end};
    *t = (timestamp){.scale = SCALE_LOCAL, .fraction = at};
    if (end - at > 2 && (at[1] == ':' || at[2] == ':')) {
        t->scale = SCALE_CLOCK;
        if (!read_clock(&s, t, true))
            return 0;
        (void)accept_utc(&s);
        return (size_t)(s.at - at);
    }
    if (!read_date(&s, t))
        return 0;
    timestamp day = *t;
    size_t length = (size_t)(s.at - at);
    if ((cursor_take(&s, 'T') || cursor_take(&s, 't') || cursor_take(&s, ' ')) &&
        read_clock(&s, t, false)) {
        read_zone(&s, t);
        return (size_t)(s.at - at);
    }
    *t = day;
    return length;
}

size_t date_lookalike(const char *at, const char *end) {
    char_cursor s = {at, end};
    bool year_first = field(&s, 4, 4) >= 0;
    if (s.at == at || s.at == at + 3 || s.at == end || !*s.at || !strchr("-/.", *s.at))
        return 0;
    char mark = *s.at++;
    bool alike = field(&s, 1, 2) >= 0 && cursor_take(&s, mark) &&
                 (year_first ? field(&s, 1, 2) : field(&s, 4, 4)) >= 0 && !at_digit(&s);
    return alike ? (size_t)(s.at - at) : 0;
}

/* Formats */

enum { YEAR, MONTH, DAY, YEAR_DAY, HOUR, MINUTE, SECOND, HALF_DAY, CALENDAR_FIELDS };

typedef struct calendar {
    char_cursor s;
    const char *start;
    timestamp *t;
    int fields[CALENDAR_FIELDS]; /* -1 until read */
} calendar;

/* Whole, or its first three letters. */
static int read_name(char_cursor *s, const char *const *names) {
    for (int i = 0; names[i]; i++) {
        const char start[] = {names[i][0], names[i][1], names[i][2], '\0'};
        if (accept_word(s, names[i]) || accept_word(s, start))
            return i + 1;
    }
    return -1;
}

static bool read_into(calendar *c, int which, int least, int most) {
    if (least < most)
        (void)cursor_take(&c->s, ' ');
    return (c->fields[which] = field(&c->s, least, most)) >= 0;
}

static bool read_milliseconds(char_cursor *s, timestamp *t) {
    int rest = field(s, 1, 3);
    t->fraction = t->own_places;
    t->places = 0;
    for (int unit = 100; rest > 0; rest %= unit, unit /= 10)
        t->own_places[t->places++] = (char)('0' + rest / unit);
    return rest == 0;
}

static bool follow_format(calendar *c, const char *format, const char *after);

/* `next` is the rest of the format. */
static bool read_directive(calendar *c, char letter, const char *next) {
    static const char *const months[] = {"january",  "february", "march",  "april",     "may",
                                         "june",     "july",     "august", "september", "october",
                                         "november", "december", NULL};
    static const char *const days[] = {"monday", "tuesday",  "wednesday", "thursday",
                                       "friday", "saturday", "sunday",    NULL};
    static const char *const halves[] = {"am", "pm", NULL};
    /* Without a sign after it, a short field would run into the next. */
    int least = *next == '%' && next[1] != 'p' && next[1] != 'b' ? 2 : 1;
    char_cursor *s = &c->s;
    bool after_sign = s->at == c->start || s->at[-1] < '0' || s->at[-1] > '9';
    switch (letter) {
    case 'Y':
        return read_into(c, YEAR, 4, 4);
    case 'y':
        return read_into(c, YEAR, 2, 2) && (c->fields[YEAR] += c->fields[YEAR] < 69 ? 2000 : 1900);
    case 'm':
        return read_into(c, MONTH, after_sign ? least : 2, 2);
    case 'b':
    case 'B':
    case 'h':
        return (c->fields[MONTH] = read_name(s, months)) > 0;
    case 'd':
    case 'e':
        return read_into(c, DAY, after_sign ? least : 2, 2);
    case 'j':
        return read_into(c, YEAR_DAY, least == 2 ? 3 : 1, 3);
    case 'a':
    case 'A':
        return read_name(s, days) > 0;
    case 'H':
    case 'I':
        return read_into(c, HOUR, least, 2);
    case 'M':
        return read_into(c, MINUTE, after_sign ? least : 2, 2);
    case 'S':
        if (!read_into(c, SECOND, after_sign ? least : 2, 2))
            return false;
        if (*next != '.' && *next != ',')
            read_fraction(s, c->t);
        return true;
    case 'f':
        return read_places(s, c->t);
    case 'L':
        return read_milliseconds(s, c->t);
    case 'p':
        return (c->fields[HALF_DAY] = read_name(s, halves)) > 0;
    case 'z':
    case 'Z':
        read_zone(s, c->t);
        return c->t->scale == SCALE_ZONED;
    case 'F':
        return follow_format(c, "%Y-%m-%d", next);
    case 'D':
        return follow_format(c, "%m/%d/%y", next);
    case 'T':
        return follow_format(c, "%H:%M:%S", next);
    case 'R':
        return follow_format(c, "%H:%M", next);
    case '+':
        if (s->at == s->end)
            return true;
        (void)(cursor_take(s, ':') || cursor_take(s, ','));
        (void)cursor_take(s, ' ');
        if (!read_clock(s, c->t, false))
            return false;
        read_zone(s, c->t);
        return true;
    default:
        return letter == '%' && cursor_take(s, '%');
    }
}

static bool follow_format(calendar *c, const char *format, const char *after) {
    for (; *format; format++) {
        if (*format == '%' && format[1]) {
            format++;
            if (!read_directive(c, *format, format[1] ? format + 1 : after))
                return false;
        } else if (*format == ' ') {
            while (cursor_take(&c->s, ' ') || cursor_take(&c->s, '\t'))
                continue;
        } else if (!cursor_take(&c->s, *format)) {
            return false;
        }
    }
    return true;
}

static int or_else(int value, int otherwise) { return value < 0 ? otherwise : value; }

bool timestamp_parse(timestamp *t, const char *at, const char *end, const char *format) {
    calendar c = {{at, end}, at, t, {0}};
    memset(c.fields, 0xff, sizeof c.fields);
    *t = (timestamp){.scale = SCALE_LOCAL, .fraction = at};
    if (!follow_format(&c, format, "") || c.s.at != end)
        return false;
    const int *f = c.fields;
    int hour = or_else(f[HOUR], 0), year = or_else(f[YEAR], 1970);
    if (hour > 23 || f[MINUTE] > 59 || f[SECOND] > 59 ||
        (f[HALF_DAY] > 0 && (!hour || hour > 12)) || !f[YEAR_DAY] ||
        f[YEAR_DAY] > 337 + days_in_month(year, 2))
        return false;
    hour = f[HALF_DAY] > 0 ? hour % 12 + 12 * (f[HALF_DAY] - 1) : hour;
    t->seconds += 86400 * (or_else(f[YEAR_DAY], 1) - 1) + 3600 * hour + 60 * or_else(f[MINUTE], 0) +
                  or_else(f[SECOND], 0);
    t->lacks_year = f[YEAR] < 0 && (f[MONTH] >= 0 || f[DAY] >= 0 || f[YEAR_DAY] >= 0);
    if (f[YEAR] < 0 && !t->lacks_year)
        t->scale = SCALE_CLOCK;
    return add_date(t, year, or_else(f[MONTH], 1), or_else(f[DAY], 1));
}

const char *time_format_fault(const char *format) {
    for (const char *at = format; (at = strchr(at, '%')); at += 2)
        if (!at[1] || !strchr("YymbBhdejaAHIMSfLpzZFDTR%", at[1]))
            return "has a directive other than %Y %y %m %b %B %d %e %j %a %A %H %I %p %M %S %f %L "
                   "%z %Z %F %D %T %R";
    if (strstr(format, "%I") && !strstr(format, "%p"))
        return "has %I, but no %p to tell the halves of the day apart";
    return strchr(format, '%') ? NULL
                               : "is no format such as '%d/%m/%Y %H:%M', nor one of epoch, "
                                 "epoch-ms, epoch-us, epoch-ns and spreadsheet";
}

const char *timestamp_guess(timestamp *t, const char *at, const char *end) {
    /* Only those that can be read in one way. %+ is a time of day with its zone, if any. */
    static const char *const formats[] = {"%a %b %d %T %Y",
                                          "%a %b %d %T %Z %Y",
                                          "%a, %d %b %Y%+",
                                          "%d %b %Y%+",
                                          "%d-%b-%Y%+",
                                          "%d/%b/%Y%+",
                                          "%b %d, %Y%+",
                                          "%b %d %Y%+",
                                          "%d.%m.%Y%+",
                                          "%Y.%m.%d%+",
                                          "%F-%H.%M.%S",
                                          "%F_%T",
                                          NULL};
    const char *const *format = formats;
    while (*format && !timestamp_parse(t, at, end, *format))
        format++;
    return *format;
}

void text_date(text *out, int64_t seconds, bool with_day, bool with_time) {
    int64_t days = seconds / 86400 - (seconds % 86400 < 0);
    int rest = (int)(seconds - days * 86400), year = 1969 + (int)(days * 400 / 146097), month = 1;
    timestamp start = {0};
    for (; add_date(&start, year + 1, 1, 1) && start.seconds <= seconds; start.seconds = 0)
        year++;
    start.seconds = 0;
    (void)add_date(&start, year, 1, 1);
    for (days -= start.seconds / 86400; month < 12 && days >= days_in_month(year, month); month++)
        days -= days_in_month(year, month);
    if (with_day)
        text_format(out, "%04d-%02d-%02d%s", year, month, (int)days + 1, with_time ? " " : "");
    if (with_time)
        text_format(out, "%02d:%02d:%02d", rest / 3600, rest / 60 % 60, rest % 60);
}
