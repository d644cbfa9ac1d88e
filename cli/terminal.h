/* Users' text on a terminal. */
#ifndef CLI_TERMINAL_H
#define CLI_TERMINAL_H

/* Puts a `?` for each character that could steer a terminal or reorder its line, and for each byte
 * that is not UTF-8. */
void terminal_clean(char *text);

int terminal_width(const char *clean_text); /* the cells that it fills */

#endif
