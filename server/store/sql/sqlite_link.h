/* One connection to a SQLite file. The transaction's `connection` is the link, which its thread
 * has to itself. Failures go into the transaction. */
#ifndef SERVER_STORE_SQL_SQLITE_LINK_H
#define SERVER_STORE_SQL_SQLITE_LINK_H

#include <sqlite3.h>

#include "server/store/sql/driver.h"

struct sqlite_link {
    sqlite3 *connection;
    sqlite3_stmt *current; /* the statement that ran last */
    struct sqlite_statement {
        const char *sql;
        sqlite3_stmt *prepared;
    } kept[KEPT_STATEMENTS];
};

/* The file must exist. Until sqlite_link_configure, closing leaves it as it was found. */
void sqlite_link_open(struct transaction *t, const char *path);

/* Makes commits durable, and lets readers run beside the writer. */
void sqlite_link_configure(struct transaction *t);

void sqlite_link_close(struct sqlite_link *link); /* accepts a zeroed one */

/* Lets go of the current statement's rows. */
void sqlite_link_reset(struct transaction *t);

/* Moves the write-ahead log into the file and empties it, so that no copy of a deleted row is left
 * in either. It gives up on a full disk or a reader that stays. */
void sqlite_link_scrub(struct sqlite_link *link);

/* As in struct driver. */
bool sqlite_link_run(struct transaction *t, const char *sql, const struct value *values);
bool sqlite_link_next(struct transaction *t);
void sqlite_link_script(struct transaction *t, const char *sql);
int64_t sqlite_link_integer(struct transaction *t, int column);
const char *sqlite_link_bytes(struct transaction *t, int column, size_t *length);

#endif
