/* What the interface defines and this version lacks. Asking for it is refused, never ignored. */
#ifndef API_LACKING_H
#define API_LACKING_H

#include <stdbool.h>

#include "api/document.h"

enum lack { LACKS_NOTHING, LACKS_DATA_SETS, LACKS_TABLES, LACKS_RESUME };

bool refuse_lacking(const struct node *node, enum lack lack); /* returns false */

#endif
