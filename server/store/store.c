#include "server/store/store.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>

#include "server/store/sqlite_store.h"

struct store *store_open(const char *location, struct refusal *refusal)
{
    /* A URL may hold a password, so the message does not repeat it. */
    if (strstr(location, "://"))
        refuse(refusal, 400, "",
               "a store at a URL, such as postgresql://, is not in this version; give --store "
               "the path of a SQLite file");
    else if (!*location || strcmp(location, ":memory:") == 0)
        refuse(refusal, 400, "", "the store must outlive the daemon; give --store a file's path");
    else
        return sqlite_store_open(location, refusal);
    return NULL;
}

bool store_draw_id(char id[JOB_ID_SIZE], struct refusal *refusal)
{
    uint64_t bits[2];
    if (getrandom(bits, sizeof bits, 0) != sizeof bits)
        return refuse(refusal, 500, "", "the system gave no random bits for an id (%m); try again");
    snprintf(id, JOB_ID_SIZE, "%016" PRIx64 "%016" PRIx64, bits[0], bits[1]);
    return true;
}

bool store_refuse_id(struct refusal *refusal, const char *id)
{
    return refuse(refusal, STORE_NO_SUCH_JOB, "",
                  "there is no job \"%.64s\": it was deleted, or is not an id that POST /v1/jobs "
                  "gave on this store",
                  id);
}
