#include "solver/matrices/sketch.h"

#include "solver/base/parallel.h"
#include "solver/base/scalar.h"
#include "solver/kernels/kernels.h"

/* Column k is step[k] * bytes + middle[k], to within step[k] / 2 in each entry. */
struct sketch {
    const struct design *design;
    struct watch *watch;
    int64_t stride;
    int8_t *bytes;
    double *step, *middle;
    double *per_norm; /* 1 / norm, or 0 */
    int16_t *d;
};

struct sketch *sketch_open(const struct design *design, struct watch *watch, struct pool *pool)
{
    /* A smaller design stays in the cache, and a narrower one is soon all in the working set. */
    enum { FEWEST_ENTRIES = 1 << 18, FEWEST_ROWS = 48, FEWEST_COLUMNS = 200 };
    if (design->rows * design->cols < FEWEST_ENTRIES || design->rows < FEWEST_ROWS ||
        design->cols < FEWEST_COLUMNS)
        return NULL;
    struct sketch *sketch = pool_take(pool, 1, sizeof *sketch);
    if (!sketch)
        return NULL;
    int64_t stride = round_up(design->rows, SKETCH_STEP);
    int64_t padded = round_up(design->cols, PANEL);
    *sketch = (struct sketch){.design = design,
                              .watch = watch,
                              .stride = stride,
                              .bytes = pool_take(pool, stride * padded, 1),
                              .per_norm = pool_doubles(pool, design->cols),
                              .step = pool_doubles(pool, design->cols),
                              .middle = pool_doubles(pool, design->cols),
                              .d = pool_zeros(pool, stride, sizeof(int16_t))};
    if (sketch->bytes)
        memset(sketch->bytes + stride * design->cols, 0,
               (size_t)(stride * (padded - design->cols)));
    return sketch;
}

void sketch_column(struct sketch *sketch, int64_t k, const double *values, double lowest,
                   double highest)
{
    const struct design *design = sketch->design;
    int8_t *bytes = sketch->bytes + k * sketch->stride;
    double middle = lowest / 2 + highest / 2;
    /* The last two terms cover the rounding of the range, and keep 1 / step finite. */
    double step = (highest / 2 - lowest / 2 + 1e-15 * fabs(middle) + 1e-300) / INT8_MAX;
    memset(bytes + sketch->stride - SKETCH_STEP, 0, SKETCH_STEP);
    kernels->sketch(design->rows, 1 / step, values, middle, bytes);
    sketch->per_norm[k] = design->norm[k] > 0 ? 1 / design->norm[k] : 0;
    sketch->step[k] = design_scale(design, k) * step;
    sketch->middle[k] = design_scale(design, k) * (middle - design_shift(design, k));
}

struct byte_column sketch_bytes(const struct sketch *sketch, int64_t k)
{
    return (struct byte_column){sketch->bytes + k * sketch->stride, sketch->step[k],
                                sketch->middle[k]};
}

/* Errors spread evenly over a step have a deviation of step / sqrt(12). */
double sketch_noise(const struct sketch *sketch, int64_t k)
{
    double deviation = design_scale(sketch->design, k) * sketch->design->deviation[k];
    if (deviation > 0)
        return 0.29 * sketch->step[k] / deviation;
    return sketch->step[k] <= 1e-12 * fabs(sketch->middle[k]) ? 0 : 1; /* weightless rows vary */
}

struct product {
    const struct sketch *sketch;
    double d_step, d_sum;
    double step_slack, middle_slack;
    double *estimate, *error;
};

static riata_error multiply_columns(void *context, int64_t from, int64_t end, struct watch *watch)
{
    (void)watch;
    enum { BATCH = 64 };
    const struct product job = *(const struct product *)context;
    const struct sketch sketch = *job.sketch;
    for (; from < end; from += BATCH) {
        double dots[BATCH];
        int64_t count = least(BATCH, end - from);
        kernels->sketch_dots(sketch.stride, round_up(count, PANEL),
                             sketch.bytes + from * sketch.stride, sketch.d, dots);
        for (int64_t k = from; k < from + count; k++) {
            double step = sketch.step[k];
            double middle = sketch.middle[k];
            job.estimate[k] = step * (dots[k - from] * job.d_step) + middle * job.d_sum;
            job.error[k] =
                (step * job.step_slack + fabs(middle) * job.middle_slack) * sketch.per_norm[k];
        }
    }
    return RIATA_OK;
}

void sketch_adjoint(struct sketch *sketch, const double *d, double *estimate, double *error)
{
    const struct design *design = sketch->design;
    double largest = 1e-300;
    double mass = 0;
    for (int64_t i = 0; i < design->rows; i++) {
        largest = larger(largest, fabs(d[i]));
        mass += fabs(d[i]);
    }
    double factor = INT16_MAX / largest;
    for (int64_t i = 0; i < design->rows; i++)
        sketch->d[i] = (int16_t)clip(d[i] * factor + copysign(0.5, d[i]), -INT16_MAX, INT16_MAX);

    /* The slack covers the rounding of the column, that of d, and amply that of the sums. */
    struct product job = {.sketch = sketch,
                          .d_step = 1 / factor,
                          .d_sum = kernels->sum(design->rows, d),
                          .step_slack = 0.501 * (mass + INT8_MAX * (double)design->rows / factor),
                          .middle_slack = 1e-9 * mass};
    job.estimate = estimate;
    job.error = error;
    (void)parallel_for(sketch->watch, design->cols, 8 * design_piece(design), multiply_columns,
                       &job);
}
