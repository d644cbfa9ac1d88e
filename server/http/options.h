/* What a request's query and headers ask for. Whatever cannot be honoured is refused. */
#ifndef SERVER_HTTP_OPTIONS_H
#define SERVER_HTTP_OPTIONS_H

#include "server/http/request.h"

/* What a route takes, as a set of bits. */
enum takes {
    TAKES_BODY = 1,
    TAKES_WAIT = 2,
    TAKES_AFTER = 4, /* and Last-Event-ID */
    TAKES_FORMAT = 8,
    TAKES_PAGE = 16, /* ?limit= and ?cursor= */
    TAKES_STATE = 32,
    TAKES_FILE = 64,       /* a body, and the options for reading it */
    TAKES_ANY_QUERY = 128, /* and ignores it */
};

/* Fills in what the request asked. */
bool options_read(struct request *request, unsigned takes, struct refusal *refusal);

/* The format that an Accept header likes best; JSON if it names none, or is NULL. */
enum format options_negotiate(const char *accept);

const char *options_media_type(enum format format);

#endif
