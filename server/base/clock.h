#ifndef SERVER_BASE_CLOCK_H
#define SERVER_BASE_CLOCK_H

#include <stdint.h>

#include "api/text.h"

/* Seconds from an arbitrary origin; never steps back. */
double clock_seconds(void);

/* The time of day, in milliseconds since 1970. */
int64_t clock_date(void);

/* Appends a clock_date as in RFC 3339: 2026-01-31T09:30:00.250Z. */
void clock_write_date(int64_t date, struct text *out);

void clock_sleep(double seconds);

#endif
