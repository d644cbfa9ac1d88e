/* Pays, from --max-memory, for work whose need shows only as it goes. For any thread. */
#ifndef SERVER_JOBS_LOAN_H
#define SERVER_JOBS_LOAN_H

#include "server/jobs/datasets.h"

struct loan {
    struct budget *memory;
    struct datasets *datasets; /* they give way first */
    size_t held;               /* what the caller is charged for already */
    size_t guess, most;
    /* It refuses with 413 past `limit` bytes, and can then be called again. */
    bool (*attempt)(void *context, size_t limit, struct refusal *refusal);
    void *context;
};

/* Runs the attempt with a limit that is paid for meanwhile. The limit starts at the guess, and
 * grows after each 413 until it is the most. 429 if others hold the memory that it needs. */
bool loan_spend(const struct loan *loan, struct refusal *refusal);

/* Fills `refusal` for what the budget cannot pay for now, and returns false. */
bool refuse_for_budget(struct refusal *refusal);

enum { BUDGET_SPENT = 429 }; /* its status */

#endif
