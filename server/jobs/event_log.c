#include "server/jobs/event_log.h"

#include <string.h>

static const char ITERATION_START[] = "{\"event\":\"iteration\"";

void event_log_init(struct event_log *log, struct budget *memory)
{
    *log = (struct event_log){.memory = memory};
    pthread_mutex_init(&log->lock, NULL);
}

void event_log_destroy(struct event_log *log)
{
    budget_give(log->memory, log->unread.length);
    text_free(&log->unread);
    pthread_mutex_destroy(&log->lock);
}

void event_log_continue(struct event_log *log, int64_t last_id)
{
    pthread_mutex_lock(&log->lock);
    log->last_id = last_id;
    pthread_mutex_unlock(&log->lock);
}

void event_log_listen(struct event_log *log, void (*listener)(void *context), void *context)
{
    pthread_mutex_lock(&log->lock);
    log->listener = listener;
    log->context = context;
    pthread_mutex_unlock(&log->lock);
}

/* Takes the lock, and returns where the new lines will start. */
static size_t begin_lines(struct event_log *log)
{
    pthread_mutex_lock(&log->lock);
    return log->unread.length;
}

/* Keeps the lines written since `start` if they are whole, and gives up the lock. A reader that
 * has unread lines was told of them already. */
static bool end_lines(struct event_log *log, size_t start)
{
    bool whole = !log->unread.failed;
    if (!whole) {
        log->unread.length = start;
        log->unread.failed = false;
    }
    budget_overdraw(log->memory, log->unread.length - start);
    if (log->listener && start == 0 && (log->unread.length || log->closed))
        log->listener(log->context);
    pthread_mutex_unlock(&log->lock);
    return whole;
}

static bool has_room(const struct event_log *log)
{
    return log->unread.length < EVENT_LOG_UNREAD_BYTES && log->memory->used < log->memory->limit;
}

void event_log_add(struct event_log *log, const char *json, size_t length)
{
    bool iteration = strncmp(json, ITERATION_START, strlen(ITERATION_START)) == 0;
    size_t start = begin_lines(log);
    log->last_id++;
    if (!iteration || has_room(log))
        event_write(&log->unread, log->last_id, json, length);
    end_lines(log, start);
}

void event_log_add_state(struct event_log *log, enum job_state state)
{
    size_t start = begin_lines(log);
    event_write_state(&log->unread, ++log->last_id, state);
    end_lines(log, start);
}

bool event_log_finish(struct event_log *log, enum job_state state, const struct text *result)
{
    size_t start = begin_lines(log);
    event_write_state(&log->unread, ++log->last_id, state);
    event_write_result(&log->unread, ++log->last_id, result);
    log->closed = !log->unread.failed;
    return end_lines(log, start);
}

void event_log_fail(struct event_log *log, const struct refusal *refusal)
{
    size_t start = begin_lines(log);
    event_write_state(&log->unread, ++log->last_id, JOB_FAILED);
    event_write_error(&log->unread, ++log->last_id, refusal);
    log->closed = true;
    end_lines(log, start);
}

bool event_log_take(struct event_log *log, struct text *lines)
{
    text_free(lines);
    pthread_mutex_lock(&log->lock);
    *lines = log->unread;
    log->unread = (struct text){0};
    budget_give(log->memory, lines->length);
    bool closed = log->closed;
    pthread_mutex_unlock(&log->lock);
    return closed;
}
