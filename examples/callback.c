/* A g of your own: Cox's proportional hazards model, with a weight for each coefficient.
 *
 *     cc callback.c $(pkg-config --cflags --libs riata) -lm && ./a.out
 *
 * The data is a trial of two treatments for ovarian cancer: Edmunson and others, Cancer Treatment
 * Reports 63 (1979), as in R's package `survival`. With r_i = exp(x_i'u),
 *
 *     g(u) = the sum over deaths i of log(the sum of r_j over those still at risk) - x_i'u.
 */
#include <riata.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { PATIENTS = 26, FEATURES = 4 };

static const char *const names[FEATURES] = {"age", "residual", "treatment", "ecog"};

/* From the longest followed to the shortest, so that those at risk are always the first few. */
static const struct patient {
    bool died;
    double x[FEATURES];
} patients[PATIENTS] = {
    {0, {59.5890, 1, 2, 2}}, {0, {44.2055, 2, 2, 1}}, {0, {53.9068, 1, 2, 1}},
    {0, {44.6000, 1, 1, 1}}, {0, {38.8932, 2, 1, 2}}, {0, {43.1233, 1, 1, 2}},
    {0, {39.2712, 1, 1, 1}}, {0, {57.0521, 2, 2, 1}}, {0, {59.6301, 2, 2, 2}},
    {0, {50.1096, 1, 2, 1}}, {1, {56.7562, 1, 1, 2}}, {1, {55.1781, 1, 2, 2}},
    {0, {64.1753, 2, 1, 1}}, {1, {59.8548, 2, 2, 2}}, {1, {56.9370, 2, 2, 2}},
    {0, {56.4301, 1, 1, 2}}, {1, {50.3397, 2, 1, 1}}, {0, {53.3644, 2, 2, 1}},
    {0, {58.3096, 1, 2, 1}}, {1, {64.4247, 2, 2, 1}}, {1, {63.2192, 1, 2, 2}},
    {1, {43.1370, 2, 1, 1}}, {1, {74.5041, 2, 1, 2}}, {1, {66.4658, 2, 1, 2}},
    {1, {74.4932, 2, 1, 1}}, {1, {72.3315, 2, 1, 1}},
};

/* Returns g, and finds its gradient and Hessian: each death adds the mean of x among those at risk
 * (less its own x) to the first, and the covariance to the second. */
static double cox(const double *u, double *gradient, double hessian[FEATURES][FEATURES])
{
    double value = 0;
    double log_total = -INFINITY;
    double mean[FEATURES] = {0};
    double covariance[FEATURES][FEATURES] = {{0}};
    for (const struct patient *p = patients; p < patients + PATIENTS; p++) {
        double score = 0;
        double offset[FEATURES];
        for (int k = 0; k < FEATURES; k++) {
            score += p->x[k] * u[k];
            offset[k] = p->x[k] - mean[k];
        }
        log_total = fmax(log_total, score) + log1p(exp(-fabs(log_total - score)));
        double share = exp(score - log_total);
        value += p->died * (log_total - score);
        for (int k = 0; k < FEATURES; k++) {
            mean[k] += share * offset[k];
            gradient[k] += p->died * (mean[k] - p->x[k]);
            for (int j = 0; j < FEATURES; j++) {
                covariance[k][j] = (1 - share) * (covariance[k][j] + share * offset[k] * offset[j]);
                hessian[k][j] += p->died * covariance[k][j];
            }
        }
    }
    return value;
}

static double value(void *context, const double *u)
{
    (void)context;
    return cox(u, (double[FEATURES]){0}, (double[FEATURES][FEATURES]){{0}});
}

static void gradient(void *context, const double *u, double *out)
{
    (void)context;
    for (int k = 0; k < FEATURES; k++)
        out[k] = 0;
    cox(u, out, (double[FEATURES][FEATURES]){{0}});
}

static void hessian_block(void *context, const double *u, const int64_t *rows, int64_t row_count,
                          const int64_t *cols, int64_t col_count, double *out)
{
    (void)context;
    double hessian[FEATURES][FEATURES] = {{0}};
    cox(u, (double[FEATURES]){0}, hessian);
    for (int64_t j = 0; j < col_count; j++)
        for (int64_t i = 0; i < row_count; i++)
            out[i + j * row_count] = hessian[rows[i]][cols[j]];
}

int main(void)
{
    /* About each feature's standard deviation; but the treatment, the point of the trial, is free.
     */
    static const double factors[FEATURES] = {10, 0.5, 0, 0.5};

    riata_problem problem;
    riata_problem_init(&problem, sizeof problem);
    problem.type = RIATA_CALLBACK;
    problem.coefficients = FEATURES;
    problem.value = value;
    problem.gradient = gradient;
    problem.hessian_block = hessian_block;
    problem.factors = factors;
    problem.w = 1.5;

    riata_result *result;
    riata_fault fault;
    if (riata_solve(&problem, NULL, &result, &fault) != RIATA_OK) {
        fprintf(stderr, "%s: %s\n", fault.field, fault.message);
        return EXIT_FAILURE;
    }
    bool converged = result->status == RIATA_CONVERGED;
    puts(riata_status_name(result->status));
    for (int k = 0; k < FEATURES; k++)
        printf("%-10s % .9f\n", names[k], result->u[k]);
    riata_result_free(result);
    return converged ? EXIT_SUCCESS : EXIT_FAILURE;
}
