/* Where a table's cells are: encodings, delimiters, quotes, headers and footers. */
#include <string.h>

#include "tests/unit/api/tables.h"
#include "tests/unit/suite.h"

#define AB "a=1 3 | b=2 4"

static const struct table_case dialects[] = {
    {"a|b\n1|2\n3|4", AB},
    {"  a    b\n  1    2 \n  3\t4\n", AB},
    {"a,b\r1,2\r\r\n3,4\n\x1A", AB},
    {"sep=:\r\na:b\r\n1:2\r\n3:4\r\n", AB},
    {"a~b\n1~2\n3~4\n", AB, .options.delimiter = "~"},
    {"a;b\n1,5;2,5\n", "a=1.5 | b=2.5"},
    {"1,5;2,5\n3,5;4,5\n", "V1=1.5 3.5 | V2=2.5 4.5"},
    {"a,b\n1,x;y\n2,x;z\n", "a=1 2 | b=<x;y> <x;z>"},
    {"a, cm;b, kg\n1,5;2,5\n", "a, cm=1.5 | b, kg=2.5"},
    {"y\n1,5\n2,25\n", "y=1.5 2.25"},
    {"net price\n5,50 €\n7,25 €\n", "net price=5.5 7.25"},
    {"y\n1 200\n2 500\n", "y=1200 2500"},
    {"a b\n1 200\n2 500\n", "a=1 2 | b=200 500"},
    {"when\n2024-01-31 12:00\n", "when=19753.5"},
    {"city\nNew York\nSan Jose\n", "city=<New York> <San Jose>"},
    {"\"a,b\"\n\"1,2\"\n\"3,4\"\n", "a,b=1.2 3.4", "each row was read as one cell"},
    {"a,b;;\n1.5,2;;\n", "a,b=<1.5,2>", "each row was read as one cell"},
    {"house price\n12\n13\n", "house price=12 13"},
    {"a,b\n\"1,5\",2\n\"2,25\",3\n", "a=1.5 2.25 | b=2 3"},
    {"a,b\n1,5\n2,25\n", "a=1 2 | b=5 25", .options.decimal = "comma"},
    {"\"a\nb\",c\n\"x,\"\"y\"\"\r\nz\" , 2\n", "a b=<x,\"y\"\r\nz> | c=2"},
    {"a\tb\n5\" nail\t1\n\"Best\" buy\t2\n", "a=<5\" nail> <\"Best\" buy> | b=1 2"},
    {"a\tb\tc\n\t2\t\n1\t\t3\n", "a=NA 1 | b=2 NA | c=NA 3"},
    {"a\u00A0,b\n\u00A01,2\u00A0\n3,4\n", AB},
    {"caf\xE9,\x80\n1,2\n", "café=1 | €=2", "read as Windows-1252"},
    {"\xB3\xF3\xB3w,b\n1,2\n", "łółw=1 | b=2", .options.encoding = "windows-1250"},
};

START_TEST(a_dialect_is_told_from_the_content)
{
    check_table_case(&dialects[_i]);
}

