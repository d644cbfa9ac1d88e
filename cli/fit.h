/* `riata fit`: a file to a model. */
#ifndef CLI_FIT_H
#define CLI_FIT_H

/* argv[0] is the sub-command's name. Returns the exit status. */
int fit_command(int argc, char **argv);

#endif
