#include "api/model/predict.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "api/inputs.h"
#include "api/matrix.h"
#include "api/members.h"
#include "api/model/table_problem.h"

enum { BYTES_PER_PREDICTION = 60 }; /* in the solver, and as text */

struct request {
    const struct model *model;
    struct predictions *predictions;
    struct node rows, offset; /* `rows` is X or the table */
    bool drops_rows;

    struct solution solution;
    struct matrix design;
    struct kept_rows kept;
    const double *offsets; /* one for each row, kept or not */
};

/* ---- A table's columns, by name ---- */

/* Reads the column as the training table's was read, into `cells`. */
static bool match_column(const struct node *node, const struct table *table, void *cells,
                         struct table_column *wanted)
{
    struct refusal *refusal = node->document->refusal;
    const struct table_column *found = table_find(table, wanted->name, "", refusal);
    if (!found)
        return refusal->status < 500 &&
               node_refuse(node, "lacks a column that the model needs: %s", refusal->detail);
    wanted->missing_count = table->rows; /* at most; so that every cell is looked at */
    if (wanted->levels) {
        wanted->codes = cells;
        return table_codes_as(table, found, wanted->levels, wanted->level_count, cells, "",
                              refusal) ||
               node_adopt_refusal(node);
    }
    if (found->values && found->warning)
        node_warn(node, "%s", found->warning);
    wanted->values = cells;
    return table_numbers_as(table, found, wanted->form, cells, "", refusal) ||
           node_adopt_refusal(node);
}

/* The request's column of offsets, or else the model's unless the request has a vector. */
static struct table_column offset_column(const struct request *request)
{
    struct table_column column = request->model->offset;
    if (request->offset.json)
        column.name = cJSON_GetStringValue(request->offset.json);
    if (!column.form)
        column.form = "number";
    return column;
}

static bool match_columns(struct request *request, const struct table *table)
{
    const struct node *node = &request->rows;
    const struct table_column offset = offset_column(request);
    const int64_t count = request->model->columns.count;
    struct columns used = {.count = count + (offset.name != NULL)};
    used.each = node_allocate(node, used.count, sizeof *used.each);
    /* In one block, numeric columns are the design already. */
    double *cells = used.each ? node_allocate(node, used.count * table->rows, sizeof *cells) : NULL;
    if (!cells)
        return false;
    for (int64_t j = 0; j < used.count; j++) {
        used.each[j] = j < count ? request->model->columns.each[j] : offset;
        if (!match_column(node, table, cells + j * table->rows, &used.each[j]))
            return false;
    }
    request->offsets = offset.name ? used.each[count].values : NULL;
    return keep_complete_rows(node, table, used, request->drops_rows, &request->kept) &&
           build_design(node, (struct columns){used.each, count}, &request->kept, &request->design);
}

/* ---- A matrix's columns, by position ---- */

/* A LIBSVM file shows only the indices that its rows use. Those that the training file lacked were
 * zero throughout it, and so have the coefficient 0. */
static bool align_indices(struct request *request, const struct dataset *dataset)
{
    const struct model *model = request->model;
    const int64_t shift = model->first_index < 0 ? 0 : dataset->first_index - model->first_index;
    double *u = node_allocate(&request->rows, dataset->cols, sizeof *u);
    for (int64_t k = 0; u && k < dataset->cols; k++)
        u[k] =
            k + shift >= 0 && k + shift < model->coefficients ? request->solution.u[k + shift] : 0;
    request->solution.u = u;
    return u != NULL;
}

static bool match_positions(struct request *request, const struct dataset *dataset)
{
    const struct model *model = request->model;
    struct matrix *design = &request->design;
    if (dataset && dataset->is_vector && design->rows == model->coefficients) /* one row, X[i] */
        *design = (struct matrix){1, design->rows, .values = design->values};
    request->kept = (struct kept_rows){design->rows, design->rows, NULL};
    if (dataset && dataset->labels &&
        (model->first_index >= 0 || (!model->names && design->cols < model->coefficients)))
        return align_indices(request, dataset);
    return design->cols == model->coefficients ||
           node_refuse(&request->rows,
                       "has %" PRId64 " columns; give %" PRId64
                       ", one for each coefficient of the model, in their order",
                       design->cols, model->coefficients);
}

static bool read_table_rows(struct request *request)
{
    const struct dataset *dataset = read_dataset_id(&request->rows);
    if (dataset && dataset->table && request->model->columns.count > 0)
        return match_columns(request, dataset->table);
    return dataset && borrow_matrix(&request->rows, dataset, &request->design) &&
           match_positions(request, dataset);
}

static bool read_matrix_rows(struct request *request)
{
    struct matrix_reader reader;
    if (!matrix_open(&request->rows, &reader) || !matrix_read(&reader))
        return false;
    request->design = reader.matrix;
    return match_positions(request, reader.dataset);
}

/* ---- The request ---- */

