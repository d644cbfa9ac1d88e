/* Doubles to and from text, bit for bit and in any locale. */
#ifndef API_NUMBER_H
#define API_NUMBER_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { NUMBER_ROOM = 48 }; /* the bytes that a writer may touch, some of them past its number */

/* Reads the number of RFC 8259 at `at` and returns its end, or NULL if there is none. A number
 * too large for a double gives infinity. A NUL must stand at `end`. */
const char *number_read(const char *at, const char *end, double *value);

/* Reads a number with this decimal mark, in any of C's decimal forms (01, .5, 5., -1E+3), and
 * returns its end; or NULL if there is none, or it is not finite. It needs no NUL. */
const char *number_read_plain(const char *at, const char *end, char decimal, double *value);

/* Both return the end of what they wrote, and add no NUL. A double takes the fewest digits that
 * read back to it, and is null if it is not finite. */
char *number_write(char *out, double value);
char *number_write_integer(char *out, int64_t value);

#ifdef __cplusplus
}
#endif

#endif
