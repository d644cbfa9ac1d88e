/* Jobs and files are both rows that own chunks of bytes. Many bytes are written and removed in many
 * short transactions, while the row is `hidden`, so that other writes get their turn. A hidden row
 * has a lease while it is written, and a lease of 0 once it is to be removed. */
#ifndef SERVER_STORE_SHELF_H
#define SERVER_STORE_SHELF_H

#include "server/store/inside.h"

/* Of a row that its holder has let go. $1 is lapsed_value. */
#define LAPSED "(lease < now_ms() OR holder <> nullif($1, 0))"
#define WRITING_LEASE "now_ms() + 60000"
#define JOB_ERASED "state = 'hidden', lease = 0, holder = 0, ended = NULL, idempotency_key = NULL"

struct value lapsed_value(const struct store *store);

extern const struct shelf job_shelf, file_shelf;

/* A hidden row, and how far its writing has come. */
struct draft {
    const struct shelf *shelf;
    int64_t number;
    bool committed; /* in part */
};

/* Writes the bytes under a row that `t` has just inserted. The last chunk is not yet committed. */
void shelf_write(struct transaction *t, struct draft *draft, const struct text *bytes);

/* Ends the transaction of a draft, and removes what is left of one that did not become visible. */
bool shelf_finish(struct transaction *t, const struct draft *draft, struct refusal *refusal);

/* Fills the empty `bytes`. STORE_NOT_FOUND if they were removed meanwhile. */
bool shelf_read(struct database *db, const struct shelf *shelf, int64_t number, int64_t length,
                struct text *bytes, struct refusal *refusal);

/* Removes a row that was erased, unless a job needs it. What a failure leaves, a sweep takes. */
void shelf_purge(struct database *db, const struct shelf *shelf, int64_t number);

/* Hides some rows that have expired or were abandoned, and removes some. False if there was none.
 */
bool shelf_sweep(struct transaction *t, const struct store *store, const struct shelf *shelf);

#endif
