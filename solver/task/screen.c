#include "solver/task/screen.h"

#include "solver/matrices/sketch.h"
#include "solver/smooth/linear.h"

void screen_gradient(const struct task *task, double *error, int64_t *doubtful)
{
    struct smooth *g = task->g;
    if (g->has_gradient || !g->design || !g->design->sketch || !isfinite(g->value))
        return;
    sketch_adjoint(g->design->sketch, linear_of(g)->sd, g->gradient, error);

    double surely = 0; /* the worst violation is at least this */
    for (int64_t k = 0; k < g->n; k++) {
        double violation = task_steepness(task, k, g->gradient[k]) - error[k];
        if (violation > surely * g->norm[k] && g->norm[k] > 0 && g->x[k] == 0)
            surely = violation / g->norm[k];
    }
    int64_t count = 0;
    for (int64_t k = 0; k < g->n; k++) {
        double violation = task_steepness(task, k, g->gradient[k]) + error[k];
        if (g->x[k] != 0 || g->norm[k] == 0 || !(violation < surely * g->norm[k]))
            doubtful[count++] = k;
    }
    if (count > g->n - g->n / 4)
        return; /* a full pass costs little more, and is final */
    smooth_slopes(g, doubtful, count, error);
    for (int64_t j = 0; j < count; j++)
        g->gradient[doubtful[j]] = error[j];
    g->has_gradient = g->screened = true;
}
