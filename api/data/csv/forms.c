#include "api/data/csv/forms.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* The first row of each kind has no style. */
static const struct form forms[] = {
    {"number", KIND_NUMBER, NO_STYLE, "a number"},
    {"number:point", KIND_NUMBER, STYLE_POINT, "a number with a decimal point"},
    {"number:comma", KIND_NUMBER, STYLE_COMMA, "a number with a decimal comma"},
    {"percent", KIND_PERCENT, NO_STYLE, "a percentage"},
    {"percent:point", KIND_PERCENT, STYLE_POINT, "a percentage with a decimal point"},
    {"percent:comma", KIND_PERCENT, STYLE_COMMA, "a percentage with a decimal comma"},
    {"date", KIND_DATE, NO_STYLE, "a date"},
    {"date:dmy", KIND_DATE, STYLE_DMY, "a date with the day first"},
    {"date:mdy", KIND_DATE, STYLE_MDY, "a date with the month first"},
    {"date:ymd", KIND_DATE, STYLE_YMD, "a date with the year first"},
    {"time", KIND_TIME, NO_STYLE, "a time"},
    {"boolean", KIND_BOOLEAN, NO_STYLE, "true or false"},
    {"text", KIND_WORD, NO_STYLE, "text"},
};
enum { FORMS = sizeof forms / sizeof *forms };

const struct form *form_of(enum kind kind, int style)
{
    const struct form *found = NULL;
    for (const struct form *form = forms; form < forms + FORMS; form++)
        if (form->kind == kind && (!found || form->style == style))
            found = form;
    return found;
}

const struct form *form_named(const char *name)
{
    for (const struct form *form = forms; form < forms + FORMS; form++)
        if (!strcmp(form->name, name))
            return form;
    return NULL;
}

/* What one pass over the spellings finds. Each is judged when its first row comes, so the rows
 * here are the first of their sort; -1 stands for none. */
struct findings {
    int64_t misfit, ambiguous, other_currency, other_clock;
    int64_t lone_group; /* such as 4,859 read as thousands, which may be a slip for 4.859 */
    int currency, clock_parts;
    bool has_sure_group, has_three_decimals, has_short_year;
};

static bool fits(const struct value *value, enum kind kind, int style)
{
    if (!(value->styles & 1U << style))
        return false;
    bool is_bare_zero = value->kind == KIND_NUMBER && value->as[style].number == 0;
    return value->kind == kind || (kind == KIND_PERCENT && is_bare_zero);
}

static void note_first(int64_t *first, bool applies, int64_t row)
{
    if (applies && *first < 0)
        *first = row;
}

static double judge(const struct value *value, struct manner manner, int style, int64_t row,
                    struct findings *findings)
{
    if (value->kind >= KIND_GAP)
        return NAN;
    if (!fits(value, manner.kind, style)) {
        note_first(&findings->misfit, true, row);
        return NAN;
    }
    const struct reading *reading = &value->as[style];
    bool is_lone_group = reading->is_grouped && value_is_ambiguous(value, DECIMAL_STYLES);
    if (!findings->currency)
        findings->currency = value->currency;
    note_first(&findings->other_currency, value->currency && value->currency != findings->currency,
               row);
    if (!findings->clock_parts)
        findings->clock_parts = value->clock_parts;
    note_first(&findings->other_clock,
               value->clock_parts && value->clock_parts != findings->clock_parts, row);
    note_first(&findings->ambiguous, value_is_ambiguous(value, manner.styles), row);
    note_first(&findings->lone_group, is_lone_group, row);
    findings->has_sure_group |= reading->is_grouped && !is_lone_group;
    findings->has_three_decimals |= reading->decimals >= 3;
    findings->has_short_year |= value->has_short_year;
    return reading->number;
}

static void complain(struct outcome *outcome, const struct table *table,
                     const struct column *column, int64_t row, const char *cause,
                     const char *detail, const char *remedy)
{
    snprintf(outcome->complaint, sizeof outcome->complaint,
             "line %" PRId64 ", column %s: %s %s%s; %s", table->lines[row],
             quoted(column->shown.name).text, quoted(spelling_at(column, row)).text, cause, detail,
             remedy);
}

static void find_fault(struct outcome *outcome, const struct table *table,
                       const struct column *column, struct manner manner, int style,
                       const struct findings *found)
{
    const char *correct = manner.is_for_model ? "correct it"
                                              : "correct it, leave the column out, or name it in "
                                                "the option text to take it as levels";
    outcome->fault = COLUMN_BAD_CELL;
    if (found->misfit >= 0) {
        bool is_of_kind = value_at(column, found->misfit).kind == manner.kind;
        if (is_of_kind && manner.kind == KIND_DATE)
            correct = "correct it, or set the option dates to dmy, mdy or ymd";
        complain(outcome, table, column, found->misfit, "is not ",
                 form_of(manner.kind, is_of_kind ? style : NO_STYLE)->noun, correct);
    } else if (found->other_currency >= 0) {
        complain(outcome, table, column, found->other_currency,
                 "is in another currency than the cells above", "", "convert them to one");
    } else if (found->other_clock >= 0) {
        complain(outcome, table, column, found->other_clock,
                 "has another count of colons than the times above, so some may start with minutes",
                 "", "write all as hours:minutes:seconds");
    } else if (found->lone_group >= 0 && found->has_three_decimals && !found->has_sure_group &&
               !manner.is_given) {
        complain(outcome, table, column, found->lone_group,
                 "may be thousands, or a slip for the decimal mark of the other cells", "",
                 "correct it, or set the option decimal to point or comma");
    } else if (found->ambiguous >= 0 && outcome->style == NO_STYLE) {
        bool is_date = manner.kind == KIND_DATE;
        outcome->fault = COLUMN_AMBIGUOUS;
        complain(outcome, table, column, found->ambiguous,
                 is_date ? "does not show which is the day and which the month"
                         : "may have a decimal mark or a thousands separator",
                 ", and no other cell tells",
                 is_date ? "set the option dates to dmy, mdy or ymd"
                         : "set the option decimal to point or comma");
    } else {
        outcome->fault = COLUMN_SOUND;
    }
}

struct outcome read_spelled(const struct table *table, const struct column *column,
                            struct manner manner, double *numbers, double *scratch)
{
    struct outcome outcome = {.style = NO_STYLE};
    int style = __builtin_ctz(manner.styles);
    if (manner.hint != NO_STYLE && manner.styles & 1U << manner.hint)
        outcome.style = style = manner.hint;
    else if (manner.styles == 1U << style)
        outcome.style = style;

    struct findings findings = {-1, -1, -1, -1, -1, .currency = 0};
    for (int32_t s = 0; s < column->spellings.count; s++)
        scratch[s] = INFINITY; /* not read yet */
    for (int64_t row = 0; row < table->rows && findings.misfit < 0; row++) {
        int32_t s = column->spelled[row];
        if (s >= 0 && isinf(scratch[s])) {
            struct value value = spelling_value(&column->spellings, s);
            scratch[s] = judge(&value, manner, style, row, &findings);
        }
        numbers[row] = s < 0 ? NAN : scratch[s];
    }
    if (manner.trusts_points && findings.ambiguous >= 0 && findings.lone_group < 0)
        outcome.style = style;
    outcome.has_short_year = findings.has_short_year;
    find_fault(&outcome, table, column, manner, style, &findings);
    return outcome;
}
