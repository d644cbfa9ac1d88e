/* What the first-order methods share: a step from a base point, the measure of what it gained,
 * and the test for a run that has come down to rounding errors. */
#ifndef SOLVER_BASELINES_DESCENT_H
#define SOLVER_BASELINES_DESCENT_H

#include "solver/task/run.h"

struct descent {
    struct run *run;
    struct smooth *g;
    struct pool pool;
    double *spare; /* the method's own vectors, one after another, zero at first */
    double alpha;  /* the curvature that a step assumes: the inverse of its length */

    /* The base point. */
    double *x;
    double *gradient;
    double value; /* of g; may be NaN if g is quadratic */

    /* The step s from there to g->x. */
    double *step;   /* sqrt(alpha) s, whose square is in J's units at any scale of the data */
    double *growth; /* of each coordinate's magnitude */

    /* The least objective and certificate so far, and the last iteration to lower either. */
    double least_objective, least_kkt;
    int64_t last_record;
};

/* A step's effects, all in J's units. */
struct trial {
    double length;    /* alpha |s|^2 */
    double slope;     /* s' times the gradient at the base */
    double penalty;   /* the change in the l1 term */
    double change;    /* in g; this and the next are set by descent_evaluate */
    double curvature; /* s' times the change in the gradient */
};

/* Runs a method that needs `spare` vectors of its own. */
riata_error descent_run(struct run *run, int spare, void (*method)(struct descent *d));

/* As run_report, but it also ends a run that makes no more progress. */
bool descent_report(struct descent *d);

/* Makes the term's point the base. */
void descent_rebase(struct descent *d);

/* Puts in g->x the minimiser of gradient's + alpha |s|^2 / 2 + the l1 term, within the bounds. */
struct trial descent_propose(struct descent *d);

/* The length, slope and penalty of `step` and `growth`. */
struct trial descent_measure(const struct descent *d);

/* Moves the term to g->x, and returns whether g changed by at most `allowed`. If so, the trial is
 * complete and the gradient is known. */
bool descent_evaluate(struct descent *d, struct trial *trial, double allowed);

/* After a step that failed: doubles alpha. False if the run is over. */
bool descent_shorten(struct descent *d, const struct trial *trial);

/* Sets alpha to Barzilai and Borwein's: the curvature along the last step. */
void descent_adapt(struct descent *d, const struct trial *trial);

/* Multiplies alpha, within the range of doubles. */
void descent_rescale(struct descent *d, double factor);

/* The last few values of J, by which a step may raise it (Grippo, Lampariello and Lucidi). They
 * are kept as heights above the present one, which outlast the digits of J itself. */
enum { RECALLED = 5 };
struct recall {
    double heights[RECALLED];
};

/* Sigma: how far below them it must land, by its length. With much less, steps bounce across the
 * kink of a robust loss for thousands of iterations. */
#define SUFFICIENT 0.1

/* Notes a change in J, and returns how far the next step may raise it. */
double recall_change(struct recall *recall, double change);

#endif
