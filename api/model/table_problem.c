#include "api/model/table_problem.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "api/inputs.h"
#include "api/model/picking.h"
#include "api/names.h"

const struct table_column *feature_of(const struct table_problem *problem, int64_t k)
{
    const struct table_column *column = problem->features.each;
    for (; k >= column_width(column); column++)
        k -= column_width(column);
    return column;
}

/* ---- The rows and the response ---- */

static bool refuse_no_rows(const struct node *node, struct columns used)
{
    const struct table_column *worst = used.each;
    for (int64_t j = 0; j < used.count; j++)
        if (used.each[j].missing_count > worst->missing_count)
            worst = &used.each[j];
    return node_refuse(node,
                       "has no row without a missing cell; leave out columns such as \"%.*s\", "
                       "which lacks %" PRId64,
                       SHOWN_BYTES, worst->name, worst->missing_count);
}

static bool pick_rows(const struct picking *picking, struct table_problem *problem)
{
    const struct node *node = &picking->fields->table;
    if (!keep_complete_rows(node, picking->table, picking->used, problem->drops_rows,
                            &problem->kept))
        return false;
    if (problem->kept.count == 0)
        return refuse_no_rows(node, picking->used);
    for (int64_t j = 0; j < picking->used.count; j++)
        if (!forget_unseen_levels(node, &problem->kept, &picking->used.each[j]))
            return false;
    return true;
}

static bool check_classes(const struct node *node, const struct job *job)
{
    const struct table_column *column = job->table->roles[ROLE_RESPONSE];
    if (!column || !column->levels)
        return true;
    const char *const *levels = column->levels;
    if (column->level_count == 1)
        return node_refuse(node, "is \"%.*s\" in every row; give rows of two classes", SHOWN_BYTES,
                           levels[0]);
    if (column->level_count > 2)
        return node_refuse(node,
                           "is text with %" PRId32 " levels, among them \"%.*s\", \"%.*s\" and "
                           "\"%.*s\"; give numbers, or two classes for the loss logistic",
                           column->level_count, SHOWN_BYTES, levels[0], SHOWN_BYTES, levels[1],
                           SHOWN_BYTES, levels[2]);
    return job->problem.loss == RIATA_LOGISTIC ||
           node_refuse(node, "is text, \"%.*s\" or \"%.*s\"; choose the loss logistic", SHOWN_BYTES,
                       levels[0], SHOWN_BYTES, levels[1]);
}

/* ---- The two kinds of table ---- */

static bool read_csv(const struct table_fields *fields, struct job *job, struct matrix *design)
{
    struct table_problem *problem = job->table;
    const struct table *table = problem->dataset->table;
    const struct node *response = &fields->roles[ROLE_RESPONSE];
    if (!response->json)
        return node_refuse(response, "is missing; name the column to predict, such as \"%.*s\"",
                           SHOWN_BYTES, table->columns[table->cols - 1].name);
    struct picking picking = {.fields = fields, .table = table};
    job->rows.count = table->rows;
    return pick_columns(&picking, problem) && pick_rows(&picking, problem) &&
           check_classes(response, job) && read_row_vector(response, job, &job->problem.target) &&
           (job->problem.names = name_design(&fields->table, problem->features)) &&
           build_design(&fields->table, problem->features, &problem->kept, design);
}

/* As the file numbers them. */
static const char **name_by_index(const struct node *node, const struct dataset *dataset)
{
    enum { ROOM = sizeof "2147483647" };
    const char **names = node_allocate(node, dataset->cols, sizeof *names + ROOM);
    if (!names)
        return NULL;
    char *text = (char *)(names + dataset->cols);
    for (int64_t k = 0; k < dataset->cols; k++, text += ROOM) {
        snprintf(text, ROOM, "%" PRIu32, (uint32_t)(k + dataset->first_index));
        names[k] = text;
    }
    return names;
}

static bool read_libsvm(const struct table_fields *fields, struct job *job, struct matrix *design)
{
    const struct dataset *dataset = job->table->dataset;
    const struct node *misplaced[] = {&fields->roles[ROLE_RESPONSE], &fields->features,
                                      &fields->exclude};
    for (size_t i = 0; i < sizeof misplaced / sizeof(struct node *); i++)
        if (misplaced[i]->json)
            return node_refuse(misplaced[i], "does not apply to a LIBSVM file, whose labels are "
                                             "the response and whose columns all count; remove it");
    job->rows.count = dataset->rows;
    job->table->kept = (struct kept_rows){dataset->rows, dataset->rows, NULL};
    job->problem.target = dataset->labels;
    job->problem.names = name_by_index(&fields->table, dataset);
    return job->problem.names && borrow_matrix(&fields->table, dataset, design);
}

bool read_table_problem(const struct table_fields *fields, struct job *job, struct matrix *design)
{
    const struct dataset *dataset = read_dataset_id(&fields->table);
    if (!dataset)
        return false;
    if (!dataset->table && !dataset->labels)
        return node_refuse(&fields->table, "is a matrix, whose columns have no names; give it as "
                                           "\"X\": {\"dataset\": ID}, with a vector y");
    job->table = node_allocate(&fields->table, 1, sizeof *job->table);
    if (!job->table)
        return false;
    *job->table = (struct table_problem){.dataset = dataset, .drops_rows = fields->drops_rows};
    return (dataset->table ? read_csv : read_libsvm)(fields, job, design);
}
