#include "cli/deblur/tile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "riata.h"

/* The ridge overtakes the l1 term at a detail of 1/15 of white. Without it an edge turns to specks.
 */
static const double RIDGE_PER_W = 30;

/* The slope left at any pixel, over the residual's root mean square. A tenth of this moves the
 * error of the image by a few hundredths of a decibel. */
static const double TOLERANCE = 0.1;

enum { LEAST_FADE = 4 };

struct tile {
    int colour;
    struct area area;  /* in the image */
    struct area frame; /* the area and its margin */
    int64_t image_height, image_width;
    riata_matrix *matrix;
    double *base;   /* Sf */
    double *target; /* f - KS base, faded */
    double *detail;
    double *fitted; /* KS detail */
    bool converged;
};

/* ---- The spline ---- */

/* One direction of S, in place, on `count` values that lie `stride` apart and have zeros beyond. */
static void smooth_line(double *values, int64_t count, int64_t stride)
{
    double before = 0;
    for (int64_t i = 0; i < count; i++) {
        double here = values[i * stride];
        double after = i + 1 < count ? values[(i + 1) * stride] : 0;
        values[i * stride] = (before + 4 * here + after) / 6;
        before = here;
    }
}

static void smooth(double *values, int64_t height, int64_t width)
{
    for (int64_t i = 0; i < height; i++)
        smooth_line(values + i * width, width, 1);
    for (int64_t k = 0; k < width; k++)
        smooth_line(values + k, height, width);
}

bool compose_with_spline(const struct blur *blur, struct blur *composed)
{
    const int64_t height = blur->height + 2, width = blur->width + 2;
    *composed = (struct blur){height, width, calloc((size_t)(height * width), sizeof(double))};
    if (!composed->taps)
        return false;
    for (int64_t i = 0; i < blur->height; i++)
        memcpy(composed->taps + (i + 1) * width + 1, blur->taps + i * blur->width,
               (size_t)blur->width * sizeof(double));
    smooth(composed->taps, height, width);
    return true;
}

/* ---- The margin ----
 * From the outside in, it has three bands, each a little wider than the blur's radius. The first
 * has no data, since the blur reaches past the frame there. In the second the data fades in. The
 * third keeps the fading away from the area. */

static int64_t band_of(int64_t blur_side)
{
    return blur_side / 2 + 1;
}

static struct span with_margin(struct span span, int64_t blur_side)
{
    int64_t margin = 3 * band_of(blur_side) + 2 * LEAST_FADE;
    return (struct span){span.first - margin, span.count + 2 * margin};
}

static double fade(int64_t index, int64_t count, int64_t blur_side)
{
    int64_t band = band_of(blur_side);
    int64_t depth = index < count - 1 - index ? index : count - 1 - index;
    double t = fmin(fmax((double)(depth - band) / (double)(band + LEAST_FADE), 0), 1);
    return t * t * (3 - 2 * t);
}

/* The pixel of the image that an index beyond it mirrors. */
static int64_t mirror(int64_t index, int64_t side)
{
    int64_t phase = (index < 0 ? -1 - index : index) % (2 * side);
    return phase < side ? phase : 2 * side - 1 - phase;
}

/* ---- A tile ---- */

static int64_t pixels_of(struct area area)
{
    return area.rows.count * area.columns.count;
}

/* Of the frame's row i and column k. */
static bool is_in_image(const struct tile *tile, int64_t i, int64_t k)
{
    const int64_t row = tile->frame.rows.first + i, column = tile->frame.columns.first + k;
    return row >= 0 && row < tile->image_height && column >= 0 && column < tile->image_width;
}

static bool blur_into(const struct tile *tile, const double *values, double *out)
{
    return riata_predict(tile->matrix, values, 0, NULL, RIATA_SQUARED, out, NULL) == RIATA_OK;
}

static bool pose(struct tile *tile, const struct image *image, const struct blur *composed)
{
    const struct span rows = tile->frame.rows, columns = tile->frame.columns;
    for (int64_t i = 0, p = 0; i < rows.count; i++) {
        int64_t row = mirror(rows.first + i, image->height) * image->width;
        for (int64_t k = 0; k < columns.count; k++, p++)
            tile->target[p] = tile->base[p] =
                image_level(image, row + mirror(columns.first + k, image->width), tile->colour);
    }
    smooth(tile->base, rows.count, columns.count);
    if (!blur_into(tile, tile->base, tile->fitted))
        return false;
    for (int64_t i = 0, p = 0; i < rows.count; i++)
        for (int64_t k = 0; k < columns.count; k++, p++)
            tile->target[p] = (tile->target[p] - tile->fitted[p]) *
                              fade(i, rows.count, composed->height) *
                              fade(k, columns.count, composed->width) * is_in_image(tile, i, k);
    return true;
}

