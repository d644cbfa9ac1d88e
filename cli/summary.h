/* A regression's result, for a person to read. */
#ifndef CLI_SUMMARY_H
#define CLI_SUMMARY_H

#include "api/text.h"

/* The job's fields of these names, or NULL. */
struct w_choice {
    const char *rule, *choose;
};

/* Prints the coefficients on standard output, and the warnings on standard error. Returns the exit
 * status. */
int print_summary(const struct text *result, struct w_choice choice);

#endif
