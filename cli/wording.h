/* The daemon's messages name options and fields. A command's user has flags instead. */
#ifndef CLI_WORDING_H
#define CLI_WORDING_H

struct message {
    char text[1024];
};

/* Quoted text is the user's own, and stays as it is. */
struct message with_reading_flags(const char *message); /* "the option header=no": "--header no" */
struct message with_all_flags(const char *message);     /* also the fields of a job */

#endif
