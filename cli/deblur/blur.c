#include "cli/deblur/blur.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "api/data/table.h"

/* Zero taps, reaching so far from the centre. */
static bool open_blur(struct blur *blur, double rise, double reach, struct refusal *refusal)
{
    if (2 * fmax(rise, reach) + 1 > WIDEST_BLUR)
        return refuse(refusal, 422, "",
                      "the blur spans more than %d pixels; shrink the image first", WIDEST_BLUR);
    *blur = (struct blur){2 * (int64_t)rise + 1, 2 * (int64_t)reach + 1, NULL};
    blur->taps = calloc((size_t)(blur->height * blur->width), sizeof *blur->taps);
    return blur->taps || refuse_for_memory(refusal);
}

static double *tap_at(const struct blur *blur, int64_t down, int64_t right)
{
    return &blur->taps[(blur->height / 2 + down) * blur->width + blur->width / 2 + right];
}

/* A blur spreads light and keeps its amount, so a kernel's units do not matter. */
static bool normalise(const struct blur *blur, struct refusal *refusal)
{
    const int64_t count = blur->height * blur->width;
    double sum = 0, size = 0;
    for (int64_t t = 0; t < count; t++) {
        sum += blur->taps[t];
        size += fabs(blur->taps[t]);
    }
    if (!(sum > 1e-3 * size))
        return refuse(refusal, 422, "",
                      "the kernel sums to %g, so it is no blur; give the image of one point", sum);
    for (int64_t t = 0; t < count; t++)
        blur->taps[t] /= sum;
    return true;
}

/* Each pixel gets the share of the streak that crosses it. */
bool blur_of_motion(double length, double degrees, struct blur *blur, struct refusal *refusal)
{
    enum { STEPS_A_PIXEL = 256 };
    const double angle = fmod(degrees, 180) * M_PI / 180;
    const double down = -length * sin(angle), right = length * cos(angle);
    const double steps = ceil(length * STEPS_A_PIXEL);
    const double last = 0.5 - 0.5 / steps;
    if (!open_blur(blur, round(fabs(down) * last), round(fabs(right) * last), refusal))
        return false;
    for (int64_t s = 0; s < (int64_t)steps; s++) {
        double along = fmin((double)s / steps - last, last);
        *tap_at(blur, lround(down * along), lround(right * along)) += 1;
    }
    return normalise(blur, refusal);
}

/* Cut off at four deviations, as scipy.ndimage.gaussian_filter is. */
bool blur_of_gaussian(double deviation, struct blur *blur, struct refusal *refusal)
{
    if (!open_blur(blur, round(4 * deviation), round(4 * deviation), refusal))
        return false;
    const int64_t reach = blur->width / 2;
    for (int64_t i = -reach; i <= reach; i++)
        for (int64_t k = -reach; k <= reach; k++)
            *tap_at(blur, i, k) = exp(-pow(hypot((double)i, (double)k) / deviation, 2) / 2);
    return normalise(blur, refusal);
}

static bool check_table(const struct table *table, struct refusal *refusal)
{
    for (const struct table_column *column = table->columns; column < table->columns + table->cols;
         column++) {
        if (column->complaint)
            return refuse(refusal, 422, "", "%s", column->complaint);
        if (!column->values || column->missing_count)
            return refuse(refusal, 422, "",
                          "column %td has text or an empty cell; give a kernel of numbers alone",
                          column - table->columns + 1);
    }
    return true;
}

bool blur_of_dataset(const struct dataset *dataset, struct blur *blur, struct refusal *refusal)
{
    const int64_t m = dataset->is_vector ? 1 : dataset->rows; /* a vector lies along a row */
    const int64_t n = dataset->is_vector ? dataset->rows : dataset->cols;
    if ((dataset->table && !check_table(dataset->table, refusal)) ||
        !open_blur(blur, floor((double)m / 2), floor((double)n / 2), refusal))
        return false;
    const double *values = dataset->table ? dataset->table->matrix : dataset->values;
    const int64_t *starts = dataset->starts;
    for (int64_t k = 0; k < n; k++) {
        for (int64_t e = starts ? starts[k] : k * m; e < (starts ? starts[k + 1] : k * m + m);
             e++) {
            int64_t i = starts ? dataset->indices[e] : e - k * m;
            *tap_at(blur, i - (m - 1) / 2, k - (n - 1) / 2) = values[e];
        }
    }
    return normalise(blur, refusal);
}

bool blur_check_size(const struct blur *blur, const struct image *image, struct refusal *refusal)
{
    return (blur->height <= image->height && blur->width <= image->width) ||
           refuse(refusal, 422, "",
                  "the blur spans %" PRId64 " by %" PRId64 " pixels, and the image only %" PRId64
                  " by %" PRId64 "; give a smaller blur",
                  blur->width, blur->height, image->width, image->height);
}
