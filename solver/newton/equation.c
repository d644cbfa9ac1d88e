#include "solver/newton/equation.h"

double equation_merit(const struct equation *f)
{
    struct smooth *g = f->task->g;
    if (!isfinite(g->value))
        return INFINITY;
    smooth_gradient(g);
    double sum = 0;
    for (int64_t k = 0; k < g->n; k++) {
        double residual = residual_of(f, k);
        sum += residual * residual;
    }
    return sum;
}
