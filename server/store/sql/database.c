#include "server/store/sql/database.h"

#include <stdio.h>
#include <string.h>

#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/store/sql/driver.h"

enum { QUIET_SECONDS = 5 }; /* between log lines: an outage fails every call that is tried again */

struct value integer_value(int64_t integer)
{
    return (struct value){.type = VALUE_INTEGER, .integer = integer};
}

struct value string_value(const char *string)
{
    return text_value(string, string ? strlen(string) : 0);
}

struct value text_value(const char *bytes, size_t length)
{
    return (struct value){.type = VALUE_TEXT, .bytes = bytes, .length = length};
}

struct value blob_value(const char *bytes, size_t length)
{
    return (struct value){.type = VALUE_BLOB, .bytes = bytes, .length = length};
}

static struct transaction begin(struct database *db, bool writes)
{
    struct transaction t = {.db = db, .writes = writes};
    db->driver->begin(&t);
    return t;
}

struct transaction database_read(struct database *db)
{
    return begin(db, false);
}

struct transaction database_write(struct database *db)
{
    return begin(db, true);
}

void transaction_fail(struct transaction *t, int status, const char *reason)
{
    if (t->failure)
        return;
    t->failure = status;
    snprintf(t->reason, sizeof t->reason, "%.*s", (int)strcspn(reason, "\n"), reason);
}

static void release(struct transaction *t)
{
    if (t->connection)
        t->db->driver->end(t);
    t->connection = NULL;
}

/* libpq's reasons name the database's host and user, which are not for clients. */
static const char *public_reason(const struct transaction *t)
{
    if (!t->db->shared)
        return t->reason;
    return strcasestr(t->reason, "memory") ? "memory ran out" : "the daemon's log has the cause";
}

bool transaction_end(struct transaction *t, struct refusal *refusal)
{
    release(t);
    if (!t->failure)
        return true;
    if (clock_seconds() >= t->db->quiet_until) {
        t->db->quiet_until = clock_seconds() + QUIET_SECONDS;
        log_line("the store failed: %s", t->reason);
    }
    if (t->failure == STORE_UNAVAILABLE)
        return refuse(refusal, t->failure, "",
                      "the store is not available (%s); try again shortly, and send jobs with an "
                      "Idempotency-Key so that a repeat is safe",
                      public_reason(t));
    return refuse(refusal, t->failure, "", "the store failed (%s); %s, and try again", t->reason,
                  t->failure == STORE_FULL ? "make room on its disk"
                                           : "check its database and the room on its disk");
}

bool transaction_renew(struct transaction *t)
{
    release(t);
    if (t->failure)
        return false;
    t->db->driver->begin(t);
    return true;
}

void transaction_abandon(struct transaction *t)
{
    t->abandoned = true;
}

void transaction_lock(struct transaction *t, int64_t key)
{
    if (t->db->shared)
        sql_row(t, "SELECT pg_advisory_xact_lock($1)", VALUES(integer_value(key)));
}

static bool is_live(const struct transaction *t)
{
    return !t->failure && !t->abandoned;
}

bool sql_row(struct transaction *t, const char *sql, const struct value *values)
{
    static const struct value none = {.type = VALUE_END};
    t->changes = 0;
    return is_live(t) && t->db->driver->run(t, sql, values ? values : &none);
}

bool sql_next(struct transaction *t)
{
    return is_live(t) && t->db->driver->next(t);
}

int64_t sql_number(struct transaction *t, const char *sql, const struct value *values)
{
    return sql_row(t, sql, values) ? sql_integer(t, 0) : 0;
}

int64_t sql_change(struct transaction *t, const char *sql, const struct value *values)
{
    sql_row(t, sql, values);
    return t->changes;
}

void sql_script(struct transaction *t, const char *sql)
{
    if (is_live(t))
        t->db->driver->script(t, sql);
}

int64_t sql_integer(struct transaction *t, int column)
{
    return is_live(t) ? t->db->driver->integer(t, column) : 0;
}

const char *sql_bytes(struct transaction *t, int column, size_t *length)
{
    const char *bytes = is_live(t) ? t->db->driver->bytes(t, column, length) : NULL;
    if (!bytes)
        *length = 0;
    return bytes ? bytes : "";
}

void sql_string(struct transaction *t, int column, char *string, size_t size)
{
    size_t length;
    const char *bytes = sql_bytes(t, column, &length);
    snprintf(string, size, "%.*s", (int)length, bytes);
}

void sql_append(struct transaction *t, int column, struct text *out)
{
    size_t length;
    const char *bytes = sql_bytes(t, column, &length);
    text_append(out, bytes, length);
}

void database_scrub(struct database *db)
{
    if (db->driver->scrub)
        db->driver->scrub(db);
}

void database_close(struct database *db)
{
    if (db)
        db->driver->close(db);
}

bool check_format(int64_t format, int newest, const char *name, struct refusal *refusal)
{
    return (format >= 0 && format <= newest) ||
           refuse(refusal, 500, "",
                  "the store %s has format %lld, from a newer riata; this one reads up to format "
                  "%d. Upgrade riata, or give --store another place",
                  name, (long long)format, newest);
}
