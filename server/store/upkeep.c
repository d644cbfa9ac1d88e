/* What every daemon does for the store now and then. No daemon leads: rows that another is seeing
 * to are skipped. */
#include "server/base/clock.h"
#include "server/base/log.h"
#include "server/store/shelf.h"

static const double LONGEST_PULSE_SECONDS = 0.5, SWEEP_SECONDS = 0.2;

double store_pulse(const struct store *store)
{
    double sixth = 1e-3 * (double)store->lease / 6;
    return sixth < LONGEST_PULSE_SECONDS ? sixth : LONGEST_PULSE_SECONDS;
}

/* While the database was away nobody could renew a lease. So only a daemon that has been in touch
 * with it for half a lease, in which the others have renewed theirs, takes any away. */
static bool may_judge(struct store *store)
{
    double now = clock_seconds(), half_lease = 1e-3 * (double)store->lease / 2;
    if (now - store->last_contact > half_lease)
        store->first_contact = now;
    store->last_contact = now;
    return !store->db->shared || now - store->first_contact >= half_lease;
}

static bool requeue_lapsed(struct store *store, int64_t *waiting, struct refusal *refusal)
{
    int64_t count = 0;
    struct transaction t = database_write(store->db);
    while (sql_change(&t,
                      "UPDATE jobs SET state = 'queued', started = NULL, holder = 0,"
                      " lapses = lapses + CASE WHEN lapses + 1 < $2 THEN 1 ELSE on_trial END"
                      " WHERE number = (SELECT number FROM jobs WHERE state = 'running' AND " LAPSED
                      " LIMIT 1 FOR UPDATE SKIP LOCKED)",
                      VALUES(lapsed_value(store), integer_value(MOST_LAPSES))))
        count++;
    if (!transaction_end(&t, refusal))
        return false;
    if (count)
        log_line("queued again the jobs of a daemon that died or fell silent: %lld",
                 (long long)count);
    *waiting += count;
    return true;
}

bool store_patrol(struct store *store, int64_t *waiting, struct refusal *refusal)
{
    struct transaction t = database_read(store->db);
    *waiting = sql_number(&t,
                          "SELECT (SELECT count(*) FROM jobs WHERE state = 'queued'),"
                          " EXISTS (SELECT 1 FROM jobs WHERE state = 'running' AND " LAPSED ")",
                          VALUES(lapsed_value(store)));
    bool lapsed = sql_integer(&t, 1);
    if (!transaction_end(&t, refusal))
        return false;
    return !may_judge(store) || !lapsed || requeue_lapsed(store, waiting, refusal);
}

bool store_sweep(struct store *store, bool *more, struct refusal *refusal)
{
    double deadline = clock_seconds() + SWEEP_SECONDS;
    bool removed = false;
    struct transaction t = database_write(store->db);
    do {
        bool jobs = shelf_sweep(&t, store, &job_shelf), files = shelf_sweep(&t, store, &file_shelf);
        *more = jobs || files;
        removed |= *more;
    } while (*more && clock_seconds() < deadline && transaction_renew(&t));
    if (!transaction_end(&t, refusal))
        return false;
    if (removed)
        database_scrub(store->db);
    return true;
}
