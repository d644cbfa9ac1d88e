/* What the readers and writers of JSON need to know of Unicode. */
#ifndef API_UNICODE_H
#define API_UNICODE_H

#include <stddef.h>

/* The bytes of the UTF-8 character at `at`, in a string that a NUL ends; 0 if it is malformed. */
size_t utf8_length(const char *at);

#endif
