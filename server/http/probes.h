/* The routes for an orchestrator and for Prometheus. Each answers on the polling thread, from
 * memory, so it does not matter what the crews, the workers or the store are doing. */
#ifndef SERVER_HTTP_PROBES_H
#define SERVER_HTTP_PROBES_H

#include "server/http/request.h"

enum progress probe_health(struct request *request);    /* GET /healthz */
enum progress probe_readiness(struct request *request); /* GET /readyz */
enum progress probe_metrics(struct request *request);   /* GET /metrics */

#endif
