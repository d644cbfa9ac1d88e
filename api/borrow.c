#include "api/borrow.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "api/inputs.h"

static bool check_numbers(const struct node *node, const struct table *table,
                          const struct table_column *column)
{
    if (!use_column(node, column))
        return false;
    if (!column->values)
        return node_refuse(node,
                           "is refused: column \"%.*s\" holds text, such as \"%.*s\"; give a file "
                           "of numbers alone, or use this one as a table",
                           SHOWN_BYTES, column->name, SHOWN_BYTES, column->levels[0]);
    for (int64_t i = 0; column->missing_count && i < table->rows; i++)
        if (isnan(column->values[i]))
            return refuse_cell(node, table, i, column->name,
                               "the cell is missing; fill it, or use the file as a table");
    return true;
}

bool borrow_matrix(const struct node *node, const struct dataset *dataset, struct matrix *matrix)
{
    const struct table *table = dataset->table;
    if (!table) {
        *matrix = (struct matrix){dataset->rows, dataset->cols, dataset->values, dataset->starts,
                                  dataset->indices};
        return true;
    }
    *matrix = (struct matrix){table->rows, table->cols, .values = table->matrix};
    for (int64_t k = 0; k < table->cols; k++)
        if (!check_numbers(node, table, &table->columns[k]))
            return false;
    return true;
}

const double *borrow_vector(const struct node *reference, int64_t *count)
{
    const struct dataset *dataset = read_dataset_reference(reference);
    struct matrix matrix;
    if (!dataset || !borrow_matrix(reference, dataset, &matrix))
        return NULL;
    *count = dataset->labels ? matrix.rows : matrix.rows * matrix.cols;
    if (dataset->labels)
        return dataset->labels;
    if (matrix.rows == 1 || matrix.cols == 1)
        return flatten_by_row(reference, &matrix);
    node_refuse(reference,
                "has %" PRId64 " rows and %" PRId64 " columns; give a single column or row",
                matrix.rows, matrix.cols);
    return NULL;
}

const double *flatten_by_row(const struct node *node, const struct matrix *matrix)
{
    const int64_t m = matrix->rows;
    const int64_t n = matrix->cols;
    if (!matrix->starts && (m == 1 || n == 1))
        return matrix->values;
    double *flat = node_allocate(node, m * n, sizeof *flat);
    if (!flat)
        return NULL;
    if (matrix->starts) {
        memset(flat, 0, (size_t)(m * n) * sizeof *flat);
        for (int64_t k = 0; k < n; k++)
            for (int64_t e = matrix->starts[k]; e < matrix->starts[k + 1]; e++)
                flat[matrix->indices[e] * n + k] = matrix->values[e];
    } else {
        for (int64_t i = 0; i < m; i++)
            for (int64_t k = 0; k < n; k++)
                flat[i * n + k] = matrix->values[i + k * m];
    }
    return flat;
}
