#include "server/base/watched.h"

#include <stdio.h>

/* Zero for a missing file, and for a pipe, which can be read only once. */
static struct stat look_at(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) ? status : (struct stat){0};
}

static bool same(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino && a->st_size == b->st_size &&
           a->st_ctim.tv_sec == b->st_ctim.tv_sec && a->st_ctim.tv_nsec == b->st_ctim.tv_nsec;
}

bool watched_changed(struct watched *file)
{
    struct stat before = file->seen;
    file->seen = look_at(file->path);
    return !same(&file->seen, &file->read) && same(&file->seen, &before);
}

bool watched_read(struct watched *file, struct text *content, struct refusal *refusal)
{
    file->read = file->seen = look_at(file->path);
    FILE *stream = fopen(file->path, "re");
    char block[BUFSIZ];
    for (size_t length = 1; stream && length && content->length <= WATCHED_MOST_BYTES;) {
        length = fread(block, 1, sizeof block, stream);
        text_append(content, block, length);
    }
    bool read =
        (stream && !ferror(stream)) ||
        refuse(refusal, 400, "", "cannot read %s %s (%m); give a file that this user may read",
               file->flag, file->path);
    if (stream)
        fclose(stream);
    if (read && content->length > WATCHED_MOST_BYTES)
        return refuse(refusal, 400, "", "%s %s has more than %d bytes; is it the right file?",
                      file->flag, file->path, WATCHED_MOST_BYTES);
    return read && (!content->failed || refuse_for_memory(refusal));
}
