/* Reads an object by a table of its fields. Nothing is ignored: a field that is unknown, repeated
 * or out of place is refused. A field that is null counts as absent. */
#ifndef API_FIELDS_H
#define API_FIELDS_H

#include <stdbool.h>
#include <stdint.h>

#include "api/document.h"

enum { MAX_CHOICES = 16 };

/* One of a few names. The list ends at its first NULL. */
struct choice {
    const char *field; /* as messages name it */
    int value;         /* the index into `names`; it holds the default at first */
    const char *names[MAX_CHOICES];
};

#define BIT(value) (1U << (unsigned)(value))

struct field {
    const char *name;

    /* Where the value goes; one is set. An absent field leaves the first five as they are. */
    double *number; /* finite */
    int64_t *count; /* whole and not negative */
    bool *boolean;
    const char **string; /* will point into the node's tree */
    struct choice *choice;
    struct node *node; /* for the caller to read */

    /* If set, the field applies only while the BIT of this choice's value is in `among`. The
     * choice comes earlier in the table, or was read before. */
    const struct choice *when;
    unsigned among;
    bool required; /* where it applies */
};

/* `fields` ends with {0}. An absent object is read as an empty one. */
bool read_fields(const struct node *object, const struct field *fields);

/* The same, but other fields are passed over: for what a later version may have written. */
bool read_known_fields(const struct node *object, const struct field *fields);

bool read_number(const struct node *node, double *number);
bool read_count(const struct node *node, int64_t *count);

#endif
