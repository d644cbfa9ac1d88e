/* Dates and times: 2024-01-31  31/01/2024  1/31/24  31.01.2024  31 Jan 2024  Jan 31, 2024
 * 31jan2024  31. 1. 2024, each with or without a weekday and a time; and times alone: 14:30 2:30:15
 * pm  14:30:15.5+01:00 */
#include <string.h>

#include "api/data/csv/scanner.h"
#include "api/data/csv/value.h"

enum { SECONDS_A_DAY = 86400, FIRST_SHORT_YEAR = 69 }; /* as in POSIX, 69 is 1969 and 68 is 2068 */

static const char letters[] = "abcdefghijklmnopqrstuvwxyz";
static const char *const months[] = {"january",   "february", "march",    "april",
                                     "may",       "june",     "july",     "august",
                                     "september", "october",  "november", "december"};

/* Where each style has its year, month and day. */
static const struct {
    int year, month, day;
} orders[STYLES] = {[STYLE_DMY] = {2, 1, 0}, [STYLE_MDY] = {2, 0, 1}, [STYLE_YMD] = {0, 1, 2}};

struct field {
    int number;
    int digits; /* 0 for the name of a month */
};

static bool read_digits(const char **at, int most, struct field *field)
{
    *field = (struct field){0};
    for (; field->digits < most && is_digit(**at); field->digits++)
        field->number = 10 * field->number + (*(*at)++ - '0');
    return field->digits > 0;
}

static bool read_field(const char **at, struct field *field)
{
    if (read_digits(at, 4, field))
        return true;
    size_t length = strspn(*at, letters);
    for (int m = 0; m < 12 && length >= 3; m++) {
        if (!strncmp(months[m], *at, length)) {
            field->number = m + 1;
            *at += length;
            return true;
        }
    }
    return false;
}

static bool read_sixtieths(const char **at, int *number)
{
    struct field field;
    bool has_digits = read_digits(at, 2, &field);
    *number = field.number;
    return has_digits && field.digits == 2 && field.number < 60;
}

/* Takes a zone's offset from `seconds`, and requires the text to end there. */
static bool read_zone(const char *at, double *seconds)
{
    if (skip_word(&at, "z") || skip_word(&at, "utc") || skip_word(&at, "gmt") || *at == '\0')
        return *at == '\0';
    if (*at != '+' && *at != '-')
        return false;
    int sign = *at++ == '-' ? -1 : 1, hours, minutes = 0;
    if (!read_sixtieths(&at, &hours) || hours > 14)
        return false;
    if ((skip_word(&at, ":") || *at) && !read_sixtieths(&at, &minutes))
        return false;
    *seconds -= sign * (3600 * hours + 60 * minutes);
    return *at == '\0';
}

/* A time alone may be a duration, of any hours. It has no zone: 9:00-12:00 is a range. */
static bool read_time(const char *at, bool is_alone, double *seconds)
{
    struct field hours, fraction = {0};
    int minutes, whole = 0;
    if (!read_digits(&at, 4, &hours) || !skip_word(&at, ":") || !read_sixtieths(&at, &minutes))
        return false;
    if (skip_word(&at, ":") &&
        (!read_sixtieths(&at, &whole) || (skip_word(&at, ".") && !read_digits(&at, 9, &fraction))))
        return false;
    skip_word(&at, "");
    bool is_afternoon = skip_word(&at, "pm");
    if (is_afternoon || skip_word(&at, "am")) {
        if (hours.number > 12)
            return false;
        hours.number = hours.number % 12 + 12 * is_afternoon;
    }
    double unit = 1;
    for (int d = 0; d < fraction.digits; d++)
        unit *= 10;
    *seconds = 3600 * hours.number + 60 * minutes + whole + fraction.number / unit;
    return is_alone ? *at == '\0' : hours.number <= 24 && read_zone(at, seconds);
}

static int days_in_month(int year, int month)
{
    static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
    return days[month - 1] + (month == 2 && year % 4 == 0 && (year % 100 || year % 400 == 0));
}

/* Years are counted from March, which puts the leap day last. */
static int days_since_1970(int year, int month, int day)
{
    year -= month <= 2;
    int day_of_year = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
    return 365 * year + year / 4 - year / 100 + year / 400 + day_of_year - 719468;
}

