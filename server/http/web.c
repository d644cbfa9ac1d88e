#include "server/http/web.h"

#include <string.h>

#include "server/base/embedded.h"
#include "server/http/reply.h"

extern const struct embedded_file web_files[];

/* Nothing inline and nothing from elsewhere. With no trusted types, no string can become markup. */
static const char POLICY[] =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'";

static const char *media_type_of(const char *name)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".csv", "text/csv; charset=utf-8"},
        {".svg", "image/svg+xml"},
        {".png", "image/png"},
    };
    const char *ending = strrchr(name, '.');
    for (size_t i = 0; ending && i < sizeof types / sizeof *types; i++)
        if (strcmp(ending, types[i][0]) == 0)
            return types[i][1];
    return "text/plain; charset=utf-8";
}

static enum progress reply_with(struct request *request, const struct embedded_file *file)
{
    reply_embedded(request, media_type_of(file->name), file);
    reply_add_header(request, "Content-Security-Policy", POLICY);
    return REPLIED;
}

enum progress web_page(struct request *request)
{
    return reply_with(request, &web_files[0]);
}

enum progress web_asset(struct request *request)
{
    for (const struct embedded_file *file = web_files + 1; file->name; file++)
        if (strcmp(file->name, request->id) == 0)
            return reply_with(request, file);
    struct refusal refusal;
    refuse(&refusal, 404, "", "the page has no file \"%s\"; load / again", request->id);
    return reply_refusal(request, &refusal);
}
