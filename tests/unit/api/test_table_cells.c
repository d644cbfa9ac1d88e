/* What a table's cells mean. The days since 1970 are those of Python's datetime. */
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "tests/unit/api/tables.h"
#include "tests/unit/suite.h"

static const struct table_case numbers[] = {
    {"a\n+1\n.5\n5.\n-1E+3\n\u22122\n１２\n", "a=1 0.5 5 -1000 -2 12"},
    {"a,b\nNA,1\nn/a,1\nNaN,1\n#N/A,1\n-,1\n?,1\n#DIV/0!,1\nNone,1\n7,1\n",
     "a=NA NA NA NA NA NA NA NA 7 | b=1 1 1 1 1 1 1 1 1"},
    {"a\nTRUE\nfalse\nWahr\n", "a=1 0 1"},
    {"a\tb\n1,234.5\t1.234,5\n2,000\t2.000\n", "a=1234.5 2000 | b=1234.5 2000"},
    {"a;b;c\n1\u202F234,5;1'234.5;12,34,567\n", "a=1234.5 | b=1234.5 | c=1234567"},
    {"a;b\n1.234;0,5\n12;1\n", "a=1234 12 | b=0.5 1"},
    {"a;b\n1.234;0.5\n12;1\n", "a=1.234 12 | b=0.5 1"},
    {"a;b\n1,234;0,5\n", "a=1.234 | b=0.5"},
    {"a,b\n1.234,1\n", "a=1.234 | b=1"},
    {"a,b\n1.234,\"0,5\"\n", "a=1234 | b=0.5"},
    {"a;b\n1.234;1\n", "a=1234 | b=1", .options.decimal = "comma"},
    {"a;b\n1.234;1\n", "a=1.234 | b=1", .options.decimal = "point"},
    {"a;b\n12.3%;1\n0;1\n-5 %;1\n", "a=0.123 0 -0.05 | b=1 1 1"},
    {"a;b\n$1,234;1\n-$5;1\n$(6);1\n($7);1\n $ -   ;1\n", "a=1234 -5 -6 -7 0 | b=1 1 1 1 1"},
    {"a;b\n1.234,50 €;(5)\n7 €;6-\n", "a=1234.5 7 | b=-5 -6"},
    {"a;b\n5,-;CHF 7.\u2013\n€ 1.200,--;-12.-\n", "a=5 1200 | b=7 -12"},
    {"a\n5,50 €\n7,25 €\n", "a=5.5 7.25"},
    {"a;b;c;d\n%12,5;A$1,200;5,50 kr.;Rs. 500\n", "a=0.125 | b=1200 | c=5.5 | d=500"},
    {"a,b\n.a,rs1\n#WERT!,rs1\n#NAME?,rs1\n7,rs1\n", "a=NA NA NA 7 | b=<rs1> <rs1> <rs1> <rs1>"},
    {"a,b\n\"1,2\",0.5\n3,1\n", "a=1.2 3 | b=0.5 1", "if its cells are lists"},
    {"a\n01234\n99501\n", "a=1234 99501", "if they are codes"},
};

START_TEST(a_formatted_number_is_read_as_it_is_meant)
{
    check_table_case(&numbers[_i]);
}

static const struct table_case moments[] = {
    {"d\n2024-01-31\n2024/1/31\n31 Jan 2024\n\"January 31, 2024\"\n", "d=19753 19753 19753 19753"},
    {"d\n31/01/2024\n01/02/2024\n", "d=19753 19754"},
    {"d\n1/31/2024\n1/2/2024\n", "d=19753 19724"},
    {"d\n01.02.2024\n", "d=19754"},
    {"d\n01/01/2024\n", "d=19723"},
    {"d,e\n01/02/2024,13/01/2024\n", "d=19754 | e=19735"},
    {"d\n01/02/2024\n", "d=19724", .options.dates = "mdy"},
    {"d\n24/01/31\n", "d=19753", "two digits", .options.dates = "ymd"},
    {"d\n31-Jan-24\n31-Dec-69\n", "d=19753 -1", "two digits"},
    {"d,x\n2024-01-31T12:00:00Z,1\n2024-01-31 17:30+05:30,1\n2024-01-31T01:00:00.000-0500,1\n",
     "d=19753.5 19753.5 19753.25 | x=1 1 1"},
    {"d,x\n1/31/2024 6:00 PM,1\n1/31/2024 12:00 AM,1\n", "d=19753.75 19753 | x=1 1"},
    {"t,x\n14:30,1\n2:15:00 pm,1\n100:45,1\n", "t=14.5 14.25 100.75 | x=1 1 1"},
    {"d;x\n31jan2024;1\n31JAN2024:12:00:00;1\nWednesday, January 31, 2024;1\n",
     "d=19753 19753.5 19753 | x=1 1 1"},
    {"d;x\n31. 1. 2024;1\n1. 2. 2024;1\n2024. 01. 31.;1\n", "d=19753 19754 19753 | x=1 1 1"},
    {"t,x\n09:00-12:00,1\n", "t=<09:00-12:00> | x=1"},
    {"v,x\n1.2.10,1\n", "v=<1.2.10> | x=1"},
};

