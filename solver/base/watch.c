#include "solver/base/watch.h"

#include <time.h>

double watch_now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

struct watch watch_start(const riata_settings *settings, double started)
{
    return (struct watch){.started = started,
                          .limit = settings->seconds,
                          .cancelled = settings->cancelled,
                          .idle_cores = settings->idle_cores,
                          .context = settings->context,
                          .threads = settings->threads};
}

double watch_seconds(const struct watch *watch)
{
    return watch_now() - watch->started;
}

bool watch_poll(struct watch *watch)
{
    if (watch->stopped)
        return true;
    if (watch->cancelled && watch->cancelled(watch->context)) {
        watch->stopped = true;
        watch->reason = RIATA_CANCELLED;
    } else if (watch->limit >= 0 && watch_seconds(watch) >= watch->limit) {
        watch->stopped = true;
        watch->reason = RIATA_TIME_LIMIT;
    }
    return watch->stopped;
}
