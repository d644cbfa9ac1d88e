#include "api/scan.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/number.h"
#include "api/unicode.h"

enum { MAX_DEPTH = 64, MAX_ENVELOPE = 64 * 1024 };

struct scanner {
    const char *begin, *at, *end;
    int depth;
    struct text *envelope; /* NULL while nothing is copied */
    struct refusal *refusal;
};

/* ---- Faults ---- */

/* What people write where JSON wants something else. The first match counts. */
static const struct {
    const char *start;
    const char *cause;
} slips[] = {
    {"NaN", "JSON has no NaN; give a finite number, or drop the rows with missing values"},
    {"Infinity", "JSON has no Infinity; give a finite number, or null for no bound"},
    {"-Infinity", "JSON has no -Infinity; give a finite number, or null for no bound"},
    {"True", "True is not JSON; write true"},
    {"False", "False is not JSON; write false"},
    {"None", "None is not JSON; write null"},
    {"'", "single quotes are not JSON; use double quotes"},
    {"\u201C", "curly quotes are not JSON; use straight double quotes"},
    {"\u00A0", "a no-break space is not JSON; use a plain space"},
    {"\u2212", "a typographic minus is not JSON; use a hyphen"},
    {"```", "a Markdown fence is not JSON; remove it"},
    {"//", "JSON has no comments; remove this one"},
    {"/*", "JSON has no comments; remove this one"},
    {"#", "JSON has no comments; remove this one"},
};

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static bool fail(const struct scanner *s, const char *cause)
{
    if (s->at == s->end && s->depth > 0)
        cause = "the text ends inside an array or object; send all of it, or close the brackets";
    size_t line = 1;
    const char *line_start = s->begin;
    for (const char *at; (at = memchr(line_start, '\n', (size_t)(s->at - line_start))); line++)
        line_start = at + 1;
    size_t column = 1;
    for (const char *at = line_start; at < s->at; at++)
        column += (*at & 0xC0) != 0x80; /* counts characters, not bytes */
    return refuse(s->refusal, 400, "", "not JSON at line %zu, column %zu: %s", line, column, cause);
}

/* Fails between tokens, where a known slip explains more than the grammar does. */
static bool fail_expecting(const struct scanner *s, const char *cause)
{
    for (size_t i = 0; i < sizeof slips / sizeof *slips; i++)
        if (starts_with(s->at, slips[i].start))
            return fail(s, slips[i].cause);
    return fail(s, cause);
}

/* ---- Tokens ---- */

/* Copies the text from `start` up to here into the envelope. */
static bool copy_from(struct scanner *s, const char *start)
{
    if (!s->envelope)
        return true;
    size_t length = (size_t)(s->at - start);
    if (s->envelope->length + length > MAX_ENVELOPE)
        return refuse(s->refusal, 413, "",
                      "the text outside arrays passes %d bytes; give data as arrays of numbers, "
                      "not as objects or strings",
                      MAX_ENVELOPE);
    text_append(s->envelope, start, length);
    return true;
}

/* Takes the punctuation mark at hand, and the space after it. */
static bool take_mark(struct scanner *s)
{
    s->at++;
    bool copied = copy_from(s, s->at - 1);
    s->at = skip_space(s->at);
    return copied;
}

/* The code unit of the \uXXXX at `at`, or -1. */
static long code_unit(const char *at)
{
    char digits[5] = {0};
    if (!starts_with(at, "\\u"))
        return -1;
    for (int i = 0; i < 4; i++)
        if (!isxdigit((unsigned char)(digits[i] = at[2 + i])))
            return -1;
    return strtol(digits, NULL, 16);
}

static bool scan_escape(struct scanner *s)
{
    enum { UNIT_LENGTH = 6, SURROGATE_BITS = 0xFC00, HIGH = 0xD800, LOW = 0xDC00 };
    if (s->at[1] && strchr("\"\\/bfnrt", s->at[1])) {
        s->at += 2;
        return true;
    }
    long unit = code_unit(s->at);
    if (unit < 0)
        return fail(s, "this escape is unknown; write \\\\ for a backslash");
    if (unit == 0) /* cJSON would cut the string here */
        return fail(s, "no string may hold \\u0000; remove it");
    bool is_high = (unit & SURROGATE_BITS) == HIGH;
    if (is_high ? (code_unit(s->at + UNIT_LENGTH) & SURROGATE_BITS) != LOW
                : (unit & SURROGATE_BITS) == LOW)
        return fail(s, "this escape is half of a surrogate pair; give both halves");
    s->at += is_high ? 2 * UNIT_LENGTH : UNIT_LENGTH;
    return true;
}

