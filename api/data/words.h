/* Text as lines of words, for LIBSVM and Matrix Market. Lines end in LF, CRLF or CR; any run of
 * spaces, tabs and no-break spaces parts words. */
#ifndef API_DATA_WORDS_H
#define API_DATA_WORDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/data/reading.h"

struct words {
    const struct reading *reading;
    const char *at, *end; /* in UTF-8, or a code page that agrees with ASCII */
    const char *line_start;
    int64_t line; /* from 1; 0 before the first */
    char comment; /* starts one, to the end of its line; # at first */
    char *copy;   /* of text that came in UTF-16 */
};

struct word {
    const char *at;
    size_t length;
};

/* Opens the first `most` bytes. A copy of the struct is a bookmark, valid until the close. */
bool words_open(struct words *words, const struct reading *reading, size_t most);
void words_close(struct words *words);

/* Goes on to the next line that has a word. Returns false at the end of the text. */
bool words_next_line(struct words *words);

/* Returns false, and an empty word, at the end of the line. */
bool words_next(struct words *words, struct word *word);

/* Whether the first word is that of a Matrix Market file. */
bool words_pass_banner(struct words *words);

bool word_is(struct word word, const char *string); /* in any letter case */

/* Cuts at the first `separator`, if there is one. */
bool word_split(struct word word, char separator, struct word *before, struct word *after);

/* The rest take a word of the current line, and refuse it with its line and column. `role` names
 * it, as in "the label". */
bool word_number(const struct words *words, struct word word, const char *role, double *value);
bool word_integer(const struct words *words, struct word word, const char *role, int64_t least,
                  int64_t most, int64_t *value);
bool word_refuse(const struct words *words, struct word word, const char *role, const char *format,
                 ...) __attribute__((format(printf, 4, 5)));

#endif
