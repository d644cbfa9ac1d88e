/* What the caller allows a solve: time, threads, and to go on at all. Any work that could last a
 * tenth of a second polls it. */
#ifndef SOLVER_BASE_WATCH_H
#define SOLVER_BASE_WATCH_H

#include "riata.h"

struct watch {
    double started;
    double limit; /* in seconds; NaN for none */
    bool (*cancelled)(void *context);
    int64_t (*idle_cores)(void *context);
    void *context;
    int64_t threads;
    bool stopped;        /* stays set */
    riata_status reason; /* once stopped */
};

double watch_now(void);
struct watch watch_start(const riata_settings *settings, double started);
double watch_seconds(const struct watch *watch);

/* Costs some 50 ns. */
bool watch_poll(struct watch *watch);

#endif
