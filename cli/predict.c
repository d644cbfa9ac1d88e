#include "cli/predict.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/export.h"
#include "api/members.h"
#include "api/model/predict.h"
#include "cli/files.h"
#include "cli/request.h"
#include "cli/terminal.h"
#include "cli/wording.h"

static const char description[] =
    "Applies MODEL to the rows of FILE, and prints one prediction a row as CSV: a\n"
    "probability under the logistic loss, and a mean count under Poisson's.\n"
    "\n"
    "MODEL is what riata fit --save wrote, or the result of a job. FILE is in any format\n"
    "that riata fit takes; - is standard input. A table's columns are matched by name, in\n"
    "any order, and the others are ignored.\n";

static const struct option options[] = {
    {"offset", "COLUMN", "a column or a file of offsets (default: the fit's column)",
     .kind = AS_VECTOR, "", "offset"},
    {"missing", "drop", "print NA for a row that lacks a cell", .kind = AS_WORD, "", "missing"},
    {"refit", NULL, "use the coefficients of riata fit --refit", .kind = AS_TRUE, "", "refit"},
    {0},
};

struct forecast {
    struct request request;
    const char *model_path;
    bool adds_class;
    struct arena arena; /* owns the model and the predictions */
    struct model model;
    struct predictions predictions;
};

static void add_class(const struct model *model, double probability, struct text *out)
{
    const bool is_one = probability >= 0.5;
    const char *const *names = model->classes ? model->classes : model->labels;
    if (!names || (!model->classes && strcmp(names[0], "-1") == 0)) {
        text_add_integer(out, names && !is_one ? -1 : is_one);
        return;
    }
    const size_t start = out->length;
    export_csv_text(out, names[is_one]);
    if (!out->failed && isatty(STDOUT_FILENO)) {
        terminal_clean(out->bytes + start);
        out->length = start + strlen(out->bytes + start);
    }
}

/* An empty line would be skipped by most readers, and the rows would slip. */
static void write_csv(const struct forecast *forecast, struct text *out)
{
    text_add(out, forecast->adds_class ? "prediction,class\n" : "prediction\n");
    for (int64_t i = 0; i < forecast->predictions.count; i++) {
        const double value = forecast->predictions.values[i];
        if (isfinite(value))
            text_add_double(out, value);
        else
            text_add(out, isnan(value) ? "NA" : value > 0 ? "Inf" : "-Inf");
        if (forecast->adds_class)
            text_add(out, isnan(value) ? ",NA" : ",");
        if (forecast->adds_class && !isnan(value))
            add_class(&forecast->model, value, out);
        text_add(out, "\n");
    }
}

static bool predict(struct forecast *forecast, struct refusal *refusal)
{
    const struct request *request = &forecast->request;
    struct files files = {request->reading.max_memory, .loaded = request->dataset};
    const struct job_sources sources = files_sources(&files);
    struct text body = {0};
    text_add(&body, "{");
    add_string(&body, "table", "");
    request_write(request, "", &body);
    text_add(&body, "}");
    bool good = body.failed ? refuse_for_memory(refusal)
                            : model_predict(&forecast->model, body.bytes, body.length, &sources,
                                            &forecast->arena, &forecast->predictions, refusal);
    text_free(&body);
    return good;
}

static bool load_model(struct forecast *forecast, struct refusal *refusal)
{
    const size_t max_memory = forecast->request.reading.max_memory;
    struct text text = {0};
    forecast->arena.limit = (double)max_memory;
    bool good = file_read(forecast->model_path, max_memory, &text, refusal) &&
                model_read(&text, &forecast->arena, &forecast->model, refusal);
    text_free(&text);
    if (good && forecast->adds_class && forecast->model.loss != RIATA_LOGISTIC)
        return refuse(refusal, 422, "",
                      "the loss is not logistic, so no row has a class; remove --class");
    if (good && forecast->model.unconverged)
        complain("warning: the model's fit ended as %s, so its predictions may be poor",
                 forecast->model.unconverged);
    return good;
}

static bool show_warnings(const char *array)
{
    cJSON *warnings = cJSON_Parse(array ? array : "[]");
    if (!warnings)
        return complain("memory ran out");
    for (const cJSON *warning = warnings->child; warning; warning = warning->next)
        complain("warning: %s", with_all_flags(warning->valuestring).text);
    cJSON_Delete(warnings);
    return true;
}

static int load_and_predict(struct forecast *forecast)
{
    struct request *request = &forecast->request;
    struct refusal refusal;
    if (!load_model(forecast, &refusal))
        return explain_file(forecast->model_path, &refusal);
    request->dataset =
        file_load(request->path, &request->reading.options, request->reading.max_memory, &refusal);
    if (!request->dataset || !predict(forecast, &refusal))
        return request_explain(request, &refusal);
    struct text csv = {0};
    write_csv(forecast, &csv);
    bool is_written = file_write("-", &csv) && show_warnings(forecast->predictions.warnings);
    text_free(&csv);
    return is_written ? EXIT_SUCCESS : EXIT_NO_RESULT;
}

int predict_command(int argc, char **argv)
{
    struct forecast forecast = {0};
    struct request *request = &forecast.request;
    const struct flag others[] = {
        {"class", NULL, "add the likelier class of a logistic model", .on = &forecast.adds_class},
        {0},
    };
    struct flag flags[MAX_FLAGS];
    request_open(request, options, others, flags);
    const struct command_line line = {
        "predict", description,
        .operands = {{"MODEL", &forecast.model_path}, {"FILE", &request->path}}};
    int exit_status;
    if (parse_with_reading(line, flags, &request->reading, argc, argv, &exit_status))
        exit_status = load_and_predict(&forecast);
    arena_free(&forecast.arena);
    request_close(request);
    return exit_status;
}
