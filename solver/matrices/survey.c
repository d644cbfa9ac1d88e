/* The first pass over a dense or sparse matrix: each column's mean, norm and first slope. */
#include "solver/base/parallel.h"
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
    const struct stored *a;
    double *mean, *deviation, *scale, *norm; /* the design's */
};

struct summary {
    double mean, deviation;
    double dot; /* (a - mean)'d */
    double lowest, highest;
    bool sound; /* no square overflowed, and none that matters underflowed */
};

/* hypot, without its cost where the squares are safe. */
static double length_of(double a, double b)
{
    double squares = a * a + b * b;
    return squares > 1e-200 && squares < 1e200 ? sqrt(squares) : hypot(a, b);
}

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
    struct moments sums =
        kernels->moments(survey->rows, values, pivot, request->weights, request->d);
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
static struct summary summarise_rescaled(const struct survey *survey, struct column column,
                                         double *copy)
{
    double largest = 0;
    for (int64_t i = 0; i < column.count; i++) {
        if (!isfinite(column.values[i]))
            return (struct summary){.sound = false};
        largest = larger(largest, fabs(column.values[i]));
    }
    double scale = inverse_power_of_two(largest);
    for (int64_t i = 0; i < column.count; i++)
        copy[i] = scale * column.values[i];
    column.values = copy;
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

static void record(const struct survey *survey, int64_t k, struct column column, struct summary s)
{
    const struct design_request *request = survey->request;
    const struct design *design = &survey->a->design;
    bool is_intercept = k == survey->a->matrix->cols;
    bool centred = request->intercept && !is_intercept;
    double deviation = s.deviation > CONSTANT * fabs(s.mean) ? s.deviation : 0;
    double norm = sqrt(survey->weight) * (centred ? deviation : length_of(s.deviation, s.mean));
    double scale = request->as_posed || is_intercept ? 1 : inverse_power_of_two(norm);
    survey->mean[k] = centred ? s.mean : 0;
    survey->deviation[k] = deviation;
    survey->scale[k] = scale;
    survey->norm[k] = scale * norm;
    double slope = s.dot + (s.mean - design_shift(design, k)) * survey->d_sum;
    request->slopes[k] = norm > 0 ? scale * slope : 0;
    if (design->sketch)
        sketch_column(design->sketch, k, column.values, s.lowest, s.highest);
}

static riata_error survey_columns(void *context, int64_t from, int64_t end, struct watch *watch)
{
    (void)watch; /* without this pass there is no iterate to return */
    const struct survey *survey = context;
    struct pool pool = {0};
    double *copy = NULL;
    riata_error error = RIATA_OK;
    for (int64_t k = from; k < end && !error; k++) {
        struct column column = stored_column(survey->a, k);
        struct summary s = summarise(survey, column);
        if (!s.sound && !copy)
            copy = pool_doubles(&pool, survey->rows);
        if (!s.sound && copy)
            s = summarise_rescaled(survey, column, copy);
        if (s.sound)
            record(survey, k, column, s);
        else
            error = copy ? RIATA_ERROR_INPUT : RIATA_ERROR_MEMORY;
    }
    pool_release(&pool);
    return error;
}

riata_error stored_survey(struct stored *a, const struct design_request *request, struct pool *pool)
{
    struct design *design = &a->design;
    struct survey survey = survey_rows(request, design->rows);
    survey.a = a;
    survey.mean = pool_doubles(pool, design->cols);
    survey.deviation = pool_doubles(pool, design->cols);
    survey.scale = pool_doubles(pool, design->cols);
    survey.norm = pool_doubles(pool, design->cols);
    design->sketch =
        a->matrix->starts || request->as_posed ? NULL : sketch_open(design, a->watch, pool);
    if (pool->failed)
        return RIATA_ERROR_MEMORY;
    design->mean = request->intercept ? survey.mean : NULL;
    design->shift = request->as_posed ? NULL : design->mean;
    design->scale = request->as_posed ? NULL : survey.scale;
    design->deviation = survey.deviation;
    design->norm = survey.norm;
    return parallel_for(a->watch, design->cols, design_piece(design), survey_columns, &survey);
}
