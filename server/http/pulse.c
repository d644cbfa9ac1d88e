#include "server/http/pulse.h"

#include "server/base/clock.h"
#include "server/base/log.h"

static const double PERIOD_SECONDS = 1, PATIENCE_SECONDS = 5;

static void take_pulse(void *context)
{
    struct pulse *pulse = context;
    if (clock_seconds() < pulse->next)
        return;
    struct store_counts counts;
    struct refusal refusal;
    bool was_good = !pulse->next || pulse->good_until;
    bool good = store_count(pulse->store, &counts, &refusal);
    if (good)
        pulse->queued = counts.queued;
    if (was_good && !good)
        log_line("not ready: %s", refusal.detail);
    else if (good && !was_good)
        log_line("ready again");
    pulse->good_until = good ? clock_seconds() + PATIENCE_SECONDS : 0;
    pulse->next = clock_seconds() + PERIOD_SECONDS;
}

bool pulse_start(struct pulse *pulse, struct store *store)
{
    pulse->store = store;
    take_pulse(pulse);
    return ticker_start(&pulse->ticker, "riata-pulse", take_pulse, pulse);
}

void pulse_stop(struct pulse *pulse)
{
    ticker_stop(&pulse->ticker);
}

bool pulse_is_good(const struct pulse *pulse)
{
    return clock_seconds() < pulse->good_until;
}
