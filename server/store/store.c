#include "server/store/store.h"

#include <stdlib.h>
#include <string.h>

#include "server/base/clock.h"
#include "server/store/inside.h"
#include "server/store/sql/postgres.h"
#include "server/store/sql/postgres_news.h"
#include "server/store/sql/sqlite.h"

static const double CENTURY_SECONDS = 100 * 365 * 86400.0;

static bool starts_with(const char *string, const char *start)
{
    return strncmp(string, start, strlen(start)) == 0;
}

/* A location may hold a password, so no message repeats one that is not a path. */
static bool open_database(struct store *store, const char *location, struct refusal *refusal)
{
    if (starts_with(location, "postgresql://") || starts_with(location, "postgres://")) {
        store->url = strdup(location);
        if (!store->url)
            return refuse_for_memory(refusal);
        store->db = postgres_open(location, refusal);
    } else if (strstr(location, "://") || strstr(location, "password=")) {
        refuse(refusal, 400, "",
               "--store is the path of a SQLite file, or a URL that starts with postgresql://");
    } else if (!*location || strcmp(location, ":memory:") == 0) {
        refuse(refusal, 400, "", "the store must outlive the daemon; give --store a file's path");
    } else {
        store->db = sqlite_open(location, refusal);
    }
    return store->db != NULL;
}

static int64_t milliseconds(double seconds)
{
    return (int64_t)(1000 * (seconds < CENTURY_SECONDS ? seconds : CENTURY_SECONDS));
}

struct store *store_open(const struct store_settings *settings, struct refusal *refusal)
{
    struct store *store = calloc(1, sizeof *store);
    if (!store) {
        refuse_for_memory(refusal);
        return NULL;
    }
    if (!random_fill(&store->holder, sizeof store->holder, refusal) ||
        !open_database(store, settings->location, refusal)) {
        store_close(store);
        return NULL;
    }
    store->holder |= 1; /* 0 is nobody */
    store->lease = milliseconds(store->db->shared ? settings->lease : CENTURY_SECONDS);
    store->retention = milliseconds(settings->retention);
    store->first_contact = store->last_contact = clock_seconds();
    return store;
}

void store_close(struct store *store)
{
    if (!store)
        return;
    store_stop_listening(store);
    database_close(store->db);
    free(store->url);
    free(store);
}

const char *store_name(const struct store *store)
{
    return store->db->name;
}

bool store_listen(struct store *store, void (*hear)(void *context, const char *word), void *context)
{
    if (store->db->shared)
        store->news = news_start(store->url, hear, context);
    return store->news || !store->db->shared;
}

void store_stop_listening(struct store *store)
{
    news_stop(store->news);
    store->news = NULL;
}

void store_tell(struct store *store, const char *word)
{
    if (store->news)
        news_tell(store->news, word);
}

bool store_refuse_id(struct refusal *refusal, const char *id)
{
    return refuse(refusal, STORE_NOT_FOUND, "",
                  "there is no job \"%.64s\": it was deleted or has expired, or is not an id that "
                  "POST /v1/jobs gave you on this store",
                  id);
}

bool store_refuse_dataset(struct refusal *refusal, const char *id)
{
    return refuse(refusal, STORE_NOT_FOUND, "",
                  "there is no data set \"%.64s\": it was deleted or has expired, or is not an id "
                  "that POST /v1/datasets gave you on this store; upload the file again",
                  id);
}
