/* What the public functions do before any solving: copy the caller's structs and judge them. */
#ifndef SOLVER_ENTRY_ENTRY_H
#define SOLVER_ENTRY_ENTRY_H

#include "solver/task/run.h"

struct method {
    const char *name;
    method_function *solve;
    int64_t iterations; /* the default limit */
    bool from_paper;    /* takes gamma */
    bool takes_bounds;
    bool takes_any_g; /* or a quadratic one alone */
};

const struct method *method_of(riata_method method); /* NULL if there is no such method */

/* The caller's structs at this version's size, with the defaults that depend on other members. */
struct input {
    riata_problem problem;
    riata_settings settings;
};

/* Reads and checks the caller's structs. Unless `thorough`, the values of X or K are left for the
 * solve's first pass to judge. */
riata_error input_read(struct input *input, const riata_problem *problem,
                       const riata_settings *settings, bool thorough, riata_fault *fault);

/* Gives a lack of memory its fault, and returns the error. */
riata_error describe_shortage(riata_error error, const struct account *account, riata_fault *fault);

/* ---- The checks, in the order in which they are made ---- */

riata_error check_shape(const riata_matrix *matrix, riata_fault *fault);
riata_error check_problem(const riata_problem *problem, bool thorough, riata_fault *fault);
riata_error check_semidefinite(const riata_matrix *q, riata_fault *fault);
riata_error check_settings(const struct input *input, riata_fault *fault);

/* A range of numbers: its ends, which belong to it unless open, and its wording. */
struct range {
    double low, high;
    bool open_low, open_high;
    const char *words;
};

extern const struct range FINITE, POSITIVE, NOT_NEGATIVE;

/* Checks `count` values of a member, or with count -1 a single one. NULL passes. */
riata_error check_range(const char *field, const double *values, int64_t count,
                        const struct range *range, riata_fault *fault);

static inline int64_t coefficients_of(const riata_problem *problem)
{
    return problem->type == RIATA_CALLBACK ? problem->coefficients : problem->matrix->cols;
}

#endif
