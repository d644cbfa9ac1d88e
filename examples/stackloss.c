/* A sparse, robust fit of Brownlee's stack loss data, four of whose 21 days are outliers.
 *
 *     cc stackloss.c $(pkg-config --cflags --libs riata) && ./a.out
 */
#include <riata.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

enum { DAYS = 21, FEATURES = 3 };

static const char *const names[FEATURES] = {"airflow", "watertemp", "acidconc"};
static const double columns[FEATURES][DAYS] = {
    {80, 80, 75, 62, 62, 62, 62, 62, 58, 58, 58, 58, 58, 58, 50, 50, 50, 50, 50, 56, 70},
    {27, 27, 25, 24, 22, 23, 24, 24, 23, 18, 18, 17, 18, 19, 18, 18, 19, 19, 20, 20, 20},
    {89, 88, 90, 87, 87, 87, 93, 93, 87, 80, 89, 88, 82, 93, 89, 86, 72, 79, 80, 82, 91},
};
static const double stackloss[DAYS] = {42, 37, 37, 28, 18, 18, 19, 20, 15, 14, 14,
                                       13, 11, 12, 8,  7,  8,  8,  9,  15, 15};

static void show_progress(void *stream, const riata_iteration *step)
{
    fprintf(stream, "iteration %" PRId64 ": J = %.9f, kkt = %.1e\n", step->iteration,
            step->objective, step->kkt);
}

static int fit(const riata_matrix *matrix)
{
    riata_problem problem;
    riata_problem_init(&problem, sizeof problem);
    problem.matrix = matrix;
    problem.target = stackloss;
    problem.loss = RIATA_HUBER;
    problem.w = 0.5;

    riata_settings settings;
    riata_settings_init(&settings, sizeof settings);
    settings.on_iteration = show_progress;
    settings.context = stderr;

    riata_result *result;
    riata_fault fault;
    if (riata_solve(&problem, &settings, &result, &fault) != RIATA_OK) {
        fprintf(stderr, "%s: %s\n", fault.field, fault.message);
        return EXIT_FAILURE;
    }

    printf("%-10s %s\n", "status", riata_status_name(result->status));
    printf("%-10s %.9f\n", "intercept", result->point->intercept);
    for (int k = 0; k < FEATURES; k++)
        printf("%-10s %.9f\n", names[k], result->u[k]);
    int status = result->status == RIATA_CONVERGED ? EXIT_SUCCESS : EXIT_FAILURE;
    riata_result_free(result);
    return status;
}

int main(void)
{
    riata_matrix *matrix = riata_matrix_dense(DAYS, FEATURES, &columns[0][0]);
    if (!matrix) {
        fputs("out of memory\n", stderr);
        return EXIT_FAILURE;
    }
    int status = fit(matrix);
    riata_matrix_free(matrix);
    return status;
}
