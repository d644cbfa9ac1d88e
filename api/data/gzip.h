/* gzip, through zlib. */
#ifndef API_DATA_GZIP_H
#define API_DATA_GZIP_H

#include <stdbool.h>
#include <stddef.h>

#include "api/refusal.h"
#include "api/text.h"

bool is_gzip(const char *bytes, size_t length);

/* Unpacks every member into the empty `out`, which the caller frees in any case. Refuses damaged
 * data with 400, and with 413 as soon as it grows past `limit` bytes. */
bool gzip_unpack(const char *bytes, size_t length, size_t limit, struct text *out,
                 struct refusal *refusal);

#endif
