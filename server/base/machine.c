#include "server/base/machine.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The number at `position` on the file's first line; NaN if there is none, or if it is one of the
 * words for no limit, "max" and "-1". */
static double read_limit(const char *folder, const char *name, int position)
{
    char path[PATH_MAX], line[128];
    if (snprintf(path, sizeof path, "%s/%s", folder, name) >= (int)sizeof path)
        return NAN;
    FILE *file = fopen(path, "re");
    if (!file)
        return NAN;
    double limit = 0;
    char *at = fgets(line, sizeof line, file);
    for (int i = 0; at && i <= position; i++)
        limit = strtod(at, &at);
    fclose(file);
    return limit > 0 ? limit : NAN;
}

/* fmin passes over NaN, so the files of the other version do no harm. */
static void apply_folder(struct machine *machine, const char *folder)
{
    double cpus = fmin(read_limit(folder, "cpu.max", 0) / read_limit(folder, "cpu.max", 1),
                       read_limit(folder, "cpu.cfs_quota_us", 0) /
                           read_limit(folder, "cpu.cfs_period_us", 0));
    double memory =
        fmin(read_limit(folder, "memory.max", 0), read_limit(folder, "memory.limit_in_bytes", 0));
    machine->cpus = (int64_t)fmin(machine->cpus, ceil(cpus));
    machine->memory = (size_t)fmin(machine->memory, memory);
}

/* `line` is "number:controllers:/path". Version 2 names no controllers. */
static void apply_hierarchy(struct machine *machine, char *line, const char *mount)
{
    strsep(&line, ":");
    const char *controllers = strsep(&line, ":");
    char *path = strsep(&line, "\n");
    if (!path)
        return;
    for (char *end = strchr(path, '\0'); end; end = strrchr(path, '/')) {
        *end = '\0';
        char folder[PATH_MAX];
        if (snprintf(folder, sizeof folder, "%s/%s%s", mount, controllers, path) < PATH_MAX)
            apply_folder(machine, folder);
    }
}

void machine_apply_cgroups(struct machine *machine, const char *membership, const char *mount)
{
    FILE *file = fopen(membership, "re");
    if (!file)
        return;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, file))
        apply_hierarchy(machine, line, mount);
    fclose(file);
}

struct machine machine_measure(void)
{
    struct machine machine = {
        .cpus = sysconf(_SC_NPROCESSORS_ONLN),
        .memory = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE),
    };
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        machine.cpus = CPU_COUNT(&allowed);
    machine_apply_cgroups(&machine, "/proc/self/cgroup", "/sys/fs/cgroup");
    return machine;
}
