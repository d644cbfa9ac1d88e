#include "solver/task/screen.h"

#include "solver/matrices/sketch.h"
#include "solver/smooth/linear.h"

void screen_gradient(const struct task *task, double *scores, double *error, int64_t *doubtful)
{
    struct smooth *g = task->g;
    if (g->has_gradient || !g->design || !g->design->sketch || !isfinite(g->value))
        return;
    sketch_adjoint(g->design->sketch, linear_of(g)->sd, g->gradient, error);
    if (!isfinite(task_optimality(task, scores).mass))
        return;

    double surely = 0; /* the worst score is at least this */
    for (int64_t k = 0; k < g->n; k++)
        if (scores[k] - error[k] > surely && g->x[k] == 0)
            surely = scores[k] - error[k];
    int64_t count = 0;
    for (int64_t k = 0; k < g->n; k++)
        if (g->x[k] != 0 || scores[k] + error[k] >= surely)
            doubtful[count++] = k;
    if (count > g->n - g->n / 4)
        return; /* a full pass costs little more, and is final */
    smooth_slopes(g, doubtful, count, error);
    for (int64_t j = 0; j < count; j++)
        g->gradient[doubtful[j]] = error[j];
    g->has_gradient = g->screened = true;
}