static bool read_in_order(const struct field fields[3], int style, int *days)
{
    struct field year = fields[orders[style].year], month = fields[orders[style].month],
                 day = fields[orders[style].day];
    if (year.digits == 2)
        year.number += year.number < FIRST_SHORT_YEAR ? 2000 : 1900;
    else if (year.digits != 4 || year.number < 1000)
        return false;
    if (month.digits > 2 || month.number < 1 || month.number > 12 || day.digits < 1 ||
        day.digits > 2 || day.number < 1 || day.number > days_in_month(year.number, month.number))
        return false;
    *days = days_since_1970(year.number, month.number, day.number);
    return true;
}

/* Reads three fields and returns what parts them, or 0. Spaces part only a named month. */
static char read_fields(const char **at, struct field fields[3])
{
    const char *gaps[2];
    for (int f = 0; f < 2; f++) {
        if (!read_field(at, &fields[f]))
            return 0;
        gaps[f] = *at;
        *at += strspn(*at, "-/., ");
    }
    const char *last = *at;
    bool is_run_together = fields[0].digits && !fields[1].digits; /* as Stata and SAS write */
    if ((gaps[1] == last && !is_run_together) || !read_field(at, &fields[2]))
        return 0;
    if (!fields[0].digits || !fields[1].digits)
        return ' ';
    if (!strncmp(gaps[0], ". ", 2) && !strncmp(gaps[1], ". ", 2)) {
        *at += **at == '.';
        return '.';
    }
    bool is_regular = last - gaps[1] == 1 && *gaps[0] == *gaps[1] && is_digit(gaps[0][1]);
    return is_regular && *gaps[0] != ' ' && *gaps[0] != ',' ? *gaps[0] : 0;
}

/* Nobody puts the month first with dots, and only dashes go with a short year first. */
static unsigned customary_styles(char separator)
{
    if (separator == '.')
        return 1U << STYLE_DMY;
    return separator == '-' ? DATE_STYLES : DATE_STYLES & ~(1U << STYLE_YMD);
}

static void skip_weekday(const char **at)
{
    static const char *const weekdays[] = {"monday", "tuesday",  "wednesday", "thursday",
                                           "friday", "saturday", "sunday"};
    size_t length = strspn(*at, letters);
    for (int d = 0; d < 7 && length >= 3; d++) {
        if (!strncmp(weekdays[d], *at, length)) {
            *at += length + strspn(*at + length, ", ");
            return;
        }
    }
}

static bool read_date(const char *at, struct value *value)
{
    struct field fields[3];
    double seconds = 0;
    skip_weekday(&at);
    char separator = read_fields(&at, fields);
    if (!separator)
        return false;
    if (*at && !((skip_word(&at, "t") || skip_word(&at, ",") || skip_word(&at, ":") ||
                  skip_word(&at, " ")) &&
                 read_time(at, false, &seconds)))
        return false;
    value->has_short_year = fields[0].digits != 4 && fields[2].digits != 4;
    if (separator == '.' && value->has_short_year && fields[1].digits != 2)
        return false; /* a version, as in 1.2.10 */

    /* With a long year first or a named month, it means the same in a column of any style. */
    bool is_plain = fields[0].digits == 4 || separator == ' ';
    for (int s = 0, days; s < STYLES; s++) {
        if (!read_in_order(fields, s, &days))
            continue;
        value->as[s].number = days + seconds / SECONDS_A_DAY;
        value->styles |= 1U << s;
        if (is_plain) {
            value->as[0] = value->as[1] = value->as[2] = value->as[s];
            value->styles = value->likely = DATE_STYLES;
            return true;
        }
    }
    value->likely = value->styles & customary_styles(separator);
    return value->styles != 0;
}

bool moment_read(const char *text, struct value *value)
{
    double seconds;
    if (!read_time(text, true, &seconds)) {
        value->kind = KIND_DATE;
        return read_date(text, value);
    }
    struct reading hours = {.number = seconds / 3600};
    *value = (struct value){KIND_TIME, DECIMAL_STYLES, DECIMAL_STYLES, .as = {hours, hours}};
    if (!strchr(text, 'm'))
        value->clock_parts = strchr(text, ':') == strrchr(text, ':') ? 2 : 3;
    return true;
}
