/* Doubles to and from JSON text, bit for bit and in any locale. */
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

/* Both return the end of what they wrote, and add no NUL. A double takes the fewest digits that
 * read back to it, and is null if it is not finite. */
char *number_write(char *out, double value);
char *number_write_integer(char *out, int64_t value);

#ifdef __cplusplus
}
#endif

#endif
