/* The files that a command reads and writes. The path - is standard input or output. */
#ifndef CLI_FILES_H
#define CLI_FILES_H

#include <stdbool.h>
#include <stddef.h>

#include "api/data/dataset.h"
#include "api/job.h"

const char *file_label(const char *path); /* how a message names an input */

/* Reads all of it, unless that is more than `limit` bytes. `text` then has its NUL. */
bool file_read(const char *path, size_t limit, struct text *text, struct refusal *refusal);

/* As dataset_parse. */
struct dataset *file_load(const char *path, const struct read_options *options, size_t max_memory,
                          struct refusal *refusal);

/* Replaces the file at once or not at all. Complains if it fails. */
bool file_write(const char *path, const struct text *text);

/* Complains of what would surely make file_write fail. */
bool file_check_writable(const char *path);

bool is_same_file(const char *path, const char *other);

/* Sources whose ids are paths. */
struct files {
    size_t max_memory;
    const char *beside;                 /* a relative id starts at this file's folder; or NULL */
    const struct read_options *options; /* for every data set; or NULL */
    struct dataset *loaded;             /* what the empty id names; or NULL */
};

struct job_sources files_sources(struct files *files); /* they borrow it */

#endif
