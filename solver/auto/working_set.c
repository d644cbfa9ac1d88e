/* The working set: the support, the coordinates that are near to joining it, and the worst
 * violators of the optimality conditions. */
#include "solver/auto/auto.h"

/* A coordinate at 0 is near the support if its slope is within this share of its weight. A member
 * whose part of the Hessian is known is kept from farther off. */
static const double NEAR = 0.1;
static const double NEAR_IF_KNOWN = 0.2;

static bool is_near(const struct workspace *work, int64_t k, double near)
{
    const struct task *task = work->task;
    double weight = task_weight(task, k);
    return work->scores[k] * task->g->norm[k] >= -near * weight && weight < INFINITY;
}

static bool columns_are_dear(const struct workspace *work)
{
    const struct smooth *g = work->task->g;
    return g->design && g->design->rows > 5 * work->model.count && g->quadratic;
}

/* Drops the members that are far from the support. What is known of the Hessian is kept in
 * order, which costs a pass over it, so a few such members are let be; and all, where so many
 * rows make a column dear to form again. */
static void drop_idle(struct workspace *work)
{
    const struct task *task = work->task;
    struct model *model = &work->model;
    int64_t *kept = work->list;
    int64_t count = 0;
    for (int64_t j = 0; j < model->count; j++) {
        int64_t k = model->set[j];
        if (task->g->x[k] != 0 || is_near(work, k, work->strategy.known ? NEAR_IF_KNOWN : NEAR))
            kept[count++] = j;
    }
    if (work->strategy.known && (columns_are_dear(work) || count > model->count - model->count / 5))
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

/* How many may join: as many as the support has, but not many more than are `wanted`. */
static int64_t room_to_join(const struct workspace *work, int64_t support, int64_t wanted)
{
    const struct smooth *g = work->task->g;
    int64_t fewest = g->quadratic ? 50 : 25; /* any other Hessian is formed again and again */
    /* Where nearly all of the last set entered the support, the support has far to grow. */
    int64_t room = 10 * support > 9 * work->last_count ? 3 * support : support;
    /* Without a ridge it hardly outgrows the rows. */
    if (g->design && g->design->rows < g->n && !g->ridge)
        room = least(room, most(g->design->rows - support, g->design->rows / 3));
    /* Sweeps on the sketch of a tall design cost less than the iterations that they spare. */
    if (g->design && g->design->sketch && !work->strategy.known && !work->strategy.gave_up)
        room = most(room, g->design->rows / 20);
    return least(most(fewest, room), wanted + wanted / 2 + 5);
}

/* Adds the `room` highest scorers among the candidates in work->list, and returns the highest
 * score left out. */
static double join_highest(struct workspace *work, int64_t candidates, int64_t room)
{
    for (int64_t c = 0; c < candidates; c++)
        work->scratch[c] = work->scores[work->list[c]];
    double cutoff = candidates > room ? value_of_rank(work->scratch, candidates, room) : -INFINITY;
    int64_t full = work->model.count + room;
    for (int tied = 0; tied < 2; tied++) /* those that tie with the first left out come last */
        for (int64_t c = 0; c < candidates && work->model.count < full; c++) {
            double score = work->scores[work->list[c]];
            if (tied ? score == cutoff : score > cutoff)
                join(work, work->list[c]);
        }
    return cutoff;
}

static struct choice add_worst(struct workspace *work, double negligible)
{
    const struct task *task = work->task;
    const struct smooth *g = task->g;
    int64_t support = 0;
    int64_t candidates = 0;
    int64_t violators = 0;
    int64_t wanted = 0; /* the violators, and the unpenalised, which need no reason to move */
    for (int64_t k = 0; k < g->n; k++) {
        support += g->x[k] != 0;
        if (work->chosen[k])
            continue;
        if (g->x[k] != 0 || k == task->coefficients) {
            join(work, k);
        } else if (is_near(work, k, NEAR)) {
            work->list[candidates++] = k;
            violators += work->scores[k] > negligible;
            wanted += work->scores[k] > negligible || task_weight(task, k) == 0;
        }
    }
    int64_t room = room_to_join(work, support, wanted);
    double cutoff = join_highest(work, candidates, room);
    return (struct choice){.worst_left = larger(cutoff, 0), .joined = least(violators, room)};
}

/* Whether a neighbour at 0 violates more. */
static bool is_outdone(const struct workspace *work, int64_t k)
{
    const struct smooth *g = work->task->g;
    const double *scores = work->scores;
    return (k > 0 && scores[k - 1] >= scores[k] && g->x[k - 1] == 0) ||
           (k + 1 < g->n && scores[k + 1] > scores[k] && g->x[k + 1] == 0);
}

/* In a band, neighbours' columns are nearly alike, and one of them mends the violations of all. So
 * of each run of violators the peak alone joins, unless the model is not to be factored. */
static struct choice take_peaks(struct workspace *work, double negligible)
{
    const struct task *task = work->task;
    const struct smooth *g = task->g;
    /* A support can also spread along the band, where only its next neighbour ever violates. So
     * once a solve is long, those around a violator join with it. */
    enum { LONG_SOLVE = 30, HALO = 100 };
    int64_t halo = work->rounds > LONG_SOLVE && g->band < HALO ? HALO : 0;
    struct choice choice = {0};
    work->model.count = 0;
    for (int64_t k = 0, ahead = 0, reached = -1; k < g->n; k++) {
        for (; halo && ahead < least(k + halo, g->n); ahead++)
            if (work->scores[ahead] > negligible)
                reached = ahead + halo;
        bool violates = g->x[k] == 0 && work->scores[k] > negligible;
        bool sure = g->x[k] != 0 || (g->norm[k] > 0 && (k < reached || task_weight(task, k) == 0));
        if (sure || (violates && (work->strategy.iterated || !is_outdone(work, k))))
            join(work, k);
        else if (violates)
            choice.worst_left = larger(choice.worst_left, work->scores[k]);
        choice.joined += violates;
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
        if (work->errors[model->set[j]] > 0)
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

/* The Hessian is about to be formed, and a column that joins it later costs a pass over the others.
 */
static bool should_take_all(const struct workspace *work)
{
    int64_t n = work->task->g->n;
    return work->strategy.gave_up && columns_are_dear(work) && work->model.count > n - n / 10;
}

static struct choice renew(struct workspace *work, double negligible)
{
    const struct task *task = work->task;
    bool all = should_take_all(work);
    if (!all)
        drop_idle(work);
    struct choice choice = add_worst(work, negligible);
    for (int64_t k = 0; all && k < task->g->n; k++)
        if (!work->chosen[k] && task->g->norm[k] > 0 && task_weight(task, k) < INFINITY)
            join(work, k);
    return choice;
}

struct choice choose_working_set(struct workspace *work, double negligible)
{
    work->last_count = work->model.count;
    struct choice choice = (work->strategy.banded ? take_peaks : renew)(work, negligible);
    describe(work);
    choice.count = work->model.count;
    choice.worst = model_violation(&work->model);
    return choice;
}
