/* The data sets parsed most recently. Every call is for any thread.
 *
 * The cache holds no rights: a caller comes to it with a record that the store has just given to
 * that owner. A file that several jobs miss at once is parsed once. A data set stays, and is
 * charged, for as long as a job holds it, so that there is never a second copy. */
#ifndef SERVER_JOBS_CACHE_H
#define SERVER_JOBS_CACHE_H

#include "api/data/dataset.h"
#include "server/base/budget.h"
#include "server/store/files.h"

struct cache;
struct cached;

struct cache *cache_create(struct budget *memory); /* NULL if memory ran out */
void cache_free(struct cache *self);               /* accepts NULL */

/* A new reference to the cached data set. Otherwise NULL, and the caller passes `*promise`, which
 * is NULL if memory ran out, to cache_fulfil. */
struct dataset *cache_look_up(struct cache *self, const struct file_record *file,
                              struct cached **promise);

/* Keeps the data set, if there is one. Its memory is in use by now, and cannot be refused. */
void cache_fulfil(struct cache *self, struct cached *promise, struct dataset *dataset);

/* Unless a job holds it. */
void cache_drop(struct cache *self, const struct file_record *file);

/* See datasets_take_memory. */
bool cache_take_memory(struct cache *self, size_t bytes);
size_t cache_take_up_to(struct cache *self, size_t bytes);

#endif
