/* Decides what each column is: by its own cells first, and then by the rest of the file. */
#include <math.h>
#include <string.h>

#include "api/data/csv/forms.h"

/* What the file as a whole tells a column that cannot tell by itself. */
struct habits {
    int decimal, dates; /* a style, or NO_STYLE */
    bool shows_points;  /* some column has decimal points */
    bool trusts_points; /* who writes decimal commas parts cells by neither commas nor spaces */
};

/* Room for one entry a spelling, in any column. */
struct scratch {
    int64_t *counts;
    double *numbers;
};

static void count_spellings(const struct column *column, int64_t rows, int64_t *counts)
{
    memset(counts, 0, (size_t)column->spellings.count * sizeof *counts);
    for (int64_t row = 0; row < rows; row++)
        if (column->spelled[row] >= 0)
            counts[column->spelled[row]]++;
}

struct tally {
    int64_t cells[KINDS], spellings[KINDS], votes[KINDS][STYLES];
};

/* Values make a column numeric if they fill half of it, or have more spellings than its words
 * have. The words are then typos, not levels. */
static enum kind prevailing_kind(const struct tally *tally)
{
    enum kind best = KIND_NUMBER;
    int64_t cells = 0, spellings = 0;
    for (enum kind kind = 0; kind < KIND_WORD; kind++) {
        cells += tally->cells[kind];
        spellings += tally->spellings[kind];
        if (tally->cells[kind] > tally->cells[best])
            best = kind;
    }
    int64_t words = tally->cells[KIND_WORD];
    if (words == 0 && cells == 0)
        return KIND_MISSING;
    if (best == KIND_BOOLEAN) /* true, false and maybe are levels */
        return words > 0 ? KIND_WORD : best;
    if (best == KIND_NUMBER && tally->cells[KIND_PERCENT] > 0 && tally->spellings[best] == 1)
        best = KIND_PERCENT; /* among many a bare 0 */
    return cells >= words || spellings > tally->spellings[KIND_WORD] ? best : KIND_WORD;
}

static void classify(struct column *column, int64_t rows, int64_t *counts)
{
    struct tally tally = {0};
    count_spellings(column, rows, counts);
    for (int32_t s = 0; s < column->spellings.count; s++) {
        if (counts[s] == 0)
            continue;
        struct value value = spelling_value(&column->spellings, s);
        tally.cells[value.kind] += counts[s];
        tally.spellings[value.kind]++;
        for (int style = 0; style < STYLES; style++)
            tally.votes[value.kind][style] += value.likely & 1U << style ? counts[s] : 0;
    }
    column->kind = column->is_text ? KIND_WORD : prevailing_kind(&tally);
    const int64_t *votes = tally.votes[column->kind];
    int64_t most = 0;
    column->styles = 0;
    for (int style = 0; style < (column->kind == KIND_DATE ? STYLES : STYLE_COMMA + 1); style++) {
        if (votes[style] > most)
            column->styles = 0;
        if (votes[style] >= most) {
            column->styles |= 1U << style;
            most = votes[style];
        }
    }
}

/* The styles that single columns of dates, or single other columns, show. */
static unsigned styles_shown(const struct stored_table *stored, bool of_dates)
{
    unsigned shown = 0;
    for (int64_t k = 0; k < stored->width; k++) {
        const struct column *column = &stored->columns[k];
        if (column->kind < KIND_WORD && (column->kind == KIND_DATE) == of_dates &&
            __builtin_popcount(column->styles) == 1)
            shown |= column->styles;
    }
    return shown;
}

static int agreed_style(int given, unsigned shown)
{
    return given == NO_STYLE && __builtin_popcount(shown) == 1 ? __builtin_ctz(shown) : given;
}

static struct habits find_habits(const struct reader *reader)
{
    unsigned decimals = styles_shown(reader->stored, false);
    char delimiter = reader->body.delimiter;
    return (struct habits){
        .decimal = agreed_style(reader->rules.decimal, decimals),
        .dates = agreed_style(reader->rules.dates, styles_shown(reader->stored, true)),
        .shows_points = decimals & 1U << STYLE_POINT,
        .trusts_points =
            !decimals && reader->decimal == STYLE_POINT && (delimiter == ',' || delimiter == ' '),
    };
}

static bool take_scratch(struct reader *reader, struct scratch *scratch)
{
    struct stored_table *stored = reader->stored;
    int32_t most = 0;
    for (int64_t k = 0; k < stored->width; k++)
        if (stored->columns[k].spellings.count > most)
            most = stored->columns[k].spellings.count;
    arena_release(&stored->arena, scratch->counts);
    scratch->counts = reader_take(reader, (double)most * (sizeof(int64_t) + sizeof(double)));
    if (scratch->counts)
        scratch->numbers = (double *)(scratch->counts + most);
    return scratch->counts != NULL;
}