static const struct table_case headers[] = {
    {"Report\n\na,b\n1,2\n3,4\n", AB},
    {"Report,\n,\na,b\n1,2\n3,4\n", AB},
    {"Sales, by region\n\na,b\n1,2\n3,4\n", AB},
    {"Sales, by region\na;b\n1;2\n3;4\n", AB},
    {"# it's \"open, a, b\n#\na,b\n1,2\n# a pause\n3,4\n", AB},
    {"From,2024\nTo,2025\na,b,c\n1,2,3\n4,5,6\n", "a=1 4 | b=2 5 | c=3 6", "above line 3"},
    {"Details,,Values,\na,b,c,d\n1,2,3,4\n", "a=1 | b=2 | c=3 | d=4"},
    {"a,b\nkg,cm\n1,2\n3,4\n", AB, "line 2 was taken as a row of units"},
    {"a,b\n-,-\n1,2\n3,4\n", AB, "line 2 was taken as a row of units"},
    {"a,b,c\nx,-,-\ny,1,2\nx,3,4\n", "a=<x> <y> <x> | b=NA 1 3 | c=NA 2 4"},
    {"| a | b |\n|---|--:|\n| 1 | 2 |\n| 3 | 4 |\n", AB, "line 2 was taken as a row of units"},
    {" a | b \n---+---\n 1 | 2\n 3 | 4\n(2 rows)\n", AB, "totals or notes"},
    {"+---+---+\n| a | b |\n+===+===+\n| 1 | 2 |\n| 3 | 4 |\n+---+---+\n", AB},
    {"a,b1,23,4", "V1=<a> | V2=<b1> | V3=23 | V4=4", "--data-binary"},
    {"price\n1 20\n2 50\n", "V1=1 2 | V2=20 50", "set the option delimiter=tab"},
    {"price\n1 200\n2 500\n", "price=1200 2500", .options.delimiter = "tab"},
    {"x,y\nq,r\na,b\n1,2\n3,4\n", AB, .options.header = "3"},
    {"# a,b\n1,2\n3,4\n", AB},
    {"# a b\n1 2\n3 4\n", AB},
    {"# a,b\n1,2\n3,4\n", AB, .options.header = "1"},
    {"# of rooms,b\n1,2\n", "# of rooms=1 | b=2"},
    {"Title\n1;2\n3;4\n", "V1=1 3 | V2=2 4"},
    {"#,b\n1,2\n3,4\n", "#=1 3 | b=2 4"},
    {"#hue,b\n#f00,2\n#0f0,4\n", "#hue=<#f00> <#0f0> | b=2 4"},
    {"#by,me\n#at,home\na,b\n1,2\n3,4\n", AB},
    {"#from,2020\n#to,2024\na,b\n1,2\n3,4\n", AB},
    {"a,b\n#N/A,2\n3,4\n", "a=NA 3 | b=2 4"},
    {"1,2\n3,4\n", "V1=1 3 | V2=2 4"},
    {"1,,\n3,4,5\n6,7,8\n", "V1=1 3 6 | V2=NA 4 7 | V3=NA 5 8"},
    {"1,2\n3,4\n", "1=3 | 2=4", .options.header = "yes"},
    {"a,b\nc,d\n", "V1=<a> <c> | V2=<b> <d>", .options.header = "no"},
    {"5.1,iris\n4.9,rose\n", "V1=5.1 4.9 | V2=<iris> <rose>", "line 1 was taken as data"},
    {"2l.6,3\n4,5\n", "2l.6=4 | 3=5", "line 1 was taken as the header"},
    {"land,2019,2020\nfr,1,2\n", "land=<fr> | 2019=1 | 2020=2", "was taken as the header"},
    {"0,1\n0.5,1.5\n", "0=0.5 | 1=1.5", "was taken as the header"},
    {",0,1\n0,5,6\n1,7,8\n", "0=5 7 | 1=6 8"},
    {"a,a,,A,a\n1,2,3,4,5\n", "a=1 | a.1=2 | V3=3 | A=4 | a.2=5", "the second is now \"a.1\""},
    {"a,b,,,,\n1,2,3,4,5,6\n", "a=1 | b=2 | V3=3 | V4=4 | V5=5 | V6=6"},
};

START_TEST(the_header_is_found_or_the_guess_is_told)
{
    check_table_case(&headers[_i]);
}

static const struct table_case margins[] = {
    {"\"\",\"a\",\"b\"\n\"Mazda\",1,2\n\"Fiat\",3,4\n", AB},
    {"\"a\" \"b\"\n\"1\" 1 2\n\"2\" 3 4\n", AB},
    {"\"a\",\"b\"\n\"1\",1,2\n", "a=1 | b=2"},
    {"\"x\"\n\"1\" 5\n\"2\" 6\n", "x=5 6"},
    {"a\tb\nr1\t1\t2\nr2\t3\t4\n", AB, "taken as row names"},
    {"Unnamed: 0,a,b\n7,1,2\n0,3,4\n", AB},
    {",b\n0.5,2\n1.5,4\n", "V1=0.5 1.5 | b=2 4"},
    {",b\nx,2\nx,4\n", "V1=<x> <x> | b=2 4"},
    {",,a,,b,,\n,,1,,2,,\n,,,,,,\n\"\",\"\"\n  \n,,3,,4,,\n", AB},
    {"a,b\n1,2,\n3,4,\n", AB},
    {"a,b\n1,2\n3,4\nTotal,6\n", AB, "from line 4 on, which starts with \"Total\""},
    {"a,b\n1,2\n3,4\nSum:,6\nMean,3\n\nSource: us\n", AB, "from line 4 on"},
    {"a,b\nx,2\ny,4\nTOTAL,6\n", "a=<x> <y> | b=2 4", "totals or notes"},
    {"a,b\nx,2\ny,4\n,\nSource: us,\n", "a=<x> <y> | b=2 4", "totals or notes"},
    {"a,b\ngood,2\npoor,4\naverage,3\n", "a=<good> <poor> <average> | b=2 4 3"},
    {"a,b\nTotal,2\nShell,4\nTotal,3\n", "a=<Total> <Shell> <Total> | b=2 4 3", "sums of others"},
    {"a,b\nx,2\ny,4\nTotal,6\nAverage,3\n", "a=<x> <y> <Total> <Average> | b=2 4 6 3",
     "sums of others"},
    {"y\n1\n\"\"\n3\n\n", "y=1 NA 3"},
    {"y\n1\n\n3\n", "y=1 3", "line 3 was skipped"},
    {"a,b\nx,2\ny,\n", "a=<x> <y> | b=2 NA"},
    {"a,b\n1,2\n3,4\n5,7\n,13\n", "a=1 3 5 NA | b=2 4 7 13", "line 5 holds the sums"},
    {"a,b\nWorld,13\nx,2\ny,4\nz,7\n", "a=<World> <x> <y> <z> | b=13 2 4 7",
     "line 2 holds the sums of the rows below"},
    {"a,b\nx,1\ny,4\nz,7\nRazem,12\nMean,4\n", "a=<x> <y> <z> <Razem> <Mean> | b=1 4 7 12 4",
     "line 5 holds the sums"},
    {"y\n1\n-1\n1\n1\n", "y=1 -1 1 1"},
    {"a b c\n1 2 3\n4   6\n", "a=1 4 | b=2 6 | c=3 NA", "if another is blank, write NA"},
    {"a,b,c\n1,2,3\n4,5\n6,7,8\n", "a=1 4 6 | b=2 5 7 | c=3 NA 8",
     "line 3 is the first with fewer"},
};