START_TEST(a_date_counts_days_and_a_time_hours)
{
    check_table_case(&moments[_i]);
}

START_TEST(every_day_of_four_centuries_is_the_one_that_gmtime_names)
{
    enum { FIRST = -62091, DAYS = 146097 };
    struct text file = {0};
    for (time_t day = FIRST; day < FIRST + DAYS; day++) {
        char line[32];
        struct tm date;
        strftime(line, sizeof line, "%d/%m/%Y\n", gmtime_r(&(time_t){day * 86400}, &date));
        text_add(&file, line);
    }
    struct table *table = table_from(file.bytes, file.length, NULL);
    int right = 0;
    for (int row = 0; row < table->rows; row++)
        right += table->columns[0].values[row] == FIRST + row;
    ck_assert_int_eq(right, DAYS);
    table_free(table);
    text_free(&file);
}

static const struct table_case faults[] = {
    {"a,b\n1,5\n2l.6,6\n3,7\n", "a! | b=5 6 7", "line 3, column \"a\": \"2l.6\" is not a number"},
    {"a,b\n1,5\n<2,6\n<2,6\n<2,6\n3,7\n", "a! | b=5 6 6 6 7", "\"<2\" is not a number"},
    {"a,b\n1,5\ninf,6\n", "a! | b=5 6", "\"inf\" is not a number"},
    {"a,b\n1,5\n1e999,6\n", "a! | b=5 6", "\"1e999\" is not a number"},
    {"a,b\n1,5\n10²,6\n", "a! | b=5 6", "\"10²\" is not a number"},
    {"a,b\n1,5\n\x1B[2J,6\n", "a! | b=5 6", "\"?[2J\""},
    {"a;b\n1.5;1\n2,5;1\n3.5;1\n", "a! | b=1 1 1", "\"2,5\" is not a number with a decimal point"},
    {"a;b\n4.8598;1\n4,859;1\n", "a! | b=1 1", "\"4,859\" may be thousands, or a slip"},
    {"a;b\n12;1\n1.234;1\n", "a! | b=1 1",
     "line 3, column \"a\": \"1.234\" may have a decimal mark"},
    {"a,b\n\"1,234\",1\n", "a! | b=1", "set the option decimal"},
    {"a;b;c\n1.234;0.5;0,5\n", "a! | b=0.5 | c=0.5", "set the option decimal"},
    {"a,b\n5%,1\n6%,1\n7,1\n", "a! | b=1 1 1", "\"7\" is not a percentage"},
    {"a,b\n$5,1\n€6,1\n", "a! | b=1 1", "\"€6\" is in another currency"},
    {"t,x\n59:30,1\n1:02:10,1\n", "t! | x=1 1", "\"1:02:10\" has another count of colons"},
    {"d\n01/02/2024\n", "d!", "set the option dates"},
    {"d\n2023-02-28\n2023-02-29\n2023-03-01\n", "d!", "\"2023-02-29\" is not a date"},
    {"d\n13/01/2024\n14/01/2024\n01/15/2024\n", "d!", "is not a date with the day first"},
    {"d\n01.31.2024\n02.01.2024\n", "d!", "or set the option dates"},
    {"a,b\n,1\nNA,2\n", "a! | b=1 2", "column \"a\" holds no values"},
};

