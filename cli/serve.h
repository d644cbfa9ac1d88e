#ifndef CLI_SERVE_H
#define CLI_SERVE_H

/* `riata serve`: runs the daemon until SIGTERM or SIGINT, and returns the exit status. */
int serve_command(int argc, char **argv);

#endif
