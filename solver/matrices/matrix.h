/* A riata_matrix describes the caller's data and never changes. A design is one solve's use of
 * it: the columns as the methods see them, with the scratch memory that this takes. */
#ifndef SOLVER_MATRICES_MATRIX_H
#define SOLVER_MATRICES_MATRIX_H

#include "riata.h"
#include "solver/base/pool.h"
#include "solver/base/watch.h"

struct design;

/* `count` entries of a column. With `rows` NULL they are all of its entries. */
struct column {
    const double *values;
    const int32_t *rows;
    int64_t count;
};

/* What a solve asks of its design. An operator serves inverse problems alone, whose rows all
 * weigh 1 and which have no intercept; it neither shifts nor scales its columns. */
struct design_request {
    const double *weights; /* of the rows, or NULL if each is `weight` */
    double weight;
    bool intercept;  /* add a last column of ones */
    bool as_posed;   /* leave the columns unshifted and unscaled */
    const double *d; /* one a row */
    double *slopes;  /* receives A'd, which a first pass over the data gives for free */
    struct watch *watch;
};

struct matrix_kind {
    /* Judges the constructor's arguments, and each stored value too if `values`. */
    riata_error (*check)(const riata_matrix *matrix, bool values, riata_fault *fault);
    /* Takes all its memory from `pool`. RIATA_ERROR_INPUT means a value that is not finite. */
    riata_error (*open)(const riata_matrix *matrix, const struct design_request *request,
                        struct pool *pool, struct design **design);
};

struct riata_matrix {
    const struct matrix_kind *kind;
    int64_t rows, cols;
    const double *values;   /* the entries, or an operator's kernel */
    const int64_t *starts;  /* sparse */
    const int32_t *indices; /* sparse */
    bool is_operator;
    int64_t height, width;               /* an operator's image */
    int64_t kernel_height, kernel_width; /* convolution */
    double length;                       /* motion blur */
};

riata_matrix *matrix_new(const riata_matrix *description);

/* Column k of a dense or sparse matrix. */
static inline struct column matrix_column(const riata_matrix *matrix, int64_t k)
{
    if (!matrix->starts)
        return (struct column){matrix->values + k * matrix->rows, NULL, matrix->rows};
    int64_t start = matrix->starts[k];
    int64_t count = matrix->starts[k + 1] - start;
    return (struct column){matrix->values + start,
                           count == matrix->rows ? NULL : matrix->indices + start, count};
}

/* A set is `count` column numbers; NULL stands for all the columns in order. */
struct design_ops {
    /* p += A x, for an x with one entry a column */
    void (*apply)(struct design *a, const double *x, double *p);
    /* out[j] = a_k'd for k = set[j] */
    void (*adjoint)(struct design *a, const double *d, const int64_t *set, int64_t count,
                    double *out);
    /* Makes H = diag(h) for later calls of gram; with h NULL, each entry is `uniform`. The array
     * is borrowed, and stays as it is until the next call. */
    void (*weigh)(struct design *a, const double *h, double uniform);
    /* out[i + j * stride] = a_rows[i]' H a_cols[j]. Ends early if the watch stops. */
    void (*gram)(struct design *a, const int64_t *rows, int64_t row_count, const int64_t *cols,
                 int64_t col_count, double *out, int64_t stride);
    /* Column k before its shift and scale, rows rising; valid until the next call. */
    struct column (*column)(struct design *a, int64_t k);
};

/* Column k is scale[k] * (the matrix's column k - shift[k]). Each kind's own state follows this
 * header in memory. */
struct design {
    const struct design_ops *ops;
    int64_t rows, cols;
    const double *shift;     /* NULL for 0 */
    const double *scale;     /* powers of two; NULL for 1 */
    const double *mean;      /* of the matrix's columns; NULL without an intercept */
    const double *deviation; /* of the matrix's columns; NULL for an operator */
    const double *norm; /* weighted, scaled, centred given an intercept; 0 for an idle column */

    /* The structure of A'HA. */
    int64_t band;  /* entry (j, k) is 0 where |j - k| > band */
    int64_t block; /* it is block diagonal, in blocks this long; `cols` for a single one */
    /* With several blocks, the rows split alike, and this is the matrix of each. */
    const riata_matrix *block_matrix;
    double product_cost;   /* of one apply or adjoint on all columns, in streamed multiply-adds */
    bool rough;            /* while a method sets it, gram may work in low precision */
    struct sketch *sketch; /* NULL unless there is one */
    bool stored;           /* whether work on a few columns costs only their share of that */
    int64_t entries;       /* that a stored one holds, the intercept's too */
    bool sparse;           /* stored, in compressed columns */
};

/* How many columns make a piece of a pass that is worth a thread's while. */
static inline int64_t design_piece(const struct design *a)
{
    return 4 + 4 * (int64_t)(125000 * (double)a->cols / (a->product_cost + (double)a->cols));
}

static inline double design_shift(const struct design *a, int64_t k)
{
    return a->shift ? a->shift[k] : 0;
}

static inline double design_scale(const struct design *a, int64_t k)
{
    return a->scale ? a->scale[k] : 1;
}

#endif
