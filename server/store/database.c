#include "server/store/database.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/clock.h"
#include "server/base/log.h"

enum {
    KEPT_STATEMENTS = 32,
    QUIET_SECONDS = 5, /* between log lines: a full disk fails every write that is tried again */
    BUSY_MILLISECONDS = 5000, /* for another program's lock, such as a backup's */
    SCRUB_MILLISECONDS = 200, /* for readers to leave the log, while every write waits */
};

struct database {
    pthread_mutex_t lock; /* guards the two tickets; the thread being served owns the rest */
    pthread_cond_t turn;
    uint64_t next_ticket, served_ticket;

    sqlite3 *connection;
    bool writes;
    int error;
    char reason[256];
    double quiet_until;
    struct kept {
        const char *sql;
        sqlite3_stmt *statement;
    } kept[KEPT_STATEMENTS];
};

struct value integer_value(int64_t integer)
{
    return (struct value){.type = SQLITE_INTEGER, .integer = integer};
}

struct value string_value(const char *string)
{
    return text_value(string, strlen(string));
}

struct value text_value(const char *bytes, size_t length)
{
    return (struct value){.type = SQLITE_TEXT, .bytes = bytes, .length = length};
}

struct value blob_value(const char *bytes, size_t length)
{
    return (struct value){.type = SQLITE_BLOB, .bytes = bytes, .length = length};
}

/* Keeps the first failure. */
static void check(struct database *db, int code)
{
    if (db->error || code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE)
        return;
    db->error = code;
    bool explained = sqlite3_errcode(db->connection) == code;
    snprintf(db->reason, sizeof db->reason, "%s",
             explained ? sqlite3_errmsg(db->connection) : sqlite3_errstr(code));
}

/* Hands the failure over, if there was one, and forgets it. */
static bool report(struct database *db, struct refusal *refusal)
{
    int error = db->error;
    db->error = SQLITE_OK;
    if (!error)
        return true;
    if (clock_seconds() >= db->quiet_until) {
        log_line("the store failed: %s", db->reason);
        db->quiet_until = clock_seconds() + QUIET_SECONDS;
    }
    return refuse(refusal, error == SQLITE_FULL ? 507 : 500, "",
                  "the store failed (%s); check its file and the room on its disk, and try again",
                  db->reason);
}

struct database *database_open(const char *path, bool writes, struct refusal *refusal)
{
    struct database *db = calloc(1, sizeof *db);
    if (!db) {
        refuse_for_memory(refusal);
        return NULL;
    }
    pthread_mutex_init(&db->lock, NULL);
    pthread_cond_init(&db->turn, NULL);
    db->writes = writes;
    check(db, sqlite3_open_v2(path, &db->connection, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX,
                              NULL));
    if (!report(db, refusal)) {
        database_close(db);
        return NULL;
    }
    sqlite3_busy_timeout(db->connection, BUSY_MILLISECONDS);
    sqlite3_db_config(db->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    /* Each page of a body costs system calls. Only a new file takes the size. */
    database_script(db, "PRAGMA page_size = 16384");
    return db;
}

bool database_configure(struct database *db, struct refusal *refusal)
{
    sqlite3_db_config(db->connection, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    database_script(db, "PRAGMA journal_mode = WAL;"
                        "PRAGMA wal_autocheckpoint = 512;"
                        "PRAGMA journal_size_limit = 16777216;"
                        "PRAGMA synchronous = FULL;"
                        "PRAGMA secure_delete = ON;");
    return report(db, refusal);
}

void database_close(struct database *db)
{
    if (!db)
        return;
    for (size_t i = 0; i < KEPT_STATEMENTS; i++)
        sqlite3_finalize(db->kept[i].statement);
    sqlite3_close(db->connection);
    pthread_cond_destroy(&db->turn);
    pthread_mutex_destroy(&db->lock);
    free(db);
}

static void take_turn(struct database *db)
{
    pthread_mutex_lock(&db->lock);
    uint64_t ticket = db->next_ticket++;
    while (db->served_ticket != ticket)
        pthread_cond_wait(&db->turn, &db->lock);
    pthread_mutex_unlock(&db->lock);
}

static void pass_turn(struct database *db)
{
    pthread_mutex_lock(&db->lock);
    db->served_ticket++;
    pthread_cond_broadcast(&db->turn);
    pthread_mutex_unlock(&db->lock);
}

void database_begin(struct database *db)
{
    take_turn(db);
    /* A reading transaction that turns to writing fails at once if another has written since. */
    database_change(db, db->writes ? "BEGIN IMMEDIATE" : "BEGIN", NULL);
}

bool database_end(struct database *db, struct refusal *refusal)
{
    for (size_t i = 0; i < KEPT_STATEMENTS; i++)
        if (sqlite3_stmt_busy(db->kept[i].statement))
            check(db, sqlite3_reset(db->kept[i].statement));
    database_change(db, "COMMIT", NULL);
    if (!sqlite3_get_autocommit(db->connection))
        sqlite3_exec(db->connection, "ROLLBACK", NULL, NULL, NULL);
    bool committed = report(db, refusal);
    pass_turn(db);
    return committed;
}

void database_scrub(struct database *db)
{
    take_turn(db);
    sqlite3_busy_timeout(db->connection, SCRUB_MILLISECONDS);
    sqlite3_wal_checkpoint_v2(db->connection, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    sqlite3_busy_timeout(db->connection, BUSY_MILLISECONDS);
    pass_turn(db);
}

static sqlite3_stmt *prepare(struct database *db, const char *sql)
{
    for (struct kept *kept = db->kept; kept < db->kept + KEPT_STATEMENTS; kept++) {
        if (!kept->statement) {
            kept->sql = sql;
            check(db, sqlite3_prepare_v2(db->connection, sql, -1, &kept->statement, NULL));
        }
        if (kept->sql == sql)
            return kept->statement;
    }
    check(db, SQLITE_INTERNAL); /* KEPT_STATEMENTS is too small */
    return NULL;
}

static int bind(sqlite3_stmt *statement, int position, const struct value *value)
{
    if (value->type == SQLITE_INTEGER)
        return sqlite3_bind_int64(statement, position, value->integer);
    if (value->type == SQLITE_BLOB)
        return sqlite3_bind_blob64(statement, position, value->bytes, value->length, SQLITE_STATIC);
    return sqlite3_bind_text64(statement, position, value->bytes, value->length, SQLITE_STATIC,
                               SQLITE_UTF8);
}

sqlite3_stmt *database_query(struct database *db, const char *sql, const struct value *values)
{
    sqlite3_stmt *statement = db->error ? NULL : prepare(db, sql);
    sqlite3_reset(statement);
    for (int i = 0; values && i < sqlite3_bind_parameter_count(statement); i++)
        check(db, bind(statement, i + 1, &values[i]));
    return statement;
}

bool database_next(struct database *db, sqlite3_stmt *row)
{
    int code = db->error ? SQLITE_DONE : sqlite3_step(row);
    check(db, code);
    return code == SQLITE_ROW;
}

sqlite3_stmt *database_row(struct database *db, const char *sql, const struct value *values)
{
    sqlite3_stmt *row = database_query(db, sql, values);
    return database_next(db, row) ? row : NULL;
}

int64_t database_change(struct database *db, const char *sql, const struct value *values)
{
    database_row(db, sql, values);
    return db->error ? 0 : sqlite3_changes64(db->connection);
}

void database_script(struct database *db, const char *sql)
{
    if (!db->error)
        check(db, sqlite3_exec(db->connection, sql, NULL, NULL, NULL));
}
