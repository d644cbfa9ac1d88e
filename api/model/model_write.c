#include <math.h>
#include <string.h>

#include "api/members.h"
#include "api/model/model.h"
#include "api/model/table_problem.h"

/* ---- In a result ---- */

static void add_column(struct text *out, const struct table_column *column)
{
    text_add(out, "{");
    add_string(out, "name", column->name);
    if (column->levels)
        add_strings(out, "levels", column->levels, column->level_count);
    else
        add_string(out, "form", column->form);
    text_add(out, "}");
}

static void add_columns(struct text *out, const struct table_problem *table)
{
    const struct table_column *response = table->roles[ROLE_RESPONSE];
    if (response)
        add_string(out, "response", response->name);
    if (response && response->levels)
        add_strings(out, "classes", response->levels, response->level_count);
    if (table->roles[ROLE_OFFSET]) {
        add_key(out, "offset_column");
        add_column(out, table->roles[ROLE_OFFSET]);
    }
    add_key(out, "columns");
    text_add(out, "[");
    for (int64_t j = 0; j < table->features.count; j++) {
        separate(out);
        add_column(out, &table->features.each[j]);
    }
    text_add(out, "]");
}

static void add_labels(struct text *out, const struct job *job, int64_t rows)
{
    const struct table_column *response = job->table ? job->table->roles[ROLE_RESPONSE] : NULL;
    bool has_signs = false;
    for (int64_t i = 0; i < rows; i++)
        has_signs |= job->problem.target[i] < 0;
    if (has_signs)
        add_strings(out, "labels", (const char *const[]){"-1", "1"}, 2);
    else if (response && strcmp(response->form, "boolean") == 0)
        add_strings(out, "labels", (const char *const[]){"false", "true"}, 2);
}

void model_describe(struct text *out, const struct job *job)
{
    const riata_problem *problem = &job->problem;
    const struct table_problem *table = job->table;
    if (table) {
        add_integer(out, "dropped_rows", table->kept.total - table->kept.count);
        add_strings(out, "names", problem->names, job->coefficients.count);
    }
    add_key(out, "model");
    text_add(out, "{");
    add_string(out, "type", job->form->type);
    if (problem->type != RIATA_QUADRATIC)
        add_string(out, "loss", riata_loss_name(problem->loss));
    const int64_t rows = table ? table->kept.count : job->rows.count;
    add_integer(out, "rows", rows);
    if (problem->loss == RIATA_LOGISTIC)
        add_labels(out, job, rows);
    add_boolean(out, "intercept", problem->type == RIATA_REGRESSION && problem->intercept);
    add_boolean(out, "offset", problem->offset != NULL);
    if (table && table->dataset->table)
        add_columns(out, table);
    else if (table)
        add_integer(out, "first_index", table->dataset->first_index);
    text_add(out, "}");
}

/* ---- In a file of its own ---- */

/* Arrays are copied as they stand, and other numbers written anew, so no bit changes. */
static void copy_member(struct text *out, const struct node *object, const char *name)
{
    struct node node = node_member(object, name);
    size_t length;
    if (cJSON_IsString(node.json)) {
        add_string(out, name, node.json->valuestring);
    } else if (cJSON_IsNumber(node.json)) {
        add_double(out, name, node.json->valuedouble);
    } else if (cJSON_IsBool(node.json)) {
        add_boolean(out, name, cJSON_IsTrue(node.json));
    } else if (cJSON_IsArray(node.json)) {
        const char *text = node_array_text(&node, &length);
        add_key(out, name);
        text_append(out, text, length);
    } else if (node.json) {
        add_key(out, name);
        text_add(out, "{");
        for (const cJSON *json = node.json->child; json; json = json->next)
            copy_member(out, &node, json->string);
        text_add(out, "}");
    }
}

static bool copy_model(const struct node *root, void *context)
{
    static const char *const members[] = {"status", "w", "model", "intercept",
                                          "names",  "u", "refit"};
    struct text *out = context;
    text_add(out, "{");
    add_integer(out, "riata_model", MODEL_FORMAT);
    for (size_t i = 0; i < sizeof members / sizeof *members; i++)
        copy_member(out, root, members[i]);
    text_add(out, "}\n");
    return !out->failed || refuse_for_memory(root->document->refusal);
}

bool model_save(const struct text *result, struct text *out, struct refusal *refusal)
{
    struct arena arena = {.limit = INFINITY};
    bool good = document_read(result->bytes, result->length, &arena, refusal, copy_model, out);
    arena_free(&arena);
    return good;
}
