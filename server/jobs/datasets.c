/* The cache holds no rights: a caller comes to it with a record that the store has just given to
 * that owner. A file that several jobs miss at once is parsed once. A data set stays, and is
 * charged, for as long as a job holds it, so that there is never a second copy. */
#include "server/jobs/datasets.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#include "api/data/gzip.h"
#include "server/jobs/loan.h"

enum { MOST_ENTRIES = 256 };                  /* they are searched in turn */
enum { USUAL_GROWTH = 4, USUAL_PACKING = 8 }; /* of a file, as it is parsed and unpacked */

struct entry {
    struct file_record file;
    struct dataset *dataset; /* NULL while a thread loads it */
    size_t size;
    TAILQ_ENTRY(entry) link;
};

struct datasets {
    struct store *store;
    struct budget *memory;
    size_t max_job_memory;
    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t loaded;
    TAILQ_HEAD(, entry) entries; /* the least recently used first */
    size_t count, size;
};

struct datasets *datasets_create(struct store *store, struct budget *memory, size_t max_job_memory)
{
    struct datasets *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->store = store;
    self->memory = memory;
    self->max_job_memory = max_job_memory;
    pthread_mutex_init(&self->lock, NULL);
    pthread_cond_init(&self->loaded, NULL);
    TAILQ_INIT(&self->entries);
    return self;
}

/* The static functions up to take_memory need the lock held. */
static struct entry *find(struct datasets *self, const struct file_record *file)
{
    struct entry *entry = TAILQ_FIRST(&self->entries);
    while (entry && (entry->file.number != file->number || strcmp(entry->file.id, file->id)))
        entry = TAILQ_NEXT(entry, link);
    return entry;
}

static void forget(struct datasets *self, struct entry *entry)
{
    TAILQ_REMOVE(&self->entries, entry, link);
    self->count--;
    self->size -= entry->size;
    budget_give(self->memory, entry->size);
    dataset_release(entry->dataset);
    free(entry);
}

/* Only look_up hands out references, so the answer holds while the lock does. */
static bool is_idle(const struct entry *entry)
{
    return entry->dataset && !dataset_is_shared(entry->dataset);
}

static bool forget_oldest(struct datasets *self)
{
    struct entry *entry = TAILQ_FIRST(&self->entries);
    /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it misses that TAILQ_REMOVE moves the head. */
    while (entry && !is_idle(entry))
        entry = TAILQ_NEXT(entry, link);
    if (!entry)
        return false;
    forget(self, entry);
    return true;
}

static size_t idle_size(struct datasets *self)
{
    size_t size = 0;
    for (struct entry *entry = TAILQ_FIRST(&self->entries); entry; entry = TAILQ_NEXT(entry, link))
        size += is_idle(entry) ? entry->size : 0;
    return size;
}

/* What would not fit in an empty cache either does not empty it. */
static bool take_memory(struct datasets *self, size_t bytes)
{
    while (!budget_take(self->memory, bytes))
        if (self->memory->used + bytes > self->memory->limit + idle_size(self) ||
            !forget_oldest(self))
            return false;
    return true;
}

bool datasets_take_memory(struct datasets *self, size_t bytes)
{
    if (budget_take(self->memory, bytes))
        return true;
    pthread_mutex_lock(&self->lock);
    bool taken = take_memory(self, bytes);
    pthread_mutex_unlock(&self->lock);
    return taken;
}

size_t datasets_take_up_to(struct datasets *self, size_t bytes)
{
    if (datasets_take_memory(self, bytes))
        return bytes;
    pthread_mutex_lock(&self->lock);
    while (forget_oldest(self))
        continue;
    pthread_mutex_unlock(&self->lock);
    return budget_take_up_to(self->memory, bytes);
}

/* A new reference to the cached data set. Otherwise NULL, and the caller passes `*promise`, which
 * is NULL if memory ran out, to `fulfil`. */
static struct dataset *look_up(struct datasets *self, const struct file_record *file,
                               struct entry **promise)
{
    struct entry *entry;
    pthread_mutex_lock(&self->lock);
    while ((entry = find(self, file)) && !entry->dataset)
        pthread_cond_wait(&self->loaded, &self->lock);
    struct dataset *dataset = entry ? dataset_retain(entry->dataset) : NULL;
    if (entry) {
        TAILQ_REMOVE(&self->entries, entry, link);
    } else if ((entry = calloc(1, sizeof *entry))) {
        entry->file = *file;
        self->count++;
    }
    if (entry)
        TAILQ_INSERT_TAIL(&self->entries, entry, link);
    pthread_mutex_unlock(&self->lock);
    *promise = dataset ? NULL : entry;
    return dataset;
}

/* Keeps the data set, if there is one. Its memory is in use by now, and cannot be refused. */
static void fulfil(struct datasets *self, struct entry *promise, struct dataset *dataset)
{
    if (!promise)
        return;
    size_t most = self->memory->limit / 2, size = dataset ? dataset_size(dataset) : 0;
    pthread_mutex_lock(&self->lock);
    while (dataset && (self->size + size > most || self->count > MOST_ENTRIES) &&
           forget_oldest(self))
        continue;
    if (dataset) {
        if (!take_memory(self, size))
            budget_overdraw(self->memory, size);
        promise->dataset = dataset_retain(dataset);
        promise->size = size;
        self->size += size;
    } else {
        forget(self, promise);
    }
    pthread_mutex_unlock(&self->lock);
    pthread_cond_broadcast(&self->loaded);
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
    struct entry *promise;
    struct dataset *dataset = look_up(self, file, &promise);
    if (!dataset)
        dataset = load(self, file, prepaid, refusal);
    fulfil(self, promise, dataset);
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
        struct entry *promise;
        dataset_release(look_up(self, file, &promise));
        fulfil(self, promise, dataset);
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
    pthread_mutex_lock(&self->lock);
    struct entry *entry = find(self, &file);
    if (entry && is_idle(entry))
        forget(self, entry);
    pthread_mutex_unlock(&self->lock);
    return true;
}

void datasets_free(struct datasets *self)
{
    if (!self)
        return;
    while (forget_oldest(self))
        continue;
    pthread_cond_destroy(&self->loaded);
    pthread_mutex_destroy(&self->lock);
    free(self);
}
