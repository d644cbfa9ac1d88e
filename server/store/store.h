/* Where jobs, their events and data sets outlive the daemon: a SQLite file for one daemon, or a
 * PostgreSQL database for any number. Workers use claims.h, and data sets are in files.h.
 *
 *     add --> queued --claim--> running --record--> finished, cancelled or failed
 *               ^                  |
 *               +------------------+  record (the daemon stops), or the lease lapses (it died)
 *
 * Every call is for any thread, may block, and is on disk when it returns true. One that returns
 * false has filled `refusal`. An `id` may be any text. What another owner has is not found. */
#ifndef SERVER_STORE_STORE_H
#define SERVER_STORE_STORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/refusal.h"
#include "api/text.h"
#include "server/store/event.h"
#include "server/store/status.h"

enum {
    JOB_ID_SIZE = 33, /* 128 bits in hexadecimal, and a NUL; data sets' ids have the same form */
    OWNER_SIZE = 65,  /* UTF-8 and a NUL; the owner is "" where there are no tokens */
    STORE_MAX_EVENT = 900 * 1000 * 1000, /* bytes; databases hold no value of a gigabyte */
    STORE_LEASE_SECONDS = 15,            /* the default */
};

struct store;

struct store_settings {
    const char *location; /* a file's path, or a postgresql:// URL */
    double lease;         /* seconds of silence after which a replica loses its jobs */
    double retention;     /* seconds that ended jobs and unused data sets are kept; 0 for ever */
};

/* Opens or creates the store, and brings it up to this version's format. */
struct store *store_open(const struct store_settings *settings, struct refusal *refusal);
void store_close(struct store *store); /* after every other call has returned; accepts NULL */

/* For the log: it never holds a password. */
const char *store_name(const struct store *store);

struct job_record {
    char id[JOB_ID_SIZE];
    enum job_state state;
    int64_t created, started, ended; /* each a clock_date, or 0 for not yet */
    int64_t last_event;              /* its id */
};

bool store_find(struct store *store, const char *owner, const char *id, struct job_record *record,
                struct refusal *refusal);

/* Appends the lines of the next events whose id is above `after`: one page of them, and at least
 * one if there is any. None is later than `record`. */
bool store_read_events(struct store *store, const char *owner, const char *id, int64_t after,
                       struct text *lines, struct job_record *record, struct refusal *refusal);

/* Fills the empty `result`. 409 if the job has not ended, or has failed. */
bool store_read_result(struct store *store, const char *owner, const char *id, struct text *result,
                       struct refusal *refusal);

/* One page of a list, newest first. */
struct page {
    size_t limit;   /* at least 1 */
    int64_t cursor; /* 0 for the first page; the call sets it for the next, or to 0 at the end */
    size_t count;   /* set by the call */
};

/* `records` has room for page->limit. `state` is NULL for all. */
bool store_list(struct store *store, const char *owner, const enum job_state *state,
                struct page *page, struct job_record *records, struct refusal *refusal);

/* Of all owners and replicas. It is cheap, and so serves as the check of readiness. */
struct store_counts {
    int64_t queued, running;
};

bool store_count(struct store *store, struct store_counts *counts, struct refusal *refusal);

/* Each fills `refusal` with STORE_NOT_FOUND and returns false. */
bool store_refuse_id(struct refusal *refusal, const char *id);
bool store_refuse_dataset(struct refusal *refusal, const char *id);

#endif
