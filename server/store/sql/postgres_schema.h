#ifndef SERVER_STORE_SQL_POSTGRES_SCHEMA_H
#define SERVER_STORE_SQL_POSTGRES_SCHEMA_H

#include "server/store/sql/database.h"

/* Brings the schema "riata" up to this version's format, in one transaction. */
bool postgres_schema_migrate(struct database *db, struct refusal *refusal);

#endif
