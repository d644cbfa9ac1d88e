/* How to read a file, where its content leaves that open. Options are set by name and value, so a
 * query string and a flag share this one parser. A zeroed struct leaves all to the content. */
#ifndef API_DATA_OPTIONS_H
#define API_DATA_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

#include "api/refusal.h"
#include "api/text.h"

enum { OPTION_WORD = 40, OPTION_LIST = 4096 };

/* The values as typed, or empty. The reader that uses one judges it. */
struct read_options {
    char format[OPTION_WORD];
    char encoding[OPTION_WORD];
    char delimiter[OPTION_WORD];
    char decimal[OPTION_WORD];
    char header[OPTION_WORD];
    char dates[OPTION_WORD];
    char text[OPTION_LIST];
    char first_index[OPTION_WORD];
};

/* Copies the value. Refuses, with 422, an unknown name and a value that no option could have. */
bool read_options_set(struct read_options *options, const char *name, const char *value,
                      struct refusal *refusal);

/* The option's name, as in "first_index", and a line of help; NULL past the last option. */
const char *read_option_name(size_t index);
const char *read_option_help(size_t index);

/* Appends a line of name=value for each that is set. Equal options give equal text, which
 * read_options_restore reads back in every later version. */
void read_options_save(const struct read_options *options, struct text *out);
bool read_options_restore(struct read_options *options, const char *saved, struct refusal *refusal);

#endif