START_TEST(what_surrounds_the_data_is_left_out)
{
    check_table_case(&margins[_i]);
}

static const struct table_case broken[] = {
    {"", NULL, "no rows"},
    {"\n,,\n", NULL, "no rows"},
    {"sales.csv", NULL, "--data-binary @FILE"},
    {"a,b\n", NULL, "no rows below its header on line 1"},
    {"a,b\n1,2\n3,4,5,6\n7,8\n", NULL, "line 3, column 3: \"5\" lies past the table's 2 columns"},
    {"a,b\n1,5,2\n1,7,3\n", NULL, "line 2 has one cell more than the header"},
    {"a,b\n1,2\n3,\"x\n5,6\n", NULL, "line 3, column 2: the quote that opens"},
    {"a,b\n1,\"x\n5,\"y\"\n7,8\n", NULL, "line 2, column 2: the quote that opens"},
    {"a,a,a.1\n1,2,3\n", NULL, "\"a.1\", which its second use would get, is taken"},
    {"é,è\n1,\xE9\n", NULL, "line 2 holds bytes that are not UTF-8"},
    {"a\n\x81\n", NULL, "line 2 holds bytes that are not \"windows-1252\""},
    {"a\n1\n", NULL, "\"klingon\" is not known", .options.encoding = "klingon"},
    {"a\n\xFF\n", NULL, "is not known", .options.encoding = "utf-8//IGNORE"},
    {"a\n1\n", NULL, "the option delimiter is \"5\"", .options.delimiter = "5"},
    {"a\n1\n", NULL, "point or comma", .options.decimal = "dot"},
    {"a\n1\n", NULL, "dmy, mdy or ymd", .options.dates = "us"},
    {"a\n1\n", NULL, "the option header is \"0\"", .options.header = "0"},
    {"a\n1\n", NULL, "no rows from the line", .options.header = "9"},
    {"zip\n1\n", NULL, "did you mean \"zip\"?", .options.text = "zipp"},
};

START_TEST(a_broken_file_is_refused_with_its_place_and_cause)
{
    check_table_case(&broken[_i]);
}

START_TEST(a_nul_is_refused_with_its_line)
{
    static const char file[] = "name,size\nlong text,1\nlong\0text,2\n";
    struct refusal refusal;
    ck_assert_ptr_null(table_read(file, sizeof file - 1, NULL, SIZE_MAX, &refusal));
    ck_assert_ptr_nonnull(strstr(refusal.detail, "line 3 holds a NUL"));
}

START_TEST(rows_know_their_lines_and_columns_lie_side_by_side)
{
    static const char file[] = "Title\r\n,a,b,note\r\n1,1,2,\"x\r\ny\"\r\n\r\n2,3,4,z\r\n";
    struct table *table = table_from(file, sizeof file - 1, NULL);
    ck_assert_mem_eq(table->lines, ((int64_t[]){3, 6}), 2 * sizeof(int64_t));
    ck_assert_mem_eq(table->matrix, ((double[]){1, 3, 2, 4}), 4 * sizeof(double));
    table_free(table);
}

START_TEST(memory_is_checked_before_it_is_taken)
{
    struct text file = {0};
    for (int k = 0; k < 1000; k++)
        text_add(&file, k ? ",x" : "x");
    for (int row = 0; row < 100000; row++)
        text_add(&file, "\n1"); /* 200 kB that would fill 800 MB */
    struct refusal refusal;
    struct table_options options = {.delimiter = ",", .header = "1"};
    ck_assert_ptr_null(table_read(file.bytes, file.length, &options, 100000000, &refusal));
    ck_assert_int_eq(refusal.status, 413);
    ck_assert_ptr_nonnull(strstr(refusal.detail, "the limit is 100000000"));
    text_free(&file);
}

SUITE(table_layout)
{
    ADD_CASES(a_dialect_is_told_from_the_content, dialects);
    ADD_CASES(the_header_is_found_or_the_guess_is_told, headers);
    ADD_CASES(what_surrounds_the_data_is_left_out, margins);
    ADD_CASES(a_broken_file_is_refused_with_its_place_and_cause, broken);
    tcase_add_test(tests, a_nul_is_refused_with_its_line);
    tcase_add_test(tests, rows_know_their_lines_and_columns_lie_side_by_side);
    tcase_add_test(tests, memory_is_checked_before_it_is_taken);
}
