#include "server/base/clock.h"

#include <time.h>

double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

int64_t clock_date(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

/* Each line of the log has a date, and gmtime_r takes a lock that all threads share. */
void clock_write_date(int64_t date, struct text *out)
{
    static _Thread_local time_t second = -1;
    static _Thread_local char written[64];
    if (second != date / 1000) {
        second = date / 1000;
        struct tm parts = {0};
        gmtime_r(&second, &parts);
        strftime(written, sizeof written, "%Y-%m-%dT%H:%M:%S.", &parts);
    }
    text_add(out, written);
    for (int unit = 100; unit; unit /= 10)
        text_append(out, &"0123456789"[date / unit % 10], 1);
    text_add(out, "Z");
}

void clock_sleep(double seconds)
{
    struct timespec span = {.tv_sec = (time_t)seconds};
    span.tv_nsec = (long)(1e9 * (seconds - span.tv_sec));
    nanosleep(&span, NULL);
}
