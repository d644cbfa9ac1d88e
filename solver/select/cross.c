/* A fold is the whole problem with no weight on the rows that it holds out. So the data is never
 * copied, the columns are standardised on the fold's own rows, and each solve leaves behind its
 * predictions for the rows held out. */
#include "solver/select/cross.h"

#include <inttypes.h>

#include "solver/base/parallel.h"
#include "solver/select/rules.h"
#include "solver/smooth/linear.h"

struct cross {
    const struct walk *whole;
    const struct shortcut *shortcut;
    const struct folds *folds;
    const riata_result *result;
    riata_settings settings; /* of a fold's solves */

    /* Each fold's thread writes its own part of these. */
    double *losses;       /* fold by fold, one a point */
    int64_t *unconverged; /* solves */

    int64_t shown; /* the folds that the observer has seen; for the caller's thread */
};

/* ---- One fold ---- */

struct fold {
    const int64_t *rows; /* held out */
    int64_t count;
    double *p, *y, *shares, *slopes; /* of the rows held out; the shares sum to 1 */
    struct walk walk;
    struct pool pool;
};

static bool hold_out(struct fold *fold, const struct linear *whole)
{
    int64_t m = whole->rows.n;
    double **vectors[] = {&fold->p, &fold->y, &fold->shares, &fold->slopes};
    for (size_t j = 0; j < sizeof vectors / sizeof *vectors; j++)
        *vectors[j] = pool_doubles(&fold->pool, fold->count);
    double *weights = pool_doubles(&fold->pool, m);
    if (fold->pool.failed)
        return false;
    for (int64_t i = 0; i < m; i++)
        weights[i] = linear_row_weight(whole, i);
    for (int64_t e = 0; e < fold->count; e++) {
        fold->y[e] = whole->rows.y[fold->rows[e]];
        fold->shares[e] = weights[fold->rows[e]];
        weights[fold->rows[e]] = 0;
    }
    double held = kernels->sum(fold->count, fold->shares);
    double kept = kernels->sum(m, weights);
    kernels->column_copy(fold->count, 1 / held, fold->shares, 0, NULL, fold->shares);
    kernels->column_copy(m, (held + kept) / kept, weights, 0, NULL, weights);
    fold->walk.request.weights = weights;
    return true;
}

/* Infinite where the fold has no minimiser, or a prediction overflows. */
static double held_out_loss(const struct fold *fold)
{
    struct smooth *g = fold->walk.run->task->g;
    if (walk_is_on_digest(&fold->walk))
        return digest_held_out_loss(g);
    const struct linear *term = linear_of(g);
    struct loss_rows rows = term->rows;
    for (int64_t e = 0; e < fold->count; e++)
        fold->p[e] = term->p[fold->rows[e]];
    rows.n = fold->count;
    rows.p = fold->p;
    rows.y = fold->y;
    rows.weights = fold->shares;
    double loss = kernels->loss[term->loss].evaluate(&rows, fold->slopes).value * g->unit * g->unit;
    return isnan(loss) || fold->walk.run->status == RIATA_UNBOUNDED ? INFINITY : loss;
}

static riata_error open_fold(const struct cross *cross, int64_t j, struct fold *fold)
{
    struct walk *walk = &fold->walk;
    if (!hold_out(fold, linear_of(cross->whole->data.task.g)))
        return RIATA_ERROR_MEMORY;
    riata_error error = shortcut_take(cross->shortcut, j, walk, &fold->pool);
    if (error || walk->run)
        return error;
    error = walk_open(walk);
    return error ? error : fit_unpenalised(&walk->data.task, walk->request.watch, &walk->null_fit);
}

static riata_error walk_fold(const struct cross *cross, int64_t j, struct fold *fold)
{
    const riata_result *result = cross->result;
    cross->unconverged[j] = 0;
    for (int64_t i = 0; i < result->path_length && !watch_poll(fold->walk.request.watch); i++) {
        riata_error error = walk_solve(&fold->walk, result->path[i]->w);
        if (error)
            return error;
        riata_status status = fold->walk.run->status;
        cross->unconverged[j] += status != RIATA_CONVERGED && status != RIATA_UNBOUNDED;
        cross->losses[j * result->path_length + i] = held_out_loss(fold);
    }
    return RIATA_OK;
}

