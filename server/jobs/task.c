#include "server/jobs/task.h"

#include <stdio.h>
#include <stdlib.h>

#include "server/base/clock.h"

struct task *task_create(struct queue *queue, const char *owner)
{
    struct task *task = calloc(1, sizeof *task);
    if (!task)
        return NULL;
    task->queue = queue;
    task->holders = 1;
    task->arrival = clock_seconds();
    task->place.task = task;
    snprintf(task->place.owner, OWNER_SIZE, "%s", owner);
    task->transcript.log = &task->log;
    task->transcript.interrupt = &task->cancelled;
    event_log_init(&task->log, queue->settings.memory);
    return task;
}

void task_charge(struct task *task, size_t bytes)
{
    struct budget *memory = task->queue->settings.memory;
    if (bytes > task->charged)
        budget_overdraw(memory, bytes - task->charged);
    else
        budget_give(memory, task->charged - bytes);
    task->charged = bytes;
}

void task_free_job(struct task *task)
{
    job_free(task->job);
    task->job = NULL;
    task_charge(task, 0);
}

void task_report(const struct task *task, struct job_summary summary)
{
    const struct reporter *reporter = &task->queue->settings.reporter;
    const struct claim *claim = &task->transcript.claim;
    summary.id = claim->id;
    summary.owner = claim->number ? claim->owner : task->place.owner;
    summary.attempt = claim->number ? claim->attempt : 1;
    if (reporter->report)
        reporter->report(reporter->context, &summary);
}

void task_drop(struct task *task)
{
    if (--task->holders)
        return;
    task_free_job(task);
    text_free(&task->transcript.unsaved);
    event_log_destroy(&task->log);
    free(task);
}
