#include "server/store/sql/postgres_link.h"

#include <endian.h>
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>

enum { MOST_VALUES = 12, ANSWER_MILLISECONDS = 60 * 1000 };

/* Of pg_type. */
static const Oid type_ids[] = {[VALUE_INTEGER] = 20, [VALUE_TEXT] = 25, [VALUE_BLOB] = 17};

/* Every statement has an index to use, and its plan is kept from when the tables were empty.
 * A frozen daemon's locks must go, and an acknowledged job must be on disk. */
static const char SESSION[] =
    "SET search_path = riata;"
    "SET enable_seqscan = off; SET enable_bitmapscan = off; SET jit = off;"
    "SET enable_sort = off; SET enable_incremental_sort = off;"
    "SET plan_cache_mode = force_generic_plan;"
    "SET default_transaction_isolation = 'read committed';"
    "SET idle_in_transaction_session_timeout = '5s';"
    "SELECT set_config('synchronous_commit', 'on', false)"
    " WHERE current_setting('synchronous_commit') = 'off'";

static const char *option_value(const PQconninfoOption *options, const char *keyword)
{
    while (strcmp(options->keyword, keyword))
        options++;
    return options->val ? options->val : "";
}

bool postgres_name_url(const char *url, char name[DATABASE_NAME_SIZE], struct refusal *refusal)
{
    PQconninfoOption *options = PQconninfoParse(url, NULL);
    bool sound = false;
    if (options) {
        const char *host = option_value(options, "host"), *port = option_value(options, "port");
        const char *database = option_value(options, "dbname");
        sound = !strchr(host, '@') && !strchr(database, '@') && !port[strspn(port, "0123456789,")];
        snprintf(name, DATABASE_NAME_SIZE, "postgresql://%s%s%s/%s", host, *port ? ":" : "", port,
                 database);
    }
    PQconninfoFree(options);
    return sound || refuse(refusal, 400, "",
                           "the URL of --store is malformed; write it as "
                           "postgresql://USER:PASSWORD@HOST:PORT/DATABASE, with %%40 for an @, "
                           "%%2F for a / and %%25 for a %% in the password");
}

void postgres_link_close(struct postgres_link *link)
{
    PQclear(link->result);
    PQfinish(link->connection);
    *link = (struct postgres_link){0};
}

static bool break_off(struct postgres_link *link, const char *reason, struct transaction *t)
{
    transaction_fail(t, STORE_UNAVAILABLE, reason);
    postgres_link_close(link);
    return false;
}

/* By the start of the SQLSTATE. After 503 a new connection may do better, as one that reaches the
 * new primary does. */
static int status_of(const char *state)
{
    static const struct {
        const char *start;
        int status;
    } statuses[] = {
        {"53100", STORE_FULL},        /* disk_full */
        {"53", STORE_UNAVAILABLE},    /* other resources */
        {"57", STORE_UNAVAILABLE},    /* shutting down */
        {"08", STORE_UNAVAILABLE},    /* the connection */
        {"25006", STORE_UNAVAILABLE}, /* a standby */
        {"25P03", STORE_UNAVAILABLE}, /* idle in a transaction for too long */
        {"40", STORE_UNAVAILABLE},    /* a deadlock */
    };
    for (size_t i = 0; state && i < sizeof statuses / sizeof *statuses; i++)
        if (strncmp(state, statuses[i].start, strlen(statuses[i].start)) == 0)
            return statuses[i].status;
    return state ? STORE_FAILED : STORE_UNAVAILABLE;
}

static bool judge_result(struct postgres_link *link, struct transaction *t)
{
    ExecStatusType outcome = PQresultStatus(link->result);
    if (outcome == PGRES_COMMAND_OK || outcome == PGRES_TUPLES_OK)
        return true;
    int status = status_of(PQresultErrorField(link->result, PG_DIAG_SQLSTATE));
    const char *reason = PQresultErrorField(link->result, PG_DIAG_MESSAGE_PRIMARY);
    if (!reason)
        reason = PQerrorMessage(link->connection);
    if (status == STORE_UNAVAILABLE || PQstatus(link->connection) != CONNECTION_OK)
        return break_off(link, reason, t);
    transaction_fail(t, status, reason);
    return false;
}

