/* The store as the queue uses it. The rules at the head of store.h hold.
 *
 * A claim is a lease with an attempt number. Every later write names that number and is refused
 * once it is stale, so a job ends once, whoever else believes that they still hold it. On SQLite a
 * lease lasts as long as its daemon has the file open. */
#ifndef SERVER_STORE_CLAIMS_H
#define SERVER_STORE_CLAIMS_H

#include "server/store/store.h"

/* Any job may be beside the one that brings a daemon down. So the last lapse that a job is allowed
 * counts only if it was on trial: alone on its daemon, or cancelled and so not solving. */
enum { MOST_LAPSES = 3 };

struct claim {
    char id[JOB_ID_SIZE], owner[OWNER_SIZE];
    int64_t number;  /* the job's; 0 if nothing was claimed */
    int64_t attempt; /* from 1 */
    int64_t lapses;
    int64_t last_event;
    int64_t length; /* of its content; 0 if it was claimed as it was added */
    double waited;  /* seconds since it was added */
    bool cancel_requested;
    bool lost;
};

/* An idempotency key and its body, as digests. Both are empty if there is no key. */
struct receipt {
    char key[JOB_ID_SIZE], body[JOB_ID_SIZE];
};

struct receipt store_make_receipt(const char *key, const struct text *body);

/* Leaves record->id empty if the owner has no job of that key; 422 if it had another body. */
bool store_find_receipt(struct store *store, const char *owner, const struct receipt *receipt,
                        struct job_record *record, struct refusal *refusal);

/* The stored jobs that wait. */
struct backlog {
    int64_t jobs;
    bool has_owner; /* one of them is the owner's */
};

bool store_backlog(struct store *store, const char *owner, struct backlog *backlog,
                   struct refusal *refusal);

/* How long a backlog a new job may join. */
struct room {
    int64_t places;
    bool spare; /* or any backlog without a job of its owner */
};

bool room_takes(struct room room, struct backlog backlog);

struct submission {
    const char *owner;
    struct receipt receipt;
    const struct text *content; /* the body, and then the result that the job starts from */
    size_t start_length;        /* of that result */
    const int64_t *files;       /* the numbers of those that it needs */
    size_t file_count;
    struct room room;
};

/* Makes a queued job, with its first event. With a `claim`, it needs no room and is claimed in the
 * same commit. If its receipt is there by now, `record` is that job and nothing is claimed. */
bool store_add(struct store *store, const struct submission *submission, struct job_record *record,
               struct claim *claim, struct refusal *refusal);

/* Claims the job whose turn it is, if there is one. `more` says whether others wait. */
bool store_claim(struct store *store, struct claim *claim, bool *more, struct refusal *refusal);

/* Fills two empty texts with the parts of the submission's content. */
bool store_read_job(struct store *store, const struct claim *claim, struct text *body,
                    struct text *start, struct refusal *refusal);

/* Adds event lines and sets the state, both or neither. JOB_RUNNING renews the lease and brings
 * claim->cancel_requested up to date; any other state ends the claim. STORE_NOT_FOUND if the claim
 * no longer holds. After another failure, repeat the call unchanged: it may have been done. */
bool store_record(struct store *store, struct claim *claim, const struct text *lines,
                  enum job_state state, struct refusal *refusal);

bool store_begin_trial(struct store *store, const struct claim *claim, struct refusal *refusal);

/* Tells the job's present and later holders. A job that is queued is claimed, out of its turn. */
bool store_cancel(struct store *store, const char *owner, const char *id, struct claim *claim,
                  struct refusal *refusal);

bool store_erase(struct store *store, const char *owner, const char *id, struct refusal *refusal);

/* Seconds between renewals of a claim, and between patrols. */
double store_pulse(const struct store *store);

/* Queues the jobs again whose lease has lapsed, and counts all that wait. For one thread. */
bool store_patrol(struct store *store, int64_t *waiting, struct refusal *refusal);

/* Removes, for a fraction of a second, what has expired or was erased or abandoned. `more` says
 * whether some is left. */
bool store_sweep(struct store *store, bool *more, struct refusal *refusal);

/* Hints among the daemons of a shared store, as in sql/postgres_news.h. Only store_tell is for any
 * thread, and it does not block. store_listen is false if memory or threads ran out. */
bool store_listen(struct store *store, void (*hear)(void *context, const char *word),
                  void *context);
void store_stop_listening(struct store *store);
void store_tell(struct store *store, const char *word);

#endif
