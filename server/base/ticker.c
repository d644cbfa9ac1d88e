#include "server/base/ticker.h"

#include "server/base/clock.h"

static const double PERIOD_SECONDS = 0.05;

static void *keep_ticking(void *context)
{
    struct ticker *ticker = context;
    while (ticker->running) {
        ticker->tick(ticker->context);
        clock_sleep(PERIOD_SECONDS);
    }
    return NULL;
}

bool ticker_start(struct ticker *ticker, const char *name, void (*tick)(void *), void *context)
{
    ticker->tick = tick;
    ticker->context = context;
    ticker->running = true;
    if (pthread_create(&ticker->thread, NULL, keep_ticking, ticker))
        ticker->running = false;
    else
        pthread_setname_np(ticker->thread, name);
    return ticker->running;
}

void ticker_stop(struct ticker *ticker)
{
    if (atomic_exchange(&ticker->running, false))
        pthread_join(ticker->thread, NULL);
}
