#include "server/http/probes.h"

#include "server/base/log.h"
#include "server/http/reply.h"

enum progress probe_health(struct request *request)
{
    struct text json = {0};
    text_add(&json, "{\"status\":\"ok\"}");
    return reply_json(request, MHD_HTTP_OK, &json);
}

enum progress probe_readiness(struct request *request)
{
    struct refusal refusal;
    if (!request->service->draining)
        return probe_health(request);
    refuse_for_stop(&refusal);
    return reply_refusal(request, &refusal);
}

enum progress probe_metrics(struct request *request)
{
    const struct service *service = request->service;
    const struct reading readings[] = {
        {"riata_workers", "gauge", "Jobs that this daemon solves at once.", service->workers},
        {"riata_memory_bytes", "gauge", "Memory charged to bodies, jobs and data sets.",
         (int64_t)service->memory.used},
        {"riata_memory_limit_bytes", "gauge", "--max-memory.", (int64_t)service->memory.limit},
        {"riata_connections", "gauge", "Open connections.", (int64_t)service->door.places.used},
        {"riata_connections_limit", "gauge", "--max-connections, as far as open files allow.",
         (int64_t)service->door.places.limit},
        {"riata_log_dropped_lines_total", "counter",
         "Lines that the log's reader was too slow for.", log_dropped_lines()},
    };
    struct text text = {0};
    for (size_t i = 0; i < sizeof readings / sizeof *readings; i++)
        metrics_write_reading(&readings[i], &text);
    metrics_write(&service->metrics, &text);
    return reply_bytes(request, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", &text);
}
