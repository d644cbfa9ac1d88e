/* The methods, and the names of things. */
#include <cblas.h>

#include "solver/entry/entry.h"
#include "solver/kernels/kernels.h"

const struct method *method_of(riata_method method)
{
    static const struct method methods[] = {
        [RIATA_AUTO] = {"auto", auto_solve, 10000, .takes_bounds = true, .takes_any_g = true},
        [RIATA_MODBSSN] = {"modbssn", newton_solve, 10000, .from_paper = true, .takes_any_g = true},
        [RIATA_BSSN] = {"bssn", newton_solve, 10000, .from_paper = true, .takes_any_g = true},
        [RIATA_HYBRID] = {"hybrid", newton_solve, 10000, .from_paper = true, .takes_any_g = true},
        [RIATA_SSN] = {"ssn", newton_solve, 10000, .from_paper = true, .takes_any_g = true},
        [RIATA_SPARSA] = {"sparsa", sparsa_solve, 100000, .takes_bounds = true,
                          .takes_any_g = true},
        [RIATA_GPSR_BB] = {"gpsr_bb", gpsr_bb_solve, 100000, .takes_any_g = false},
        [RIATA_FISTA] = {"fista", fista_solve, 100000, .takes_bounds = true, .takes_any_g = true},
    };
    return (size_t)method < sizeof methods / sizeof *methods ? &methods[method] : NULL;
}

const char *riata_method_name(riata_method method)
{
    return method_of(method) ? method_of(method)->name : NULL;
}

const char *riata_status_name(riata_status status)
{
    static const char *const names[] = {
        [RIATA_CONVERGED] = "converged",
        [RIATA_ITERATION_LIMIT] = "iteration_limit",
        [RIATA_TIME_LIMIT] = "time_limit",
        [RIATA_CANCELLED] = "cancelled",
        [RIATA_STALLED] = "stalled",
        [RIATA_UNBOUNDED] = "unbounded",
        [RIATA_TARGET_NOT_REACHED] = "target_not_reached",
    };
    return (size_t)status < sizeof names / sizeof *names ? names[status] : NULL;
}

const char *riata_version(void)
{
    return RIATA_VERSION;
}

const char *riata_vector_kernels(void)
{
    return kernels->name;
}

const char *riata_blas_kernel(void)
{
    return openblas_get_corename();
}
