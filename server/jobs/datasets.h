/* The data sets of the daemon: files in the store, and a cache of the ones parsed most recently.
 * Every call is for any thread and may block. What another owner has is not found. */
#ifndef SERVER_JOBS_DATASETS_H
#define SERVER_JOBS_DATASETS_H

#include "api/data/dataset.h"
#include "server/base/budget.h"
#include "server/store/files.h"

struct datasets;

/* Parsing and the cache are paid for from `memory`. What no job holds makes way for a new data set
 * once the cache has half of it. NULL if memory ran out. */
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

/* A new reference to a file that store_find_file gave, parsed. 429 if the budget cannot pay for
 * that, unless the caller has `prepaid` the most that a job may need. */
struct dataset *datasets_open(struct datasets *self, const struct file_record *file, bool prepaid,
                              struct refusal *refusal);

/* As budget_take and budget_take_up_to, but they first drop as many of the data sets that no job
 * holds as that needs. They do not block. */
bool datasets_take_memory(struct datasets *self, size_t bytes);
size_t datasets_take_up_to(struct datasets *self, size_t bytes);

#endif
