#include "server/base/budget.h"

bool budget_take(struct budget *budget, size_t amount)
{
    size_t used = budget->used;
    do {
        if (amount && used + amount > budget->limit)
            return false;
    } while (!atomic_compare_exchange_weak(&budget->used, &used, used + amount));
    return true;
}

size_t budget_take_up_to(struct budget *budget, size_t amount)
{
    while (!budget_take(budget, amount)) {
        size_t used = budget->used, left = used < budget->limit ? budget->limit - used : 0;
        amount = left < amount ? left : amount;
    }
    return amount;
}

void budget_overdraw(struct budget *budget, size_t amount)
{
    budget->used += amount;
}

void budget_give(struct budget *budget, size_t amount)
{
    budget->used -= amount;
}
