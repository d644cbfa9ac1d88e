#include "server/jobs/datasets.h"

#include <stdlib.h>
#include <string.h>

#include "api/data/gzip.h"
#include "server/jobs/cache.h"
#include "server/jobs/loan.h"

enum { USUAL_GROWTH = 4, USUAL_PACKING = 8 }; /* of a file, as it is parsed and unpacked */

struct datasets {
    struct store *store;
    struct budget *memory;
    size_t max_job_memory;
    struct cache *cache;
};

struct datasets *datasets_create(struct store *store, struct budget *memory, size_t max_job_memory)
{
    struct datasets *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (struct datasets){store, memory, max_job_memory, cache_create(memory)};
    if (self->cache)
        return self;
    free(self);
    return NULL;
}

void datasets_free(struct datasets *self)
{
    if (self)
        cache_free(self->cache);
    free(self);
}

bool datasets_take_memory(struct datasets *self, size_t bytes)
{
    return cache_take_memory(self->cache, bytes);
}

size_t datasets_take_up_to(struct datasets *self, size_t bytes)
{
    return cache_take_up_to(self->cache, bytes);
}

struct parsing {
    const struct text *bytes;
    const struct read_options *options;
    struct dataset *dataset;
};

static bool parse_within(void *context, size_t limit, struct refusal *refusal)
{
    struct parsing *parsing = context;
    const struct text *bytes = parsing->bytes;
    parsing->dataset = dataset_parse(bytes->bytes ? bytes->bytes : "", bytes->length,
                                     parsing->options, limit, refusal);
    return parsing->dataset != NULL;
}

/* The caller is charged for the bytes. */
static struct dataset *parse(struct datasets *self, const struct text *bytes,
                             const struct read_options *options, bool prepaid,
                             struct refusal *refusal)
{
    struct parsing parsing = {.bytes = bytes, .options = options};
    size_t packing = is_gzip(bytes->bytes, bytes->length) ? USUAL_PACKING : 1;
    const struct loan loan = {
        .memory = self->memory,
        .datasets = self,
        .held = bytes->length,
        .guess = USUAL_GROWTH * packing * bytes->length,
        .most = self->max_job_memory,
        .attempt = parse_within,
        .context = &parsing,
    };
    if (prepaid)
        parse_within(&parsing, loan.most, refusal);
    else
        loan_spend(&loan, refusal);
    return parsing.dataset;
}

static struct dataset *load(struct datasets *self, const struct file_record *file, bool prepaid,
                            struct refusal *refusal)
{
    size_t charge = prepaid ? 0 : (size_t)file->length;
    if (!datasets_take_memory(self, charge)) {
        refuse_for_budget(refusal);
        return NULL;
    }
    struct text bytes = {0}, saved = {0};
    struct read_options options = {0};
    struct dataset *dataset = NULL;
    if (store_read_file(self->store, file, &bytes, &saved, refusal) &&
        read_options_restore(&options, saved.bytes ? saved.bytes : "", refusal))
        dataset = parse(self, &bytes, &options, prepaid, refusal);
    text_free(&bytes);
    text_free(&saved);
    budget_give(self->memory, charge);
    return dataset;
}

struct dataset *datasets_open(struct datasets *self, const struct file_record *file, bool prepaid,
                              struct refusal *refusal)
{
    struct cached *promise;
    struct dataset *dataset = cache_look_up(self->cache, file, &promise);
    if (!dataset)
        dataset = load(self, file, prepaid, refusal);
    cache_fulfil(self->cache, promise, dataset);
    return dataset;
}

static bool add_new(struct datasets *self, const char *owner, const struct text *bytes,
                    const struct read_options *options, const char *saved, struct file_record *file,
                    struct refusal *refusal)
{
    struct dataset *dataset = parse(self, bytes, options, false, refusal);
    if (!dataset)
        return false;
    budget_overdraw(self->memory, dataset_size(dataset)); /* in place of its loan */
    struct text members = {0};
    dataset_describe(dataset, &members);
    bool added = members.failed ? refuse_for_memory(refusal)
                                : store_add_file(self->store, owner, bytes, saved, members.bytes,
                                                 file, refusal);
    budget_give(self->memory, dataset_size(dataset));
    if (added) {
        struct cached *promise;
        dataset_release(cache_look_up(self->cache, file, &promise));
        cache_fulfil(self->cache, promise, dataset);
    }
    text_free(&members);
    dataset_release(dataset);
    return added;
}

bool datasets_add(struct datasets *self, const char *owner, const struct text *bytes,
                  const struct read_options *options, char id[JOB_ID_SIZE],
                  struct text *description, struct refusal *refusal)
{
    struct text saved = {0};
    if (options)
        read_options_save(options, &saved);
    const char *label = saved.bytes ? saved.bytes : "";
    struct file_record file;
    store_name_file(bytes, label, &file);
    memcpy(id, file.id, JOB_ID_SIZE);
    bool kept = saved.failed ? refuse_for_memory(refusal)
                             : store_find_file(self->store, owner, id, &file, refusal);
    if (!kept && refusal->status == STORE_NOT_FOUND)
        kept = add_new(self, owner, bytes, options, label, &file, refusal);
    text_free(&saved);
    return kept && store_describe_file(self->store, owner, id, description, refusal);
}

bool datasets_erase(struct datasets *self, const char *owner, const char *id,
                    struct refusal *refusal)
{
    struct file_record file;
    if (!store_find_file(self->store, owner, id, &file, refusal) ||
        !store_erase_file(self->store, owner, id, refusal))
        return false;
    cache_drop(self->cache, &file);
    return true;
}
