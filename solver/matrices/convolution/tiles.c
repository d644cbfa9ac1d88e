#include "solver/matrices/convolution/tiles.h"

enum { TILE_ROWS = 64, TILE_COLS = 256, CACHE_LINE = 8 };

void tiles_open(struct tiles *tiles, const struct filter *filter, struct pool *pool)
{
    int64_t rows = least(filter->height, TILE_ROWS) + filter->rows - 1;
    int64_t cols = least(filter->width, TILE_COLS) + filter->cols - 1 + STENCIL_SLACK;
    /* An odd number of lines a row spreads a column over all the sets of the cache. */
    int64_t stride = round_up(cols, CACHE_LINE) | CACHE_LINE;
    *tiles = (struct tiles){filter, pool_zeros(pool, rows * stride, sizeof(double)), stride};
}

void tiles_run(const struct tiles *tiles, tile_function *function, const double *taps,
               const double *x, double *out)
{
    const struct filter *filter = tiles->filter;
    for (int64_t top = 0; top < filter->height; top += TILE_ROWS)
        for (int64_t left = 0; left < filter->width; left += TILE_COLS) {
            struct patch window = {
                tiles->window, least(filter->height - top, TILE_ROWS) + filter->rows - 1,
                least(filter->width - left, TILE_COLS) + filter->cols - 1, tiles->stride};
            for (int64_t r = 0; r < window.rows; r++)
                padded_line(filter_image(filter, x), top + r - filter->rows / 2,
                            left - filter->cols / 2, window.cols,
                            tiles->window + r * tiles->stride);
            function(tiles, taps, window, out + top * filter->width + left);
        }
}

void reverse_taps(int64_t count, const double *taps, double *out)
{
    for (int64_t i = 0; i < count; i++)
        out[i] = taps[count - 1 - i];
}
