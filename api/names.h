/* Strings of a document, and lists of them. The document's arena owns all that is returned here,
 * but for a tree, and NULL means that it was refused. */
#ifndef API_NAMES_H
#define API_NAMES_H

#include <stdint.h>

#include "api/document.h"

/* Parses an array of strings or objects, whose own arrays are then trees too. The caller deletes
 * it. */
cJSON *read_tree(const struct node *node);

const char *copy_string(const struct node *node, const char *string);

/* An array of strings: in the document's text, or in a tree. */
const char **read_strings(const struct node *node, int64_t *count);
const char **read_tree_strings(const struct node *node, int64_t *count);

/* Finds a name in a list by bisection. It borrows the list. */
struct name_index {
    const char *const *names;
    const char *const **sorted;
    int64_t count;
};

bool name_index_build(const struct node *node, const char *const *names, int64_t count,
                      struct name_index *index);
int64_t name_index_find(const struct name_index *index, const char *name); /* -1 if absent */

#endif
