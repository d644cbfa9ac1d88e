#include "solver/select/folds.h"

#include <inttypes.h>
#include <stdlib.h>

#include "solver/base/fault.h"
#include "solver/base/scalar.h"
#include "solver/matrices/matrix.h"
#include "solver/smooth/loss.h"

static bool has_weight(const riata_problem *problem, int64_t i)
{
    const double *weights = loss_weights(problem);
    return !weights || weights[i] > 0;
}

/* A label's class, or a count; else 0. */
static double stratum_of(const riata_problem *problem, int64_t i)
{
    return loss_of(problem->loss)->link ? larger(problem->target[i], 0) : 0;
}

/* SplitMix64, by Steele, Lea and Flood. A seed must give the same folds in every version. */
static uint64_t draw(uint64_t *state)
{
    uint64_t z = *state += 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
    return z ^ (z >> 31);
}

/* Shuffles the rows that have weight into `order`, and returns their number. */
static int64_t shuffle(const riata_problem *problem, uint64_t *state, int64_t *order)
{
    int64_t count = 0;
    for (int64_t i = 0; i < problem->matrix->rows; i++) {
        if (!has_weight(problem, i))
            continue;
        int64_t place = (int64_t)(draw(state) % (uint64_t)(count + 1));
        order[count] = place < count ? order[place] : i;
        order[place] = i;
        count++;
    }
    return count;
}

/* A row in the shuffled deck. */
struct card {
    double stratum;
    int64_t place;
};

static int compare_cards(const void *a, const void *b)
{
    const struct card *first = a;
    const struct card *second = b;
    if (first->stratum != second->stratum)
        return first->stratum > second->stratum ? -1 : 1;
    return (first->place > second->place) - (first->place < second->place);
}

/* Deals the shuffled rows like cards, the highest class or count first, and each round from a
 * random fold. So the folds' sizes, and their shares of a class, differ by one row at most. */
static riata_error assign_by_count(struct folds *folds, const riata_problem *problem,
                                   const riata_settings *settings, int64_t *fold_of,
                                   struct pool *scratch, riata_fault *fault)
{
    uint64_t state = settings->seed;
    int64_t rows = shuffle(problem, &state, folds->rows);
    folds->count = settings->folds;
    if (rows < 2)
        return fault_in(fault, "folds", "no row is left to hold out; give more rows, or give w");
    if (folds->count < 2 || folds->count > rows)
        return fault_in(fault, "folds",
                        "%" PRId64 " rows%s cannot be split into %" PRId64
                        " folds; give at least 2 folds, and at most one a row",
                        rows, loss_weights(problem) ? " with weight" : "", folds->count);
    struct card *deck = pool_take(scratch, rows, sizeof *deck);
    if (!deck)
        return RIATA_ERROR_MEMORY;
    for (int64_t j = 0; j < rows; j++)
        deck[j] = (struct card){stratum_of(problem, folds->rows[j]), j};
    if (loss_of(problem->loss)->link)
        qsort(deck, (size_t)rows, sizeof *deck, compare_cards);
    for (int64_t j = 0, first = 0; j < rows; j++) {
        if (j % folds->count == 0)
            first = (int64_t)(draw(&state) % (uint64_t)folds->count);
        fold_of[folds->rows[deck[j].place]] = (first + j) % folds->count;
    }
    return RIATA_OK;
}

static int compare_labels(const void *a, const void *b)
{
    double first = *(const double *)a;
    double second = *(const double *)b;
    return (first > second) - (first < second);
}

static riata_error assign_by_label(struct folds *folds, int64_t rows, const double *labels,
                                   int64_t *fold_of, struct pool *scratch)
{
    double *distinct = pool_doubles(scratch, rows);
    if (!distinct)
        return RIATA_ERROR_MEMORY;
    for (int64_t i = 0; i < rows; i++)
        distinct[i] = labels[i];
    qsort(distinct, (size_t)rows, sizeof *distinct, compare_labels);
    folds->count = 1;
    for (int64_t i = 1; i < rows; i++)
        if (distinct[i] != distinct[folds->count - 1])
            distinct[folds->count++] = distinct[i];
    for (int64_t i = 0; i < rows; i++)
        fold_of[i] = (const double *)bsearch(&labels[i], distinct, (size_t)folds->count,
                                             sizeof *distinct, compare_labels) -
                     distinct;
    return RIATA_OK;
}

