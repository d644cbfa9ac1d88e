#include <sys/stat.h>

#include "server/base/machine.h"
#include "tests/unit/server/scratch.h"
#include "tests/unit/suite.h"

static struct machine limited(const char *membership)
{
    struct machine machine = {.cpus = 64, .memory = 1 << 30};
    scratch_write("membership", membership);
    machine_apply_cgroups(&machine, "membership", ".");
    return machine;
}

START_TEST(the_tightest_cgroup_above_the_process_counts)
{
    mkdir("pod", 0700);
    mkdir("pod/container", 0700);
    scratch_write("pod/cpu.max", "250000 100000\n");
    scratch_write("pod/memory.max", "max\n");
    scratch_write("pod/container/cpu.max", "max 100000\n");
    scratch_write("pod/container/memory.max", "5000000\n");
    struct machine machine = limited("0::/pod/container\n");
    ck_assert_int_eq(machine.cpus, 3);
    ck_assert_uint_eq(machine.memory, 5000000);
}
END_TEST

START_TEST(a_container_of_version_1_sees_its_limits_at_the_mount)
{
    mkdir("cpu,cpuacct", 0700);
    mkdir("memory", 0700);
    scratch_write("cpu,cpuacct/cpu.cfs_quota_us", "50000\n");
    scratch_write("cpu,cpuacct/cpu.cfs_period_us", "100000\n");
    scratch_write("memory/memory.limit_in_bytes", "9223372036854771712\n"); /* no limit */
    struct machine machine = limited("4:memory:/docker/1f\n2:cpu,cpuacct:/docker/1f\n");
    ck_assert_int_eq(machine.cpus, 1);
    ck_assert_uint_eq(machine.memory, 1 << 30);
}
END_TEST

START_TEST(without_limits_the_whole_machine_counts)
{
    scratch_write("cpu.cfs_quota_us", "-1\n");
    scratch_write("cpu.cfs_period_us", "100000\n");
    struct machine machine = limited("nonsense\n0::/\n");
    ck_assert_int_eq(machine.cpus, 64);
    ck_assert_uint_eq(machine.memory, 1 << 30);
}
END_TEST

SUITE(machine)
{
    tcase_add_checked_fixture(tests, scratch_enter, scratch_leave);
    tcase_add_test(tests, the_tightest_cgroup_above_the_process_counts);
    tcase_add_test(tests, a_container_of_version_1_sees_its_limits_at_the_mount);
    tcase_add_test(tests, without_limits_the_whole_machine_counts);
}
