#include "server/jobs/sources.h"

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
        found ? datasets_open(sources->settings->datasets, &file, refusal) : NULL;
    sources->store_is_away = !dataset && refusal->status == STORE_UNAVAILABLE;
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

struct job_sources sources_for_job(struct sources *sources)
{
    return (struct job_sources){sources, open_dataset, read_result};
}

struct job *sources_parse(struct sources *sources, const struct text *body, struct refusal *refusal)
{
    const struct queue_settings *settings = sources->settings;
    const struct job_sources calls = sources_for_job(sources);
    struct job *job = job_parse(body->bytes ? body->bytes : "", body->length,
                                settings->max_job_memory, &calls, refusal);
    if (job && settings->max_run_time > 0)
        job_limit_time(job, settings->max_run_time, "--max-run-time");
    return job;
}

void sources_free(struct sources *sources)
{
    text_free(&sources->start);
    text_free(&sources->files);
}
