/* One connection to a SQLite file, used a transaction at a time:
 *
 *     database_begin(db);
 *     sqlite3_stmt *row = database_query(db, "SELECT ... ?", VALUES(string_value(id)));
 *     while (database_next(db, row)) ...
 *     return database_end(db, refusal);
 *
 * After a failure the calls do nothing and find nothing, and database_end reports it. Threads get
 * their transactions in the order they asked, so one that makes many cannot starve the others. */
#ifndef SERVER_STORE_DATABASE_H
#define SERVER_STORE_DATABASE_H

#include <sqlite3.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/refusal.h"

/* A statement's parameter. Its bytes are borrowed until database_end. */
struct value {
    int type; /* SQLITE_INTEGER, SQLITE_TEXT or SQLITE_BLOB */
    int64_t integer;
    const char *bytes;
    size_t length;
};

struct value integer_value(int64_t integer);
struct value string_value(const char *string);
struct value text_value(const char *bytes, size_t length);
struct value blob_value(const char *bytes, size_t length);

#define VALUES(...) ((const struct value[]){__VA_ARGS__})

/* The file must exist. Until database_configure, closing leaves it as it was found. */
struct database *database_open(const char *path, bool writes, struct refusal *refusal);

/* Makes commits durable and lets readers run beside the writer. Outside a transaction. */
bool database_configure(struct database *db, struct refusal *refusal);

void database_close(struct database *db); /* accepts NULL */

void database_begin(struct database *db);

/* Commits; or, after a failure, rolls back and returns false. */
bool database_end(struct database *db, struct refusal *refusal);

/* Between transactions: moves the write-ahead log into the file and empties it, so that no copy of
 * a deleted row is left in either. It gives up on a full disk or a reader that stays. */
void database_scrub(struct database *db);

/* `sql` is a string literal, by whose address the prepared statement is kept. `values` has one
 * entry for each of its parameters. */
sqlite3_stmt *database_query(struct database *db, const char *sql, const struct value *values);

/* Steps to the next row; false if there is none. */
bool database_next(struct database *db, sqlite3_stmt *row);

/* The first row of a query, or NULL. */
sqlite3_stmt *database_row(struct database *db, const char *sql, const struct value *values);

/* Runs a statement that gives no rows, and returns how many it changed. */
int64_t database_change(struct database *db, const char *sql, const struct value *values);

/* Runs several statements that have no parameters. */
void database_script(struct database *db, const char *sql);

#endif
