/* An allowance that threads draw on and pay back: bytes of memory, or places in a queue. */
#ifndef SERVER_BASE_BUDGET_H
#define SERVER_BASE_BUDGET_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

struct budget {
    size_t limit;
    atomic_size_t used;
};

/* Takes all of `amount`, or nothing if that would pass the limit. */
bool budget_take(struct budget *budget, size_t amount);

/* Takes as much of `amount` as there is, and returns that. */
size_t budget_take_up_to(struct budget *budget, size_t amount);

/* For what cannot be refused. Others are, until enough is paid back. */
void budget_overdraw(struct budget *budget, size_t amount);

void budget_give(struct budget *budget, size_t amount);

#endif
