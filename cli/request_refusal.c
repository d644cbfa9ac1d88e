/* A refusal of a body that flags stood for, in the words of those flags. */
#include <stdio.h>
#include <string.h>

#include "cli/files.h"
#include "cli/request.h"
#include "cli/wording.h"

/* The rest of a detail that starts with this field or with an entry of it; otherwise NULL. */
static const char *after_field(const char *detail, const char *object, const char *field)
{
    char name[OPTION_WORD];
    size_t length =
        (size_t)snprintf(name, sizeof name, "%s%s%s", object, *object ? "." : "", field);
    if (strncmp(detail, name, length) != 0 || !strchr(" .[", detail[length]))
        return NULL;
    detail += length;
    if (strncmp(detail, ".dataset ", strlen(".dataset ")) == 0 || *detail == '[')
        return strchrnul(detail, ' ');
    return detail;
}

static void complain_of(const char *dashes, const char *subject, const char *rest)
{
    static const char refused[] = " is refused";
    if (strncmp(rest, refused, strlen(refused)) == 0)
        rest += strlen(refused);
    complain("%s%s%s%s", dashes, subject, *rest == '.' ? " " : "", rest + (*rest == '.'));
}

int request_explain(const struct request *request, const struct refusal *refusal)
{
    static const struct option others[] = {
        {.object = "problem", .field = "table"},
        {.object = "problem", .field = "X"},
        {.object = "", .field = "table"},
        {"response", .object = "problem", .field = "y"},
        {0},
    };
    const struct message detail = with_all_flags(refusal->detail);
    const struct option *lists[] = {request->options, others};
    for (size_t i = 0; *refusal->pointer && i < sizeof lists / sizeof(struct option *); i++) {
        for (const struct option *option = lists[i]; option->field; option++) {
            const char *rest = after_field(detail.text, option->object, option->field);
            if (rest) {
                complain_of(option->flag ? "--" : "",
                            option->flag ? option->flag : file_label(request->path), rest);
                return exit_status_of(refusal);
            }
        }
    }
    return explain_file(request->path, refusal);
}
