/* What this process may use of the machine. */
#ifndef SERVER_BASE_MACHINE_H
#define SERVER_BASE_MACHINE_H

#include <stddef.h>
#include <stdint.h>

struct machine {
    int64_t cpus;  /* at least 1 */
    size_t memory; /* bytes */
};

/* The CPUs of the affinity mask and the physical memory, each cut down to the cgroup's limit. */
struct machine machine_measure(void);

/* Lowers `machine` to the limits of the cgroups, of version 1 or 2, that `membership` lists in the
 * form of /proc/self/cgroup, and of those above them. They are mounted under `mount`. */
void machine_apply_cgroups(struct machine *machine, const char *membership, const char *mount);

#endif
