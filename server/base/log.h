#ifndef SERVER_BASE_LOG_H
#define SERVER_BASE_LOG_H

/* Writes the time and the message as one line on standard error. Any thread. */
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
