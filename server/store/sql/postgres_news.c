#include "server/store/sql/postgres_news.h"

#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "server/base/clock.h"
#include "server/store/sql/postgres_link.h"

enum {
    OUTBOX_BYTES = 7900, /* a payload has less than 8000; what does not fit is dropped */
    RETRY_MILLISECONDS = 250,
};

static const double BATCH_SECONDS = 0.01; /* between one NOTIFY and the next */

struct news {
    const char *url;
    void (*hear)(void *context, const char *word);
    void *context;
    struct postgres_link link; /* the thread's */
    pthread_t thread;
    int bell; /* an eventfd, which wakes the thread */
    atomic_bool stopping;
    pthread_mutex_t lock;      /* guards the rest */
    char outbox[OUTBOX_BYTES]; /* words, each with a space after it */
    size_t length;
};

void news_tell(struct news *news, const char *word)
{
    size_t length = strlen(word);
    pthread_mutex_lock(&news->lock);
    bool first = news->length == 0;
    if (news->length + length < OUTBOX_BYTES && !memmem(news->outbox, news->length, word, length)) {
        *(char *)mempcpy(news->outbox + news->length, word, length) = ' ';
        news->length += length + 1;
    }
    pthread_mutex_unlock(&news->lock);
    if (first)
        eventfd_write(news->bell, 1);
}

static bool send_outbox(struct news *news)
{
    char words[OUTBOX_BYTES];
    pthread_mutex_lock(&news->lock);
    size_t length = news->length;
    memcpy(words, news->outbox, length);
    news->length = 0;
    pthread_mutex_unlock(&news->lock);
    return length && postgres_link_run(&news->link, "SELECT pg_notify('riata', $1)",
                                       VALUES(text_value(words, length)), &(struct transaction){0});
}

static void receive(struct news *news)
{
    PGconn *connection = news->link.connection;
    if (!PQconsumeInput(connection)) {
        postgres_link_close(&news->link);
        return;
    }
    for (PGnotify *message; (message = PQnotifies(connection)); PQfreemem(message)) {
        char *rest = message->be_pid == PQbackendPID(connection) ? NULL : message->extra;
        for (const char *word; (word = strsep(&rest, " "));)
            if (*word)
                news->hear(news->context, word);
    }
}

static bool subscribe(struct news *news)
{
    struct transaction t = {0};
    if (postgres_link_open(&news->link, news->url, &t) &&
        postgres_link_script(&news->link, "LISTEN riata", &t))
        news->hear(news->context, NULL);
    else
        postgres_link_close(&news->link);
    return !t.failure;
}

/* Until there is something to send or to receive, or it is time to connect again. */
static void await_work(struct news *news)
{
    struct pollfd sources[] = {{.fd = news->bell, .events = POLLIN},
                               {.fd = PQsocket(news->link.connection), .events = POLLIN}};
    poll(sources, 2, news->link.connection ? -1 : RETRY_MILLISECONDS);
    eventfd_read(news->bell, &(eventfd_t){0});
}

static void *exchange(void *context)
{
    struct news *news = context;
    while (!news->stopping) {
        bool sent = (news->link.connection || subscribe(news)) && send_outbox(news);
        if (news->link.connection)
            receive(news);
        if (sent)
            clock_sleep(BATCH_SECONDS);
        await_work(news);
    }
    if (news->link.connection)
        send_outbox(news);
    return NULL;
}

static void news_free(struct news *news)
{
    postgres_link_close(&news->link);
    if (news->bell >= 0)
        close(news->bell);
    pthread_mutex_destroy(&news->lock);
    free(news);
}

struct news *news_start(const char *url, void (*hear)(void *context, const char *word),
                        void *context)
{
    struct news *news = calloc(1, sizeof *news);
    if (!news)
        return NULL;
    news->url = url;
    news->hear = hear;
    news->context = context;
    news->bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    pthread_mutex_init(&news->lock, NULL);
    if (news->bell < 0 || pthread_create(&news->thread, NULL, exchange, news)) {
        news_free(news);
        return NULL;
    }
    pthread_setname_np(news->thread, "riata-news");
    return news;
}

void news_stop(struct news *news)
{
    if (!news)
        return;
    news->stopping = true;
    eventfd_write(news->bell, 1);
    pthread_join(news->thread, NULL);
    news_free(news);
}
