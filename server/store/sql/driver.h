/* What a kind of database gives database.c. Only `end` is called once a transaction has failed. */
#ifndef SERVER_STORE_SQL_DRIVER_H
#define SERVER_STORE_SQL_DRIVER_H

#include "server/store/sql/database.h"

enum { KEPT_STATEMENTS = 128 }; /* on each connection */

struct driver {
    void (*begin)(struct transaction *t); /* sets the connection, or fails */
    void (*end)(struct transaction *t);   /* of one that has a connection */
    bool (*run)(struct transaction *t, const char *sql, const struct value *values);
    bool (*next)(struct transaction *t);
    void (*script)(struct transaction *t, const char *sql);
    int64_t (*integer)(struct transaction *t, int column);
    const char *(*bytes)(struct transaction *t, int column, size_t *length);
    void (*scrub)(struct database *db); /* may be NULL */
    void (*close)(struct database *db);
};

/* Refuses a store whose format is not from 0 to `newest`. */
bool check_format(int64_t format, int newest, const char *name, struct refusal *refusal);

#endif
