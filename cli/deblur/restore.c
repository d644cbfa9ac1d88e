#include "cli/deblur/restore.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "cli/deblur/tile.h"
#include "server/base/crew.h"

enum { TILE_SIDE = 192, SAMPLE_TILES = 8, BORDER_ROUNDS = 2 };

/* w over the noise's variance is the weight of a prior on the detail, so its range is known. So
 * many steps above the usual, hardly any detail is left; as many below, noise swamps the image. */
static const double USUAL_W = 32, W_STEP = 4;
enum { MOST_STEPS = 3 };

/* Half a level of 8 bits. Cameras and JPEG smooth the finest noise away, and leave more. */
static const double LEAST_NOISE = 0.002;

struct piece {
    struct work work;
    struct mosaic *mosaic;
    struct area area;
    struct tile *tile; /* kept from solve to solve, until it is painted */
    double misfit;
    bool is_sampled, converged;
};

/* During a pass, each piece belongs to the thread that took it. */
struct mosaic {
    const struct restoration *restoration;
    int colour;
    struct blur composed;
    struct piece *pieces;
    int64_t count, sampled;

    double w;
    bool is_last_pass; /* over all pieces, which it paints */
    atomic_long done;
    atomic_bool failed;
};

/* ---- Tiles ---- */

/* A wide blur has a wide margin, which pays only around a large tile. */
static int64_t tiles_along(int64_t side, int64_t blur_side)
{
    int64_t longest = 4 * blur_side > TILE_SIDE ? 4 * blur_side : TILE_SIDE;
    return (side + longest - 1) / longest;
}

static struct span share_of(int64_t side, int64_t index, int64_t count)
{
    int64_t first = side * index / count;
    return (struct span){first, side * (index + 1) / count - first};
}

static bool cut(struct mosaic *mosaic)
{
    const struct image *image = mosaic->restoration->blurred;
    const int64_t down = tiles_along(image->height, mosaic->composed.height);
    const int64_t across = tiles_along(image->width, mosaic->composed.width);
    if (!(mosaic->pieces = calloc((size_t)(down * across), sizeof *mosaic->pieces)))
        return false;
    mosaic->count = down * across;
    for (int64_t t = 0; t < mosaic->count; t++) {
        mosaic->pieces[t].mosaic = mosaic;
        mosaic->pieces[t].area = (struct area){share_of(image->height, t / across, down),
                                               share_of(image->width, t % across, across)};
    }
    /* One from each equal run of tiles, at a place that the golden ratio keeps from repeating. */
    mosaic->sampled = mosaic->count < SAMPLE_TILES ? mosaic->count : SAMPLE_TILES;
    for (int64_t s = 0; s < mosaic->sampled; s++) {
        struct span run = share_of(mosaic->count, s, mosaic->sampled);
        double place = fmod(0.5 + 0.618034 * (double)s, 1);
        mosaic->pieces[run.first + (int64_t)(place * (double)run.count)].is_sampled = true;
    }
    return true;
}

/* ---- The noise ----
 * A blurred image has next to nothing at the highest frequency, where white noise is as strong as
 * anywhere. The sixth difference each way passes that alone. */

static double finest_detail(const struct image *image, int colour, int64_t row, int64_t column)
{
    static const double difference[] = {1, -6, 15, -20, 15, -6, 1};
    enum { TAPS = 7, SQUARES = 924 };
    double sum = 0;
    for (int64_t i = 0; i < TAPS; i++)
        for (int64_t k = 0; k < TAPS; k++)
            sum += difference[i] * difference[k] *
                   image_level(image, (row + i - TAPS / 2) * image->width + column + k - TAPS / 2,
                               colour);
    return sum / SQUARES;
}

static double estimate_noise(const struct mosaic *mosaic)
{
    enum { RIM = 3 };
    const struct image *image = mosaic->restoration->blurred;
    double sum = 0;
    int64_t count = 0;
    for (const struct piece *piece = mosaic->pieces; piece < mosaic->pieces + mosaic->count;
         piece++) {
        const struct span rows = piece->area.rows, columns = piece->area.columns;
        for (int64_t i = RIM; piece->is_sampled && i < rows.count - RIM; i++) {
            for (int64_t k = RIM; k < columns.count - RIM; k++, count++)
                sum +=
                    pow(finest_detail(image, mosaic->colour, rows.first + i, columns.first + k), 2);
        }
    }
    return fmax(sqrt(sum / fmax((double)count, 1)), LEAST_NOISE);
}