static riata_error solve_fold(void *context, int64_t j, int64_t end, struct watch *watch)
{
    (void)end;
    const struct cross *cross = context;
    const struct folds *folds = cross->folds;
    if (folds->fates[j] != FOLD_PENDING || watch_poll(watch))
        return RIATA_OK;
    struct fold fold = {
        .rows = folds->rows + folds->starts[j],
        .count = folds->starts[j + 1] - folds->starts[j],
        .walk = {.request = {.problem = cross->whole->request.problem, .watch = watch},
                 .settings = &cross->settings,
                 .method = auto_solve}};
    riata_error error = open_fold(cross, j, &fold);
    if (!error && !fold.walk.null_fit.unbounded)
        error = walk_fold(cross, j, &fold);
    walk_close(&fold.walk);
    pool_release(&fold.pool);
    if (error == RIATA_ERROR_MEMORY)
        return error;
    if (!watch->stopped) /* any other error is an overflow on these rows */
        folds->fates[j] = error || fold.walk.null_fit.unbounded ? FOLD_UNBOUNDED : FOLD_SCORED;
    return RIATA_OK;
}

/* ---- All folds ---- */

/* In order, so that the events do not depend on the threads. */
static void show_folds(struct cross *cross)
{
    const riata_settings *settings = cross->whole->settings;
    const struct folds *folds = cross->folds;
    int64_t length = cross->result->path_length;
    for (; cross->shown < folds->count && folds->fates[cross->shown] != FOLD_PENDING;
         cross->shown++) {
        bool scored = folds->fates[cross->shown] == FOLD_SCORED;
        riata_fold fold = {cross->shown, folds->count, watch_seconds(cross->whole->request.watch),
                           length, scored ? cross->losses + cross->shown * length : NULL};
        if (settings->on_fold)
            settings->on_fold(settings->context, &fold);
    }
}

/* The observer may be called from the caller's thread alone, which is the one that polls. */
static bool show_and_poll(void *context)
{
    struct cross *cross = context;
    show_folds(cross);
    return watch_poll(cross->whole->request.watch);
}

static int64_t idle_cores(void *context)
{
    const struct watch *watch = ((const struct cross *)context)->whole->request.watch;
    return watch->idle_cores ? watch->idle_cores(watch->context) : watch->threads;
}

static riata_error solve_folds(struct cross *cross)
{
    struct watch watch = {.limit = NAN,
                          .cancelled = show_and_poll,
                          .idle_cores = idle_cores,
                          .context = cross,
                          .threads = cross->whole->request.watch->threads};
    riata_error error = parallel_for(&watch, cross->folds->count, 1, solve_fold, cross);
    if (error && watch.threads > 1 && account_in_use()->overdrawn) {
        watch.threads = 1; /* the limit on memory may still allow one fold at a time */
        error = parallel_for(&watch, cross->folds->count, 1, solve_fold, cross);
    }
    show_folds(cross);
    return error;
}

/* ---- The scores ---- */

struct estimate {
    double mean, error;
};

/* Of a value for each fold, `stride` apart: the mean over the scored folds, and their standard
 * deviation over the root of their number. */
static struct estimate estimate(const struct folds *folds, const double *values, int64_t stride)
{
    double count = (double)folds_with_fate(folds, FOLD_SCORED);
    double sum = 0;
    for (int64_t j = 0; j < folds->count; j++)
        if (folds->fates[j] == FOLD_SCORED)
            sum += values[j * stride];
    double deviation = 0;
    for (int64_t j = 0; j < folds->count; j++)
        if (folds->fates[j] == FOLD_SCORED)
            deviation = hypot(deviation, values[j * stride] - sum / count);
    return (struct estimate){sum / count, deviation / sqrt(count * (count - 1))};
}

static void score(const struct cross *cross, struct answer *answer)
{
    int64_t length = answer->result.path_length;
    for (int64_t i = 0; i < length; i++) {
        struct estimate found = estimate(cross->folds, cross->losses + i, length);
        answer->path[i]->score = found.mean;
        answer->path[i]->score_error = found.error;
    }
}

