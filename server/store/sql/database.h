/* SQLite or PostgreSQL, a transaction at a time:
 *
 *     struct transaction t = database_read(db);
 *     for (bool row = sql_row(&t, "SELECT ... $1", VALUES(string_value(id))); row;
 *          row = sql_next(&t)) ...
 *     return transaction_end(&t, refusal);
 *
 * After a failure the calls do nothing and find nothing, and transaction_end reports it. Each
 * statement sees what was committed before it began.
 *
 * Statements are written once, in what the two dialects share, with parameters $1, $2 and so on,
 * and now_ms() for the database's clock. SQLite has one writer, so it leaves out FOR UPDATE,
 * FOR SHARE and SKIP LOCKED. */
#ifndef SERVER_STORE_SQL_DATABASE_H
#define SERVER_STORE_SQL_DATABASE_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/refusal.h"
#include "api/text.h"
#include "server/store/status.h"

enum { DATABASE_NAME_SIZE = 512 };

/* The first member of a driver's own struct. */
struct database {
    const struct driver *driver;
    bool shared; /* other daemons may be using it */
    char name[DATABASE_NAME_SIZE];
    _Atomic double quiet_until; /* when the next failure may be logged */
};

/* One thread's. Callers only read its members. */
struct transaction {
    struct database *db;
    void *connection; /* NULL if none could be had */
    bool writes, abandoned;
    int64_t changes; /* by the last statement */
    int failure;     /* an HTTP status, or 0 */
    char reason[256];
};

/* A statement's parameter. Its bytes are borrowed until the next statement. */
struct value {
    enum { VALUE_END, VALUE_INTEGER, VALUE_TEXT, VALUE_BLOB } type;
    int64_t integer;
    const char *bytes;
    size_t length;
};

struct value integer_value(int64_t integer);
struct value string_value(const char *string); /* NULL is SQL's null */
struct value text_value(const char *bytes, size_t length);
struct value blob_value(const char *bytes, size_t length);

#define VALUES(...) ((const struct value[]){__VA_ARGS__, {VALUE_END, 0, NULL, 0}})

/* Each waits for a connection. A thread has one transaction at a time. */
struct transaction database_read(struct database *db);
struct transaction database_write(struct database *db);

/* Commits; or, after a failure, rolls back and returns false. If the status is 503, the answer to
 * the commit may be all that was lost. */
bool transaction_end(struct transaction *t, struct refusal *refusal);

/* Commits, and goes on in a new transaction, so that others get their turn. */
bool transaction_renew(struct transaction *t);

/* Keeps the first failure, and of its reason the first line. */
void transaction_fail(struct transaction *t, int status, const char *reason);

void transaction_abandon(struct transaction *t); /* it will roll back, and that is no failure */

/* Waits until no other transaction holds `key`, and holds it to the end of this one. */
void transaction_lock(struct transaction *t, int64_t key);

/* Runs a statement and says whether it gave a row. `sql` is a string literal, by whose address the
 * prepared statement is kept. `values` may be NULL. */
bool sql_row(struct transaction *t, const char *sql, const struct value *values);
bool sql_next(struct transaction *t);

/* The same, giving the first column of the first row, or 0; or how many rows were changed. */
int64_t sql_number(struct transaction *t, const char *sql, const struct value *values);
int64_t sql_change(struct transaction *t, const char *sql, const struct value *values);

void sql_script(struct transaction *t, const char *sql); /* statements without parameters */

/* Of the current row. A null is 0, or empty. */
int64_t sql_integer(struct transaction *t, int column);
void sql_string(struct transaction *t, int column, char *string, size_t size);
void sql_append(struct transaction *t, int column, struct text *out);
const char *sql_bytes(struct transaction *t, int column, size_t *length); /* until the next row */

/* Outside a transaction: removes the copies of deleted rows, where the database lets us. */
void database_scrub(struct database *db);

void database_close(struct database *db); /* accepts NULL */

#endif
