/* From the member that the solver faults to the field of the job that filled it. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "api/parsed_job.h"

enum { MAX_STEPS = 3, MAX_MEMBERS = 10 };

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
    {{{"select"}}, {"rule", "count", "min_ratio", "nonzeros", "noise_norm", "tau", "q", "w0"}},
};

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
    if (strcmp(member, "matrix") == 0)
        return (struct way){{"problem", job->form->matrix}};
    if (strcmp(member, "target") == 0)
        return (struct way){{"problem", job->form->target}};
    if (strcmp(member, "grid") == 0)
        return (struct way){{"select", "w"}};
    for (size_t i = 0; i < sizeof objects / sizeof *objects; i++)
        for (const char *const *name = objects[i].members; *name; name++)
            if (strcmp(*name, member) == 0)
                return extended(objects[i].object, *name);
    return (struct way){{NULL}};
}

bool refuse_fault(const struct job *job, const cJSON *root, riata_error error,
                  const riata_fault *fault, struct refusal *refusal)
{
    if (error == RIATA_ERROR_MEMORY)
        return refuse_for_memory(refusal);
    char pointer[sizeof refusal->pointer] = "";
    int length = 0;
    const cJSON *json = root;
    struct way way = way_to(job, fault->field);
    for (const char *const *step = way.steps; *step; step++) {
        length += snprintf(pointer + length, sizeof pointer - (size_t)length, "/%s", *step);
        json = cJSON_GetObjectItemCaseSensitive(json, *step);
    }

    int64_t place[] = {fault->index, fault->column};
    if (job->image_width && place[0] >= 0 && strcmp(fault->field, "target") == 0) {
        place[1] = place[0] % job->image_width;
        place[0] /= job->image_width;
    }
    /* A sparse matrix, or one bound for all coefficients, has no entry to point to. */
    for (int i = 0; i < 2 && place[i] >= 0 && cJSON_IsArray(json); i++)
        length +=
            snprintf(pointer + length, sizeof pointer - (size_t)length, "/%" PRId64, place[i]);
    return refuse(refusal, 422, pointer, "%s", fault->message);
}
