/* Blocks of A'HA for a dense A, a stretch of rows at a time. A few columns are multiplied with
 * the others where those lie; many are gathered, so that BLAS can work at its full speed. */
#include <cblas.h>

#include "solver/base/scalar.h"
#include "solver/kernels/kernels.h"
#include "solver/matrices/gram_block.h"

enum {
    FEW = 32,            /* columns */
    SMALL = 100000,      /* entries: floats, which are more exact, then cost next to nothing */
    STRETCH = 512,       /* rows */
    LONG_STRETCH = 2048, /* rows, for BLAS */
    LEAST_ROOM = 250000, /* doubles */
    MOST_ROOM = 1 << 20
};

int64_t dense_gram_room(const struct design *a)
{
    int64_t room = least(most(a->rows * a->cols / 8, LEAST_ROOM), MOST_ROOM);
    return least(room, round_up(least(a->rows, LONG_STRETCH), 16) * (2 * a->cols + FEW));
}

void gram_mirror(double *square, int64_t size, int64_t stride)
{
    enum { TILE = 16 };
    for (int64_t top = 0; top < size; top += TILE)
        for (int64_t j = 0; j < least(top + TILE, size); j++)
            for (int64_t i = most(top, j + 1); i < least(top + TILE, size); i++)
                square[i + j * stride] = square[j + i * stride];
}

/* ---- A few columns ---- */

/* Adds the products of PANEL rows of the block, from `top` on, with the gathered columns. */
static void cross_panel(const struct gram_block *block, int64_t top, int64_t left, int64_t width,
                        int64_t from, int64_t length)
{
    const struct design *design = &block->a->design;
    int64_t height = least(PANEL, block->row_count - top);
    int64_t pitch = round_up(length, 16);
    const double *values[PANEL];
    double shift[PANEL];
    double scale[PANEL];
    for (int64_t i = 0; i < PANEL; i++) {
        int64_t k = block->rows[top + least(i, height - 1)];
        values[i] = stored_column(block->a, k).values + from;
        shift[i] = design_shift(design, k);
        scale[i] = design_scale(design, k);
    }
    for (int64_t first = 0; first < width; first += PANEL) {
        if (top >= block->head + left + first + PANEL)
            continue; /* below the diagonal */
        double products[PANEL * PANEL];
        kernels->panel_cross(length, values, shift, block->a->gathered + first * pitch, pitch,
                             products);
        double *out = block->out + top + (left + first) * block->stride;
        for (int64_t j = 0; j < least(PANEL, width - first); j++)
            for (int64_t i = 0; i < height; i++)
                out[i + j * block->stride] += scale[i] * products[i + PANEL * j];
    }
}

static void cross_in_place(const struct gram_block *block, int64_t left, int64_t width)
{
    struct stored *a = block->a;
    const struct design *design = &a->design;
    for (int64_t from = 0; from < design->rows && !watch_poll(a->watch); from += STRETCH) {
        int64_t length = least(STRETCH, design->rows - from);
        for (int64_t j = 0; j < round_up(width, PANEL); j++) {
            int64_t k = block->cols[left + least(j, width - 1)];
            kernels->column_copy(length, a->uniform * design_scale(design, k),
                                 stored_column(a, k).values + from, design_shift(design, k),
                                 a->h ? a->h + from : NULL, a->gathered + j * round_up(length, 16));
        }
        for (int64_t top = 0; top < block->row_count; top += PANEL)
            cross_panel(block, top, left, width, from, length);
    }
}

/* ---- Many columns ---- */

/* Gathers a stretch of sqrt(H) A: the block's head, then its columns. */
static void gather(const struct gram_block *block, int64_t from, int64_t length, bool single)
{
    struct stored *a = block->a;
    int64_t pitch = round_up(length, 16);
    const double *root = a->h ? a->root + from : NULL;
    for (int64_t j = 0; j < block->head + block->col_count; j++) {
        int64_t k = j < block->head ? block->rows[j] : block->cols[j - block->head];
        const double *values = stored_column(a, k).values + from;
        double scale = design_scale(&a->design, k);
        double shift = design_shift(&a->design, k);
        if (single)
            kernels->column_copy_float(length, scale, values, shift, root,
                                       (float *)a->gathered + j * pitch);
        else
            kernels->column_copy(length, scale, values, shift, root, a->gathered + j * pitch);
    }
}

