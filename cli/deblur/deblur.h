/* riata deblur: a PNG to a sharper PNG. */
#ifndef CLI_DEBLUR_DEBLUR_H
#define CLI_DEBLUR_DEBLUR_H

int deblur_command(int argc, char **argv);

#endif
