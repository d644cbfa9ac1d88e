#include <stdlib.h>
#include <string.h>

#include "api/data/csv/reader.h"

/* Closes the gaps that skipped rows and dropped columns left in the matrix. */
static bool publish_columns(struct reader *reader)
{
    struct stored_table *stored = reader->stored;
    struct table *table = &stored->table;
    struct table_column *shown = reader_take(reader, (double)stored->width * sizeof *shown);
    if (!shown)
        return false;
    for (int64_t k = 0; k < stored->width; k++) {
        struct column *column = &stored->columns[k];
        double *place = (double *)table->matrix + k * table->rows;
        bool is_numeric = column->kind < KIND_WORD && !column->shown.fault;
        if ((is_numeric || !column->spelled) && place != column->numbers)
            memmove(place, column->numbers, (size_t)table->rows * sizeof *place);
        column->numbers = place;
        column->shown.values = is_numeric ? place : NULL;
        shown[k] = column->shown;
    }
    table->columns = shown;
    table->cols = stored->width;
    return true;
}

struct table *table_read(const char *bytes, size_t length, const struct table_options *options,
                         size_t memory_limit, struct refusal *refusal)
{
    struct reader reader = {.refusal = refusal};
    if (!rules_read(options ? options : &(struct table_options){0}, &reader.rules, refusal))
        return NULL;
    struct stored_table *stored = reader.stored = calloc(1, sizeof *stored);
    if (!stored) {
        refuse_for_memory(refusal);
        return NULL;
    }
    stored->arena.limit = (double)memory_limit;
    stored->table.warnings = stored->warnings;
    if (!(decode(&reader, length ? bytes : "", length) && find_layout(&reader) &&
          read_names(&reader) && read_rows(&reader) && drop_footer(&reader) &&
          spell_earlier_rows(&reader) && drop_idle_columns(&reader) && interpret_columns(&reader) &&
          publish_columns(&reader) && warn_of_totals(&reader))) {
        table_free(&stored->table);
        return NULL;
    }
    arena_release(&stored->arena, reader.decoded);
    stored->table.size = sizeof *stored + (size_t)stored->arena.used;
    return &stored->table;
}

const char *table_cell_text(const struct table *table, int64_t row, int64_t k)
{
    const struct column *column = &((const struct stored_table *)table)->columns[k];
    return column->spelled ? spelling_at(column, row) : NULL;
}

void table_free(struct table *table)
{
    struct stored_table *stored = (struct stored_table *)table;
    if (!stored)
        return;
    for (int64_t k = 0; stored->columns && k < stored->width; k++)
        spellings_free(&stored->columns[k].spellings, &stored->arena);
    arena_free(&stored->arena);
    free(stored);
}
