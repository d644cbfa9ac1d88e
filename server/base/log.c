#include "server/base/log.h"

#include <limits.h>
#include <math.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "server/base/clock.h"
#include "server/base/ticker.h"

enum { BACKLOG_BYTES = 8 << 20, PATIENCE_MILLISECONDS = 500, USUAL_LINE_BYTES = 400 };

/* A process has one standard error, and so one log. */
static struct {
    pthread_mutex_t lock; /* guards `pending` */
    struct text pending;
    struct text batch; /* the writer's, with `written` */
    size_t written;
    struct ticker writer;
    _Atomic int64_t dropped;
} log_state = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* Whole lines of at most PIPE_BUF bytes, which a pipe that has room takes at once and in a piece.
 */
static size_t next_piece(const char *lines, size_t length)
{
    if (length <= PIPE_BUF)
        return length;
    const char *last = memrchr(lines, '\n', PIPE_BUF);
    return last ? (size_t)(last + 1 - lines) : PIPE_BUF;
}

/* False if the reader has stalled. What cannot be written at all is passed over. */
static bool write_batch(void)
{
    while (log_state.written < log_state.batch.length) {
        struct pollfd log = {.fd = STDERR_FILENO, .events = POLLOUT};
        if (poll(&log, 1, PATIENCE_MILLISECONDS) <= 0)
            return false;
        const char *rest = log_state.batch.bytes + log_state.written;
        size_t length = next_piece(rest, log_state.batch.length - log_state.written);
        ssize_t written = write(log.fd, rest, length);
        log_state.written += written > 0 ? (size_t)written : length;
    }
    text_free(&log_state.batch);
    log_state.written = 0;
    return true;
}

static void write_pending(void *unused)
{
    (void)unused;
    if (!write_batch())
        return;
    pthread_mutex_lock(&log_state.lock);
    log_state.batch = log_state.pending;
    log_state.pending = (struct text){0};
    pthread_mutex_unlock(&log_state.lock);
    write_batch();
}

bool log_start(void)
{
    return ticker_start(&log_state.writer, "riata-log", write_pending, NULL);
}

void log_stop(void)
{
    ticker_stop(&log_state.writer);
    write_pending(NULL);
}

static bool add_pending(const struct text *line)
{
    pthread_mutex_lock(&log_state.lock);
    bool fits = log_state.pending.length < BACKLOG_BYTES;
    if (fits)
        text_append(&log_state.pending, line->bytes, line->length);
    bool added = fits && !log_state.pending.failed;
    pthread_mutex_unlock(&log_state.lock);
    return added;
}

void log_end(struct text *line)
{
    text_add(line, "}\n");
    if (!line->failed && !log_state.writer.running)
        fputs(line->bytes, stderr);
    else if (line->failed || !add_pending(line))
        log_state.dropped++;
    text_free(line);
}

int64_t log_dropped_lines(void)
{
    return log_state.dropped;
}

void log_begin(struct text *line, const char *level, const char *event)
{
    text_reserve(line, USUAL_LINE_BYTES);
    text_add(line, "{\"time\":\"");
    clock_write_date(clock_date(), line);
    text_add(line, "\"");
    log_add_string(line, "level", level);
    log_add_string(line, "event", event);
}

void log_add_string(struct text *line, const char *key, const char *value)
{
    if (value && *value)
        add_string(line, key, value);
}

void log_add_seconds(struct text *line, const char *key, double value)
{
    add_double(line, key, round(value * 1e6) / 1e6);
}

void log_line(const char *format, ...)
{
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    struct text line = {0};
    log_begin(&line, "notice", "daemon");
    log_add_string(&line, "message", message);
    log_end(&line);
}
