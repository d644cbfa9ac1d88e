#include "api/data/csv/sample.h"

#include "api/data/csv/header.h"
#include "api/data/csv/value.h"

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

static struct value whole_line(const struct sample_row *row)
{
    struct scanner line = row->start;
    struct cell cell;
    line.delimiter = ONE_COLUMN;
    return scan_cell(&line, &cell) ? value_read(cell.start, cell.length)
                                   : (struct value){.kind = KIND_WORD};
}

/* Whether commas or spaces only cut up the cells of one column: 1,5 or 1 200 or New York below a
 * lone name, or 5,50 € below any. */
static bool cuts_one_column(const struct sample *sample, char delimiter)
{
    const bool has_lone_name = sample->rows[0].cells == 1;
    if (delimiter != ' ' && (delimiter != ',' || !has_lone_name))
        return false;
    bool are_values = has_lone_name || sample->count > 1;
    bool are_words = has_lone_name && delimiter == ' ';
    for (int r = 1; r < sample->count && (are_values || are_words); r++) {
        const struct sample_row *row = &sample->rows[r];
        if (row->cells == 1)
            continue;
        const struct value value = whole_line(row);
        are_values &= value.kind < KIND_WORD && row->filled == row->cells &&
                      (has_lone_name || value.currency || value.kind == KIND_PERCENT);
        are_words &= !holds_values(row) && *row->start.at != '"';
    }
    return are_values || are_words;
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
        if (score > to_beat && cuts_one_column(&sample, *candidate))
            continue;
        if (score > to_beat) {
            best = *candidate;
            best_score = score;
        }
    }
    return best;
}
