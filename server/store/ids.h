/* The ids of jobs, which are random, and of files, which are digests. */
#ifndef SERVER_STORE_IDS_H
#define SERVER_STORE_IDS_H

#include "server/store/sql/database.h"
#include "server/store/store.h"

bool random_fill(void *bytes, size_t length, struct refusal *refusal);

bool id_draw(char id[JOB_ID_SIZE], struct refusal *refusal); /* one that nobody can guess */

/* The first half of the SHA-256 of `label`, its NUL and the bytes. Stores hold these. */
void id_digest(const char *label, const char *bytes, size_t length, char id[JOB_ID_SIZE]);

int64_t id_lock(const char id[JOB_ID_SIZE]); /* its key for transaction_lock */

/* What has not the form of an id becomes null, and so finds nothing. */
struct value id_value(const char *id);

#endif
