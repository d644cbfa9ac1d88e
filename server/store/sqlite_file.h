/* The SQLite store's file: its format, and the right to use it. */
#ifndef SERVER_STORE_SQLITE_FILE_H
#define SERVER_STORE_SQLITE_FILE_H

#include "api/refusal.h"
#include "server/store/database.h"

struct sqlite_file {
    int descriptor; /* holds the lock that keeps other daemons out */
    struct database *writer, *reader;
};

/* Creates the file, or brings it up to this version's schema. One that another daemon holds, that
 * a newer version wrote, or that is no riata store is refused untouched. Call sqlite_file_close
 * whatever this returns. */
bool sqlite_file_open(struct sqlite_file *file, const char *path, struct refusal *refusal);

void sqlite_file_close(struct sqlite_file *file);

#endif
