#include "solver/task/screen.h"

#include "solver/matrices/sketch.h"
#include "solver/smooth/linear.h"

static int64_t find_doubtful(const struct smooth *g, const struct screen *screen)
{
    const double *scores = screen->scores;
    const double *error = screen->error;
    double surely = 0; /* the worst score is at least this */
    int64_t candidates = 0;
    for (int64_t k = 0; k < g->n; k++)
        if (scores[k] + error[k] >= surely || g->x[k] != 0) {
            screen->doubtful[candidates++] = k;
            surely = g->x[k] == 0 ? larger(scores[k] - error[k], surely) : surely;
        }
    int64_t count = 0;
    for (int64_t c = 0; c < candidates; c++) {
        int64_t k = screen->doubtful[c];
        if ((g->x[k] != 0 || scores[k] + error[k] >= surely) && error[k] > 0)
            screen->doubtful[count++] = k;
    }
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

static void take_known(struct smooth *g, const struct screen *screen, struct known_slopes known)
{
    for (int64_t j = 0; j < known.count; j++) {
        g->gradient[known.set[j]] = known.values[j];
        screen->error[known.set[j]] = 0;
    }
}

static void make_rest_exact(struct smooth *g, const struct screen *screen)
{
    int64_t count = 0;
    for (int64_t k = 0; k < g->n; k++) {
        screen->doubtful[count] = k;
        count += screen->error[k] != 0 || g->norm[k] == 0;
    }
    make_exact(g, screen, count);
    g->has_gradient = true;
    g->screened = false;
}

static void screen_by_sketch(struct task *task, const struct screen *screen,
                             struct known_slopes known)
{
    struct smooth *g = task->g;
    if (!g->has_gradient) { /* else the estimates stand, and only w has changed */
        sketch_adjoint(g->design->sketch, linear_of(g)->sd, g->gradient, screen->error);
        take_known(g, screen, known);
    }
    g->has_gradient = g->screened = false;
    if (!isfinite(task_optimality(task, screen->scores).mass))
        return;
    int64_t count = find_doubtful(g, screen);
    if (count > g->n - g->n / 4) { /* all the rest cost little more, and are final */
        make_rest_exact(g, screen);
        return;
    }
    make_exact(g, screen, count);
    g->has_gradient = g->screened = true;
    task->screened_w = task->w;
}

void screen_gradient(struct task *task, const struct screen *screen, struct known_slopes known)
{
    struct smooth *g = task->g;
    if (!g->design || !g->design->stored || !isfinite(g->value) ||
        (g->has_gradient && !g->screened))
        return;
    if (g->design->sketch) {
        screen_by_sketch(task, screen, known);
    } else if (known.count > g->n / 50) {
        for (int64_t k = 0; k < g->n; k++)
            screen->error[k] = INFINITY;
        take_known(g, screen, known);
        make_rest_exact(g, screen);
    }
}

void screen_complete(struct task *task, const struct screen *screen)
{
    make_rest_exact(task->g, screen);
}
