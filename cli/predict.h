/* `riata predict`: a saved model's predictions for new rows. */
#ifndef CLI_PREDICT_H
#define CLI_PREDICT_H

/* argv[0] is the sub-command's name. Returns the exit status. */
int predict_command(int argc, char **argv);

#endif
