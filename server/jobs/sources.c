#include "server/jobs/sources.h"

enum { UNCOUNTED_BYTES = 1 << 20 }; /* for each of the few threads that parse */

static struct dataset *open_dataset(void *context, const char *id, struct refusal *refusal)
{
    struct sources *sources = context;
    struct store *store = sources->settings->store;
    struct file_record file;
    bool found = sources->job ? store_find_needed_file(store, sources->job, id, &file, refusal)
                              : store_find_file(store, sources->owner, id, &file, refusal);
    if (found) {
        text_append(&sources->files, (const char *)&file.number, sizeof file.number);
        found = !sources->files.failed || refuse_for_memory(refusal);
    }
    struct dataset *dataset =
        found ? datasets_open(sources->settings->datasets, &file, sources->is_prepaid, refusal)
              : NULL;
    sources->store_is_away = !dataset && refusal->status == STORE_UNAVAILABLE;
    sources->is_short |= !dataset && refusal->status == BUDGET_SPENT;
    return dataset;
}

static bool read_result(void *context, const char *id, struct text *result, struct refusal *refusal)
{
    struct sources *sources = context;
    if (!sources->job) {
        text_free(&sources->start);
        if (!store_read_result(sources->settings->store, sources->owner, id, &sources->start,
                               refusal))
            return false;
    }
    text_append(result, sources->start.bytes, sources->start.length);
    return !result->failed || refuse_for_memory(refusal);
}

static bool pay(void *context, size_t bytes)
{
    struct sources *sources = context;
    sources->taken += bytes;
    if (sources->is_prepaid || sources->taken <= UNCOUNTED_BYTES)
        return true;
    if (datasets_take_memory(sources->settings->datasets, bytes))
        sources->paid += bytes;
    else
        sources->is_short = true;
    return !sources->is_short;
}

struct job_sources sources_for_job(struct sources *sources)
{
    return (struct job_sources){sources, open_dataset, read_result, pay};
}

struct job *sources_parse(struct sources *sources, const struct text *body, struct refusal *refusal)
{
    const struct queue_settings *settings = sources->settings;
    const struct job_sources calls = sources_for_job(sources);
    struct job *job = job_parse(body->bytes ? body->bytes : "", body->length,
                                settings->max_job_memory, &calls, refusal);
    if (!job && sources->is_short)
        refuse_for_budget(refusal);
    if (job && settings->max_run_time > 0)
        job_limit_time(job, settings->max_run_time, "--max-run-time");
    return job;
}

void sources_free(struct sources *sources)
{
    text_free(&sources->start);
    text_free(&sources->files);
    budget_give(sources->settings->memory, sources->paid);
    sources->paid = 0;
}
