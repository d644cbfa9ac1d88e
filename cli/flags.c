#include "cli/flags.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/nearest.h"
#include "cli/terminal.h"

enum { NAME_ROOM = 64, MESSAGE_ROOM = 2048, HELP_COLUMN = 26, UNIT_BITS = 10 };

static const char units[] = "KMGT";

static const double MOST_SECONDS = 1e10;
static const struct {
    char letter;
    double seconds;
} periods[] = {{'d', 86400}, {'h', 3600}, {'m', 60}, {'s', 1}};

enum { PERIOD_COUNT = sizeof periods / sizeof *periods };

bool complain(const char *format, ...)
{
    char message[MESSAGE_ROOM];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    terminal_clean(message);
    fprintf(stderr, "riata: %s\n", message);
    return false;
}

/* ---- Values. `source` is the flag or variable as the user wrote it. ---- */

static bool set_integer(const struct flag *flag, const char *source, const char *value)
{
    char *end;
    errno = 0;
    int64_t number = strtoll(value, &end, 10);
    if (errno || end == value || *end || number < flag->least || number > flag->most)
        return complain("%s is \"%s\"; give a whole number from %" PRId64 " to %" PRId64, source,
                        value, flag->least, flag->most);
    *flag->integer = number;
    return true;
}

static bool set_bytes(const struct flag *flag, const char *source, const char *value)
{
    char *end;
    errno = 0;
    int64_t number = strtoll(value, &end, 10);
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    int shift = unit ? UNIT_BITS * (int)(unit - units + 1) : 0;
    if (errno || end[unit != NULL] || number <= 0 || number > PTRDIFF_MAX >> shift)
        return complain("%s is \"%s\"; give a positive number of bytes, as in 1000000, 512M or 2G",
                        source, value);
    *flag->bytes = (size_t)number << shift;
    return true;
}

static bool set_number(const struct flag *flag, const char *source, const char *value)
{
    char *end;
    *flag->number = strtod(value, &end);
    return (end != value && !*end && isfinite(*flag->number)) ||
           complain("%s is \"%s\"; give a number, as in 0.5 or 1e-3", source, value);
}

static bool set_seconds(const struct flag *flag, const char *source, const char *value)
{
    char *end;
    double seconds = strtod(value, &end);
    bool has_number = end != value;
    for (int i = 0; i < PERIOD_COUNT; i++) {
        if (*end == periods[i].letter) {
            seconds *= periods[i].seconds;
            end++;
            break;
        }
    }
    *flag->seconds = seconds;
    return (has_number && !*end && seconds >= 0 && seconds <= MOST_SECONDS) ||
           complain("%s is \"%s\"; give a duration, as in 90s, 5m, 2h or 30d", source, value);
}

static bool set_switch(const struct flag *flag, const char *source, const char *value)
{
    *flag->on = strcmp(value, "true") == 0 || strcmp(value, "1") == 0;
    if (*flag->on || strcmp(value, "false") == 0 || strcmp(value, "0") == 0)
        return true;
    return complain("%s is \"%s\"; give true or false", source, value);
}

static bool set_flag(const struct flag *flag, const char *source, const char *value)
{
    if (flag->integer)
        return set_integer(flag, source, value);
    if (flag->bytes)
        return set_bytes(flag, source, value);
    if (flag->on)
        return set_switch(flag, source, value);
    if (flag->number)
        return set_number(flag, source, value);
    if (flag->seconds)
        return set_seconds(flag, source, value);
    if (!*value)
        return complain("%s is empty; give it a value, or leave it out", source);
    if (flag->string) {
        *flag->string = value;
        return true;
    }
    text_append(flag->list, value, strlen(value) + 1);
    return !flag->list->failed || complain("memory ran out");
}

/* ---- Help ---- */

static void print_default(const struct flag *flag)
{
    if (flag->integer && *flag->integer >= flag->least && *flag->integer <= flag->most) {
        printf(" (default %" PRId64 ")", *flag->integer);
    } else if (flag->number && !isnan(*flag->number)) {
        printf(" (default %g)", *flag->number);
    } else if (flag->seconds && !isnan(*flag->seconds)) {
        int i = *flag->seconds > 0 ? 0 : PERIOD_COUNT - 1;
        while (i < PERIOD_COUNT - 1 && fmod(*flag->seconds, periods[i].seconds) != 0)
            i++;
        printf(" (default %g%c)", *flag->seconds / periods[i].seconds, periods[i].letter);
    } else if (flag->string && *flag->string) {
        printf(" (default %s)", *flag->string);
    } else if (flag->bytes && *flag->bytes) {
        size_t number = *flag->bytes;
        int unit = 0;
        for (; units[unit] && number % (1U << UNIT_BITS) == 0; unit++)
            number >>= UNIT_BITS;
        printf(" (default %zu%.1s)", number, unit ? &units[unit - 1] : "");
    }
}

