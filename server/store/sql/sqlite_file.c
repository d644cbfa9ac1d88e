#include "server/store/sql/sqlite_file.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/base/clock.h"
#include "server/store/sql/driver.h"

/* Entry N takes a store from format N to N + 1. Released entries never change: add another, here
 * and in postgres_schema.c, which says what the columns mean. */
static const char *const migrations[] = {
    "CREATE TABLE jobs ("
    "  number INTEGER PRIMARY KEY AUTOINCREMENT,"
    "  id TEXT NOT NULL UNIQUE,"
    "  state TEXT NOT NULL,"
    "  cancel_requested INTEGER NOT NULL DEFAULT 0,"
    "  attempt INTEGER NOT NULL DEFAULT 0,"
    "  lapses INTEGER NOT NULL DEFAULT 0,"
    "  created INTEGER NOT NULL,"
    "  started INTEGER,"
    "  ended INTEGER,"
    "  body_length INTEGER NOT NULL,"
    "  owner TEXT NOT NULL DEFAULT '',"
    "  idempotency_key TEXT,"
    "  body_digest BLOB,"
    "  UNIQUE (owner, idempotency_key)) STRICT;"
    "CREATE INDEX jobs_by_state ON jobs (state, number);"
    "CREATE TABLE bodies ("
    "  job INTEGER NOT NULL REFERENCES jobs,"
    "  start INTEGER NOT NULL,"
    "  bytes BLOB NOT NULL,"
    "  PRIMARY KEY (job, start)) STRICT;"
    "CREATE TABLE events ("
    "  job INTEGER NOT NULL REFERENCES jobs,"
    "  id INTEGER NOT NULL,"
    "  json TEXT NOT NULL,"
    "  PRIMARY KEY (job, id)) STRICT;",

    "ALTER TABLE jobs ADD start_length INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE jobs ADD last_event INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE jobs ADD turn INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE jobs ADD holder INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE jobs ADD lease INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE jobs ADD on_trial INTEGER NOT NULL DEFAULT 0;"
    "UPDATE jobs SET last_event ="
    "  coalesce((SELECT max(events.id) FROM events WHERE job = number), 0);"
    "DROP INDEX jobs_by_state;"
    "CREATE INDEX jobs_in_line ON jobs (state, turn, number);"
    "CREATE INDEX jobs_by_owner ON jobs (owner, number);"
    "CREATE INDEX jobs_by_state ON jobs (owner, state, number);"
    "CREATE INDEX jobs_by_end ON jobs (ended) WHERE ended IS NOT NULL;"
    "CREATE TABLE files ("
    "  number INTEGER PRIMARY KEY AUTOINCREMENT,"
    "  id TEXT NOT NULL,"
    "  owner TEXT NOT NULL,"
    "  state TEXT NOT NULL,"
    "  created INTEGER NOT NULL,"
    "  used INTEGER NOT NULL,"
    "  length INTEGER NOT NULL,"
    "  holder INTEGER NOT NULL,"
    "  lease INTEGER NOT NULL,"
    "  options BLOB NOT NULL,"
    "  description TEXT NOT NULL) STRICT;"
    "CREATE UNIQUE INDEX files_by_id ON files (owner, id) WHERE state = 'kept';"
    "CREATE INDEX files_by_owner ON files (owner, state, number);"
    "CREATE INDEX files_by_use ON files (state, used);"
    "CREATE TABLE contents ("
    "  file INTEGER NOT NULL REFERENCES files,"
    "  start INTEGER NOT NULL,"
    "  bytes BLOB NOT NULL,"
    "  PRIMARY KEY (file, start)) STRICT;"
    "CREATE TABLE needs ("
    "  job INTEGER NOT NULL REFERENCES jobs,"
    "  file INTEGER NOT NULL,"
    "  PRIMARY KEY (job, file)) STRICT, WITHOUT ROWID;",
};

enum {
    APPLICATION_ID = 0x52696174, /* "Riat" */
    FORMAT = sizeof migrations / sizeof *migrations,
};

static const double LOCK_PATIENCE_SECONDS = 1; /* for a daemon that is just ending */

/* The start of a SQLite file, as sqlite.org/fileformat.html gives it. Numbers are big-endian. */
struct header {
    char magic[16];
    char unread[44];
    uint32_t user_version;
    uint32_t incremental_vacuum;
    uint32_t application_id;
};

static bool lock_file(int descriptor, const char *path, struct refusal *refusal)
{
    double deadline = clock_seconds() + LOCK_PATIENCE_SECONDS;
    while (flock(descriptor, LOCK_EX | LOCK_NB)) {
        if (errno != EWOULDBLOCK)
            return refuse(refusal, 500, "",
                          "the store %s cannot be locked (%m); give --store a file on a local disk",
                          path);
        if (clock_seconds() > deadline)
            return refuse(refusal, 500, "",
                          "the store %s is in use by another daemon; stop that one, or give this "
                          "one its own file with --store",
                          path);
        clock_sleep(0.02);
    }
    return true;
}

/* Reads the bytes itself, because SQLite may write to a file, or beside it, just to open it. */
static bool check_header(int descriptor, const char *path, struct refusal *refusal)
{
    struct stat status;
    bool regular = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    if (regular && status.st_size == 0)
        return true;
    struct header header;
    if (!regular || pread(descriptor, &header, sizeof header, 0) != sizeof header ||
        memcmp(header.magic, "SQLite format 3", sizeof header.magic) ||
        ntohl(header.application_id) != APPLICATION_ID)
        return refuse(refusal, 500, "",
                      "%s is not a riata store, and was left as it is; give --store another file",
                      path);
    return check_format(ntohl(header.user_version), FORMAT, path, refusal);
}

bool sqlite_file_take(const char *path, int *descriptor, char absolute[PATH_MAX],
                      struct refusal *refusal)
{
    *descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (*descriptor < 0 || !realpath(path, absolute))
        return refuse(refusal, 500, "",
                      "the store %s cannot be opened (%m); give --store a file that you may "
                      "write, in a folder that exists",
                      path);
    return lock_file(*descriptor, path, refusal) && check_header(*descriptor, path, refusal);
}

/* The format is checked again: a later version's number may still be in the log alone. */
bool sqlite_file_migrate(struct database *db, struct refusal *refusal)
{
    struct transaction t = database_write(db);
    int64_t format = sql_number(&t, "PRAGMA user_version", NULL);
    bool known = check_format(format, FORMAT, db->name, refusal);
    for (; known && format < FORMAT; format++) {
        char stamp[96];
        snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %d",
                 APPLICATION_ID, (int)format + 1);
        sql_script(&t, migrations[format]);
        sql_script(&t, stamp);
    }
    return transaction_end(&t, refusal) && known;
}
