#include "tests/memory/scarcity.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* glibc's headers give the parameters reserved names.
 * NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

static struct scarcity own;
struct scarcity *scarcity = &own;

/* The function of that name that this file hides. */
#define REAL(name)                                                                                 \
    ({                                                                                             \
        static _Atomic(__typeof__(name) *) real;                                                   \
        if (!real)                                                                                 \
            real = (__typeof__(name) *)dlsym(RTLD_NEXT, #name);                                    \
        atomic_load(&real);                                                                        \
    })

/* free is looked up early, since dlsym itself frees the message of an earlier error. */
static void release(void *block)
{
    REAL(free)(block);
}

__attribute__((constructor)) static void share(void)
{
    const char *path = getenv("SCARCITY_FILE");
    if (!path)
        return;
    int file = open(path, O_RDWR);
    void *shared = mmap(NULL, sizeof own, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    if (shared == MAP_FAILED)
        abort();
    close(file);
    scarcity = shared;
}

static bool fails(void)
{
    int64_t number = ++scarcity->count;
    if (number < scarcity->first || number > scarcity->last)
        return false;
    errno = ENOMEM;
    return true;
}

static void *counted(void *block)
{
    scarcity->live += block != NULL;
    return block;
}

void *malloc(size_t size)
{
    release(NULL);
    return fails() ? NULL : counted(REAL(malloc)(size));
}

void *calloc(size_t count, size_t size)
{
    return fails() ? NULL : counted(REAL(calloc)(count, size));
}

void *aligned_alloc(size_t alignment, size_t size)
{
    return fails() ? NULL : counted(REAL(aligned_alloc)(alignment, size));
}

int posix_memalign(void **block, size_t alignment, size_t size)
{
    int error = fails() ? ENOMEM : REAL(posix_memalign)(block, alignment, size);
    scarcity->live += !error;
    return error;
}

void free(void *block)
{
    scarcity->live -= block != NULL;
    release(block);
}

void *realloc(void *block, size_t size)
{
    if (!block)
        return malloc(size);
    if (size)
        return fails() ? NULL : REAL(realloc)(block, size);
    free(block);
    return NULL;
}

/* AddressSanitizer's own versions of these three do not go through the functions above. */

void *reallocarray(void *block, size_t count, size_t size)
{
    size_t bytes;
    return realloc(block, __builtin_mul_overflow(count, size, &bytes) ? PTRDIFF_MAX : bytes);
}

char *strndup(const char *string, size_t most)
{
    size_t length = strnlen(string, most);
    char *copy = calloc(length + 1, 1);
    return copy ? memcpy(copy, string, length) : NULL;
}

char *strdup(const char *string)
{
    return strndup(string, strlen(string));
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
