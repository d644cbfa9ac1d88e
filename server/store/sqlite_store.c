/* Reads have a connection of their own and never wait for a write. A large body is written and
 * erased in many short transactions, while its job is `hidden`, so other writes get their turn. */
#include "server/store/sqlite_store.h"

#include <stdio.h>
#include <stdlib.h>

#include "server/base/clock.h"
#include "server/store/sqlite_file.h"

enum { CHUNK_BYTES = 1 << 20, PAGE_BYTES = 128 << 10, EVENTS_ERASED_AT_ONCE = 5000 };

struct sqlite_store {
    struct store calls; /* first, so that a pointer to one is a pointer to the other */
    struct sqlite_file file;
};

/* A job's row. Its number is 0 if there is none. */
struct row {
    int64_t number;
    int64_t body_length;
    struct job_record record;
};

static struct database *begin_writing(struct store *store)
{
    struct database *db = ((struct sqlite_store *)store)->file.writer;
    database_begin(db);
    return db;
}

static struct database *begin_reading(struct store *store)
{
    struct database *db = ((struct sqlite_store *)store)->file.reader;
    database_begin(db);
    return db;
}

/* Ends a transaction that needed the job `id`. */
static bool end_for_job(struct database *db, bool found, const char *id, struct refusal *refusal)
{
    return database_end(db, refusal) && (found || store_refuse_id(refusal, id));
}

static struct row select_job(struct database *db, const char *id)
{
    sqlite3_stmt *found = database_row(db,
                                       "SELECT number, body_length, state, created, started, ended,"
                                       " (SELECT max(events.id) FROM events WHERE job = number)"
                                       " FROM jobs WHERE id = ? AND state != 'hidden'",
                                       VALUES(string_value(id)));
    const char *state = found ? (const char *)sqlite3_column_text(found, 2) : NULL;
    if (!state)
        return (struct row){0};
    struct row row = {
        .number = sqlite3_column_int64(found, 0),
        .body_length = sqlite3_column_int64(found, 1),
        .record.state = job_state_named(state),
        .record.created = sqlite3_column_int64(found, 3),
        .record.started = sqlite3_column_int64(found, 4),
        .record.ended = sqlite3_column_int64(found, 5),
        .record.last_event = sqlite3_column_int64(found, 6),
    };
    snprintf(row.record.id, JOB_ID_SIZE, "%s", id);
    return row;
}

/* The first column of a statement's first row, or 0. */
static int64_t select_number(struct database *db, const char *sql, const struct value *values)
{
    sqlite3_stmt *row = database_row(db, sql, values);
    return row ? sqlite3_column_int64(row, 0) : 0;
}

static void append_column(struct text *out, sqlite3_stmt *row)
{
    const char *bytes = sqlite3_column_blob(row, 0);
    if (bytes)
        text_append(out, bytes, (size_t)sqlite3_column_bytes(row, 0));
    else
        out->failed = true; /* no stored value is empty, so SQLite ran out of memory */
}

static void insert_events(struct database *db, int64_t number, const struct text *lines)
{
    for (struct event event = {0}; event_next(lines, &event);)
        database_change(db, "INSERT INTO events VALUES (?, ?, ?)",
                        VALUES(integer_value(number), integer_value(event.id),
                               text_value(event.json, event.length)));
}

/* Removes a hidden job. If this is cut short, the next opening goes on with it. */
static bool purge(struct store *store, int64_t number, struct refusal *refusal)
{
    const struct value *job = VALUES(integer_value(number), integer_value(EVENTS_ERASED_AT_ONCE));
    for (bool more = true; more;) {
        struct database *db = begin_writing(store);
        int64_t chunks = database_change(
            db,
            "DELETE FROM bodies WHERE rowid IN (SELECT rowid FROM bodies WHERE job = ? LIMIT 1)",
            job);
        int64_t events = database_change(
            db,
            "DELETE FROM events WHERE rowid IN (SELECT rowid FROM events WHERE job = ? LIMIT ?)",
            job);
        more = chunks || events;
        if (!more)
            database_change(db, "DELETE FROM jobs WHERE number = ?", job);
        if (!database_end(db, refusal))
            return false;
    }
    database_scrub(((struct sqlite_store *)store)->file.writer);
    return true;
}

