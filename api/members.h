/* Writes the members of a JSON object that is open at the end of `out`, with their commas. */
#ifndef API_MEMBERS_H
#define API_MEMBERS_H

#include <stdbool.h>
#include <stdint.h>

#include "api/text.h"

void separate(struct text *out); /* adds a comma, unless the array or object is still empty */

void add_key(struct text *out, const char *key); /* the caller adds the value */

void add_double(struct text *out, const char *key, double value);
void add_integer(struct text *out, const char *key, int64_t value);
void add_boolean(struct text *out, const char *key, bool value);
void add_string(struct text *out, const char *key, const char *value);

void add_doubles(struct text *out, const char *key, const double *values, int64_t count);
void add_integers(struct text *out, const char *key, const int64_t *values, int64_t count);
void add_strings(struct text *out, const char *key, const char *const *values, int64_t count);

#endif
