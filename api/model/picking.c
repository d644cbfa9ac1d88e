#include "api/model/picking.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "api/names.h"

enum { MOST_LEFT_OUT_WARNINGS = 10 };

static const struct {
    const char *field;
    bool may_be_text;
} roles[ROLE_COUNT] = {
    [ROLE_RESPONSE] = {"response", true},
    [ROLE_WEIGHTS] = {"sample_weights", false},
    [ROLE_OFFSET] = {"offset", false},
    [ROLE_FOLDS] = {"folds", true},
};

const struct table_column *column_named_by(const struct job *job, const struct node *field)
{
    for (int role = 0; job->table && field->name && role < ROLE_COUNT; role++)
        if (strcmp(roles[role].field, field->name) == 0)
            return job->table->roles[role];
    return NULL;
}

const struct table_column *find_column(const struct node *node, const struct table *table,
                                       const char *name)
{
    const struct table_column *column = table_find(table, name, "", node->document->refusal);
    if (!column)
        node_adopt_refusal(node);
    return column;
}

enum use { UNUSED, AS_FEATURE, AS_RESPONSE, NOT_BY_DEFAULT };

static bool pick_role(struct picking *picking, enum role role, struct table_problem *problem)
{
    const struct node *node = &picking->fields->roles[role];
    if (!cJSON_IsString(node->json))
        return true;
    const struct table_column *column = find_column(node, picking->table, node->json->valuestring);
    if (!column || !use_column(node, column))
        return false;
    if (column->levels && !roles[role].may_be_text)
        return node_refuse(node, "names a column of text, such as \"%.*s\"; name one of numbers",
                           SHOWN_BYTES, column->levels[0]);
    unsigned char *use = &picking->uses[column - picking->table->columns];
    if (*use == UNUSED)
        *use = role == ROLE_RESPONSE ? AS_RESPONSE : NOT_BY_DEFAULT;
    picking->used.each[picking->used.count] = *column;
    problem->roles[role] = &picking->used.each[picking->used.count++];
    return true;
}

static bool pick_feature(struct picking *picking, const struct node *node,
                         const struct table_column *column)
{
    unsigned char *use = &picking->uses[column - picking->table->columns];
    if (*use == AS_FEATURE || *use == AS_RESPONSE)
        return node_refuse(node, "names \"%.*s\", which is %s already; remove it", SHOWN_BYTES,
                           column->name, *use == AS_FEATURE ? "a feature" : "the response");
    *use = AS_FEATURE;
    picking->used.each[picking->used.count++] = *column;
    return use_column(node, column);
}

static bool exclude(struct picking *picking, const struct node *node,
                    const struct table_column *column)
{
    (void)node;
    picking->uses[column - picking->table->columns] = NOT_BY_DEFAULT;
    return true;
}

static bool pick_listed(struct picking *picking, const struct node *list,
                        bool (*pick)(struct picking *picking, const struct node *node,
                                     const struct table_column *column))
{
    int64_t count = 0;
    const char **names = list->json ? read_strings(list, &count) : NULL;
    if (!names)
        return !list->json;
    for (int64_t j = 0; j < count; j++) {
        struct node entry = node_entry(list, j);
        const struct table_column *column = find_column(&entry, picking->table, names[j]);
        if (!column || !pick(picking, &entry, column))
            return false;
    }
    arena_release(list->document->arena, names);
    return true;
}

/* As in id, ID, order_id and CustomerId, but not paid or LIPID. */
static bool is_named_as_id(const char *name)
{
    const char *end = name + strlen(name) - strlen("id");
    return strlen(name) >= strlen("id") && strcasecmp(end, "id") == 0 &&
           (end == name || strchr(" _-.", end[-1]) ||
            (*end == 'I' && islower((unsigned char)end[-1])));
}

/* Such a column may still stand for time, or for a group, so it is kept. */
static void warn_of_numeric_ids(const struct node *node, const struct table_column *column,
                                int64_t rows)
{
    enum { FEWEST_COUNTED = 20 };
    if (!column->values || strncmp(column->form, "number", strlen("number")) != 0)
        return;
    const bool is_named = is_named_as_id(column->name);
    const double *values = column->values;
    for (int64_t i = 0; i < rows; i++)
        if (is_named ? values[i] > floor(values[i]) : values[i] != values[0] + (double)i)
            return;
    if (is_named || rows >= FEWEST_COUNTED)
        node_warn(node,
                  "column \"%.*s\" %s, yet is used as a quantity; unless that is meant, "
                  "add it to exclude",
                  SHOWN_BYTES, column->name, is_named ? "looks like ids" : "counts the rows");
}

/* Nobody means ids or an empty column as a feature, unless they name it. */
static bool pick_the_others(struct picking *picking)
{
    const struct node *node = &picking->fields->table;
    int64_t left_out = 0;
    for (int64_t j = 0; j < picking->table->cols; j++) {
        const struct table_column *column = &picking->table->columns[j];
        if (picking->uses[j] != UNUSED)
            continue;
        if (column->fault != COLUMN_IDENTIFIER && column->fault != COLUMN_EMPTY) {
            if (!pick_feature(picking, node, column))
                return false;
            warn_of_numeric_ids(node, column, picking->table->rows);
        } else if (++left_out <= MOST_LEFT_OUT_WARNINGS) {
            node_warn(node, "column \"%.*s\" is left out: %s", SHOWN_BYTES, column->name,
                      column->fault == COLUMN_EMPTY
                          ? "it is empty"
                          : "its text looks like ids or comments; if each value should get an "
                            "indicator, name it in the option text");
        }
    }
    if (left_out > MOST_LEFT_OUT_WARNINGS)
        node_warn(node, "%" PRId64 " more columns are left out, as empty or as ids",
                  left_out - MOST_LEFT_OUT_WARNINGS);
    return true;
}

static bool pick_features(struct picking *picking, struct table_problem *problem)
{
    const struct table_fields *fields = picking->fields;
    const int64_t first = picking->used.count;
    if (fields->features.json && fields->exclude.json)
        return node_refuse(&fields->exclude, "does not apply beside features; remove one of them");
    if (fields->features.json
            ? !pick_listed(picking, &fields->features, pick_feature)
            : !pick_listed(picking, &fields->exclude, exclude) || !pick_the_others(picking))
        return false;
    problem->features = (struct columns){picking->used.each + first, picking->used.count - first};
    if (problem->features.count > 0)
        return true;
    if (fields->features.json)
        return node_refuse(&fields->features, "is empty; name at least one column");
    return node_refuse(&fields->table, "has no column left to be a feature; give one that is not "
                                       "the response, excluded, empty or of ids");
}

bool pick_columns(struct picking *picking, struct table_problem *problem)
{
    const struct node *node = &picking->fields->table;
    const int64_t cols = picking->table->cols;
    picking->uses = node_allocate(node, cols, sizeof *picking->uses);
    picking->used.each =
        picking->uses ? node_allocate(node, ROLE_COUNT + cols, sizeof *picking->used.each) : NULL;
    if (!picking->used.each)
        return false;
    memset(picking->uses, UNUSED, (size_t)cols);
    for (int role = 0; role < ROLE_COUNT; role++)
        if (!pick_role(picking, (enum role)role, problem))
            return false;
    return pick_features(picking, problem);
}
