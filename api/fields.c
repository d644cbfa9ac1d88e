#include "api/fields.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/nearest.h"

/* Names joined for a message. */
struct list {
    char text[256];
};

static void list_add(struct list *list, const char *separator, const char *name)
{
    size_t length = strlen(list->text);
    snprintf(list->text + length, sizeof list->text - length, "%s%s", length ? separator : "",
             name);
}

static struct list list_choices(const struct choice *choice, unsigned among)
{
    struct list list = {0};
    for (int i = 0; choice->names[i]; i++) {
        bool is_last = !choice->names[i + 1] || among < BIT(i + 1);
        if (among & BIT(i))
            list_add(&list, is_last ? " or " : ", ", choice->names[i]);
    }
    return list;
}

/* ---- Values ---- */

bool read_number(const struct node *node, double *number)
{
    if (!cJSON_IsNumber(node->json))
        return node_refuse_kind(node, "a number");
    *number = node->json->valuedouble;
    return isfinite(*number) || node_refuse(node, "is too large for a double; give a smaller one");
}

bool read_count(const struct node *node, int64_t *count)
{
    const double endless = 0x1p62; /* as good as any larger count, and leaves room to add to it */
    double number = 0;
    if (!read_number(node, &number))
        return false;
    if (number < 0 || number != floor(number))
        return node_refuse(node, "is %.15g; give a whole number that is not negative", number);
    *count = (int64_t)fmin(number, endless);
    return true;
}

static bool read_boolean(const struct node *node, bool *boolean)
{
    *boolean = cJSON_IsTrue(node->json);
    return cJSON_IsBool(node->json) || node_refuse_kind(node, "true or false");
}

static int index_of(const char *const *names, const char *name)
{
    for (int i = 0; name && names[i]; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    return -1;
}

static bool refuse_choice(const struct node *node, const struct choice *choice, const char *given)
{
    struct list wanted = list_choices(choice, ~0U);
    if (!given)
        return node_refuse_kind(node, wanted.text);
    struct nearest nearest = {.given = given};
    for (int i = 0; choice->names[i]; i++)
        nearest_offer(&nearest, choice->names[i]);
    if (nearest.name)
        return node_refuse(node, "is \"%.*s\"; did you mean \"%s\"?", SHOWN_BYTES, given,
                           nearest.name);
    return node_refuse_kind(node, wanted.text);
}

static bool read_choice(const struct node *node, struct choice *choice)
{
    const char *given = cJSON_GetStringValue(node->json);
    choice->value = index_of(choice->names, given);
    return choice->value >= 0 || refuse_choice(node, choice, given);
}

/* ---- Names ---- */

static bool refuse_unknown(const struct node *node, const struct field *fields)
{
    struct nearest nearest = {.given = node->name};
    struct list known = {0};
    for (const struct field *field = fields; field->name; field++) {
        nearest_offer(&nearest, field->name);
        list_add(&known, ", ", field->name);
    }
    if (nearest.name)
        return node_refuse(node, "is an unknown field; did you mean \"%s\"?", nearest.name);
    return node_refuse(node, "is an unknown field; the fields here are %s", known.text);
}

static bool check_name(const struct node *object, const cJSON *json, const struct field *fields)
{
    struct node node = node_member(object, json->string);
    const struct field *field = fields;
    while (field->name && strcmp(field->name, node.name) != 0)
        field++;
    if (!field->name)
        return refuse_unknown(&node, fields);
    if (cJSON_GetObjectItemCaseSensitive(object->json, node.name) != json)
        return node_refuse(&node, "is given twice; keep one");
    return true;
}

/* ---- Fields ---- */

static bool applies(const struct field *field)
{
    return !field->when || (field->among & BIT(field->when->value));
}

/* If the choice that the field depends on is itself out of place, that is the reason to give. */
static bool refuse_misplaced(const struct node *node, const struct field *field,
                             const struct field *fields)
{
    for (const struct field *other = fields; other->name; other++)
        if (other->choice == field->when && !applies(other))
            return refuse_misplaced(node, other, fields);
    const struct choice *when = field->when;
    return node_refuse(node, "does not apply when %s is %s; remove it, or choose %s", when->field,
                       when->names[when->value], list_choices(when, field->among).text);
}

static bool refuse_missing(const struct node *node, const struct field *field)
{
    if (field->choice)
        return node_refuse(node, "is missing; give %s", list_choices(field->choice, ~0U).text);
    if (field->when)
        return node_refuse(node, "is missing; give it when %s is %s", field->when->field,
                           field->when->names[field->when->value]);
    return node_refuse(node, "is missing; add it");
}

static bool read_field(const struct node *node, const struct field *field)
{
    if (field->node)
        *field->node = *node;
    if (!node->json)
        return !field->required || refuse_missing(node, field);
    if (field->number)
        return read_number(node, field->number);
    if (field->count)
        return read_count(node, field->count);
    if (field->boolean)
        return read_boolean(node, field->boolean);
    if (field->string)
        return (*field->string = cJSON_GetStringValue(node->json)) ||
               node_refuse_kind(node, "a string");
    return !field->choice || read_choice(node, field->choice);
}

bool read_known_fields(const struct node *object, const struct field *fields)
{
    if (object->json && !cJSON_IsObject(object->json))
        return node_refuse_kind(object, "an object");
    for (const struct field *field = fields; field->name; field++) {
        struct node node = node_member(object, field->name);
        if (applies(field) ? !read_field(&node, field)
                           : node.json && !refuse_misplaced(&node, field, fields))
            return false;
    }
    return true;
}

bool read_fields(const struct node *object, const struct field *fields)
{
    const cJSON *first = cJSON_IsObject(object->json) ? object->json->child : NULL;
    for (const cJSON *json = first; json; json = json->next)
        if (!check_name(object, json, fields))
            return false;
    return read_known_fields(object, fields);
}
