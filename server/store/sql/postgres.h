#ifndef SERVER_STORE_SQL_POSTGRES_H
#define SERVER_STORE_SQL_POSTGRES_H

#include "server/store/sql/database.h"

/* Creates the schema "riata", or brings it up to this version's format; many daemons may do so at
 * once. A schema that a newer version wrote, or that is no riata store, is refused untouched. */
struct database *postgres_open(const char *url, struct refusal *refusal);

#endif
