/* Why a request was not served, and its form as an RFC 9457 problem. */
#ifndef API_REFUSAL_H
#define API_REFUSAL_H

#include <stdbool.h>

#include "api/text.h"

struct refusal {
    int status;        /* the HTTP status */
    char pointer[256]; /* a JSON Pointer to the field; empty for the whole request */
    char detail[768];  /* the cause and the remedy */
};

/* Fills `refusal` and returns false, so that a check can end with `return refuse(...)`. */
bool refuse(struct refusal *refusal, int status, const char *pointer, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* The same for an allocation that failed: 503. */
bool refuse_for_memory(struct refusal *refusal);

/* Appends the problem as a JSON object on one line. */
void refusal_write(const struct refusal *refusal, struct text *out);

#endif
