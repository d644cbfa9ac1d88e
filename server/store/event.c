#include "server/store/event.h"

#include <stdlib.h>
#include <string.h>

static const char ID_KEY[] = "{\"id\":";
static const char RESULT_KEY[] = ",\"event\":\"result\",\"result\":";
static const char ERROR_KEY[] = ",\"event\":\"error\",\"error\":";
static const char STATUS_KEY[] = "\"status\":";

static const char *const state_names[] = {
    [JOB_QUEUED] = "queued",       [JOB_RUNNING] = "running", [JOB_FINISHED] = "finished",
    [JOB_CANCELLED] = "cancelled", [JOB_FAILED] = "failed",
};

const char *job_state_name(enum job_state state)
{
    return state_names[state];
}

enum job_state job_state_named(const char *name)
{
    enum job_state state = JOB_QUEUED;
    while (state < JOB_FAILED && strcmp(name, state_names[state]))
        state++;
    return state;
}

bool job_state_is_final(enum job_state state)
{
    return state != JOB_QUEUED && state != JOB_RUNNING;
}

static void open_line(struct text *lines, int64_t id, const char *next)
{
    text_add(lines, ID_KEY);
    text_add_integer(lines, id);
    text_add(lines, next);
}

void event_write(struct text *lines, int64_t id, const char *json, size_t length)
{
    open_line(lines, id, ",");
    text_append(lines, json + 1, length - 1);
    text_add(lines, "\n");
}

void event_write_state(struct text *lines, int64_t id, enum job_state state)
{
    open_line(lines, id, ",\"event\":\"state\",\"state\":");
    text_add_quoted(lines, state_names[state]);
    text_add(lines, "}\n");
}

void event_write_result(struct text *lines, int64_t id, const struct text *result)
{
    open_line(lines, id, RESULT_KEY);
    text_append(lines, result->bytes, result->length);
    text_add(lines, "}\n");
}

void event_write_error(struct text *lines, int64_t id, const struct refusal *refusal)
{
    open_line(lines, id, ERROR_KEY);
    refusal_write(refusal, lines);
    text_add(lines, "}\n");
}

int64_t event_id(const char *line)
{
    return strtoll(line + strlen(ID_KEY), NULL, 10);
}

bool event_next(const struct text *lines, struct event *event)
{
    size_t offset = event->json ? (size_t)(event->json - lines->bytes) + event->length + 1 : 0;
    if (offset + sizeof ID_KEY > lines->length)
        return false;
    const char *start = lines->bytes + offset;
    const char *end = memchr(start, '\n', lines->length - offset);
    if (!end)
        return false;
    *event = (struct event){event_id(start), start, end - start};
    return true;
}

/* What follows `key`, if that is the first thing after the event's id. */
static const char *value_of(const struct event *event, const char *key)
{
    const char *after_id = strchrnul(event->json, ',');
    return strncmp(after_id, key, strlen(key)) == 0 ? after_id + strlen(key) : NULL;
}

int event_unwrap_outcome(struct text *lines)
{
    struct event last = {0};
    while (event_next(lines, &last))
        continue;
    if (!last.json)
        return 0;
    const char *result = value_of(&last, RESULT_KEY), *problem = value_of(&last, ERROR_KEY);
    const char *status = problem ? strstr(problem, STATUS_KEY) : NULL;
    if (!result && !status)
        return 0;
    int code = result ? 200 : (int)strtol(status + strlen(STATUS_KEY), NULL, 10);

    const char *value = result ? result : problem;
    size_t length = (size_t)(last.json + last.length - 1 - value); /* up to the event's brace */
    memmove(lines->bytes, value, length);
    lines->length = length;
    lines->bytes[length] = '\0';
    return code;
}
