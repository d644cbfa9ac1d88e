/* A growing buffer of text. A zeroed one is empty. Once an allocation fails, `failed` stays set
 * and appends do nothing, so a writer checks once, at its end. */
#ifndef API_TEXT_H
#define API_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct text {
    char *bytes; /* from malloc, with a NUL after `length` bytes; NULL until the first append */
    size_t length;
    size_t capacity;
    bool failed;
};

/* Makes room for `extra` more bytes and the NUL. */
bool text_reserve(struct text *text, size_t extra);

void text_append(struct text *text, const char *bytes, size_t length);
void text_add(struct text *text, const char *string);
void text_add_integer(struct text *text, int64_t value);

/* The shortest JSON number that reads back to the same bits; null if it is not finite. */
void text_add_double(struct text *text, double value);

/* JSON arrays of such numbers. */
void text_add_integers(struct text *text, const int64_t *values, size_t count);
void text_add_doubles(struct text *text, const double *values, size_t count);

/* A JSON string, quoted and escaped. Bytes that are not UTF-8 become U+FFFD. */
void text_add_quoted(struct text *text, const char *string);

void text_clear(struct text *text); /* empties it, but keeps its room and `failed` */
void text_free(struct text *text);  /* leaves it empty */

#endif
