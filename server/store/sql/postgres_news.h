/* Words passed among the daemons of one database, by LISTEN and NOTIFY. They are hints, and may be
 * lost. NOTIFY makes all commits that use it take turns, so words travel outside our transactions,
 * in batches, on a thread and a connection of their own. */
#ifndef SERVER_STORE_SQL_POSTGRES_NEWS_H
#define SERVER_STORE_SQL_POSTGRES_NEWS_H

struct news;

/* `hear` is called on that thread with each word of another daemon, and with NULL whenever
 * listening begins, since words may have been missed. NULL if memory or threads ran out. */
struct news *news_start(const char *url, void (*hear)(void *context, const char *word),
                        void *context);

void news_stop(struct news *news); /* frees it; accepts NULL */

/* A short word without spaces. For any thread; it takes only the news' own lock. */
void news_tell(struct news *news, const char *word);

#endif
