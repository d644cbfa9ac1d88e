#include "server/base/clock.h"

#include <stdio.h>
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

void clock_write_date(int64_t date, struct text *out)
{
    time_t seconds = date / 1000;
    struct tm parts = {0};
    gmtime_r(&seconds, &parts);
    char written[64];
    size_t length = strftime(written, sizeof written, "%Y-%m-%dT%H:%M:%S", &parts);
    snprintf(written + length, sizeof written - length, ".%03dZ", (int)(date % 1000));
    text_add(out, written);
}

void clock_sleep(double seconds)
{
    struct timespec span = {.tv_sec = (time_t)seconds};
    span.tv_nsec = (long)(1e9 * (seconds - span.tv_sec));
    nanosleep(&span, NULL);
}
