/* Registers a file's tests with the runner:
 *
 *     SUITE(cholesky)
 *     {
 *         tcase_add_test(tests, deleting_a_column_equals_factoring_without_it);
 *     }
 *
 * CK_RUN_SUITE=cholesky runs that suite alone. */
#ifndef TESTS_UNIT_SUITE_H
#define TESTS_UNIT_SUITE_H

#include <check.h>

void suite_register(const char *name, void (*add_tests)(TCase *tests));

#define SUITE(name)                                                                                \
    static void add_tests(TCase *tests);                                                           \
    __attribute__((constructor)) static void register_suite(void)                                  \
    {                                                                                              \
        suite_register(#name, add_tests);                                                          \
    }                                                                                              \
    static void add_tests(TCase *tests)

#endif
