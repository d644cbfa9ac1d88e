#include "api/matrix.h"

#include "api/inputs.h"

bool matrix_open(const struct node *node, struct matrix_reader *reader)
{
    *reader = (struct matrix_reader){.node = node};
    if (is_dataset_reference(node)) {
        reader->dataset = read_dataset_reference(node);
        return reader->dataset && borrow_matrix(node, reader->dataset, &reader->matrix);
    }
    if (cJSON_IsArray(node->json)) {
        bool good = rows_open(node, &reader->rows);
        reader->matrix = (struct matrix){.rows = reader->rows.count, .cols = reader->rows.length};
        return good;
    }
    if (cJSON_IsObject(node->json)) {
        bool good = sparse_open(node, &reader->sparse);
        reader->matrix = (struct matrix){.rows = reader->sparse.rows, .cols = reader->sparse.cols};
        return good;
    }
    return node_refuse_kind(node, "an array of rows, a sparse matrix as an object, or "
                                  "{\"dataset\": ID}");
}

bool matrix_read(struct matrix_reader *reader)
{
    struct sparse *s = &reader->sparse;
    if (reader->dataset)
        return true;
    if (reader->rows.node) {
        reader->matrix.values = rows_read_by_column(&reader->rows);
        return reader->matrix.values != NULL;
    }
    if (!sparse_read(s))
        return false;
    reader->matrix = (struct matrix){s->rows, s->cols, s->values, s->starts, s->indices};
    return true;
}

const double *matrix_read_image(struct matrix_reader *reader)
{
    if (reader->rows.node)
        return rows_read_by_row(&reader->rows);
    return matrix_read(reader) ? flatten_by_row(reader->node, &reader->matrix) : NULL;
}

double matrix_bytes(const struct matrix *matrix)
{
    if (matrix->starts)
        return (sizeof *matrix->indices + sizeof *matrix->values) *
               (double)matrix->starts[matrix->cols];
    return matrix->values ? sizeof *matrix->values * (double)(matrix->rows * matrix->cols) : 0;
}

riata_matrix *matrix_for_solver(const struct matrix *m)
{
    return m->starts ? riata_matrix_sparse(m->rows, m->cols, m->starts, m->indices, m->values)
                     : riata_matrix_dense(m->rows, m->cols, m->values);
}
