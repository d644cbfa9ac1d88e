#include "cli/fit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/members.h"
#include "api/model/model.h"
#include "cli/files.h"
#include "cli/request.h"
#include "cli/summary.h"

static const char description[] =
    "Fits a sparse regression to FILE, and prints its coefficients:\n"
    "\n"
    "  riata fit sales.csv --response revenue --save sales.model\n"
    "\n"
    "FILE is CSV or TSV, LIBSVM, NumPy .npy or Matrix Market, gzipped or not; - is standard\n"
    "input. Text columns become indicators. Columns are standardised, and the penalty's\n"
    "weight w is chosen by cross-validation. Coefficients are in the file's own units.\n"
    "A column of two texts, or of true and false, is predicted with the logistic loss.\n"
    "\n"
    "A COLUMN is the name of one in a CSV file, or else a file with one number a row.\n"
    "A flag that takes NAMES or NAME=X may be repeated.\n";

static const struct option options[] = {
    {"response", "COLUMN", "what to predict; a LIBSVM file has its labels", .kind = AS_VECTOR,
     "problem", "response", "The data"},
    {"features", "NAMES", "the columns to use, as in a,b,c (default: all others)", .kind = AS_NAMES,
     "problem", "features"},
    {"exclude", "NAMES", "the columns to leave out", .kind = AS_NAMES, "problem", "exclude"},
    {"weights", "COLUMN", "the weight of each row", .kind = AS_VECTOR, "problem", "sample_weights"},
    {"offset", "COLUMN", "a known term of each row, such as log exposure", .kind = AS_VECTOR,
     "problem", "offset"},
    {"missing", "drop", "leave out the rows that lack a cell", .kind = AS_WORD, "problem",
     "missing"},

    {"loss", "NAME", "squared (default), huber, l1_l2, poisson or logistic", .kind = AS_WORD,
     "problem", "loss", "The model"},
    {"delta", "X", "where the loss huber turns linear (default 1.345)", .kind = AS_NUMBER,
     "problem", "delta"},
    {"rho", "X", "the smoothing of the loss l1_l2 (default 1)", .kind = AS_NUMBER, "problem",
     "rho"},
    {"no-intercept", NULL, "fit no intercept", .kind = AS_FALSE, "problem", "intercept"},
    {"no-standardize", NULL, "penalise coefficients in their own units", .kind = AS_FALSE,
     "problem", "standardize"},
    {"ridge", "X", "add a squared penalty, for an elastic net", .kind = AS_NUMBER, "penalty",
     "ridge"},
    {"lower", "[NAME=]X", "bound all coefficients, or a column's, from below", .kind = AS_BY_NAME,
     "penalty", "lower"},
    {"upper", "[NAME=]X", "the same from above", .kind = AS_BY_NAME, "penalty", "upper"},
    {"factor", "NAME=X", "scale a column's penalty; 0 keeps it in the model", .kind = AS_BY_NAME,
     "penalty", "factors"},
    {"refit", NULL, "also fit the chosen columns without a penalty", .kind = AS_TRUE, "", "refit"},

    {"w", "X", "give the penalty's weight", .kind = AS_NUMBER, "penalty", "w", "The choice of w"},
    {"w-ratio", "X", "give it as a share of the least w that keeps no column", .kind = AS_NUMBER,
     "penalty", "w_ratio"},
    {"rule", "NAME", "cv (default), aic, bic, support, discrepancy or path", .kind = AS_WORD,
     "select", "rule"},
    {"folds", "N|COLUMN", "how many folds (default 5), or each row's fold", .kind = AS_FOLDS,
     "select", "folds"},
    {"seed", "N", "another shuffle of the folds (default 0)", .kind = AS_NUMBER, "select", "seed"},
    {"choose", "NAME", "min (default), or 1se for a sparser model", .kind = AS_WORD, "select",
     "choose"},
    {"nonzeros", "N", "keep this many coefficients; the rule is then support", .kind = AS_NUMBER,
     "select", "nonzeros"},
    {"noise-norm", "X", "the norm of the response's noise; the rule is then discrepancy",
     .kind = AS_NUMBER, "select", "noise_norm"},
    {"count", "N", "how many values of w to try (default 100)", .kind = AS_NUMBER, "select",
     "count"},
    {"min-ratio", "X", "the least of them over the largest (default 0.001)", .kind = AS_NUMBER,
     "select", "min_ratio"},

    {"method", "NAME", "auto (default), or another method of a job", .kind = AS_WORD, "", "method",
     "The solve"},
    {"kkt", "X", "the tolerance of the certificate (default 1e-8)", .kind = AS_NUMBER, "tolerances",
     "kkt"},
    {"iterations", "N", "stop each solve after so many", .kind = AS_NUMBER, "limits", "iterations"},
    {"seconds", "X", "stop after so long", .kind = AS_NUMBER, "limits", "seconds"},
    {"threads", "N", "use at most so many (default: all CPUs)", .kind = AS_NUMBER, "options",
     "threads"},
    {0},
};

