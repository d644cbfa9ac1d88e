/* Gives each request and each job that ends its line in the log and its count in the metrics. */
#ifndef SERVER_HTTP_JOURNAL_H
#define SERVER_HTTP_JOURNAL_H

#include "server/http/request.h"

/* For the polling thread. */
void journal_request(const struct request *request, enum MHD_RequestTerminationCode end);

/* The queue's reporter. Any thread. */
void journal_job(void *service, const struct job_summary *job);

#endif
