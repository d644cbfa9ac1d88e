#include "solver/linalg/profile.h"

#include "solver/base/scalar.h"
#include "solver/kernels/kernels.h"

static bool allocate(struct profile *profile, int64_t columns, int64_t values)
{
    *profile = (struct profile){.column_room = columns, .value_room = values};
    profile->first = pool_indices(&profile->pool, columns);
    profile->end = pool_indices(&profile->pool, columns);
    profile->offset = pool_indices(&profile->pool, columns);
    profile->values = pool_doubles(&profile->pool, values);
    if (!profile->pool.failed)
        return true;
    profile_free(profile);
    return false;
}

bool profile_resize(struct profile *profile, int64_t size)
{
    if (size > profile->stride) {
        int64_t stride = square_stride(size + size / 4);
        struct profile grown;
        if (!allocate(&grown, stride, stride * stride))
            return false;
        grown.stride = stride;
        for (int64_t j = 0; profile->stride && j < profile->size; j++)
            copy_doubles(grown.values + j * stride, profile_column(profile, j), profile->size);
        profile_free(profile);
        *profile = grown;
    }
    profile->size = size;
    for (int64_t j = 0; j < size; j++) {
        profile->first[j] = 0;
        profile->end[j] = size;
        profile->offset[j] = j * profile->stride;
    }
    return true;
}

void profile_keep(struct profile *profile, const int64_t *kept, int64_t count)
{
    for (int64_t j = 0; j < count; j++) {
        double *to = profile_column(profile, j);
        const double *from = profile_column(profile, kept[j]);
        for (int64_t i = 0; i < count; i++)
            to[i] = from[kept[i]];
        profile->end[j] = count;
    }
    profile->size = count;
}

/* Returns the number of entries within the envelope, and records its shape if there is room. */
static int64_t lay_out(struct profile *profile, const int64_t *set, int64_t count, int64_t band)
{
    int64_t entries = 0;
    for (int64_t j = 0, first = 0, end = 0; j < count; j++) {
        while (set[j] - set[first] > band)
            first++;
        while (end < count && set[end] - set[j] <= band)
            end++;
        if (j < profile->column_room) {
            profile->first[j] = first;
            profile->end[j] = end;
            profile->offset[j] = entries - first;
        }
        entries += end - first;
    }
    return entries;
}

bool profile_shape(struct profile *profile, const int64_t *set, int64_t count, int64_t band)
{
    int64_t entries = lay_out(profile, set, count, band);
    if (count > profile->column_room || entries > profile->value_room) {
        profile_free(profile);
        if (!allocate(profile, 2 * count, entries + entries / 2))
            return false;
        lay_out(profile, set, count, band);
    }
    profile->size = count;
    profile->stride = 0;
    return true;
}

void profile_free(struct profile *profile)
{
    pool_release(&profile->pool);
    *profile = (struct profile){0};
}

void profile_add_column(const struct profile *profile, int64_t j, double factor, double *y)
{
    int64_t first = profile->first[j];
    kernels->axpy(profile->end[j] - first, factor, profile_column(profile, j), y + first);
}

void profile_add_product(const struct profile *profile, const double *x, double *y)
{
    static const double no_shift[PANEL];
    const double *columns[PANEL];
    double factors[PANEL];
    int count = 0;
    for (int64_t j = 0; j < profile->size; j++) {
        if (x[j] != 0 && !profile->stride) {
            profile_add_column(profile, j, x[j], y);
        } else if (x[j] != 0) {
            columns[count] = profile_column(profile, j);
            factors[count++] = x[j];
        }
        if (count == PANEL) {
            kernels->panel_axpy(profile->size, factors, columns, no_shift, y);
            count = 0;
        }
    }
    for (int k = 0; k < count; k++)
        kernels->axpy(profile->size, factors[k], columns[k], y);
}

void profile_mirror(struct profile *profile, int64_t from)
{
    enum { TILE = 32 };
    double *values = profile->values;
    int64_t stride = profile->stride;
    for (int64_t top = from; top < profile->size; top += TILE)
        for (int64_t j = 0; j < from; j++)
            for (int64_t i = top; i < least(top + TILE, profile->size); i++)
                values[i + j * stride] = values[j + i * stride];
}
