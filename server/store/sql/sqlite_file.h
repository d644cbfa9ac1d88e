/* The SQLite store's file: its format, and the right to use it. */
#ifndef SERVER_STORE_SQL_SQLITE_FILE_H
#define SERVER_STORE_SQL_SQLITE_FILE_H

#include <limits.h>

#include "server/store/sql/database.h"

/* Creates or opens the file, locks it, and checks that it is a store that this version knows.
 * Close the descriptor, unless it is negative, whatever this returns. SQLite would take a name
 * that starts with "file:" for a URI, so give it the absolute one. */
bool sqlite_file_take(const char *path, int *descriptor, char absolute[PATH_MAX],
                      struct refusal *refusal);

/* Brings it up to this version's format, in one transaction. */
bool sqlite_file_migrate(struct database *db, struct refusal *refusal);

#endif
