#include "api/data/preview.h"

#include <math.h>
#include <string.h>

#include "api/members.h"

enum { PREVIEW_ROWS = 5, PREVIEW_COLUMNS = 100, PREVIEW_BYTES = 80 /* of one cell */ };

/* ---- The columns ---- */

static void write_fault(const struct table *table, int64_t k, struct text *out)
{
    static const char *const names[] = {
        [COLUMN_SOUND] = "null",
        [COLUMN_BAD_CELL] = "\"bad_cell\"",
        [COLUMN_AMBIGUOUS] = "\"ambiguous\"",
        [COLUMN_IDENTIFIER] = "\"identifier\"",
        [COLUMN_EMPTY] = "\"empty\"",
    };
    text_add(out, names[table->columns[k].fault]);
}

static void write_missing(const struct table *table, int64_t k, struct text *out)
{
    text_add_integer(out, table->columns[k].missing_count);
}

/* Two classes, as the logistic loss takes them: 1, and either 0 or -1. */
static bool has_two_labels(const double *values, int64_t count)
{
    bool seen[3] = {false};
    for (int64_t i = 0; i < count; i++) {
        if (values[i] == -1 || values[i] == 0 || values[i] == 1)
            seen[(int)values[i] + 1] = true;
        else if (!isnan(values[i]))
            return false;
    }
    return seen[2] && seen[0] != seen[1];
}

static void write_binary(const struct table *table, int64_t k, struct text *out)
{
    const struct table_column *column = &table->columns[k];
    bool is_binary = column->values ? has_two_labels(column->values, table->rows)
                                    : !column->fault && column->level_count == 2;
    text_add(out, is_binary ? "true" : "false");
}

/* Of the cells that are there, with their number as the divisor. */
static double deviation_of(const double *values, int64_t count)
{
    double present = 0, sum = 0, squares = 0;
    for (int64_t i = 0; i < count; i++) {
        present += !isnan(values[i]);
        sum += isnan(values[i]) ? 0 : values[i];
    }
    const double mean = sum / present;
    for (int64_t i = 0; i < count; i++)
        squares += isnan(values[i]) ? 0 : (values[i] - mean) * (values[i] - mean);
    return sqrt(squares / present);
}

static void write_deviation(const struct table *table, int64_t k, struct text *out)
{
    const double *values = table->columns[k].values;
    text_add_double(out, values ? deviation_of(values, table->rows) : NAN);
}

static const struct fact {
    const char *key;
    void (*write)(const struct table *table, int64_t k, struct text *out);
} facts[] = {
    {"faults", write_fault},
    {"missing", write_missing},
    {"binary", write_binary},
    {"deviations", write_deviation},
};

/* ---- The first rows ---- */

static void write_shortened(const char *cell, struct text *out)
{
    static const char ELLIPSIS[] = "\u2026";
    char shown[PREVIEW_BYTES + sizeof ELLIPSIS];
    size_t length = strnlen(cell, PREVIEW_BYTES);
    while (length && (cell[length] & 0xC0) == 0x80) /* within a character */
        length--;
    stpcpy(mempcpy(shown, cell, length), cell[length] ? ELLIPSIS : "");
    text_add_quoted(out, shown);
}

/* A number shows as it was read, so that a wrong decimal mark is seen. */
static void write_cell(const struct table *table, int64_t row, int64_t k, struct text *out)
{
    const struct table_column *column = &table->columns[k];
    const char *cell = table_cell_text(table, row, k);
    bool is_number = column->values && !strncmp(column->form, "number", strlen("number"));
    bool is_missing = column->values  ? isnan(column->values[row])
                      : column->codes ? column->codes[row] < 0
                                      : !cell || !*cell;
    if (is_missing)
        text_add(out, "null");
    else if (column->values && (is_number || !cell))
        text_add_double(out, column->values[row]);
    else
        write_shortened(cell, out);
}

void table_preview(const struct table *table, struct text *out)
{
    for (const struct fact *fact = facts; fact < facts + sizeof facts / sizeof *facts; fact++) {
        add_key(out, fact->key);
        text_add(out, "[");
        for (int64_t k = 0; k < table->cols; k++) {
            separate(out);
            fact->write(table, k, out);
        }
        text_add(out, "]");
    }
    add_key(out, "preview");
    text_add(out, "[");
    for (int64_t row = 0; row < table->rows && row < PREVIEW_ROWS; row++) {
        text_add(out, row ? ",[" : "[");
        for (int64_t k = 0; k < table->cols && k < PREVIEW_COLUMNS; k++) {
            separate(out);
            write_cell(table, row, k, out);
        }
        text_add(out, "]");
    }
    text_add(out, "]");
}
