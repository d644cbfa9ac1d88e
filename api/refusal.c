#include "api/refusal.h"

#include <stdarg.h>
#include <stdio.h>

/* With the type about:blank, RFC 9457 asks for the status's own phrase as the title. */
static const struct {
    int status;
    const char *title;
} titles[] = {
    {400, "Bad Request"},
    {401, "Unauthorized"},
    {403, "Forbidden"},
    {404, "Not Found"},
    {405, "Method Not Allowed"},
    {406, "Not Acceptable"},
    {409, "Conflict"},
    {413, "Content Too Large"},
    {415, "Unsupported Media Type"},
    {422, "Unprocessable Content"},
    {429, "Too Many Requests"},
    {500, "Internal Server Error"},
    {501, "Not Implemented"},
    {503, "Service Unavailable"},
    {507, "Insufficient Storage"},
};

static const char *title_of(int status)
{
    for (size_t i = 0; i < sizeof titles / sizeof *titles; i++)
        if (titles[i].status == status)
            return titles[i].title;
    return "Error";
}

bool refuse(struct refusal *refusal, int status, const char *pointer, const char *format, ...)
{
    refusal->status = status;
    snprintf(refusal->pointer, sizeof refusal->pointer, "%s", pointer);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(refusal->detail, sizeof refusal->detail, format, arguments);
    va_end(arguments);
    return false;
}

bool refuse_for_memory(struct refusal *refusal)
{
    return refuse(refusal, 503, "", "memory ran out; try again later, or with a smaller job");
}

void refusal_write(const struct refusal *refusal, struct text *out)
{
    text_add(out, "{\"type\":\"about:blank\",\"title\":");
    text_add_quoted(out, title_of(refusal->status));
    text_add(out, ",\"status\":");
    text_add_integer(out, refusal->status);
    text_add(out, ",\"detail\":");
    text_add_quoted(out, refusal->detail);
    text_add(out, ",\"pointer\":");
    text_add_quoted(out, refusal->pointer);
    text_add(out, "}");
}
