#include "server/jobs/task.h"

#include <stdlib.h>

struct task *task_create(struct queue *queue, bool has_place)
{
    struct task *task = calloc(1, sizeof *task);
    if (!task)
        return NULL;
    task->queue = queue;
    task->has_place = has_place;
    task->holders = 1;
    event_log_init(&task->log, queue->settings.memory);
    return task;
}

void task_vacate(struct task *task)
{
    if (atomic_exchange(&task->has_place, false))
        budget_give(&task->queue->places, 1);
}

void task_stop_waiting(struct task *task)
{
    budget_give(task->queue->settings.memory, task->charged);
    task->charged = 0;
}

void task_free_job(struct task *task)
{
    job_free(task->job);
    task->job = NULL;
}

void task_drop(struct task *task)
{
    if (--task->holders)
        return;
    task_vacate(task);
    task_stop_waiting(task);
    task_free_job(task);
    event_log_destroy(&task->log);
    free(task);
}
