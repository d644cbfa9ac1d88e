#include "tests/unit/server/stores.h"

#include <libpq-fe.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "server/base/clock.h"
#include "server/store/inside.h"
#include "tests/unit/server/scratch.h"

struct store *store;
struct refusal refusal;

static char location[128];

/* One server serves every suite. The runner's process starts it, and ends it at its exit. */
static char server_folder[] = "/tmp/riata-postgres-XXXXXX";
static pid_t server, runner;

static void stop_server(void)
{
    if (getpid() != runner)
        return;
    kill(server, SIGQUIT);
    waitpid(server, NULL, 0);
    scratch_remove(server_folder);
}

static void start_server(void)
{
    char *const command[] = {POSTGRES_SCRIPT, server_folder, "-c", "fsync=off", NULL};
    ck_assert_ptr_nonnull(mkdtemp(server_folder));
    ck_assert_int_eq(posix_spawn(&server, *command, NULL, NULL, command, environ), 0);
    runner = getpid();
    atexit(stop_server);
}

static void choose_postgres(void)
{
    if (!server)
        start_server();
    snprintf(location, sizeof location, "postgresql://riata@/postgres?host=%s", server_folder);
    while (PQping(location) != PQPING_OK) {
        ck_assert_msg(!waitpid(server, NULL, WNOHANG), "%s failed", POSTGRES_SCRIPT);
        clock_sleep(0.05);
    }
}

static void choose_sqlite(void)
{
    snprintf(location, sizeof location, "riata.db");
}

static void drop_schema(void)
{
    PGconn *connection = PQconnectdb(location);
    PGresult *result = PQexec(connection, "SET client_min_messages = warning;"
                                          "DROP SCHEMA IF EXISTS riata CASCADE");
    ck_assert_int_eq(PQresultStatus(result), PGRES_COMMAND_OK);
    PQclear(result);
    PQfinish(connection);
}

void stores_reopen(double retention)
{
    store_close(store);
    store = store_open(&(struct store_settings){location, 3600, retention}, &refusal);
    ASSERT_DONE(store);
}

bool stores_is_postgres(void)
{
    return store->db->shared;
}

void stores_crash(void)
{
    stores_reopen(0);
    if (stores_is_postgres()) {
        stores_run("UPDATE jobs SET lease = 1 WHERE lease > 0");
        store->first_contact -= 3600;
    }
    ASSERT_DONE(store_patrol(store, &(int64_t){0}, &refusal));
}

void stores_run(const char *sql)
{
    struct transaction t = database_write(store->db);
    sql_script(&t, sql);
    ASSERT_DONE(transaction_end(&t, &refusal));
}

int64_t stores_number(const char *sql)
{
    struct transaction t = database_read(store->db);
    int64_t number = sql_number(&t, sql, NULL);
    ASSERT_DONE(transaction_end(&t, &refusal));
    return number;
}

struct job_record stores_add(const char *owner, const char *body)
{
    struct text content = {0};
    text_add(&content, body);
    const struct submission submission = {
        .owner = owner, .content = &content, .room.places = INT32_MAX};
    struct job_record record;
    ASSERT_DONE(store_add(store, &submission, &record, NULL, &refusal));
    text_free(&content);
    return record;
}

static void set_up(void)
{
    scratch_enter();
    stores_reopen(0);
}

static void tear_down(void)
{
    store_close(store);
    store = NULL;
    scratch_leave();
}

void stores_use_sqlite(TCase *tests)
{
    tcase_add_unchecked_fixture(tests, choose_sqlite, NULL);
    tcase_add_checked_fixture(tests, set_up, tear_down);
}

void stores_use_postgres(TCase *tests)
{
    tcase_add_unchecked_fixture(tests, choose_postgres, NULL);
    tcase_add_checked_fixture(tests, drop_schema, NULL);
    tcase_add_checked_fixture(tests, set_up, tear_down);
}