static bool read_offsets(struct request *request)
{
    if (request->offsets || !request->model->has_offset)
        return true;
    if (!request->offset.json)
        return node_refuse(&request->offset,
                           "is missing; the model has an offset, so give one for each new row");
    return read_vector(&request->offset, (struct extent){request->kept.total, "new row"},
                       &request->offsets);
}

static bool predict_kept_rows(const struct request *request, double *out)
{
    const struct node *node = &request->rows;
    const double *offsets = request->offsets;
    if (offsets && !(offsets = gather_rows(node, &request->kept, offsets)))
        return false;
    riata_fault fault;
    riata_matrix *matrix = matrix_for_solver(&request->design);
    riata_error error =
        !matrix ? RIATA_ERROR_MEMORY
                : riata_predict(matrix, request->solution.u, request->solution.intercept, offsets,
                                request->model->loss, out, &fault);
    riata_matrix_free(matrix);
    if (error == RIATA_ERROR_MEMORY)
        return refuse_for_memory(node->document->refusal);
    return !error || node_refuse(node, "is refused: %s", fault.message);
}

static bool predict_rows(const struct request *request)
{
    const struct kept_rows *kept = &request->kept;
    double *out = node_reserve(&request->rows, BYTES_PER_PREDICTION * (double)kept->total)
                      ? node_allocate(&request->rows, kept->total, sizeof *out)
                      : NULL;
    if (!out || (kept->count > 0 && !predict_kept_rows(request, out)))
        return false;
    for (int64_t row = kept->total - 1, i = kept->count - 1; row > i; row--)
        out[row] = i >= 0 && kept_row(kept, i) == row ? out[i--] : NAN;
    *request->predictions = (struct predictions){.values = out, .count = kept->total};
    return true;
}

static bool keep_warnings(const struct node *root, struct predictions *predictions)
{
    const struct text *warnings = &root->document->inputs->warnings;
    if (warnings->length == 0)
        return true;
    const size_t room = warnings->length + sizeof "[]";
    char *array = node_allocate(root, 1, room);
    if (array)
        snprintf(array, room, "[%s]", warnings->bytes);
    predictions->warnings = array;
    return array != NULL;
}

static bool choose_solution(const struct node *root, bool refit, struct request *request)
{
    const struct model *model = request->model;
    struct node node = node_member(root, "refit");
    request->solution = refit ? model->refit : model->fit;
    if (request->offset.json && !model->has_offset)
        return node_refuse(&request->offset, "does not apply, as the model has none; remove it");
    return request->solution.u ||
           node_refuse(&node, "does not apply, as the model was fitted without refit; remove it");
}

static bool read_request(const struct node *root, void *context)
{
    struct request *request = context;
    struct node matrix, table;
    struct choice missing = missing_choice();
    bool refit = false;
    const struct field fields[] = {
        {"X", .node = &matrix},
        {"table", .node = &table},
        {"offset", .node = &request->offset},
        {"missing", .choice = &missing},
        {"refit", .boolean = &refit},
        {0},
    };
    if (!read_fields(root, fields) || !choose_solution(root, refit, request))
        return false;
    if (matrix.json && table.json)
        return node_refuse(&matrix, "does not apply beside table; remove one of them");
    if (!matrix.json && !table.json)
        return node_refuse(&matrix, "is missing; give the new rows as X or as table");
    request->rows = table.json ? table : matrix;
    request->drops_rows = missing.value == MISSING_DROP;
    return (table.json ? read_table_rows : read_matrix_rows)(request) && read_offsets(request) &&
           predict_rows(request) && keep_warnings(root, request->predictions);
}

bool model_predict(const struct model *model, const char *body, size_t length,
                   const struct job_sources *sources, struct arena *arena,
                   struct predictions *predictions, struct refusal *refusal)
{
    if (!model->is_described)
        return refuse(refusal, 422, "",
                      "the result is of an early version of riata, and does not name its loss; "
                      "solve the job again");
    if (model->type == RIATA_QUADRATIC)
        return refuse(refusal, 422, "",
                      "a quadratic problem has no rows to predict; use a regression's result");
    struct inputs inputs = {.sources = sources};
    struct request request = {.model = model, .predictions = predictions};
    bool good = inputs_read(&inputs, body, length, arena, refusal, read_request, &request);
    inputs_free(&inputs);
    return good;
}

bool job_predict(const struct text *result, const char *body, size_t length, size_t max_memory,
                 const struct job_sources *sources, struct text *out, struct refusal *refusal)
{
    struct arena arena = {.limit = (double)max_memory};
    struct model model;
    struct predictions predictions = {0};
    bool good = model_read(result, &arena, &model, refusal) &&
                model_predict(&model, body, length, sources, &arena, &predictions, refusal);
    if (good) {
        text_add(out, "{");
        if (model.classes)
            add_strings(out, "classes", model.classes, 2);
        if (predictions.warnings) {
            add_key(out, "warnings");
            text_add(out, predictions.warnings);
        }
        add_doubles(out, "predictions", predictions.values, predictions.count);
        text_add(out, "}");
    }
    arena_free(&arena);
    return good && (!out->failed || refuse_for_memory(refusal));
}
