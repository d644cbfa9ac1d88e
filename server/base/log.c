#include "server/base/log.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>

#include "server/base/clock.h"

void log_line(const char *format, ...)
{
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    for (char *at = message; *at; at++) /* a message may quote a user, who must not forge lines */
        if (iscntrl((unsigned char)*at))
            *at = '?';

    struct text date = {0};
    clock_write_date(clock_date(), &date);
    fprintf(stderr, "%s %s\n", date.failed ? "-" : date.bytes, message);
    text_free(&date);
}