struct tile *tile_open(const struct image *image, int colour, struct area area,
                       const struct blur *composed)
{
    struct tile *tile = calloc(1, sizeof *tile);
    if (!tile)
        return NULL;
    const struct area frame = {with_margin(area.rows, composed->height),
                               with_margin(area.columns, composed->width)};
    const int64_t count = pixels_of(frame);
    *tile = (struct tile){colour,       area,
                          frame,        image->height,
                          image->width, .base = calloc(4 * (size_t)count, sizeof(double))};
    tile->matrix = riata_matrix_convolution(frame.rows.count, frame.columns.count, composed->height,
                                            composed->width, composed->taps);
    if (tile->base && tile->matrix) {
        tile->target = tile->base + count;
        tile->detail = tile->target + count;
        tile->fitted = tile->detail + count;
        if (pose(tile, image, composed))
            return tile;
    }
    tile_free(tile);
    return NULL;
}

void tile_free(struct tile *tile)
{
    if (!tile)
        return;
    riata_matrix_free(tile->matrix);
    free(tile->base);
    free(tile);
}

/* ---- Solving ---- */

static bool solve_once(struct tile *tile, double w, int64_t threads)
{
    riata_problem problem;
    riata_problem_init(&problem, sizeof problem);
    problem.type = RIATA_INVERSE;
    problem.matrix = tile->matrix;
    problem.target = tile->target;
    problem.w = w;
    problem.ridge = RIDGE_PER_W * w;

    riata_settings settings;
    riata_settings_init(&settings, sizeof settings);
    settings.start = tile->detail;
    settings.kkt = TOLERANCE / sqrt((double)pixels_of(tile->frame));
    settings.threads = threads;
    settings.method = RIATA_FISTA; /* the support is large, and few digits are needed */

    riata_result *result;
    if (riata_solve(&problem, &settings, &result, NULL) != RIATA_OK)
        return false;
    memcpy(tile->detail, result->u, (size_t)result->coefficients * sizeof *result->u);
    tile->converged = result->status == RIATA_CONVERGED;
    riata_result_free(result);
    return blur_into(tile, tile->detail, tile->fitted);
}

/* Puts the fit in place of the data that was made up. Returns false if there is none. */
static bool impute(struct tile *tile)
{
    bool has_any = false;
    for (int64_t i = 0, p = 0; i < tile->frame.rows.count; i++) {
        for (int64_t k = 0; k < tile->frame.columns.count; k++, p++) {
            if (!is_in_image(tile, i, k)) {
                tile->target[p] = tile->fitted[p];
                has_any = true;
            }
        }
    }
    return has_any;
}

bool tile_solve(struct tile *tile, double w, int rounds, int64_t threads)
{
    for (int round = 0; round < rounds; round++) {
        if (!solve_once(tile, w, threads))
            return false;
        if (!impute(tile))
            break;
    }
    return true;
}

/* ---- The solution ---- */

bool tile_converged(const struct tile *tile)
{
    return tile->converged;
}

/* Where row i of the area starts in the frame. */
static int64_t row_start(const struct tile *tile, int64_t i)
{
    const struct area area = tile->area, frame = tile->frame;
    return (area.rows.first + i - frame.rows.first) * frame.columns.count + area.columns.first -
           frame.columns.first;
}

double tile_misfit(const struct tile *tile)
{
    double sum = 0;
    for (int64_t i = 0; i < tile->area.rows.count; i++)
        for (int64_t k = 0, p = row_start(tile, i); k < tile->area.columns.count; k++, p++)
            sum += (tile->fitted[p] - tile->target[p]) * (tile->fitted[p] - tile->target[p]);
    return sum;
}

void tile_paint(struct tile *tile, const struct image *image)
{
    const struct span rows = tile->area.rows, columns = tile->area.columns;
    double *u = tile->fitted;
    for (int64_t p = 0; p < pixels_of(tile->frame); p++)
        u[p] = tile->base[p] + tile->detail[p];
    smooth(u, tile->frame.rows.count, tile->frame.columns.count);
    for (int64_t i = 0; i < rows.count; i++)
        for (int64_t k = 0; k < columns.count; k++)
            image_set_level(image, (rows.first + i) * image->width + columns.first + k,
                            tile->colour, u[row_start(tile, i) + k]);
}
