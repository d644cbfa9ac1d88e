#ifndef SERVER_JOBS_WORKER_H
#define SERVER_JOBS_WORKER_H

#include "server/jobs/task.h"

/* Solves the task's job and ends its log; for a stored job, under a claim. Blocks. */
void worker_run(struct task *task);

#endif
