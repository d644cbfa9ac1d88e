/* Reads have a connection of their own, and never wait for a write. Threads get a connection in
 * the order they asked, so one that makes many transactions cannot starve the others.
 *
 * Writers that stand in line share a commit, and so one sync of the disk: each works under a
 * savepoint and passes its turn on, the last of them commits, and only then does any return. */
#include "server/store/sql/sqlite.h"

#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/queue.h>
#include <unistd.h>

#include "server/store/sql/sqlite_file.h"
#include "server/store/sql/sqlite_link.h"

enum { LARGEST_GROUP = 32 };

/* A thread that sleeps until another lets it go on. It lies on that thread's stack. */
struct sleeper {
    pthread_cond_t woken;
    bool awake;
    struct transaction *transaction;
    STAILQ_ENTRY(sleeper) link;
};

STAILQ_HEAD(sleepers, sleeper);

struct lane {
    struct sqlite_link link; /* first: a transaction's connection is both */
    pthread_mutex_t lock;    /* guards the rest; the thread whose turn it is owns the link */
    bool taken;
    struct sleepers line;  /* wait for their turn */
    struct sleepers group; /* wait for the commit */
    size_t group_size;
};

struct sqlite {
    struct database base;
    int descriptor; /* holds the lock that keeps other daemons out */
    struct lane reader, writer;
};

/* Both need the lane's lock held. */
static void sleep_in(struct lane *lane, struct sleepers *sleepers, struct transaction *t)
{
    struct sleeper self = {.woken = PTHREAD_COND_INITIALIZER, .transaction = t};
    STAILQ_INSERT_TAIL(sleepers, &self, link);
    while (!self.awake)
        pthread_cond_wait(&self.woken, &lane->lock);
    pthread_cond_destroy(&self.woken);
}

static struct sleeper *wake_first(struct sleepers *sleepers)
{
    struct sleeper *first = STAILQ_FIRST(sleepers);
    if (first) {
        STAILQ_REMOVE_HEAD(sleepers, link);
        first->awake = true;
        pthread_cond_signal(&first->woken);
    }
    return first;
}

static void take_turn(struct lane *lane, struct transaction *t)
{
    pthread_mutex_lock(&lane->lock);
    if (lane->taken)
        sleep_in(lane, &lane->line, t);
    lane->taken = true;
    pthread_mutex_unlock(&lane->lock);
    t->connection = lane;
}

static void pass_turn(struct lane *lane)
{
    pthread_mutex_lock(&lane->lock);
    lane->taken = wake_first(&lane->line) != NULL;
    pthread_mutex_unlock(&lane->lock);
}

static bool in_transaction(const struct lane *lane)
{
    return !sqlite3_get_autocommit(lane->link.connection);
}

static void begin(struct transaction *t)
{
    struct sqlite *db = (struct sqlite *)t->db;
    take_turn(t->writes ? &db->writer : &db->reader, t);
    /* A reading transaction that turns to writing fails at once if another has written since. */
    if (t->writes)
        sqlite_link_run(t, db->writer.group_size ? "SAVEPOINT member" : "BEGIN IMMEDIATE", NULL);
}

/* Hands the commit to the next in line and waits for it, if there is one and the group has room. */
static bool join_group(struct lane *lane, struct transaction *t)
{
    pthread_mutex_lock(&lane->lock);
    bool joins = lane->group_size < LARGEST_GROUP && wake_first(&lane->line);
    if (joins) {
        lane->group_size++;
        sleep_in(lane, &lane->group, t);
    }
    pthread_mutex_unlock(&lane->lock);
    return joins;
}

/* Commits, unless `outcome` has failed already, and tells the group how that went. */
static void settle_group(struct lane *lane, struct transaction *outcome)
{
    if (!outcome->failure && in_transaction(lane))
        sqlite_link_run(outcome, "COMMIT", NULL);
    if (in_transaction(lane))
        sqlite_link_script(outcome, "ROLLBACK");
    sqlite_link_reset(outcome);
    pthread_mutex_lock(&lane->lock);
    for (struct sleeper *member; (member = wake_first(&lane->group));)
        if (outcome->failure)
            transaction_fail(member->transaction, outcome->failure, outcome->reason);
    lane->group_size = 0;
    pthread_mutex_unlock(&lane->lock);
}

