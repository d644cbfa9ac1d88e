/* A job's vectors, where a table lets them be given by name: a column for one entry a row, and an
 * object for one entry a coefficient. */
#include <inttypes.h>
#include <math.h>

#include "api/inputs.h"
#include "api/model/model.h"
#include "api/model/table_problem.h"
#include "api/names.h"

/* ---- One entry a row ---- */

static const double *codes_as_numbers(const struct node *node, const struct kept_rows *kept,
                                      const int32_t *codes)
{
    double *numbers = node_allocate(node, kept->count, sizeof *numbers);
    for (int64_t i = 0; numbers && i < kept->count; i++)
        numbers[i] = codes[kept_row(kept, i)];
    return numbers;
}

bool read_row_vector(const struct node *node, const struct job *job, const double **values)
{
    if (!job->table || !node->json)
        return read_vector(node, job->rows, values);
    const struct table_column *column = column_named_by(job, node);
    const double *all = column ? column->values : NULL;
    if (!column && !read_vector(node, job->rows, &all))
        return false;
    *values = column && column->levels ? codes_as_numbers(node, &job->table->kept, column->codes)
                                       : gather_rows(node, &job->table->kept, all);
    return *values != NULL;
}

/* ---- One entry a coefficient ---- */

struct span {
    int64_t first, count;
};

/* A name is a coefficient's, or else a column's, which stands for all its indicators. */
static bool find_span(const struct node *node, const struct job *job,
                      const struct name_index *index, struct span *span)
{
    const struct table *table = job->table->dataset->table;
    *span = (struct span){name_index_find(index, node->name), 1};
    if (span->first >= 0)
        return true;
    const struct table_column *column = table ? find_column(node, table, node->name) : NULL;
    if (table && !column)
        return false;
    const struct columns features = job->table->features;
    *span = (struct span){0, 0};
    for (int64_t j = 0; column && j < features.count; j++) {
        *span = (struct span){span->first + span->count, column_width(&features.each[j])};
        if (features.each[j].name == column->name)
            return true;
    }
    return node_refuse(node, "names no feature; remove it, or name one");
}

static bool read_named_entry(const struct node *node, const struct job *job,
                             const struct name_index *index, double *values)
{
    struct span span;
    double value;
    if (!find_span(node, job, index, &span) || (node->json && !read_number(node, &value)))
        return false;
    for (int64_t k = span.first; node->json && k < span.first + span.count; k++) {
        if (!isnan(values[k]))
            return node_refuse(node, "sets \"%.*s\" a second time; keep one", SHOWN_BYTES,
                               job->problem.names[k]);
        values[k] = value;
    }
    return true;
}

bool is_given_by_name(const struct node *node)
{
    return cJSON_IsObject(node->json) && !cJSON_IsString(node_member(node, "dataset").json);
}

bool read_by_name(const struct node *node, const struct job *job, double others,
                  const double **values)
{
    if (!job->table)
        return node_refuse(node, "is an object, but only a table's coefficients have names; give "
                                 "an array, or {\"dataset\": ID}");
    const int64_t n = job->coefficients.count;
    struct name_index index;
    double *given = node_allocate(node, n, sizeof *given);
    if (!given || !name_index_build(node, job->problem.names, n, &index))
        return false;
    for (int64_t k = 0; k < n; k++)
        given[k] = NAN;
    for (const cJSON *json = node->json->child; json; json = json->next) {
        struct node entry = node_member(node, json->string);
        if (!read_named_entry(&entry, job, &index, given))
            return false;
    }
    for (int64_t k = 0; k < n; k++)
        given[k] = isnan(given[k]) ? others : given[k];
    arena_release(node->document->arena, index.sorted);
    *values = given;
    return true;
}

/* ---- The start ---- */

/* A coefficient that the other job lacks starts at 0. */
static bool match_names(const struct node *id, const struct job *job, const struct model *other,
                        double *start)
{
    struct name_index index;
    if (!name_index_build(id, other->names, other->coefficients, &index))
        return false;
    bool any_is_shared = false;
    for (int64_t k = 0; k < job->coefficients.count; k++) {
        int64_t found = name_index_find(&index, job->problem.names[k]);
        start[k] = found < 0 ? 0 : other->fit.u[found];
        any_is_shared |= found >= 0;
    }
    arena_release(id->document->arena, index.sorted);
    return any_is_shared ||
           node_refuse(id, "shares no column's name with this job; start from another, or from 0");
}

static bool copy_solution(const struct node *id, struct job *job, const struct model *other)
{
    const int64_t n = job->coefficients.count;
    bool by_name = other->names && job->problem.names;
    if (!by_name && other->coefficients != n)
        return node_refuse(
            id, "has %" PRId64 " coefficients; start from a job with %" PRId64 ", one for each %s",
            other->coefficients, n, job->coefficients.each);
    double *start = node_allocate(id, n, sizeof *start);
    for (int64_t k = 0; start && !by_name && k < n; k++)
        start[k] = other->fit.u[k];
    job->settings.start = start;
    return start && (!by_name || match_names(id, job, other, start));
}

bool read_start(const struct node *node, struct job *job)
{
    if (!cJSON_IsObject(node->json) || is_dataset_reference(node))
        return read_vector(node, job->coefficients, &job->settings.start);
    struct node id;
    const struct field fields[] = {{"job", .node = &id, .required = true}, {0}};
    struct text result = {0};
    struct arena arena = {.limit = job->arena.limit, .used = job->arena.used};
    struct model other;
    bool good =
        read_fields(node, fields) && read_job_id(&id, &result) &&
        (model_read(&result, &arena, &other, node->document->refusal) || node_adopt_refusal(&id)) &&
        copy_solution(&id, job, &other);
    arena_free(&arena);
    text_free(&result);
    return good;
}
