#include "api/data/options.h"

#include <stdio.h>
#include <string.h>

#define OPTION(name)                                                                               \
#name, offsetof(struct read_options, name), sizeof((struct read_options *)0)->name

static const struct option {
    const char *name;
    size_t offset;
    size_t size;
    const char *help;
} known[] = {
    {OPTION(format), "csv, npy, libsvm, mtx or png"},
    {OPTION(encoding), "of text, as in utf-8 or windows-1252"},
    {OPTION(delimiter), "comma, semicolon, tab, pipe or space"},
    {OPTION(decimal), "point or comma"},
    {OPTION(header), "yes, no, or the number of the line that names the columns"},
    {OPTION(dates), "dmy, mdy or ymd"},
    {OPTION(text), "the columns to take as text, with commas between their names"},
    {OPTION(first_index), "0 or 1, the index of a LIBSVM file's first feature"},
};
enum { OPTION_COUNT = sizeof known / sizeof *known };

const char *read_option_name(size_t index)
{
    return index < OPTION_COUNT ? known[index].name : NULL;
}

const char *read_option_help(size_t index)
{
    return index < OPTION_COUNT ? known[index].help : NULL;
}

static bool refuse_name(const char *name, struct refusal *refusal)
{
    char names[OPTION_COUNT * OPTION_WORD];
    char *end = names;
    for (size_t i = 0; i < OPTION_COUNT; i++)
        end = stpcpy(stpcpy(end, i ? ", " : ""), known[i].name);
    return refuse(refusal, 422, "", "\"%.*s\" is no option for reading a file; those are %s",
                  OPTION_WORD, name, names);
}

static bool set(struct read_options *options, const char *name, const char *value, size_t length,
                struct refusal *refusal)
{
    for (const struct option *option = known; option < known + OPTION_COUNT; option++) {
        if (strcmp(option->name, name))
            continue;
        if (length >= option->size || memchr(value, '\n', length))
            return refuse(refusal, 422, "",
                          "the option %s takes one line of fewer than %zu bytes: %s", name,
                          option->size, option->help);
        *(char *)mempcpy((char *)options + option->offset, value, length) = '\0';
        return true;
    }
    return refuse_name(name, refusal);
}

bool read_options_set(struct read_options *options, const char *name, const char *value,
                      struct refusal *refusal)
{
    return set(options, name, value, strlen(value), refusal);
}

void read_options_save(const struct read_options *options, struct text *out)
{
    text_add(out, "");
    for (const struct option *option = known; option < known + OPTION_COUNT; option++) {
        const char *value = (const char *)options + option->offset;
        if (!*value)
            continue;
        text_add(out, option->name);
        text_add(out, "=");
        text_add(out, value);
        text_add(out, "\n");
    }
}

bool read_options_restore(struct read_options *options, const char *saved, struct refusal *refusal)
{
    *options = (struct read_options){0};
    for (const char *line = saved; *line; line += strspn(line, "\n")) {
        size_t name_length = strcspn(line, "=\n");
        char name[OPTION_WORD];
        snprintf(name, sizeof name, "%.*s", (int)name_length, line);
        const char *value = line + name_length + (line[name_length] == '=');
        line = strchrnul(value, '\n');
        if (!set(options, name, value, (size_t)(line - value), refusal))
            return false;
    }
    return true;
}
