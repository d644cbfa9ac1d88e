/* How far the sketch may be trusted as the Hessian. */
#include "solver/auto/strategy.h"
#include "solver/matrices/sketch.h"

/* Past this reach, exact slopes would be due too often. */
static const double FARTHEST_REACH = 0.2;

enum { MOST_MISSES = 2 };

/* Columns that differ by less than the sketch's noise make it a poor Hessian, and yet its sweeps
 * converge fast. The true slopes on the support, after the step, give that away. */
static void judge_last_step(struct trust *trust, const struct model *model)
{
    if (trust->violation == 0)
        return;
    bool missed = false;
    for (int64_t j = 0; j < model->count && !missed; j++)
        missed = model->z[j] != 0 && model_steepness(model, j, model->slope[j]) >
                                         0.5 * trust->violation * model->norm[j];
    trust->misses = missed ? trust->misses + 1 : 0;
}

/* With errors N in the columns A, the Hessian is wrong by A'N + N'A + N'N. The first two shrink
 * with the root of columns over rows, as random products do. Against the flattest direction of A,
 * N is larger by the root of the condition number, which the pace of the products follows. */
double sketch_reach(struct strategy *strategy, const struct model *model)
{
    const struct design *a = strategy->g->design;
    judge_last_step(&strategy->trust, model);
    if (!a || !a->sketch || strategy->precise || strategy->trust.misses >= MOST_MISSES)
        return 1;
    double worst = 0;
    double squares = 0;
    for (int64_t j = 0; j < model->count; j++) {
        double noise = sketch_noise(a->sketch, model->set[j]);
        worst = larger(worst, noise);
        squares += noise * noise;
    }
    double stretch = larger(1, strategy->iterative.pace);
    double reach = stretch * sqrt(squares / (double)a->rows) + pow(stretch * worst, 2);
    return reach <= FARTHEST_REACH ? larger(reach, 1e-4) : 1;
}