static void print_help(const struct command_line *line)
{
    printf("Usage: riata %s [FLAGS]", line->name);
    for (int i = 0; i < MAX_OPERANDS && line->operands[i].name; i++)
        printf(" %s", line->operands[i].name);
    printf("\n\n%s", line->description);
    for (const struct flag *flag = line->flags; flag->name; flag++) {
        if (flag->heading || flag == line->flags)
            printf("\n%s:\n", flag->heading ? flag->heading : "Flags");
        int width = printf("  --%s %s", flag->name, flag->on ? "" : flag->placeholder);
        printf("%*s %s", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "", flag->help);
        print_default(flag);
        printf("\n");
    }
    printf("\n%-*s %s\n", HELP_COLUMN, "  -h, --help", "print this help");
    if (line->reads_environment)
        printf("\nEach flag is also a variable: --some-flag is RIATA_SOME_FLAG. The flag wins.\n");
}

static bool asks_for_help(int argc, char **argv)
{
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0)
            return true;
    return false;
}

/* ---- Parsing ---- */

/* No value of a flag starts with two dashes, unless it follows an equals sign. */
static bool is_given(const struct flag *flag, int argc, char **argv)
{
    size_t length = strlen(flag->name);
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        if (strncmp(argv[i], "--", 2) == 0 && strcspn(argv[i] + 2, "=") == length &&
            strncmp(argv[i] + 2, flag->name, length) == 0)
            return true;
    return false;
}

/* A variable whose flag is given is not even checked, as it may be meant for another program:
 * Kubernetes sets RIATA_PORT to a URL wherever a service is named riata. */
static bool read_environment(const struct command_line *line, int argc, char **argv)
{
    for (const struct flag *flag = line->flags; flag->name; flag++) {
        char variable[NAME_ROOM];
        snprintf(variable, sizeof variable, "RIATA_%s", flag->name);
        for (char *at = variable; *at; at++)
            *at = (char)(*at == '-' ? '_' : toupper((unsigned char)*at));
        const char *value = getenv(variable);
        if (value && *value && !is_given(flag, argc, argv) && !set_flag(flag, variable, value))
            return false;
    }
    return true;
}

static const struct flag *find_flag(const struct command_line *line, const char *source)
{
    struct nearest nearest = {.given = source + strspn(source, "-")};
    for (const struct flag *flag = line->flags; flag->name; flag++) {
        if (nearest.given == source + 2 && strcmp(flag->name, nearest.given) == 0)
            return flag;
        nearest_offer(&nearest, flag->name);
    }
    if (nearest.name)
        complain("%s has no flag %s; did you mean --%s?", line->name, source, nearest.name);
    else
        complain("%s has no flag %s; see riata %s --help", line->name, source, line->name);
    return NULL;
}

/* Reads the flag at argv[*i], and steps over its value. */
static bool read_flag(const struct command_line *line, int argc, char **argv, int *i)
{
    const char *equals = strchrnul(argv[*i], '=');
    char source[NAME_ROOM];
    snprintf(source, sizeof source, "%.*s", (int)(equals - argv[*i]), argv[*i]);
    const struct flag *flag = find_flag(line, source);
    if (!flag)
        return false;
    if (*equals)
        return set_flag(flag, source, equals + 1);
    if (flag->on)
        return set_flag(flag, source, "true");
    if (++*i == argc || strncmp(argv[*i], "--", 2) == 0)
        return complain("%s lacks its value; write %s %s", source, source, flag->placeholder);
    return set_flag(flag, source, argv[*i]);
}

static const struct operand *next_operand(const struct command_line *line)
{
    for (int i = 0; i < MAX_OPERANDS && line->operands[i].name; i++)
        if (!*line->operands[i].value)
            return &line->operands[i];
    return NULL;
}

static bool read_operand(const struct command_line *line, const char *argument)
{
    const struct operand *operand = next_operand(line);
    bool may_hold_password = strstr(argument, "://");
    if (!operand)
        return complain("\"%s\" is one argument too many; see riata %s --help",
                        may_hold_password ? "...://..." : argument, line->name);
    *operand->value = argument;
    return true;
}

static bool read_arguments(const struct command_line *line, int argc, char **argv)
{
    bool flags_ended = false;
    for (int i = 1; i < argc; i++) {
        bool is_flag = !flags_ended && argv[i][0] == '-' && argv[i][1];
        if (is_flag && strcmp(argv[i], "--") == 0)
            flags_ended = true;
        else if (!(is_flag ? read_flag(line, argc, argv, &i) : read_operand(line, argv[i])))
            return false;
    }
    const struct operand *lacking = next_operand(line);
    return !lacking ||
           complain("%s needs %s; see riata %s --help", line->name, lacking->name, line->name);
}

bool flags_parse(const struct command_line *line, int argc, char **argv, int *exit_status)
{
    if (asks_for_help(argc, argv)) {
        print_help(line);
        *exit_status = EXIT_SUCCESS;
        return false;
    }
    *exit_status = EXIT_BAD_INPUT;
    return (!line->reads_environment || read_environment(line, argc, argv)) &&
           read_arguments(line, argc, argv);
}
