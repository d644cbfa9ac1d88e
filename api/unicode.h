/* What the readers and writers of text need to know of Unicode. */
#ifndef API_UNICODE_H
#define API_UNICODE_H

#include <stddef.h>

/* The bytes of the UTF-8 character at `at`, in a string that a NUL ends; 0 if it is malformed. */
size_t utf8_length(const char *at);

const char *skip_byte_order_mark(const char *utf8);

/* "UTF-16LE" or "UTF-16BE" if the bytes are JSON in that encoding, with or without a byte order
 * mark; otherwise NULL. */
const char *utf16_encoding(const char *bytes, size_t length);

/* Converts `length` bytes into the utf8_room(length) at `out`, and adds a NUL. Returns the place
 * of that NUL; or NULL if the bytes are malformed, and the NUL then ends their sound part. */
char *utf8_from_utf16(char *out, const char *bytes, size_t length, const char *encoding);
size_t utf8_room(size_t utf16_length);

/* Writes a key that texts share if they differ only in case, in spacing, or in how Unicode spells
 * a character (NFKC), to the utf8_fold_room(strlen(text)) at `out`. Returns the place of its NUL.
 */
char *utf8_fold(char *out, const char *text);
size_t utf8_fold_room(size_t length);

#endif
