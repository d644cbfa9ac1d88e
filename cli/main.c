/* The `riata` command: picks a sub-command. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/nearest.h"
#include "cli/deblur/deblur.h"
#include "cli/fit.h"
#include "cli/flags.h"
#include "cli/health.h"
#include "cli/predict.h"
#include "cli/serve.h"
#include "cli/solve.h"
#include "riata.h"

static int help_command(int argc, char **argv);
static int version_command(int argc, char **argv);

static const struct command {
    const char *name;
    const char *alias;
    int (*run)(int argc, char **argv); /* argv[0] is the name */
    const char *help;
} commands[] = {
    {"fit", NULL, fit_command, "fit a model to a file, and print its coefficients"},
    {"predict", NULL, predict_command, "apply a saved model to new rows"},
    {"deblur", NULL, deblur_command, "undo the blur of an image"},
    {"serve", NULL, serve_command, "run the HTTP daemon"},
    {"health", NULL, health_command, "ask whether the daemon is alive"},
    {"solve", NULL, solve_command, "solve one job, without a daemon"},
    {"--version", "version", version_command, "print the version and the kernels in use"},
    {"--help", "-h", help_command, "print this help"},
};

enum { COMMAND_COUNT = sizeof commands / sizeof *commands };

static void print_usage(FILE *stream)
{
    fputs("Usage: riata COMMAND [FLAGS]\n\n"
          "Solves l1-penalised problems: the lasso and its kin.\n\nCommands:\n",
          stream);
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        fprintf(stream, "  %-11s %s\n", commands[i].name, commands[i].help);
    fputs("\nriata COMMAND --help lists a command's flags.\n", stream);
}

static int help_command(int argc, char **argv)
{
    (void)argc;
    (void)argv;
    print_usage(stdout);
    return EXIT_SUCCESS;
}

static int version_command(int argc, char **argv)
{
    (void)argc;
    (void)argv;
    printf("riata %s\nvector kernels: %s\nBLAS kernel: %s\n", riata_version(),
           riata_vector_kernels(), riata_blas_kernel());
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_BAD_INPUT;
    }
    char *for_help[] = {argv[0], argc > 2 ? argv[2] : "--help", "--help", NULL};
    if (strcmp(argv[1], "help") == 0) { /* riata help fit is riata fit --help */
        argc = 3;
        argv = for_help;
    }
    struct nearest nearest = {.given = argv[1]};
    for (const struct command *command = commands; command < commands + COMMAND_COUNT; command++) {
        if (strcmp(argv[1], command->name) == 0 ||
            (command->alias && strcmp(argv[1], command->alias) == 0))
            return command->run(argc - 1, argv + 1);
        nearest_offer(&nearest, command->name);
    }
    if (nearest.name)
        complain("there is no command \"%s\"; did you mean %s?", argv[1], nearest.name);
    else
        complain("there is no command \"%s\"; see riata --help", argv[1]);
    return EXIT_BAD_INPUT;
}
