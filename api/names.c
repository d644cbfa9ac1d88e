#include "api/names.h"

#include <stdlib.h>
#include <string.h>

enum { TREE_BYTES_PER_ITEM = 150 }; /* cJSON's item, its key and its string, with malloc's own */

/* ---- Reading ---- */

cJSON *read_tree(const struct node *node)
{
    if (!cJSON_IsArray(node->json)) {
        node_refuse_kind(node, "an array");
        return NULL;
    }
    size_t length;
    const char *text = node_array_text(node, &length);
    double bytes = (double)length;
    for (size_t i = 0; i < length; i++)
        bytes += text[i] == ',' || text[i] == '[' || text[i] == '{' ? TREE_BYTES_PER_ITEM : 0;
    if (!node_reserve(node, bytes))
        return NULL;
    node_reserve(node, -bytes); /* no tree is kept for long */
    cJSON *tree = cJSON_ParseWithLength(text, length);
    if (!tree) /* if the text is at fault, document_read will say so instead */
        refuse_for_memory(node->document->refusal);
    return tree;
}

const char *copy_string(const struct node *node, const char *string)
{
    char *copy = node_allocate(node, 1, strlen(string) + 1);
    return copy ? memcpy(copy, string, strlen(string) + 1) : NULL;
}

static bool measure_strings(const struct node *node, int64_t *count, size_t *bytes)
{
    if (!cJSON_IsArray(node->json))
        return node_refuse_kind(node, "an array of names");
    for (const cJSON *item = node->json->child; item; item = item->next, ++*count) {
        struct node entry = node_entry(node, *count);
        entry.json = item;
        if (!cJSON_IsString(item))
            return node_refuse_kind(&entry, "a name, as a string");
        *bytes += sizeof(char *) + strlen(item->valuestring) + 1;
    }
    return true;
}

const char **read_tree_strings(const struct node *node, int64_t *count)
{
    size_t bytes = 0;
    *count = 0;
    const char **strings =
        measure_strings(node, count, &bytes) ? node_allocate(node, 1, bytes) : NULL;
    if (!strings)
        return NULL;
    char *end = (char *)(strings + *count);
    const char **next = strings;
    for (const cJSON *item = node->json->child; item; item = item->next) {
        *next++ = end;
        end = stpcpy(end, item->valuestring) + 1;
    }
    return strings;
}

const char **read_strings(const struct node *node, int64_t *count)
{
    if (!cJSON_IsArray(node->json))
        return read_tree_strings(node, count);
    cJSON *tree = read_tree(node);
    struct node parsed = *node;
    parsed.json = tree;
    const char **strings = tree ? read_tree_strings(&parsed, count) : NULL;
    cJSON_Delete(tree);
    return strings;
}

/* ---- Finding ---- */

static int compare_entries(const void *a, const void *b)
{
    return strcmp(**(const char *const *const *)a, **(const char *const *const *)b);
}

bool name_index_build(const struct node *node, const char *const *names, int64_t count,
                      struct name_index *index)
{
    *index = (struct name_index){names, node_allocate(node, count, sizeof *index->sorted), count};
    if (!index->sorted)
        return false;
    for (int64_t k = 0; k < count; k++)
        index->sorted[k] = &names[k];
    qsort(index->sorted, (size_t)count, sizeof *index->sorted, compare_entries);
    return true;
}

int64_t name_index_find(const struct name_index *index, const char *name)
{
    const char *const *key = &name;
    const char *const **found =
        bsearch(&key, index->sorted, (size_t)index->count, sizeof *index->sorted, compare_entries);
    return found ? *found - index->names : -1;
}
