/* One solve at one w. It certifies each iterate, tells the observer, keeps the best one, and
 * decides when to stop, so that no method can call an answer converged. A method is:
 *
 *     while (run_report(run, NULL))
 *         move run->task->g to a better point;
 */
#ifndef SOLVER_TASK_RUN_H
#define SOLVER_TASK_RUN_H

#include "solver/task/screen.h"

/* The columns of Table 2 of Hans and Raasch. The run reads `residual` alone at iteration 0. */
struct newton_row {
    double residual;
    double step;
    int64_t lcp_size;
    int64_t system_size;
    int64_t solves;
};

struct run {
    struct task *task;
    const riata_settings *settings; /* with the default kkt and iterations filled in */
    struct watch *watch;

    /* What a method keeps from one w of a path to the next, and how to free it. */
    void *memory;
    void (*forget)(void *memory);

    /* Of the last report, in the task's units. */
    int64_t iteration;
    double objective;
    double kkt;
    int64_t nonzeros;
    struct yardstick yardstick;
    double *scores; /* of the coordinates (see kernels.h), if the method lends an array */
    const struct screen *screen; /* if the method screens the gradient */

    bool over;
    riata_status status;
    const char *message; /* static */

    double *best;      /* the iterate with the least objective */
    bool best_is_zero; /* and then not copied */
    double best_objective;
    double best_kkt;
};

/* A method starts from the point at which the smooth term stands, reports it as iteration 0, and
 * returns once the run is over or the watch has stopped. Its only error is a lack of memory. */
typedef riata_error method_function(struct run *run);
method_function auto_solve, newton_solve, sparsa_solve, gpsr_bb_solve, fista_solve;

/* Takes the point at which the smooth term stands as the next iterate, computing the gradient
 * there if it is not known. Returns whether to go on. A point that is not finite ends the run as
 * stalled, and is not shown. `row` is NULL but for the paper's methods. */
bool run_report(struct run *run, const struct newton_row *row);

/* Ends the run as stalled. The message, a static string, names the cause and the remedy. */
void run_stall(struct run *run, const char *message);
void run_stall_on_rounding(struct run *run);

/* ---- For those who start a method ---- */

/* For a solve within a solve: no observer, and this tolerance. */
riata_settings run_silent_settings(double kkt);

/* The run takes memory from the task's pool, and may solve many times. */
riata_error run_open(struct run *run, struct task *task, const riata_settings *settings,
                     struct watch *watch);
void run_close(struct run *run);

/* Solves at task->w. Afterwards the smooth term stands at the answer, and the run describes it. */
riata_error run_solve(struct run *run, method_function *method);

/* The message for a watch that stopped for this reason. */
const char *run_interruption(riata_status reason);

/* Recomputes the certificate at the point in double precision on all columns, if screening spared
 * any of them. */
void run_confirm(struct run *run);

#endif
