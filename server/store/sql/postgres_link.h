/* One connection to PostgreSQL, which one thread uses at a time. No wait on it lasts for ever. */
#ifndef SERVER_STORE_SQL_POSTGRES_LINK_H
#define SERVER_STORE_SQL_POSTGRES_LINK_H

#include <libpq-fe.h>

#include "server/store/sql/driver.h"

/* A zeroed one is closed. Any call closes it if the connection breaks. */
struct postgres_link {
    PGconn *connection;
    PGresult *result; /* of the last statement, in binary form */
    const char *kept[KEPT_STATEMENTS];
};

/* Writes the URL without its password and options. Refuses, with 400, one that libpq would misread
 * in such a way that its messages could hold the password. */
bool postgres_name_url(const char *url, char name[DATABASE_NAME_SIZE], struct refusal *refusal);

/* Each puts a failure into `t`, and is then false. */
bool postgres_link_open(struct postgres_link *link, const char *url, struct transaction *t);
bool postgres_link_run(struct postgres_link *link, const char *sql, const struct value *values,
                       struct transaction *t);
bool postgres_link_script(struct postgres_link *link, const char *sql, struct transaction *t);

void postgres_link_close(struct postgres_link *link);

#endif
