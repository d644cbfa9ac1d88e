/* Runs a file's tests on each kind of store, as the suites NAME_sqlite and NAME_postgres. Each test
 * finds `store` open and empty. */
#ifndef TESTS_UNIT_SERVER_STORES_H
#define TESTS_UNIT_SERVER_STORES_H

#include "server/store/claims.h"
#include "tests/unit/suite.h"

extern struct store *store;
extern struct refusal refusal;

#define ASSERT_DONE(call) ck_assert_msg(call, "%s: %s", #call, refusal.detail)
#define ASSERT_REFUSED(call, expected)                                                             \
    do {                                                                                           \
        ck_assert(!(call));                                                                        \
        ck_assert_int_eq(refusal.status, expected);                                                \
    } while (0)

/* Closes it, with its claims left as they are, and opens it as another daemon would. */
void stores_reopen(double retention);

/* As if its daemon had died: reopens it, and queues the jobs again that were running. */
void stores_crash(void);

bool stores_is_postgres(void);

void stores_run(const char *sql); /* behind the store's back */
int64_t stores_number(const char *sql);

/* Adds a job that needs nothing, and that may always wait. */
struct job_record stores_add(const char *owner, const char *body);

void stores_use_sqlite(TCase *tests);
void stores_use_postgres(TCase *tests);

#define ON_STORE(name, kind)                                                                       \
    static void add_tests_on_##kind(TCase *tests)                                                  \
    {                                                                                              \
        stores_use_##kind(tests);                                                                  \
        add_tests(tests);                                                                          \
    }                                                                                              \
    __attribute__((constructor)) static void register_on_##kind(void)                              \
    {                                                                                              \
        suite_register(#name "_" #kind, add_tests_on_##kind);                                      \
    }

#define STORE_SUITE(name)                                                                          \
    static void add_tests(TCase *tests);                                                           \
    ON_STORE(name, sqlite)                                                                         \
    ON_STORE(name, postgres)                                                                       \
    static void add_tests(TCase *tests)

#endif
