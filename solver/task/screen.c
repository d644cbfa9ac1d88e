#include "solver/task/screen.h"

#include "solver/matrices/sketch.h"
#include "solver/smooth/linear.h"

static int64_t find_doubtful(const struct smooth *g, const struct screen *screen)
{
    const double *scores = screen->scores;
    const double *error = screen->error;
    double surely = 0; /* the worst score is at least this */
    for (int64_t k = 0; k < g->n; k++)
        if (scores[k] - error[k] > surely && g->x[k] == 0)
            surely = scores[k] - error[k];
    int64_t count = 0;
    for (int64_t k = 0; k < g->n; k++)
        if ((g->x[k] != 0 || scores[k] + error[k] >= surely) && error[k] > 0)
            screen->doubtful[count++] = k;
    return count;
}

static void make_exact(struct smooth *g, const struct screen *screen, int64_t count)
{
    smooth_slopes(g, screen->doubtful, count, screen->slopes);
    for (int64_t j = 0; j < count; j++) {
        g->gradient[screen->doubtful[j]] = screen->slopes[j];
        screen->error[screen->doubtful[j]] = 0;
    }
}

void screen_gradient(struct task *task, const struct screen *screen)
{
    struct smooth *g = task->g;
    if (!g->design || !g->design->sketch || !isfinite(g->value) ||
        (g->has_gradient && !g->screened))
        return;
    if (!g->has_gradient) /* else the estimates stand, and only w has changed */
        sketch_adjoint(g->design->sketch, linear_of(g)->sd, g->gradient, screen->error);
    g->has_gradient = g->screened = false;
    if (!isfinite(task_optimality(task, screen->scores).mass))
        return;
    int64_t count = find_doubtful(g, screen);
    if (count > g->n - g->n / 4)
        return; /* a full pass costs little more, and is final */
    make_exact(g, screen, count);
    g->has_gradient = g->screened = true;
    task->screened_w = task->w;
}

void screen_complete(struct task *task, const struct screen *screen)
{
    struct smooth *g = task->g;
    int64_t count = 0;
    for (int64_t k = 0; k < g->n; k++)
        if (screen->error[k] != 0 || g->norm[k] == 0)
            screen->doubtful[count++] = k;
    make_exact(g, screen, count);
    g->screened = false;
}
