#include "server/http/metrics.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

static const double bounds[METRICS_BUCKETS] = {
    0.0001, 0.00025, 0.001, 0.0025, 0.01, 0.025, 0.1,  0.25,  1,
    2.5,    10,      30,    100,    300,  1000,  3600, 14400, INFINITY,
};

const char *metrics_outcome_name(int outcome)
{
    return outcome == METRICS_FAILED ? "failed" : riata_status_name((riata_status)outcome);
}

static void observe(struct histogram *histogram, double seconds)
{
    seconds = fmax(seconds, 0); /* the clocks of two replicas may differ */
    size_t bucket = 0;
    while (seconds > bounds[bucket])
        bucket++;
    histogram->counts[bucket]++;
    histogram->microseconds += llround(1e6 * seconds);
}

void metrics_count_job(struct metrics *metrics, int outcome, double waited, double solved)
{
    metrics->outcomes[outcome]++;
    observe(&metrics->waiting, waited);
    observe(&metrics->solving, solved);
}

void metrics_count_request(struct metrics *metrics, const char *method, const char *route,
                           unsigned status, double seconds)
{
    for (size_t i = 0; i < METRICS_SERIES; i++) {
        struct series *series = &metrics->requests[i];
        if (!series->count)
            *series = (struct series){.method = method, .route = route, .status = status};
        if (series->method == method && series->route == route && series->status == status) {
            series->count++;
            series->seconds += seconds;
            return;
        }
    }
}

static __attribute__((format(printf, 2, 3))) void add_line(struct text *out, const char *format,
                                                           ...)
{
    char line[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    text_add(out, line);
    text_add(out, "\n");
}

static void add_head(struct text *out, const char *name, const char *type, const char *help)
{
    add_line(out, "# HELP %s %s", name, help);
    add_line(out, "# TYPE %s %s", name, type);
}

void metrics_write_reading(const struct reading *reading, struct text *out)
{
    add_head(out, reading->name, reading->type, reading->help);
    add_line(out, "%s %lld", reading->name, (long long)reading->value);
}

static void add_histogram(struct text *out, const struct histogram *histogram, const char *name,
                          const char *help)
{
    add_head(out, name, "histogram", help);
    long long count = 0;
    for (size_t i = 0; i < METRICS_BUCKETS; i++) {
        count += histogram->counts[i];
        if (isfinite(bounds[i]))
            add_line(out, "%s_bucket{le=\"%g\"} %lld", name, bounds[i], count);
    }
    add_line(out, "%s_bucket{le=\"+Inf\"} %lld", name, count);
    add_line(out, "%s_sum %.6f", name, 1e-6 * histogram->microseconds);
    add_line(out, "%s_count %lld", name, count);
}

static void add_requests(struct text *out, const struct series *all, bool timed, const char *name,
                         const char *help)
{
    add_head(out, name, "counter", help);
    for (const struct series *series = all; series < all + METRICS_SERIES && series->count;
         series++)
        add_line(out, "%s{method=\"%s\",route=\"%s\",status=\"%u\"} %.15g", name, series->method,
                 series->route, series->status, timed ? series->seconds : (double)series->count);
}

void metrics_write(const struct metrics *metrics, struct text *out)
{
    add_head(out, "riata_jobs_total", "counter", "Jobs that ended on this daemon.");
    for (int outcome = 0; outcome <= METRICS_FAILED; outcome++)
        add_line(out, "riata_jobs_total{outcome=\"%s\"} %lld", metrics_outcome_name(outcome),
                 (long long)metrics->outcomes[outcome]);
    add_histogram(out, &metrics->waiting, "riata_job_wait_seconds",
                  "Time that those jobs waited for a worker.");
    add_histogram(out, &metrics->solving, "riata_job_solve_seconds",
                  "Time that a worker spent on them.");
    add_requests(out, metrics->requests, false, "riata_http_requests_total",
                 "Requests that ended.");
    add_requests(out, metrics->requests, true, "riata_http_request_seconds_total",
                 "Time from their headers to their end.");
}
