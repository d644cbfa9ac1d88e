/* A JSON body while it is being read, and the places in it.
 *
 * cJSON holds the envelope alone (see scan.h). Arrays stay text until arrays.h reads them, so a
 * good body's numbers are parsed once. Only a body that is refused is scanned again in full, so
 * that a fault of syntax is always the one reported. */
#ifndef API_DOCUMENT_H
#define API_DOCUMENT_H

#include <cjson/cJSON.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/arena.h"
#include "api/refusal.h"

enum { SHOWN_BYTES = 60 }; /* of a user's name or string, in a detail */

struct document {
    const char *text; /* in UTF-8, with a NUL at `end` */
    const char *end;
    struct arena *arena;
    struct refusal *refusal;
    struct inputs *inputs; /* NULL unless inputs_read reads it */
};

/* A value and the way to it. A node borrows its parent. */
struct node {
    const struct document *document;
    const struct node *parent; /* NULL at the root */
    const char *name;          /* NULL at the root, and for an array's entry */
    int64_t index;
    const cJSON *json; /* NULL if the value is absent or null, and for an array's entry */
};

/* Decodes `length` bytes, which a NUL follows, and hands their root to `read`. That must read
 * every array or refuse, since nothing else checks an array's syntax. */
bool document_read(const char *body, size_t length, struct arena *arena, struct refusal *refusal,
                   bool (*read)(const struct node *root, void *context), void *context);

struct node node_member(const struct node *node, const char *name);
struct node node_entry(const struct node *node, int64_t index);

/* The text of an array: from its opening bracket to its closing one, or to space after that. */
const char *node_array_text(const struct node *node, size_t *length);

/* Both return false. The detail starts with the node's name, as in "problem.X[2] ". */
bool node_refuse(const struct node *node, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
bool node_refuse_kind(const struct node *node, const char *wanted); /* as in "a number" */

/* Moves the refusal that another part has just made to this node, as 422 unless it is 413. One of
 * 500 or more stays as it is. Returns false. */
bool node_adopt_refusal(const struct node *node);

/* arena_reserve and arena_take, which on failure refuse the job and name the node. */
bool node_reserve(const struct node *node, double bytes);
void *node_allocate(const struct node *node, int64_t count, size_t size);
bool node_refuse_size(const struct node *node); /* their refusal, after the arena itself failed */

#endif
