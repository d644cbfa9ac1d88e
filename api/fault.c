/* From the member that the solver faults to the field of the job that filled it. */
#include <inttypes.h>
#include <string.h>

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

bool refuse_fault(const struct node *root, const struct job *job, riata_error error,
                  const riata_fault *fault)
{
    if (error == RIATA_ERROR_MEMORY)
        return refuse_for_memory(root->document->refusal);
    struct node nodes[1 + MAX_STEPS + MAX_INDICES] = {*root};
    struct node *node = nodes;
    struct way way = way_to(job, fault->field);
    for (const char *const *step = way.steps; *step; step++, node++)
        node[1] = node_member(node, *step);

    int64_t place[MAX_INDICES] = {fault->index, fault->column};
    if (job->image_width && place[0] >= 0 && strcmp(fault->field, "target") == 0) {
        place[1] = place[0] % job->image_width;
        place[0] /= job->image_width;
    }
    /* A sparse matrix, or one bound for all coefficients, has no entry to point to. */
    if (cJSON_IsObject(node->json) && place[0] >= 0 && place[1] >= 0)
        return node_refuse(node, "is refused at row %" PRId64 ", column %" PRId64 ": %s", place[0],
                           place[1], fault->message);
    if (cJSON_IsArray(node->json))
        for (int i = 0; i < MAX_INDICES && place[i] >= 0; i++, node++)
            node[1] = node_entry(node, place[i]);
    return node_refuse(node, "is refused: %s", fault->message);
}
