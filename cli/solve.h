/* `riata solve`: one job, without a daemon. */
#ifndef CLI_SOLVE_H
#define CLI_SOLVE_H

/* argv[0] is the sub-command's name. Returns the exit status. */
int solve_command(int argc, char **argv);

#endif
