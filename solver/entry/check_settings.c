#include <inttypes.h>

#include "solver/base/fault.h"
#include "solver/entry/entry.h"
#include "solver/select/rules.h"

enum { MOST_POINTS = 10000000 };

static const struct range FRACTION = {0, 1, true, true, "a number above 0 and below 1"};
static const struct range SHARE = {0, 1, true, false, "a number above 0 and at most 1"};
static const struct range HALF = {0, 0.5, true, true, "a number above 0 and below 0.5"};

static riata_error check_numbers(const riata_settings *s, riata_fault *fault)
{
    const struct {
        const char *field;
        double value;
        bool optional;
        const struct range *range;
    } members[] = {
        {"kkt", s->kkt, true, &NOT_NEGATIVE},
        {"residual", s->residual, true, &POSITIVE},
        {"objective", s->objective, true, &FINITE},
        {"seconds", s->seconds, true, &NOT_NEGATIVE},
        {"gamma", s->gamma, true, &POSITIVE},
        {"sigma", s->sigma, false, &HALF},
        {"beta", s->beta, false, &FRACTION},
        {"switch_after", (double)s->switch_after, false, &NOT_NEGATIVE},
        {"switch_step", s->switch_step, false, &POSITIVE},
        {"count", (double)s->count, false, &POSITIVE},
        {"min_ratio", s->min_ratio, false, &SHARE},
        {"noise_norm", s->noise_norm, true, &NOT_NEGATIVE},
        {"tau", s->tau, false, &POSITIVE},
        {"q", s->q, false, &FRACTION},
        {"w0", s->w0, true, &POSITIVE},
        {"threads", (double)s->threads, false, &POSITIVE},
    };
    riata_error error = RIATA_OK;
    for (size_t j = 0; !error && j < sizeof members / sizeof *members; j++)
        if (!members[j].optional || !isnan(members[j].value))
            error = check_range(members[j].field, &members[j].value, -1, members[j].range, fault);
    return error;
}

static bool has_bounds(const riata_problem *problem)
{
    for (int64_t k = 0; (problem->lower || problem->upper) && k < coefficients_of(problem); k++)
        if ((problem->lower && isfinite(problem->lower[k])) ||
            (problem->upper && isfinite(problem->upper[k])))
            return true;
    return false;
}

static bool is_quadratic(const riata_problem *problem)
{
    return problem->type == RIATA_QUADRATIC ||
           (problem->type != RIATA_CALLBACK && problem->loss == RIATA_SQUARED);
}

static riata_error check_method(const struct input *input, riata_fault *fault)
{
    const riata_settings *settings = &input->settings;
    const struct method *method = method_of(settings->method);
    if (!method)
        return fault_in(fault, "method", "%d is no method; give a riata_method",
                        (int)settings->method);
    if ((size_t)settings->lcp > RIATA_LCP_LEMKE)
        return fault_in(fault, "lcp", "%d is no solver; give a riata_lcp", (int)settings->lcp);
    if (!method->takes_bounds && has_bounds(&input->problem))
        return fault_in(fault, "method", "%s takes no bounds; use auto, sparsa or fista",
                        method->name);
    if (!method->takes_any_g && !is_quadratic(&input->problem))
        return fault_in(fault, "method",
                        "%s serves the squared loss and quadratic problems alone; use auto, "
                        "modbssn, bssn, hybrid, ssn, sparsa or fista",
                        method->name);
    if (!method->from_paper && !isnan(settings->gamma))
        return fault_in(fault, "gamma",
                        "%s takes no gamma; leave it out, or use modbssn, bssn, hybrid or ssn",
                        method->name);
    if (!isnan(settings->residual) && isnan(settings->gamma))
        return fault_in(fault, "residual",
                        "the residual is defined by gamma; give gamma and one of modbssn, bssn, "
                        "hybrid and ssn, or use the tolerance kkt");
    return RIATA_OK;
}

static riata_error check_discrepancy(const riata_settings *settings, riata_fault *fault)
{
    if (isnan(settings->noise_norm))
        return fault_in(fault, "noise_norm",
                        "the discrepancy principle needs the norm of the noise; give noise_norm");
    if (discrepancy_points(settings->q) > MOST_POINTS)
        return fault_in(fault, "q", "%.17g would take over %d steps; give a smaller q", settings->q,
                        MOST_POINTS);
    return RIATA_OK;
}

static riata_error check_cross_validation(const struct input *input, riata_fault *fault)
{
    const riata_settings *settings = &input->settings;
    if ((size_t)settings->choose > RIATA_CHOOSE_1SE)
        return fault_in(fault, "choose", "%d is no choice; give a riata_choose",
                        (int)settings->choose);
    return check_range("fold_labels", settings->fold_labels, input->problem.matrix->rows, &FINITE,
                       fault);
}

static riata_error check_rule(const struct input *input, riata_fault *fault)
{
    const riata_problem *problem = &input->problem;
    const riata_settings *settings = &input->settings;
    if (!rule_of(settings->rule))
        return fault_in(fault, "rule", "%d is no rule; give a riata_rule", (int)settings->rule);
    int ways = !isnan(problem->w) + !isnan(problem->w_ratio) + (settings->rule != RIATA_RULE_NONE);
    if (ways != 1)
        return fault_in(fault, "penalty",
                        "w is %s; give exactly one of w, w_ratio and a rule to select it",
                        ways ? "set in more than one way" : "not set");
    if (settings->rule > RIATA_RULE_PATH && problem->type >= RIATA_QUADRATIC)
        return fault_in(fault, "rule",
                        "this rule needs residuals, which this type of problem lacks; use path");
    if (settings->rule == RIATA_RULE_DISCREPANCY)
        return check_discrepancy(settings, fault);
    if (settings->rule == RIATA_RULE_SUPPORT &&
        (settings->nonzeros < 0 || settings->nonzeros > coefficients_of(problem)))
        return fault_in(fault, "nonzeros", "give the number of nonzeros wanted, from 0 to %" PRId64,
                        coefficients_of(problem));
    if (settings->count > MOST_POINTS)
        return fault_in(fault, "count", "a path has at most %d points; give fewer", MOST_POINTS);
    return check_range("grid", settings->grid, settings->count, &NOT_NEGATIVE, fault);
}

riata_error check_settings(const struct input *input, riata_fault *fault)
{
    riata_error error = check_numbers(&input->settings, fault);
    if (!error)
        error = check_method(input, fault);
    if (!error)
        error = check_rule(input, fault);
    if (!error && input->settings.rule == RIATA_RULE_CV)
        error = check_cross_validation(input, fault);
    if (!error)
        error = check_range("start", input->settings.start, coefficients_of(&input->problem),
                            &FINITE, fault);
    return error;
}