/* Stores the chunk that begins at `start`: with the first the row, and with the last the event
 * that makes it a job. row->number is set once the row is on disk. */
static bool add_chunk(struct store *store, struct row *row, const char *body, int64_t start,
                      const struct text *first_event, struct refusal *refusal)
{
    struct database *db = begin_writing(store);
    int64_t number = row->number, left = row->body_length - start;
    if (start == 0)
        number = select_number(db,
                               "INSERT INTO jobs (id, state, created, body_length)"
                               " VALUES (?, 'hidden', ?, ?) RETURNING number",
                               VALUES(string_value(row->record.id),
                                      integer_value(row->record.created), integer_value(left)));
    database_change(db, "INSERT INTO bodies VALUES (?, ?, ?)",
                    VALUES(integer_value(number), integer_value(start),
                           blob_value(body + start, left < CHUNK_BYTES ? left : CHUNK_BYTES)));
    if (left <= CHUNK_BYTES) {
        insert_events(db, number, first_event);
        database_change(db, "UPDATE jobs SET state = 'queued' WHERE number = ?",
                        VALUES(integer_value(number)));
    }
    if (!database_end(db, refusal))
        return false;
    row->number = number;
    return true;
}

static bool add(struct store *store, const char *body, size_t length, struct job_record *record,
                struct refusal *refusal)
{
    struct row row = {
        .body_length = (int64_t)length,
        .record = {.state = JOB_QUEUED, .created = clock_date(), .last_event = 1},
    };
    struct text first_event = {0};
    event_write_state(&first_event, row.record.last_event, JOB_QUEUED);
    bool added =
        first_event.failed ? refuse_for_memory(refusal) : store_draw_id(row.record.id, refusal);
    for (int64_t start = 0; added && start < row.body_length; start += CHUNK_BYTES)
        added = add_chunk(store, &row, body, start, &first_event, refusal);
    if (!added && row.number)
        purge(store, row.number, &(struct refusal){0});
    text_free(&first_event);
    *record = row.record;
    return added;
}

static bool find(struct store *store, const char *id, struct job_record *record,
                 struct refusal *refusal)
{
    struct database *db = begin_reading(store);
    struct row row = select_job(db, id);
    *record = row.record;
    return end_for_job(db, row.number, id, refusal);
}

static bool read_events(struct store *store, const char *id, int64_t after, struct text *lines,
                        struct job_record *record, struct refusal *refusal)
{
    struct database *db = begin_reading(store);
    struct row row = select_job(db, id);
    *record = row.record;
    sqlite3_stmt *event =
        database_query(db, "SELECT json FROM events WHERE job = ? AND id > ? ORDER BY id",
                       VALUES(integer_value(row.number), integer_value(after)));
    size_t page_end = lines->length + PAGE_BYTES;
    while (!lines->failed && lines->length < page_end && database_next(db, event)) {
        append_column(lines, event);
        text_add(lines, "\n");
    }
    return end_for_job(db, row.number, id, refusal) &&
           (!lines->failed || refuse_for_memory(refusal));
}

static bool list_queued(struct store *store, struct text *ids, struct refusal *refusal)
{
    struct database *db = begin_reading(store);
    sqlite3_stmt *job =
        database_query(db, "SELECT id FROM jobs WHERE state = 'queued' ORDER BY number", NULL);
    while (database_next(db, job)) {
        append_column(ids, job);
        text_append(ids, "", 1);
    }
    return database_end(db, refusal) && (!ids->failed || refuse_for_memory(refusal));
}

static bool claim(struct store *store, const char *id, struct claim *claim, struct refusal *refusal)
{
    struct database *db = begin_writing(store);
    int64_t last_event = select_job(db, id).record.last_event;
    sqlite3_stmt *job =
        database_row(db,
                     "UPDATE jobs SET state = 'running', attempt = attempt + 1, started = ?"
                     " WHERE id = ? AND state = 'queued'"
                     " RETURNING attempt, lapses, cancel_requested",
                     VALUES(integer_value(clock_date()), string_value(id)));
    if (job) {
        *claim = (struct claim){
            .attempt = sqlite3_column_int64(job, 0),
            .lapses = sqlite3_column_int64(job, 1),
            .cancel_requested = sqlite3_column_int(job, 2),
            .last_event = last_event,
        };
        snprintf(claim->id, JOB_ID_SIZE, "%s", id);
    }
    return end_for_job(db, job, id, refusal);
}

