#include "solver/select/rules.h"

#include <inttypes.h>

#include "solver/smooth/linear.h"

static bool is_later(const riata_settings *settings, const riata_point *point,
                     const riata_point *chosen)
{
    (void)settings, (void)point, (void)chosen;
    return true;
}

static bool is_any(const riata_settings *settings, const riata_point *point)
{
    return is_later(settings, point, NULL);
}

static bool fits_support_better(const riata_settings *settings, const riata_point *point,
                                const riata_point *chosen)
{
    int64_t nearer = imaxabs(chosen->nonzeros - settings->nonzeros) -
                     imaxabs(point->nonzeros - settings->nonzeros);
    int surer = (point->status == RIATA_CONVERGED) - (chosen->status == RIATA_CONVERGED);
    if (nearer || surer)
        return nearer ? nearer > 0 : surer > 0;
    return point->residual_norm < chosen->residual_norm;
}

static bool has_support(const riata_settings *settings, const riata_point *point)
{
    return point->nonzeros == settings->nonzeros;
}

static bool is_within_noise(const riata_settings *settings, const riata_point *point)
{
    return point->residual_norm <= settings->tau * settings->noise_norm;
}

/* A tie goes to the sparser side. Where no point has a score, the last is taken. */
static bool scores_better(const riata_settings *settings, const riata_point *point,
                          const riata_point *chosen)
{
    (void)settings;
    return isnan(chosen->score) || point->score < chosen->score ||
           (point->score == chosen->score && point->w > chosen->w);
}

static bool has_score(const riata_settings *settings, const riata_point *point)
{
    (void)settings;
    return isfinite(point->score);
}

static double akaike(double rows)
{
    (void)rows;
    return 2;
}

const struct rule *rule_of(riata_rule rule)
{
    static const struct rule rules[] = {
        [RIATA_RULE_NONE] = {is_later, is_any, NULL, false, NULL},
        [RIATA_RULE_PATH] = {is_later, is_any, NULL, false, NULL},
        [RIATA_RULE_SUPPORT] =
            {fits_support_better, has_support,
             "no point of the path has that many nonzeros, so this is the nearest; "
             "use a finer or a longer grid",
             false, NULL},
        [RIATA_RULE_DISCREPANCY] = {is_later, is_within_noise,
                                    "no w down to 1e-12 times the first brings the residual within "
                                    "tau * noise_norm; check noise_norm, or raise tau",
                                    true, NULL},
        [RIATA_RULE_CV] =
            {scores_better, has_score,
             "no w has a finite score on two folds or more, so none is chosen; see the "
             "warnings, and give other folds or add a ridge",
             false, NULL},
        [RIATA_RULE_AIC] = {scores_better, is_any, NULL, false, akaike},
        [RIATA_RULE_BIC] = {scores_better, is_any, NULL, false, log},
    };
    return (size_t)rule < sizeof rules / sizeof *rules ? &rules[rule] : NULL;
}

/* ---- The values of w ---- */

double discrepancy_points(double q)
{
    return floor(log(1e-12) / log(q) + 1e-9) + 1;
}

double rule_w(const struct walk *walk, int64_t j)
{
    const riata_problem *problem = walk->request.problem;
    const riata_settings *settings = walk->settings;
    double w_max = walk->null_fit.w_max;
    if (settings->rule == RIATA_RULE_NONE)
        return isnan(problem->w) ? smaller(DBL_MAX, problem->w_ratio * w_max) : problem->w;
    if (settings->rule == RIATA_RULE_DISCREPANCY)
        return (isnan(settings->w0) ? w_max : settings->w0) * pow(settings->q, (double)j);
    if (settings->grid)
        return settings->grid[j];
    return j ? w_max * pow(settings->min_ratio, (double)j / (double)(settings->count - 1)) : w_max;
}

int64_t rule_points(const struct walk *walk)
{
    const riata_settings *settings = walk->settings;
    bool discrepancy = settings->rule == RIATA_RULE_DISCREPANCY;
    if (settings->rule == RIATA_RULE_NONE ||
        (!(rule_w(walk, 0) > 0) && (discrepancy || !settings->grid)))
        return 1;
    return discrepancy ? (int64_t)discrepancy_points(settings->q) : settings->count;
}

/* ---- The choice ---- */

/* The fit's term is m log(RSS / m) for the squared loss, and else twice the loss summed over the m
 * rows that have weight. */
double rule_criterion(const struct walk *walk, const riata_point *point)
{
    const struct rule *rule = rule_of(walk->settings->rule);
    const struct smooth *g = walk->data.task.g;
    if (!rule->price || point->status == RIATA_UNBOUNDED)
        return NAN;
    const struct linear *term = linear_of(g);
    double m = (double)term->weighted_rows;
    double rows_in_g = walk->request.problem->type == RIATA_REGRESSION ? 1 : m;
    double fit = g->quadratic ? m * (2 * log(point->residual_norm) - log(m))
                              : 2 * m / rows_in_g * term->sums.value * g->unit * g->unit;
    return fit + rule->price(m) * (double)(point->nonzeros + g->intercept);
}

int64_t rule_best(const riata_settings *settings, const riata_result *result)
{
    int64_t best = 0;
    for (int64_t j = 1; j < result->path_length; j++)
        if (rule_of(settings->rule)->prefers(settings, result->path[j], result->path[best]))
            best = j;
    return best;
}

int64_t rule_choose(const riata_settings *settings, const riata_result *result)
{
    const riata_point *const *path = result->path;
    int64_t chosen = rule_best(settings, result);
    double bound = path[chosen]->score + path[chosen]->score_error;
    for (int64_t j = 0; settings->choose == RIATA_CHOOSE_1SE && j < result->path_length; j++)
        if (path[j]->score <= bound && path[j]->w > path[chosen]->w)
            chosen = j;
    return chosen;
}
