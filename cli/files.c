#include "cli/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/flags.h"

enum { READ_SIZE = 1 << 16 };

static bool is_standard(const char *path)
{
    return strcmp(path, "-") == 0;
}

const char *file_label(const char *path)
{
    return is_standard(path) ? "standard input" : path;
}

bool is_same_file(const char *path, const char *other)
{
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 && S_ISREG(a.st_mode) &&
           a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

/* ---- Reading ---- */

/* Reads to the end, or until the text is longer than `limit`. Returns an errno, or 0. */
static int read_all(int descriptor, size_t limit, struct text *text)
{
    struct stat file;
    if (fstat(descriptor, &file) == 0 && S_ISREG(file.st_mode)) {
        if ((size_t)file.st_size > limit)
            return EFBIG;
        text_reserve(text, (size_t)file.st_size + READ_SIZE);
    }
    while (text->length <= limit && text_reserve(text, READ_SIZE)) {
        ssize_t count =
            read(descriptor, text->bytes + text->length, text->capacity - text->length - 1);
        if (count <= 0)
            return count ? errno : 0;
        text->length += (size_t)count;
        text->bytes[text->length] = '\0';
    }
    return text->failed ? ENOMEM : EFBIG;
}

bool file_read(const char *path, size_t limit, struct text *text, struct refusal *refusal)
{
    int descriptor = is_standard(path) ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    int error = descriptor < 0 ? errno : read_all(descriptor, limit, text);
    if (descriptor >= 0 && !is_standard(path))
        close(descriptor);
    if (error == ENOMEM)
        return refuse_for_memory(refusal);
    if (error == EFBIG)
        return refuse(refusal, 413, "",
                      "the text passes %zu bytes; give a smaller file, or raise --max-job-memory",
                      limit);
    return !error ||
           refuse(refusal, 400, "", "cannot be read: %s; check the path", strerror(error));
}

struct dataset *file_load(const char *path, const struct read_options *options, size_t max_memory,
                          struct refusal *refusal)
{
    struct text bytes = {0};
    struct dataset *dataset = NULL;
    if (file_read(path, max_memory, &bytes, refusal))
        dataset = dataset_parse(bytes.bytes, bytes.length, options, max_memory, refusal);
    text_free(&bytes);
    return dataset;
}

/* ---- Writing. Each step returns an errno, or 0. ---- */

static int write_all(int descriptor, const struct text *text)
{
    for (size_t done = 0; done < text->length;) {
        ssize_t count = write(descriptor, text->bytes + done, text->length - done);
        if (count < 0)
            return errno;
        done += (size_t)count;
    }
    return 0;
}

/* A pipe or a device cannot be replaced. */
static int write_through(const char *path, const struct text *text)
{
    int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    int error = write_all(descriptor, text);
    close(descriptor);
    return error;
}

static int replace(const char *path, mode_t mode, const struct text *text)
{
    char draft[PATH_MAX];
    if (snprintf(draft, sizeof draft, "%s.XXXXXX", path) >= (int)sizeof draft)
        return ENAMETOOLONG;
    int descriptor = mkostemp(draft, O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    (void)fchmod(descriptor, mode); /* some file systems have no modes */
    int error = write_all(descriptor, text);
    if (!error && (fsync(descriptor) != 0 || rename(draft, path) != 0))
        error = errno;
    close(descriptor);
    if (error)
        unlink(draft);
    return error;
}

/* A file that exists keeps its mode, and a link to it stays a link. */
static int write_to(const char *path, const struct text *text)
{
    struct stat file;
    char target[PATH_MAX];
    if (is_standard(path))
        return write_all(STDOUT_FILENO, text);
    if (stat(path, &file) != 0) {
        mode_t mask = umask(0);
        umask(mask);
        return replace(path, DEFFILEMODE & ~mask, text);
    }
    if (!S_ISREG(file.st_mode))
        return write_through(path, text);
    if (access(path, W_OK) != 0 || !realpath(path, target))
        return errno;
    return replace(target, file.st_mode & ACCESSPERMS, text);
}

static int foresee_error(const char *path)
{
    struct stat file;
    char folder[PATH_MAX];
    if (stat(path, &file) == 0 && S_ISDIR(file.st_mode))
        return EISDIR;
    if (access(path, W_OK) == 0)
        return 0;
    if (errno != ENOENT)
        return errno;
    const char *slash = strrchr(path, '/');
    snprintf(folder, sizeof folder, "%.*s.", slash ? (int)(slash + 1 - path) : 0, path);
    return access(folder, W_OK) == 0 ? 0 : errno;
}

static bool complain_of_writing(const char *path, int error)
{
    return complain("cannot write %s: %s; send it elsewhere",
                    is_standard(path) ? "to standard output" : path, strerror(error));
}

bool file_check_writable(const char *path)
{
    int error = is_standard(path) ? 0 : foresee_error(path);
    return !error || complain_of_writing(path, error);
}

bool file_write(const char *path, const struct text *text)
{
    int error = text->failed ? ENOMEM : write_to(path, text);
    return !error || complain_of_writing(path, error);
}

/* ---- Sources ---- */

static bool resolve(const struct files *files, const char *id, char path[PATH_MAX],
                    struct refusal *refusal)
{
    const bool is_relative = files->beside && *id != '/' && !is_standard(id);
    const char *slash = is_relative ? strrchr(files->beside, '/') : NULL;
    int folder = slash ? (int)(slash + 1 - files->beside) : 0;
    return snprintf(path, PATH_MAX, "%.*s%s", folder, slash ? files->beside : "", id) < PATH_MAX ||
           refuse(refusal, 400, "", "the path is too long; give a shorter one");
}

static bool name_file(const char *path, struct refusal *refusal)
{
    const struct refusal cause = *refusal;
    if (!is_standard(path) && access(path, F_OK) != 0)
        return refuse(refusal, cause.status, "",
                      "there is no file %s; give a file's path, as a command knows no daemon's ids",
                      path);
    return refuse(refusal, cause.status, "", "%s: %s", file_label(path), cause.detail);
}

static struct dataset *open_dataset(void *context, const char *id, struct refusal *refusal)
{
    const struct files *files = context;
    char path[PATH_MAX];
    if (!*id && files->loaded)
        return dataset_retain(files->loaded);
    if (!resolve(files, id, path, refusal))
        return NULL;
    struct dataset *dataset = file_load(path, files->options, files->max_memory, refusal);
    if (!dataset)
        name_file(path, refusal);
    return dataset;
}

static bool read_result(void *context, const char *id, struct text *result, struct refusal *refusal)
{
    const struct files *files = context;
    char path[PATH_MAX];
    return resolve(files, id, path, refusal) &&
           (file_read(path, files->max_memory, result, refusal) || name_file(path, refusal));
}

struct job_sources files_sources(struct files *files)
{
    return (struct job_sources){files, open_dataset, read_result, NULL};
}
