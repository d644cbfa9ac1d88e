/* Finding columns, and reading new rows as a model's own were read. */
#include <string.h>

#include "tests/unit/api/tables.h"
#include "tests/unit/suite.h"

static struct table *table_of(const char *file)
{
    return table_from(file, strlen(file), NULL);
}

static void check_refusal(bool is_done, const struct refusal *refusal, const char *message)
{
    ck_assert_msg(is_done == !message, "%s", refusal->detail);
    if (!message)
        return;
    ck_assert_msg(strstr(refusal->detail, message), "%s", refusal->detail);
    ck_assert_str_eq(refusal->pointer, "/table");
}

static const struct {
    const char *name;
    int index;
    const char *message;
} names[] = {
    {"ab", 1},
    {"AB", 2},
    {" net  INCOME ", 0},
    {"GRÖSSE", 3},
    {"Ab", .message = "more than one column"},
    {"net incme", .message = "did you mean \"Net income\"? The columns are \"Net income\", \"ab\""},
};

START_TEST(a_name_matches_exactly_and_then_without_case)
{
    struct refusal refusal = {0};
    struct table *table = table_of("Net income,ab,AB,Größe\n1,2,3,4\n");
    const struct table_column *column = table_find(table, names[_i].name, "/table", &refusal);
    check_refusal(column, &refusal, names[_i].message);
    ck_assert(!column || column == &table->columns[names[_i].index]);
    table_free(table);
}

static const struct {
    const char *fitted, *fresh;
    double value;
    const char *message;
} amounts[] = {
    {"x;y\n1.234,5;1\n", "x;y\n1.234;1\n", 1234},
    {"x;y\n1.234,5;1\n", "x\n1,234\n", 1.234},
    {"x;y\n1234.5;1\n", "x;y\n1.234;1\n", 1.234},
    {"x;y\n1,5;1\n", "x;y\n2.5;1\n", 2.5},
    {"x,y\n1,1\n", "x;y\n1,234;1\n", .message = "set the option decimal"},
    {"x;y\n1.234,5;1\n", "x,y\n1.234,1\n", .message = "whose mark parted thousands"},
    {"x;y\n1.234,5;1\n", "x,y\n1.234 €,0.5\n", 1234},
    {"x\n01/31/2024\n", "x,y\n01/02/2024,31/01/2024\n", 19724},
    {"x\n01/31/2024\n", "x\n01.02.2024\n", 19724},
    {"x\n01/31/2024\n", "x\n31/01/2024\n", 19753},
    {"x\n31/01/2024\n", "x\n01/02/2024\n", 19754},
    {"x\n01/31/2024\n", "x\n01/02/2024\n", 19724},
    {"x\n01/31/2024\n", "x\n2024-02-01\n", 19754},
    {"x\n2024-01-31\n", "x\n01/02/2024\n", .message = "set the option dates"},
    {"x\n2024-01-31\n", "x\n45322\n", .message = "line 2, column \"x\": 45322 is not a date"},
    {"x\nTRUE\n", "x\n1\n", 1},
    {"x\n0\n", "x\nTRUE\n", 1},
    {"x\n5%\n", "x\n12\n", .message = "12 is not a percentage"},
    {"x\n5\n", "x\n12%\n", .message = "\"12%\" is not a number"},
    {"x\n5\n", "x\nfive\n", .message = "\"five\" is not a number"},
};

START_TEST(one_new_row_is_read_in_the_form_of_the_old_ones)
{
    struct refusal refusal = {0};
    struct table *fitted = table_of(amounts[_i].fitted), *fresh = table_of(amounts[_i].fresh);
    double value;
    bool is_read = table_numbers_as(fresh, fresh->columns, fitted->columns[0].form, &value,
                                    "/table", &refusal);
    check_refusal(is_read, &refusal, amounts[_i].message);
    if (is_read)
        ck_assert_double_eq(value, amounts[_i].value);
    table_free(fitted);
    table_free(fresh);
}

static const char *const levels[] = {"007", "1",  "2.5", "3",     "03",
                                     "4+",  "Aa", "aa",  "North", "TRUE"};

static const struct {
    const char *fresh;
    int32_t codes[3];
    const char *message;
} labels[] = {
    {"x,y\n1,0\n7,0\n2.50,0\n", {1, 0, 2}},
    {"x,y\n03,0\n3,0\n4+,0\n", {4, 3, 5}},
    {"x,y\naa,0\nAa,0\nNORTH,0\n", {7, 6, 8}},
    {"x,y\ntrue,0\nNA,0\n,0\n", {9, -1, -1}},
    {"x,y\n1,0\nNA,0\n,0\n", {1, -1, -1}},
    {"x,y\n3,0\n", .message = "\"3\" matches more than one level"},
    {"x,y\n1,0\n5,0\n", .message = "line 3, column \"x\": \"5\" is a level that the model has not"},
    {"x,y\nNorht,0\n", .message = "did you mean \"North\"?"},
};

START_TEST(a_cell_finds_its_level_whatever_its_column_looks_like)
{
    struct refusal refusal = {0};
    struct table *fresh = table_of(labels[_i].fresh);
    int32_t codes[3];
    bool is_read = table_codes_as(fresh, fresh->columns, levels, sizeof levels / sizeof *levels,
                                  codes, "/table", &refusal);
    check_refusal(is_read, &refusal, labels[_i].message);
    if (is_read)
        ck_assert_mem_eq(codes, labels[_i].codes, sizeof codes);
    table_free(fresh);
}

SUITE(table_matching)
{
    ADD_CASES(a_name_matches_exactly_and_then_without_case, names);
    ADD_CASES(one_new_row_is_read_in_the_form_of_the_old_ones, amounts);
    ADD_CASES(a_cell_finds_its_level_whatever_its_column_looks_like, labels);
}
