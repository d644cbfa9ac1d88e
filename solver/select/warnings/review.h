/* What the checks behind the warnings look at, and their groups. */
#ifndef SOLVER_SELECT_WARNINGS_REVIEW_H
#define SOLVER_SELECT_WARNINGS_REVIEW_H

#include "solver/select/answer.h"
#include "solver/smooth/linear.h"

struct review {
    struct answer *answer;
    const riata_result *result;
    const riata_problem *problem;
    const riata_settings *settings;
    const struct task *task;
    const struct linear *term;
    const float *correlations;
    const struct null_fit *null_fit;
};

/* The first three are for a regression alone. */
void review_columns(const struct review *review);
riata_error review_twins(const struct review *review, struct watch *watch);
void review_response(const struct review *review);
void review_choice(const struct review *review);

#endif
