#include "server/jobs/loan.h"

enum { LEAST_LOAN_BYTES = 1 << 20, LOAN_GROWTH = 4, TOO_LARGE = 413 };

bool refuse_for_budget(struct refusal *refusal)
{
    return refuse(refusal, BUDGET_SPENT, "",
                  "the requests and jobs in hand fill the daemon's memory; try again when some "
                  "have ended, or start the daemon with a higher --max-memory");
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

bool loan_spend(const struct loan *loan, struct refusal *refusal)
{
    struct budget *memory = loan->memory;
    size_t if_alone = memory->limit - least(loan->held, memory->limit);
    for (size_t wanted = least(loan->guess + LEAST_LOAN_BYTES, loan->most);;) {
        size_t limit = datasets_take_up_to(loan->datasets, wanted);
        bool done = loan->attempt(loan->context, limit, refusal);
        budget_give(memory, limit);
        if (done || refusal->status != TOO_LARGE || limit == loan->most)
            return done;
        if (limit >= if_alone)
            return refuse(refusal, TOO_LARGE, "",
                          "the request needs more than %zu bytes of memory; send less, or start "
                          "the daemon with a higher --max-memory",
                          memory->limit);
        if (limit < wanted)
            return refuse_for_budget(refusal);
        wanted = wanted < loan->most / LOAN_GROWTH ? wanted * LOAN_GROWTH : loan->most;
    }
}
