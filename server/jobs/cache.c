#include "server/jobs/cache.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

enum { MOST_ENTRIES = 256 }; /* they are searched in turn */

struct cached {
    struct file_record file;
    struct dataset *dataset; /* NULL while a thread loads it */
    size_t size;
    TAILQ_ENTRY(cached) link;
};

struct cache {
    struct budget *memory;
    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t loaded;
    TAILQ_HEAD(, cached) entries; /* the least recently used first */
    size_t count, size;
};

struct cache *cache_create(struct budget *memory)
{
    struct cache *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->memory = memory;
    pthread_mutex_init(&self->lock, NULL);
    pthread_cond_init(&self->loaded, NULL);
    TAILQ_INIT(&self->entries);
    return self;
}

/* The static functions up to take_memory need the lock held. */
static struct cached *find(struct cache *self, const struct file_record *file)
{
    struct cached *entry = TAILQ_FIRST(&self->entries);
    while (entry && (entry->file.number != file->number || strcmp(entry->file.id, file->id)))
        entry = TAILQ_NEXT(entry, link);
    return entry;
}

static void forget(struct cache *self, struct cached *entry)
{
    TAILQ_REMOVE(&self->entries, entry, link);
    self->count--;
    self->size -= entry->size;
    budget_give(self->memory, entry->size);
    dataset_release(entry->dataset);
    free(entry);
}

/* Only cache_look_up hands out references, so the answer holds while the lock does. */
static bool is_idle(const struct cached *entry)
{
    return entry->dataset && !dataset_is_shared(entry->dataset);
}

static bool forget_oldest(struct cache *self)
{
    struct cached *entry = TAILQ_FIRST(&self->entries);
    /* NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it misses that TAILQ_REMOVE moves the head. */
    while (entry && !is_idle(entry))
        entry = TAILQ_NEXT(entry, link);
    if (!entry)
        return false;
    forget(self, entry);
    return true;
}

static size_t idle_size(struct cache *self)
{
    size_t size = 0;
    for (struct cached *entry = TAILQ_FIRST(&self->entries); entry; entry = TAILQ_NEXT(entry, link))
        size += is_idle(entry) ? entry->size : 0;
    return size;
}

/* What would not fit in an empty cache either does not empty it. */
static bool take_memory(struct cache *self, size_t bytes)
{
    while (!budget_take(self->memory, bytes))
        if (self->memory->used + bytes > self->memory->limit + idle_size(self) ||
            !forget_oldest(self))
            return false;
    return true;
}

bool cache_take_memory(struct cache *self, size_t bytes)
{
    if (budget_take(self->memory, bytes))
        return true;
    pthread_mutex_lock(&self->lock);
    bool taken = take_memory(self, bytes);
    pthread_mutex_unlock(&self->lock);
    return taken;
}

size_t cache_take_up_to(struct cache *self, size_t bytes)
{
    if (cache_take_memory(self, bytes))
        return bytes;
    pthread_mutex_lock(&self->lock);
    while (forget_oldest(self))
        continue;
    pthread_mutex_unlock(&self->lock);
    return budget_take_up_to(self->memory, bytes);
}

struct dataset *cache_look_up(struct cache *self, const struct file_record *file,
                              struct cached **promise)
{
    struct cached *entry;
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

void cache_fulfil(struct cache *self, struct cached *promise, struct dataset *dataset)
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

void cache_drop(struct cache *self, const struct file_record *file)
{
    pthread_mutex_lock(&self->lock);
    struct cached *entry = find(self, file);
    if (entry && is_idle(entry))
        forget(self, entry);
    pthread_mutex_unlock(&self->lock);
}

void cache_free(struct cache *self)
{
    if (!self)
        return;
    while (forget_oldest(self))
        continue;
    pthread_cond_destroy(&self->loaded);
    pthread_mutex_destroy(&self->lock);
    free(self);
}