/* The Poisson loss of a perfect fit to the rows that fold j holds out. */
static double perfect_loss(const struct cross *cross, int64_t j)
{
    const struct linear *term = linear_of(cross->whole->data.task.g);
    double sum = 0;
    double weight = 0;
    for (int64_t e = cross->folds->starts[j]; e < cross->folds->starts[j + 1]; e++) {
        int64_t i = cross->folds->rows[e];
        double y = term->rows.y[i];
        sum += y > 0 ? linear_row_weight(term, i) * y * (1 - log(y)) : 0;
        weight += linear_row_weight(term, i);
    }
    return sum / weight;
}

/* Unlike the deviance, the Poisson loss varies with a fold's counts however well they are fitted.
 */
static void warn_of_counts(const struct cross *cross, double *excess, struct answer *answer)
{
    const riata_result *result = cross->result;
    if (cross->whole->request.problem->loss != RIATA_POISSON ||
        cross->whole->settings->choose != RIATA_CHOOSE_1SE)
        return;
    int64_t best = rule_best(cross->whole->settings, result);
    for (int64_t j = 0; j < cross->folds->count; j++)
        if (cross->folds->fates[j] == FOLD_SCORED)
            excess[j] = cross->losses[j * result->path_length + best] - perfect_loss(cross, j);
    double inflation = result->path[best]->score_error / estimate(cross->folds, excess, 1).error;
    if (inflation > 3)
        answer_warn(
            answer,
            "the folds differ in their counts, which makes cv_se %.1f times what the errors "
            "of the fit alone would, so 1se may drop too much; choose min",
            inflation);
}

static void warn_of_folds(const struct cross *cross, struct answer *answer)
{
    static const char *const reasons[FATES] = {
        [FOLD_PENDING] = "the job was stopped first",
        [FOLD_WEIGHTLESS] = "none of their rows has weight",
        [FOLD_ONE_CLASS] = "without their rows one class remains, or no count above 0",
        [FOLD_UNBOUNDED] = "without their rows the unpenalised columns have no best fit",
    };
    const struct folds *folds = cross->folds;
    for (enum fate fate = 0; fate < FATES; fate++)
        if (reasons[fate] && folds_with_fate(folds, fate))
            answer_warn(answer, "the scores leave out %" PRId64 " of the %" PRId64 " folds: %s",
                        folds_with_fate(folds, fate), folds->count, reasons[fate]);
    int64_t unconverged = 0;
    for (int64_t j = 0; j < folds->count; j++)
        unconverged += folds->fates[j] == FOLD_SCORED && cross->unconverged[j] > 0;
    if (unconverged)
        answer_warn(answer,
                    "%" PRId64 " of the %" PRId64 " folds did not converge at every w, so the "
                    "scores are rough; allow more iterations, or loosen the tolerance",
                    unconverged, folds->count);
}

riata_error cross_validate(const struct walk *whole, const struct shortcut *shortcut,
                           struct answer *answer)
{
    const struct folds *folds = shortcut->folds;
    int64_t length = answer->result.path_length;
    struct pool pool = {0};
    struct cross cross = {.whole = whole,
                          .shortcut = shortcut,
                          .folds = folds,
                          .result = &answer->result,
                          .settings = walk_aside_settings(whole->settings),
                          .losses = pool_doubles(&pool, folds->count * length),
                          .unconverged = pool_indices(&pool, folds->count)};
    double *scratch = pool_doubles(&pool, folds->count);
    riata_error error = pool.failed ? RIATA_ERROR_MEMORY : solve_folds(&cross);
    /* One fold is no cross-validation, but it is the best guide that a stopped job has. */
    int64_t fewest = folds_with_fate(folds, FOLD_PENDING) ? 1 : 2;
    if (!error && folds_with_fate(folds, FOLD_SCORED) >= fewest) {
        score(&cross, answer);
        warn_of_counts(&cross, scratch, answer);
    }
    if (!error)
        warn_of_folds(&cross, answer);
    pool_release(&pool);
    return error;
}
