/* Why a store refuses, as an HTTP status. */
#ifndef SERVER_STORE_STATUS_H
#define SERVER_STORE_STATUS_H

enum {
    STORE_NOT_FOUND = 404,
    STORE_NO_ROOM = 429, /* in the queue */
    STORE_FAILED = 500,
    STORE_UNAVAILABLE = 503, /* for now: the database is away, or memory ran out */
    STORE_FULL = 507,        /* its disk */
};

#endif
