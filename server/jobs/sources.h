/* What a body may name by id: its owner's data sets and results. */
#ifndef SERVER_JOBS_SOURCES_H
#define SERVER_JOBS_SOURCES_H

#include "api/job.h"
#include "server/jobs/queue.h"

/* For one body, on one thread. Start with `settings` and either `owner` or `job` set. A stored job
 * sees just what it saw when it was added, whatever has been deleted since. */
struct sources {
    const struct queue_settings *settings;
    const char *owner;
    int64_t job;        /* the number of the stored job that is read again */
    struct text start;  /* the result that the body starts from; given, for such a job */
    struct text files;  /* the numbers of the data sets that it has named, as int64_t */
    size_t taken, paid; /* for its arrays; the memory budget is charged until sources_free */
    bool is_prepaid;    /* the caller is charged for the most that a job may need */
    bool store_is_away, is_short; /* why it was refused: the store, or the memory budget */
};

struct job_sources sources_for_job(struct sources *sources);

/* As job_parse, under the daemon's limits. */
struct job *sources_parse(struct sources *sources, const struct text *body,
                          struct refusal *refusal);

void sources_free(struct sources *sources);

#endif
