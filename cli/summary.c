#include "cli/summary.h"

#include <cjson/cJSON.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/flags.h"
#include "cli/terminal.h"
#include "cli/wording.h"

enum {
    MOST_WITH_ZEROS = 30, /* a longer table lists the nonzero coefficients alone */
    WIDEST_NAME = 48,     /* a wider name pushes its own row out, and not every row */
    WHOLE_WIDTH = 11,     /* a number's cells before its point, ... */
    FRACTION_WIDTH = 9,   /* ... and from there on */
    WORD_ROOM = 40,
};

/* ---- The result's members ---- */

static cJSON *member(const cJSON *object, const char *name)
{
    return cJSON_GetObjectItemCaseSensitive(object, name);
}

static double number(const cJSON *object, const char *name)
{
    return cJSON_GetNumberValue(member(object, name));
}

static const char *string(const cJSON *object, const char *name)
{
    return cJSON_GetStringValue(member(object, name));
}

static cJSON *first_of(const cJSON *object, const char *name)
{
    const cJSON *array = member(object, name);
    return array ? array->child : NULL;
}

static void clean_strings(cJSON *json)
{
    if (cJSON_IsString(json))
        terminal_clean(json->valuestring);
    for (cJSON *child = json->child; child; child = child->next)
        clean_strings(child);
}

static const char *plural(double count)
{
    return count == 1 ? "" : "s";
}

/* ---- The head ---- */

static void print_data(const cJSON *result)
{
    const cJSON *model = member(result, "model");
    const cJSON *classes = first_of(model, "classes");
    const char *response = string(model, "response");
    if (classes)
        printf("Response   log-odds that %s is %s rather than %s\n", response,
               classes->next->valuestring, classes->valuestring);
    else if (response)
        printf("Response   %s\n", response);
    printf("Loss       %s\nRows       %.0f", string(model, "loss"), number(model, "rows"));
    if (number(result, "dropped_rows") > 0)
        printf(", after dropping %.0f with a missing cell", number(result, "dropped_rows"));
    printf("\n");
}

static void print_choice(const cJSON *result, struct w_choice choice)
{
    printf("Penalty    w = %.4g", number(result, "w"));
    if (member(result, "cv_mean"))
        printf(", chosen by cross-validation%s", choice.choose && strcmp(choice.choose, "1se") == 0
                                                     ? " within one standard error"
                                                     : "");
    else if (choice.rule)
        printf(", chosen by the rule %s", choice.rule);
    printf("\n");
    const double held_out = number(result, "cv_mean");
    if (isnan(held_out))
        return;
    printf("Held out   mean loss %.4g, standard error %.2g", held_out, number(result, "cv_se"));
    if (strcmp(string(member(result, "model"), "loss"), "squared") == 0)
        printf("; root mean squared error %.4g", sqrt(2 * held_out));
    printf("\n");
}

/* ---- The coefficients ---- */

/* Walks the coefficients, their names and their refitted values together. */
struct row {
    long index;
    const cJSON *name, *value, *refit;
    char label[WORD_ROOM];
};

static struct row first_row(const cJSON *result)
{
    return (struct row){.name = first_of(result, "names"),
                        .value = first_of(result, "u"),
                        .refit = first_of(member(result, "refit"), "u")};
}

static void next_row(struct row *row)
{
    row->index++;
    row->value = row->value->next;
    row->name = row->name ? row->name->next : NULL;
    row->refit = row->refit ? row->refit->next : NULL;
}

static const char *name_of(struct row *row)
{
    if (row->name)
        return row->name->valuestring;
    snprintf(row->label, sizeof row->label, "column %ld", row->index);
    return row->label;
}

