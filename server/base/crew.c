#include "server/base/crew.h"

#include <pthread.h>
#include <stdlib.h>

struct crew {
    pthread_mutex_t lock; /* guards `waiting` and `stopping` */
    pthread_cond_t changed;
    TAILQ_HEAD(, work) waiting;
    bool stopping;
    size_t thread_count;
    pthread_t threads[];
};

/* NULL once the crew is stopping and empty. */
static struct work *next_work(struct crew *crew)
{
    pthread_mutex_lock(&crew->lock);
    while (TAILQ_EMPTY(&crew->waiting) && !crew->stopping)
        pthread_cond_wait(&crew->changed, &crew->lock);
    struct work *work = TAILQ_FIRST(&crew->waiting);
    if (work)
        TAILQ_REMOVE(&crew->waiting, work, link);
    pthread_mutex_unlock(&crew->lock);
    return work;
}

static void *serve(void *crew)
{
    struct work *work;
    while ((work = next_work(crew)))
        work->run(work->context);
    return NULL;
}

struct crew *crew_start(const char *name, size_t threads)
{
    struct crew *crew = calloc(1, sizeof *crew + threads * sizeof *crew->threads);
    if (!crew)
        return NULL;
    pthread_mutex_init(&crew->lock, NULL);
    pthread_cond_init(&crew->changed, NULL);
    TAILQ_INIT(&crew->waiting);
    for (; crew->thread_count < threads; crew->thread_count++) {
        pthread_t *thread = &crew->threads[crew->thread_count];
        if (pthread_create(thread, NULL, serve, crew)) {
            crew_free(crew);
            return NULL;
        }
        pthread_setname_np(*thread, name);
    }
    return crew;
}

bool crew_push(struct crew *crew, struct work *work)
{
    pthread_mutex_lock(&crew->lock);
    bool open = !crew->stopping;
    if (open)
        TAILQ_INSERT_TAIL(&crew->waiting, work, link);
    pthread_mutex_unlock(&crew->lock);
    pthread_cond_signal(&crew->changed);
    return open;
}

void crew_stop(struct crew *crew)
{
    if (!crew)
        return;
    pthread_mutex_lock(&crew->lock);
    crew->stopping = true;
    pthread_mutex_unlock(&crew->lock);
    pthread_cond_broadcast(&crew->changed);
    while (crew->thread_count)
        pthread_join(crew->threads[--crew->thread_count], NULL);
}

void crew_free(struct crew *crew)
{
    if (!crew)
        return;
    crew_stop(crew);
    pthread_cond_destroy(&crew->changed);
    pthread_mutex_destroy(&crew->lock);
    free(crew);
}
