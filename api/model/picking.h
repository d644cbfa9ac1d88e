/* Which columns of a table play which part in a regression. */
#ifndef API_MODEL_PICKING_H
#define API_MODEL_PICKING_H

#include "api/model/table_problem.h"

/* Start with `fields` and `table` alone set. */
struct picking {
    const struct table_fields *fields;
    const struct table *table;
    unsigned char *uses; /* an enum use for each column of the table */
    struct columns used; /* those of the roles, and then the features */
};

/* Fills in the problem's roles and features. */
bool pick_columns(struct picking *picking, struct table_problem *problem);

#endif
