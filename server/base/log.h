/* The log: one JSON object a line, on standard error.
 *
 * Between log_start and log_stop a thread of its own writes the lines, so that nobody waits for a
 * slow reader of the log. While that reader is 8 MiB behind, lines are dropped and counted.
 * The other calls are for any thread, and take only the log's own lock. */
#ifndef SERVER_BASE_LOG_H
#define SERVER_BASE_LOG_H

#include "api/members.h"

bool log_start(void); /* false if no thread could be made */
void log_stop(void);  /* writes what is left, if the reader takes it */

/* What the daemon has to say of itself, at the level "notice". */
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A line with members of its own: begin it in an empty text, add them, and end it, which frees the
 * text. A NULL or empty string is left out, and seconds are rounded to millionths. */
void log_begin(struct text *line, const char *level, const char *event);
void log_add_string(struct text *line, const char *key, const char *value);
void log_add_seconds(struct text *line, const char *key, double value);
void log_end(struct text *line);

int64_t log_dropped_lines(void);

#endif