/* A counting sort. */
static riata_error list_rows(struct folds *folds, const riata_problem *problem,
                             const int64_t *fold_of, struct pool *pool)
{
    int64_t *starts = folds->starts = pool_zeros(pool, folds->count + 2, sizeof *starts);
    folds->fates = pool_take(pool, folds->count, sizeof *folds->fates);
    if (pool->failed)
        return RIATA_ERROR_MEMORY;
    for (int64_t i = 0; i < problem->matrix->rows; i++)
        if (has_weight(problem, i))
            starts[fold_of[i] + 2]++;
    for (int64_t j = 0; j <= folds->count; j++)
        starts[j + 1] += starts[j];
    for (int64_t i = 0; i < problem->matrix->rows; i++)
        if (has_weight(problem, i))
            folds->rows[starts[fold_of[i] + 1]++] = i;
    return RIATA_OK;
}

/* The rows of folds `from` to `end` - 1 whose stratum is above 0. */
static int64_t count_positive(const struct folds *folds, const riata_problem *problem, int64_t from,
                              int64_t end)
{
    int64_t count = 0;
    for (int64_t e = folds->starts[from]; e < folds->starts[end]; e++)
        count += stratum_of(problem, folds->rows[e]) > 0;
    return count;
}

static void mark_hopeless(const struct folds *folds, const riata_problem *problem)
{
    int64_t all_positive = count_positive(folds, problem, 0, folds->count);
    for (int64_t j = 0; j < folds->count; j++) {
        int64_t held_out = folds->starts[j + 1] - folds->starts[j];
        int64_t rest = folds->starts[folds->count] - held_out;
        int64_t positive = all_positive - count_positive(folds, problem, j, j + 1);
        bool one_class = (loss_of(problem->loss)->link && positive == 0) ||
                         (problem->loss == RIATA_LOGISTIC && positive == rest);
        enum fate fate = one_class ? FOLD_ONE_CLASS : FOLD_PENDING;
        atomic_init(&folds->fates[j], held_out ? fate : FOLD_WEIGHTLESS);
    }
}

int64_t folds_with_fate(const struct folds *folds, enum fate fate)
{
    int64_t count = 0;
    for (int64_t j = 0; j < folds->count; j++)
        count += folds->fates[j] == (int)fate;
    return count;
}

static riata_error check_enough(const struct folds *folds, riata_fault *fault)
{
    if (folds->count - folds_with_fate(folds, FOLD_WEIGHTLESS) < 2)
        return fault_in(fault, "folds",
                        "the rows that have weight all bear one label; give two labels or more");
    if (folds_with_fate(folds, FOLD_PENDING) < 2)
        return fault_in(fault, "folds",
                        "holding a fold out leaves rows of one class, or counts of 0 alone, so "
                        "that fewer than 2 folds can be scored; give more folds, or others");
    return RIATA_OK;
}

riata_error folds_deal(struct folds *folds, const riata_problem *problem,
                       const riata_settings *settings, struct pool *pool, riata_fault *fault)
{
    int64_t rows = problem->matrix->rows;
    struct pool scratch = {0};
    int64_t *fold_of = pool_indices(&scratch, rows);
    folds->rows = pool_indices(pool, rows);
    riata_error error = fold_of && folds->rows ? RIATA_OK : RIATA_ERROR_MEMORY;
    if (!error)
        error = settings->fold_labels
                    ? assign_by_label(folds, rows, settings->fold_labels, fold_of, &scratch)
                    : assign_by_count(folds, problem, settings, fold_of, &scratch, fault);
    if (!error)
        error = list_rows(folds, problem, fold_of, pool);
    pool_release(&scratch);
    if (error)
        return error;
    mark_hopeless(folds, problem);
    return check_enough(folds, fault);
}
