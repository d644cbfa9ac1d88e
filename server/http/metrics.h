/* Counts of requests and jobs, and their form as Prometheus text. No label holds a user's text, so
 * the number of series is bounded. A zeroed struct has counted nothing. */
#ifndef SERVER_HTTP_METRICS_H
#define SERVER_HTTP_METRICS_H

#include <stdatomic.h>

#include "api/text.h"
#include "riata.h"

enum {
    METRICS_BUCKETS = 18,
    METRICS_SERIES = 512,                          /* more than the routes times the statuses */
    METRICS_FAILED = RIATA_TARGET_NOT_REACHED + 1, /* the outcome of a job without a result */
};

struct histogram {
    _Atomic int64_t counts[METRICS_BUCKETS]; /* not cumulative */
    _Atomic int64_t microseconds;
};

struct series {
    const char *method, *route;
    unsigned status;
    int64_t count;
    double seconds;
};

struct metrics {
    struct series requests[METRICS_SERIES];
    _Atomic int64_t outcomes[METRICS_FAILED + 1]; /* by riata_status */
    struct histogram waiting, solving;
};

const char *metrics_outcome_name(int outcome);

/* Any thread. */
void metrics_count_job(struct metrics *metrics, int outcome, double waited, double solved);

/* For the polling thread. `method` and `route` are constants, told apart by their addresses. */
void metrics_count_request(struct metrics *metrics, const char *method, const char *route,
                           unsigned status, double seconds);
void metrics_write(const struct metrics *metrics, struct text *out);

/* A metric without labels. `type` is "gauge" or "counter". */
struct reading {
    const char *name, *type, *help;
    int64_t value;
};

void metrics_write_reading(const struct reading *reading, struct text *out);

#endif
