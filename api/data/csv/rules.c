/* The user's options, from text to rules. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "api/data/csv/reader.h"

struct choice {
    const char *word;
    int meaning;
};

static const struct choice delimiters[] = {
    {"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"\\t", '\t'},
    {"pipe", '|'},  {"space", ' '},     {NULL, 0},
};
static const struct choice decimals[] = {
    {"point", STYLE_POINT}, {".", STYLE_POINT}, {"comma", STYLE_COMMA},
    {",", STYLE_COMMA},     {NULL, NO_STYLE},
};
static const struct choice dates[] = {
    {"dmy", STYLE_DMY}, {"mdy", STYLE_MDY}, {"ymd", STYLE_YMD}, {NULL, NO_STYLE}};
static const struct choice headers[] = {
    {"yes", HEADER_YES},  {"true", HEADER_YES},   {"no", HEADER_NO},
    {"false", HEADER_NO}, {NULL, HEADER_UNKNOWN},
};

/* The last choice is what no word, and an unknown one, mean. */
static int choose(const struct choice *choice, const char *word)
{
    while (choice->word && (!word || strcasecmp(choice->word, word)))
        choice++;
    return choice->meaning;
}

static char read_delimiter(const char *word)
{
    if (word && strlen(word) == 1 && strchr(",;\t| :~^!/\\@*&=", *word))
        return *word;
    return (char)choose(delimiters, word);
}

static int64_t read_header(const char *word)
{
    if (word && *word && strlen(word) < 10 && !word[strspn(word, "0123456789")])
        return strtol(word, NULL, 10);
    return choose(headers, word);
}

static bool refuse_option(struct refusal *refusal, const char *name, const char *given,
                          const char *wanted)
{
    return refuse(refusal, 422, "", "the option %s is %s; it must be %s", name, quoted(given).text,
                  wanted);
}

bool rules_read(const struct table_options *options, struct rules *rules, struct refusal *refusal)
{
    *rules = (struct rules){
        .delimiter = read_delimiter(options->delimiter),
        .decimal = choose(decimals, options->decimal),
        .dates = choose(dates, options->dates),
        .header_line = read_header(options->header),
        .encoding = options->encoding,
        .text = options->text,
    };
    if (options->delimiter && !rules->delimiter)
        return refuse_option(refusal, "delimiter", options->delimiter,
                             "comma, semicolon, tab, pipe, space or one of : ~ ^ ! / \\ @ * & =");
    if (options->decimal && rules->decimal == NO_STYLE)
        return refuse_option(refusal, "decimal", options->decimal, "point or comma");
    if (options->dates && rules->dates == NO_STYLE)
        return refuse_option(refusal, "dates", options->dates, "dmy, mdy or ymd");
    if (options->header && rules->header_line == HEADER_UNKNOWN)
        return refuse_option(refusal, "header", options->header,
                             "yes, no, or the number of the header's line, from 1");
    return true;
}