static bool read_body(struct store *store, const char *id, struct text *body,
                      struct refusal *refusal)
{
    struct row row;
    do {
        struct database *db = begin_reading(store);
        row = select_job(db, id);
        sqlite3_stmt *chunk =
            database_row(db, "SELECT bytes FROM bodies WHERE job = ? AND start = ?",
                         VALUES(integer_value(row.number), integer_value((int64_t)body->length)));
        if (chunk && text_reserve(body, (size_t)row.body_length - body->length))
            append_column(body, chunk);
        if (!end_for_job(db, row.number, id, refusal))
            return false;
        if (!chunk)
            return refuse(refusal, 500, "", "the store has lost part of the job; submit it again");
    } while (!body->failed && (int64_t)body->length < row.body_length);
    return !body->failed || refuse_for_memory(refusal);
}

static bool record(struct store *store, const struct claim *claim, const struct text *lines,
                   enum job_state state, struct refusal *refusal)
{
    struct database *db = begin_writing(store);
    int64_t number =
        select_number(db,
                      "UPDATE jobs SET state = ?1, ended = nullif(?2, 0),"
                      " started = iif(?1 = 'queued', NULL, started)"
                      " WHERE id = ?3 AND attempt = ?4 AND state = 'running' RETURNING number",
                      VALUES(string_value(job_state_name(state)),
                             integer_value(job_state_is_final(state) ? clock_date() : 0),
                             string_value(claim->id), integer_value(claim->attempt)));
    if (number)
        insert_events(db, number, lines);
    return end_for_job(db, number, claim->id, refusal);
}

static bool request_cancel(struct store *store, const char *id, struct refusal *refusal)
{
    struct database *db = begin_writing(store);
    int64_t number = select_job(db, id).number;
    database_change(db, "UPDATE jobs SET cancel_requested = 1 WHERE number = ? AND ended IS NULL",
                    VALUES(integer_value(number)));
    return end_for_job(db, number, id, refusal);
}

static bool erase(struct store *store, const char *id, struct refusal *refusal)
{
    struct database *db = begin_writing(store);
    int64_t number = select_job(db, id).number;
    database_change(db, "UPDATE jobs SET state = 'hidden' WHERE number = ?",
                    VALUES(integer_value(number)));
    if (!end_for_job(db, number, id, refusal))
        return false;
    purge(store, number, refusal); /* the job is gone even if its bytes must wait */
    return true;
}

static void close_store(struct store *store)
{
    sqlite_file_close(&((struct sqlite_store *)store)->file);
    free(store);
}

/* Clears up after a daemon that died. */
static bool recover(struct store *store, struct refusal *refusal)
{
    struct database *db = begin_writing(store);
    database_change(db,
                    "UPDATE jobs SET state = 'queued', started = NULL, lapses = lapses + 1"
                    " WHERE state = 'running'",
                    NULL);
    if (!database_end(db, refusal))
        return false;
    int64_t hidden;
    do {
        db = begin_reading(store);
        hidden = select_number(db, "SELECT number FROM jobs WHERE state = 'hidden'", NULL);
    } while (database_end(db, refusal) && hidden && purge(store, hidden, refusal));
    return true; /* hidden jobs harm nothing, so a full disk need not stop the start */
}

struct store *sqlite_store_open(const char *path, struct refusal *refusal)
{
    struct sqlite_store *store = malloc(sizeof *store);
    if (!store) {
        refuse_for_memory(refusal);
        return NULL;
    }
    store->calls = (struct store){
        .add = add,
        .find = find,
        .read_events = read_events,
        .list_queued = list_queued,
        .claim = claim,
        .read_body = read_body,
        .record = record,
        .request_cancel = request_cancel,
        .erase = erase,
        .close = close_store,
    };
    if (sqlite_file_open(&store->file, path, refusal) && recover(&store->calls, refusal))
        return &store->calls;
    close_store(&store->calls);
    return NULL;
}
