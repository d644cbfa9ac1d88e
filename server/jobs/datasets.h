/* The data sets of the daemon: files in the store, and a cache of the ones parsed most recently.
 * Every call is for any thread and may block. What another owner has is not found. */
#ifndef SERVER_JOBS_DATASETS_H
#define SERVER_JOBS_DATASETS_H

#include "api/data/dataset.h"
#include "server/base/budget.h"
#include "server/store/files.h"

struct datasets;

/* The cache is paid for from `memory`, and takes up to half of it. NULL if memory ran out. */
struct datasets *datasets_create(struct store *store, struct budget *memory, size_t max_job_memory);
void datasets_free(struct datasets *self); /* accepts NULL */

/* Parses and stores the file, and appends its description, as store_describe_file does. The same
 * bytes and options give the same id. */
bool datasets_add(struct datasets *self, const char *owner, const struct text *bytes,
                  const struct read_options *options, char id[JOB_ID_SIZE],
                  struct text *description, struct refusal *refusal);

/* Queued and running jobs that use it still run. */
bool datasets_erase(struct datasets *self, const char *owner, const char *id,
                    struct refusal *refusal);

/* A new reference to a file that store_find_file gave, parsed. */
struct dataset *datasets_open(struct datasets *self, const struct file_record *file,
                              struct refusal *refusal);

/* As budget_take, but it first empties as much of the cache as that needs. It does not block. */
bool datasets_take_memory(struct datasets *self, size_t bytes);

#endif
