#include "api/data/csv/keys.h"

#include <stdlib.h>
#include <string.h>

#include "api/unicode.h"

size_t keys_room(size_t count, size_t bytes)
{
    return count * (sizeof(struct key) + 1) + utf8_fold_room(bytes);
}

struct keys keys_in(void *memory, size_t count)
{
    return (struct keys){.entries = memory, .spare = (char *)memory + count * sizeof(struct key)};
}

void keys_add(struct keys *keys, const char *text, int32_t id)
{
    keys_add_as(keys, text, text, id);
}

void keys_add_as(struct keys *keys, const char *key, const char *text, int32_t id)
{
    keys->entries[keys->count++] = (struct key){keys->spare, text, id};
    keys->spare = utf8_fold(keys->spare, key) + 1;
}

static int compare_keys(const void *left, const void *right)
{
    const struct key *a = left, *b = right;
    int order = strcmp(a->folded, b->folded);
    if (order == 0)
        order = strcmp(a->text, b->text);
    return order ? order : (a->id > b->id) - (a->id < b->id);
}

void keys_sort(struct keys *keys)
{
    qsort(keys->entries, (size_t)keys->count, sizeof *keys->entries, compare_keys);
}

int64_t keys_run_end(const struct keys *keys, int64_t from)
{
    int64_t end = from + 1;
    while (end < keys->count && !strcmp(keys->entries[end].folded, keys->entries[from].folded))
        end++;
    return end;
}

/* The first entry that does not sort before this text. */
static int64_t lower_bound(const struct keys *keys, const char *folded, const char *text)
{
    struct key sought = {folded, text, -1};
    int64_t low = 0, high = keys->count;
    while (low < high) {
        int64_t middle = (low + high) / 2;
        if (compare_keys(&keys->entries[middle], &sought) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int32_t keys_find(const struct keys *keys, const char *folded, const char *text)
{
    int64_t exact = lower_bound(keys, folded, text);
    if (exact < keys->count && !strcmp(keys->entries[exact].text, text))
        return keys->entries[exact].id;
    int64_t first = lower_bound(keys, folded, "");
    if (first == keys->count || strcmp(keys->entries[first].folded, folded))
        return KEY_UNKNOWN;
    return keys_run_end(keys, first) == first + 1 ? keys->entries[first].id : KEY_AMBIGUOUS;
}
