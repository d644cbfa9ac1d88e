/* A small file of settings that may be replaced while the daemon runs. For one thread at a time. */
#ifndef SERVER_BASE_WATCHED_H
#define SERVER_BASE_WATCHED_H

#include <sys/stat.h>

#include "api/refusal.h"

enum { WATCHED_MOST_BYTES = 1 << 20 };

struct watched {
    const char *flag; /* that names the file, for messages */
    const char *path;
    struct stat read, seen; /* the file as it was last read, and last looked at */
};

/* Appends the file to `content`. A file that cannot be read is refused with 400. */
bool watched_read(struct watched *file, struct text *content, struct refusal *refusal);

/* Whether it differs from what was read, and has stayed as it is since the call before, so that a
 * file is not read while it is being written. Follows symbolic links, as Kubernetes swaps those. */
bool watched_changed(struct watched *file);

#endif