/* A plain column of only 1.234 and the like stays plain if the file bears out its reading. */
static bool spell_doubtful_columns(struct reader *reader, struct habits habits)
{
    struct stored_table *stored = reader->stored;
    if (habits.decimal == reader->decimal || habits.trusts_points)
        return true;
    for (int64_t k = 0; k < stored->width; k++) {
        struct column *column = &stored->columns[k];
        if (!column->spelled && column->has_doubt && !column->shows_decimal &&
            !start_spelling(reader, column, stored->table.rows))
            return false;
    }
    return spell_earlier_rows(reader);
}

static bool interpret_spelled(struct reader *reader, struct column *column, struct habits habits,
                              const struct scratch *scratch)
{
    bool is_date = column->kind == KIND_DATE;
    int given = is_date ? reader->rules.dates : reader->rules.decimal;
    column->has_given_style = given != NO_STYLE;
    if (given != NO_STYLE)
        column->styles = 1U << given;
    struct manner manner = {
        .kind = column->kind,
        .styles = column->styles,
        .hint = is_date ? habits.dates : habits.decimal,
        .is_given = given != NO_STYLE,
        .trusts_points = !is_date && habits.trusts_points,
    };
    struct outcome outcome =
        read_spelled(&reader->stored->table, column, manner, column->numbers, scratch->numbers);
    struct table_column *shown = &column->shown;
    shown->form = form_of(column->kind, outcome.style)->name;
    shown->fault = outcome.fault;
    if (outcome.fault)
        return reader_say(reader, &shown->complaint, "%s", outcome.complaint);
    if (column->kind == KIND_NUMBER && outcome.style == STYLE_COMMA && given == NO_STYLE &&
        habits.shows_points && reader->body.delimiter == ',')
        return reader_say(reader, &shown->warning,
                          "column %s was read with decimal commas, though others have points; if "
                          "its cells are lists, name it in the option text",
                          quoted(shown->name).text);
    return !outcome.has_short_year ||
           reader_say(reader, &shown->warning,
                      "column %s has years of two digits, which were read as 1969 to 2068",
                      quoted(shown->name).text);
}

static bool interpret_plain(struct reader *reader, struct column *column, struct habits habits)
{
    struct table_column *shown = &column->shown;
    int style = column->shows_decimal || column->has_doubt ? reader->decimal : habits.decimal;
    shown->form = form_of(KIND_NUMBER, style)->name;
    column->has_given_style = reader->rules.decimal != NO_STYLE;
    return !column->has_leading_zero || column->shows_decimal ||
           reader_say(reader, &shown->warning,
                      "column %s was read as numbers, though some start with 0; if they are codes, "
                      "name it in the option text",
                      quoted(shown->name).text);
}

static bool count_missing(struct reader *reader, struct column *column)
{
    struct table_column *shown = &column->shown;
    int64_t rows = reader->stored->table.rows, missing = 0;
    if (shown->fault)
        return true;
    if (shown->codes)
        for (int64_t row = 0; row < rows; row++)
            missing += shown->codes[row] < 0;
    else if (column->kind == KIND_MISSING)
        missing = rows;
    else
        for (int64_t row = 0; row < rows; row++)
            missing += isnan(column->numbers[row]) != 0;
    shown->missing_count = missing;
    if (missing < rows)
        return true;
    shown->fault = COLUMN_EMPTY;
    return reader_say(reader, &shown->complaint,
                      "column %s holds no values; fill it in, or leave it out",
                      quoted(shown->name).text);
}

static bool interpret(struct reader *reader, struct column *column, struct habits habits,
                      const struct scratch *scratch)
{
    if (!column->spelled || column->kind == KIND_MISSING)
        return interpret_plain(reader, column, habits);
    if (column->kind != KIND_WORD)
        return interpret_spelled(reader, column, habits, scratch);
    column->shown.form = form_of(KIND_WORD, NO_STYLE)->name;
    count_spellings(column, reader->stored->table.rows, scratch->counts);
    return make_levels(reader, column, scratch->counts);
}

bool interpret_columns(struct reader *reader)
{
    struct stored_table *stored = reader->stored;
    struct column *end = stored->columns + stored->width;
    struct scratch scratch = {0};
    if (!take_scratch(reader, &scratch))
        return false;
    for (struct column *column = stored->columns; column < end; column++) {
        if (column->spelled)
            classify(column, stored->table.rows, scratch.counts);
        else
            column->styles = column->shows_decimal ? 1U << reader->decimal : DECIMAL_STYLES;
    }
    struct habits habits = find_habits(reader);
    if (!spell_doubtful_columns(reader, habits) || !take_scratch(reader, &scratch))
        return false;
    for (struct column *column = stored->columns; column < end; column++)
        if (!interpret(reader, column, habits, &scratch) || !count_missing(reader, column))
            return false;
    arena_release(&stored->arena, scratch.counts);
    return true;
}
