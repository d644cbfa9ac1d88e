#include "api/model/features.h"

#include <math.h>
#include <string.h>

#include "api/inputs.h"

/* A pass over a sparse entry costs about as much as one over this many dense ones. */
enum { SPARSE_COST = 4 };

int64_t design_width(struct columns columns)
{
    int64_t width = 0;
    for (int64_t j = 0; j < columns.count; j++)
        width += column_width(&columns.each[j]);
    return width;
}

/* ---- Rows ---- */

struct choice missing_choice(void)
{
    return (struct choice){"missing", MISSING_REFUSE,
                           .names = {[MISSING_REFUSE] = "refuse", [MISSING_DROP] = "drop"}};
}

static bool is_missing(const struct table_column *column, int64_t row)
{
    return column->levels ? column->codes[row] < 0 : isnan(column->values[row]);
}

static bool refuse_missing(const struct node *node, const struct table *table,
                           struct columns columns, int64_t row)
{
    const struct table_column *column = columns.each;
    while (!is_missing(column, row))
        column++;
    return refuse_cell(node, table, row, column->name,
                       "the cell is missing; fill it, or set missing to drop, which leaves out "
                       "such rows");
}

bool keep_complete_rows(const struct node *node, const struct table *table, struct columns columns,
                        bool drop, struct kept_rows *kept)
{
    int32_t *rows = node_allocate(node, table->rows, sizeof *rows);
    if (!rows)
        return false;
    memset(rows, 0, (size_t)table->rows * sizeof *rows); /* at first: whether each lacks a cell */
    for (int64_t j = 0; j < columns.count; j++)
        for (int64_t i = 0; columns.each[j].missing_count && i < table->rows; i++)
            rows[i] |= is_missing(&columns.each[j], i);
    *kept = (struct kept_rows){table->rows, 0, rows};
    for (int64_t i = 0; i < table->rows; i++) {
        if (!rows[i])
            rows[kept->count++] = (int32_t)i;
        else if (!drop)
            return refuse_missing(node, table, columns, i);
    }
    if (kept->count == kept->total) {
        arena_release(node->document->arena, rows);
        kept->rows = NULL;
    }
    return true;
}

bool forget_unseen_levels(const struct node *node, const struct kept_rows *kept,
                          struct table_column *column)
{
    if (!column->levels || !kept->rows)
        return true;
    int32_t *new_code = node_allocate(node, column->level_count, sizeof *new_code);
    const char **levels =
        new_code ? node_allocate(node, column->level_count, sizeof *levels) : NULL;
    int32_t *codes = levels ? node_allocate(node, kept->total, sizeof *codes) : NULL;
    if (!codes)
        return false;
    memset(new_code, 0, (size_t)column->level_count * sizeof *new_code);
    for (int64_t i = 0; i < kept->count; i++)
        new_code[column->codes[kept->rows[i]]] = true;
    int32_t count = 0;
    for (int32_t level = 0; level < column->level_count; level++) {
        levels[count] = column->levels[level];
        new_code[level] = new_code[level] ? count++ : -1;
    }
    for (int64_t i = 0; i < kept->total; i++)
        codes[i] = column->codes[i] < 0 ? -1 : new_code[column->codes[i]];
    column->codes = codes;
    column->levels = levels;
    column->level_count = count;
    arena_release(node->document->arena, new_code);
    return true;
}

const double *gather_rows(const struct node *node, const struct kept_rows *kept,
                          const double *values)
{
    if (!kept->rows)
        return values;
    double *gathered = node_allocate(node, kept->count, sizeof *gathered);
    for (int64_t i = 0; gathered && i < kept->count; i++)
        gathered[i] = values[kept->rows[i]];
    return gathered;
}

/* ---- The design ---- */

/* Every column gives each row one entry: its number, or the 1 of its level. */
struct entry {
    int64_t place; /* among the columns that this one gives the design */
    double value;
};

static struct entry entry_of(const struct table_column *column, int64_t row)
{
    return column->levels ? (struct entry){column->codes[row], 1}
                          : (struct entry){0, column->values[row]};
}

