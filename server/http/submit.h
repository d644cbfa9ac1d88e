/* The routes that take JSON: a job, or rows to predict. */
#ifndef SERVER_HTTP_SUBMIT_H
#define SERVER_HTTP_SUBMIT_H

#include "server/http/request.h"

enum progress submit_solve(struct request *request); /* POST /v1/solve */
enum progress submit_job(struct request *request);   /* POST /v1/jobs */
enum progress submit_rows(struct request *request);  /* POST /v1/jobs/ID/predict */

#endif