/* ---- A pass over the tiles ---- */

static int64_t pass_size(const struct mosaic *mosaic)
{
    return mosaic->is_last_pass ? mosaic->count : mosaic->sampled;
}

static void solve_piece(void *context)
{
    struct piece *piece = context;
    struct mosaic *mosaic = piece->mosaic;
    const struct restoration *restoration = mosaic->restoration;
    int64_t spare = restoration->threads / pass_size(mosaic);
    int rounds = mosaic->is_last_pass ? BORDER_ROUNDS : 1;
    if (!piece->tile && !mosaic->failed)
        piece->tile =
            tile_open(restoration->blurred, mosaic->colour, piece->area, &mosaic->composed);
    if (!piece->tile || !tile_solve(piece->tile, mosaic->w, rounds, spare ? spare : 1)) {
        mosaic->failed = true;
        return;
    }
    piece->misfit = tile_misfit(piece->tile);
    piece->converged = tile_converged(piece->tile);
    if (mosaic->is_last_pass) {
        tile_paint(piece->tile, restoration->sharp);
        tile_free(piece->tile);
        piece->tile = NULL;
    }
    double share = (double)++mosaic->done / (double)pass_size(mosaic);
    if (restoration->on_progress)
        restoration->on_progress(restoration->context, mosaic->colour,
                                 mosaic->is_last_pass ? "deblurring" : "choosing w", share);
}

/* Solves at w, and reports on it. */
static bool run_pass(struct mosaic *mosaic, double w, struct outcome *outcome)
{
    const int64_t threads = mosaic->restoration->threads, size = pass_size(mosaic);
    struct piece *const end = mosaic->pieces + mosaic->count;
    struct crew *crew = crew_start("deblur", (size_t)(threads < size ? threads : size));
    if (!crew)
        return false;
    mosaic->w = outcome->w = w;
    mosaic->done = 0;
    for (struct piece *piece = mosaic->pieces; piece < end; piece++) {
        piece->work = (struct work){.run = solve_piece, .context = piece};
        if (piece->is_sampled || mosaic->is_last_pass)
            crew_push(crew, &piece->work);
    }
    crew_free(crew);

    double sum = 0, pixels = 0;
    outcome->converged = true;
    for (const struct piece *piece = mosaic->pieces; piece < end; piece++) {
        if (piece->is_sampled || mosaic->is_last_pass) {
            sum += piece->misfit;
            pixels += (double)(piece->area.rows.count * piece->area.columns.count);
            outcome->converged &= piece->converged;
        }
    }
    outcome->misfit = sqrt(sum / pixels);
    return !mosaic->failed;
}

/* The discrepancy principle: steps w until the misfit crosses tau times the noise, and interpolates
 * the last step. */
static bool choose_w(struct mosaic *mosaic, struct outcome *outcome)
{
    const double variance = outcome->noise * outcome->noise;
    const double goal = mosaic->restoration->tau * outcome->noise;
    if (!run_pass(mosaic, USUAL_W * variance, outcome))
        return false;
    const bool must_fall = outcome->misfit > goal;
    const double step = must_fall ? 1 / W_STEP : W_STEP;
    for (int s = 0; s < MOST_STEPS; s++) {
        const double before = outcome->misfit;
        if (!run_pass(mosaic, step * outcome->w, outcome))
            return false;
        if ((outcome->misfit > goal) != must_fall) {
            outcome->w /= pow(step, (goal - outcome->misfit) / (before - outcome->misfit));
            return true;
        }
    }
    outcome->is_unfit = must_fall;
    return true;
}

bool restore_colour(const struct restoration *restoration, int colour, struct outcome *outcome)
{
    struct mosaic mosaic = {.restoration = restoration, .colour = colour};
    *outcome = (struct outcome){.w = restoration->w, .noise = restoration->noise};
    bool good = compose_with_spline(restoration->blur, &mosaic.composed) && cut(&mosaic);
    if (good && isnan(outcome->noise))
        outcome->noise = estimate_noise(&mosaic);
    good = good && (!isnan(outcome->w) || choose_w(&mosaic, outcome));
    mosaic.is_last_pass = true;
    good = good && run_pass(&mosaic, outcome->w, outcome);
    for (int64_t t = 0; t < mosaic.count; t++)
        tile_free(mosaic.pieces[t].tile);
    free(mosaic.pieces);
    free(mosaic.composed.taps);
    return good;
}