/* Five digits, with the points in line. A zero is a lone 0, so that the others stand out. */
static void print_number(double value, bool is_last)
{
    char text[WORD_ROOM];
    const bool is_long_whole = fabs(value) >= 1e4 && fabs(value) < 1e9;
    snprintf(text, sizeof text, value == 0 || is_long_whole ? "%.0f" : "%#.5g", value + 0.0);
    const int whole = (int)strcspn(text, ".");
    printf("%*.*s%-*s", WHOLE_WIDTH, whole, text, is_last ? 0 : FRACTION_WIDTH, text + whole);
}

static void print_row(const char *name, int width, const cJSON *value, const cJSON *refit)
{
    const int padding = width - terminal_width(name);
    printf("%s%*s", name, padding > 0 ? padding : 0, "");
    print_number(cJSON_GetNumberValue(value), !refit);
    if (refit)
        print_number(cJSON_GetNumberValue(refit), true);
    printf("\n");
}

static void print_coefficients(const cJSON *result)
{
    static const char intercept[] = "(intercept)";
    const cJSON *refit = member(result, "refit");
    const int count = cJSON_GetArraySize(member(result, "u"));
    const bool lists_zeros = count <= MOST_WITH_ZEROS;
    int width = (int)strlen(intercept);
    for (struct row row = first_row(result); row.value; next_row(&row)) {
        int cells = lists_zeros || row.value->valuedouble != 0 ? terminal_width(name_of(&row)) : 0;
        width = cells > width && cells <= WIDEST_NAME ? cells : width;
    }
    printf("Kept       %.0f of %d coefficient%s%s\n\n", number(result, "nonzeros"), count,
           plural(count), lists_zeros ? "" : "; those that are 0 are not listed");
    printf("%*s", width + WHOLE_WIDTH + (int)strlen(".0000"), "coefficient");
    printf("%*s\n", refit ? WHOLE_WIDTH + FRACTION_WIDTH : 0, refit ? "refit" : "");
    if (cJSON_IsTrue(member(member(result, "model"), "intercept")))
        print_row(intercept, width, member(result, "intercept"), member(refit, "intercept"));
    for (struct row row = first_row(result); row.value; next_row(&row))
        if (lists_zeros || row.value->valuedouble != 0)
            print_row(name_of(&row), width, row.value, row.refit);
}

/* Of the columns whose cells do not show the numbers that they became. */
static void print_units(const cJSON *result)
{
    static const struct {
        const char *form, *note;
    } units[] = {
        {"date", "A date counts days since 1970-01-01."},
        {"time", "A time counts hours."},
        {"percent", "A percentage counts as a share: 1 is 100%."},
        {"boolean", "True counts as 1, and false as 0."},
    };
    const char *gap = "\n";
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        const cJSON *column = first_of(member(result, "model"), "columns");
        for (; column; column = column->next) {
            const char *form = string(column, "form");
            if (form && strncmp(form, units[i].form, strlen(units[i].form)) == 0)
                break;
        }
        if (column) {
            printf("%s%s\n", gap, units[i].note);
            gap = "";
        }
    }
}

/* ---- The whole ---- */

/* They come last, where the eye is when a long table has passed. */
static int print_cautions(const cJSON *result)
{
    for (const cJSON *warning = first_of(result, "warnings"); warning; warning = warning->next)
        complain("warning: %s", with_all_flags(warning->valuestring).text);
    if (!string(result, "message"))
        return EXIT_SUCCESS;
    complain("the fit ended as %s: %s", string(result, "status"), string(result, "message"));
    return EXIT_NOT_CONVERGED;
}

int print_summary(const struct text *result, struct w_choice choice)
{
    cJSON *tree = cJSON_ParseWithLength(result->bytes, result->length);
    if (tree) {
        clean_strings(tree);
        print_data(tree);
        print_choice(tree, choice);
        print_coefficients(tree);
        print_units(tree);
    }
    int exit_status = EXIT_NO_RESULT;
    if (tree && fflush(stdout) != EOF && !ferror(stdout))
        exit_status = print_cautions(tree);
    else
        complain("cannot write the table: %s; send it elsewhere", strerror(errno));
    cJSON_Delete(tree);
    return exit_status;
}
