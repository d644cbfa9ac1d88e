#include "server/store/shelf.h"

enum { CHUNK_BYTES = 1 << 20, ROWS_A_SWEEP = 64 };

/* Statements whose $1 is a row's number, unless they say otherwise. */
struct shelf {
    const char *put, *get, *extend, *give_up;
    const char *lock_erased;
    const char *drop_parts[3]; /* each removes a bounded amount; NULL ends them */
    const char *drop_row;      /* once it has no parts */

    const char *next_erased; /* no parameter */
    const char *abandon;     /* $1 is lapsed_value */
    const char *expire;      /* $1 is the retention */
};

#define ONE_OF(table, condition)                                                                   \
    "(SELECT number FROM " table " WHERE " condition " LIMIT 1 FOR UPDATE SKIP LOCKED)"

#define SHARED_STATEMENTS(table, chunks, key, unneeded)                                            \
    .put = "INSERT INTO " chunks " VALUES ($1, $2, $3)",                                           \
    .get = "SELECT bytes FROM " chunks " WHERE " key " = $1 AND start = $2",                       \
    .extend = "UPDATE " table " SET lease = " WRITING_LEASE " WHERE number = $1 AND lease > 0",    \
    .give_up = "UPDATE " table " SET lease = 0 WHERE number = $1 AND state = 'hidden'",            \
    .lock_erased = "SELECT 1 FROM " table " WHERE number = $1 AND state = 'hidden'"                \
                   " AND lease = 0" unneeded " FOR UPDATE",                                        \
    .drop_parts[0] = "DELETE FROM " chunks " WHERE " key " = $1"                                   \
                     " AND start = (SELECT max(start) FROM " chunks " WHERE " key " = $1)",        \
    .next_erased = "SELECT " ONE_OF(table, "state = 'hidden' AND lease = 0" unneeded),             \
    .abandon = "UPDATE " table " SET lease = 0"                                                    \
               " WHERE number = " ONE_OF(table, "state = 'hidden' AND lease > 0 AND " LAPSED)

const struct shelf job_shelf = {
    SHARED_STATEMENTS("jobs", "bodies", "job", ""),
    .drop_parts[1] = "DELETE FROM events WHERE job = $1"
                     " AND id < (SELECT min(id) FROM events WHERE job = $1) + 10000",
    .drop_parts[2] = "DELETE FROM needs WHERE job = $1",
    .drop_row = "DELETE FROM jobs WHERE number = $1"
                " AND NOT EXISTS (SELECT 1 FROM bodies WHERE job = $1)"
                " AND NOT EXISTS (SELECT 1 FROM events WHERE job = $1)",
    .expire = "UPDATE jobs SET " JOB_ERASED
              " WHERE number = " ONE_OF("jobs", "ended < now_ms() - $1 ORDER BY ended"),
};

/* CROSS JOIN makes SQLite start from the few jobs that have not ended. */
#define UNNEEDED                                                                                   \
    " AND NOT EXISTS (SELECT 1 FROM jobs CROSS JOIN needs"                                         \
    " WHERE jobs.state IN ('queued', 'running') AND job = jobs.number AND file = files.number)"

const struct shelf file_shelf = {
    SHARED_STATEMENTS("files", "contents", "file", UNNEEDED),
    .drop_row = "DELETE FROM files WHERE number = $1"
                " AND NOT EXISTS (SELECT 1 FROM contents WHERE file = $1)",
    .expire =
        "UPDATE files SET state = 'hidden', lease = 0"
        " WHERE number = " ONE_OF("files", "state = 'kept' AND used < now_ms() - $1" UNNEEDED),
};

/* A file has one daemon at a time, so there every other holder is dead. */
struct value lapsed_value(const struct store *store)
{
    return integer_value(store->db->shared ? 0 : store->holder);
}

void shelf_write(struct transaction *t, struct draft *draft, const struct text *bytes)
{
    const struct value number = integer_value(draft->number);
    for (size_t start = 0; start < bytes->length && !t->failure; start += CHUNK_BYTES) {
        if (start && transaction_renew(t)) {
            draft->committed = true;
            if (!sql_change(t, draft->shelf->extend, VALUES(number)))
                transaction_fail(t, STORE_UNAVAILABLE, "the writing stalled for a minute");
        }
        size_t left = bytes->length - start;
        sql_row(t, draft->shelf->put,
                VALUES(number, integer_value((int64_t)start),
                       blob_value(bytes->bytes + start, left < CHUNK_BYTES ? left : CHUNK_BYTES)));
    }
}

bool shelf_finish(struct transaction *t, const struct draft *draft, struct refusal *refusal)
{
    bool ended = transaction_end(t, refusal);
    if (draft->committed && (!ended || t->abandoned)) {
        struct transaction undo = database_write(t->db);
        sql_row(&undo, draft->shelf->give_up, VALUES(integer_value(draft->number)));
        if (transaction_end(&undo, &(struct refusal){0}))
            shelf_purge(t->db, draft->shelf, draft->number);
    }
    return ended;
}

bool shelf_read(struct database *db, const struct shelf *shelf, int64_t number, int64_t length,
                struct text *bytes, struct refusal *refusal)
{
    text_reserve(bytes, (size_t)length);
    while (!bytes->failed && (int64_t)bytes->length < length) {
        struct transaction t = database_read(db);
        bool found = sql_row(&t, shelf->get,
                             VALUES(integer_value(number), integer_value((int64_t)bytes->length)));
        if (found)
            sql_append(&t, 0, bytes);
        if (!transaction_end(&t, refusal))
            return false;
        if (!found)
            return refuse(refusal, STORE_NOT_FOUND, "",
                          "the store no longer has all of its bytes; send it again");
    }
    return !bytes->failed || refuse_for_memory(refusal);
}

/* Of a locked row. True once the row itself is gone. */
static bool drop_some(struct transaction *t, const struct shelf *shelf, int64_t number)
{
    const struct value *row = VALUES(integer_value(number));
    for (size_t i = 0; i < sizeof shelf->drop_parts / sizeof *shelf->drop_parts; i++)
        if (shelf->drop_parts[i])
            sql_row(t, shelf->drop_parts[i], row);
    return sql_change(t, shelf->drop_row, row);
}

void shelf_purge(struct database *db, const struct shelf *shelf, int64_t number)
{
    struct transaction t = database_write(db);
    while (sql_row(&t, shelf->lock_erased, VALUES(integer_value(number))) &&
           !drop_some(&t, shelf, number))
        transaction_renew(&t);
    transaction_end(&t, &(struct refusal){0});
    database_scrub(db);
}

bool shelf_sweep(struct transaction *t, const struct store *store, const struct shelf *shelf)
{
    sql_row(t, shelf->abandon, VALUES(lapsed_value(store)));
    bool found = false;
    for (int rows = 0; rows < ROWS_A_SWEEP; rows++) {
        if (store->retention)
            sql_row(t, shelf->expire, VALUES(integer_value(store->retention)));
        int64_t number = sql_number(t, shelf->next_erased, NULL);
        found |= number != 0;
        if (!number || !drop_some(t, shelf, number))
            break;
    }
    return found;
}
