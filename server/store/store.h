/* Where jobs, their bodies and their events outlive the daemon.
 *
 *     add --> queued --claim--> running --record--> finished, cancelled or failed
 *               ^                  |
 *               +------------------+  record (the daemon stops), or the lease lapses (it died)
 *
 * A claim is a lease with an attempt number. Every later write names that number and is refused
 * once it is stale, so a job ends once, whoever else believes that they still hold it.
 *
 * Every call is for any thread, may block, and is on disk when it returns true. One that returns
 * false has filled `refusal`; the status is STORE_NO_SUCH_JOB if that is the reason. */
#ifndef SERVER_STORE_STORE_H
#define SERVER_STORE_STORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/refusal.h"
#include "api/text.h"
#include "server/store/event.h"

enum {
    JOB_ID_SIZE = 33, /* 128 random bits in hexadecimal, and a NUL */
    STORE_NO_SUCH_JOB = 404,
    STORE_MAX_EVENT = 900 * 1000 * 1000, /* bytes; databases hold no value of a gigabyte */
};

struct job_record {
    char id[JOB_ID_SIZE];
    enum job_state state;
    int64_t created, started, ended; /* each a clock_date, or 0 for not yet */
    int64_t last_event;              /* its id */
};

struct claim {
    char id[JOB_ID_SIZE];
    int64_t attempt; /* from 1 */
    int64_t lapses;  /* earlier attempts whose daemon died */
    int64_t last_event;
    bool cancel_requested;
};

struct store {
    /* Makes a queued job, with its first event. */
    bool (*add)(struct store *store, const char *body, size_t length, struct job_record *record,
                struct refusal *refusal);

    bool (*find)(struct store *store, const char *id, struct job_record *record,
                 struct refusal *refusal);

    /* Appends the lines of the next events whose id is above `after`: one page of them, and at
     * least one if there is any. `record` is of the same moment. */
    bool (*read_events)(struct store *store, const char *id, int64_t after, struct text *lines,
                        struct job_record *record, struct refusal *refusal);

    /* Appends the ids of the queued jobs, oldest first, each in JOB_ID_SIZE bytes. */
    bool (*list_queued)(struct store *store, struct text *ids, struct refusal *refusal);

    /* STORE_NO_SUCH_JOB unless the job is queued. */
    bool (*claim)(struct store *store, const char *id, struct claim *claim,
                  struct refusal *refusal);

    bool (*read_body)(struct store *store, const char *id, struct text *body,
                      struct refusal *refusal);

    /* Adds event lines and sets the state, both or neither. Any state but JOB_RUNNING ends the
     * claim. STORE_NO_SUCH_JOB if the claim no longer holds. */
    bool (*record)(struct store *store, const struct claim *claim, const struct text *lines,
                   enum job_state state, struct refusal *refusal);

    /* Tells whoever claims the job from now on. Changes nothing of a job that has ended. */
    bool (*request_cancel)(struct store *store, const char *id, struct refusal *refusal);

    bool (*erase)(struct store *store, const char *id, struct refusal *refusal);

    void (*close)(struct store *store); /* after every other call has returned */
};

/* Opens or creates the store that `location`, the value of --store, names. */
struct store *store_open(const char *location, struct refusal *refusal);

/* For implementations: draws an id that nobody can guess. */
bool store_draw_id(char id[JOB_ID_SIZE], struct refusal *refusal);

/* Fills `refusal` with STORE_NO_SUCH_JOB and returns false. */
bool store_refuse_id(struct refusal *refusal, const char *id);

#endif
