/* J on a working set, with g replaced by its quadratic model about a point x:
 *
 *     minimise  s'(z - x) + (z - x)'H(z - x) / 2 + sum_j weight[j] |z[j]|,  lower <= z <= upper.
 *
 * A strategy lowers it from the z that it is given, until no violation is above the tolerance. */
#ifndef SOLVER_AUTO_MODEL_H
#define SOLVER_AUTO_MODEL_H

#include "solver/task/task.h"

struct model {
    int64_t count;
    int64_t *set; /* the coordinates; each other array has an entry for each of them */
    double *z;
    double *slope; /* s + H(z - x) */
    double *weight, *lower, *upper, *norm;
    double tolerance; /* on a violation divided by its norm */
};

/* Entries `from` to `from + count - 1`, in place. */
static inline struct model model_part(const struct model *m, int64_t from, int64_t count)
{
    return (struct model){count,           m->set + from,    m->z + from,
                          m->slope + from, m->weight + from, m->lower + from,
                          m->upper + from, m->norm + from,   m->tolerance};
}

static inline double model_steepness(const struct model *m, int64_t j, double slope)
{
    return steepness(m->z[j], slope, m->weight[j], m->lower[j], m->upper[j]);
}

static inline double model_violation(const struct model *m)
{
    double worst = 0;
    for (int64_t j = 0; j < m->count; j++) {
        double violation = model_steepness(m, j, m->slope[j]);
        if (violation > worst * m->norm[j])
            worst = violation / m->norm[j];
    }
    return worst;
}

/* The face of z is where the coordinates that sit on a kink or a bound stay there, and the others
 * keep their signs. On it the model is a plain quadratic. Returns 0 for a coordinate that is held,
 * and else its sign, taking 1 for one without a kink. */
static inline int model_side(const struct model *m, int64_t j, double z)
{
    if (z == m->lower[j] || z == m->upper[j])
        return 0;
    return m->weight[j] == 0 ? 1 : (z > 0) - (z < 0);
}

/* The slope of the model, l1 term included, in a coordinate that is free on the face. */
static inline double model_face_slope(const struct model *m, int64_t j)
{
    return m->slope[j] + copysign(m->weight[j], m->z[j]);
}

/* Where a free coordinate leaves the face, if it moves in the direction of `step`. */
static inline double model_edge(const struct model *m, int64_t j, double step)
{
    if (m->weight[j] > 0 && (m->z[j] > 0) != (step > 0))
        return 0;
    return step > 0 ? m->upper[j] : m->lower[j];
}

/* The best z[j] with the others fixed. A coordinate at 0 stays there unless its violation counts,
 * so that rounding errors put nothing into the support. */
static inline double model_best(const struct model *m, int64_t j, double slope, double curvature)
{
    if (m->z[j] == 0 && fabs(slope) <= m->weight[j] + 0.5 * m->tolerance * m->norm[j])
        return 0;
    double z = shrink(m->z[j] - slope / curvature, m->weight[j] / curvature);
    return clip(z, m->lower[j], m->upper[j]);
}

/* A stand-in for a curvature of 0: the step is then long, but finite. */
static inline double model_curvature(const struct model *m, int64_t j, double curvature)
{
    return curvature > 0 ? curvature : 1e-16 * m->norm[j] * m->norm[j];
}

#endif
