/* The working set: the support, the coordinates that are near to joining it, and the worst
 * violators of the optimality conditions. */
#include "solver/auto/auto.h"

enum { FEWEST_JOINING = 50 };

/* A coordinate at 0 is near if its slope is within this share of its weight. */
static const double NEAR = 0.1;

static bool is_near(const struct workspace *work, int64_t k, double near)
{
    const struct task *task = work->task;
    return work->scores[k] * task->g->norm[k] > -near * task_weight(task, k);
}

/* Drops the members that are far from the support. What is known of the Hessian is kept in
 * order, which costs a pass over it, so a few such members are let be. */
static void drop_idle(struct workspace *work)
{
    const struct task *task = work->task;
    struct model *model = &work->model;
    int64_t *kept = work->list;
    int64_t count = 0;
    for (int64_t j = 0; j < model->count; j++) {
        int64_t k = model->set[j];
        if (task->g->x[k] != 0 || is_near(work, k, work->strategy.known ? TUNE(KEEP, 0.2) : TUNE(KEEP0, 0.1)))
            kept[count++] = j;
    }
    if (work->strategy.known && count > model->count - model->count / TUNE(DROP, 5))
        return;
    for (int64_t j = 0; j < model->count; j++)
        work->chosen[model->set[j]] = false;
    for (int64_t j = 0; j < count; j++) {
        model->set[j] = model->set[kept[j]];
        work->chosen[model->set[j]] = true;
    }
    model->count = count;
    strategy_keep(&work->strategy, kept, count);
}

/* The value that would stand at `rank` were the values sorted downwards. Reorders them. */
static double value_of_rank(double *values, int64_t count, int64_t rank)
{
    for (int64_t low = 0, high = count - 1; low < high;) {
        double pivot = values[(low + high) / 2];
        int64_t i = low;
        int64_t j = high;
        while (i <= j) {
            while (values[i] > pivot)
                i++;
            while (values[j] < pivot)
                j--;
            if (i > j)
                break;
            double swapped = values[i];
            values[i++] = values[j];
            values[j--] = swapped;
        }
        if (rank > j && rank < i)
            break;
        if (rank <= j)
            high = j;
        else
            low = i;
    }
    return values[rank];
}

static void join(struct workspace *work, int64_t k)
{
    work->chosen[k] = true;
    work->model.set[work->model.count++] = k;
}

static struct choice add_worst(struct workspace *work, double negligible)
{
    const struct task *task = work->task;
    const struct smooth *g = task->g;
    int64_t support = 0;
    int64_t candidates = 0;
    int64_t violators = 0;
    for (int64_t k = 0; k < g->n; k++) {
        support += g->x[k] != 0;
        if (work->chosen[k])
            continue;
        if (g->x[k] != 0 || k == task->coefficients) {
            join(work, k);
        } else if (is_near(work, k, TUNE(NEAR, NEAR))) {
            work->list[candidates] = k;
            work->scratch[candidates++] = work->scores[k];
            violators += work->scores[k] > negligible;
        }
    }
    /* Where nearly all of the last set entered the support, the support has far to grow. */
    double growth = support > TUNE(FULL, 0.9) * (double)work->last_count ? TUNE(GROW2, 3) : TUNE(GROW, 1);
    int64_t room = least(most(TUNE(FEWEST, FEWEST_JOINING), support * growth), violators + violators * TUNE(EXTRA, 0.5) + 5);
    if (g->design && g->design->rows < g->n) /* the support will hardly outgrow the rows */
        room = least(room, most(FEWEST_JOINING, (g->ridge ? g->n : 0) + most(g->design->rows - support, g->design->rows * TUNE(ROWSHARE, 0.3))));
    double cutoff = candidates > room ? value_of_rank(work->scratch, candidates, room) : -INFINITY;
    struct choice choice = {.worst_left = larger(cutoff, 0), .joined = least(violators, room)};
    int64_t full = work->model.count + room;
    for (int tied = 0; tied < 2; tied++) /* those that tie with the first left out come last */
        for (int64_t c = 0; c < candidates && work->model.count < full; c++) {
            double score = work->scores[work->list[c]];
            if (tied ? score == cutoff : score > cutoff)
                join(work, work->list[c]);
        }
    return choice;
}

/* In a band, neighbours' columns are nearly alike, and one of them mends the violations of all. So
 * of each run of violators the peak alone joins, unless the model is not to be factored. */
static struct choice take_peaks(struct workspace *work, double negligible)
{
    const struct task *task = work->task;
    const struct smooth *g = task->g;
    const double *scores = work->scores;
    struct choice choice = {0};
    work->model.count = 0;
    for (int64_t k = 0; k < g->n; k++) {
        if (g->x[k] != 0) {
            join(work, k);
        } else if (scores[k] > negligible) {
            bool outdone = (k > 0 && scores[k - 1] >= scores[k] && g->x[k - 1] == 0) ||
                           (k + 1 < g->n && scores[k + 1] > scores[k] && g->x[k + 1] == 0);
            if (outdone && !work->strategy.iterated && task_weight(task, k) > 0)
                choice.worst_left = larger(choice.worst_left, scores[k]);
            else
                join(work, k);
            choice.joined++;
        }
    }
    return choice;
}

static void describe(struct workspace *work)
{
    const struct task *task = work->task;
    struct smooth *g = task->g;
    struct model *model = &work->model;
    int64_t estimated = 0;
    for (int64_t j = 0; g->screened && j < model->count; j++)
        if (g->x[model->set[j]] == 0)
            work->list[estimated++] = model->set[j];
    if (estimated)
        smooth_slopes(g, work->list, estimated, work->scratch);
    for (int64_t j = 0; j < estimated; j++)
        g->gradient[work->list[j]] = work->scratch[j];
    for (int64_t j = 0; j < model->count; j++) {
        int64_t k = model->set[j];
        model->z[j] = work->x[j] = g->x[k];
        model->slope[j] = work->slopes[j] = g->gradient[k];
        model->weight[j] = task_weight(task, k);
        model->lower[j] = task_lower(task, k);
        model->upper[j] = task_upper(task, k);
        model->norm[j] = g->norm[k];
    }
}

struct choice choose_working_set(struct workspace *work, double negligible)
{
    work->last_count = work->model.count;
    if (!work->strategy.banded)
        drop_idle(work);
    struct choice choice =
        work->strategy.banded ? take_peaks(work, negligible) : add_worst(work, negligible);
    describe(work);
    choice.count = work->model.count;
    choice.worst = model_violation(&work->model);
    return choice;
}
