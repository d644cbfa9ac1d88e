/* One problem, solved at one w after another, each from the solution before.
 *
 * A walk stands on the data or on a digest of it (see smooth/digest.h). It leaves the digest, for
 * good, when a solve there falls short or loses digits, and when a point is to be confirmed. */
#ifndef SOLVER_SELECT_WALK_H
#define SOLVER_SELECT_WALK_H

#include "solver/select/null_fit.h"
#include "solver/smooth/digest.h"

struct ground {
    struct task task;
    struct run run;
};

/* Start with the first three set. Close it, after a failure too. */
struct walk {
    struct smooth_request request;
    const riata_settings *settings;
    method_function *method;

    struct ground data, digest;
    struct run *run;          /* of the ground that it stands on */
    struct null_fit null_fit; /* on the data, if it was asked for */
    double w;                 /* the caller's, of the last solve */
};

/* For a problem beside the caller's, which auto solves unobserved: a fold, or the refit. */
riata_settings walk_aside_settings(const riata_settings *settings);

/* Stands on the data, at u = 0. */
riata_error walk_open(struct walk *walk);

/* Moves to a digest, with its point if it has one. It stays as it is if that share of the digest is
 * not sound. */
riata_error walk_digest(struct walk *walk, const struct digest_share *share);

/* With w NaN it only certifies the point that it stands at. */
riata_error walk_solve(struct walk *walk, double w);

/* Whether the last solve's certificate came from all of the data, in double precision. */
bool walk_is_confirmed(const struct walk *walk);

/* Makes it so, going on with that solve if the data should disagree. */
riata_error walk_confirm(struct walk *walk);

/* Goes back to one of its points, and confirms it. */
riata_error walk_revisit(struct walk *walk, const riata_point *point);

/* Writes all of a point's coefficients. */
void point_spread(const riata_point *point, int64_t coefficients, double *u);

static inline bool walk_is_on_digest(const struct walk *walk)
{
    return walk->run == &walk->digest.run;
}

/* Frees what the solves hold, and leaves the data's task open. */
void walk_rest(struct walk *walk);
void walk_close(struct walk *walk);

#endif
