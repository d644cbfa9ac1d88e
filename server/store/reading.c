/* What clients read of jobs. */
#include <string.h>

#include "server/store/inside.h"

enum { PAGE_BYTES = 128 << 10 };

bool end_for_job(struct transaction *t, bool found, const char *id, struct refusal *refusal)
{
    return transaction_end(t, refusal) && (found || store_refuse_id(refusal, id));
}

int64_t read_record(struct transaction *t, struct job_record *record)
{
    char state[16];
    sql_string(t, 1, record->id, sizeof record->id);
    sql_string(t, 2, state, sizeof state);
    record->state = job_state_named(state);
    record->created = sql_integer(t, 3);
    record->started = sql_integer(t, 4);
    record->ended = sql_integer(t, 5);
    record->last_event = sql_integer(t, 6);
    return sql_integer(t, 0);
}

/* The owner is compared here, so that no planner is tempted by the index of owners. */
int64_t select_job(struct transaction *t, const char *owner, const char *id,
                   struct job_record *record)
{
    if (!sql_row(t,
                 "SELECT " RECORD_COLUMNS ", owner FROM jobs WHERE id = $1 AND state <> 'hidden'",
                 VALUES(id_value(id))))
        return 0;
    char its_owner[OWNER_SIZE];
    sql_string(t, AFTER_RECORD, its_owner, sizeof its_owner);
    return strcmp(its_owner, owner) ? 0 : read_record(t, record);
}

bool store_find(struct store *store, const char *owner, const char *id, struct job_record *record,
                struct refusal *refusal)
{
    struct transaction t = database_read(store->db);
    return end_for_job(&t, select_job(&t, owner, id, record), id, refusal);
}

/* A reader may resume in the middle of a row. */
static void append_lines_after(struct transaction *t, int64_t after, struct text *lines)
{
    size_t length;
    const char *row = sql_bytes(t, 0, &length), *end = row + length;
    for (const char *next; (next = memchr(row, '\n', (size_t)(end - row))); row = next + 1)
        if (event_id(row) > after)
            break;
    text_append(lines, row, (size_t)(end - row));
    text_add(lines, "\n");
}

/* False if there are events after `after`, and they were removed since `record` was read. */
static bool select_events(struct transaction *t, int64_t job, const struct job_record *record,
                          int64_t after, struct text *lines)
{
    if (after >= record->last_event)
        return true;
    size_t page_end = lines->length + PAGE_BYTES;
    bool found = sql_row(
        t, "SELECT json FROM events WHERE job = $1 AND id > $2 AND id <= $3 ORDER BY id LIMIT 16",
        VALUES(integer_value(job), integer_value(after), integer_value(record->last_event)));
    for (bool row = found; row; row = lines->length < page_end && sql_next(t))
        append_lines_after(t, after, lines);
    return found;
}

bool store_read_events(struct store *store, const char *owner, const char *id, int64_t after,
                       struct text *lines, struct job_record *record, struct refusal *refusal)
{
    struct transaction t = database_read(store->db);
    int64_t job = select_job(&t, owner, id, record);
    return end_for_job(&t, job && select_events(&t, job, record, after, lines), id, refusal) &&
           (!lines->failed || refuse_for_memory(refusal));
}

bool store_read_result(struct store *store, const char *owner, const char *id, struct text *result,
                       struct refusal *refusal)
{
    struct job_record record = {0};
    struct transaction t = database_read(store->db);
    bool found = false;
    int64_t job = select_job(&t, owner, id, &record);
    bool has_result = record.state == JOB_FINISHED || record.state == JOB_CANCELLED;
    if (job)
        found = !has_result || select_events(&t, job, &record, record.last_event - 1, result);
    if (!end_for_job(&t, found, id, refusal))
        return false;
    if (result->failed)
        return refuse_for_memory(refusal);
    if (record.state == JOB_FAILED)
        return refuse(refusal, 409, "",
                      "job %s failed, and has no result; GET /v1/jobs/%s/result gives the reason",
                      id, id);
    return event_unwrap_outcome(result) ||
           refuse(refusal, 409, "",
                  "job %s is %s and has no result yet; wait for it with GET /v1/jobs/%s?wait=60",
                  id, job_state_name(record.state), id);
}

bool page_takes(struct page *page, struct transaction *t, bool row)
{
    if (!row)
        page->cursor = 0;
    if (!row || page->count == page->limit)
        return false;
    page->cursor = sql_integer(t, 0);
    page->count++;
    return true;
}

#define LIST(rest) "SELECT " RECORD_COLUMNS " FROM jobs WHERE " rest " number DESC LIMIT $2"

/* Where most jobs have one owner and one state, PostgreSQL would scan them all by number. So it is
 * asked for a range and an order that one index alone gives. SQLite cannot seek to such a range. */
static const char *list_query(const struct database *db, bool by_state)
{
    if (!db->shared)
        return by_state ? LIST("owner = $3 AND state = $4 AND number < $1 ORDER BY")
                        : LIST("owner = $3 AND state <> $4 AND number < $1 ORDER BY");
    return by_state ? LIST("owner = $3 AND state >= $4 AND (state, number) < ($4, $1)"
                           " ORDER BY state DESC,")
                    : LIST("state <> $4 AND owner >= $3 AND (owner, number) < ($3, $1)"
                           " ORDER BY owner DESC,");
}

bool store_list(struct store *store, const char *owner, const enum job_state *state,
                struct page *page, struct job_record *records, struct refusal *refusal)
{
    struct transaction t = database_read(store->db);
    bool row = sql_row(&t, list_query(store->db, state != NULL),
                       VALUES(PAGE_VALUES(page), string_value(owner),
                              string_value(state ? job_state_name(*state) : "hidden")));
    for (page->count = 0; page_takes(page, &t, row); row = sql_next(&t))
        read_record(&t, &records[page->count - 1]);
    return transaction_end(&t, refusal);
}

bool store_count(struct store *store, struct store_counts *counts, struct refusal *refusal)
{
    struct transaction t = database_read(store->db);
    sql_row(&t,
            "SELECT (SELECT count(*) FROM jobs WHERE state = 'queued'),"
            " (SELECT count(*) FROM jobs WHERE state = 'running')",
            NULL);
    *counts = (struct store_counts){sql_integer(&t, 0), sql_integer(&t, 1)};
    return transaction_end(&t, refusal);
}
