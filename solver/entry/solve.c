/* riata_check and riata_solve. */
#include <cblas.h>
#include <pthread.h>

#include "solver/base/fault.h"
#include "solver/base/pool.h"
#include "solver/entry/entry.h"
#include "solver/select/folds.h"
#include "solver/select/select.h"

/* Solves run side by side, where BLAS threads would slow them and change their bits. */
static void use_one_blas_thread(void)
{
    openblas_set_num_threads(1);
}

static void prepare_blas(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, use_one_blas_thread);
}

/* The checks allocate too, so the limit is read before they have judged the settings. */
static size_t memory_limit(const riata_settings *settings)
{
    size_t needed = offsetof(riata_settings, memory) + sizeof settings->memory;
    return settings && settings->size >= needed ? settings->memory : 0;
}

riata_error describe_shortage(riata_error error, const struct account *account, riata_fault *fault)
{
    if (error == RIATA_ERROR_MEMORY && account->overdrawn)
        (void)fault_in(
            fault, "memory",
            "the solve needs more than %zu bytes; allow more, or solve a smaller problem",
            account->limit);
    else if (error == RIATA_ERROR_MEMORY)
        (void)fault_in(fault, "", "memory ran out; free some, or solve a smaller problem");
    return error;
}

/* A solve finds these faults when it deals the folds for itself. */
static riata_error check_folds(const struct input *input, riata_fault *fault)
{
    struct pool pool = {0};
    struct folds folds;
    riata_error error = folds_deal(&folds, &input->problem, &input->settings, &pool, fault);
    pool_release(&pool);
    return error;
}

riata_error riata_check(const riata_problem *problem, const riata_settings *settings,
                        riata_fault *fault)
{
    struct input input;
    struct account account = {.limit = memory_limit(settings)};
    struct account *outer = account_enter(&account);
    prepare_blas();
    riata_error error = input_read(&input, problem, settings, true, fault);
    if (!error && input.settings.rule == RIATA_RULE_CV)
        error = check_folds(&input, fault);
    account_enter(outer);
    return describe_shortage(error, &account, fault);
}

static riata_error read_and_solve(const riata_problem *problem, const riata_settings *settings,
                                  riata_result **result, riata_fault *fault)
{
    double started = watch_now();
    struct input input;
    prepare_blas();
    riata_error error = input_read(&input, problem, settings, false, fault);
    if (error)
        return error;
    struct watch watch = watch_start(&input.settings, started);
    struct answer *answer = answer_new();
    if (!answer)
        return RIATA_ERROR_MEMORY;
    struct smooth_request request = {.problem = &input.problem,
                                     .as_posed = !isnan(input.settings.gamma),
                                     .watch = &watch,
                                     .fault = fault};
    error = select_w(&request, &input.settings, method_of(input.settings.method)->solve, answer);
    answer->result.seconds = watch_seconds(&watch);
    if (error)
        riata_result_free(&answer->result);
    else
        *result = &answer->result;
    return error;
}

riata_error riata_solve(const riata_problem *problem, const riata_settings *settings,
                        riata_result **result, riata_fault *fault)
{
    if (!result)
        return fault_in(fault, "", "there is no place for the result; give one");
    *result = NULL;
    struct account account = {.limit = memory_limit(settings)};
    struct account *outer = account_enter(&account);
    riata_error error = read_and_solve(problem, settings, result, fault);
    account_enter(outer);
    return describe_shortage(error, &account, fault);
}
