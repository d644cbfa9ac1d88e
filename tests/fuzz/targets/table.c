/* Holds table_read, and the reading of new rows, to the promises of table.h. If the first byte is
 * a control character, it picks options and is no part of the file. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/data/table.h"
#include "tests/fuzz/harness.h"

static const struct table_options choices[] = {
    {.decimal = "comma", .dates = "dmy"},    {.decimal = "point", .dates = "ymd"},
    {.header = "no", .text = "V1"},          {.header = "2", .delimiter = "space"},
    {.header = "yes", .delimiter = "comma"}, {.encoding = "shift_jis"},
    {.text = "a,b", .delimiter = ";"},
};
enum { CHOICES = sizeof choices / sizeof *choices };

/* A sound column, taken as new rows for a model fitted to it, reads as it did. */
static void require_numbers(const struct table *table, const struct table_column *column,
                            double *again)
{
    struct refusal refusal = {0};
    int64_t missing = 0;
    REQUIRE(column->values == table->matrix + (column - table->columns) * table->rows);
    REQUIRE(table_numbers_as(table, column, column->form, again, "", &refusal));
    for (int64_t row = 0; row < table->rows; row++) {
        REQUIRE(isnan(column->values[row]) ? isnan(again[row]) : column->values[row] == again[row]);
        REQUIRE(!isinf(column->values[row]));
        missing += isnan(column->values[row]) != 0;
    }
    REQUIRE(missing == column->missing_count);
}

static void require_levels(const struct table *table, const struct table_column *column,
                           int32_t *again)
{
    struct refusal refusal = {0};
    REQUIRE(
        table_codes_as(table, column, column->levels, column->level_count, again, "", &refusal));
    for (int64_t row = 0; row < table->rows; row++) {
        REQUIRE(column->codes[row] >= -1 && column->codes[row] < column->level_count);
        REQUIRE(column->codes[row] == again[row] || column->codes[row] < 0);
    }
}

static void read_for_other_models(const struct table *table, const struct table_column *column,
                                  void *again)
{
    static const char *const forms[] = {"number:comma", "percent", "date:mdy", "time", "boolean"};
    static const char *const levels[] = {"01", "1", "2.5", "a", "A", "é"};
    struct refusal refusal = {0};
    const char *form = forms[table->rows % (int64_t)(sizeof forms / sizeof *forms)];
    if (!table_numbers_as(table, column, form, again, "", &refusal))
        REQUIRE(refusal.status == 422);
    if (!table_codes_as(table, column, levels, sizeof levels / sizeof *levels, again, "", &refusal))
        REQUIRE(refusal.status == 422);
}

static void require_table(const struct table *table)
{
    struct refusal refusal = {0};
    REQUIRE(table->rows > 0 && table->cols > 0 && table->lines[0] > 0);
    for (int64_t row = 1; row < table->rows; row++)
        REQUIRE(table->lines[row] > table->lines[row - 1]);
    void *again = malloc((size_t)table->rows * sizeof(double));
    REQUIRE(again);
    for (int64_t k = 0; k < table->cols; k++) {
        const struct table_column *column = &table->columns[k];
        REQUIRE(*column->name && table_find(table, column->name, "", &refusal) == column);
        REQUIRE(!column->fault == !column->complaint);
        if (!column->fault && column->values)
            require_numbers(table, column, again);
        else if (!column->fault)
            require_levels(table, column, again);
        if (k < 4)
            read_for_other_models(table, column, again);
    }
    free(again);
}

void fuzz_one(const char *bytes, size_t length)
{
    const struct table_options *options = NULL;
    if (length > 0 && *bytes >= 1 && *bytes <= CHOICES) {
        options = &choices[*bytes++ - 1];
        length--;
    }
    char *file = malloc(length ? length : 1); /* no NUL follows it */
    REQUIRE(file);
    struct refusal refusal = {0};
    struct table *table =
        table_read(memcpy(file, bytes, length), length, options, FUZZ_MEMORY, &refusal);
    free(file);
    if (table)
        require_table(table);
    else
        require_refusal(&refusal);
    table_free(table);
}
