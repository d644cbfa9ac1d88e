/* libriata minimises
 *
 *     J(u) = g(u) + sum_k w factor_k |u_k| + (ridge / 2) |u|^2,   lower <= u <= upper.
 *
 * Fill a riata_problem and a riata_settings, call riata_solve, read the riata_result.
 *
 * Ownership. The library borrows every array that it is given and never writes to one.
 * Threads.   Any number of solves may run at once, on shared matrices too.
 * Growth.    A struct that the caller allocates starts with its size, which its _init call
 *            records. A struct that the library allocates is handed out by pointer. Both gain
 *            members at the end only, so a compiled caller keeps working.
 * Absence.   An optional number that is absent is NaN; an absent array is NULL.
 */
#ifndef RIATA_H
#define RIATA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define RIATA_API __attribute__((visibility("default")))

/* ---- Errors ---- */

typedef enum riata_error {
    RIATA_OK = 0,
    RIATA_ERROR_INPUT = 1,  /* the problem or the settings are wrong: see the fault */
    RIATA_ERROR_MEMORY = 2, /* an allocation failed */
} riata_error;

/* Why a call failed. Its layout is fixed. */
typedef struct riata_fault {
    const char *field; /* the member of riata_problem or riata_settings at fault, or "" */
    int64_t index;     /* the entry of that member (of a matrix: the row), or -1 */
    int64_t column;    /* of a matrix: the column, or -1 */
    char message[320]; /* the cause and the remedy */
} riata_fault;

/* ---- Matrices ----
 * Each constructor returns NULL only when out of memory; riata_check and riata_solve judge the
 * arguments. A matrix has fewer than 2^31 - 1 rows, and as many columns at most. */

typedef struct riata_matrix riata_matrix;

/* Column by column: entry (i, k) is values[i + k * rows]. */
RIATA_API riata_matrix *riata_matrix_dense(int64_t rows, int64_t cols, const double *values);

/* Compressed columns: column k holds entries starts[k] to starts[k + 1] - 1, whose row numbers
 * in `indices` rise strictly. */
RIATA_API riata_matrix *riata_matrix_sparse(int64_t rows, int64_t cols, const int64_t *starts,
                                            const int32_t *indices, const double *values);

/* The two operators act on images flattened row by row, and take them as zero outside.
 * This one is the mean of 2 * floor(width * length) + 1 pixels of a row. */
RIATA_API riata_matrix *riata_matrix_motion_blur(int64_t height, int64_t width, double length);

/* Convolution with a centred kernel, stored row by row, whose sides are odd. */
RIATA_API riata_matrix *riata_matrix_convolution(int64_t height, int64_t width,
                                                 int64_t kernel_height, int64_t kernel_width,
                                                 const double *kernel);

RIATA_API void riata_matrix_free(riata_matrix *matrix); /* accepts NULL */

/* ---- The problem ---- */

typedef enum riata_type {
    RIATA_REGRESSION = 0, /* g = the weighted mean of loss(x_i'u + b + offset_i, y_i) */
    RIATA_INVERSE = 1,    /* g = the sum of loss((Ku)_i, f_i) */
    RIATA_QUADRATIC = 2,  /* g = u'Qu / 2 - c'u, Q symmetric positive semidefinite */
    RIATA_CALLBACK = 3,   /* g is convex, smooth and given by the callbacks below */
} riata_type;

/* Of prediction p and target y, with r = p - y. */
typedef enum riata_loss {
    RIATA_SQUARED = 0,  /* r^2 / 2 */
    RIATA_L1_L2 = 1,    /* 2 (sqrt(rho + r^2 / 2) - sqrt(rho)) */
    RIATA_HUBER = 2,    /* r^2 / 2 up to |r| = delta, then delta (|r| - delta / 2) */
    RIATA_LOGISTIC = 3, /* log(1 + e^p) - y p; labels 0 and 1, or -1 (read as 0) and 1 */
    RIATA_POISSON = 4,  /* e^p - y p */
} riata_loss;