/* Keeps the last result of what was sent. The server skips what follows an error. */
static bool await_answer(struct postgres_link *link, bool sent, struct transaction *t)
{
    PQclear(link->result);
    link->result = NULL;
    while (sent) {
        if (PQisBusy(link->connection)) {
            struct pollfd socket = {.fd = PQsocket(link->connection), .events = POLLIN};
            int ready = poll(&socket, 1, ANSWER_MILLISECONDS);
            if (ready == 0 || (ready < 0 && errno != EINTR))
                return break_off(link, "the database gave no answer for a minute", t);
            sent = PQconsumeInput(link->connection);
            continue;
        }
        PGresult *next = PQgetResult(link->connection);
        if (!next)
            return judge_result(link, t);
        PQclear(link->result);
        link->result = next;
    }
    return break_off(link, PQerrorMessage(link->connection), t);
}

bool postgres_link_script(struct postgres_link *link, const char *sql, struct transaction *t)
{
    return await_answer(link, PQsendQuery(link->connection, sql), t);
}

static void ignore_notice(void *context, const char *message)
{
    (void)context;
    (void)message;
}

/* The URL may override what stands before it. SQL_ASCII asks for no conversion of our UTF-8. */
bool postgres_link_open(struct postgres_link *link, const char *url, struct transaction *t)
{
    const char *const keywords[] = {
        "fallback_application_name", "connect_timeout", "tcp_user_timeout", "keepalives_idle",
        "keepalives_interval",       "dbname",          "client_encoding",  NULL};
    const char *const values[] = {"riata", "5", "10000", "5", "2", url, "SQL_ASCII", NULL};
    /* A server that stops as we connect sends a notice, which libpq would print into the log. So
     * the hook is set on a connection that has only begun, and PQreset then makes it anew: unlike
     * PQconnectPoll, it keeps to connect_timeout for each host of the URL. */
    link->connection = PQconnectStartParams(keywords, values, true);
    if (PQstatus(link->connection) != CONNECTION_BAD) {
        PQsetNoticeProcessor(link->connection, ignore_notice, NULL);
        PQreset(link->connection);
    }
    if (PQstatus(link->connection) != CONNECTION_OK)
        return break_off(link, PQerrorMessage(link->connection), t);
    if (postgres_link_script(link, SESSION, t))
        return true;
    postgres_link_close(link);
    return false;
}

struct parameters {
    int count;
    Oid types[MOST_VALUES];
    const char *bytes[MOST_VALUES];
    int lengths[MOST_VALUES], binary[MOST_VALUES];
    uint64_t integers[MOST_VALUES]; /* big-endian */
};

static void encode(const struct value *values, struct parameters *p)
{
    for (p->count = 0; p->count < MOST_VALUES && values[p->count].type != VALUE_END; p->count++) {
        int i = p->count;
        bool integer = values[i].type == VALUE_INTEGER;
        p->types[i] = type_ids[values[i].type];
        p->integers[i] = htobe64((uint64_t)values[i].integer);
        p->bytes[i] = integer ? (const char *)&p->integers[i] : values[i].bytes;
        p->lengths[i] = (int)(integer ? sizeof *p->integers : values[i].length);
        p->binary[i] = true;
    }
}

bool postgres_link_run(struct postgres_link *link, const char *sql, const struct value *values,
                       struct transaction *t)
{
    struct parameters p;
    encode(values, &p);
    int slot = 0;
    while (slot < KEPT_STATEMENTS && link->kept[slot] && link->kept[slot] != sql)
        slot++;
    if (slot == KEPT_STATEMENTS)
        return break_off(link, "too many prepared statements", t);
    char name[16];
    snprintf(name, sizeof name, "riata%d", slot);
    if (!link->kept[slot] &&
        !await_answer(link, PQsendPrepare(link->connection, name, sql, p.count, p.types), t))
        return false;
    link->kept[slot] = sql;
    return await_answer(
        link,
        PQsendQueryPrepared(link->connection, name, p.count, p.bytes, p.lengths, p.binary, true),
        t);
}
