/* The rules that choose w: the values that they try, and their choice among the points. */
#ifndef SOLVER_SELECT_RULES_H
#define SOLVER_SELECT_RULES_H

#include "solver/select/walk.h"

struct rule {
    /* Whether a point displaces the one chosen among those before it. */
    bool (*prefers)(const riata_settings *settings, const riata_point *point,
                    const riata_point *chosen);
    /* Whether a point is what the rule looks for, and the message if the chosen one is not. */
    bool (*accepts)(const riata_settings *settings, const riata_point *point);
    const char *missed;
    bool takes_first;             /* of the points that it accepts */
    double (*price)(double rows); /* of a degree of freedom, for an information criterion */
};

const struct rule *rule_of(riata_rule rule); /* NULL if there is no such rule */

/* How many values of w the discrepancy principle tries before it gives up. */
double discrepancy_points(double q);

/* The values of w for a walk whose null fit is known. One is NaN if it depends on a w_max that
 * could not be had. */
int64_t rule_points(const struct walk *walk);
double rule_w(const struct walk *walk, int64_t j);

/* The information criterion of the point that the walk stands at; NaN under other rules. */
double rule_criterion(const struct walk *walk, const riata_point *point);

/* The index in the result's path of the rule's best point, and of the one that it chooses. They
 * differ under RIATA_CHOOSE_1SE alone. */
int64_t rule_best(const riata_settings *settings, const riata_result *result);
int64_t rule_choose(const riata_settings *settings, const riata_result *result);

#endif
