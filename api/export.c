#include "api/export.h"

#include <math.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>

#include "api/arrays.h"
#include "api/data/image.h"
#include "api/data/npy_header.h"
#include "api/document.h"

/* What every format takes from a result. */
struct solution {
    const struct node *root;
    const double *u;
    int64_t count;
    int64_t shape[2]; /* of an image, or the count alone */
    int dimensions;
};

/* ---- CSV ---- */

/* A spreadsheet runs a cell that starts so, even in quotes; some take the full-width signs too. */
static bool starts_formula(const char *string)
{
    static const char *const signs[] = {"=", "+", "-", "@", "\uFF1D", "\uFF0B", "\uFF0D", "\uFF20"};
    string += strspn(string, " \t\r\n");
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++)
        if (!strncmp(string, signs[i], strlen(signs[i])))
            return true;
    return false;
}

void export_csv_text(struct text *out, const char *string)
{
    const char *quote = strpbrk(string, "\",;\t\r\n") ? "\"" : "";
    text_add(out, quote);
    text_add(out, starts_formula(string) ? "'" : "");
    for (const char *at = string; *at; at++) {
        text_append(out, at, 1);
        if (*at == '"')
            text_append(out, at, 1);
    }
    text_add(out, quote);
}

static bool is_ascii(const char *bytes, size_t length)
{
    for (size_t i = 0; i < length; i++)
        if (bytes[i] & 0x80)
            return false;
    return true;
}

/* A result from before `model` tells only that it is a regression, by its statistics. */
static bool has_intercept(const struct node *root)
{
    struct node model = node_member(root, "model");
    if (model.json)
        return cJSON_IsTrue(node_member(&model, "intercept").json);
    return cJSON_HasObjectItem(node_member(root, "statistics").json, "standard_error");
}

static double intercept_of(const struct node *fit)
{
    return cJSON_GetNumberValue(node_member(fit, "intercept").json);
}

static void end_row(struct text *out, double value, const double *refitted)
{
    text_add(out, ",");
    text_add_double(out, value);
    if (refitted) {
        text_add(out, ",");
        text_add_double(out, *refitted);
    }
    text_add(out, "\n");
}

static bool add_rows(const struct solution *solution, const cJSON *name, struct text *out)
{
    struct node refit = node_member(solution->root, "refit");
    struct node refit_u = node_member(&refit, "u");
    const double *refitted = NULL;
    if (!read_vector(&refit_u, (struct extent){solution->count, "coefficient"}, &refitted))
        return false;
    text_add(out, refitted ? "name,value,refit\n" : "name,value\n");
    if (has_intercept(solution->root)) {
        double refitted_intercept = intercept_of(&refit);
        text_add(out, "(intercept)");
        end_row(out, intercept_of(solution->root), refitted ? &refitted_intercept : NULL);
    }
    for (int64_t k = 0; k < solution->count; k++, name = name ? name->next : NULL) {
        if (cJSON_GetStringValue(name))
            export_csv_text(out, cJSON_GetStringValue(name));
        else
            text_add_integer(out, k);
        end_row(out, solution->u[k], refitted ? refitted + k : NULL);
    }
    return true;
}

static bool write_csv(const struct solution *solution, struct text *out)
{
    struct node names = node_member(solution->root, "names");
    if (!cJSON_IsArray(names.json))
        return add_rows(solution, NULL, out);
    size_t length;
    const char *text = node_array_text(&names, &length);
    if (!is_ascii(text, length)) /* Excel takes CSV for UTF-8 only after this mark */
        text_add(out, "\uFEFF");
    cJSON *list = cJSON_ParseWithLength(text, length);
    bool good = list ? add_rows(solution, list->child, out)
                     : refuse_for_memory(solution->root->document->refusal);
    cJSON_Delete(list);
    return good;
}

/* ---- npy and PNG ---- */

static bool write_npy(const struct solution *solution, struct text *out)
{
    npy_header_write(solution->shape, solution->dimensions, out);
    text_append(out, (const char *)solution->u, (size_t)solution->count * sizeof *solution->u);
    return true;
}

static bool write_png(const struct solution *solution, struct text *out)
{
    struct refusal *refusal = solution->root->document->refusal;
    if (solution->dimensions != 2)
        return refuse(refusal, 422, "", "the result is no image; ask for csv or npy");
    struct image image = {solution->shape[0], solution->shape[1], .colours = 1, .sample_bytes = 1};
    if (!(image.samples = node_allocate(solution->root, solution->count, 1)))
        return false;
    for (int64_t pixel = 0; pixel < solution->count; pixel++)
        image_set_level(&image, pixel, 0, solution->u[pixel]);
    return image_write(&image, out) || refuse_for_memory(refusal);
}

/* ---- A result ---- */

static const struct export_format formats[] = {
    {"csv", "text/csv; charset=utf-8", write_csv},
    {"npy", "application/octet-stream", write_npy},
    {"png", "image/png", write_png},
};

const struct export_format *export_format_named(const char *name, struct refusal *refusal)
{
    for (size_t f = 0; f < sizeof formats / sizeof *formats; f++)
        if (!strcasecmp(name, formats[f].name))
            return &formats[f];
    refuse(refusal, 422, "", "the format is \"%.*s\"; give json, csv, npy or png", SHOWN_BYTES,
           name);
    return NULL;
}

struct request {
    const struct export_format *format;
    struct text *out;
};

static bool export_root(const struct node *root, void *context)
{
    const struct request *request = context;
    struct solution solution = {.root = root};
    struct node u = node_member(root, "u");
    struct node shape = node_member(root, "shape");
    const double *sides = NULL;
    if (!(solution.u = read_numbers(&u, &solution.count)) ||
        !read_vector(&shape, (struct extent){2, "side"}, &sides))
        return false;
    solution.dimensions = sides ? 2 : 1;
    solution.shape[0] = sides ? (int64_t)sides[0] : solution.count;
    solution.shape[1] = sides ? (int64_t)sides[1] : 1;
    return request->format->write(&solution, request->out);
}

bool export_result(const struct text *result, const struct export_format *format, struct text *out,
                   struct refusal *refusal)
{
    struct arena arena = {.limit = INFINITY}; /* its arrays are at most four times the text */
    struct request request = {format, out};
    bool good =
        document_read(result->bytes, result->length, &arena, refusal, export_root, &request);
    arena_free(&arena);
    return good && (!out->failed || refuse_for_memory(refusal));
}
