/* A compiled caller holds these numbers. Members and values may only be added after them. */
#include "riata.h"
#include "tests/unit/suite.h"

struct fact {
    const char *name;
    size_t found, released;
};

/* clang-format off */
#define AT(type, member, offset) {#type "." #member, offsetof(riata_##type, member), offset}
#define IS(name, value) {#name, RIATA_##name, value}
/* clang-format on */

static void assert_facts(const struct fact *facts, size_t count)
{
    for (size_t j = 0; j < count; j++)
        ck_assert_msg(facts[j].found == facts[j].released, "%s is %zu, and was released as %zu",
                      facts[j].name, facts[j].found, facts[j].released);
}

START_TEST(each_member_stays_at_its_offset)
{
    /* clang-format off */
    static const struct fact facts[] = {
        AT(fault, field, 0), AT(fault, index, 8), AT(fault, column, 16), AT(fault, message, 24),

        AT(problem, size, 0), AT(problem, type, 8), AT(problem, loss, 12), AT(problem, matrix, 16),
        AT(problem, target, 24), AT(problem, rho, 32), AT(problem, delta, 40),
        AT(problem, intercept, 48), AT(problem, standardize, 49), AT(problem, sample_weights, 56),
        AT(problem, offset, 64), AT(problem, coefficients, 72), AT(problem, context, 80),
        AT(problem, value, 88), AT(problem, gradient, 96), AT(problem, hessian_block, 104),
        AT(problem, hessian_product, 112), AT(problem, w, 120), AT(problem, w_ratio, 128),
        AT(problem, factors, 136), AT(problem, ridge, 144), AT(problem, lower, 152),
        AT(problem, upper, 160), AT(problem, names, 168), AT(problem, scales_are_meant, 176),

        AT(iteration, iteration, 0), AT(iteration, objective, 8), AT(iteration, kkt, 16),
        AT(iteration, nonzeros, 24), AT(iteration, seconds, 32), AT(iteration, residual, 40),
        AT(iteration, step, 48), AT(iteration, lcp_size, 56), AT(iteration, system_size, 64),
        AT(iteration, solves, 72),

        AT(point, w, 0), AT(point, status, 8), AT(point, iterations, 16), AT(point, objective, 24),
        AT(point, kkt, 32), AT(point, intercept, 40), AT(point, nonzeros, 48),
        AT(point, indices, 56), AT(point, values, 64), AT(point, residual_norm, 72),
        AT(point, standard_error, 80), AT(point, adjusted_r2, 88), AT(point, score, 96),
        AT(point, score_error, 104),

        AT(fold, fold, 0), AT(fold, folds, 8), AT(fold, seconds, 16), AT(fold, path_length, 24),
        AT(fold, losses, 32),

        AT(result, status, 0), AT(result, message, 8), AT(result, coefficients, 16),
        AT(result, u, 24), AT(result, point, 32), AT(result, w_max, 40), AT(result, iterations, 48),
        AT(result, seconds, 56), AT(result, path_length, 64), AT(result, path, 72),
        AT(result, selected, 80), AT(result, warning_count, 88), AT(result, warnings, 96),
        AT(result, refit, 104), AT(result, refit_u, 112),

        AT(settings, size, 0), AT(settings, method, 8), AT(settings, lcp, 12),
        AT(settings, start, 16), AT(settings, kkt, 24), AT(settings, residual, 32),
        AT(settings, objective, 40), AT(settings, iterations, 48), AT(settings, seconds, 56),
        AT(settings, gamma, 64), AT(settings, sigma, 72), AT(settings, beta, 80),
        AT(settings, switch_after, 88), AT(settings, switch_step, 96), AT(settings, rule, 104),
        AT(settings, grid, 112), AT(settings, count, 120), AT(settings, min_ratio, 128),
        AT(settings, nonzeros, 136), AT(settings, noise_norm, 144), AT(settings, tau, 152),
        AT(settings, q, 160), AT(settings, w0, 168), AT(settings, context, 176),
        AT(settings, on_iteration, 184), AT(settings, on_point, 192), AT(settings, cancelled, 200),
        AT(settings, threads, 208), AT(settings, idle_cores, 216), AT(settings, memory, 224),
        AT(settings, folds, 232), AT(settings, seed, 240), AT(settings, fold_labels, 248),
        AT(settings, choose, 256), AT(settings, on_fold, 264), AT(settings, refit, 272),
    };
    /* clang-format on */
    if (sizeof(void *) != 8)
        return;
    assert_facts(facts, sizeof facts / sizeof *facts);
    ck_assert_uint_eq(sizeof(riata_fault), 344);
}

START_TEST(each_name_keeps_its_value)
{
    /* clang-format off */
    static const struct fact facts[] = {
        IS(OK, 0), IS(ERROR_INPUT, 1), IS(ERROR_MEMORY, 2),
        IS(REGRESSION, 0), IS(INVERSE, 1), IS(QUADRATIC, 2), IS(CALLBACK, 3),
        IS(SQUARED, 0), IS(L1_L2, 1), IS(HUBER, 2), IS(LOGISTIC, 3), IS(POISSON, 4),
        IS(CONVERGED, 0), IS(ITERATION_LIMIT, 1), IS(TIME_LIMIT, 2), IS(CANCELLED, 3),
        IS(STALLED, 4), IS(UNBOUNDED, 5), IS(TARGET_NOT_REACHED, 6),
        IS(AUTO, 0), IS(MODBSSN, 1), IS(BSSN, 2), IS(HYBRID, 3), IS(SSN, 4), IS(SPARSA, 5),
        IS(GPSR_BB, 6), IS(FISTA, 7),
        IS(LCP_AUTO, 0), IS(LCP_NEWTON, 1), IS(LCP_LEMKE, 2),
        IS(RULE_NONE, 0), IS(RULE_PATH, 1), IS(RULE_SUPPORT, 2), IS(RULE_DISCREPANCY, 3),
        IS(RULE_CV, 4), IS(RULE_AIC, 5), IS(RULE_BIC, 6),
        IS(CHOOSE_MIN, 0), IS(CHOOSE_1SE, 1),
    };
    /* clang-format on */
    assert_facts(facts, sizeof facts / sizeof *facts);
}

SUITE(layout)
{
    tcase_add_test(tests, each_member_stays_at_its_offset);
    tcase_add_test(tests, each_name_keeps_its_value);
}
