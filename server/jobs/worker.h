#ifndef SERVER_JOBS_WORKER_H
#define SERVER_JOBS_WORKER_H

#include "server/jobs/task.h"

/* Each solves the task's job, gives up its slot, and ends its log. Both block. */
void worker_run_unstored(struct task *task);
void worker_run_claimed(struct task *task);

#endif
