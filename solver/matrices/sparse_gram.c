/* Blocks of A'HA for a sparse A. A few columns of HA are spread out side by side with h, a cache
 * line a row, so that one walk down another column gives all their products. Then
 *
 *     (a - s)'H(b - t) = a'Hb - t a'h - s (b - t)'h. */
#include "solver/base/scalar.h"
#include "solver/kernels/kernels.h"
#include "solver/matrices/stored.h"

enum { WIDTH = LINE - 1 }; /* the last place of a line holds h */

/* A column as its entries, less `inner`, and then less `outer` on every row. */
struct centred {
    struct column column;
    double inner, outer, scale;
};

int64_t sparse_gram_room(const struct design *a)
{
    return LINE * a->rows;
}

static struct centred centred_column(const struct stored *a, int64_t k)
{
    struct column column = stored_column(a, k);
    double shift = design_shift(&a->design, k);
    double scale = design_scale(&a->design, k);
    return (struct centred){column, column.rows ? 0 : shift, column.rows ? scale * shift : 0,
                            scale};
}

/* Writes factor * h * b at `place` of each line that b touches, and returns their sum. */
static double spread(double *lines, int64_t place, struct centred b, double factor)
{
    double sum = 0;
    for (int64_t i = 0; i < b.column.count; i++) {
        double *line = lines + LINE * column_row(b.column, i);
        sum += line[place] = factor * (b.column.values[i] - b.inner) * line[WIDTH];
    }
    return sum;
}

static void walk(const double *lines, struct centred a, double *restrict products)
{
    double sums[LINE] = {0};
    if (a.column.rows)
        kernels->line_dot(a.column.count, a.column.values, a.column.rows, lines, sums);
    else
        for (int64_t i = 0; i < a.column.count; i++)
            for (int j = 0; j < LINE; j++)
                sums[j] += (a.column.values[i] - a.inner) * lines[LINE * i + j];
    for (int j = 0; j < LINE; j++)
        products[j] = a.scale * sums[j];
}

/* Fills `width` columns of the block, and leaves the lines as it found them. */
static void cross(const struct stored *a, double h_sum, const int64_t *rows, int64_t row_count,
                  const int64_t *cols, int64_t width, double *out, int64_t stride)
{
    struct centred right[WIDTH];
    double sums[WIDTH];
    for (int64_t j = 0; j < width; j++) {
        right[j] = centred_column(a, cols[j]);
        sums[j] = spread(a->gathered, j, right[j], right[j].scale) - right[j].outer * h_sum;
    }
    for (int64_t i = 0; i < row_count; i++) {
        struct centred left = centred_column(a, rows[i]);
        double products[LINE];
        walk(a->gathered, left, products);
        for (int64_t j = 0; j < width; j++)
            out[i + j * stride] =
                products[j] - right[j].outer * products[WIDTH] - left.outer * sums[j];
    }
    for (int64_t j = 0; j < width; j++)
        spread(a->gathered, j, right[j], 0);
}

void sparse_gram(struct design *design, const int64_t *rows, int64_t row_count, const int64_t *cols,
                 int64_t col_count, double *out, int64_t stride)
{
    const struct stored *a = (const struct stored *)design;
    zero_doubles(a->gathered, a->room);
    for (int64_t i = 0; i < design->rows; i++)
        a->gathered[LINE * i + WIDTH] = a->h ? a->h[i] : a->uniform;
    double h_sum = a->h ? kernels->sum(design->rows, a->h) : a->uniform * (double)design->rows;
    int64_t head = gram_head(rows, row_count, cols, col_count);
    for (int64_t left = 0; left < col_count; left += WIDTH) {
        if (watch_poll(a->watch))
            return;
        int64_t width = least(WIDTH, col_count - left);
        cross(a, h_sum, rows, least(row_count, head + left + width), cols + left, width,
              out + left * stride, stride);
    }
    gram_mirror(out + head, row_count - head, stride);
}