struct fit {
    struct request request;
    const char *save;
    bool json, quiet;
};

/* ---- From the flags to a job ---- */

static const char *implied_rule(struct request *request)
{
    if (!isnan(request_value(request, "nonzeros")->number))
        return "support";
    return isnan(request_value(request, "noise-norm")->number) ? "cv" : "discrepancy";
}

static bool check_flags(struct fit *fit)
{
    struct request *request = &fit->request;
    const struct option *of_rule = request_first_given(request, "select");
    const bool has_w = !isnan(request_value(request, "w")->number);
    const bool has_ratio = !isnan(request_value(request, "w-ratio")->number);
    if ((has_w || has_ratio) && (of_rule || (has_w && has_ratio)))
        return complain("--%s does not apply when --%s gives w; remove one of them",
                        of_rule ? of_rule->flag : "w-ratio", has_w ? "w" : "w-ratio");
    if (fit->save && request_reads(request, fit->save))
        return complain("--save names a data file; give the model a name of its own");
    if (fit->save && strcmp(fit->save, "-") == 0)
        return complain("--save needs a file; --json prints a result, which serves as a model");
    struct option_value *rule = request_value(request, "rule");
    if (!has_w && !has_ratio && !rule->word)
        rule->word = implied_rule(request);
    return !fit->save || file_check_writable(fit->save); /* now, and not after a long fit */
}

static void add_table(struct request *request, struct text *out)
{
    const struct table *table = request->dataset->table;
    const char *response = request_value(request, "response")->word;
    struct option_value *loss = request_value(request, "loss");
    struct refusal ignored;
    const struct table_column *column =
        table && response ? table_find(table, response, "", &ignored) : NULL;
    if (!loss->word && column && (column->levels || strcmp(column->form, "boolean") == 0))
        loss->word = riata_loss_name(RIATA_LOGISTIC);
    add_string(out, "table", "");
}

static bool add_matrix(struct request *request, struct text *out)
{
    struct option_value *response = request_value(request, "response");
    if (!response->word)
        return complain("%s is a matrix alone; give the file of its response, as in --response "
                        "y.npy",
                        file_label(request->path));
    add_file(out, "X", "");
    add_file(out, "y", response->word);
    response->word = NULL;
    return true;
}

static bool add_object(const struct request *request, const char *object, struct text *out)
{
    if (!request_first_given(request, object))
        return true;
    add_key(out, object);
    text_add(out, "{");
    bool good = request_write(request, object, out);
    text_add(out, "}");
    return good;
}

