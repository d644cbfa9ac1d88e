/* L L' = a principal block of a profile, plus `shift` times its diagonal. L keeps the envelope,
 * and is updated as members leave and, if dense, as they join. A zeroed factor is empty.
 *
 * A member that leaves keeps its slot, as a row of the identity, until others join. */
#ifndef SOLVER_LINALG_CHOLESKY_H
#define SOLVER_LINALG_CHOLESKY_H

#include "solver/base/watch.h"
#include "solver/kernels/kernels.h"
#include "solver/linalg/profile.h"

struct cholesky {
    struct triangle l;
    int64_t *member; /* of each of the l.size slots; -1 once it has left */
    int64_t stride;  /* as in the profile */
    double shift;

    double *work;
    int64_t column_room, value_room;
    struct pool pool;
};

enum factoring {
    FACTORED,
    NOT_DEFINITE, /* this and the next two leave the factor empty */
    INTERRUPTED,
    OUT_OF_MEMORY,
};

/* Factors the block on `members`, which must rise if the profile is banded. */
enum factoring cholesky_factor(struct cholesky *factor, const struct profile *matrix,
                               const int64_t *members, int64_t count, double shift,
                               struct watch *watch);

/* Adds members to a factor of the same dense matrix, in O(size^2) each. Slots are renumbered. */
enum factoring cholesky_append(struct cholesky *factor, const struct profile *matrix,
                               const int64_t *members, int64_t count, struct watch *watch);

/* In O(size^2), or O(size * band). */
void cholesky_delete(struct cholesky *factor, int64_t slot);

/* b = (L L')^-1 b, with one entry a slot. */
void cholesky_solve(const struct cholesky *factor, double *b);

void cholesky_free(struct cholesky *factor);

#endif
