/* Stands in front of malloc and its kin, for the whole process and every library in it, and fails
 * the allocations that it is told to. Link it, or preload libscarcity.so. The real allocator, which
 * may be a sanitizer's, does the rest. */
#ifndef TESTS_MEMORY_SCARCITY_H
#define TESTS_MEMORY_SCARCITY_H

#include <stdatomic.h>
#include <stdint.h>

/* Allocations are numbered from 1, and those from `first` to `last` fail. */
struct scarcity {
    _Atomic int64_t count; /* of those asked for so far */
    _Atomic int64_t first, last;
    _Atomic int64_t live; /* blocks given and not yet freed */
};

/* If $SCARCITY_FILE names a file, this is mapped from it, so that another process can steer. */
extern struct scarcity *scarcity;

#endif
