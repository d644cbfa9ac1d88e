#include "api/data/csv/sample.h"

#include <string.h>

/* Long rows end a sample early, but not before it has a header and some rows below. */
enum { SAMPLE_BYTES = 1 << 16, LEAST_LONG_ROWS = 4 };

struct sample_row sample_row(struct scanner *scanner)
{
    struct sample_row row = {.start = *scanner};
    for (struct cell cell; scanner->in_row;) {
        if (!scan_cell(scanner, &cell)) {
            scan_past_line(scanner);
            return (struct sample_row){.start = row.start};
        }
        row.cells++;
        row.filled += cell.length > 0;
        row.extent = cell.length > 0 ? row.cells : row.extent;
    }
    return row;
}

void sample_take(struct sample *sample, struct scanner from)
{
    const char *top = from.at;
    int late_rows = 0;
    sample->count = 0;
    for (int64_t line = from.line;
         sample->count < SAMPLE_ROWS && late_rows < LEAST_LONG_ROWS && scan_to_row(&from, 1);
         line = from.line) {
        struct sample_row row = sample_row(&from);
        row.follows_gap = row.start.line > line;
        sample->rows[sample->count++] = row;
        late_rows += from.at - top > SAMPLE_BYTES;
    }
}

/* The most rows that agree on a count of two cells or more; 0 if single cells are the rule.
 * R's header, which is one cell short, agrees. */
static int evenness(const struct sample *sample)
{
    int best = 0, split = 0, whole = 0;
    for (int r = 0; r < sample->count; r++) {
        int64_t cells = sample->rows[r].cells;
        split += cells > 1;
        whole += cells == 1 && split > 0; /* those above are titles */
        int agreeing = r > 0 && cells > 2 && sample->rows[r - 1].cells == cells - 1;
        for (int below = r; below < sample->count; below++)
            agreeing += sample->rows[below].cells == cells;
        if (cells > 1 && agreeing > best)
            best = agreeing;
    }
    return split > whole ? best : 0;
}

/* Whether each row below a lone name is digits with a comma at most: one column, such as 1,5. */
static bool has_only_decimal_commas(const struct sample *sample)
{
    for (int r = 1; r < sample->count; r++) {
        const struct sample_row *row = &sample->rows[r];
        if (row->cells == 1)
            continue;
        const char *at = row->start.at + (*row->start.at == '-'), *end = row->start.end;
        while (at < end && strchr("0123456789.", *at))
            at++;
        if (row->cells != 2 || row->filled != 2 || *at++ != ',' || !is_digit(*at))
            return false;
        while (at < end && strchr("0123456789eE+-% $€£\u00A0", *at))
            at++;
        if (at < end && !is_line_end(*at))
            return false;
    }
    return sample->count > 0 && sample->rows[0].cells == 1;
}

char find_delimiter(struct scanner from)
{
    /* A tie goes to the earlier, which is the less likely to stand within a cell. Spaces stand
     * in so many that they must do twice as well. */
    static const char candidates[] = "\t;|, ";
    struct sample sample;
    char best = ONE_COLUMN;
    int best_score = 0;
    for (const char *candidate = candidates; *candidate; candidate++) {
        from.delimiter = *candidate;
        sample_take(&sample, from);
        int score = evenness(&sample);
        int to_beat = *candidate == ' ' ? 2 * best_score : best_score;
        if (score > to_beat && *candidate == ',' && has_only_decimal_commas(&sample))
            break; /* nor does the space in 5,50 € part cells */
        if (score > to_beat) {
            best = *candidate;
            best_score = score;
        }
    }
    return best;
}
