#ifndef SERVER_STORE_SQLITE_STORE_H
#define SERVER_STORE_SQLITE_STORE_H

#include "server/store/store.h"

/* A store in one file, for one daemon at a time. Its leases last as long as that daemon's lock on
 * the file, so any that are found on opening have lapsed, and their jobs are queued again. */
struct store *sqlite_store_open(const char *path, struct refusal *refusal);

#endif
