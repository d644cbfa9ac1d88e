/* The flags of a sub-command, from one table: `--name value`, `--name=value`, RIATA_NAME, --help.
 *
 *     int64_t port = 8080;
 *     const struct flag flags[] = {
 *         {"port", "N", "the port; 0 picks one", .integer = &port, .most = 65535},
 *         {0},
 *     };
 */
#ifndef CLI_FLAGS_H
#define CLI_FLAGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/text.h"

enum { EXIT_NOT_CONVERGED = 1, EXIT_BAD_INPUT = 2, EXIT_NO_RESULT = 3 };
enum { MAX_OPERANDS = 2 };

/* Exactly one of the targets is set. It holds the default, which --help shows. */
struct flag {
    const char *name;        /* without the dashes */
    const char *placeholder; /* names the value in --help; NULL for `on` */
    const char *help;
    bool *on;            /* takes no value */
    const char **string; /* will point into argv or the environment */
    size_t *bytes;       /* positive; may end in K, M, G or T, which are powers of 1024 */
    double *number;      /* finite; a default of NaN is not shown */
    double *seconds;     /* not negative; may end in s, m, h or d */
    struct text *list;   /* may be repeated: each value is appended with its NUL */
    int64_t *integer;    /* from `least` to `most`; a default outside them is not shown */
    int64_t least, most;
    const char *heading; /* starts a new part of --help */
};

/* An argument that is no flag. Each is required. */
struct operand {
    const char *name;
    const char **value; /* NULL at first */
};

struct command_line {
    const char *name;         /* as in "serve" */
    const char *description;  /* for --help, in lines that end in a newline */
    const struct flag *flags; /* ends with {0} */
    bool reads_environment;   /* --max-body is also RIATA_MAX_BODY; the flag wins */
    struct operand operands[MAX_OPERANDS];
};

/* argv[0] is the sub-command's name. Returns true if the command should go on. Otherwise it has
 * printed the help or an error, and `*exit_status` is 0 or EXIT_BAD_INPUT. */
bool flags_parse(const struct command_line *line, int argc, char **argv, int *exit_status);

/* Prints "riata: ", the message and a newline on standard error, and returns false. Control
 * characters in the message are shown as `?`. */
bool complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
