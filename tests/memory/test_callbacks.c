/* The one kind of problem that no job can pose: g(u) = sum_k (cosh(u_k) - k u_k), by callbacks. */
#include <math.h>

#include "riata.h"
#include "tests/memory/sweep.h"
#include "tests/unit/suite.h"

enum { SIZE = 4 };

static double value(void *context, const double *u)
{
    (void)context;
    double sum = 0;
    for (int k = 0; k < SIZE; k++)
        sum += cosh(u[k]) - k * u[k];
    return sum;
}

static void gradient(void *context, const double *u, double *out)
{
    (void)context;
    for (int k = 0; k < SIZE; k++)
        out[k] = sinh(u[k]) - k;
}

static void product(void *context, const double *u, const double *v, double *out)
{
    (void)context;
    for (int k = 0; k < SIZE; k++)
        out[k] = cosh(u[k]) * v[k];
}

static void block(void *context, const double *u, const int64_t *rows, int64_t row_count,
                  const int64_t *cols, int64_t col_count, double *out)
{
    (void)context;
    for (int64_t j = 0; j < col_count; j++)
        for (int64_t i = 0; i < row_count; i++)
            out[i + j * row_count] = rows[i] == cols[j] ? cosh(u[rows[i]]) : 0;
}

static const struct way {
    riata_method method;
    bool by_blocks;
} ways[] = {
    {RIATA_AUTO, false},   {RIATA_AUTO, true},    {RIATA_MODBSSN, false},
    {RIATA_MODBSSN, true}, {RIATA_SPARSA, false},
};

static bool solve(const void *input, struct text *answer, struct refusal *refusal)
{
    const struct way *way = input;
    riata_problem problem;
    riata_problem_init(&problem, sizeof problem);
    problem.type = RIATA_CALLBACK;
    problem.coefficients = SIZE;
    problem.value = value;
    problem.gradient = gradient;
    problem.hessian_block = way->by_blocks ? block : NULL;
    problem.hessian_product = way->by_blocks ? NULL : product;
    problem.w = 1.5;
    riata_settings settings;
    riata_settings_init(&settings, sizeof settings);
    settings.method = way->method;

    riata_result *result = NULL;
    riata_fault fault;
    riata_error error = riata_solve(&problem, &settings, &result, &fault);
    if (error)
        return refuse(refusal, error == RIATA_ERROR_MEMORY ? 503 : 422, "", "%s", fault.message);
    text_add(answer, riata_status_name(result->status));
    text_add_doubles(answer, result->u, SIZE);
    riata_result_free(result);
    return !answer->failed || refuse_for_memory(refusal);
}

START_TEST(a_solve_by_callbacks_fails_cleanly)
{
    sweep(solve, &ways[_i], "converged[0,0,0.48121"); /* asinh(2 - w) */
}
END_TEST

SUITE(callbacks_without_memory)
{
    tcase_add_loop_test(tests, a_solve_by_callbacks_fails_cleanly, 0, sizeof ways / sizeof *ways);
}
