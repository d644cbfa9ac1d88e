/* A store's URL as the log and messages name it. */
#include <string.h>

#include "server/store/sql/postgres_link.h"
#include "tests/unit/suite.h"

static const struct {
    const char *url, *name; /* NULL if it is refused */
} urls[] = {
    {"postgresql://ana:hunter2@db:5433/riata?sslmode=require", "postgresql://db:5433/riata"},
    {"postgres://db/riata?password=hunter2", "postgresql://db/riata"},
    {"postgresql://ana:x%40hunter2@a:1,b:2/riata", "postgresql://a,b:1,2/riata"},
    {"postgresql://ana:x@hunter2@db/riata", NULL},
    {"postgresql://ana:1/hunter2@db/riata", NULL},
    {"postgresql://ana:%hunter2@db/riata", NULL},
    {"postgresql://ana:hunter2/riata", NULL},
    {"postgresql://db/riata?hunter2", NULL},
};

START_TEST(a_url_is_named_or_refused_without_its_password)
{
    char name[DATABASE_NAME_SIZE];
    struct refusal refusal = {0};
    if (postgres_name_url(urls[_i].url, name, &refusal)) {
        ck_assert_pstr_eq(name, urls[_i].name);
    } else {
        ck_assert_ptr_null(urls[_i].name);
        ck_assert_ptr_null(strstr(refusal.detail, "hunter2"));
    }
}
END_TEST

SUITE(url)
{
    tcase_add_loop_test(tests, a_url_is_named_or_refused_without_its_password, 0,
                        sizeof urls / sizeof *urls);
}
