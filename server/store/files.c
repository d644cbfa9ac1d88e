#include "server/store/files.h"

#include <string.h>

#include "server/base/clock.h"
#include "server/store/shelf.h"

/* A use is noted once this share of the retention has passed, so that most uses write nothing.
 * With no retention it is noted hourly, for the day when one is set. */
enum { NOTES_A_RETENTION = 100, HOUR_MILLISECONDS = 3600 * 1000 };

#define KEPT " WHERE owner = $1 AND id = $2 AND state = 'kept'"
#define DESCRIPTIONS "SELECT number, id, created, length, description FROM files"

static bool end_for_file(struct transaction *t, bool found, const char *id, struct refusal *refusal)
{
    return transaction_end(t, refusal) && (found || store_refuse_dataset(refusal, id));
}

/* Of a row that starts with these three. */
static void read_file_record(struct transaction *t, struct file_record *file)
{
    file->number = sql_integer(t, 0);
    sql_string(t, 1, file->id, sizeof file->id);
    file->length = sql_integer(t, 2);
}

void store_name_file(const struct text *bytes, const char *options, struct file_record *file)
{
    *file = (struct file_record){.length = (int64_t)bytes->length};
    id_digest(options, bytes->bytes, bytes->length, file->id);
}

bool store_add_file(struct store *store, const char *owner, const struct text *bytes,
                    const char *options, const char *members, struct file_record *file,
                    struct refusal *refusal)
{
    const struct value *name = VALUES(string_value(owner), string_value(file->id));
    struct transaction t = database_write(store->db);
    struct draft draft = {.shelf = &file_shelf};
    draft.number = sql_number(
        &t,
        "INSERT INTO files (owner, id, state, created, used, length, holder, lease, options,"
        " description) VALUES ($1, $2, 'hidden', now_ms(), 0, $3, $4, " WRITING_LEASE ", $5, $6)"
        " RETURNING number",
        VALUES(name[0], name[1], integer_value(file->length), integer_value(store->holder),
               blob_value(options, strlen(options)), string_value(members)));
    shelf_write(&t, &draft, bytes);
    transaction_lock(&t, id_lock(file->id));
    file->number = sql_number(&t, "SELECT number FROM files" KEPT, name);
    if (file->number)
        transaction_abandon(&t);
    else
        file->number = sql_number(
            &t,
            "UPDATE files SET state = 'kept', used = now_ms() WHERE number = $1 RETURNING number",
            VALUES(integer_value(draft.number)));
    return shelf_finish(&t, &draft, refusal);
}

/* A file can be read while the disk is full, so a failure here is no refusal. */
static void note_use(struct store *store, const struct file_record *file)
{
    struct transaction t = database_write(store->db);
    sql_row(&t, "UPDATE files SET used = now_ms() WHERE number = $1",
            VALUES(integer_value(file->number)));
    transaction_end(&t, &(struct refusal){0});
}

bool store_find_file(struct store *store, const char *owner, const char *id,
                     struct file_record *file, struct refusal *refusal)
{
    struct transaction t = database_read(store->db);
    bool found = sql_row(&t, "SELECT number, id, length, now_ms() - used FROM files" KEPT,
                         VALUES(string_value(owner), id_value(id)));
    int64_t unused_for = found ? sql_integer(&t, 3) : 0;
    if (found)
        read_file_record(&t, file);
    if (!end_for_file(&t, found, id, refusal))
        return false;
    if (unused_for > (store->retention ? store->retention / NOTES_A_RETENTION : HOUR_MILLISECONDS))
        note_use(store, file);
    return true;
}

bool store_find_needed_file(struct store *store, int64_t job, const char *id,
                            struct file_record *file, struct refusal *refusal)
{
    struct transaction t = database_read(store->db);
    bool found = sql_row(&t,
                         "SELECT number, id, length FROM needs CROSS JOIN files"
                         " WHERE job = $1 AND number = file AND id = $2",
                         VALUES(integer_value(job), id_value(id)));
    if (found)
        read_file_record(&t, file);
    return end_for_file(&t, found, id, refusal);
}

bool store_read_file(struct store *store, const struct file_record *file, struct text *bytes,
                     struct text *options, struct refusal *refusal)
{
    struct transaction t = database_read(store->db);
    bool found = sql_row(&t, "SELECT options FROM files WHERE number = $1",
                         VALUES(integer_value(file->number)));
    if (found)
        sql_append(&t, 0, options);
    return end_for_file(&t, found, file->id, refusal) &&
           (!options->failed || refuse_for_memory(refusal)) &&
           shelf_read(store->db, &file_shelf, file->number, file->length, bytes, refusal);
}

static void append_description(struct transaction *t, struct text *out)
{
    text_add(out, "{\"id\":\"");
    sql_append(t, 1, out);
    text_add(out, "\",\"created\":\"");
    clock_write_date(sql_integer(t, 2), out);
    text_add(out, "\",\"bytes\":");
    text_add_integer(out, sql_integer(t, 3));
    text_add(out, ",");
    sql_append(t, 4, out);
    text_add(out, "}");
}

bool store_describe_file(struct store *store, const char *owner, const char *id,
                         struct text *description, struct refusal *refusal)
{
    struct transaction t = database_read(store->db);
    bool found = sql_row(&t, DESCRIPTIONS KEPT, VALUES(string_value(owner), id_value(id)));
    if (found)
        append_description(&t, description);
    return end_for_file(&t, found, id, refusal) &&
           (!description->failed || refuse_for_memory(refusal));
}

bool store_list_files(struct store *store, const char *owner, struct page *page,
                      struct text *descriptions, struct refusal *refusal)
{
    struct transaction t = database_read(store->db);
    bool row = sql_row(&t,
                       DESCRIPTIONS " WHERE number < $1 AND owner = $3 AND state = 'kept'"
                                    " ORDER BY number DESC LIMIT $2",
                       VALUES(PAGE_VALUES(page), string_value(owner)));
    for (page->count = 0; page_takes(page, &t, row); row = sql_next(&t)) {
        text_add(descriptions, page->count > 1 ? "," : "");
        append_description(&t, descriptions);
    }
    return transaction_end(&t, refusal) && (!descriptions->failed || refuse_for_memory(refusal));
}

bool store_erase_file(struct store *store, const char *owner, const char *id,
                      struct refusal *refusal)
{
    struct transaction t = database_write(store->db);
    int64_t number =
        sql_number(&t, "UPDATE files SET state = 'hidden', lease = 0" KEPT " RETURNING number",
                   VALUES(string_value(owner), id_value(id)));
    if (!end_for_file(&t, number, id, refusal))
        return false;
    shelf_purge(store->db, &file_shelf, number);
    return true;
}
