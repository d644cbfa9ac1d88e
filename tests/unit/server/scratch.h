/* A folder that lasts for one test. */
#ifndef TESTS_UNIT_SERVER_SCRATCH_H
#define TESTS_UNIT_SERVER_SCRATCH_H

#include <stdbool.h>

/* The two halves of a checked fixture. The folder is the working directory in between. */
void scratch_enter(void);
void scratch_leave(void);

void scratch_write(const char *path, const char *content);
bool scratch_remove(const char *path); /* with all that is in it */

#endif
