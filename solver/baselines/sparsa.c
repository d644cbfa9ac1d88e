/* SpaRSA, of Wright, Nowak and Figueiredo (2009): proximal gradient steps of Barzilai and
 * Borwein's length, halved until J lies enough below the largest of its last few values. */
#include "solver/baselines/descent.h"

/* J(x + s) <= J(x) + rise - sigma alpha |s|^2 / 2 */
static bool search(struct descent *d, double rise, struct trial *trial)
{
    do {
        *trial = descent_propose(d);
        if (descent_evaluate(d, trial, rise - SUFFICIENT / 2 * trial->length - trial->penalty))
            return true;
    } while (descent_shorten(d, trial));
    return false;
}

static void iterate(struct descent *d)
{
    struct recall recall = {{0}};
    double rise = 0;
    while (descent_report(d)) {
        struct trial trial;
        descent_rebase(d);
        if (!search(d, rise, &trial))
            return;
        rise = recall_change(&recall, trial.change + trial.penalty);
        descent_adapt(d, &trial);
    }
}

riata_error sparsa_solve(struct run *run)
{
    return descent_run(run, 0, iterate);
}