typedef struct riata_problem {
    size_t size;
    riata_type type;
    riata_loss loss;
    const riata_matrix *matrix; /* X, K or Q */
    const double *target;       /* y, f or c: one a row */
    double rho;                 /* 1 */
    double delta;               /* 1.345 */

    /* RIATA_REGRESSION alone reads these. */
    bool intercept;               /* true; b is never penalised */
    bool standardize;             /* scale each column's penalty by its standard deviation */
    const double *sample_weights; /* one a row */
    const double *offset;         /* one a row */

    /* RIATA_CALLBACK alone reads these. They are called from the thread that solves. `value`
     * may return infinity outside g's domain. Give either form of the Hessian, or both. */
    int64_t coefficients;
    void *context;
    double (*value)(void *context, const double *u);
    void (*gradient)(void *context, const double *u, double *out);
    /* out[i + j * row_count] = the second derivative in u[rows[i]] and u[cols[j]] */
    void (*hessian_block)(void *context, const double *u, const int64_t *rows, int64_t row_count,
                          const int64_t *cols, int64_t col_count, double *out);
    /* out = the Hessian at u times v */
    void (*hessian_product)(void *context, const double *u, const double *v, double *out);

    /* The penalty. Give w or w_ratio, or neither and a rule in the settings. */
    double w;
    double w_ratio;        /* w as a share of w_max */
    const double *factors; /* one a coefficient; zero leaves it unpenalised */
    double ridge;
    const double *lower; /* one a coefficient, at most 0; -infinity for none */
    const double *upper; /* one a coefficient, at least 0; infinity for none */

    /* These bear on the warnings alone. */
    const char *const *names; /* one a coefficient, in UTF-8; absent, columns go by number */
    bool scales_are_meant;    /* columns may differ widely in scale without `standardize` */
} riata_problem;

/* Sets the defaults. Call it as riata_problem_init(&problem, sizeof problem). */
RIATA_API void riata_problem_init(riata_problem *problem, size_t size);

/* ---- What a solve reports ---- */

typedef enum riata_status {
    RIATA_CONVERGED = 0, /* a tolerance was met, and only then */
    RIATA_ITERATION_LIMIT = 1,
    RIATA_TIME_LIMIT = 2,
    RIATA_CANCELLED = 3,
    RIATA_STALLED = 4,
    RIATA_UNBOUNDED = 5,          /* J has no minimiser */
    RIATA_TARGET_NOT_REACHED = 6, /* no w suits the rule */
} riata_status;

typedef struct riata_iteration {
    int64_t iteration; /* 0 is the start of a solve */
    double objective;
    double kkt;
    int64_t nonzeros;
    double seconds;
    /* Table 2 of Hans and Raasch: NaN or -1 for other methods and, but for the first, at 0. */
    double residual;
    double step;
    int64_t lcp_size;
    int64_t system_size;
    int64_t solves;
} riata_iteration;

/* The solution at one w. */
typedef struct riata_point {
    double w;
    riata_status status;
    int64_t iterations;
    double objective; /* J, recomputed from the data */
    double kkt;       /* the certificate, recomputed from the data */
    double intercept;
    int64_t nonzeros;
    const int64_t *indices; /* of the nonzero coefficients, rising */
    const double *values;
    double residual_norm; /* these three are NaN where they have no meaning */
    double standard_error;
    double adjusted_r2;
    /* The rule's score, of which less is better: the mean held-out loss, AIC or BIC. It is NaN
     * under other rules and, under cross-validation, until the folds are done. */
    double score;
    double score_error; /* the standard error of the mean held-out loss */
} riata_point;

/* A fold of a cross-validation, once it is done. */
typedef struct riata_fold {
    int64_t fold; /* from 0; labelled folds are in the order of their labels */
    int64_t folds;
    double seconds;
    int64_t path_length;
    const double *losses; /* its mean held-out loss at each point; NULL if it is left out */
} riata_fold;

typedef struct riata_result {
    riata_status status;
    const char *message; /* what happened and what to do; NULL when converged */
    int64_t coefficients;
    const double *u;
    const riata_point *point; /* describes u */
    double w_max;             /* NaN if the unpenalised coefficients have no best fit */
    int64_t iterations;       /* of all solves */
    double seconds;
    int64_t path_length; /* 0 without a rule */
    const riata_point *const *path;
    int64_t selected; /* path[selected] is `point`; -1 without a rule */
    int64_t warning_count;
    const char *const *warnings;
    const riata_point *refit; /* NULL unless asked for; it has a status of its own */
    const double *refit_u;
} riata_result;

/* ---- How to solve ---- */

typedef enum riata_method {
    RIATA_AUTO = 0,
    RIATA_MODBSSN = 1,
    RIATA_BSSN = 2,
    RIATA_HYBRID = 3,
    RIATA_SSN = 4,
    RIATA_SPARSA = 5,
    RIATA_GPSR_BB = 6,
    RIATA_FISTA = 7,
} riata_method;

typedef enum riata_lcp {
    RIATA_LCP_AUTO = 0,
    RIATA_LCP_NEWTON = 1,
    RIATA_LCP_LEMKE = 2,
} riata_lcp;

typedef enum riata_rule {
    RIATA_RULE_NONE = 0,        /* solve at the problem's w */
    RIATA_RULE_PATH = 1,        /* the last point of the grid */
    RIATA_RULE_SUPPORT = 2,     /* the best fit on the grid with `nonzeros` coefficients */
    RIATA_RULE_DISCREPANCY = 3, /* the first w0 q^j with residual_norm <= tau noise_norm */
    RIATA_RULE_CV = 4,          /* by the mean held-out loss on the grid */
    RIATA_RULE_AIC = 5,         /* the least criterion on the grid */
    RIATA_RULE_BIC = 6,
} riata_rule;

