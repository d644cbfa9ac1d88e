#ifndef SERVER_STORE_SQL_SQLITE_H
#define SERVER_STORE_SQL_SQLITE_H

#include "server/store/sql/database.h"

/* Creates the file, or brings it up to this version's format. One that another daemon holds, that
 * a newer version wrote, or that is no riata store is refused untouched. */
struct database *sqlite_open(const char *path, struct refusal *refusal);

#endif
