#include "api/inputs.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "api/data/gzip.h"
#include "api/fields.h"
#include "api/members.h"

struct opened {
    struct opened *next;
    struct dataset *dataset;
    char id[];
};

/* ---- The body ---- */

struct reading {
    struct inputs *inputs;
    bool (*read)(const struct node *root, void *context);
    void *context;
};

static bool read_with_inputs(const struct node *root, void *context)
{
    const struct reading *reading = context;
    struct document document = *root->document;
    document.inputs = reading->inputs;
    struct node top = {.document = &document, .json = root->json};
    const struct job_sources *sources = reading->inputs->sources;
    document.arena->pay = sources ? sources->pay : NULL;
    document.arena->context = sources ? sources->context : NULL;
    bool good = reading->read(&top, reading->context);
    document.arena->pay = NULL;
    return good && (!reading->inputs->warnings.failed || refuse_for_memory(document.refusal));
}

bool inputs_read(struct inputs *inputs, const char *body, size_t length, struct arena *arena,
                 struct refusal *refusal, bool (*read)(const struct node *root, void *context),
                 void *context)
{
    struct reading reading = {inputs, read, context};
    if (!is_gzip(body, length))
        return document_read(body, length, arena, refusal, read_with_inputs, &reading);
    struct text plain = {0};
    size_t limit = arena->limit < (double)PTRDIFF_MAX ? (size_t)arena->limit : PTRDIFF_MAX;
    bool good = gzip_unpack(body, length, limit, &plain, refusal) &&
                document_read(plain.bytes ? plain.bytes : "", plain.length, arena, refusal,
                              read_with_inputs, &reading);
    text_free(&plain);
    return good;
}

void inputs_free(struct inputs *inputs)
{
    for (const struct opened *opened = inputs->datasets; opened; opened = opened->next)
        dataset_release(opened->dataset);
    text_free(&inputs->warnings);
}

/* ---- Ids ---- */

static const struct job_sources *sources_for(const struct node *id)
{
    const struct inputs *inputs = id->document->inputs;
    if (!cJSON_IsString(id->json))
        node_refuse_kind(id, "an id, as a string");
    else if (!inputs || !inputs->sources)
        node_refuse(id, "is an id, and there is nowhere to look it up; give the numbers instead");
    else
        return inputs->sources;
    return NULL;
}

static const struct dataset *open_dataset(const struct node *id, const struct job_sources *sources)
{
    const char *name = id->json->valuestring;
    struct opened *opened = node_allocate(id, 1, sizeof *opened + strlen(name) + 1);
    if (!opened)
        return NULL;
    struct dataset *dataset = sources->open_dataset(sources->context, name, id->document->refusal);
    if (!dataset) {
        node_adopt_refusal(id);
        return NULL;
    }
    struct inputs *inputs = id->document->inputs;
    *opened = (struct opened){inputs->datasets, dataset};
    memcpy(opened->id, name, strlen(name) + 1);
    inputs->datasets = opened;
    inputs->dataset_bytes += (double)dataset_size(dataset);
    for (int i = 0; dataset->table && i < dataset->table->warning_count; i++)
        node_warn(id, "%s", dataset->table->warnings[i]);
    return node_reserve(id, (double)dataset_size(dataset)) ? dataset : NULL;
}

const struct dataset *read_dataset_id(const struct node *id)
{
    const struct job_sources *sources = sources_for(id);
    if (!sources)
        return NULL;
    const struct opened *opened = id->document->inputs->datasets;
    while (opened && strcmp(opened->id, id->json->valuestring) != 0)
        opened = opened->next;
    return opened ? opened->dataset : open_dataset(id, sources);
}

bool is_dataset_reference(const struct node *node)
{
    return node_member(node, "dataset").json != NULL;
}

const struct dataset *read_dataset_reference(const struct node *reference)
{
    struct node id;
    const struct field fields[] = {{"dataset", .node = &id, .required = true}, {0}};
    return read_fields(reference, fields) ? read_dataset_id(&id) : NULL;
}

bool read_job_id(const struct node *id, struct text *result)
{
    const struct job_sources *sources = sources_for(id);
    struct refusal *refusal = id->document->refusal;
    if (!sources)
        return false;
    if (!sources->read_result(sources->context, id->json->valuestring, result, refusal))
        return node_adopt_refusal(id);
    return text_reserve(result, 0) || refuse_for_memory(refusal);
}

/* ---- Warnings and cells ---- */

void node_warn(const struct node *node, const char *format, ...)
{
    char warning[sizeof node->document->refusal->detail];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning, sizeof warning, format, arguments);
    va_end(arguments);
    separate(&node->document->inputs->warnings);
    text_add_quoted(&node->document->inputs->warnings, warning);
}

bool use_column(const struct node *node, const struct table_column *column)
{
    if (column->fault)
        return node_refuse(node, "is refused: %s", column->complaint);
    if (column->warning)
        node_warn(node, "%s", column->warning);
    return true;
}

bool refuse_cell(const struct node *node, const struct table *table, int64_t row,
                 const char *column, const char *cause)
{
    return node_refuse(node, "is refused: line %" PRId64 ", column \"%.*s\": %s", table->lines[row],
                       SHOWN_BYTES, column, cause);
}
