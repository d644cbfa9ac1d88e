/* What one cell may mean. A style is a convention that a whole column follows; a cell that more
 * than one can read has a reading for each, and its column decides. */
#ifndef API_DATA_CSV_VALUE_H
#define API_DATA_CSV_VALUE_H

#include <stdbool.h>
#include <stddef.h>

enum kind {
    KIND_NUMBER,
    KIND_PERCENT,
    KIND_DATE, /* days since 1970-01-01 */
    KIND_TIME, /* hours */
    KIND_BOOLEAN,
    KIND_WORD,    /* the kinds above this one have readings */
    KIND_GAP,     /* such as - or none: missing among numbers, but a level among words */
    KIND_MISSING, /* such as NA */
    KINDS,
};

/* The styles of dates, and those of all other kinds. A set of styles has a bit for each. */
enum { STYLE_DMY, STYLE_MDY, STYLE_YMD, STYLES };
enum { STYLE_POINT, STYLE_COMMA };
enum { NO_STYLE = -1, DECIMAL_STYLES = 3, DATE_STYLES = 7 };

struct reading {
    double number;
    int decimals;
    bool is_grouped; /* it has a thousands separator */
};

struct value {
    enum kind kind;
    unsigned styles; /* those that can read it */
    unsigned likely; /* those of them in which people write it so */
    struct reading as[STYLES];
    int currency;    /* 0 for none */
    int clock_parts; /* of a time without am or pm: 2 or 3; otherwise 0 */
    bool has_short_year;
};

/* Reads trimmed UTF-8 text, which needs no NUL. */
struct value value_read(const char *text, size_t length);

/* Whether the text is of KIND_MISSING, without the rest of that work. */
bool value_is_missing(const char *text, size_t length);

/* Whether two of the `styles` read it differently. */
bool value_is_ambiguous(const struct value *value, unsigned styles);

/* The parts of value_read. They take lower-case text with a NUL, and fill a zeroed value. */
bool amount_read(const char *text, struct value *value);
bool moment_read(const char *text, struct value *value);

enum { LONGEST_VALUE = 400 }; /* the largest double fits, printed without an exponent */

/* Moves past `word`, and any spaces after it, if the text starts with it. */
static inline bool skip_word(const char **text, const char *word)
{
    const char *at = *text;
    for (; *word; word++, at++)
        if (*at != *word)
            return false;
    while (*at == ' ')
        at++;
    *text = at;
    return true;
}

#endif
