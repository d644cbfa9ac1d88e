/* What the tests of tables share. */
#ifndef TESTS_UNIT_API_TABLES_H
#define TESTS_UNIT_API_TABLES_H

#include "api/data/table.h"
#include "api/text.h"

/* A row of cases leaves out the members that it does not need. */
#pragma GCC diagnostic ignored "-Wmissing-field-initializers"

/* A file, and what is to come of it. */
struct table_case {
    const char *file;
    /* The columns, as in `x=1.5 NA | sex=<f> <m> | id!`, where ! marks a fault; or NULL if the
     * file is refused. */
    const char *columns;
    /* Part of the refusal, or of the complaints and warnings; NULL if there are to be none. */
    const char *message;
    struct table_options options;
};

void check_table_case(const struct table_case *given);

/* Reads a copy that no NUL follows, and fails the test if it is refused. */
struct table *table_from(const char *bytes, size_t length, const struct table_options *options);

void render_table(const struct table *table, struct text *out);

#define ADD_CASES(test, cases)                                                                     \
    tcase_add_loop_test(tests, test, 0, (int)(sizeof(cases) / sizeof *(cases)))

#endif
