#include "server/store/sqlite_file.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/base/clock.h"

/* Entry N takes a store from version N to N + 1. Released entries never change: add another. */
static const char *const migrations[] = {
    /* Times are milliseconds since 1970. `number` orders the jobs and is never used twice, so it
     * can serve as a cursor. A `hidden` job is being written or erased. The three columns from
     * `owner` on keep their defaults in this version. */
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
};

enum {
    APPLICATION_ID = 0x52696174, /* "Riat" */
    SCHEMA_VERSION = sizeof migrations / sizeof *migrations,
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

static bool check_version(int64_t version, const char *path, struct refusal *refusal)
{
    return (version >= 0 && version <= SCHEMA_VERSION) ||
           refuse(refusal, 500, "",
                  "the store %s has format %lld, from a newer riata; this one reads up to format "
                  "%d. Upgrade riata, or give --store another file",
                  path, (long long)version, SCHEMA_VERSION);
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
    return check_version(ntohl(header.user_version), path, refusal);
}

/* Runs before the write-ahead log is first switched on, so that a new store's application id goes
 * straight into the header. A later version's number may still be in the log alone. */
static bool migrate(struct database *db, const char *path, struct refusal *refusal)
{
    database_begin(db);
    sqlite3_stmt *row = database_row(db, "PRAGMA user_version", NULL);
    int64_t version = row ? sqlite3_column_int64(row, 0) : 0;
    bool known = check_version(version, path, refusal);
    for (; known && version < SCHEMA_VERSION; version++) {
        char stamp[96];
        snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %d",
                 APPLICATION_ID, (int)version + 1);
        database_script(db, migrations[version]);
        database_script(db, stamp);
    }
    return database_end(db, refusal) && known;
}

bool sqlite_file_open(struct sqlite_file *file, const char *path, struct refusal *refusal)
{
    *file = (struct sqlite_file){.descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600)};
    char absolute[PATH_MAX]; /* SQLite would take a name that starts with "file:" for a URI */
    if (file->descriptor < 0 || !realpath(path, absolute))
        return refuse(refusal, 500, "",
                      "the store %s cannot be opened (%m); give --store a file that you may "
                      "write, in a folder that exists",
                      path);
    if (!lock_file(file->descriptor, path, refusal) ||
        !check_header(file->descriptor, path, refusal))
        return false;
    file->writer = database_open(absolute, true, refusal);
    if (!file->writer || !migrate(file->writer, path, refusal) ||
        !database_configure(file->writer, refusal))
        return false;
    file->reader = database_open(absolute, false, refusal);
    return file->reader != NULL;
}

void sqlite_file_close(struct sqlite_file *file)
{
    database_close(file->reader);
    database_close(file->writer);
    /* Last: closing any descriptor of the file drops the POSIX locks that SQLite holds on it. */
    if (file->descriptor >= 0)
        close(file->descriptor);
}
