#include "cli/request.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/data/table.h"
#include "api/members.h"
#include "cli/files.h"

/* ---- Flags ---- */

static struct flag flag_of(const struct option *option, struct option_value *value)
{
    struct flag flag = {option->flag, option->placeholder, option->help,
                        .heading = option->heading};
    if (option->kind == AS_NUMBER)
        flag.number = &value->number;
    else if (option->kind == AS_TRUE || option->kind == AS_FALSE)
        flag.on = &value->on;
    else if (option->kind == AS_NAMES || option->kind == AS_BY_NAME)
        flag.list = &value->list;
    else
        flag.string = &value->word;
    return flag;
}

void request_open(struct request *request, const struct option *options, const struct flag *others,
                  struct flag flags[MAX_FLAGS])
{
    *request = (struct request){.options = options};
    for (int i = 0; options[i].flag; i++) {
        request->values[i].number = NAN;
        *flags++ = flag_of(&options[i], &request->values[i]);
    }
    while (others->name)
        *flags++ = *others++;
    *flags = (struct flag){0};
}

void request_close(struct request *request)
{
    for (int i = 0; request->options[i].flag; i++)
        text_free(&request->values[i].list);
    dataset_release(request->dataset);
}

struct option_value *request_value(struct request *request, const char *flag)
{
    int i = 0;
    while (strcmp(request->options[i].flag, flag) != 0)
        i++;
    return &request->values[i];
}

static bool is_given(const struct option_value *value)
{
    return value->word || !isnan(value->number) || value->on || value->list.length;
}

const struct option *request_first_given(const struct request *request, const char *object)
{
    for (int i = 0; request->options[i].flag; i++)
        if (strcmp(request->options[i].object, object) == 0 && is_given(&request->values[i]))
            return &request->options[i];
    return NULL;
}

bool request_reads(const struct request *request, const char *path)
{
    for (int i = 0; request->options[i].flag; i++) {
        const enum option_kind kind = request->options[i].kind;
        const char *word = request->values[i].word;
        if ((kind == AS_VECTOR || kind == AS_FOLDS) && word && is_same_file(path, word))
            return true;
    }
    return is_same_file(path, request->path);
}

/* ---- The body ---- */

static bool is_column(const struct request *request, const char *name)
{
    struct refusal ignored;
    return request->dataset->table && table_find(request->dataset->table, name, "", &ignored);
}

void add_file(struct text *out, const char *key, const char *path)
{
    add_key(out, key);
    text_add(out, "{");
    add_string(out, "dataset", path);
    text_add(out, "}");
}

/* What is neither a column nor a file counts as a column, so that the refusal lists those. */
static void add_vector(const struct request *request, const struct option *option, const char *word,
                       struct text *out)
{
    if (option->kind == AS_FOLDS && !word[strspn(word, "0123456789")])
        add_double(out, option->field, strtod(word, NULL));
    else if (request->dataset->table && (is_column(request, word) || access(word, F_OK) != 0))
        add_string(out, option->field, word);
    else
        add_file(out, option->field, word);
}

static char *next_value(const struct text *list, char *value)
{
    char *next = value ? value + strlen(value) + 1 : list->bytes;
    return next < list->bytes + list->length ? next : NULL;
}

/* A value that is a column's name as it stands is not split at its commas. */
static void add_names(const struct request *request, const char *key, const struct text *list,
                      struct text *out)
{
    for (char *value = NULL; (value = next_value(list, value));) {
        char *comma = is_column(request, value) ? NULL : strchr(value, ',');
        if (comma)
            *comma = '\0';
        if (value == list->bytes) {
            add_key(out, key);
            text_add(out, "[");
        }
        separate(out);
        text_add_quoted(out, value);
    }
    text_add(out, "]");
}

static bool parse_number(const struct option *option, const char *text, double *number)
{
    char *end;
    *number = strtod(text, &end);
    return (end != text && !*end && isfinite(*number)) ||
           complain("--%s has \"%s\" where a number belongs; write --%s %s", option->flag, text,
                    option->flag, option->placeholder);
}

static bool add_number(const struct option *option, const char *key, const char *text,
                       struct text *out)
{
    double number;
    bool good = parse_number(option, text, &number);
    add_double(out, key, number);
    return good;
}

/* Cuts NAME=NUMBER in two, and returns the number's text; or NULL after a complaint. */
static char *split_named(const struct option *option, char *value)
{
    char *equals = strrchr(value, '=');
    if (!equals) {
        complain("--%s %s lacks a name; write --%s NAME=NUMBER for each column", option->flag,
                 value, option->flag);
        return NULL;
    }
    *equals = '\0';
    return equals + 1;
}

/* A matrix's columns have no names, so they go by their numbers, and the job gets an array. */
static bool add_by_position(const struct option *option, const struct text *list, int64_t count,
                            double others, struct text *out)
{
    double *values = malloc((size_t)count * sizeof *values);
    out->failed |= !values;
    for (int64_t k = 0; values && k < count; k++)
        values[k] = others;
    bool good = true;
    for (char *number = NULL, *name; values && good && (name = next_value(list, number));) {
        char *end;
        const long long k = strtoll(name, &end, 10);
        const bool is_column_number = end != name && *end == '=' && k >= 0 && k < count;
        good = (number = split_named(option, name)) &&
               (is_column_number ? parse_number(option, number, &values[k])
                                 : complain("--%s names \"%s\", but a matrix's columns go by "
                                            "number; give 0 to %lld",
                                            option->flag, name, (long long)count - 1));
    }
    if (values)
        add_doubles(out, option->field, values, count);
    free(values);
    return good;
}

static bool add_by_name(const struct request *request, const struct option *option,
                        const struct text *list, struct text *out)
{
    const struct dataset *dataset = request->dataset;
    const bool is_bound = *option->placeholder == '[';
    if (!strchr(list->bytes, '=') && !next_value(list, list->bytes) && is_bound)
        return add_number(option, option->field, list->bytes, out);
    if (!dataset->table && !dataset->labels)
        return add_by_position(option, list, dataset->cols, is_bound ? NAN : 1, out);
    add_key(out, option->field);
    text_add(out, "{");
    for (char *number = NULL, *name; (name = next_value(list, number));)
        if (!(number = split_named(option, name)) || !add_number(option, name, number, out))
            return false;
    text_add(out, "}");
    return true;
}

static bool add_option(const struct request *request, const struct option *option,
                       const struct option_value *value, struct text *out)
{
    switch (option->kind) {
    case AS_WORD:
        add_string(out, option->field, value->word);
        break;
    case AS_NUMBER:
        add_double(out, option->field, value->number);
        break;
    case AS_TRUE:
    case AS_FALSE:
        add_boolean(out, option->field, value->on == (option->kind == AS_TRUE));
        break;
    case AS_VECTOR:
    case AS_FOLDS:
        add_vector(request, option, value->word, out);
        break;
    case AS_NAMES:
        add_names(request, option->field, &value->list, out);
        break;
    case AS_BY_NAME:
        return add_by_name(request, option, &value->list, out);
    }
    return true;
}

bool request_write(const struct request *request, const char *object, struct text *out)
{
    for (int i = 0; request->options[i].flag; i++) {
        const struct option *option = &request->options[i];
        const struct option_value *value = &request->values[i];
        if (strcmp(option->object, object) == 0 && (is_given(value) || option->kind == AS_FALSE) &&
            !add_option(request, option, value, out))
            return false;
    }
    return true;
}
