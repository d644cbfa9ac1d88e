#include "api/data/csv/value.h"

#include <string.h>
#include <strings.h>

static const char *const missing_markers[] = {"na",   "n/a",  "nan", "null", "#n/a",
                                              "<na>", "-nan", "nat", "\\n",  "#nv"};

static const char *const gap_markers[] = {"-", "--",   ".",   "..",      "...",
                                          "?", "none", "nil", "missing", "n.a."};

/* False and true in turn, as R and the spreadsheets of several languages write them. */
static const char *const truths[] = {"false", "true", "falsch", "wahr",
                                     "faux",  "vrai", "falso",  "verdadero"};

static const struct {
    const char *typeset;
    char plain;
} lookalikes[] = {
    {"\u2212", '-'}, {"\u2013", '-'}, {"\u2014", '-'}, {"\u2011", '-'},
    {"\u00A0", ' '}, {"\u202F", ' '}, {"\u2009", ' '}, {"\u2019", '\''},
};

#define FIND(words, text, length) find_word(words, sizeof(words) / sizeof *(words), text, length)

static int find_word(const char *const *words, int count, const char *text, size_t length)
{
    for (int w = 0; w < count; w++)
        if ((*words[w] | ' ') == (*text | ' ') && strlen(words[w]) == length &&
            !strncasecmp(words[w], text, length))
            return w;
    return -1;
}

bool value_is_missing(const char *text, size_t length)
{
    return length == 0 || FIND(missing_markers, text, length) >= 0;
}

/* Writes the ASCII character that the one at `text` stands for, or else its first byte.
 * Returns the bytes that it took. */
static size_t plain_character(char *out, const char *text, size_t length)
{
    const unsigned char *bytes = (const unsigned char *)text;
    *out = *text;
    if (bytes[0] < 0x80)
        return 1;
    if (length >= 3 && bytes[0] == 0xEF) { /* the full-width forms, U+FF01 to U+FF5E */
        int code = ((bytes[1] - 0xBC) * 64) + (bytes[2] - 0x80) + ' ';
        if (code > ' ' && code <= '~') {
            *out = (char)code;
            return 3;
        }
    }
    for (size_t l = 0; l < sizeof lookalikes / sizeof *lookalikes; l++) {
        size_t size = strlen(lookalikes[l].typeset);
        if (size <= length && !memcmp(text, lookalikes[l].typeset, size)) {
            *out = lookalikes[l].plain;
            return size;
        }
    }
    return 1;
}

static size_t make_plain(char *out, const char *text, size_t length)
{
    size_t count = 0;
    for (size_t i = 0; i < length; count++) {
        i += plain_character(&out[count], text + i, length - i);
        if (out[count] >= 'A' && out[count] <= 'Z')
            out[count] += 'a' - 'A';
    }
    out[count] = '\0';
    return count;
}

/* Also a spreadsheet's error in any language, as #DIV/0! and #WERT!, and Stata's .a to .z. */
static bool is_gap(const char *plain, size_t length)
{
    const char last = plain[length - 1];
    return FIND(gap_markers, plain, length) >= 0 ||
           (*plain == '#' && (last == '!' || last == '?')) ||
           (*plain == '.' && length == 2 && last >= 'a' && last <= 'z');
}

struct value value_read(const char *text, size_t length)
{
    if (value_is_missing(text, length))
        return (struct value){.kind = KIND_MISSING};
    if (length > LONGEST_VALUE)
        return (struct value){.kind = KIND_WORD};
    char plain[LONGEST_VALUE + 1];
    length = make_plain(plain, text, length);

    struct value amount = {0}, moment = {0};
    if (amount_read(plain, &amount))
        return amount;
    if (moment_read(plain, &moment))
        return moment;
    int truth = FIND(truths, plain, length);
    if (truth < 0)
        return (struct value){.kind = is_gap(plain, length) ? KIND_GAP : KIND_WORD};
    struct reading reading = {.number = truth % 2};
    return (struct value){KIND_BOOLEAN, DECIMAL_STYLES, DECIMAL_STYLES, .as = {reading, reading}};
}

bool value_is_ambiguous(const struct value *value, unsigned styles)
{
    const struct reading *first = NULL;
    for (int s = 0; s < STYLES; s++) {
        if (!(value->styles & styles & 1U << s))
            continue;
        if (first && first->number != value->as[s].number)
            return true;
        first = &value->as[s];
    }
    return false;
}
