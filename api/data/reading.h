/* A file while it is being read, and the readers. For api/data/ alone. */
#ifndef API_DATA_READING_H
#define API_DATA_READING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "api/data/dataset.h"
#include "api/triplets.h"

enum { LONGEST_SIDE = INT32_MAX - 1 }; /* of a matrix, as the solver takes it */

struct reading {
    const char *bytes; /* unpacked, with a NUL after `length` of them */
    size_t length;
    const struct read_options *options;
    struct arena *arena; /* owns what the readers allocate */
    struct refusal *refusal;
};

/* Both return false: the first with 422, the second with 413 or 503 after the arena failed. */
bool reading_refuse(const struct reading *reading, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
bool reading_refuse_size(const struct reading *reading);

/* arena_take, which on failure refuses the file. */
void *reading_allocate(const struct reading *reading, double count, size_t size);

/* Makes `triplets` the matrix of a data set whose shape is set. */
bool reading_compress(const struct reading *reading, struct triplets *triplets,
                      struct dataset *dataset);

/* Tells the format by the content. Refuses what is known to be another kind of file. */
bool detect_format(const struct reading *reading, enum file_format *format);

/* Each fills the shape and the arrays. */
bool read_npy(const struct reading *reading, struct dataset *dataset);
bool read_libsvm(const struct reading *reading, struct dataset *dataset);
bool read_matrix_market(const struct reading *reading, struct dataset *dataset);
bool read_png(const struct reading *reading, struct dataset *dataset);

#endif
