/* The defaults, and structs of other versions' sizes. */
#include "solver/base/fault.h"
#include "solver/entry/entry.h"

static const riata_problem default_problem = {
    .rho = 1, .delta = 1.345, .intercept = true, .w = NAN, .w_ratio = NAN};

static const riata_settings default_settings = {.kkt = NAN,
                                                .residual = NAN,
                                                .objective = NAN,
                                                .iterations = -1,
                                                .seconds = NAN,
                                                .gamma = NAN,
                                                .sigma = 0.01,
                                                .beta = 0.5,
                                                .switch_after = 250,
                                                .switch_step = 1e-5,
                                                .count = 100,
                                                .min_ratio = 1e-3,
                                                .nonzeros = -1,
                                                .noise_norm = NAN,
                                                .tau = 2,
                                                .q = 0.9,
                                                .w0 = NAN,
                                                .threads = 1,
                                                .folds = 5};

static void initialise(void *theirs, size_t size, const void *defaults, size_t known)
{
    memset(theirs, 0, size);
    memcpy(theirs, defaults, size < known ? size : known);
    if (size >= sizeof size)
        memcpy(theirs, &size, sizeof size);
}

void riata_problem_init(riata_problem *problem, size_t size)
{
    initialise(problem, size, &default_problem, sizeof default_problem);
}

void riata_settings_init(riata_settings *settings, size_t size)
{
    initialise(settings, size, &default_settings, sizeof default_settings);
}

/* The size of each struct in the first release: no caller's is smaller. */
enum {
    FIRST_PROBLEM_SIZE = offsetof(riata_problem, upper) + sizeof(double *),
    FIRST_SETTINGS_SIZE = offsetof(riata_settings, idle_cores) + sizeof(void (*)(void)),
};

/* Members that an older caller lacks keep their defaults. Those of a newer one would be ignored,
 * so it is refused. */
static riata_error overlay(void *ours, size_t known, const void *theirs, size_t first,
                           const char *name, riata_fault *fault)
{
    size_t size = 0;
    memcpy(&size, theirs, sizeof size);
    if (size < first || size > known)
        return fault_in(fault, "size",
                        "the %s has size %zu; fill it with riata_%s_init, and compile against "
                        "riata.h of this library, version %s, or an older one",
                        name, size, name, riata_version());
    memcpy(ours, theirs, size);
    return RIATA_OK;
}

riata_error input_read(struct input *input, const riata_problem *problem,
                       const riata_settings *settings, bool thorough, riata_fault *fault)
{
    *input = (struct input){default_problem, default_settings};
    if (!problem)
        return fault_in(fault, "problem", "the problem is NULL; fill one with riata_problem_init");
    riata_settings *ours = &input->settings;
    riata_error error =
        overlay(&input->problem, sizeof *problem, problem, FIRST_PROBLEM_SIZE, "problem", fault);
    if (!error && settings)
        error = overlay(ours, sizeof *ours, settings, FIRST_SETTINGS_SIZE, "settings", fault);
    if (!error)
        error = check_problem(&input->problem, thorough, fault);
    if (!error)
        error = check_settings(input, fault);
    if (error)
        return error;
    if (isnan(ours->kkt) && isnan(ours->residual) && isnan(ours->objective))
        ours->kkt = 1e-8;
    if (ours->iterations < 0)
        ours->iterations = method_of(ours->method)->iterations;
    return RIATA_OK;
}
