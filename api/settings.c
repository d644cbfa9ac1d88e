#include "api/settings.h"

#include "api/arrays.h"

bool read_tolerances(const struct node *node, riata_settings *settings)
{
    const struct field fields[] = {
        {"kkt", .number = &settings->kkt},
        {"residual", .number = &settings->residual},
        {"objective", .number = &settings->objective},
        {0},
    };
    return read_fields(node, fields);
}

bool read_limits(const struct node *node, riata_settings *settings)
{
    const struct field fields[] = {
        {"iterations", .count = &settings->iterations},
        {"seconds", .number = &settings->seconds},
        {0},
    };
    return read_fields(node, fields);
}

bool read_options(const struct node *node, const struct choice *method, riata_settings *settings)
{
    const unsigned hybrid = BIT(RIATA_HYBRID);
    const unsigned damped = BIT(RIATA_MODBSSN) | BIT(RIATA_BSSN) | hybrid;
    const unsigned newton = damped | BIT(RIATA_SSN);
    struct choice lcp = {
        "lcp", (int)settings->lcp,
        .names = {
            [RIATA_LCP_AUTO] = "auto", [RIATA_LCP_NEWTON] = "newton", [RIATA_LCP_LEMKE] = "lemke"}};
    const struct field fields[] = {
        {"gamma", .number = &settings->gamma, .when = method, newton},
        {"sigma", .number = &settings->sigma, .when = method, damped},
        {"beta", .number = &settings->beta, .when = method, damped},
        {"switch_after", .count = &settings->switch_after, .when = method, hybrid},
        {"switch_step", .number = &settings->switch_step, .when = method, hybrid},
        {"lcp", .choice = &lcp, .when = method, newton},
        {"threads", .count = &settings->threads},
        {0},
    };
    if (!read_fields(node, fields))
        return false;
    settings->lcp = (riata_lcp)lcp.value;
    return true;
}

static bool read_grid(const struct node *node, riata_settings *settings)
{
    static const char *const rivals[] = {"count", "min_ratio"};
    for (size_t i = 0; i < sizeof rivals / sizeof *rivals; i++) {
        struct node rival = node_member(node->parent, rivals[i]);
        if (rival.json)
            return node_refuse(&rival, "does not apply when w lists the grid; remove one of them");
    }
    settings->grid = read_numbers(node, &settings->count);
    return settings->grid &&
           (settings->count > 0 || node_refuse(node, "is empty; give at least one value of w"));
}

bool read_select(const struct node *node, riata_settings *settings)
{
    if (!node->json)
        return true;
    enum { PATH, CV, AIC, BIC, SUPPORT, DISCREPANCY };
    static const riata_rule rules[] = {RIATA_RULE_PATH, RIATA_RULE_CV,      RIATA_RULE_AIC,
                                       RIATA_RULE_BIC,  RIATA_RULE_SUPPORT, RIATA_RULE_DISCREPANCY};
    struct choice rule = {"rule", .names = {"path", "cv", "aic", "bic", "support", "discrepancy"}};
    struct choice choose = {"choose", (int)settings->choose,
                            .names = {[RIATA_CHOOSE_MIN] = "min", [RIATA_CHOOSE_1SE] = "1se"}};
    const unsigned discrepancy = BIT(DISCREPANCY);
    const unsigned on_a_grid = discrepancy - 1;
    struct node grid = {0};
    struct node folds = {0};
    int64_t seed = 0;
    const struct field fields[] = {
        {"rule", .choice = &rule, .required = true},
        {"w", .node = &grid, .when = &rule, on_a_grid},
        {"count", .count = &settings->count, .when = &rule, on_a_grid},
        {"min_ratio", .number = &settings->min_ratio, .when = &rule, on_a_grid},
        {"nonzeros", .count = &settings->nonzeros, .when = &rule, BIT(SUPPORT), .required = true},
        {"noise_norm", .number = &settings->noise_norm, .when = &rule, discrepancy,
         .required = true},
        {"tau", .number = &settings->tau, .when = &rule, discrepancy},
        {"q", .number = &settings->q, .when = &rule, discrepancy},
        {"w0", .number = &settings->w0, .when = &rule, discrepancy},
        {"folds", .node = &folds, .when = &rule, BIT(CV)}, /* for read_folds */
        {"seed", .count = &seed, .when = &rule, BIT(CV)},
        {"choose", .choice = &choose, .when = &rule, BIT(CV)},
        {0},
    };
    if (!read_fields(node, fields))
        return false;
    settings->rule = rules[rule.value];
    settings->seed = (uint64_t)seed;
    settings->choose = (riata_choose)choose.value;
    return !grid.json || read_grid(&grid, settings);
}

bool read_folds(const struct node *select, struct job *job)
{
    struct node folds = node_member(select, "folds");
    struct node seed = node_member(select, "seed");
    if (!folds.json)
        return true;
    if (cJSON_IsNumber(folds.json))
        return read_count(&folds, &job->settings.folds);
    if (seed.json)
        return node_refuse(&seed, "does not apply when folds gives the labels; remove it");
    return read_row_vector(&folds, job, &job->settings.fold_labels);
}
