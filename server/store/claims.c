/* A job's way from its claim to its end. Only a running job has both an attempt and a holder. */
#include "server/store/claims.h"

#include "server/store/shelf.h"

enum { ROW_BYTES = 16 << 10 };

/* $1 is the holder and $2 the lease. */
#define CLAIM(which)                                                                               \
    "UPDATE jobs SET state = 'running', attempt = attempt + 1, turn = 0, holder = $1,"             \
    " lease = now_ms() + $2, started = now_ms(), on_trial = cancel_requested"                      \
    " WHERE number = " which " RETURNING number, id, owner, attempt, lapses, last_event,"          \
    " started - created, cancel_requested, body_length"

#define HELD " WHERE number = $1 AND attempt = $2 AND holder = $3"
#define HELD_VALUES(store, claim)                                                                  \
    integer_value((claim)->number), integer_value((claim)->attempt), integer_value((store)->holder)

static void read_claim(struct transaction *t, struct claim *claim)
{
    claim->number = sql_integer(t, 0);
    sql_string(t, 1, claim->id, sizeof claim->id);
    sql_string(t, 2, claim->owner, sizeof claim->owner);
    claim->attempt = sql_integer(t, 3);
    claim->lapses = sql_integer(t, 4);
    claim->last_event = sql_integer(t, 5);
    claim->waited = 1e-3 * (double)sql_integer(t, 6);
    claim->cancel_requested = sql_integer(t, 7);
    claim->length = sql_integer(t, 8);
}

bool store_claim(struct store *store, struct claim *claim, bool *more, struct refusal *refusal)
{
    *claim = (struct claim){0};
    struct transaction t = database_write(store->db);
    if (sql_row(&t,
                CLAIM("(SELECT number FROM jobs WHERE state = 'queued' ORDER BY turn, number"
                      " LIMIT 1 FOR UPDATE SKIP LOCKED)"),
                VALUES(integer_value(store->holder), integer_value(store->lease))))
        read_claim(&t, claim);
    *more = claim->number &&
            sql_row(&t, "SELECT 1 FROM jobs WHERE state = 'queued' ORDER BY turn LIMIT 1", NULL);
    return transaction_end(&t, refusal);
}

bool store_read_job(struct store *store, const struct claim *claim, struct text *body,
                    struct text *start, struct refusal *refusal)
{
    struct transaction t = database_read(store->db);
    bool found = sql_row(&t, "SELECT body_length, start_length FROM jobs" HELD,
                         VALUES(HELD_VALUES(store, claim)));
    int64_t length = found ? sql_integer(&t, 0) : 0, start_length = found ? sql_integer(&t, 1) : 0;
    if (!end_for_job(&t, found, claim->id, refusal) ||
        !shelf_read(store->db, &job_shelf, claim->number, length, body, refusal))
        return false;
    if (start_length) {
        body->length -= (size_t)start_length;
        text_append(start, body->bytes + body->length, (size_t)start_length);
        body->bytes[body->length] = '\0';
    }
    return !start->failed || refuse_for_memory(refusal);
}

/* Lines share a row, since a row costs a statement. A long line has one to itself, so that a result
 * is read without much else. */
void insert_events(struct transaction *t, int64_t job, const struct text *lines)
{
    struct event next = {0};
    for (bool more = event_next(lines, &next); more;) {
        struct event first = next, last;
        do {
            last = next;
            more = event_next(lines, &next);
        } while (more && next.json + next.length - first.json <= ROW_BYTES);
        sql_row(t, "INSERT INTO events VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
                VALUES(integer_value(job), integer_value(last.id),
                       text_value(first.json, (size_t)(last.json - first.json) + last.length)));
    }
}

static int64_t last_id(const struct text *lines, int64_t otherwise)
{
    struct event last = {.id = otherwise};
    while (event_next(lines, &last))
        continue;
    return last.id;
}

/* The claim does not hold: either this very call ended it and its answer was lost, or it was taken
 * away. Then its daemon has evidently not died, and the lapse is struck from the job's account. */
static bool was_recorded(struct transaction *t, const struct claim *claim, enum job_state state,
                         int64_t last_event)
{
    const struct value job = integer_value(claim->number);
    if (sql_row(t,
                "SELECT 1 FROM jobs WHERE number = $1 AND attempt = $2 AND state = $3"
                " AND last_event = $4",
                VALUES(job, integer_value(claim->attempt), string_value(job_state_name(state)),
                       integer_value(last_event))))
        return true;
    sql_row(t, "UPDATE jobs SET lapses = lapses - 1 WHERE number = $1 AND lapses > 0", VALUES(job));
    return false;
}

bool store_record(struct store *store, struct claim *claim, const struct text *lines,
                  enum job_state state, struct refusal *refusal)
{
    if (claim->lost)
        return store_refuse_id(refusal, claim->id);
    int64_t last_event = last_id(lines, claim->last_event);
    struct transaction t = database_write(store->db);
    bool held = sql_row(&t,
                        "UPDATE jobs SET state = $4, last_event = $5, lease = now_ms() + $6,"
                        " holder = CASE $4 WHEN 'running' THEN holder ELSE 0 END,"
                        " started = CASE WHEN $4 <> 'queued' THEN started END,"
                        " ended = CASE WHEN $4 NOT IN ('queued', 'running') THEN now_ms() END" HELD
                        " RETURNING cancel_requested",
                        VALUES(HELD_VALUES(store, claim), string_value(job_state_name(state)),
                               integer_value(last_event), integer_value(store->lease)));
    if (held) {
        claim->cancel_requested = sql_integer(&t, 0);
        insert_events(&t, claim->number, lines);
    }
    bool recorded = held || was_recorded(&t, claim, state, last_event);
    if (!transaction_end(&t, refusal))
        return false;
    claim->last_event = last_event;
    claim->lost = !recorded;
    return recorded || store_refuse_id(refusal, claim->id);
}

bool store_begin_trial(struct store *store, const struct claim *claim, struct refusal *refusal)
{
    struct transaction t = database_write(store->db);
    bool held =
        sql_change(&t, "UPDATE jobs SET on_trial = 1" HELD, VALUES(HELD_VALUES(store, claim)));
    return end_for_job(&t, held, claim->id, refusal);
}

bool store_cancel(struct store *store, const char *owner, const char *id, struct claim *claim,
                  struct refusal *refusal)
{
    *claim = (struct claim){0};
    struct transaction t = database_write(store->db);
    int64_t job = select_job(&t, owner, id, &(struct job_record){0});
    if (sql_number(&t,
                   "UPDATE jobs SET cancel_requested = 1 WHERE number = $1 AND ended IS NULL"
                   " RETURNING state = 'queued'",
                   VALUES(integer_value(job))) &&
        sql_row(
            &t, CLAIM("$3"),
            VALUES(integer_value(store->holder), integer_value(store->lease), integer_value(job))))
        read_claim(&t, claim);
    return end_for_job(&t, job, id, refusal);
}

bool store_erase(struct store *store, const char *owner, const char *id, struct refusal *refusal)
{
    struct transaction t = database_write(store->db);
    int64_t job = select_job(&t, owner, id, &(struct job_record){0});
    sql_row(&t, "UPDATE jobs SET " JOB_ERASED " WHERE number = $1", VALUES(integer_value(job)));
    if (!end_for_job(&t, job, id, refusal))
        return false;
    shelf_purge(store->db, &job_shelf, job);
    return true;
}
