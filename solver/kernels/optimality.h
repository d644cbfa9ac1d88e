/* The optimality conditions on all coordinates; kernels.h describes the kernel. */
#ifndef SOLVER_KERNELS_OPTIMALITY_H
#define SOLVER_KERNELS_OPTIMALITY_H

#include "solver/kernels/kernels.h"
#include "solver/kernels/lanes.h"

/* As steepness in task.h. */
INLINE vec steepness_at(const struct coordinates *c, int64_t i, int64_t m, vec x, vec slope)
{
    vec weight = c->w * load(c->factor + i, m);
    vec up = -slope - choose(x >= 0, weight, -weight);
    vec down = slope - choose(x <= 0, weight, -weight);
    if (c->lower) {
        up = choose(x < load(c->upper + i, m), up, splat(-INFINITY));
        down = choose(x > load(c->lower + i, m), down, splat(-INFINITY));
    }
    return maximum(up, down);
}

static struct optimality optimality(const struct coordinates *coordinates, double *scores)
{
    const struct coordinates c = *coordinates;
    vec worst = {0};
    vec mass = {0};
    vec penalty = {0};
    vec nonzeros = {0};
    EACH_VECTOR(0, c.n, {
        vec x = load(c.x + i, m);
        vec norm = load(c.norm + i, m);
        vec slope = load(c.slope + i, m);
        if (c.mean)
            slope -= c.slope[c.n - 1] * load(c.mean + i, m);
        vec score = choose(norm > 0, steepness_at(&c, i, m, x, slope) / norm, splat(-INFINITY));
        if (scores)
            store(scores + i, m, score);
        worst = maximum(worst, score);
        mass += magnitude(slope);
        penalty += load(c.factor + i, m) * magnitude(x);
        nonzeros += choose(x != 0, splat(1), splat(0));
    });
    return (struct optimality){greatest(worst), total(mass), c.w * total(penalty),
                               (int64_t)total(nonzeros)};
}

#endif
