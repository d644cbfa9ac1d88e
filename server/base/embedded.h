/* A file built into the program by riata_embed (cmake/embed.cmake). */
#ifndef SERVER_BASE_EMBEDDED_H
#define SERVER_BASE_EMBEDDED_H

#include <stddef.h>

struct embedded_file {
    const char *name; /* without its folder; NULL ends a table */
    const char *tag;  /* a digest of the bytes, in double quotes, as an ETag is */
    size_t size;
    const char *bytes; /* followed by a NUL that `size` does not count */
};

#endif
