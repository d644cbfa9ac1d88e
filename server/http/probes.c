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
    if (request->service->draining)
        refuse_for_stop(&refusal);
    else if (!pulse_is_good(&request->service->pulse))
        refuse(&refusal, 503, "", "the store does not answer; see the daemon's log");
    else
        return probe_health(request);
    return reply_refusal(request, &refusal);
}

enum progress probe_metrics(struct request *request)
{
    const struct service *service = request->service;
    struct queue_counts jobs = queue_count(service->queue);
    const struct reading readings[] = {
        {"riata_jobs_queued", "gauge", "Stored jobs that wait for a worker of any replica.",
         service->pulse.queued},
        {"riata_solves_queued", "gauge", "Jobs of /v1/solve that wait on this daemon.",
         (int64_t)jobs.waiting},
        {"riata_jobs_running", "gauge", "Jobs that this daemon is solving.", (int64_t)jobs.running},
        {"riata_workers", "gauge", "Jobs that this daemon solves at once.", service->workers},
        {"riata_store_up", "gauge", "Whether the store answers.", pulse_is_good(&service->pulse)},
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
