/* Finds a row of totals that is still among the data, by its sums. */
#include <inttypes.h>
#include <math.h>

#include "api/data/csv/reader.h"

enum { FEWEST_ROWS = 4, SUMMED_COLUMNS = 8, LAST_ROWS = 6 };

/* A total outweighs each of its terms, which ends most searches at once. */
static bool is_sum(const double *values, int64_t row, int64_t from, int64_t end)
{
    double sum = 0;
    int64_t terms = 0;
    for (int64_t term = from; term < end; term++) {
        if (fabs(values[term]) >= fabs(values[row]))
            return false;
        sum += isnan(values[term]) ? 0 : values[term];
        terms += fabs(values[term]) > 0;
    }
    return terms > 1 && fabs(sum - values[row]) <= 1e-4 * fabs(sum); /* it is rounded */
}

/* Whether most of a row's first numbers are the sums of the rows from `from` to before `end`. */
static bool holds_sums(const struct table *table, int64_t row, int64_t from, int64_t end)
{
    int summed = 0, equal = 0;
    for (int64_t k = 0; k < table->cols && summed < SUMMED_COLUMNS; k++) {
        const double *values = table->columns[k].values;
        if (!values || isnan(values[row]) || values[row] == 0)
            continue;
        summed++;
        equal += is_sum(values, row, from, end);
    }
    return 2 * equal > summed;
}

/* Means and notes may follow the totals at the end. Returns -1 for none. */
static int64_t find_total(const struct table *table)
{
    for (int64_t row = table->rows - 1; row >= FEWEST_ROWS - 1 && table->rows - row <= LAST_ROWS;
         row--)
        if (holds_sums(table, row, 0, row))
            return row;
    return table->rows >= FEWEST_ROWS && holds_sums(table, 0, 1, table->rows) ? 0 : -1;
}

bool warn_of_totals(struct reader *reader)
{
    const int64_t row = find_total(&reader->stored->table);
    return row < 0 ||
           reader_warn(reader,
                       "line %" PRId64 " holds the sums of the rows %s it; if it is a row of "
                       "totals, delete it",
                       reader->lines[row], row ? "above" : "below");
}