static bool lie_side_by_side(struct columns columns, const struct kept_rows *kept)
{
    for (int64_t j = 0; j < columns.count; j++)
        if (columns.each[j].levels ||
            (j > 0 && columns.each[j].values != columns.each[j - 1].values + kept->total))
            return false;
    return !kept->rows;
}

static bool fill_dense(const struct node *node, struct columns columns,
                       const struct kept_rows *kept, struct matrix *matrix)
{
    const int64_t m = matrix->rows;
    double *out = node_allocate(node, m * matrix->cols, sizeof *out);
    if (!out)
        return false;
    matrix->values = out;
    for (const struct table_column *c = columns.each; c < columns.each + columns.count; c++) {
        if (c->levels)
            memset(out, 0, (size_t)(m * c->level_count) * sizeof *out);
        for (int64_t i = 0; i < m; i++) {
            struct entry entry = entry_of(c, kept_row(kept, i));
            out[i + entry.place * m] = entry.value;
        }
        out += m * column_width(c);
    }
    return true;
}

/* A counting sort of one column's entries by place. `starts[0]` is where they begin. */
static void fill_sparse_column(const struct table_column *column, const struct kept_rows *kept,
                               int64_t *starts, int32_t *indices, double *values)
{
    const int64_t width = column_width(column);
    int64_t *next = starts + 1; /* ends up as the start of the place after */
    memset(next, 0, (size_t)width * sizeof *next);
    for (int64_t i = 0; i < kept->count; i++) {
        struct entry entry = entry_of(column, kept_row(kept, i));
        next[entry.place] += entry.value != 0;
    }
    for (int64_t k = 0, start = starts[0]; k < width; k++) {
        int64_t count = next[k];
        next[k] = start;
        start += count;
    }
    for (int64_t i = 0; i < kept->count; i++) {
        struct entry entry = entry_of(column, kept_row(kept, i));
        if (entry.value != 0) {
            indices[next[entry.place]] = (int32_t)i;
            values[next[entry.place]++] = entry.value;
        }
    }
}

static bool fill_sparse(const struct node *node, struct columns columns,
                        const struct kept_rows *kept, struct matrix *matrix)
{
    const int64_t most = matrix->rows * columns.count;
    int64_t *starts = node_allocate(node, matrix->cols + 1, sizeof *starts);
    int32_t *indices = starts ? node_allocate(node, most, sizeof *indices) : NULL;
    double *values = indices ? node_allocate(node, most, sizeof *values) : NULL;
    if (!values)
        return false;
    *matrix = (struct matrix){matrix->rows, matrix->cols, values, starts, indices};
    starts[0] = 0;
    for (int64_t j = 0; j < columns.count; j++) {
        fill_sparse_column(&columns.each[j], kept, starts, indices, values);
        starts += column_width(&columns.each[j]);
    }
    return true;
}

bool build_design(const struct node *node, struct columns columns, const struct kept_rows *kept,
                  struct matrix *matrix)
{
    *matrix = (struct matrix){.rows = kept->count, .cols = design_width(columns)};
    if (lie_side_by_side(columns, kept)) {
        matrix->values = columns.each[0].values;
        return true;
    }
    bool is_sparse = matrix->cols > SPARSE_COST * columns.count;
    return (is_sparse ? fill_sparse : fill_dense)(node, columns, kept, matrix);
}

const char **name_design(const struct node *node, struct columns columns)
{
    const struct table_column *end = columns.each + columns.count;
    const int64_t width = design_width(columns);
    size_t bytes = (size_t)width * sizeof(char *);
    for (const struct table_column *c = columns.each; c < end; c++)
        for (int32_t level = 0; c->levels && level < c->level_count; level++)
            bytes += strlen(c->name) + sizeof "=" + strlen(c->levels[level]);
    const char **names = node_allocate(node, 1, bytes);
    if (!names)
        return NULL;
    const char **next = names;
    char *text = (char *)(names + width);
    for (const struct table_column *c = columns.each; c < end; c++) {
        if (!c->levels)
            *next++ = c->name;
        for (int32_t level = 0; c->levels && level < c->level_count; level++) {
            *next++ = text;
            text = stpcpy(stpcpy(stpcpy(text, c->name), "="), c->levels[level]) + 1;
        }
    }
    return names;
}