static void multiply_gathered(const struct gram_block *block, int length, double factor)
{
    int pitch = (int)round_up(length, 16);
    int head = (int)block->head;
    int width = (int)block->col_count;
    const double *left = block->a->gathered;
    const double *right = left + block->head * pitch;
    if (head > 0)
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, head, width, length, factor, left,
                    pitch, right, pitch, 1, block->out, (int)block->stride);
    if (head < block->row_count)
        cblas_dsyrk(CblasColMajor, CblasUpper, CblasTrans, width, length, factor, right, pitch, 1,
                    block->out + head, (int)block->stride);
}

/* The same in single precision. Each column of the block holds its floats in its first half. */
static void multiply_gathered_floats(const struct gram_block *block, int length)
{
    int pitch = (int)round_up(length, 16);
    int head = (int)block->head;
    int width = (int)block->col_count;
    int stride = 2 * (int)block->stride;
    const float *left = (const float *)block->a->gathered;
    const float *right = left + block->head * pitch;
    float *out = (float *)block->out;
    if (head > 0)
        cblas_sgemm(CblasColMajor, CblasTrans, CblasNoTrans, head, width, length, 1, left, pitch,
                    right, pitch, 1, out, stride);
    if (head < block->row_count)
        cblas_ssyrk(CblasColMajor, CblasUpper, CblasTrans, width, length, 1, right, pitch, 1,
                    out + head, stride);
}

static void widen(const struct gram_block *block, double factor)
{
    float *narrow = (float *)block->a->gathered;
    for (int64_t j = 0; j < block->col_count; j++) {
        double *column = block->out + j * block->stride;
        memcpy(narrow, column, (size_t)block->row_count * sizeof *narrow);
        for (int64_t i = 0; i < block->row_count; i++)
            column[i] = factor * narrow[i];
    }
}

/* The roots are of h scaled to a largest entry near 1, which suits a float's range. */
static void find_roots(struct stored *a)
{
    if (a->has_root || !a->h)
        return;
    int64_t rows = a->design.rows;
    a->root_scale = inverse_power_of_two(kernels->moments(rows, a->h, 0, NULL, a->h).highest);
    for (int64_t i = 0; i < rows; i++)
        a->root[i] = sqrt(a->root_scale * a->h[i]);
    a->has_root = true;
}

static void cross_gathered(const struct gram_block *block, int64_t stretch)
{
    struct stored *a = block->a;
    int64_t rows = a->design.rows;
    bool single = a->design.rough;
    find_roots(a);
    double factor = a->h ? 1 / a->root_scale : a->uniform;
    if (single && rows * block->row_count > SMALL && short_gram_stretch(block) > 0) {
        short_gram(block, factor);
        return;
    }
    for (int64_t from = 0; from < rows && !watch_poll(a->watch); from += stretch) {
        int64_t length = least(stretch, rows - from);
        gather(block, from, length, single);
        if (single)
            multiply_gathered_floats(block, (int)length);
        else
            multiply_gathered(block, (int)length, factor);
    }
    if (single)
        widen(block, factor);
}

void dense_gram(struct design *design, const int64_t *rows, int64_t row_count, const int64_t *cols,
                int64_t col_count, double *out, int64_t stride)
{
    struct gram_block block = {.a = (struct stored *)design,
                               .rows = rows,
                               .cols = cols,
                               .row_count = row_count,
                               .col_count = col_count,
                               .head = gram_head(rows, row_count, cols, col_count),
                               .out = out,
                               .stride = stride};
    for (int64_t j = 0; j < col_count; j++)
        zero_doubles(out + j * stride, row_count);
    int64_t room = design->rough ? 2 * block.a->room : block.a->room;
    int64_t stretch = least(LONG_STRETCH, room / most(1, block.head + col_count) / 16 * 16);
    if (col_count > FEW && stretch > 0)
        cross_gathered(&block, stretch);
    else
        for (int64_t left = 0; left < col_count; left += FEW)
            cross_in_place(&block, left, least(FEW, col_count - left));
    gram_mirror(out + block.head, row_count - block.head, stride);
}
