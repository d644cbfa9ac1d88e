/* A new job. Its transaction takes locks in this order: its key, its files, the line.
 *
 * The queue is fair by turns. A new job gets the turn after its owner's last waiting one, or else
 * after the one that is being served. So a turn holds one job of each owner, and it ends, since
 * nobody joins it once it has begun. */
#include <stdio.h>
#include <string.h>

#include "server/store/shelf.h"

enum { LINE_LOCK = 0x4c696e65 }; /* "Line" */

struct receipt store_make_receipt(const char *key, const struct text *body)
{
    struct receipt receipt = {0};
    if (key) {
        id_digest(key, NULL, 0, receipt.key);
        id_digest("", body->bytes, body->length, receipt.body);
    }
    return receipt;
}

/* False if the key belongs to another body. */
static bool select_receipt(struct transaction *t, const char *owner, const struct receipt *receipt,
                           struct job_record *record, struct refusal *refusal)
{
    *record->id = '\0';
    if (!sql_row(t,
                 "SELECT " RECORD_COLUMNS ", body_digest FROM jobs"
                 " WHERE owner = $1 AND idempotency_key = $2",
                 VALUES(string_value(owner), string_value(receipt->key))))
        return true;
    char body[JOB_ID_SIZE];
    read_record(t, record);
    sql_string(t, AFTER_RECORD, body, sizeof body);
    return strcmp(body, receipt->body) == 0 ||
           refuse(refusal, 422, "",
                  "this Idempotency-Key was used for job %s, which had another body; give each "
                  "job a key of its own",
                  record->id);
}

bool store_find_receipt(struct store *store, const char *owner, const struct receipt *receipt,
                        struct job_record *record, struct refusal *refusal)
{
    *record->id = '\0';
    if (!*receipt->key)
        return true;
    struct transaction t = database_read(store->db);
    bool same = select_receipt(&t, owner, receipt, record, refusal);
    return transaction_end(&t, refusal) && same;
}

/* Gives the turn of the owner's next job. */
static int64_t select_backlog(struct transaction *t, const char *owner, struct backlog *backlog)
{
    sql_row(t,
            "SELECT (SELECT count(*) FROM jobs WHERE state = 'queued'),"
            " (SELECT turn + 1 FROM jobs WHERE owner = $1 AND state = 'queued'"
            "  ORDER BY number DESC LIMIT 1),"
            " (SELECT turn FROM jobs WHERE state = 'queued' AND turn > 0 ORDER BY turn LIMIT 1)",
            VALUES(string_value(owner)));
    int64_t after_own = sql_integer(t, 1), served = sql_integer(t, 2);
    *backlog = (struct backlog){.jobs = sql_integer(t, 0), .has_owner = after_own > 0};
    return after_own > served ? after_own : served + 1;
}

bool store_backlog(struct store *store, const char *owner, struct backlog *backlog,
                   struct refusal *refusal)
{
    struct transaction t = database_read(store->db);
    select_backlog(&t, owner, backlog);
    return transaction_end(&t, refusal);
}

bool room_takes(struct room room, struct backlog backlog)
{
    return backlog.jobs < room.places || (room.spare && !backlog.has_owner);
}

/* One call of store_add. */
struct addition {
    struct transaction t;
    const struct submission *submission;
    struct draft draft;
    struct job_record *record;
    struct refusal *refusal;
};

static void write_hidden(struct addition *a, const struct store *store,
                         const struct text *first_event)
{
    const struct submission *s = a->submission;
    a->draft.number = sql_number(
        &a->t,
        "INSERT INTO jobs (id, owner, state, created, body_length, start_length, last_event,"
        " holder, lease) VALUES ($1, $2, 'hidden', now_ms(), $3, $4, 1, $5, " WRITING_LEASE ")"
        " RETURNING number",
        VALUES(string_value(a->record->id), string_value(s->owner),
               integer_value((int64_t)s->content->length), integer_value((int64_t)s->start_length),
               integer_value(store->holder)));
    insert_events(&a->t, a->draft.number, first_event);
    shelf_write(&a->t, &a->draft, s->content);
}

/* A request with the same key may have overtaken this one. Its job is then the answer. */
static bool take_key(struct addition *a)
{
    const struct submission *s = a->submission;
    if (!*s->receipt.key)
        return true;
    struct job_record first;
    transaction_lock(&a->t, id_lock(s->receipt.key));
    bool same = select_receipt(&a->t, s->owner, &s->receipt, &first, a->refusal);
    if (*first.id) {
        *a->record = first;
        transaction_abandon(&a->t);
    }
    return same;
}

/* The lock keeps a file from being erased until its sweeper can see that the job needs it. */
static bool pin_files(struct addition *a)
{
    for (size_t i = 0; i < a->submission->file_count; i++)
        if (!sql_change(
                &a->t,
                "INSERT INTO needs SELECT $1, number FROM files"
                " WHERE number = $2 AND state <> 'hidden' FOR SHARE",
                VALUES(integer_value(a->draft.number), integer_value(a->submission->files[i]))))
            return refuse(a->refusal, 422, "",
                          "a data set was deleted while the job was read; upload it again");
    return true;
}

static bool take_place(struct addition *a, int64_t *turn)
{
    struct backlog backlog;
    transaction_lock(&a->t, LINE_LOCK);
    *turn = select_backlog(&a->t, a->submission->owner, &backlog);
    return room_takes(a->submission->room, backlog) ||
           refuse(a->refusal, STORE_NO_ROOM, "", "the queue is full");
}

static void publish(struct addition *a, const struct store *store, int64_t turn, bool claimed)
{
    const struct receipt *receipt = &a->submission->receipt;
    a->record->created =
        sql_number(&a->t,
                   "UPDATE jobs SET idempotency_key = nullif($2, ''), body_digest = $3, turn = $4,"
                   " state = $5, attempt = $6, holder = $6 * holder, lease = now_ms() + $7,"
                   " created = now_ms(), started = nullif($6 * now_ms(), 0)"
                   " WHERE number = $1 RETURNING created",
                   VALUES(integer_value(a->draft.number), string_value(receipt->key),
                          blob_value(receipt->body, strlen(receipt->body)), integer_value(turn),
                          string_value(claimed ? "running" : "queued"), integer_value(claimed),
                          integer_value(store->lease)));
}

bool store_add(struct store *store, const struct submission *submission, struct job_record *record,
               struct claim *claim, struct refusal *refusal)
{
    *record = (struct job_record){.state = JOB_QUEUED, .last_event = 1};
    if (!id_draw(record->id, refusal))
        return false;
    struct text first_event = {0};
    event_write_state(&first_event, record->last_event, JOB_QUEUED);
    if (first_event.failed) {
        text_free(&first_event);
        return refuse_for_memory(refusal);
    }
    struct addition a = {
        database_write(store->db), submission, {.shelf = &job_shelf}, record, refusal};
    write_hidden(&a, store, &first_event);
    text_free(&first_event);
    int64_t turn = 0;
    bool accepted =
        take_key(&a) && (a.t.abandoned || (pin_files(&a) && (claim || take_place(&a, &turn))));
    if (accepted && !a.t.abandoned)
        publish(&a, store, turn, claim != NULL);
    else
        transaction_abandon(&a.t);
    if (!shelf_finish(&a.t, &a.draft, refusal) || !accepted)
        return false;
    if (claim && !a.t.abandoned) {
        *claim = (struct claim){.number = a.draft.number, .attempt = 1, .last_event = 1};
        memcpy(claim->id, record->id, JOB_ID_SIZE);
        snprintf(claim->owner, OWNER_SIZE, "%s", submission->owner);
    }
    return true;
}
