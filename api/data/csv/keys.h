/* Finds texts without regard to case and spacing. Add them all, sort, and then look up. */
#ifndef API_DATA_CSV_KEYS_H
#define API_DATA_CSV_KEYS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct key {
    const char *folded;
    const char *text; /* the caller's, which must outlive the keys */
    int32_t id;
};

struct keys {
    struct key *entries;
    int64_t count;
    char *spare; /* where the next folded text goes */
};

/* The memory for `count` texts of `bytes` in all, which the caller provides and frees. */
size_t keys_room(size_t count, size_t bytes);
struct keys keys_in(void *memory, size_t count);

void keys_add(struct keys *keys, const char *text, int32_t id);
void keys_add_as(struct keys *keys, const char *key, const char *text,
                 int32_t id); /* folds `key` */

/* By folded text, then by text, then by id. */
void keys_sort(struct keys *keys);

/* The end of the run of entries that fold as the one at `from` does. */
int64_t keys_run_end(const struct keys *keys, int64_t from);

enum { KEY_UNKNOWN = -1, KEY_AMBIGUOUS = -2 };

/* The id of exactly this text, or else of the only one that folds to `folded`. */
int32_t keys_find(const struct keys *keys, const char *folded, const char *text);

#endif
