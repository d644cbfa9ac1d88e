/* Asks the store for its counts once a second, on a thread of its own, so that a probe never waits
 * for the store. */
#ifndef SERVER_HTTP_PULSE_H
#define SERVER_HTTP_PULSE_H

#include "server/base/ticker.h"
#include "server/store/store.h"

struct pulse {
    struct store *store;
    struct ticker ticker;
    double next;               /* the ticker's; a clock_seconds */
    _Atomic double good_until; /* likewise; 0 after a failure */
    _Atomic int64_t queued;    /* stored jobs, as last counted */
};

/* Takes the first pulse itself. False if no thread could be made. */
bool pulse_start(struct pulse *pulse, struct store *store);
void pulse_stop(struct pulse *pulse); /* accepts a zeroed one */

/* False if the store's last answer was a failure, or if it has been silent for five seconds. */
bool pulse_is_good(const struct pulse *pulse);

#endif
