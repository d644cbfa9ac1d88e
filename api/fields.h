/* Reads an object by a table of its fields. Nothing is ignored: a field that is unknown, repeated
 * or out of place is refused. A field that is null counts as absent. */
#ifndef API_FIELDS_H
#define API_FIELDS_H

#include <stdbool.h>
#include <stdint.h>

#include "api/document.h"
#include "api/lacking.h"

enum { MAX_CHOICES = 16 };

/* One of a few names. Both lists end at their first NULL. */
struct choice {
    const char *field; /* as messages name it */
    int value;         /* the index into `names`; it holds the default at first */
    const char *names[MAX_CHOICES];
    const char *lacking[MAX_CHOICES]; /* names that this version refuses, ... */
    enum lack lack;                   /* ... and why */
};

#define BIT(value) (1U << (unsigned)(value))

struct field {
    const char *name;

    /* Where the value goes; one is set. An absent field leaves the first four as they are. */
    double *number; /* finite */
    int64_t *count; /* whole and not negative */
    bool *boolean;
    struct choice *choice;
    struct node *node; /* for the caller to read */
    enum lack lacking; /* nowhere: this version refuses the field */

    /* If set, the field applies only while the BIT of this choice's value is in `among`. The
     * choice comes earlier in the table, or was read before. */
    const struct choice *when;
    unsigned among;
    bool required; /* where it applies */
};

/* `fields` ends with {0}. An absent object is read as an empty one. */
bool read_fields(const struct node *object, const struct field *fields);

bool read_number(const struct node *node, double *number);
bool read_count(const struct node *node, int64_t *count);

#endif
