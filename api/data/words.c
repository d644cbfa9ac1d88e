#include "api/data/words.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "api/data/csv/wording.h"
#include "api/number.h"
#include "api/unicode.h"

enum { LONGEST_NUMBER = 80 };

/* ---- The text ---- */

bool words_open(struct words *words, const struct reading *reading, size_t most)
{
    size_t length = reading->length < most ? reading->length : most;
    *words = (struct words){reading, reading->bytes, reading->bytes + length, .comment = '#'};
    const char *encoding = utf16_encoding(reading->bytes, length);
    if (encoding) {
        if (!(words->copy = reading_allocate(reading, (double)utf8_room(length), 1)))
            return false;
        /* A sample may end inside a character, and is then good up to it. */
        const char *end = utf8_from_utf16(words->copy, reading->bytes, length, encoding);
        if (!end && length == reading->length)
            return reading_refuse(reading, "the text starts as %s but is not; save it as UTF-8",
                                  encoding);
        words->at = words->copy;
        words->end = end ? end : strchr(words->copy, '\0');
    }
    return true;
}

void words_close(struct words *words)
{
    arena_release(words->reading->arena, words->copy);
}

/* ---- Lines and words ---- */

static bool ends_line(char c)
{
    return c == '\n' || c == '\r';
}

/* The bytes of the blank at `at`, or 0. Byte order marks count, since joined files have them in
 * the middle, and so does the Ctrl-Z with which DOS ends a file. */
static size_t blank_length(const char *at)
{
    if (*at == ' ' || *at == '\t' || *at == '\f' || *at == '\x1A' || *at == '\xA0')
        return 1;
    if (*at == '\xC2' && at[1] == '\xA0')
        return 2;
    return *at == '\xEF' ? (size_t)(skip_byte_order_mark(at) - at) : 0;
}

static bool finds_word(struct words *words)
{
    size_t length;
    while (words->at < words->end && (length = blank_length(words->at)))
        words->at += length;
    return words->at < words->end && !ends_line(*words->at) && *words->at != words->comment;
}

static bool leave_line(struct words *words)
{
    const char *at = words->at;
    while (at < words->end && !ends_line(*at))
        at++;
    if (at >= words->end)
        return false;
    words->at = at + (at[0] == '\r' && at[1] == '\n' ? 2 : 1);
    return true;
}

bool words_next_line(struct words *words)
{
    while (words->line == 0 || leave_line(words)) {
        words->line++;
        words->line_start = words->at;
        if (finds_word(words))
            return true;
    }
    return false;
}

bool words_next(struct words *words, struct word *word)
{
    bool is_found = finds_word(words);
    const char *at = words->at;
    /* Most bytes are digits, signs and colons, which lie between every comment mark and DEL. */
    while (at < words->end && ((*at > '%' && *at < '\x7F') ||
                               !(ends_line(*at) || *at == words->comment || blank_length(at))))
        at++;
    *word = (struct word){words->at, (size_t)(at - words->at)};
    words->at = at;
    return is_found;
}

bool words_pass_banner(struct words *words)
{
    struct word word;
    return words_next_line(words) && words_next(words, &word) &&
           (word_is(word, "%%MatrixMarket") || word_is(word, "%MatrixMarket"));
}

bool word_is(struct word word, const char *string)
{
    return word.length == strlen(string) && !strncasecmp(word.at, string, word.length);
}

bool word_split(struct word word, char separator, struct word *before, struct word *after)
{
    const char *cut = memchr(word.at, separator, word.length);
    if (!cut)
        return false;
    *before = (struct word){word.at, (size_t)(cut - word.at)};
    *after = (struct word){cut + 1, word.length - before->length - 1};
    return true;
}

/* ---- Numbers ---- */

static bool read_plain(const char *at, size_t length, double *value)
{
    bool has_plus = length > 1 && at[0] == '+' && at[1] != '-';
    return number_read_plain(at + has_plus, at + length, '.', value) == at + length;
}

/* Fortran's exponent, as in 1.5D+03, and a typeset minus. */
static bool read_respelt(struct word word, double *value)
{
    static const char minus[] = "\u2212";
    char copy[LONGEST_NUMBER];
    size_t i = 0, length = 0;
    for (; i < word.length && length < sizeof copy; i++) {
        char c = word.at[i];
        if (!strncmp(word.at + i, minus, strlen(minus))) {
            c = '-';
            i += strlen(minus) - 1;
        }
        copy[length++] = (char)(c == 'd' || c == 'D' ? 'e' : c);
    }
    return i == word.length && read_plain(copy, length, value);
}

bool word_number(const struct words *words, struct word word, const char *role, double *value)
{
    if (!word.length)
        return word_refuse(words, word, role, "is missing; add it");
    if (read_plain(word.at, word.length, value) || read_respelt(word, value))
        return true;
    if (memchr(word.at, ',', word.length))
        return word_refuse(words, word, role,
                           "has a comma; write a decimal point, and part words by spaces");
    return word_refuse(words, word, role, "is not a finite number; correct it");
}

bool word_integer(const struct words *words, struct word word, const char *role, int64_t least,
                  int64_t most, int64_t *value)
{
    double number = 0;
    if (!word_number(words, word, role, &number))
        return false;
    if (number < (double)least || number > (double)most || number != (double)(int64_t)number)
        return word_refuse(words, word, role,
                           "is not a whole number from %" PRId64 " to %" PRId64 "; correct it",
                           least, most);
    *value = (int64_t)number;
    return true;
}

bool word_refuse(const struct words *words, struct word word, const char *role, const char *format,
                 ...)
{
    char cause[sizeof words->reading->refusal->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);

    int64_t column = 1; /* in characters, as an editor counts */
    for (const char *at = skip_byte_order_mark(words->line_start); at < word.at; at++)
        column += (*at & 0xC0) != 0x80;
    struct excerpt shown = word.length ? excerpt(word.at, word.length) : (struct excerpt){""};
    return reading_refuse(words->reading, "line %" PRId64 ", column %" PRId64 ": %s%s%s %s",
                          words->line, column, role, word.length ? " " : "", shown.text, cause);
}
