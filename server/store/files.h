/* Data sets as the store holds them: a file's bytes, its reading options and its description.
 * The rules at the head of store.h hold. */
#ifndef SERVER_STORE_FILES_H
#define SERVER_STORE_FILES_H

#include "server/store/store.h"

struct file_record {
    char id[JOB_ID_SIZE];
    int64_t number; /* never used twice: a file that is erased and added again gets another */
    int64_t length;
};

/* Sets the id, which the bytes and the options decide, and the length. */
void store_name_file(const struct text *bytes, const char *options, struct file_record *file);

/* Adds a named file, unless the owner has it, and sets its number. `members` describe it, as JSON
 * without braces. */
bool store_add_file(struct store *store, const char *owner, const struct text *bytes,
                    const char *options, const char *members, struct file_record *file,
                    struct refusal *refusal);

/* Counts as a use, from which retention runs anew. */
bool store_find_file(struct store *store, const char *owner, const char *id,
                     struct file_record *file, struct refusal *refusal);

/* The file that a job was added with, even if it has been erased since. */
bool store_find_needed_file(struct store *store, int64_t job, const char *id,
                            struct file_record *file, struct refusal *refusal);

/* Fills two empty texts. */
bool store_read_file(struct store *store, const struct file_record *file, struct text *bytes,
                     struct text *options, struct refusal *refusal);

/* Appends {"id":...,"created":...,"bytes":..., and its members}. */
bool store_describe_file(struct store *store, const char *owner, const char *id,
                         struct text *description, struct refusal *refusal);

/* Appends a page of such objects, with commas between them. */
bool store_list_files(struct store *store, const char *owner, struct page *page,
                      struct text *descriptions, struct refusal *refusal);

/* Its bytes stay until no queued or running job needs them. */
bool store_erase_file(struct store *store, const char *owner, const char *id,
                      struct refusal *refusal);

#endif
