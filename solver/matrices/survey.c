/* The first pass over a dense or sparse matrix: each column's mean, norm and first slope. */
#include "solver/base/scalar.h"
#include "solver/kernels/kernels.h"
#include "solver/matrices/sketch.h"
#include "solver/matrices/stored.h"

/* A column whose deviation is below this share of its mean is constant but for rounding. */
static const double CONSTANT = 1e-13;

struct survey {
    const struct design_request *request;
    int64_t rows;
    int64_t heaviest; /* a row of the greatest weight */
    int64_t weighted; /* the number of rows with any weight */
    double weight;    /* of all rows */
    double d_sum;
    double *copy; /* room for a column */
};

struct summary {
    double mean, deviation;
    double dot; /* (a - mean)'d */
    double lowest, highest;
    bool sound; /* no square overflowed, and none that matters underflowed */
};

static bool in_range(double squares, bool all_zero)
{
    return squares < 1e200 && (squares > 1e-200 || (all_zero && squares == 0));
}

/* One pass, about an entry as the pivot: that lies near enough to the mean to spare the digits,
 * and makes a constant column exactly 0. */
static struct summary summarise_full(const struct survey *survey, const double *values)
{
    const struct design_request *request = survey->request;
    double pivot = values[survey->heaviest];
    struct moments sums = kernels->moments(survey->rows, values, pivot, request->weights, request->d);
    double share = (request->weights ? 1 : request->weight) / survey->weight;
    double step = sums.sum * share;
    double mean = pivot + step;
    return (struct summary){.mean = mean,
                            .deviation = sqrt(larger(sums.squares * share - step * step, 0)),
                            .dot = sums.dot - (mean - pivot) * survey->d_sum,
                            .lowest = pivot + sums.lowest,
                            .highest = pivot + sums.highest,
                            .sound = in_range(sums.squares, sums.lowest == sums.highest)};
}

static struct summary summarise_sparse(const struct survey *survey, struct column column)
{
    const double *weights = survey->request->weights;
    double sum = 0;
    double covered = 0;
    int64_t weighted = 0;
    for (int64_t i = 0; i < column.count; i++) {
        double s = weights ? weights[column.rows[i]] : survey->request->weight;
        sum += s * column.values[i];
        covered += s;
        weighted += s > 0;
    }
    double mean = sum / survey->weight;
    double squares = weighted < survey->weighted ? (survey->weight - covered) * mean * mean : 0;
    for (int64_t i = 0; i < column.count; i++) {
        double s = weights ? weights[column.rows[i]] : survey->request->weight;
        squares += s * (column.values[i] - mean) * (column.values[i] - mean);
    }
    return (struct summary){.mean = mean,
                            .deviation = sqrt(larger(squares, 0) / survey->weight),
                            .dot = sparse_dot(column, survey->request->d) - mean * survey->d_sum,
                            .sound = in_range(squares, column.count == 0)};
}

static struct summary summarise(const struct survey *survey, struct column column)
{
    return column.rows ? summarise_sparse(survey, column) : summarise_full(survey, column.values);
}

/* For a column near either end of the range of doubles. Not sound if an entry is not finite. */
static struct summary summarise_rescaled(const struct survey *survey, struct column column)
{
    double largest = 0;
    for (int64_t i = 0; i < column.count; i++) {
        if (!isfinite(column.values[i]))
            return (struct summary){.sound = false};
        largest = larger(largest, fabs(column.values[i]));
    }
    double scale = inverse_power_of_two(largest);
    for (int64_t i = 0; i < column.count; i++)
        survey->copy[i] = scale * column.values[i];
    column.values = survey->copy;
    struct summary s = summarise(survey, column);
    return (struct summary){s.mean / scale,   s.deviation / scale, s.dot / scale,
                            s.lowest / scale, s.highest / scale,   true};
}

static struct survey survey_rows(const struct design_request *request, int64_t rows)
{
    struct survey survey = {.request = request,
                            .rows = rows,
                            .weighted = rows,
                            .weight = request->weight * (double)rows,
                            .d_sum = kernels->sum(rows, request->d)};
    if (request->weights) {
        survey.weight = kernels->sum(rows, request->weights);
        for (int64_t i = 0; i < rows; i++) {
            survey.weighted -= request->weights[i] == 0;
            if (request->weights[i] > request->weights[survey.heaviest])
                survey.heaviest = i;
        }
    }
    return survey;
}

riata_error stored_survey(struct stored *a, const struct design_request *request, struct pool *pool)
{
    struct design *design = &a->design;
    struct survey survey = survey_rows(request, design->rows);
    survey.copy = pool_doubles(pool, design->rows);
    double *mean = pool_doubles(pool, design->cols);
    double *deviation = pool_doubles(pool, design->cols);
    double *scale = pool_doubles(pool, design->cols);
    double *norm = pool_doubles(pool, design->cols);
    design->sketch = a->matrix->starts || request->as_posed ? NULL : sketch_open(design, pool);
    if (pool->failed)
        return RIATA_ERROR_MEMORY;
    design->mean = request->intercept ? mean : NULL;
    design->shift = request->as_posed ? NULL : design->mean;
    design->scale = request->as_posed ? NULL : scale;
    design->deviation = deviation;
    design->norm = norm;

    double root_weight = sqrt(survey.weight);
    for (int64_t k = 0; k < design->cols; k++) {
        struct column column = stored_column(a, k);
        struct summary s = summarise(&survey, column);
        if (!s.sound)
            s = summarise_rescaled(&survey, column);
        if (!s.sound)
            return RIATA_ERROR_INPUT;
        bool centred = request->intercept && k < a->matrix->cols;
        mean[k] = centred ? s.mean : 0;
        deviation[k] = s.deviation > CONSTANT * fabs(s.mean) ? s.deviation : 0;
        norm[k] = root_weight * (centred ? deviation[k] : hypot(s.deviation, s.mean));
        scale[k] = request->as_posed || k == a->matrix->cols ? 1 : inverse_power_of_two(norm[k]);
        norm[k] *= scale[k];
        double slope = s.dot + (s.mean - design_shift(design, k)) * survey.d_sum;
        request->slopes[k] = norm[k] > 0 ? scale[k] * slope : 0;
        if (design->sketch)
            sketch_column(design->sketch, k, column.values, s.lowest, s.highest);
    }
    return RIATA_OK;
}
