/* From the member that the solver faults to the field of the job that filled it. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "api/model/table_problem.h"
#include "api/parsed_job.h"

enum { MAX_STEPS = 3, MAX_INDICES = 2, MAX_MEMBERS = 10 };

/* The way to a field; it ends at the first NULL. */
struct way {
    const char *steps[MAX_STEPS + 1];
};

/* Members that bear their field's name, by the object that holds the field. */
static const struct {
    struct way object;
    const char *members[MAX_MEMBERS];
} objects[] = {
    {{{NULL}}, {"problem", "penalty", "method", "start"}},
    {{{"problem"}},
     {"type", "loss", "rho", "delta", "intercept", "standardize", "sample_weights", "offset"}},
    {{{"problem", "K"}}, {"length", "kernel"}},
    {{{"penalty"}}, {"w", "w_ratio", "factors", "ridge", "lower", "upper"}},
    {{{"tolerances"}}, {"kkt", "residual", "objective"}},
    {{{"limits"}}, {"iterations", "seconds"}},
    {{{"options"}}, {"gamma", "sigma", "beta", "switch_after", "switch_step", "lcp", "threads"}},
    {{{"select"}},
     {"rule", "count", "min_ratio", "nonzeros", "noise_norm", "tau", "q", "w0", "folds"}},
};

static bool is_among(const char *member, const char *const *members)
{
    while (*members && strcmp(*members, member) != 0)
        members++;
    return *members != NULL;
}

static struct way extended(struct way way, const char *step)
{
    size_t length = 0;
    while (way.steps[length])
        length++;
    way.steps[length] = step;
    return way;
}

static struct way way_to(const struct job *job, const char *member)
{
    const char *table_target = job->table && job->table->dataset->table ? "response" : "table";
    if (strcmp(member, "matrix") == 0)
        return (struct way){{"problem", job->table ? "table" : job->form->matrix}};
    if (strcmp(member, "target") == 0)
        return (struct way){{"problem", job->table ? table_target : job->form->target}};
    if (strcmp(member, "grid") == 0)
        return (struct way){{"select", "w"}};
    for (size_t i = 0; i < sizeof objects / sizeof *objects; i++)
        if (is_among(member, objects[i].members))
            return extended(objects[i].object, member);
    return (struct way){{NULL}};
}

/* ---- Places ---- */

/* The entry at fault, as the user counts: a row and perhaps a column, each -1 if there is none. */
struct place {
    int64_t at[MAX_INDICES];
};

static struct place place_of(const struct job *job, const riata_fault *fault)
{
    static const char *const by_row[] = {"matrix", "target", "sample_weights",
                                         "offset", "folds",  NULL};
    const int64_t index = fault->index;
    if (index >= 0 && job->image_width && strcmp(fault->field, "target") == 0)
        return (struct place){{index / job->image_width, index % job->image_width}};
    if (index >= 0 && job->table && is_among(fault->field, by_row))
        return (struct place){{kept_row(&job->table->kept, index), fault->column}};
    return (struct place){{index, fault->column}};
}

/* A cell of the job's own table. `column` is NULL if the fault is in the design. */
static bool refuse_in_table(const struct node *node, const struct job *job,
                            const struct table_column *column, struct place place,
                            const char *cause)
{
    const struct table *table = job->table->dataset->table;
    if (!table)
        return node_refuse(node, "is refused: row %" PRId64 " of the file: %s", place.at[0] + 1,
                           cause);
    if (!column)
        column = feature_of(job->table, place.at[1] < 0 ? 0 : place.at[1]);
    char advised[sizeof node->document->refusal->detail];
    if (column == job->table->roles[ROLE_RESPONSE] && job->problem.loss == RIATA_LOGISTIC &&
        column->values && column->values[place.at[0]] > 1) {
        snprintf(advised, sizeof advised,
                 "%s; for two other codes, name the column in the option text", cause);
        cause = advised;
    }
    return refuse_cell(node, table, place.at[0], column->name, cause);
}

/* A sparse matrix and a data set have no entry to point to. */
static bool refuse_in_object(const struct node *node, struct place place, const char *cause)
{
    const struct dataset *dataset =
        is_dataset_reference(node) ? read_dataset_reference(node) : NULL;
    const struct table *table = dataset ? dataset->table : NULL;
    if (table && place.at[1] < 0)
        place =
            table->cols == 1 ? (struct place){{place.at[0], 0}} : (struct place){{0, place.at[0]}};
    if (table && place.at[0] < table->rows && place.at[1] < table->cols)
        return refuse_cell(node, table, place.at[0], table->columns[place.at[1]].name, cause);
    if (place.at[1] < 0)
        return node_refuse(node, "is refused at entry %" PRId64 ": %s", place.at[0], cause);
    return node_refuse(node, "is refused at row %" PRId64 ", column %" PRId64 ": %s", place.at[0],
                       place.at[1], cause);
}

/* `node` has room after it for the entries on the way. */
static bool refuse_at(struct node *node, const struct job *job, const riata_fault *fault)
{
    static const char *const by_coefficient[] = {"factors", "lower", "upper", "start", NULL};
    const struct place place = place_of(job, fault);
    const struct table_column *column = column_named_by(job, node);
    if (place.at[0] >= 0 && job->table) {
        if (column || (node->name && strcmp(node->name, "table") == 0))
            return refuse_in_table(node, job, column, place, fault->message);
        if (is_among(fault->field, by_coefficient) && cJSON_IsObject(node->json))
            return node_refuse(node, "is refused for \"%.*s\": %s", SHOWN_BYTES,
                               job->problem.names[place.at[0]], fault->message);
    }
    if (place.at[0] >= 0 && cJSON_IsObject(node->json))
        return refuse_in_object(node, place, fault->message);
    if (cJSON_IsArray(node->json))
        for (int i = 0; i < MAX_INDICES && place.at[i] >= 0; i++, node++)
            node[1] = node_entry(node, place.at[i]);
    return node_refuse(node, "is refused: %s", fault->message);
}

bool refuse_fault(const struct node *root, const struct job *job, riata_error error,
                  const riata_fault *fault)
{
    struct refusal *refusal = root->document->refusal;
    if (error == RIATA_ERROR_MEMORY && strcmp(fault->field, "memory") == 0)
        return refuse_growth(job, refusal);
    if (error == RIATA_ERROR_MEMORY)
        return refuse_for_memory(refusal);
    struct node nodes[1 + MAX_STEPS + MAX_INDICES] = {*root};
    struct node *node = nodes;
    struct way way = way_to(job, fault->field);
    for (const char *const *step = way.steps; *step; step++, node++)
        node[1] = node_member(node, *step);
    return refuse_at(node, job, fault);
}
