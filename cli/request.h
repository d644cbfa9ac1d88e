/* Flags that stand for the fields of a JSON body. A command writes the body that a client of the
 * daemon would send, so both get the same checks and the same bits. */
#ifndef CLI_REQUEST_H
#define CLI_REQUEST_H

#include <stdbool.h>

#include "api/data/dataset.h"
#include "cli/run.h"

enum option_kind {
    AS_WORD,
    AS_NUMBER,
    AS_TRUE,    /* a switch that sets its field */
    AS_FALSE,   /* a switch that clears a field, which is otherwise set */
    AS_VECTOR,  /* a column of the table, or else a file */
    AS_FOLDS,   /* the same, or a count */
    AS_NAMES,   /* columns, with commas between them; may be repeated */
    AS_BY_NAME, /* a number, or NAME=NUMBER, which may be repeated */
};

struct option {
    const char *flag, *placeholder, *help;
    enum option_kind kind;
    const char *object; /* that holds the field; empty for the body itself */
    const char *field;
    const char *heading;
};

struct option_value {
    const char *word;
    double number;
    bool on;
    struct text list;
};

struct request {
    const struct option *options; /* ends with {0} */
    struct option_value values[MAX_FLAGS];
    struct reading reading;
    const char *path;        /* of the data file, ... */
    struct dataset *dataset; /* ... whose id in the body is empty */
};

/* Fills `flags` with those of the options and then `others`, which end with {0}. */
void request_open(struct request *request, const struct option *options, const struct flag *others,
                  struct flag flags[MAX_FLAGS]);
void request_close(struct request *request);

struct option_value *request_value(struct request *request, const char *flag);

/* The first option of that object that was given, or NULL. */
const struct option *request_first_given(const struct request *request, const char *object);

bool request_reads(const struct request *request, const char *path); /* as data of any kind */

/* Adds that object's members to the one that is open in `out`. Complains if a value is bad. */
bool request_write(const struct request *request, const char *object, struct text *out);

void add_file(struct text *out, const char *key, const char *path); /* as {"dataset": path} */

/* As explain_file, but names the flag or the file where the refusal names a field. */
int request_explain(const struct request *request, const struct refusal *refusal);

#endif
