/* A large block of A'HA in 16-bit integers, which multiply twice as fast as floats. Each stretch of
 * each column of sqrt(H) A is rounded on a scale of its own, so the block is the exact Gram matrix
 * of columns that are wrong by at most 5e-4 of their norms, and by 3e-4 as a rule. */
#include "solver/base/parallel.h"
#include "solver/base/scalar.h"
#include "solver/matrices/gram_block.h"

/* So many columns stay in the second cache while the others go by. */
enum { BAND = 96 };

struct stretch {
    const struct gram_block *block;
    int64_t from, length;
    int64_t pitch; /* of the shorts */
    int64_t first; /* where the block's columns begin among those rounded; its head comes before */
    double *steps;
    int16_t *shorts;
    double factor;
};

static int64_t head_room(const struct gram_block *block)
{
    return round_up(block->head, PANEL);
}

static int64_t rounded_count(const struct gram_block *block)
{
    return head_room(block) + round_up(block->col_count, PANEL);
}

/* An odd number of cache lines. */
static int64_t pitch_of(int64_t length)
{
    return round_up(length, 2 * (int64_t)SHORT_STEP) + SHORT_STEP;
}

int64_t short_gram_stretch(const struct gram_block *block)
{
    const int64_t unit = 2 * (int64_t)SHORT_STEP;
    int64_t shorts = (block->a->room / rounded_count(block) - 2) * 4 - SHORT_STEP;
    return least(LONGEST_SHORTS, shorts / unit * unit);
}

static riata_error round_columns(void *context, int64_t from, int64_t end, struct watch *watch)
{
    (void)watch;
    const struct stretch *s = context;
    const struct gram_block *block = s->block;
    const struct stored *a = block->a;
    for (int64_t j = from; j < end; j++) { /* the last of each part also fills up its panel */
        int64_t k = j < s->first ? block->rows[least(j, block->head - 1)]
                                 : block->cols[least(j - s->first, block->col_count - 1)];
        s->steps[j] = kernels->shorten(
            s->length, design_scale(&a->design, k), stored_column(a, k).values + s->from,
            design_shift(&a->design, k), a->h ? a->root + s->from : NULL, s->shorts + j * s->pitch);
    }
    return RIATA_OK;
}

static void add_tile(const struct stretch *s, int64_t top, int64_t left)
{
    const struct gram_block *block = s->block;
    int32_t products[PANEL * PANEL];
    kernels->short_cross(round_up(s->length, SHORT_STEP), s->shorts + top * s->pitch,
                         s->shorts + left * s->pitch, s->pitch, products);
    bool in_head = top < s->first;
    int64_t row = in_head ? top : top - s->first + block->head;
    int64_t height = least(PANEL, (in_head ? block->head : block->row_count) - row);
    for (int64_t j = 0; j < least(PANEL, block->col_count - (left - s->first)); j++) {
        double *out = block->out + row + (left - s->first + j) * block->stride;
        double step = s->factor * s->steps[left + j];
        for (int64_t i = 0; i < height; i++)
            out[i] += step * s->steps[top + i] * products[i + PANEL * j];
    }
}

/* The tiles of these rows, on and above the diagonal. */
static riata_error multiply_band(void *context, int64_t from, int64_t end, struct watch *watch)
{
    (void)watch;
    const struct stretch *s = context;
    for (int64_t left = most(from, s->first); left < rounded_count(s->block); left += PANEL)
        for (int64_t top = from; top < end && top <= left; top += PANEL)
            add_tile(s, top, left);
    return RIATA_OK;
}

void short_gram(const struct gram_block *block, double factor)
{
    struct stored *a = block->a;
    int64_t rows = a->design.rows;
    int64_t count = rounded_count(block);
    int64_t longest = short_gram_stretch(block);
    struct stretch s = {.block = block,
                        .pitch = pitch_of(least(longest, rows)),
                        .first = head_room(block),
                        .steps = a->gathered,
                        .shorts = (int16_t *)(a->gathered + round_up(count, LINE)),
                        .factor = factor};
    int64_t height = block->head < block->row_count ? count : s.first;
    for (; s.from < rows && !watch_poll(a->watch); s.from += longest) {
        s.length = least(longest, rows - s.from);
        (void)parallel_for(a->watch, count, 2 * (int64_t)BAND, round_columns, &s);
        (void)parallel_for(a->watch, height, BAND, multiply_band, &s);
    }
}
