#include "api/document.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "api/scan.h"
#include "api/unicode.h"

/* ---- Reading ---- */

static bool read_envelope(const struct document *document,
                          bool (*read)(const struct node *root, void *context), void *context)
{
    size_t length = (size_t)(document->end - document->text);
    struct text envelope = {0};
    cJSON *tree = NULL;
    bool good = scan_envelope(document->text, length, &envelope, document->refusal);
    if (good) {
        tree = envelope.failed ? NULL : cJSON_ParseWithLength(envelope.bytes, envelope.length);
        struct node root = {.document = document, .json = tree};
        good = tree ? read(&root, context) : refuse_for_memory(document->refusal);
    }
    if (!good)
        scan_check(document->text, length, document->refusal);
    cJSON_Delete(tree);
    text_free(&envelope);
    return good;
}

/* Points the document at a copy of its text in UTF-8, which `*copy` holds. */
static bool transcode(struct document *document, const char *encoding, char **copy)
{
    size_t length = (size_t)(document->end - document->text);
    struct node root = {.document = document};
    *copy = node_allocate(&root, (int64_t)utf8_room(length), 1);
    if (!*copy)
        return false;
    document->end = utf8_from_utf16(*copy, document->text, length, encoding);
    document->text = *copy;
    return document->end ||
           refuse(document->refusal, 400, "",
                  "not JSON: the text starts as %s but is not; save it as UTF-8", encoding);
}

bool document_read(const char *body, size_t length, struct arena *arena, struct refusal *refusal,
                   bool (*read)(const struct node *root, void *context), void *context)
{
    struct document document = {body, body + length, arena, refusal, NULL};
    const char *encoding = utf16_encoding(body, length);
    char *copy = NULL;
    bool good = !encoding || transcode(&document, encoding, &copy);
    if (good) {
        document.text = skip_byte_order_mark(document.text);
        good = read_envelope(&document, read, context);
    }
    arena_release(arena, copy);
    return good;
}

/* ---- Places ---- */

struct node node_member(const struct node *node, const char *name)
{
    const cJSON *json = cJSON_GetObjectItemCaseSensitive(node->json, name);
    return (struct node){node->document, node, name, 0, cJSON_IsNull(json) ? NULL : json};
}

struct node node_entry(const struct node *node, int64_t index)
{
    return (struct node){node->document, node, NULL, index, NULL};
}

const char *node_array_text(const struct node *node, size_t *length)
{
    const cJSON *offset = node->json->child;
    *length = (size_t)offset->next->valuedouble;
    return node->document->text + (size_t)offset->valuedouble;
}

/* As RFC 6901 writes it: /problem/X/2. It stops at the parent of a name that is too long. */
static void add_pointer(struct text *out, const struct node *node)
{
    if (!node->parent)
        return;
    add_pointer(out, node->parent);
    if (node->name && strlen(node->name) > SHOWN_BYTES)
        return;
    text_add(out, "/");
    if (!node->name)
        text_add_integer(out, node->index);
    for (const char *at = node->name; at && *at; at++) {
        if (*at == '~' || *at == '/')
            text_add(out, *at == '~' ? "~0" : "~1");
        else
            text_append(out, at, 1);
    }
}

/* As people write it: problem.X[2]. */
static void add_name(struct text *out, const struct node *node)
{
    if (!node->parent) {
        text_add(out, "the job");
    } else if (node->name) {
        if (node->parent->parent) {
            add_name(out, node->parent);
            text_add(out, ".");
        }
        text_append(out, node->name, strnlen(node->name, SHOWN_BYTES));
    } else {
        add_name(out, node->parent);
        text_add(out, "[");
        text_add_integer(out, node->index);
        text_add(out, "]");
    }
}

/* ---- Refusals ---- */

bool node_refuse(const struct node *node, const char *format, ...)
{
    struct refusal *refusal = node->document->refusal;
    char cause[sizeof refusal->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);

    struct text pointer = {0};
    struct text name = {0};
    add_pointer(&pointer, node);
    add_name(&name, node);
    if (text_reserve(&pointer, 0) && text_reserve(&name, 0))
        refuse(refusal, 422, pointer.bytes, "%s %s", name.bytes, cause);
    else
        refuse_for_memory(refusal);
    text_free(&pointer);
    text_free(&name);
    return false;
}

bool node_refuse_kind(const struct node *node, const char *wanted)
{
    static const char *const kinds[] = {
        [cJSON_False] = "false",     [cJSON_True] = "true",      [cJSON_NULL] = "null",
        [cJSON_Number] = "a number", [cJSON_Array] = "an array", [cJSON_Object] = "an object",
    };
    if (cJSON_IsString(node->json))
        return node_refuse(node, "is the string \"%.*s\"; give %s", SHOWN_BYTES,
                           node->json->valuestring, wanted);
    return node_refuse(node, "is %s; give %s", kinds[node->json ? node->json->type : cJSON_NULL],
                       wanted);
}

bool node_adopt_refusal(const struct node *node)
{
    struct refusal *refusal = node->document->refusal;
    const int status = refusal->status;
    if (status < 500)
        node_refuse(node, "is refused: %s", refusal->detail);
    if (status == 413 && refusal->status == 422)
        refusal->status = status;
    return false;
}

bool node_refuse_size(const struct node *node)
{
    const struct arena *arena = node->document->arena;
    struct refusal *refusal = node->document->refusal;
    if (arena->used <= arena->limit)
        return refuse_for_memory(refusal);
    node_refuse(
        node,
        "brings the memory needed to %.0f bytes or more, past the limit of %.0f; send a smaller "
        "job, or raise --max-job-memory",
        arena->used, arena->limit);
    if (refusal->status == 422)
        refusal->status = 413;
    return false;
}

bool node_reserve(const struct node *node, double bytes)
{
    return arena_reserve(node->document->arena, bytes) || node_refuse_size(node);
}

void *node_allocate(const struct node *node, int64_t count, size_t size)
{
    void *array = arena_take(node->document->arena, (double)count * (double)size);
    if (!array)
        node_refuse_size(node);
    return array;
}
