#include "tests/unit/api/tables.h"

#include <check.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static struct table *read_copy(const char *bytes, size_t length,
                               const struct table_options *options, struct refusal *refusal)
{
    char *copy = malloc(length ? length : 1);
    ck_assert_ptr_nonnull(copy);
    struct table *table =
        table_read(memcpy(copy, bytes, length), length, options, SIZE_MAX, refusal);
    free(copy);
    return table;
}

struct table *table_from(const char *bytes, size_t length, const struct table_options *options)
{
    struct refusal refusal = {0};
    struct table *table = read_copy(bytes, length, options, &refusal);
    ck_assert_msg(table, "%s", refusal.detail);
    return table;
}

static void render_cell(const struct table_column *column, int64_t row, struct text *out)
{
    if (column->values ? isnan(column->values[row]) : column->codes[row] < 0) {
        text_add(out, "NA");
    } else if (column->values) {
        text_add_double(out, column->values[row]);
    } else {
        text_add(out, "<");
        text_add(out, column->levels[column->codes[row]]);
        text_add(out, ">");
    }
}

void render_table(const struct table *table, struct text *out)
{
    for (int64_t k = 0; k < table->cols; k++) {
        const struct table_column *column = &table->columns[k];
        text_add(out, k ? " | " : "");
        text_add(out, column->name);
        text_add(out, column->fault ? "!" : "=");
        for (int64_t row = 0; row < table->rows && !column->fault; row++) {
            text_add(out, row ? " " : "");
            render_cell(column, row, out);
        }
    }
}

static void gather_messages(const struct table *table, struct text *out)
{
    text_add(out, "");
    for (int w = 0; w < table->warning_count; w++)
        text_add(out, table->warnings[w]);
    for (const struct table_column *c = table->columns; c < table->columns + table->cols; c++) {
        text_add(out, c->complaint ? c->complaint : "");
        text_add(out, c->warning ? c->warning : "");
    }
}

void check_table_case(const struct table_case *given)
{
    struct refusal refusal = {0};
    struct text columns = {0}, messages = {0};
    struct table *table = read_copy(given->file, strlen(given->file), &given->options, &refusal);
    if (table) {
        render_table(table, &columns);
        gather_messages(table, &messages);
        ck_assert_pstr_eq(columns.bytes, given->columns);
    } else {
        text_add(&messages, refusal.detail);
        ck_assert_msg(!given->columns && refusal.status == 422, "%s", refusal.detail);
    }
    ck_assert_msg(given->message ? strstr(messages.bytes, given->message) != NULL
                                 : !messages.length,
                  "for %s the messages are: %s", given->file, messages.bytes);
    text_free(&columns);
    text_free(&messages);
    table_free(table);
}
