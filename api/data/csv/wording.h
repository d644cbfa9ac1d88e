/* Users' text within messages. Each piece has a fixed size, so that the remedy is never cut off. */
#ifndef API_DATA_CSV_WORDING_H
#define API_DATA_CSV_WORDING_H

#include <stdbool.h>
#include <stddef.h>

#include "api/nearest.h"

/* The start of a user's text, in quotes and without control characters, for a message. */
struct excerpt {
    char text[72];
};
struct excerpt excerpt(const char *text, size_t length);
struct excerpt quoted(const char *text);

/* The first few of the known names, and the nearest of all to nearest.given. */
struct listing {
    struct nearest nearest;
    char text[360];
    bool is_full;
};
void listing_add(struct listing *listing, const char *name);

/* The end of a sentence: "; did you mean ...?" or a full stop. */
struct suggestion {
    char text[96];
};
struct suggestion listing_suggestion(const struct listing *listing);

#endif