/* Keeps or undoes what `t` wrote. If the group's writes are lost, as SQLite may decide when the
 * disk is full, `group` fails. */
static void close_member(struct lane *lane, const struct transaction *t, struct transaction *group)
{
    bool undo = t->failure || t->abandoned;
    if (!in_transaction(lane)) {
        transaction_fail(group, t->failure, t->reason);
    } else if (lane->group_size) {
        if (undo)
            sqlite_link_run(group, "ROLLBACK TO member", NULL);
        sqlite_link_run(group, "RELEASE member", NULL);
    } else if (undo) {
        sqlite_link_run(group, "ROLLBACK", NULL);
    }
}

static void end(struct transaction *t)
{
    struct lane *lane = t->connection;
    sqlite_link_reset(t);
    if (t->writes) {
        struct transaction group = {.db = t->db, .connection = lane};
        close_member(lane, t, &group);
        if (!group.failure && in_transaction(lane) && join_group(lane, t))
            return;
        settle_group(lane, &group);
        if (group.failure)
            transaction_fail(t, group.failure, group.reason);
    }
    pass_turn(lane);
}

static void scrub(struct database *db)
{
    struct lane *lane = &((struct sqlite *)db)->writer;
    struct transaction group = {.db = db};
    take_turn(lane, &group);
    settle_group(lane, &group);
    sqlite_link_scrub(&lane->link);
    pass_turn(lane);
}

static void lane_init(struct lane *lane)
{
    pthread_mutex_init(&lane->lock, NULL);
    STAILQ_INIT(&lane->line);
    STAILQ_INIT(&lane->group);
}

static void lane_destroy(struct lane *lane)
{
    sqlite_link_close(&lane->link);
    pthread_mutex_destroy(&lane->lock);
}

static void close_database(struct database *base)
{
    struct sqlite *db = (struct sqlite *)base;
    lane_destroy(&db->reader);
    lane_destroy(&db->writer);
    /* Last: closing any descriptor of the file drops the POSIX locks that SQLite holds on it. */
    if (db->descriptor >= 0)
        close(db->descriptor);
    free(db);
}

static const struct driver driver = {
    .begin = begin,
    .end = end,
    .run = sqlite_link_run,
    .next = sqlite_link_next,
    .script = sqlite_link_script,
    .integer = sqlite_link_integer,
    .bytes = sqlite_link_bytes,
    .scrub = scrub,
    .close = close_database,
};

/* The file is migrated before the write-ahead log is first switched on, so that a new store's
 * application id goes straight into the header. */
static bool open_links(struct sqlite *db, const char *path, struct refusal *refusal)
{
    struct transaction t = {.db = &db->base, .connection = &db->writer};
    sqlite_link_open(&t, path);
    if (!t.failure) {
        if (!sqlite_file_migrate(&db->base, refusal))
            return false;
        sqlite_link_configure(&t);
        t.connection = &db->reader;
        sqlite_link_open(&t, path);
    }
    t.connection = NULL;
    return transaction_end(&t, refusal);
}

struct database *sqlite_open(const char *path, struct refusal *refusal)
{
    struct sqlite *db = calloc(1, sizeof *db);
    if (!db) {
        refuse_for_memory(refusal);
        return NULL;
    }
    db->base.driver = &driver;
    snprintf(db->base.name, sizeof db->base.name, "%s", path);
    lane_init(&db->reader);
    lane_init(&db->writer);
    char absolute[PATH_MAX];
    if (sqlite_file_take(path, &db->descriptor, absolute, refusal) &&
        open_links(db, absolute, refusal))
        return &db->base;
    close_database(&db->base);
    return NULL;
}
