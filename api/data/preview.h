/* What a person needs to see of a table in order to choose a model for it. */
#ifndef API_DATA_PREVIEW_H
#define API_DATA_PREVIEW_H

#include "api/data/table.h"
#include "api/text.h"

/* Appends members to an open JSON object: `faults`, `missing`, `binary` and `deviations`, with an
 * entry for each column, and `preview`, the first cells of the first rows. */
void table_preview(const struct table *table, struct text *out);

#endif
