#include <inttypes.h>
#include <string.h>

#include "api/model/model.h"
#include "api/names.h"

static const char wanted[] = "give what riata fit --save wrote, or the result of a job";

static bool read_solution(const struct node *node, struct solution *solution, int64_t *count)
{
    struct node u;
    const struct field fields[] = {
        {"u", .node = &u, .required = true},
        {"intercept", .number = &solution->intercept, .required = true},
        {0},
    };
    if (!read_known_fields(node, fields))
        return false;
    solution->u = read_numbers(&u, count);
    return solution->u != NULL;
}

static bool expect_count(const struct node *node, int64_t count, int64_t expected)
{
    return count == expected ||
           node_refuse(node, "has %" PRId64 " entries where %" PRId64 " belong; fit the model anew",
                       count, expected);
}

static bool read_names(const struct node *node, int64_t expected, const char *const **names)
{
    int64_t count = 0;
    return !node->json ||
           ((*names = read_strings(node, &count)) && expect_count(node, count, expected));
}

/* Only an entry of `columns`, which is a tree, has levels. */
static bool read_column(const struct node *node, bool may_be_text, struct table_column *column)
{
    struct node levels = may_be_text ? node_member(node, "levels") : (struct node){0};
    *column = (struct table_column){.form = "text"};
    const struct field fields[] = {
        {"name", .string = &column->name, .required = true},
        {"form", .string = &column->form, .required = !levels.json},
        {0},
    };
    int64_t count = 0;
    if (!read_known_fields(node, fields) ||
        (levels.json && !(column->levels = read_tree_strings(&levels, &count))))
        return false;
    column->level_count = (int32_t)count;
    return (column->name = copy_string(node, column->name)) &&
           (column->form = copy_string(node, column->form));
}

static bool read_columns(const struct node *node, struct model *model)
{
    struct columns *columns = &model->columns;
    cJSON *tree = read_tree(node);
    columns->each =
        tree ? node_allocate(node, cJSON_GetArraySize(tree), sizeof *columns->each) : NULL;
    bool good = columns->each != NULL;
    for (const cJSON *item = good ? tree->child : NULL; good && item; item = item->next) {
        struct node entry = node_entry(node, columns->count);
        entry.json = item;
        good = read_column(&entry, true, &columns->each[columns->count++]);
    }
    cJSON_Delete(tree);
    return good && expect_count(node, design_width(*columns), model->coefficients);
}

static bool read_description(const struct node *node, struct model *model)
{
    struct choice type = type_choice();
    struct choice loss = loss_choice();
    struct node classes, labels, columns, offset;
    const struct field fields[] = {
        {"type", .choice = &type, .required = true},
        {"loss", .choice = &loss, .when = &type, BIT(RIATA_REGRESSION) | BIT(RIATA_INVERSE),
         .required = true},
        {"offset", .boolean = &model->has_offset, .required = true},
        {"offset_column", .node = &offset},
        {"classes", .node = &classes},
        {"labels", .node = &labels},
        {"columns", .node = &columns},
        {"first_index", .count = &model->first_index},
        {0},
    };
    if (!read_known_fields(node, fields))
        return false;
    model->is_described = true;
    model->type = (riata_type)type.value;
    model->loss = (riata_loss)loss.value;
    return read_names(&classes, 2, &model->classes) && read_names(&labels, 2, &model->labels) &&
           (!offset.json || read_column(&offset, false, &model->offset)) &&
           (!columns.json || read_columns(&columns, model));
}

static bool check_format(const struct node *root)
{
    struct refusal *refusal = root->document->refusal;
    const struct node node = node_member(root, "riata_model");
    int64_t format = MODEL_FORMAT;
    if (node.json && !read_count(&node, &format))
        return false;
    if (format > MODEL_FORMAT)
        return refuse(refusal, 422, "",
                      "the model has format %" PRId64 ", and riata %s reads up to format %d; use "
                      "a newer riata",
                      format, riata_version(), MODEL_FORMAT);
    return cJSON_IsArray(node_member(root, "u").json) ||
           refuse(refusal, 422, "", "this is no model; %s", wanted);
}

static bool read_status(const struct node *root, struct model *model)
{
    const char *status = cJSON_GetStringValue(node_member(root, "status").json);
    return !status || strcmp(status, riata_status_name(RIATA_CONVERGED)) == 0 ||
           (model->unconverged = copy_string(root, status));
}

static bool read_model(const struct node *root, void *context)
{
    struct model *model = context;
    struct node names = node_member(root, "names");
    struct node refit = node_member(root, "refit");
    struct node description = node_member(root, "model");
    int64_t count = 0;
    return check_format(root) && read_status(root, model) &&
           read_solution(root, &model->fit, &model->coefficients) &&
           (model->coefficients > 0 || expect_count(root, 0, 1)) &&
           (!refit.json || (read_solution(&refit, &model->refit, &count) &&
                            expect_count(&refit, count, model->coefficients))) &&
           read_names(&names, model->coefficients, &model->names) &&
           (!description.json || read_description(&description, model));
}

bool model_read(const struct text *result, struct arena *arena, struct model *model,
                struct refusal *refusal)
{
    *model = (struct model){.first_index = -1};
    if (document_read(result->bytes ? result->bytes : "", result->length, arena, refusal,
                      read_model, model))
        return true;
    if (refusal->status != 400)
        return false;
    const struct refusal cause = *refusal;
    if (result->bytes && strstr(result->bytes, "\"riata_model\""))
        return refuse(refusal, 422, "", "the model is damaged: %s", cause.detail);
    /* Advice on JSON would not help whoever gave the data in the model's place. */
    return refuse(refusal, 422, "", "this is no model; %s", wanted);
}