static bool write_job(struct request *request, struct text *out)
{
    static const char *const objects[] = {"penalty", "select", "tolerances", "limits", "options"};
    text_add(out, "{\"problem\":{\"type\":\"regression\"");
    bool good = true;
    if (request->dataset->table || request->dataset->labels)
        add_table(request, out);
    else
        good = add_matrix(request, out);
    good = good && request_write(request, "problem", out);
    text_add(out, "}");
    for (size_t i = 0; good && i < sizeof objects / sizeof *objects; i++)
        good = add_object(request, objects[i], out);
    good = good && request_write(request, "", out);
    text_add(out, "}");
    return good;
}

/* ---- From the result to the user ---- */

/* An interrupted fit must not replace a good model. */
static bool save(const char *path, const struct text *result, riata_status status)
{
    if (status == RIATA_CANCELLED) {
        complain("%s is not written, as the fit was interrupted", path);
        return true;
    }
    struct refusal refusal;
    struct text model = {0};
    bool good = model_save(result, &model, &refusal) ? file_write(path, &model)
                                                     : complain("%s", refusal.detail);
    text_free(&model);
    return good;
}

static int deliver(struct fit *fit, struct text *result, riata_status status)
{
    const bool is_saved = !fit->save || save(fit->save, result, status);
    const struct w_choice choice = {request_value(&fit->request, "rule")->word,
                                    request_value(&fit->request, "choose")->word};
    int exit_status = fit->json ? print_result(result, status) : print_summary(result, choice);
    return is_saved ? exit_status : EXIT_NO_RESULT;
}

static int explain_refusal(struct request *request, const struct refusal *refusal)
{
    if (strcmp(refusal->pointer, "/select/folds") != 0 || request_value(request, "folds")->word)
        return request_explain(request, refusal);
    const char *colon = strchr(refusal->detail, ':');
    const char *cause = colon ? colon + strlen(": ") : refusal->detail;
    complain("%s cannot be cross-validated: %.*s; give --w, or other --folds",
             file_label(request->path), (int)strcspn(cause, ";"), cause);
    return exit_status_of(refusal);
}

static int solve(struct fit *fit, const struct text *body)
{
    struct request *request = &fit->request;
    struct files files = {request->reading.max_memory, .loaded = request->dataset};
    const struct job_sources sources = files_sources(&files);
    struct refusal refusal;
    struct text result = {0};
    riata_status status;
    struct job *job = NULL;
    if (body->failed)
        refuse_for_memory(&refusal);
    else
        job = job_parse(body->bytes, body->length, files.max_memory, &sources, &refusal);
    int exit_status = job && run_job(job, fit->quiet, &result, &status, &refusal)
                          ? deliver(fit, &result, status)
                          : explain_refusal(request, &refusal);
    job_free(job);
    text_free(&result);
    return exit_status;
}

static int load_and_solve(struct fit *fit)
{
    struct request *request = &fit->request;
    struct refusal refusal;
    request->dataset =
        file_load(request->path, &request->reading.options, request->reading.max_memory, &refusal);
    if (!request->dataset)
        return explain_file(request->path, &refusal);
    struct text body = {0};
    int exit_status = write_job(request, &body) ? solve(fit, &body) : EXIT_BAD_INPUT;
    text_free(&body);
    return exit_status;
}

int fit_command(int argc, char **argv)
{
    struct fit fit = {0};
    const struct flag others[] = {
        {"save", "MODEL", "keep the model in this file, for riata predict", .string = &fit.save,
         .heading = "The output"},
        {"json", NULL, "print the whole result as JSON", .on = &fit.json},
        {"quiet", NULL, "show no progress", .on = &fit.quiet},
        {0},
    };
    struct flag flags[MAX_FLAGS];
    request_open(&fit.request, options, others, flags);
    const struct command_line line = {"fit", description,
                                      .operands = {{"FILE", &fit.request.path}}};
    int exit_status;
    if (parse_with_reading(line, flags, &fit.request.reading, argc, argv, &exit_status))
        exit_status = check_flags(&fit) ? load_and_solve(&fit) : EXIT_BAD_INPUT;
    request_close(&fit.request);
    return exit_status;
}