START_TEST(a_doubtful_cell_spoils_its_column_alone)
{
    check_table_case(&faults[_i]);
}

static const struct table_case texts[] = {
    {"a,b\nNone,1\nNA,1\n-,1\nmild,1\n", "a=<None> NA <-> <mild> | b=1 1 1 1"},
    {"a,b\nx,1\ny,1\n3,1\n", "a=<x> <y> <3> | b=1 1 1"},
    {"a,b\ntrue,1\nfalse,1\nmaybe,1\n", "a=<true> <false> <maybe> | b=1 1 1"},
    {"a,b\nMale,1\nmale,1\nMale,1\nf,1\n", "a=<Male> <Male> <Male> <f> | b=1 1 1 1",
     "joined, such as \"male\" to \"Male\""},
    {"a,b\nÉté,1\nÉté,1\ne\u0301te\u0301,1\nx,1\n", "a=<Été> <Été> <Été> <x> | b=1 1 1 1",
     "joined"},
    {"a,b\n5 kg,1\n6 kg,1\n7,1\n", "a=<5 kg> <6 kg> <7> | b=1 1 1", "if they are amounts"},
    {"a,b\nEast,1\nEast Total,1\nWest,1\n", "a=<East> <East Total> <West> | b=1 1 1",
     "sums of others"},
    {"a,b\nS$5,1\nS$6,1\nS$7,1\n", "a=<S$5> <S$6> <S$7> | b=1 1 1", "if they are amounts"},
    {"a,b\n1,1\nx,1\nx,1\ny,1\n2,1\n", "a=<1> <x> <x> <y> <2> | b=1 1 1 1 1",
     "if they are amounts"},
    {"a,b\nAA,1\nAa,1\naa,1\n", "a=<AA> <Aa> <aa> | b=1 1 1"},
    {"a,\"b,c\"\nNA,01\nx,1\nX,\n", "a=<NA> <x> <X> | b,c=<01> <1> NA",
     .options.text = "A,\"b,c\""},
};

START_TEST(words_become_levels)
{
    check_table_case(&texts[_i]);
}

START_TEST(levels_sort_without_regard_to_case)
{
    static const char file[] = "answer\nYes\nno\n";
    struct table *table = table_from(file, sizeof file - 1, NULL);
    ck_assert_str_eq(table->columns[0].levels[0], "no");
    ck_assert_str_eq(table->columns[0].levels[1], "Yes");
    table_free(table);
}

static const struct {
    const char *before, *after;
    int rows, levels;
    bool is_refused;
} crowds[] = {
    {"id", "", 30, 30, true},   {"town", "", 3000, 1000, false}, {"town", "", 9000, 1001, true},
    {"", " kg", 300, 30, true}, {"id", "", 140000, 70000, true}, {"town", "", 20, 20, false},
};

START_TEST(many_levels_need_the_users_word)
{
    struct text file = {0};
    text_add(&file, "x,y\n");
    for (int row = 0; row < crowds[_i].rows; row++) {
        char line[32];
        snprintf(line, sizeof line, "%s%d%s,0\n", crowds[_i].before, row % crowds[_i].levels,
                 crowds[_i].after);
        text_add(&file, line);
    }
    struct table *table = table_from(file.bytes, file.length, NULL);
    ck_assert_int_eq(table->columns[0].fault,
                     crowds[_i].is_refused ? COLUMN_IDENTIFIER : COLUMN_SOUND);
    table_free(table);
    table = table_from(file.bytes, file.length, &(struct table_options){.text = "x"});
    ck_assert_int_eq(table->columns[0].level_count, crowds[_i].levels);
    table_free(table);
    text_free(&file);
}

SUITE(table_cells)
{
    ADD_CASES(a_formatted_number_is_read_as_it_is_meant, numbers);
    ADD_CASES(a_date_counts_days_and_a_time_hours, moments);
    tcase_add_test(tests, every_day_of_four_centuries_is_the_one_that_gmtime_names);
    ADD_CASES(a_doubtful_cell_spoils_its_column_alone, faults);
    ADD_CASES(words_become_levels, texts);
    tcase_add_test(tests, levels_sort_without_regard_to_case);
    ADD_CASES(many_levels_need_the_users_word, crowds);
}
