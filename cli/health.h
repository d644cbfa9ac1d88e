#ifndef CLI_HEALTH_H
#define CLI_HEALTH_H

/* `riata health`: asks a daemon's probe, and returns the exit status. */
int health_command(int argc, char **argv);

#endif
