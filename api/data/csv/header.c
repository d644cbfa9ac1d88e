#include "api/data/csv/header.h"

#include <math.h>

#include "api/data/csv/value.h"

enum { JUDGED_CELLS = 1000, FIRST_YEAR = 1800, LAST_YEAR = 2200 };

/* What a row holds, and how that compares with the row below. */
struct contrast {
    int words, values, gaps;
    int words_over_values;
    int years;         /* values that are years, each unlike the one before */
    int counted;       /* values that go 0, 1, 2, ... as pandas names columns */
    bool starts_blank; /* as above row names */
    bool over_fractions;
};

static struct value next_value(struct scanner *scanner)
{
    struct cell cell;
    if (!scan_cell(scanner, &cell))
        return (struct value){.kind = KIND_MISSING};
    return value_read(cell.start, cell.length);
}

/* NaN unless it is a whole number. */
static double whole_number(const struct value *value)
{
    double number = value->as[STYLE_POINT].number;
    bool is_whole = value->kind == KIND_NUMBER && value->styles == DECIMAL_STYLES &&
                    !value_is_ambiguous(value, DECIMAL_STYLES) && number == floor(number);
    return is_whole ? number : NAN;
}

static bool starts_blank(const struct sample_row *row)
{
    struct scanner scanner = row->start;
    struct cell cell;
    return scan_cell(&scanner, &cell) && cell.length == 0;
}

/* Only the last cells of a very wide row are judged: a response's name is most often there. */
static void skip_to_judged(struct scanner *scanner, int64_t cells)
{
    struct cell cell;
    for (int64_t c = JUDGED_CELLS; c < cells; c++)
        scan_cell(scanner, &cell);
}

static struct contrast compare(const struct sample_row *row, const struct sample_row *next)
{
    struct contrast contrast = {.starts_blank = starts_blank(row)};
    struct scanner above = row->start, below = next ? next->start : (struct scanner){0};
    skip_to_judged(&above, row->extent);
    skip_to_judged(&below, row->extent);
    double previous = row->extent > JUDGED_CELLS ? NAN : -1;
    for (int c = 0; c < JUDGED_CELLS && c < row->extent; c++) {
        struct value value = next_value(&above), under = next_value(&below);
        contrast.words += value.kind == KIND_WORD;
        contrast.gaps += value.kind == KIND_GAP;
        contrast.words_over_values += value.kind == KIND_WORD && under.kind < KIND_WORD;
        if (value.kind >= KIND_WORD)
            continue;
        double number = whole_number(&value);
        contrast.values++;
        contrast.years += number >= FIRST_YEAR && number <= LAST_YEAR && number != previous;
        contrast.counted += number == previous + 1 || (c == 0 && isnan(previous));
        contrast.over_fractions |= under.kind == KIND_NUMBER && isnan(whole_number(&under));
        previous = number;
    }
    return contrast;
}

static struct contrast contrast_at(const struct sample *sample, int row)
{
    return compare(&sample->rows[row], row + 1 < sample->count ? &sample->rows[row + 1] : NULL);
}

bool holds_values(const struct sample_row *row)
{
    return compare(row, NULL).values > 0;
}

bool holds_units(const struct sample *sample, int row)
{
    if (row + 2 >= sample->count)
        return false;
    struct contrast contrast = contrast_at(sample, row);
    bool is_all_dashes = contrast.gaps >= 2 && contrast.gaps == sample->rows[row].filled;
    return is_all_dashes || (contrast.values == 0 && contrast.words_over_values >= 2);
}

/* A blank above row names counts as a name. */
static int64_t names_in(const struct sample_row *row)
{
    return row->filled + starts_blank(row);
}

/* The first row that has two cells filled, and over half as many as most rows have. */
static int first_full_row(const struct sample *sample)
{
    for (int r = 0; r < sample->count; r++) {
        int64_t names = names_in(&sample->rows[r]);
        int far_fuller = 0;
        for (int below = r + 1; below < sample->count; below++)
            far_fuller += sample->rows[below].filled >= 2 * names;
        if (sample->rows[r].cells == 0 || (names >= 2 && 2 * far_fuller < sample->count - r))
            return r;
    }
    return 0;
}

/* A row of data with many gaps looks like a title, and so does a header with many blank names or,
 * from R, with one. They show by the data that follows without another header. */
static int reclaim_rows(const struct sample *sample, int top)
{
    int64_t cells = sample->rows[top].cells;
    while (top > 0 && sample->rows[top - 1].cells == cells && !contrast_at(sample, top - 1).words)
        top--;
    if (top == 0)
        return top;
    const struct sample_row *above = &sample->rows[top - 1];
    return top - (above->filled >= 2 || (above->cells + 1 == cells && *above->start.at == '"'));
}

int find_top(const struct sample *sample)
{
    int top = first_full_row(sample);
    /* What came first is a title, or groups of names, if words above values follow it that are
     * more in number, or as many and set apart. */
    int64_t most = 0;
    bool has_values = false;
    for (int r = top; r + 1 < sample->count && sample->rows[r].cells > 0; r++) {
        const struct sample_row *row = &sample->rows[r];
        int64_t names = names_in(row);
        bool stands_out = names > most || (names == most && row->follows_gap && !has_values);
        most = names > most ? names : most;
        if (!stands_out && has_values)
            continue;
        struct contrast contrast = contrast_at(sample, r);
        has_values |= contrast.values > 0;
        if (stands_out && !contrast.values && contrast.words_over_values &&
            row->extent <= sample->rows[r + 1].cells)
            top = r;
    }
    return judge_top(sample, top) < MAY_BE_HEADER ? reclaim_rows(sample, top) : top;
}

enum verdict judge_top(const struct sample *sample, int top)
{
    struct contrast row = contrast_at(sample, top);
    if (row.values == 0)
        return row.words > 0 ? IS_HEADER : IS_DATA;
    bool is_counted = row.counted == row.values, is_years = row.years == row.values;
    if ((is_counted && row.starts_blank) || row.words_over_values > 1)
        return IS_HEADER;
    if (row.words_over_values || (row.values > 1 && is_years && (row.words || row.starts_blank)))
        return MAY_BE_HEADER;
    if (row.values > 1 && (is_counted || is_years))
        return row.over_fractions ? MAY_BE_HEADER : MAY_BE_DATA;
    return row.words > 0 ? MAY_BE_DATA : IS_DATA;
}
