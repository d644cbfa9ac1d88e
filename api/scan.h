/* Holds text to RFC 8259, which cJSON does not, and keeps arrays away from cJSON, whose tree takes
 * 80 bytes a number. Both calls read `length` bytes that a NUL follows. */
#ifndef API_SCAN_H
#define API_SCAN_H

#include <stdbool.h>
#include <stddef.h>

#include "api/refusal.h"
#include "api/text.h"

/* Refuses text that is not JSON, with the line, the column and the cause of its first fault. */
bool scan_check(const char *text, size_t length, struct refusal *refusal);

/* Appends the envelope: the same JSON with [offset, length] in place of each outermost array.
 * It steps over arrays of numbers unread, so whoever reads one must check its syntax. */
bool scan_envelope(const char *text, size_t length, struct text *envelope, struct refusal *refusal);

static inline const char *skip_space(const char *at)
{
    while (*at == ' ' || *at == '\n' || *at == '\t' || *at == '\r')
        at++;
    return at;
}

#endif
