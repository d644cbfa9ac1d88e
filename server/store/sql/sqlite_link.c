#include "server/store/sql/sqlite_link.h"

#include <stdlib.h>
#include <string.h>

#include "server/base/clock.h"

enum {
    BUSY_MILLISECONDS = 5000, /* for another program's lock, such as a backup's */
    SCRUB_MILLISECONDS = 200, /* for readers to leave the log, while every write waits */
};

static struct sqlite_link *link_of(const struct transaction *t)
{
    return t->connection;
}

static bool check(struct transaction *t, int code)
{
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return true;
    sqlite3 *connection = link_of(t)->connection;
    bool explained = sqlite3_errcode(connection) == code;
    int status = code == SQLITE_FULL ? STORE_FULL : STORE_FAILED;
    if (code == SQLITE_NOMEM || code == SQLITE_BUSY)
        status = STORE_UNAVAILABLE;
    transaction_fail(t, status, explained ? sqlite3_errmsg(connection) : sqlite3_errstr(code));
    return false;
}

static void now_ms(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    (void)count;
    (void)arguments;
    sqlite3_result_int64(context, clock_date());
}

void sqlite_link_open(struct transaction *t, const char *path)
{
    struct sqlite_link *link = link_of(t);
    if (!check(t, sqlite3_open_v2(path, &link->connection,
                                  SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL)))
        return;
    sqlite3_busy_timeout(link->connection, BUSY_MILLISECONDS);
    sqlite3_db_config(link->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    check(t, sqlite3_create_function(link->connection, "now_ms", 0,
                                     SQLITE_UTF8 | SQLITE_DETERMINISTIC, NULL, now_ms, NULL, NULL));
    /* Each page of a body costs system calls. Only a new file takes the size. */
    sql_script(t, "PRAGMA page_size = 16384; PRAGMA temp_store = MEMORY");
}

void sqlite_link_configure(struct transaction *t)
{
    sqlite3_db_config(link_of(t)->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    sql_script(t, "PRAGMA journal_mode = WAL;"
                  "PRAGMA wal_autocheckpoint = 512;"
                  "PRAGMA journal_size_limit = 16777216;"
                  "PRAGMA synchronous = FULL;"
                  "PRAGMA secure_delete = ON;");
}

void sqlite_link_close(struct sqlite_link *link)
{
    for (size_t i = 0; i < KEPT_STATEMENTS; i++)
        sqlite3_finalize(link->kept[i].prepared);
    sqlite3_close(link->connection);
}

void sqlite_link_reset(struct transaction *t)
{
    struct sqlite_link *link = link_of(t);
    check(t, sqlite3_reset(link->current));
    link->current = NULL;
}

void sqlite_link_scrub(struct sqlite_link *link)
{
    sqlite3_busy_timeout(link->connection, SCRUB_MILLISECONDS);
    sqlite3_wal_checkpoint_v2(link->connection, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    sqlite3_busy_timeout(link->connection, BUSY_MILLISECONDS);
}

/* Turns a statement into SQLite's dialect, in place. */
static void translate(char *sql)
{
    static const char *const row_locks[] = {"FOR UPDATE", "FOR SHARE", "SKIP LOCKED"};
    for (size_t i = 0; i < sizeof row_locks / sizeof *row_locks; i++)
        for (char *found = sql; (found = strstr(found, row_locks[i]));)
            memset(found, ' ', strlen(row_locks[i]));
    for (char *found = sql; (found = strchr(found, '$'));)
        *found = '?';
}

static sqlite3_stmt *prepare(struct transaction *t, const char *sql)
{
    struct sqlite_link *link = link_of(t);
    for (struct sqlite_statement *kept = link->kept; kept < link->kept + KEPT_STATEMENTS; kept++) {
        if (!kept->prepared) {
            char *translated = strdup(sql);
            if (translated)
                translate(translated);
            check(t, translated ? sqlite3_prepare_v2(link->connection, translated, -1,
                                                     &kept->prepared, NULL)
                                : SQLITE_NOMEM);
            free(translated);
            kept->sql = sql;
        }
        if (kept->sql == sql)
            return kept->prepared;
    }
    check(t, SQLITE_INTERNAL); /* KEPT_STATEMENTS is too small */
    return NULL;
}

static int bind(sqlite3_stmt *statement, int position, const struct value *value)
{
    if (value->type == VALUE_INTEGER)
        return sqlite3_bind_int64(statement, position, value->integer);
    if (value->type == VALUE_BLOB)
        return sqlite3_bind_blob64(statement, position, value->bytes, value->length, SQLITE_STATIC);
    return sqlite3_bind_text64(statement, position, value->bytes, value->length, SQLITE_STATIC,
                               SQLITE_UTF8);
}

bool sqlite_link_run(struct transaction *t, const char *sql, const struct value *values)
{
    struct sqlite_link *link = link_of(t);
    sqlite_link_reset(t);
    link->current = prepare(t, sql);
    if (!link->current)
        return false;
    for (int i = 0; values && values[i].type != VALUE_END; i++)
        if (!check(t, bind(link->current, i + 1, &values[i])))
            return false;
    return sqlite_link_next(t);
}

bool sqlite_link_next(struct transaction *t)
{
    struct sqlite_link *link = link_of(t);
    int code = sqlite3_step(link->current);
    check(t, code);
    if (code == SQLITE_DONE)
        t->changes = sqlite3_changes64(link->connection);
    return code == SQLITE_ROW;
}

void sqlite_link_script(struct transaction *t, const char *sql)
{
    sqlite_link_reset(t);
    check(t, sqlite3_exec(link_of(t)->connection, sql, NULL, NULL, NULL));
}

int64_t sqlite_link_integer(struct transaction *t, int column)
{
    return sqlite3_column_int64(link_of(t)->current, column);
}

const char *sqlite_link_bytes(struct transaction *t, int column, size_t *length)
{
    struct sqlite_link *link = link_of(t);
    const char *bytes = sqlite3_column_blob(link->current, column);
    if (!bytes && sqlite3_errcode(link->connection) == SQLITE_NOMEM)
        check(t, SQLITE_NOMEM);
    *length = (size_t)sqlite3_column_bytes(link->current, column);
    return bytes;
}