static bool scan_character(struct scanner *s)
{
    if (*s->at == '\\')
        return scan_escape(s);
    if ((unsigned char)*s->at < ' ')
        return fail(s, "a string runs into a line end or control character; close or escape it");
    size_t length = utf8_length(s->at);
    s->at += length;
    return length || fail(s, "these bytes are not UTF-8; save the text as UTF-8");
}

static bool scan_string(struct scanner *s)
{
    const char *start = s->at++;
    while (*s->at != '"')
        if (!scan_character(s))
            return false;
    s->at++;
    return copy_from(s, start);
}

static bool scan_number(struct scanner *s)
{
    double value;
    const char *end = number_read(s->at, s->end, &value);
    if (!end || isalpha((unsigned char)*end) || *end == '.')
        return fail_expecting(s, "this number is malformed; write it as in 12, -0.5 or 1e-8");
    s->at = end;
    if (!s->envelope)
        return true;
    if (isfinite(value)) /* in its shortest form, as some versions of cJSON stop at 63 bytes */
        text_add_double(s->envelope, value);
    else
        text_add(s->envelope, "1e999");
    return true;
}

static bool scan_word(struct scanner *s)
{
    static const char *const words[] = {"true", "false", "null"};
    const char *start = s->at;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (starts_with(start, words[i])) {
            s->at += strlen(words[i]);
            return copy_from(s, start);
        }
    }
    if (s->depth == 0)
        return fail_expecting(s, "a JSON object should start here, with {");
    return fail_expecting(s, "a value should stand here: a number, a string in double quotes, an "
                             "array, an object, true, false or null");
}

/* ---- Values. Each scan starts on its first byte and ends past the space that follows. ---- */

static bool scan_value(struct scanner *s);

static bool scan_member(struct scanner *s)
{
    if (*s->at != '"')
        return fail_expecting(s, "a field's name should stand here, in double quotes");
    if (!scan_string(s))
        return false;
    s->at = skip_space(s->at);
    if (*s->at != ':')
        return fail_expecting(s, "a colon should follow the field's name");
    return take_mark(s) && scan_value(s);
}

static bool scan_items(struct scanner *s, bool (*scan_item)(struct scanner *), char closer)
{
    if (++s->depth > MAX_DEPTH)
        return fail(s, "arrays and objects nest more than 64 deep; a job needs 5 levels at most");
    if (!take_mark(s))
        return false;
    for (bool is_first = true; *s->at != closer; is_first = false) {
        if (!is_first && *s->at != ',')
            return fail_expecting(s, closer == ']' ? "a comma or ] should stand here"
                                                   : "a comma or } should stand here");
        if (!is_first && *skip_space(s->at + 1) == closer)
            return fail(s, "nothing follows this comma; remove it");
        if (!((is_first || take_mark(s)) && scan_item(s)))
            return false;
    }
    s->depth--;
    return take_mark(s);
}

/* The end of the array at `at`, by its brackets alone; NULL if it holds a string or an object. */
static const char *skim_array(const char *at)
{
    size_t depth = 0;
    for (; *at == '[' || *at == ']'; at += 1 + strcspn(at + 1, "[]{\"")) {
        depth = *at == '[' ? depth + 1 : depth - 1;
        if (depth == 0)
            return at + 1;
    }
    return NULL;
}

static bool cut_array(struct scanner *s)
{
    struct text *envelope = s->envelope;
    const char *start = s->at;
    const char *end = skim_array(start);
    s->envelope = NULL;
    if (end)
        s->at = end;
    else if (!scan_items(s, scan_value, ']'))
        return false;
    s->envelope = envelope;
    text_add(envelope, "[");
    text_add_integer(envelope, start - s->begin);
    text_add(envelope, ",");
    text_add_integer(envelope, s->at - start);
    text_add(envelope, "]");
    return true;
}

static bool scan_value(struct scanner *s)
{
    bool scanned;
    if (*s->at == '{')
        scanned = scan_items(s, scan_member, '}');
    else if (*s->at == '[')
        scanned = s->envelope ? cut_array(s) : scan_items(s, scan_value, ']');
    else if (*s->at == '"')
        scanned = scan_string(s);
    else if (isdigit((unsigned char)*s->at) || (*s->at && strchr("-+.", *s->at)))
        scanned = scan_number(s);
    else
        scanned = scan_word(s);
    s->at = skip_space(s->at);
    return scanned;
}

bool scan_envelope(const char *text, size_t length, struct text *envelope, struct refusal *refusal)
{
    struct scanner s = {text, skip_space(text), text + length, 0, envelope, refusal};
    if (s.at == s.end)
        return fail(&s, "the text is empty; send a JSON object");
    if (!scan_value(&s))
        return false;
    return s.at == s.end || fail_expecting(&s, "text follows the JSON value; send one value alone");
}

bool scan_check(const char *text, size_t length, struct refusal *refusal)
{
    return scan_envelope(text, length, NULL, refusal);
}
