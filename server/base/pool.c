#include "server/base/pool.h"

#include <pthread.h>
#include <stdlib.h>

struct pool {
    pthread_mutex_t lock; /* guards `waiting` and `stopping` */
    pthread_cond_t changed;
    TAILQ_HEAD(, work) waiting;
    bool stopping;
    size_t thread_count;
    pthread_t threads[];
};

static void unlink_work(struct pool *pool, struct work *work)
{
    TAILQ_REMOVE(&pool->waiting, work, link);
    work->waits_in = NULL;
}

/* NULL once the pool is stopping and empty. */
static struct work *next_work(struct pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    while (TAILQ_EMPTY(&pool->waiting) && !pool->stopping)
        pthread_cond_wait(&pool->changed, &pool->lock);
    struct work *work = TAILQ_FIRST(&pool->waiting);
    if (work)
        unlink_work(pool, work);
    pthread_mutex_unlock(&pool->lock);
    return work;
}

static void *serve(void *pool)
{
    struct work *work;
    while ((work = next_work(pool)))
        work->run(work->context);
    return NULL;
}

struct pool *pool_start(const char *name, size_t threads)
{
    struct pool *pool = calloc(1, sizeof *pool + threads * sizeof *pool->threads);
    if (!pool)
        return NULL;
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->changed, NULL);
    TAILQ_INIT(&pool->waiting);
    for (; pool->thread_count < threads; pool->thread_count++) {
        pthread_t *thread = &pool->threads[pool->thread_count];
        if (pthread_create(thread, NULL, serve, pool)) {
            pool_free(pool);
            return NULL;
        }
        pthread_setname_np(*thread, name);
    }
    return pool;
}

bool pool_push(struct pool *pool, struct work *work)
{
    pthread_mutex_lock(&pool->lock);
    bool open = !pool->stopping;
    if (open) {
        work->waits_in = pool;
        TAILQ_INSERT_TAIL(&pool->waiting, work, link);
    }
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_signal(&pool->changed);
    return open;
}

bool pool_withdraw(struct pool *pool, struct work *work)
{
    pthread_mutex_lock(&pool->lock);
    bool waits = work->waits_in == pool;
    if (waits)
        unlink_work(pool, work);
    pthread_mutex_unlock(&pool->lock);
    return waits;
}

void pool_stop(struct pool *pool)
{
    if (!pool)
        return;
    pthread_mutex_lock(&pool->lock);
    pool->stopping = true;
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_broadcast(&pool->changed);
    while (pool->thread_count)
        pthread_join(pool->threads[--pool->thread_count], NULL);
}

void pool_free(struct pool *pool)
{
    if (!pool)
        return;
    pool_stop(pool);
    pthread_cond_destroy(&pool->changed);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}
