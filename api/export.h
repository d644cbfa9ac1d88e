/* A result in the formats that other programs open. */
#ifndef API_EXPORT_H
#define API_EXPORT_H

#include <stdbool.h>

#include "api/refusal.h"
#include "api/text.h"

struct solution;

struct export_format {
    const char *name; /* also a file's extension */
    const char *media_type;
    bool (*write)(const struct solution *solution, struct text *out); /* for export.c alone */
};

/* "csv", "npy" or "png". For another name it returns NULL, and refuses it with 422. */
const struct export_format *export_format_named(const char *name, struct refusal *refusal);

/* Appends the file's bytes. `result` is what job_run gave. Refuses with 422 a PNG of what is no
 * image. Any thread. */
bool export_result(const struct text *result, const struct export_format *format, struct text *out,
                   struct refusal *refusal);

/* Appends one cell of CSV that a spreadsheet shows as text, and never runs as a formula. */
void export_csv_text(struct text *out, const char *string);

#endif