typedef enum riata_choose {
    RIATA_CHOOSE_MIN = 0, /* the least mean held-out loss */
    RIATA_CHOOSE_1SE = 1, /* the largest w within one standard error of that */
} riata_choose;

typedef struct riata_settings {
    size_t size;
    riata_method method;
    riata_lcp lcp;
    const double *start; /* one a coefficient; zeros if absent */

    /* The first tolerance met ends a solve. With all three absent, kkt is 1e-8. */
    double kkt;
    double residual;  /* the norm of the paper's F; needs gamma */
    double objective; /* a value of J to reach */

    int64_t iterations; /* the most of each solve; negative for the method's default */
    double seconds;     /* the most of the whole call */

    /* The methods of Hans and Raasch. Given gamma, they take exactly the paper's steps. */
    double gamma;
    double sigma;         /* 0.01 */
    double beta;          /* 0.5 */
    int64_t switch_after; /* 250 */
    double switch_step;   /* 1e-5 */

    /* The choice of w. */
    riata_rule rule;
    const double *grid; /* `count` values of w, solved in this order */
    int64_t count;      /* 100; without a grid they fall from w_max, evenly in log, ... */
    double min_ratio;   /* 1e-3; ... to this share of it */
    int64_t nonzeros;
    double noise_norm;
    double tau; /* 2 */
    double q;   /* 0.9 */
    double w0;  /* w_max if absent */

    /* The observer. Each function may be NULL, and is called from the thread that solves. What
     * it is shown is valid during the call alone. */
    void *context;
    void (*on_iteration)(void *context, const riata_iteration *iteration);
    void (*on_point)(void *context, const riata_point *point);
    bool (*cancelled)(void *context); /* polled many times a second; true stops the solve */

    /* The most threads that the solve may use, 1 by default. The result does not depend on it.
     * Before each stretch of parallel work it asks `idle_cores`, unless that is NULL, how many it
     * may add to its own just then. */
    int64_t threads;
    int64_t (*idle_cores)(void *context);

    /* The most bytes that the call may hold at once, its result included; 0 for no limit. Past it
     * the call fails with RIATA_ERROR_MEMORY, and the fault names this member. */
    size_t memory;

    /* Cross-validation. The path is solved first, and then the folds. */
    int64_t folds;             /* 5; shuffled, with classes and counts dealt out evenly */
    uint64_t seed;             /* of that shuffle */
    const double *fold_labels; /* instead, one a row: rows of one label are held out together */
    riata_choose choose;
    void (*on_fold)(void *context, const riata_fold *fold); /* of the observer; folds in order */

    bool refit; /* also minimise g alone, on the chosen support and within the bounds */
} riata_settings;

/* Sets the defaults. Call it as riata_settings_init(&settings, sizeof settings). */
RIATA_API void riata_settings_init(riata_settings *settings, size_t size);

/* ---- Solving ----
 * `settings` may be NULL for the defaults, and `fault` may be NULL. */

/* Makes the checks of riata_solve without solving. */
RIATA_API riata_error riata_check(const riata_problem *problem, const riata_settings *settings,
                                  riata_fault *fault);

/* On RIATA_OK, *result holds the best iterate whatever its status, and the caller frees it.
 * The first solve sets OpenBLAS to one thread, for the whole process. */
RIATA_API riata_error riata_solve(const riata_problem *problem, const riata_settings *settings,
                                  riata_result **result, riata_fault *fault);

RIATA_API void riata_result_free(riata_result *result); /* accepts NULL */

/* ---- Predicting ---- */

/* out[i] = x_i'u + intercept + offset[i] on the response's scale: a probability under the logistic
 * loss, and a mean count under Poisson's. `u` has one entry a column, and `offset`, which may be
 * NULL, one a row. A prediction that overflows is not finite. */
RIATA_API riata_error riata_predict(const riata_matrix *matrix, const double *u, double intercept,
                                    const double *offset, riata_loss loss, double *out,
                                    riata_fault *fault);

/* ---- Names ----
 * As jobs and results spell them; NULL past the last value. */

RIATA_API const char *riata_status_name(riata_status status);
RIATA_API const char *riata_method_name(riata_method method);
RIATA_API const char *riata_loss_name(riata_loss loss);

RIATA_API const char *riata_version(void);
RIATA_API const char *riata_vector_kernels(void); /* "avx512", "avx2" or "portable" */
RIATA_API const char *riata_blas_kernel(void);    /* the one that OpenBLAS chose */

#ifdef __cplusplus
}
#endif

#endif
