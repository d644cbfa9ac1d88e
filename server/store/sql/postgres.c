/* A pool of connections, each opened when it is first needed and again after it has broken.
 * Reads run without BEGIN, which would cost two more round trips. */
#include "server/store/sql/postgres.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "server/base/clock.h"
#include "server/store/sql/postgres_link.h"
#include "server/store/sql/postgres_schema.h"

enum { POOL_SIZE = 8, LARGE_VALUE = 4 << 20 };

/* Seconds. A quicker failure, as for want of memory, says nothing of the next attempt. */
static const double LONG_WAIT = 2;

struct pooled {
    struct postgres_link link;
    bool proven; /* it has answered in this transaction */
    int row;
};

struct postgres {
    struct database base;
    char *url;
    atomic_bool silent;    /* the last attempt to connect waited in vain */
    atomic_int connecting; /* threads */
    struct pooled pool[POOL_SIZE];
    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t returned;
    struct pooled *idle[POOL_SIZE]; /* a stack, so that a quiet daemon opens few */
    size_t idle_count;
};

/* While the server is silent, one thread waits for it and the others fail at once. */
static bool reconnect(struct transaction *t)
{
    struct postgres *db = (struct postgres *)t->db;
    struct pooled *pooled = t->connection;
    double start = clock_seconds();
    if (db->connecting++ && db->silent)
        transaction_fail(t, STORE_UNAVAILABLE, "the database cannot be reached");
    else
        db->silent =
            !postgres_link_open(&pooled->link, db->url, t) && clock_seconds() - start > LONG_WAIT;
    db->connecting--;
    return !t->failure;
}

/* A connection may have died in the pool, as when the server restarted. Nothing of the transaction
 * is lost with it, so its first statement is sent again on a new one. */
static bool send_first(struct transaction *t, const char *sql, const struct value *values)
{
    struct pooled *pooled = t->connection;
    pooled->proven = true;
    if (pooled->link.connection) {
        bool done = postgres_link_run(&pooled->link, sql, values, t);
        if (done || pooled->link.connection)
            return done;
        t->failure = 0;
    }
    return reconnect(t) && postgres_link_run(&pooled->link, sql, values, t);
}

/* The server counts the time that a value takes to arrive as idle. */
static bool allow_for_size(struct transaction *t, const struct value *values)
{
    struct pooled *pooled = t->connection;
    while (values->type != VALUE_END && values->length <= LARGE_VALUE)
        values++;
    return values->type == VALUE_END ||
           postgres_link_script(&pooled->link,
                                "SET LOCAL idle_in_transaction_session_timeout = '1min'", t);
}

static bool next(struct transaction *t)
{
    struct pooled *pooled = t->connection;
    return ++pooled->row < PQntuples(pooled->link.result);
}

static bool run(struct transaction *t, const char *sql, const struct value *values)
{
    struct pooled *pooled = t->connection;
    bool done = pooled->proven
                    ? allow_for_size(t, values) && postgres_link_run(&pooled->link, sql, values, t)
                    : send_first(t, sql, values);
    if (!done)
        return false;
    t->changes = strtoll(PQcmdTuples(pooled->link.result), NULL, 10);
    pooled->row = -1;
    return next(t);
}

static void script(struct transaction *t, const char *sql)
{
    postgres_link_script(&((struct pooled *)t->connection)->link, sql, t);
}

static const char *bytes(struct transaction *t, int column, size_t *length)
{
    const struct pooled *pooled = t->connection;
    *length = (size_t)PQgetlength(pooled->link.result, pooled->row, column);
    return PQgetvalue(pooled->link.result, pooled->row, column);
}

/* Big-endian, of any width. No stored integer of less than 64 bits is negative. */
static int64_t integer(struct transaction *t, int column)
{
    size_t length;
    const unsigned char *digits = (const unsigned char *)bytes(t, column, &length);
    uint64_t value = 0;
    for (size_t i = 0; i < length; i++)
        value = value << 8 | digits[i];
    return (int64_t)value;
}

static void begin(struct transaction *t)
{
    struct postgres *db = (struct postgres *)t->db;
    pthread_mutex_lock(&db->lock);
    while (!db->idle_count)
        pthread_cond_wait(&db->returned, &db->lock);
    struct pooled *pooled = db->idle[--db->idle_count];
    pthread_mutex_unlock(&db->lock);
    pooled->proven = false;
    t->connection = pooled;
    if (t->writes)
        sql_row(t, "BEGIN", NULL);
}

static void end(struct transaction *t)
{
    struct postgres *db = (struct postgres *)t->db;
    struct pooled *pooled = t->connection;
    struct postgres_link *link = &pooled->link;
    if (t->writes && link->connection)
        postgres_link_script(link, t->failure || t->abandoned ? "ROLLBACK" : "COMMIT", t);
    PQclear(link->result);
    link->result = NULL;
    pthread_mutex_lock(&db->lock);
    db->idle[db->idle_count++] = pooled;
    pthread_mutex_unlock(&db->lock);
    pthread_cond_signal(&db->returned);
}

static void close_database(struct database *base)
{
    struct postgres *db = (struct postgres *)base;
    for (size_t i = 0; i < POOL_SIZE; i++)
        postgres_link_close(&db->pool[i].link);
    pthread_cond_destroy(&db->returned);
    pthread_mutex_destroy(&db->lock);
    free(db->url);
    free(db);
}

static const struct driver driver = {
    .begin = begin,
    .end = end,
    .run = run,
    .next = next,
    .script = script,
    .integer = integer,
    .bytes = bytes,
    .close = close_database,
};

static bool reach(struct postgres *db, struct refusal *refusal)
{
    struct transaction t = {0};
    return postgres_link_open(&db->idle[db->idle_count - 1]->link, db->url, &t) ||
           refuse(refusal, 500, "",
                  "the store %s cannot be reached (%s); start its server, or correct --store",
                  db->base.name, t.reason);
}

struct database *postgres_open(const char *url, struct refusal *refusal)
{
    struct postgres *db = calloc(1, sizeof *db);
    if (!db) {
        refuse_for_memory(refusal);
        return NULL;
    }
    db->base.driver = &driver;
    db->base.shared = true;
    db->url = strdup(url);
    pthread_mutex_init(&db->lock, NULL);
    pthread_cond_init(&db->returned, NULL);
    for (; db->idle_count < POOL_SIZE; db->idle_count++)
        db->idle[db->idle_count] = &db->pool[db->idle_count];
    if ((db->url || refuse_for_memory(refusal)) && postgres_name_url(url, db->base.name, refusal) &&
        reach(db, refusal) && postgres_schema_migrate(&db->base, refusal))
        return &db->base;
    close_database(&db->base);
    return NULL;
}
